//! What a name means: one of the user's constants, or one that is built in.

use super::compiled::{Constants, Expression};
use super::functions;
use super::lexer::{continues_name, starts_name, unqualified};
use super::plane::{COEFFICIENTS, Input};
use super::program::Operation;
use crate::case::input::nearest;
use std::f64::consts::{E, PI, TAU};

/// No constant may be called one of these.
const RESERVED: &[(&str, Operation)] = &[
    ("x", Operation::Input(Input::X)),
    ("y", Operation::Input(Input::Y)),
    ("z", Operation::Input(Input::Z)),
    ("t", Operation::Input(Input::Time)),
    ("pi", Operation::Number(PI)),
    ("π", Operation::Number(PI)),
    ("inf", Operation::Number(f64::INFINITY)),
];

/// A constant spelt exactly so wins over these.
const USUAL: &[(&str, Operation)] = &[
    ("e", Operation::Number(E)),
    ("nu", Operation::Input(Input::VISCOSITY)),
    ("ν", Operation::Input(Input::VISCOSITY)),
];

/// A constant in any letter case wins over these, and over the names of the coefficients.
const YIELDING: &[(&str, Operation)] = &[("m_pi", Operation::Number(PI)), ("m_e", Operation::Number(E))];

/// These need their library, as in np.nan.
const QUALIFIED: &[(&str, Operation)] = &[("nan", Operation::Number(f64::NAN)), ("tau", Operation::Number(TAU))];

pub enum Meaning<'a> {
    Constant(&'a (String, Expression)),
    BuiltIn(Operation),
}

/// Whether a constant may be called `name`.
pub fn is_name(name: &str) -> bool {
    let reserved = RESERVED.iter().any(|(reserved, _)| *reserved == name);
    let is_word = ["and", "or"].iter().any(|word| word.eq_ignore_ascii_case(name));
    name.starts_with(starts_name) && name.chars().all(continues_name) && !reserved && !is_word
}

/// A name means what is spelt exactly like it or, failing that, in another letter case. np.e is never the user's e.
pub fn meaning<'a>(written: &str, constants: &'a Constants) -> Result<Meaning<'a>, String> {
    let name = unqualified(written);
    let constants = if name == written { constants } else { &[] };
    let find = |matches: &dyn Fn(&str) -> bool, tables: &[&'static [(&'static str, Operation)]]| {
        let built_in = tables.iter().copied().flatten().find(|(known, _)| matches(known));
        let constant = constants.iter().find(|(known, _)| matches(known));
        constant.map(Meaning::Constant).or(built_in.map(|(_, operation)| Meaning::BuiltIn(operation.clone())))
    };
    let lower = name.to_lowercase();
    let coefficient = COEFFICIENTS.iter().position(|(known, _)| *known == lower);
    let found = find(&|known| known == name, &[RESERVED, USUAL])
        .or_else(|| find(&|known| known.to_lowercase() == lower, &[RESERVED, USUAL, YIELDING]))
        .or_else(|| coefficient.map(|index| Meaning::BuiltIn(Operation::Input(Input::Coefficient(index)))))
        .or_else(|| find(&|known| known == lower && name != written, &[QUALIFIED]));
    found.ok_or_else(|| {
        let known = constants.iter().map(|(name, _)| name.as_str()).chain(RESERVED.iter().map(|(name, _)| *name));
        let name: String = name.chars().take(60).collect();
        let advice = "give it a value under [constants], above its first use";
        match nearest(&name, known) {
            // y0 and k1 are far more often constants that were left out than Bessel functions.
            _ if functions::called(&name, functions::ELEMENTARY).next().is_some() => {
                format!("{name} needs its argument in brackets, as in {name}(x)^2")
            }
            _ if lower == "noise" => "noise needs a seed and a wavenumber, as in noise(1, 4)".into(),
            Some(nearest) if nearest.chars().count() > 1 => {
                format!("unknown name \"{name}\"; did you mean \"{nearest}\"?")
            }
            _ => format!("unknown name \"{name}\"; {advice}"),
        }
    })
}
