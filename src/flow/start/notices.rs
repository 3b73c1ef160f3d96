//! What a user should know about the difference between the fields given and those that the flow starts from.

use super::resolution::Resolution;
use crate::case::definition::AXIS_NAMES;
use crate::case::expression::{Difference, Input, Moment, Plane};
use crate::case::formula::Expressions;
use crate::case::given::Given;
use crate::case::input::rounded;
use crate::case::{Case, InputError, Variable};
use crate::dg::field::max_abs;
use crate::dg::{Formula, Mesh, Primal, Scalar};
use crate::flow::memory;
use crate::physics::Shape;
use std::f64::consts::E;

/// A jump, divergence or mean below this share of the field is not worth a notice.
const NOTICEABLE: f64 = 1e-4;
/// Nor is a discretisation error below this share.
const UNRESOLVED: f64 = 0.05;
/// No mesh that resolves a field loses this much of it.
const GROSS: f64 = 0.4;
const PROBE_INTERVALS: usize = 32;

/// One of the initial fields, or the force.
struct Examined<'a> {
    case: &'a Case,
    given: &'a Given,
    moment: Moment,
    resolution: Resolution,
    /// Of the field and of its curl.
    missed: [f64; 2],
}

/// `missing` is the root mean square of what the start lacks of the given motion. A field with a pole is refused.
pub fn about_start(case: &Case, mesh: &Mesh, missing: f64) -> Result<Vec<String>, InputError> {
    let fields: Vec<Examined> = case.causes().map(|given| Examined::new(case, given)).collect::<Result<_, _>>()?;
    let mut notices: Vec<String> = fields.iter().flat_map(Examined::jumps).collect();
    let vanishing = fields.iter().filter(|field| field.resolution.vanishes);
    notices.extend(vanishing.map(|field| format!("{} is zero throughout the box", field.title())));
    notices.extend(unresolved(case, &fields));
    notices.extend(fields[0].removed_from_motion(mesh, missing));
    let is_projected = |field: &&Examined| field.given.shape() == Shape::Polar && !field.given.key.is_force();
    let projected = fields[1..].iter().filter(is_projected).filter(|field| !field.is_solenoidal());
    notices.extend(projected.map(|field| field.about_gradient_part("")));
    Ok(notices)
}

fn percent(share: f64, digits: usize) -> String {
    format!("{}%", rounded(100.0 * share, digits))
}

/// One notice for all the fields that the mesh cannot hold, with a mesh that can.
fn unresolved(case: &Case, fields: &[Examined]) -> Option<String> {
    let too_fine: Vec<&Examined> = fields.iter().filter(|field| field.is_unresolved()).collect();
    let losses = too_fine.iter().map(|field| match field.missed {
        [own, _] if own > UNRESOLVED => format!("{} of {}", percent(own, 2), field.title()),
        [_, curl] => format!("{} of the curl of {}", percent(curl, 2), field.title()),
    });
    let losses = losses.reduce(|all, next| format!("{all} and {next}"))?;
    let needed =
        |axis: usize| too_fine.iter().try_fold(1, |most, field| Some(field.resolution.cells_needed(axis)?.max(most)));
    let remedy = match [0, 1, 2].map(needed) {
        [Some(x), Some(y), Some(z)] => name_mesh(case, [x, y, z]),
        _ => "no mesh holds it at this degree: widen it, smooth a jump with tanh, or take a smaller box".into(),
    };
    Some(format!("the mesh misses {losses}: a jump, or detail too fine for this mesh; {remedy}"))
}

fn name_mesh(case: &Case, cells: [usize; 3]) -> String {
    let varying = case.varying_axes();
    let counts = || (0..3).filter(|&axis| varying[axis]).map(|axis| cells[axis]);
    let fewest = counts().min().unwrap_or(1);
    let most = counts().max().unwrap_or(1);
    let mut finer = case.clone();
    let flag = if most < 2 * fewest {
        finer.settings.cells = case.cells_for(most);
        most.to_string()
    } else {
        finer.settings.cells = cells;
        let listed = (0..3).filter(|&axis| case.flat_axis() != Some(axis));
        listed.map(|axis| cells[axis].to_string()).collect::<Vec<_>>().join(",")
    };
    let caveat = if memory::check(&finer).is_ok() { "" } else { ", though not in this machine's memory" };
    format!("--cells {flag} would hold it at N = {}{caveat}", case.settings.degree)
}

impl<'a> Examined<'a> {
    fn new(case: &'a Case, given: &'a Given) -> Result<Self, InputError> {
        let (moment, _) = case.strongest(given);
        let resolution = Resolution::of(case, given, moment)?;
        Ok(Self { case, given, moment, missed: resolution.missed(), resolution })
    }

    fn title(&self) -> String {
        let stage = if self.given.key.is_force() { "" } else { "initial " };
        format!("the {stage}{}", self.given.key.field.title.to_lowercase())
    }

    fn formula(&self) -> Expressions<'a> {
        self.given.at(self.moment)
    }

    fn is_unresolved(&self) -> bool {
        self.missed.iter().any(|share| *share > UNRESOLVED)
    }

    /// An irrational offset misses the zeros of waves and the seams of piecewise fields.
    fn inner_points(&self) -> [Vec<f64>; 3] {
        self.case.extent().grid(self.probe_counts(), 1.0 / E)
    }

    fn probe_counts(&self) -> [usize; 3] {
        let varying = Input::AXES.map(|axis| self.given.depends_on(axis));
        let count = if varying == [true; 3] { PROBE_INTERVALS / 2 } else { PROBE_INTERVALS };
        varying.map(|varies| if varies { count } else { 1 })
    }

    /// A notice for each axis along which opposite faces differ.
    fn jumps(&self) -> Vec<String> {
        let extent = self.case.extent();
        let formula = self.formula();
        let points = self.inner_points();
        let largest_on =
            |points: &[Vec<f64>; 3]| max_abs(&[0, 1, 2].map(|component| max_abs(&formula.on_grid(component, points))));
        let largest = largest_on(&points).max(largest_on(&extent.grid_with_faces(self.probe_counts())));
        let jump = |axis: usize| {
            let face = |component: usize, offset: f64| {
                let mut points = points.clone();
                points[axis] = vec![extent.min[axis] + offset];
                formula.on_grid(component, &points)
            };
            let across =
                (0..3).flat_map(|component| face(component, 0.0).into_iter().zip(face(component, extent.size[axis])));
            across.map(|(low, high)| (high - low).abs()).fold(0.0, f64::max) / largest
        };
        let periodic = (0..3).filter(|&axis| !self.case.boundaries.sides.closes(axis));
        let jumps = periodic.map(|axis| (AXIS_NAMES[axis], jump(axis))).filter(|(_, jump)| *jump > NOTICEABLE);
        let notice = |(axis, jump)| {
            let title = self.title();
            let jump = percent(jump, 3);
            format!("{title} is not periodic along {axis}: it jumps by {jump} of its maximum across the boundary")
        };
        jumps.map(notice).collect()
    }

    /// The mean and the gradient part, and any other loss that the mesh's resolution does not explain.
    fn removed_from_motion(&self, mesh: &Mesh, missing: f64) -> Vec<String> {
        if mesh.has_sides() {
            // The sides take up a mean, and change the rest as they must.
            return (!self.is_solenoidal()).then(|| self.about_gradient_part("")).into_iter().collect();
        }
        let title = self.title();
        let nodes = mesh.nodes::<Primal>();
        let is_vorticity = self.case.given() == Variable::Vorticity;
        let moments = [0, 1, 2].map(|component| {
            let sampled = Scalar::<Primal>::new(self.formula().on_grid(component, &nodes));
            (sampled.mean(mesh), sampled.mean_product(&sampled, mesh))
        });
        let size = moments.iter().map(|(_, square)| square).sum::<f64>().sqrt();
        let mean = moments.iter().map(|(mean, _)| mean * mean).sum::<f64>().sqrt();
        // The nodes can give a false mean as large as what they miss.
        let about_mean = (is_vorticity && mean > NOTICEABLE.max(self.missed[0]) * size).then(|| {
            let shown = moments.map(|(mean, _)| if mean.abs() > 1e-10 * size { rounded(mean, 4) } else { "0".into() });
            let shown = shown.join(", ");
            let share = percent(mean / size, 3);
            format!("{title} has the mean ({shown}), which no periodic stream function carries; it was removed ({share} of the field)")
        });

        let removed = missing / size;
        let share = percent(missing / size, 3);
        // The divergence of a jump lies between any points, and shows only in a loss that is too large for the mesh's.
        let is_gross = removed > GROSS + 2.0 * self.missed[0].max(self.missed[1]);
        let about_rest = match self.is_solenoidal() && !is_gross {
            false if self.case.settings.unprepared && is_vorticity => {
                Some(format!("{title} is not solenoidal, and the unprepared start keeps it so"))
            }
            false if self.is_unresolved() => Some(self.about_gradient_part("")),
            false if removed > NOTICEABLE => Some(self.about_gradient_part(&format!(" ({share} of the field)"))),
            _ if removed > UNRESOLVED && !self.is_unresolved() => Some(format!(
                "the start differs from {title} by {share} of the field, which has jumps or detail too fine for this mesh; a jump is better smoothed with tanh"
            )),
            _ => None,
        };
        about_mean.into_iter().chain(about_rest).collect()
    }

    fn about_gradient_part(&self, amount: &str) -> String {
        let remedy = self.given.solenoidal_reading(&self.case.extent()).filter(|_| !self.is_solenoidal());
        let remedy = remedy.map(|remedy| format!("; {remedy}")).unwrap_or_default();
        format!("{} is not solenoidal; its gradient part was removed{amount}{remedy}", self.title())
    }

    /// Whether the terms of the true divergence cancel, as far as the grid of a file can tell.
    fn is_solenoidal(&self) -> bool {
        if self.given.key.is_potential {
            return true;
        }
        let [xs, ys, zs] = self.inner_points();
        let mut divergence = 0.0;
        let mut terms = 0.0;
        let longest = self.case.extent().size.into_iter().fold(0.0, f64::max);
        for z in zs {
            let plane = Plane { xs: &xs, ys: &ys, z, moment: self.moment };
            let [x, y, z] = [0, 1, 2].map(|axis| Difference::SHORT.slope(&self.given.components[axis], axis, plane));
            divergence += (&(&x + &y) + &z).pow2().mean().unwrap_or(0.0);
            // The field itself gives a scale where each term is zero but for round-off.
            let floors = self.given.components.each_ref().map(|component| component.evaluate(plane) * (0.1 / longest));
            terms += [x, y, z].iter().chain(&floors).filter_map(|term| term.pow2().mean()).sum::<f64>();
        }
        let tolerance = if self.given.file().is_some() { UNRESOLVED } else { NOTICEABLE };
        divergence <= tolerance.powi(2) * terms
    }
}
