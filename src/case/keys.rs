//! The keys under which a case gives fields. They follow from the equations.

use crate::physics::{self, EQUATIONS, Equation, FieldId, STREAM, Shape, VELOCITY};
use std::sync::LazyLock;

/// One way to give a field.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Key {
    /// As it stands in a case file.
    pub name: &'static str,
    pub title: &'static str,
    /// Of what is typed.
    pub shape: Shape,
    /// The field that it gives.
    pub field: FieldId,
    /// Whether that field is the curl of what is typed.
    pub is_potential: bool,
}

/// The keys of `[force]`, which takes one of them.
pub const FORCE: [Key; 2] = [Key::direct(physics::FORCE), Key::potential(STREAM.name, STREAM.title, physics::FORCE)];

static INITIAL: LazyLock<Vec<Key>> = LazyLock::new(|| EQUATIONS.iter().copied().flat_map(derive).collect());

/// The field that is held; and for a vector its polar form too, which may also be given by a potential.
fn derive(equation: &Equation) -> Vec<Key> {
    let mut keys = vec![Key::direct(equation.held)];
    let Some(polar) = equation.field(Shape::Polar) else { return keys };
    if polar != equation.held {
        keys.push(Key::direct(polar));
    }
    keys.push(if polar == VELOCITY {
        Key::potential(STREAM.name, STREAM.title, polar)
    } else {
        let title = format!("{} potential", polar.title.trim_end_matches(" field"));
        Key::potential(format!("{}_potential", polar.name).leak(), title.leak(), polar)
    });
    keys
}

/// The keys of `[initial]` and `[exact]`, in the order of the equations.
pub fn initial() -> &'static [Key] {
    &INITIAL
}

/// The ways to give the start of `equation`, of which a case takes one.
pub fn of(equation: &Equation) -> Vec<Key> {
    initial().iter().copied().filter(|key| equation.owns(key.field)).collect()
}

impl Key {
    pub const fn direct(field: FieldId) -> Self {
        Self { name: field.name, title: field.title, shape: field.shape, field, is_potential: false }
    }

    const fn potential(name: &'static str, title: &'static str, field: FieldId) -> Self {
        Self { name, title, shape: Shape::Axial, field, is_potential: true }
    }

    /// Whether both give the start of one equation.
    pub fn rivals(&self, other: &Self) -> bool {
        EQUATIONS.iter().any(|equation| of(equation).contains(self) && equation.owns(other.field))
    }

    /// Whether it gives the velocity, in any of its forms.
    pub fn is_motion(&self) -> bool {
        self.rivals(&Self::direct(VELOCITY))
    }

    pub fn is_force(&self) -> bool {
        self.field == physics::FORCE
    }
}

/// The components that `count` entries stand for in a field of this `shape`. In a planar flow a polar vector lies in
/// the plane, and an axial one stands across it.
pub fn typed_axes(shape: Shape, count: usize) -> Option<&'static [usize]> {
    match (shape, count) {
        (Shape::Scalar, 1) => Some(&[0]),
        (Shape::Axial, 1) => Some(&[2]),
        (Shape::Polar, 2) => Some(&[0, 1]),
        (Shape::Polar | Shape::Axial, 3) => Some(&[0, 1, 2]),
        _ => None,
    }
}
