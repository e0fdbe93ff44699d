//! Wide balls and extreme exponents. A stall shows as a test that never ends.

use interval_core::rug::Float;
use interval_core::rug::ops::Pow;
use interval_core::special::{
    erfc, exp_over_gamma, gamma, ln_gamma, recip_gamma, upper_incomplete_gamma, zeta,
};
use interval_core::{Ball, ComplexBall, Decimal, Mag};
use proptest::prelude::*;

const FINE: u32 = 200;

fn ball(mid: f64, radius: f64) -> Ball {
    Ball::with_val(64, mid).widened(Mag::new(radius))
}

fn power_of_two(exponent: i32) -> Ball {
    Ball::with_val(64, Float::with_val(64, 1) << exponent)
}

fn sizes(low: f64, high: f64) -> impl Strategy<Value = f64> {
    (low..high).prop_map(|exponent| 10f64.powf(exponent))
}

/// Shares of a midpoint, up to nearly all of it.
fn shares() -> impl Strategy<Value = f64> {
    prop_oneof![0.26..0.99, sizes(-12.0, -2.0).prop_map(|gap| 1.0 - gap)]
}

/// Evenly spaced exact points, with both ends.
fn points(x: &Ball, half_steps: i32) -> Vec<Ball> {
    let at = |k| Float::with_val(FINE, x.rad().to_float()) * k / half_steps + x.mid();
    (-half_steps..=half_steps).map(|k| Ball::new(at(k), Mag::ZERO)).collect()
}

fn grid(z: &ComplexBall, half_steps: i32) -> Vec<ComplexBall> {
    let mut heights = points(&z.im, half_steps);
    heights.extend(z.im.sign().is_none().then(|| Ball::zero(FINE)));
    let column = |x: Ball| heights.iter().map(move |y| ComplexBall::new(x.clone(), y.clone()));
    points(&z.re, half_steps).into_iter().flat_map(column).collect()
}

/// The ball holds the values, and its radius is at most `slack` times theirs plus `extra`.
#[track_caller]
fn assert_range(found: &Ball, values: impl IntoIterator<Item = Ball>, slack: f64, extra: Mag) {
    let values: Vec<_> = values.into_iter().collect();
    for value in &values {
        let holds = found.with_precision(2 * FINE).lower() <= value.upper()
            && value.lower() <= found.with_precision(2 * FINE).upper();
        assert!(holds && value.is_finite(), "{found:?} lacks {value:?}");
    }
    let low = values.iter().min_by(|a, b| a.mid().total_cmp(b.mid())).unwrap();
    let high = values.iter().max_by(|a, b| a.mid().total_cmp(b.mid())).unwrap();
    let range = low.hull(high);
    let allowed = range.rad() * slack + range.mag() * 1e-14 + extra;
    assert!(found.rad() <= allowed, "{found:?} is wider than {range:?}");
}

type Real = fn(&Ball) -> Ball;
type Complex = fn(&ComplexBall) -> ComplexBall;

#[track_caller]
fn assert_real(function: Real, x: &Ball, slack: f64) {
    assert_range(&function(x), points(x, 32).iter().map(function), slack, Mag::ZERO);
}

#[track_caller]
fn assert_complex(function: Complex, z: &ComplexBall, slack: f64, extra: Mag) {
    let (found, values) = (function(z), grid(z, 6).iter().map(function).collect::<Vec<_>>());
    assert_range(&found.re, values.iter().map(|value| value.re.clone()), slack, extra);
    assert_range(&found.im, values.iter().map(|value| value.im.clone()), slack, extra);
}

proptest! {
    #[test]
    fn wide_balls_give_the_range(mid in -30.0..30.0f64, radius in sizes(-0.59, 7.0)) {
        let x = ball(mid, radius);
        for function in [Ball::exp, Ball::exp_m1, Ball::sinh, Ball::cosh, erfc] {
            assert_real(function, &x, 1.01);
        }
        assert_real(Ball::atan, &x, 2.0);
        for function in [Ball::sin, Ball::cos] {
            assert_real(function, &ball(mid * 1e3, 0.26 + radius % 4.0), 1.01);
            prop_assert!(function(&x).mag() < Mag::new(1.0 + 1e-14));
        }
    }

    #[test]
    fn wide_positive_balls_give_the_range(
        mid in sizes(-3.0, 3.0), share in shares(), y in -9.0..9.0, dy in 0.3..5.0,
    ) {
        let (x, y) = (ball(mid, mid * share), ball(y, dy));
        for function in [Ball::sqrt, Ball::ln] {
            assert_real(function, &x, 1.001);
        }
        // The exponential of a ball just short of wide overshoots by a quarter.
        assert_real(gamma, &x, 1.3);
        let powers = grid(&ComplexBall::new(x.clone(), y.clone()), 1);
        assert_range(&x.pow(&y), powers.iter().map(|z| z.re.pow(&z.im)), 2.0, Mag::ZERO);
    }

    #[test]
    fn wide_rectangles_give_the_range(
        share in 0.05..0.7, other in -2.0..2.0, radius in 0.0..1.5, turns in 0..4,
        exponent in prop_oneof![Just(0), -1_000_000_000..1_000_000_000],
    ) {
        let z = ComplexBall::new(ball(1.0, share), ball(other, radius)) * power_of_two(exponent);
        let z = (0..turns).fold(z, |z, _| z.times_i());
        assert_complex(ComplexBall::recip, &z, 1.25, Mag::ZERO);
        if turns == 2 && z.im.sign().is_none() {
            prop_assert!(!z.arg().is_finite());
        } else {
            assert_complex(ComplexBall::ln, &z, 1.1, Mag::ZERO);
        }
    }

    #[test]
    fn ln_gamma_gives_about_the_range(
        re in sizes(-1.0, 3.0), share in shares(), im in -20.0..20.0, radius in sizes(-2.0, 1.5),
    ) {
        let z = ComplexBall::new(ball(re, re * share), ball(im, radius));
        // Left of 2, the shift adds and takes away two arguments, each of radius up to π/2.
        let extra = if z.re.lower() < 2 { Mag::new(std::f64::consts::TAU) } else { Mag::ZERO };
        assert_complex(ln_gamma, &z, 1.2, extra);
    }

    #[test]
    fn recip_gamma_is_about_as_large_as_its_values(
        re in -20.0..20.0, width in sizes(-0.5, 1.0),
        (im, height) in prop_oneof![Just((0.0, 0.0)), (-9.0..9.0, 0.0..9.0)],
    ) {
        let z = ComplexBall::new(ball(re, width), ball(im, height));
        let values = grid(&z, 6).into_iter().map(|z| recip_gamma(&z).mag());
        let largest = values.fold(Mag::ZERO, Mag::max);
        let slack = if z.is_real() { 300.0 } else { 30.0 };
        assert_complex(recip_gamma, &z, 0.0, largest * slack);
    }

    #[test]
    fn incomplete_gamma_gives_about_the_range(
        a in sizes(0.0, 2.5), share in 0.3..1.0, x in sizes(-3.0, 2.5), dx in 0.0..0.5,
    ) {
        let (a, x) = (ball(a, a * share), ball(x, x * dx));
        let found = upper_incomplete_gamma(&a, &x);
        let places = grid(&ComplexBall::new(a, x), 2);
        let values = places.iter().map(|z| upper_incomplete_gamma(&z.re, &z.im));
        let extra = Mag::ONE.min(found.mag() * 0.1) * 5.0;
        assert_range(&found, values, 1.01, extra);
    }
}

#[test]
fn wide_balls_of_note_are_sharp() {
    assert!(ball(-1e10, 1e9).exp().mag() < Mag::pow2(-1_000_000_000));
    assert_eq!(ball(0.0, 1e6).sin(), ball(0.0, 1.0));
    assert_real(gamma, &ball(0.5, 0.45), 1.0001);
    assert_real(gamma, &ball(1.4616, 0.3), 1.05);
    for z in [ball(1.0, 0.42).into(), ComplexBall::one(64).widened(Mag::new(0.42))] {
        assert_complex(ComplexBall::recip, &z, 1.001, Mag::ZERO);
        assert_complex(ComplexBall::ln, &z, 1.001, Mag::ZERO);
    }
    assert!(!ComplexBall::one(64).widened(Mag::ONE).recip().re.is_finite());
}

/// Each of the two halves of the bound of `|1/Γ|` is nearly reached.
#[test]
fn the_bound_of_recip_gamma_is_nearly_sharp() {
    for (z, peak) in
        [(ball(1000.0, 1000.25), 1.4616), (ball(0.0, 20.5), -20.5), (ball(0.0, 2000.5), -2000.5)]
    {
        let (found, value) = (recip_gamma(&z.into()), recip_gamma(&ball(peak, 0.0).into()));
        assert!(found.re.contains(&value.re) && found.mag() < value.mag() * 1.01, "{found:?}");
    }
}

#[test]
fn orders_of_the_incomplete_gamma_may_reach_far_below_zero() {
    for (x, largest_at) in [(1e-3, -20), (3.0, 20)] {
        let found = upper_incomplete_gamma(&ball(0.0, 20.0), &ball(x, 0.0));
        let at = |a| Ball::with_val(64, Float::with_val(64, a).gamma_inc(&Float::with_val(64, x)));
        assert!([-19, -1, 0, 1, 19].into_iter().all(|a| found.contains(&at(a))));
        assert!(found.overlaps(&at(largest_at)) && found.mag() < at(largest_at).mag() * 200.0);
    }
}

const EXPONENTS: [i32; 6] = [40, 70_000, 10_000_000, 100_000_000, 600_000_000, 1_073_741_000];

#[test]
fn extreme_exponents_never_stall() {
    let mut inputs =
        vec![ball(0.0, 0.0), ball(1.0, 0.0), ball(1.0, 0.0).widened(Mag::pow2(1 << 35))];
    for size in EXPONENTS.into_iter().flat_map(|e| [power_of_two(e), power_of_two(-e)]) {
        let wide = size.clone().widened(size.mag() * 0.5);
        inputs.extend([-&size, Ball::one(64).widened(size.mag()), wide, size]);
    }
    let real: [Real; 14] = [
        Ball::sqrt,
        Ball::exp,
        Ball::exp_m1,
        Ball::ln,
        Ball::sin,
        Ball::cos,
        Ball::sinh,
        Ball::cosh,
        Ball::atan,
        Ball::recip,
        gamma,
        zeta,
        erfc,
        |x| x.sin_cos().0,
    ];
    let complex: [Complex; 6] =
        [ComplexBall::recip, ComplexBall::ln, ComplexBall::exp, ln_gamma, recip_gamma, |z| {
            exp_over_gamma(z, z)
        }];
    for x in &inputs {
        for function in real {
            assert!(function(x).overlaps(&function(&x.midpoint().with_precision(600))), "{x:?}");
        }
        let _ = x.to_decimal(30);
        for y in &inputs {
            let z = ComplexBall::new(x.clone(), y.clone());
            for function in complex {
                assert!(function(&z).overlaps(&function(&z.midpoint())), "{z:?}");
            }
            for function in [Ball::pow, upper_incomplete_gamma] {
                assert!(function(x, y).overlaps(&function(&x.midpoint(), &y.midpoint())), "{z:?}");
            }
        }
    }
}

#[test]
fn extreme_exponents_keep_their_accuracy() {
    let is_near =
        |found: &Ball, value: &Ball| found.overlaps(value) && found.rad() < value.mag() * 1e-17;
    for exponent in EXPONENTS.into_iter().skip(1) {
        let (large, small) = (power_of_two(exponent), power_of_two(-exponent));
        assert!(is_near(&gamma(&small), &large), "{exponent}");
        assert!(is_near(&recip_gamma(&small.clone().into()).re, &small), "{exponent}");
        let stirling = (large.ln() - 1) * &large;
        assert!(is_near(&ln_gamma(&large.clone().into()).re, &stirling), "{exponent}");
        for (x, inverse) in [(&large, &small), (&small, &large)] {
            let z = ComplexBall::new(x.clone(), x.clone());
            assert!(is_near(&z.recip().im, &(inverse * -0.5)), "{exponent}");
            assert!(is_near(&z.ln().re, &(x.ln() + ball(2.0, 0.0).ln() * 0.5)), "{exponent}");
        }
        assert_eq!(large.sin(), ball(0.0, 1.0));
    }
    assert!(power_of_two(65_535).sin().rad() < Mag::pow2(-60));
}

#[test]
fn decimals_answer_or_refuse_at_once() {
    assert!(power_of_two(1_000_000_000).to_decimal(3).is_err());
    assert_eq!(power_of_two(-1_000_000_000).to_decimal(3).unwrap().mid, "0.000");
    assert_eq!(Ball::digits_for_radius(Mag::ONE, 100_000), None);
    assert_eq!(Ball::digits_for_radius(Mag::INFINITY, u32::MAX), None);
    assert_eq!(Ball::digits_for_radius(Mag::ZERO, 77), Some(77));
    for digits in (2..400).chain([54_321]) {
        let radius = Ball::radius_for_digits(digits);
        assert_eq!(Ball::digits_for_radius(radius, u32::MAX), Some(digits));
        assert_eq!(Ball::digits_for_radius(radius * 1.0001, u32::MAX), Some(digits - 1));
    }
    for exponent in [300_000_000, -300_000_000] {
        let exact = Ball::with_val(FINE, (&Float::with_val(4, 10)).pow(exponent)) * 7;
        let found = Decimal::new(7, exponent).to_ball(64);
        assert!(found.contains(&exact) && found.rad() < exact.mag() * 1e-18);
    }
    let (huge, tiny) = (Decimal::new(-7, i32::MAX), Decimal::new(7, i32::MIN));
    assert_eq!((huge.to_f64(), tiny.to_f64()), (f64::NEG_INFINITY, 0.0));
    assert!(!huge.to_ball(64).is_finite() && !tiny.to_ball(64).is_exact());
    assert_eq!(tiny.to_string(), "7e-2147483648");
}
