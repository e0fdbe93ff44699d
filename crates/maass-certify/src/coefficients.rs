//! Enclosing the coefficients of any eigenform whose `r` is in a given ball.
//!
//! Proof: `docs/bounds/certificate.md`, "Coefficients".

use std::f64::consts::TAU;

use interval_core::{BOUND_PRECISION, Ball, ComplexBall, Mag, Unproven};
use kbessel::Table;
use kbessel::bounds::size_bound;
use maass_form::{fourier_modes, fourier_tail_bound};
use rayon::prelude::*;

use crate::certificate::Trial;
use crate::verified_solve::{Equation, solution_bound};

/// How far each horocycle is below the lowest height, as a phase of the Bessel function.
const PHASES: [f64; 3] = [0.0, 1.1, 0.55];
/// Another horocycle is added while the system magnifies errors by more than this for each term.
pub(crate) const ACCEPTABLE_GAIN: f64 = 100.0;
/// The table reaches this far past the last term on the horocycle. Beyond, `K̃` is only bounded.
const TABLE_MARGIN: f64 = 60.0;

/// The terms `√y K̃(2πny) cs(2πnx)`, for every `r` in a ball.
struct Terms<'a> {
    trial: &'a Trial<'a>,
    table: Table,
    largest_argument: f64,
    /// A bound of `|K̃|` from just below the largest argument on.
    beyond: Mag,
}

impl Terms<'_> {
    /// `√y K̃(2πny)` for each `n`.
    fn profile(&self, y: &Ball) -> Result<Vec<Ball>, Unproven> {
        let (root, scaled) = (y.sqrt(), y * Ball::pi(y.precision()) * 2);
        let term = |n: i64| {
            let argument = &scaled * n;
            if argument.lower() >= self.largest_argument - 1.0 {
                return Ok(Ball::zero(2).widened(self.beyond * root.mag()));
            }
            Ok(self.table.value(&argument)? * &root)
        };
        (1..=self.trial.coefficients.len() as i64).map(term).collect()
    }

    fn at(&self, x: &Ball, profile: &[Ball]) -> impl Iterator<Item = Ball> {
        let odd = self.trial.parity.is_odd();
        let modes = fourier_modes(x, profile.len()).into_iter().zip(profile);
        modes.map(move |(mode, size)| (if odd { mode.im } else { mode.re }) * size)
    }

    /// The equation `f(z) = ±f(z*)`, for the differences `aₙ − cₙ` in units of `1/scales[n]`.
    fn equation(
        &self,
        z: &ComplexBall,
        profile: &[Ball],
        scales: &[Ball],
    ) -> Result<Equation, Unproven> {
        let image = self.trial.group.pull_back(z)?;
        let image_profile = self.profile(&image.point.im)?;
        let pairs = self.at(&z.re, profile).zip(self.at(&image.point.re, &image_profile));
        let entries: Vec<Ball> =
            pairs.map(|(low, high)| low - high * i64::from(image.sign)).collect();
        let mut residual = Ball::zero(z.precision());
        for (entry, coefficient) in entries.iter().zip(&self.trial.coefficients) {
            residual.add_product(entry, coefficient);
        }
        // a₁ = c₁, so the first column drops out.
        let scaled = entries.into_iter().zip(scales).skip(1).map(|(entry, scale)| entry * scale);
        Ok(Equation::new(scaled, residual.mag()))
    }
}

/// Encloses `a₁, …, a_M` for every normalised eigenform, new or old, whose `r` is in the ball.
pub(crate) fn enclose_coefficients(trial: &Trial<'_>, r: &Ball) -> Result<Vec<Ball>, Unproven> {
    let (count, precision) = (trial.coefficients.len(), trial.precision());
    // No horocycle is above a pullback, so its tail bounds both sides of an equation.
    let heights = horocycles(trial.group.lowest_height(), r);
    let largest_argument = TAU * heights[0] * count as f64 + TABLE_MARGIN;
    let terms = Terms {
        trial,
        table: Table::new(r, TAU * 0.9 * heights[0], largest_argument, precision)?,
        largest_argument,
        beyond: size_bound(r, &Ball::with_val(BOUND_PRECISION, largest_argument - 1.0))?,
    };
    let profile = terms.profile(&Ball::with_val(precision, heights[0]))?;
    let scales = column_scales(profile.iter().map(Ball::mag));
    // An oldform's coefficients can be twice as large for each prime of the level.
    let oldform_growth = Mag::pow2(trial.group.signs().len() as i64);

    let (mut equations, mut best) = (Vec::new(), Err(Unproven::Unbounded));
    for height in heights {
        let tails = fourier_tail_bound(r, height, count)? * oldform_growth * 2.0;
        let (y, points) = (Ball::with_val(precision, height), count as i64 + 2);
        let profile = terms.profile(&y)?;
        let rows = (0..points).into_par_iter().map(|m| {
            let z =
                ComplexBall::new(Ball::with_val(precision, 2 * m + 1) / (4 * points), y.clone());
            Ok(terms.equation(&z, &profile, &scales)?.widened(tails))
        });
        equations.extend(rows.collect::<Result<Vec<_>, Unproven>>()?);
        match solution_bound(&equations) {
            Ok((size, gain)) => {
                best = Ok(best.map_or(size, |best: Mag| best.min(size)));
                if gain <= Mag::new(ACCEPTABLE_GAIN * count as f64) {
                    break;
                }
            }
            Err(cause) => best = best.or(Err(cause)),
        }
    }
    let size = best?;
    let rest = trial.coefficients.iter().zip(&scales).skip(1);
    let rest = rest.map(|(c, scale)| c.clone().widened(size * scale.mag()));
    Ok(std::iter::once(Ball::one(precision)).chain(rest).collect())
}

/// The heights at which equations are taken. The first is `highest`, and none is above it.
pub(crate) fn horocycles(highest: f64, r: &Ball) -> [f64; 3] {
    PHASES.map(|phase| highest / (1.0 + phase / (r.to_f64() + 30.0)))
}

/// Powers of two that bring the columns to like size.
pub(crate) fn column_scales(sizes: impl DoubleEndedIterator<Item = Mag>) -> Vec<Ball> {
    // The running maximum from the right follows the envelope, and so skips the zeros of K̃.
    let envelope = sizes.rev().scan(Mag::ZERO, |largest, size| {
        *largest = largest.max(size);
        Some(Ball::from(Mag::pow2(-largest.log2().round() as i64)))
    });
    let mut scales: Vec<Ball> = envelope.collect();
    scales.reverse();
    scales
}
