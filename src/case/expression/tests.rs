use super::*;
use crate::physics::Parameters;
use crate::testing::quick;
use ndarray::Array2;
use proptest::prelude::*;
use std::f64::consts::{E, PI};

fn at(source: &str, x: f64) -> Result<f64, String> {
    let constants = [("xe", 3.0), ("exit", 5.0), ("e1", 7.0), ("T", 11.0), ("k0", 13.0), ("d1", 17.0), ("Drag", 19.0)]
        .map(|(name, value)| (name.to_owned(), Expression::number(value)));
    let moment = Moment::of(4.0, &Parameters { viscosity: 0.5, beta: 3.0, ..Parameters::default() });
    Ok(Expression::parse(source, &constants)?.evaluate(Plane { xs: &[x], ys: &[2.0], z: 3.0, moment })[(0, 0)])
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
fn expressions_pasted_from_other_languages_keep_their_meaning() {
    for (source, expected) in [
        ("np.sin(np.pi/2*x) + math.cos(0) + numpy.e + std::sqrt(4.) + M_PI", 4.0 + E + PI),
        ("np.arctan2(y, 2*x) + Math.abs(-1)", PI / 4.0 + 1.0),
        ("1.5.*x.^2.*y./4 + 2.^y;", 4.75),
        ("2.**3 + 1.-x + 7//2", 11.0),
        ("exp.(x .- 1)", 1.0),
        ("1.5d0 + 2d1 + 1D-1", 1.5 + 34.0 + 0.1),
        ("Cos[Pi*x]^2", 1.0),
        ("np.where((x > 0) & ~(y > 5), 1, 2) + (x ~= 1 | y == 2)", 2.0),
        ("3 if x < 0 else 4 if not y < 1 else 5", 4.0),
        ("2 sqrt(y + 2)(x + 1) abs(z) y + (x) if (y) else 0", 49.0),
        ("2if(x, 3, 4)", 6.0),
        ("heaviside(x - 1) + np.heaviside(x - 1, 2) + Heaviside(y) + step(3, y)", 3.5),
        ("np.clip(y, 0, 1.5) + max(x, y, z) + np.minimum(x, y) + np.zeros_like(x)", 5.5),
        ("drag + viscosity + beta + rotation", 22.5),
    ] {
        assert_eq!(at(source, 1.0), Ok(expected), "{source}");
    }
}

/// scripts/pasted_functions.py asked NumPy, SciPy, Python's math and C++ for these values.
#[test]
fn every_function_has_the_values_of_its_library() {
    let table = include_str!("../../../tests/reference/functions.csv");
    let mut faults = Vec::new();
    for row in table.lines().skip(1) {
        let [names, arguments, expected] = row.split(',').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let arguments = arguments.replace(' ', ", ").replace("nan", "np.nan");
        let expected: f64 = expected.parse().unwrap();
        for name in names.split(' ') {
            let call = match name {
                "%" | "//" | "**" => format!("({})", arguments.replace(", ", &format!("){name}("))),
                _ => format!("{name}({arguments})"),
            };
            let value = evaluate_number(&call, &call, &[]).unwrap();
            // A field with a value that is not finite is refused, whichever that is.
            let is_refused = !expected.is_finite() && !value.is_finite();
            let is_near = expected.is_finite() && (value - expected).abs() <= 1e-11 * expected.abs() + 1e-300;
            let is_round_off = value == 0.0 && expected.abs() < 1e-16 && name.ends_with("sinc");
            if !(is_refused || is_near || is_round_off) {
                faults.push(format!("{call} = {value:e}, not {expected:e}"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    let checked: Vec<&str> = table.lines().flat_map(|row| row.split(',').next().unwrap().split(' ')).collect();
    let unchecked: Vec<&str> = functions::names().filter(|name| !checked.contains(name)).collect();
    assert_eq!(unchecked, ["noise", "noise3", "noise3d"]);
}

#[test]
fn other_libraries_keep_their_own_meanings_too() {
    for (source, expected) in [
        ("Math.round(-2.5) + Round[2.5] + Base.round(0.5) + round(2.5)", 3.0),
        ("Sinc[x] + sympy.sinc(x) + sympy.jn(0, x)", 3.0 * 1f64.sin()),
        ("math.tau + sympy.log(8, 2)", 2.0 * PI + 3.0),
    ] {
        assert!((at(source, 1.0).unwrap() - expected).abs() < 1e-14, "{source}");
    }
    for refused in ["scipy.special.yn(2.5, x)", "spherical_jn(0.5, x)", "jv(1e300, 1e300)", "expint(-x)"] {
        assert!(at(refused, 1.0).unwrap().is_nan(), "{refused}");
    }
}

#[test]
fn a_slip_gets_its_spelling_and_another_function_gets_none() {
    for (slip, meant) in [("coss", "cos"), ("sqtr", "sqrt"), ("tnh", "tanh"), ("Heavyside", "heaviside")] {
        assert_eq!(functions::misspelt(slip), Some(meant));
    }
    let others = "erfcx erfinv jve ive i0e k1e expn exp10 logit sind cosd sinpi acot asec acoth arccot arccoth \
        gammainc loggamma gammasgn besselh spherical_in spherical_kn nanmax amax argmin sort sum cosm1 rgamma si ci \
        struve hankel1 jvp log1mexp signbit modf ldexp lround";
    let offered: Vec<_> = others.split(' ').filter_map(|name| Some((name, functions::misspelt(name)?))).collect();
    assert_eq!(offered, []);
}

/// Each pair is tied by a Wronskian, a recurrence or a closed form.
#[test]
fn special_functions_obey_their_identities() {
    for (left, right) in [
        ("besselj(1, x)*bessely(0, x) - j0(x)*y1(x)", "2/(pi*x)"),
        ("besseli(2.3, x)*besselk(3.3, x) + iv(3.3, x)*kv(2.3, x)", "1/x"),
        ("besselj(3.3, x)*bessely(2.3, x) - jv(2.3, x)*yv(3.3, x)", "2/(pi*x)"),
        ("i0(x)*k1(x) + i1(x)*scipy.special.k0(x)", "1/x"),
        ("besselk(0.5, x)", "sqrt(pi/(2*x))*exp(-x)"),
        ("BesselJ[1.5, x]", "sqrt(2/(pi*x))*(sin(x)/x - cos(x))"),
        ("spherical_jn(1, x) + spherical_jn(3, x)", "5/x*spherical_jn(2, x)"),
        ("erf(x) + erfc(x)", "gamma(x + 1)/(x*gamma(x))"),
        ("(expint(x*(1 - 1e-6)) - exp1(x*(1 + 1e-6)))/2e-6", "exp(-x)"),
    ] {
        for x in [0.02, 0.7, E, 9.0, 31.0] {
            let [computed, expected] = [left, right].map(|source| at(source, x).unwrap());
            assert!((computed / expected - 1.0).abs() < 1e-7, "{left} at {x}: {computed}, not {expected}");
        }
    }
}

#[test]
fn a_removable_gap_takes_its_limit_and_a_pole_has_none() {
    let near_pi = PI.next_up();
    for (source, x, expected) in [
        ("sin(x)/x", 0.0, 1.0),
        ("(1 - cos(x))/x^2", 3e-17, 0.5),
        ("(sin(x) - x*cos(x))/x^3", 0.0, 1.0 / 3.0),
        ("sin(x)/(x - pi)", near_pi, -1.0),
        ("(1 + cos(x))/sin(x)^2", near_pi, 0.5),
        ("(1 - exp(-(x^2 + (y - 2)^2)/0.01))/(x^2 + (y - 2)^2)", 0.0, 100.0),
        ("1 + x*log(x)", 0.0, 1.0),
        ("1 + x/hypot(x, y - 2)", 0.0, 1.0),
        ("sin(z - 3)/(z - 3)", 1.0, 1.0),
    ] {
        let value = at(source, x).unwrap();
        assert!((value / expected - 1.0).abs() < 1e-4, "{source}: {value}");
    }
    for source in ["1/(x - pi)", "tan(x/2)", "log(abs(x - pi))", "(y - 2)/((x - pi)^2 + (y - 2)^2)", "sqrt(-x)"] {
        assert!(!at(source, near_pi).unwrap().is_finite(), "{source}");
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
        ("heaviside(x - 0,5)", "ambiguous"),
        ("k0(x + 1)", "write k0*(…)"),
        ("1/sin(x)cos(y)", "a product needs its *"),
        ("2^(3)x", "a product needs its *"),
        ("x y", "a product needs its *"),
        ("Lx", "under [constants]"),
        ("np.random.rand(3)", "noise(seed, k)"),
        ("noise(x, 3)", "must be numbers"),
        ("noise(t, 3)", "time goes third"),
        ("noise(1, 3, t + x)", "cannot depend on x"),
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
    let plane = Plane { xs: &points, ys: &points, z: 0.0, moment: Moment::default() };
    let [first, again, other] = ["noise(1, 4)", "noise(1, 4)", "noise(2, 4)"]
        .map(|source| Expression::parse(source, &[]).unwrap().evaluate(plane));
    assert!(first == again && first != other);
    assert!(first.mean().unwrap().abs() < 1e-12 && (first.pow2().mean().unwrap() - 1.0).abs() < 1e-12);
}

#[test]
fn noise_has_the_periods_of_any_box_in_two_and_three_dimensions() {
    let sides = [3e5, 2e5, 1e5];
    let along =
        |axis: usize, shift: f64| (0..24).map(|i| (f64::from(i) / 24.0 + shift) * sides[axis]).collect::<Vec<_>>();
    for (source, varies_in_z) in [("noise(1, 3)", false), ("noise3(1, 3)", true)] {
        let noise = Expression::parse(source, &[]).unwrap().in_box(sides);
        let planes = |shift: f64| -> Vec<Array2<f64>> {
            let xs = &along(0, shift);
            let ys = &along(1, shift);
            along(2, shift).iter().map(|&z| noise.evaluate(Plane { xs, ys, z, moment: Moment::default() })).collect()
        };
        let here = planes(0.0);
        let next_box = planes(1.0);
        assert!(here.iter().zip(&next_box).all(|(a, b)| (a - b).iter().all(|gap| gap.abs() < 1e-11)));
        assert!((here.iter().map(|plane| plane.pow2().mean().unwrap()).sum::<f64>() / 24.0 - 1.0).abs() < 1e-12);
        assert_eq!(here[0] != here[5], varies_in_z);
    }
}

/// Stored cases depend on this value.
#[test]
fn noise_on_the_usual_box_never_changes() {
    assert!((at("noise(7, 5)", 1.0).unwrap() + 0.2625776290570979).abs() < 1e-12);
}

/// On 32² points of the usual box.
fn at_time(expression: &Expression, time: f64) -> Array2<f64> {
    let points: Vec<f64> = (0..32).map(|i| f64::from(i) * PI / 16.0).collect();
    expression.evaluate(Plane { xs: &points, ys: &points, z: 0.4, moment: Moment { time, ..Moment::default() } })
}

#[test]
fn noise_in_time_keeps_its_size_and_forgets_its_past_smoothly() {
    let noise = Expression::parse("noise(7, 5, t/0.5)", &[]).unwrap();
    let correlation = |early: f64, late: f64| (at_time(&noise, early) * at_time(&noise, late)).mean().unwrap();
    assert_eq!(at_time(&noise, 0.0), at_time(&Expression::parse("noise(7, 5)", &[]).unwrap(), 0.0));
    for time in [-0.7, 0.0, 0.13, 0.5, 2.75, 1e6 + 0.1] {
        assert!((correlation(time, time) - 1.0).abs() < 1e-12, "{time}");
        assert!(correlation(time, time + 0.02) > 0.99, "{time}");
        assert!([1.0, 1.5, 2.0, 8.0].iter().all(|lag| correlation(time, time + lag).abs() < 0.3), "{time}");
    }
    assert!(correlation(0.5, 1.0).abs() < 1e-12);
    // A kink, or a jump in the second derivative, would make the third difference grow as the step shrinks.
    let third_difference = |step: f64| {
        let at = |steps: f64| at_time(&noise, 1.0 + steps * step);
        (at(2.0) - 3.0 * at(1.0) + 3.0 * at(0.0) - at(-1.0)).pow2().mean().unwrap().sqrt() / step.powi(3)
    };
    assert!(third_difference(1e-4) < 1.1 * third_difference(1e-2));
}

#[test]
fn a_curl_that_is_taken_apart_is_the_curl_by_differences() {
    let points = [0.3, 1.0, 4.4];
    let plane = Plane { xs: &points, ys: &points, z: 0.9, moment: Moment { time: 0.8, ..Moment::default() } };
    for source in [
        "0.05*noise(7, 6, t/0.5)",
        "-noise3(1, 2)/3 - sin(x)*cos(t)*y",
        "exp(-y^2)*noise3(2, 3, t)*(1 + noise(3, 2))/(2 + sin(x))",
        "cos(t) - tanh(noise(1, 2, t)) + sin(x - t)",
    ] {
        let parsed = Expression::parse(source, &[]).unwrap().in_box([5.0, 7.0, 3.0]);
        let curl = Difference::PRECISE.curl(&[parsed.clone(), Expression::number(0.0), parsed.clone()]);
        let [x, y, z] = [0, 1, 2].map(|axis| Difference::PRECISE.slope(&parsed, axis, plane));
        for (component, expected) in curl.iter().zip([y.clone(), &z - &x, -y]) {
            assert!((&component.evaluate(plane) - &expected).iter().all(|gap| gap.abs() < 1e-9), "{source}");
        }
    }
}

#[test]
fn the_stand_in_for_noise_has_its_size_and_slope() {
    let scattered: Vec<f64> = (0..150).map(|i| (f64::from(i) * 0.618034).fract() * 2.0 * PI).collect();
    let plane = Plane { xs: &scattered, ys: &scattered, z: 0.0, moment: Moment::default() };
    let noise = Expression::parse("noise(3, 30)", &[]).unwrap();
    let [true_size, rough_size] = [noise.clone(), noise.with_stand_ins()].map(|noise| {
        [noise.evaluate(plane), Difference::SHORT.slope(&noise, 0, plane)].map(|values| values.pow2().mean().unwrap())
    });
    assert!(true_size.iter().zip(rough_size).all(|(a, b)| (a / b - 1.0).abs() < 0.1), "{true_size:?} {rough_size:?}");
}

#[test]
fn fixing_the_steady_parts_changes_no_value() {
    let plane =
        |time| Plane { xs: &[0.0, 1.0, 2.5], ys: &[0.3, 4.0], z: 1.0, moment: Moment { time, ..Moment::default() } };
    for source in
        ["noise(1, 2)*cos(t) + sin(x)/x*if(t > 1, y, z)", "noise3(1, 2, t)*y", "sin(x + y)", "t", "sin(x*t + y)"]
    {
        let expression = Expression::parse(source, &[]).unwrap();
        let fixed = expression.fixed_on(plane(0.0));
        for time in [0.5, 2.0] {
            let gap = &fixed.evaluate(plane(time)) - &expression.evaluate(plane(time));
            assert!(gap.iter().all(|gap| gap.abs() < 1e-8), "{source}");
        }
    }
}

proptest! {
    #![proptest_config(quick(3000))]

    #[test]
    fn no_expression_panics(source in r"([0-9xyteπ−²,.()+*/^<>=?: -]|sin\(|if\(|noise\(|max\(| and | if | else |np\.|besselk\(|jv\(|1d|\PC){0,14}") {
        if let Err(message) = at(&source, 0.3) {
            prop_assert!(!message.is_empty());
        }
    }
}
