//! One particular form: what tells it from the others, and where its numbers come from.

use std::sync::Arc;

use hejhal::cusps::Newform;
use interval_core::{Ball, ComplexBall, Mag};
use lfft::Wave;
use maass_form::{Cusps, Group, MaassForm, Parity};

use super::conjugate::Original;
use super::fixed::FixedForm;
use super::twisted::TwistedForm;
use super::view::RoughEquation;
use crate::catalogue::{Entry, Numbering};
use crate::{Error, FormSummary, Settings};

/// Rough coefficients of one form are this near, and those of twins are rarely so.
const SAME_COEFFICIENT: f64 = 0.02;
/// A form keeps this many coefficients, to be told from its twins.
const KEPT_COEFFICIENTS: usize = 24;

/// One particular Maass newform. Each job computes it to the accuracy that the job needs.
///
/// It serialises as starting values, from which the solver finds it again. A form that is used
/// [as its file gives it](Self::is_refinable) has none, and fails to serialise.
#[derive(Clone, Debug, PartialEq, serde::Deserialize)]
#[serde(try_from = "super::stored::StoredForm")]
pub struct Form {
    pub(crate) kind: Kind,
    pub(crate) parity: Parity,
    pub(crate) r: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    /// Squarefree level and trivial character: real coefficients, and one cusp.
    Signs(Group),
    /// Any other level and character that the solver reaches.
    Cusps(Cusps, Fingerprint),
    /// A file's numbers, as they stand.
    Fixed(Arc<FixedForm>),
    /// One of the others, times a Dirichlet character.
    Twisted(Arc<TwistedForm>),
}

/// A newform within its eigenspace, as the solver saw it in plain floats.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Fingerprint {
    pub twin: u32,
    pub twins: u32,
    pub self_dual: bool,
    pub root_number: (f64, f64),
    /// The first few `aₙ`.
    pub coefficients: Vec<(f64, f64)>,
    /// Set if the form's enclosures are to be the conjugates of another's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dual_of: Option<Original>,
}

impl Fingerprint {
    /// Whether the coefficients are near those of `form`, as far as it has them.
    pub fn resembles(&self, form: &MaassForm) -> bool {
        let near = |(&pair, a): (_, &ComplexBall)| blurred(pair, SAME_COEFFICIENT).overlaps(a);
        self.coefficients.iter().zip(form.coefficients()).all(near)
    }
}

fn blurred((re, im): (f64, f64), radius: f64) -> ComplexBall {
    ComplexBall::new(Ball::with_val(64, re), Ball::with_val(64, im)).widened(Mag::new(radius))
}

impl PartialEq for Fingerprint {
    fn eq(&self, other: &Self) -> bool {
        self.twin == other.twin
    }
}

impl Form {
    /// The form that the solver `found` among the forms of these `cusps`.
    pub(crate) fn found(cusps: &Cusps, found: &Newform) -> Self {
        let fingerprint = || Fingerprint {
            twin: found.twin() as u32,
            twins: found.twins() as u32,
            self_dual: found.is_self_dual(),
            root_number: found.root_number(),
            coefficients: found.coefficients().iter().take(KEPT_COEFFICIENTS).copied().collect(),
            dual_of: None,
        };
        let kind = match found.group() {
            Some(group) => Kind::Signs(group.clone()),
            None => Kind::Cusps(cusps.clone(), fingerprint()),
        };
        Self { kind, parity: found.parity(), r: found.r() }
    }

    pub(crate) fn catalogued(entry: &Entry) -> Self {
        Self { kind: Kind::Signs(entry.signs.clone()), parity: entry.parity, r: entry.r }
    }

    /// Its label in the LMFDB, such as `19.0.1.205.1`, from the built-in catalogue.
    ///
    /// There is none for a form that the LMFDB lacks, nor for one that is used
    /// [as its file gives it](Self::is_refinable), since nothing shows which form that is.
    pub fn label(&self) -> Option<String> {
        let signs = self.group()?;
        Some(Numbering::of(signs.level())?.label(signs, self.parity, self.r)?.to_string())
    }

    /// Tells if the form has a label, and the LMFDB may number its level otherwise.
    pub(crate) fn note_doubtful_label(&self, settings: &Settings) {
        if let Some(numbering) = self.label().and_then(|_| Numbering::of(self.level())) {
            numbering.note_doubt(settings);
        }
    }

    /// The Atkin–Lehner signs, if they leave one cusp.
    pub(crate) fn group(&self) -> Option<&Group> {
        if let Kind::Signs(group) = &self.kind { Some(group) } else { None }
    }

    /// The level `N`.
    pub fn level(&self) -> u32 {
        match &self.kind {
            Kind::Signs(group) => group.level(),
            Kind::Cusps(cusps, _) => cusps.level(),
            Kind::Fixed(fixed) => fixed.form().level(),
            Kind::Twisted(twisted) => twisted.twist.level(),
        }
    }

    /// The Conrey index of the character.
    pub fn character(&self) -> u32 {
        match &self.kind {
            Kind::Signs(_) => 1,
            Kind::Cusps(cusps, _) => cusps.character().index(),
            Kind::Fixed(fixed) => fixed.form().character().index(),
            Kind::Twisted(twisted) => twisted.twist.character(),
        }
    }

    /// Even or odd.
    pub fn parity(&self) -> Parity {
        self.parity
    }

    /// Its number, from 1, if other newforms have the same level, character, parity and `r`.
    /// For a twist, it is that of the form that is twisted.
    pub fn twin(&self) -> Option<u32> {
        self.untwisted()
            .fingerprint()
            .filter(|fingerprint| fingerprint.twins > 1)
            .map(|fingerprint| fingerprint.twin)
    }

    /// Whether the coefficients are known to be real.
    pub fn is_self_dual(&self) -> bool {
        match &self.kind {
            Kind::Signs(_) => true,
            Kind::Cusps(_, fingerprint) => fingerprint.self_dual,
            Kind::Fixed(fixed) => fixed.form().is_self_dual(),
            Kind::Twisted(own) => own.base.is_self_dual() && own.twist.by().is_real(),
        }
    }

    /// The sign `w` in `f(−1/Nz) = w f(z)`, for a self-dual form.
    pub fn fricke(&self) -> Option<i8> {
        let sign =
            if self.rough_root_number().re.is_negative() == self.parity.is_odd() { 1 } else { -1 };
        self.is_self_dual().then_some(sign)
    }

    /// Whether jobs can compute it to any accuracy. If not, they use the numbers of its file.
    pub fn is_refinable(&self) -> bool {
        self.fixed().is_none()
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
        Ok(self.view(settings).enclose(0, settings)?.summary())
    }

    /// Enough to tell it from others in a message.
    pub(crate) fn name(&self) -> String {
        let detail = match (self.twin(), self.fricke()) {
            (Some(twin), _) => format!(", twin {twin}"),
            (_, Some(sign)) if self.level() > 1 => format!(", Fricke sign {sign:+}"),
            _ => String::new(),
        };
        format!("r = {:.8} ({}{detail})", self.r, self.parity)
    }

    pub(crate) fn fingerprint(&self) -> Option<&Fingerprint> {
        if let Kind::Cusps(_, fingerprint) = &self.kind { Some(fingerprint) } else { None }
    }

    /// The file's numbers, from which this form or the one that it twists comes.
    pub(crate) fn fixed(&self) -> Option<&FixedForm> {
        if let Kind::Fixed(fixed) = &self.untwisted().kind { Some(fixed) } else { None }
    }

    /// How many of these `a₁, a₂, …` agree with those that the solver saw. That tells twins apart.
    pub(crate) fn agreements(&self, coefficients: &[(f64, f64)]) -> usize {
        let own = self.fingerprint().map_or(&[][..], |fingerprint| &fingerprint.coefficients);
        own.iter()
            .zip(coefficients)
            .filter(|(a, b)| (a.0 - b.0).hypot(a.1 - b.1) < SAME_COEFFICIENT)
            .count()
    }

    /// Good enough for planning. It is no enclosure.
    pub(super) fn rough_root_number(&self) -> ComplexBall {
        let parts = match &self.kind {
            Kind::Signs(group) => (group.root_number(self.parity).into(), 0.0),
            Kind::Cusps(_, fingerprint) => fingerprint.root_number,
            Kind::Fixed(fixed) => return fixed.form().root_number(),
            Kind::Twisted(own) => {
                let ratio = own.twist.root_number_ratio(&own.twist.gauss_sum(64));
                return ratio * own.base.rough_root_number();
            }
        };
        blurred(parts, 1e-4)
    }

    pub(crate) fn equation(&self) -> RoughEquation {
        let (root_number, twisted) = (self.rough_root_number(), self.twisted());
        let is_real = self.untwisted().group().is_some() && self.is_self_dual();
        let wave = if root_number.re.is_negative() { Wave::Sine } else { Wave::Cosine };
        RoughEquation {
            level: self.level(),
            odd: self.parity.is_odd(),
            r: self.r,
            root_number,
            self_dual: self.is_self_dual(),
            wave: is_real.then_some(wave),
            conductor: twisted.map_or(1, |own| own.twist.by().modulus()),
            gain: twisted.map_or(1.0, TwistedForm::gain),
        }
    }
}
