//! Running one crate's tests in the scratch copy, each in a process of its own.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use serde_json::Value;

/// A test that takes this many times as long as it did, and these seconds more, has stalled.
const PATIENCE: (u32, Duration) = (20, Duration::from_secs(30));
const POLL: Duration = Duration::from_millis(5);

pub struct Test {
    binary: PathBuf,
    name: String,
    time: Duration,
    reached: BTreeSet<usize>,
}

/// The tests of one crate, the quickest first.
pub struct Suite {
    folder: PathBuf,
    tests: Vec<Test>,
}

impl Suite {
    /// Runs each test of `package` with no mutant on, to see which it reaches.
    pub fn new(root: &Path, package: &str, programs: &[Program]) -> Result<Self> {
        let mut suite = Self { folder: root.join("crates").join(package), tests: Vec::new() };
        let mut named = Vec::new();
        for (_, binary) in programs.iter().filter(|(folder, _)| *folder == suite.folder) {
            let list = Command::new(binary).args(["--list", "--format=terse"]).output()?.stdout;
            let list = String::from_utf8(list)?;
            let names = list.lines().filter_map(|line| line.strip_suffix(": test"));
            named.extend(names.map(|name| (binary.clone(), name.to_owned())));
        }
        let measure = |(binary, name): (PathBuf, String)| {
            let (log, start) = (tempfile::NamedTempFile::new()?, Instant::now());
            let status =
                suite.command(&binary, &name).env("MUTANTS_REACHED", log.path()).status()?;
            ensure!(status.success(), "{name} of {package} fails with no mutant on");
            let reached =
                std::fs::read_to_string(log)?.lines().map(str::parse).collect::<Result<_, _>>()?;
            Ok(Test { binary, name, time: start.elapsed(), reached })
        };
        suite.tests = named.into_par_iter().with_max_len(1).map(measure).collect::<Result<_>>()?;
        suite.tests.sort_by_key(|test| test.time);
        Ok(suite)
    }

    fn command(&self, binary: &Path, name: &str) -> Command {
        let mut command = Command::new(binary);
        command
            .args(["--exact", name])
            .current_dir(&self.folder)
            .env("CARGO_MANIFEST_DIR", &self.folder);
        // One failure is enough, and need not be made small or kept.
        command
            .env("PROPTEST_MAX_SHRINK_ITERS", "0")
            .env("PROPTEST_DISABLE_FAILURE_PERSISTENCE", "1");
        command.env("RUST_BACKTRACE", "0").stdout(Stdio::null()).stderr(Stdio::null());
        command
    }

    pub fn is_empty(&self) -> bool {
        self.tests.is_empty()
    }

    /// The tests whose work the mutant changes.
    pub fn reaching(&self, mutant: usize) -> Vec<&Test> {
        self.tests.iter().filter(|test| test.reached.contains(&mutant)).collect()
    }

    /// Whether one of the `tests` fails or stalls with the mutant on.
    pub fn catches(&self, mutant: usize, tests: &[&Test]) -> Result<bool> {
        for test in tests {
            let mut child =
                self.command(&test.binary, &test.name).env("MUTANT", mutant.to_string()).spawn()?;
            let end = Instant::now() + test.time * PATIENCE.0 + PATIENCE.1;
            while child.try_wait()?.is_none() && Instant::now() < end {
                std::thread::sleep(POLL);
            }
            child.kill()?;
            if !child.wait()?.success() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// A crate's folder, and one of its test programs.
pub type Program = (PathBuf, PathBuf);

/// One build for all the `packages`, since another choice of them would compile the lower crates again.
pub fn build(root: &Path, packages: &BTreeSet<&str>) -> Result<Vec<Program>> {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.args(["test", "--release", "--no-run", "--tests", "--message-format=json"]);
    cargo.args(packages.iter().map(|package| format!("--package={package}")));
    let output = cargo.current_dir(root).env("CARGO_TARGET_DIR", root.join("target")).output()?;
    let messages = String::from_utf8(output.stdout)?;
    let messages = messages.lines().map(serde_json::from_str).collect::<Result<Vec<Value>, _>>()?;
    let errors = messages.iter().filter(|own| own["message"]["level"] == "error");
    let errors: String = errors.filter_map(|own| own["message"]["rendered"].as_str()).collect();
    let log = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "the copy did not build with its switches:\n{errors}{log}");
    let programs = messages.iter().filter(|own| own["profile"]["test"] == true);
    let program = |own: &Value| {
        let folder = Path::new(own["manifest_path"].as_str()?).parent()?;
        Some((folder.to_owned(), PathBuf::from(own["executable"].as_str()?)))
    };
    programs.map(|own| program(own).context("a test has no program")).collect()
}
