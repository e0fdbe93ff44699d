//! Starting, resuming or extending a survey.

use std::path::Path;

use lmaass::{FormSource, Roster, Settings, limits};

use crate::sealed::checksum;
use crate::task::Task;
use crate::{Error, Job, MAX_DIGITS, Report, Shard, fill, levels};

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
    run(Task { root, job, list: None, shard, extends: false, settings })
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
    run(Task { root, job, list: Some(list), shard, extends: false, settings })
}

/// [`survey`], or [`survey_list`] if there is a `list`, in a folder that may hold a smaller job.
///
/// The job may have more levels, a wider range of `r`, a greater height or more digits. Levels of
/// the folder that it leaves out are kept. No search is repeated, and a form's zeros are proven
/// again only for a greater height or more digits.
///
/// # Errors
/// As for those, or if the folder has something that the job would take away.
pub fn extend(
    root: &Path,
    job: &Job,
    list: Option<&FormSource>,
    shard: Shard,
    settings: &Settings,
) -> Result<Report, Error> {
    run(Task { root, job, list, shard, extends: true, settings })
}

fn run(task: Task<'_>) -> Result<Report, Error> {
    let list = task.list.map(|list| checksum(list.identity().as_bytes()));
    let job = &Job { list, ..task.job.normalised() };
    let settings = &task.settings.clone().digits(job.digits);
    check(job, settings)?;
    if task.root.exists() && !task.root.is_dir() {
        let cause = format!("{} is a file, not a folder", task.root.display());
        return Err(Error::WrongFolder(cause));
    }
    let job = &levels::with_those_found(&Task { job, settings, ..task })?;
    let task = Task { job, settings, ..task };
    if job.levels.is_empty() { fill::fill(&task) } else { levels::fill(&task) }
}

/// Refuses a bad job before the work on any of its levels.
fn check(job: &Job, settings: &Settings) -> Result<(), lmaass::Error> {
    let refuse = |cause: &str| Err(lmaass::Error::BadInput(cause.to_owned()));
    if job.digits > MAX_DIGITS {
        let cause = format!("the number of digits is past a survey's limit of {MAX_DIGITS}");
        return Err(lmaass::Error::TooLarge(cause));
    }
    // A range with no forms has no scan to refuse the height.
    if job.to.to_rational() <= 0 || job.to.to_f64() > limits::HEIGHT {
        let limit = limits::HEIGHT;
        return refuse(&format!("the height must be above 0 and within the limit of {limit:e}"));
    }
    match (job.levels.is_empty(), job.is_countable()) {
        (true, false) => Ok(()),
        (false, false) => {
            refuse("a survey of a file takes one level, or all; leave out the others")
        }
        (false, true) if job.character != 1 => {
            refuse("a character belongs to one level; survey each level in a folder of its own")
        }
        (is_alone, true) => job.parts().iter().try_for_each(|part| {
            let checked = Roster::check(&part.family(), &part.r_min, &part.r_max, settings);
            let named = |cause| format!("at level {}, {cause}", part.level);
            checked.map_err(|error| match error {
                lmaass::Error::BadInput(cause) if !is_alone => {
                    lmaass::Error::BadInput(named(cause))
                }
                lmaass::Error::TooLarge(cause) if !is_alone => {
                    lmaass::Error::TooLarge(named(cause))
                }
                other => other,
            })
        }),
    }
}
