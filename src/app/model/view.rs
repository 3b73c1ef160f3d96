//! How the user is looking at the flow.

use super::chart::{Chart, Switches};
use crate::case::Case;
use crate::render::Look;
use crate::render::figure::shared_range;
use crate::sample::picture::parse_levels;
use crate::sample::{Picture, Request};
use std::sync::Arc;

/// What the mouse does on a slice.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tool {
    Pan,
    Stir,
    Seed,
}

#[derive(Clone, Debug, PartialEq)]
pub struct View {
    /// Without the parts that follow from the other fields; see [`Self::request`].
    pub sampling: Request,
    pub look: Look,
    /// A colour range that is locked or typed.
    pub fixed_range: Option<[f64; 2]>,
    pub tool: Tool,
    /// The radius of a stir, as a share of the view.
    pub brush: f64,
    pub charts: Vec<Chart>,
    pub switches: Switches,
    pub cut: [[f64; 2]; 2],
    /// The isosurface levels as typed.
    pub levels: String,
}

impl Default for View {
    fn default() -> Self {
        Self {
            sampling: Request::default(),
            look: Look::default(),
            fixed_range: None,
            tool: Tool::Pan,
            brush: 0.04,
            charts: vec![Chart::Divergence, Chart::Energy, Chart::ENSTROPHY],
            switches: Switches::default(),
            cut: [[0.0, 0.4], [1.0, 0.4]],
            levels: String::new(),
        }
    }
}

impl View {
    /// Drops what belonged to the last flow, and keeps the user's taste in overlays.
    pub fn adapt_to(&mut self, case: &Case) {
        let Request { traces, trace_density, particles, volume, .. } = self.sampling;
        let sampling =
            Request { traces, trace_density, particles, volume: volume && !case.is_planar(), ..Request::default() };
        *self = Self { sampling, look: Look { overlays: self.look.overlays, ..Look::default() }, ..Self::default() };
        if !case.exact.is_empty() {
            self.charts.push(Chart::Errors);
        }
        if case.causes().all(|given| given.is_uniform()) {
            self.tool = Tool::Stir;
        }
    }

    pub fn request(&self) -> Request {
        Request {
            window: if self.sampling.volume { Default::default() } else { self.look.window },
            levels: parse_levels(&self.levels).unwrap_or_default(),
            cut: self.charts.contains(&Chart::Cut).then_some(self.cut),
            spectrum: self.charts.contains(&Chart::Spectrum),
            ..self.sampling.clone()
        }
    }

    /// The look of `pictures`, with one colour range for all.
    pub fn look_of(&self, pictures: &[Arc<Picture>], dark: bool) -> Look {
        Look { range: self.fixed_range.unwrap_or_else(|| shared_range(pictures)), dark, ..self.look.clone() }
    }

    pub fn reset_camera(&mut self) {
        self.look = Look { overlays: self.look.overlays, ..Look::default() };
    }
}
