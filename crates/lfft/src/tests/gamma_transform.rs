//! The gamma factor by Booker and Then's own route: the transform of a single Fourier term.
//!
//! It needs many more samples than the closed form needs terms, and serves as a check on it.

use std::f64::consts::{LN_2, TAU};
use std::ops::Range;

use interval_core::{BOUND_PRECISION, Ball, ComplexBall, Unproven, require};
use kbessel::Table;
use rayon::prelude::*;

use crate::bounds::{gamma_alias_bound, gamma_truncation_bound};
use crate::{Plan, Ray, Wave, check_bits};

const GUARD_BITS: u32 = 48;
/// All samples are held at once.
const MOST_SAMPLES: u64 = 1 << 22;

impl Ray {
    /// Pairs `t` and `g(1/2 + it)`, on a grid that covers `window`, to about `2^−bits`.
    ///
    /// # Errors
    /// Unless `r > 0` and the window is in order, or if it needs over `2^22` samples.
    pub(super) fn gamma_by_transform(
        &self,
        window: Range<f64>,
        bits: u32,
    ) -> Result<Vec<(Ball, ComplexBall)>, Unproven> {
        check_bits(bits)?;
        // Towards zero the integrand decays only like e^{v/2}.
        let reach = self.reach_needed(0.0, bits).max(2.0 * f64::from(bits) * LN_2);
        let height = window.start.abs().max(window.end.abs()) + 2.0;
        let plan = Plan::with_period(self.period_needed(0.0, height, bits), 1.0, reach, window, 0)?;
        require(plan.samples() <= MOST_SAMPLES, "the transform needs at most 2^22 samples")?;
        let precision = bits + GUARD_BITS;
        let h = plan.spacing(precision);
        let error = gamma_alias_bound(self, plan.height(), &plan.period(BOUND_PRECISION))?
            + gamma_truncation_bound(self, &h, plan.samples())?;

        let argument = |v: f64| TAU * self.cos_theta * v.exp();
        let lowest = argument(-h.to_f64() * (plan.samples() as f64 + 1.0));
        let highest = argument(self.reach_needed(0.0, bits));
        let table = Table::new(&self.r, lowest, 2.0 * highest, precision)?;
        let (two_pi, sin_theta) = (Ball::pi(precision) * 2, self.sin_theta(precision));
        let integrand = |index: i64| -> Result<Ball, Unproven> {
            let u = (&h * index).exp();
            let (y, angle) = (&u * self.cos_theta, u * &sin_theta * &two_pi);
            let x = &y * &two_pi;
            if x.to_f64() > highest {
                let size = kbessel::bounds::size_bound(&self.r, &x)? * y.mag().sqrt();
                return Ok(Ball::zero(precision).widened(size));
            }
            Ok(y.sqrt() * table.value(&x)? * if self.odd { angle.sin() } else { angle.cos() })
        };
        let pairs = (0..plan.samples() as i64)
            .into_par_iter()
            .map(|index| Ok((integrand(index)? * 0.5, integrand(-index)? * 0.5)))
            .collect::<Result<Vec<_>, Unproven>>()?;
        let part = |wave: Wave, sign: i64| {
            plan.transform_balls(wave, precision, |index| {
                let (right, left) = &pairs[index as usize];
                Ok(left * sign + right)
            })
        };
        let parts = part(Wave::Cosine, 1)?.values.into_iter().zip(part(Wave::Sine, -1)?.values);
        let heights = plan.outputs().map(|k| Ball::with_val(128, plan.step) * k);
        Ok(heights.zip(parts.map(|(re, im)| ComplexBall::new(re, im).widened(error))).collect())
    }
}
