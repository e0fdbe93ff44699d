//! The JSON records that all outputs share.

use std::collections::BTreeMap;

use interval_core::{Ball, ComplexBall, DecimalBall, ParseDecimalError, Unproven, bits_for_digits};
use serde::{Deserialize, Serialize};

use crate::{FormSummary, Trust, limits};

/// The `format_version` of every JSON document.
pub const FORMAT_VERSION: u32 = 1;

/// A real enclosure in JSON. The true value is within `rad` of `mid`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BallRecord {
    /// The midpoint, in decimal.
    pub mid: String,
    /// The radius, in decimal.
    pub rad: String,
}

/// A complex enclosure in JSON.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ComplexRecord {
    /// The real part.
    pub re: BallRecord,
    /// The imaginary part.
    pub im: BallRecord,
}

/// A [`FormSummary`] in JSON.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are those of FormSummary")]
pub struct FormRecord {
    /// Left out unless the form has one in the LMFDB.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    /// For a twist, the Conrey label of the character by which a form is twisted.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub twist: Option<String>,
    pub level: u32,
    pub character: u32,
    pub parity: String,
    /// Left out unless other newforms share the level, the character, the parity and `r`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub twin: Option<u32>,
    /// Left out at level 1, where it is 1, and for a form that is not self-dual.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fricke: Option<i8>,
    /// The sign for each prime of the level. Left out where it is empty.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub atkin_lehner: BTreeMap<u32, i8>,
    pub r: BallRecord,
    pub root_number: ComplexRecord,
    pub trust: String,
}

impl BallRecord {
    /// Rounds outward to `decimals` places.
    ///
    /// # Errors
    /// If the ball is unbounded.
    pub fn new(ball: &Ball, decimals: u32) -> Result<Self, Unproven> {
        ball.to_decimal(decimals).map(|DecimalBall { mid, rad }| Self { mid, rad })
    }

    /// Encloses every number that the text allows.
    ///
    /// # Errors
    /// If a field is not a number, or the radius is negative.
    pub fn to_ball(&self) -> Result<Ball, ParseDecimalError> {
        let text = DecimalBall { mid: self.mid.clone(), rad: self.rad.clone() };
        text.to_ball(bits_for_digits(self.mid.len().min(2 * limits::DIGITS as usize) as u32) + 64)
    }
}

impl ComplexRecord {
    /// Rounds outward to `decimals` places.
    ///
    /// # Errors
    /// If a part is unbounded.
    pub fn new(value: &ComplexBall, decimals: u32) -> Result<Self, Unproven> {
        Ok(Self {
            re: BallRecord::new(&value.re, decimals)?,
            im: BallRecord::new(&value.im, decimals)?,
        })
    }

    /// Encloses every number that the text allows.
    ///
    /// # Errors
    /// As [`BallRecord::to_ball`].
    pub fn to_ball(&self) -> Result<ComplexBall, ParseDecimalError> {
        Ok(ComplexBall::new(self.re.to_ball()?, self.im.to_ball()?))
    }
}

impl FormRecord {
    /// What the `trust` field names. Any other word claims no more than [`Trust::Heuristic`].
    pub fn stated_trust(&self) -> Trust {
        let is_named = |trust: &Trust| self.trust.trim().eq_ignore_ascii_case(&trust.to_string());
        [Trust::Certified, Trust::Assumed].into_iter().find(is_named).unwrap_or(Trust::Heuristic)
    }

    /// Rounds outward to `decimals` places.
    ///
    /// # Errors
    /// If an enclosure is unbounded.
    pub fn new(form: &FormSummary, decimals: u32) -> Result<Self, Unproven> {
        Ok(Self {
            label: form.label.clone(),
            twist: form.twist.map(|twist| twist.to_string()),
            level: form.level,
            character: form.character,
            parity: form.parity.to_string(),
            twin: form.twin,
            fricke: form.fricke().filter(|_| form.level > 1),
            atkin_lehner: form.atkin_lehner.iter().copied().collect(),
            r: BallRecord::new(&form.r, decimals)?,
            root_number: ComplexRecord::new(&form.root_number, decimals)?,
            trust: form.trust.to_string(),
        })
    }
}
