//! A form that cannot be refined, and is used as its file gives it. Manual: `docs/trust.md`.

use std::f64::consts::{FRAC_PI_2, TAU};

use interval_core::{ComplexBall, Mag};
use maass_form::{MaassForm, fourier_tail_bound};

use super::enclosure::Enclosure;
use super::form::Kind;
use super::ray_samples::RaySamples;
use super::view::{FormView, RayEstimate, RoughEquation};
use crate::{Error, Form, Settings, Trust};

/// A series at each cusp is so much quicker that it is worth this much more error.
const SPEED_BITS: f64 = 4.0;

#[derive(Debug)]
pub(crate) struct FixedForm {
    /// The series at infinity.
    form: MaassForm,
    /// The series at every cusp, if the level is squarefree and the file is long enough.
    at_cusps: Option<MaassForm>,
    equation: RoughEquation,
    trust: Trust,
    /// The accuracy to which its constants are measured.
    bits: u32,
    /// For runs of indices: the first one, and how much their radii add to a value at most.
    blur: Vec<(f64, f64)>,
}

impl PartialEq for FixedForm {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl FixedForm {
    pub fn new(form: MaassForm, trust: Trust, bits: u32) -> Self {
        let (r, a) = (form.r().rad().to_f64(), form.coefficients());
        let starts = std::iter::successors(Some(1usize), |&n| Some(n + 1 + n / 8));
        let blur = starts.take_while(|&first| first <= a.len()).map(|first| {
            let run = a.iter().zip(1u32..).skip(first - 1).take(1 + first / 8);
            let share =
                |(a, n): (&ComplexBall, u32)| (a.rad().to_f64() + 8.0 * r) / f64::from(n).sqrt();
            (first as f64, run.map(share).sum())
        });
        let at_cusps = form.at_every_cusp(bits).ok();
        let equation = RoughEquation {
            level: form.level(),
            odd: form.parity().is_odd(),
            r: form.r().to_f64(),
            root_number: form.root_number(),
            self_dual: form.is_self_dual(),
            wave: None,
            conductor: 1,
            gain: 1.0,
        };
        Self { blur: blur.collect(), form, at_cusps, equation, trust, bits }
    }

    pub fn form(&self) -> &MaassForm {
        &self.form
    }

    pub fn dual(&self) -> Result<Self, Error> {
        let Self { form, trust, bits, .. } = self;
        Ok(Self::new(form.dual()?, *trust, *bits))
    }

    /// The better way to sample down to `height`, an estimate of the samples' error, and about how
    /// many terms each has.
    fn down_to(&self, height: f64) -> (&MaassForm, f64, f64) {
        let terms = |height: f64| (self.form.r().to_f64() + 4.0) / (TAU * height);
        let (direct, lowest) = (self.noise(0.99 * height), self.form.lowest_height());
        // The other cusps' coefficients are products with a constant that has an error of its own.
        let pulled_back = 4.0 * self.noise(lowest);
        match &self.at_cusps {
            Some(form) if height < lowest && pulled_back <= direct * SPEED_BITS.exp2() => {
                (form, pulled_back * terms(lowest).sqrt(), terms(lowest))
            }
            _ => (&self.form, direct, terms(height)),
        }
    }

    /// Estimates the error of the series at infinity, from `height` up.
    fn noise(&self, height: f64) -> f64 {
        let (r, count) = (self.form.r(), self.form.coefficients().len());
        let tail = fourier_tail_bound(r, height, count).unwrap_or(Mag::INFINITY).to_f64();
        let size = |first: f64| (FRAC_PI_2 * r.to_f64() - TAU * first * height).exp().min(1.0);
        tail + self.blur.iter().map(|&(first, blur)| blur * size(first)).sum::<f64>()
    }
}

impl FormView for FixedForm {
    fn equation(&self) -> &RoughEquation {
        &self.equation
    }

    fn estimate(&self, height: f64) -> RayEstimate {
        let (_, error, terms) = self.down_to(height);
        RayEstimate { terms, error, roundings: 20.0 * terms.powf(1.5) }
    }

    fn is_refinable(&self) -> bool {
        false
    }

    fn shortage(&self, height: f64) -> Option<String> {
        let RoughEquation { level, r, .. } = self.equation;
        let needed = f64::from(level).sqrt() * (height + r + 40.0) / 2.0;
        Some(format!(
            "the file's {} coefficients are too few or too coarse for the height {height:.0}, \
             which this job must reach; about {needed:.0} to 15 decimals would do, or choose a \
             lower height",
            self.form.coefficients().len()
        ))
    }

    fn memory(&self, _: u32) -> f64 {
        0.0
    }

    fn enclose(&self, _: u32, _: &Settings) -> Result<Enclosure, Error> {
        Ok(Enclosure::fixed(self.form.clone(), self.trust))
    }

    fn samples<'a>(&'a self, _: &'a Enclosure, height: f64, bits: u32) -> RaySamples<'a> {
        RaySamples::new(self.down_to(height).0, height, bits)
    }
}

impl From<FixedForm> for Form {
    fn from(fixed: FixedForm) -> Self {
        let (parity, r) = (fixed.form.parity(), fixed.form.r().to_f64());
        Self { kind: Kind::Fixed(fixed.into()), parity, r }
    }
}
