//! Zeros by count and by rank, against scans of a range.

mod common;

use common::{assert_pairs, digits, even, odd, proven_zeros};
use lmaass::{Ball, Error, Form, FormQuery, Scan, Settings, ZeroQuery};

fn not_self_dual() -> Form {
    let mut query = FormQuery::default();
    (query.level, query.character, query.twin) = (Some(5), Some(4), Some(1));
    query.r = "4.8937813".parse().ok();
    Form::find(&query, &Settings::default()).unwrap()
}

/// Asserts that `part` has the zeros of `whole` from `start` on, and ends in the gap after them.
#[track_caller]
fn assert_run(part: &Scan, whole: &Scan, start: usize, count: usize) {
    let all = proven_zeros(whole, 6);
    assert_pairs(&proven_zeros(part, 6), Ball::overlaps, &all[start..start + count]);
    let to = part.to().to_ball(100);
    assert!(all[start + count - 1].is_below(&to) && to.is_below(&all[start + count]));
    assert!(part.to().decimals() <= 2);
    assert!((0..count).all(|k| part.rank(k).is_some() && part.rank(k) == whole.rank(start + k)));
    let positive = all[..start + count].iter().filter(|zero| zero.is_positive()).count() as u64;
    assert_eq!(part.zeros_up_to(), to.is_nonnegative().then_some(positive));
}

#[test]
fn counts_and_ranks_cut_a_range_on_both_sides_of_the_origin() {
    for form in [even(), odd(), not_self_dual()] {
        let settings = digits(6).sharing_certificate(&form);
        let whole = form.scan(-45, 60, &settings).unwrap();
        let scan = |query| form.scan_for(&query, &settings).unwrap();
        let position = |rank| (0..200).find(|&k| whole.rank(k) == Some(rank)).unwrap();
        for (rank, count) in [(1, 1), (2, 3), (12, 4), (-1, 1), (-2, 5), (-9, 2)] {
            let part = scan(ZeroQuery::from_rank(rank, count));
            assert_run(&part, &whole, position(rank), count as usize);
        }
        for from in [-30, 0, 25] {
            let start = whole.zeros().partition_point(|zero| zero.to_f64() <= from as f64);
            let part = scan(ZeroQuery::above(from, 12));
            assert_run(&part, &whole, start, 12);
            assert_eq!(part.from(), &from.into());
        }
    }
}

#[test]
fn only_a_central_zero_has_rank_0() {
    let scan = odd().scan_for(&ZeroQuery::from_rank(0, 1), &digits(6)).unwrap();
    assert!(scan.zeros()[0].to_ball().mag().is_zero());
    assert_eq!((scan.central_order(), scan.zeros_up_to()), (Some(1), Some(0)));
    let refusal = even().scan_for(&ZeroQuery::from_rank(0, 1), &digits(6)).unwrap_err();
    assert!(matches!(refusal, Error::BadInput(cause) if cause.contains("rank 0")));
}

#[test]
fn a_count_in_pieces_has_the_same_ends_and_slopes() {
    let query = ZeroQuery::from_rank(500, 40_000).with_slopes();
    let whole = even().scan_for(&query, &digits(4)).unwrap();
    let pieces = even().scan_in_pieces_for(&query, &digits(4).max_memory(24 << 20)).unwrap();
    assert_eq!((pieces.from(), pieces.to()), (whole.from(), whole.to()));
    let pieces: Vec<_> = pieces.map(Result::unwrap).collect();
    assert!(pieces.len() > 1 && pieces.iter().all(Scan::is_complete));
    assert_eq!(pieces.last().unwrap().zeros_up_to(), Some(40_499));
    let slopes = |scan: &Scan| scan.slopes().unwrap().iter().map(|own| own.to_ball()).collect();
    let (expected, found): (Vec<_>, Vec<Vec<_>>) =
        (slopes(&whole), pieces.iter().map(slopes).collect());
    assert_pairs(&found.concat(), Ball::overlaps, &expected);
    assert!(expected.windows(2).all(|pair| (&pair[0] * &pair[1]).is_negative()));
}

#[test]
fn a_count_past_the_limits_is_refused() {
    for query in [
        ZeroQuery::above(0, u64::MAX),
        ZeroQuery::from_rank(i64::MAX, 1),
        ZeroQuery::from_rank(i64::MIN, 1),
        ZeroQuery::from_rank(-5, u64::MAX),
        ZeroQuery::above(1_000_000_000, 1),
    ] {
        assert!(
            matches!(even().scan_for(&query, &digits(6)), Err(Error::TooLarge(_))),
            "{query:?}"
        );
    }
    assert!(matches!(
        even().scan_for(&ZeroQuery::above(0, 0), &digits(6)),
        Err(Error::BadInput(_))
    ));
}
