//! The memory that is free, so that what is too large is refused before anything is allocated.

use super::input::InputError;
use crate::platform::free_bytes;

const GIB: f64 = (1u64 << 30) as f64;
/// Where the system does not say.
const ASSUMED_FREE: f64 = 16.0 * GIB;

/// Refuses `what` if its `bytes` exceed the memory that is free.
pub fn require(what: &str, bytes: f64) -> Result<(), InputError> {
    let free = free_bytes().map_or(ASSUMED_FREE, |free| free as f64);
    if bytes <= free {
        return Ok(());
    }
    Err(InputError::new(format!(
        "{what} would need {:.1} GiB of memory, and {:.1} GiB are free",
        bytes / GIB,
        free / GIB
    )))
}
