//! Times twists of the form with r = 13.78, as whole runs on one thread.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};

use super::best_of;
use super::forms::time;

const UNTWISTED: &str = "scan --to 30000 --digits 6";

pub fn run(binary: &Path) -> Result<()> {
    let best = |job: &str| best_of(|| time(binary, &format!("{job} --r 13.78")), |run| run.0);
    let jobs = [
        ("scan --twist 1009 --count 10 --digits 10", 0.3),
        ("twists --discriminants -5000:5000 --digits 10", 5.0),
        ("scan --twist -4 --to 30000 --digits 6", 3.0 * best(UNTWISTED)?.0),
        ("twists --modulus 101 --to 30 --digits 6", 3.0),
    ];
    println!("{:48} {:>7} {:>8} {:>8} {:>6}", "job", "rows", "seconds", "target", "MiB");
    for (job, target) in jobs {
        let (seconds, rows, mebibytes) = best(job)?;
        println!("{job:48} {rows:7} {seconds:8.3} {target:8.3} {mebibytes:6.0}");
    }
    lcalc(binary)
}

/// The first two jobs, the second on a few discriminants only.
fn lcalc(binary: &Path) -> Result<()> {
    let file = tempfile::NamedTempFile::new()?;
    let export = "form --r 13.78 --format lcalc --coefficients 60000 --quiet".split(' ');
    std::fs::write(&file, Command::new(binary).args(export).output()?.stdout)?;
    for job in
        ["-q --start 1009 --finish 1009 -z 10", "-q --start 950 --finish 1050 -v -x 0.5 -y 0"]
    {
        let start = Instant::now();
        let Ok(output) =
            Command::new("lcalc").arg("-F").arg(file.path()).args(job.split(' ')).output()
        else {
            println!("lcalc is not installed");
            break;
        };
        ensure!(output.status.success(), "lcalc {job} failed");
        let text = String::from_utf8_lossy(&output.stdout);
        let rows = text.lines().filter(|line| !line.starts_with('W')).count();
        println!("{:48} {rows:7} {:8.3}", format!("lcalc {job}"), start.elapsed().as_secs_f64());
    }
    println!();
    Ok(())
}
