//! The jobs on one form: zeros, values and coefficients.

use lmaass::{ComplexBall, ComplexPoint, Error, FormFile, Quantity, Scan, Values, ZeroQuery};
use pyo3::prelude::*;

use crate::balls::Store;
use crate::decimal::{BallText, parse, parse_point};
use crate::error::from_job;
use crate::form::Form;
use crate::job::Options;

#[derive(IntoPyObject)]
pub struct Scanned {
    start: String,
    to: String,
    zeros: Store,
    slopes: Option<Store>,
    zeros_up_to: Option<u64>,
    trust: String,
    shortfall: Option<String>,
    central_order: Option<u32>,
    first_index: Option<u64>,
}

impl From<&Scan> for Scanned {
    fn from(scan: &Scan) -> Self {
        Self {
            start: scan.from().to_string(),
            to: scan.to().to_string(),
            zeros: Store(scan.zeros().to_vec()),
            slopes: scan.slopes().map(|slopes| Store(slopes.to_vec())),
            zeros_up_to: scan.zeros_up_to(),
            trust: scan.form().trust.to_string(),
            shortfall: scan.shortfall().map(str::to_owned),
            central_order: scan.central_order(),
            first_index: scan.first_index(),
        }
    }
}

/// The values, their trust, and whether all have their digits.
pub type Evaluated<T> = (T, String, bool);

pub fn in_parts(found: Values<ComplexBall>) -> Evaluated<(Store, Store)> {
    let (re, im) = found.values.into_iter().map(|value| (value.re.into(), value.im.into())).unzip();
    ((Store(re), Store(im)), found.form.trust.to_string(), found.complete)
}

/// A `first_zero` takes the place of `start`, and it or a `count` that of `to`.
#[pyfunction]
#[pyo3(signature = (form, start, to, first_zero, count, slopes, options))]
pub fn scan(
    form: &Form,
    start: &str,
    to: &str,
    first_zero: Option<i64>,
    count: Option<u64>,
    slopes: bool,
    options: Options<'_>,
) -> PyResult<Scanned> {
    let query = match (first_zero, count) {
        (Some(rank), count) => ZeroQuery::from_rank(rank, count.unwrap_or(1)),
        (None, Some(count)) => ZeroQuery::above(parse("start", start)?, count),
        (None, None) => ZeroQuery::between(parse("start", start)?, parse("to", to)?),
    };
    let (form, query) = (form.0.clone(), if slopes { query.with_slopes() } else { query });
    options.run(move |settings| {
        form.scan_for(&query, settings).map(|scan| Scanned::from(&scan)).map_err(from_job)
    })
}

#[pyfunction]
pub fn l_values(
    form: &Form,
    points: Vec<(BallText, BallText)>,
    derivative: u32,
    completed: bool,
    log_derivative: bool,
    options: Options<'_>,
) -> PyResult<Evaluated<(Store, Store)>> {
    let quantity = match (completed, log_derivative) {
        (true, _) => Quantity::Completed,
        (_, true) => Quantity::LogDerivative,
        _ => Quantity::Derivative(derivative),
    };
    let point = |(re, im): &(BallText, BallText)| {
        Ok(ComplexPoint::new(parse_point("Re s", re)?, parse_point("Im s", im)?))
    };
    let (form, points) = (form.0.clone(), points.iter().map(point).collect::<PyResult<Vec<_>>>()?);
    options
        .run(move |settings| form.l_at(&points, quantity, settings).map(in_parts).map_err(from_job))
}

#[pyfunction]
pub fn z_at(
    form: &Form,
    points: Vec<BallText>,
    derivative: u32,
    options: Options<'_>,
) -> PyResult<Evaluated<Store>> {
    let points = points.iter().map(|t| parse_point("t", t)).collect::<PyResult<Vec<_>>>()?;
    let form = form.0.clone();
    options.run(move |settings| {
        let found = form.z_at(&points, derivative, settings).map_err(from_job)?;
        Ok((found.values.into_iter().collect(), found.form.trust.to_string(), found.complete))
    })
}

#[pyfunction]
pub fn z_values(
    form: &Form,
    start: &str,
    to: &str,
    step: &str,
    derivative: u32,
    options: Options<'_>,
) -> PyResult<Evaluated<Store>> {
    let form = form.0.clone();
    let (start, to, step) = (parse("start", start)?, parse("to", to)?, parse("step", step)?);
    options.run(move |settings| {
        let found =
            form.z_derivatives(&start, &to, &step, derivative, settings).map_err(from_job)?;
        let values = found.values.into_iter().map(|(_, value)| value).collect();
        Ok((values, found.form.trust.to_string(), found.complete))
    })
}

#[pyfunction]
pub fn coefficients(
    form: &Form,
    count: usize,
    options: Options<'_>,
) -> PyResult<Evaluated<(Store, Store)>> {
    let form = form.0.clone();
    options.run(move |settings| form.coefficients(count, settings).map(in_parts).map_err(from_job))
}

/// The text of a form file, and whether all its numbers have their digits.
#[pyfunction]
#[pyo3(signature = (form, count, options))]
pub fn form_file(
    form: &Form,
    count: Option<usize>,
    options: Options<'_>,
) -> PyResult<(String, bool)> {
    let count = count.unwrap_or_else(|| form.0.coefficients_to_save());
    let (form, digits) = (form.0.clone(), options.digits);
    options.run(move |settings| {
        let found = form.coefficients(count, settings).map_err(from_job)?;
        let file = FormFile::new(&found, digits.unwrap_or(found.digits));
        let file = file.map_err(|cause| from_job(Error::from(cause)))?;
        let text = serde_json::to_string_pretty(&file).map_err(std::io::Error::from)?;
        Ok((text + "\n", found.complete))
    })
}
