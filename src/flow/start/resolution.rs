//! How much of a given field the mesh misses, and which mesh would hold it.

use super::spots::{self, Spot};
use super::survey::Survey;
use crate::case::domain::Extent;
use crate::case::expression::{Input, Moment};
use crate::case::formula::Expressions;
use crate::case::given::{FORCE, Given, Shape, place_name};
use crate::case::settings::MAX_CELLS;
use crate::case::{Case, InputError};
use crate::dg::Formula;
use crate::dg::basis::Basis;
use ndarray::Array2;

/// A mesh that is named as enough misses at most this share of the field along each axis.
const ENOUGH: f64 = 0.015;
/// A spot gets points of its own if the field changes there by this share of its size.
const NARROW: f64 = 0.7;
const MAX_SPOTS: usize = 12;

/// The curl by the shortest difference: a quarter of the work of the exact one, and blind to a true jump.
struct RoughCurl<'a> {
    of: Expressions<'a>,
    sides: [f64; 3],
}

impl Formula for RoughCurl<'_> {
    fn plane(&self, component: usize, xs: &[f64], ys: &[f64], z: f64) -> Array2<f64> {
        let slope = |part: usize, axis: usize| {
            if !self.of.components[part].depends_on(Input::AXES[axis]) {
                return Array2::zeros((1, 1));
            }
            let step = 1e-7 * self.sides[axis];
            let at = |step: f64| {
                let moved = |along: usize, points: &[f64]| {
                    points.iter().map(|x| x + f64::from(along == axis) * step).collect::<Vec<_>>()
                };
                self.of.plane(part, &moved(0, xs), &moved(1, ys), moved(2, &[z])[0])
            };
            (at(step) - at(-step)) / (2.0 * step)
        };
        let (next, last) = ((component + 1) % 3, (component + 2) % 3);
        &slope(last, next) - &slope(next, last)
    }
}

/// A field, or its curl, with the points that see it.
struct Surveyed<'a> {
    field: Box<dyn Formula + 'a>,
    survey: Survey,
    /// The root mean square, and the same without the mean.
    size: [f64; 2],
}

impl<'a> Surveyed<'a> {
    fn new(field: Box<dyn Formula + 'a>, extent: Extent, varying: [bool; 3], spots: &[Spot]) -> Self {
        let [_, broad] = Survey::new(extent, varying, &[]).size(&*field);
        let mut narrow: Vec<(f64, Spot)> = spots.iter().map(|spot| (spot.contrast(&*field, &extent), *spot)).collect();
        narrow.retain(|(contrast, _)| *contrast > NARROW * broad);
        narrow.sort_by(|a, b| b.0.total_cmp(&a.0));
        let narrow: Vec<Spot> = narrow.into_iter().take(MAX_SPOTS).map(|(_, spot)| spot).collect();
        let survey = Survey::new(extent, varying, &narrow);
        Self { size: survey.size(&*field), field, survey }
    }

    fn missed(&self, axis: usize, cells: usize, basis: &Basis) -> f64 {
        self.survey.missed(&*self.field, axis, cells, basis) / self.size[1]
    }
}

/// One of a case's initial fields, or its force, against the case's mesh.
pub struct Resolution<'a> {
    /// The field and, where the solver takes it, its curl. Neither counts if it is uniform.
    measured: [Option<Surveyed<'a>>; 2],
    varying: [bool; 3],
    basis: Basis,
    cells: [usize; 3],
    /// Whether the formula depends on the place and yet is zero wherever it was tried.
    pub vanishes: bool,
}

impl<'a> Resolution<'a> {
    /// Refuses a field that is not finite somewhere.
    pub fn of(case: &Case, given: &'a Given, moment: Moment) -> Result<Self, InputError> {
        let (extent, field, varying) =
            (case.extent(), given.at(moment), Input::AXES.map(|axis| given.depends_on(axis)));
        let spots = spots::find(given, moment, &extent);
        let written = given.as_written();
        if let Some(pole) =
            spots.iter().find(|spot| spot.is_pole(&Expressions { components: &written, moment }, &extent))
        {
            let place = [0, 1, 2]
                .map(|axis| if pole.place[axis].abs() < 1e-9 * extent.size[axis] { 0.0 } else { pole.place[axis] });
            return Err(InputError::new(format!("{} is not finite at {}", given.name, place_name(place))));
        }
        let own = Surveyed::new(Box::new(field), extent, varying, &spots);
        if !own.size[0].is_finite()
            && let Some((_, message)) = own.survey.grids().find_map(|points| given.not_finite(moment, points))
        {
            return Err(InputError::new(message));
        }
        let (size, longest) = (own.size[0], extent.size.into_iter().fold(0.0, f64::max));
        let has_curl = given.shape() == Shape::Vector && given.name != FORCE.0;
        let curl = has_curl
            .then(|| Surveyed::new(Box::new(RoughCurl { of: field, sides: extent.size }), extent, varying, &spots));
        Ok(Self {
            // What is smaller than this is round-off.
            measured: [
                Some(own).filter(|own| own.size[1] > 1e-10 * size),
                curl.filter(|curl| curl.size[1] > 1e-3 * size / longest),
            ],
            varying,
            basis: Basis::new(case.settings.degree),
            cells: case.settings.cells,
            vanishes: size == 0.0 && !given.is_uniform(),
        })
    }

    /// The shares that the mesh misses of the field and of its curl.
    pub fn missed(&self) -> [f64; 2] {
        self.measured.each_ref().map(|measured| {
            let along = |axis: usize| {
                measured.as_ref().map_or(0.0, |measured| measured.missed(axis, self.cells[axis], &self.basis))
            };
            (0..3).filter(|&axis| self.varying[axis]).map(|axis| along(axis).powi(2)).sum::<f64>().sqrt().min(1.0)
        })
    }

    /// About the fewest cells along `axis` that hold the field, if the most that are allowed do.
    pub fn cells_needed(&self, axis: usize) -> Option<usize> {
        let holds =
            |cells: usize| self.measured.iter().flatten().all(|field| field.missed(axis, cells, &self.basis) <= ENOUGH);
        if !self.varying[axis] || holds(self.cells[axis]) {
            return Some(self.cells[axis]);
        }
        // Counts with small prime factors, which transform fastest.
        let counts = (0..10).flat_map(|power| [4, 5, 6, 7].map(|count| count << power));
        let counts: Vec<usize> = counts.filter(|count| (self.cells[axis] + 1..=MAX_CELLS).contains(count)).collect();
        counts.get(counts.partition_point(|&count| !holds(count))).copied()
    }
}
