//! All the surfaces of a flow on one mesh, and which of them is nearest to each node.

use super::body::{Body, DEPTH, REACH};
use crate::case::boundary::{Boundaries, Conditions, SIDE_NAMES, Side, Sides, Solid, Stream};
use crate::dg::{Grid, Mesh, Primal};
use rayon::prelude::*;
use std::sync::Arc;

/// A solid that reaches the outflow goes on through this share of the fringe.
const OVERHANG: f64 = 1.0 / 3.0;

/// What a node may be near to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Owner {
    /// `end` is 0 for the lower side and 1 for the upper.
    Wall {
        axis: usize,
        end: usize,
    },
    /// The hidden cells before an inflow, which are a solid that moves with it.
    Inlet,
    Solid(usize),
}

/// A node within reach of a surface.
#[derive(Clone, Copy, Debug)]
pub struct Contact {
    pub node: usize,
    pub owner: Owner,
    /// d/ℓ, which is positive in the fluid.
    pub level: f64,
    /// The depth ℓ of the edge, over which the grip falls by e².
    pub depth: f64,
}

/// The lengths along a stream.
#[derive(Clone, Copy, Debug)]
pub struct Course {
    pub axis: usize,
    /// The coordinate of the inflow, and 1 or −1 for the way from there.
    pub start: f64,
    pub direction: f64,
    /// Of the hidden cells before the inflow, of the user's box, and of the hidden cells after the outflow.
    pub inlet: f64,
    pub length: f64,
    pub fringe: f64,
}

impl Course {
    fn new(stream: &Stream, mesh: &Mesh) -> Self {
        let axis = stream.axis;
        let hidden = |end: usize| mesh.hidden[axis][end] as f64 * mesh.spacing(axis);
        Self {
            axis,
            start: mesh.coordinate(axis, stream.inlet as f64),
            direction: stream.direction(),
            inlet: hidden(stream.inlet),
            length: mesh.shown_size[axis],
            fringe: hidden(1 - stream.inlet),
        }
    }

    /// How far the coordinate `x` lies downstream of the inflow.
    pub fn along(&self, x: f64) -> f64 {
        (x - self.start) * self.direction
    }

    /// The fringe ends at the back of the inlet.
    fn distance_to_inlet(&self, x: f64) -> f64 {
        match self.along(x) {
            before if before < 0.0 => before.max(-self.inlet - before),
            along => along.min(self.length + self.fringe - along),
        }
    }

    /// The distance to a solid from a hidden point, given that from the nearest point of the box.
    fn extended(&self, distance: f64, x: f64) -> f64 {
        let beyond = self.along(x) - self.length;
        let outside = beyond.max(-self.along(x)).max(0.0);
        let distance = if distance > 0.0 { distance.hypot(outside) } else { distance };
        distance.max(beyond - OVERHANG * self.fringe)
    }
}

#[derive(Clone)]
pub struct Geometry {
    pub mesh: Mesh,
    pub sides: Sides,
    pub course: Option<Course>,
    pub bodies: Vec<Arc<Body>>,
}

impl Geometry {
    /// Those solids that an `earlier` geometry on the same mesh has too are not measured again.
    pub fn new(boundaries: &Boundaries, mesh: &Mesh, earlier: Option<&Self>) -> Self {
        let known = earlier.filter(|earlier| earlier.mesh == *mesh).map_or(&[][..], |earlier| &earlier.bodies);
        let body = |solid: &Solid| known.iter().find(|body| body.solid == *solid).cloned();
        let solids = boundaries.solids.par_iter();
        Self {
            mesh: mesh.clone(),
            sides: boundaries.sides.clone(),
            course: boundaries.sides.stream().map(|stream| Course::new(&stream, mesh)),
            bodies: solids.map(|solid| body(solid).unwrap_or_else(|| Body::new(solid, mesh).into())).collect(),
        }
    }

    pub fn describes(&self, boundaries: &Boundaries) -> bool {
        self.sides == boundaries.sides && self.bodies.iter().map(|body| &body.solid).eq(&boundaries.solids)
    }

    /// The signed distance to the nearest solid on a tensor grid, x running fastest, and cut off at ±`reach`.
    pub fn distances(&self, points: &[Vec<f64>; 3], reach: f64) -> Vec<f64> {
        let mut nearest = vec![reach; points.iter().map(Vec::len).product()];
        for body in &self.bodies {
            let distances = body.surface.distances(points, reach);
            nearest.iter_mut().zip(distances).for_each(|(nearest, distance)| *nearest = nearest.min(distance));
        }
        nearest
    }

    /// Whether `point` lies in a solid.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn contains(&self, point: [f64; 3]) -> bool {
        self.bodies.iter().any(|body| body.surface.contains(point))
    }

    /// Whether each node of `G` is in the user's box, and more than `margin` ℓ from every wall and solid.
    pub fn fluid_nodes<G: Grid>(&self, margin: f64) -> Vec<bool> {
        let [xs, ys, zs] = [0, 1, 2].map(|axis| self.mesh.are_shown::<G>(axis));
        let rows = zs.iter().flat_map(|z| ys.iter().map(move |y| z & y));
        let mut is_fluid: Vec<bool> = rows.flat_map(|row| xs.iter().map(move |x| row & x)).collect();
        for contact in self.contacts::<G>(|owner| owner != Owner::Inlet) {
            is_fluid[contact.node] &= contact.level > margin;
        }
        is_fluid
    }

    /// The axis and the end of each wall.
    pub fn walls(&self) -> impl Iterator<Item = (usize, usize)> {
        self.sides.iter().filter(|(_, _, side)| matches!(side, Side::Wall(_))).map(|(axis, end, _)| (axis, end))
    }

    /// From the coordinate `x` to a wall, positive in the fluid.
    pub fn distance_to_wall(&self, axis: usize, end: usize, x: f64) -> f64 {
        (x - self.mesh.coordinate(axis, end as f64)) * if end == 0 { 1.0 } else { -1.0 }
    }

    pub fn all_conditions(&self) -> impl Iterator<Item = &Conditions> {
        let of_sides = self.sides.iter().filter_map(|(_, _, side)| side.conditions());
        of_sides.chain(self.bodies.iter().map(|body| &body.solid.conditions))
    }

    /// What a message calls `owner`.
    pub fn title(&self, owner: Owner) -> String {
        match owner {
            Owner::Wall { axis, end } => format!("the wall at {}", SIDE_NAMES[axis][end]),
            Owner::Inlet => "the inflow".into(),
            Owner::Solid(solid) => format!("the solid \"{}\"", self.bodies[solid].solid.name),
        }
    }

    pub fn conditions(&self, owner: Owner) -> &Conditions {
        let conditions = match owner {
            Owner::Wall { axis, end } => self.sides.0[axis].as_ref().and_then(|pair| pair[end].conditions()),
            Owner::Inlet => self.sides.stream().map(|stream| stream.inflow),
            Owner::Solid(solid) => Some(&self.bodies[solid].solid.conditions),
        };
        conditions.expect("an owner comes from this geometry")
    }

    /// The nodes of `G` that some surface reaches, in rising order, each with the nearest of those that `counts`.
    pub fn contacts<G: Grid>(&self, counts: impl Fn(Owner) -> bool) -> Vec<Contact> {
        let nodes = self.mesh.true_nodes::<G>();
        let sides = self.contacts_by_axis(&nodes, &counts);
        let mut in_wall = nodes.each_ref().map(|nodes| vec![false; nodes.len()]);
        for (axis, end) in self.walls() {
            let marks = in_wall[axis].iter_mut().zip(&nodes[axis]);
            marks.for_each(|(in_wall, &x)| *in_wall |= self.distance_to_wall(axis, end, x) < 0.0);
        }
        let mut solids = self.contacts_with_solids::<G>(&nodes, &counts).into_iter().peekable();
        let mut contacts = Vec::new();
        let [columns, rows, layers] = self.mesh.shape();
        for (node, (z, y, x)) in ndarray::indices((layers, rows, columns)).into_iter().enumerate() {
            let solid = solids.next_if(|contact| contact.node == node);
            let candidates = [sides[0][x], sides[1][y], sides[2][z], solid];
            let is_in_wall = in_wall[0][x] || in_wall[1][y] || in_wall[2][z];
            let is_in_solid = solid.is_some_and(|contact| contact.level < 0.0);
            // A wall keeps its cells to itself, and the inlet gives way to a solid.
            let may_own = |contact: &Contact| match contact.owner {
                Owner::Wall { .. } => true,
                Owner::Solid(_) => !is_in_wall,
                Owner::Inlet => !is_in_wall && !is_in_solid,
            };
            let nearest = candidates.into_iter().flatten().filter(may_own).min_by(|a, b| a.level.total_cmp(&b.level));
            contacts.extend(nearest.map(|contact| Contact { node, ..contact }));
        }
        contacts
    }

    /// For each node along each axis, the nearest side of that axis.
    fn contacts_by_axis(&self, nodes: &[Vec<f64>; 3], counts: &impl Fn(Owner) -> bool) -> [Vec<Option<Contact>>; 3] {
        [0, 1, 2].map(|axis| {
            let depth = DEPTH * self.mesh.node_spacing(axis);
            let nearest = |&x: &f64| {
                let walls = self.walls().filter(|wall| wall.0 == axis);
                let walls = walls.map(|(_, end)| (Owner::Wall { axis, end }, self.distance_to_wall(axis, end, x)));
                let inlet = self.course.filter(|course| course.axis == axis);
                let sides = walls.chain(inlet.map(|course| (Owner::Inlet, course.distance_to_inlet(x))));
                let contacts =
                    sides.map(|(owner, distance)| Contact { node: 0, owner, level: distance / depth, depth });
                contacts
                    .filter(|contact| contact.level < REACH && counts(contact.owner))
                    .min_by(|a, b| a.level.total_cmp(&b.level))
            };
            nodes[axis].iter().map(nearest).collect()
        })
    }

    fn contacts_with_solids<G: Grid>(&self, nodes: &[Vec<f64>; 3], counts: &impl Fn(Owner) -> bool) -> Vec<Contact> {
        let mut contacts = Vec::new();
        for (solid, body) in self.bodies.iter().enumerate().filter(|(solid, _)| counts(Owner::Solid(*solid))) {
            let course = self.course.filter(|course| body.surface.region.varying[course.axis]);
            let contact = |&(node, distance): &(usize, f64)| {
                let extended = |course: Course| {
                    course.extended(distance, nodes[course.axis][self.mesh.place_of(node)[course.axis]])
                };
                let level = course.map_or(distance, extended) / body.depth();
                Contact { node, owner: Owner::Solid(solid), level, depth: body.depth() }
            };
            contacts.extend(body.near::<G>().iter().map(contact).filter(|contact| contact.level < REACH));
        }
        contacts.sort_by(|a, b| a.node.cmp(&b.node).then(a.level.total_cmp(&b.level)));
        contacts.dedup_by_key(|contact| contact.node);
        contacts
    }

    /// The distance from each primal node to the nearest solid; infinite beyond the reach of all.
    pub fn node_distances(&self) -> Vec<f64> {
        let mut nearest = vec![f64::INFINITY; self.mesh.node_count()];
        for &(node, distance) in self.bodies.iter().flat_map(|body| body.near::<Primal>()) {
            nearest[node] = nearest[node].min(distance);
        }
        nearest
    }
}
