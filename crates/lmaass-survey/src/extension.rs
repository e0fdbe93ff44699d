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

/// The folder in which the survey of `job` is set aside. No folder of a user's has such a name.
fn earlier_name(job: &Job) -> String {
    format!("before-{:.8}", checksum(job.to_string().as_bytes()))
}

/// The surveys that are set aside in `root`.
fn earlier_folders(root: &Path) -> Vec<(PathBuf, Job)> {
    let earlier = |entry: fs::DirEntry| {
        let folder = entry.path();
        let is_named = |own: &OfJob| *entry.file_name() == *earlier_name(&own.job);
        entry.file_name().to_str()?.starts_with("before-").then_some(())?;
        let mut jobs = Part::record_names(&folder).filter_map(|name| unseal(&folder, &name).ok());
        let OfJob { job } = jobs.find(is_named)?;
        Some((entry.path(), job))
    };
    fs::read_dir(root).into_iter().flatten().flatten().filter_map(earlier).collect()
}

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
            self.set_aside(&job, outgrown, claim)?;
        }
        for (earlier, _) in earlier_folders(&self.root) {
            for name in Self::record_names(&earlier) {
                self.take_back(&earlier, &name, claim)?;
            }
        }
        Ok(())
    }

    /// The copy is whole before any file goes.
    fn set_aside(&self, job: &Job, records: Vec<PathBuf>, claim: &Claim) -> Result<(), Error> {
        let folder = self.root.join(earlier_name(job));
        fs::create_dir_all(folder.join(FORMS)).map_err(Error::at(&folder))?;
        let names: Vec<_> =
            records.into_iter().flat_map(|name| [name.with_extension("npy"), name]).collect();
        for name in names.iter().map(PathBuf::as_path).chain([Path::new(MANIFEST)]) {
            link(&self.root.join(name), &folder.join(name), claim)?;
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
        link(&earlier.join(name).with_extension("npy"), &path.with_extension("npy"), claim)?;
        record.job = self.job().clone();
        claim.write_sealed(&path, &record)
    }

    /// Removes our files of the smaller jobs. Call it only when every file of this job is sound.
    /// Whatever stays does no harm.
    pub fn forget_earlier(&self) {
        let is_outgrown = |job: &Job| job != self.job() && job.lost_in(self.job()).is_none();
        for (folder, _) in earlier_folders(&self.root).iter().filter(|own| is_outgrown(&own.1)) {
            let is_ours =
                |name: &String| unseal(folder, name).is_ok_and(|OfJob { job }| is_outgrown(&job));
            let names: Vec<_> =
                Self::record_names(folder).chain([MANIFEST.to_owned()]).filter(is_ours).collect();
            for path in names.iter().map(|name| folder.join(name)) {
                drop([path.with_extension("npy"), path].map(fs::remove_file));
            }
            drop([&folder.join(FORMS), folder].map(fs::remove_dir));
        }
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
    let Some(moved) = job.clone().or_else(|| Some(recorded()?.job)) else { return Ok(()) };
    let (old, own) = (root.join(FORMS), root.join(folder_name(moved.level)));
    // The same job there is an interrupted move.
    let mut present = [MANIFEST.to_owned()].into_iter().chain(Part::record_names(&own));
    if let Some(OfJob { job }) =
        present.find_map(|name| unseal(&own, &name).ok()).filter(|own: &OfJob| own.job != moved)
    {
        let own = own.display();
        return Err(Error::WrongFolder(format!(
            "{own} holds another survey ({job}); move it away first"
        )));
    }
    fs::create_dir_all(own.join(FORMS)).map_err(Error::at(&own))?;
    if job.is_some() {
        claim.write(&own.join(MANIFEST), &read(root, MANIFEST, DOCUMENT_BYTES)?)?;
    }
    for (folder, job) in earlier_folders(root) {
        if_there(&folder, fs::rename(&folder, own.join(earlier_name(&job))))?;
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
fn link(old: &Path, new: &Path, claim: &Claim) -> Result<(), Error> {
    match fs::hard_link(old, new) {
        Err(_) if new.exists() => Ok(()),
        Err(_) => match fs::read(old) {
            Ok(bytes) => claim.write(new, &bytes),
            Err(cause) => if_there(old, Err(cause)),
        },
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
