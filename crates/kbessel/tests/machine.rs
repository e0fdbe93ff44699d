//! Machine tables against multiprecision values.

mod common;

use common::{assert_refused, ball_with_ends, exact, orders};
use interval_core::fast::{Dd, InstructionSet, LANES, Lanes, Td, Tier};
use interval_core::{Ball, Mag};
use kbessel::{FastTable, scaled_k};
use proptest::prelude::*;

/// `W(w)` and `wW′(w)`.
fn truth(r: &Ball, w: &Ball) -> (Ball, Ball) {
    let x = Ball::pi(192) * 2.0 * w;
    let bessel = scaled_k(r, &x, 130).unwrap();
    let root = w.with_precision(192).sqrt();
    let value = bessel.value * &root;
    (value.clone(), value * 0.5 + bessel.derivative * x * root)
}

/// The values, which every instruction set must agree on.
fn eval<T: Tier>(table: &FastTable<T>, w: Dd<Lanes>) -> [Dd; LANES] {
    let results = InstructionSet::available().into_iter().map(|set| {
        let pack = set.run(
            #[inline(always)]
            || table.eval(w),
        );
        std::array::from_fn(|lane| T::lane(pack, lane).widen())
    });
    let bits = |values: [Dd; LANES]| values.map(|v| (v.hi().to_bits(), v.lo().to_bits()));
    results.reduce(|a, b| if bits(a) == bits(b) { a } else { panic!("{a:?} ≠ {b:?}") }).unwrap()
}

/// Checks `w_min`, both sides of the ends of pieces, and the cutoff.
fn check<T: Tier>(r: &Ball, inside: &Ball, w_min: f64, tolerance: f64, shares: [f64; 4]) {
    let table = FastTable::<T>::new(r, w_min, tolerance).unwrap();
    let cutoff = table.cutoff().max(w_min);
    let [a, b, c, d] = shares.map(|share| w_min * (cutoff / w_min).powf(share));
    let edge = (d * 16.0).ceil() / 16.0;
    let highs = Lanes([w_min, a, b, c, edge, edge.next_down(), cutoff, 1.5 * cutoff]);
    let w = Dd::sum(highs, highs * Lanes([5e-17, -4e-17, 1e-90, 0.0, -5e-17, 5e-17, -5e-17, 0.0]));
    for (lane, found) in eval(&table, w).into_iter().enumerate() {
        let (point, envelope) = (Dd::lane(w, lane), table.envelope(highs.0[lane]));
        let (value, slope) = truth(inside, &point.to_ball());
        assert!((found.to_ball() - &value).mag() <= envelope.error, "{r:?} at {point:?}");
        assert!(value.mag() <= envelope.size && slope.mag() <= envelope.slope);
        assert!((&value * point.to_ball()).mag() <= envelope.moment);
        assert_eq!(eval(&table, point.splat()), [found; LANES]);
        if point.hi() >= cutoff {
            assert!(found.hi() == 0.0 && envelope.size < Mag::new(tolerance));
        }
        if r.is_exact() {
            assert!(envelope.error <= envelope.size * (8.0 * T::UNIT) + Mag::new(3.0 * tolerance));
        }
    }
}

proptest! {
    #[test]
    fn values_keep_the_envelope(
        r in orders(), ln_w in -4.9..3.0f64, digits in 0..36i32,
        shares in prop::array::uniform4(0.0..1.0f64),
    ) {
        let (r, tolerance) = (exact(r), 0.1f64.powi(digits));
        check::<f64>(&r, &r, ln_w.exp(), tolerance, shares);
        check::<Dd>(&r, &r, ln_w.exp(), tolerance, shares);
    }

    #[test]
    fn triple_doubles_keep_the_envelope(
        r in orders(), ln_w in -2.0..3.0f64, digits in 30..49i32,
        shares in prop::array::uniform8(0.0..1.1f64),
    ) {
        let (r, w_min, tolerance) = (exact(r), ln_w.exp(), 0.1f64.powi(digits));
        let table = FastTable::<Td>::new(&r, w_min, tolerance).unwrap();
        let highs = Lanes(shares.map(|share| w_min * (table.cutoff() / w_min).max(1.0).powf(share)));
        let w = Td::sum(highs, highs * Lanes::from(5e-17), highs * Lanes::from(-3e-33));
        let found = table.eval_wide(w);
        for set in InstructionSet::available() {
            prop_assert_eq!(set.run(#[inline(always)] || table.eval_wide(w)), found);
        }
        for lane in 0..LANES {
            let (point, envelope) = (Td::lane(w, lane).to_ball(), table.envelope(highs.0[lane]));
            let bessel = scaled_k(&r, &(Ball::pi(256) * 2.0 * &point), 180).unwrap().value;
            let error = bessel * point.sqrt() - Td::lane(found, lane).to_ball();
            prop_assert!(error.mag() <= envelope.error);
            prop_assert!(envelope.error <= envelope.size * (8.0 * Td::UNIT) + Mag::new(3.0 * tolerance));
        }
    }

    #[test]
    fn the_radius_of_the_order_is_covered(
        r in 0.0..40.0f64, bits in 0..90i32, shares in prop::array::uniform4(0.0..1.0f64),
    ) {
        let (r, [_, upper]) = ball_with_ends(r, 0.5f64.powi(bits));
        check::<Dd>(&r, &upper, 0.3, 1e-30, shares);
    }
}

#[test]
fn extreme_tables_keep_the_envelope() {
    for (r, w_min, tolerance) in [
        (1000.0, 10.0, 1e-32),
        (10_000.0, 1200.0, 1e-17),
        (0.0, 1e-7, 1e-100),
        (150.0, 1e-7, 1e-32),
        (5.0, 1e7, 1e-9),
    ] {
        check::<Dd>(&exact(r), &exact(r), w_min, tolerance, [0.01, 0.5, 0.8, 0.9]);
    }
}

#[test]
fn envelopes_are_sharp() {
    let r = exact(13.75);
    let table = FastTable::<f64>::new(&r, 0.85, 1e-17).unwrap();
    let mut largest = [Mag::ZERO; 3];
    for w in (17..140).rev().map(|n| 0.05 * f64::from(n)) {
        let (value, slope) = truth(&r, &exact(w));
        let envelope = table.envelope(w);
        let truths = [value.mag(), value.mag() * w, slope.mag()];
        let bounds = [envelope.size, envelope.moment, envelope.slope];
        for ((largest, truth), bound) in largest.iter_mut().zip(truths).zip(bounds) {
            *largest = largest.max(truth);
            assert!(*largest <= bound && bound <= *largest * 1.3, "w = {w}");
        }
    }
}

#[test]
fn stray_lanes_leave_the_others_alone() {
    let table = FastTable::<Dd>::new(&exact(9.5), 0.85, 1e-24).unwrap();
    let w = Lanes([1.0, 0.0, -1.0, f64::NAN, f64::INFINITY, 1e-300, 0.5, 1e300]);
    let values = table.eval(w.into());
    assert_eq!(Dd::lane(values, 0), eval(&table, Lanes::from(1.0).into())[0]);
    assert_eq!(Dd::lane(values, 7).hi(), 0.0);
    for w_lower in [0.5, -1.0, f64::NAN] {
        assert!(!table.envelope(w_lower).error.is_finite());
    }
}

#[test]
fn bad_input_is_refused() {
    let new = |r, w_min, tolerance| FastTable::<f64>::new(&exact(r), w_min, tolerance);
    assert_refused(new(2e4, 1.0, 1e-9), "order");
    assert_refused(new(1e4, 1e-7, 1e-9), "pieces");
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_refused(new(1.0, bad, 1e-9), "w_min");
        assert_refused(new(1.0, 1.0, bad), "tolerance");
    }
}

#[test]
fn orders_that_straddle_zero_are_accepted() {
    for (mid, radius) in [(-1e-30, 1e-20), (1e-30, 1e-20), (-0.01, 0.02)] {
        let (r, [_, high]) = ball_with_ends(mid, radius);
        for inside in [exact(0.0), high] {
            check::<f64>(&r, &inside, 0.1, 1e-15, [0.1, 0.4, 0.6, 0.9]);
            check::<Dd>(&r, &inside, 0.1, 1e-28, [0.1, 0.4, 0.6, 0.9]);
        }
        let error = FastTable::<Dd>::new(&r, 0.1, 1e-28).unwrap().envelope(0.1).error;
        assert!(error < Mag::new(10.0 * radius));
    }
}
