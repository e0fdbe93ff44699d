//! Regenerates the derived fixtures, or checks that they are fresh.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use lmaass::{Arithmetic, DecimalBall, Form, FormFile, Settings};

/// A path under `fixtures`, and what generates its text.
type Fixture = (&'static str, fn() -> Result<String>);

const DERIVED: &[Fixture] = &[("form-13.78.json", form_file), ("zeros-13.78.csv", first_zeros)];

#[derive(clap::Args)]
pub struct Options {
    /// Write nothing, and fail if a fixture is stale
    #[arg(long)]
    check: bool,
}

pub fn run(options: &Options) -> Result<()> {
    refresh(&crate::fixture_folder(), DERIVED, options.check)
}

fn refresh(folder: &Path, fixtures: &[Fixture], check: bool) -> Result<()> {
    let mut stale = Vec::new();
    for &(name, generate) in fixtures {
        let (path, text) = (folder.join(name), generate().context(name)?);
        if fs::read_to_string(&path).is_ok_and(|stored| stored == text) {
            println!("{name} is fresh");
        } else if check {
            stale.push(name);
        } else {
            fs::write(&path, text).with_context(|| format!("writing {}", path.display()))?;
            println!("{name} is rewritten");
        }
    }
    ensure!(stale.is_empty(), "stale: {}; run `cargo xtask fixtures`", stale.join(", "));
    Ok(())
}

fn form_file() -> Result<String> {
    const DIGITS: u32 = 30;
    let values = Form::near("13.78")?.coefficients(20, &Settings::default().digits(DIGITS))?;
    ensure!(values.complete, "some coefficients have too few digits");
    let mut file = FormFile::new(&values, DIGITS)?;
    // The label is optional, and the tests of damaged files count lines without it.
    file.form.label = None;
    Ok(serde_json::to_string_pretty(&file)? + "\n")
}

fn first_zeros() -> Result<String> {
    const DIGITS: u32 = 40;
    let settings = Settings::default().digits(DIGITS).at_least(Arithmetic::Multiprecision);
    let scan = Form::near("13.78")?.scan(0, 40, &settings)?;
    ensure!(scan.is_complete(), "not proven complete: {}", scan.shortfall().unwrap_or_default());
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(["index", "mid", "rad"])?;
    for (zero, index) in scan.zeros().iter().zip(1u32..) {
        let DecimalBall { mid, rad } = zero.to_decimal(DIGITS)?;
        writer.serialize((index, mid, rad))?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_check_fails_on_a_missing_or_stale_fixture_and_leaves_it_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("sample.txt");
        let sample: Fixture = ("sample.txt", || Ok("new".to_owned()));
        let run = |check| refresh(folder.path(), &[sample], check);

        assert!(run(true).is_err());
        fs::write(&path, "old").unwrap();
        assert!(run(true).unwrap_err().to_string().contains("stale: sample.txt"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        run(false).unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "new");
        run(true).unwrap();
    }
}
