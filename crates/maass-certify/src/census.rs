//! Proof that a list of forms of level 1 is complete. Derivation: `docs/bounds/census.md`.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2};
use std::ops::Range;

use interval_core::{Ball, Decimal, Unproven, require};

use crate::CertifiedForm;

const PRECISION: u32 = 128;
/// The count needs nothing from below this; it then starts at 0.
const LOWEST_ANCHOR: f64 = 2.0;

fn ball(value: f64) -> Ball {
    Ball::with_val(PRECISION, value)
}

/// `∫₀ᵀ M`, where `M(t) = t²/12 − (2t/π) log(t / (e√(π/2))) − 131/144` is Weyl's law.
fn weyl_integral(t: f64) -> Ball {
    let (t, pi) = (ball(t), Ball::pi(PRECISION));
    let logarithm = (&t / (&pi * 0.5).sqrt()).ln() - 1.5;
    t.powi(3) / 36 - t.square() * logarithm / pi - t * 131 / 144
}

/// Booker and Platt's `T · E(T)`. The integral of `N − M` up to `T` lies between −2 and 1 times it.
///
/// ```text
/// E(T) = (1 + 6.59125 / log T) (π / (12 log T))²
/// ```
fn deviation_bound(t: f64) -> Result<Ball, Unproven> {
    require(t > 1.0, "T > 1")?;
    let logarithm = ball(t).ln();
    let factor = Decimal::new(659_125, -5).to_ball(PRECISION) / &logarithm + 1;
    Ok(factor * (Ball::pi(PRECISION) / (logarithm * 12)).square() * t)
}

fn most_integral(t: f64) -> Result<Ball, Unproven> {
    Ok(weyl_integral(t) + deviation_bound(t)?)
}

fn least_integral(t: f64) -> Result<Ball, Unproven> {
    Ok(weyl_integral(t) - deviation_bound(t)? * 2)
}

/// Roughly the `r` of form number `index`, by Weyl's law. This is no bound.
pub fn estimated_r(index: f64) -> f64 {
    let deficit = |r: f64| FRAC_2_PI * r * (r.ln() - 1.0 - FRAC_PI_2.ln() / 2.0);
    (0..20).fold(10.0, |r: f64, _| (12.0 * (index.max(1.0) + 0.41 + deficit(r))).sqrt())
}

/// The range of `r` in which forms must be listed for [`prove_complete`] to succeed.
///
/// `patience` lengthens the margins, in case the usual ones were too short.
pub fn search_range(from: f64, to: f64, patience: u32) -> (f64, f64) {
    let deviation = |t: f64| deviation_bound(t.max(20.0)).map_or(0.0, |bound| bound.to_f64());
    let stretch = 1.0 + f64::from(patience) / 2.0;
    let margin = |t: f64, multiple: f64| stretch * (multiple * deviation(t) + 1.0);
    // A window has the deviation at both ends of each margin. From the origin there is only one.
    let start = from - margin(from, 4.5);
    if start < LOWEST_ANCHOR.max(to / 4.0) {
        (0.0, to + margin(to, 2.0))
    } else {
        (start, to + margin(to, 4.5))
    }
}

/// Every cusp form of level 1 with `r` in a range, each once.
///
/// ```compile_fail
/// let forged = maass_certify::census::Census { forms: Vec::new(), below: 0 };
/// ```
#[derive(Clone, Debug)]
pub struct Census {
    forms: Vec<CertifiedForm>,
    below: u64,
}

impl Census {
    /// The forms, by increasing `r`.
    pub fn forms(&self) -> &[CertifiedForm] {
        &self.forms
    }

    /// The number of forms at or below the start of the range.
    pub fn forms_below(&self) -> u64 {
        self.below
    }
}

/// Why a list could not be proven complete.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Shortfall {
    /// A form may be missing, in the range or in its margins.
    #[error("found {found} forms, but the Booker–Platt bound allows up to {at_most}")]
    CountShort {
        /// The forms listed in the range.
        found: u64,
        /// The proven bound.
        at_most: u64,
    },
    /// The enclosure of this `r` holds an end of the range, or is not below the next one.
    #[error("the form near r = {0} cannot be told from a neighbour or from an end of the range")]
    TooWide(f64),
    /// A hypothesis could not be verified.
    #[error(transparent)]
    Unproven(#[from] Unproven),
}

/// Proves that `forms` has every form with `from < r ≤ to`, both parities together.
///
/// `forms` ascend, and should cover `searched`, which is [`search_range`].
///
/// # Errors
/// If the count is not met, or the forms are not distinct forms of level 1.
pub fn prove_complete(
    forms: &[CertifiedForm],
    range: (&Decimal, &Decimal),
    searched: (f64, f64),
) -> Result<Census, Shortfall> {
    require(forms.iter().all(|form| form.form().level() == 1), "the forms have level 1")?;
    let rs: Vec<Ball> = forms.iter().map(|form| form.form().r().clone()).collect();
    let (inside, below) = count(&rs, range, searched)?;
    Ok(Census { forms: forms[inside].to_vec(), below })
}

/// The count behind [`prove_complete`], for a caller who vouches that each ball holds the `r` of a
/// form of level 1. It gives the positions of those in the range, and the number of forms below it.
///
/// # Errors
/// As [`prove_complete`].
pub fn count(
    rs: &[Ball],
    (from, to): (&Decimal, &Decimal),
    (start, end): (f64, f64),
) -> Result<(Range<usize>, u64), Shortfall> {
    // Across parities too, or the ranks would not be proven.
    if let Some(pair) = rs.windows(2).find(|pair| !pair[0].is_below(&pair[1])) {
        return Err(Shortfall::TooWide(pair[0].to_f64()));
    }
    let precision = rs.iter().map(Ball::precision).fold(PRECISION, u32::max);
    let (lower, upper) = (from.to_ball(precision), to.to_ball(precision));
    require(from.to_rational() <= to.to_rational(), "the range is in order")?;
    require(upper.is_below(&ball(end)), "the search goes past the range")?;
    let (mut below, mut inside, mut above) = (Vec::new(), Vec::new(), Vec::new());
    for r in rs {
        match ((r - &lower).sign(), (r - &upper).sign()) {
            (Some(false), _) => below.push(r),
            (_, Some(true)) => above.push(r),
            (Some(true), Some(false)) => inside.push(r),
            _ => return Err(Shortfall::TooWide(r.to_f64())),
        }
    }
    // Σ (T − r) over known forms, which is at most their share of the integral of N up to T.
    let share = |rs: &mut dyn Iterator<Item = &Ball>| {
        rs.map(|r| -r + end).filter(Ball::is_positive).fold(ball(0.0), |sum, term| sum + term)
    };
    let (room, margin) = (most_integral(end)? - share(&mut above.into_iter()), -&upper + end);
    let (least_below, most_up_to) = if start <= 0.0 {
        let mut known = below.iter().chain(&inside).copied();
        let unknown = (room - share(&mut known)) / margin;
        (below.len() as f64, floor(&unknown)? + (below.len() + inside.len()) as f64)
    } else {
        let at_upper = least_integral_at(&upper)?;
        let least = -floor(&-least_count(&below, start, &lower)?)?;
        (least.max(below.len() as f64), floor(&((room - at_upper) / margin))?)
    };
    let (found, at_most) = (inside.len() as u64, most_up_to - least_below);
    require(at_most >= found as f64, "the count is consistent")?;
    if at_most > found as f64 {
        return Err(Shortfall::CountShort { found, at_most: at_most as u64 });
    }
    Ok((below.len()..below.len() + inside.len(), least_below as u64))
}

/// A ball below `N(from)`, given the known forms `below` it.
fn least_count(below: &[&Ball], start: f64, from: &Ball) -> Result<Ball, Unproven> {
    require(ball(start).is_below(from), "the search starts below the range")?;
    let shares = below.iter().map(|&r| r - start).filter(Ball::is_positive);
    let integral =
        shares.fold(least_integral_at(from)? - most_integral(start)?, |sum, term| sum + term);
    Ok(integral / (from - start))
}

/// The integral of `N` grows, so its lower bound just below `t` holds at `t`.
fn least_integral_at(t: &Ball) -> Result<Ball, Unproven> {
    least_integral(t.lower().to_f64().next_down())
}

/// The largest integer that is not above the whole ball.
fn floor(bound: &Ball) -> Result<f64, Unproven> {
    require(bound.mag() < interval_core::Mag::new(1e15), "the count is below 10¹⁵")?;
    Ok(bound.upper().floor().to_f64())
}

#[cfg(test)]
mod tests {
    use maass_form::{Group, Parity};

    use super::*;

    #[test]
    fn the_published_bound_holds_and_is_nearly_attained() {
        let search = |parity| hejhal::search(&Group::level_one(), parity, 0.0, 30.0).unwrap();
        let forms = Parity::BOTH.map(search).concat();
        let integral = |t: f64| ball(forms.iter().map(|form| (t - form.r()).max(0.0)).sum());
        for t in (101..3000).map(|step| f64::from(step) / 100.0) {
            assert!(least_integral(t).unwrap().is_below(&integral(t)), "{t}");
            assert!(integral(t).is_below(&most_integral(t).unwrap()), "{t}");
        }
        let attained = (integral(20.69) - weyl_integral(20.69)) / deviation_bound(20.69).unwrap();
        assert!(attained.to_f64() > 0.9999, "{attained:?}");
        assert!(deviation_bound(1.0).is_err() && deviation_bound(f64::NAN).is_err());
    }
}
