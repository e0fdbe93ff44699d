//! Elementary functions: MPFR's correctly rounded value at the midpoint, widened by the
//! radius times a bound of the derivative on the ball. A wide ball is evaluated at its ends.

use rug::Float;

use super::Ball;
use super::range::Rounded;
use crate::Mag;

/// `e^x − 1 ≤ x + x²`, for `x ≤ 1`.
fn exp_m1_bound(x: Mag) -> Mag {
    if x <= Mag::ONE { x + x * x } else { Mag::INFINITY }
}

impl Ball {
    fn by_ends(&self, increasing: Rounded) -> Self {
        Self::increasing(self.ends(), increasing, self.precision())
    }

    /// Whether the ball is positive, and wide beside its distance from zero.
    #[inline]
    fn is_wide_and_positive(&self) -> bool {
        self.is_wide(Mag::of_float(&self.mid)) && self.is_positive()
    }

    /// `√self`. The ball must be exactly zero or positive.
    #[must_use]
    pub fn sqrt(&self) -> Self {
        if self.is_wide_and_positive() {
            return self.by_ends(Float::sqrt_round);
        }
        let root = Self::with_val(self.precision(), self.mid.sqrt_ref());
        if self.is_exact() {
            root
        } else if self.is_positive() {
            root.widened(self.rad * self.recip_mag().sqrt() * 0.5)
        } else {
            Self::whole(self.precision())
        }
    }

    /// `e^self`.
    #[must_use]
    pub fn exp(&self) -> Self {
        if self.is_wide(Mag::ONE) {
            return self.by_ends(Float::exp_round);
        }
        let value = Self::with_val(self.precision(), self.mid.exp_ref());
        let spread = value.mag() * exp_m1_bound(self.rad);
        value.widened(spread)
    }

    /// `e^self − 1`, without cancellation near zero.
    #[must_use]
    pub fn exp_m1(&self) -> Self {
        if self.is_wide(Mag::ONE) {
            return self.by_ends(Float::exp_m1_round);
        }
        let value = Self::with_val(self.precision(), self.mid.exp_m1_ref());
        let spread = (&value + 1).mag() * exp_m1_bound(self.rad);
        value.widened(spread)
    }

    /// The natural logarithm. The ball must be positive.
    #[must_use]
    pub fn ln(&self) -> Self {
        if self.is_wide_and_positive() {
            return self.by_ends(Float::ln_round);
        }
        Self::with_val(self.precision(), self.mid.ln_ref()).widened(self.rad * self.recip_mag())
    }

    /// `self^exponent`. The ball must be positive.
    #[must_use]
    pub fn pow(&self, exponent: &Self) -> Self {
        let ln = self.with_precision(self.precision().max(exponent.precision())).ln();
        let product = &ln * exponent;
        if !product.is_wide(Mag::ONE) {
            return product.exp();
        }
        // A product of balls overshoots at one end, which the exponential would magnify.
        let corners =
            ln.ends().map(|x| exponent.ends().map(|y| Self::point(x.clone()) * Self::point(y)));
        Self::spanning(corners.iter().flatten().map(Self::exp), product.precision())
    }

    /// The hyperbolic sine.
    #[must_use]
    pub fn sinh(&self) -> Self {
        (self.exp_m1() - (-self).exp_m1()) * 0.5
    }

    /// The hyperbolic cosine.
    #[must_use]
    pub fn cosh(&self) -> Self {
        if self.is_wide(Mag::ONE) {
            let [low, high] = self.abs().ends();
            let ends = [low.max(&Float::new(1)), high];
            return Self::increasing(ends, Float::cosh_round, self.precision());
        }
        (self.exp() + (-self).exp()) * 0.5
    }

    /// The arctangent.
    #[must_use]
    pub fn atan(&self) -> Self {
        if self.is_wide(Mag::of_float(&self.mid).max(Mag::ONE)) {
            return self.by_ends(Float::atan_round);
        }
        let slope = self.recip_mag().powi(2).min(Mag::ONE);
        Self::with_val(self.precision(), self.mid.atan_ref()).widened(self.rad * slope)
    }
}
