//! How far the trial series is from fitting together across the arcs of the modular tiling.
//!
//! Proof: `docs/bounds/certificate.md`, "Jumps". The arc is `w = sin τ + i cos τ`, `0 ≤ τ ≤ π/6`.

use std::f64::consts::TAU;

use interval_core::{BOUND_PRECISION, Ball, ComplexBall, Mag, Unproven, require};
use kbessel::{Table, Value};
use maass_form::{Coset, fourier_modes};
use rayon::prelude::*;

use crate::certificate::{GUARD_BITS, Trial};

/// The Bernstein ellipse on which the jumps are bounded crudely. It stays inside `|Re τ| < π/2`.
const ELLIPSE: f64 = 9.0;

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

/// Bounds the sum of the suprema of the two `jumps_at` a point of the arc.
///
/// Each jump is a sum of two analytic functions of `τ`, which `each_side` bounds on the ellipse.
pub(crate) fn arc_bound(
    each_side: Mag,
    bits: u32,
    jumps_at: impl Fn(&ComplexBall) -> Result<[Mag; 2], Unproven> + Sync,
) -> Result<Mag, Unproven> {
    let on_ellipse = each_side * 2.0;
    let nodes = ((on_ellipse.log2().max(0.0) + f64::from(bits)) / ELLIPSE.log2()).ceil();
    require(nodes < 1e5, "the coefficients are of moderate size")?;
    let (nodes, precision) = (nodes as u32, bits + GUARD_BITS);
    let at_node = |node: u32| {
        let angle = Ball::pi(precision) * (2 * i64::from(node) + 1) / (2 * i64::from(nodes));
        let (x, y) = ((angle.cos() + 1) * Ball::pi(precision) / 12).sin_cos();
        jumps_at(&ComplexBall::new(x, y))
    };
    let jumps = (0..nodes).into_par_iter().map(at_node).collect::<Result<Vec<_>, _>>()?;
    let largest = |part: usize| jumps.iter().map(|jump| jump[part]).fold(Mag::ZERO, Mag::max);
    Ok(supremum_bound(largest(0), on_ellipse, nodes)?
        + supremum_bound(largest(1), on_ellipse, nodes)?)
}

/// Bounds a function on an interval, from its size at `nodes` Chebyshev nodes and on the
/// ellipse `ρ = 9`:
///
/// ```text
/// √(2 · nodes) · at_nodes + 4 · on_ellipse · ρ^{1 − nodes} / (ρ − 1)
/// ```
fn supremum_bound(at_nodes: Mag, on_ellipse: Mag, nodes: u32) -> Result<Mag, Unproven> {
    require(nodes >= 1, "there is a node")?;
    let decay = Mag::ONE.over(ELLIPSE).powi(nodes - 1).over(ELLIPSE - 1.0);
    Ok(Mag::new(2.0 * f64::from(nodes)).sqrt() * at_nodes + on_ellipse * decay * 4.0)
}

/// Bounds the series on any tile, and its radial derivative, for `τ` in the ellipse.
///
/// With `sizes` for the `|cₙ|`, `κ ≤ cos Re τ` and `C ≥ cosh Im τ`:
///
/// ```text
/// e^{πr/2} Σ |cₙ| (1/2 + 1/κ + 4πnC) / (2 √(nκ))
/// ```
pub(crate) fn ellipse_bound(r: &Ball, sizes: impl Iterator<Item = Mag>) -> Result<Mag, Unproven> {
    let (pi, rho) = (Ball::pi(BOUND_PRECISION), Ball::with_val(BOUND_PRECISION, ELLIPSE));
    let rightmost = ((&rho + rho.recip()) * 0.5 + 1) * &pi / 12;
    require(rightmost.is_below(&(&pi * 0.5)), "the ellipse stays inside |Re τ| < π/2")?;
    let (kappa, stretch) = (rightmost.cos(), ((&rho - rho.recip()) * &pi / 24).cosh());
    let (constant, slope) = ((kappa.recip() + 0.5).mag(), (stretch * &pi * 4).mag());
    let terms = sizes
        .zip(1u32..)
        .map(|(size, n)| size * (constant + slope * f64::from(n)) * Mag::ONE.over(n.into()).sqrt());
    Ok(((pi * r * 0.5).exp() / (kappa.sqrt() * 2)).finite_bound()? * terms.sum::<Mag>())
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

/// The derivative of `√y K̃(2πny) e(nx)` in `log |z|`, over `√y e(nx)`. Here `scaled = 2πz`.
pub(crate) fn radial_factor(bessel: &Value, scaled: &ComplexBall, n: i64) -> ComplexBall {
    ComplexBall::new(
        &bessel.derivative * (&scaled.im * n) + &bessel.value * 0.5,
        &bessel.value * &scaled.re * n,
    )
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
    use nalgebra::{Complex, ComplexField};

    use super::*;

    /// `T_D` is zero at all `D` nodes and reaches 1, so only the ellipse accounts for it.
    #[test]
    fn the_supremum_bound_is_nearly_sharp_for_a_chebyshev_polynomial() {
        for nodes in [1, 5, 40] {
            let on_ellipse = Mag::new(ELLIPSE.powi(nodes).midpoint(ELLIPSE.powi(-nodes)));
            let bound = supremum_bound(Mag::ZERO, on_ellipse, nodes as u32).unwrap().to_f64();
            assert!((1.0..2.3).contains(&bound), "{bound}");
        }
    }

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

    #[test]
    fn the_ellipse_bound_holds_term_by_term_and_matches_the_sampled_ellipse() {
        let ellipse = (0..48).map(|step| {
            let turn = Complex::new(0.0, TAU * f64::from(step) / 48.0).exp() * ELLIPSE;
            ((turn + turn.inv()) / 2.0 + 1.0) * TAU / 24.0
        });
        let kappa = ellipse.clone().map(|tau| tau.re.cos()).fold(1.0, f64::min);
        let stretch = ellipse.clone().map(|tau| tau.im.cosh()).fold(1.0, f64::max);
        for (r, n, width) in [(0.1, 1, 1.0), (0.1, 7, 5.0), (0.1, 1, 13.0), (2.0, 3, 1.0)] {
            let (frequency, scale) = (TAU * f64::from(n), (TAU * r / 4.0).exp());
            let term = |tau: Complex<f64>, log_radius: f64| {
                let [x, y] = [tau.sin(), tau.cos()].map(|part| part * log_radius.exp() / width);
                let points = (0..1000).map(|step| (f64::from(step) + 0.5) / 100.0);
                let integrand = |t: f64| (y * -frequency * t.cosh()).exp() * (r * t).cos() / 100.0;
                let bessel: Complex<f64> = points.map(integrand).sum();
                y.sqrt() * bessel * scale * (x * Complex::new(0.0, frequency)).exp()
            };
            let sizes = ellipse.clone().flat_map(|tau| {
                [term(tau, 0.0), (term(tau, 1e-5) - term(tau, -1e-5)) / 2e-5].map(Complex::modulus)
            });
            let only = (1..=n).map(|m| if m == n { Mag::ONE } else { Mag::ZERO });
            let bound = ellipse_bound(&Ball::with_val(64, r), only).unwrap().to_f64();
            assert!(sizes.fold(0.0, f64::max) < bound);
            let factor = 0.5 + 1.0 / kappa + 2.0 * frequency * stretch;
            let sampled = scale * factor / (2.0 * (f64::from(n) * kappa).sqrt());
            assert!((bound / sampled - 1.0).abs() < 1e-9, "{bound} {sampled}");
        }
    }
}
