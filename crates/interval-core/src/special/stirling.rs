//! Stirling's series, whose coefficients are `cₙ = B₂ₙ / (2n(2n − 1))`.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::bernoulli::stirling_coefficients;
use super::real_polynomial::{Quadratic, real_polynomial};
use crate::{Ball, ComplexBall, Mag};

/// Bits that absorb the roundings of some thousands of terms.
const TERM_GUARD_BITS: u32 = 20;

/// The constants of the series at one precision.
pub(super) struct Stirling {
    half_ln_two_pi: Ball,
    coefficients: Vec<Ball>,
}

/// Bounds what the terms before `cₙ z^{1−2n}` leave over, given a bound of that term:
/// `|Rₙ| ≤ π(2n − 1)|cₙ z^{1−2n}|` for `Re z > 0`.
fn remainder_bound(n: usize, term: Mag) -> Mag {
    term * std::f64::consts::PI.next_up() * (2 * n - 1) as f64
}

impl Stirling {
    /// The modulus from which the series gives `bits` bits after the point.
    pub(super) fn reach(bits: u32) -> f64 {
        f64::from(bits) / 5.0 + 2.0
    }

    /// A shared table of at least this precision.
    pub(super) fn at(precision: u32) -> Arc<Self> {
        type Slot = Arc<OnceLock<Arc<Stirling>>>;
        static TABLES: Mutex<BTreeMap<u32, Slot>> = Mutex::new(BTreeMap::new());
        // Eight tables for each doubling of the precision.
        let precision = precision | ((1 << precision.ilog2().saturating_sub(3)) - 1);
        // A large table is built outside the lock, so that it holds up no other precision.
        let slot = TABLES
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(precision)
            .or_default()
            .clone();
        slot.get_or_init(|| Arc::new(Self::new(precision))).clone()
    }

    /// Keeps of each coefficient only the bits that count at the modulus `reach`.
    fn new(precision: u32) -> Self {
        let reach = Self::reach(precision);
        let mut wanted = f64::from(precision) - (12.0 * reach).log2();
        let mut precisions = Vec::new();
        while wanted > -f64::from(TERM_GUARD_BITS) {
            precisions.push((wanted as u32 + TERM_GUARD_BITS) | 63);
            let n = precisions.len() as f64;
            wanted += (2.0 * n * (2.0 * n - 1.0) / (TAU * reach).powi(2)).log2();
        }
        Self {
            half_ln_two_pi: (Ball::pi(precision) * 2).ln() * 0.5,
            coefficients: stirling_coefficients(&precisions),
        }
    }

    /// `ln Γ(z)` for `Re z > 0`, given `ln z`. It aims at `bits` bits after the point.
    pub(super) fn ln_gamma(&self, z: &ComplexBall, ln_z: &ComplexBall, bits: u32) -> ComplexBall {
        let norm = z.norm_squared();
        let inverse = if norm.is_finite() { z.conj() * norm.recip() } else { z.recip() };
        let (precisions, remainder) = self.truncation(inverse.mag(), bits);
        let square = &inverse * &inverse;
        let quadratic =
            Quadratic::of_short_inverse_square(z).unwrap_or_else(|| Quadratic::of(&square));
        let series = real_polynomial(&self.coefficients, &precisions, &square, &quadratic);
        let constant = self.half_ln_two_pi.with_precision(z.precision());
        ((z - 0.5) * ln_z - z + constant + series * inverse).widened(remainder)
    }

    /// The precisions of the fewest terms that give `bits`, or of all but one, and the remainder.
    fn truncation(&self, inverse: Mag, bits: u32) -> (Vec<u32>, Mag) {
        let (mut precisions, mut power) = (Vec::with_capacity(self.coefficients.len()), inverse);
        loop {
            let n = precisions.len() + 1;
            let term = self.coefficients[n - 1].mag() * power;
            let remainder = remainder_bound(n, term);
            if remainder <= Mag::pow2(-i64::from(bits)) || n == self.coefficients.len() {
                return (precisions, remainder);
            }
            let wanted = (term * Mag::pow2(i64::from(bits))).binary_digits().min(i64::from(bits));
            // Below two limbs, a change of precision costs more than it saves.
            precisions.push((wanted as u32 + TERM_GUARD_BITS).max(bits.min(64)) | 63);
            power = power * inverse * inverse;
        }
    }
}

#[cfg(test)]
mod tests {
    use rug::Integer;

    use super::*;

    #[test]
    fn remainder_covers_a_series_cut_early() {
        for (x, bits) in [(1, 1), (2, 8), (5, 20), (30, 60)] {
            let z = ComplexBall::from(Ball::with_val(128, x));
            let value = Stirling::at(128).ln_gamma(&z, &z.ln(), bits).re;
            let exact = Ball::with_val(128, Integer::from(Integer::factorial(x - 1))).ln();
            assert!(value.contains(&exact), "{x}");
            assert!(value.rad() < (value.midpoint() - exact).mag() * 64.0, "{x}");
        }
    }
}
