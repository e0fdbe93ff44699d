//! A stand-in for a user's machine: no m4, no compiled GMP, and none of the checkout's settings.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

/// The starts of the names of variables that Cargo, the checkout or a developer may have set.
const DROPPED: [&str; 11] = [
    "CARGO",
    "RUST",
    "ac_cv_",
    "PROPTEST_",
    "CFLAGS",
    "M4",
    "LD_LIBRARY_PATH",
    "MAN",
    "PYTHON",
    "VIRTUAL_ENV",
    "GIT_",
];
/// The exceptions, which say where the tools are and how to download crates.
const KEPT: [&str; 5] = ["CARGO_HOME", "CARGO_HTTP_", "CARGO_NET_", "CARGO_REGISTR", "RUSTUP_HOME"];

fn is_dropped(variable: &str) -> bool {
    let matches = |start: &&str| variable.starts_with(start);
    DROPPED.iter().any(matches) && !KEPT.iter().any(matches)
}

pub struct Machine {
    scratch: PathBuf,
    /// Holds the git repository, and failing programs that hide m4 and any other `lmaass-cli`.
    fixed: PathBuf,
}

impl Machine {
    /// Copies the last commit of `checkout`. What an earlier run compiled in `scratch` is kept.
    pub fn new(checkout: &Path, scratch: &Path) -> Result<Self> {
        fs::create_dir_all(scratch).with_context(|| format!("creating {}", scratch.display()))?;
        let scratch = scratch.canonicalize()?;
        ensure!(
            !scratch.starts_with(checkout.canonicalize()?),
            "the scratch folder must be outside the checkout, or Cargo reads its configuration"
        );
        let fixed = scratch.join("lmaass-machine");
        if fixed.exists() {
            fs::remove_dir_all(&fixed)?;
        }
        fs::create_dir(&fixed)?;
        let machine = Self { scratch, fixed };
        let script = r#"
            git clone --quiet --bare "$0" lmaass.git
            git -C "$0" diff --quiet HEAD || echo "note: only what is committed is installed" >&2
            for hidden in m4 lmaass-cli; do ln -s "$(type -P false)" $hidden; done"#;
        let status = machine.shell(&machine.fixed)?.args(["-ec", script]).arg(checkout).status()?;
        ensure!(status.success(), "could not clone {}", checkout.display());
        Ok(machine)
    }

    /// An empty folder to work and install in.
    pub fn new_home(&self) -> Result<TempDir> {
        Ok(tempfile::tempdir_in(&self.scratch)?)
    }

    fn gmp_cache(&self) -> PathBuf {
        self.scratch.join("gmp-cache")
    }

    pub fn has_gmp(&self) -> bool {
        self.gmp_cache().exists()
    }

    /// Bash, in `home`. `cargo install` puts its programs in `.cargo/bin` there.
    pub fn shell(&self, home: &Path) -> Result<Command> {
        let root = home.join(".cargo");
        let path = env::var_os("PATH").unwrap_or_default();
        let path =
            [root.join("bin"), self.fixed.clone()].into_iter().chain(env::split_paths(&path));
        let mut bash = Command::new("bash");
        bash.current_dir(home)
            .stdin(Stdio::null())
            .stderr(Stdio::inherit())
            .env_clear()
            .envs(env::vars_os().filter(|(name, _)| !is_dropped(&name.to_string_lossy())))
            .env("PATH", env::join_paths(path)?)
            .env("CARGO_INSTALL_ROOT", root)
            .env("CARGO_TARGET_DIR", self.scratch.join("target"))
            .env("GMP_MPFR_SYS_CACHE", self.gmp_cache())
            .env("LMAASS_GIT", format!("file://{}", self.fixed.join("lmaass.git").display()));
        Ok(bash)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_the_checkout_sets_is_dropped() {
        let config = include_str!("../../../.cargo/config.toml");
        let table = config.split_once("[env]\n").unwrap().1.split("\n[").next().unwrap();
        let settings = table.lines().filter(|line| !line.starts_with('#'));
        let names: Vec<_> = settings.filter_map(|line| Some(line.split_once(" = ")?.0)).collect();
        assert!(names.contains(&"ac_cv_host") && names.into_iter().all(is_dropped));
        assert!(
            ["RUSTFLAGS", "CARGO_ENCODED_RUSTFLAGS", "RUSTUP_TOOLCHAIN"]
                .into_iter()
                .all(is_dropped)
        );
        assert!(!["CARGO_HOME", "RUSTUP_HOME", "HOME"].into_iter().any(is_dropped));
    }

    #[test]
    fn a_scratch_folder_in_the_checkout_is_refused() {
        let checkout = tempfile::tempdir().unwrap();
        let refusal =
            Machine::new(checkout.path(), &checkout.path().join("scratch")).err().unwrap();
        assert!(refusal.to_string().contains("outside the checkout"));
    }
}
