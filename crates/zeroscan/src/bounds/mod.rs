//! The errors of interpolating `e^{iωτ}`, `|ω| ≤ band`, from its values at the integers.
//!
//! A band-limited function is a mixture of such waves, so its error is at most its mass times
//! these bounds. Proofs: `docs/bounds/interpolation.md`.

use interval_core::special::erfc;
use interval_core::{BOUND_PRECISION, Ball, Mag, Unproven, require};

fn ball(value: f64) -> Ball {
    Ball::with_val(BOUND_PRECISION, value)
}

/// Bounds the error of the sinc series under a Gaussian window of deviation `width`:
///
/// ```text
/// 2 erfc(width (π − band) / √2)
/// ```
///
/// # Errors
/// Unless `0 ≤ band < π` and `width > 0`.
pub(crate) fn sampling_bound(band: f64, width: f64) -> Result<Mag, Unproven> {
    let slack = Ball::pi(BOUND_PRECISION) - band;
    require(band >= 0.0 && slack.is_positive(), "0 ≤ band < π")?;
    require(width > 0.0, "the window has positive width")?;
    (erfc(&(slack * width / ball(2.0).sqrt())) * 2).finite_bound()
}

/// Bounds the terms of that series at `distance` or more from the point, on both sides:
///
/// ```text
/// (2 / πd) (exp(−d² / 2b²) + b √(π/2) erfc(d / b√2)),     d = distance, b = width
/// ```
///
/// # Errors
/// Unless both arguments are positive.
pub(crate) fn truncation_bound(distance: f64, width: f64) -> Result<Mag, Unproven> {
    require(distance > 0.0 && width > 0.0, "the distance and the width are positive")?;
    let pi = Ball::pi(BOUND_PRECISION);
    let deviations = ball(distance) / width / ball(2.0).sqrt();
    let gaussian_sum =
        (-deviations.square()).exp() + (&pi * 0.5).sqrt() * width * erfc(&deviations);
    (gaussian_sum * 2 / (pi * distance)).finite_bound()
}

/// Bounds the error of the polynomial through `nodes` Chebyshev nodes of `[−reach, reach]`:
///
/// ```text
/// 2 (band · reach / 2)^nodes / nodes!
/// ```
///
/// # Errors
/// Unless there are 1 to 2²⁰ nodes, and `band` and `reach` are not negative.
pub(crate) fn chebyshev_bound(band: f64, reach: f64, nodes: usize) -> Result<Mag, Unproven> {
    require((1..=1 << 20).contains(&nodes), "there are 1 to 2^20 nodes")?;
    require(band >= 0.0 && reach >= 0.0, "the band and the reach are not negative")?;
    let ratio = Mag::new(band) * reach * 0.5;
    Ok((1..=nodes).fold(Mag::new(2.0), |bound, k| (bound * ratio).over(k as f64)))
}

/// Bounds how much that polynomial magnifies errors at its nodes: `1 + (2/π) log nodes`.
///
/// # Errors
/// Unless there is a node.
pub(crate) fn lebesgue_bound(nodes: usize) -> Result<Mag, Unproven> {
    require(nodes > 0, "there is a node")?;
    (ball(nodes as f64).ln() * 2 / Ball::pi(BOUND_PRECISION) + 1).finite_bound()
}

#[cfg(test)]
mod tests;
