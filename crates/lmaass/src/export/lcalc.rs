//! The data file of `lcalc -F`.

use interval_core::{Ball, bits_for_digits};

use super::{proven, proven_parts, shift};
use crate::{Coefficients, Error, Form};

/// All that lcalc's doubles can hold.
pub const DIGITS: u32 = 17;
const HEIGHT: f64 = 500.0;
/// lcalc 2.0.5 is seen to ask for `1.7 √N max(t, r)` coefficients.
const TERMS_PER_HEIGHT: f64 = 2.0;

pub fn coefficients(form: &Form) -> usize {
    (TERMS_PER_HEIGHT * form.root_of_level() * (HEIGHT + form.r)).ceil() as usize
}

/// Estimates the height at which lcalc runs out of coefficients.
pub fn reach(form: &Form, count: usize) -> f64 {
    (count as f64 / (TERMS_PER_HEIGHT * form.root_of_level()) - form.r).floor()
}

pub fn file(
    Coefficients { form, values, .. }: &Coefficients,
    digits: u32,
) -> Result<String, Error> {
    let precision = bits_for_digits(digits) + 64;
    let q = Ball::with_val(precision, form.level).sqrt() / Ball::pi(precision);
    let (real, imaginary) = (f64::from(shift(form)) / 2.0, proven(&(&form.r / 2), digits)?);
    let mut lines = vec![
        // Whether the coefficients are real or complex.
        if form.self_dual { "2" } else { "3" }.to_owned(),
        // The kind: a Maass form of level 1, or unknown.
        if form.level == 1 { "3" } else { "0" }.to_owned(),
        values.len().to_string(),
        // They have no period.
        "0".to_owned(),
        // Two factors Γ(s/2 + λ).
        format!("2\n0.5\n{real} {imaginary}\n0.5\n{real} -{imaginary}"),
        proven(&q, digits)?,
        match form.sign() {
            Some(sign) => format!("{sign} 0"),
            None => proven_parts(&form.root_number, digits)?.join(" "),
        },
        // No poles.
        "0".to_owned(),
    ];
    for a in values {
        lines.push(proven_parts(a, digits)?[..if form.self_dual { 1 } else { 2 }].join(" "));
    }
    Ok(lines.join("\n") + "\n")
}
