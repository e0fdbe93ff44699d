//! Times whole runs of `lmaass-cli`, beside its peers. Run it on an idle machine.

mod bessel;
mod forms;
mod peers;
mod twists;
mod values;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

/// A small and a large spectral parameter.
const FORMS: [&str; 2] = ["13.78", "177.9845"];
/// A form that is not self-dual, and its jobs.
const COMPLEX_FORM: &str = "4.8937813 --level 5 --character 4 --twin 1";
const COMPLEX_JOBS: [Job; 3] =
    [("0", "10000", 6, 2), ("0", "100000", 6, 2), ("-10000", "10000", 15, 2)];
/// A job is run up to this many times, or for this many seconds, and the best time counts.
const REPEATS: (usize, f64) = (5, 4.0);

/// From, to, digits and threads.
type Job = (&'static str, &'static str, u32, u32);

const JOBS: [Job; 9] = [
    ("0", "115", 15, 1),
    ("0", "3000", 31, 1),
    ("0", "30000", 6, 1),
    ("0", "30000", 15, 1),
    ("0", "300000", 6, 1),
    ("0", "300000", 6, 2),
    ("0", "300000", 15, 1),
    ("0", "1000000", 6, 2),
    ("10000000", "10000100", 6, 1),
];
const WINDOW: Job = ("100000000", "100000100", 6, 2);

#[derive(clap::Args)]
pub struct Options {
    /// Also run the window at height 10^8, which takes minutes
    #[arg(long)]
    window: bool,
    /// Time the scans. With none of these five flags, all is timed
    #[arg(long)]
    scans: bool,
    /// Time the finding and proving of forms
    #[arg(long)]
    forms: bool,
    /// Time the grids of Z, the values of L and the coefficients
    #[arg(long)]
    values: bool,
    /// Time twists, beside lcalc
    #[arg(long)]
    twists: bool,
    /// Time single values of K-Bessel and gamma, beside Arb
    #[arg(long)]
    bessel: bool,
    /// Time this binary, and not one built from the checkout
    #[arg(long, value_name = "PATH")]
    binary: Option<PathBuf>,
}

struct Run {
    seconds: f64,
    zeros: usize,
    mebibytes: Option<f64>,
    stages: Vec<(String, f64)>,
}

pub fn run(options: &Options) -> Result<()> {
    let Options { scans, forms, values, twists, bessel, .. } = *options;
    let all = !(scans || forms || values || twists || bessel);
    if bessel || all {
        bessel::run()?;
    }
    if !(scans || forms || values || twists || all) {
        return Ok(());
    }
    let binary = options.binary.clone().map_or_else(crate::built_cli, Ok)?;
    if forms || all {
        forms::run(&binary)?;
    }
    if twists || all {
        twists::run(&binary)?;
    }
    if scans || values || all {
        let lcalc = peers::report("lcalc, 70 unproven zeros (L70)", peers::lcalc()?);
        if values || all {
            values::run(&binary, lcalc)?;
        }
        if scans || all {
            run_scans(&binary, lcalc, options.window)?;
        }
    }
    Ok(())
}

fn run_scans(binary: &Path, lcalc: Option<f64>, window: bool) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let fft = peers::yardstick()?;
    println!("one realfft of length 2^20 (scalar planner): {:.1} ms", 1e3 * fft);
    let pari = peers::report("PARI, 70 unproven zeros", peers::pari(scratch.path())?);
    for r in FORMS {
        println!(
            "\nr = {r}\n{:>22} digits threads    zeros  seconds    MiB     /FFT     /L70    /PARI",
            "range"
        );
        let mut times = Vec::new();
        for job in JOBS.into_iter().chain(window.then_some(WINDOW)) {
            let run = best_of(|| scan(binary, r, job, scratch.path()), |run| run.seconds)?;
            print_run(job, &run, [Some(fft), lcalc, pari]);
            times.push((job, run.seconds));
        }
        let time = |job: Job| {
            times.iter().find(|(other, _)| *other == job).map_or(f64::NAN, |found| found.1)
        };
        println!(
            "two threads at height 300000: {:.2} times as fast",
            time(("0", "300000", 6, 1)) / time(("0", "300000", 6, 2))
        );
        for digits in [6, 15] {
            let ratio = time(("0", "300000", digits, 1)) / time(("0", "30000", digits, 1));
            println!("ten times the height at {digits} digits: {ratio:.1} times as long");
        }
    }
    println!("\nr = {COMPLEX_FORM}");
    for job in COMPLEX_JOBS {
        let run = best_of(|| scan(binary, COMPLEX_FORM, job, scratch.path()), |run| run.seconds)?;
        print_run(job, &run, [Some(fft), lcalc, pari]);
    }
    println!();
    Ok(())
}

fn best_of<T>(mut run: impl FnMut() -> Result<T>, seconds: impl Fn(&T) -> f64) -> Result<T> {
    let (start, mut best) = (Instant::now(), run()?);
    for _ in (1..REPEATS.0).take_while(|_| start.elapsed().as_secs_f64() < REPEATS.1) {
        best = std::cmp::min_by(best, run()?, |a, b| seconds(a).total_cmp(&seconds(b)));
    }
    Ok(best)
}

fn scan(binary: &Path, r: &str, (from, to, digits, threads): Job, scratch: &Path) -> Result<Run> {
    let csv = scratch.join("zeros.csv");
    let arguments = format!(
        "scan --r {r} --from {from} --to {to} --digits {digits} --threads {threads} --format csv --timings"
    );
    let mut command = Command::new(binary);
    command.args(arguments.split(' ')).stdout(std::fs::File::create(&csv)?);
    let start = Instant::now();
    let output = command.output().context("starting lmaass-cli")?;
    let (seconds, log) = (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stderr));
    ensure!(output.status.success(), "{arguments} failed: {log}");
    let figures = |unit| figures(&log, unit);
    Ok(Run {
        seconds,
        zeros: std::fs::read_to_string(&csv)?
            .lines()
            .filter(|line| line.ends_with("certified,true"))
            .count(),
        mebibytes: figures(" MiB ").next().map(|(_, peak)| peak),
        stages: figures(" s ").collect(),
    })
}

/// The lines of `--timings` that have this `unit`, each with its name and its figure.
fn figures(log: &str, unit: &'static str) -> impl Iterator<Item = (String, f64)> {
    log.lines().filter_map(move |line| {
        let (figure, name) = line.split_once(unit)?;
        Some((name.trim().to_owned(), figure.trim().parse().ok()?))
    })
}

fn print_run((from, to, digits, threads): Job, run: &Run, yardsticks: [Option<f64>; 3]) {
    let or_dash = |figure: Option<f64>, decimals: usize| {
        figure.map_or("-".to_owned(), |x| format!("{x:.decimals$}"))
    };
    let [fft, lcalc, pari] = yardsticks.map(|other| other.map(|other| run.seconds / other));
    println!(
        "{:>22} {digits:6} {threads:7} {:8} {:8.3} {:>6} {:>8} {:>8} {:>8}",
        format!("({from}, {to}]"),
        run.zeros,
        run.seconds,
        or_dash(run.mebibytes, 0),
        or_dash(fft, 1),
        or_dash(lcalc, 3),
        or_dash(pari, 2),
    );
    let shares = run.stages.iter().map(|(name, seconds)| (name, 100.0 * seconds / run.seconds));
    let shares = shares
        .filter(|&(_, share)| share >= 0.5)
        .map(|(name, share)| format!("{name} {share:.0}%"));
    println!("{:>22} {}", "", shares.collect::<Vec<_>>().join(", "));
}
