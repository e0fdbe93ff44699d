//! The folder of one level, or of one list: its manifest and its file names.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Once;

use lmaass::Roster;
use serde::{Deserialize, Serialize};

use crate::claim::{Claim, WORK};
use crate::error::if_sound;
use crate::sealed::unseal;
use crate::task::Task;
use crate::{Error, Job};

pub(crate) const MANIFEST: &str = "survey.json";
pub(crate) const FORMS: &str = "forms";

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub job: Job,
    #[serde(flatten)]
    pub roster: Roster,
    /// Why each row of a list that names no form was left out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub failed_rows: Vec<String>,
}

/// Any document, as far as it names its job.
#[derive(Serialize, Deserialize)]
pub(crate) struct OfJob {
    pub job: Job,
}

impl Manifest {
    /// The search of an `earlier` manifest is not repeated.
    fn new(task: &Task<'_>, earlier: Option<&Self>) -> Result<Self, Error> {
        let Task { job, list, settings, .. } = *task;
        let (family, from, to) = (job.family(), &job.r_min, &job.r_max);
        let (roster, failed_rows) = match (list, earlier) {
            (Some(list), _) => list.roster(&family, from, to, settings)?,
            (None, Some(earlier)) => {
                (earlier.roster.extended(&family, from, to, settings)?, vec![])
            }
            (None, None) => (Roster::new(&family, from, to, settings)?, Vec::new()),
        };
        if list.is_some() && roster.forms().is_empty() {
            let why = failed_rows.first().map_or("none is of this level and range", String::as_str);
            let cause = format!("no row of the list gives a form to survey: {why}");
            return Err(lmaass::Error::BadInput(cause).into());
        }
        Ok(Self { job: job.clone(), roster, failed_rows })
    }
}

#[derive(Debug)]
pub(crate) struct Part {
    pub root: PathBuf,
    pub manifest: Manifest,
    /// The labels of each form's rows, by the form's number.
    pub labels: BTreeMap<usize, Vec<String>>,
    /// The note that the file system has no locks.
    pub no_locks: Once,
}

impl Part {
    fn new(root: &Path, manifest: Manifest) -> Self {
        let mut labels = BTreeMap::<_, Vec<_>>::new();
        for row in manifest.roster.rows() {
            for &number in &row.forms {
                labels.entry(number).or_default().extend(row.label.clone());
            }
        }
        Self { root: root.to_owned(), manifest, labels, no_locks: Once::new() }
    }

    pub fn open(root: &Path) -> Result<Self, Error> {
        Ok(Self::new(root, unseal(root, MANIFEST)?))
    }

    pub fn job(&self) -> &Job {
        &self.manifest.job
    }

    /// Opens the folder for `task`, and creates, repairs or extends its manifest if need be.
    pub fn prepare(task: &Task<'_>) -> Result<Self, Error> {
        let Task { root, job, settings, .. } = *task;
        // Nothing is created until the job is known to be good and to match what is there.
        let (manifest, is_new) = match Self::read_manifest(task)? {
            Some(manifest) if manifest.job == *job => (manifest, false),
            earlier => (Manifest::new(task, earlier.as_ref())?, true),
        };
        let part = Self::new(root, manifest);
        part.workers(settings)?;
        for name in [FORMS, WORK] {
            fs::create_dir_all(root.join(name)).map_err(Error::at(root))?;
        }
        if is_new && let Some(claim) = Claim::of_manifest(root)? {
            if Self::read_manifest(task)?.is_none_or(|found| found.job != *job) {
                if task.extends {
                    part.carry_over(&claim)?;
                }
                claim.write_sealed(&root.join(MANIFEST), &part.manifest)?;
            }
            claim.finish();
            return Self::open(root);
        }
        Ok(part)
    }

    /// The manifest, if it is sound. It is an error if the folder is another job's, unless the
    /// task extends that job.
    pub fn read_manifest(task: &Task<'_>) -> Result<Option<Manifest>, Error> {
        let root = task.root;
        let manifest = if_sound(unseal::<Manifest>(root, MANIFEST))?;
        if let Some(manifest) = &manifest {
            task.admit(MANIFEST, &manifest.job)?;
        } else if root.join(MANIFEST).exists() && !root.join(FORMS).is_dir() {
            return Err(Error::not_ours(root));
        }
        // Another job's record is overwritten only if the manifest and a record both disown it:
        // otherwise the manifest may be the stray file.
        let mut foreign = Ok(());
        for name in Self::record_names(root) {
            let Some(OfJob { job }) = if_sound(unseal(root, &name))? else { continue };
            match task.admit(&name, &job) {
                Ok(()) if manifest.is_some() => return Ok(manifest),
                Ok(()) => {}
                refusal => foreign = refusal,
            }
        }
        foreign.map(|()| manifest)
    }

    /// The records that are in the folder, whether or not a manifest calls for them.
    pub fn record_names(root: &Path) -> impl Iterator<Item = String> {
        let entries = fs::read_dir(root.join(FORMS)).into_iter().flatten().flatten();
        let names = entries.map(|entry| format!("{FORMS}/{}", entry.file_name().display()));
        names.filter(|name| name.ends_with(".json"))
    }

    /// The number of forms, with those just outside the range that the count of forms needs.
    pub fn len(&self) -> usize {
        self.manifest.roster.forms().len()
    }

    pub fn stem(position: usize) -> String {
        format!("{:05}", position + 1)
    }

    pub fn file_name(position: usize, extension: &str) -> String {
        format!("{FORMS}/{}.{extension}", Self::stem(position))
    }
}
