//! Reading a survey's folder, of one level or of several.

use std::path::Path;

use lmaass::{Roster, Settings};
use rayon::prelude::*;

use crate::levels::{folder_name, present};
use crate::part::{FORMS, MANIFEST, OfJob, Part};
use crate::sealed::unseal;
use crate::{Error, Fault, Job, Report, StoredForm};

/// Forms are read ahead, on all cores, until their heights add up to this.
const HEIGHT_READ_AHEAD: f64 = 10_000.0;

/// A survey's folder.
#[derive(Debug)]
pub struct Folder {
    job: Job,
    contents: Contents,
}

#[derive(Debug)]
enum Contents {
    Forms(Box<Part>),
    /// For each level of the job, its folder or what is wrong with that folder's manifest.
    Levels(Vec<Result<Folder, Fault>>),
}

impl Folder {
    /// Opens a folder for reading.
    ///
    /// # Errors
    /// If it is not a survey, or its manifest is damaged.
    pub fn open(root: &Path) -> Result<Self, Error> {
        if !root.join(MANIFEST).exists() && !root.join(FORMS).is_dir() && present(root).is_empty() {
            let cause = format!("{} is not a survey folder: it has no {MANIFEST}", root.display());
            return Err(Error::WrongFolder(cause));
        }
        let OfJob { job } = unseal(root, MANIFEST)?;
        if job.levels.is_empty() {
            return Ok(Self::of(Part::open(root)?));
        }
        let level = |own: Job| match Part::open(&root.join(folder_name(own.level))) {
            Ok(part) if *part.job() == own => Ok(Ok(Self::of(part))),
            Ok(_) => {
                let cause = "it belongs to another survey, or is not yet extended".to_owned();
                Ok(Err(Fault { file: MANIFEST.to_owned(), cause }))
            }
            Err(Error::Damaged(fault)) => Ok(Err(fault)),
            Err(error) => Err(error),
        };
        let levels = job.parts().into_iter().map(level).collect::<Result<_, _>>()?;
        Ok(Self { job, contents: Contents::Levels(levels) })
    }

    fn of(part: Part) -> Self {
        Self { job: part.job().clone(), contents: Contents::Forms(part.into()) }
    }

    /// What the survey was asked to do.
    pub fn job(&self) -> &Job {
        &self.job
    }

    /// The folder of each level that has been begun. A survey of one level, or of a list, gives itself.
    pub fn levels(&self) -> Vec<&Self> {
        match &self.contents {
            Contents::Forms(_) => vec![self],
            Contents::Levels(levels) => levels.iter().flatten().collect(),
        }
    }

    /// The starting values of the forms, unless the folder has several levels.
    pub fn roster(&self) -> Option<&Roster> {
        if let Contents::Forms(part) = &self.contents { Some(&part.manifest.roster) } else { None }
    }

    /// The part of each level, or the fault of its manifest.
    pub(crate) fn parts(&self) -> Vec<Result<&Part, Error>> {
        let levels = match &self.contents {
            Contents::Forms(part) => return vec![Ok(part)],
            Contents::Levels(levels) => levels.iter().zip(&self.job.levels),
        };
        let parts = levels.flat_map(|(folder, own)| match folder {
            Ok(folder) => folder.parts(),
            Err(fault) => vec![Err(Error::Damaged(fault.clone().at_level(own.level)))],
        });
        parts.collect()
    }

    /// An error of `part`, with its file named from this folder.
    pub(crate) fn located(&self, part: &Part, error: Error) -> Error {
        if self.job.levels.is_empty() { error } else { error.at_level(part.job().level) }
    }

    /// The surveyed forms by increasing `r`, level by level. They are read one at a time, or a few
    /// if they are small.
    pub fn forms(&self) -> impl Iterator<Item = Result<StoredForm, Error>> {
        let (parts, ahead) = (self.parts(), (HEIGHT_READ_AHEAD / self.job.to.to_f64()) as usize);
        let most = parts.iter().map(|part| part.as_ref().map_or(1, |part| part.len())).sum();
        let of_part = move |part: Result<_, _>| {
            let (part, fault): (Option<&Part>, _) = match part {
                Ok(part) => (Some(part), None),
                Err(error) => (None, Some(Err(error))),
            };
            let forms =
                part.into_iter().flat_map(move |part| self.forms_of(part, ahead.clamp(1, 100)));
            forms.chain(fault)
        };
        // The limit changes nothing, but tells the caller about how many there are.
        parts.into_iter().flat_map(of_part).take(most)
    }

    fn forms_of(
        &self,
        part: &Part,
        ahead: usize,
    ) -> impl Iterator<Item = Result<StoredForm, Error>> {
        let read = move |position| {
            let entry = part.load(position).map_err(|error| self.located(part, error));
            entry.map(|own| own.scanned).transpose()
        };
        (0..part.len()).step_by(ahead).flat_map(move |first| {
            let batch = first..part.len().min(first + ahead);
            batch.into_par_iter().filter_map(read).collect::<Vec<_>>()
        })
    }

    /// Checks every file, and does every count again from the stored enclosures.
    ///
    /// It does not prove again that the forms exist, or that the enclosures hold zeros.
    ///
    /// # Errors
    /// If the system fails. Damage is not an error: the report names it.
    pub fn verify(&self, settings: &Settings) -> Result<Report, Error> {
        let levels = match &self.contents {
            Contents::Forms(part) => return part.verify(settings),
            Contents::Levels(levels) => levels.iter().zip(self.job.parts()),
        };
        let reports = levels.map(|(folder, job)| match folder {
            Ok(folder) => folder.verify(settings),
            Err(fault) => Ok(Report::of_fault(&job, fault.clone())),
        });
        Ok(Report::of_levels(&self.job, reports.collect::<Result<_, _>>()?))
    }
}
