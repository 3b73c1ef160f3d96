//! The parts of the window.

pub mod banners;
pub mod controls;
pub mod editor;
pub mod help;
pub mod lab;
pub mod menu;
pub mod picture;
pub mod stage;
pub mod transport;
