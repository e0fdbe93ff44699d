//! Plots in SVG.

mod canvas;
mod histograms;
mod murmurations;
mod phi;
mod subtitle;
mod z;

use std::io;

pub(crate) use canvas::{form_name, number};
pub(crate) use phi::Portrait;
pub use z::ZPlot;

use crate::Statistics;

/// A plot of a survey's statistics.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Figure {
    /// `Φ` for the first even form, with its zeros and unfolded zeros.
    Phi,
    /// The spacings below, across and above `r`.
    Spacings,
    /// The first zero, by root number and by parity.
    FirstZeros,
    /// The pair correlation.
    PairCorrelation,
    /// The distribution of `a_p`.
    SatoTate,
    /// The mean of `√p a_p` by root number, against `p` over the analytic conductor.
    Murmurations,
}

impl Figure {
    /// Every figure.
    pub const ALL: &[Self] = &[
        Self::Phi,
        Self::Spacings,
        Self::FirstZeros,
        Self::PairCorrelation,
        Self::SatoTate,
        Self::Murmurations,
    ];

    /// The usual name of its file.
    pub fn file_name(self) -> &'static str {
        match self {
            Self::Phi => "phi.svg",
            Self::Spacings => "spacings.svg",
            Self::FirstZeros => "first-zeros.svg",
            Self::PairCorrelation => "pair-correlation.svg",
            Self::SatoTate => "sato-tate.svg",
            Self::Murmurations => "murmurations.svg",
        }
    }

    /// Draws it. A panel with nothing to show says so.
    ///
    /// # Errors
    /// If the plotting library fails.
    pub fn svg(self, statistics: &Statistics) -> io::Result<String> {
        match self {
            Self::Phi => phi::draw(statistics),
            Self::Spacings => histograms::spacings(statistics),
            Self::FirstZeros => histograms::first_zeros(statistics),
            Self::PairCorrelation => histograms::pair_correlation(statistics),
            Self::SatoTate => histograms::sato_tate(statistics),
            Self::Murmurations => murmurations::draw(statistics),
        }
    }
}
