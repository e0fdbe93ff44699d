//! Each bound against the quantity it bounds, where it is nearly sharp.

use std::f64::consts::PI;

use super::{chebyshev_bound, lebesgue_bound, sampling_bound, truncation_bound};

fn assert_sharp(truth: f64, bound: interval_core::Mag, share: f64) {
    let ratio = truth / bound.to_f64();
    assert!(share < ratio && ratio <= 1.0, "{truth:e} is {ratio} of its bound");
}

fn weight(distance: f64, width: f64) -> f64 {
    (PI * distance).sin() / (PI * distance) * (-0.5 * (distance / width).powi(2)).exp()
}

/// The error of the whole series on `e^{iωτ}`, at `τ = 1/2`.
fn sampling_error(omega: f64, width: f64) -> f64 {
    let distances = (-400..400).map(|j| f64::from(j) + 0.5);
    (distances.map(|d| weight(d, width) * (omega * d).cos()).sum::<f64>() - 1.0).abs()
}

#[test]
fn sampling() {
    // At the edge of the band only one tail of the spectrum aliases.
    for (band, width) in [(2.0, 4.0), (3.0, 20.0), (-2.5, 8.0)] {
        let bound = sampling_bound(f64::abs(band), width).unwrap();
        assert_sharp(sampling_error(band, width), bound, 0.49);
    }
    assert_sharp(sampling_error(0.0, 0.3), sampling_bound(0.0, 0.3).unwrap(), 0.98);
}

#[test]
fn a_spectrum_past_the_band_breaks_the_sampling_bound() {
    let (band, shift, width) = (2.0, 5f64.ln() / 2.0, 10.0);
    let error = sampling_error(band + shift, width);
    assert!(error > 1e20 * sampling_bound(band, width).unwrap().to_f64());
    assert_sharp(error, sampling_bound(band + shift, width).unwrap(), 0.49);
}

#[test]
fn truncation() {
    for (distance, width, share) in [(10.5, 2.0, 0.75), (40.5, 5.0, 0.75), (3.5, 6.0, 0.5)] {
        let side: f64 = (0..400).map(|j| weight(distance + f64::from(j), width).abs()).sum();
        assert_sharp(2.0 * side, truncation_bound(distance, width).unwrap(), share);
    }
}

/// The nodes of `[−1, 1]`, each with its Lagrange polynomial at 1.
fn lagrange_at_end(count: usize) -> impl Iterator<Item = (f64, f64)> {
    let node = move |i: usize| (PI * (i as f64 + 0.5) / count as f64).cos();
    (0..count).map(move |i| {
        let others = (0..count).filter(|&j| j != i);
        (node(i), others.map(|j| (1.0 - node(j)) / (node(i) - node(j))).product())
    })
}

#[test]
fn chebyshev() {
    for (band, reach, nodes) in [(1.0, 0.5, 4), (2.0, 0.53, 8)] {
        let wave = |x: f64| f64::cos(band * reach * x);
        let polynomial: f64 = lagrange_at_end(nodes).map(|(x, basis)| wave(x) * basis).sum();
        let bound = chebyshev_bound(band, reach, nodes).unwrap();
        assert_sharp((polynomial - wave(1.0)).abs(), bound, 0.95);
    }
}

#[test]
fn lebesgue() {
    for nodes in [1, 2, 4, 12, 28] {
        let constant = lagrange_at_end(nodes).map(|(_, basis)| basis.abs()).sum();
        assert_sharp(constant, lebesgue_bound(nodes).unwrap(), 0.97);
    }
}

#[test]
fn hypotheses_are_checked() {
    for bad in [f64::NAN, -1.0] {
        assert!(sampling_bound(bad, 1.0).is_err() && sampling_bound(1.0, bad).is_err());
        assert!(truncation_bound(bad, 1.0).is_err() && truncation_bound(1.0, bad).is_err());
        assert!(chebyshev_bound(bad, 1.0, 4).is_err() && chebyshev_bound(1.0, bad, 4).is_err());
    }
    assert!(sampling_bound(PI.next_up(), 1.0).is_err() && lebesgue_bound(0).is_err());
    assert!(chebyshev_bound(1.0, 1.0, 0).is_err());
    assert!(chebyshev_bound(1.0, 1.0, usize::MAX).is_err());
}

#[test]
fn a_polynomial_needs_a_node() {
    assert_eq!(lebesgue_bound(0), Err(interval_core::Unproven::Hypothesis("there is a node")));
}
