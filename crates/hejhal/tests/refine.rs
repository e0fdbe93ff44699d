//! Refinement, against published values and against the definition of a form.

use std::f64::consts::TAU;

use hejhal::{Approximation, Error, MAX_BITS, refine, search};
use interval_core::{Ball, ComplexBall, Decimal, Mag};
use kbessel::Table;
use maass_form::Parity::{self, Even, Odd};
use maass_form::{Group, hecke, terms_needed};
use proptest::prelude::*;

// Booker, Strömbergsson and Venkatesh, "Effective computation of Maass cusp forms", and its data.
const FIRST_ODD: &str = "9.5336952613535575543442352359287703238212563951072519823757904641353489912983477817692555099754353664";
const FIRST_EVEN: &str = "13.7797513518907389442436732815177125971551325687934870692523882216144503335399700941578316095574275767";
const FIRST_EVEN_COEFFICIENTS: [(usize, &str); 3] = [
    (2, "1.549304477941296224507469262870767078921557028850387881486487588626661"),
    (7, "-0.261420075765216142299887246426986520625437198055093758344859321111555"),
    (23, "1.138068521406611225444748021550624404777577293884598771563669540789476"),
];

/// A published decimal, good to a unit in its last place.
fn published(text: &str) -> Ball {
    let value: Decimal = text.parse().unwrap();
    value.to_ball(512).widened(Decimal::new(1, value.last_place()).to_ball(64).mag())
}

fn level_one(parity: Parity, r: f64, bits: u32) -> Approximation {
    refine(&Group::level_one(), parity, r, bits).unwrap()
}

fn tolerance(bits: u32) -> Mag {
    Mag::pow2(-i64::from(bits))
}

#[test]
fn reproduces_a_hundred_decimals() {
    for (parity, text) in [(Odd, FIRST_ODD), (Even, FIRST_EVEN)] {
        let truth = published(text);
        let approximation = level_one(parity, truth.to_f64() + 1e-8, 400);
        assert!(truth.contains(approximation.r()));
        assert!(approximation.r().is_exact());
        assert!(approximation.coefficients().iter().all(Ball::is_exact));
    }
}

#[test]
fn radii_hold_the_published_values() {
    for bits in [1, 30, 64, 90, 130, 180] {
        let form = level_one(Even, 13.77975135, bits).to_form().unwrap();
        assert!(form.r().contains(&published(FIRST_EVEN)));
        assert!(form.r().rad() <= tolerance(bits));
        for (n, text) in FIRST_EVEN_COEFFICIENTS {
            let known = form.coefficients().get(n - 1);
            assert!(known.is_none_or(|a| a.re.contains(&published(text))), "a_{n}, {bits} bits");
        }
    }
}

/// The LMFDB's forms 1.0.1.2201.1 and 1.0.1.2202.1.
#[test]
fn keeps_to_its_own_member_of_a_close_pair() {
    for (text, offset) in [
        ("184.92358604785831167679108345448327112413130448975842119813277", 5e-7),
        ("184.92395029187046883505435878977414950919566377832183956941510", -5e-7),
    ] {
        let truth = published(text);
        let form = level_one(Even, truth.to_f64() + offset, 130).to_form().unwrap();
        assert!(form.r().contains(&truth) && form.r().rad() <= tolerance(130));
    }
}

/// `√y K̃(2πny)` for each coefficient.
fn profiles(approximation: &Approximation, y: &Ball, bits: u32) -> Vec<Ball> {
    let terms = approximation.coefficients().len() as i64;
    let (lowest, rate) = (TAU * y.to_f64(), Ball::pi(y.precision()) * 2.0 * y);
    let table = Table::new(approximation.r(), 0.9 * lowest, lowest * (terms + 1) as f64, bits);
    let table = table.unwrap();
    (1..=terms).map(|n| table.value(&(&rate * n)).unwrap() * y.sqrt()).collect()
}

fn series(approximation: &Approximation, z: &ComplexBall, bits: u32) -> Ball {
    let mut sum = Ball::zero(z.precision());
    let angle = Ball::pi(z.precision()) * 2.0 * &z.re;
    let terms = approximation.coefficients().iter().zip(profiles(approximation, &z.im, bits));
    for (n, (a, profile)) in (1i64..).zip(terms) {
        let (sine, cosine) = (&angle * n).sin_cos();
        sum += &(a * profile * if approximation.parity().is_odd() { sine } else { cosine });
    }
    sum
}

/// Checks what `refine` promises, at a point and height that it did not use.
fn check_promises(group: &Group, parity: Parity, r: f64, bits: u32) {
    let approximation = refine(group, parity, r, bits).unwrap();
    assert_eq!((approximation.group(), approximation.parity()), (group, parity));
    assert_eq!(approximation.coefficients().len(), terms_needed(r, group.lowest_height(), bits));

    let ball = |value: f64| Ball::with_val(bits + 64, value);
    let y = ball(group.lowest_height() * 1.004);
    let z = ComplexBall::new(ball(0.137), y.clone());
    let image = group.pull_back(&z).unwrap();
    let there = series(&approximation, &image.point, bits + 16) * f64::from(image.sign);
    assert!((series(&approximation, &z, bits + 16) - there).mag() <= tolerance(bits) * 2.0);

    let form = approximation.to_form().unwrap();
    assert!(form.r().rad() <= tolerance(bits));
    let coefficients: Vec<_> = form.coefficients().iter().map(|a| a.re.clone()).collect();
    assert_eq!(hecke::first_violation(group.level(), &coefficients), None);
    for (a, profile) in coefficients.iter().zip(profiles(&approximation, &y, 30)) {
        assert!(a.rad() * profile.mag() <= tolerance(bits));
    }
}

#[test]
fn works_beyond_the_exponent_range_of_plain_floats() {
    check_promises(&Group::level_one(), Odd, 9.53369526, 1100);
}

#[test]
fn works_at_large_r() {
    let group = Group::level_one();
    check_promises(&group, Even, search(&group, Even, 500.0, 500.1).unwrap()[0].r(), 80);
}

#[test]
fn works_at_higher_levels() {
    for (level, signs) in [(2, &[-1][..]), (5, &[1]), (6, &[1, -1])] {
        let group = Group::squarefree(level, signs).unwrap();
        for parity in Parity::BOTH {
            check_promises(&group, parity, search(&group, parity, 7.0, 13.0).unwrap()[0].r(), 90);
        }
    }
}

#[test]
fn refuses_what_is_not_a_newform() {
    let (one, two) = (Group::level_one(), Group::squarefree(2, &[-1]).unwrap());
    for (group, parity, r) in [
        (&one, Even, 11.0),
        (&one, Odd, 11.0),
        (&one, Odd, 0.0),
        (&one, Odd, 13.77975135189),
        (&one, Even, 13.77976),
    ] {
        assert_eq!(refine(group, parity, r, 64).unwrap_err(), Error::NoForm(r));
    }
    // One height alone has a root within 5e-5 of 9.9484. These starts reach all of that range.
    for step in -50..=50 {
        let r = 9.9484 + f64::from(step) * 1e-6;
        assert_eq!(refine(&two, Even, r, 64).unwrap_err(), Error::NoForm(r));
    }
    assert!(matches!(refine(&two, Odd, 12.17300832468, 64), Err(Error::Oldform(_))));
}

#[test]
fn refuses_bad_input() {
    let group = Group::level_one();
    for r in [-9.5, 1000.5, f64::NAN, f64::INFINITY] {
        assert!(matches!(refine(&group, Odd, r, 64), Err(Error::OutOfRange(_))));
    }
    for bits in [0, MAX_BITS + 1, u32::MAX] {
        assert_eq!(refine(&group, Odd, 9.53369526, bits).unwrap_err(), Error::Bits(bits));
    }
    let large = Group::squarefree(101, &[1]).unwrap();
    assert_eq!(refine(&large, Odd, 9.5, 400).unwrap_err(), Error::TooManyTerms);
}

#[test]
fn threads_do_not_change_the_result() {
    let with = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| level_one(Odd, 9.53369526, 130))
    };
    let (one, three) = (with(1), with(3));
    assert_eq!((one.r(), one.coefficients()), (three.r(), three.coefficients()));
}

proptest! {
    #[test]
    fn radii_hold_a_more_accurate_solution(odd: bool, from in 30.0..70.0, bits in 20..120u32) {
        let parity = if odd { Odd } else { Even };
        let r = search(&Group::level_one(), parity, from, from + 3.0).unwrap()[0].r();
        let (rough, fine) = (level_one(parity, r, bits), level_one(parity, r, bits + 40));
        let form = rough.to_form().unwrap();
        prop_assert!(form.r().contains(fine.r()) && form.r().rad() <= tolerance(bits));
        for (a, better) in form.coefficients().iter().zip(fine.coefficients()) {
            prop_assert!(a.re.contains(better));
        }
    }
}
