//! Compares twists with lcalc's `-q` and `-p`.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use lmaass::{Form, Program, Settings, TwistFamily, TwistResult};

use super::output;

const COEFFICIENTS: usize = 20_000;
const DISCRIMINANTS: i64 = 40;
const MODULI: [u32; 3] = [5, 7, 11];
const TOLERANCE: f64 = 1e-8;

/// lcalc 2.0.5 keeps the gamma factor under an odd character, and with `-p` leaves `χ(−1)` out of
/// the root number. So for those it is given a file in which both are changed in advance.
fn for_odd_characters(file: &str, sign: &str) -> String {
    let line = |(number, line): (usize, &str)| match (number, line.split_once(' ')) {
        (6 | 8, Some((_, r))) => format!("0.5 {r}\n"),
        (10, _) => format!("{sign} 0\n"),
        _ => format!("{line}\n"),
    };
    file.lines().enumerate().map(line).collect()
}

/// The rows of numbers that lcalc prints. It also warns of too few coefficients, with any number.
fn lcalc(file: &str, options: &str, scratch: &Path) -> Result<Vec<Vec<f64>>> {
    let path = scratch.join("twist.lcalc");
    std::fs::write(&path, file)?;
    let text = output(Command::new("lcalc").arg("-F").arg(path).args(options.split(' ')))?;
    let rows =
        text.lines().filter(|line| !line.starts_with("WARNING") && !line.starts_with("Will"));
    let row = |line: &str| line.split_whitespace().map(str::parse).collect::<Result<_, _>>();
    rows.map(|line| row(line).with_context(|| format!("lcalc said: {line}"))).collect()
}

fn agrees(own: &TwistResult, re: f64, im: f64) -> bool {
    (own.value.re.to_f64() - re).hypot(own.value.im.to_f64() - im) < TOLERANCE
}

pub fn run(scratch: &Path) -> Result<()> {
    let (form, settings) = (Form::near("13.78")?, Settings::default());
    let even = form.export(Program::Lcalc, COEFFICIENTS, &settings)?;
    let mut compared = 0;
    for (first, last, file) in
        [(-DISCRIMINANTS, -1, &for_odd_characters(&even, "1")), (2, DISCRIMINANTS, &even)]
    {
        let ours = form.twists(TwistFamily::Discriminants(first, last), 0, None, &settings)?.values;
        let options = format!("-q --start {first} --finish {last} -v -x 0.5 -y 0");
        let theirs = lcalc(file, &options, scratch)?;
        ensure!(ours.len() == theirs.len(), "lcalc has {} discriminants", theirs.len());
        for (own, row) in ours.iter().zip(theirs) {
            let is_same =
                own.twist.discriminant() == Some(row[0] as i64) && agrees(own, row[1], row[2]);
            ensure!(is_same, "lcalc has {row:?} for the twist by {}", own.twist);
        }
        compared += ours.len();
    }
    // Its characters have other numbers, and it lists one of each conjugate pair.
    for modulus in MODULI {
        let options = format!("-p --start {modulus} --finish {modulus} -v -x 0.5 -y 0");
        let [even, odd] =
            [&even, &for_odd_characters(&even, "-1")].map(|file| lcalc(file, &options, scratch));
        let (even, odd) = (even?, odd?);
        for own in form.twists(TwistFamily::Modulus(modulus), 0, None, &settings)?.values {
            let rows = if form.twist(own.twist)?.parity().is_odd() { &odd } else { &even };
            let is_own =
                |row: &Vec<f64>| agrees(&own, row[2], row[3]) || agrees(&own, row[2], -row[3]);
            ensure!(rows.iter().any(is_own), "lcalc lacks the value of the twist by {}", own.twist);
            compared += 1;
        }
    }
    let ours = form.twist("5".parse()?)?.scan(0, 3, &settings)?;
    let theirs =
        lcalc(&even, &format!("-q --start 5 --finish 5 -z {}", ours.zeros().len()), scratch)?;
    let is_near =
        |(zero, row): (&lmaass::CompactBall, &Vec<f64>)| (zero.to_f64() - row[1]).abs() < TOLERANCE;
    ensure!(
        theirs.len() == 3 && ours.zeros().iter().zip(&theirs).all(is_near),
        "lcalc has the zeros {theirs:?}"
    );
    println!("twists: lcalc agrees on {compared} central values and 3 zeros, to 8 decimals");
    Ok(())
}
