//! Times the solver, the certificate and the count of forms, as whole runs on one thread.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use super::{best_of, figures};

/// Each job, and the seconds that it should take at most. A scan goes to height 100, and has 15
/// decimals unless it says otherwise.
const JOBS: [(&str, f64); 9] = [
    ("scan --level 30 --r 14.89282395", 0.3),
    ("scan --level 101 --r 0.45375925", 0.4),
    ("scan --level 105 --r 0.43665822", 0.4),
    ("scan --level 91 --r 15.1940", 2.0),
    ("scan --level 997 --r 0.99441701", 10.0),
    ("scan --level 101 --r 0.45375925 --digits 31", 1.0),
    ("scan --level 105 --r 0.43665822 --digits 31", 1.0),
    ("find --level 101 --to 6", 40.0),
    ("find --to 178", 40.0),
];

/// The count of forms should add at most a second or a tenth to each of these.
const COUNTED: [&str; 6] = [
    "find --to 60",
    "find --level 30 --to 8",
    "find --level 13 --character 4 --to 5",
    "find --level 101 --to 3",
    "find --level 11 --from 11.8 --to 11.82",
    "find --from 170 --to 178",
];

pub fn run(binary: &Path) -> Result<()> {
    println!("{:44} {:>6} {:>8} {:>8} {:>6}", "job", "rows", "seconds", "target", "MiB");
    for (job, target) in JOBS {
        let (seconds, rows, mebibytes) = best_of(|| time(binary, job), |run| run.0)?;
        println!("{job:44} {rows:6} {seconds:8.2} {target:8.1} {mebibytes:6.0}");
    }
    println!("\n{:40} {:>9} {:>8} {:>8}", "job", "uncounted", "added", "target");
    for job in COUNTED {
        let seconds = |job: &str| best_of(|| time(binary, job), |run| run.0).map(|run| run.0);
        let (with, without) = (seconds(job)?, seconds(&format!("{job} --no-count"))?);
        let (added, target) = (with - without, f64::max(1.0, without / 10.0));
        println!("{job:40} {without:9.2} {added:8.2} {target:8.1}");
    }
    export(binary)
}

/// A record for the LMFDB should take 2 s at most near level 100.
fn export(binary: &Path) -> Result<()> {
    let dir = tempfile::tempdir()?;
    let run = |job: &str| {
        let mut command = Command::new(binary);
        let output = command.args(job.split(' ')).arg(dir.path()).output()?;
        ensure!(output.status.success(), "{job}: {}", String::from_utf8_lossy(&output.stderr));
        Ok(String::from_utf8_lossy(&output.stdout).lines().count())
    };
    run("survey --lmfdb --level 101 --dir")?;
    let start = Instant::now();
    let forms = run("export --format lmfdb --threads 1")?;
    let each = start.elapsed().as_secs_f64() / forms as f64;
    println!("\nlevel 101 for the LMFDB: {forms} records, {each:.2} s each (target 2.0)\n");
    Ok(())
}

/// The seconds, the certified rows and the peak memory.
pub fn time(binary: &Path, job: &str) -> Result<(f64, usize, f64)> {
    let mut command = Command::new(binary);
    command.args(job.split(' ')).args(["--threads=1", "--format=csv", "--timings"]);
    let start = Instant::now();
    let output = command.output().context("starting lmaass-cli")?;
    let (seconds, log) = (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stderr));
    ensure!(output.status.success(), "{job} failed: {log}");
    let table = String::from_utf8_lossy(&output.stdout);
    ensure!(table.lines().skip(1).all(|row| row.contains(",certified,")), "{job} is not certified");
    let peak = figures(&log, " MiB ").next().map_or(f64::NAN, |(_, peak)| peak);
    Ok((seconds, table.lines().count() - 1, peak))
}
