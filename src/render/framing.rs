//! From a `[view]` to what is sampled and how it is drawn, and back.

use super::Look;
use super::colour_map::ColourMap;
use super::figure::shared_range;
use crate::case::view::Viewpoint;
use crate::case::{Case, InputError};
use crate::sample::{Picture, PlaneChoice, Quantity, Request, Window};
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Framing {
    pub request: Request,
    pub look: Look,
    /// None for a colour range that follows the field.
    pub fixed_range: Option<[f64; 2]>,
}

impl Framing {
    /// What suits the fields that `case` has, and then what its `[view]` says.
    #[cfg_attr(target_family = "wasm", allow(dead_code))]
    pub fn of(case: &Case) -> Result<Self, InputError> {
        let mut framing = Self { request: Request::suiting(case), ..Self::default() };
        framing.apply(&case.view).map(|()| framing)
    }

    fn overlays(&mut self) -> [(&'static str, &mut bool); 9] {
        let request = &mut self.request;
        let overlays = &mut self.look.overlays;
        [
            ("traces", &mut request.traces),
            ("field-lines", &mut request.field_lines),
            ("particles", &mut request.particles),
            ("iso-lines", &mut overlays.iso_lines),
            ("streaks", &mut overlays.streaks),
            ("primal-mesh", &mut overlays.primal_mesh),
            ("dual-mesh", &mut overlays.dual_mesh),
            ("nodes", &mut overlays.nodes),
            ("slice-plane", &mut overlays.slice_plane),
        ]
    }

    /// Changes what `view` names. A range, levels and a colour map belong to their field, and go with it.
    pub fn apply(&mut self, view: &Viewpoint) -> Result<(), InputError> {
        let request = &mut self.request;
        let look = &mut self.look;
        let quantity = view.field.as_ref().map(|name| name.read(Quantity::parse)).transpose()?;
        let colour_map = view.colour_map.as_ref().map(|name| name.read(ColourMap::parse)).transpose()?;
        if let Some(quantity) = quantity.filter(|quantity| *quantity != request.quantity) {
            request.quantity = quantity;
            request.levels = Vec::new();
            look.colour_map = None;
            self.fixed_range = None;
        }
        request.volume = view.volume.unwrap_or(request.volume);
        if view.axis.is_some() && view.axis != request.plane.normal {
            request.plane = PlaneChoice { normal: view.axis, position: None };
        }
        request.plane.position = view.position.or(request.plane.position);
        view.levels.iter().for_each(|levels| request.levels.clone_from(levels));
        view.probes.iter().for_each(|probes| request.probes.clone_from(probes));
        if view.zoom.is_some() || view.centre.is_some() {
            let extent = view.zoom.map_or(look.window.extent, f64::recip);
            look.window = Window::placed(extent, view.centre.unwrap_or(look.window.centre()), [0.5; 2]);
            request.window = look.window;
        }
        look.colour_map = colour_map.or(look.colour_map);
        self.fixed_range = view.range.or(self.fixed_range);
        if let Some(chosen) = &view.overlays {
            self.overlays().into_iter().for_each(|(name, is_on)| *is_on = chosen.contains(&name));
        }
        Ok(())
    }

    /// The `[view]` that gives this framing.
    pub fn viewpoint(mut self) -> Viewpoint {
        let overlays = self.overlays().into_iter().filter(|(_, is_on)| **is_on).map(|(name, _)| name).collect();
        let Self { request, look, fixed_range } = self;
        let zoomed = Some(look.window).filter(|window| window.extent < 1.0);
        Viewpoint {
            field: Some(request.quantity.name().as_str().into()),
            volume: Some(request.volume),
            overlays: Some(overlays),
            zoom: zoomed.map(|window| window.extent.recip()),
            centre: zoomed.map(|window| window.centre()),
            axis: request.plane.normal,
            position: request.plane.position,
            levels: Some(request.levels).filter(|levels| !levels.is_empty()),
            range: fixed_range,
            colour_map: look.colour_map.map(|map| map.name().as_str().into()),
            probes: (!request.probes.is_empty())
                .then(|| request.probes.iter().map(|point| point.map(within_box)).collect()),
            ..Viewpoint::default()
        }
    }

    /// The look of `pictures`, with one colour range for all.
    pub fn look_of(&self, pictures: &[Arc<Picture>]) -> Look {
        Look { range: self.fixed_range.unwrap_or_else(|| shared_range(pictures)), ..self.look.clone() }
    }
}

/// A share of a periodic box that a panned view may have put outside it.
fn within_box(share: f64) -> f64 {
    if (0.0..=1.0).contains(&share) { share } else { share.rem_euclid(1.0) }
}
