//! Each folder of the crate uses only those that `docs/architecture.md` allows.

use std::fs;
use std::path::{Path, PathBuf};

const MAY_USE: [(&str, &[&str]); 7] = [
    ("catalogue", &[]),
    ("newform", &["catalogue"]),
    ("search", &["newform", "catalogue"]),
    ("lfunction", &["newform"]),
    ("twists", &["lfunction", "newform"]),
    ("import", &["search", "newform", "catalogue"]),
    ("export", &["lfunction", "newform", "catalogue"]),
];

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
}

/// The folders that `source` names, by path or through a name that `lib.rs` exports from them.
fn folders_used(source: &str) -> Vec<&'static str> {
    let lines = source.lines().take_while(|line| *line != "#[cfg(test)]");
    let code: Vec<_> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
    let code = code.join("\n");
    let is_used = |folder: &&str| {
        let export = include_str!("../src/lib.rs").split(&format!("pub use {folder}::")).nth(1);
        let names = export.unwrap().split(';').next().unwrap();
        let mut names = words(names).filter(|name| !name.is_empty());
        let path = format!("{folder}::");
        let mut before = code.match_indices(&path).map(|(at, _)| code[..at].chars().last());
        before.any(|letter| letter != Some('_'))
            || names.any(|name| words(&code).any(|w| w == name))
    };
    MAY_USE.map(|(folder, _)| folder).into_iter().filter(is_used).collect()
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

#[test]
fn no_folder_uses_one_that_it_may_not() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for path in files(&root) {
        if path.ends_with("lib.rs") || path.ends_with("tests.rs") {
            continue;
        }
        // The files at the top know no folder.
        let own = MAY_USE.iter().find(|(folder, _)| path.starts_with(root.join(folder)));
        for used in folders_used(&fs::read_to_string(&path).unwrap()) {
            let is_allowed =
                own.is_some_and(|(own, others)| used == *own || others.contains(&used));
            assert!(is_allowed, "{} uses {used}", path.display());
        }
    }
}

#[test]
fn the_l_function_never_asks_the_kind_of_its_form() {
    for path in files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/lfunction")) {
        let source = fs::read_to_string(&path).unwrap();
        let code = source.split("#[cfg(test)]").next().unwrap();
        let asks = words(code).any(|word| ["Kind", "kind", "FixedForm"].contains(&word));
        assert!(!asks || path.ends_with("tests.rs"), "{}", path.display());
    }
}

#[test]
fn a_use_is_seen_by_path_and_by_exported_name() {
    assert_eq!(folders_used("use crate::search::Family;\n// Scan"), ["search"]);
    assert!(folders_used("use super::zero_search::Outcome;").is_empty());
    assert_eq!(folders_used("use crate::{Error, FormFile, Scan};"), ["lfunction", "import"]);
}
