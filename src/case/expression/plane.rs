//! Where and when an expression is evaluated.

use crate::physics::Parameters;

/// What a field can depend on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    X,
    Y,
    Z,
    Time,
    /// One of the [`COEFFICIENTS`], by its index.
    Coefficient(usize),
}

/// It is written out, since rustc 1.95 crashes on a closure that captures an array whose length is taken from the table.
const COEFFICIENT_COUNT: usize = 8;
/// The settings that a force or an exact solution may name, with their values. The viscosity is the first.
pub const COEFFICIENTS: [(&str, Value); COEFFICIENT_COUNT] = [
    ("viscosity", |parameters| parameters.viscosity),
    ("drag", |parameters| parameters.drag),
    ("diffusivity", |parameters| parameters.diffusivity),
    ("resistivity", |parameters| parameters.resistivity),
    ("buoyancy_diffusivity", |parameters| parameters.buoyancy_diffusivity),
    ("stratification", |parameters| parameters.stratification),
    ("rotation", |parameters| parameters.rotation),
    ("beta", |parameters| parameters.beta),
];
type Value = fn(&Parameters) -> f64;

impl Input {
    pub const AXES: [Self; 3] = [Self::X, Self::Y, Self::Z];
    pub const VISCOSITY: Self = Self::Coefficient(0);
    /// Those that a [`Moment`] holds.
    pub const CHANGING: [Self; COEFFICIENT_COUNT + 1] = {
        let mut inputs = [Self::Time; COEFFICIENT_COUNT + 1];
        let mut index = 0;
        while index < COEFFICIENT_COUNT {
            inputs[index] = Self::Coefficient(index);
            index += 1;
        }
        inputs
    };
}

/// A time, and the coefficients of the equations then.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    pub time: f64,
    pub coefficients: [f64; COEFFICIENT_COUNT],
}

impl Moment {
    /// The same coefficients at another `time`.
    pub fn at(self, time: f64) -> Self {
        Self { time, coefficients: self.coefficients }
    }

    pub fn of(time: f64, parameters: &Parameters) -> Self {
        Self { time, coefficients: COEFFICIENTS.map(|(_, value)| value(parameters)) }
    }
}

/// A plane of points at one moment.
#[derive(Clone, Copy)]
pub struct Plane<'a> {
    pub xs: &'a [f64],
    pub ys: &'a [f64],
    pub z: f64,
    pub moment: Moment,
}

impl Plane<'_> {
    /// Calls `then` with the plane moved by `shift`.
    pub(super) fn shifted<T>(self, shift: [f64; 3], then: impl FnOnce(Plane) -> T) -> T {
        let moved = |points: &[f64], by: f64| points.iter().map(|x| x + by).collect::<Vec<_>>();
        then(Plane { xs: &moved(self.xs, shift[0]), ys: &moved(self.ys, shift[1]), z: self.z + shift[2], ..self })
    }
}
