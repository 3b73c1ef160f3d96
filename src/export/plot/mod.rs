//! Plots as plain data, which the window draws and which are written as SVG or CSV with or without one.

pub mod axis;
pub mod colours;
pub mod drawing;
pub mod graph;
pub mod line;
pub mod svg;
pub mod ticks;
