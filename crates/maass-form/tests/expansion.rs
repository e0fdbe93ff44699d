//! The tail bound, the pullback and the multiprecision expansion.

mod common;

use common::{BITS, FORMS, ball};
use interval_core::{Ball, ComplexBall, Mag};
use maass_form::hecke::{extend_from_primes, first_violation, prime_factors};
use maass_form::{Expansion, Group, MaassForm, Parity, fourier_tail_bound, terms_needed};
use proptest::prelude::*;

/// `√y K̃(2πny)`.
fn radial(r: &Ball, n: usize, y: &Ball) -> Ball {
    let x = Ball::pi(192) * y * (2 * n as i64);
    kbessel::scaled_k(r, &x, 80).unwrap().value * y.sqrt()
}

#[test]
fn the_tail_bound_is_nearly_sharp() {
    for (r, y, terms) in [(0.0, 0.86, 9), (9.5, 0.86, 12), (150.0, 0.86, 45), (5.0, 0.14, 60)] {
        let term = |n| radial(&ball(r), n, &ball(y)).abs() * ball(n as f64).sqrt() * 2;
        let tail: Mag = (terms + 1..terms + 25).map(|n| term(n).mag()).sum();
        let bound = fourier_tail_bound(&ball(r), y, terms).unwrap();
        let share = if r == 0.0 { 0.99 } else { 0.9 };
        assert!(bound * share < tail && tail < bound, "{tail:?} against {bound:?}");
    }
}

/// The series itself, at a point that may be low.
fn summed(form: &MaassForm, x: &Ball, y: f64) -> Ball {
    let tail = fourier_tail_bound(form.r(), y, form.coefficients().len()).unwrap();
    (1..).zip(form.coefficients()).fold(ball(0.0).widened(tail), |sum, (n, a)| {
        let (sine, cosine) = (Ball::pi(192) * x * (2 * n as i64)).sin_cos();
        let wave = if form.parity().is_odd() { sine } else { cosine };
        sum + radial(form.r(), n, &ball(y)) * wave * &a.re
    })
}

#[test]
fn the_pullback_agrees_with_the_series() {
    for form in FORMS.iter() {
        let expansion = Expansion::new(form, BITS).unwrap();
        let share = if form.r().to_f64() > 100.0 { 0.85 } else { 0.6 };
        let y = share * form.lowest_height();
        // These lie near each cusp of level 6.
        for x in [0.03, 0.17, -0.35, 0.48, 7.26].map(ball) {
            let direct = summed(form, &x, y);
            let value = expansion.value(&ComplexBall::new(x, ball(y))).unwrap();
            assert!(value.re.overlaps(&direct), "{value:?} and {direct:?}");
            assert!(value.im.contains(&ball(0.0)));
            assert!(value.rad().to_f64() < 1e-32, "{value:?}");
            assert!(direct.rad() < direct.mag() * 1e-9, "{direct:?}");
        }
    }
}

#[test]
fn the_fricke_involution_reflects_a_ray() {
    for form in FORMS.iter() {
        let expansion = Expansion::new(form, BITS).unwrap();
        for (cosine, v) in [(0.9, 0.2), (0.1, 1.3), (1e-4, 3.0), (1e-7, 9.0)] {
            let [out, back] = [v, -v].map(|v| expansion.on_ray(cosine, &ball(v)).unwrap());
            assert!(back.overlaps(&(&out * &form.root_number())), "{out:?} and {back:?}");
            assert!(out.rad().max(back.rad()).to_f64() < 1e-32);
        }
    }
}

#[test]
fn missing_coefficients_are_covered_by_the_tail() {
    let form = &FORMS[1];
    let few = form.coefficients()[..4].iter().map(|a| a.re.clone()).collect();
    let short = MaassForm::new(form.group().unwrap().clone(), form.parity(), form.r().clone(), few)
        .unwrap();
    let z = ComplexBall::new(ball(0.49), ball(0.875));
    let [rough, fine] = [&short, form].map(|f| Expansion::new(f, 60).unwrap().value(&z).unwrap());
    let miss = (rough.re.midpoint() - &fine.re).mag();
    assert!(rough.re.contains(&fine.re) && rough.rad() < miss * 20.0);
}

#[test]
fn computed_forms_keep_the_hecke_relations() {
    for form in FORMS.iter() {
        let level = form.level();
        let mut a: Vec<_> = form.coefficients().iter().map(|a| a.re.clone()).collect();
        assert_eq!(first_violation(level, &a), None);
        let extended = extend_from_primes(level, 9, |p| a[p - 1].clone());
        for (implied, computed) in extended.iter().zip(&a) {
            assert!(implied.overlaps(computed) && implied.rad().to_f64() < 1e-15);
        }
        a[3] += 1e-9;
        assert_eq!(first_violation(level, &a), Some(4));
    }
}

/// Kim and Sarnak's bound is reached when each Satake parameter is `p^{7/64}`.
#[test]
fn coefficients_stay_below_twice_the_root() {
    let extreme = extend_from_primes(1, 5000, |p| (ball(p as f64).ln() * 7 / 64).cosh() * 2);
    let ratios = (1..).zip(extreme).map(|(n, a)| (a.to_f64() / f64::from(n).sqrt(), n));
    let (largest, n) = ratios.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    assert!(n == 12 && (1.75..1.76).contains(&largest));
}

proptest! {
    #[test]
    fn terms_needed_is_the_least_that_suffices(
        r in 0.0..500.0f64, height in 0.01..1.0f64, bits in 20..400u32,
    ) {
        let terms = terms_needed(r, height, bits);
        let log_tail = |terms| fourier_tail_bound(&ball(r), height, terms).unwrap().log2();
        prop_assert!(log_tail(terms) < 0.01 - f64::from(bits));
        prop_assert!(log_tail(terms - 1) > -0.01 - f64::from(bits));
    }

    #[test]
    fn the_pullback_is_high_and_undoes_the_fricke_involution(
        level in prop::sample::select(vec![1, 2, 6, 35, 2310, 4_294_967_291, u32::MAX]),
        x in -3.0..3.0f64, depth in 0.0..25.0f64, flips: u8,
    ) {
        let signs: Vec<_> = (0..prime_factors(level).len()).map(|k| 1 - 2 * (flips >> k & 1) as i8).collect();
        let group = Group::squarefree(level, &signs).unwrap();
        let z = ComplexBall::new(ball(x), ball((-depth).exp()));
        let image = group.pull_back(&z).unwrap();
        prop_assert!(image.point.im.to_f64() >= group.lowest_height());
        prop_assert!(image.point.re.to_f64().abs() <= 0.5 && image.point.rad().to_f64() < 1e-30);
        // A point above height 1 is the only one in its orbit, apart from translates.
        let high = ComplexBall::new(ball(x / 7.0), ball(1.1 + depth));
        let back = group.pull_back(&-(&high * i64::from(level)).recip()).unwrap();
        prop_assert!(back.point.overlaps(&high) && back.sign == group.fricke_sign());
    }
}

#[test]
fn bad_input_is_refused() {
    for (level, signs) in [(0, &[][..]), (4, &[1]), (6, &[1]), (2, &[0]), (2, &[i8::MIN])] {
        assert!(Group::squarefree(level, signs).is_err());
    }
    let new = |r, a| MaassForm::new(Group::level_one(), Parity::Even, r, a);
    assert!(new(ball(-1.0), vec![ball(1.0)]).is_err() && new(ball(1.0), vec![]).is_err());
    assert!(new(ball(1.0), vec![ball(1.0), Ball::whole(64)]).is_err());
    assert!(Expansion::new(&new(ball(1e300), vec![ball(1.0)]).unwrap(), 64).is_err());
    assert!(Expansion::new(&FORMS[0], u32::MAX).is_err());
    assert_eq!(terms_needed(0.0, 1e-12, 64), u32::MAX as usize);

    let expansion = Expansion::new(&FORMS[0], 64).unwrap();
    for bad in [f64::NAN, 0.0, -1.0] {
        assert!(fourier_tail_bound(&ball(1.0), bad, 3).is_err());
        assert!(expansion.value(&ComplexBall::new(ball(0.3), ball(bad))).is_err());
        assert!(expansion.on_ray(bad, &ball(0.0)).is_err());
    }
    assert!(expansion.on_ray(2.0, &ball(0.0)).is_err());
    assert!(expansion.value(&ComplexBall::new(ball(0.3), ball(1e-300))).is_err());
    assert!(expansion.value(&ComplexBall::new(Ball::whole(64), ball(0.1))).is_err());
}
