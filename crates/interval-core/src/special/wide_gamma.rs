//! The gamma function on rectangles too wide for a bound of `ψ`.
//!
//! Derivations: `docs/bounds/special.md`, "Wide arguments".

use rug::Float;

use super::gamma::ln_gamma;
use crate::{BOUND_PRECISION, Ball, ComplexBall, Mag};

/// The minimum of `Γ` on the positive axis lies within `TROUGH_RADIUS` of this. A test proves it.
const TROUGH: f64 = 1.4616;
const TROUGH_RADIUS: f64 = 1e-4;

/// `ln Γ(z)` for `Re z > 0`, by monotonicity.
pub(super) fn ln_gamma_range(z: &ComplexBall) -> ComplexBall {
    // An exponential needs the bits after the point.
    let z = &z.with_precision(z.precision() + BOUND_PRECISION);
    if z.is_real() {
        let trough = Ball::with_val(BOUND_PRECISION, TROUGH).widened(Mag::new(TROUGH_RADIUS));
        let inside = z.re.overlaps(&trough).then_some(trough);
        let places = z.re.ends().map(Ball::point).into_iter().chain(inside);
        return Ball::spanning(places.map(|x| ln_gamma(&x.into()).re), z.precision()).into();
    }
    let [low, high] = z.re.ends();
    if low >= 2 {
        return by_corners([low, high], z);
    }
    let shifted = |z: &ComplexBall| by_corners((&z.re + 2).ends(), z) - z.ln() - (z + 1).ln();
    let two = Float::with_val(z.precision(), 2);
    let strip = Ball::point(low).hull(&Ball::point(two.clone()));
    // The strip rounds past zero if the rectangle all but touches it.
    if high <= 2 || !strip.is_positive() {
        return shifted(z);
    }
    let (left, right) =
        (shifted(&ComplexBall::new(strip, z.im.clone())), by_corners([two, high], z));
    let joined = |parts| Ball::spanning(parts, z.precision());
    ComplexBall::new(joined([left.re, right.re]), joined([left.im, right.im]))
}

/// `ln Γ` between two `sides` from `Re z = 2` on, at the heights of `z`. Each part is extreme at
/// a corner or on the real axis.
fn by_corners(sides: [Float; 2], z: &ComplexBall) -> ComplexBall {
    let axis = z.im.sign().is_none().then(|| Float::new(1));
    let heights: Vec<_> = z.im.ends().into_iter().chain(axis).collect();
    let points = sides.iter().flat_map(|x| heights.iter().map(|y| (x.clone(), y.clone())));
    z.span_of(points, ln_gamma)
}

/// Bounds `|1/Γ|` on a rectangle, from its side that is farthest from the real axis.
pub(super) fn recip_gamma_bound(z: &ComplexBall) -> Mag {
    let height = Ball::from(z.im.mag());
    // From 2 on the ends suffice, which is as well: a very long ball would round past zero.
    let ln_modulus = |from: Float, to: Float| {
        let (from, to) = (Ball::point(from), Ball::point(to));
        let bend = Ball::with_val(BOUND_PRECISION, 2);
        let at = |x: Ball| ln_gamma(&ComplexBall::new(x, height.clone())).re;
        let near = (!bend.is_below(&from))
            .then(|| at(from.hull(if to.is_below(&bend) { &to } else { &bend })));
        Ball::spanning([at(from), at(to)].into_iter().chain(near), 2 * BOUND_PRECISION)
    };
    let ([low, high], half) = (z.re.ends(), Float::with_val(BOUND_PRECISION, 0.5));
    let mut bound = Mag::ZERO;
    if high >= half {
        let from = if low > half { low.clone() } else { half.clone() };
        bound = (-ln_modulus(from, high.clone())).exp().mag();
    }
    if low < half {
        let mirrored = |x: &Float| Ball::one(1) - Ball::point(x.clone());
        let from = if high < half { mirrored(&high).lower() } else { half };
        let pi = Ball::pi(BOUND_PRECISION);
        let gamma = ln_modulus(from, mirrored(&low).upper()).exp();
        bound = bound.max(gamma.mag() * (&pi * &height).cosh().mag() * pi.recip_mag());
    }
    bound
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A convex function that is lower between two points than at either has its minimum there.
    #[test]
    fn the_trough_holds_the_minimum() {
        let at =
            |side: f64| ln_gamma(&(Ball::with_val(200, TROUGH) + side * TROUGH_RADIUS).into()).re;
        assert!(at(0.0).is_below(&at(-1.0)) && at(0.0).is_below(&at(1.0)));
    }
}
