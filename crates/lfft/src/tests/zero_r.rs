//! The gamma factor at `r = 0`, where the two terms of its closed form have poles.

use interval_core::special::ln_gamma;
use interval_core::{Ball, CompactBall, ComplexBall, Mag};
use proptest::prelude::*;

use super::{ball, point};
use crate::bounds::amplitude_slope_bound;
use crate::{Amplitude, Plan, Ray};

/// The expansion about `θ = 0`, which has no pole. With `a = (s + ε)/2`:
///
/// ```text
/// g(s) = (√c/4) (2 sin θ)^ε π^{−s} Γ(a)² ₂F₁(a, ε + 1/2 − a; ε + 1/2; sin²θ)
/// ```
fn about_the_axis(odd: bool, cosine: f64, s: &ComplexBall, precision: u32) -> ComplexBall {
    let (s, parity) = (s.with_precision(precision), f64::from(odd));
    let cosine = Ball::with_val(precision, cosine);
    let (a, sine_squared) = ((&s + parity) * 0.5, -cosine.square() + 1);
    let (mut term, mut sum) = (ComplexBall::one(precision), ComplexBall::zero(precision));
    for k in (0..precision).map(f64::from) {
        sum += &term;
        let lower = k + parity + 0.5;
        term = term * (&a + k) * (-&a + lower) * &sine_squared / (lower * (k + 1.0));
    }
    // By now each term is about sin²θ < 0.6 of the one before.
    let series = sum.widened(term.mag() * 4.0);
    let front = (ln_gamma(&a) * 2 - s * Ball::pi(precision).ln()).exp() * cosine.sqrt() / 4;
    if odd { series * front * sine_squared.sqrt() * 2 } else { series * front }
}

/// Exactly 0, or a ball from 0 or a point that is too small to matter at `bits` bits.
fn tiny(kind: u32, bits: u32) -> Ball {
    let size = |shift: i64| Mag::pow2(-i64::from(bits) - shift);
    match kind {
        0 => ball(0.0),
        1 => ball(-0.0),
        2 => Ball::from(size(20)).widened(size(20)),
        3 => Ball::from(size(1 << 20)).widened(size(1 << 20)),
        _ => Ball::from(size(10)),
    }
}

proptest! {
    #[test]
    fn gamma_and_the_amplitude_agree_with_the_expansion_about_the_axis(
        odd: bool, kind in 0..5u32, bits in 20..200u32, cosine in 0.65..0.75f64,
        sigma in 0.1..6.0f64, t in -12.0..12.0f64,
    ) {
        let ray = Ray::new(7, odd, tiny(kind, bits), cosine).unwrap();
        let (wanted, precision) = (Mag::pow2(4 - i64::from(bits)), 4 * bits + 200);
        // Apart from the scale e^{πr/2}, a ball that misses 0 differs from it in the second order.
        let lowest = Ball::with_val(precision, tiny(kind, bits).lower());
        let (gap, scale) = (lowest.mag().powi(2), (Ball::pi(precision) * lowest / 2).exp());
        let expected = about_the_axis(odd, cosine, &point(sigma, t), precision) * &scale;
        let gamma = ray.gamma(&point(sigma, t), bits).unwrap();
        prop_assert!(expected.rad() < wanted && gamma.rad() < wanted, "{gamma:?}");
        prop_assert!(gamma.overlaps(&expected.widened(gap * (2.0 / sigma.powi(4) + 20.0))));

        // At r = 0 the amplitude is positive.
        let expected = about_the_axis(odd, cosine, &point(0.5, t), precision).norm_squared().sqrt();
        let expected = expected * scale;
        let amplitude = Amplitude::new(&ray, bits).unwrap().at(&ball(t)).unwrap();
        prop_assert!(amplitude.overlaps(&expected.widened(gap * 40.0)) && amplitude.rad() < wanted);
    }

    #[test]
    fn shallow_rays_keep_their_bits(
        odd: bool, log_height in 0.0..27.0f64, position in -1.0..1.0f64, variant in 0..4u32,
    ) {
        let height = log_height.exp();
        let ray = Ray::reaching(229, odd, ball(0.0), -height, 4.0, variant).unwrap();
        prop_assert!(Plan::new(&ray, -height..1.0 - height, 8, 50).is_ok());
        let amplitude = Amplitude::new(&ray, 50).unwrap();
        let t = position * height;
        let value = amplitude.at(&ball(t)).unwrap();
        prop_assert!(value.is_positive() && value.rad() < value.mag() * Mag::pow2(-42));
        let weakest = amplitude.at(&ball(height)).unwrap().mag().log2();
        prop_assert!((weakest - ray.log2_signal(height)).abs() < 4.0, "{weakest}");
        // Much higher, single gamma functions are past MPFR's exponents.
        if t.abs() < 1e8 {
            let gamma = ray.gamma(&point(0.5, t), 50).unwrap();
            prop_assert!(gamma.norm_squared().overlaps(&value.square()));
            prop_assert!(gamma.rad() < value.mag() * Mag::pow2(-42));
        }

        let zeros: Vec<CompactBall> = [-height, 0.0, height].map(|t| ball(t).into()).into();
        prop_assert_eq!(amplitude.keep_zeros_of_l(zeros.clone()).unwrap(), zeros);
    }
}

#[test]
fn thousands_of_bits_are_reached() {
    let (ray, s) = (Ray::new(1, true, ball(0.0), 0.75).unwrap(), point(0.5, 0.0));
    let (gamma, expected) = (ray.gamma(&s, 1200).unwrap(), about_the_axis(true, 0.75, &s, 2000));
    assert!(gamma.overlaps(&expected) && gamma.rad().max(expected.rad()) < Mag::pow2(-1196));
}

#[test]
fn the_pole_does_not_magnify_the_radius_of_t() {
    let (ray, radius) = (Ray::new(1, false, ball(0.0), 0.25).unwrap(), 1e-9);
    let amplitude = Amplitude::new(&ray, 60).unwrap();
    let wide = amplitude.at(&ball(0.3).widened(Mag::new(radius))).unwrap();
    let ends = [-radius, radius].map(|shift| amplitude.at(&(ball(0.3) + shift)).unwrap());
    assert!(ends.iter().all(|end| wide.contains(end)) && wide.rad() < Mag::new(20.0 * radius));
    let slope = ((&ends[1] - &ends[0]) / (2.0 * radius)).mag();
    let bound = amplitude_slope_bound(&ray).unwrap();
    assert!(slope < bound && bound < slope * 10.0, "{slope:?} {bound:?}");
}
