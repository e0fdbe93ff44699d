//! What is made of the values of `L` around a point: a derivative, `Λ` or `L′/L`.

use interval_core::rug::Rational;
use interval_core::special::ln_gamma;
use interval_core::{Ball, ComplexBall, Mag, Unproven};

use super::cauchy_ring::RingValues;
use crate::{ComplexPoint, Error, FormSummary};

/// A function of `s`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The derivative of `L` of this order. Order 0 is `L` itself.
    Derivative(u32),
    /// `Λ(s) = N^{s/2} Γ_ℝ(s + ε + ir) Γ_ℝ(s + ε − ir) L(s)`, which is entire.
    ///
    /// It falls like `e^{−π|t|/2}`, so its digits are significant ones: radii are measured against `|Λ(s)|`.
    Completed,
    /// `L′(s) / L(s)`.
    LogDerivative,
}

/// The outcome of one pass at one point.
pub(super) struct Found {
    value: ComplexBall,
    /// What the digits asked for are compared with.
    pub width: Mag,
    /// A bound of `|L|`, if `L` may be 0 and the quantity needs it not to be.
    pub near_zero: Option<Mag>,
    /// Whether nearly all of the width comes from the radius of the point.
    pub is_all_spread: bool,
}

impl Found {
    pub fn is_usable(&self) -> bool {
        self.value.rad().is_finite() || self.near_zero.is_some()
    }

    pub fn is_better_than(&self, other: &Self) -> bool {
        let key = |own: &Self| (own.width, own.near_zero.is_none(), own.near_zero);
        key(self) < key(other)
    }
}

fn is_left(s: &ComplexPoint) -> bool {
    *s.re.centre() < Rational::from((1, 2))
}

impl Quantity {
    /// The highest derivative of `L` that it needs.
    pub(super) fn derivative(self) -> u32 {
        match self {
            Self::Derivative(order) => order,
            Self::Completed => 0,
            Self::LogDerivative => 1,
        }
    }

    /// Where it needs `L`. On the left, poles of the gamma factor meet zeros of `L`, so `Λ` is reflected.
    pub(super) fn place(self, asked: &ComplexPoint) -> ComplexPoint {
        if self == Self::Completed && is_left(asked) { asked.reflected() } else { asked.clone() }
    }

    /// The radius, or for `Λ` its ratio to the value.
    pub(super) fn width(self, value: &ComplexBall) -> Mag {
        if self != Self::Completed || value.rad().is_zero() {
            return value.rad();
        }
        value.rad() * inverse_size(value)
    }

    /// The quantity on all of `asked`, from a ring around its [place](Self::place).
    pub(super) fn find(
        self,
        asked: &ComplexPoint,
        ring: &RingValues,
        form: &FormSummary,
    ) -> Result<Found, Unproven> {
        let radius = asked.radius();
        // A derivative of L on the ball, and whether a better pass would leave it about as wide.
        let on_ball = |order| {
            let (centre, spread) = (ring.derivative(order), ring.spread_bound(order, radius)?);
            let is_all_spread = !radius.is_zero() && centre.rad() * 16.0 <= spread;
            Ok((centre.widened(spread), is_all_spread && spread.is_finite()))
        };
        let near_zero = |l: &ComplexBall| {
            Some(l.mag()).filter(|size| size.is_finite() && !inverse_size(l).is_finite())
        };
        let (value, near_zero, is_all_spread) = match self {
            Self::Derivative(order) => on_ball(order).map(|(value, all)| (value, None, all))?,
            Self::Completed if is_central_zero(asked, form) => (ComplexBall::zero(2), None, false),
            Self::Completed => {
                let (l, is_all_spread) = on_ball(0)?;
                let value = gamma_factor(&self.place(asked), form, ring.precision()) * &l;
                let value = if is_left(asked) { value.conj() * &form.root_number } else { value };
                (value, near_zero(&l), is_all_spread)
            }
            Self::LogDerivative => {
                let ((l, first), (slope, second)) = (on_ball(0)?, on_ball(1)?);
                (slope / &l, near_zero(&l), (first && second) || is_central_zero(asked, form))
            }
        };
        Ok(Found { width: self.width(&value), value, near_zero, is_all_spread })
    }

    /// The value, unless it is `L′/L` at what may be a pole.
    pub(super) fn accept(self, asked: &ComplexPoint, found: Found) -> Result<ComplexBall, Error> {
        let Some(size) = found.near_zero.filter(|_| self == Self::LogDerivative) else {
            return Ok(found.value);
        };
        let exponent = (size.log2() * std::f64::consts::LOG10_2 + 0.01).ceil();
        Err(Error::BadInput(format!(
            "L(s) cannot be told from 0 at s = {asked}, where |L(s)| < 1e{exponent}, so L'/L may \
             have a pole there; ask for the derivative of L, or move s"
        )))
    }
}

/// Bounds `1/|z|`.
fn inverse_size(z: &ComplexBall) -> Mag {
    z.norm_squared().recip_mag().sqrt()
}

/// Whether `s` is 1/2 and the functional equation makes `L` vanish there.
fn is_central_zero(s: &ComplexPoint, form: &FormSummary) -> bool {
    let is_centre = *s.re.centre() == Rational::from((1, 2)) && *s.im.centre() == 0;
    is_centre && s.radius().is_zero() && form.sign() == Some(-1)
}

/// `N^{s/2} π^{−s − ε} Γ((s + ε + ir)/2) Γ((s + ε − ir)/2)`, for `Re s > 0`.
fn gamma_factor(s: &ComplexPoint, form: &FormSummary, precision: u32) -> ComplexBall {
    let s = ComplexBall::new(s.re.to_ball(precision), s.im.to_ball(precision));
    let shifted = &s + i64::from(form.parity.is_odd());
    let gamma = |r: &Ball| ln_gamma(&(ComplexBall::new(shifted.re.clone(), &shifted.im + r) * 0.5));
    let powers = &s * (Ball::with_val(precision, form.level).ln() * 0.5)
        - &shifted * Ball::pi(precision).ln();
    (powers + gamma(&form.r) + gamma(&-&form.r)).exp()
}
