//! Zeros of general functions, and merging lists of zeros.

use interval_core::fast::Dd;
use interval_core::{Ball, CompactBall, Mag, Unproven};
use proptest::prelude::*;
use zeroscan::{find_zeros, merge_distinct, refine_zero, sign_change};

fn ball(value: f64) -> Ball {
    Ball::with_val(256, value)
}

fn check_roots(roots: &[f64], parts: usize) {
    let product = |t: &Ball| Ok(roots.iter().fold(ball(1.0), |all, &root| all * (t - root)));
    let radius = Mag::pow2(-120);
    let zeros = find_zeros(product, 0.0..8.0, parts, radius).unwrap();
    assert_eq!(zeros.len(), roots.len(), "{roots:?}");
    for (zero, &root) in zeros.iter().zip(roots) {
        assert!(zero.contains(&ball(root)) && zero.rad() <= radius, "{zero:?} for {root}");
    }
}

#[test]
fn close_pairs_and_ends_of_parts() {
    check_roots(&[1.0, 2.5, 7.0], 16);
    for gap in [1e-2, 1e-4, 1e-6] {
        check_roots(&[1.0, 1.0 + gap, 3.0, 5.0 - gap, 5.0], 16);
        check_roots(&[1.0 - gap, 1.0, 3.0, 5.0, 5.0 + gap], 16);
        check_roots(&[1.1, 1.1 + gap, 5.0 - gap, 5.0 + gap], 16);
    }
}

#[test]
fn a_zero_needs_a_proven_change_of_sign() {
    let find = |f: fn(&Ball) -> Ball| find_zeros(|t| Ok(f(t)), -1.0..1.1, 7, Mag::pow2(-60));
    assert!(find(Ball::square).unwrap().is_empty());
    assert!(find(|t| t.square() + 1e-30).unwrap().is_empty());
    assert!(find(|t| t.clone().widened(Mag::new(2.0))).unwrap().is_empty());
    let blurred = &find(|t| t.clone().widened(Mag::new(1e-9))).unwrap()[0];
    assert!(blurred.contains(&ball(0.0).widened(Mag::new(1e-9))) && blurred.rad() < Mag::new(2e-9));
}

#[test]
fn equal_signs_are_no_change() {
    let near = |centre: f64| sign_change(|t| Ok(t.sin()), &ball(centre), Mag::new(0.5)).unwrap();
    assert!(near(3.0).unwrap().contains(&Ball::pi(400)) && near(2.0).is_none());
}

#[test]
fn refinement_stays_nearby() {
    let refine = |nearby| refine_zero(|t| Ok(t.sin()), &ball(3.0), nearby, Mag::pow2(-200));
    let zero = refine(0.5).unwrap().unwrap();
    assert!(zero.contains(&Ball::pi(400)) && zero.rad() <= Mag::pow2(-200));
    assert!(refine(0.1).unwrap().is_none());
}

#[test]
fn errors_are_reported() {
    let failure = Unproven::Hypothesis("t is in the domain");
    assert_eq!(find_zeros(|_| Err(failure), 0.0..1.0, 4, Mag::ONE), Err(failure));
    let find = |end, parts, radius| find_zeros(|t| Ok(t.sin()), 0.0..end, parts, radius);
    for end in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(find(end, 4, Mag::ONE).is_err());
    }
    assert!(find(1.0, 0, Mag::ONE).is_err() && find(1.0, 4, Mag::ZERO).is_err());
}

fn described(zeros: &[CompactBall]) -> Vec<(Dd, f64)> {
    zeros.iter().map(|zero| zero.as_double_double().unwrap()).collect()
}

#[test]
fn zeros_that_share_their_leading_word_stay_distinct() {
    let [low, high] = [-1e-20, 1e-20].map(|lo| CompactBall::new(Dd::sum(1.0, lo), 1e-25));
    let merged = merge_distinct(vec![high.clone()], vec![low.clone()]);
    assert_eq!(described(&merged), described(&[low, high]));
}

proptest! {
    /// Each integer is enclosed in either list, in both or in neither.
    #[test]
    fn merging_keeps_the_narrower_ball(
        places in prop::collection::vec(prop::array::uniform2(prop::option::of(-0.2..0.2f64)), 0..20),
    ) {
        let around = |n: usize, shift: f64| CompactBall::new((n as f64 + shift).into(), 2.0 * shift);
        let list = |side: usize| {
            places.iter().enumerate().filter_map(|(n, p)| Some(around(n, p[side]? / 2.0))).collect()
        };
        let narrowest = places.iter().enumerate().filter_map(|(n, pair)| {
            let shift = pair.iter().flatten().min_by(|a, b| a.abs().total_cmp(&b.abs()))?;
            Some(around(n, shift / 2.0))
        });
        let expected: Vec<_> = narrowest.collect();
        prop_assert_eq!(described(&merge_distinct(list(0), list(1))), described(&expected));
    }
}
