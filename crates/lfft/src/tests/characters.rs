//! Complex coefficients, on `L(s, χ) L(s, ψ)` for primitive characters of one parity.
//!
//! Its form is an Eisenstein series with `r = 0` and no constant term at 0 or ∞, so all that the
//! crate uses holds for it. The two factors give its values by another route.

use std::f64::consts::TAU;

use interval_core::special::ln_gamma;
use interval_core::{Ball, ComplexBall, Mag};

use super::{ball, point};
use crate::{Amplitude, Plan, Ray};

const COSINE: f64 = 0.5;
const BITS: u32 = 44;
/// The samples are sums in `f64`.
const SAMPLE_ERROR: f64 = 1e-14;

/// The character modulo a prime that takes a primitive root to `e^{2πi/order}`.
#[derive(Clone, Copy)]
struct Character {
    modulus: i64,
    root: i64,
    order: i64,
}

impl Character {
    fn at(self, n: i64) -> ComplexBall {
        let is_log = |&k: &i64| self.root.pow(k as u32) % self.modulus == n % self.modulus;
        let value = |k| ComplexBall::root_of_unity(k, self.order, 128);
        (0..self.modulus).find(is_log).map_or(ComplexBall::zero(128), value)
    }

    fn sum(self, term: impl Fn(i64) -> ComplexBall) -> ComplexBall {
        (1..self.modulus).fold(ComplexBall::zero(128), |sum, a| sum + self.at(a) * term(a))
    }

    fn gauss_sum(self) -> ComplexBall {
        self.sum(|a| ComplexBall::root_of_unity(a, self.modulus, 128))
    }

    /// By Euler and Maclaurin's formula, to about 13 digits.
    fn l(self, s: &ComplexBall) -> ComplexBall {
        const TERMS: i64 = 400;
        let power = |n: i64| (s * -ball(n as f64).ln()).exp();
        self.sum(|a| {
            let (cut, x) = (a + TERMS * self.modulus, ball(a as f64) / self.modulus + TERMS);
            let third = s * (s + 1) * (s + 2) / x.powi(3);
            let fifth = &third * (s + 3) * (s + 4) / x.square();
            let tail = (s - 1).recip() * &x + 0.5 + s / &x / 12 - third / 720 + fifth / 30240;
            (0..TERMS).fold(tail * power(cut), |sum, k| sum + power(a + k * self.modulus))
        })
    }
}

struct Case {
    factors: [Character; 2],
    odd: bool,
    level: f64,
    ray: Ray,
    root_number: ComplexBall,
    coefficients: Vec<ComplexBall>,
}

fn cases() -> [Case; 2] {
    [(true, [(5, 2, 4), (3, 2, 2)]), (false, [(7, 3, 3), (5, 2, 2)])].map(|(odd, factors)| {
        let [chi, psi] = factors.map(|(modulus, root, order)| Character { modulus, root, order });
        let level = (chi.modulus * psi.modulus) as f64;
        let coefficient = |n: i64| {
            let divisors = (1..=n).filter(|d| n % d == 0);
            divisors.fold(ComplexBall::zero(128), |sum, d| sum + chi.at(d) * psi.at(n / d))
        };
        let sign = if odd { -1 } else { 1 };
        Case {
            factors: [chi, psi],
            odd,
            level,
            ray: Ray::new(level as u32, odd, ball(0.0), COSINE).unwrap(),
            root_number: chi.gauss_sum() * psi.gauss_sum() * sign / ball(level).sqrt(),
            coefficients: (1..100).map(coefficient).collect(),
        }
    })
}

/// By the trapezoid rule on `∫₀^∞ e^{−x cosh τ} dτ`.
fn bessel_k0(x: f64) -> f64 {
    let node = |j: i32| (-x * (f64::from(j) / 8.0).cosh()).exp();
    ((1..60).rev().map(node).sum::<f64>() + node(0) / 2.0) / 8.0
}

impl Case {
    fn sample(&self, h: &Ball, index: u64) -> ComplexBall {
        let u = (h * index as i64).exp() / ball(self.level).sqrt();
        let (x, y) = (&u * (-ball(COSINE).square() + 1).sqrt(), u.to_f64() * COSINE);
        let terms = (1..).zip(&self.coefficients).map(|(n, coefficient)| {
            let (sin, cos) = (&x * Ball::pi(128) * (2 * n)).sin_cos();
            coefficient
                * (y.sqrt() * bessel_k0(TAU * n as f64 * y))
                * if self.odd { sin } else { cos }
        });
        let sum = terms.fold(ComplexBall::zero(128), |sum, term| sum + term);
        sum.widened(Mag::new(SAMPLE_ERROR * (-y).exp()))
    }

    fn l(&self, s: &ComplexBall) -> ComplexBall {
        (self.factors[0].l(s) * self.factors[1].l(s)).widened(Mag::new(1e-11))
    }
}

#[test]
fn values_are_products_of_dirichlet_l_functions() {
    let points = [(0.5, 0.0), (0.5, 6.0), (0.5, -6.0), (1.25, -2.0), (0.25, 3.0), (-0.25, -1.0)];
    let points = points.map(|(sigma, t)| point(sigma, t));
    for case in cases() {
        assert!(case.root_number.im.sign().is_some());
        let h = ball(TAU / case.ray.period_needed(1.0, 6.0, BITS));
        let count = (case.ray.reach_needed(1.0, BITS) / h.to_f64()) as u64;
        let values = |root_number: &ComplexBall| {
            let samples = |run: std::ops::Range<u64>| Ok(run.map(|l| case.sample(&h, l)).collect());
            case.ray.l_values_complex(&points, root_number, (&h, count), samples)
        };
        for (s, value) in points.iter().zip(values(&case.root_number).unwrap()) {
            assert!(value.overlaps(&case.l(s)) && value.rad() < Mag::new(1e-9), "{s:?} {value:?}");
        }
        assert!(values(&(&case.root_number * 2)).is_err());
    }
}

#[test]
fn the_transform_is_the_amplitude_times_z_at_both_signs() {
    for case in cases() {
        let plan = Plan::new(&case.ray, -8.0..8.0, 0, BITS).unwrap();
        let (h, turn) = (plan.spacing(128), ComplexBall::cis(&(case.root_number.arg() * -0.5)));
        let grid = plan.transform_complex_balls(128, |l| Ok(case.sample(&h, l) * &turn)).unwrap();
        let error = plan.model_error(&case.ray, Mag::ZERO).unwrap();
        let amplitude = Amplitude::new(&case.ray, BITS).unwrap();
        for (k, value) in plan.outputs().zip(grid.values).step_by(7) {
            let t = ball(plan.step()) * k;
            let s = ComplexBall::new(ball(0.5), t.clone());
            let phase = ln_gamma(&((&s + i64::from(case.odd)) * 0.5)).im * 2
                + &t * (ball(case.level).sqrt() / Ball::pi(128)).ln();
            let product = case.l(&s) * ComplexBall::cis(&phase) * &turn * amplitude.at(&t).unwrap();
            let value = ComplexBall::from(value.widened(error));
            assert!(value.overlaps(&product), "{value:?} {product:?}");
            assert!(value.rad().max(product.rad()) < Mag::new(1e-10));
        }
    }
}
