//! The certificate for any level and any even character, from a series at each cusp.
//!
//! Proof: `docs/bounds/certificate-cusps.md`.

mod cost;
mod filter;
mod growth;
mod hecke;
mod span;
mod tiling;
mod trial;

use interval_core::{Ball, ComplexBall, Mag, Unproven, require};
use maass_form::{Cusps, MaassForm, Parity, Series};

use crate::gap::{defect_bound, eigenvalue_gap_bound, volume};
use crate::{CertifiedForm, Error};
pub use cost::{expected_loss, memory};
use filter::Filter;
use growth::{Sizes, norm_lower_bound};
use hecke::Pivots;
pub(crate) use hecke::Rival;
use span::Span;
use tiling::Tiling;
use trial::Trial;

/// Proves that a newform lies near the midpoints of `r` and `basis[0]`.
///
/// `basis` should span the whole eigenspace of this level, character, parity and `r`, oldforms
/// included, and consist of joint eigenvectors of the `T_p` with `p` prime to the level.
/// The enclosures are wider than the errors of the input by about [`expected_loss`] bits.
///
/// # Errors
/// If no newform is that near, or the basis is not as described. Also unless `0.1 ≤ r ≤ 10⁴`,
/// `a₁ = 1`, and there are 1 to 64 series of one shape, with at most 4096 unknowns in each.
pub fn certify_at_cusps(
    cusps: &Cusps,
    parity: Parity,
    r: &Ball,
    basis: &[Series],
) -> Result<CertifiedForm, Error> {
    let trial = Trial::new(cusps, parity, r, basis)?;
    let (tiling, pivots) = (Tiling::new(&trial)?, Pivots::new(&trial)?);
    let filter = Filter::new(&trial, &pivots)?;

    // Half of ‖Pu‖ is set against the defect, and half against what the filter lets through.
    let share = filter.strength(&trial)? * 0.5;
    let defect = defect_bound(tiling.jump_bound()?, tiling.tiles());
    let gap = eigenvalue_gap_bound(&trial.r, defect, &filter.norm(), &share)?;
    let r = trial.r.clone().widened(gap * trial.r.recip_mag());

    let sizes = Sizes::new(&trial, &r)?;
    let span = Span::new(&trial, &tiling, &pivots, &sizes, &r)?;
    let mut rivals = pivots.boxes(&span, &filter.primes().collect::<Vec<_>>())?;
    let own = rivals.remove(0);
    let root_volume = volume(tiling.tiles()).sqrt().mag();
    let trial_norm = root_volume * sizes.kept(|cusp, m| trial.basis[0][cusp][m - 1].mag());
    require_small_leak(filter.leak_bound(&r, &rivals), trial_norm, &share)?;

    let (radii, growth) = enclosure(&trial, &span, admixture_bound(&own, &rivals))?;
    let series = widened(&trial, &radii);
    let self_dual = match known_duality(cusps, &series[0]) {
        Some(known) => known,
        None => {
            let distance = sizes.kept(|cusp, m| radii[cusp][m - 1]) + growth * sizes.tail;
            let norm = norm_lower_bound(&r, 1, cusps.level())?;
            require_self_dual(&series[0], &rivals, root_volume * distance, &norm)?;
            true
        }
    };
    let form = MaassForm::at_cusps(cusps.clone(), parity, r, series, growth, self_dual)?;
    Ok(CertifiedForm { form, rivals })
}

/// Checks `L‖u‖ < M/2`, so that the rivals and the Eisenstein series cannot account for `Pu`.
fn require_small_leak(leak: Mag, trial_norm: Mag, share: &Ball) -> Result<(), Unproven> {
    require(Ball::from(leak * trial_norm).is_below(share), "the filter leaves only the form")
}

/// Bounds `|x₂|, |x₃|, …` for a form with `x₁ = 1` that is no rival. Its `a_p` are in its `own` boxes.
fn admixture_bound(own: &Rival, rivals: &[Rival]) -> Mag {
    let of_rival = |rival: &Rival| {
        let at_primes = own.0.iter().zip(&rival.0).map(|((_, own), (_, other))| {
            let distance = (own - other).norm_squared();
            distance.is_positive().then(|| other.rad() * distance.recip_mag().sqrt())
        });
        at_primes.flatten().fold(Mag::INFINITY, Mag::min)
    };
    rivals.iter().map(of_rival).fold(Mag::ZERO, Mag::max)
}

/// For such a form, scaled to `a₁ = 1`: its distance from each trial coefficient, and its growth.
fn enclosure(
    trial: &Trial<'_>,
    span: &Span,
    admixture: Mag,
) -> Result<(Vec<Vec<Mag>>, Mag), Unproven> {
    let mixed = |cusp: usize, m: usize| {
        admixture * trial.basis[1..].iter().map(|v| v[cusp][m - 1].mag()).sum::<Mag>()
    };
    let drift = mixed(0, 1);
    require(admixture.max(drift) <= Mag::new(0.5), "the form is told from its companions")?;
    let rescaling = Mag::ONE + drift * 2.0;
    let radii = trial.basis[0].iter().enumerate().map(|(cusp, series)| {
        let mut radii = vec![Mag::ZERO; series.len()];
        for m in trial.frequencies(cusp).filter(|&m| (cusp, m) != (0, 1)) {
            let moved = mixed(cusp, m) + span.deviation(cusp, m) + drift * series[m - 1].mag();
            radii[m - 1] = moved * rescaling;
        }
        radii
    });
    Ok((radii.collect(), span.growth * rescaling))
}

fn widened(trial: &Trial<'_>, radii: &[Vec<Mag>]) -> Series {
    let at_cusp = |(series, radii): (&Vec<ComplexBall>, &Vec<Mag>)| {
        series.iter().zip(radii).map(|(b, &radius)| b.clone().widened(radius)).collect()
    };
    trial.basis[0].iter().zip(radii).map(at_cusp).collect()
}

/// Whether the form is self-dual, if its character or a coefficient that is not real decides.
fn known_duality(cusps: &Cusps, coefficients: &[ComplexBall]) -> Option<bool> {
    let character = cusps.character();
    let complex = !character.is_real() || coefficients.iter().any(|a| a.im.sign().is_some());
    (character.is_trivial() || complex).then_some(character.is_trivial())
}

/// Checks that the dual is no rival, and so is too near the form to be orthogonal to it.
///
/// Each newform that is no rival is within `radius` of one function, and at least `norm` in norm.
fn require_self_dual(
    coefficients: &[ComplexBall],
    rivals: &[Rival],
    radius: Mag,
    norm: &Ball,
) -> Result<(), Unproven> {
    let dual: Vec<_> = coefficients.iter().map(ComplexBall::conj).collect();
    let apart = rivals.iter().all(|rival| rival.excludes(&dual));
    let near = Ball::from(radius * 2.0).is_below(norm);
    require(near && apart, "the form is or is not self-dual")
}

#[cfg(test)]
mod tests;
