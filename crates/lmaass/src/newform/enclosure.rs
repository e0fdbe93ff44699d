//! A form at one accuracy, and what its numbers rest on.

use interval_core::{ComplexBall, require};
use lfft::Ray;
use maass_certify::CertifiedForm;
use maass_form::{MaassForm, Twist};

use super::certification::Refined;
use super::ray_samples::KeptKernel;
use crate::{Error, Form, FormSummary, Trust};

/// Enough for every machine tier.
const LEAST_TWIST_PRECISION: u32 = 208;

#[derive(Clone, Debug)]
pub(crate) struct Enclosure {
    /// For a twist, these are the numbers of the form that is twisted.
    data: MaassForm,
    /// With the root number of the twist.
    twist: Option<(Twist, ComplexBall)>,
    /// For a form made by [`Form::dual`], this is the certificate of the original.
    proof: Option<CertifiedForm>,
    label: Option<String>,
    twin: Option<u32>,
    trust: Trust,
    bits: u32,
    pub(super) kernel: KeptKernel,
}

impl Enclosure {
    pub fn new(form: &Form, refined: &Refined, bits: u32) -> Self {
        let (proof, trust) = match refined {
            Refined::Certified(proof) => (Some(proof.clone()), Trust::Certified),
            Refined::Estimated { .. } => (None, Trust::Heuristic),
        };
        Self {
            data: refined.form().clone(),
            twist: None,
            proof,
            label: form.label(),
            twin: form.twin(),
            trust,
            bits,
            kernel: KeptKernel::default(),
        }
    }

    /// Numbers that no work can improve.
    pub fn fixed(data: MaassForm, trust: Trust) -> Self {
        let kernel = KeptKernel::default();
        Self {
            data,
            twist: None,
            proof: None,
            label: None,
            twin: None,
            trust,
            bits: u32::MAX,
            kernel,
        }
    }

    /// The enclosure of the dual form, which has this `twin` number.
    pub fn conjugated(self, twin: Option<u32>) -> Result<Self, Error> {
        Ok(Self { data: self.data.dual()?, twin, kernel: KeptKernel::default(), ..self })
    }

    /// The enclosure of the form's twist.
    pub(super) fn twisted(self, twist: &Twist) -> Self {
        let precision = self.data.r().precision().max(LEAST_TWIST_PRECISION);
        let ratio = twist.root_number_ratio(&twist.gauss_sum(precision));
        let root_number = ratio * self.data.root_number();
        Self { twist: Some((twist.clone(), root_number)), label: None, ..self }
    }

    /// The accuracy that was aimed at.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    pub fn root_number(&self) -> ComplexBall {
        self.twist.as_ref().map_or_else(|| self.data.root_number(), |(_, own)| own.clone())
    }

    /// For a twist, those of the form that is twisted.
    pub(crate) fn data(&self) -> &MaassForm {
        &self.data
    }

    pub fn summary(&self) -> FormSummary {
        let form = &self.data;
        let own = FormSummary {
            twist: None,
            label: self.label.clone(),
            level: form.level(),
            character: form.character().index(),
            parity: form.parity(),
            twin: self.twin,
            self_dual: form.is_self_dual(),
            atkin_lehner: form.group().map(|group| group.signs().to_vec()).unwrap_or_default(),
            r: form.r().clone(),
            root_number: self.root_number(),
            trust: self.trust,
        };
        let Some((twist, _)) = &self.twist else { return own };
        FormSummary {
            twist: Some(crate::Twist::of(twist.by())),
            level: twist.level(),
            character: twist.character(),
            parity: twist.parity(),
            self_dual: own.self_dual && twist.by().is_real(),
            atkin_lehner: Vec::new(),
            ..own
        }
    }

    /// The ray at the angle of `sketch`, for this enclosure of `r`.
    pub fn ray(&self, sketch: &Ray) -> Result<Ray, Error> {
        let FormSummary { level, parity, r, .. } = self.summary();
        Ok(Ray::new(level, parity.is_odd(), r, sketch.cos_theta())?)
    }

    /// `fine`, if it nests in `self`. What was proven from `self` then holds for the same form.
    pub fn replaced_by(&self, fine: Self) -> Result<Self, Error> {
        let nest = match (&self.proof, &fine.proof) {
            (Some(coarse), Some(fine)) => coarse.covers(fine),
            _ => !are_apart(&self.data, &fine.data),
        };
        require(nest, "both enclosures are of one form")?;
        Ok(Self { trust: self.trust.max(fine.trust), ..fine })
    }
}

/// Whether `r` or a coefficient shows that two forms of one space differ.
pub(crate) fn are_apart(one: &MaassForm, other: &MaassForm) -> bool {
    let mut pairs = one.coefficients().iter().zip(other.coefficients());
    !one.r().overlaps(other.r()) || pairs.any(|(a, b)| !a.overlaps(b))
}
