//! Keeping a folder's files when its job grows. Each step may be interrupted and done again.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use crate::claim::Claim;
use crate::error::if_sound;
use crate::levels::folder_name;
use crate::part::{FORMS, MANIFEST, OfJob, Part};
use crate::record::Record;
use crate::sealed::{DOCUMENT_BYTES, read, unseal};
use crate::{Error, Job};

impl Part {
    /// Gives each record of a smaller job the number that its form has in this manifest. Those that
    /// still serve become this job's, and the rest stay until they are replaced.
    pub fn carry_over(&self, claim: &Claim) -> Result<(), Error> {
        let mut names: Vec<_> = Self::record_names(&self.root).collect();
        // Numbers only grow, so from the last one down no file is overwritten before it has moved.
        names.sort_by(|one, other| (other.len(), other).cmp(&(one.len(), one)));
        for name in names {
            let Some(mut record) = if_sound(unseal::<Record>(&self.root, &name))? else { continue };
            let Some(position) = self.position_of(&record) else { continue };
            if record.job.lost_in(self.job()).is_some() {
                continue;
            }
            if record.serves(self.job()) {
                record.job = self.job().clone();
            }
            let (old, new) =
                (self.root.join(name), self.root.join(Self::file_name(position, "json")));
            if old != new {
                rename_if_there(&old.with_extension("npy"), &new.with_extension("npy"))?;
                rename_if_there(&old, &new)?;
            }
            claim.write_sealed(&new, &record)?;
        }
        Ok(())
    }

    fn position_of(&self, record: &Record) -> Option<usize> {
        let r = record.form.r.to_ball().ok()?;
        self.manifest.roster.forms().iter().position(|form| record.is_of(form, &r))
    }
}

/// Moves the survey of one level in `root`, if there is one, into the folder of that level.
/// `job` is that of its manifest, if that is sound.
pub(crate) fn move_down(root: &Path, job: Option<Job>, claim: &Claim) -> Result<(), Error> {
    let recorded = || Part::record_names(root).find_map(|name| unseal::<OfJob>(root, &name).ok());
    let Some(level) = job.as_ref().map(|job| job.level).or_else(|| Some(recorded()?.job.level))
    else {
        return Ok(());
    };
    let (old, own) = (root.join(FORMS), root.join(folder_name(level)));
    fs::create_dir_all(own.join(FORMS)).map_err(Error::at(&own))?;
    if job.is_some() {
        claim.write(&own.join(MANIFEST), &read(root, MANIFEST, DOCUMENT_BYTES)?)?;
    }
    for entry in fs::read_dir(&old).into_iter().flatten().flatten() {
        rename_if_there(&entry.path(), &own.join(FORMS).join(entry.file_name()))?;
    }
    // It is empty, so it does no harm if it stays.
    drop(fs::remove_dir(old));
    Ok(())
}

/// Without locks, another process may have moved the file.
fn rename_if_there(old: &Path, new: &Path) -> Result<(), Error> {
    match fs::rename(old, new) {
        Err(cause) if cause.kind() != ErrorKind::NotFound => Err(Error::at(old)(cause)),
        _ => Ok(()),
    }
}
