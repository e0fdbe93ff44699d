//! Filling a folder, on all cores.

use std::io;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use lmaass::{Event, FormSource, Settings, limits};

use crate::folder::Claim;
use crate::sealed::checksum;
use crate::{Error, Fault, Folder, Job, MAX_DIGITS, Report, Shard};

/// Does the share `shard` of `job` in the folder `root`, and checks the result.
///
/// Files that are there and sound are kept, and the rest are computed, so the same call resumes
/// or repairs a survey. Several processes may share a folder. The job's digits replace those of
/// `settings`.
///
/// # Errors
/// If the job is malformed or too large, the folder holds another survey, or the system fails.
/// A form that cannot be proven is not an error: the report names it.
pub fn survey(root: &Path, job: &Job, shard: Shard, settings: &Settings) -> Result<Report, Error> {
    run(root, &Job { list: None, ..job.clone() }, None, shard, settings)
}

/// [`survey`] of the forms of `list` that are in the job's range of `r`, and of its level
/// unless that is 0. The report is never `complete`, and names the rows that give no form.
///
/// # Errors
/// As for [`survey`], or if no row gives a form. A folder made from another list is refused.
pub fn survey_list(
    root: &Path,
    job: &Job,
    list: &FormSource,
    shard: Shard,
    settings: &Settings,
) -> Result<Report, Error> {
    let job = Job { list: Some(checksum(list.identity().as_bytes())), ..job.clone() };
    run(root, &job, Some(list), shard, settings)
}

fn run(
    root: &Path,
    job: &Job,
    list: Option<&FormSource>,
    shard: Shard,
    settings: &Settings,
) -> Result<Report, Error> {
    if job.digits > MAX_DIGITS {
        let cause = format!("the number of digits is past a survey's limit of {MAX_DIGITS}");
        return Err(lmaass::Error::TooLarge(cause).into());
    }
    // A range with no forms has no scan to refuse the height.
    if job.to.to_rational() <= 0 || job.to.to_f64() > limits::HEIGHT {
        let cause =
            format!("the height must be above 0 and within the limit of {:e}", limits::HEIGHT);
        return Err(lmaass::Error::BadInput(cause).into());
    }
    let settings = settings.clone().digits(job.digits);
    let folder = Folder::prepare(root, &job.normalised(), list, &settings)?;
    let share: Vec<usize> = (0..folder.len()).filter(|&position| shard.has(position)).collect();
    settings.report(Event::Stage { name: "checking what is done", steps: 0 });
    let missing = folder.missing(&share)?;

    let steps = missing.iter().map(|&position| folder.cost(position)).sum();
    settings.report(Event::Stage { name: "surveying", steps });
    let (busy, mut failures) = folder.fill(&missing, false, &settings)?;
    // Wait for the forms that other processes hold, and do them if those processes died.
    failures.extend(folder.fill(&busy, true, &settings)?.1);

    let everything: Vec<usize> = (0..folder.len()).collect();
    let is_written = |&position: &usize| root.join(Folder::file_name(position, "json")).exists();
    let checked = if everything.iter().all(is_written) { &everything } else { &share };
    let mut report = folder.verify_some(checked, &settings)?;
    for fault in &mut report.faults {
        if let Some(failure) = failures.iter().find(|failure| failure.file == fault.file) {
            fault.clone_from(failure);
        }
    }
    Ok(report)
}

impl Folder {
    /// How many forms to work on at once. It refuses a job that the memory cannot hold.
    pub(crate) fn workers(&self, settings: &Settings) -> Result<usize, Error> {
        let (forms, job) = (self.manifest.roster.forms(), self.job());
        let settings = settings.clone().digits(job.digits);
        let mut workers = rayon::current_num_threads();
        let of_highest_level = forms.iter().max_by_key(|form| form.level());
        for form in [forms.first(), forms.last(), of_highest_level].into_iter().flatten() {
            workers = workers.min(form.scans_that_fit(&0.into(), &job.to, &settings)?);
        }
        Ok(workers)
    }

    /// The relative cost of a form, for the estimate of the time left.
    fn cost(&self, position: usize) -> u64 {
        let r = self.manifest.roster.forms()[position].approximate_r();
        (r + self.job().to.to_f64() / 200.0) as u64 + 1
    }

    fn is_sound(&self, position: usize) -> Result<bool, Error> {
        match self.load(position) {
            Ok(_) => Ok(true),
            Err(Error::Damaged(_)) => Ok(false),
            Err(error) => Err(error),
        }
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
        let workers = self.workers(settings)?.min(positions.len());
        let threads = rayon::current_num_threads() / workers.max(1);
        let (next, outcome) = (AtomicUsize::new(0), Mutex::new((Vec::new(), Vec::new())));
        let record = || outcome.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let work = || -> Result<(), Error> {
            let own = settings.one_of(workers);
            while let Some(&position) = positions.get(next.fetch_add(1, Ordering::Relaxed)) {
                match self.fill_one(position, wait, &own) {
                    Ok(false) => record().0.push(position),
                    Ok(true) => settings.report(Event::Advanced(self.cost(position))),
                    Err(Error::Job(cause)) if cause != lmaass::Error::Interrupted => {
                        let r = self.manifest.roster.forms()[position].approximate_r();
                        let file = Self::file_name(position, "json");
                        let fault = Fault {
                            file,
                            cause: format!("the form with r = {r:.8} failed: {cause}"),
                        };
                        settings.report(Event::Note(&fault.cause));
                        settings.report(Event::Advanced(self.cost(position)));
                        record().1.push(fault);
                    }
                    Err(error) => {
                        next.store(positions.len(), Ordering::Relaxed);
                        return Err(error);
                    }
                }
            }
            Ok(())
        };
        // A pool for each worker, so that a thread never starts one form in the middle of another.
        let in_own_pool = || {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            pool.map_err(|cause| Error::at(&self.root)(io::Error::other(cause)))?.install(work)
        };
        std::thread::scope(|scope| {
            let handles: Vec<_> = (0..workers).map(|_| scope.spawn(in_own_pool)).collect();
            handles.into_iter().try_for_each(|handle| {
                handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        })?;
        Ok(std::mem::take(&mut *record()))
    }

    /// False if another process holds the form.
    fn fill_one(&self, position: usize, wait: bool, settings: &Settings) -> Result<bool, Error> {
        let Some(claim) = Claim::new(&self.root, &Self::stem(position), wait)? else {
            return Ok(false);
        };
        if !self.is_sound(position)? {
            self.compute(position, &claim, settings)?;
        }
        claim.finish();
        Ok(true)
    }
}
