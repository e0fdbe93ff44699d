//! How much memory a job may use.

mod cgroup;
mod ulimit;

use std::path::Path;

use self::ulimit::Ulimits;
use crate::{Error, Settings};

const MEBIBYTE: f64 = (1 << 20) as f64;

/// Assumed to be free where the system does not say.
const FALLBACK: u64 = 4 << 30;

/// The program itself, its tables and its threads' stacks.
pub(crate) const OVERHEAD: f64 = 12e6;

/// The bytes that the system can still give, and the limit that says so, if one does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Room {
    bytes: u64,
    limit: Option<&'static str>,
}

impl Room {
    /// `root` is `/` except in tests.
    fn measure(root: &Path, threads: usize) -> Self {
        let free = field(&read(root.join("proc/meminfo")), "MemAvailable:");
        let free = Self { bytes: free.map_or(FALLBACK, |kibibytes| kibibytes * 1024), limit: None };
        let group = (cgroup::room(root), "the control group (a container or a batch job)");
        let limits = Ulimits::read(root).rooms(threads).into_iter().chain([group]);
        let rooms =
            limits.filter_map(|(bytes, name)| Some(Self { bytes: bytes?, limit: Some(name) }));
        rooms.chain([free]).min_by_key(|room| room.bytes).unwrap_or(free)
    }
}

/// A file that the system lacks sets no limit.
fn read(path: impl AsRef<Path>) -> String {
    String::from_utf8_lossy(&std::fs::read(path).unwrap_or_default()).into_owned()
}

/// The number after `name`, on the first line that starts with it.
fn field(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

/// The most threads that leave a job enough room under `ulimit -v` and `ulimit -d`.
///
/// Each thread maps about 70 MiB, used or not. Ask before you start a pool. With neither limit, or
/// on a system other than Linux, it is `usize::MAX`.
pub fn threads_that_fit() -> usize {
    Ulimits::read(Path::new("/")).threads()
}

impl Settings {
    fn room(&self) -> Room {
        self.room.unwrap_or_else(|| Room::measure(Path::new("/"), rayon::current_num_threads()))
    }

    /// Keeps the budget as it is now. Otherwise a job's own memory would count against it twice,
    /// and work that was planned to fit would be refused halfway.
    pub(crate) fn with_fixed_budget(&self) -> Self {
        let mut fixed = self.clone();
        fixed.room = Some(self.room());
        fixed
    }

    pub(crate) fn memory_budget(&self) -> f64 {
        self.max_memory.unwrap_or(u64::MAX).min(self.room().bytes) as f64
    }

    /// How many jobs of `bytes` each the budget holds. It is an error if none does.
    pub(crate) fn jobs_that_fit(&self, bytes: f64) -> Result<usize, Error> {
        self.check_memory(bytes)?;
        Ok((((self.memory_budget() - OVERHEAD) / bytes) as usize).max(1))
    }

    /// Refuses a job whose estimated need is over the budget.
    ///
    /// # Errors
    /// If that many `bytes` are not [allowed](Self::max_memory), or not free.
    pub fn check_memory(&self, bytes: f64) -> Result<(), Error> {
        let (needed, budget) = (bytes + OVERHEAD, self.memory_budget());
        if needed <= budget {
            return Ok(());
        }
        let Room { bytes: room, limit } = self.room();
        let limit = limit.filter(|_| self.max_memory.is_none_or(|allowed| room <= allowed));
        Err(Error::TooLarge(format!(
            "this job needs about {:.0} MiB of memory, but only {:.0} MiB is {}; \
             allow more memory, or ask for less",
            (needed / MEBIBYTE).ceil(),
            (budget / MEBIBYTE).floor(),
            limit.map_or("allowed or free".to_owned(), |limit| format!("usable under {limit}"))
        )))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A folder that stands for `/`, with these files.
    pub fn system(files: &[(&str, &str)]) -> tempfile::TempDir {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        root
    }

    #[test]
    fn the_least_room_binds_and_a_refusal_names_it() {
        let refusal = |free: &str, settings: Settings| {
            let root = system(&[
                ("proc/meminfo", &format!("MemFree: 1 kB\nMemAvailable: {free} kB\n")),
                ("proc/self/mountinfo", "3 2 0:2 / /groups rw - cgroup2 none rw\n"),
                ("proc/self/cgroup", "0::/job\n"),
                ("groups/job/memory.max", "104857600\n"),
            ]);
            let mut settings = settings;
            settings.room = Some(Room::measure(root.path(), 1));
            settings.check_memory(1e9).unwrap_err().to_string()
        };
        let (usual, tight) = (Settings::default, Settings::default().max_memory(20 << 20));
        assert!(refusal("999999", usual()).contains("100 MiB is usable under the control group"));
        assert!(refusal("51200", usual()).contains("50 MiB is allowed or free"));
        assert!(refusal("999999", tight).contains("20 MiB is allowed or free"));
    }
}
