//! The force with which surfaces hold one field, on the few nodes that they reach.
//!
//! ```text
//! F = θ (λ − σ (u − u_s)) − r (u − u_s)          in every stage
//! λ ← θ (λ − σ (u − u_s))                        once, at the start of each step
//! 1/θ = 1 + σ/K + σ ℓ² exp(2d/ℓ) / (1.261 ν′)    ν′ = max(ν, ℓ max|u| / 10)
//! ```
//!
//! The rate σ is as large as an explicit step allows. The memory λ adds up the force that was needed, so the lasting
//! rate θσ / (1 − θ) reaches K inside a solid. Across its edge that rate is 1.261 ν exp(−2d/ℓ) / ℓ², with which a shear
//! flow extrapolates to u_s at exactly d = 0. Neither depends on the step that is taken, so the flow converges as that
//! shrinks. The rate r is that of a stream's fringe.

use super::geometry::Owner;
use crate::case::boundary::MAX_SOLIDS;
use crate::dg::simd::Quad;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// 4 exp(−2γ), with Euler's constant γ.
const CALIBRATION: f64 = 1.261;
/// Above this Reynolds number on ℓ, the edge is calibrated as if the fluid were more viscous.
const EDGE_REYNOLDS: f64 = 10.0;
/// The fringe is explicit too, so its rate is at most this share of σ.
const FRINGE_LIMIT: f64 = 0.5;

/// A node that is held.
#[derive(Clone, Copy, Debug)]
pub struct Held {
    pub node: usize,
    /// Whose value it is held at.
    pub owner: Owner,
    /// d/ℓ; infinite where only the fringe acts.
    pub level: f64,
    /// The depth ℓ of the edge, over which the grip falls by e².
    pub depth: f64,
    /// r, as a share of [`Rates::fringe`].
    pub fringe: f64,
}

/// How the edge of a solid differs from the usual one, in units of the usual ℓ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Profile {
    pub depth: f64,
    /// How far it is drawn back into the solid.
    pub retreat: f64,
}

impl Profile {
    pub const USUAL: Self = Self { depth: 1.0, retreat: 0.0 };
}

/// What the grip of one step depends on.
#[derive(Clone, Copy, Debug)]
pub struct Rates {
    /// The rate σ at which a difference from the target is pulled back.
    pub gain: f64,
    /// K, which keeps λ bounded.
    pub lasting: f64,
    /// ν, or the diffusivity of a scalar.
    pub diffusivity: f64,
    /// The greatest speed of the flow, max|u|.
    pub speed: f64,
    /// The greatest r.
    pub fringe: f64,
}

/// The order in which a pass over the nodes meets them: in groups, and there four at a time.
pub struct Order {
    /// For each node, its place among the lanes of all groups.
    pub lanes: Vec<usize>,
    pub groups: usize,
    /// The quads of one group.
    pub length: usize,
    /// The weight of each node in a mean over the whole mesh.
    pub masses: Vec<f64>,
}

/// Means over the whole mesh.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Push {
    /// Of each component of F.
    pub mean: [f64; 3],
    /// Of F · u, where u is without its mean.
    pub power: f64,
    /// Of |F|².
    pub square: f64,
}

/// λ of one field, at the nodes where it is not zero.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Memory {
    /// In rising order.
    pub nodes: Vec<usize>,
    pub values: Vec<[f64; 3]>,
}

/// What sets the rates of four neighbouring nodes.
#[derive(Clone, Default)]
struct Edge {
    /// ℓ² exp(2d/ℓ) / 1.261, and ℓ.
    slack: Quad,
    depth: Quad,
    fringe: Quad,
}

impl Edge {
    fn set(&mut self, lane: usize, held: Held, profile: Profile) {
        let depth = profile.depth * held.depth;
        let level = (held.level + profile.retreat) / profile.depth;
        self.slack.0[lane] = depth.powi(2) * (2.0 * level).exp() / CALIBRATION;
        self.depth.0[lane] = depth;
        self.fringe.0[lane] = held.fringe;
    }
}

/// One component, with an entry for each quad of its patch.
#[derive(Clone, Default)]
struct Component {
    targets: Vec<Quad>,
    memories: Vec<Quad>,
    /// λ after the update at the start of this step.
    renewed: Vec<Quad>,
    /// F is this less the gain times u.
    offsets: Vec<Quad>,
    forces: Vec<Quad>,
}

/// The held nodes of one group.
#[derive(Default)]
pub struct Patch {
    /// The places of their quads in the group.
    places: Vec<usize>,
    held: Vec<[Option<Held>; 4]>,
    /// For each node that a solid holds: that solid, the entry and the lane.
    of_solids: Vec<(usize, usize, usize)>,
    edges: Vec<Edge>,
    /// Those that the edges of the solids have been given, if any.
    profiles: Option<[Profile; MAX_SOLIDS]>,
    masses: Vec<Quad>,
    /// θ, and θσ + r.
    shares: Vec<Quad>,
    gains: Vec<Quad>,
    components: Vec<Component>,
    push: Push,
}

#[inline(always)]
fn lanewise(value: impl FnMut(usize) -> f64) -> Quad {
    Quad(std::array::from_fn(value))
}

impl Patch {
    /// Gives the edge of each solid its profile.
    pub fn shape_edges(&mut self, profiles: [Profile; MAX_SOLIDS]) {
        if self.profiles.replace(profiles) == Some(profiles) {
            return;
        }
        for &(solid, entry, lane) in &self.of_solids {
            if let Some(held) = self.held[entry][lane] {
                self.edges[entry].set(lane, held, profiles[solid]);
            }
        }
    }

    /// Sets θ for a step.
    #[inline(always)]
    pub fn tighten(&mut self, rates: &Rates) {
        let forgotten = rates.gain / rates.lasting;
        let share_of = |depth: f64, slack: f64| {
            let diffusivity = rates.diffusivity.max(depth * rates.speed / EDGE_REYNOLDS).max(1e-200);
            diffusivity / ((1.0 + forgotten) * diffusivity + rates.gain * slack)
        };
        for ((edge, share), gain) in self.edges.iter().zip(&mut self.shares).zip(&mut self.gains) {
            *share = lanewise(|lane| share_of(edge.depth.0[lane], edge.slack.0[lane]));
            *gain = lanewise(|lane| {
                share.0[lane] * rates.gain + (edge.fringe.0[lane] * rates.fringe).min(FRINGE_LIMIT * rates.gain)
            });
        }
    }

    /// Updates λ of one component, whose values at the start of the step are `mean` + `value(place)`.
    #[inline(always)]
    pub fn renew(&mut self, component: usize, gain: f64, mean: f64, value: impl Fn(usize) -> Quad) {
        let Component { targets, memories, renewed, offsets, .. } = &mut self.components[component];
        for (entry, &place) in self.places.iter().enumerate() {
            let value = value(place).0;
            let share = self.shares[entry].0;
            let target = targets[entry].0;
            let memory = memories[entry].0;
            let new = lanewise(|lane| share[lane] * (memory[lane] - gain * (mean + value[lane] - target[lane])));
            offsets[entry] = lanewise(|lane| share[lane] * new.0[lane] + self.gains[entry].0[lane] * target[lane]);
            renewed[entry] = new;
        }
    }

    /// Computes one component of F. They are taken in order, so the first starts the sums afresh.
    #[inline(always)]
    pub fn pull(&mut self, component: usize, mean: f64, value: impl Fn(usize) -> Quad) {
        let Component { offsets, forces, .. } = &mut self.components[component];
        let [mut sum, mut power, mut square] = [Quad::ZERO; 3];
        let entries = self.places.iter().zip(&self.gains).zip(&self.masses).zip(offsets.iter().zip(forces));
        for (((&place, gain), mass), (offset, force)) in entries {
            let value = value(place).0;
            *force = lanewise(|lane| offset.0[lane] - gain.0[lane] * (mean + value[lane]));
            let weighted = lanewise(|lane| mass.0[lane] * force.0[lane]).0;
            sum = lanewise(|lane| sum.0[lane] + weighted[lane]);
            power = lanewise(|lane| power.0[lane] + weighted[lane] * value[lane]);
            square = lanewise(|lane| square.0[lane] + weighted[lane] * force.0[lane]);
        }
        if component == 0 {
            self.push = Push::default();
        }
        self.push.mean[component] = sum.sum();
        self.push.power += power.sum();
        self.push.square += square.sum();
    }

    /// What [`Self::pull`] has found, by place.
    pub fn forces(&self, component: usize) -> impl Iterator<Item = (usize, &Quad)> {
        self.places.iter().copied().zip(&self.components[component].forces)
    }

    /// Each held node with its entry and its lane.
    fn nodes(&self) -> impl Iterator<Item = (Held, usize, usize)> {
        let lanes = (0..self.held.len()).flat_map(|entry| (0..4).map(move |lane| (entry, lane)));
        lanes.filter_map(|(entry, lane)| Some((self.held[entry][lane]?, entry, lane)))
    }

    fn vector(&self, part: fn(&Component) -> &[Quad], entry: usize, lane: usize) -> [f64; 3] {
        [0, 1, 2].map(|rank| self.components.get(rank).map_or(0.0, |component| part(component)[entry].0[lane]))
    }

    fn fill(&mut self, part: fn(&mut Component) -> &mut [Quad], value: &impl Fn(Held) -> [f64; 3]) {
        for (entry, neighbours) in self.held.iter().enumerate() {
            for (lane, held) in neighbours.iter().enumerate() {
                let components = self.components.iter_mut().zip(held.map_or([0.0; 3], value));
                components.for_each(|(component, value)| part(component)[entry].0[lane] = value);
            }
        }
    }
}

/// The patches of all groups. Each is used by one thread at a time, so no lock is ever waited for.
pub struct Grip(Vec<Mutex<Patch>>);

impl Grip {
    /// For a field of so many `components`. Its targets and its memory start at zero.
    pub fn new(mut nodes: Vec<Held>, components: usize, order: &Order) -> Self {
        nodes.sort_unstable_by_key(|held| order.lanes[held.node]);
        let mut patches: Vec<Patch> = (0..order.groups).map(|_| Patch::default()).collect();
        for neighbours in nodes.chunk_by(|a, b| order.lanes[a.node] / 4 == order.lanes[b.node] / 4) {
            let quad = order.lanes[neighbours[0].node] / 4;
            let mut edge = Edge { slack: Quad([f64::INFINITY; 4]), ..Edge::default() };
            let mut mass = Quad::ZERO;
            let mut lanes = [None; 4];
            let patch = &mut patches[quad / order.length];
            for held in neighbours {
                let lane = order.lanes[held.node] % 4;
                lanes[lane] = Some(*held);
                if let Owner::Solid(solid) = held.owner {
                    patch.of_solids.push((solid, patch.places.len(), lane));
                }
                edge.set(lane, *held, Profile::USUAL);
                mass.0[lane] = order.masses[held.node];
            }
            patch.held.push(lanes);
            patch.places.push(quad % order.length);
            patch.edges.push(edge);
            patch.masses.push(mass);
        }
        for patch in &mut patches {
            let count = patch.places.len();
            let zeros = || vec![Quad::ZERO; count];
            let component =
                Component { targets: zeros(), memories: zeros(), renewed: zeros(), offsets: zeros(), forces: zeros() };
            patch.shares = zeros();
            patch.gains = zeros();
            patch.components = vec![component; components];
        }
        Self(patches.into_iter().map(Mutex::new).collect())
    }

    /// A grip with no memory and no target, which only takes −`rate(node)` times the field.
    pub fn damping(nodes: Vec<Held>, components: usize, order: &Order, rate: impl Fn(Held) -> f64) -> Self {
        let grip = Self::new(nodes, components, order);
        for mut patch in grip.patches() {
            patch.gains = patch.held.iter().map(|lanes| Quad(lanes.map(|held| held.map_or(0.0, &rate)))).collect();
        }
        grip
    }

    pub fn patch(&self, group: usize) -> MutexGuard<'_, Patch> {
        self.0[group].lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn patches(&self) -> impl Iterator<Item = MutexGuard<'_, Patch>> {
        (0..self.0.len()).map(|group| self.patch(group))
    }

    pub fn is_empty(&self) -> bool {
        self.patches().all(|patch| patch.places.is_empty())
    }

    /// Of the last pass over the nodes, summed in a fixed order.
    pub fn push(&self) -> Push {
        self.patches().fold(Push::default(), |sum, patch| Push {
            mean: [0, 1, 2].map(|rank| sum.mean[rank] + patch.push.mean[rank]),
            power: sum.power + patch.push.power,
            square: sum.square + patch.push.square,
        })
    }

    /// Keeps the renewed λ after a step. One that was cut short to this `share` of its length keeps only that share.
    /// Returns the mean square of the renewal, over the whole mesh.
    pub fn accept(&mut self, share: f64) -> f64 {
        let mut square = Quad::ZERO;
        for mut patch in self.patches() {
            let Patch { components, masses, .. } = &mut *patch;
            for Component { memories, renewed, .. } in components {
                for ((memory, new), mass) in memories.iter_mut().zip(renewed).zip(&*masses) {
                    let change = lanewise(|lane| new.0[lane] - memory.0[lane]).0;
                    square = lanewise(|lane| square.0[lane] + mass.0[lane] * change[lane] * change[lane]);
                    *memory = lanewise(|lane| memory.0[lane] + share * change[lane]);
                }
            }
        }
        square.sum()
    }

    /// Returns the largest magnitude of a component of any target.
    pub fn set_targets(&mut self, target: impl Fn(Held) -> [f64; 3] + Sync) -> f64 {
        let set = |group: usize| {
            let mut patch = self.patch(group);
            patch.fill(|component| &mut component.targets, &target);
            let values = patch.components.iter().flat_map(|component| &component.targets).flat_map(|quad| quad.0);
            values.fold(0.0, |largest: f64, value| largest.max(value.abs()))
        };
        (0..self.0.len()).into_par_iter().map(set).reduce(|| 0.0, f64::max)
    }

    /// Every held node with its target.
    pub fn targets(&self) -> Vec<(Held, [f64; 3])> {
        let mut targets = Vec::new();
        for patch in self.patches() {
            let target = |entry, lane| patch.vector(|component| &component.targets, entry, lane);
            targets.extend(patch.nodes().map(|(held, entry, lane)| (held, target(entry, lane))));
        }
        targets
    }

    /// Calls `visit` for every node that a solid holds, with that solid, the target, and λ after the last renewal.
    pub fn visit_solids(&self, mut visit: impl FnMut(usize, Held, [f64; 3], [f64; 3])) {
        for patch in self.patches() {
            for &(solid, entry, lane) in &patch.of_solids {
                if let Some(held) = patch.held[entry][lane] {
                    let target = patch.vector(|component| &component.targets, entry, lane);
                    visit(solid, held, target, patch.vector(|component| &component.renewed, entry, lane));
                }
            }
        }
    }

    pub fn memory(&self) -> Memory {
        let mut entries = Vec::new();
        for patch in self.patches() {
            let memory = |(held, entry, lane): (Held, _, _)| {
                (held.node, patch.vector(|component| &component.memories, entry, lane))
            };
            entries.extend(patch.nodes().map(memory).filter(|(_, value)| *value != [0.0; 3]));
        }
        entries.sort_unstable_by_key(|(node, _)| *node);
        let (nodes, values) = entries.into_iter().unzip();
        Memory { nodes, values }
    }

    /// Takes on `memory` at the nodes that are held now.
    pub fn recall(&mut self, memory: &Memory) {
        let value = |held: Held| memory.nodes.binary_search(&held.node).map_or([0.0; 3], |found| memory.values[found]);
        for mut patch in self.patches() {
            patch.fill(|component| &mut component.memories, &value);
            // The loads are read from the renewed λ, for which this stands until a step begins.
            patch.components.iter_mut().for_each(|component| component.renewed.clone_from(&component.memories));
        }
    }
}
