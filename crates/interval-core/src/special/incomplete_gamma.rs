//! The upper incomplete gamma function.

use rug::Float;

use super::gamma;
use crate::{BOUND_PRECISION, Ball, Mag};

/// The largest `a`. The work grows like `√a`.
const LARGEST_ORDER: f64 = 1e6;
const GUARD_BITS: u32 = 16;

/// `Γ(a, x) = ∫_x^∞ t^{a−1} e^{−t} dt`, for `0 ≤ a ≤ 10⁶` and `x > 0`. At `a = 0` it is `E₁(x)`.
///
/// The ball `a` may reach below zero, provided that its midpoint does not.
pub fn upper_incomplete_gamma(a: &Ball, x: &Ball) -> Ball {
    let precision = a.precision().max(x.precision());
    if !(x.is_positive() && a.is_finite() && *a.mid() >= 0 && *a.mid() <= LARGEST_ORDER) {
        return Ball::whole(precision);
    }
    // A negligible order counts as a radius about zero, where the series would cancel.
    let a = if a.midpoint().mag() < Mag::pow2(-i64::from(precision + GUARD_BITS)) {
        &Ball::zero(precision).widened(a.mag())
    } else {
        a
    };
    let ln_spread = a.rad() * order_slope_bound(a, x);
    let mut value = at_order(&a.midpoint(), x, precision) * exp_within(ln_spread);
    if ln_spread > Mag::new(0.25) && a.mag() < Mag::new(2.0 * LARGEST_ORDER) {
        value = value.narrowed_to(&over_orders(a, x, precision));
    }
    value.with_precision(precision)
}

/// For a wide `a`. The function is convex in `a`, and increases with it if `x ≥ 1`.
fn over_orders(a: &Ball, x: &Ball, precision: u32) -> Ball {
    let [low, high] = a.ends().map(Ball::point);
    let last = at_order(&high, x, precision);
    // An order as small as a negligible one is left to the bound for negative orders.
    if *low.mid() < Mag::pow2(-i64::from(precision + GUARD_BITS)).to_float() {
        let zero = Ball::zero(precision);
        let first = at_order(&zero, x, precision);
        let power = Ball::point(x.lower()).pow(&-low.abs());
        return Ball::spanning([zero, &first * power, first, last], precision);
    }
    let least = Ball::point(x.upper().max(&Float::with_val(1, 1)));
    let ends = [at_order(&low, &least, precision), at_order(&low, x, precision), last];
    Ball::spanning(ends, precision)
}

/// For an exact `a ≥ 0`.
fn at_order(a: &Ball, x: &Ball, precision: u32) -> Ball {
    let at = |x: &Ball| at_point(a, x, precision);
    // `|∂ ln Γ / ∂x| ≤ 1 + 1/x` for `a ≥ 0`.
    let ln_spread = x.rad() * (Mag::ONE + x.recip_mag());
    if ln_spread < Mag::pow2(-10) {
        at(&x.midpoint()) * exp_within(ln_spread)
    } else {
        at(&Ball::new(x.upper(), Mag::ZERO)).hull(&at(&Ball::new(x.lower(), Mag::ZERO)))
    }
}

/// Encloses `e^y` for `|y| ≤ bound`.
fn exp_within(bound: Mag) -> Ball {
    Ball::zero(BOUND_PRECISION).widened(bound).exp()
}

/// `|∂ ln Γ / ∂a| ≤ max(ln(1/x), ln(x + |a| + 1))`.
fn order_slope_bound(a: &Ball, x: &Ball) -> Mag {
    Mag::new((x.mag() + a.mag() + Mag::ONE).max(x.recip_mag()).binary_digits() as f64)
}

fn at_point(a: &Ball, x: &Ball, precision: u32) -> Ball {
    let working = precision + GUARD_BITS;
    let (order, size) = (a.to_f64(), x.to_f64());
    let at = |bits: u32| (a.with_precision(bits), x.with_precision(bits));
    if size >= f64::from(working) / 8.0 && size >= order + 1.0 {
        let (a, x) = at(working + x.mag().log2().min(64.0) as u32);
        by_continued_fraction(&a, &x, precision + 4)
    } else if a.mid().is_zero() {
        -Ball::with_val(working, x.mid().as_neg().eint_ref())
    } else {
        let lost = 1.5 * (size - order).max(0.0) + a.mag().log2().abs();
        let (a, x) = at(working + lost as u32);
        gamma(&a) - lower_series(&a, &x) * leading_factor(&a, &x)
    }
}

/// `x^a e^{−x}`.
fn leading_factor(a: &Ball, x: &Ball) -> Ball {
    (a * x.ln() - x).exp()
}

/// `Σ xⁿ / (a(a + 1)⋯(a + n))`, for `a > 0`.
fn lower_series(a: &Ball, x: &Ball) -> Ball {
    let tolerance = Mag::pow2(-i64::from(a.precision()));
    let (mut term, mut sum, mut divisor) = (a.recip(), a.recip(), a.clone());
    loop {
        divisor += 1;
        if !sum.is_finite() {
            return sum;
        }
        if term.mag() <= sum.mag() * tolerance && x.is_below(&divisor) {
            // Later terms fall at least by the ratio `x / divisor`.
            return sum.widened((term * x / (divisor - x)).mag());
        }
        term *= x;
        term /= &divisor;
        sum += &term;
    }
}

/// Runs `ρₙ = n / (x + 2n + 1 − a − (n + 1 − a)ρₙ₊₁)` down from `0 < ρ < 1`, for `x ≥ a + 1`.
fn by_continued_fraction(a: &Ball, x: &Ball, bits: u32) -> Ball {
    let nats = f64::from(bits) * std::f64::consts::LN_2;
    let depth = nats * nats / (16.0 * x.to_f64()) + nats / 2.0 + (2.0 * nats * a.to_f64()).sqrt();
    let mut ratio = Ball::with_val(x.precision(), 0.5).widened(Mag::new(0.5));
    let gap = x - a;
    for n in (0..=depth as i64).rev() {
        ratio *= a - (n + 1);
        ratio += &gap;
        ratio += 2 * n + 1;
        ratio = sharp_recip(&ratio) * n.max(1);
    }
    ratio * leading_factor(a, x)
}

/// `1 / x`. Ball division overshoots toward zero, which a wide ball would never recover from.
fn sharp_recip(x: &Ball) -> Ball {
    if x.rad() < x.mag() * 0.01 || !x.is_positive() {
        return x.recip();
    }
    let at = |end| Ball::new(end, Mag::ZERO).recip();
    at(x.upper()).hull(&at(x.lower()))
}
