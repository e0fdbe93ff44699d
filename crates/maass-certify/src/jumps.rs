//! How far the trial series is from fitting together across the arcs of the modular tiling.
//!
//! Proof: `docs/bounds/certificate.md`, "Jumps". The arc is `w = sin τ + i cos τ`, `0 ≤ τ ≤ π/6`.

use std::f64::consts::TAU;

use interval_core::{Ball, ComplexBall, Mag, Unproven};
use kbessel::Table;
use maass_form::{Coset, fourier_modes};

use crate::arc::{arc_bound, ellipse_bound, radial_factor};
use crate::certificate::Trial;

/// The copies of the modular triangle that make up a fundamental domain of `Γ₀(N)`.
pub(crate) struct Tiling {
    /// Each cusp's width, and the terms of the series used there.
    cusps: Vec<(i64, usize)>,
    /// Each tile, and the one that meets it along the arc, mirrored.
    pairs: Vec<(Coset, Coset)>,
}

impl Tiling {
    /// Every cusp keeps at least `fewest_terms`.
    pub fn new(trial: &Trial<'_>, fewest_terms: usize) -> Self {
        let (level, terms) = (i64::from(trial.group.level()), trial.coefficients.len());
        let (mut cusps, mut pairs) = (Vec::new(), Vec::new());
        for c in (1..=level).filter(|c| level % c == 0) {
            let width = level / c;
            cusps.push((width, (terms + 1).div_ceil(c as usize).max(fewest_terms).min(terms)));
            let columns = (0..width).map(|k| 1 + c * k);
            pairs.extend(columns.map(|a| (trial.group.coset(a, c), trial.group.coset(c, a))));
        }
        Self { cusps, pairs }
    }

    pub fn tiles(&self) -> usize {
        self.pairs.len()
    }

    /// For each cusp, the roots of unity whose order divides its width.
    fn roots(&self, precision: u32) -> Vec<Vec<ComplexBall>> {
        let roots_of =
            |width| (0..width).map(|j| ComplexBall::root_of_unity(j, width, precision)).collect();
        self.cusps.iter().map(|&(width, _)| roots_of(width)).collect()
    }

    /// A range that holds the arguments of `K̃`.
    pub fn arguments(&self) -> (f64, f64) {
        let reach = self.cusps.iter().map(|&(width, terms)| terms as f64 / width as f64);
        (TAU * 0.86 / self.cusps[0].0 as f64, TAU * reach.fold(1.0, f64::max) * 1.001)
    }
}

/// Bounds the largest jump of the series, plus the largest jump of its normal derivative.
pub(crate) fn jump_bound(
    trial: &Trial<'_>,
    tiling: &Tiling,
    table: &Table,
) -> Result<Mag, Unproven> {
    let on_ellipse = ellipse_bound(&trial.r, trial.coefficients.iter().map(Ball::mag))?;
    let roots = tiling.roots(trial.precision());
    arc_bound(on_ellipse, trial.bits, |w| jumps_at(trial, tiling, table, &roots, w))
}

/// The largest jumps over all tiles at one point of the arc: of the value, and of the derivative.
fn jumps_at(
    trial: &Trial<'_>,
    tiling: &Tiling,
    table: &Table,
    roots: &[Vec<ComplexBall>],
    w: &ComplexBall,
) -> Result<[Mag; 2], Unproven> {
    let cusps = tiling.cusps.iter().zip(roots);
    let cusps =
        cusps.map(|(&(width, terms), roots)| Ok((width, on_tiles(trial, table, w, terms, roots)?)));
    let cusps = cusps.collect::<Result<std::collections::BTreeMap<_, _>, Unproven>>()?;
    let on = |tile: &Coset, part: usize| {
        &cusps[&tile.width][tile.shift as usize][part] * i64::from(tile.sign)
    };
    let mirror = if trial.parity.is_odd() { -1 } else { 1 };
    Ok(tiling.pairs.iter().fold([Mag::ZERO; 2], |[value, slope], (tile, neighbour)| {
        // Inversion in the arc reverses the radial derivative.
        let value_jump = on(tile, 0) - on(neighbour, 0) * mirror;
        let slope_jump = on(tile, 1) + on(neighbour, 1) * mirror;
        [value.max(value_jump.mag()), slope.max(slope_jump.mag())]
    }))
}

/// `g((w + j)/Q)` and its derivative in `log |w|`, for each `j` modulo the width `Q`.
fn on_tiles(
    trial: &Trial<'_>,
    table: &Table,
    w: &ComplexBall,
    terms: usize,
    roots: &[ComplexBall],
) -> Result<Vec<[Ball; 2]>, Unproven> {
    let (width, precision) = (roots.len(), trial.precision());
    let z = w / width as i64;
    let scaled = &z * (Ball::pi(precision) * 2);
    // Terms whose indices agree modulo Q turn together as j changes.
    let mut classes = vec![[ComplexBall::zero(precision), ComplexBall::zero(precision)]; width];
    for ((mode, c), n) in fourier_modes(&z.re, terms).into_iter().zip(&trial.coefficients).zip(1..)
    {
        let bessel = table.value_and_derivative(&(&scaled.im * n))?;
        let radial = radial_factor(&bessel, &scaled, n);
        let (mode, [value, slope]) = (mode * c, &mut classes[n as usize % width]);
        *slope += radial * &mode;
        *value += mode * bessel.value;
    }
    let root_y = z.im.sqrt();
    let on_tile = |shift: usize, part: usize| {
        let turned =
            classes.iter().enumerate().map(|(n, class)| &class[part] * &roots[n * shift % width]);
        let sum = turned.fold(ComplexBall::zero(precision), |sum, term| sum + term);
        (if trial.parity.is_odd() { sum.im } else { sum.re }) * &root_y
    };
    Ok((0..width).map(|shift| [on_tile(shift, 0), on_tile(shift, 1)]).collect())
}

#[cfg(test)]
mod tests {
    use maass_form::{Group, Parity};

    use super::*;

    #[test]
    fn the_jump_bound_is_a_little_above_dense_samples() {
        for (group, parity) in [
            (Group::level_one(), Parity::Odd),
            (Group::level_one(), Parity::Even),
            (Group::squarefree(2, &[-1]).unwrap(), Parity::Even),
        ] {
            let r = hejhal::search(&group, parity, 0.0, 14.0).unwrap()[0].r();
            let guess = hejhal::refine(&group, parity, r, 40).unwrap();
            let (r, coefficients) = (guess.r().clone(), guess.coefficients().to_vec());
            let trial = Trial { group: &group, parity, r, coefficients, bits: 80 };
            let (tiling, precision) = (Tiling::new(&trial, 3), trial.precision());
            let (lowest, highest) = tiling.arguments();
            let table = Table::new(&trial.r, lowest, highest, precision).unwrap();
            let roots = tiling.roots(precision);
            let [value, slope] = (0..=500).fold([Mag::ZERO; 2], |largest, step| {
                let (x, y) = (Ball::pi(precision) * step / 3000).sin_cos();
                let jumps = jumps_at(&trial, &tiling, &table, &roots, &ComplexBall::new(x, y));
                [0, 1].map(|part| largest[part].max(jumps.unwrap()[part]))
            });
            let (sampled, bound) = (value + slope, jump_bound(&trial, &tiling, &table).unwrap());
            assert!(sampled <= bound && bound <= sampled * 12.0, "{sampled:?} {bound:?}");
        }
    }
}
