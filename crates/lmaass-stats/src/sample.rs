//! What one form gives to the statistics. This is the costly part, and forms do it side by side.

use std::f64::consts::TAU;
use std::sync::atomic::{AtomicUsize, Ordering};

use lmaass::{CompactBall, Event, Settings};
use lmaass_survey::{Error, StoredForm};
use rayon::prelude::*;

use crate::NegativeDensity;
use crate::unfolding::Unfolding;

/// Twice the error of a stored coefficient. A real part below this may be 0.
const NOISE: f64 = 2e-6;

pub(crate) struct Sample<'a> {
    pub form: &'a StoredForm,
    pub unfolding: Unfolding,
    /// The zeros with `t ≥ 0`. A central zero is there once.
    pub ordinates: Vec<f64>,
    /// `Φ` at each.
    pub unfolded: Vec<f64>,
    pub negative_density: NegativeDensity,
    /// `p` and `a_p/√χ(p)`, for the primes that do not divide the level.
    pub coefficients: Result<Vec<(u32, f64)>, Error>,
}

impl<'a> Sample<'a> {
    /// A sample of each form, in their order. It fails only if the job is interrupted.
    pub fn of_each(forms: &'a [StoredForm], settings: &Settings) -> Result<Vec<Self>, Error> {
        // Computing `a_p` takes memory, so a fixed number of workers share the budget.
        let workers = rayon::current_num_threads().min(forms.len());
        let (share, next) = (settings.one_of(workers), AtomicUsize::new(0));
        let take = || {
            let at = next.fetch_add(1, Ordering::Relaxed);
            let sample = Self::new(forms.get(at)?, &share);
            settings.report(Event::Advanced(1));
            Some((at, sample))
        };
        let mut taken: Vec<_> =
            (0..workers).into_par_iter().flat_map_iter(|_| std::iter::from_fn(take)).collect();
        taken.sort_by_key(|&(at, _)| at);
        let finish = |(_, mut sample): (usize, Self)| {
            if let Err(Error::Job(lmaass::Error::TooLarge(_))) = sample.coefficients {
                sample.coefficients = good_coefficients(sample.form, &settings.one_of(1));
            }
            match sample.coefficients {
                Err(error @ Error::Job(lmaass::Error::Interrupted)) => Err(error),
                _ => Ok(sample),
            }
        };
        taken.into_iter().map(finish).collect()
    }

    fn new(form: &'a StoredForm, settings: &Settings) -> Self {
        let unfolding = Unfolding::of_stored(form);
        let mut ordinates = vec![0.0; usize::from(form.central_order > 0)];
        ordinates.extend(form.zeros.iter().map(CompactBall::to_f64));
        let unfolded = ordinates.par_iter().with_min_len(4096).map(|&t| unfolding.at(t)).collect();
        let negative_density = NegativeDensity::of(form);
        let coefficients = good_coefficients(form, settings);
        Self { form, unfolding, ordinates, unfolded, negative_density, coefficients }
    }

    /// The analytic conductor `C = N(1/4 + r²)/4π²`.
    pub fn conductor(&self) -> f64 {
        f64::from(self.form.form.level) * (0.25 + self.unfolding.r.powi(2)) / (TAU * TAU)
    }

    /// The root number, if the character is trivial. Other families are not orthogonal.
    pub fn orthogonal_sign(&self) -> Option<i8> {
        let sign = if self.form.root_number.re.to_f64() < 0.0 { -1 } else { 1 };
        (self.form.form.character == 1).then_some(sign)
    }
}

fn good_coefficients(form: &StoredForm, settings: &Settings) -> Result<Vec<(u32, f64)>, Error> {
    // Such a form is dihedral: half of its `a_p` vanish, and Sato–Tate does not apply.
    if form.self_dual && form.form.character != 1 {
        return Ok(Vec::new());
    }
    let all = form.prime_coefficients(settings)?.into_iter();
    let good = all.filter(|&(p, _)| !form.form.level.is_multiple_of(p));
    Ok(good.map(|(p, a)| (p, untwisted(a))).collect())
}

/// `a_p/√χ(p)` with the principal root. It is real, so `a_p` itself shows the root up to sign.
fn untwisted((re, im): (f64, f64)) -> f64 {
    re.hypot(im).copysign(if re.abs() > NOISE { re } else { im })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_principal_root_of_the_character_is_removed() {
        for twelfths in -5..=6 {
            let (sin, cos) = (TAU * f64::from(twelfths) / 24.0).sin_cos();
            for (x, error) in [(1.3, -1e-6), (1.3, 1e-6), (-0.4, -1e-6), (-0.4, 1e-6)] {
                assert!((untwisted((x * cos + error, x * sin)) - x).abs() < NOISE, "{twelfths}");
            }
        }
    }
}
