//! The Gaussian-windowed sinc kernel. Positions are measured in samples.

use std::f64::consts::{LN_2, PI};

use interval_core::{Ball, Mag, Unproven, require};

use crate::bounds::{sampling_bound, truncation_bound};

/// A cell is `[0, 1]`, but the kernel serves this far from its centre, for zeros at its ends.
pub(crate) const REACH: f64 = 17.0 / 32.0;

const MOST_TAPS: usize = 1 << 20;

/// The samples needed on each side of a point for an error of about `2^−bits` times the mass.
/// `band` is in radians per sample, and below π.
pub fn taps_needed(band: f64, bits: u32) -> usize {
    ((2.0 * f64::from(bits) * LN_2 / (PI - band)).ceil() as usize).max(2)
}

/// Weights for the samples `1 − taps, …, taps`.
#[derive(Clone, Debug)]
pub(crate) struct Kernel {
    pub taps: usize,
    width: f64,
    /// The error per unit of mass.
    pub error: Mag,
}

impl Kernel {
    pub fn new(band: f64, bits: u32) -> Result<Self, Unproven> {
        let taps = taps_needed(band, bits);
        require(band < PI && taps <= MOST_TAPS, "the band is clearly below π")?;
        // This width balances the two errors.
        let width = (taps as f64 / (PI - band)).sqrt();
        let nearest_dropped = taps as f64 + 0.5 - REACH;
        let error = sampling_bound(band, width)? + truncation_bound(nearest_dropped, width)?;
        Ok(Self { taps, width, error })
    }

    /// `sinc(π(τ − j)) exp(−(τ − j)² / 2b²)` for each sample `j` in order.
    pub fn weights(&self, tau: &Ball) -> Vec<Ball> {
        let precision = tau.precision();
        let pi = Ball::pi(precision);
        let nearest = tau.to_f64().round() as i64;
        let first = 1 - self.taps as i64;
        let mut sine = ((tau - nearest) * &pi).sin() / pi;
        if (nearest - first) % 2 != 0 {
            sine = -sine;
        }
        // Consecutive Gaussians differ by a ratio, which itself changes by a fixed factor.
        let decay = (Ball::with_val(precision, self.width).square() * 2).recip();
        let start = tau - first;
        let mut gaussian = (-start.square() * &decay).exp();
        let mut ratio = ((start * 2 - 1) * &decay).exp();
        let ratio_change = (decay * -2).exp();
        (first..=self.taps as i64)
            .map(|sample| {
                let distance = tau - sample;
                let on_sample = distance.mag().is_zero();
                let weight =
                    if on_sample { Ball::one(precision) } else { &gaussian * &sine / distance };
                gaussian *= &ratio;
                ratio *= &ratio_change;
                sine *= -1;
                weight
            })
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_band_too_near_pi_is_refused() {
        assert!(Kernel::new(PI - 1e-3, 50).is_ok() && Kernel::new(PI - 1e-5, 50).is_err());
    }
}
