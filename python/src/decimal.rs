//! Numbers to and from decimal text.

use std::f64::consts::LOG10_2;

use interval_core::rug::Float;
use interval_core::rug::float::Round;
use lmaass::{Ball, ComplexBall, ComplexPoint, Decimal, Mag, RealPoint};
use pyo3::prelude::*;

use crate::error::exception::InputError;

/// The digits of a radius. A midpoint ends at about the same place.
const RADIUS_DIGITS: usize = 3;

/// A midpoint and a radius.
pub type BallText = (String, String);

pub fn parse(name: &str, text: &str) -> PyResult<Decimal> {
    text.parse().map_err(|cause| InputError::new_err(format!("{name} = {text:.50}: {cause}")))
}

/// A centre and a radius, each a decimal or a fraction.
pub fn parse_point(name: &str, (mid, rad): &BallText) -> PyResult<RealPoint> {
    let exact = |text: &str| {
        let number = text.parse::<RealPoint>();
        number.map_err(|cause| InputError::new_err(format!("{name} = {text:.50}: {cause}")))
    };
    Ok(exact(mid)?.widened(exact(rad)?.to_ball(64).mag()))
}

/// The real and imaginary parts of a text such as `0.75+20i`.
#[pyfunction]
pub fn split_complex(text: &str) -> PyResult<(String, String)> {
    let number = text.parse::<ComplexPoint>();
    let number = number.map_err(|cause| InputError::new_err(format!("{text:.50}: {cause}")))?;
    Ok((number.re.to_string(), number.im.to_string()))
}

/// Every digit that means something, and a radius that covers the rounding.
pub fn ball_text(ball: &Ball) -> BallText {
    let rounded = || {
        let known_bits = Mag::of_float(ball.mid()).log2() - ball.rad().log2();
        let digits = known_bits.min(ball.precision().into()) * LOG10_2 + RADIUS_DIGITS as f64;
        let mid = match digits.ceil() as usize {
            0 => "0".to_owned(),
            digits => ball.mid().to_string_radix(10, Some(digits)),
        };
        let read_back = Ball::with_val(ball.precision() + 64, Float::parse(&mid).ok()?);
        let rad = (ball - read_back).finite_bound().ok()?.to_float();
        Some(match rad.is_zero() {
            true => (mid.parse::<Decimal>().ok()?.trimmed().to_string(), "0".to_owned()),
            false => (mid, rad.to_string_radix_round(10, Some(RADIUS_DIGITS), Round::Up)),
        })
    };
    rounded().unwrap_or_else(|| ("0".to_owned(), "inf".to_owned()))
}

pub fn complex_text(ball: &ComplexBall) -> (BallText, BallText) {
    (ball_text(&ball.re), ball_text(&ball.im))
}

/// Rounds up or down to `mantissa · 2^exponent`, with the mantissa in hexadecimal.
/// `None` stands for an infinity.
#[pyfunction]
pub fn to_binary(text: &str, bits: u32, up: bool) -> PyResult<Option<(String, i32)>> {
    let parsed = Float::parse(text).map_err(|cause| InputError::new_err(cause.to_string()))?;
    let (value, _) = Float::with_val_round(bits, parsed, if up { Round::Up } else { Round::Down });
    Ok(value.to_integer_exp().map(|(mantissa, exponent)| (format!("{mantissa:x}"), exponent)))
}
