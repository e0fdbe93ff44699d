//! A form that the solver reaches, with its finest enclosure so far.

use std::sync::{Arc, Mutex, PoisonError};

use super::enclosure::Enclosure;
use super::ray_samples::RaySamples;
use super::view::{FormView, RayEstimate, RoughEquation};
use crate::{Error, Form, Settings};

/// The terms in a sample. A pullback makes them the same on every ray.
const USUAL_TERMS: f64 = 8.0;
/// A finer enclosure of `r` is this many bits narrower, so that it lies inside the coarser one.
const NESTING_BITS: u32 = 8;

#[derive(Debug)]
pub(super) struct SolvedForm {
    form: Form,
    equation: RoughEquation,
    finest: Mutex<Option<Enclosure>>,
}

impl SolvedForm {
    fn new(form: &Form) -> Arc<Self> {
        Arc::new(Self { form: form.clone(), equation: form.equation(), finest: Mutex::new(None) })
    }

    pub fn for_job(form: &Form, settings: &Settings) -> Arc<Self> {
        let shared = settings.carried.clone().and_then(|any| any.downcast::<Self>().ok());
        // A dual equals the twin that it is only by an unproven number, so they share nothing.
        let is_dual = |form: &Form| form.fingerprint().is_some_and(|own| own.dual_of.is_some());
        let is_same = |other: &Form| other == form && is_dual(other) == is_dual(form);
        shared.filter(|shared| is_same(&shared.form)).unwrap_or_else(|| Self::new(form))
    }
}

impl FormView for SolvedForm {
    fn equation(&self) -> &RoughEquation {
        &self.equation
    }

    fn estimate(&self, _: f64) -> RayEstimate {
        RayEstimate { terms: USUAL_TERMS, error: 0.0, roundings: 0.0 }
    }

    fn is_refinable(&self) -> bool {
        true
    }

    fn shortage(&self, _: f64) -> Option<String> {
        None
    }

    fn memory(&self, bits: u32) -> f64 {
        self.form.certificate_memory(bits)
    }

    fn enclose(&self, bits: u32, settings: &Settings) -> Result<Enclosure, Error> {
        let bits = bits.max(settings.bits());
        let mut finest = self.finest.lock().unwrap_or_else(PoisonError::into_inner);
        let known = match &*finest {
            Some(known) if known.bits() >= bits => return Ok(known.clone()),
            Some(coarse) => {
                let nesting = NESTING_BITS + -coarse.data().r().rad().log2() as u32;
                coarse.replaced_by(prove(&self.form, bits.max(nesting), settings)?)?
            }
            None => prove(&self.form, bits, settings)?,
        };
        Ok(finest.insert(known).clone())
    }

    fn samples<'a>(&'a self, enclosure: &'a Enclosure, height: f64, bits: u32) -> RaySamples<'a> {
        RaySamples::new(enclosure.data(), height, bits).keeping(&enclosure.kernel)
    }
}

fn prove(form: &Form, bits: u32, settings: &Settings) -> Result<Enclosure, Error> {
    if let Some(original) = form.original()? {
        return prove(&original, bits, settings)?.conjugated(form.twin());
    }
    settings.begin("proving the form", 0)?;
    settings.check_memory(form.certificate_memory(bits))?;
    let refined = form.refine(bits)?;
    refined.note_if_estimated(form, settings);
    Ok(Enclosure::new(form, &refined, bits))
}

impl Settings {
    /// Makes the jobs on `form` and its twists that use these settings share its certificate.
    ///
    /// That saves time, and proves that their results are all of one and the same form. The radii
    /// then depend on the order of the jobs, which should run one after another.
    #[must_use]
    pub fn sharing_certificate(mut self, form: &Form) -> Self {
        self.carried = Some(SolvedForm::for_job(form.untwisted(), &self));
        self
    }

    /// As [`one_of`](Self::one_of), but the job starts from the certificate that these settings
    /// share. What it proves further stays its own, so no job depends on another.
    pub(crate) fn branched(&self, count: usize) -> Self {
        let shared = self.carried.clone().and_then(|any| any.downcast::<SolvedForm>().ok());
        let copy = |shared: Arc<SolvedForm>| {
            let finest = shared.finest.lock().unwrap_or_else(PoisonError::into_inner).clone();
            let (form, equation) = (shared.form.clone(), shared.equation.clone());
            Arc::new(SolvedForm { form, equation, finest: finest.into() }) as _
        };
        let mut own = self.one_of(count);
        own.carried = shared.map(copy);
        own
    }
}
