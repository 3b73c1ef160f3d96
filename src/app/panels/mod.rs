//! The parts of the window. Each is a function of what it shows, and asks for changes through
//! [`Actions`](super::actions::Actions). None can reach the solver; one that edits the view is lent just that.

pub mod banners;
mod brush;
pub mod controls;
pub mod diagram;
pub mod editor;
mod equation;
pub mod gallery;
pub mod help;
pub mod lab;
pub mod lesson;
pub mod menu;
pub mod picture;
pub mod plots;
mod pointer;
mod setting;
pub mod site;
mod solids;
pub mod stage;
pub mod status;
pub mod study;
pub mod transport;
