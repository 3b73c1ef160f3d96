//! Drawing, erasing, moving and turning the solids of a case. A running flow follows its case.

use super::boundaries::Boundaries;
use super::outline::Outline;
use super::solid::Solid;
use crate::case::expression::Expression;
use serde::{Deserialize, Serialize};

/// Solids are numbered as in [`Boundaries::solids`], and points are in the units of the box.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum SolidEdit {
    /// Adds all within `radius` of `path` as the last solid. It extends along the axis `across`, if there is one.
    Draw {
        path: Vec<[f64; 3]>,
        radius: f64,
        across: Option<usize>,
    },
    Erase {
        solid: usize,
    },
    Move {
        solid: usize,
        by: [f64; 3],
    },
    /// Gives it this angle, in degrees and clockwise, and keeps the point `pivot` in its place.
    Turn {
        solid: usize,
        angle: f64,
        pivot: [f64; 3],
    },
}

impl Boundaries {
    /// Changes nothing if it fails.
    pub fn edit(&mut self, edit: &SolidEdit) -> Result<(), String> {
        match *edit {
            SolidEdit::Draw { ref path, radius, across } => {
                let in_plane =
                    |point: &[f64; 3]| (0..3).filter(|axis| across != Some(*axis)).map(|axis| point[axis]).collect();
                let outline = Outline::stroke(path.iter().map(in_plane).collect(), radius)?;
                self.add(Solid::new(self.unused_name("drawn"), outline, across.unwrap_or(2).min(2)))
            }
            SolidEdit::Erase { solid } => {
                self.solid(solid)?;
                self.solids.remove(solid);
                Ok(())
            }
            SolidEdit::Move { solid, by } => {
                let solid = self.solid(solid)?;
                let shift = solid.placement().shift;
                solid.shift = numbers([0, 1, 2].map(|axis| shift[axis] + by[axis]))?;
                Ok(())
            }
            SolidEdit::Turn { solid, angle, pivot } => {
                let solid = self.solid(solid)?;
                let before = solid.placement();
                let pivot = [0, 1, 2].map(|axis| pivot[axis] - before.shift[axis]);
                let mut turned = Solid { angle: Expression::number(angle), ..solid.clone() };
                let strayed = turned.placement().placed(before.own(pivot));
                turned.position = numbers([0, 1, 2].map(|axis| before.position[axis] + pivot[axis] - strayed[axis]))?;
                *solid = turned;
                Ok(())
            }
        }
    }

    fn solid(&mut self, index: usize) -> Result<&mut Solid, String> {
        self.solids.get_mut(index).ok_or_else(|| "that solid is no longer there".into())
    }
}

fn numbers(point: [f64; 3]) -> Result<[Expression; 3], String> {
    match point.iter().all(|coordinate| coordinate.abs() < 1e30) {
        true => Ok(point.map(Expression::number)),
        false => Err("a solid must stand at a finite place".into()),
    }
}
