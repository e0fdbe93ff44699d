//! Writes the built-in starting values from a survey's proven forms, and checks them.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use lmaass::{Ball, Decimal, Form, FormList, FormQuery, LmfdbLevel, Parity, Settings};
use lmaass_survey::{Folder, Job, Shard};

/// Level 1 goes past the LMFDB's table, to this `r`.
const LEVEL_1_REACH: i64 = 200;
const DECIMALS: u32 = 11;
/// A survey stores few more decimals, so two roundings of one `r` may differ by a unit.
const SAME_R: f64 = 1.5e-11;
/// Levels with no prime, and with one, two and three.
const CHECKED_LEVELS: [u32; 6] = [1, 2, 6, 19, 35, 105];

#[derive(clap::Args)]
pub struct Options {
    /// A survey's folder, whose finished levels are written [default: run the survey, in target/catalogue]
    dir: Option<PathBuf>,
    /// Only these levels
    #[arg(long, value_name = "N", value_delimiter = ',', value_parser = lmfdb_level)]
    level: Vec<u32>,
    /// Write nothing, and compare with a fresh search up to this r. Without --level, do so at level 1,
    /// and at a few more levels N up to R/N^(2/3)
    #[arg(long, value_name = "R", conflicts_with = "dir")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=LEVEL_1_REACH))]
    check_to: Option<u32>,
}

fn lmfdb_level(text: &str) -> Result<u32> {
    Ok(LmfdbLevel::of(text.parse()?).context("expected a squarefree level up to 105")?.level)
}

pub fn run(Options { dir, level: levels, check_to }: &Options) -> Result<()> {
    let is_asked = |level: u32| levels.is_empty() || levels.contains(&level);
    match (dir, check_to.map(f64::from)) {
        (_, Some(r)) if levels.is_empty() => CHECKED_LEVELS
            .into_iter()
            .try_for_each(|level| check(level, r / f64::from(level).powf(2.0 / 3.0))),
        (_, Some(r)) => levels.iter().try_for_each(|&level| check(level, r)),
        (Some(dir), None) => {
            let folder = Folder::open(dir)?;
            for own in folder.levels().into_iter().filter(|own| is_asked(own.job().level)) {
                let level = own.job().level;
                match obstacle(own)? {
                    Some(cause) => println!("level {level} is left as it is: {cause}"),
                    None => write(own)?,
                }
            }
            Ok(())
        }
        (None, None) => {
            LmfdbLevel::all().filter(|own| is_asked(own.level)).try_for_each(regenerate)
        }
    }
}

fn in_workspace(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(path)
}

fn path_of(level: u32) -> PathBuf {
    in_workspace(&format!("crates/lmaass/data/catalogue/level-{level}.csv"))
}

/// How far the level is proven complete, and its lines of forms. An empty file reaches nowhere.
fn read(level: u32) -> Result<(f64, Vec<String>)> {
    let text = fs::read_to_string(path_of(level)).context("reading the catalogue")?;
    let Some(head) = text.lines().next() else { return Ok((0.0, Vec::new())) };
    let proven = head.split(' ').nth(2).and_then(|r| r.parse().ok());
    let proven = proven.with_context(|| format!("the catalogue of level {level} is damaged"))?;
    Ok((proven, text.lines().skip(2).map(str::to_owned).collect()))
}

fn line(r: &Ball, parity: Parity, signs: impl IntoIterator<Item = i8>) -> Result<String> {
    let signs: String = signs.into_iter().map(|sign| if sign < 0 { '-' } else { '+' }).collect();
    Ok(format!("{},{},{signs}", r.to_decimal(DECIMALS)?.mid, u8::from(parity.is_odd())))
}

/// A form past the range has a certificate, within 1e-9 of the roster's `r`, but no rank.
fn margin_line(form: &Form) -> Result<String> {
    let signs = serde_json::to_value(form)?["atkin_lehner_signs"].take();
    let signs: Vec<i8> = serde_json::from_value(signs)?;
    line(&Ball::with_val(64, form.approximate_r()), form.parity(), signs)
}

/// Why the folder of one level cannot replace that level of the catalogue, if it cannot.
fn obstacle(folder: &Folder) -> Result<Option<String>> {
    let job = folder.job();
    if !job.is_countable() || job.character != 1 || LmfdbLevel::of(job.level).is_none() {
        return Ok(Some("the survey is not of a whole level of the LMFDB".into()));
    }
    let (proven, _) = read(job.level)?;
    if job.r_min.to_f64() > 0.0 || job.r_max.to_f64() < proven {
        return Ok(Some(format!("the survey does not cover 0 < r <= {proven}")));
    }
    let report = folder.verify(&Settings::default())?;
    Ok(match (report.faults.first(), report.count.gap) {
        (Some(fault), _) => Some(format!("the survey is not finished ({fault})")),
        (None, gap) if !report.complete => {
            Some(format!("it is not proven complete: {}", gap.unwrap_or_default()))
        }
        _ => None,
    })
}

fn write(folder: &Folder) -> Result<()> {
    let (job, roster) = (folder.job(), folder.roster().context("the survey has no roster")?);
    let mut lines = Vec::new();
    for stored in folder.forms() {
        let stored = stored?;
        lines.push(line(&stored.r, stored.parity, stored.form.atkin_lehner.into_values())?);
    }
    let ranked = lines.len();
    for form in &roster.forms()[ranked..] {
        lines.push(margin_line(form)?);
    }
    let head = format!("# proven {} searched {}\nr,odd,signs", job.r_max, roster.searched().1);
    lines.insert(0, head);
    fs::write(path_of(job.level), lines.join("\n") + "\n").context("writing the catalogue")?;
    println!("level {}: wrote all {ranked} forms with r <= {}", job.level, job.r_max);
    Ok(())
}

/// The zeros are of no use here, so the survey is a low and coarse one. It resumes if it is stopped.
fn regenerate(LmfdbLevel { level, r_max, .. }: LmfdbLevel) -> Result<()> {
    let mut job = Job::new(if level == 1 { LEVEL_1_REACH.into() } else { r_max }, 1.into(), 6);
    job.level = level;
    let dir = in_workspace(&format!("target/catalogue/level-{level}"));
    lmaass_survey::survey(&dir, &job, Shard::WHOLE, &Settings::default())?;
    let folder = Folder::open(&dir)?;
    match obstacle(&folder)? {
        Some(cause) => bail!("level {level}: {cause}"),
        None => write(&folder),
    }
}

fn check(level: u32, to: f64) -> Result<()> {
    let (proven, stored) = read(level)?;
    if proven == 0.0 {
        println!("level {level} is not in the catalogue");
        return Ok(());
    }
    let to = Decimal::new((to.min(proven) * 1e4) as i64, -4).trimmed();
    let mut family = FormQuery::default();
    family.level = Some(level);
    let list = FormList::find(&family, &0.into(), &to, &Settings::default())?;
    ensure!(list.is_complete(), "level {level} is not proven: {}", list.gap.unwrap_or_default());
    let fields = |line: &str| -> Result<(f64, String)> {
        let (r, class) = line.split_once(',').context("a line of the catalogue has no comma")?;
        Ok((r.parse()?, class.to_owned()))
    };
    let mut stored = stored.iter().map(|line| fields(line)).collect::<Result<Vec<_>>>()?;
    stored.retain(|(r, _)| *r <= to.to_f64());
    let stale = format!("the catalogue is stale; run `cargo xtask catalogue --level {level}`");
    let count = list.forms.len();
    ensure!(stored.len() == count, "{} forms in place of {count}: {stale}", stored.len());
    for ((_, form), (stored_r, stored_class)) in list.forms.iter().zip(stored) {
        let fresh = line(&form.r, form.parity, form.atkin_lehner.iter().map(|own| own.1))?;
        let (r, class) = fields(&fresh)?;
        ensure!((r - stored_r).abs() < SAME_R && class == stored_class, "no line {fresh}: {stale}");
    }
    println!("level {level}: the catalogue has all {count} forms with r <= {to}");
    Ok(())
}
