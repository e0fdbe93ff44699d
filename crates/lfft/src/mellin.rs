//! Values of `L` at single points, by summing the samples directly.

use std::ops::Range;

use interval_core::{BOUND_PRECISION, Ball, ComplexBall, Mag, Unproven, require};
use rayon::prelude::*;

use crate::bounds::{alias_bound, truncation_bound};
use crate::{Ray, Wave};

/// The samples that share one coarse exponential.
const RUN: u64 = 256;
/// The runs that one thread adds up at a time.
const RUNS_PER_TASK: u64 = 16;

impl Ray {
    /// Encloses `L(s)` at exact `points`, for a form with real coefficients.
    ///
    /// `samples(range)` encloses `F(lh)` for each `l` in a range of at most 256, and `count`
    /// samples are used in all. `wave` says whether `F` is even or odd. The work is done at the
    /// precision of `h`. A value near a zero of the gamma factor comes out wide.
    ///
    /// # Errors
    /// Those of `samples` and of the bounds for aliasing and truncation, or if `samples` gives
    /// the wrong number of values.
    pub fn l_values(
        &self,
        points: &[ComplexBall],
        wave: Wave,
        (h, count): (&Ball, u64),
        samples: impl Fn(Range<u64>) -> Result<Vec<Ball>, Unproven> + Sync,
    ) -> Result<Vec<ComplexBall>, Unproven> {
        let mirror_sign = if wave == Wave::Cosine { 1 } else { -1 };
        let sides = |[sum]: [ComplexBall; 1]| (sum.clone(), sum * mirror_sign);
        self.l_values_from_parts(points, (h, count), |run| Ok([samples(run)?]), sides)
    }

    /// As [`l_values`](Self::l_values), for any coefficients.
    ///
    /// The samples are of `F` itself, and `F(−v) = ω · conj F(v)` for the `root_number` `ω`.
    ///
    /// # Errors
    /// As [`l_values`](Self::l_values), or if the root number cannot have modulus 1.
    pub fn l_values_complex(
        &self,
        points: &[ComplexBall],
        root_number: &ComplexBall,
        (h, count): (&Ball, u64),
        samples: impl Fn(Range<u64>) -> Result<Vec<ComplexBall>, Unproven> + Sync,
    ) -> Result<Vec<ComplexBall>, Unproven> {
        let is_unit = root_number.norm_squared().overlaps(&Ball::one(BOUND_PRECISION));
        require(is_unit, "the root number has modulus 1")?;
        let parts = |run| {
            let (re, im) = samples(run)?.into_iter().map(|value| (value.re, value.im)).unzip();
            Ok([re, im])
        };
        let sides = |[re, im]: [ComplexBall; 2]| {
            let im = im.times_i();
            (&re + &im, (re - im) * root_number)
        };
        self.l_values_from_parts(points, (h, count), parts, sides)
    }

    /// Each real part of the samples is summed against an exponential. From those sums, `sides`
    /// makes the same sum of `F(lh)`, and that of `F(−lh)`.
    fn l_values_from_parts<const PARTS: usize>(
        &self,
        points: &[ComplexBall],
        (h, count): (&Ball, u64),
        samples: impl Fn(Range<u64>) -> Result<[Vec<Ball>; PARTS], Unproven> + Sync,
        sides: impl Fn([ComplexBall; PARTS]) -> (ComplexBall, ComplexBall) + Sync,
    ) -> Result<Vec<ComplexBall>, Unproven> {
        let precision = h.precision();
        let is_left = |s: &ComplexBall| *s.re.mid() < 0.5;
        let original = points;
        let points: Vec<_> =
            points.iter().map(|s| if is_left(s) { mirrored(s) } else { s.clone() }).collect();
        require(count < 1 << 50, "there are under 2^50 samples")?;
        let errors = points.par_iter().map(|s| self.quadrature_error(s, h, count));
        let errors = errors.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>, _>>()?;
        // Each point has two exponents: one for v > 0, and one for v < 0.
        let rates: Vec<_> = points.iter().flat_map(|s| [(s - 0.5) * h, (-s + 0.5) * h]).collect();
        let sums = exponential_sums(&rates, count, precision, samples)?;

        let half_log_level = Ball::with_val(precision, self.level).ln() * 0.5;
        let value = |(index, s): (usize, &ComplexBall)| {
            let [growing, fading] = [0, 1].map(|side| sides(sums[2 * index + side].clone()));
            let is_mirrored = is_left(&original[index]);
            // The integral at 1 − s is ω times that of the dual form at s.
            let sum = if is_mirrored { growing.1 + fading.0 } else { growing.0 + fading.1 };
            let integral = (sum * h).widened(errors[index]);
            let value =
                integral / (self.gamma(s, precision)? * ((s - 0.5) * &half_log_level).exp());
            Ok(if is_mirrored { value * self.reflection_factor(s, precision) } else { value })
        };
        points.par_iter().enumerate().map(value).collect()
    }

    /// `L(1 − s) / (ω · conj L(conj s))`, by the functional equation.
    fn reflection_factor(&self, s: &ComplexBall, bits: u32) -> ComplexBall {
        // There is no pole here for a tiny r to pay for.
        let precision = self.phase_precision(s.mag(), bits) - self.pole_bits();
        let s = s.with_precision(precision);
        let conductor = Ball::with_val(precision, self.level) / Ball::pi(precision).square();
        ((&s - 0.5) * conductor.ln()).exp()
            * self.gamma_ratio(&s, &self.r)
            * self.gamma_ratio(&s, &-&self.r)
    }

    fn quadrature_error(&self, s: &ComplexBall, h: &Ball, count: u64) -> Result<Mag, Unproven> {
        let period = Ball::pi(BOUND_PRECISION) * 2 / h;
        // Rounding to fewer bits must not take σ below 1/2, so it is the offset that is rounded.
        let offset = (&s.re - 0.5).with_precision(BOUND_PRECISION);
        let sigma = if offset.mag() < Mag::pow2(-32) { s.re.clone() } else { offset + 0.5 };
        Ok(alias_bound(self, &sigma, s.im.mag().to_f64(), &period)?
            + truncation_bound(self, &sigma, h, count)?)
    }
}

/// `Σ′ x_l e^{l · rate}` over `l < count`, for each rate and each real part `x` of the samples.
fn exponential_sums<const PARTS: usize>(
    rates: &[ComplexBall],
    count: u64,
    precision: u32,
    samples: impl Fn(Range<u64>) -> Result<[Vec<Ball>; PARTS], Unproven> + Sync,
) -> Result<Vec<[ComplexBall; PARTS]>, Unproven> {
    let fine: Vec<Vec<_>> = rates
        .par_iter()
        .map(|rate| (0..RUN.min(count) as i64).map(|j| (rate * j).exp()).collect())
        .collect();
    let zeros = || vec![[(); PARTS].map(|()| ComplexBall::zero(precision)); rates.len()];
    let task = |start: u64| {
        let mut sums = zeros();
        for first in (start..count.min(start + RUN * RUNS_PER_TASK)).step_by(RUN as usize) {
            let length = RUN.min(count - first);
            let mut parts = samples(first..first + length)?;
            for values in &mut parts {
                require(values.len() as u64 == length, "there is one sample for each index")?;
                if first == 0 {
                    values[0] *= 0.5;
                }
            }
            for ((sums, rate), fine) in sums.iter_mut().zip(rates).zip(&fine) {
                let coarse = (rate * first as i64).exp();
                for (sum, values) in sums.iter_mut().zip(&parts) {
                    let mut run = ComplexBall::zero(precision);
                    for (value, power) in values.iter().zip(fine) {
                        run.re.add_product(value, &power.re);
                        run.im.add_product(value, &power.im);
                    }
                    *sum += run * &coarse;
                }
            }
        }
        Ok(sums)
    };
    let tasks = (0..count.div_ceil(RUN * RUNS_PER_TASK)).into_par_iter();
    let tasks = tasks.map(|i| task(i * RUN * RUNS_PER_TASK));
    let mut totals = zeros();
    for sums in tasks.collect::<Result<Vec<_>, Unproven>>()? {
        for (total, sum) in totals.iter_mut().flatten().zip(sums.iter().flatten()) {
            *total += sum;
        }
    }
    Ok(totals)
}

/// `1 − s`, with no rounding that could take the real part of an exact `s` across 1/2.
fn mirrored(s: &ComplexBall) -> ComplexBall {
    -s.with_precision(2 * s.precision() + 2) + 1
}
