//! The functions and operators that expressions know.

use super::Operation;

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

fn power(base: f64, exponent: f64) -> f64 {
    if exponent == 2.0 { base * base } else { base.powf(exponent) }
}

pub fn operator(symbol: &str) -> Operation {
    Operation::Binary(match symbol {
        "+" => |a, b| a + b,
        "-" => |a, b| a - b,
        "*" => |a, b| a * b,
        "/" => |a, b| a / b,
        "%" => f64::rem_euclid,
        "^" => power,
        "<" => |a, b| truth(a, b, a < b),
        "<=" => |a, b| truth(a, b, a <= b),
        ">" => |a, b| truth(a, b, a > b),
        ">=" => |a, b| truth(a, b, a >= b),
        "==" => |a, b| truth(a, b, a == b),
        "!=" => |a, b| truth(a, b, a != b),
        "&&" => |a, b| choose(a, truth(b, b, b != 0.0), 0.0),
        "||" => |a, b| choose(a, 1.0, truth(b, b, b != 0.0)),
        _ => unreachable!("the parser passes only the operators that it matched"),
    })
}

pub const FUNCTIONS: &[(&str, Operation)] = &[
    ("sin", Operation::Unary(f64::sin)),
    ("cos", Operation::Unary(f64::cos)),
    ("tan", Operation::Unary(f64::tan)),
    ("asin", Operation::Unary(f64::asin)),
    ("acos", Operation::Unary(f64::acos)),
    ("atan", Operation::Unary(f64::atan)),
    ("sinh", Operation::Unary(f64::sinh)),
    ("cosh", Operation::Unary(f64::cosh)),
    ("tanh", Operation::Unary(f64::tanh)),
    ("sech", Operation::Unary(|x| 1.0 / x.cosh())),
    ("exp", Operation::Unary(f64::exp)),
    ("ln", Operation::Unary(f64::ln)),
    ("log", Operation::Unary(f64::ln)),
    ("log10", Operation::Unary(f64::log10)),
    ("sqrt", Operation::Unary(f64::sqrt)),
    ("abs", Operation::Unary(f64::abs)),
    ("sign", Operation::Unary(|x| if x == 0.0 { 0.0 } else { x.signum() })),
    ("floor", Operation::Unary(f64::floor)),
    ("ceil", Operation::Unary(f64::ceil)),
    ("atan2", Operation::Binary(f64::atan2)),
    ("hypot", Operation::Binary(f64::hypot)),
    ("pow", Operation::Binary(power)),
    ("mod", Operation::Binary(f64::rem_euclid)),
    ("min", Operation::Binary(|a, b| choose(truth(a, b, a < b), a, b))),
    ("max", Operation::Binary(|a, b| choose(truth(a, b, a > b), a, b))),
    ("if", Operation::Choose),
    ("where", Operation::Choose),
];
