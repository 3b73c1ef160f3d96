//! Links: what follows the `#` in the address of the page. They are a stored format.
//!
//! | Link | Opens |
//! |---|---|
//! | `orszag-tang` | a preset, a comparison or a lesson |
//! | `case=1.eJx…` | a whole case or lesson, as `packed.rs` writes it |
//! | `…&degree=2&end_time=3` | the same with settings, for every run |
//! | `…&embed` | the same, for a frame in another page |

mod packed;
mod read;
mod write;

#[cfg(test)]
mod tests;

pub use read::Link;
pub use write::{of_case, of_lesson};
