//! The transform in ball arithmetic: any precision, and the reference for the machine tiers.

use interval_core::{Ball, ComplexBall, Mag, Unproven};
use rayon::prelude::*;

use crate::{Grid, Plan, Wave, check_bits};

impl Plan {
    /// Transforms the samples `x_l` that `sample(l)` encloses.
    ///
    /// The values enclose `S` for every choice of points in the samples.
    ///
    /// # Errors
    /// Those of `sample`, unless `2 ≤ precision ≤ 65536`, or if the window cannot fit in memory.
    pub fn transform_balls(
        &self,
        wave: Wave,
        precision: u32,
        sample: impl Fn(u64) -> Result<Ball, Unproven> + Sync,
    ) -> Result<Grid<Ball>, Unproven> {
        self.transform_ball_parts(wave, precision, |index| Ok([sample(index)?]))
    }

    /// As [`transform_balls`](Self::transform_balls), for complex samples:
    /// `S(t) = 2h Σ′ Re(x_l e^{ilht})`.
    ///
    /// # Errors
    /// Those of `sample`, unless `2 ≤ precision ≤ 65536`, or if the window cannot fit in memory.
    pub fn transform_complex_balls(
        &self,
        precision: u32,
        sample: impl Fn(u64) -> Result<ComplexBall, Unproven> + Sync,
    ) -> Result<Grid<Ball>, Unproven> {
        // The butterflies turn by e^{−ilht}, so they get the conjugates.
        let conjugate = |index| sample(index).map(|value| [value.re, -value.im]);
        self.transform_ball_parts(Wave::Cosine, precision, conjugate)
    }

    /// A sample is a real part, and perhaps an imaginary part after it.
    fn transform_ball_parts<const PARTS: usize>(
        &self,
        wave: Wave,
        precision: u32,
        sample: impl Fn(u64) -> Result<[Ball; PARTS], Unproven> + Sync,
    ) -> Result<Grid<Ball>, Unproven> {
        check_bits(precision)?;
        // A row has a complex entry, and half a complex twiddle.
        let ball = size_of::<Ball>() + precision as usize / 8;
        self.check_memory(ball, 3 * ball)?;
        let root = |index: i64, order: i64| ComplexBall::root_of_unity(-index, order, precision);
        let rows = self.rows as i64;
        let twiddles: Vec<_> = (0..rows / 2).into_par_iter().map(|j| root(j, rows)).collect();
        let mut sums = vec![Ball::zero(precision); self.outputs];
        let (mut norm, mut spread) = (Mag::ZERO, Mag::ZERO);
        let run = self.outputs.isqrt();
        for residue in 0..self.residues {
            let samples = (0..self.sampled_rows as u64).into_par_iter().map(|row| {
                let index = row * self.residues + residue;
                let weight = if index == 0 { 0.5 } else { 1.0 };
                Ok(sample(index)?.map(|part| part.with_precision(precision) * weight))
            });
            let mut data = vec![ComplexBall::zero(precision); self.rows];
            for (row, parts) in samples.collect::<Result<Vec<_>, Unproven>>()?.iter().enumerate() {
                let ComplexBall { re, im } = &mut data[row % self.rows];
                for (entry, part) in [re, im].into_iter().zip(parts) {
                    // The radii bypass the butterflies, which would magnify them.
                    (norm, spread) = (norm + part.mag(), spread + part.rad());
                    *entry += part.midpoint();
                }
            }
            decimate(&mut data, &twiddles, 1);

            let twiddle = |k: i64| root(self.twiddle_index(k, residue), self.length());
            let fine: Vec<_> = (0..run as i64).into_par_iter().map(twiddle).collect();
            sums.par_chunks_mut(run).enumerate().for_each(|(block, sums)| {
                let first = self.first_output + (block * run) as i64;
                let coarse = twiddle(first);
                let coarse = if wave == Wave::Sine { coarse.times_i() } else { coarse };
                for ((k, sum), fine) in (first..).zip(sums).zip(&fine) {
                    let index = (k as usize).reverse_bits() >> (usize::BITS - self.rows.ilog2());
                    let turn = &coarse * fine;
                    sum.add_product(&turn.re, &data[index].re);
                    sum.add_product(&-turn.im, &data[index].im);
                }
            });
        }
        let weight = self.spacing(precision) * 2;
        let values = sums.into_iter().map(|sum| sum.widened(spread) * &weight).collect();
        Ok(Grid { values, mass: weight.mag() * norm, rounding: Mag::ZERO })
    }
}

/// Decimation in frequency, which leaves the transform in bit-reversed order.
fn decimate(data: &mut [ComplexBall], twiddles: &[ComplexBall], stride: usize) {
    if data.len() == 1 {
        return;
    }
    let (low, high) = data.split_at_mut(data.len() / 2);
    for (j, (low, high)) in low.iter_mut().zip(high.iter_mut()).enumerate() {
        let difference = &*low - &*high;
        *low += &*high;
        *high = if j == 0 { difference } else { difference * &twiddles[j * stride] };
    }
    if low.len() >= 256 {
        rayon::join(
            || decimate(low, twiddles, 2 * stride),
            || decimate(high, twiddles, 2 * stride),
        );
    } else {
        decimate(low, twiddles, 2 * stride);
        decimate(high, twiddles, 2 * stride);
    }
}
