//! Sharing a folder among processes, with locks where the file system has them.

use std::fs::{self, File, TryLockError};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::Error;
use crate::sealed::{seal, write_whole};

/// Locks and drafts. It holds nothing that needs to be kept.
pub(crate) const WORK: &str = "work";

/// The right to write the files of one name. The system takes it back if the process dies.
///
/// Without locks, two processes may both have it. Each then writes a draft of its own, and renames
/// it to the same file with the same contents, so only time is lost.
pub(crate) struct Claim {
    _lock: File,
    lock_path: PathBuf,
    draft: PathBuf,
    /// Why the claim holds no lock, if it holds none.
    pub unlocked: Option<io::Error>,
}

impl Claim {
    /// `None` if another process has the claim and `wait` is false.
    pub fn new(root: &Path, name: &str, wait: bool) -> Result<Option<Self>, Error> {
        Self::locking(root, name, |file| {
            if wait { file.lock().map_err(TryLockError::Error) } else { file.try_lock() }
        })
    }

    /// Every shard may want the manifest at once, and a cluster's locks may hold only within a node.
    pub fn of_manifest(root: &Path) -> Result<Option<Self>, Error> {
        let mut claim = Self::new(root, "survey", true)?;
        claim.iter_mut().for_each(Self::keep_draft_private);
        Ok(claim)
    }

    fn locking(
        root: &Path,
        name: &str,
        mut try_lock: impl FnMut(&File) -> Result<(), TryLockError>,
    ) -> Result<Option<Self>, Error> {
        let base = root.join(WORK).join(name);
        let (lock_path, draft) = (base.with_extension("lock"), base.with_extension("draft"));
        let lock = File::options()
            .append(true)
            .create(true)
            .open(&lock_path)
            .map_err(Error::at(&lock_path))?;
        let unlocked = loop {
            match try_lock(&lock) {
                Ok(()) => break None,
                Err(TryLockError::WouldBlock) => return Ok(None),
                Err(TryLockError::Error(cause)) if cause.kind() == io::ErrorKind::Interrupted => {}
                // File systems refuse in many ways: ENOLCK on NFS, ENOSYS on Lustre, 524 on a Cray.
                // A disk that is truly failing will fail the writes too.
                Err(TryLockError::Error(cause)) => break Some(cause),
            }
        };
        let mut claim = Self { _lock: lock, lock_path, draft, unlocked };
        if claim.unlocked.is_some() {
            claim.keep_draft_private();
        }
        Ok(Some(claim))
    }

    /// The claim on a lock file that a killed process left behind, if there is one.
    pub fn left_over(root: &Path, name: &str) -> Result<Option<Self>, Error> {
        let exists = root.join(WORK).join(name).with_extension("lock").exists();
        if exists { Self::new(root, name, false) } else { Ok(None) }
    }

    /// Gives the draft a name that no other process has, on any node.
    fn keep_draft_private(&mut self) {
        let random = RandomState::new().hash_one(std::process::id());
        self.draft = self.lock_path.with_extension(format!("{random:016x}.draft"));
    }

    pub fn write(&self, path: &Path, bytes: &[u8]) -> Result<(), Error> {
        write_whole(path, &self.draft, bytes)
    }

    pub fn write_sealed(&self, path: &Path, content: &impl Serialize) -> Result<(), Error> {
        self.write(path, seal(content).map_err(Error::at(path))?.as_bytes())
    }

    /// Call this only when the files are sound. Whoever then holds the removed lock file, or a
    /// new one, finds nothing to write.
    pub fn finish(self) {
        // Leftovers here do no harm.
        let _ = (fs::remove_file(&self.draft), fs::remove_file(&self.lock_path));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The claim after the system has given these `answers` in turn.
    fn claim<const N: usize>(answers: [TryLockError; N]) -> Option<(PathBuf, bool)> {
        let (root, mut answers) = (tempfile::tempdir().unwrap(), answers.into_iter());
        fs::create_dir(root.path().join(WORK)).unwrap();
        let claim = Claim::locking(root.path(), "7", |_| answers.next().map_or(Ok(()), Err));
        claim.unwrap().map(|own| (own.draft.file_name().unwrap().into(), own.unlocked.is_some()))
    }

    #[test]
    fn claims_without_a_lock_never_share_a_draft() {
        let refused = |code| claim([TryLockError::Error(io::Error::from_raw_os_error(code))]);
        let claims = [37, 37, 38, 95, 524].map(|code| refused(code).unwrap());
        assert!(claims.iter().all(|(_, unlocked)| *unlocked));
        assert_eq!(std::collections::BTreeSet::from(claims).len(), 5);
    }

    #[test]
    fn a_signal_is_not_taken_for_a_lack_of_locks() {
        let signal = || TryLockError::Error(io::ErrorKind::Interrupted.into());
        assert_eq!(claim([signal()]), Some(("7.draft".into(), false)));
        assert_eq!(claim([signal(), TryLockError::WouldBlock]), None);
    }
}
