//! Balls from the ends of a range, for inputs too wide for a bound of the derivative.
//!
//! Derivations: `docs/bounds/arithmetic.md`, "Wide balls".

use std::cmp::Ordering;

use rug::Float;
use rug::float::Round;

use super::Ball;
use crate::Mag;

/// Keeps the rounding of an end from moving it far, when the midpoint has few bits.
const END_GUARD_BITS: u32 = 64;

/// One of MPFR's correctly rounded functions.
pub(super) type Rounded = fn(&mut Float, Round) -> Ordering;

impl Ball {
    /// Whether the radius is above a quarter of `scale`, the distance over which a slope changes.
    #[inline]
    pub(crate) fn is_wide(&self, scale: Mag) -> bool {
        self.rad > scale * 0.25 && self.is_finite()
    }

    /// The lower and upper ends, rounded outward to more bits than the midpoint has.
    pub(crate) fn ends(&self) -> [Float; 2] {
        let longer = self.with_precision(self.precision() + END_GUARD_BITS);
        [longer.lower(), longer.upper()]
    }

    /// The single number `value`, or the whole line if that is not finite.
    pub(crate) fn point(value: Float) -> Self {
        Self::new(value, Mag::ZERO)
    }

    /// A ball that holds every one of `balls`, and all between them.
    pub(crate) fn spanning(balls: impl IntoIterator<Item = Self>, precision: u32) -> Self {
        let ends = balls.into_iter().map(|ball| ball.ends());
        let extremes = ends.reduce(|[low, high], [lower, upper]| {
            [if lower < low { lower } else { low }, if upper > high { upper } else { high }]
        });
        extremes.map_or_else(|| Self::whole(precision), |ends| Self::between(ends, precision))
    }

    /// The common part of two enclosures of the same numbers.
    pub(crate) fn narrowed_to(self, other: &Self) -> Self {
        let ([low, high], [lower, upper]) = (self.ends(), other.ends());
        if lower <= low && high <= upper {
            return self;
        }
        let ends = [if lower > low { lower } else { low }, if upper < high { upper } else { high }];
        Self::between(ends, self.precision())
    }

    /// The range of a function that increases from one of `ends` to the other.
    pub(super) fn increasing(mut ends: [Float; 2], function: Rounded, precision: u32) -> Self {
        function(&mut ends[0], Round::Down);
        function(&mut ends[1], Round::Up);
        Self::between(ends, precision)
    }

    fn between([low, high]: [Float; 2], precision: u32) -> Self {
        Self::point(low).hull(&Self::point(high)).with_precision(precision)
    }
}
