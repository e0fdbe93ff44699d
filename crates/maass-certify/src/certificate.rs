//! The certificate for a squarefree level with trivial character: existence, coefficients, newness.

use interval_core::{BOUND_PRECISION, Ball, Mag, require};
use maass_form::{Group, MaassForm, Parity};

use crate::coefficients::enclose_coefficients;
use crate::existence::spectral_radius;
use crate::{CertifiedForm, Error};

/// The most coefficients accepted. Time grows with their cube.
const MOST_TERMS: usize = 8192;
/// Enough for rounding not to show beside the truncation.
pub(crate) const GUARD_BITS: u32 = 32;

/// The exact numbers to be judged. They define `g`, a truncated Fourier series.
pub(crate) struct Trial<'a> {
    pub group: &'a Group,
    pub parity: Parity,
    pub r: Ball,
    pub coefficients: Vec<Ball>,
    /// About how well a series this short can be automorphic.
    pub bits: u32,
}

impl Trial<'_> {
    pub fn precision(&self) -> u32 {
        self.bits + GUARD_BITS
    }
}

/// The bits to which a series with this tail can be automorphic.
pub(crate) fn attainable_bits(r: &Ball, tail: Mag) -> u32 {
    (-tail.log2()).min(r.precision().max(64).into()).max(16.0) as u32
}

/// Proves that a newform lies near the midpoints of `r` and `coefficients = [1, a₂, …]`.
///
/// The enclosures are wider than the errors of the input by about `20 + 4 log₂ r` bits. An even
/// form of small `r` loses about `9p − 2r` more, where `p` is the least prime not in the level.
///
/// # Errors
/// If no form is that near, or it is old. Also unless `0.1 ≤ r ≤ 10⁴`, `a₁ = 1`, and there are
/// 2 to 8192 coefficients, reaching every prime of the level.
pub fn certify(
    group: &Group,
    parity: Parity,
    r: &Ball,
    coefficients: &[Ball],
) -> Result<CertifiedForm, Error> {
    require((2..=MOST_TERMS).contains(&coefficients.len()), "there are 2 to 8192 coefficients")?;
    require(*coefficients[0].mid() == 1, "a₁ = 1")?;
    require(*r.mid() >= 0.1 && *r.mid() <= 1e4, "0.1 ≤ r ≤ 10⁴")?;
    let largest_prime = group.signs().last().map_or(1, |&(prime, _)| prime);
    require(
        largest_prime as usize <= coefficients.len(),
        "the coefficients reach each prime of the level",
    )?;
    require(
        group.level() as usize <= 8 * coefficients.len(),
        "there are enough coefficients for the level",
    )?;
    let r = r.midpoint();
    let tail = maass_form::fourier_tail_bound(&r, group.lowest_height(), coefficients.len())?;
    let bits = attainable_bits(&r, tail);
    let coefficients = coefficients.iter().map(Ball::midpoint).collect();
    let trial = Trial { group, parity, r, coefficients, bits };

    let r = trial.r.clone().widened(spectral_radius(&trial)?);
    let coefficients = enclose_coefficients(&trial, &r)?;
    check_new(group, &coefficients)?;
    let form = MaassForm::new(group.clone(), parity, r, coefficients)?;
    Ok(CertifiedForm { form, rivals: Vec::new() })
}

/// A form that is new at `p` has `a_p = −ε_p/√p`. One that is old has `a_p` within
/// `p^{7/64} + p^{−7/64}` of `ε_p √p`.
fn check_new(group: &Group, coefficients: &[Ball]) -> Result<(), Error> {
    let mut decided = true;
    for &(prime, sign) in group.signs() {
        let (a, p) = (&coefficients[prime as usize - 1], Ball::with_val(BOUND_PRECISION, prime));
        let root = p.sqrt() * i64::from(sign);
        if !a.overlaps(&-root.recip()) {
            return Err(Error::Oldform);
        }
        let satake = p.pow(&Ball::with_val(BOUND_PRECISION, 7.0 / 64.0));
        decided &= !a.overlaps(&root.widened((satake.recip() + satake).mag()));
    }
    Ok(require(decided, "the form is new")?)
}
