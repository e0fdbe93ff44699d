//! Reading a survey's folder.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::sync_channel;

use lmaass::{BallRecord, FormRecord};
use lmaass_survey::StoredForm;
use pyo3::prelude::*;

use crate::balls::Store;
use crate::decimal::BallText;
use crate::error::from_survey;
use crate::job::{Inbox, Options, spawn};

#[derive(IntoPyObject)]
struct Job {
    level: u32,
    character: u32,
    r_min: String,
    r_max: String,
    to: String,
    digits: u32,
    levels: Vec<(u32, String)>,
}

#[derive(IntoPyObject)]
struct Report {
    complete: bool,
    forms: u64,
    zeros: u64,
    trust: String,
    faults: Vec<String>,
    failed_rows: Vec<String>,
    gap: Option<String>,
    none_exceptional: bool,
}

#[derive(IntoPyObject)]
struct Stored {
    label: Option<String>,
    level: u32,
    character: u32,
    parity: String,
    twin: Option<u32>,
    atkin_lehner: BTreeMap<u32, i8>,
    r: BallText,
    root_number: (BallText, BallText),
    trust: String,
    central_order: u32,
    zeros: Store,
    labels: Vec<String>,
}

impl From<StoredForm> for Stored {
    fn from(StoredForm { form, central_order, zeros, labels, .. }: StoredForm) -> Self {
        let text = |ball: BallRecord| (ball.mid, ball.rad);
        let FormRecord { label, level, character, parity, twin, atkin_lehner, trust, .. } = form;
        Self {
            label,
            level,
            character,
            parity,
            twin,
            atkin_lehner,
            r: text(form.r),
            root_number: (text(form.root_number.re), text(form.root_number.im)),
            trust,
            central_order,
            zeros: Store(zeros),
            labels,
        }
    }
}

#[pyclass(frozen, module = "lmaass._core")]
pub struct Folder(Arc<lmaass_survey::Folder>);

#[pymethods]
impl Folder {
    #[new]
    fn new(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        let folder = py.detach(|| lmaass_survey::Folder::open(&path)).map_err(from_survey)?;
        Ok(Self(folder.into()))
    }

    fn job(&self) -> Job {
        let job = self.0.job();
        let [r_min, r_max, to] = [&job.r_min, &job.r_max, &job.to].map(ToString::to_string);
        let levels = job.levels.iter().map(|own| (own.level, own.r_max.to_string())).collect();
        let (level, character, digits) = (job.level, job.character, job.digits);
        Job { level, character, r_min, r_max, to, digits, levels }
    }

    fn verify(&self, options: Options<'_>) -> PyResult<Report> {
        let folder = self.0.clone();
        let report = options.run(move |settings| folder.verify(settings).map_err(from_survey))?;
        Ok(Report {
            complete: report.complete,
            forms: report.forms(),
            zeros: report.zeros,
            faults: report.faults.iter().map(ToString::to_string).collect(),
            trust: report.trust.to_string(),
            failed_rows: report.failed_rows,
            gap: report.count.gap,
            none_exceptional: report.count.none_exceptional,
        })
    }

    fn forms(&self) -> PyResult<Reader> {
        let (folder, (sender, receiver)) = (self.0.clone(), sync_channel(0));
        spawn(Some(1), move || {
            let forms = folder.forms().map(|form| form.map(Stored::from).map_err(from_survey));
            // A send fails once the reader is dropped.
            let _ = forms.map(Some).chain([None]).try_for_each(|form| sender.send(form).ok());
        })?;
        Ok(Reader { inbox: Inbox::new(receiver), ended: false.into() })
    }
}

/// The forms of a folder, from a thread that reads one ahead.
#[pyclass(frozen, module = "lmaass._core")]
pub struct Reader {
    inbox: Inbox<Option<PyResult<Stored>>>,
    ended: AtomicBool,
}

#[pymethods]
impl Reader {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Stored>> {
        if self.ended.load(Ordering::Relaxed) {
            return Ok(None);
        }
        let form = self.inbox.wait(py)?;
        self.ended.fetch_or(form.is_none(), Ordering::Relaxed);
        form.transpose()
    }
}
