use interval_core::ComplexBall;
use interval_core::special::ln_gamma;

use super::*;

fn ball(value: f64) -> Ball {
    Ball::with_val(PRECISION, value)
}

/// The table's enclosure of `V_order(x)`.
fn value(weights: &Weights, order: usize, x: f64) -> Ball {
    let is_near = |piece: &&Piece| (x - piece.centre).abs() <= weights.half_width;
    let piece = weights.pieces[order].iter().find(is_near).unwrap();
    let sigma = (ball(x) - piece.centre) / weights.half_width;
    let sum = piece.coefficients.iter().fold(ball(0.0), |sum, term| sum * &sigma + term.to_ball());
    sum.widened(piece.error)
}

/// `V_order(x)` by Simpson's rule, from single values of `K̃`.
fn integral(r: f64, alpha: f64, order: i32, x: f64) -> f64 {
    let (steps, width) = (1500, (4.0 - x) / 1500.0);
    let term = |k: i32| {
        let t = x + f64::from(k) * width;
        let bessel = kbessel::scaled_k(&ball(r), &ball(TAU * t.exp()), 60).unwrap().value.to_f64();
        let weight = if k == 0 || k == steps { 1.0 } else { f64::from(2 + 2 * (k % 2)) };
        weight * (alpha * t).exp() * bessel * (t - x).powi(order)
    };
    (0..=steps).map(term).sum::<f64>() * width / 3.0
}

#[test]
fn the_table_is_the_integral_and_is_narrow() {
    for (r, parity, alpha) in [(2.5, Parity::Even, 0.5), (9.5, Parity::Odd, 1.5)] {
        let weights = Weights::new(&ball(r), parity, 20.0, 1, 70).unwrap();
        for (order, x) in [(0, -2.9), (0, 0.3), (1, -1.0)] {
            let own = value(&weights, order, x);
            assert!(own.rad() < Mag::pow2(-66), "{own:?}");
            assert!((own.to_f64() - integral(r, alpha, order as i32, x)).abs() < 1e-8);
        }
    }
}

/// Far to the left, the odd `V_0` is the whole Mellin transform, to within `e^{3x/2}`.
#[test]
fn coarse_tables_hold_the_value_of_a_fine_one_and_of_the_gamma_factor() {
    let table = |bits| Weights::new(&ball(5.0), Parity::Odd, 6e4, 1, bits).unwrap();
    let (coarse, fine) = (table(12), table(80));
    for (order, step) in
        [0, 1].into_iter().flat_map(|order| (0..=120).map(move |step| (order, step)))
    {
        let x = 1.0 - 0.1 * f64::from(step);
        assert!(value(&coarse, order, x).contains(&value(&fine, order, x)), "{order} {x}");
    }
    let (pi, gamma) = (Ball::pi(PRECISION), ln_gamma(&ComplexBall::new(ball(0.75), ball(2.5))));
    let whole = (gamma.re * 2 + &pi * 2.5 - pi.ln() * 1.5).exp() / 4;
    assert!((value(&fine, 0, -11.0) - whole).mag() < Mag::new(1e-7));
}

#[test]
fn the_bounds_are_nearly_sharp_where_the_bessel_function_has_faded() {
    let (r, u) = (ball(0.0), 20.0_f64);
    let bessel = kbessel::scaled_k(&r, &(Ball::pi(PRECISION) * 2 * u), 60).unwrap().value;
    let ratio =
        kernel_disc_bound(&r, 0.5, u.ln(), 0.0).unwrap().to_f64() / bessel.to_f64() / u.sqrt();
    assert!((1.0..1.01).contains(&ratio), "{ratio}");
    // The disc reaches the real point on its left, and loses only its angle there.
    let wide = kernel_disc_bound(&r, 0.0, u.ln() + 0.01, 0.01).unwrap().to_f64() / bessel.to_f64();
    assert!((1.0..1.02).contains(&wide), "{wide}");

    // For an odd form, V_0 is about K̃(2πu) √u / 2π, and V_1 is that over 2πu.
    let odd = bessel.to_f64() * u.sqrt() / TAU;
    let bound = |order| weight_bound(&r, &ball(u), order).unwrap().0.to_f64();
    assert!((bound(0) / odd - 1.0).abs() < 0.01 && (bound(1) * TAU / odd - 1.0).abs() < 0.01);
    let terms = (200..1000)
        .map(|n| 2.0 * weight_bound(&r, &ball(f64::from(n) / 10.0), 0).unwrap().0.to_f64());
    let tail = weighted_tail_bound(&r, &ball(10.0), 199, 0).unwrap().to_f64();
    assert!((tail / terms.sum::<f64>() - 1.0).abs() < 1e-6);
    assert!(
        weight_bound(&r, &ball(0.9), 0).is_err() && kernel_disc_bound(&r, 0.5, 0.0, 1.6).is_err()
    );
}

/// A geometric series of ratio 1/8 has all the coefficients that Cauchy's estimate allows.
#[test]
fn the_remainder_is_that_of_a_geometric_series() {
    let rest: f64 = (4..40).map(|m| 3.0 / DISC.powi(m)).sum();
    assert!((remainder_bound(Mag::new(3.0), 3).to_f64() / rest - 1.0).abs() < 1e-9);
}
