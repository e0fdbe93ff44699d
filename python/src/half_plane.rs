//! The form itself: its values, and its picture.

use lmaass::ComplexDecimal;
use lmaass_stats::{Frame, Picture};
use pyo3::prelude::*;

use crate::balls::Store;
use crate::decimal::parse;
use crate::error::from_job;
use crate::form::Form;
use crate::job::Options;
use crate::values::{Evaluated, in_parts};

#[pyfunction]
pub fn values_at(
    form: &Form,
    points: Vec<(String, String)>,
    options: Options<'_>,
) -> PyResult<Evaluated<(Store, Store)>> {
    let point = |(re, im): &(String, String)| {
        Ok(ComplexDecimal { re: parse("Re z", re)?, im: parse("Im z", im)? })
    };
    let (form, points) = (form.0.clone(), points.iter().map(point).collect::<PyResult<Vec<_>>>()?);
    options.run(move |settings| form.values_at(&points, settings).map(in_parts).map_err(from_job))
}

/// The bytes of a PNG or SVG file.
#[pyfunction]
#[pyo3(signature = (form, size, window, svg, options))]
pub fn picture(
    form: &Form,
    size: Option<(u32, u32)>,
    window: Option<[f64; 4]>,
    svg: bool,
    options: Options<'_>,
) -> PyResult<Vec<u8>> {
    let (form, frame) = (form.0.clone(), Frame::new(size, window).map_err(from_job)?);
    options.run(move |settings| {
        let picture = Picture::new(&form, &frame, settings).map_err(from_job)?;
        Ok(if svg { picture.svg()?.into_bytes() } else { picture.png()? })
    })
}
