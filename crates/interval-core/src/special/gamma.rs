//! The gamma function, its logarithm and its reciprocal.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, LN_2};
use std::ops::{Div, Mul};

use super::rising_product::rising_product;
use super::stirling::Stirling;
use super::wide_gamma::{ln_gamma_range, recip_gamma_bound};
use crate::{Ball, ComplexBall, Mag};

/// Bits that absorb the roundings in the shift to large arguments.
const GUARD_BITS: u32 = 4;
/// Bits that suffice to choose the branch of a logarithm.
const ANGLE_PRECISION: u32 = 40;
/// A real part that is not positive and has a larger radius spans a whole wave of `1/Γ`.
const WIDEST: f64 = 2.0;

/// `ln Γ(z)` for `Re z > 0`: the continuous branch that is real on the real axis.
pub fn ln_gamma(z: &ComplexBall) -> ComplexBall {
    let precision = z.precision();
    if is_wide(z) {
        return ln_gamma_range(z).with_precision(precision);
    }
    let Some(shift) = Shift::new(z) else {
        return ComplexBall::whole(precision);
    };
    let value = match shift.product {
        None => shift.ln_gamma,
        Some(product) if z.is_real() => shift.ln_gamma - product.re.ln(),
        Some(product) => {
            // The sum of the factors' arguments is within π/4 of this.
            let rough = z.midpoint().with_precision(ANGLE_PRECISION);
            let im_of_product = |a: ComplexBall, b: ComplexBall| a.re * b.im + a.im * b.re;
            let angle =
                im_of_product(shift.end, shift.ln_end) - im_of_product(&rough - 0.5, rough.ln());
            shift.ln_gamma - ln_on_branch(product, angle.widened(Mag::new(FRAC_PI_4.next_up())))
        }
    };
    value.with_precision(precision)
}

/// `e^exponent / Γ(z)` for `Re z > 0`, for the price of one exponential.
pub fn exp_over_gamma(exponent: &ComplexBall, z: &ComplexBall) -> ComplexBall {
    let precision = z.precision();
    if is_wide(z) {
        return (exponent - ln_gamma_range(z)).exp().with_precision(precision);
    }
    let Some(shift) = Shift::new(z) else {
        return ComplexBall::whole(precision);
    };
    let value = (exponent - shift.ln_gamma).exp();
    shift.product.into_iter().fold(value, Mul::mul).with_precision(precision)
}

/// `1 / Γ(z)`, which is entire.
pub fn recip_gamma(z: &ComplexBall) -> ComplexBall {
    if !z.rad().is_finite() {
        return ComplexBall::whole(z.precision());
    }
    let value = recip_gamma_by_formula(z);
    if z.rad() <= Mag::new(0.25) {
        return value;
    }
    // The factors of a formula peak at different points of a wide rectangle.
    let limit = Ball::zero(1).widened(recip_gamma_bound(z));
    let re = value.re.narrowed_to(&limit);
    if z.is_real() { re.into() } else { ComplexBall::new(re, value.im.narrowed_to(&limit)) }
}

fn recip_gamma_by_formula(z: &ComplexBall) -> ComplexBall {
    let precision = z.precision();
    let spread = z.re.rad().to_f64();
    if spread > WIDEST && !z.re.is_positive() {
        return ComplexBall::whole(precision);
    }
    let on_the_right = |z: &ComplexBall| exp_over_gamma(&ComplexBall::zero(1), z);
    // Beside the pole at zero, the bound of ψ suits only a narrow rectangle.
    let is_clear = z.re.to_f64() >= 0.5 || z.rad() * z.re.recip_mag() <= Mag::pow2(-10);
    let value = if z.re.is_positive() && is_clear {
        on_the_right(z)
    } else {
        let z = &z.with_precision(precision + exponent_bits(z.mag()));
        if z.re.to_f64() + spread < 0.75 {
            gamma_on_the_right(&(-z + 1)) * sin_pi(z) / Ball::pi(z.precision())
        } else {
            let pairs = spread as i64 + 1;
            rising_product(z, pairs) * on_the_right(&(z + 2 * pairs))
        }
    };
    value.with_precision(precision)
}

/// `Γ(x)`, for `x > 0`.
pub fn gamma(x: &Ball) -> Ball {
    gamma_on_the_right(&x.clone().into()).re
}

/// `Γ(z)`, for `Re z > 0`.
fn gamma_on_the_right(z: &ComplexBall) -> ComplexBall {
    let precision = z.precision();
    if is_wide(z) {
        return ln_gamma_range(z).exp().with_precision(precision);
    }
    let Some(shift) = Shift::new(z) else {
        return ComplexBall::whole(precision);
    };
    shift.product.into_iter().fold(shift.ln_gamma.exp(), Div::div).with_precision(precision)
}

/// Whether `Re z > 0`, and [`digamma_bound`] would lose much. A radius below 2^−40 of the size never counts.
fn is_wide(z: &ComplexBall) -> bool {
    z.rad() > z.re.mag().max(z.im.mag()) * Mag::pow2(-40)
        && z.rad().is_finite()
        && z.re.is_positive()
        && digamma_bound(z) * (z.re.rad() + z.im.rad()) > Mag::new(0.25)
}

/// The bits before the point of a number about as large as `size · ln size`.
fn exponent_bits(size: Mag) -> u32 {
    8 + size.log2().clamp(0.0, 64.0) as u32
}

/// `Γ(z) = e^ln_gamma / product`, by way of a point that Stirling's series reaches.
struct Shift {
    /// The centre of `z`, moved right by a whole number.
    end: ComplexBall,
    ln_end: ComplexBall,
    /// `ln Γ(end)`, widened by the effect of the radius of `z`.
    ln_gamma: ComplexBall,
    /// The numbers from the centre to `end − 1`, if there are any.
    product: Option<ComplexBall>,
}

impl Shift {
    /// `None` unless `Re z > 0`.
    fn new(z: &ComplexBall) -> Option<Self> {
        if !(z.re.is_positive() && z.im.is_finite()) {
            return None;
        }
        let bits = z.precision() + 4;
        let (reach, height) = (Stirling::reach(bits), z.im.to_f64());
        let shortfall = (reach * reach - height * height).max(0.0).sqrt() - z.re.to_f64();
        let pairs = (shortfall / 2.0).ceil().max(0.0) as i64;
        // MPFR is fastest one bit short of a whole number of limbs.
        let working = (bits + GUARD_BITS + exponent_bits(z.mag().max(Mag::new(reach)))) | 63;
        let centre_of = |part: &Ball| Ball::with_val(working, part.mid());
        let centre = ComplexBall::new(centre_of(&z.re), centre_of(&z.im));
        let product = (pairs > 0).then(|| rising_product(&centre, pairs));
        let end = centre + 2 * pairs;
        let ln_end = end.ln();
        let mut ln_gamma = Stirling::at(working).ln_gamma(&end, &ln_end, bits);
        if !z.rad().is_zero() {
            ln_gamma = ln_gamma.widened(digamma_bound(z) * (z.re.rad() + z.im.rad()));
        }
        if z.is_real() {
            ln_gamma = ln_gamma.re.into();
        }
        Some(Self { end, ln_end, ln_gamma, product })
    }
}

/// `|ψ| ≤ |ln|z|| + π/2 + 2/|z|` on a rectangle with `Re z > 0`.
fn digamma_bound(z: &ComplexBall) -> Mag {
    let inverse = z.re.recip_mag().min(z.im.recip_mag());
    let ln_size = Mag::new(z.mag().max(inverse).binary_digits() as f64) * LN_2.next_up();
    ln_size + Mag::new(FRAC_PI_2.next_up()) + inverse * 2.0
}

/// The logarithm of `value` whose imaginary part is known to lie in `angle`.
fn ln_on_branch(value: ComplexBall, angle: Ball) -> ComplexBall {
    let pi = Ball::pi(value.precision());
    let mut ln = if value.re.is_negative() { -value } else { value }.ln();
    let half_turns = (angle - &ln.im) / &pi;
    let nearest = half_turns.to_f64().round();
    if (half_turns - nearest).mag() >= Mag::ONE {
        return ComplexBall::whole(pi.precision());
    }
    ln.im += pi * nearest;
    ln
}

/// `sin πz`, with a small relative error near the integers.
fn sin_pi(z: &ComplexBall) -> ComplexBall {
    let nearest = z.re.mid().clone().round();
    let is_even = (nearest.clone() / 2u32).is_integer();
    let angle = (z - Ball::new(nearest, Mag::ZERO)) * Ball::pi(z.precision());
    let (sin, cos) = angle.re.sin_cos();
    let (up, down) = (angle.im.exp_m1() * 0.5, (-angle.im).exp_m1() * 0.5);
    let value = ComplexBall::new(sin * (&up + &down + 1), cos * (up - down));
    if is_even { value } else { -value }
}
