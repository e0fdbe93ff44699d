//! Keeping a folder's files when its job grows. Each step may be interrupted and done again.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::claim::Claim;
use crate::error::if_sound;
use crate::levels::folder_name;
use crate::part::{FORMS, MANIFEST, OfJob, Part};
use crate::record::Record;
use crate::sealed::{DOCUMENT_BYTES, checksum, read, unseal};
use crate::{Error, Job};

/// The start of the name of a folder that holds the survey as it was before an extension.
const EARLIER: &str = "before-";

impl Part {
    /// Sets the files of a smaller job aside, as a survey of their own. Those that still serve
    /// come back, under the numbers that their forms have in this manifest.
    pub fn carry_over(&self, claim: &Claim) -> Result<(), Error> {
        let (mut outgrown, mut smaller) = (Vec::new(), None);
        for name in Self::record_names(&self.root) {
            let found = if_sound(unseal::<OfJob>(&self.root, &name))?;
            if let Some(OfJob { job }) = found.filter(|own| own.job != *self.job()) {
                outgrown.push(PathBuf::from(name));
                smaller = Some(job);
            }
        }
        if let Some(job) = smaller {
            self.set_aside(&job, outgrown)?;
        }
        for earlier in self.earlier_folders() {
            for name in Self::record_names(&earlier) {
                self.take_back(&earlier, &name, claim)?;
            }
        }
        Ok(())
    }

    /// The copy is whole before any file goes.
    fn set_aside(&self, job: &Job, records: Vec<PathBuf>) -> Result<(), Error> {
        let folder =
            self.root.join(format!("{EARLIER}{:.8}", checksum(job.to_string().as_bytes())));
        fs::create_dir_all(folder.join(FORMS)).map_err(Error::at(&folder))?;
        let names: Vec<_> =
            records.into_iter().flat_map(|name| [name.with_extension("npy"), name]).collect();
        for name in names.iter().map(PathBuf::as_path).chain([Path::new(MANIFEST)]) {
            link(&self.root.join(name), &folder.join(name))?;
        }
        names
            .iter()
            .map(|name| self.root.join(name))
            .try_for_each(|path| if_there(&path, fs::remove_file(&path)))
    }

    fn take_back(&self, earlier: &Path, name: &str, claim: &Claim) -> Result<(), Error> {
        let Some(mut record) = if_sound(unseal::<Record>(earlier, name))? else { return Ok(()) };
        let serves = record.job.lost_in(self.job()).is_none() && record.serves(self.job());
        let Some(position) = self.position_of(&record).filter(|_| serves) else { return Ok(()) };
        let path = self.root.join(Self::file_name(position, "json"));
        if path.exists() {
            return Ok(());
        }
        link(&earlier.join(name).with_extension("npy"), &path.with_extension("npy"))?;
        record.job = self.job().clone();
        claim.write_sealed(&path, &record)
    }

    fn earlier_folders(&self) -> Vec<PathBuf> {
        let is_earlier = |entry: &fs::DirEntry| {
            let name = entry.file_name();
            let sum = name.to_str().and_then(|name| name.strip_prefix(EARLIER));
            sum.is_some_and(|sum| {
                sum.len() == 8 && sum.bytes().all(|digit| digit.is_ascii_hexdigit())
            })
        };
        let entries = fs::read_dir(&self.root).into_iter().flatten().flatten();
        entries.filter(is_earlier).map(|entry| entry.path()).collect()
    }

    /// Call this only when every file of the job is sound. A copy that stays does no harm.
    pub fn forget_earlier(&self) {
        let is_outgrown = |folder: &PathBuf| {
            let job = |name: String| unseal::<OfJob>(folder, &name).ok().map(|own| own.job);
            Self::record_names(folder)
                .find_map(job)
                .is_some_and(|job| job.lost_in(self.job()).is_none())
        };
        self.earlier_folders()
            .into_iter()
            .filter(is_outgrown)
            .for_each(|folder| drop(fs::remove_dir_all(folder)));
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
        if_there(&entry.path(), fs::rename(entry.path(), own.join(FORMS).join(entry.file_name())))?;
    }
    // It is empty, so it does no harm if it stays.
    drop(fs::remove_dir(old));
    Ok(())
}

/// Gives the file a second name, unless that is taken. Files are only ever replaced whole, so the
/// two are as good as copies.
fn link(old: &Path, new: &Path) -> Result<(), Error> {
    match fs::hard_link(old, new) {
        Err(_) if new.exists() => Ok(()),
        Err(_) => if_there(old, fs::copy(old, new).map(drop)),
        Ok(()) => Ok(()),
    }
}

/// A form outside the range has no zeros, and without locks another process may have come first.
fn if_there(path: &Path, outcome: std::io::Result<()>) -> Result<(), Error> {
    match outcome {
        Err(cause) if cause.kind() != ErrorKind::NotFound => Err(Error::at(path)(cause)),
        _ => Ok(()),
    }
}
