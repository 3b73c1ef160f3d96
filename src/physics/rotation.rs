//! A box that turns with the angular velocity Ω, and a plane on which that grows along y at the rate β/2.
//!
//! ```text
//! ∂ω/∂t gains C(u × 2Ω)        dū/dt gains ū × 2Ω
//! ∂ω/∂t gains C(β AΨ ŷ), which is −β (v − mean v)
//! ```
//!
//! Both stand under the curl, so they keep the structure. The first does no work at any node.

use super::equation::Effect;
use super::terms::{averaged, cross, curl, gains, unit};
use super::text::{Role, Written};
use super::vorticity::{STREAM, VELOCITY, VORTICITY};
use crate::linear::space::Shape;

pub const CORIOLIS: Effect = Effect {
    applies: |setup| setup.parameters.rotation != 0.0,
    terms: |setup| {
        let axis = unit(Shape::Axial, setup.parameters.rotation_axis as usize);
        vec![gains(VORTICITY, curl(2.0 * setup.parameters.rotation * cross(VELOCITY, axis)))]
    },
    frequency: |setup, _| 2.0 * setup.parameters.rotation.abs(),
    text: |_| {
        let meaning = "The Coriolis force: in a box that turns at the rate Ω, moving fluid is pushed sideways.";
        vec![Written::new(VORTICITY, Role::Source, "+ ∇×(u×2Ω)", meaning).set_by(&["rotation", "rotation_axis"])]
    },
    ..Effect::USUAL
};

pub const BETA: Effect = Effect {
    applies: |setup| setup.parameters.beta != 0.0,
    refusal: |setup| {
        let reason = "beta needs a flow that lies in the plane of x and y and is computed there: β is how the rotation \
                      about z grows along y, which a periodic box can hold only in a thin layer; otherwise use rotation";
        (setup.plane_across != Some(2)).then_some(reason)
    },
    terms: |setup| vec![gains(VORTICITY, curl(setup.parameters.beta * cross(averaged(STREAM), unit(Shape::Polar, 0))))],
    frequency: |setup, _| setup.parameters.beta.abs() / setup.lowest_wavenumber,
    text: |setup| {
        let meaning = "Fluid that moves towards the pole, where the ground turns faster, loses spin of its own.";
        vec![Written::new(VORTICITY, Role::Source, "− u·ŷ", meaning).times(setup.parameters.beta).set_by(&["beta"])]
    },
    ..Effect::USUAL
};
