//! The reciprocal, the argument and the logarithm of a rectangle.
//!
//! Derivations: `docs/bounds/arithmetic.md`, "Wide rectangles" and "Extreme exponents".

use rug::Float;

use super::ComplexBall;
use crate::{Ball, Mag};

/// Past this exponent, of either sign, `|z|²` nears the end of MPFR's range.
const SQUARABLE_EXPONENT: i64 = 450_000_000;
/// A shift by this brings every other exponent of MPFR back within that.
const RESCALING_EXPONENT: i32 = 800_000_000;

impl ComplexBall {
    /// `1 / self`.
    #[must_use]
    pub fn recip(&self) -> Self {
        if self.is_wide() {
            self.range_off_zero(Self::recip)
        } else if let Some(scale) = self.rescaling() {
            (self * &scale).recip() * scale
        } else {
            self.conj() / self.norm_squared()
        }
    }

    /// The argument in `(−π, π)`. The rectangle must avoid the real numbers up to zero.
    pub fn arg(&self) -> Ball {
        let right = self.re.is_positive();
        match self.im.sign() {
            None if !right => Ball::whole(self.precision()),
            _ if self.is_wide() => self.range_off_zero(|z| z.arg().into()).re,
            // Dividing by the part that is farther from zero keeps the quotient tight.
            Some(above) if !right || self.im.recip_mag() < self.re.recip_mag() => {
                let axis = Ball::pi(self.precision()) * if above { 0.5 } else { -0.5 };
                axis - (&self.re / &self.im).atan()
            }
            _ => (&self.im / &self.re).atan(),
        }
    }

    /// The principal logarithm, with the domain of [`arg`](Self::arg).
    #[must_use]
    pub fn ln(&self) -> Self {
        Self::new(self.ln_modulus(), self.arg())
    }

    fn ln_modulus(&self) -> Ball {
        if self.is_wide() {
            self.range_off_zero(|z| z.ln_modulus().into()).re
        } else if let Some(scale) = self.rescaling() {
            (self * &scale).ln_modulus() - scale.ln()
        } else {
            self.norm_squared().ln() * 0.5
        }
    }

    /// The larger part of the centre.
    #[inline]
    fn size(&self) -> Mag {
        Mag::of_float(self.re.mid()).max(Mag::of_float(self.im.mid()))
    }

    /// Whether `|z|²` in ball arithmetic would overshoot much.
    #[inline]
    fn is_wide(&self) -> bool {
        self.rad() > self.size() * (1.0 / 32.0) && self.rad().is_finite()
    }

    /// The power of two to multiply by, if `|z|²` is out of reach.
    #[inline]
    fn rescaling(&self) -> Option<Ball> {
        let size = self.size();
        let exponent = if size > Mag::pow2(SQUARABLE_EXPONENT) {
            -RESCALING_EXPONENT
        } else if size < Mag::pow2(-SQUARABLE_EXPONENT) && !size.is_zero() {
            RESCALING_EXPONENT
        } else {
            return None;
        };
        Some(Ball::point(Float::with_val(self.precision(), 1) << exponent))
    }

    /// The range of a function that is singular at zero, and whose parts are extreme at corners,
    /// or where a side meets an axis or a diagonal.
    fn range_off_zero(&self, function: impl Fn(&Self) -> Self) -> Self {
        let (xs, ys) = (self.re.ends(), self.im.ends());
        let is_bounded = xs.iter().chain(&ys).all(Float::is_finite);
        if !is_bounded || self.re.sign().or(self.im.sign()).is_none() {
            return Self::whole(self.precision());
        }
        // A crossing beyond a side is moved to its corner.
        let crossings = |side: &Float, [low, high]: &[Float; 2]| {
            [Float::new(1), side.clone(), -side.clone(), low.clone(), high.clone()]
                .map(|along| if along < *low { low.clone() } else { along })
                .map(|along| if along > *high { high.clone() } else { along })
        };
        let upright = xs.iter().flat_map(|x| crossings(x, &ys).map(|y| (x.clone(), y)));
        let level = ys.iter().flat_map(|y| crossings(y, &xs).map(|x| (x, y.clone())));
        self.span_of(upright.chain(level), function)
    }

    /// A rectangle at the precision of this one, that holds `function` at each of `points`.
    pub(crate) fn span_of(
        &self,
        points: impl Iterator<Item = (Float, Float)>,
        function: impl Fn(&Self) -> Self,
    ) -> Self {
        let values = points.map(|(x, y)| {
            let point = Self::new(Ball::point(x), Ball::point(y));
            let Self { re, im } = function(&point.with_precision(point.precision()));
            (re, im)
        });
        let (re, im): (Vec<_>, Vec<_>) = values.unzip();
        Self::new(Ball::spanning(re, self.precision()), Ball::spanning(im, self.precision()))
    }
}
