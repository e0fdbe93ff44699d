//! The libraries' errors, as the package's exceptions.

use std::io;

use lmaass::Error;
use pyo3::PyErr;

pub mod exception {
    pyo3::import_exception!(lmaass, InputError);
    pyo3::import_exception!(lmaass, NoUniqueFormError);
    pyo3::import_exception!(lmaass, LimitError);
    pyo3::import_exception!(lmaass, ProofError);
    pyo3::import_exception!(lmaass, DamagedSurveyError);
}

/// Spells the options that a message names as keyword arguments.
fn with_keywords(message: String) -> String {
    ["label", "parity", "r", "twin"]
        .iter()
        .fold(message, |text, name| text.replace(&format!(" --{name}"), &format!(" {name}=")))
}

pub fn from_job(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::BadInput(_) => exception::InputError::new_err(message),
        Error::NoUniqueForm(_) => exception::NoUniqueFormError::new_err(with_keywords(message)),
        Error::TooLarge(_) => exception::LimitError::new_err(message),
        _ => exception::ProofError::new_err(message),
    }
}

pub fn from_survey(error: lmaass_survey::Error) -> PyErr {
    use lmaass_survey::Error::{Damaged, Job, System};
    let message = error.to_string();
    match error {
        Job(cause) => from_job(cause),
        System { cause, .. } => io::Error::new(cause.kind(), message).into(),
        Damaged(_) => exception::DamagedSurveyError::new_err(message),
        _ => exception::InputError::new_err(message),
    }
}
