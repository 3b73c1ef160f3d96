//! The periodic box of a case.

use super::document::{Entry, Table};
use super::expression::{Constants, Expression, evaluate_number};
use super::input::{InputError, exact_number};
use std::ops::RangeInclusive;

pub const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];

/// Room for any choice of units, and none for an overflow in the powers of h.
const SIDE: RangeInclusive<f64> = 1e-24..=1e24;
/// Further from the origin than this many sides, neighbouring nodes lose most of their digits.
const MAX_OFFSET: f64 = 1e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    pub min: [f64; 3],
    pub size: [f64; 3],
}

impl Extent {
    pub fn between(min: &[Expression; 3], max: &[Expression; 3]) -> Self {
        let [min, max] = [min, max].map(|corner| corner.each_ref().map(|x| x.constant().unwrap_or_default()));
        Self { min, size: [0, 1, 2].map(|axis| max[axis] - min[axis]) }
    }

    /// A tensor grid with `counts` equal intervals, and a point at the share `within` of each.
    pub fn grid(&self, counts: [usize; 3], within: f64) -> [Vec<f64>; 3] {
        [0, 1, 2].map(|axis| {
            let step = self.size[axis] / counts[axis] as f64;
            (0..counts[axis]).map(|i| self.min[axis] + (i as f64 + within) * step).collect()
        })
    }

    /// The same with both faces of the box, on the axes that have more than one interval.
    pub fn grid_with_faces(&self, counts: [usize; 3]) -> [Vec<f64>; 3] {
        let mut points = self.grid(counts, 0.0);
        for axis in (0..3).filter(|&axis| counts[axis] > 1) {
            points[axis].push(self.min[axis] + self.size[axis]);
        }
        points
    }
}

/// The entry that describes the box as planar, by leaving out z.
pub fn planar_entry<'a>(domain: Option<&Table<'a>>) -> Option<&'a Entry> {
    domain?.get("max").filter(|max| max.items().len() == 2)
}

/// The corners of the box, which is [0, 2π]³ unless the file says otherwise.
pub fn read_corners(domain: Option<&Table>, constants: &Constants) -> Result<[[Expression; 3]; 2], InputError> {
    let mut corners =
        ["0", "2*pi"].map(|default| [(); 3].map(|()| Expression::parse(default, &[]).expect("a valid default")));
    for (key, corner) in ["min", "max"].into_iter().zip(&mut corners) {
        let Some(entry) = domain.and_then(|domain| domain.get(key)) else { continue };
        for (item, coordinate) in coordinates(entry)?.into_iter().zip(corner) {
            *coordinate = item
                .read(|text| evaluate_number(key, text, constants).and_then(|_| Expression::parse(text, constants)))?;
        }
    }
    if planar_entry(domain).is_some() {
        // As deep as it is wide, so that it can be computed in 3D too, whatever its units.
        let Extent { min, size } = Extent::between(&corners[0], &corners[1]);
        corners[1][2] = Expression::number(min[2] + size[0].min(size[1]));
    }
    let Some(entry) = domain.and_then(|domain| domain.get("max").or(domain.get("min"))) else { return Ok(corners) };
    let Extent { min, size } = Extent::between(&corners[0], &corners[1]);
    for (axis, name) in AXIS_NAMES.iter().enumerate() {
        let error = |message| Err(entry.items().get(axis).unwrap_or(entry).error(message));
        if !SIDE.contains(&size[axis]) {
            let low = SIDE.start();
            let high = SIDE.end();
            let side = exact_number(size[axis]);
            return error(format!("max − min along {name} must be from {low:e} to {high:e}, not {side}"));
        } else if min[axis].abs() > MAX_OFFSET * size[axis] {
            return error(format!(
                "along {name} the box is more than {MAX_OFFSET:e} of its sides away from the origin"
            ));
        }
    }
    Ok(corners)
}

/// Three, or two for a planar box; a single number stands for every axis.
fn coordinates(entry: &Entry) -> Result<Vec<&Entry>, InputError> {
    match entry.items() {
        [all] => Ok(vec![all; 3]),
        [x, y] => Ok(vec![x, y]),
        _ => Ok(entry.triple()?.iter().collect()),
    }
}
