//! The pressure, which the curl takes out of the equations:
//!
//! ```text
//! ∂u/∂t + (u·∇)u = −∇p + J × B + f + …        p = q − ½|u|²,   div grad q = div(u × Aω + AJ × B + f)
//! ```
//!
//! It is the fluid's own pressure over its density, with mean zero. It holds no magnetic pressure ½|B|²,
//! and it balances the gradient part of a force. The mean of a force accelerates the whole fluid instead.

use super::{FieldId, FieldInfo, Shape};
use crate::dg::{Dual, Field, Operators, Primal, Scalar};

pub const PRESSURE: FieldId = &FieldInfo { name: "pressure", title: "Pressure", symbol: "p", shape: Shape::Scalar };

/// p from the total head q.
pub fn from_head(mut head: Scalar<Primal>, velocity: &Field<Dual>, operators: &mut Operators) -> Scalar<Primal> {
    let mut kinetic = Scalar::<Dual>::new(vec![0.0; head.values.len()]);
    for component in &velocity.components {
        kinetic.values.iter_mut().zip(&component.values).for_each(|(sum, speed)| *sum += 0.5 * speed * speed);
    }
    let kinetic = operators.partial(&kinetic, None);
    let mean = head.mean(&operators.mesh) - kinetic.mean(&operators.mesh);
    head.values.iter_mut().zip(&kinetic.values).for_each(|(value, kinetic)| *value -= kinetic + mean);
    head
}
