//! The window. It sends commands to the solver thread and draws the frames that come back.
//!
//! Each module uses only those before it: widgets, model, plots, lesson, library, opening, link, preferences,
//! placement, files, verbs, actions, panels, state, layout, share and perform, tasks, window, and launch or page.

mod actions;
#[cfg(not(target_family = "wasm"))]
#[allow(clippy::disallowed_methods, reason = "only the command line times the window")]
pub mod bench;
mod files;
#[cfg(not(target_family = "wasm"))]
mod launch;
mod layout;
pub mod lesson;
mod library;
pub mod link;
mod model;
mod opening;
#[cfg(target_family = "wasm")]
mod page;
mod panels;
mod perform;
#[cfg(not(target_family = "wasm"))]
mod placement;
mod plots;
mod preferences;
mod share;
mod state;
mod tasks;
mod verbs;
mod widgets;
mod window;

#[cfg(test)]
mod tests;

#[cfg(not(target_family = "wasm"))]
pub use launch::open_window;
#[cfg(not(target_family = "wasm"))]
pub use opening::Opening;
#[cfg(target_family = "wasm")]
pub use page::start_in_browser;
