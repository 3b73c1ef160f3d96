//! What a mesh cannot hold of the solids in it, and what makes no sense on any mesh.

use super::body::Body;
use super::facets::Point;
use super::geometry::{Course, Geometry};
use super::targets::Targets;
use crate::case::boundary::SIDE_NAMES;
use crate::case::expression::Moment;
use crate::case::input::rounded;
use crate::case::settings::MAX_CELLS;
use crate::dg::{Mesh, Primal};

/// In node spacings: a solid or a gap gets a notice below the first, and the cells that are named give it the second.
const THICKNESS: [f64; 2] = [1.5, 3.0];
const GAP: [f64; 2] = [2.5, 5.0];
/// Likewise for a boundary layer, whose thickness is taken as √(νL/U).
const BOUNDARY_LAYER: [f64; 2] = [0.8, 1.6];
/// Surfaces that come nearer than this many spacings touch.
const TOUCHING: f64 = 0.05;
/// A solid is thin if this share of its surface is, which spares a trailing edge.
const THIN_SHARE: f64 = 0.3;
/// The most places on a surface at which its thickness, and its gap to others, are measured.
const SOUNDINGS: [usize; 2] = [200, 4000];

/// The length of the ray from `start` along `direction`, up to `longest`, until `has_arrived` holds.
fn ray_length(start: Point, direction: Point, longest: f64, has_arrived: impl Fn([f64; 3]) -> bool) -> Option<f64> {
    let has_arrived = |length: &f64| has_arrived((start + direction * *length).into());
    let mut ends = [0.0, (0..24).rev().map(|step| longest * 0.75f64.powi(step)).find(has_arrived)?];
    for _ in 0..10 {
        let middle = ends[0].midpoint(ends[1]);
        ends[usize::from(has_arrived(&middle))] = middle;
    }
    Some(ends[1])
}

/// At most `count` points of the surface, each with a unit normal that may point either way.
fn soundings(body: &Body, count: usize) -> impl Iterator<Item = (Point, Point)> {
    let facets = body.surface.facets();
    let chosen = facets.iter().step_by(facets.len().div_ceil(count).max(1));
    chosen.filter_map(|facet| Some((facet.corners()[0], facet.normal(body.surface.varying()).try_normalize(0.0)?)))
}

/// Its thickness, if that is too small for the mesh.
fn thinness(body: &Body) -> Option<f64> {
    let surface = &body.surface;
    let least = THICKNESS[0] * surface.spacing;
    if surface.radius > 0.0 {
        return Some(2.0 * surface.radius).filter(|thickness| *thickness < least);
    }
    let through = |(point, normal): (Point, Point)| {
        let inward = |direction: Point| ray_length(point, direction, least, |point| !surface.contains(point));
        inward(normal).unwrap_or(least).max(inward(-normal).unwrap_or(least))
    };
    let mut thicknesses: Vec<f64> = soundings(body, SOUNDINGS[0]).map(through).collect();
    thicknesses.sort_by(f64::total_cmp);
    thicknesses.get((THIN_SHARE * thicknesses.len() as f64) as usize).copied().filter(|thickness| *thickness < least)
}

/// Whether the velocity of `body` has a divergence, at any of a few nodes inside it.
fn swells(body: &Body, mesh: &Mesh, moment: Moment) -> bool {
    let nodes = mesh.nodes::<Primal>();
    let step = 1e-3 * body.surface.spacing;
    let has_divergence = |&(node, _): &(usize, f64)| {
        let place = mesh.place_of(node);
        let point = body.formula_point([0, 1, 2].map(|axis| nodes[axis][place[axis]]));
        let slope = |component: usize, axis: usize| {
            let [ahead, behind] = [step, -step].map(|offset| {
                let mut moved = point;
                moved[axis] += offset;
                body.solid.conditions.velocity[component].at(moved, moment)
            });
            ahead - behind
        };
        let divergence: f64 = (0..3).map(|axis| slope(axis, axis)).sum();
        let gradient: f64 = (0..9).map(|entry| slope(entry / 3, entry % 3).abs()).sum();
        divergence.abs() > 0.01 * gradient
    };
    let near = body.near::<Primal>();
    let sounded = near.iter().step_by(near.len().div_ceil(SOUNDINGS[0]).max(1));
    body.solid.conditions.moves() && sounded.filter(|(_, distance)| *distance < 0.0).any(has_divergence)
}

impl Geometry {
    fn is_blocked_at(&self, point: [f64; 3]) -> bool {
        self.walls().any(|(axis, end)| self.distance_to_wall(axis, end, point[axis]) < 0.0)
            || self.bodies.iter().any(|body| body.surface.contains(point))
    }

    fn clearance(&self, point: [f64; 3], reach: f64) -> f64 {
        let walls = self.walls().map(|(axis, end)| self.distance_to_wall(axis, end, point[axis]));
        walls.chain(self.bodies.iter().map(|body| body.surface.distance(point, reach))).fold(reach, f64::min)
    }

    /// The narrowest gap beside `body`, if that is too small for the mesh. A corner is no gap, nor is a touch.
    fn gap(&self, body: &Body) -> Option<f64> {
        let surface = &body.surface;
        let least = GAP[0] * surface.spacing;
        // Facets lie at 0 on the axes along which the solid does not vary.
        let centre = Point::from(self.mesh.position([0.5; 3])).component_mul(&(Point::repeat(1.0) - surface.varying()));
        let across = |(point, direction): (Point, Point)| {
            let start = point + centre + direction * surface.radius;
            let is_blocked = |share: f64| self.is_blocked_at((start + direction * (share * least)).into());
            if is_blocked(0.02 * TOUCHING) || ![0.5, 1.0].into_iter().any(is_blocked) {
                return None;
            }
            let width = ray_length(start, direction, least, |point| self.is_blocked_at(point))?;
            let are_parallel = self.clearance((start + direction * (0.5 * width)).into(), width) > 0.47 * width;
            // At a corner a ray may graze its own solid, which is no touch.
            let touches = width < TOUCHING * surface.spacing && !surface.contains((start + direction * width).into());
            (are_parallel || touches).then_some(width)
        };
        let rays = soundings(body, SOUNDINGS[1]).flat_map(|(point, normal)| [(point, normal), (point, -normal)]);
        rays.filter_map(across).reduce(f64::min).filter(|width| *width > TOUCHING * surface.spacing)
    }

    /// The end of a notice: the cells whose nodes are `spacing` apart along the axes that are `refined`.
    fn remedy(&self, spacing: f64, refined: [bool; 3]) -> String {
        let mesh = &self.mesh;
        let cells = |axis: usize| {
            let needed =
                mesh.shown_cells(axis) as f64 * if refined[axis] { mesh.node_spacing(axis) / spacing } else { 1.0 };
            mesh.shown_cells(axis).max(needed.ceil() as usize)
        };
        match mesh.axes().all(|axis| cells(axis) <= MAX_CELLS) {
            true => format!(
                "{} cells would hold it",
                mesh.axes().map(|axis| cells(axis).to_string()).collect::<Vec<_>>().join("×")
            ),
            false => format!("not even {MAX_CELLS} cells an axis would hold it"),
        }
    }

    /// Refuses what leaves no flow to compute, and otherwise says what the mesh misses. A stream must enter at one of
    /// the `moments`.
    pub fn survey(&self, moments: &[Moment]) -> Result<Vec<String>, String> {
        let distances = self.node_distances();
        if distances.iter().all(|distance| *distance <= 0.0) {
            return Err(
                "no fluid is left: the solids fill the box. A condition holds inside its solid, and a distance is \
                        negative there"
                    .into(),
            );
        }
        let mut notices = Vec::new();
        let mut gaps: Vec<f64> = Vec::new();
        for body in &self.bodies {
            let name = &body.solid.name;
            let spacing = body.surface.spacing;
            let remedy = |size: f64, wanted: f64| self.remedy(size / wanted, body.surface.region.varying);
            let nodes = rounded(spacing, 2);
            if body.near::<Primal>().is_empty() {
                notices.push(format!(
                    "the solid \"{name}\" has no effect: it lies outside the box, or is far thinner than the nodes, which \
                     are {nodes} apart"
                ));
            } else if let Some(thickness) = thinness(body) {
                notices.push(format!(
                    "the solid \"{name}\" is {} thick and the nodes are {nodes} apart, so it acts as a thicker one and \
                     lets some fluid through; {}",
                    rounded(thickness, 2),
                    remedy(thickness, THICKNESS[1])
                ));
            }
            if moments.iter().any(|&moment| swells(body, &self.mesh, moment)) {
                notices.push(format!(
                    "the velocity of the solid \"{name}\" has a divergence, which the fluid cannot follow; it will slip"
                ));
            }
            // A gap between two solids is found from both.
            if let Some(gap) = self.gap(body).filter(|gap| gaps.iter().all(|known| (gap / known - 1.0).abs() > 0.1)) {
                gaps.push(gap);
                notices.push(format!(
                    "the gap beside the solid \"{name}\" is {} wide and the nodes are {nodes} apart, so the mesh all but \
                     closes it; {}",
                    rounded(gap, 2),
                    remedy(gap, GAP[1])
                ));
            }
        }
        if let Some(course) = &self.course {
            self.check_inflow(course, moments)?;
            match self.lets_through(course, &distances) {
                true => {}
                false if gaps.is_empty() => return Err(BLOCKED.into()),
                false => notices.push("on this mesh the solids block the stream, which is forced through them".into()),
            }
        }
        Ok(notices)
    }

    fn check_inflow(&self, course: &Course, moments: &[Moment]) -> Result<(), String> {
        let inflows: Vec<_> = moments.iter().map(|&moment| Targets::new(self, moment).inflow(course)).collect();
        let side = SIDE_NAMES[course.axis][usize::from(course.direction < 0.0)];
        if inflows[0].open_share == 0.0 {
            Err(BLOCKED.into())
        } else if !inflows[0].whole_mean.is_finite() {
            Err(format!("the inflow at {side} is not finite"))
        } else if inflows.iter().all(|inflow| inflow.mean_speed <= 1e-9 * inflow.top_speed) {
            let sign = if course.direction > 0.0 { "positive" } else { "negative" };
            Err(format!(
                "the inflow at {side} brings no fluid into the box; its velocity across that side must be {sign}"
            ))
        } else {
            Ok(())
        }
    }

    /// Whether a path of primal nodes leads from the inflow to the outflow, and crosses no surface.
    fn lets_through(&self, course: &Course, distances: &[f64]) -> bool {
        let mesh = &self.mesh;
        let nodes = mesh.true_nodes::<Primal>();
        let shape = mesh.shape();
        let counts = mesh.shown().shape();
        let strides = [1, shape[0], shape[0] * shape[1]];
        // Two nodes of a cell are at most this far apart, along an axis on which a solid varies.
        let widest = 1.6 * self.bodies.iter().map(|body| body.surface.spacing).fold(0.0, f64::max);
        let is_at = |node: usize, rank: usize| mesh.place_of(node)[course.axis] == rank;
        let is_shown = |node: usize| mesh.place_of(node).iter().zip(counts).all(|(rank, count)| *rank < count);
        let mut waiting: Vec<usize> =
            (0..distances.len()).filter(|&node| is_at(node, 0) && is_shown(node) && distances[node] > 0.0).collect();
        let mut is_reached = vec![false; distances.len()];
        while let Some(node) = waiting.pop() {
            if is_at(node, counts[course.axis] - 1) {
                return true;
            }
            let place = mesh.place_of(node);
            // The step along the stream comes last, so that it is tried first.
            for axis in mesh.axes().filter(|&axis| axis != course.axis).chain([course.axis]) {
                for step in [counts[axis] - 1, 1] {
                    let rank = (place[axis] + step) % counts[axis];
                    let next = node - place[axis] * strides[axis] + rank * strides[axis];
                    let apart = (nodes[axis][rank] - nodes[axis][place[axis]]).abs();
                    let is_neighbour = mesh.is_periodic(axis) || rank.abs_diff(place[axis]) == 1;
                    let is_clear =
                        distances[next] > 0.0 && distances[node] + distances[next] > 1.001 * apart.min(widest);
                    if is_neighbour && is_clear && !std::mem::replace(&mut is_reached[next], true) {
                        waiting.push(next);
                    }
                }
            }
        }
        false
    }

    /// A notice about the thinnest boundary layer of a flow with this `speed`, if the mesh cannot hold it.
    pub fn boundary_layer_notice(&self, speed: f64, viscosity: f64) -> Option<String> {
        let mesh = &self.mesh;
        let layer = |length: f64| (viscosity * length / speed).sqrt();
        let on_walls = self.walls().map(|(axis, _)| Layer {
            surface: "the walls".into(),
            thickness: layer(mesh.shown_size[axis]),
            spacing: mesh.node_spacing(axis),
            refined: [0, 1, 2].map(|axis| self.sides.has_walls(axis)),
        });
        let on_solids = self.bodies.iter().filter(|body| !body.surface.facets().is_empty()).map(|body| Layer {
            surface: format!("the solid \"{}\"", body.solid.name),
            thickness: layer(body.length),
            spacing: body.surface.spacing,
            refined: body.surface.region.varying,
        });
        let too_thin = on_walls.chain(on_solids).filter(|layer| layer.thickness < BOUNDARY_LAYER[0] * layer.spacing);
        let worst = too_thin.min_by(|a, b| (a.thickness / a.spacing).total_cmp(&(b.thickness / b.spacing)))?;
        let Layer { surface, thickness, spacing, refined } = worst;
        Some(match viscosity > 0.0 {
            true => format!(
                "the boundary layer on {surface} is about {} thick and the nodes are {} apart, so it is the mesh's and not \
                 the fluid's, and the drag is too high; {}",
                rounded(thickness, 1),
                rounded(spacing, 2),
                self.remedy(0.9 * thickness / BOUNDARY_LAYER[1], refined)
            ),
            false => format!(
                "without viscosity the boundary layer on {surface} is the mesh's and not the fluid's, however many cells \
                 it has; give the fluid a viscosity"
            ),
        })
    }
}

const BLOCKED: &str = "the solids block the stream wholly, and the fluid cannot be compressed: leave it a way from the \
                       inflow to the outflow";

struct Layer {
    surface: String,
    thickness: f64,
    spacing: f64,
    refined: [bool; 3],
}
