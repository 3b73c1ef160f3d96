//! What the window knows: the runs, and how the user is looking at them.

pub mod compare;
pub mod session;
pub mod view;
