//! The uniform grid on which fields are sampled for export.

use super::named::Named;
use crate::case::array::{PLACEMENTS, Placement};
use crate::case::input::name_of;
use crate::dg::axis_map::{AxisMap, map_axes};
use crate::dg::{Dual, Grid, Mesh, Primal};
use serde::{Deserialize, Serialize};

/// The most points along an axis.
pub const MAX_SAMPLES: usize = 16384;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SampleGrid {
    /// The points along x, y and z. A planar flow has one across its plane.
    pub counts: [usize; 3],
    pub placement: Placement,
}

fn bad_count(text: &str) -> String {
    format!("a count of points must be a whole number from 1 to {MAX_SAMPLES}, not \"{text}\"")
}

impl SampleGrid {
    /// From a text such as "128,64", whose counts are those of [`Self::new`].
    pub fn parse(text: &str, placement: Placement, mesh: &Mesh) -> Result<Self, String> {
        let count = |word: &str| word.trim().parse().map_err(|_| bad_count(word.trim()));
        Self::new(&text.split([',', 'x', '×']).map(count).collect::<Result<Vec<_>, _>>()?, placement, mesh)
    }

    /// From one count for all axes, two for those of a planar flow, or three for x, y and z.
    pub fn new(given: &[usize], placement: Placement, mesh: &Mesh) -> Result<Self, String> {
        if let Some(count) = given.iter().find(|count| !(1..=MAX_SAMPLES).contains(count)) {
            return Err(bad_count(&count.to_string()));
        }
        let mut counts = [1; 3];
        for (place, axis) in mesh.axes().enumerate() {
            counts[axis] = match given.len() {
                1 => given[0],
                2 if mesh.planar => given[place],
                2 => return Err("two counts describe a planar flow; this one needs three, for x, y and z".into()),
                3 => given[axis],
                more => return Err(format!("the grid takes one count, or one for each axis, not {more}")),
            };
        }
        Ok(Self { counts, placement })
    }

    pub fn point_count(&self) -> f64 {
        self.counts.iter().map(|&count| count as f64).product()
    }

    /// The name of the placement, as `points` in a case file takes it.
    pub fn placement_name(&self) -> &'static str {
        name_of(&self.placement, PLACEMENTS)
    }

    /// Takes the nodal values of a component of `field` to those on the grid, with x running fastest.
    pub fn sampler(&self, mesh: &Mesh, field: &Named) -> impl Fn(&[f64]) -> Vec<f64> + use<> {
        let maps = if field.is_dual { self.evaluation::<Dual>(mesh) } else { self.evaluation::<Primal>(mesh) };
        move |nodal| map_axes(&maps, nodal)
    }

    /// The coordinates of its points along `axis`.
    pub fn points(&self, mesh: &Mesh, axis: usize) -> Vec<f64> {
        let count = self.counts[axis];
        let intervals = match self.placement {
            Placement::Centres => return mesh.centres(axis, count),
            Placement::Corners => count,
            Placement::Both => (count - 1).max(1),
        };
        (0..count).map(|index| mesh.coordinate(axis, index as f64 / intervals as f64)).collect()
    }

    /// The maps along x, y and z from the nodes of the mesh `G` to the grid.
    fn evaluation<G: Grid>(&self, mesh: &Mesh) -> [AxisMap; 3] {
        [0, 1, 2].map(|axis| match self.placement {
            Placement::Centres => AxisMap::evaluation::<G>(mesh, axis, &self.points(mesh, axis)),
            _ => AxisMap::two_sided_evaluation::<G>(mesh, axis, &self.points(mesh, axis)),
        })
    }
}
