//! The window. It sends commands to the solver thread and draws the frames that come back.
//!
//! Each module uses only those before it: widgets, model, plots, lesson, library, preferences, placement, files, verbs,
//! actions, panels, state, layout and perform, window, launch.

mod actions;
#[allow(clippy::disallowed_methods, reason = "only the command line times the window")]
pub mod bench;
mod files;
mod launch;
mod layout;
pub mod lesson;
mod library;
mod model;
mod panels;
mod perform;
mod placement;
mod plots;
mod preferences;
mod state;
mod tasks;
mod verbs;
mod widgets;
mod window;

#[cfg(test)]
mod tests;

pub use launch::open_window;
pub use window::Opening;
