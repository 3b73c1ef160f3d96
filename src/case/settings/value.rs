//! The value of any setting, and the types that hold one.

use crate::case::input::{exact_number, name_of};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    /// Left to the variant, the flow or the machine.
    Auto,
    Number(f64),
    Switch(bool),
    Name(&'static str),
    Cells([usize; 3]),
}

impl Value {
    pub fn number(self) -> Option<f64> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }
}

/// As a flag takes it.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::Number(number) => f.write_str(&exact_number(*number)),
            Self::Switch(on) => write!(f, "{on}"),
            Self::Name(name) => f.write_str(name),
            Self::Cells([x, y, z]) => write!(f, "{x},{y},{z}"),
        }
    }
}

/// A field of the settings. It is only ever given values that its setting has parsed.
pub trait Holder {
    fn get(&self) -> Value;
    fn put(&mut self, value: Value);

    fn takes_auto(&self) -> bool {
        false
    }

    fn names(&self) -> Vec<&'static str> {
        Vec::new()
    }
}

/// An enumeration that users choose from by name.
pub trait Choice: Copy + PartialEq + 'static {
    const NAMES: &'static [(&'static str, Self)];
}

impl<T: Choice> Holder for T {
    fn get(&self) -> Value {
        Value::Name(name_of(self, T::NAMES))
    }

    fn put(&mut self, value: Value) {
        *self = T::NAMES.iter().find(|(name, _)| value == Value::Name(name)).map_or(*self, |(_, choice)| *choice);
    }

    fn names(&self) -> Vec<&'static str> {
        T::NAMES.iter().map(|(name, _)| *name).collect()
    }
}

impl Holder for f64 {
    fn get(&self) -> Value {
        Value::Number(*self)
    }

    fn put(&mut self, value: Value) {
        *self = value.number().unwrap_or(*self);
    }
}

impl Holder for usize {
    fn get(&self) -> Value {
        Value::Number(*self as f64)
    }

    fn put(&mut self, value: Value) {
        *self = value.number().map_or(*self, |number| number as usize);
    }
}

impl Holder for bool {
    fn get(&self) -> Value {
        Value::Switch(*self)
    }

    fn put(&mut self, value: Value) {
        *self = value == Value::Switch(true);
    }
}

impl Holder for [usize; 3] {
    fn get(&self) -> Value {
        Value::Cells(*self)
    }

    fn put(&mut self, value: Value) {
        if let Value::Cells(cells) = value {
            *self = cells;
        }
    }
}

impl<T: Holder + Default> Holder for Option<T> {
    fn get(&self) -> Value {
        self.as_ref().map_or(Value::Auto, T::get)
    }

    fn put(&mut self, value: Value) {
        match value {
            Value::Auto => *self = None,
            _ => self.get_or_insert_default().put(value),
        }
    }

    fn takes_auto(&self) -> bool {
        true
    }

    fn names(&self) -> Vec<&'static str> {
        T::default().names()
    }
}
