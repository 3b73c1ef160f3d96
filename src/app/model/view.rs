//! How the user is looking at the flow.

use super::chart::{Chart, MAX_CHARTS, Switches};
use crate::case::Case;
use crate::case::input::{InputError, exact_number, name_of};
use crate::case::view::{Name, Viewpoint};
use crate::render::{Framing, Look};
use crate::sample::picture::parse_levels;
use crate::sample::{Picture, Quantity, Request};
use std::sync::Arc;

/// What the mouse does on a slice.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tool {
    Pan,
    Stir,
    Seed,
    Dye,
    Heat,
    Solid,
    Probe,
}

pub const TOOLS: &[(&str, Tool)] = &[
    ("pan", Tool::Pan),
    ("stir", Tool::Stir),
    ("dye", Tool::Dye),
    ("heat", Tool::Heat),
    ("solid", Tool::Solid),
    ("seed", Tool::Seed),
    ("probe", Tool::Probe),
];

/// A field that painting brought into view. It may go again, with an undo, a rewind or a new start.
#[derive(Clone, Debug, PartialEq)]
pub struct Detour {
    painted: Quantity,
    /// What was in view before, and its colour range.
    earlier: Quantity,
    earlier_range: Option<[f64; 2]>,
    has_gone: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct View {
    /// Without the parts that follow from the other fields; see [`Self::request`].
    pub sampling: Request,
    pub look: Look,
    /// A colour range that is locked or typed.
    pub fixed_range: Option<[f64; 2]>,
    pub tool: Tool,
    /// The radius of a stir, a dab or a drawn solid, as a share of the view.
    pub brush: f64,
    pub charts: Vec<Chart>,
    pub switches: Switches,
    pub cut: [[f64; 2]; 2],
    /// The isosurface levels as typed.
    pub levels: String,
    pub detour: Option<Detour>,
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
            detour: None,
        }
    }
}

impl View {
    /// The view that `case` asks for, or else the one that suits it.
    pub fn of(case: &Case) -> Result<Self, InputError> {
        let mut view = Self { sampling: Request::suiting(case), ..Self::default() };
        if !case.boundaries.solids.is_empty() {
            view.charts = vec![Chart::Divergence, Chart::Loads, Chart::Energy];
        }
        if !case.exact.is_empty() {
            view.charts.push(Chart::Errors);
        }
        if case.causes().all(|given| given.is_uniform()) {
            view.tool = Tool::Stir;
        }
        view.apply(&case.view).map(|()| view)
    }

    pub fn framing(&self) -> Framing {
        let request = Request { levels: parse_levels(&self.levels).unwrap_or_default(), ..self.sampling.clone() };
        Framing { request, look: self.look.clone(), fixed_range: self.fixed_range }
    }

    /// Changes what `viewpoint` names.
    pub fn apply(&mut self, viewpoint: &Viewpoint) -> Result<(), InputError> {
        let mut framing = self.framing();
        framing.apply(viewpoint)?;
        if let Some(plots) = &viewpoint.plots {
            let chart = |(index, name): (usize, &Name)| {
                name.read(|name| match index {
                    ..MAX_CHARTS => Chart::parse(name),
                    _ => Err(format!("at most {MAX_CHARTS} plots can be shown")),
                })
            };
            self.charts = plots.iter().enumerate().map(chart).collect::<Result<_, _>>()?;
        }
        self.tool = TOOLS.iter().find(|(name, _)| Some(*name) == viewpoint.tool).map_or(self.tool, |(_, tool)| *tool);
        let levels = std::mem::take(&mut framing.request.levels);
        self.levels = levels.into_iter().map(exact_number).collect::<Vec<_>>().join(", ");
        self.sampling = framing.request;
        self.look = framing.look;
        self.fixed_range = framing.fixed_range;
        Ok(())
    }

    /// The `[view]` to save with a case.
    pub fn viewpoint(&self) -> Viewpoint {
        Viewpoint {
            plots: Some(self.charts.iter().map(|chart| chart.name().into()).collect()),
            tool: Some(name_of(&self.tool, TOOLS)),
            ..self.framing().viewpoint()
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
        Look { dark, ..self.framing().look_of(pictures) }
    }

    /// A typed range and typed levels belong to the field that they were typed for.
    pub fn show(&mut self, quantity: Quantity) {
        if std::mem::replace(&mut self.sampling.quantity, quantity) != quantity {
            self.fixed_range = None;
            self.levels.clear();
        }
    }

    /// Shows a field that is being painted, and which the flow may not have had.
    pub fn show_painted(&mut self, painted: Quantity) {
        let earlier = self.sampling.quantity;
        if earlier != painted {
            self.detour = Some(Detour { painted, earlier, earlier_range: self.fixed_range, has_gone: false });
            self.show(painted);
        }
    }

    /// Goes back to the earlier field while the painted one is not among those `offered`.
    pub fn follow_painted(&mut self, offered: &[Quantity]) {
        let Some(detour) = self.detour.clone() else { return };
        let has_gone = !offered.contains(&detour.painted);
        if has_gone && self.sampling.quantity == detour.painted {
            self.show(detour.earlier);
            self.fixed_range = detour.earlier_range;
        } else if !has_gone && detour.has_gone && self.sampling.quantity == detour.earlier {
            self.show(detour.painted);
        }
        self.detour = Some(Detour { has_gone, ..detour });
    }

    pub fn reset_camera(&mut self) {
        self.look = Look { window: Default::default(), camera: Default::default(), ..self.look.clone() };
    }
}
