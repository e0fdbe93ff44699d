//! The gamma function, its logarithm and its reciprocal.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, LN_2};

use super::stirling::Stirling;
use crate::{Ball, ComplexBall, Mag};

/// Bits that absorb the cancellation in the shift to large arguments.
const GUARD_BITS: u32 = 20;
/// The widest real part, as a radius, that [`recip_gamma`] accepts.
const WIDEST: f64 = 1000.0;

/// `ln Γ(z)` for `Re z > 0`: the continuous branch that is real on the real axis.
pub fn ln_gamma(z: &ComplexBall) -> ComplexBall {
    let precision = z.precision();
    if !(z.re.is_positive() && z.im.is_finite()) {
        return ComplexBall::whole(precision);
    }
    // MPFR is fastest one bit short of a whole number of limbs.
    let working = (precision + GUARD_BITS) | 63;
    let centre = ComplexBall::new(z.re.midpoint(), z.im.midpoint()).with_precision(working);
    let mut value = ln_gamma_at_point(&centre, precision + 4).with_precision(precision);
    if !z.rad().is_zero() {
        value = value.widened(digamma_bound(z) * (z.re.rad() + z.im.rad()));
    }
    if z.is_real() { value.re.into() } else { value }
}

/// `1 / Γ(z)`, which is entire. The radius of the real part may be up to 1000.
pub fn recip_gamma(z: &ComplexBall) -> ComplexBall {
    let precision = z.precision();
    let spread = z.re.rad().to_f64();
    if spread > WIDEST || !z.im.is_finite() {
        return ComplexBall::whole(precision);
    }
    let z = &z.with_precision(precision + exponent_bits(z.mag()));
    let value = if z.re.is_positive() && z.re.to_f64() >= 0.5 {
        (-ln_gamma(z)).exp()
    } else if z.re.to_f64() + spread < 0.75 {
        ln_gamma(&(-z + 1)).exp() * sin_pi(z) / Ball::pi(z.precision())
    } else {
        let pairs = spread as i64 + 1;
        rising_product(z, pairs) * (-ln_gamma(&(z + 2 * pairs))).exp()
    };
    value.with_precision(precision)
}

/// `Γ(x)`, for `x > 0`.
pub fn gamma(x: &Ball) -> Ball {
    let precise = x.with_precision(x.precision() + exponent_bits(x.mag()));
    ln_gamma(&precise.into()).re.exp().with_precision(x.precision())
}

/// The bits of `ln Γ` before the point, which exponentiation uses up.
fn exponent_bits(size: Mag) -> u32 {
    8 + size.log2().clamp(0.0, 64.0) as u32
}

/// `|ψ| ≤ |ln|z|| + π/2 + 2/|z|` on a rectangle with `Re z > 0`.
fn digamma_bound(z: &ComplexBall) -> Mag {
    let inverse = z.re.recip_mag().min(z.im.recip_mag());
    let ln_size = Mag::new(z.mag().max(inverse).binary_digits() as f64) * LN_2.next_up();
    ln_size + Mag::new(FRAC_PI_2.next_up()) + inverse * 2.0
}

fn ln_gamma_at_point(z: &ComplexBall, bits: u32) -> ComplexBall {
    let stirling = Stirling::at(z.precision());
    let (reach, height) = (Stirling::reach(bits), z.im.to_f64());
    let shortfall = (reach * reach - height * height).max(0.0).sqrt() - z.re.to_f64();
    let pairs = (shortfall / 2.0).ceil().max(0.0) as i64;
    let shifted = z + 2 * pairs;
    let ln_shifted = shifted.ln();
    let value = stirling.ln_gamma(&shifted, &ln_shifted, bits);
    if pairs == 0 {
        return value;
    }
    let product = rising_product(z, pairs);
    if z.is_real() {
        return value - product.re.ln();
    }
    // The sum of the factors' arguments is within π/4 of this.
    let rough = z.with_precision(40);
    let angle = (shifted * ln_shifted).im - ((&rough - 0.5) * rough.ln()).im;
    value - ln_on_branch(product, angle.widened(Mag::new(FRAC_PI_4.next_up())))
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

/// `z(z + 1)⋯(z + 2·pairs − 1)`, for `pairs ≥ 1`.
fn rising_product(z: &ComplexBall, pairs: i64) -> ComplexBall {
    // `(z + k)(z + last − k) = outer + k(last − k)`. A balanced tree keeps rectangles tight.
    fn product(outer: &ComplexBall, last: i64, from: i64, to: i64) -> ComplexBall {
        if to - from == 1 {
            return outer + from * (last - from);
        }
        let middle = from.midpoint(to);
        product(outer, last, from, middle) * product(outer, last, middle, to)
    }
    let last = 2 * pairs - 1;
    product(&((z + last) * z), last, 0, pairs)
}

/// `sin πz`, with a small relative error near the integers.
fn sin_pi(z: &ComplexBall) -> ComplexBall {
    let nearest = z.re.mid().clone().round();
    let is_even = (nearest.clone() / 2u32).is_integer();
    let angle = (z - Ball::new(nearest, Mag::ZERO)) * Ball::pi(z.precision());
    let (sin, cos) = angle.re.sin_cos();
    let value = ComplexBall::new(sin * angle.im.cosh(), cos * angle.im.sinh());
    if is_even { value } else { -value }
}
