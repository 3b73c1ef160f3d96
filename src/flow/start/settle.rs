//! The start of a flow with sides or solids. The fluid takes their velocity at once, as after an impulse.

use crate::case::Case;
use crate::dg::{Dual, Field, Grid, Mesh, Primal, Scalar};
use crate::flow::fields::FieldRef;
use crate::flow::simulation::Simulation;
use crate::linear::Solved;
use crate::physics::{FieldId, Shape, VELOCITY, VORTICITY};
use crate::solid::{GripState, Memory, Owner, Targets};

/// Each round pushes the nodes inside walls and solids to their targets, and repeats this share of the last push.
const MOMENTUM: f64 = 0.7;
const MOST_ROUNDS: usize = 40;
/// The rounds end when no node misses its target by more than this share of the fastest speed.
const SETTLED: f64 = 1e-3;

/// How firmly a node at d/ℓ = `level` is set. The edge is left to the grip.
fn firmness(level: f64) -> f64 {
    (-level).clamp(0.0, 1.0)
}

/// Makes the mean of `vorticity` zero, as a periodic velocity needs. With sides, the hidden cells take the difference.
pub fn remove_mean(vorticity: &mut Field<Primal>, mesh: &Mesh) {
    if !mesh.has_sides() {
        return vorticity.remove_mean(mesh);
    }
    let counts = mesh.shown().shape();
    let hidden_share = 1.0 - mesh.volume() / mesh.size.iter().product::<f64>();
    let is_hidden = |node: usize| mesh.place_of(node).iter().zip(counts).any(|(rank, count)| *rank >= count);
    for component in &mut vorticity.components {
        let excess = component.mean(mesh) / hidden_share;
        let hidden = component.values.iter_mut().enumerate().filter(|(node, _)| is_hidden(*node));
        hidden.for_each(|(_, value)| *value -= excess);
    }
}

/// λ as a field on `from`, projected onto the nodes of `to`.
fn transferred<G: Grid>(memory: &Memory, from: &Mesh, to: &Mesh) -> Memory {
    let components = [0, 1, 2].map(|component| {
        let mut values = vec![0.0; from.node_count()];
        memory.nodes.iter().zip(&memory.values).for_each(|(&node, value)| values[node] = value[component]);
        Scalar::<G>::new(values).transfer(from, to).values
    });
    let values = (0..to.node_count()).map(|node| components.each_ref().map(|values| values[node]));
    Memory { nodes: (0..to.node_count()).collect(), values: values.collect() }
}

impl Simulation {
    /// Fits the initial fields of `case` to its sides and solids. A stream fills a box that was given no motion.
    pub(super) fn settle_start(&mut self, case: &Case) -> Solved {
        let Some(geometry) = self.geometry() else { return Ok(()) };
        if geometry.course.is_some() && case.motion().components.iter().all(|part| part.constant() == Some(0.0)) {
            let targets = Targets::new(geometry, case.moment(0.0));
            let stream = Field::sample(self.mesh(), &|point: [f64; 3]| targets.velocity(Owner::Inlet, point));
            self.push(&stream)?;
        }
        for field in self.held_fields().into_iter().filter(|field| field.shape == Shape::Scalar) {
            self.settle_scalar(field)?;
        }
        self.settle_velocity()
    }

    /// Takes over the memory of the grips of `old`, whose fields have just been carried to this mesh.
    pub(super) fn inherit_grips(&mut self, old: &mut Self) -> Solved {
        let Some(state) = old.engine.grips().map(|grips| grips.state()) else { return self.settle_velocity() };
        let from = old.mesh().clone();
        let to = self.mesh().clone();
        if from == to {
            self.restore_grips(&state);
            return Ok(());
        }
        // The hidden cells are another share of the whole, and with them the mean is another.
        let velocity = old.observe_only(&[VELOCITY])?.fields.velocity.transfer(&from, &to);
        self.set_mean(VELOCITY, velocity.components.each_ref().map(|component| component.mean(&to)));
        let transfer = |(field, memory): &(FieldId, Memory)| match field.shape {
            Shape::Polar => (*field, transferred::<Dual>(memory, &from, &to)),
            _ => (*field, transferred::<Primal>(memory, &from, &to)),
        };
        self.restore_grips(&GripState { pace: None, memories: state.memories.iter().map(transfer).collect() });
        self.settle_velocity()
    }

    /// Adds the part of `impulse` that the fluid can follow.
    fn push(&mut self, impulse: &Field<Dual>) -> Solved {
        let vorticity = self.operators.curl(impulse);
        self.add(VORTICITY, FieldRef::Primal(&vorticity), false)?;
        let mean = self.mean(VELOCITY);
        self.set_mean(VELOCITY, [0, 1, 2].map(|axis| mean[axis] + impulse.components[axis].mean(self.mesh())));
        self.aim_grips();
        Ok(())
    }

    fn settle_velocity(&mut self) -> Solved {
        self.aim_grips();
        let Some(mut targets) = self.engine.grips().map(|grips| grips.targets(VELOCITY)) else { return Ok(()) };
        targets.retain(|(held, _)| held.level < 0.0);
        let mesh = self.mesh().clone();
        let mut impulse = Field::<Dual>::zeros(&mesh);
        for _ in 0..MOST_ROUNDS {
            let velocity = &self.observe_only(&[VELOCITY])?.fields.velocity;
            let mut worst: f64 = 0.0;
            for axis in mesh.components::<Dual>() {
                for (held, target) in &targets {
                    let missing = firmness(held.level) * (target[axis] - velocity.components[axis].values[held.node]);
                    let push = &mut impulse.components[axis].values[held.node];
                    *push = MOMENTUM * *push + missing;
                    worst = worst.max(missing.abs());
                }
            }
            if worst <= SETTLED * velocity.max_abs() {
                break;
            }
            self.push(&impulse)?;
        }
        if let Some(grips) = self.engine.grips_mut() {
            grips.pace = None;
        }
        self.set_first_pace()
    }

    fn settle_scalar(&mut self, field: FieldId) -> Solved {
        let targets = self.engine.grips().map(|grips| grips.targets(field)).unwrap_or_default();
        let Some(values) = self.field(field)?.map(|values| values.components()[0]) else { return Ok(()) };
        let mut change = vec![0.0; values.len()];
        for (held, target) in targets {
            change[held.node] = firmness(held.level) * (target[0] - values[held.node]);
        }
        self.add(field, FieldRef::Primal(&Field::of_scalar(Scalar::new(change))), false)
    }
}
