//! The form file, and the JSON records that other outputs share with it.

use std::collections::BTreeMap;

use interval_core::{
    Ball, ComplexBall, Decimal, DecimalBall, ParseDecimalError, Unproven, bits_for_digits,
};
use maass_form::Parity;
use serde::{Deserialize, Serialize};

use crate::comparison::Claims;
use crate::given::{Numbers, is_refinable};
use crate::identify::Window;
use crate::{Coefficients, Error, Form, FormQuery, FormSummary, Settings, Trust, limits};

/// The `format_version` of every JSON document.
pub const FORMAT_VERSION: u32 = 1;

/// A form file has this many decimals of `r` at least, so that it names one form.
const NAMING_DECIMALS: u32 = 10;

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

/// What `lmaass-cli form` writes. Reading it back proves nothing of its numbers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FormFile {
    /// [`FORMAT_VERSION`].
    pub format_version: u32,
    /// The form.
    pub form: FormRecord,
    /// `a₁, a₂, …`.
    pub coefficients: Vec<ComplexRecord>,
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

    fn read(&self, name: &str) -> Result<Ball, Error> {
        self.to_ball().map_err(|cause| bad_file(format!("{name}: {cause}")))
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

    fn read(&self, name: &str) -> Result<ComplexBall, Error> {
        self.to_ball().map_err(|cause| bad_file(format!("{name}: {cause}")))
    }
}

impl FormRecord {
    /// Rounds outward to `decimals` places.
    ///
    /// # Errors
    /// If an enclosure is unbounded.
    pub fn new(form: &FormSummary, decimals: u32) -> Result<Self, Unproven> {
        Ok(Self {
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

pub(crate) fn bad_file(cause: impl std::fmt::Display) -> Error {
    Error::BadInput(format!("not a valid form file: {cause}"))
}

impl FormFile {
    /// Rounds outward to `decimals` places.
    ///
    /// # Errors
    /// If an enclosure is unbounded.
    pub fn new(coefficients: &Coefficients, decimals: u32) -> Result<Self, Unproven> {
        let records = coefficients.values.iter().map(|value| ComplexRecord::new(value, decimals));
        Ok(Self {
            format_version: FORMAT_VERSION,
            form: FormRecord::new(&coefficients.form, decimals.max(NAMING_DECIMALS))?,
            coefficients: records.collect::<Result<_, _>>()?,
        })
    }

    /// Reads UTF-8 or UTF-16. [`FormSource`](crate::FormSource) reads other formats too.
    ///
    /// # Errors
    /// Names the line and the cause, or the size limit.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        Self::from_text(&maass_formats::decode(bytes).map_err(bad_file)?)
    }

    pub(crate) fn from_text(text: &str) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Versioned {
            format_version: u64,
        }
        if text.trim().is_empty() {
            return Err(bad_file("it is empty"));
        }
        if !text.trim_start().starts_with('{') {
            return Err(bad_file(
                "it must start with `{`, as the JSON from `lmaass-cli form` does",
            ));
        }
        let Versioned { format_version } = serde_json::from_str(text).map_err(bad_file)?;
        if format_version == 0 {
            return Err(bad_file("format versions start at 1"));
        }
        if format_version > u64::from(FORMAT_VERSION) {
            return Err(Error::BadInput(format!(
                "the form file has format version {format_version}, but this release reads only \
                 version {FORMAT_VERSION}; upgrade lmaass"
            )));
        }
        serde_json::from_str(text).map_err(bad_file)
    }

    /// The form that the file names. `query` must not contradict it.
    ///
    /// The form is proven afresh, and a note tells of numbers in the file that disagree with it.
    /// A form that cannot be refined is used as the file gives it.
    ///
    /// # Errors
    /// If a field is malformed, or as [`Form::find`].
    pub fn to_form(&self, query: &FormQuery, settings: &Settings) -> Result<Form, Error> {
        settings.check()?;
        let record = &self.form;
        let name = record.parity.trim();
        let parity = Parity::BOTH.into_iter().find(|p| name.eq_ignore_ascii_case(&p.to_string()));
        let parity = parity
            .ok_or_else(|| bad_file(format!("the parity is {name:?}, not \"even\" or \"odd\"")))?;
        let mut query = query.clone();
        agree("level", &mut query.level, record.level)?;
        agree("character", &mut query.character, record.character)?;
        agree("parity", &mut query.parity, parity)?;
        let r = record.r.read("r")?;
        let typed: Decimal = record.r.mid.parse().map_err(bad_file)?;
        if query.label.is_some() {
            return Err(Error::BadInput("this file has no labels; leave the label out".to_owned()));
        }
        if let Some(asked) = &query.r {
            let listed = Window { centre: r.to_f64(), reach: r.rad().to_f64() };
            if !Window::of(&asked.clone().into()).meets(listed) {
                let cause = format!("the file's r is {typed}, but {asked} was asked for");
                return Err(Error::BadInput(cause));
            }
        }
        let named =
            self.coefficients.iter().zip(1..).map(|(a, n)| a.read(&format!("a_{n}")).map(Some));
        let coefficients = named.collect::<Result<Vec<_>, _>>()?;
        let root_number = record.root_number.read("root_number")?;
        if !is_refinable(&query, r.to_f64(), settings)? {
            let is_named =
                |trust: &Trust| record.trust.trim().eq_ignore_ascii_case(&trust.to_string());
            let bounded = [Trust::Certified, Trust::Assumed].iter().any(is_named);
            let numbers = Numbers { r, coefficients, root_number: Some(root_number), bounded };
            return numbers.to_form(&query, settings);
        }
        if let Some(twin) = record.twin {
            agree("twin number", &mut query.twin, twin)?;
        }
        let first = coefficients.iter().flatten().map(|a| (a.re.to_f64(), a.im.to_f64()));
        let first: Vec<_> = first.take(limits::COMPARED_ENTRIES).collect();
        let form = query.only_form_near(&typed, r.rad().to_f64(), &first, settings)?;

        Claims { r: Some(r), coefficients }.compare(&form, settings, |found| {
            let is_found = |(&prime, &sign)| found.atkin_lehner.contains(&(prime, sign));
            let checks = [
                ("root_number", root_number.overlaps(&found.root_number)),
                ("fricke", record.fricke.is_none_or(|sign| found.fricke() == Some(sign))),
                ("atkin_lehner", record.atkin_lehner.iter().all(is_found)),
            ];
            checks.into_iter().filter_map(|(name, holds)| (!holds).then_some(name)).collect()
        })?;
        Ok(form)
    }
}

fn agree<T: PartialEq + std::fmt::Display + Copy>(
    name: &str,
    given: &mut Option<T>,
    in_file: T,
) -> Result<(), Error> {
    match given.replace(in_file) {
        Some(given) if given != in_file => Err(Error::BadInput(format!(
            "the file's {name} is {in_file}, but {given} was asked for"
        ))),
        _ => Ok(()),
    }
}
