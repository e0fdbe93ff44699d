//! Where a function is evaluated: at a decimal, at any fraction, or on all of a ball.

use std::fmt;

use interval_core::rug::{Integer, Rational};
use interval_core::{Ball, CompactBall, ComplexBall, Decimal, Mag};

use crate::error::within_limit;
use crate::{ComplexDecimal, Error, limits};

/// A midpoint with a larger binary exponent than this, of either sign, is not written as a fraction.
const LARGEST_EXPONENT: u32 = 1 << 20;

/// An exact fraction, or a ball around one. A result for a ball holds at each of its points.
///
/// It is made from a [`Decimal`], a `rug::Rational`, a [`Ball`] or a zero of a scan, and parses
/// from `0.25` or `1/3`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RealPoint {
    centre: Rational,
    radius: Mag,
    /// The centre as it was typed, if it is a decimal.
    decimal: Option<Decimal>,
}

/// A complex number or rectangle. It parses as a [`ComplexDecimal`] does, but takes any fraction.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ComplexPoint {
    /// The real part.
    pub re: RealPoint,
    /// The imaginary part.
    pub im: RealPoint,
}

impl RealPoint {
    /// The point itself, if it is a finite decimal and no ball.
    pub fn as_decimal(&self) -> Option<&Decimal> {
        self.decimal.as_ref().filter(|_| self.radius.is_zero())
    }

    /// An enclosure with a midpoint of `precision` bits.
    pub fn to_ball(&self, precision: u32) -> Ball {
        self.centre_ball(precision).widened(self.radius)
    }

    /// The ball with `error` more radius.
    #[must_use]
    pub fn widened(self, error: Mag) -> Self {
        Self { radius: self.radius + error, ..self }
    }

    pub(crate) fn centre(&self) -> &Rational {
        &self.centre
    }

    pub(crate) fn centre_ball(&self, precision: u32) -> Ball {
        Ball::with_val(precision, &self.centre)
    }

    pub(crate) fn radius(&self) -> Mag {
        self.radius
    }

    /// Refuses a centre past `limit`, and a ball that is too wide.
    pub(crate) fn check(&self, name: &str, limit: f64) -> Result<(), Error> {
        within_limit(name, self.centre_ball(53).to_f64(), limit)?;
        // A radius typed as the limit is rounded up on its way here.
        let radius = self.radius.to_f64() * (1.0 - 1e-6);
        within_limit("the radius of a point", radius, limits::POINT_RADIUS)
    }
}

impl ComplexPoint {
    /// `re + i · im`.
    pub fn new(re: impl Into<RealPoint>, im: impl Into<RealPoint>) -> Self {
        Self { re: re.into(), im: im.into() }
    }

    /// `1/2 + it`. For a zero `t` of a scan, it holds that zero of `L`.
    pub fn on_the_line(t: impl Into<RealPoint>) -> Self {
        Self::new(Decimal::new(5, -1), t)
    }

    /// Bounds the distance from the centre.
    pub(crate) fn radius(&self) -> Mag {
        (self.re.radius.powi(2) + self.im.radius.powi(2)).sqrt()
    }

    /// `1 − conj s`.
    pub(crate) fn reflected(&self) -> Self {
        let re = RealPoint::from(Rational::from(1) - &self.re.centre).widened(self.re.radius);
        Self { re, im: self.im.clone() }
    }
}

impl From<Decimal> for RealPoint {
    fn from(value: Decimal) -> Self {
        Self { centre: value.to_rational(), radius: Mag::ZERO, decimal: Some(value) }
    }
}

impl From<Rational> for RealPoint {
    fn from(centre: Rational) -> Self {
        let (odd, twos) = centre.denom().clone().remove_factor(&2.into());
        let (rest, fives) = odd.remove_factor(&5.into());
        let places = twos.max(fives);
        let digits =
            || Integer::from(Integer::u_pow_u(10, places)) * centre.numer() / centre.denom();
        let decimal = (rest == 1).then(|| Decimal::new(digits(), -(places as i32)));
        Self { centre, radius: Mag::ZERO, decimal }
    }
}

impl From<&Ball> for RealPoint {
    fn from(ball: &Ball) -> Self {
        let is_moderate =
            ball.mid().get_exp().is_none_or(|own| own.unsigned_abs() < LARGEST_EXPONENT);
        match is_moderate.then(|| ball.mid().to_rational()).flatten() {
            Some(centre) => Self { centre, radius: ball.rad(), decimal: None },
            None => Self { centre: Rational::new(), radius: ball.mag(), decimal: None },
        }
    }
}

impl From<&CompactBall> for RealPoint {
    fn from(ball: &CompactBall) -> Self {
        Self::from(&ball.to_ball())
    }
}

impl From<ComplexDecimal> for ComplexPoint {
    fn from(value: ComplexDecimal) -> Self {
        Self::new(value.re, value.im)
    }
}

impl From<&ComplexBall> for ComplexPoint {
    fn from(value: &ComplexBall) -> Self {
        Self::new(&value.re, &value.im)
    }
}

impl fmt::Display for RealPoint {
    /// A ball is shown roughly.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.as_decimal(), self.radius.is_zero()) {
            (Some(decimal), _) => decimal.fmt(formatter),
            (None, true) => self.centre.fmt(formatter),
            _ => write!(formatter, "({} ± {:.1e})", self.centre.to_f64(), self.radius.to_f64()),
        }
    }
}

impl fmt::Display for ComplexPoint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let im = self.im.to_string();
        let sign = if im.starts_with('-') { "" } else { "+" };
        let unit = if im.contains('/') { "*i" } else { "i" };
        formatter.pad(&format!("{}{sign}{im}{unit}", self.re))
    }
}
