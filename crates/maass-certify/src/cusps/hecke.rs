//! The Hecke relations at the pivots, which tell a form from its companions.
//!
//! Proof: `docs/bounds/certificate-cusps.md`, "Rivals".

use interval_core::fast::Complex;
use interval_core::{ComplexBall, Mag, Unproven, require};
use maass_form::Character;

use super::span::Span;
use super::trial::Trial;
use crate::verified_solve::{ComplexRow, complex_gain_bound};

/// Coefficient `n` of `T_p` applied to the series `[b₁, b₂, …]`, which must reach `pn`.
fn hecke_image(
    character: &Character,
    series: &[ComplexBall],
    prime: usize,
    n: usize,
) -> ComplexBall {
    let upper = &series[prime * n - 1];
    if !n.is_multiple_of(prime) {
        return upper.clone();
    }
    character.value(prime as i64, upper.precision()) * &series[n / prime - 1] + upper
}

/// Primes `p`, each with a box. A form whose `a_p` lies in every box may be this companion.
#[derive(Clone, Debug)]
pub(crate) struct Rival(pub(super) Vec<(usize, ComplexBall)>);

impl Rival {
    /// Whether a form with the coefficients `[a₁, a₂, …]` is proven to miss a box.
    pub fn excludes(&self, coefficients: &[ComplexBall]) -> bool {
        self.0.iter().any(|(p, value)| coefficients.get(p - 1).is_some_and(|a| !a.overlaps(value)))
    }
}

/// Frequencies at the form's own cusp, on which the basis is invertible. The first is 1.
pub(super) struct Pivots<'a> {
    trial: &'a Trial<'a>,
    pub list: Vec<usize>,
    /// Bounds `max |xᵢ|`, if `Σ xᵢvᵢ` is at most 1 at each pivot.
    gain: Mag,
}

impl<'a> Pivots<'a> {
    pub fn new(trial: &'a Trial<'a>) -> Result<Self, Unproven> {
        let list = choose_pivots(trial);
        let row = |&n: &usize| {
            let rounded = trial.basis.iter().map(|v| Complex::<f64>::round(&v[0][n - 1]));
            let (entries, errors): (_, Vec<Mag>) = rounded.unzip();
            ComplexRow { entries, uncertainty: errors.into_iter().sum() }
        };
        let gain = complex_gain_bound(&list.iter().map(row).collect::<Vec<_>>())
            .map_err(|_| Unproven::Hypothesis("the basis is independent"))?;
        Ok(Self { trial, list, gain })
    }

    /// Whether the series are long enough for `T_p` at every pivot.
    pub fn allows(&self, prime: usize) -> bool {
        self.list.iter().all(|n| prime * n <= self.trial.terms(0))
    }

    /// An exact guess at the eigenvalue of `T_p` on a member of the basis. `p` must be allowed.
    pub fn eigenvalue(&self, index: usize, prime: usize) -> ComplexBall {
        let series = &self.trial.basis[index][0];
        let n = best_frequency(series, self.list.iter().copied());
        let guess = hecke_image(self.trial.cusps.character(), series, prime, n) / &series[n - 1];
        guess.midpoint()
    }

    /// For each member of the basis, the boxes at these primes.
    pub fn boxes(&self, span: &Span, primes: &[usize]) -> Result<Vec<Rival>, Unproven> {
        let radii = primes.iter().map(|&prime| self.eigenvalue_error_bound(span, prime));
        let radii = radii.collect::<Result<Vec<_>, _>>()?;
        let around = |index: usize| {
            let boxes = primes.iter().zip(&radii);
            Rival(
                boxes.map(|(&p, &radius)| (p, self.eigenvalue(index, p).widened(radius))).collect(),
            )
        };
        Ok((0..self.trial.basis.len()).map(around).collect())
    }

    /// Bounds each `|xᵢ| |a_p − cᵢ|` for an eigenform with `max |xᵢ| = 1`, where `cᵢ` is that guess.
    fn eigenvalue_error_bound(&self, span: &Span, prime: usize) -> Result<Mag, Unproven> {
        require(self.allows(prime), "the series reach the Hecke relations at the pivots")?;
        let at_pivot = |&n: &usize| {
            let defects = self.trial.basis.iter().enumerate().map(|(index, v)| {
                let image = hecke_image(self.trial.cusps.character(), &v[0], prime, n);
                (image - self.eigenvalue(index, prime) * &v[0][n - 1]).mag()
            });
            let lower = n.is_multiple_of(prime).then(|| span.deviation(0, n / prime));
            defects.chain(lower).sum::<Mag>() + span.deviation(0, prime * n)
        };
        Ok(self.gain * self.list.iter().map(at_pivot).fold(Mag::ZERO, Mag::max))
    }
}

/// Prefers a large coefficient, and an early one, since that is known better.
fn best_frequency(series: &[ComplexBall], among: impl Iterator<Item = usize>) -> usize {
    let merit = |n: usize| series[n - 1].mag().log2() - 2.0 * (n as f64).log2();
    among.max_by(|&a, &b| merit(a).total_cmp(&merit(b))).unwrap_or(1)
}

/// Gaussian elimination on the early coefficients.
fn choose_pivots(trial: &Trial<'_>) -> Vec<usize> {
    // An oldform may start at the level, and twins may agree at the first few primes.
    let early = (trial.cusps.level() as usize + 12).min(trial.terms(0).div_ceil(2));
    let mut rows: Vec<_> = trial.basis.iter().map(|v| v[0][..early].to_vec()).collect();
    let mut pivots = Vec::new();
    for index in 0..rows.len() {
        let (done, rest) = rows.split_at_mut(index + 1);
        let row = &done[index];
        let n = if index == 0 { 1 } else { best_frequency(row, 1..=early) };
        for later in rest {
            let ratio = &later[n - 1] / &row[n - 1];
            later.iter_mut().zip(row).for_each(|(b, a)| *b -= a * &ratio);
        }
        pivots.push(n);
    }
    pivots
}
