//! The whole chain, on the first even and the first odd form of level 1.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use interval_core::{Ball, ComplexBall, Mag};
use maass_form::{Expansion, Group, MaassForm, Parity};

use super::{ball, point};
use crate::bounds::{alias_bound, disc_bound};
use crate::{Plan, Ray, Wave};

const COSINE: f64 = 0.5;

struct Case {
    form: MaassForm,
    expansion: Expansion,
    ray: Ray,
    wave: Wave,
}

static CASES: LazyLock<[Case; 2]> = LazyLock::new(|| {
    [(Parity::Even, 13.779_751_35, Wave::Cosine), (Parity::Odd, 9.533_695_26, Wave::Sine)].map(
        |(parity, r, wave)| {
            let form = hejhal::refine(&Group::level_one(), parity, r, 140).unwrap();
            let form = form.to_form().unwrap();
            let ray = Ray::new(1, parity.is_odd(), form.r().clone(), COSINE).unwrap();
            Case { expansion: Expansion::new(&form, 110).unwrap(), form, ray, wave }
        },
    )
});

impl Case {
    fn sample(&self, h: &Ball, index: u64) -> Ball {
        self.expansion.on_ray(COSINE, &(h * index as i64)).unwrap().re
    }

    fn l_with_period(&self, s: &ComplexBall, period: f64) -> ComplexBall {
        let h = ball(TAU / period);
        let count = (self.ray.reach_needed(12.0, 80) / h.to_f64()) as u64;
        let samples = |run: std::ops::Range<u64>| Ok(run.map(|l| self.sample(&h, l)).collect());
        let points = std::slice::from_ref(s);
        self.ray.l_values(points, self.wave, (&h, count), samples).unwrap().remove(0)
    }

    fn l(&self, s: &ComplexBall) -> ComplexBall {
        self.l_with_period(s, self.ray.period_needed(12.0, 30.0, 80))
    }
}

/// Booker and Then's (2.3) would give minus the series for the odd form.
#[test]
fn both_parities_give_the_dirichlet_series_with_its_sign() {
    let s = point(12.0, 1.3);
    for case in &*CASES {
        let terms = (1..=8).zip(&case.form.coefficients()[..8]);
        let series = terms.fold(ComplexBall::zero(128), |sum, (n, coefficient)| {
            sum + (&s * -ball(f64::from(n)).ln()).exp() * coefficient
        });
        // Σ_{n > 8} 2 n^{−11.5} < 10⁻¹⁰.
        let value = case.l(&s);
        assert!(value.overlaps(&series.widened(Mag::new(1e-10))), "{value:?}");
        assert!(value.rad() < Mag::new(1e-12), "{value:?}");
    }
}

#[test]
fn the_functional_equation_joins_the_two_sides() {
    for case in &*CASES {
        let [left, right] = [-1e-12, 1e-12].map(|shift| case.l(&point(0.5 + shift, 7.0)));
        assert!((&left - right).mag() < Mag::new(1e-10) && left.mag() > Mag::new(0.01));
        let tiny = ComplexBall::new(ball(-1e8).exp(), ball(7.0));
        assert!((case.l(&tiny) - case.l(&point(0.0, 7.0))).mag() < Mag::new(1e-15));
    }
}

#[test]
fn the_transform_is_gamma_times_l() {
    for case in &*CASES {
        let plan = Plan::new(&case.ray, -20.0..20.0, 0, 50).unwrap();
        let h = plan.spacing(128);
        let grid = plan.transform_balls(case.wave, 128, |l| Ok(case.sample(&h, l))).unwrap();
        let error = plan.model_error(&case.ray, Mag::ZERO).unwrap();
        assert!(error < Mag::pow2(-46));
        for (k, value) in plan.outputs().zip(grid.values).step_by(23) {
            let s = ComplexBall::new(ball(0.5), ball(plan.step()) * k);
            let value = ComplexBall::from(value.widened(error));
            let integral = if case.wave == Wave::Sine { value.times_i() } else { value };
            let product = case.ray.gamma(&s, 80).unwrap() * case.l(&s);
            assert!(integral.overlaps(&product) && product.rad() < Mag::pow2(-50));
        }
    }
}

/// The bound of `L` is far from its size, which is most of the gap.
#[test]
fn a_short_period_shows_aliases_within_their_bound() {
    for case in &*CASES {
        for sigma in [0.5, 0.75] {
            let s = point(sigma, 5.0);
            let (coarse, fine) = (case.l_with_period(&s, 100.0), case.l(&s));
            assert!(coarse.re.contains(&fine.re) && coarse.im.contains(&fine.im));
            let coarse = ComplexBall::new(coarse.re.midpoint(), coarse.im.midpoint());
            let aliases = ((coarse - fine) * case.ray.gamma(&s, 80).unwrap()).mag();
            let bound = alias_bound(&case.ray, &ball(sigma), 5.0, &ball(100.0)).unwrap();
            assert!(aliases < bound && bound < aliases * 1e6, "{aliases:?} {bound:?}");
        }
    }
}

#[test]
fn the_disc_bound_holds_on_both_sides() {
    for case in &*CASES {
        for (sigma, t) in [(2.0, 0.0), (0.5, 25.0), (-0.5, 1.0), (-3.5, 25.0)] {
            let s = point(sigma, t);
            let bound = disc_bound(1, case.form.r(), &s, 0.0).unwrap();
            assert!(case.l(&s).mag() < bound);
        }
        // On σ = −1/2 it gives away Z, 4π² and little more.
        let s = point(-0.5, 1.0);
        assert!(disc_bound(1, case.form.r(), &s, 0.0).unwrap() < case.l(&s).mag() * 2e3);
    }
}

#[test]
fn a_wrong_number_of_samples_is_refused() {
    let ray = Ray::new(1, false, ball(5.0), COSINE).unwrap();
    for length in [0, 99, 101] {
        let samples = |_| Ok(vec![ball(1.0); length]);
        assert!(ray.l_values(&[point(1.0, 0.0)], Wave::Sine, (&ball(0.1), 100), samples).is_err());
    }
}

/// Both are too loose for a true error to show a lost factor. The figures are their formulas in
/// `docs/bounds/transform.md`, evaluated in mpmath.
#[test]
fn the_loose_bounds_equal_their_formulas() {
    let ray = Ray::new(1, false, ball(5.0), 0.5).unwrap();
    let alias = alias_bound(&ray, &ball(0.5), 5.0, &ball(100.0)).unwrap();
    let disc = disc_bound(1, &ball(5.0), &point(0.0, 2.0), 2.0).unwrap();
    for (bound, formula) in [(alias, 1.343_838_5e-15), (disc, 1.200_418_3e8)] {
        assert!((bound.to_f64() / formula - 1.0).abs() < 1e-6, "{bound:?} against {formula}");
    }
}
