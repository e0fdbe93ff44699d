//! Counts of the zeros in Table 1 of Booker and Then.

use interval_core::{Ball, CompactBall, ComplexBall, Decimal, Mag};
use proptest::prelude::*;
use turing_check::{Complete, Incomplete, LFunction, Reason, Symmetry};

struct Column {
    r: Ball,
    odd: bool,
    zeros: Vec<CompactBall>,
}

/// Allows one unit in the last digit.
fn rounded(text: &str) -> Ball {
    let value: Decimal = text.parse().unwrap();
    value.to_ball(128).widened(Decimal::new(1, value.last_place()).to_ball(64).mag())
}

fn table() -> Vec<Column> {
    let reader = csv::Reader::from_path("../../fixtures/table1.csv").unwrap();
    let rows: Vec<_> = reader.into_records().map(Result::unwrap).collect();
    assert_eq!(rows.len(), 350);
    let column = |rows: &[csv::StringRecord]| Column {
        r: rounded(&rows[0][0]),
        odd: &rows[0][1] == "odd",
        zeros: rows.iter().map(|row| rounded(&row[3]).into()).collect(),
    };
    rows.chunks(70).map(column).collect()
}

impl Column {
    fn root_number(&self) -> i8 {
        if self.odd { -1 } else { 1 }
    }

    fn with(&self, symmetry: Symmetry) -> LFunction {
        LFunction::new(1, self.odd, &self.r, symmetry).unwrap()
    }

    fn function(&self) -> LFunction {
        self.with(Symmetry::SelfDual { root_number: self.root_number() })
    }

    fn prove(&self, zeros: Vec<CompactBall>, from: i64, to: i64) -> Result<Complete, Incomplete> {
        self.function().prove(zeros, &from.into(), &to.into())
    }

    fn failure(&self, zeros: Vec<CompactBall>, from: i64, to: i64) -> Reason {
        self.prove(zeros, from, to).unwrap_err().reason().clone()
    }
}

fn between(zeros: &[CompactBall], (from, to): (f64, f64)) -> Vec<CompactBall> {
    zeros.iter().filter(|zero| from < zero.to_f64() && zero.to_f64() <= to).cloned().collect()
}

#[test]
fn every_column_is_complete() {
    for column in table() {
        let complete = column.prove(column.zeros.clone(), 0, 104).unwrap();
        assert_eq!(complete.zeros(), &column.zeros[..60]);
        assert_eq!((complete.from(), complete.to()), (&0.into(), &104.into()));
        assert_eq!(complete.central_order(), Some(column.odd.into()));
        assert_eq!(complete.first_rank(None), Some(1));
    }
}

/// For the odd forms, counting the central zero as 1 and not 1/2 would accept these lists.
#[test]
fn deleting_any_zero_fails() {
    for column in table() {
        for index in 0..60 {
            let mut zeros = column.zeros.clone();
            zeros.remove(index);
            let incomplete = column.prove(zeros.clone(), 0, 104).unwrap_err();
            assert_eq!(incomplete.reason(), &Reason::CountShort { found: 59, at_most: 60 });
            assert_eq!(incomplete.into_zeros(), zeros);
        }
    }
}

#[test]
fn the_central_zero_cannot_stand_in_for_a_missing_one() {
    let column = &table()[0];
    let mut zeros = column.zeros.clone();
    zeros[0] = CompactBall::new(0.0.into(), 1e-9);
    assert!(matches!(
        column.failure(zeros, 0, 104),
        Reason::Straddles { .. } | Reason::Unproven(_)
    ));
}

#[test]
fn an_invented_zero_is_too_many() {
    for column in table() {
        let mut zeros = column.zeros.clone();
        zeros.insert(0, CompactBall::new(0.5.into(), 1e-9));
        assert_eq!(column.failure(zeros, 0, 104), Reason::TooMany { found: 61, at_most: 60 });
    }
}

#[test]
fn bad_lists_and_ranges_name_their_fault() {
    let column = &table()[0];
    let with = |index: usize, mid: f64, rad| {
        let mut zeros = column.zeros.clone();
        zeros[index] = CompactBall::new(mid.into(), rad);
        zeros
    };
    for (from, to) in [(17, 50), (0, 17)] {
        let reason = column.failure(with(0, 17.02, 0.03), from, to);
        assert_eq!(reason, Reason::Straddles { index: 0, end: 17.into() });
    }
    for zeros in [with(1, 19.3, 2.5), with(1, 12.0, 0.1), with(1, f64::NAN, 0.1)] {
        assert!(matches!(column.failure(zeros, 0, 50), Reason::Overlap { index: 0, .. }));
    }
    for (zeros, from, to, fault) in [
        (with(69, 115.0, f64::INFINITY), 0, 50, "bounded"),
        (with(0, -17.0, 0.1), 0, 50, "above 0 only"),
        (vec![CompactBall::new(60.0.into(), 9.5)], 0, 50, "up to"),
        (vec![CompactBall::new(36.0.into(), 25.0)], 0, 10, "room for an anchor"),
        (vec![], -1, 50, "starts at or above 0"),
        (vec![], 50, 40, "ascending"),
        (vec![], 0, 2_000_000_000_000, "within ±1e12"),
    ] {
        let message = column.failure(zeros, from, to).to_string();
        assert!(message.contains(fault), "{message}");
    }
}

#[test]
fn an_anchor_steps_out_of_an_enclosure() {
    // The range ends where no anchor may stand, so the anchor is at `r + 7 = 16.53`.
    let column = &table()[0];
    let mut zeros = column.zeros.clone();
    zeros[0] = CompactBall::new(16.8.into(), 0.3);
    assert!(column.prove(zeros, 0, 10).unwrap().zeros().is_empty());
}

#[test]
fn a_window_takes_its_rank_from_the_same_function_only() {
    let table = table();
    let centre = |index: usize| table[index].prove(table[index].zeros.clone(), 0, 1).unwrap();
    let window = table[0].prove(table[0].zeros.clone(), 50, 60).unwrap();
    assert_eq!((window.central_order(), window.first_rank(None)), (None, None));
    assert_eq!(window.first_rank(Some(&centre(0))), Some(18));
    for other in [centre(1), centre(2), window.clone()] {
        assert_eq!(window.first_rank(Some(&other)), None);
    }
}

proptest! {
    #[test]
    fn the_search_range_suffices(index in 0..5usize, from in 0..100i64, length in 0..100i64) {
        let (column, to) = (&table()[index], (from + length).min(105));
        let range = column.function().search_range(from as f64, to as f64);
        prop_assert!(range.0 >= 0.0 && range.1 < to as f64 + 24.0);
        let found = between(&column.zeros, range);
        let complete = column.prove(found.clone(), from, to).unwrap();
        prop_assert_eq!(complete.zeros(), between(&column.zeros, (from as f64, to as f64)));
        prop_assert_eq!(complete.central_order().is_some(), range.0 == 0.0);
        let centre = column.prove(column.zeros.clone(), 0, 1).unwrap();
        let earlier = between(&column.zeros, (0.0, from as f64)).len() as i64;
        prop_assert_eq!(complete.first_rank(Some(&centre)), Some(earlier + 1));
        for zero in complete.zeros() {
            let fewer = found.iter().filter(|other| *other != zero).cloned().collect();
            let is_short = matches!(column.failure(fewer, from, to), Reason::CountShort { .. });
            prop_assert!(is_short);
        }
    }

    /// Forgetting the symmetry, the mirrored zeros and the central one are zeros like any other.
    #[test]
    fn mirrored_columns_pass_without_symmetry(
        index in 0..5usize, from in -104..104i64, length in 0..150i64,
    ) {
        prop_assume!(from != 0 && from + length != 0);
        let (column, to) = (&table()[index], (from + length).min(104));
        let mirrored = column.zeros.iter().rev().map(|zero| (-zero.to_ball()).into());
        let central = column.odd.then(|| CompactBall::new(0.0.into(), 1e-9));
        let all: Vec<_> = mirrored.chain(central).chain(column.zeros.clone()).collect();
        let root_number = ComplexBall::from(Ball::with_val(64, column.root_number()));
        let function =
            column.with(Symmetry::General { root_number: root_number.widened(Mag::new(1e-6)) });
        let found = between(&all, function.search_range(from as f64, to as f64));
        let complete = function.prove(found, &from.into(), &to.into()).unwrap();
        prop_assert_eq!(complete.zeros(), between(&all, (from as f64, to as f64)));
        if from < 0 && to > 0 {
            prop_assert_eq!(complete.central_order(), (!column.odd).then_some(0));
        }
    }
}

/// The ends include 0, and the points where an anchor has to keep clear of `±r`.
#[test]
fn signed_ranks_count_from_an_exact_centre() {
    for column in table() {
        let mirrored = column.zeros.iter().rev().map(|zero| -zero.clone());
        let central = column.odd.then(|| CompactBall::new(0.0.into(), 0.0));
        let all: Vec<_> = mirrored.chain(central).chain(column.zeros.clone()).collect();
        let ranks: Vec<i64> = (-70..=70).filter(|&rank| rank != 0 || column.odd).collect();
        let root_number = ComplexBall::from(Ball::with_val(64, column.root_number()));
        let function = column.with(Symmetry::General { root_number });
        let prove = |all: &[CompactBall], from: i64, to: i64| {
            let found = between(all, function.search_range(from as f64, to as f64));
            function.prove(found, &from.into(), &to.into())
        };
        let centres = [prove(&all, 0, 0), column.prove(column.zeros.clone(), 0, 1)];
        let (centres, r) = (centres.map(Result::unwrap), column.r.to_f64() as i64);
        let ends = [-90, -50, -r - 1, -r, -1, 0, 1, r, r + 1, 50, 90];
        for (from, to) in
            (0..ends.len()).flat_map(|i| ends[i..].iter().map(move |&to| (ends[i], to)))
        {
            let complete = prove(&all, from, to).unwrap();
            assert_eq!(complete.zeros(), between(&all, (from as f64, to as f64)));
            let rank = ranks[all.partition_point(|zero| zero.to_f64() <= from as f64)];
            for centre in &centres {
                assert_eq!(complete.first_rank(Some(centre)), Some(rank));
            }
            if from <= 0 && 0 <= to {
                assert_eq!(complete.central_order(), Some(column.odd.into()));
                assert_eq!(complete.first_rank(None), Some(rank));
            }
        }
        assert_eq!(prove(&all, -90, -50).unwrap().first_rank(None), None);

        // A central zero that is left out, or invented, is caught.
        let mut wrong = all.clone();
        if column.odd {
            wrong.remove(70);
        } else {
            wrong.insert(70, CompactBall::new(0.0.into(), 0.0));
        }
        for (from, to) in [(-20, 0), (0, 0), (0, 20)] {
            assert!(prove(&wrong, from, to).is_err());
        }
    }
}
