//! Stream-traces: evenly spaced ones in a plane, and single ones followed through the polynomials.

use super::slice::{Plane, Window};
use crate::dg::{Dual, Field, Mesh};
use crate::solid::Geometry;
use serde::{Deserialize, Serialize};

/// The points along each side of a [`PlaneVelocity`].
pub const GRID_POINTS: usize = 129;
/// The steps of a trace, and the cells of the clearance map, in one separation.
const STEPS_PER_GAP: usize = 4;
/// A trace ignores this many of its own last points, which are always near.
const LAG: usize = STEPS_PER_GAP;
const MAX_POINTS: usize = 1500;
/// Fluid slower than this share of the fastest has no direction worth drawing.
const STAGNANT: f64 = 1e-5;

/// A line in unit coordinates, running with the flow.
pub type Line<const AXES: usize> = Vec<[f32; AXES]>;

/// A velocity, or a magnetic field, whose lines are wanted.
pub struct Tracer<'a> {
    mesh: &'a Mesh,
    velocity: &'a Field<Dual>,
    top_speed: f64,
    solids: Option<&'a Geometry>,
}

/// The in-plane velocity on a uniform grid over a window.
#[derive(Serialize, Deserialize)]
pub struct PlaneVelocity {
    pub window: Window,
    /// The sides of the box as it is drawn, as shares of the longer one.
    pub aspect: [f32; 2],
    pub values: Vec<[f32; 2]>,
    /// One over the largest component anywhere in the box, times the stretch of each side.
    gains: [f32; 2],
}

impl PlaneVelocity {
    pub fn new(tracer: &Tracer, plane: &Plane, window: Window) -> Self {
        let Tracer { mesh, velocity, top_speed, solids } = *tracer;
        let axes = plane.axes();
        let coordinate =
            |side: usize, i: usize| mesh.coordinate(axes[side], window.unit(side, i as f64 / (GRID_POINTS - 1) as f64));
        let grid = plane.grid(mesh, [0, 1].map(|side| (0..GRID_POINTS).map(|i| coordinate(side, i)).collect()));
        let [right, up] = axes.map(|axis| velocity.components[axis].on_grid(mesh, &grid));
        let mut values: Vec<[f32; 2]> =
            right.into_iter().zip(up).map(|(right, up)| [right as f32, up as f32]).collect();
        // A trace ends where the fluid stands still, and so it does in a solid.
        let distances =
            solids.map(|solids| solids.distances(&grid, 1e-3 * mesh.node_spacing(axes[0]))).unwrap_or_default();
        values
            .iter_mut()
            .zip(distances)
            .filter(|(_, distance)| *distance < 0.0)
            .for_each(|(value, _)| *value = [0.0; 2]);
        Self {
            window,
            aspect: plane.drawn_sides(mesh).map(|side| side as f32),
            values,
            gains: plane.stretch(mesh).map(|stretch| (stretch / top_speed).min(f32::MAX.into()) as f32),
        }
    }

    /// Bilinear interpolation at a point of the window, whose longer side has length 1.
    pub fn at(&self, point: [f32; 2]) -> [f32; 2] {
        let last = (GRID_POINTS - 1) as f32;
        let [x, y] = [0, 1].map(|side| (point[side] / self.aspect[side] * last).clamp(0.0, last - 1e-3));
        let column = x as usize;
        let row = y as usize;
        let mix = |a: [f32; 2], b: [f32; 2], share: f32| [0, 1].map(|i| a[i] + share * (b[i] - a[i]));
        let along = |first: usize| mix(self.values[first], self.values[first + 1], x - column as f32);
        mix(along(row * GRID_POINTS + column), along((row + 1) * GRID_POINTS + column), y - row as f32)
    }

    /// A `velocity` on the screen, as a share of the top speed.
    pub fn as_drawn(&self, velocity: [f32; 2]) -> [f32; 2] {
        [0, 1].map(|side| velocity[side] * self.gains[side])
    }

    fn direction(&self, point: [f32; 2]) -> Option<[f32; 2]> {
        let [u, v] = self.as_drawn(self.at(point));
        let speed = (u * u + v * v).sqrt();
        (speed > STAGNANT as f32).then(|| [u / speed, v / speed])
    }

    /// A midpoint step of signed length `step`; none at a stagnation point.
    fn advance(&self, point: [f32; 2], step: f32) -> Option<[f32; 2]> {
        let first = self.direction(point)?;
        let second = self.direction([0, 1].map(|i| point[i] + 0.5 * step * first[i]))?;
        (first[0] * second[0] + first[1] * second[1] > 0.7).then(|| [0, 1].map(|i| point[i] + step * second[i]))
    }

    fn contains(&self, point: [f32; 2]) -> bool {
        (0..2).all(|side| (0.0..=self.aspect[side]).contains(&point[side]))
    }
}

/// For each small cell of the window, the squared distance in cells to the nearest trace.
struct Clearance {
    step: f32,
    side: usize,
    cells: Vec<u8>,
}

impl Clearance {
    const FAR: u8 = (STEPS_PER_GAP * STEPS_PER_GAP) as u8;

    fn new(step: f32) -> Self {
        let side = (1.0 / step) as usize + 2 * STEPS_PER_GAP + 3;
        Self { step, side, cells: vec![Self::FAR; side * side] }
    }

    fn index(&self, point: [f32; 2]) -> usize {
        let [column, row] = point.map(|x| (x / self.step) as usize + STEPS_PER_GAP);
        row * self.side + column
    }

    /// Whether every trace is at least `share` of a separation away.
    fn allows(&self, point: [f32; 2], share: f32) -> bool {
        f32::from(self.cells[self.index(point)]) >= share * share * f32::from(Self::FAR)
    }

    fn mark(&mut self, point: [f32; 2]) {
        let first = self.index(point) - STEPS_PER_GAP * (self.side + 1);
        let square = |offset: usize| offset.abs_diff(STEPS_PER_GAP).pow(2) as u8;
        for row in 0..2 * STEPS_PER_GAP {
            for (column, cell) in self.cells[first + row * self.side..][..2 * STEPS_PER_GAP].iter_mut().enumerate() {
                *cell = (*cell).min(square(row) + square(column));
            }
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Trace {
    pub points: Line<2>,
    /// The index of the seed, from which arrowheads are counted so that they stay in place.
    pub seed: usize,
}

/// Traces about `gap` of the window apart, after Jobard and Lefer. The `seeds` of the last picture are
/// tried first and replaced by this one's, which keeps the lines from flickering.
pub fn evenly_spaced(velocity: &PlaneVelocity, gap: f32, seeds: &mut Vec<[f32; 2]>) -> Vec<Trace> {
    let mut clearance = Clearance::new(gap / STEPS_PER_GAP as f32);
    let across = (3.0 / gap) as usize;
    let lattice =
        (0..across * across).map(|i| ([i % across, i / across].map(|i| (i as f32 + 0.37) / across as f32), 1.0));
    let mut traces = Vec::new();
    for (seed, room) in std::mem::take(seeds).into_iter().map(|seed| (seed, 0.7)).chain(lattice) {
        if !velocity.contains(seed) || !clearance.allows(seed, room) {
            continue;
        }
        let (forward, closed) = half_trace(velocity, &mut clearance, seed, 1.0);
        let backward = if closed { vec![seed] } else { half_trace(velocity, &mut clearance, seed, -1.0).0 };
        if forward.len() + backward.len() > 2 * LAG + 1 {
            let points: Line<2> = backward[1..].iter().rev().chain(&forward).copied().collect();
            points.iter().filter(|point| velocity.contains(**point)).for_each(|point| clearance.mark(*point));
            let unit = |point: [f32; 2]| {
                [0, 1].map(|side| velocity.window.unit(side, (point[side] / velocity.aspect[side]).into()) as f32)
            };
            traces.push(Trace { points: points.into_iter().map(unit).collect(), seed: backward.len() - 1 });
            seeds.push(seed);
        }
    }
    traces
}

/// The points from `seed` on in one direction, and whether they return to it.
fn half_trace(velocity: &PlaneVelocity, clearance: &mut Clearance, seed: [f32; 2], sign: f32) -> (Line<2>, bool) {
    let mut points = vec![seed];
    let mut point = seed;
    let step = clearance.step;
    while let Some(next) = velocity.advance(point, sign * step).filter(|_| points.len() < MAX_POINTS) {
        point = next;
        if points.len() > LAG && (point[0] - seed[0]).powi(2) + (point[1] - seed[1]).powi(2) < (0.7 * step).powi(2) {
            points.push(seed);
            return (points, true);
        } else if !velocity.contains(point) {
            points.push(point);
            break;
        } else if !clearance.allows(point, 0.4) {
            break;
        }
        points.push(point);
        // The first points stay unmarked, so that a closed line can get back to them.
        if points.len() > 2 * LAG {
            clearance.mark(points[points.len() - 1 - LAG]);
        }
    }
    (points, false)
}

impl<'a> Tracer<'a> {
    /// No line is drawn where the speed is below the `least`.
    pub fn new(mesh: &'a Mesh, velocity: &'a Field<Dual>, least: f64) -> Self {
        Self { mesh, velocity, top_speed: velocity.max_abs().max(least / STAGNANT), solids: None }
    }

    /// Its lines then stay out of the `solids`.
    pub fn around(self, solids: Option<&'a Geometry>) -> Self {
        Self { solids: solids.filter(|solids| !solids.bodies.is_empty()), ..self }
    }

    /// The trace from `seed` in both directions, through the polynomials themselves and around the periodic
    /// box, in pieces that end at its faces. With a `plane`, only the velocity in that plane counts.
    pub fn follow(&self, plane: Option<&Plane>, seed: [f64; 3], length: f64, steps: usize) -> Vec<Line<3>> {
        let Self { mesh, velocity, top_speed, solids } = *self;
        let longest = mesh.axes().map(|axis| mesh.shown_size[axis]).fold(0.0, f64::max);
        let slowest = STAGNANT * top_speed;
        let direction = |unit: [f64; 3]| {
            if mesh.axes().any(|axis| !mesh.is_periodic(axis) && !(0.0..1.0).contains(&unit[axis])) {
                return None;
            }
            let mut velocity = velocity.at(mesh, mesh.position(unit));
            plane.iter().for_each(|plane| velocity[plane.normal] = 0.0);
            let speed = velocity.iter().map(|u| u * u).sum::<f64>().sqrt();
            (speed > slowest).then(|| [0, 1, 2].map(|axis| velocity[axis] / speed * longest / mesh.shown_size[axis]))
        };
        let moved = |point: [f64; 3], by: f64, slope: [f64; 3]| [0, 1, 2].map(|axis| point[axis] + by * slope[axis]);
        // Ralston's third-order method.
        let advance = |point: [f64; 3], step: f64| {
            if solids.is_some_and(|solids| solids.contains(mesh.position(point))) {
                return None;
            }
            let first = direction(point)?;
            let second = direction(moved(point, 0.5 * step, first))?;
            let third = direction(moved(point, 0.75 * step, second))?;
            Some(moved(
                point,
                step / 9.0,
                [0, 1, 2].map(|axis| 2.0 * first[axis] + 3.0 * second[axis] + 4.0 * third[axis]),
            ))
        };
        let step = length / steps as f64;
        let at_seed = |point: &[f64; 3]| {
            let apart = [0, 1, 2].map(|axis| {
                (point[axis] - seed[axis] - (point[axis] - seed[axis]).round()) * mesh.shown_size[axis] / longest
            });
            apart.iter().map(|x| x * x).sum::<f64>() < (0.6 * step).powi(2)
        };
        let half = |step: f64| std::iter::successors(Some(seed), move |&point| advance(point, step)).take(steps / 2);
        let mut points: Vec<[f64; 3]> = half(step).collect();
        match points.iter().skip(4).position(at_seed) {
            Some(before) => {
                points.truncate(before + 5);
                points[before + 4] = [0, 1, 2].map(|axis| seed[axis] + (points[before + 4][axis] - seed[axis]).round());
            }
            None => points = half(-step).skip(1).collect::<Vec<_>>().into_iter().rev().chain(points).collect(),
        }
        let pieces = points.chunk_by(|a, b| a.map(f64::floor) == b.map(f64::floor)).filter(|piece| piece.len() > 1);
        pieces.map(|piece| piece.iter().map(|point| point.map(|x| (x - x.floor()) as f32)).collect()).collect()
    }
}
