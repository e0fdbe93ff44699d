//! The smooth part `φ` of the count of zeros, and its integral.

use std::f64::consts::PI;

use interval_core::special::ln_gamma;
use interval_core::{Ball, ComplexBall, Mag, Unproven, require};

use crate::{LFunction, PRECISION};

impl LFunction {
    /// The argument of the gamma factor at `1/2 + it`, over `π`, at the precision of `t`:
    ///
    /// ```text
    /// π φ(t) = (t/2) ln(N/π²) + Σ± Im ln Γ((1/2 + ε + i(t ± r))/2)
    /// ```
    ///
    /// It is odd, and may decrease near `t = ±r`.
    pub fn phase(&self, t: &Ball) -> Ball {
        let precision = t.precision();
        let [plus, minus] = self.gamma_arguments(t, &self.r.with_precision(precision));
        (t * self.ln_scale(precision) / 2 + ln_gamma(&plus).im + ln_gamma(&minus).im)
            / Ball::pi(precision)
    }

    /// About how many zeros lie in `(from, to]`. This is no bound.
    pub fn estimated_count(&self, from: f64, to: f64) -> f64 {
        let (x, r) = (0.25 + self.parity() / 2.0, self.r.to_f64());
        // Stirling's leading terms at `z + 1`.
        let gamma_angle =
            |y: f64| (x + 0.5) * y.atan2(x + 1.0) + y * (x + 1.0).hypot(y).ln() - y - y.atan2(x);
        let ln_scale = (f64::from(self.level) / (PI * PI)).ln();
        let angle =
            |t: f64| t / 2.0 * ln_scale + gamma_angle((t + r) / 2.0) + gamma_angle((t - r) / 2.0);
        ((angle(to) - angle(from)) / PI).max(0.0)
    }

    /// `∫ φ` from `start` to `end`. It is narrow when both are away from `±r`.
    pub(crate) fn phase_integral(&self, start: f64, end: f64) -> Result<Ball, Unproven> {
        // The primitive is steep in `r`, so the radius of `r` is accounted for apart.
        let r = self.r.with_precision(PRECISION);
        let primitive = |t: f64| {
            let t = Ball::with_val(PRECISION, t);
            let [plus, minus] = self.gamma_arguments(&t, &r.midpoint());
            let gammas = ln_gamma_primitive(&plus)? + ln_gamma_primitive(&minus)?;
            Ok(t.square() * self.ln_scale(PRECISION) / 4 - gammas * 2)
        };
        let length = (Ball::with_val(PRECISION, end) - start).mag();
        let slope = phase_slope_in_r_bound(Mag::new(start).max(Mag::new(end)) + r.mag());
        let integral = (primitive(end)? - primitive(start)?) / Ball::pi(PRECISION);
        Ok(integral.widened(length * slope * r.rad()))
    }

    /// `ln(N/π²)`.
    fn ln_scale(&self, precision: u32) -> Ball {
        (Ball::with_val(precision, self.level) / Ball::pi(precision).square()).ln()
    }

    fn gamma_arguments(&self, t: &Ball, r: &Ball) -> [ComplexBall; 2] {
        let re = Ball::with_val(t.precision(), 0.5 + self.parity());
        [t + r, t - r].map(|im| ComplexBall::new(re.clone(), im) * 0.5)
    }
}

/// The real part of a primitive of `ln Γ`, up to a function of `Re z`:
///
/// ```text
/// (z²/2 − z/2 + 1/12) ln z − 3z²/4 + 1/(720z²) ± π/(378|z|⁴)
/// ```
fn ln_gamma_primitive(z: &ComplexBall) -> Result<Ball, Unproven> {
    require(z.re.is_positive(), "Re z > 0")?;
    let square = z * z;
    let value = ((&square - z) * 6 + 1) * z.ln() / 12 - &square * 0.75 + square.recip() / 720;
    let remainder = Ball::pi(PRECISION) / z.norm_squared().square() / 378;
    Ok(value.re.widened(remainder.finite_bound()?))
}

/// `|∂φ/∂r| ≤ (ln(height + 4) + 10)/π`, where `|t| + |r| ≤ height`.
fn phase_slope_in_r_bound(height: Mag) -> Mag {
    (((Ball::from(height) + 4).ln() + 10) / Ball::pi(PRECISION)).mag()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Symmetry;

    fn function(level: u32, odd: bool, r: &Ball) -> LFunction {
        LFunction::new(level, odd, r, Symmetry::SelfDual { root_number: 1 }).unwrap()
    }

    proptest! {
        /// The interval may hold `r`. Simpson's rule errs by far less than `1e-7` at this step.
        #[test]
        fn integral_agrees_with_simpson(
            level in 1..500u32, odd: bool, r in 13..40i32, across: bool, far in 0..34i32,
        ) {
            let start = f64::from(r) + if across { -7.0 } else { 6.0 + 2f64.powi(far) };
            let function = function(level, odd, &Ball::with_val(64, r));
            let (steps, step) = if across { (256, 1.0 / 16.0) } else { (64, 0.25) };
            let simpson = (0..=steps).fold(Ball::zero(100), |sum, j| {
                let weight = if j % steps == 0 { 1 } else { 2 + j % 2 * 2 };
                sum + function.phase(&Ball::with_val(100, start + step * j as f64)) * weight
            }) * step / 3;
            let integral = function.phase_integral(start, start + 16.0).unwrap();
            prop_assert!(integral.overlaps(&simpson.widened(Mag::new(1e-7))));
            prop_assert!(integral.rad() < Mag::new(1e-4));
        }

        #[test]
        fn integral_holds_both_ends_of_r(r in 1.0..200.0f64, start in 8.0..1e10f64, odd: bool) {
            let integral = |r: Ball, at| function(1, odd, &r).phase_integral(at, at + 16.0).unwrap();
            for start in [r - 8.0, r + start] {
                let wide = integral(Ball::with_val(64, r).widened(Mag::new(1e-3)), start);
                prop_assert!(wide.rad() < Mag::new(0.2) || r < 8.0);
                for shift in [-1e-3, 1e-3] {
                    prop_assert!(wide.overlaps(&integral(Ball::with_val(100, r) + shift, start)));
                }
            }
        }

        #[test]
        fn estimate_follows_the_phase(level in 1..500u32, odd: bool, r in 0.0..99.0, t in 0.0..300.0) {
            let function = function(level, odd, &Ball::with_val(64, r));
            let phase = function.phase(&Ball::with_val(64, t)).to_f64();
            prop_assert!((function.estimated_count(0.0, t) - phase.max(0.0)).abs() < 0.05);
        }
    }

    #[test]
    fn the_primitive_is_for_the_right_half_plane_only() {
        let at = |re: f64| {
            ln_gamma_primitive(&ComplexBall::new(Ball::with_val(64, re), Ball::with_val(64, 5)))
        };
        assert!(at(0.25).is_ok() && at(-0.25).is_err());
    }

    #[test]
    fn the_primitive_and_the_integral_have_their_stated_errors() {
        let z = ComplexBall::new(Ball::with_val(PRECISION, 3), Ball::with_val(PRECISION, 4));
        let remainder = ln_gamma_primitive(&z).unwrap().rad().to_f64();
        assert!((remainder * 378.0 * 625.0 / PI - 1.0).abs() < 1e-9);
        let wide = function(1, false, &Ball::with_val(64, 20).widened(Mag::new(1e-3)));
        let slope = ((116.0f64 + 20.001 + 4.0).ln() + 10.0) / PI;
        let radius = wide.phase_integral(100.0, 116.0).unwrap().rad().to_f64();
        assert!((radius / (16.0 * slope * 1e-3) - 1.0).abs() < 1e-5, "{radius}");
    }

    /// The slope is largest at `t = r`, where one gamma factor is beside its pole.
    #[test]
    fn the_slope_in_r_is_bounded_and_has_its_formula() {
        let phase =
            |r: f64| function(1, false, &Ball::with_val(100, r)).phase(&Ball::with_val(100, 1e6));
        let slope = (phase(1e6 + 1e-4) - phase(1e6)).to_f64().abs() / 1e-4;
        let bound = phase_slope_in_r_bound(Mag::new(2e6)).to_f64();
        assert!(0.35 * bound < slope && slope < bound, "{slope} {bound}");
        assert!((bound - (2_000_004f64.ln() + 10.0) / PI).abs() < 1e-9);
    }
}
