//! A form, and the enclosures of it that jobs work from.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use interval_core::{Ball, ComplexBall, Mag, Unproven, require};
use lfft::{Ray, Wave};
use maass_certify::{CertifiedForm, certify};
use maass_form::{Group, MaassForm, Parity, fourier_tail_bound, terms_needed};

use crate::{Error, Settings};

/// The bits that a certificate is expected to lose, and the further loss each time `r` doubles.
const GUARD_BITS: u32 = 14;
const GUARD_BITS_PER_OCTAVE: f64 = 3.5;
const CERTIFICATION_ATTEMPTS: u32 = 3;
/// A certificate must put `r` this near the approximate one.
const NAMED_WITHIN: f64 = 1e-9;
/// Enough for that, and to tell any two forms apart.
const FEWEST_BITS: u32 = 36;

/// What a result rests on, besides the library's own bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trust {
    /// The form is proven to exist, and its coefficients are enclosed. Nothing is assumed.
    Certified,
    /// The form's own error is an estimate. Everything after it is rigorous.
    Heuristic,
}

impl fmt::Display for Trust {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Certified => "certified",
            Self::Heuristic => "heuristic",
        })
    }
}

/// One particular Maass newform. Each job computes it to the accuracy that the job needs.
///
/// It serialises as a hint: the level, the signs, the parity and an approximate `r`.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(into = "crate::roster::Hint", try_from = "crate::roster::Hint")]
pub struct Form {
    pub(crate) group: Group,
    pub(crate) parity: Parity,
    pub(crate) r: f64,
}

/// The form behind a result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FormSummary {
    /// The level `N`.
    pub level: u32,
    /// The Conrey index of the character.
    pub character: u32,
    /// Even or odd.
    pub parity: Parity,
    /// Each prime of the level, with the sign under its Atkin–Lehner involution.
    pub atkin_lehner: Vec<(u32, i8)>,
    /// The spectral parameter.
    pub r: Ball,
    /// The root number of the L-function.
    pub root_number: ComplexBall,
    /// What the result rests on.
    pub trust: Trust,
}

impl Form {
    /// The level `N`.
    pub fn level(&self) -> u32 {
        self.group.level()
    }

    /// Even or odd.
    pub fn parity(&self) -> Parity {
        self.parity
    }

    /// The sign `w` in `f(−1/Nz) = w f(z)`.
    pub fn fricke(&self) -> i8 {
        self.group.fricke_sign()
    }

    /// Enough to tell it from others in a message.
    pub(crate) fn name(&self) -> String {
        let sign = if self.level() == 1 {
            String::new()
        } else {
            format!(", Fricke sign {:+}", self.fricke())
        };
        format!("r = {:.8} ({}{sign})", self.r, self.parity)
    }

    /// The spectral parameter to about ten decimals, unproven.
    pub fn approximate_r(&self) -> f64 {
        self.r
    }

    /// Encloses `r` and the root number.
    ///
    /// # Errors
    /// If the settings are past a limit, or the form could not be refined.
    pub fn summary(&self, settings: &Settings) -> Result<FormSummary, Error> {
        settings.check()?;
        Ok(self.enclose(settings.bits(), settings)?.summary())
    }

    /// Encloses the form with an error of about `2^−bits` in `r` and in its values.
    pub(crate) fn enclose(&self, bits: u32, settings: &Settings) -> Result<Enclosure, Error> {
        let bits = bits.max(settings.bits());
        if let Some(shared) = settings.shared.as_ref().filter(|shared| shared.form == *self) {
            let mut cache = shared.enclosure.lock().unwrap_or_else(PoisonError::into_inner);
            let mut alone = settings.clone();
            alone.shared = None;
            return self.enclose_cached(&mut cache, bits, &alone).cloned();
        }
        settings.begin("proving the form", 0);
        settings.check_memory(self.certificate_memory(bits))?;
        Ok(Enclosure { proof: self.certify(bits)?, bits })
    }

    /// Refines and certifies. The certificate loses bits, so this tries again if it lost too many.
    pub(crate) fn certify(&self, bits: u32) -> Result<CertifiedForm, Error> {
        let bits = bits.max(FEWEST_BITS);
        let (mut guard, mut best) = (self.expected_loss(), Err(Unproven::Unbounded.into()));
        for _ in 0..CERTIFICATION_ATTEMPTS {
            let guess = hejhal::refine(&self.group, self.parity, self.r, bits + guard)?;
            let outcome = certify(&self.group, self.parity, guess.r(), guess.coefficients());
            let missing = match &outcome {
                Ok(proof) => uncertainty(proof.form())?.log2() + f64::from(bits),
                Err(_) => f64::from(guard),
            };
            best = outcome.or_else(|cause| best.map_err(|_| cause));
            if missing <= 0.0 {
                break;
            }
            guard += missing as u32 + 6;
        }
        let failed =
            |cause| Error::ProofFailed(format!("no certificate for r = {:.8}: {cause}", self.r));
        let proof = best.map_err(failed)?;
        require(
            (proof.form().r() - self.r).mag() < Mag::new(NAMED_WITHIN),
            "the form is the one named",
        )?;
        Ok(proof)
    }

    /// Estimates the bytes that refining and certifying hold at their peak: five square matrices.
    pub(crate) fn certificate_memory(&self, bits: u32) -> f64 {
        let bits = bits.max(FEWEST_BITS) + self.expected_loss() + 32;
        let terms = terms_needed(self.r, self.group.lowest_height(), bits) as f64;
        5.0 * terms * terms * (56.0 + f64::from(bits) / 8.0)
    }

    /// Estimates the bits that the certificate loses.
    fn expected_loss(&self) -> u32 {
        // An even form is seen only above the height of the least prime that is not in the level.
        let prime = [2, 3, 5, 7].into_iter().find(|&prime| !self.level().is_multiple_of(prime));
        let faded = if self.parity.is_odd() {
            0.0
        } else {
            9.0 * f64::from(prime.unwrap_or(11)) - 2.0 * self.r
        };
        let size = (self.r + 1.0) * f64::from(self.level());
        GUARD_BITS + (GUARD_BITS_PER_OCTAVE * size.log2() + faded.max(0.0)) as u32
    }

    /// The enclosure in `cache`, which is replaced first if it is too coarse.
    pub(crate) fn enclose_cached<'a>(
        &self,
        cache: &'a mut Option<Enclosure>,
        bits: u32,
        settings: &Settings,
    ) -> Result<&'a Enclosure, Error> {
        if let Some(coarse) = cache.as_mut().filter(|known| known.bits < bits) {
            // What was proven from the coarse enclosure holds for the fine one's form if they nest.
            let r = coarse.data().r();
            let fine = self.enclose(bits.max(8 + -r.rad().log2() as u32), settings)?;
            require(r.contains(fine.data().r()), "both certificates are of one form")?;
            *coarse = fine;
        }
        match cache {
            Some(known) => Ok(known),
            None => Ok(cache.insert(self.enclose(bits, settings)?)),
        }
    }

    /// The bits by which the form's values are less accurate than its `r` and coefficients.
    pub(crate) fn sensitivity_bits(&self) -> u32 {
        4 + (self.r + 1.0).log2() as u32
    }

    pub(crate) fn wave(&self) -> Wave {
        if self.group.root_number(self.parity) == 1 { Wave::Cosine } else { Wave::Sine }
    }
}

/// Estimates how much the radii of a form blur its values.
fn uncertainty(form: &MaassForm) -> Result<Mag, Unproven> {
    let height = form.lowest_height();
    let blur = |(index, a): (usize, &ComplexBall)| {
        Ok(a.rad() * fourier_tail_bound(form.r(), height, index)?.min(Mag::ONE))
    };
    let blurs = form.coefficients().iter().enumerate().map(blur);
    Ok(blurs.collect::<Result<Vec<_>, _>>()?.into_iter().fold(form.r().rad(), Mag::max))
}

impl FormSummary {
    /// The sign `w` in `f(−1/Nz) = w f(z)`.
    pub fn fricke(&self) -> i8 {
        self.atkin_lehner.iter().map(|&(_, sign)| sign).product()
    }

    pub(crate) fn of(proof: &CertifiedForm) -> Self {
        let form = proof.form();
        Self {
            level: form.level(),
            character: 1,
            parity: form.parity(),
            atkin_lehner: form.group().map(|group| group.signs().to_vec()).unwrap_or_default(),
            r: form.r().clone(),
            root_number: form.root_number(),
            trust: Trust::Certified,
        }
    }
}

/// One form's finest enclosure so far, kept from job to job.
pub(crate) struct SharedEnclosure {
    form: Form,
    enclosure: Mutex<Option<Enclosure>>,
}

impl Settings {
    /// Makes the jobs on `form` that use these settings share its certificate.
    ///
    /// That saves time, and proves that their results are all of one and the same form. The radii
    /// then depend on the order of the jobs, which should run one after another.
    #[must_use]
    pub fn sharing_certificate(mut self, form: &Form) -> Self {
        self.shared =
            Some(Arc::new(SharedEnclosure { form: form.clone(), enclosure: Mutex::new(None) }));
        self
    }
}

/// A form at one accuracy.
#[derive(Clone, Debug)]
pub(crate) struct Enclosure {
    proof: CertifiedForm,
    bits: u32,
}

impl Enclosure {
    pub fn data(&self) -> &MaassForm {
        self.proof.form()
    }

    pub fn summary(&self) -> FormSummary {
        FormSummary::of(&self.proof)
    }

    /// The ray at the angle of `sketch`, for this enclosure of `r`.
    pub fn ray(&self, sketch: &Ray) -> Result<Ray, Error> {
        let (level, odd) = (self.data().level(), self.data().parity().is_odd());
        Ok(Ray::new(level, odd, self.data().r().clone(), sketch.cos_theta())?)
    }
}
