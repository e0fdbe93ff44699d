//! A product of Hecke operators that removes the Eisenstein series and the companions.
//!
//! Proof: `docs/bounds/certificate-cusps.md`, "Existence".

use std::f64::consts::{LOG2_E, TAU};

use interval_core::{Ball, ComplexBall, Mag, Unproven};
use maass_form::hecke::prime_factors;
use maass_form::{Character, Parity};

use super::growth::norm_lower_bound;
use super::hecke::{Pivots, hecke_image};
use super::trial::Trial;
use crate::existence::{ball, hecke_norm_bound};

/// How many primes are tried for each factor.
const CHOICES: usize = 12;

/// The primes that do not divide the level, ascending.
pub(super) fn good_primes(level: u32) -> impl Iterator<Item = usize> {
    (2..).filter(move |&n| !level.is_multiple_of(n) && prime_factors(n) == [n]).map(|p| p as usize)
}

/// The Eisenstein series of `(χ₁, χ₂)`.
pub(super) struct Eisenstein([Character; 2]);

impl Eisenstein {
    /// Those with `χ₁χ₂ = χ`, the parity of `χ₁`, and conductors whose product divides the level.
    pub fn all(character: &Character, parity: Parity) -> Result<Vec<Self>, Unproven> {
        let (level, mut all) = (u64::from(character.modulus()), Vec::new());
        for first in Character::all(character.modulus()) {
            // Conrey indices multiply as their characters do.
            let index = u64::from(character.index()) * u64::from(first.conj().index()) % level;
            let second = Character::new(character.modulus(), (index as u32).max(1))?;
            let conductors = u64::from(first.conductor()) * u64::from(second.conductor());
            if first.is_even() != parity.is_odd() && level.is_multiple_of(conductors) {
                all.push(Self([first, second]));
            }
        }
        Ok(all)
    }

    /// `χ₁(p) p^{ir} + χ₂(p) p^{−ir}`.
    pub fn eigenvalue(&self, r: &Ball, prime: usize) -> ComplexBall {
        let power = ComplexBall::cis(&(Ball::with_val(r.precision(), prime).ln() * r));
        let [first, second] = self.0.each_ref().map(|chi| chi.value(prime as i64, r.precision()));
        first * &power + second * power.conj()
    }
}

/// `T_p − value`.
struct Factor {
    prime: usize,
    value: ComplexBall,
}

impl Factor {
    fn norm(&self) -> Ball {
        hecke_norm_bound(self.prime as u32) + Ball::from(self.value.mag())
    }
}

/// The operator `P`, and for each thing to be removed the position of the factor that does it.
#[derive(Default)]
pub(super) struct Filter {
    factors: Vec<Factor>,
    eisenstein: Vec<(Eisenstein, usize)>,
    companions: Vec<usize>,
}

impl Filter {
    pub fn new(trial: &Trial<'_>, pivots: &Pivots<'_>) -> Result<Self, Unproven> {
        let mut filter = Self::default();
        for index in 1..trial.basis.len() {
            let factor = filter.remove(trial, pivots, |prime| pivots.eigenvalue(index, prime));
            let cause = "a small prime tells the form from each companion, as it does a newform";
            filter.companions.push(factor.ok_or(Unproven::Hypothesis(cause))?);
        }
        let r = trial.r.with_precision(trial.precision());
        for series in Eisenstein::all(trial.cusps.character(), trial.parity)? {
            let factor = filter.remove(trial, pivots, |prime| series.eigenvalue(&r, prime));
            let cause = "the series is long enough to be told from each Eisenstein series";
            filter.eisenstein.push((series, factor.ok_or(Unproven::Hypothesis(cause))?));
        }
        Ok(filter)
    }

    /// Finds or adds a factor that is small at these eigenvalues, and not at those of the form.
    fn remove(
        &mut self,
        trial: &Trial<'_>,
        pivots: &Pivots<'_>,
        eigenvalue: impl Fn(usize) -> ComplexBall,
    ) -> Option<usize> {
        let noise = -f64::from(trial.bits) / 2.0;
        let distance = |prime: usize, value: &ComplexBall| (eigenvalue(prime) - value).mag().log2();
        let known = self.factors.iter().position(|old| distance(old.prime, &old.value) < noise);
        if known.is_some() {
            return known;
        }
        let (level, top) = (trial.cusps.level(), self.top());
        let rated = good_primes(level).take(CHOICES).filter_map(|prime| {
            let fits = pivots.allows(prime) && top * prime <= trial.terms(0);
            let kept = fits.then(|| distance(prime, &trial.basis[0][0][prime - 1]))?;
            let cost = height_loss(trial.r.to_f64(), (top * prime) as f64 / f64::from(level));
            (kept > noise).then_some((kept - cost - 2.0 * (prime as f64).log2(), prime))
        });
        let (_, prime) = rated.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let ComplexBall { re, im } = eigenvalue(prime);
        self.factors.push(Factor { prime, value: ComplexBall::new(re.midpoint(), im.midpoint()) });
        Some(self.factors.len() - 1)
    }

    /// The product of the primes. `Pu` is a known series above `Im z = top/N`.
    fn top(&self) -> usize {
        self.factors.iter().map(|factor| factor.prime).product()
    }

    /// Each companion's place in the basis, and the prime of its factor.
    pub fn companion_primes(&self) -> impl Iterator<Item = (usize, usize)> {
        (1..).zip(self.companions.iter().map(|&factor| self.factors[factor].prime))
    }

    /// Bounds `‖P‖`.
    pub fn norm(&self) -> Ball {
        self.factors.iter().fold(ball(1), |product, factor| product * factor.norm())
    }

    /// A ball below `‖Pu‖`.
    pub fn strength(&self, trial: &Trial<'_>) -> Result<Ball, Unproven> {
        let mut series = trial.basis[0][0][..self.top()].to_vec();
        for Factor { prime, value } in &self.factors {
            let image = |n: usize| {
                hecke_image(trial.cusps.character(), &series, *prime, n) - value * &series[n - 1]
            };
            series = (1..=series.len() / prime).map(image).collect();
        }
        let first = series[0].norm_squared().sqrt();
        Ok(norm_lower_bound(&trial.r, self.top(), trial.cusps.level())? * first)
    }

    /// Bounds `|P|` on the Eisenstein series with `r` in the ball, and on the `rivals`.
    pub fn leak_bound(&self, r: &Ball, rivals: &[(usize, ComplexBall)]) -> Mag {
        let share = |factor: usize, eigenvalue: &ComplexBall| {
            let factor = &self.factors[factor];
            (eigenvalue - &factor.value).mag() * factor.norm().recip_mag()
        };
        let continuous = self.eisenstein.iter().map(|&(ref series, factor)| {
            share(factor, &series.eigenvalue(r, self.factors[factor].prime))
        });
        let discrete =
            self.companions.iter().zip(rivals).map(|(&factor, (_, rival))| share(factor, rival));
        self.norm().mag() * continuous.chain(discrete).fold(Mag::ZERO, Mag::max)
    }
}

/// About how many bits `K̃(2πy)` has fallen by `y = height`.
pub(super) fn height_loss(r: f64, height: f64) -> f64 {
    let x = (TAU * height).max(r);
    ((x * x - r * r).sqrt() - r * (r / x).acos()) * LOG2_E
}
