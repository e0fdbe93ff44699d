//! A cusp form lies near the trial's eigenvalue. Proof: `docs/bounds/certificate.md`, "Existence".

use std::f64::consts::TAU;

use interval_core::{Ball, Mag, Unproven};
use kbessel::Table;
use kbessel::bounds::size_bound;

use crate::certificate::Trial;
use crate::gap::{
    ball, bessel_peak, defect_bound, eigenvalue_gap_bound, hecke_norm_bound, mass_lower_bound,
};
use crate::jumps::{Tiling, jump_bound};

/// The Hecke operators that may remove the Eisenstein series.
const SMALL_PRIMES: [u32; 6] = [2, 3, 5, 7, 11, 13];

/// An operator `P` that commutes with the Laplacian and leaves only cusp forms near `r`.
struct Filter {
    /// `Pu` is a known Fourier series above this height. It is 1 or the prime of `P`.
    height: u32,
    /// The first coefficient of that series.
    first_coefficient: Ball,
    /// A bound of the norm of `P`.
    norm: Ball,
}

impl Filter {
    /// The identity for an odd form, and `T_p − 2cos(r log p)` for an even one.
    fn new(trial: &Trial<'_>) -> Result<Self, Unproven> {
        if trial.parity.is_odd() {
            return Ok(Self { height: 1, first_coefficient: ball(1), norm: ball(1) });
        }
        let usable = |&prime: &u32| {
            !trial.group.level().is_multiple_of(prime) && prime as usize <= trial.coefficients.len()
        };
        let hecke = |prime: u32| Self {
            height: prime,
            first_coefficient: &trial.coefficients[prime as usize - 1]
                - (ball(prime).ln() * &trial.r).cos() * 2,
            norm: hecke_norm_bound(prime) + 2,
        };
        let strength = |filter: &Self| {
            let size = size_bound(&trial.r, &ball(TAU * f64::from(filter.height)));
            (size.unwrap_or(Mag::ZERO) * filter.first_coefficient.mag()).log2()
        };
        let filters = SMALL_PRIMES.into_iter().filter(usable).map(hecke);
        let best =
            filters.map(|filter| (strength(&filter), filter)).max_by(|a, b| a.0.total_cmp(&b.0));
        best.map(|(_, filter)| filter)
            .ok_or(Unproven::Hypothesis("a small prime does not divide the level"))
    }
}

/// Bounds `|r* − r|` for some cusp form with the trial's level, signs and parity.
pub(crate) fn spectral_radius(trial: &Trial<'_>) -> Result<Mag, Unproven> {
    let filter = Filter::new(trial)?;
    let tiling = Tiling::new(trial, filter.height as usize);
    let peak = bessel_peak(trial.r.to_f64(), filter.height.into());
    let (lowest, highest) = tiling.arguments();
    let table = Table::new(&trial.r, lowest, highest.max(peak), trial.precision())?;

    let defect = defect_bound(jump_bound(trial, &tiling, &table)?, tiling.tiles());
    let mass = mass_lower_bound(&trial.r, &table, peak, filter.height.into())?;
    let strength = (mass * 0.5).sqrt() * filter.first_coefficient.abs();
    let gap = eigenvalue_gap_bound(&trial.r, defect, &filter.norm, &strength)?;
    Ok(gap * trial.r.recip_mag())
}
