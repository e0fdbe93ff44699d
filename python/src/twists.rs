//! A family of twists.

use lmaass::{Decimal, TwistFamily, TwistResult};
use pyo3::prelude::*;

use crate::decimal::{BallText, complex_text, parse};
use crate::error::from_job;
use crate::form::Form;
use crate::job::Options;
use crate::values::Scanned;

#[derive(IntoPyObject)]
pub struct Twisted {
    twist: String,
    discriminant: Option<i64>,
    root_number: (BallText, BallText),
    value: (BallText, BallText),
    nonzero: bool,
    scan: Option<Scanned>,
}

impl From<TwistResult> for Twisted {
    fn from(own: TwistResult) -> Self {
        Self {
            twist: own.twist.to_string(),
            discriminant: own.twist.discriminant(),
            root_number: complex_text(&own.root_number),
            value: complex_text(&own.value),
            nonzero: own.is_nonzero(),
            scan: own.scan.as_ref().map(Scanned::from),
        }
    }
}

#[derive(FromPyObject)]
pub enum Family {
    Discriminants(i64, i64),
    Modulus(u32),
}

/// The twists, their trust, and whether all is complete.
#[pyfunction]
#[pyo3(signature = (form, family, derivative, to, options))]
pub fn twists(
    form: &Form,
    family: Family,
    derivative: u32,
    to: Option<&str>,
    options: Options<'_>,
) -> PyResult<(Vec<Twisted>, String, bool)> {
    let to: Option<Decimal> = to.map(|to| parse("to", to)).transpose()?;
    let family = match family {
        Family::Discriminants(first, last) => TwistFamily::Discriminants(first, last),
        Family::Modulus(modulus) => TwistFamily::Modulus(modulus),
    };
    let form = form.0.clone();
    options.run(move |settings| {
        let all = form.twists(family, derivative, to.as_ref(), settings).map_err(from_job)?;
        let twists = all.values.into_iter().map(Twisted::from).collect();
        Ok((twists, all.form.trust.to_string(), all.complete))
    })
}
