//! Derivatives from values at close points, on functions whose derivatives are known.

use interval_core::fast::{Dd, Tier};
use interval_core::{Ball, Mag};
use zeroscan::{Stencil, taylor_tail_bound};

fn ball(value: f64) -> Ball {
    Ball::with_val(300, value)
}

/// `1/(1 − 2x)` has the largest coefficients allowed, and its third derivative is `48/(1 − 2x)⁴`.
#[test]
fn the_tail_bound_is_nearly_attained_by_a_geometric_series() {
    let x = 0.01;
    let mut tail = (-ball(x) * 2 + 1).powi(4).recip() * 48;
    for first in 3..9 {
        let bound = taylor_tail_bound(Mag::ONE, 0.5, Mag::new(x), 3, first).unwrap();
        assert!(tail.lower() <= bound.to_f64() && bound < tail.mag() * 1.06, "{first}");
        let falling = i64::from(first * (first - 1) * (first - 2));
        tail -= ball(2.0).powi(first) * ball(x).powi(first - 3) * falling;
    }
    assert!(taylor_tail_bound(Mag::ONE, 0.5, Mag::new(0.5), 0, 1).is_err());
    assert!(taylor_tail_bound(Mag::ONE, 0.5, Mag::ZERO, 2, 1).is_err());
}

/// `(2x)³` is at most 1 on the disc, and its slope at 0 is 0.
#[test]
fn the_stencil_bound_is_nearly_attained_by_the_first_power_that_it_misses() {
    let stencil = Stencil::new(1, 8, 0.5, 1, 300).unwrap();
    let values: Vec<_> = stencil.nodes().map(|x| ball(2.0 * x).powi(3)).collect();
    let slope = stencil.coefficient(1, &values, Mag::ONE);
    assert!(slope.contains(&ball(0.0)) && slope.rad() < slope.midpoint().mag() * 1.01);
    assert!(!stencil.coefficient(2, &values, Mag::ONE).is_finite());
    assert!(!stencil.coefficient(1, &values[1..], Mag::ONE).is_finite());
    assert!(Stencil::new(4, 3, 0.5, 1, 300).is_err());
}

#[test]
fn errors_in_the_values_are_charged_in_full() {
    let (stencil, error) = (Stencil::new(1, 8, 0.5, 2, 300).unwrap(), 1e-9);
    let values = [error, -error, error].map(|value| (Dd::from(value), Mag::new(error)));
    let bend = stencil.machine_coefficient(2, &values, Mag::ZERO);
    assert!(bend.contains(&ball(0.0)) && bend.rad() < bend.midpoint().mag() * 1.01);
}

/// `|sin(3x + 1)| < 2.4` on the disc.
#[test]
fn derivatives_of_a_sine_are_narrow_at_a_point_and_on_a_ball() {
    let (stencil, size) = (Stencil::new(8, 8, 0.5, 12, 300).unwrap(), Mag::new(2.4));
    let truth = |k: u32, x: f64| {
        (ball(x) * 3 + 1 + Ball::pi(300) * i64::from(k) / 2).sin() * ball(3.0).powi(k)
    };
    let values: Vec<_> = stencil.nodes().map(|x| truth(0, x)).collect();
    let rounded: Vec<_> = values.iter().map(Dd::round).collect();
    let in_balls = |degree| stencil.coefficient(degree, &values, size);
    let in_machine = |degree| stencil.machine_coefficient(degree, &rounded, size);
    for coefficient in [&in_balls as &dyn Fn(u32) -> Ball, &in_machine] {
        for (k, radius) in (0..4).flat_map(|k| [(k, 0.0), (k, 1e-9), (k, 1e-2)]) {
            let x = ball(0.0).widened(Mag::new(radius));
            let found = stencil.derivative(k, &x, coefficient, size, Mag::ZERO).unwrap();
            assert!([-radius, 0.0, radius].iter().all(|&x| found.contains(&truth(k, x))));
            let spread = truth(k + 1, 0.0).mag() * radius;
            assert!(found.rad() < spread * 1.1 + Mag::new(1e-15), "{k} {radius} {found:?}");
        }
    }
}
