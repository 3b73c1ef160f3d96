//! The memory that is free, so that what is too large is refused before anything is allocated.

use super::input::InputError;

const GIB: f64 = (1u64 << 30) as f64;

/// Refuses `what` if its `bytes` exceed the memory that is free.
pub fn require(what: &str, bytes: f64) -> Result<(), InputError> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let limit = system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory);
    let free = match system.available_memory().min(limit) {
        // The system does not say.
        0 => 16.0 * GIB,
        free => free as f64,
    };
    if bytes <= free {
        return Ok(());
    }
    Err(InputError::new(format!(
        "{what} would need {:.1} GiB of memory, and {:.1} GiB are free",
        bytes / GIB,
        free / GIB
    )))
}
