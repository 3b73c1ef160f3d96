//! The special functions that libm lacks, or has only for orders of type `i32`.

use std::f64::consts::{E, PI};

const MAX_ORDER: f64 = 1000.0;

pub fn bessel_j(order: f64, x: f64) -> f64 {
    match order {
        _ if order.is_nan() || order.abs() > MAX_ORDER => f64::NAN,
        _ if order.fract() == 0.0 => libm::jn(order as i32, x),
        // The recurrence is stable only beyond x = order.
        _ if x <= order.abs().max(15.0) => (x / 2.0).powf(order) / libm::tgamma(order + 1.0) * series(order, x, -1.0),
        _ => {
            let (low, way) = (order.fract(), order.signum());
            let onward = |(before, now): (f64, f64), k: i32| (now, 2.0 * (low + way * f64::from(k)) / x * now - before);
            (0..order.abs() as i32).fold((hankel(low - way, x), hankel(low, x)), onward).1
        }
    }
}

/// Hankel's expansion of J, for a small order and a large x.
fn hankel(order: f64, x: f64) -> f64 {
    let (phase, mut term) = (x - (order / 2.0 + 0.25) * PI, 1.0);
    let terms = (0..28).map(f64::from).map(|k| {
        let value = term * (phase + k * PI / 2.0).cos();
        term *= (4.0 * order * order - (2.0 * k + 1.0).powi(2)) / (8.0 * x * (k + 1.0));
        value
    });
    (2.0 / (PI * x)).sqrt() * terms.sum::<f64>()
}

pub fn bessel_y(order: f64, x: f64) -> f64 {
    if order.fract() == 0.0 && order.abs() <= MAX_ORDER {
        libm::yn(order as i32, x)
    } else {
        (bessel_j(order, x) * (order * PI).cos() - bessel_j(-order, x)) / (order * PI).sin()
    }
}

/// Σ (sign x²/4)ᵏ / (k! (order+1)…(order+k))
fn series(order: f64, x: f64, sign: f64) -> f64 {
    let (mut sum, mut term) = (1.0, 1.0);
    for k in (1..2000).map(f64::from) {
        term *= sign * x * x / (4.0 * k * (order + k));
        sum += term;
        if term.abs() <= f64::EPSILON * sum.abs() {
            break;
        }
    }
    sum
}

pub fn spherical_bessel_j(order: f64, x: f64) -> f64 {
    let parity = if x < 0.0 { (order * PI).cos() } else { 1.0 };
    if x == 0.0 {
        f64::from(order == 0.0)
    } else {
        parity * (PI / (2.0 * x.abs())).sqrt() * bessel_j(order + 0.5, x.abs())
    }
}

pub fn bessel_i(order: f64, x: f64) -> f64 {
    let order = if order.fract() == 0.0 { order.abs() } else { order };
    (x / 2.0).powf(order) / libm::tgamma(order + 1.0) * series(order, x, 1.0)
}

/// ∫₀^∞ exp(−x cosh t) cosh(order t) dt by the trapezoidal rule, which converges geometrically for it.
pub fn bessel_k(order: f64, x: f64) -> f64 {
    if x <= 0.0 {
        return if x == 0.0 { f64::INFINITY } else { f64::NAN };
    }
    let step = 0.5 / (x + order.abs() + 6.0).sqrt();
    let mut sum = 0.5 * (-x).exp();
    for t in (1..4000).map(|i| f64::from(i) * step) {
        let term = (-x * t.cosh()).exp() * (order * t).cosh();
        sum += term;
        if term <= f64::EPSILON * sum || term.is_nan() {
            break;
        }
    }
    step * sum
}

/// E₁(x) = ∫ₓ^∞ exp(−t)/t dt, by its series or its continued fraction.
pub fn exponential_integral(x: f64) -> f64 {
    const EULER: f64 = 0.577_215_664_901_532_9;
    if x < E {
        let terms = (1..40).map(f64::from).scan(1.0, |power, k| {
            *power *= -x / k;
            Some(*power / k)
        });
        -EULER - x.ln() - terms.sum::<f64>()
    } else {
        let tail = (1..50).rev().map(f64::from).fold(0.0, |tail, k| k * k / (x + 2.0 * k + 1.0 - tail));
        (-x).exp() / (x + 1.0 - tail)
    }
}
