//! Runs the commands of `docs/install.md` outside the checkout, and checks what they print.

mod machine;
mod recipe;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;

use machine::Machine;
use recipe::Recipe;

const CHECK: &str = "Checking the program";
const EXTRAS: &str = "Completions and the man page";

#[derive(clap::Args)]
pub struct Options {
    /// The installs to try [default: all]
    parts: Vec<Part>,
    /// Build in this folder, and keep it for the next run [default: a temporary one]
    #[arg(long, value_name = "DIR")]
    scratch: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    Git,
    Package,
    Wheel,
    Kbessel,
    TuringCheck,
}

impl Part {
    /// The headings of its sections in the page.
    fn headings(self) -> &'static [&'static str] {
        match self {
            Self::Git => &["From git", CHECK, EXTRAS],
            Self::Package => &["From packages", CHECK, EXTRAS],
            Self::Wheel => &["The Python wheel"],
            Self::Kbessel => &["kbessel"],
            Self::TuringCheck => &["turing-check"],
        }
    }
}

fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is in the workspace")
}

fn page() -> Result<String> {
    fs::read_to_string(checkout().join("docs/install.md")).context("reading docs/install.md")
}

pub fn run(options: &Options) -> Result<()> {
    let (page, temporary) = (page()?, tempfile::tempdir()?);
    let machine = Machine::new(checkout(), options.scratch.as_deref().unwrap_or(temporary.path()))?;
    let parts = if options.parts.is_empty() { Part::value_variants() } else { &options.parts };
    let mut failed = Vec::new();
    for &part in parts {
        let name = part.to_possible_value().context("a part has no name")?.get_name().to_owned();
        let (start, had_gmp) = (Instant::now(), machine.has_gmp());
        let outcome = try_part(part, &page, &machine);
        let seconds = start.elapsed().as_secs();
        let gmp = if machine.has_gmp() && !had_gmp { ", and compiled GMP without m4" } else { "" };
        match outcome {
            Ok(()) => println!("{name}: passed in {seconds} s{gmp}"),
            Err(cause) => {
                println!("{name}: failed after {seconds} s: {cause:#}");
                failed.push(name);
            }
        }
    }
    ensure!(failed.is_empty(), "failed: {}", failed.join(", "));
    Ok(())
}

fn try_part(part: Part, page: &str, machine: &Machine) -> Result<()> {
    let home = machine.new_home()?;
    for &heading in part.headings() {
        let recipe = Recipe::read(page, heading)?;
        let mut shell = machine.shell(home.path())?;
        if heading == EXTRAS {
            // Only here: the builds need the settings of Cargo, rustup and pip in the real home.
            shell.env("HOME", home.path());
        }
        recipe.run(&mut shell).with_context(|| format!("under \"{heading}\""))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_part_has_commands_and_an_output_in_the_page() {
        let page = page().unwrap();
        for part in Part::value_variants() {
            let read = |heading: &&str| Recipe::read(&page, heading).unwrap().shown.len();
            assert!(part.headings().iter().map(read).sum::<usize>() > 0);
        }
    }
}
