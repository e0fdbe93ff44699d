//! The LMFDB's analytic conductor. Derivation: `docs/bounds/special.md`, "Analytic conductor".

use interval_core::special::ln_gamma;
use interval_core::{Ball, ComplexBall, Mag, Unproven, require};

use crate::Parity;

const PRECISION: u32 = 192;
const STEP: f64 = 1.0 / (1u64 << 56) as f64;

/// `N π⁻² exp(2 Re ψ((1/2 + ε + ir)/2))`.
pub(crate) fn analytic_conductor(level: u32, parity: Parity, r: &Ball) -> Result<Ball, Unproven> {
    let x = if parity.is_odd() { 0.75 } else { 0.25 };
    let digamma = real_digamma(x, &(r / 2), STEP)?;
    Ok((digamma * 2).exp() * i64::from(level) / Ball::pi(PRECISION).square())
}

/// Encloses `Re ψ(x + iy)` by a central difference of `ln Γ`, for `x ≥ 1/4`.
fn real_digamma(x: f64, y: &Ball, step: f64) -> Result<Ball, Unproven> {
    require(x >= 0.25 && step > 0.0, "x ≥ 1/4 and the step is positive")?;
    let centre = y.midpoint().with_precision(PRECISION);
    let phase = |y: Ball| ln_gamma(&ComplexBall::new(Ball::with_val(PRECISION, x), y)).im;
    let difference = (phase(&centre + step) - phase(&centre - step)) / step / 2;
    Ok(difference.widened(Mag::new(step).powi(2) * 24.0 + y.rad() * 20.0))
}

#[cfg(test)]
mod tests {
    use interval_core::rug::float::Constant;

    use super::*;

    #[test]
    fn the_bound_holds_where_it_is_nearly_sharp() {
        // Gauss: ψ(1/4) = −γ − π/2 − 3 ln 2.
        let constant = |name| Ball::with_val(PRECISION, name);
        let exact =
            -constant(Constant::Euler) - constant(Constant::Pi) / 2 - constant(Constant::Log2) * 3;
        for step in [1.0 / 64.0, STEP] {
            let found = real_digamma(0.25, &Ball::zero(PRECISION), step).unwrap();
            assert!(found.contains(&exact));
            assert!(!found.midpoint().widened(found.rad() * 0.8).overlaps(&exact));
        }
        assert!(real_digamma(0.2, &Ball::zero(PRECISION), STEP).is_err());
    }

    #[test]
    fn a_wide_argument_gives_a_value_for_each_of_its_points() {
        let at = |y: f64, radius: f64| {
            real_digamma(0.25, &Ball::with_val(64, y).widened(Mag::new(radius)), STEP).unwrap()
        };
        assert!(at(0.125, 0.015625).contains(&at(0.140625, 0.0)));
    }
}
