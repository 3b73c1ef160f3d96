//! Where and when an expression is evaluated.

use crate::physics::Parameters;

/// What a field can depend on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    X,
    Y,
    Z,
    Time,
    Viscosity,
    Drag,
    Diffusivity,
    Resistivity,
}

impl Input {
    pub const AXES: [Self; 3] = [Self::X, Self::Y, Self::Z];
    /// Those that a [`Moment`] holds.
    pub const CHANGING: [Self; 5] = [Self::Time, Self::Viscosity, Self::Drag, Self::Diffusivity, Self::Resistivity];
}

/// A time, and the coefficients of the equations then.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    pub time: f64,
    pub viscosity: f64,
    pub drag: f64,
    pub diffusivity: f64,
    pub resistivity: f64,
}

impl Moment {
    pub fn of(time: f64, parameters: &Parameters) -> Self {
        let &Parameters { viscosity, drag, diffusivity, resistivity, .. } = parameters;
        Self { time, viscosity, drag, diffusivity, resistivity }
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
