//! The form file.

use interval_core::{Decimal, ParseDecimalError, Unproven};
use maass_form::Parity;
use serde::{Deserialize, Serialize};

use super::comparison::Claims;
use super::file_numbers::FileNumbers;
use super::identify::Window;
use super::solver_reach::is_refinable;
use super::twisted_file::twisted;
use crate::catalogue::Label;
use crate::{
    Coefficients, ComplexRecord, Error, FORMAT_VERSION, Form, FormQuery, FormRecord, Settings,
    Trust, Twist, limits,
};

/// A form file has this many decimals of `r` at least, so that it names one form.
const NAMING_DECIMALS: u32 = 10;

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
        let r = field("r", record.r.to_ball())?;
        let typed: Decimal = record.r.mid.parse().map_err(bad_file)?;
        if let Some(asked) = query.label.take() {
            let cause = match &record.label {
                None => Some("this file has no labels; leave the label out".to_owned()),
                Some(own) if Label::are_same(own, &asked) => None,
                Some(own) => Some(format!("the file's label is {own}, but {asked} was asked for")),
            };
            cause.map_or(Ok(()), |cause| Err(Error::BadInput(cause)))?;
        }
        if let Some(asked) = &query.r {
            let listed = Window { centre: r.to_f64(), reach: r.rad().to_f64() };
            if !Window::of(&asked.clone().into()).meets(listed) {
                let cause = format!("the file's r is {typed}, but {asked} was asked for");
                return Err(Error::BadInput(cause));
            }
        }
        let named = self
            .coefficients
            .iter()
            .zip(1..)
            .map(|(a, n)| field(&format!("a_{n}"), a.to_ball()).map(Some));
        let coefficients = named.collect::<Result<Vec<_>, _>>()?;
        let root_number = field("root_number", record.root_number.to_ball())?;
        let twist = record.twist.as_ref().map(|twist| twist.parse::<Twist>()).transpose();
        let twist = twist.map_err(bad_file)?;
        if twist.is_none() && !is_refinable(&query, r.to_f64(), coefficients.len())? {
            let bounded = record.stated_trust() < Trust::Heuristic;
            let numbers = FileNumbers { r, coefficients, root_number: Some(root_number), bounded };
            return numbers.to_form(&query, settings);
        }
        if let Some(twin) = record.twin {
            agree("twin number", &mut query.twin, twin)?;
        }
        let first = coefficients.iter().flatten().map(|a| (a.re.to_f64(), a.im.to_f64()));
        let first: Vec<_> = first.take(limits::COMPARED_ENTRIES).collect();
        let form = match twist {
            None => query.only_form_near(&typed, r.rad().to_f64(), &first, settings)?,
            Some(twist) => twisted(&query, twist, (&typed, r.rad().to_f64()), &first, settings)?,
        };

        Claims { r: Some(r), coefficients }.compare(&form, settings, |found| {
            let is_found = |(&prime, &sign)| found.atkin_lehner.contains(&(prime, sign));
            let is_own =
                |label| found.label.as_deref().is_some_and(|own| Label::are_same(own, label));
            let checks = [
                ("label", record.label.as_deref().is_none_or(is_own)),
                ("root_number", root_number.overlaps(&found.root_number)),
                ("fricke", record.fricke.is_none_or(|sign| found.fricke() == Some(sign))),
                ("atkin_lehner", record.atkin_lehner.iter().all(is_found)),
            ];
            checks.into_iter().filter_map(|(name, holds)| (!holds).then_some(name)).collect()
        })?;
        form.note_doubtful_label(settings);
        Ok(form)
    }
}

fn field<T>(name: &str, parsed: Result<T, ParseDecimalError>) -> Result<T, Error> {
    parsed.map_err(|cause| bad_file(format!("{name}: {cause}")))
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
