//! The tasks that the window starts, so that a page's worker can find one by its name.

use super::files::{Film, SeriesExport, Still};
use super::model::editor::Previewed;
use super::model::study::Sweep;
use crate::live::job::Listed;
use crate::live::lab::{Convergence, Experiment};

macro_rules! list {
    ($($task:ty),*) => {
        $(impl Listed for $task {})*

        /// Makes this worker do a task of the type that is called `name`.
        #[cfg(target_family = "wasm")]
        pub fn serve(name: &str) {
            $(if name == std::any::type_name::<$task>() {
                crate::live::page::serve_task::<$task>();
            })*
        }
    };
}

list!(Convergence, Experiment, Film, Previewed, SeriesExport, Still, Sweep);
