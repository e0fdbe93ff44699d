//! All that an L-function sees of its form.

use std::fmt::Debug;
use std::sync::Arc;

use interval_core::ComplexBall;
use lfft::{Ray, Wave};

use super::enclosure::Enclosure;
use super::form::Kind;
use super::ray_samples::RaySamples;
use super::solved::SolvedForm;
use crate::{Error, Form, Settings};

/// The data of a functional equation, good enough for planning. They are no enclosures.
#[derive(Clone, Debug)]
pub(crate) struct RoughEquation {
    pub level: u32,
    pub odd: bool,
    pub r: f64,
    pub root_number: ComplexBall,
    pub self_dual: bool,
    /// The wave of the real transform, if the samples are real.
    pub wave: Option<Wave>,
    /// For a twist, its conductor and the factor by which it magnifies the form's errors. Else 1.
    pub conductor: u32,
    pub gain: f64,
}

/// Estimates for one sample on a ray.
pub(crate) struct RayEstimate {
    /// The terms that are summed.
    pub terms: f64,
    /// The error that no precision lowers.
    pub error: f64,
    /// The roundings that a long sum adds to the usual ones.
    pub roundings: f64,
}

/// A form for the length of one job. Each new sort of form implements this.
pub(crate) trait FormView: Debug + Send + Sync {
    fn equation(&self) -> &RoughEquation;

    /// For points down to `height`.
    fn estimate(&self, height: f64) -> RayEstimate;

    /// Whether more bits can be had. If not, a job gives the digits that it can.
    fn is_refinable(&self) -> bool;

    /// What to tell the user if the form's own numbers are too few for this height.
    fn shortage(&self, height: f64) -> Option<String>;

    /// Estimates the bytes that [`enclose`](Self::enclose) holds at its peak.
    fn memory(&self, bits: u32) -> f64;

    /// Aims at an error of `2^−bits` in `r` and in the samples. All the enclosures from one view
    /// are proven to be of one form.
    fn enclose(&self, bits: u32, settings: &Settings) -> Result<Enclosure, Error>;

    /// The values at points down to `height`, to `bits` bits, from one of this view's enclosures.
    fn samples<'a>(&'a self, enclosure: &'a Enclosure, height: f64, bits: u32) -> RaySamples<'a>;
}

impl RoughEquation {
    /// The height of the lowest point of `ray`.
    pub fn lowest_on(&self, ray: &Ray) -> f64 {
        ray.cos_theta() / f64::from(self.level).sqrt()
    }

    /// The bits by which the form's values are less accurate than its `r` and coefficients.
    pub fn sensitivity_bits(&self) -> u32 {
        4 + (self.r + 1.0).log2() as u32
    }
}

impl Form {
    /// The view for one job, or the one that `settings` [share](Settings::sharing_certificate).
    pub(crate) fn view(&self, settings: &Settings) -> Arc<dyn FormView> {
        match &self.kind {
            Kind::Fixed(fixed) => fixed.clone(),
            Kind::Twisted(twisted) => twisted.view(self.equation(), settings),
            _ => SolvedForm::for_job(self, settings),
        }
    }
}
