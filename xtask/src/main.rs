//! Chores of the lmaass workspace, run as `cargo xtask TASK`. Each task is one module.

mod bench;
mod catalogue;
mod fixtures;
mod installs;
mod mutants;
mod peers;
mod slurm;
mod spaces;
mod verify_table;

use std::path::{Path, PathBuf};

use clap::Parser;

/// Chores of the lmaass workspace.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Recompute Booker and Then's Table 1 from its five values of r
    VerifyTable(verify_table::Options),
    /// Regenerate every derived fixture
    Fixtures(fixtures::Options),
    /// Time the command line, beside lcalc, PARI and one FFT
    Bench(bench::Options),
    /// Write the starting values of the LMFDB's forms from a survey, or check them
    Catalogue(catalogue::Options),
    /// Prove the list of newforms complete for every level and even character up to a bound
    Spaces(spaces::Options),
    /// Weaken each bound and each check in a scratch copy, and report those that no test notices
    Mutants(mutants::Options),
    /// Run the job-array script on a one-node Slurm, and compare with an unsharded survey
    Slurm,
    /// Run the exports in lcalc and PARI, and compare their zeros with ours
    Peers,
    /// Run the commands of docs/install.md outside the checkout, with no m4
    Installs(installs::Options),
}

fn fixture_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("fixtures")
}

/// Builds `lmaass-cli`, which lands beside this program.
fn built_cli() -> anyhow::Result<PathBuf> {
    let cargo = std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into());
    let mut build = std::process::Command::new(cargo);
    build.args(["build", "--release", "--quiet", "--package", "lmaass-cli"]);
    anyhow::ensure!(build.status()?.success(), "lmaass-cli did not build");
    Ok(std::env::current_exe()?
        .with_file_name(format!("lmaass-cli{}", std::env::consts::EXE_SUFFIX)))
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::VerifyTable(options) => verify_table::run(&options),
        Task::Catalogue(options) => catalogue::run(&options),
        Task::Mutants(options) => mutants::run(&options),
        Task::Slurm => slurm::run(),
        Task::Spaces(options) => spaces::run(&options),
        Task::Peers => peers::run(),
        Task::Installs(options) => installs::run(&options),
        Task::Bench(options) => bench::run(&options),
        Task::Fixtures(options) => fixtures::run(&options),
    }
}
