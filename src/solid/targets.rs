//! The velocity and the scalars at which walls, solids and a stream hold the nodes in and near them.

use super::body::Body;
use super::geometry::{Course, Geometry, Owner};
use crate::case::boundary::wall_cells;
use crate::case::expression::{Input, Moment};
use crate::dg::Primal;
use crate::physics::FieldId;

/// The step of a difference along a sliding wall, as a share of its fade.
const DIFFERENCE: f64 = 1e-4;

fn smoothstep(share: f64) -> f64 {
    let share = share.clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// What passes through the inflow.
#[derive(Clone, Copy, Debug, Default)]
pub struct Inflow {
    /// The mean velocity that the whole periodic box has along the stream's axis.
    pub whole_mean: f64,
    /// The mean speed into the box over the open part of the inflow, and the greatest speed there.
    pub mean_speed: f64,
    pub top_speed: f64,
    /// The share of the inflow that no solid covers.
    pub open_share: f64,
}

/// The targets at one moment. Points are true ones, outside the user's box for a hidden node.
pub struct Targets<'a> {
    geometry: &'a Geometry,
    moment: Moment,
    /// The solids that cover some of the inflow.
    covering: Vec<&'a Body>,
}

impl<'a> Targets<'a> {
    pub fn new(geometry: &'a Geometry, moment: Moment) -> Self {
        let covers = |body: &&Body| {
            let Some(course) = geometry.course else { return false };
            let mut points = geometry.mesh.nodes::<Primal>();
            points[course.axis] = vec![course.start];
            let spacing = body.surface.spacing;
            body.surface.distances(&points, spacing).iter().any(|distance| *distance < 0.5 * spacing)
        };
        Self { geometry, moment, covering: geometry.bodies.iter().map(|body| &**body).filter(covers).collect() }
    }

    /// Where the formulas of `owner` are read for `point`.
    fn formula_point(&self, owner: Owner, point: [f64; 3]) -> [f64; 3] {
        let mesh = &self.geometry.mesh;
        let mut nearest = [0, 1, 2].map(|axis| mesh.nearest_shown(axis, point[axis]));
        match (owner, self.geometry.course) {
            (Owner::Wall { axis, end }, _) => nearest[axis] = mesh.coordinate(axis, end as f64),
            (Owner::Solid(solid), _) => nearest = self.geometry.bodies[solid].formula_point(nearest),
            (Owner::Inlet, course) => course.iter().for_each(|course| nearest[course.axis] = course.start),
        }
        nearest
    }

    /// An inflow that does not name a scalar brings none of it.
    pub fn scalar(&self, field: FieldId, owner: Owner, point: [f64; 3]) -> f64 {
        let formula = self.geometry.conditions(owner).scalar(field);
        formula.map_or(0.0, |formula| formula.at(self.formula_point(owner, point), self.moment))
    }

    pub fn velocity(&self, owner: Owner, point: [f64; 3]) -> [f64; 3] {
        let conditions = self.geometry.conditions(owner);
        let typed = || {
            let place = self.formula_point(owner, point);
            conditions.velocity.each_ref().map(|component| component.at(place, self.moment))
        };
        match owner {
            _ if !conditions.moves() => [0.0; 3],
            Owner::Wall { axis, end } => self.sliding(axis, end, point),
            Owner::Solid(_) => typed(),
            Owner::Inlet => match self.openness(point) {
                0.0 => [0.0; 3],
                openness => typed().map(|component| openness * component),
            },
        }
    }

    /// 0 where a solid covers the inflow and 1 where none does, with an edge of one spacing.
    fn openness(&self, point: [f64; 3]) -> f64 {
        let place = self.formula_point(Owner::Inlet, point);
        let beside = |body: &&Body| 0.5 + body.surface.distance(place, body.surface.spacing) / body.surface.spacing;
        self.covering.iter().map(beside).fold(1.0, f64::min).max(0.0)
    }

    /// The thickness of a wall at rest across `axis`.
    fn wall_thickness(&self, axis: usize) -> f64 {
        wall_cells(self.geometry.mesh.degree) as f64 * self.geometry.mesh.spacing(axis)
    }

    /// A wall that slides between two others is a belt, which returns in its own depth. Its velocity is the curl of a
    /// stream function that vanishes on every wall, so that no corner leaks.
    fn sliding(&self, normal: usize, end: usize, point: [f64; 3]) -> [f64; 3] {
        let owner = Owner::Wall { axis: normal, end };
        let conditions = self.geometry.conditions(owner);
        let depth = -self.geometry.distance_to_wall(normal, end, point[normal]);
        let share = (depth.abs() / (2.0 * self.wall_thickness(normal))).min(1.0);
        let remaining = 1.0 - share.powi(3);
        let outward = if end == 0 { -1.0 } else { 1.0 };
        let mut velocity = [0.0; 3];
        for along in (0..3).filter(|&along| conditions.moves_along(along)) {
            let formula = &conditions.velocity[along];
            let speed = |offset: f64| {
                let mut point = point;
                point[along] += offset;
                self.fade(normal, point) * formula.at(self.formula_point(owner, point), self.moment)
            };
            if self.geometry.sides.has_walls(along) || formula.depends_on(Input::AXES[along]) {
                // The stream function is speed × depth × remaining³.
                let step = DIFFERENCE * self.wall_thickness(along);
                velocity[along] += speed(0.0) * remaining.powi(2) * (1.0 - 10.0 * share.powi(3));
                velocity[normal] -= outward * (speed(step) - speed(-step)) / (2.0 * step) * depth * remaining.powi(3);
            } else {
                velocity[along] += speed(0.0) * smoothstep(2.0 - 2.0 * share);
            }
        }
        velocity
    }

    /// A wall across `normal` comes to rest towards the walls that it meets.
    fn fade(&self, normal: usize, point: [f64; 3]) -> f64 {
        let others = self.geometry.walls().filter(|(axis, _)| *axis != normal);
        let gaps = others
            .map(|(axis, end)| self.geometry.distance_to_wall(axis, end, point[axis]) / self.wall_thickness(axis));
        gaps.map(smoothstep).product()
    }

    /// Summed over the plane of the inflow, and the walls around it.
    pub fn inflow(&self, course: &Course) -> Inflow {
        let mesh = &self.geometry.mesh;
        let mut nodes = mesh.true_nodes::<Primal>();
        let mut weights = [0, 1, 2].map(|axis| mesh.mean_weights(axis, &mesh.basis.rule.weights));
        nodes[course.axis] = vec![course.start];
        weights[course.axis] = vec![1.0];
        let mut inflow = Inflow::default();
        let [mut area, mut open_area, mut flux] = [0.0; 3];
        for place in ndarray::indices(nodes.each_ref().map(Vec::len)) {
            let place: [usize; 3] = place.into();
            let point = [0, 1, 2].map(|axis| nodes[axis][place[axis]]);
            let weight: f64 = (0..3).map(|axis| weights[axis][place[axis]]).product();
            let wall =
                self.geometry.walls().find(|&(axis, end)| self.geometry.distance_to_wall(axis, end, point[axis]) < 0.0);
            let velocity = self.velocity(wall.map_or(Owner::Inlet, |(axis, end)| Owner::Wall { axis, end }), point);
            inflow.whole_mean += weight * velocity[course.axis];
            if wall.is_none() {
                area += weight;
                open_area += weight * self.openness(point);
                flux += weight * velocity[course.axis] * course.direction;
                inflow.top_speed = inflow.top_speed.max(velocity.iter().map(|part| part * part).sum::<f64>().sqrt());
            }
        }
        Inflow { mean_speed: flux / open_area.max(f64::MIN_POSITIVE), open_share: open_area / area, ..inflow }
    }
}
