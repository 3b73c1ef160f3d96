//! What a user should know about the difference between the field given and the field started from.

use crate::case::definition::AXIS_NAMES;
use crate::case::formula::Expressions;
use crate::case::input::rounded;
use crate::case::{Case, Variable};
use crate::dg::field::max_abs;
use crate::dg::{Formula, Mesh, Primal, Scalar};

/// A jump, divergence or mean below this share of the field is not worth a notice.
const NOTICEABLE: f64 = 1e-4;
/// Nor is a discretisation error below this share.
const UNRESOLVED: f64 = 0.05;
const PROBE_INTERVALS: usize = 32;

/// `missing` is the root mean square of what the start lacks of the given field.
pub fn about_start(case: &Case, mesh: &Mesh, missing: f64) -> Vec<String> {
    let name = case.given().name();
    let formula = case.motion().at(case.moment(0.0));
    let mut notices = Vec::new();
    for (axis, jump) in jumps(mesh, &formula).into_iter().enumerate().filter(|(_, jump)| *jump > NOTICEABLE) {
        let (axis, jump) = (AXIS_NAMES[axis], percent(jump));
        notices.push(format!(
            "the initial {name} is not periodic along {axis}: it jumps by {jump} of its maximum across the boundary"
        ));
    }

    let nodes = mesh.nodes::<Primal>();
    let moments = [0, 1, 2].map(|component| {
        let sampled = Scalar::<Primal>::new(formula.on_grid(component, &nodes));
        (sampled.mean(mesh), sampled.mean_product(&sampled, mesh))
    });
    let size = moments.iter().map(|(_, square)| square).sum::<f64>().sqrt();
    let mean = moments.iter().map(|(mean, _)| mean * mean).sum::<f64>().sqrt();
    if mean > NOTICEABLE * size {
        let shown =
            moments.map(|(mean, _)| if mean.abs() > 1e-10 * size { rounded(mean, 4) } else { "0".into() }).join(", ");
        let share = percent(mean / size);
        notices.push(format!("the initial {name} has the mean ({shown}), which no periodic stream function carries; it was removed ({share} of the field)"));
    }

    let removed = missing / size;
    let share = percent(removed);
    notices.extend(match is_solenoidal(mesh, &formula) {
            false if case.settings.unprepared && case.given() == Variable::Vorticity => {
                Some(format!("the initial {name} is not solenoidal, and the unprepared start keeps it so"))
            }
            false if removed > NOTICEABLE => {
                Some(format!("the initial {name} is not solenoidal; its gradient part was removed ({share} of the field)"))
            }
            _ if removed > UNRESOLVED => Some(format!(
                "the start differs from the given {name} by {share} of the field, which has jumps or detail too fine for this mesh"
            )),
            _ => None,
        });
    notices
}

fn percent(share: f64) -> String {
    format!("{}%", rounded(100.0 * share, 3))
}

/// The largest difference between opposite faces along each axis, as a share of the field's maximum.
fn jumps(mesh: &Mesh, formula: &dyn Formula) -> [f64; 3] {
    let points = inner_points(mesh);
    let largest_on =
        |points: &[Vec<f64>; 3]| max_abs(&[0, 1, 2].map(|component| max_abs(&formula.on_grid(component, points))));
    let largest = largest_on(&points).max(largest_on(&probe_points(mesh)));
    [0, 1, 2].map(|axis| {
        let face = |component: usize, offset: f64| {
            let mut points = points.clone();
            points[axis] = vec![mesh.min[axis] + offset];
            formula.on_grid(component, &points)
        };
        let across =
            (0..3).flat_map(|component| face(component, 0.0).into_iter().zip(face(component, mesh.size[axis])));
        across.map(|(low, high)| (high - low).abs()).fold(0.0, f64::max) / largest
    })
}

/// A uniform grid that includes the faces of the box.
fn probe_points(mesh: &Mesh) -> [Vec<f64>; 3] {
    let along = |axis: usize| {
        (0..=PROBE_INTERVALS).map(move |i| mesh.min[axis] + mesh.size[axis] * i as f64 / PROBE_INTERVALS as f64)
    };
    [0, 1, 2].map(|axis| along(axis).take(if axis < mesh.dimensions() { usize::MAX } else { 1 }).collect())
}

/// The probe points moved by an irrational offset, which misses the zeros of waves and the seams of piecewise fields.
fn inner_points(mesh: &Mesh) -> [Vec<f64>; 3] {
    let offset = |axis: usize| mesh.size[axis] / PROBE_INTERVALS as f64 / std::f64::consts::E;
    let mut points = probe_points(mesh);
    for (axis, points) in points.iter_mut().enumerate() {
        points.truncate(PROBE_INTERVALS);
        points.iter_mut().for_each(|x| *x += offset(axis));
    }
    points
}

/// Whether the terms of the true divergence cancel.
fn is_solenoidal(mesh: &Mesh, formula: &Expressions) -> bool {
    let (points, mut divergence, mut terms) = (inner_points(mesh), 0.0, 0.0);
    for &z in &points[2] {
        let [x, y, z] = [0, 1, 2].map(|axis| formula.derivative(mesh, axis, axis, &points[0], &points[1], z));
        divergence += (&(&x + &y) + &z).pow2().mean().unwrap_or(0.0);
        terms += [x, y, z].iter().filter_map(|term| term.pow2().mean()).sum::<f64>();
    }
    divergence <= NOTICEABLE.powi(2) * terms
}
