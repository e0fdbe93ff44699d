//! The copy of the workspace that has the switches.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

const CORE: &str = "crates/interval-core/src";

/// Writes the copy under `target`, and gives its root. Files that are as before are left alone, so
/// that a later run builds little.
pub fn write(workspace: &Path, switched: &BTreeMap<PathBuf, String>) -> Result<PathBuf> {
    let root = workspace.join("target/mutants");
    let mut git = Command::new("git");
    git.args(["ls-files", "-z", "--cached", "--others", "--exclude-standard"])
        .current_dir(workspace);
    let listing = git.output().context("starting git")?;
    ensure!(listing.status.success(), "the workspace is not a git checkout");
    let mut files = BTreeMap::new();
    for name in String::from_utf8(listing.stdout)?.split_terminator('\0').map(PathBuf::from) {
        // Links to folders hold only licences, which the command line compiles in.
        match fs::read_dir(workspace.join(&name)) {
            Ok(entries) => {
                for entry in entries {
                    let entry = entry?;
                    files.insert(name.join(entry.file_name()), fs::read(entry.path())?);
                }
            }
            Err(_) => files.extend(fs::read(workspace.join(&name)).ok().map(|bytes| (name, bytes))),
        }
    }
    files.extend(switched.iter().map(|(name, text)| (name.clone(), text.clone().into_bytes())));
    files.insert(Path::new(CORE).join("mutant.rs"), include_bytes!("switch.rs.in").into());
    let library =
        files.get_mut(&Path::new(CORE).join("lib.rs")).context("interval-core is missing")?;
    library.extend(b"\n#[doc(hidden)]\npub mod mutant;\n");

    remove_others(&root, &root, &files)?;
    for (name, bytes) in files {
        let path = root.join(name);
        if fs::read(&path).ok().as_ref() != Some(&bytes) {
            path.parent().map(fs::create_dir_all).transpose()?;
            fs::write(path, bytes)?;
        }
    }
    Ok(root.canonicalize()?)
}

/// A test that the workspace has lost must not go on catching mutants.
fn remove_others(root: &Path, folder: &Path, files: &BTreeMap<PathBuf, Vec<u8>>) -> Result<()> {
    for entry in fs::read_dir(folder).into_iter().flatten() {
        match entry?.path() {
            path if path == root.join("target") => {}
            path if path.is_dir() => remove_others(root, &path, files)?,
            path if !files.contains_key(path.strip_prefix(root)?) => fs::remove_file(path)?,
            _ => {}
        }
    }
    Ok(())
}
