//! What the window knows: the runs, the lab, and how the user is looking at them.

pub mod chart;
pub mod compare;
pub mod lab;
pub mod session;
pub mod view;
