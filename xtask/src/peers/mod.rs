//! Feeds the exports to lcalc and PARI, and compares their low zeros with ours.

mod twists;

use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use lmaass::Decimal;

/// Both parities and both root numbers, at level 1 and above it, and forms with a character.
const FORMS: [&str; 11] = [
    "--r 9.5337",
    "--r 13.78",
    // PARI needs more than its usual precision and stack for this one.
    "--r 90.955445",
    "--level 2 --r 5.4173",
    "--level 2 --r 12.0930",
    "--level 6 --index 1",
    "--level 4 --r 3.7033",
    "--level 5 --character 4 --r 6.5285",
    "--level 5 --character 4 --r 4.8938 --twin 2",
    "--level 7 --character 2 --r 2.6064",
    // At level 9 the default digits take PARI only to a height of 33.
    "--r 9.5337 --twist -3 --digits 50",
];
/// PARI is compared up to here.
const HEIGHT: &str = "50";
/// lcalc is slow, so it is compared on the first zeros only.
const LCALC_ZEROS: usize = 10;
/// The decimals that must agree.
const LCALC_DECIMALS: i32 = 7;
const PARI_DECIMALS: i32 = 15;

pub fn run() -> Result<()> {
    for peer in ["lcalc", "gp"] {
        output(Command::new(peer).arg("--version"))?;
    }
    let (cli, scratch) = (crate::built_cli()?, tempfile::tempdir()?);
    for form in FORMS {
        check(&cli, form, scratch.path()).with_context(|| format!("the form {form}"))?;
    }
    twists::run(scratch.path())
}

fn check(cli: &Path, form: &str, scratch: &Path) -> Result<()> {
    let lmaass = |task: &str| {
        output(Command::new(cli).args(task.split(' ')).args(form.split(' ')).arg("--quiet"))
    };
    let ours = zeros_of_record(&lmaass(&format!("scan --format lmfdb --to {HEIGHT}"))?)?;
    ensure!(ours.len() >= LCALC_ZEROS, "only {} zeros to compare", ours.len());

    let (data, script) = (scratch.join("form.lcalc"), scratch.join("form.gp"));
    std::fs::write(&data, lmaass("form --format lcalc")?)?;
    let count = LCALC_ZEROS.to_string();
    let theirs = numbers(&output(Command::new("lcalc").args(["-z", &count, "-F"]).arg(data))?);
    // With complex coefficients, lcalc lists the zeros on both sides by their size.
    let (below, above): (Vec<_>, Vec<_>) = theirs?.into_iter().partition(|t| t.to_rational() < 0);
    ensure!(below.len() + above.len() == LCALC_ZEROS, "lcalc gave another number of zeros");
    compare(&ours[..above.len()], &above, LCALC_DECIMALS).context("lcalc disagrees")?;
    if !below.is_empty() {
        let dual = zeros_of_record(&lmaass(&format!("scan --dual --format lmfdb --to {HEIGHT}"))?)?;
        let mirrored = below.iter().map(|t| t.to_string()[1..].parse());
        let mirrored = mirrored.collect::<Result<Vec<_>, _>>()?;
        compare(&dual[..below.len()], &mirrored, LCALC_DECIMALS)
            .context("lcalc's dual disagrees")?;
    }

    let question = scratch.join("zeros.gp");
    std::fs::write(&script, lmaass("form --format gp")?)?;
    std::fs::write(&question, format!("foreach(lfunzeros(L, {HEIGHT}), t, print(t)); quit\n"))?;
    let theirs = numbers(&output(Command::new("gp").args(["-q", "-f"]).args([script, question]))?);
    compare(&ours, &theirs?, PARI_DECIMALS).context("PARI disagrees")?;

    println!(
        "{form}: lcalc agrees on {LCALC_ZEROS} zeros to {LCALC_DECIMALS} decimals, \
         and PARI on {} to {PARI_DECIMALS}",
        ours.len()
    );
    Ok(())
}

/// Standard output. gp exits with 0 after an error, so its `***` on standard error counts too.
fn output(command: &mut Command) -> Result<String> {
    let output = match command.stdin(Stdio::null()).output() {
        Err(cause) if cause.kind() == ErrorKind::NotFound => bail!(
            "{} is not installed; on Debian, run `apt-get install lcalc pari-gp`",
            command.get_program().display()
        ),
        other => other?,
    };
    let complaint = String::from_utf8_lossy(&output.stderr);
    let is_harmless = |line: &str| line.contains("Warning") && line.contains("stack size");
    let is_quiet = complaint.lines().all(|line| !line.contains("***") || is_harmless(line));
    ensure!(output.status.success() && is_quiet, "{command:?} failed: {complaint}");
    Ok(String::from_utf8(output.stdout)?)
}

/// The zeros of an LMFDB record as the peers list them, with those at the centre first.
fn zeros_of_record(text: &str) -> Result<Vec<Decimal>> {
    let record: serde_json::Value = serde_json::from_str(text)?;
    let order = record["order_of_vanishing"].as_u64().context("no order of vanishing")?;
    let mut zeros = vec![Decimal::from(0); order as usize];
    for zero in record["positive_zeros"].as_array().context("no zeros")? {
        zeros.push(zero.as_str().context("a zero is not a string")?.parse()?);
    }
    Ok(zeros)
}

/// One number a line. Anything else, such as a warning, is an error.
fn numbers(text: &str) -> Result<Vec<Decimal>> {
    let number = |line: &str| line.trim().parse().with_context(|| format!("a peer said: {line}"));
    text.lines().map(number).collect()
}

fn compare(ours: &[Decimal], theirs: &[Decimal], decimals: i32) -> Result<()> {
    let tolerance = Decimal::new(1, -decimals).to_rational();
    for (our, their) in ours.iter().zip(theirs) {
        let gap = (our.to_rational() - their.to_rational()).abs();
        ensure!(gap <= tolerance, "it has a zero at {their}, where ours is {our}");
    }
    ensure!(ours.len() == theirs.len(), "it has {} zeros, not {}", theirs.len(), ours.len());
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn agrees(theirs: &str) -> bool {
        let ours = numbers("0\n2.8977246\n5.5912453").unwrap();
        numbers(theirs).and_then(|theirs| compare(&ours, &theirs, 6)).is_ok()
    }

    #[test]
    fn only_the_same_zeros_agree() {
        assert!(agrees(" 0\n 2.897725\n 5.591245\n"));
        for wrong in [
            "",
            "2.897725\n5.591245",
            "0\n2.897725",
            "0\n2.897725\n5.591245\n7",
            "0\n2.897725\n5.591247",
            "0\n2.897723\n5.591245",
            "0\n2.897725\nnan",
            "WARNING\n0\n2.897725\n5.591245",
        ] {
            assert!(!agrees(wrong), "{wrong}");
        }
    }

    #[test]
    fn a_missing_peer_is_named() {
        let folder = tempfile::tempdir().unwrap();
        let error = output(&mut Command::new(folder.path().join("lcalc"))).unwrap_err();
        assert!(error.to_string().contains("lcalc is not installed"));
    }
}
