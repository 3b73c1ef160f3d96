//! How much of a given field the mesh misses, and which mesh would hold it.

use super::spots::{self, Spot};
use super::survey::Survey;
use crate::case::domain::Extent;
use crate::case::expression::{Expression, Input, Moment};
use crate::case::formula::Expressions;
use crate::case::given::{Given, place_name};
use crate::case::settings::MAX_CELLS;
use crate::case::{Case, InputError};
use crate::dg::basis::Basis;
use crate::physics::Shape;

/// A mesh that is named as enough misses at most this share of the field along each axis.
const ENOUGH: f64 = 0.015;
/// A spot gets points of its own if the field changes there by this share of its size.
const NARROW: f64 = 0.7;
const MAX_SPOTS: usize = 12;

/// A field, or its curl, with the points that see it.
struct Surveyed {
    components: [Expression; 3],
    moment: Moment,
    survey: Survey,
    /// The root mean square, and the same without the mean.
    size: [f64; 2],
}

impl Surveyed {
    fn new(components: [Expression; 3], moment: Moment, extent: Extent, varying: [bool; 3], spots: &[Spot]) -> Self {
        let field = Expressions { components: &components, moment };
        let mut survey = Survey::new(extent, varying, &[]);
        let mut size = survey.size(&field);
        let mut narrow: Vec<(f64, Spot)> = spots.iter().map(|spot| (spot.contrast(&field, &extent), *spot)).collect();
        narrow.retain(|(contrast, _)| *contrast > NARROW * size[1]);
        narrow.sort_by(|a, b| b.0.total_cmp(&a.0));
        let most = if varying == [true; 3] { MAX_SPOTS / 3 } else { MAX_SPOTS };
        let narrow: Vec<Spot> = narrow.into_iter().take(most).map(|(_, spot)| spot).collect();
        if !narrow.is_empty() {
            survey = Survey::new(extent, varying, &narrow);
            size = survey.size(&field);
        }
        Self { components, moment, survey, size }
    }

    fn missed(&self, axis: usize, cells: usize, basis: &Basis) -> f64 {
        let field = Expressions { components: &self.components, moment: self.moment };
        self.survey.missed(&field, axis, cells, basis) / self.size[1]
    }
}

/// One of a case's initial fields, or its force, against the case's mesh.
pub struct Resolution {
    /// The field and, where the solver takes it, its curl. Neither counts if it is uniform.
    measured: [Option<Surveyed>; 2],
    /// The share that the mesh misses of each, by axis.
    shares: [[f64; 3]; 2],
    basis: Basis,
    cells: [usize; 3],
    /// Whether the formula depends on the place and yet is zero wherever it was tried.
    pub vanishes: bool,
}

fn refuse_poles(given: &Given, moment: Moment, extent: &Extent, spots: &[Spot]) -> Result<(), InputError> {
    let written = Expressions { components: &given.as_written(), moment };
    let Some(pole) = spots.iter().find(|spot| spot.is_pole(&written, extent)) else { return Ok(()) };
    let place = [0, 1, 2].map(|axis| match pole.place[axis] {
        _ if !given.depends_on(Input::AXES[axis]) => extent.min[axis],
        coordinate if coordinate.abs() < 1e-9 * extent.size[axis] => 0.0,
        coordinate => coordinate,
    });
    Err(InputError::new(format!("{} is not finite at {}", given.key.name, place_name(place))))
}

impl Resolution {
    /// Refuses a field that is not finite somewhere.
    pub fn of(case: &Case, given: &Given, moment: Moment) -> Result<Self, InputError> {
        let extent = case.extent();
        let varying = Input::AXES.map(|axis| given.depends_on(axis));
        let spots = spots::find(given, moment, &extent);
        let [field, curl] = given.roughly();
        refuse_poles(given, moment, &extent, &spots)?;
        let own = Surveyed::new(field, moment, extent, varying, &spots);
        if !own.size[0].is_finite()
            && let Some((_, message)) = own.survey.grids().find_map(|points| given.not_finite(moment, points))
        {
            return Err(InputError::new(message));
        }
        let size = own.size[0];
        let longest = extent.size.into_iter().fold(0.0, f64::max);
        let has_curl = given.shape() == Shape::Polar && !given.key.is_force();
        let curl = has_curl.then(|| Surveyed::new(curl, moment, extent, varying, &spots));
        // What is smaller than this is the round-off of the differences.
        let measured = [
            Some(own).filter(|own| own.size[1] > 1e-8 * size),
            curl.filter(|curl| curl.size[1] > 1e-2 * size / longest),
        ];
        let basis = Basis::new(case.settings.degree);
        let cells = case.settings.cells;
        let shares = measured.each_ref().map(|field| {
            let field = |axis: usize| field.as_ref().filter(|_| varying[axis]);
            [0, 1, 2].map(|axis| field(axis).map_or(0.0, |field| field.missed(axis, cells[axis], &basis)))
        });
        Ok(Self { measured, shares, basis, cells, vanishes: size == 0.0 && given.is_steady() && !given.is_uniform() })
    }

    /// The shares that the mesh misses of the field and of its curl.
    pub fn missed(&self) -> [f64; 2] {
        self.shares.map(|shares| shares.iter().map(|share| share * share).sum::<f64>().sqrt().min(1.0))
    }

    /// About the fewest cells along `axis` that hold the field, if the most that are allowed do.
    pub fn cells_needed(&self, axis: usize) -> Option<usize> {
        let worst = usize::from(self.shares[1][axis] > self.shares[0][axis]);
        let now = self.cells[axis];
        let share = self.shares[worst][axis];
        // The curl is the finer of the two, unless the field has a jump.
        let fields = || self.measured[worst..].iter().flatten();
        if share <= ENOUGH {
            return Some(now);
        }
        // Counts with small prime factors, which transform fastest.
        let counts = (0..10).flat_map(|power| [4, 5, 6, 7].map(|count| count << power));
        let counts: Vec<usize> = counts.filter(|count| (now + 1..=MAX_CELLS).contains(count)).collect();
        let holds = |cells: usize| {
            // What is missed of a jump falls as √h, in cells too narrow for the survey to find.
            let of_jump = share * (now as f64 / cells as f64).sqrt();
            (cells > 2 * now && of_jump <= 2.0 * ENOUGH)
                || fields().all(|field| field.missed(axis, cells, &self.basis) <= ENOUGH)
        };
        counts.get(counts.partition_point(|&count| !holds(count))).copied()
    }
}
