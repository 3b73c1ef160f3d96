use super::*;
use crate::testing::quick;
use proptest::prelude::*;
use std::f64::consts::{E, PI};

fn at(source: &str, x: f64) -> Result<f64, String> {
    let constants = [("xe", 3.0), ("exit", 5.0), ("e1", 7.0), ("T", 11.0)]
        .map(|(name, value)| (name.to_owned(), Expression::number(value)));
    Ok(Expression::parse(source, &constants)?.evaluate(Plane {
        xs: &[x],
        ys: &[2.0],
        z: 3.0,
        time: 4.0,
        viscosity: 0.5,
    })[(0, 0)])
}

#[test]
fn expressions_read_as_a_mathematician_means_them() {
    for (source, expected) in [
        ("1/2", 0.5),
        ("-2^2", -4.0),
        ("2^-2*4", 1.0),
        ("2^3^2", 512.0),
        ("(-2)^2", 4.0),
        ("2**3", 8.0),
        ("1e-3", 0.001),
        ("1E+2 + .5 + 5.", 105.5),
        ("1 - 2 - 3", -4.0),
        ("8/4/2", 1.0),
        ("pi + π + PI", 3.0 * PI),
        ("2π", 2.0 * PI),
        ("-3(x + 1)^2", -12.0),
        ("5 − 2×x²", 3.0),
        ("1e−1", 0.1),
        ("SIN(pi/2) + Cos(0)", 2.0),
        ("sech(0) + tanh(0)", 1.0),
        ("if(x < 2, 3, 4) + (x >= 2 ? 10 : 20)", 23.0),
        ("0 < x < 0.5", 0.0),
        ("0 < x <= 1 and y == 2", 1.0),
        ("if(x > 5, ln(-1), 1)", 1.0),
        ("xe*exit + e1 + e", 22.0 + E),
        ("T + t + nu + X + y*z", 22.5),
        ("mod(-1, 3) + max(x, y) + min(x, y)", 5.0),
    ] {
        assert_eq!(at(source, 1.0), Ok(expected), "{source}");
    }
}

#[test]
fn faulty_expressions_name_their_cause() {
    for (source, cause) in [
        ("", "empty"),
        ("0,5", "decimal point"),
        ("sin(0,5)", "decimal comma"),
        ("sinn(x)", "did you mean \"sin\""),
        ("exitt", "did you mean \"exit\""),
        ("sin x", "brackets"),
        ("x(1 + y)", "not a function"),
        ("1/2x", "expected an operator at character 4"),
        ("(1 + x", "expected \")\" at the end"),
        ("1.2.3", "not a number"),
        ("x $ 2", "character 3"),
        ("noise(x, 3)", "must be numbers"),
        (&"(".repeat(10_000), "nested more than 100"),
        (&"-".repeat(10_000), "nested more than 100"),
        (&["x"; 20_000].join("+"), "more than 20000 operations"),
    ] {
        let message = at(source, 1.0).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
    assert!(at("if(sqrt(-x) > 0, 1, 2) + max(0, sqrt(-x))", 1.0).unwrap().is_nan());
}

#[test]
fn noise_is_seeded_and_normalised() {
    let points: Vec<f64> = (0..32).map(|i| f64::from(i) * PI / 16.0).collect();
    let plane = Plane { xs: &points, ys: &points, z: 0.0, time: 0.0, viscosity: 0.0 };
    let [first, again, other] = ["noise(1, 4)", "noise(1, 4)", "noise(2, 4)"]
        .map(|source| Expression::parse(source, &[]).unwrap().evaluate(plane));
    assert!(first == again && first != other);
    assert!(first.mean().unwrap().abs() < 1e-12 && (first.pow2().mean().unwrap() - 1.0).abs() < 1e-12);
}

proptest! {
    #![proptest_config(quick(3000))]

    #[test]
    fn no_expression_panics(source in r"([0-9xyteπ−²,.()+*/^<>=?: -]|sin\(|if\(|noise\(|max\(| and |\PC){0,14}") {
        if let Err(message) = at(&source, 0.3) {
            prop_assert!(!message.is_empty());
        }
    }
}
