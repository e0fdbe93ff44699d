//! Weakens each error bound and each deciding check, and reports those that no test notices.
//!
//! `sites` finds them. `scratch` copies the workspace with a switch at each, so that one build
//! serves them all. `trials` runs the tests. The manual is `docs/building.md`, "Mutants".

mod other_checks;
mod parts;
mod scratch;
mod sites;
mod trials;

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, ensure};
use rayon::prelude::*;

use sites::Mutant;
use trials::Suite;

#[derive(clap::Args)]
pub struct Options {
    /// Only the mutants whose name has one of these texts, such as a crate or a function
    filters: Vec<String>,
    /// Name the mutants, and run nothing
    #[arg(long)]
    list: bool,
}

fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new("."))
}

pub fn run(Options { filters, list }: &Options) -> Result<()> {
    let found = sites::find(workspace())?;
    let is_asked =
        |own: &&Mutant| filters.is_empty() || filters.iter().any(|text| own.name.contains(text));
    let asked: Vec<_> = found.mutants.iter().filter(is_asked).collect();
    ensure!(!asked.is_empty(), "no mutant has such a name; see --list");
    if *list {
        asked.iter().for_each(|own| println!("{}", own.name));
        return Ok(());
    }
    let root = scratch::write(workspace(), &found.files)?;
    let packages: BTreeSet<_> = asked.iter().map(|own| own.package.as_str()).collect();
    let (programs, mut survivors) = (trials::build(&root, &packages)?, 0);
    for package in packages {
        let suite = Suite::new(&root, package, &programs)?;
        ensure!(!suite.is_empty(), "{package} has no tests");
        let own: Vec<_> = asked.iter().filter(|own| own.package == package).collect();
        let trial = |own: &&&Mutant| {
            let reaching = suite.reaching(own.number);
            let is_caught = suite.catches(own.number, &reaching)?;
            if !is_caught {
                println!("SURVIVED {} ({} tests reach it)", own.name, reaching.len());
            }
            Ok(usize::from(!is_caught))
        };
        let left = own.par_iter().with_max_len(1).map(trial).sum::<Result<usize>>()?;
        println!("{package}: {} of {} caught", own.len() - left, own.len());
        survivors += left;
    }
    ensure!(survivors == 0, "{survivors} of {} mutants survived", asked.len());
    println!("All {} mutants were caught.", asked.len());
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// This reads the text line by line, so it does not share a fault with the parser's walk.
    #[test]
    fn every_function_named_as_a_bound_is_listed() {
        let (found, mut seen) = (sites::find(workspace()).unwrap(), 0);
        for path in sites::source_files(workspace()).unwrap() {
            let text = std::fs::read_to_string(workspace().join(&path)).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            for (before, rest) in code.match_indices("fn ").map(|(at, _)| code.split_at(at)) {
                let name = rest[3..].split(['(', '<']).next().unwrap();
                let has_body = rest.find('{') < rest.find(";\n").or(Some(usize::MAX));
                let is_for_tests = before.lines().rev().nth(1) == Some("#[cfg(test)]");
                if (name.ends_with("_bound") || name.ends_with("_bounds"))
                    && has_body
                    && !is_for_tests
                {
                    let start = format!("{} {name}", sites::short(&path));
                    let is_listed = found.mutants.iter().any(|own| own.name.starts_with(&start));
                    assert!(is_listed, "{start} has no mutant");
                    seen += 1;
                }
            }
        }
        assert!(seen > 100, "{seen}");
    }
}
