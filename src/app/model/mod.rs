//! What the window knows: the runs, the lab, and how the user is looking at them.

pub mod chart;
pub mod columns;
pub mod diagram;
pub mod draft;
pub mod editor;
pub mod equation;
pub mod lab;
pub mod latest;
pub mod notices;
pub mod past;
pub mod session;
pub mod study;
pub mod view;
