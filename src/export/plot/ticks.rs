//! Round numbers for an axis, and their labels.

use crate::case::input::rounded;

/// 1, 2 or 5 times a power of ten, for at most `count` intervals over `span`.
pub fn round_step(span: f64, count: f32) -> f64 {
    let least = span / f64::from(count.max(2.0));
    let decade = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|factor| factor * decade).find(|&step| step >= least).unwrap_or(10.0 * decade)
}

/// The multiples of `step` from `low` to `high`.
pub fn multiples(low: f64, high: f64, step: f64) -> impl Iterator<Item = f64> {
    let first = (low / step - 1e-9).ceil() as i64;
    let last = (high / step + 1e-9).floor() as i64;
    (first..=last).take(60).map(move |count| count as f64 * step)
}

/// `value` with just the digits that ticks `step` apart need.
pub fn tick_label(value: f64, step: f64) -> String {
    let digits = (value.abs().log10().floor() - step.log10().floor() + 1.0).max(1.0) as usize;
    if value.abs() < 1e-6 * step { "0".into() } else { rounded(value, digits.min(15)).replace('-', "−") }
}

/// 10 to a whole `power`, written with a raised exponent.
pub fn power_of_ten(power: i64) -> String {
    let raised =
        |digit: char| digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    if power == 0 { "1".into() } else { "10".chars().chain(power.to_string().chars().map(raised)).collect() }
}
