//! Counts of model zeros, placed where `φ − k` is half an odd integer, so that `|S| ≤ 1/2`.
//! They reach heights, levels and root numbers that no table has.

use std::f64::consts::TAU;

use interval_core::{Ball, CompactBall, ComplexBall, Mag, Unproven};
use proptest::prelude::*;
use turing_check::{LFunction, Reason, Symmetry};

/// The model zeros in `(from, to]`, each with the count just above it. Where the phase falls, as
/// it can near `t = ±r`, the count waits for it.
fn model(function: &LFunction, offset: f64, (from, to): (f64, f64)) -> Vec<(i64, CompactBall)> {
    let count = |t: f64| function.phase(&Ball::with_val(100, t)).to_f64() - offset + 0.5;
    let nodes: Vec<_> = (0..=200).map(|j| from + (to - from) * f64::from(j) / 200.0).collect();
    let highest = |most: &mut f64, &t: &f64| {
        *most = most.max(count(t));
        Some(*most)
    };
    let counts: Vec<_> = nodes.iter().scan(f64::MIN, highest).collect();
    let mut zeros = Vec::new();
    for (t, m) in nodes.windows(2).zip(counts.windows(2)) {
        for n in m[0].floor() as i64 + 1..=m[1].floor() as i64 {
            let ordinate = t[0] + (t[1] - t[0]) * (n as f64 - m[0]) / (m[1] - m[0]);
            zeros.push((n, CompactBall::new(ordinate.into(), 1e-12)));
        }
    }
    zeros
}

fn general(level: u32, odd: bool, r: f64, offset: f64) -> LFunction {
    let root_number = ComplexBall::cis(&Ball::with_val(64, TAU * offset)).widened(Mag::new(1e-6));
    let r = Ball::with_val(64, r).widened(Mag::new(1e-9));
    LFunction::new(level, odd, &r, Symmetry::General { root_number }).unwrap()
}

/// The model zeros around `(−5, 5]`, of a function that is not self-dual.
fn around_the_origin() -> (LFunction, Vec<CompactBall>) {
    let function = general(50_000, true, 20.0, 0.3);
    let zeros = model(&function, 0.3, function.search_range(-5.0, 5.0));
    (function, zeros.into_iter().map(|(_, zero)| zero).collect())
}

#[test]
fn a_proof_is_restricted_only_to_a_part_of_its_range() {
    let (function, zeros) = around_the_origin();
    let whole = function.prove(zeros.clone(), &(-5).into(), &5.into()).unwrap();
    let part = |from: i64, to: i64| whole.clone().restricted(&from.into(), &to.into());
    let direct = function.prove(zeros, &1.into(), &4.into()).unwrap();
    let own = part(1, 4).unwrap();
    assert_eq!(own.zeros(), direct.zeros());
    assert_eq!(own.first_rank(None), direct.first_rank(Some(&whole)));
    assert!(part(-6, 4).is_err() && part(1, 6).is_err());
}

#[test]
fn a_zero_that_may_be_central_leaves_the_central_order_open() {
    let (function, mut zeros) = around_the_origin();
    let last = zeros.partition_point(|zero| zero.to_f64() < 0.0) - 1;
    zeros[last] = Ball::with_val(64, -0.125).widened(Mag::new(0.125)).into();
    let proof = function.prove(zeros, &(-5).into(), &5.into()).unwrap();
    assert_eq!(proof.central_order(), None);
}

proptest! {
    #[test]
    fn windows_pass_and_fail_at_any_height(
        level in 3000..100_000u32, odd: bool, offset in 0.0..1.0,
        r in prop_oneof![Just(0.0), Just(7.0), 0.0..8.0, 0.0..60.0],
        from in prop_oneof![-80..80i64, -13..9i64, -10_000_000_000..10_000_000_000i64, Just(999_999_999_990)],
    ) {
        let function = general(level, odd, r, offset);
        let ends = (from.into(), (from + 5).into());
        let range = function.search_range(from as f64, (from + 5) as f64);
        let (counts, mut zeros): (Vec<_>, Vec<_>) = model(&function, offset, range).into_iter().unzip();
        let first = zeros.partition_point(|zero| zero.to_f64() < from as f64);
        prop_assume!(zeros.iter().all(|zero| zero.to_f64().fract() != 0.0));
        let window = function.prove(zeros.clone(), &ends.0, &ends.1).unwrap();
        prop_assert_eq!(&window.zeros()[0], &zeros[first]);

        let low = model(&function, offset, function.search_range(0.0, 1.0));
        let first_positive = low.iter().find(|(_, zero)| zero.to_f64() > 0.0).unwrap().0;
        let low = low.into_iter().map(|(_, zero)| zero).collect();
        let centre = function.prove(low, &0.into(), &1.into()).unwrap();
        prop_assert_eq!((centre.central_order(), centre.first_rank(None)), (Some(0), Some(1)));
        let earlier = counts[first] - first_positive;
        let signed = if earlier < 0 { earlier } else { earlier + 1 };
        prop_assert_eq!(window.first_rank(Some(&centre)), Some(signed));

        zeros.remove(first);
        let incomplete = function.prove(zeros, &ends.0, &ends.1).unwrap_err();
        let is_short = matches!(incomplete.reason(), Reason::CountShort { .. });
        prop_assert!(is_short);
    }

    /// Past level 1, either parity goes with either root number.
    #[test]
    fn both_root_numbers_count_from_the_origin(odd: bool, negative: bool, r in 0.0..60.0, to in 1..70i64) {
        let symmetry = Symmetry::SelfDual { root_number: if negative { -1 } else { 1 } };
        let function = LFunction::new(5000, odd, &Ball::with_val(64, r), symmetry).unwrap();
        let range = function.search_range(0.0, to as f64);
        let zeros = model(&function, if negative { 0.5 } else { 0.0 }, range);
        let zeros: Vec<_> = zeros.into_iter().map(|(_, zero)| zero).collect();
        let complete = function.prove(zeros.clone(), &0.into(), &to.into()).unwrap();
        prop_assert_eq!(complete.central_order(), Some(negative.into()));
        prop_assert!(function.prove(zeros[1..].to_vec(), &0.into(), &(to + 1).into()).is_err());
    }
}

#[test]
fn ranks_agree_across_the_cut_of_the_argument() {
    let prove = |offset: f64, from: i64| {
        let function = general(5000, false, 3.0, offset);
        let range = function.search_range(from as f64, (from + 1) as f64);
        let zeros = model(&function, offset, range).into_iter().map(|(_, zero)| zero).collect();
        function.prove(zeros, &from.into(), &(from + 1).into()).unwrap()
    };
    let window = prove(0.75, 100);
    let rank = window.first_rank(Some(&prove(0.75, 0)));
    assert!(rank.is_some());
    assert_eq!(window.first_rank(Some(&prove(0.75 - 2e-7, 0))), rank);
    assert_eq!(window.first_rank(Some(&prove(0.7, 0))), None);
}

#[test]
fn bad_functions_and_ranges_are_refused() {
    let (one, plus) = (Ball::one(64), Symmetry::SelfDual { root_number: 1 });
    let general = |root_number: Ball| Symmetry::General { root_number: root_number.into() };
    for (level, r, symmetry, fault) in [
        (0, &one, plus.clone(), "level"),
        (1, &Ball::whole(64), plus.clone(), "|r|"),
        (1, &one, Symmetry::SelfDual { root_number: i8::MIN }, "1 or −1"),
        (1, &one, general(&one * 2), "modulus"),
        (1, &one, general(Ball::whole(64)), "known to"),
    ] {
        let error = LFunction::new(level, false, r, symmetry).unwrap_err();
        assert!(matches!(error, Unproven::Hypothesis(text) if text.contains(fault)), "{error}");
    }
    let function = LFunction::new(1, false, &one, plus).unwrap();
    assert_eq!(function.search_range(0.0, f64::INFINITY), (0.0, f64::INFINITY));
    assert!(function.search_range(f64::NAN, 1.0).0.is_nan());
}
