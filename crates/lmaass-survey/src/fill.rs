//! Filling the folder of one level or one list.

use lmaass::{Event, Settings};

use crate::claim::Claim;
use crate::error::if_sound;
use crate::part::Part;
use crate::task::Task;
use crate::{Error, Fault, Report};

/// The name of the stage in which forms are computed.
pub(crate) const SURVEYING: &str = "surveying";

/// Does a task of one level or one list, and checks the result.
pub(crate) fn fill(task: &Task<'_>) -> Result<Report, Error> {
    let Task { root, list, shard, settings, .. } = *task;
    let folder = Part::prepare(task)?;
    if list.is_some() && folder.manifest.roster.rows().is_empty() {
        settings.report(Event::Note(
            "this folder has no account of the list's rows, so it has no labels and may not name \
             every row that was left out; to add one, remove its survey.json and run the survey \
             again, which keeps the zeros",
        ));
    }
    let share: Vec<usize> = (0..folder.len()).filter(|&position| shard.has(position)).collect();
    settings.report(Event::Stage { name: "checking what is done", steps: 0 });
    let missing = folder.missing(&share)?;

    let steps = missing.iter().map(|&position| folder.cost(position)).sum();
    settings.report(Event::Stage { name: SURVEYING, steps });
    let (busy, mut failures) = folder.fill(&missing, false, settings)?;
    // Wait for the forms that other processes hold, and do them if those processes died.
    failures.extend(folder.fill(&busy, true, settings)?.1);

    let everything: Vec<usize> = (0..folder.len()).collect();
    let is_written = |&position: &usize| root.join(Part::file_name(position, "json")).exists();
    let checked = if everything.iter().all(is_written) { &everything } else { &share };
    let mut report = folder.verify_some(checked, settings)?;
    for fault in &mut report.faults {
        if let Some(failure) = failures.iter().find(|failure| failure.file == fault.file) {
            fault.clone_from(failure);
        }
    }
    if report.faults.is_empty() && report.left_to_other_shards == 0 {
        folder.forget_earlier();
    }
    Ok(report)
}

impl Part {
    /// The relative cost of a form, for the estimate of the time left.
    fn cost(&self, position: usize) -> u64 {
        let form = &self.manifest.roster.forms()[position];
        let at_level_1 = (form.approximate_r() + self.job().to.to_f64() / 200.0) as u64 + 1;
        at_level_1 * u64::from(form.level())
    }

    fn is_sound(&self, position: usize) -> Result<bool, Error> {
        Ok(if_sound(self.load(position))?.is_some())
    }

    fn missing(&self, positions: &[usize]) -> Result<Vec<usize>, Error> {
        let mut missing = Vec::new();
        for &position in positions {
            if !self.is_sound(position)? {
                missing.push(position);
            } else if let Some(claim) = Claim::left_over(&self.root, &Self::stem(position))? {
                claim.finish();
            }
        }
        Ok(missing)
    }

    /// Computes `positions`. Returns those that another process holds, and the failures.
    fn fill(
        &self,
        positions: &[usize],
        wait: bool,
        settings: &Settings,
    ) -> Result<(Vec<usize>, Vec<Fault>), Error> {
        let outcomes = self.for_each(positions, settings, |position, own| {
            let failure = match self.fill_one(position, wait, own, settings) {
                Ok(false) => return Ok((Some(position), None)),
                Ok(true) => None,
                Err(Error::Job(cause)) if cause != lmaass::Error::Interrupted => {
                    let r = self.manifest.roster.forms()[position].approximate_r();
                    let cause = format!("the form with r = {r:.8} failed: {cause}");
                    settings.report(Event::Note(&cause));
                    Some(Fault { file: Self::file_name(position, "json"), cause })
                }
                Err(error) => return Err(error),
            };
            settings.report(Event::Advanced(self.cost(position)));
            Ok((None, failure))
        })?;
        let busy = outcomes.iter().filter_map(|&(busy, _)| busy).collect();
        Ok((busy, outcomes.into_iter().filter_map(|(_, failure)| failure).collect()))
    }

    /// False if another process holds the form. The work is done with `own`, which has no observer.
    fn fill_one(
        &self,
        position: usize,
        wait: bool,
        own: &Settings,
        settings: &Settings,
    ) -> Result<bool, Error> {
        let Some(claim) = Claim::new(&self.root, &Self::stem(position), wait)? else {
            return Ok(false);
        };
        if let Some(cause) = &claim.unlocked {
            self.no_locks.call_once(|| {
                settings.report(Event::Note(&format!(
                    "{} cannot be locked: {cause}; the survey goes on safely, but processes that \
                     share the folder repeat each other's work unless each has its own shard",
                    self.root.display()
                )));
            });
        }
        if !self.is_sound(position)? {
            self.compute(position, &claim, own)?;
        }
        claim.finish();
        Ok(true)
    }
}
