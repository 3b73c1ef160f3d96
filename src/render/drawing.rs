//! What the passes are asked to draw.

use super::figure::Look;
use crate::sample::Picture;
use std::sync::Arc;

/// All that a texture depends on.
#[derive(Clone)]
pub struct Drawing {
    pub picture: Arc<Picture>,
    pub look: Look,
    pub size: [u32; 2],
    pub pixels_per_point: f32,
}

impl PartialEq for Drawing {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.picture, &other.picture)
            && (&self.look, self.size, self.pixels_per_point) == (&other.look, other.size, other.pixels_per_point)
    }
}
