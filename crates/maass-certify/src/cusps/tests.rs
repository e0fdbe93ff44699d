//! Each step of the proof, against a second method or a planted error.

use hejhal::cusps::{Eigenspace, refine, search};
use kbessel::Table;
use maass_form::{Character, Row, fourier_modes};

use super::*;
use crate::gap::ball;

/// The first odd newform.
fn first(level: u32, index: u32, bits: u32) -> Eigenspace {
    let cusps = Cusps::new(&Character::new(level, index).unwrap()).unwrap();
    let r = search(&cusps, Parity::Odd, 0.0, 4.0).unwrap()[0].r();
    refine(&cusps, Parity::Odd, r, 1, bits).unwrap()
}

fn trial_of<'a>(space: &'a Eigenspace, basis: &[Series]) -> Trial<'a> {
    Trial::new(space.cusps(), space.parity(), space.r(), basis).unwrap()
}

/// `Φ_row(w)`, summed term by term from the definition.
fn value(trial: &Trial<'_>, table: &Table, row: Row, w: &ComplexBall) -> ComplexBall {
    let mut sum = ComplexBall::zero(128);
    for half in trial.cusps.halves(trial.parity, row, w).unwrap() {
        let (series, ComplexBall { re: x, im: y }) = (&trial.basis[0][half.cusp], &half.point);
        for ((mode, b), m) in fourier_modes(x, series.len()).iter().zip(series).zip(1..) {
            let bessel = table.value(&(Ball::pi(128) * y * (2 * m))).unwrap();
            sum += mode * b * &half.factor * bessel * y.sqrt();
        }
    }
    sum
}

#[test]
fn the_jumps_and_the_size_are_a_little_above_samples() {
    for (level, index) in [(7, 2), (9, 4)] {
        let space = first(level, index, 40);
        let mut basis = space.basis().to_vec();
        basis[0][0][3].im += 1e-6;
        let trial = trial_of(&space, &basis);
        let tiling = Tiling::new(&trial).unwrap();
        let table = tiling.table(&trial.r, 0.85, 1.1).unwrap();
        let [mut size, mut jump, mut kink] = [Mag::ZERO; 3];
        for ((a, b), step) in space.cusps().rows().flat_map(|v| (-4..=4).map(move |j| (v, j))) {
            let on_arc = ComplexBall::cis(&(Ball::pi(128) * (12 + step) / 24));
            let mismatch = |w: &ComplexBall| {
                value(&trial, &table, (a, b), &-w.recip()) - value(&trial, &table, (b, -a), w)
            };
            size = size.max(value(&trial, &table, (a, b), &on_arc).mag());
            jump = jump.max(mismatch(&on_arc).mag());
            kink = kink.max(((mismatch(&(&on_arc * 1.0001)) - mismatch(&on_arc)) * 1e4).mag());
        }
        // The bound is √(2 · nodes) times the jumps at the nodes, of which there are 18 to 32.
        let ratio = tiling.jump_bound().unwrap().to_f64() / (jump + kink).to_f64();
        assert!((6.0..8.0).contains(&ratio), "{ratio}");
        let kept = Sizes::new(&trial, &trial.r).unwrap().kept(|k, m| basis[0][k][m - 1].mag());
        assert!(size < kept && kept < size * 10.0, "{size:?} {kept:?}");
    }
}

#[test]
fn the_span_allows_for_a_planted_error_and_bounds_later_coefficients() {
    let (space, longer) = (first(7, 2, 70), first(7, 2, 200));
    for (cusp, m) in [(0, 2), (0, 9), (1, 1), (1, 3)] {
        let mut basis = space.basis().to_vec();
        basis[0][cusp][m - 1].re += 1e-8;
        let trial = trial_of(&space, &basis);
        let (tiling, pivots) = (Tiling::new(&trial).unwrap(), Pivots::new(&trial).unwrap());
        let r = trial.r.clone().widened(Mag::pow2(-66));
        let sizes = Sizes::new(&trial, &r).unwrap();
        let span = Span::new(&trial, &tiling, &pivots, &sizes, &r).unwrap();
        let ratio = span.deviation(cusp, m).to_f64() / 1e-8;
        assert!((1.0..100.0).contains(&ratio), "{cusp} {m}: {ratio}");

        let later = longer.basis()[0][0].iter().zip(1_u32..).take(2 * trial.terms(0));
        let growth = later.map(|(a, n)| a.mag().to_f64() / (2.0 * f64::from(n).sqrt()));
        let ratio = span.growth.to_f64() / growth.fold(0.0, f64::max);
        assert!((1.0..50.0).contains(&ratio), "{ratio}");
    }
}

#[test]
fn the_admixture_is_the_radius_over_the_distance_at_the_best_prime() {
    let boxes = |centres: [f64; 2]| {
        let around = |centre| ComplexBall::from(ball(centre)).widened(Mag::new(1e-9));
        Rival([2, 3].into_iter().zip(centres.map(around)).collect())
    };
    let own = boxes([1.0, 1.0]);
    let bound = admixture_bound(&own, &[boxes([1.0, 1.5]), boxes([0.9, -1.0])]).to_f64();
    assert!((2e-9..2.001e-9).contains(&bound), "{bound}");
    assert!(!admixture_bound(&own, &[boxes([1.0, 1.0])]).is_finite());
}

#[test]
fn a_leak_passes_only_below_the_whole_share() {
    let check = |leak: f64, share: &Ball| require_small_leak(Mag::new(leak), Mag::new(4.0), share);
    let refused = Err(Unproven::Hypothesis("the filter leaves only the form"));
    assert_eq!(check(0.749_999, &ball(3)), Ok(()));
    assert_eq!(check(0.75, &ball(3)), refused);
    assert_eq!(check(0.750_001, &ball(3)), refused);
    assert_eq!(check(0.749_999, &ball(3).widened(Mag::new(1e-5))), refused);
}

#[test]
fn self_duality_needs_narrow_radii_and_a_dual_outside_every_rival() {
    let around = |im: f64| ComplexBall::new(ball(1), ball(im)).widened(Mag::new(0.1));
    // This a₂ may be real. It misses the box about 1 − 0.2i, but its conjugate does not.
    let coefficients = [ComplexBall::one(64), around(0.05)];
    let check = |centres: &[f64], radius: f64| {
        let rivals: Vec<_> = centres.iter().map(|&im| Rival(vec![(2, around(im))])).collect();
        require_self_dual(&coefficients, &rivals, Mag::new(radius), &ball(3))
    };
    let refused = Err(Unproven::Hypothesis("the form is or is not self-dual"));
    assert_eq!(check(&[], 1.499_999), Ok(()));
    assert_eq!(check(&[], 1.500_001), refused);
    assert_eq!(check(&[1.0, 0.2], 0.1), Ok(()));
    assert_eq!(check(&[1.0, -0.2], 0.1), refused);
}

#[test]
fn the_admixture_and_the_drift_are_each_at_most_a_half() {
    let space = first(7, 2, 40);
    let mut trial = trial_of(&space, space.basis());
    let (tiling, pivots) = (Tiling::new(&trial).unwrap(), Pivots::new(&trial).unwrap());
    let sizes = Sizes::new(&trial, &trial.r).unwrap();
    let span = Span::new(&trial, &tiling, &pivots, &sizes, &trial.r).unwrap();
    trial.basis.push(trial.basis[0].clone());
    let refusal = Unproven::Hypothesis("the form is told from its companions");
    for (companion_a1, limit) in [(0.0, 0.5), (4.0, 0.125)] {
        trial.basis[1][0][0] = ball(companion_a1).into();
        let cause = |admixture: f64| enclosure(&trial, &span, Mag::new(admixture)).err();
        assert_eq!(cause(limit * 0.999_999), None);
        assert_eq!(cause(limit * 1.000_001), Some(refusal));
    }
}
