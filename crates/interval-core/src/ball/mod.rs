//! Real balls of any precision.

mod arithmetic;
mod elementary;
mod range;
mod trigonometric;

use std::cmp::Ordering;
use std::fmt;

use rug::Float;
use rug::float::{Constant, Round};
use rug::ops::AssignRound;

use crate::{Mag, Unproven};

/// MPFR's least exponent, which no safe code can change. A test checks it.
const SMALLEST_EXPONENT: i64 = 1 - (1 << 30);

/// The real numbers within a radius of a multiprecision midpoint.
///
/// A result has the larger precision of its operands. An `f64` or `i64` operand is exact.
/// A precision of 0 counts as 1. `==` compares representations, not the numbers enclosed.
#[derive(Clone, PartialEq)]
pub struct Ball {
    mid: Float,
    rad: Mag,
}

impl Ball {
    /// The ball with this midpoint and radius.
    pub fn new(mid: Float, rad: Mag) -> Self {
        let mut ball = Self { mid, rad };
        ball.absorb_rounding(Ordering::Equal);
        ball
    }

    /// Encloses an integer, rational or float, with a midpoint of `precision` bits.
    pub fn with_val<T>(precision: u32, value: T) -> Self
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        let (mid, rounding) = Float::with_val_round(precision.max(1), value, Round::Nearest);
        let mut ball = Self { mid, rad: Mag::ZERO };
        ball.absorb_rounding(rounding);
        ball
    }

    /// Exactly zero.
    pub fn zero(precision: u32) -> Self {
        Self { mid: Float::new(precision.max(1)), rad: Mag::ZERO }
    }

    /// Exactly one.
    pub fn one(precision: u32) -> Self {
        Self::with_val(precision, 1)
    }

    /// π.
    pub fn pi(precision: u32) -> Self {
        Self::with_val(precision, Constant::Pi)
    }

    /// The whole line, which stands for an undefined result.
    pub fn whole(precision: u32) -> Self {
        Self { mid: Float::new(precision.max(1)), rad: Mag::INFINITY }
    }

    /// Accounts for the operation that produced `mid`, which MPFR rounded to nearest.
    #[inline]
    fn absorb_rounding(&mut self, rounding: Ordering) {
        if !self.mid.is_finite() {
            *self = Self::whole(self.precision());
        } else if rounding != Ordering::Equal {
            // Half a unit in the last place, or the smallest number after an underflow.
            let half_ulp = match self.mid.get_exp().map(i64::from) {
                Some(exponent) if exponent > SMALLEST_EXPONENT => {
                    exponent - i64::from(self.precision()) - 1
                }
                _ => SMALLEST_EXPONENT,
            };
            self.rad += Mag::pow2(half_ulp);
        }
    }

    /// The midpoint.
    pub fn mid(&self) -> &Float {
        &self.mid
    }

    /// The radius.
    pub fn rad(&self) -> Mag {
        self.rad
    }

    /// The bits in the midpoint.
    pub fn precision(&self) -> u32 {
        self.mid.prec()
    }

    /// The midpoint as a ball of radius zero.
    #[must_use]
    pub fn midpoint(&self) -> Self {
        Self { mid: self.mid.clone(), rad: Mag::ZERO }
    }

    /// An estimate, for choosing parameters.
    pub fn to_f64(&self) -> f64 {
        self.mid.to_f64()
    }

    /// The same numbers, around a midpoint of `precision` bits.
    #[must_use]
    pub fn with_precision(&self, precision: u32) -> Self {
        Self::with_val(precision, &self.mid).widened(self.rad)
    }

    /// The same ball, without the trailing zeros of its midpoint. It is cheaper to multiply by.
    #[must_use]
    pub fn trimmed(&self) -> Self {
        let bits = self.mid.get_significand().and_then(|significand| {
            Some(significand.significant_bits() - significand.find_one(0)?)
        });
        self.with_precision(bits.unwrap_or(1))
    }

    /// Adds `error` to the radius.
    #[must_use]
    pub fn widened(mut self, error: Mag) -> Self {
        self.rad += error;
        self
    }

    /// The lower end, rounded down.
    pub fn lower(&self) -> Float {
        Float::with_val_round(self.precision(), &self.mid - &self.rad.to_float(), Round::Down).0
    }

    /// The upper end, rounded up.
    pub fn upper(&self) -> Float {
        Float::with_val_round(self.precision(), &self.mid + &self.rad.to_float(), Round::Up).0
    }

    /// An upper bound of the absolute value.
    pub fn mag(&self) -> Mag {
        Mag::of_float(&self.mid) + self.rad
    }

    /// An upper bound of the absolute value.
    ///
    /// # Errors
    /// If the ball is the whole line.
    pub fn finite_bound(&self) -> Result<Mag, Unproven> {
        Some(self.mag()).filter(|bound| bound.is_finite()).ok_or(Unproven::Unbounded)
    }

    /// An upper bound of `1 / |self|`.
    pub fn recip_mag(&self) -> Mag {
        let gap = &*self.mid.as_abs();
        let gap = Float::with_val_round(53, gap - &self.rad.to_float(), Round::Down).0;
        if gap <= 0 {
            return Mag::INFINITY;
        }
        // The conversion is exact, since `gap` has 53 bits.
        let (mantissa, exponent) = gap.to_f64_exp();
        Mag::pow2(-i64::from(exponent)).over(mantissa)
    }

    /// Whether the ball is bounded.
    pub fn is_finite(&self) -> bool {
        self.rad.is_finite()
    }

    /// Whether the ball is a single point.
    pub fn is_exact(&self) -> bool {
        self.rad.is_zero()
    }

    /// Whether every point is above zero.
    pub fn is_positive(&self) -> bool {
        self.mid > self.rad.to_float()
    }

    /// Whether every point is below zero.
    pub fn is_negative(&self) -> bool {
        *self.mid.as_neg() > self.rad.to_float()
    }

    /// Whether every point is at least zero.
    pub fn is_nonnegative(&self) -> bool {
        self.mid >= self.rad.to_float()
    }

    /// Whether every point is below every point of `other`.
    pub fn is_below(&self, other: &Self) -> bool {
        (other - self).is_positive()
    }

    /// The sign that all points share, if none is zero: `true` for positive.
    pub fn sign(&self) -> Option<bool> {
        (*self.mid.as_abs() > self.rad.to_float()).then(|| self.mid.is_sign_positive())
    }

    /// False only if the balls are proven disjoint.
    pub fn overlaps(&self, other: &Self) -> bool {
        (self - other).sign().is_none()
    }

    /// True only if `other` is proven to lie inside this ball.
    pub fn contains(&self, other: &Self) -> bool {
        other.is_finite() && (self.midpoint() - other).mag() <= self.rad || self == other
    }

    /// A ball that holds both.
    #[must_use]
    pub fn hull(&self, other: &Self) -> Self {
        let centre = ((self + other) * 0.5).midpoint();
        let reach = (&centre - self).mag().max((&centre - other).mag());
        centre.widened(reach)
    }
}

impl From<Mag> for Ball {
    /// The bound itself, as a point.
    fn from(bound: Mag) -> Self {
        Self::with_val(crate::BOUND_PRECISION, bound.to_float())
    }
}

impl fmt::Debug for Ball {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "[{} ± {:?}]", self.mid, self.rad)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_smallest_exponent_is_that_of_mpfr() {
        assert_eq!(super::SMALLEST_EXPONENT, i64::from(rug::float::exp_min()));
    }
}
