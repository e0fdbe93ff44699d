//! Each bound against the quantity that it bounds, where the two are close.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::Range;

use interval_core::special::ln_gamma;
use interval_core::{Ball, ComplexBall, Mag};
use kbessel::{Table, scaled_k};

use super::{ball, point};
use crate::Ray;
use crate::bounds::*;

#[track_caller]
fn assert_share(truth: Mag, bound: Mag, least: f64) {
    let share = (truth.log2() - bound.log2()).exp2();
    assert!((least..=1.0).contains(&share), "the truth is {share} of the bound");
}

fn even_ray(r: f64, cosine: f64) -> Ray {
    Ray::new(1, false, ball(r), cosine).unwrap()
}

/// At small `r` and large `x`, a first coefficient of 2 almost attains the bound.
#[test]
fn truncation_is_nearly_attained_by_the_largest_first_term() {
    let (ray, h) = (Ray::new(5, false, ball(0.5), 0.25).unwrap(), ball(1.0 / 64.0));
    for (offset, least) in [(0.0, 0.95), (3.0, 0.47)] {
        let tail = (270..330).fold(Ball::zero(128), |sum, l: i64| {
            let y = (&h * l).exp() * 0.25 / ball(5.0).sqrt();
            let bessel = scaled_k(&ball(0.5), &(&y * Ball::pi(128) * 2), 40).unwrap().value;
            sum + y.sqrt() * bessel * 2 * (&h * l * offset).cosh() * 2 * &h
        });
        let bound = truncation_bound(&ray, &ball(0.5 + offset), &h, 270).unwrap();
        assert_share(tail.mag(), bound, least);
    }
}

/// What the sum for `g(1/2 + it)` loses if it keeps only the terms in `kept`.
fn gamma_tail(r: f64, cosine: f64, t: f64, h: &Ball, kept: Range<i64>) -> ComplexBall {
    let argument = |l: i64| TAU * cosine * (h.to_f64() * l as f64).exp();
    let table = Table::new(&ball(r), argument(kept.start - 1), argument(kept.end), 80).unwrap();
    let sine = (-ball(cosine).square() + 1).sqrt();
    kept.fold(even_ray(r, cosine).gamma(&point(0.5, t), 80).unwrap(), |rest, l| {
        let u = (h * l).exp();
        let angle = &u * Ball::pi(128) * 2;
        let term = (u * cosine).sqrt() * table.value(&(&angle * cosine)).unwrap();
        rest - ComplexBall::cis(&(h * l * t)) * (term * (angle * &sine).cos() * h)
    })
}

/// At `t = r` the terms resonate with half of the oscillation of `K`.
#[test]
fn gamma_truncation_is_half_attained_at_resonance() {
    let h = ball(1.0 / 256.0);
    let tail = gamma_tail(13.75, 0.1, 13.75, &h, -1999..2000);
    assert_share(
        tail.mag(),
        gamma_truncation_bound(&even_ray(13.75, 0.1), &h, 2000).unwrap(),
        0.48,
    );
}

/// With `B = 10000`, `C = 11372` and `C′ = 4775`, Booker and Then's Lemma 4.8 gives `4.75e-12`.
#[test]
fn the_printed_lemma_4_8_fails_where_ours_holds() {
    let (r, h) = (13.779_751_351_9, Ball::pi(128) / 5000);
    let tail = gamma_tail(r, 0.1, 13.75, &h, -4775..11373);
    let in_their_units = tail.norm_squared().sqrt() * 4 / ball(FRAC_PI_2 * r).exp();
    assert!(ball(15.0 * 4.75e-12).is_below(&in_their_units), "{in_their_units:?}");
    assert!(tail.mag() <= gamma_truncation_bound(&even_ray(r, 0.1), &h, 4776).unwrap());
}

#[test]
fn the_logarithmic_bound_of_k_holds_up_to_1_and_fails_at_3() {
    let excess = |z: f64| {
        let bessel = scaled_k(&ball(0.0), &ball(z), 60).unwrap().value;
        (bessel - (ball(2.0) / z).ln() - ball(-1.0).exp()).sign()
    };
    assert_eq!([1e-9, 0.01, 0.5, 1.0].map(excess), [Some(false); 4]);
    assert_eq!(excess(3.0), Some(true));
}

#[test]
fn gamma_decays_as_bounded() {
    for (sigma, least) in [(0.5, 0.2), (0.75, 0.06), (3.0, 1e-3)] {
        let mut worst = Mag::ZERO;
        for (odd, r, cosine) in [(false, 0.01, 0.75), (true, 0.01, 0.5), (false, 6.0, 0.1)] {
            let ray = Ray::new(1, odd, ball(r), cosine).unwrap();
            let bound = gamma_decay_bound(&ray, &ball(sigma)).unwrap().to_f64();
            for t in [0.0, 0.5, -2.0, 6.0, 40.0, -300.0] {
                // Where g has faded by n bits, its two terms cancel by 2n.
                let growth = (0.999 * cosine.asin() * f64::abs(t)).exp();
                let size = ray.gamma(&point(sigma, t), 900).unwrap().mag();
                worst = worst.max(size * (growth / bound));
            }
        }
        assert_share(worst, Mag::ONE, least);
    }
}

#[test]
fn gamma_aliases_are_bounded() {
    let ray = even_ray(0.01, 0.75);
    for (height, period, least) in [(0.0, 0.5, 0.09), (1.0, 1.25, 0.08), (3.0, 8.0, 0.016)] {
        let alias = |k: i32| ray.gamma(&point(0.5, height + f64::from(k) * period), 300).unwrap();
        let aliases = (1..12).map(|k| alias(k).mag() + alias(-k).mag()).sum();
        assert_share(aliases, gamma_alias_bound(&ray, height, &ball(period)).unwrap(), least);
    }
}

#[test]
fn gamma_drifts_as_bounded() {
    let radius = 1.0 / 1024.0;
    let ray = Ray::new(1, false, ball(0.5).widened(Mag::new(radius)), 0.75).unwrap();
    let at = |r: f64| even_ray(r, 0.75).gamma(&point(0.5, 0.5), 60).unwrap();
    let drift = (at(0.5 + radius) - at(0.5)).mag();
    assert_share(drift, gamma_drift_bound(&ray, &ball(0.5)).unwrap(), 0.25);
}

/// `Re ψ(1/4 + it/2)` is steepest near `t = 0.29`.
#[test]
fn the_phase_drifts_as_bounded() {
    let (r, radius) = (1.0 / 32.0, 1.0 / 4096.0);
    let angle = |y: f64| ln_gamma(&point(0.25, y / 2.0)).im;
    let phase = |r: f64| angle(0.281_25 + r) + angle(0.281_25 - r);
    let ray = Ray::new(1, false, ball(r).widened(Mag::new(radius)), 0.5).unwrap();
    assert_share((phase(r + radius) - phase(r)).mag(), phase_drift_bound(&ray), 0.55);
}

#[test]
fn hypotheses_are_checked() {
    let (ray, half, one) = (even_ray(5.0, 0.1), ball(0.5), ball(1.0));
    let refusals = [
        alias_bound(&ray, &half, 10.0, &ball(10.0)),
        alias_bound(&ray, &half, f64::NAN, &ball(10.0)),
        alias_bound(&ray, &ball(0.49), 1.0, &ball(10.0)),
        truncation_bound(&ray, &half, &ball(-1.0), 9),
        truncation_bound(&ray, &ball(9.0), &one, 1),
        truncation_bound(&ray, &Ball::whole(64), &one, 9),
        gamma_truncation_bound(&even_ray(0.0, 0.1), &one, 9),
        gamma_drift_bound(&ray, &ball(0.0)),
        disc_bound(0, &one, &point(0.5, 0.0), 1.0),
        disc_bound(1, &one, &point(0.5, 0.0), f64::NAN),
        disc_bound(1, &one, &point(-1e5, 0.0), 1.0),
        disc_bound(1, &one, &point(0.5, f64::NAN), 1.0),
    ];
    for (index, refusal) in refusals.iter().enumerate() {
        assert!(refusal.is_err(), "{index}: {refusal:?}");
    }
}
