//! Work space for parallel tasks.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// One value for each thread that asks at the same time, so that no task allocates.
pub struct Pool<T>(Vec<Mutex<T>>);

impl<T> Pool<T> {
    pub fn new(count: usize, make: impl Fn() -> T) -> Self {
        Self((0..count.max(1)).map(|_| Mutex::new(make())).collect())
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut().map(|slot| slot.get_mut().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn take(&self) -> MutexGuard<'_, T> {
        let own = rayon::current_thread_index().unwrap_or(0) % self.0.len();
        let free = self.0[own..].iter().chain(&self.0[..own]).find_map(|slot| slot.try_lock().ok());
        free.unwrap_or_else(|| self.0[own].lock().unwrap_or_else(PoisonError::into_inner))
    }
}
