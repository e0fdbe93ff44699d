//! The jobs on one form: zeros, values and coefficients.

use lmaass::{ComplexBall, ComplexDecimal, Error, FormFile, Values};
use pyo3::prelude::*;

use crate::balls::Store;
use crate::decimal::parse;
use crate::error::from_job;
use crate::form::Form;
use crate::job::Options;

#[derive(IntoPyObject)]
pub struct Scanned {
    zeros: Store,
    trust: String,
    shortfall: Option<String>,
    central_order: Option<u32>,
    first_index: Option<u64>,
}

/// The values, their trust, and whether all have their digits.
pub type Evaluated<T> = (T, String, bool);

pub fn in_parts(found: Values<ComplexBall>) -> Evaluated<(Store, Store)> {
    let (re, im) = found.values.into_iter().map(|value| (value.re.into(), value.im.into())).unzip();
    ((Store(re), Store(im)), found.form.trust.to_string(), found.complete)
}

#[pyfunction]
pub fn scan(form: &Form, start: &str, to: &str, options: Options<'_>) -> PyResult<Scanned> {
    let (form, start, to) = (form.0.clone(), parse("start", start)?, parse("to", to)?);
    options.run(move |settings| {
        let scan = form.scan(start, to, settings).map_err(from_job)?;
        Ok(Scanned {
            zeros: Store(scan.zeros().to_vec()),
            trust: scan.form().trust.to_string(),
            shortfall: scan.shortfall().map(str::to_owned),
            central_order: scan.central_order(),
            first_index: scan.first_index(),
        })
    })
}

#[pyfunction]
pub fn l_values(
    form: &Form,
    points: Vec<(String, String)>,
    derivative: u32,
    options: Options<'_>,
) -> PyResult<Evaluated<(Store, Store)>> {
    let point = |(re, im): &(String, String)| {
        Ok(ComplexDecimal { re: parse("Re s", re)?, im: parse("Im s", im)? })
    };
    let (form, points) = (form.0.clone(), points.iter().map(point).collect::<PyResult<Vec<_>>>()?);
    options.run(move |settings| {
        form.l_values(&points, derivative, settings).map(in_parts).map_err(from_job)
    })
}

#[pyfunction]
pub fn z_values(
    form: &Form,
    start: &str,
    to: &str,
    step: &str,
    options: Options<'_>,
) -> PyResult<Evaluated<Store>> {
    let form = form.0.clone();
    let (start, to, step) = (parse("start", start)?, parse("to", to)?, parse("step", step)?);
    options.run(move |settings| {
        let found = form.z_values(&start, &to, &step, settings).map_err(from_job)?;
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
