//! The sides and the solids of one case, and what follows from them.

use super::conditions::{Conditions, FormulaReader};
use super::mask::{SHADES, Shade};
use super::outline::Outline;
use super::sides::Sides;
use super::solid::Solid;
use crate::case::document::{Entry, Table};
use crate::case::domain::Extent;
use crate::case::expression::{Constants, Input, Moment, Plane};
use crate::case::input::{InputError, name_of, rounded};
use crate::physics::FieldId;
use std::path::Path;

/// Each has its columns in every row of the history. One solid may be any number of bodies.
pub const MAX_SOLIDS: usize = 32;
/// The intervals along each axis of the grid on which a formula is tried as it is read.
const PROBE_INTERVALS: usize = 24;
/// A polygon that is this many times as large as the box is in other units.
const LARGEST_POLYGON: f64 = 20.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Boundaries {
    pub sides: Sides,
    pub solids: Vec<Solid>,
}

impl Boundaries {
    /// Reads `[sides]` and `[[solid]]` of a case `file`. The files that they name are looked for in `folder`.
    pub fn read(file: &Table, constants: &Constants, extent: &Extent, folder: &Path) -> Result<Self, InputError> {
        let reader = FormulaReader { constants, size: extent.size };
        let sides = file.get("sides").map(|section| Sides::read(section, reader)).transpose()?.unwrap_or_default();
        let mut boundaries = Self { sides, solids: Vec::new() };
        let entries = file.get("solid").map_or(&[][..], Entry::items);
        for entry in entries {
            let solid = Solid::read(entry, reader, folder)?;
            check_outline(&solid, extent).and_then(|()| boundaries.add(solid)).map_err(|cause| entry.error(cause))?;
        }
        for index in 0..entries.len() {
            if boundaries.solids[index].name.is_empty() {
                boundaries.solids[index].name = boundaries.unused_name("solid");
            }
        }
        Ok(boundaries)
    }

    pub(super) fn add(&mut self, solid: Solid) -> Result<(), String> {
        if self.solids.len() == MAX_SOLIDS {
            return Err(format!("a flow may have at most {MAX_SOLIDS} solids; one condition can hold many bodies"));
        } else if !solid.name.is_empty() && self.solids.iter().any(|other| other.name == solid.name) {
            return Err(format!(
                "two solids are called \"{}\"; the name heads their columns in the history",
                solid.name
            ));
        }
        self.solids.push(solid);
        Ok(())
    }

    /// `stem`, or else that with the least number that no solid has.
    pub(super) fn unused_name(&self, stem: &str) -> String {
        let mut names = [stem.to_owned()].into_iter().chain((2..).map(|number| format!("{stem}{number}")));
        names.find(|name| self.solids.iter().all(|solid| solid.name != *name)).unwrap_or_default()
    }

    /// The title of each section with its entries. If `is_stored`, they do not depend on any file.
    pub fn written(&self, is_stored: bool) -> Vec<(&'static str, Vec<(&'static str, String)>)> {
        let solids = self.solids.iter().map(|solid| ("[solid]", solid.written(is_stored)));
        [("sides", self.sides.written())].into_iter().chain(solids).collect()
    }

    pub fn is_empty(&self) -> bool {
        self.sides.is_empty() && self.solids.is_empty()
    }

    /// Those of every side and solid.
    pub fn conditions(&self) -> impl Iterator<Item = &Conditions> {
        let sides = self.sides.iter().filter_map(|(_, _, side)| side.conditions());
        sides.chain(self.solids.iter().map(|solid| &solid.conditions))
    }

    /// Whether some surface holds the scalar `field` at a value.
    pub fn holds(&self, field: FieldId) -> bool {
        self.conditions().any(|conditions| conditions.scalar(field).is_some())
    }

    /// Whether they make the flow depend on `axis`.
    pub fn vary_along(&self, axis: usize) -> bool {
        self.sides.closes(axis)
            || self.solids.iter().any(|solid| solid.varies_along(axis))
            || self.conditions().any(|conditions| conditions.depends_on(Input::AXES[axis]))
    }

    pub fn fit_plane_across(&self, axis: usize) -> bool {
        !self.vary_along(axis) && !self.conditions().any(|conditions| conditions.moves_along(axis))
    }

    /// Whether a formula of theirs names `constant`.
    pub fn use_constant(&self, constant: &str) -> bool {
        self.solids.iter().any(|solid| solid.uses(constant))
            || self.conditions().flat_map(Conditions::formulas).any(|formula| formula.uses(constant))
    }

    /// About the greatest speed that a side gives the fluid at `moment`, or that a solid has anywhere in the box.
    pub fn speed(&self, extent: &Extent, moment: Moment) -> f64 {
        let [xs, ys, zs] = extent.grid([8; 3], 0.5);
        let components = self.conditions().flat_map(|conditions| &conditions.velocity);
        let planes =
            components.flat_map(|part| zs.iter().map(|&z| part.evaluate(Plane { xs: &xs, ys: &ys, z, moment })));
        planes.flatten().filter(|speed| speed.is_finite()).fold(0.0, |top, speed| top.max(speed.abs()))
    }

    /// What was guessed.
    pub fn warnings(&self) -> Vec<String> {
        let warning = |solid: &Solid| {
            let taken = solid.outline.doubtful_shade()?;
            let other = if taken == Shade::Dark { Shade::Light } else { Shade::Dark };
            let [taken, other] = [taken, other].map(|shade| name_of(&shade, SHADES));
            Some(format!(
                "the {taken} part of its picture was taken for the solid \"{}\"; for the other, add shade = \"{other}\" \
                 beside its file",
                solid.name
            ))
        };
        self.solids.iter().filter_map(warning).collect()
    }
}

/// Refuses a condition that was meant as a distance, the reverse, and a polygon in other units than the box.
fn check_outline(solid: &Solid, extent: &Extent) -> Result<(), String> {
    let [xs, ys, zs] = extent.grid([PROBE_INTERVALS; 3], 0.37);
    let values = || {
        let plane = |z: f64| Plane { xs: &xs, ys: &ys, z, moment: Moment::default() };
        let planes =
            solid.outline.formula().into_iter().flat_map(|formula| zs.iter().map(|&z| formula.as_written(plane(z))));
        planes.flatten().filter(|value| value.is_finite()).collect::<Vec<f64>>()
    };
    match &solid.outline {
        Outline::Condition(_) if values().iter().any(|value| value.fract() != 0.0) => {
            Err("inside needs a condition, such as \"x^2 + y^2 < 1\"; a formula that is negative inside is a distance".into())
        }
        Outline::Distance(formula) if formula.source().contains(['<', '>']) && values().iter().all(|value| [0.0, 1.0].contains(value)) => {
            Err("distance needs a formula that is negative inside, such as \"hypot(x, y) - 1\"; a condition goes under inside".into())
        }
        Outline::Polygon { vertices, .. } => {
            let placement = solid.placement();
            let spans = vertices.iter().map(|[x, y]| (x - vertices[0][0]).hypot(y - vertices[0][1]));
            let span = placement.scale * spans.fold(0.0, f64::max);
            let side = extent.size[placement.axes[0]].max(extent.size[placement.axes[1]]);
            match span > LARGEST_POLYGON * side {
                true => Err(format!("the polygon is {} times as large as the box; give it a scale", rounded(span / side, 2))),
                false => Ok(()),
            }
        }
        _ => Ok(()),
    }
}
