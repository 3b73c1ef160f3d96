//! Functions whose meaning depends on the library that the text was pasted from.

use super::functions::{Function, sin};
use super::program::Operation::{Binary, Unary};
use super::special::{
    bessel_k, bessel_y, exponential_integral_ei, of_whole_order, spherical_bessel_j, spherical_bessel_y,
};

const ROUND_TO_EVEN: Function = ("round", Unary(f64::round_ties_even));
const NEAREST_REMAINDER: Function = ("remainder", Binary(libm::remainder));
const LOG_TO_BASE: Function = ("log", Binary(f64::log));
const PLAIN_SINC: Function = ("sinc", Unary(|x| if x == 0.0 { 1.0 } else { sin(x) / x }));

const NUMPY: &[Function] = &[ROUND_TO_EVEN, ("round around", Binary(round_to_decimals))];
const SCIPY: &[Function] = &[
    ROUND_TO_EVEN,
    ("yn", Binary(|order, x| of_whole_order(bessel_y, order, x))),
    ("kn", Binary(|order, x| of_whole_order(bessel_k, order, x))),
];
const PYTHON: &[Function] = &[NEAREST_REMAINDER, LOG_TO_BASE];
const SYMPY: &[Function] =
    &[LOG_TO_BASE, PLAIN_SINC, ("jn", Binary(spherical_bessel_j)), ("yn", Binary(spherical_bessel_y))];
const CPP: &[Function] = &[
    NEAREST_REMAINDER,
    ("expint", Unary(exponential_integral_ei)),
    ("min", Binary(|a, b| if b < a { b } else { a })),
    ("max", Binary(|a, b| if a < b { b } else { a })),
];
const JAVASCRIPT: &[Function] = &[("round", Unary(|x| (x + 0.5).floor()))];
const JULIA: &[Function] = &[ROUND_TO_EVEN];
const MATHEMATICA: &[Function] = &[ROUND_TO_EVEN, PLAIN_SINC];

fn round_to_decimals(x: f64, decimals: f64) -> f64 {
    let unit = 10f64.powf(decimals.abs());
    match decimals {
        _ if decimals.fract() != 0.0 => f64::NAN,
        ..0.0 => (x / unit).round_ties_even() * unit,
        _ => (x * unit).round_ties_even() / unit,
    }
}

/// The functions that win over the usual ones in a call of `written`, such as "np.round", with this `bracket`.
pub fn own_meanings(written: &str, bracket: Option<char>) -> &'static [Function] {
    let Some((library, _)) = written.split_once(['.', ':']) else {
        return if bracket == Some('[') { MATHEMATICA } else { &[] };
    };
    match library.to_lowercase().as_str() {
        _ if library == "Math" => JAVASCRIPT,
        "np" | "numpy" | "jnp" | "torch" => NUMPY,
        "scipy" | "special" | "sp" | "sc" => SCIPY,
        "math" => PYTHON,
        "sympy" => SYMPY,
        "std" => CPP,
        "base" => JULIA,
        _ => &[],
    }
}
