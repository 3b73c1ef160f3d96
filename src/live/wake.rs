//! How work beside the window gets its attention.

/// Asks the window to redraw.
pub type Wake = std::sync::Arc<dyn Fn() + Send + Sync>;
