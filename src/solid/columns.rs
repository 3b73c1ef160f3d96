//! The columns that sides and solids add to the history. Their names depend on the case.

use super::grips::Load;
use crate::case::boundary::MAX_SOLIDS;
use crate::case::domain::AXIS_NAMES;
use crate::dg::Mesh;
use serde::{Deserialize, Serialize};
use std::sync::{Mutex, PoisonError};

/// The largest speed relative to a solid, deeper than two node spacings inside it.
pub const SLIP: &str = "slip";
/// The energy that sides and solids give the fluid, per unit time and volume.
pub const BOUNDARY_POWER: &str = "boundary_power";
const CAPACITY: usize = 6 * MAX_SOLIDS + 2;

/// Rows are copied about by the thousand, so they share their names.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<(String, f64)>", into = "Vec<(String, f64)>")]
pub struct BoundaryColumns {
    names: Names,
    values: [f64; CAPACITY],
}

#[derive(Clone, Copy, PartialEq)]
struct Names(&'static [&'static str]);

impl Names {
    /// Each list is stored once, for as long as the program runs.
    fn of(names: Vec<String>) -> Self {
        static KNOWN: Mutex<Vec<Names>> = Mutex::new(Vec::new());
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        known.iter().copied().find(|known| *known.0 == names[..]).unwrap_or_else(|| {
            let new = Self(names.into_iter().map(|name| &*name.leak()).collect::<Vec<&'static str>>().leak());
            known.push(new);
            new
        })
    }
}

impl BoundaryColumns {
    /// Those of the `solids`, each with its name. A planar flow has the torque about z, and that across its plane.
    pub fn new<'a>(mesh: &Mesh, solids: impl Iterator<Item = (&'a str, Load)>, slip: f64, power: f64) -> Self {
        let mut columns = Vec::new();
        for (name, [force, torque]) in solids {
            columns.extend((0..3).map(|axis| (format!("{name}_force_{}", AXIS_NAMES[axis]), force[axis])));
            let turning = (0..3).filter(|&axis| !mesh.planar || axis == mesh.flat_axis || axis == 2);
            columns.extend(turning.map(|axis| (format!("{name}_torque_{}", AXIS_NAMES[axis]), torque[axis])));
        }
        if !columns.is_empty() {
            columns.push((SLIP.into(), slip));
        }
        columns.push((BOUNDARY_POWER.into(), power));
        columns.into()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'static str, f64)> {
        self.names.0.iter().copied().zip(self.values.iter().copied())
    }

    pub fn get(&self, name: &str) -> Option<f64> {
        self.iter().find(|(known, _)| *known == name).map(|(_, value)| value)
    }
}

impl Default for BoundaryColumns {
    fn default() -> Self {
        Self { names: Names(&[]), values: [0.0; CAPACITY] }
    }
}

impl std::fmt::Debug for BoundaryColumns {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

impl From<Vec<(String, f64)>> for BoundaryColumns {
    fn from(columns: Vec<(String, f64)>) -> Self {
        let values = std::array::from_fn(|index| columns.get(index).map_or(0.0, |(_, value)| *value));
        Self { names: Names::of(columns.into_iter().map(|(name, _)| name).collect()), values }
    }
}

impl From<BoundaryColumns> for Vec<(String, f64)> {
    fn from(columns: BoundaryColumns) -> Self {
        columns.iter().map(|(name, value)| (name.to_owned(), value)).collect()
    }
}
