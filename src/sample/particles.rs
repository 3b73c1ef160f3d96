//! Tracer particles, carried by the flow with the classical Runge-Kutta method from step to step.

use crate::dg::{Dual, Field, Mesh};
use crate::solid::Geometry;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::array::from_fn;

const COUNT: usize = 3000;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Particle {
    pub position: [f64; 3],
    /// In unit coordinates per unit time.
    pub velocity: [f64; 3],
}

pub struct Particles {
    pub particles: Vec<Particle>,
    time: f64,
}

fn unit_velocity(mesh: &Mesh, velocity: &Field<Dual>, position: [f64; 3]) -> [f64; 3] {
    let velocity = velocity.at(mesh, mesh.position(position));
    [0, 1, 2].map(|axis| velocity[axis] / mesh.shown_size[axis])
}

impl Particles {
    pub fn new(mesh: &Mesh, velocity: &Field<Dual>, time: f64) -> Self {
        let particle = |position| Particle { position, velocity: unit_velocity(mesh, velocity, position) };
        // At random, since so many evenly scattered points would show as a lattice.
        let mut random = fastrand::Rng::with_seed(1);
        Self { particles: (0..COUNT).map(|_| [(); 3].map(|()| random.f64())).map(particle).collect(), time }
    }

    /// Those outside the `solids`. One that a step or a drawing has left inside is put somewhere else, at random.
    pub fn outside(&mut self, solids: &Geometry, velocity: &Field<Dual>) -> Vec<Particle> {
        let mesh = &solids.mesh;
        let is_outside = |position: [f64; 3]| !solids.contains(mesh.position(position));
        let mut random = fastrand::Rng::with_seed(self.time.to_bits());
        let mut outside = Vec::with_capacity(COUNT);
        for particle in &mut self.particles {
            if is_outside(particle.position) {
                outside.push(*particle);
            } else {
                let position = [(); 3].map(|()| random.f64());
                *particle = Particle { position, velocity: unit_velocity(mesh, velocity, position) };
            }
        }
        outside
    }

    /// Moves on to `time`, at which the flow has this `velocity`. Within the step the velocity is that one, less the
    /// part of its change that is still to come; the change is known where each particle starts.
    pub fn advance(&mut self, mesh: &Mesh, velocity: &Field<Dual>, time: f64) {
        let dt = time - std::mem::replace(&mut self.time, time);
        self.particles.par_iter_mut().with_min_len(256).for_each(|particle| {
            let Particle { position, velocity: first } = *particle;
            let at_start = unit_velocity(mesh, velocity, position);
            let slope = |share: f64, earlier: [f64; 3]| -> [f64; 3] {
                let there = unit_velocity(mesh, velocity, from_fn(|axis| position[axis] + share * dt * earlier[axis]));
                from_fn(|axis| there[axis] - (1.0 - share) * (at_start[axis] - first[axis]))
            };
            let second = slope(0.5, first);
            let third = slope(0.5, second);
            let fourth = slope(1.0, third);
            let mean = |axis: usize| (first[axis] + 2.0 * (second[axis] + third[axis]) + fourth[axis]) / 6.0;
            particle.position = from_fn(|axis| (position[axis] + dt * mean(axis)).rem_euclid(1.0));
            particle.velocity = unit_velocity(mesh, velocity, particle.position);
        });
    }
}
