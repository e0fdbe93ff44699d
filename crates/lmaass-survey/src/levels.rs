//! A survey of several levels. Each is a survey of its own, in a folder of its own.

use std::fs;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use lmaass::{Event, Settings};

use crate::claim::{Claim, WORK};
use crate::error::if_sound;
use crate::fill::SURVEYING;
use crate::part::{FORMS, MANIFEST, OfJob, Part};
use crate::sealed::unseal;
use crate::task::Task;
use crate::{Error, Fault, Job, LevelRange, Report, extension};

const PREFIX: &str = "level-";

pub(crate) fn folder_name(level: u32) -> String {
    format!("{PREFIX}{level}")
}

/// The levels that have a folder in `root`, whether or not a manifest calls for them.
pub(crate) fn present(root: &Path) -> Vec<u32> {
    let entries = fs::read_dir(root).into_iter().flatten().flatten();
    let level =
        |entry: fs::DirEntry| entry.file_name().to_str()?.strip_prefix(PREFIX)?.parse().ok();
    entries.filter_map(level).collect()
}

/// The task's job, with any other level that the folder has. It refuses another job's folder.
pub(crate) fn with_those_found(task: &Task<'_>) -> Result<Job, Error> {
    let Task { root, job, .. } = *task;
    let found = match if_sound(unseal(root, MANIFEST))? {
        Some(OfJob { job: found }) => {
            task.admit_levels(MANIFEST, &found).map(|()| found.parts())?
        }
        None => without_manifest(task)?,
    };
    let range = |part: &Job| LevelRange::new(part.level, part.r_max.clone());
    let (own, mut levels) = (job.parts(), Vec::new());
    let is_other = |part: &&Job| own.iter().all(|own| own.level != part.level);
    levels.extend(found.iter().filter(|_| job.is_countable()).filter(is_other).map(range));
    if levels.is_empty() {
        return Ok(job.clone());
    }
    if job.character != 1 {
        let cause = "a character belongs to one level; use another folder for this one";
        return Err(Error::WrongFolder(cause.to_owned()));
    }
    let kept = Job { levels: levels.clone(), ..job.clone() }.normalised().levels();
    task.settings.report(Event::Note(&format!("the folder keeps its {kept} too")));
    levels.extend(own.iter().map(range));
    Ok(Job { levels, ..job.clone() }.normalised())
}

/// The jobs that the other files of the folder name. It refuses those that do not fit the task.
fn without_manifest(task: &Task<'_>) -> Result<Vec<Job>, Error> {
    let (root, own, levels) = (task.root, task.job.parts(), present(task.root));
    if root.join(MANIFEST).exists() && levels.is_empty() && !root.join(FORMS).is_dir() {
        return Err(Error::not_ours(root));
    }
    let mut found = Vec::new();
    for name in levels.into_iter().map(|level| format!("{}/{MANIFEST}", folder_name(level))) {
        let Some(OfJob { job }) = if_sound(unseal(root, &name))? else { continue };
        if task.job.levels.is_empty() || !own.contains(&job) {
            task.admit_levels(&name, &job)?;
        }
        found.push(job);
    }
    for name in Part::record_names(root).filter(|_| task.extends || !task.job.levels.is_empty()) {
        let Some(OfJob { job }) = if_sound(unseal(root, &name))? else { continue };
        task.admit_levels(&name, &job)?;
        found.push(job);
        break;
    }
    Ok(found)
}

/// Does the task at each level. A level that fails does not stop the others.
pub(crate) fn fill(task: &Task<'_>) -> Result<Report, Error> {
    write_manifest(task)?;
    let parts = task.job.parts();
    let total: f64 = parts.iter().map(cost).sum();
    let (mut reports, mut done) = (Vec::new(), 0.0);
    // Shards start at different levels, so that those that share a folder share the searches.
    let before =
        parts.iter().scan(0.0, |sum, part| Some(std::mem::replace(sum, *sum + cost(part))));
    let first = before.take_while(|&sum| sum < task.shard.start() * total).count();
    for place in (first..parts.len()).chain(0..first) {
        let (job, share) = (&parts[place], cost(&parts[place]) / total);
        let own = Task {
            root: &task.root.join(folder_name(job.level)),
            job,
            shard: task.shard.at_level(place),
            // The manifest above has admitted the job, and may have been extended by an earlier run.
            extends: true,
            settings: &observed(task.settings, job.level, (done, share)),
            ..*task
        };
        reports.push(match crate::fill::fill(&own) {
            Err(Error::Job(lmaass::Error::ProofFailed(cause))) => {
                own.settings.report(Event::Note(&cause));
                Report::of_fault(job, Fault { file: MANIFEST.to_owned(), cause })
            }
            outcome => outcome.map_err(|error| error.at_level(job.level))?,
        });
        done += share;
    }
    task.settings.report(Event::Overall(1.0));
    reports.sort_by_key(|report| report.job.level);
    Ok(Report::of_levels(task.job, reports))
}

fn write_manifest(task: &Task<'_>) -> Result<(), Error> {
    let Task { root, job, .. } = *task;
    let found = || Ok::<_, Error>(if_sound(unseal::<OfJob>(root, MANIFEST))?.map(|own| own.job));
    if found()?.as_ref() == Some(job) {
        return Ok(());
    }
    fs::create_dir_all(root.join(WORK)).map_err(Error::at(root))?;
    let Some(claim) = Claim::of_manifest(root)? else { return Ok(()) };
    let found = found()?;
    if let Some(found) = &found {
        // Another process may have come first, with a job that has levels of its own.
        task.admit_levels(MANIFEST, found)?;
        if found.levels.iter().any(|own| job.levels.iter().all(|new| new.level != own.level)) {
            let cause = format!("{} was extended meanwhile; run this again", root.display());
            return Err(Error::WrongFolder(cause));
        }
    }
    extension::move_down(root, found.filter(|found| found.levels.is_empty()), &claim)?;
    claim.write_sealed(&root.join(MANIFEST), &OfJob { job: job.clone() })?;
    claim.finish();
    Ok(())
}

/// About the seconds that a level takes, fitted to the LMFDB's levels. Only the ratios are used.
fn cost(job: &Job) -> f64 {
    let (level, low, high) = (f64::from(job.level), job.r_min.to_f64(), job.r_max.to_f64());
    let forms = 1.0 + level * (high * high - low * low) / 20.0;
    let proof = 0.3 * (level / 100.0).powf(1.7) * ((high + 6.0) / 20.0).powi(2);
    forms * (0.03 + proof + job.to.to_f64() * 4e-6)
}

/// Names the level in each note, and turns its progress into that of the whole job, of which it
/// has `share` after `done`.
fn observed(settings: &Settings, level: u32, (done, share): (f64, f64)) -> Settings {
    let (outer, surveyed) = (settings.clone(), Mutex::new((0, 0)));
    outer.report(Event::Overall(done));
    settings.clone().observer(move |event| {
        let mut surveyed = surveyed.lock().unwrap_or_else(PoisonError::into_inner);
        match event {
            Event::Note(note) => {
                return outer.report(Event::Note(&format!("level {level}: {note}")));
            }
            Event::Stage { name, steps } => *surveyed = (0, steps * u64::from(name == SURVEYING)),
            Event::Advanced(steps) if surveyed.1 > 0 => {
                surveyed.0 += steps;
                // The last step is left out, since a share of 1 would end the job.
                outer.report(Event::Overall(
                    done + share * surveyed.0 as f64 / (surveyed.1 + 1) as f64,
                ));
            }
            _ => {}
        }
        outer.report(event);
    })
}
