//! The laws that histograms are compared with.

use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

use crate::lowest_angle::Group;

/// Histograms cover an interval of this length.
pub(crate) const REACH: f64 = 4.0;
/// The cells in which values are counted. Distances are taken at their edges.
pub(crate) const CELLS: usize = 4000;
pub(crate) const CELLS_IN_UNIT: f64 = CELLS as f64 / REACH;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Law {
    Wigner,
    PairCorrelation,
    LowestAngle(Group),
    /// That law, with its lengths multiplied by a factor.
    Stretched(Group, f64),
    SatoTate,
    /// A mixture of the `p`-adic Plancherel measures: each `p`, with its share.
    Plancherel(Vec<(u32, f64)>),
}

impl Law {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Wigner => "wigner",
            Self::PairCorrelation => "gue",
            Self::LowestAngle(Group::Even) => "so_even",
            Self::LowestAngle(Group::Odd) => "so_odd",
            Self::Stretched(Group::Even, _) => "so_even_stretched",
            Self::Stretched(Group::Odd, _) => "so_odd_stretched",
            Self::SatoTate => "sato_tate",
            Self::Plancherel(_) => "plancherel",
        }
    }

    /// The mass of each cell, from 0 upward, or from −2 for a law of coefficients.
    pub fn masses(&self) -> Vec<f64> {
        // Thousands of determinants each, so they are kept.
        static EVEN: LazyLock<Vec<f64>> = LazyLock::new(|| from_tail(Group::Even.tail()));
        static ODD: LazyLock<Vec<f64>> = LazyLock::new(|| from_tail(Group::Odd.tail()));
        match self {
            Self::Wigner => from_density(|s| 32.0 / (PI * PI) * s * s * (-4.0 * s * s / PI).exp()),
            Self::PairCorrelation => {
                from_density(
                    |s| {
                        if s == 0.0 { 0.0 } else { 1.0 - ((PI * s).sin() / (PI * s)).powi(2) }
                    },
                )
            }
            Self::LowestAngle(Group::Even) => EVEN.clone(),
            Self::LowestAngle(Group::Odd) => ODD.clone(),
            Self::Stretched(group, factor) => {
                // Beyond `REACH` the tail is below `1e-14`.
                let tail = group.tail();
                from_tail(|s| tail((s / factor).min(REACH)))
            }
            Self::SatoTate | Self::Plancherel(_) => {
                from_density(|s| self.mixed(|q| plancherel_density(q, s - 2.0)))
            }
        }
    }

    /// The mean of `x^order`. A pair correlation has none.
    pub fn moment(&self, order: u32) -> Option<f64> {
        match self {
            Self::PairCorrelation => None,
            Self::SatoTate | Self::Plancherel(_) => {
                Some(self.mixed(|q| plancherel_moment(q, order)))
            }
            Self::Stretched(group, factor) => {
                Some(Self::LowestAngle(*group).moment(order)? * factor.powi(order as i32))
            }
            Self::Wigner | Self::LowestAngle(_) => {
                let power = |cell: usize| ((cell as f64 + 0.5) / CELLS_IN_UNIT).powi(order as i32);
                Some(self.masses().iter().enumerate().map(|(cell, mass)| mass * power(cell)).sum())
            }
        }
    }

    /// The mean of a function of `q = 1/p`. Sato–Tate is the case `q = 0`.
    fn mixed(&self, value: impl Fn(f64) -> f64) -> f64 {
        let Self::Plancherel(shares) = self else { return value(0.0) };
        shares.iter().map(|&(p, share)| share * value(1.0 / f64::from(p))).sum()
    }
}

/// By Simpson's rule.
fn from_density(density: impl Fn(f64) -> f64) -> Vec<f64> {
    let mass = |cell: usize| {
        let at = |part: f64| density((cell as f64 + part) / CELLS_IN_UNIT);
        (at(0.0) + 4.0 * at(0.5) + at(1.0)) / (6.0 * CELLS_IN_UNIT)
    };
    (0..CELLS).map(mass).collect()
}

fn from_tail(tail: impl Fn(f64) -> f64) -> Vec<f64> {
    let edges: Vec<f64> = (0..=CELLS).map(|edge| tail(edge as f64 / CELLS_IN_UNIT)).collect();
    edges.windows(2).map(|ends| (ends[0] - ends[1]).max(0.0)).collect()
}

fn plancherel_density(q: f64, x: f64) -> f64 {
    (4.0 - x * x).max(0.0).sqrt() / TAU * (1.0 + q) / ((1.0 + q).powi(2) - q * x * x)
}

/// By the Hecke relations, `a_p^2k = Σ (C(2k, k − j) − C(2k, k − j − 1)) a_(p^2j)` over `j ≤ k`.
/// The mean of `a_(p^2j)` is `q^j`.
fn plancherel_moment(q: f64, order: u32) -> f64 {
    if order % 2 == 1 {
        return 0.0;
    }
    let (mut sum, mut before, mut binomial) = (0.0, 0.0, 1.0);
    for i in 0..=order / 2 {
        sum = sum * q + (binomial - before);
        (before, binomial) = (binomial, binomial * f64::from(order - i) / f64::from(i + 1));
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The figures quoted for Katz and Sarnak's measures ν₁, and the surmise's `3π/8`.
    #[test]
    fn laws_of_zeros_have_their_known_moments() {
        let mean = |group| Law::LowestAngle(group).moment(1).unwrap();
        assert!((mean(Group::Even) - 0.3214).abs() < 5e-5, "{}", mean(Group::Even));
        assert!((mean(Group::Odd) - 0.7827).abs() < 5e-5, "{}", mean(Group::Odd));
        assert!((Law::Wigner.moment(2).unwrap() - 3.0 * PI / 8.0).abs() < 1e-6);
    }

    #[test]
    fn laws_of_coefficients_have_the_moments_of_their_densities() {
        let catalan = [2, 4, 6, 8].map(|order| Law::SatoTate.moment(order).unwrap());
        assert_eq!(catalan, [1.0, 2.0, 5.0, 14.0]);
        for law in [Law::SatoTate, Law::Plancherel(vec![(2, 0.75), (7, 0.25)])] {
            for order in 0..=8 {
                let centres = (0..).map(|cell| (f64::from(cell) + 0.5) / CELLS_IN_UNIT - 2.0);
                let sum: f64 = centres.zip(law.masses()).map(|(x, m)| m * x.powi(order)).sum();
                let error = sum - law.moment(order as u32).unwrap();
                assert!(error.abs() < 1e-5 * 2f64.powi(order), "{law:?}, {order}: {error}");
            }
        }
    }
}
