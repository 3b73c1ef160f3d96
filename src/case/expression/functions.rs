//! The functions and operators that expressions know, as they are meant with no library before their names.

use super::program::Operation::{self, Binary, Ternary, Unary};
use super::program::{Arithmetic, unless_round_off};
use super::special::{
    bessel_i, bessel_j, bessel_k, bessel_y, exponential_integral, exponential_integral_ei, imaginary_error_function,
    spherical_bessel_j, spherical_bessel_y,
};
use std::cmp::Ordering;
use std::f64::consts::PI;

pub fn sin(x: f64) -> f64 {
    unless_round_off(x.sin(), x.abs().min(1e3))
}

fn cos(x: f64) -> f64 {
    unless_round_off(x.cos(), x.abs().min(1e3))
}

/// Truth is 1 and falsehood 0. A comparison with NaN stays NaN, so that no condition hides it.
fn truth(a: f64, b: f64, holds: bool) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { f64::from(holds) }
}

pub fn choose(condition: f64, then: f64, otherwise: f64) -> f64 {
    match condition {
        0.0 => otherwise,
        _ if condition.is_nan() => condition,
        _ => then,
    }
}

pub fn not(condition: f64) -> f64 {
    choose(condition, 0.0, 1.0)
}

fn power(base: f64, exponent: f64) -> f64 {
    if exponent == 2.0 { base * base } else { base.powf(exponent) }
}

fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

fn min(a: f64, b: f64) -> f64 {
    choose(truth(a, b, a < b), a, b)
}

fn max(a: f64, b: f64) -> f64 {
    choose(truth(a, b, a > b), a, b)
}

/// Python's `%`, whose result has the sign of the divisor.
fn modulo(a: f64, b: f64) -> f64 {
    let rest = a % b;
    if rest != 0.0 && (rest < 0.0) != (b < 0.0) { rest + b } else { rest }
}

/// Python's `//`. It goes with [`modulo`], so that 1//0.1 is 9: the double 0.1 is a little more than a tenth.
fn floor_divide(a: f64, b: f64) -> f64 {
    let rest = a % b;
    ((a - rest) / b).round() - f64::from(modulo(a, b) != rest)
}

fn hypot(x: f64, y: f64) -> f64 {
    let square = x * x + y * y;
    // The careful way is far slower, and needed only where the square overflows or underflows.
    if square.is_normal() { square.sqrt() } else { x.hypot(y) }
}

fn heaviside(x: f64, at_zero: f64) -> f64 {
    if x == 0.0 { at_zero } else { truth(x, x, x > 0.0) }
}

fn smoothstep(from: f64, to: f64, x: f64) -> f64 {
    let share = ((x - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

fn and(a: f64, b: f64) -> f64 {
    choose(a, truth(b, b, b != 0.0), 0.0)
}

fn or(a: f64, b: f64) -> f64 {
    choose(a, 1.0, truth(b, b, b != 0.0))
}

pub fn operator(symbol: &str) -> Operation {
    Binary(match symbol {
        "+" => return Operation::Arithmetic(Arithmetic::Add),
        "-" => return Operation::Arithmetic(Arithmetic::Subtract),
        "*" => return Operation::Arithmetic(Arithmetic::Multiply),
        "/" => return Operation::Arithmetic(Arithmetic::Divide),
        "//" => floor_divide,
        "%" => modulo,
        "^" => power,
        "<" => |a, b| truth(a, b, a < b),
        "<=" => |a, b| truth(a, b, a <= b),
        ">" => |a, b| truth(a, b, a > b),
        ">=" => |a, b| truth(a, b, a >= b),
        "==" => |a, b| truth(a, b, a == b),
        "!=" => |a, b| truth(a, b, a != b),
        "&&" => and,
        "||" => or,
        _ => unreachable!("the parser passes only the operators that it matched"),
    })
}

/// The names of a function, with spaces between them, and what it does. A name may stand in two rows, which
/// then differ in their number of arguments.
pub type Function = (&'static str, Operation);

/// Followed by a bracket, these names mean the function even if the user has a constant so called.
pub const ELEMENTARY: &[Function] = &[
    ("sin", Unary(sin)),
    ("cos", Unary(cos)),
    ("tan", Unary(|x| sin(x) / cos(x))),
    ("asin arcsin", Unary(f64::asin)),
    ("acos arccos", Unary(f64::acos)),
    ("atan arctan", Unary(f64::atan)),
    ("atan2 arctan2", Binary(f64::atan2)),
    ("sinh", Unary(f64::sinh)),
    ("cosh", Unary(f64::cosh)),
    ("tanh", Unary(f64::tanh)),
    ("sech", Unary(|x| 1.0 / x.cosh())),
    ("exp", Unary(f64::exp)),
    ("ln log", Unary(f64::ln)),
    ("log10", Unary(f64::log10)),
    ("sqrt", Unary(f64::sqrt)),
    ("abs fabs absolute", Unary(f64::abs)),
    ("sign sgn", Unary(sign)),
    ("floor", Unary(f64::floor)),
    ("ceil", Unary(f64::ceil)),
    ("hypot", Binary(hypot)),
    ("hypot", Ternary(|x, y, z| hypot(hypot(x, y), z))),
    ("pow power", Binary(power)),
    ("mod remainder", Binary(modulo)),
    ("fmin", Binary(f64::min)),
    ("fmax", Binary(f64::max)),
    ("min minimum", Binary(min)),
    ("min", Ternary(|a, b, c| min(min(a, b), c))),
    ("max maximum", Binary(max)),
    ("max", Ternary(|a, b, c| max(max(a, b), c))),
    ("if where ifelse", Ternary(choose)),
];

/// A user's constant wins over these: with a constant k0, k0(x + 1) is a product that lacks its sign.
pub const FURTHER: &[Function] = &[
    ("cot", Unary(|x| cos(x) / sin(x))),
    ("sec", Unary(|x| 1.0 / cos(x))),
    ("csc", Unary(|x| 1.0 / sin(x))),
    ("coth", Unary(|x| 1.0 / x.tanh())),
    ("csch", Unary(|x| 1.0 / x.sinh())),
    ("asinh arcsinh", Unary(libm::asinh)),
    ("acosh arccosh", Unary(libm::acosh)),
    ("atanh arctanh", Unary(libm::atanh)),
    ("sinc", Unary(|x| if x == 0.0 { 1.0 } else { sin(PI * x) / (PI * x) })),
    ("radians deg2rad", Unary(f64::to_radians)),
    ("degrees rad2deg", Unary(f64::to_degrees)),
    ("expm1", Unary(f64::exp_m1)),
    ("exp2", Unary(f64::exp2)),
    ("log1p", Unary(f64::ln_1p)),
    ("log2", Unary(f64::log2)),
    ("cbrt", Unary(f64::cbrt)),
    ("square sqr", Unary(|x| x * x)),
    ("round", Unary(f64::round)),
    ("rint nearbyint around", Unary(f64::round_ties_even)),
    ("trunc fix", Unary(f64::trunc)),
    ("rem fmod", Binary(|a, b| a % b)),
    ("floor_divide", Binary(floor_divide)),
    ("copysign", Binary(f64::copysign)),
    ("clip clamp", Ternary(|x, low, high| min(max(x, low), high))),
    ("heaviside heavisidetheta step", Unary(|x| heaviside(x, 0.5))),
    ("heaviside", Binary(heaviside)),
    ("step", Binary(|edge, x| heaviside(x - edge, 1.0))),
    ("unitstep", Unary(|x| heaviside(x, 1.0))),
    ("smoothstep", Ternary(smoothstep)),
    ("logical_and", Binary(and)),
    ("logical_or", Binary(or)),
    ("logical_xor", Binary(|a, b| truth(a, b, (a != 0.0) != (b != 0.0)))),
    ("logical_not", Unary(not)),
    ("erf", Unary(libm::erf)),
    ("erfc", Unary(libm::erfc)),
    ("erfi", Unary(imaginary_error_function)),
    ("expit", Unary(|x| 1.0 / (1.0 + (-x).exp()))),
    ("gamma tgamma", Unary(libm::tgamma)),
    ("lgamma gammaln", Unary(libm::lgamma)),
    ("exp1 expint", Unary(exponential_integral)),
    ("expi ei", Unary(exponential_integral_ei)),
    ("besselj jv jn bessel_j cyl_bessel_j", Binary(bessel_j)),
    ("bessely yv yn bessel_y cyl_neumann", Binary(bessel_y)),
    ("besseli iv bessel_i cyl_bessel_i", Binary(bessel_i)),
    ("besselk kv kn bessel_k cyl_bessel_k", Binary(bessel_k)),
    ("spherical_jn sph_bessel", Binary(spherical_bessel_j)),
    ("spherical_yn sph_neumann", Binary(spherical_bessel_y)),
    ("j0 besselj0", Unary(libm::j0)),
    ("j1 besselj1", Unary(libm::j1)),
    ("y0 bessely0", Unary(libm::y0)),
    ("y1 bessely1", Unary(libm::y1)),
    ("i0 besseli0", Unary(|x| bessel_i(0.0, x))),
    ("i1 besseli1", Unary(|x| bessel_i(1.0, x))),
    ("k0 besselk0", Unary(|x| bessel_k(0.0, x))),
    ("k1 besselk1", Unary(|x| bessel_k(1.0, x))),
];

/// Functions whose value does not depend on their one argument.
pub const FILLED: &[(&str, f64)] = &[("zeros_like", 0.0), ("ones_like", 1.0)];
/// The kinds of noise, with their dimensions.
pub const NOISES: &[(&str, usize)] = &[("noise", 2), ("noise3", 3), ("noise3d", 3)];

/// What `name` does in `table`, in any letter case.
pub fn called<'a>(name: &'a str, table: &'static [Function]) -> impl Iterator<Item = &'static Operation> + 'a {
    let is_called = move |names: &str| names.split(' ').any(|known| known.eq_ignore_ascii_case(name));
    table.iter().filter(move |(names, _)| is_called(names)).map(|(_, operation)| operation)
}

pub fn names() -> impl Iterator<Item = &'static str> {
    let computed = ELEMENTARY.iter().chain(FURTHER).flat_map(|(names, _)| names.split(' '));
    computed.chain(FILLED.iter().map(|(name, _)| *name)).chain(NOISES.iter().map(|(name, _)| *name))
}

/// The function for which `name` can only be a slip of the fingers. Names that merely look alike are often other
/// functions, as erf, erfi and erfcx are.
pub fn misspelt(name: &str) -> Option<&'static str> {
    let typed: Vec<char> = name.to_lowercase().chars().collect();
    let is_slip = |known: &&str| {
        let meant: Vec<char> = known.chars().collect();
        let same = typed.iter().zip(&meant).take_while(|(a, b)| a == b).count();
        let is_one_edit = strsim::osa_distance(&name.to_lowercase(), known) == 1;
        is_one_edit
            && match typed.len().cmp(&meant.len()) {
                Ordering::Greater if same > 0 && typed[same] == typed[same - 1] => true,
                Ordering::Less => same > 0 && same < typed.len(),
                Ordering::Equal
                    if typed.get(same + 1) == Some(&meant[same]) && meant.get(same + 1) == Some(&typed[same]) =>
                {
                    true
                }
                // The members of a family differ in their first or last letters.
                _ => meant.len() >= 7 && same > 0 && same + 2 < meant.len(),
            }
    };
    names().find(is_slip)
}
