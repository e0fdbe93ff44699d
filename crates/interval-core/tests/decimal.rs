//! Decimal input and output against exact rationals.

use interval_core::fast::Dd;
use interval_core::rug::{Float, Rational};
use interval_core::{Ball, CompactBall, Decimal, DecimalBall, Mag, ParseDecimalError};
use proptest::prelude::*;

fn value(text: &str) -> Rational {
    text.parse::<Decimal>().unwrap().to_rational()
}

fn exact(number: f64) -> Rational {
    Rational::from_f64(number).unwrap()
}

/// The text holds `mid ± rad`, shows `decimals` places, and is right to one unit in the last.
fn check(text: &DecimalBall, mid: &Rational, rad: Mag, decimals: u32) -> Result<(), TestCaseError> {
    let reach = (value(&text.mid) - mid).abs() + rad.to_float().to_rational().unwrap();
    let unit = Decimal::new(1, -(decimals as i32));
    prop_assert!(reach <= value(&text.rad), "{text}");
    prop_assert_eq!(text.mid.parse::<Decimal>().unwrap().last_place(), unit.last_place());
    if rad <= Ball::radius_for_digits(decimals) {
        prop_assert!(value(&text.rad) <= unit.to_rational(), "{text}");
    } else {
        prop_assert!(value(&text.rad) <= reach * 2, "{text}");
    }
    Ok(())
}

/// Radii as multiples of the largest that `radius_for_digits` allows.
fn radii() -> impl Strategy<Value = f64> {
    prop_oneof![Just(0.0), Just(1.0 - 1e-14), 0.0..1.0, 1.0..1e4]
}

proptest! {
    #[test]
    fn printing_and_parsing_keep_the_value(digits: i64, exponent in -60..60, count: u32) {
        let number = Decimal::new(digits, exponent);
        let parsed: Decimal = number.to_string().parse().unwrap();
        prop_assert_eq!(parsed.to_rational(), number.to_rational());
        prop_assert!(exponent > 0 || parsed == number);
        let text = format!("{digits}e{exponent}");
        prop_assert_eq!(text.parse(), Ok(number.clone()));
        prop_assert_eq!(text.parse(), Ok(number.to_f64()));
        let ball = number.to_ball(40);
        prop_assert!(ball.lower() <= number.to_rational() && number.to_rational() <= ball.upper());
        let stepped = number.plus_steps(count.into(), &Decimal::new(-125, -3)).to_rational();
        prop_assert_eq!(stepped, number.to_rational() - Rational::from((count, 8u32)));
    }

    #[test]
    fn balls_print_outward(
        numerator: i64, scale in -150..60i32, bits in 8..300u32, decimals in 0..70u32, size in radii(),
    ) {
        let mid = (Float::with_val(bits, numerator) / 7u32) << scale;
        let ball = Ball::new(mid.clone(), Ball::radius_for_digits(decimals) * size);
        let text = ball.to_decimal(decimals).unwrap();
        check(&text, &mid.to_rational().unwrap(), ball.rad(), decimals)?;
        let read = text.to_ball(EXACT).unwrap();
        let ball = ball.with_precision(EXACT);
        prop_assert!(read.lower() <= ball.lower() && ball.upper() <= read.upper());
    }

    /// `tie` puts the midpoint next to half a unit, where rounding costs most.
    #[test]
    fn compact_balls_print_as_balls_do(
        units: i128, shift in 20..127u32, tie: bool, fraction in 0.0..1.0, lo_bits in 0..3,
        decimals in prop_oneof![3 => 0..24u32, 1 => 24..50u32], size in radii(),
    ) {
        let target = (exact(if tie { 0.5 } else { fraction }) + (units >> shift))
            * Decimal::new(1, -(decimals as i32)).to_rational();
        let hi = target.to_f64();
        let mid = Dd::sum(hi, (target - exact(hi)).to_f64() * 1e-12f64.powi(lo_bits / 2));
        let rad = (Ball::radius_for_digits(decimals) * size).to_f64();
        let (compact, centre) = (CompactBall::new(mid, rad), exact(mid.hi()) + exact(mid.lo()));
        let text = compact.to_decimal(decimals).unwrap();
        check(&text, &centre, Mag::new(rad), decimals)?;
        let slow = Ball::with_val(EXACT, &centre).to_decimal(decimals).unwrap();
        prop_assert!(tie || text.mid == slow.mid, "{text} against {slow}");
        let interval = compact.to_interval();
        prop_assert!(exact(interval.lower()) <= centre.clone() - exact(rad));
        prop_assert!(exact(interval.upper()) >= centre + exact(rad));
    }

    #[test]
    fn compact_balls_are_ordered_below_an_f64_step(t in 1.0..1e10f64, gap in 1e-20..1e-17f64) {
        let at = |lo: f64, rad: f64| CompactBall::new(Dd::sum(t, lo), rad);
        prop_assert!(at(0.0, gap * 0.49).is_below(&at(gap, gap * 0.49)));
        prop_assert!(!at(0.0, gap * 0.5).is_below(&at(gap, gap * 0.5)));
        prop_assert!(!at(gap, 0.0).is_below(&at(0.0, 0.0)));
    }
}

/// Enough bits for every sum in these tests to be exact.
const EXACT: u32 = 1000;

#[test]
fn a_midpoint_with_a_gap_between_its_words_prints_to_one_unit() {
    let (mid, decimals) = (Dd::sum(1e10, 1e-30 / 3.0), 40);
    let text = CompactBall::new(mid, 0.0).to_decimal(decimals).unwrap();
    check(&text, &(exact(mid.hi()) + exact(mid.lo())), Mag::ZERO, decimals).unwrap();
}

#[test]
fn every_documented_spelling_parses() {
    for (text, shown) in
        [("-12.50", "-12.50"), (".5", "0.5"), ("+3E4", "30000"), ("30_000.", "30000"), ("-0", "0")]
    {
        assert_eq!(text.parse::<Decimal>().unwrap().to_string(), shown);
    }
}

#[test]
fn a_format_precision_cuts_no_digits() {
    assert_eq!(format!("{:>9.2}", Decimal::new(-13_785, -2)), "  -137.85");
}

#[test]
fn other_text_is_refused() {
    for text in ["", ".", "-", "e5", "1e", "1.2.3", "+-1", "_1", "1__0", " 1", "nan", "inf", "٣"] {
        assert_eq!(text.parse::<Decimal>(), Err(ParseDecimalError::Syntax), "{text}");
    }
    for text in ["1e100001", "1e-2147483648", "1e99999999999", &"1".repeat(100_001)] {
        assert_eq!(text.parse::<Decimal>(), Err(ParseDecimalError::TooLarge));
    }
    assert!(DecimalBall { mid: "1".into(), rad: "-1e-3".into() }.to_ball(64).is_err());
}

#[test]
fn a_radius_beyond_mpfr_is_unbounded() {
    assert!(Ball::one(64).widened(Mag::pow2(1 << 35)).to_decimal(3).is_err());
}

#[test]
fn extreme_precisions_give_an_enclosure_or_an_error() {
    assert!(Ball::pi(0).contains(&Ball::pi(64)) && Ball::zero(0).is_exact());
    assert!(!Ball::whole(0).is_finite());
    assert!(Ball::one(64).to_decimal(u32::MAX).is_err());
    assert!(CompactBall::new(1.0.into(), 0.0).to_decimal(u32::MAX).is_err());
    assert!(Ball::radius_for_digits(u32::MAX).is_zero());
}
