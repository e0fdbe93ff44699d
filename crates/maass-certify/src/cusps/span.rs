//! Every cusp form whose `r` is in a given ball lies near the span of the basis.
//!
//! Proof: `docs/bounds/certificate-cusps.md`, "The span".

use std::collections::BTreeMap;

use interval_core::fast::{Complex, Tier, UNDERFLOW, compounded};
use interval_core::{Ball, ComplexBall, Mag, Unproven, require};
use kbessel::Table;
use rayon::prelude::*;

use super::growth::Sizes;
use super::hecke::Pivots;
use super::tiling::{Half, Tiling, Waves};
use super::trial::{FLOOR, Trial};
use crate::coefficients::{ACCEPTABLE_GAIN, column_scales, horocycles};
use crate::verified_solve::{ComplexRow, complex_gain_bound};

/// Bounds for a cusp form `Σ xᵢvᵢ + d`, where `d` is zero at the pivots and `max |xᵢ| ≤ 1`.
pub(super) struct Span {
    /// For each cusp and frequency, the unit in which `d` is measured, or zero if `d` is.
    units: Vec<Vec<Mag>>,
    /// Of `d`, in those units.
    distance: Mag,
    /// Of the form's growth.
    pub growth: Mag,
}

impl Span {
    pub fn new(
        trial: &Trial<'_>,
        tiling: &Tiling<'_>,
        pivots: &Pivots<'_>,
        sizes: &Sizes,
        r: &Ball,
    ) -> Result<Self, Unproven> {
        let system = System::new(trial, tiling, pivots, r)?;
        let units = system.units();
        let of_basis =
            sizes.growth * sizes.kept(|k, m| trial.basis.iter().map(|v| v[k][m - 1].mag()).sum());
        let of_units = sizes.growth * sizes.kept(|k, m| units[k][m - 1]);

        let (mut rows, mut best) = (Vec::new(), Err(Unproven::Unbounded));
        let (mut residual, mut tails) = (Mag::ZERO, Mag::ZERO);
        for height in horocycles(FLOOR, r) {
            // No point is above its inverse, so one tail bounds both sides of a relation.
            tails = tails.max(trial.tail_bound(r, height)? * 2.0);
            let points = (0..system.points).into_par_iter().map(|j| system.at_point(j, height));
            for (more, largest) in points.collect::<Result<Vec<_>, Unproven>>()? {
                rows.extend(more);
                residual = residual.max(largest);
            }
            let bound = complex_gain_bound(&rows).and_then(|gain| {
                Ok((distance_bound(gain, residual + tails * of_basis, tails * of_units)?, gain))
            });
            match bound {
                Ok((distance, gain)) => {
                    best = Ok(best.map_or(distance, |best: Mag| best.min(distance)));
                    if gain <= Mag::new(ACCEPTABLE_GAIN * system.unknowns as f64) {
                        break;
                    }
                }
                Err(cause) => best = best.or(Err(cause)),
            }
        }
        let distance = best?;
        Ok(Self { units, distance, growth: of_basis + of_units * distance })
    }

    /// Bounds `d` at a cusp and a kept frequency.
    pub fn deviation(&self, cusp: usize, m: usize) -> Mag {
        self.units[cusp][m - 1] * self.distance
    }
}

/// Bounds a finite `D` for which `D ≤ gain · (constant + slope · D)`.
fn distance_bound(gain: Mag, constant: Mag, slope: Mag) -> Result<Mag, Unproven> {
    let feedback = gain * slope;
    require(feedback <= Mag::new(0.5), "there are enough coefficients at each cusp")?;
    Ok(gain * constant * (Mag::ONE + feedback * 2.0))
}

/// The relations at points of a horocycle, as equations for `d`.
struct System<'a> {
    trial: &'a Trial<'a>,
    tiling: &'a Tiling<'a>,
    table: Table,
    /// On each horocycle of each tile.
    points: i64,
    /// For each period, powers of two that bring the columns to like size.
    scales: BTreeMap<usize, Vec<Ball>>,
    /// For each cusp, the frequencies that are unknown, with their columns.
    columns: Vec<Vec<(usize, usize)>>,
    unknowns: usize,
    /// The roots of unity of the tiling, rounded.
    roots: BTreeMap<usize, Vec<Complex<f64>>>,
    /// The relative error that a rounded wave gains on its way into an entry.
    rounding: Mag,
}

/// For each period: the scaled waves, rounded, and the error that they bring to a row in a half.
type Rounded = BTreeMap<usize, (Vec<Complex<f64>>, Mag)>;

impl<'a> System<'a> {
    fn new(
        trial: &'a Trial<'a>,
        tiling: &'a Tiling<'a>,
        pivots: &Pivots<'_>,
        r: &Ball,
    ) -> Result<Self, Unproven> {
        let lowest = 0.999 * horocycles(FLOOR, r).into_iter().fold(FLOOR, f64::min);
        let table = tiling.table(r, lowest, lowest.recip())?;
        let floor = ComplexBall::from(Ball::with_val(trial.precision(), FLOOR)).times_i();
        let scales = tiling.waves(&table, &floor)?.into_iter();
        let scales =
            scales.map(|(h, waves)| (h, column_scales(waves.iter().map(ComplexBall::mag))));

        let mut next = 0..;
        let columns = trial.cusp_indices().map(|cusp| {
            let unknown = trial.frequencies(cusp).filter(|m| cusp > 0 || !pivots.list.contains(m));
            unknown.zip(&mut next).collect()
        });
        let columns = columns.collect();

        let round = Complex::<f64>::round;
        let roots = tiling.roots.iter();
        let roots = roots.map(|(&h, roots)| (h, roots.iter().map(|root| round(root).0).collect()));
        let factors = tiling.relations.iter().flatten().flatten().map(|half| &half.factor);
        let errors = tiling.roots.values().flatten().chain(factors).map(|root| round(root).1);
        // A root, a factor of modulus 1/2, two products and three sums.
        let rounding = errors.fold(Mag::ZERO, Mag::max) * 3.0 + Mag::new(f64::UNIT) * 9.0;
        Ok(Self {
            trial,
            tiling,
            table,
            points: trial.reach() as i64 + 1,
            scales: scales.collect(),
            columns,
            unknowns: next.start,
            roots: roots.collect(),
            rounding: compounded(rounding)?,
        })
    }

    fn units(&self) -> Vec<Vec<Mag>> {
        let at_cusp = |cusp: usize| {
            let mut units = vec![Mag::ZERO; self.trial.terms(cusp)];
            for &(m, _) in &self.columns[cusp] {
                units[m - 1] = self.scales[&self.trial.period(cusp)][m - 1].mag();
            }
            units
        };
        self.trial.cusp_indices().map(at_cusp).collect()
    }

    /// A row for each tile, and the largest sum of the residuals of the basis in one of them.
    fn at_point(&self, index: i64, height: f64) -> Result<(Vec<ComplexRow>, Mag), Unproven> {
        let (relations, precision) = (&self.tiling.relations, self.trial.precision());
        let x = Ball::with_val(precision, 2 * index + 1) / (4 * self.points);
        let w = ComplexBall::new(x, Ball::with_val(precision, height));
        let low = self.tiling.waves(&self.table, &w)?;
        let high = self.tiling.waves(&self.table, &(&w / w.norm_squared()))?;

        let mut residuals = vec![Mag::ZERO; relations.len()];
        for series in &self.trial.basis {
            let [low, high] = [&low, &high].map(|waves| self.tiling.values(series, waves));
            for (residual, [own, other]) in residuals.iter_mut().zip(relations) {
                *residual += (low.side(own) + high.side(other)).mag();
            }
        }
        let rounded = [self.rounded(&low), self.rounded(&high)];
        let rows = relations.iter().map(|relation| {
            let entries = vec![Complex::default(); self.unknowns];
            let mut row = ComplexRow { entries, uncertainty: Mag::ZERO };
            for (side, waves) in relation.iter().zip(&rounded) {
                side.iter().for_each(|half| self.add_half(&mut row, half, waves));
            }
            row
        });
        Ok((rows.collect(), residuals.into_iter().fold(Mag::ZERO, Mag::max)))
    }

    fn rounded(&self, waves: &Waves) -> Rounded {
        let for_period = |(&period, waves): (&usize, &Vec<ComplexBall>)| {
            let mut total = Mag::ZERO;
            let scaled = waves.iter().zip(&self.scales[&period]).map(|(wave, scale)| {
                let wave = wave * scale;
                let (rounded, error) = Complex::<f64>::round(&wave);
                total += (error + (wave.mag() + error) * self.rounding) * 0.5 + Mag::new(UNDERFLOW);
                rounded
            });
            (period, (scaled.collect(), total))
        };
        waves.iter().map(for_period).collect()
    }

    fn add_half(&self, row: &mut ComplexRow, half: &Half, waves: &Rounded) {
        let period = self.trial.period(half.cusp);
        let ((waves, error), roots) = (&waves[&period], &self.roots[&period]);
        let (factor, _) = Complex::<f64>::round(&half.factor);
        for &(m, column) in &self.columns[half.cusp] {
            let wave = if half.mirrored { waves[m - 1].conj() } else { waves[m - 1] };
            row.entries[column] =
                row.entries[column] + factor * roots[m * half.shift % period] * wave;
        }
        row.uncertainty += *error;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_distance_bound_is_nearly_attained_at_a_large_feedback() {
        let slope = 0.124;
        let fixed_point = 4.0 * 3.0 / (1.0 - 4.0 * slope);
        let bound = |slope: f64| distance_bound(Mag::new(4.0), Mag::new(3.0), Mag::new(slope));
        assert!((1.0..1.005).contains(&(bound(slope).unwrap().to_f64() / fixed_point)));
        assert!(bound(0.126).is_err());
    }
}
