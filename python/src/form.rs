//! Naming one form, and listing many.

use std::collections::BTreeMap;
use std::io::Cursor;

use lmaass::{FormList, FormQuery, FormSource, FormSummary, Parity};
use pyo3::prelude::*;

use crate::decimal::{BallText, ball_text, complex_text, parse};
use crate::error::exception::InputError;
use crate::error::from_job;
use crate::job::Options;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Query {
    r: Option<String>,
    index: Option<u64>,
    label: Option<String>,
    level: Option<u32>,
    character: Option<u32>,
    odd: Option<bool>,
    fricke: Option<i8>,
    twin: Option<u32>,
}

impl Query {
    fn parsed(self) -> PyResult<FormQuery> {
        let mut query = FormQuery::default();
        query.r = self.r.map(|r| parse("r", &r)).transpose()?;
        query.parity = self.odd.map(|odd| if odd { Parity::Odd } else { Parity::Even });
        (query.index, query.label) = (self.index, self.label);
        (query.level, query.character) = (self.level, self.character);
        (query.fricke, query.twin) = (self.fricke, self.twin);
        Ok(query)
    }
}

#[derive(IntoPyObject)]
pub struct Summary {
    r: BallText,
    root_number: (BallText, BallText),
    atkin_lehner: BTreeMap<u32, i8>,
    trust: String,
}

impl From<FormSummary> for Summary {
    fn from(summary: FormSummary) -> Self {
        Self {
            r: ball_text(&summary.r),
            root_number: complex_text(&summary.root_number),
            atkin_lehner: summary.atkin_lehner.into_iter().collect(),
            trust: summary.trust.to_string(),
        }
    }
}

/// What is known of a form without a proof.
#[derive(IntoPyObject)]
struct Outline {
    label: Option<String>,
    twisted_by: Option<String>,
    level: u32,
    character: u32,
    parity: String,
    fricke: Option<i8>,
    twin: Option<u32>,
    self_dual: bool,
    refinable: bool,
    approximate_r: f64,
}

#[pyclass(frozen, module = "lmaass._core")]
pub struct Form(pub lmaass::Form);

#[pymethods]
impl Form {
    /// The form that `query` names, in the contents of a file if there is one.
    #[staticmethod]
    fn named(query: Query, file: Option<&[u8]>, options: Options<'_>) -> PyResult<Self> {
        let (query, file) = (query.parsed()?, file.map(<[u8]>::to_vec));
        options.run(move |settings| {
            let form = match file {
                None => lmaass::Form::find(&query, settings),
                Some(bytes) => FormSource::read(Cursor::new(bytes), settings)?
                    .and_then(|file| file.to_form(&query, settings)),
            };
            form.map(Self).map_err(from_job)
        })
    }

    #[staticmethod]
    fn from_hint(hint: &str) -> PyResult<Self> {
        serde_json::from_str(hint).map(Self).map_err(|cause| InputError::new_err(cause.to_string()))
    }

    /// `None` if only a file describes the form.
    fn hint(&self) -> Option<String> {
        serde_json::to_string(&self.0).ok()
    }

    fn outline(&self) -> Outline {
        let form = &self.0;
        Outline {
            label: form.label(),
            twisted_by: form.twisted_by().map(|twist| twist.to_string()),
            level: form.level(),
            character: form.character(),
            parity: form.parity().to_string(),
            fricke: form.fricke(),
            twin: form.twin(),
            self_dual: form.is_self_dual(),
            refinable: form.is_refinable(),
            approximate_r: form.approximate_r(),
        }
    }

    fn summary(&self, options: Options<'_>) -> PyResult<Summary> {
        let form = self.0.clone();
        options.run(move |settings| form.summary(settings).map(Summary::from).map_err(from_job))
    }

    fn twist(&self, character: String, options: Options<'_>) -> PyResult<Self> {
        let form = self.0.clone();
        options.run(move |_| {
            character.parse().and_then(|own| form.twist(own)).map(Self).map_err(from_job)
        })
    }

    fn dual(&self, options: Options<'_>) -> PyResult<Self> {
        let form = self.0.clone();
        options.run(move |_| form.dual().map(Self).map_err(from_job))
    }
}

#[pyfunction]
pub fn resembles_label(text: &str) -> bool {
    FormQuery::resembles_label(text)
}

#[derive(IntoPyObject)]
pub struct Listed {
    forms: Vec<(Form, Summary)>,
    first_index: Option<u64>,
    shortfall: Option<String>,
    gap: Option<String>,
    none_exceptional: bool,
    quarter_forms: Vec<String>,
}

#[pyfunction]
pub fn find(
    level: u32,
    character: u32,
    start: &str,
    to: &str,
    count: bool,
    options: Options<'_>,
) -> PyResult<Listed> {
    let (start, to, mut family) = (parse("start", start)?, parse("to", to)?, FormQuery::default());
    (family.level, family.character) = (Some(level), Some(character));
    options.run(move |settings| {
        let find = if count { FormList::find } else { FormList::find_uncounted };
        let list = find(&family, &start, &to, settings).map_err(from_job)?;
        let forms = list.forms.into_iter().map(|(form, summary)| (Form(form), summary.into()));
        Ok(Listed {
            forms: forms.collect(),
            first_index: list.first_index,
            shortfall: list.shortfall,
            gap: list.gap,
            none_exceptional: list.none_exceptional,
            quarter_forms: list.quarter_forms.iter().map(ToString::to_string).collect(),
        })
    })
}
