//! All that the surfaces of a flow do to its fields.

use super::body::DEPTH;
use super::geometry::{Contact, Geometry, Owner};
use super::grip::{Grip, Held, Memory, Order, Profile, Rates};
use super::targets::{Inflow, Targets};
use crate::case::boundary::MAX_SOLIDS;
use crate::case::expression::{Input, Moment};
use crate::case::given::place_name;
use crate::dg::{Dual, Grid, Mesh, Primal};
use crate::physics::{FieldId, VELOCITY};
use serde::{Deserialize, Serialize};
use std::f64::consts::FRAC_PI_2;

/// The greatest rate of the fringe, in crossings of it. It weakens a wake by about e⁻¹⁰.
const FRINGE_RATE: f64 = 20.0;
/// Within this many ℓ of a surface the fringe gives way to it.
const FRINGE_CLEARANCE: f64 = 3.0;
/// As Uℓ/ν grows, the edge of a blunt body first loses this share of its depth, and is then drawn back by this many ℓ.
/// All four were chosen by the benchmarks of the cylinder, from Re = 20 to 100.
const NARROWING: f64 = 0.5;
const NARROWS_BETWEEN: [f64; 2] = [1.5, 2.0];
const RETREAT: f64 = 0.3;
const RETREATS_BETWEEN: [f64; 2] = [2.0, 4.0];
/// The lasting rate K inside a solid, over the σ of the automatic step.
const LASTING: f64 = 100.0;
/// The most that ν Δt may be, in squared node spacings. In longer steps the grip is soft while the flow changes.
const DIFFUSION_NUMBER: f64 = 2.0;

/// What the grip of a step is set by. It comes from the step before, so that the first stage needs no Δt.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pace {
    /// The longest that the step may be.
    pub step: f64,
    /// The longest that the automatic step could be, whatever the settings ask for.
    #[serde(default)]
    pub automatic_step: f64,
    /// The greatest speed of the flow, max|u|.
    pub speed: f64,
}

/// What the next step depends on, of the grips.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct GripState {
    pub pace: Option<Pace>,
    /// λ of each field that is held, in the frame of the box.
    pub memories: Vec<(FieldId, Memory)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// It holds the velocity on the dual nodes, or a scalar on the primal ones.
    Holds(FieldId),
    /// It takes −χ grad c on the dual nodes, with χ = ½ (1 − tanh(2d/ℓ)). Times κ, that cancels diffusion in a solid.
    Insulates(FieldId),
}

pub struct Grips {
    pub geometry: Geometry,
    /// None until it has been set from a flow.
    pub pace: Option<Pace>,
    /// The largest component of any velocity that is held.
    pub driving_speed: f64,
    order: Order,
    /// That of the velocity comes first. Vectors are in the frame of the upright mesh.
    grips: Vec<(Role, Grip)>,
    /// The scalars that have been given theirs.
    scalars: Vec<FieldId>,
    /// For which the targets are set.
    moment: Moment,
    inflow: Inflow,
    /// The true dual nodes, and whether each is shown.
    nodes: [Vec<f64>; 3],
    shown: [Vec<bool>; 3],
}

/// The force and the torque on a solid.
pub type Load = [[f64; 3]; 2];

impl Grips {
    pub fn new(geometry: Geometry, order: Order, moment: Moment) -> Self {
        let mesh = &geometry.mesh;
        let velocity = Grip::new(held_nodes::<Dual>(&geometry, |_| true), mesh.components::<Dual>().len(), &order);
        let mut grips = Self {
            nodes: mesh.true_nodes::<Dual>(),
            shown: [0, 1, 2].map(|axis| mesh.are_shown::<Dual>(axis)),
            grips: vec![(Role::Holds(VELOCITY), velocity)],
            scalars: Vec::new(),
            inflow: Inflow::default(),
            pace: None,
            driving_speed: 0.0,
            moment,
            geometry,
            order,
        };
        grips.set_targets(0);
        grips
    }

    /// Gives the scalar `field` its grips, unless it has them.
    pub fn add_scalar(&mut self, field: FieldId) {
        if self.scalars.contains(&field) {
            return;
        }
        let geometry = &self.geometry;
        let holds = |owner: Owner| owner == Owner::Inlet || geometry.conditions(owner).scalar(field).is_some();
        let value = Grip::new(held_nodes::<Primal>(geometry, holds), 1, &self.order);
        let insulated = geometry.contacts::<Dual>(|owner| !holds(owner)).into_iter().map(without_fringe).collect();
        let share = |held: Held| 0.5 * (1.0 - (2.0 * held.level).tanh());
        let insulation = Grip::damping(insulated, geometry.mesh.dimensions(), &self.order, share);
        let first = self.grips.len();
        let added = [(Role::Holds(field), value), (Role::Insulates(field), insulation)];
        self.grips.extend(added.into_iter().filter(|(_, grip)| !grip.is_empty()));
        self.scalars.push(field);
        self.set_targets(first);
    }

    pub fn roles(&self) -> impl Iterator<Item = Role> {
        self.grips.iter().map(|(role, _)| *role)
    }

    /// The one of this place among the [`Self::roles`].
    pub fn grip(&self, index: usize) -> &Grip {
        &self.grips[index].1
    }

    /// Whether a target depends on the time, or on a coefficient of the equations.
    pub fn is_unsteady(&self) -> bool {
        Input::CHANGING
            .iter()
            .any(|&input| self.geometry.all_conditions().any(|conditions| conditions.depends_on(input)))
    }

    /// Sets the targets for the step that starts at `moment`.
    pub fn aim(&mut self, moment: Moment) {
        if moment != self.moment && self.is_unsteady() {
            self.moment = moment;
            self.set_targets(0);
        }
    }

    /// Of the grips from the `first` on.
    fn set_targets(&mut self, first: usize) {
        let mesh = &self.geometry.mesh;
        let targets = Targets::new(&self.geometry, self.moment);
        self.inflow = self.geometry.course.map(|course| targets.inflow(&course)).unwrap_or_default();
        let primal = mesh.true_nodes::<Primal>();
        for (role, grip) in &mut self.grips[first..] {
            match *role {
                Role::Holds(VELOCITY) => {
                    let nodes = &self.nodes;
                    let target = |held: Held| targets.velocity(held.owner, position(mesh, nodes, held.node));
                    self.driving_speed = grip.set_targets(|held| upright(mesh, target(held)));
                }
                Role::Holds(field) => {
                    grip.set_targets(|held| [targets.scalar(field, held.owner, position(mesh, &primal, held.node)); 3]);
                }
                Role::Insulates(_) => {}
            }
        }
    }

    /// A message about a target that has no value.
    pub fn not_finite(&self) -> Option<String> {
        let mesh = &self.geometry.mesh;
        self.grips.iter().find_map(|(role, grip)| {
            let Role::Holds(field) = *role else { return None };
            let (held, _) =
                grip.targets().into_iter().find(|(_, target)| !target.iter().all(|value| value.abs() < 1e50))?;
            let nodes = if field == VELOCITY { mesh.nodes::<Dual>() } else { mesh.nodes::<Primal>() };
            let place = place_name(position(mesh, &nodes, held.node));
            Some(format!("the {} of {} is not finite at {place}", field.name, self.geometry.title(held.owner)))
        })
    }

    pub fn inflow(&self) -> &Inflow {
        &self.inflow
    }

    /// The mean velocity along `axis`, if the sides hold it, as a difference of pressure between them would.
    pub fn held_mean(&self, axis: usize) -> Option<f64> {
        let is_streaming = self.geometry.course.is_some_and(|course| course.axis == axis);
        self.geometry.sides.closes(axis).then_some(if is_streaming { self.inflow.whole_mean } else { 0.0 })
    }

    /// Those of a field with this `diffusivity`, where `gain` is σ Δt.
    pub fn rates(&self, gain: f64, diffusivity: f64) -> Rates {
        // Without a pace, the pass over the nodes only serves to find one.
        let pace = self.pace.unwrap_or(Pace { step: 1.0, automatic_step: 1.0, speed: 0.0 });
        let crossing =
            self.geometry.course.map_or(0.0, |course| self.inflow.top_speed / (course.fringe + course.inlet));
        Rates {
            gain: gain / pace.step,
            lasting: LASTING * gain / pace.automatic_step.max(pace.step),
            diffusivity,
            speed: pace.speed,
            fringe: FRINGE_RATE * crossing,
        }
    }

    /// The edge with which each solid holds `field`. Inertia makes a blunt body in a stream act thicker than it is, the
    /// more so the deeper its edge, which the calibration by a shear flow does not know of.
    pub fn profiles(&self, field: FieldId, diffusivity: f64) -> [Profile; MAX_SOLIDS] {
        let mut profiles = [Profile::USUAL; MAX_SOLIDS];
        for (profile, body) in profiles.iter_mut().zip(&self.geometry.bodies) {
            let reynolds = self.inflow.top_speed * body.depth() / diffusivity;
            let faces_stream = self.geometry.course.is_some_and(|course| body.surface.region.varying[course.axis]);
            if field == VELOCITY && faces_stream && reynolds > 0.0 {
                let share = |[from, to]: [f64; 2]| body.bluntness * ((reynolds - from) / (to - from)).clamp(0.0, 1.0);
                profile.depth = 1.0 - NARROWING * share(NARROWS_BETWEEN);
                profile.retreat = RETREAT * share(RETREATS_BETWEEN);
            }
        }
        profiles
    }

    /// The longest step in which a field of this `diffusivity` is held well.
    pub fn longest_step(&self, diffusivity: f64) -> f64 {
        let geometry = &self.geometry;
        let of_sides = geometry.sides.iter().map(|(axis, ..)| geometry.mesh.node_spacing(axis));
        let spacings = of_sides.chain(geometry.bodies.iter().map(|body| body.surface.spacing));
        DIFFUSION_NUMBER * spacings.fold(f64::INFINITY, f64::min).powi(2) / diffusivity
    }

    /// See [`Grip::accept`]. Returns the root mean square by which λ of the velocity was renewed.
    pub fn accept(&mut self, share: f64) -> f64 {
        let mut renewal = 0.0;
        for (role, grip) in &mut self.grips {
            if let Role::Holds(field) = *role {
                let square = grip.accept(share);
                if field == VELOCITY {
                    renewal = square.sqrt();
                }
            }
        }
        renewal
    }

    pub fn state(&self) -> GripState {
        let memory = |(role, grip): &(Role, Grip)| {
            let Role::Holds(field) = *role else { return None };
            let mut memory = grip.memory();
            if field == VELOCITY {
                memory.values.iter_mut().for_each(|value| *value = in_box(&self.geometry.mesh, *value));
            }
            (!memory.nodes.is_empty()).then_some((field, memory))
        };
        GripState { pace: self.pace, memories: self.grips.iter().filter_map(memory).collect() }
    }

    pub fn restore(&mut self, state: &GripState) {
        self.pace = state.pace;
        for (role, grip) in &mut self.grips {
            let Role::Holds(field) = *role else { continue };
            let stored = state.memories.iter().find(|(stored, _)| *stored == field);
            let mut memory = stored.map(|(_, memory)| memory.clone()).unwrap_or_default();
            if field == VELOCITY {
                memory.values.iter_mut().for_each(|value| *value = upright(&self.geometry.mesh, *value));
            }
            grip.recall(&memory);
        }
    }

    /// For other solids on the same mesh.
    pub fn into_order(self) -> Order {
        self.order
    }

    /// The nodes at which `field` is held, each with its target in the frame of the box.
    pub fn targets(&self, field: FieldId) -> Vec<(Held, [f64; 3])> {
        let grip = self.grips.iter().find(|(role, _)| *role == Role::Holds(field));
        let mut targets = grip.map(|(_, grip)| grip.targets()).unwrap_or_default();
        if field == VELOCITY {
            targets.iter_mut().for_each(|(_, target)| *target = in_box(&self.geometry.mesh, *target));
        }
        targets
    }

    /// Sets each of `loads` to −∫F over a solid and its edge, with the torque about its centroid. The step must have begun.
    pub fn find_loads(&self, loads: &mut [Load]) {
        let mesh = &self.geometry.mesh;
        let volume: f64 = mesh.axes().map(|axis| mesh.size[axis]).product();
        loads.fill(Load::default());
        self.grip(0).visit_solids(|solid, held, _, memory| {
            if !self.is_shown(held.node) {
                return;
            }
            let body = &self.geometry.bodies[solid];
            let point = body.unwrapped(position(mesh, &self.nodes, held.node));
            let arm =
                [0, 1, 2].map(|axis| if mesh.extends_along(axis) { point[axis] - body.centroid[axis] } else { 0.0 });
            let force = in_box(mesh, memory).map(|component| -component * volume * self.order.masses[held.node]);
            let [total, torque] = &mut loads[solid];
            for axis in 0..3 {
                let [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
                total[axis] += force[axis];
                torque[axis] += arm[next] * force[last] - arm[last] * force[next];
            }
        });
    }

    fn is_shown(&self, node: usize) -> bool {
        self.geometry.mesh.place_of(node).iter().zip(&self.shown).all(|(rank, shown)| shown[*rank])
    }

    /// The largest speed relative to a solid, deeper than two node spacings inside it, of this nodal `velocity`.
    pub fn slip(&self, velocity: [&[f64]; 3]) -> f64 {
        let mesh = &self.geometry.mesh;
        let mut largest: f64 = 0.0;
        self.grip(0).visit_solids(|_, held, target, _| {
            if held.level * DEPTH < -2.0 && self.is_shown(held.node) {
                let target = in_box(mesh, target);
                let squares = mesh.components::<Dual>().map(|axis| (velocity[axis][held.node] - target[axis]).powi(2));
                largest = largest.max(squares.sum());
            }
        });
        largest.sqrt()
    }
}

fn position(mesh: &Mesh, nodes: &[Vec<f64>; 3], node: usize) -> [f64; 3] {
    let place = mesh.place_of(node);
    [0, 1, 2].map(|axis| nodes[axis][place[axis]])
}

fn upright(mesh: &Mesh, vector: [f64; 3]) -> [f64; 3] {
    mesh.upright_axes().map(|axis| vector[axis])
}

/// The inverse of [`upright`].
pub fn in_box(mesh: &Mesh, upright: [f64; 3]) -> [f64; 3] {
    let mut vector = [0.0; 3];
    mesh.upright_axes().iter().zip(upright).for_each(|(&axis, component)| vector[axis] = component);
    vector
}

fn without_fringe(Contact { node, owner, level, depth }: Contact) -> Held {
    Held { node, owner, level, depth, fringe: 0.0 }
}

/// The nodes of `G` near the surfaces that `counts` takes, and those of the fringe.
fn held_nodes<G: Grid>(geometry: &Geometry, counts: impl Fn(Owner) -> bool) -> Vec<Held> {
    let contacts = geometry.contacts::<G>(counts).into_iter().map(without_fringe);
    let Some(course) = geometry.course else { return contacts.collect() };
    let mesh = &geometry.mesh;
    let rise = |&x: &f64| (course.along(x) - course.length).max(0.0) / (course.fringe + course.inlet);
    let shares: Vec<f64> =
        mesh.true_nodes::<G>()[course.axis].iter().map(|x| (FRAC_PI_2 * rise(x)).sin().powi(2)).collect();
    let mut contacts = contacts.peekable();
    let held = |node: usize| {
        let fringe = shares[mesh.place_of(node)[course.axis]];
        match contacts.next_if(|contact| contact.node == node) {
            Some(contact) if contact.owner == Owner::Inlet => {
                Some(Held { fringe: fringe * (contact.level / FRINGE_CLEARANCE).clamp(0.0, 1.0), ..contact })
            }
            Some(contact) if fringe == 0.0 || contact.level < FRINGE_CLEARANCE => Some(contact),
            _ => (fringe > 0.0).then_some(Held { node, owner: Owner::Inlet, level: f64::INFINITY, depth: 1.0, fringe }),
        }
    };
    (0..mesh.node_count()).filter_map(held).collect()
}
