//! The special functions that libm lacks, or has only for whole orders.
//!
//! Each is NaN where it has no real value, or none that can be computed.

use complex_bessel::Error;
use rustfft::num_complex::Complex;
use std::f64::consts::{E, FRAC_2_SQRT_PI, PI};

const EULER: f64 = 0.577_215_664_901_532_9;
/// Up to this order, libm's recurrences are quicker than Amos's algorithm.
const LOW_ORDER: f64 = 100.0;

type Amos = fn(f64, Complex<f64>) -> Result<Complex<f64>, Error>;

fn is_whole(order: f64) -> bool {
    order.fract() == 0.0
}

/// The sign (−1)ⁿ that goes with a whole order n.
fn parity(order: f64) -> f64 {
    1.0 - 2.0 * (order % 2.0).abs()
}

/// A Bessel function on the positive axis, where it is real. `at_overflow` is the infinity that it may tend to.
fn on_positive_axis(function: Amos, order: f64, x: f64, at_overflow: f64) -> f64 {
    match function(order, Complex::new(x, 0.0)) {
        _ if x < 0.0 => f64::NAN,
        Ok(value) => value.re,
        Err(Error::Overflow) => at_overflow,
        Err(Error::InvalidInput) if x == 0.0 && order.is_finite() => at_overflow,
        Err(_) => f64::NAN,
    }
}

/// J or I, which for a whole order are even or odd.
fn of_first_kind(function: Amos, order: f64, x: f64) -> f64 {
    let at_overflow = if order >= 0.0 || is_whole(order) { f64::INFINITY } else { f64::NAN };
    if x < 0.0 && is_whole(order) {
        parity(order) * on_positive_axis(function, order, -x, at_overflow)
    } else {
        on_positive_axis(function, order, x, at_overflow)
    }
}

pub fn bessel_j(order: f64, x: f64) -> f64 {
    if is_whole(order) && order.abs() <= LOW_ORDER {
        libm::jn(order as i32, x)
    } else {
        of_first_kind(complex_bessel::besselj, order, x)
    }
}

pub fn bessel_y(order: f64, x: f64) -> f64 {
    if is_whole(order) && order.abs() <= LOW_ORDER {
        libm::yn(order as i32, x)
    } else {
        on_positive_axis(complex_bessel::bessely, order, x, if order > 0.0 { f64::NEG_INFINITY } else { f64::NAN })
    }
}

pub fn bessel_i(order: f64, x: f64) -> f64 {
    of_first_kind(complex_bessel::besseli, order, x)
}

pub fn bessel_k(order: f64, x: f64) -> f64 {
    if x == f64::INFINITY { 0.0 } else { on_positive_axis(complex_bessel::besselk, order, x, f64::INFINITY) }
}

/// For the names that take only whole orders, and whose libraries would round any other.
pub fn of_whole_order(function: fn(f64, f64) -> f64, order: f64, x: f64) -> f64 {
    if is_whole(order) { function(order, x) } else { f64::NAN }
}

pub fn spherical_bessel_j(order: f64, x: f64) -> f64 {
    match x {
        _ if order < 0.0 || !is_whole(order) => f64::NAN,
        0.0 => f64::from(order == 0.0),
        ..0.0 => parity(order) * spherical_bessel_j(order, -x),
        _ => (PI / (2.0 * x)).sqrt() * bessel_j(order + 0.5, x),
    }
}

pub fn spherical_bessel_y(order: f64, x: f64) -> f64 {
    match x {
        _ if order < 0.0 || !is_whole(order) => f64::NAN,
        ..0.0 => -parity(order) * spherical_bessel_y(order, -x),
        _ => (PI / (2.0 * x)).sqrt() * bessel_y(order + 0.5, x),
    }
}

/// Σ xᵏ / (k! divisor(k)) from k = 1, until the terms no longer count.
fn exponential_series(x: f64, divisor: fn(f64) -> f64) -> f64 {
    let mut sum = 0.0;
    let mut power = 1.0;
    for k in (1..2000).map(f64::from) {
        power *= x / k;
        sum += power / divisor(k);
        if power.abs() <= f64::EPSILON * sum.abs() || !sum.is_finite() {
            break;
        }
    }
    sum
}

/// erfi(x) = −i erf(ix), whose series has terms of one sign.
pub fn imaginary_error_function(x: f64) -> f64 {
    FRAC_2_SQRT_PI * x * (1.0 + exponential_series(x * x, |k| 2.0 * k + 1.0))
}

/// Ei(x), the principal value of ∫ exp(t)/t dt from −∞ to x.
pub fn exponential_integral_ei(x: f64) -> f64 {
    if x < 0.0 { -exponential_integral(-x) } else { EULER + x.ln() + exponential_series(x, |k| k) }
}

/// E₁(x) = ∫ₓ^∞ exp(−t)/t dt, by its series or its continued fraction.
pub fn exponential_integral(x: f64) -> f64 {
    if x < E {
        -EULER - x.ln() - exponential_series(-x, |k| k)
    } else {
        let tail = (1..50).rev().map(f64::from).fold(0.0, |tail, k| k * k / (x + 2.0 * k + 1.0 - tail));
        (-x).exp() / (x + 1.0 - tail)
    }
}
