//! The sine and the cosine.
//!
//! Derivations: `docs/bounds/arithmetic.md`, "Wide balls" and "Extreme exponents".

use rug::float::Round;

use super::Ball;
use crate::{BOUND_PRECISION, Mag};

/// Reducing an angle takes as many bits of π as it has before the point. This many are quick.
const REDUCED_BITS: i64 = 1 << 16;

impl Ball {
    /// The sine. It is `0 ± 1` from `2^max(65536, 4·precision)` on.
    #[must_use]
    pub fn sin(&self) -> Self {
        if self.is_vague_angle() {
            return self.sin_cos().0;
        }
        Self::with_val(self.precision(), self.mid.sin_ref()).widened(self.rad)
    }

    /// The cosine. It is `0 ± 1` from `2^max(65536, 4·precision)` on.
    #[must_use]
    pub fn cos(&self) -> Self {
        if self.is_vague_angle() {
            return self.sin_cos().1;
        }
        Self::with_val(self.precision(), self.mid.cos_ref()).widened(self.rad)
    }

    /// The sine and the cosine, for the price of one.
    pub fn sin_cos(&self) -> (Self, Self) {
        if self.is_vague_angle() {
            return self.vague_sin_cos();
        }
        let (mut sin, mut cos) = (self.clone(), self.clone());
        let (sin_rounding, cos_rounding) = sin.mid.sin_cos_round(&mut cos.mid, Round::Nearest);
        sin.absorb_rounding(sin_rounding);
        cos.absorb_rounding(cos_rounding);
        (sin, cos)
    }

    #[inline]
    fn is_vague_angle(&self) -> bool {
        self.is_wide(Mag::ONE) || self.is_too_large_to_reduce()
    }

    #[inline]
    fn is_too_large_to_reduce(&self) -> bool {
        let most = REDUCED_BITS.max(4 * i64::from(self.precision()));
        self.mid.get_exp().is_some_and(|exponent| i64::from(exponent) > most)
    }

    fn vague_sin_cos(&self) -> (Self, Self) {
        let precision = self.precision();
        // The `f64` called π is below π.
        if self.is_too_large_to_reduce() || self.rad >= Mag::new(std::f64::consts::PI) {
            let reach = if self.is_finite() { Mag::ONE } else { Mag::INFINITY };
            let all = Self::zero(precision).widened(reach);
            return (all.clone(), all);
        }
        let (sin, cos) = self.midpoint().with_precision(precision + BOUND_PRECISION).sin_cos();
        let (turn_sin, turn_cos) = Self::from(self.rad).sin_cos();
        // The top of a wave is its crest if the ball reaches one, and otherwise its higher end.
        let top = |value: &Self, slope: &Self| {
            if value.is_below(&turn_cos) {
                value * &turn_cos + slope.abs() * &turn_sin
            } else {
                Self::one(precision)
            }
        };
        let range = |value: &Self, slope| {
            Self::spanning([-top(&-value, slope), top(value, slope)], precision)
        };
        (range(&sin, &cos), range(&cos, &sin))
    }
}
