//! Balls that are cheap to keep and to print by the million.

use std::ops::Neg;

use crate::decimal::with_point;
use crate::fast::{Dd, Tier};
use crate::{Ball, DecimalBall, Interval, Mag, Unproven};

/// A stored ball. It takes 32 bytes while its midpoint is a double-double.
#[derive(Clone, Debug, PartialEq)]
pub struct CompactBall(Storage);

#[derive(Clone, Debug, PartialEq)]
enum Storage {
    Inline { mid: Dd, rad: f64 },
    Boxed(Box<Ball>),
}

/// The largest power of ten that an `f64` holds exactly.
const EXACT_DECIMALS: u32 = 22;
/// Bits that hold the sum of any two `f64`.
const EXACT_SUM_BITS: u32 = 2100;

impl CompactBall {
    /// `mid ± |rad|`.
    #[inline]
    pub fn new(mid: Dd, rad: f64) -> Self {
        Self(Storage::Inline { mid, rad: if rad.is_nan() { f64::INFINITY } else { rad.abs() } })
    }

    /// The midpoint and radius, unless the midpoint is a multiprecision number.
    pub fn as_double_double(&self) -> Option<(Dd, f64)> {
        match self.0 {
            Storage::Inline { mid, rad } => Some((mid, rad)),
            Storage::Boxed(_) => None,
        }
    }

    /// An estimate.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Storage::Inline { mid, .. } => mid.hi(),
            Storage::Boxed(ball) => ball.to_f64(),
        }
    }

    /// The radius.
    #[inline]
    pub fn rad(&self) -> Mag {
        match &self.0 {
            Storage::Inline { rad, .. } => Mag::new(*rad),
            Storage::Boxed(ball) => ball.rad(),
        }
    }

    /// The same numbers, ready for arithmetic.
    pub fn to_ball(&self) -> Ball {
        match &self.0 {
            Storage::Inline { mid, rad } => mid.to_ball().widened(Mag::new(*rad)),
            Storage::Boxed(ball) => (**ball).clone(),
        }
    }

    /// An interval that holds the ball.
    #[inline]
    pub fn to_interval(&self) -> Interval {
        match &self.0 {
            Storage::Inline { mid, rad } => {
                let reach = (mid.lo().abs() + rad).next_up();
                Interval::new((mid.hi() - reach).next_down(), (mid.hi() + reach).next_up())
            }
            Storage::Boxed(ball) => Interval::from(&**ball),
        }
    }

    /// Whether every point is below every point of `other`.
    #[inline]
    pub fn is_below(&self, other: &Self) -> bool {
        self.to_interval().upper() < other.to_interval().lower()
            || self.to_ball().is_below(&other.to_ball())
    }

    /// As [`Ball::to_decimal`].
    ///
    /// # Errors
    /// Those of [`Ball::to_decimal`].
    pub fn to_decimal(&self, decimals: u32) -> Result<DecimalBall, Unproven> {
        let Some((mid, rad)) = self.as_double_double() else {
            return self.to_ball().to_decimal(decimals);
        };
        if let Some(text) = decimal_without_mpfr(mid, rad, decimals) {
            return Ok(text);
        }
        let mut ball = mid.to_ball();
        if !ball.is_exact() {
            ball = Ball::with_val(EXACT_SUM_BITS, mid.hi()) + mid.lo();
        }
        ball.widened(Mag::new(rad)).to_decimal(decimals)
    }
}

/// Serves when the scaled midpoint is below `2^90` and the radius below one unit.
fn decimal_without_mpfr(mid: Dd, rad: f64, decimals: u32) -> Option<DecimalBall> {
    if decimals > EXACT_DECIMALS {
        return None;
    }
    let scale = 10u128.pow(decimals) as f64;
    let scaled = mid * Dd::from(scale);
    if !(1.0..(1u128 << 90) as f64).contains(&scaled.hi().abs()) {
        return None;
    }
    // An f64 minus a nearest integer is exact, so only the sum `rest` is rounded.
    let leading = scaled.hi().round_ties_even();
    let rest = (scaled.hi() - leading) + scaled.lo();
    let trailing = rest.round_ties_even();
    let units = Mag::new(rest - trailing)
        + Mag::new(rest) * f64::UNIT
        + Mag::new(mid.hi()) * scale * (2.0 * Dd::UNIT)
        + Mag::new(rad) * scale;
    let tenths = (units * 10.0).to_f64().ceil();
    (tenths <= 9.0).then(|| DecimalBall {
        mid: with_point(integer_text(leading as i128 + trailing as i128), decimals),
        rad: radius_text(tenths as u8, decimals as u8 + 1),
    })
}

/// With room for the point, which saves a second allocation for each of millions of zeros.
fn integer_text(integer: i128) -> String {
    let mut text = String::with_capacity(32);
    text.push_str(itoa::Buffer::new().format(integer));
    text
}

fn radius_text(digit: u8, places: u8) -> String {
    [itoa::Buffer::new().format(digit), "e-", itoa::Buffer::new().format(places)].concat()
}

impl Neg for CompactBall {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        match self.0 {
            Storage::Inline { mid, rad } => Self(Storage::Inline { mid: -mid, rad }),
            Storage::Boxed(ball) => (-*ball).into(),
        }
    }
}

impl From<Ball> for CompactBall {
    fn from(ball: Ball) -> Self {
        Self(Storage::Boxed(Box::new(ball)))
    }
}
