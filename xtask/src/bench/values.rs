//! Times grids of `Z`, many values of `L` and of `f`, many coefficients and a picture, as whole
//! runs on one thread at 15 decimals.

use std::path::Path;

use anyhow::Result;

use super::forms::time;
use super::{COMPLEX_FORM, best_of};

/// The first grid should take this share of lcalc's time, which is about 2.8 s.
const GRID_SHARE: f64 = 1.0 / 14.0;

/// Each job, and the seconds that it should take at most, if it has a target.
fn jobs(lcalc: Option<f64>) -> Vec<(String, Option<f64>)> {
    let points = |count: u32, sigma: fn(f64) -> f64| {
        let point = |k: u32| {
            let share = f64::from(k) / f64::from(count);
            format!(" --s={:.3}+{:.1}i", sigma(share), 100.0 * share)
        };
        (0..count).map(point).collect::<String>()
    };
    let low_points = (1..=10_000).map(|k| format!(" --at={k}e-4+1e-6i"));
    vec![
        ("eval --r 13.78 --z 0:100:0.002".into(), Some(lcalc.unwrap_or(2.8) * GRID_SHARE)),
        ("eval --r 13.78 --z 0:100:0.0002".into(), None),
        ("eval --r 13.78 --z 0:10000:0.02".into(), None),
        ("eval --r 177.9845 --z 0:400:0.008".into(), None),
        (format!("eval --r {COMPLEX_FORM} --z=-50:50:0.002"), None),
        (format!("eval --r 13.78{}", points(1000, |_| 0.5)), Some(0.5)),
        (format!("eval --r 13.78{}", points(1000, |_| 0.7)), Some(0.5)),
        (format!("eval --r 13.78{}", points(1000, |share| share)), None),
        (format!("eval --r 13.78 --derivative 1{}", points(100, |_| 0.5)), None),
        ("form --r 13.78 --coefficients 1000000".into(), Some(15.0)),
        (format!("eval --r 13.78{}", low_points.collect::<String>()), None),
        ("form --r 13.78 --size 1000x1000 --plot".into(), Some(2.0)),
    ]
}

pub fn run(binary: &Path, lcalc: Option<f64>) -> Result<()> {
    println!("\n{:70} {:>7} {:>8} {:>8} {:>6}", "job", "rows", "seconds", "target", "MiB");
    let dir = tempfile::tempdir()?;
    let plot = format!("--plot={}", dir.path().join("form.png").display());
    for (job, target) in jobs(lcalc) {
        let whole = job.replace("--plot", &plot);
        let (seconds, rows, mebibytes) = best_of(|| time(binary, &whole), |run| run.0)?;
        let name = match (job.split_once(" --s="), job.rsplit_once(" --s=")) {
            (Some((command, _)), Some((_, last))) => format!("{command}, s up to {last}"),
            _ => job.split_once(" --at=").map_or(job.clone(), |(start, _)| format!("{start} --at")),
        };
        let target = target.map_or("-".to_owned(), |target| format!("{target:.2}"));
        println!("{name:70} {rows:7} {seconds:8.2} {target:>8} {mebibytes:6.0}");
    }
    Ok(())
}
