//! The texts that the program gives about itself.

use std::io;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::arguments::{Cli, Document};
use crate::man_page;

/// Each file's text, after a line with the name by which the notice refers to it.
macro_rules! files {
    ($($path:literal),+) => {
        [$(concat!("==> ", $path, " <==\n\n", include_str!(concat!("../", $path)))),+]
    };
}

const LICENSES: [&str; 5] = files![
    "NOTICE.md",
    "LICENSE-MIT",
    "LICENSE-APACHE",
    "LICENSES/LGPL-3.0.txt",
    "LICENSES/GPL-3.0.txt"
];

pub fn text(document: &Document) -> io::Result<Vec<u8>> {
    match document {
        Document::Completions { shell } => Ok(completions(*shell).into_bytes()),
        Document::Man => man_page::render(&Cli::command()),
        Document::Licenses => Ok(LICENSES.join("\n").into_bytes()),
    }
}

fn completions(shell: Shell) -> String {
    let name = env!("CARGO_BIN_NAME");
    // Given a name with a hyphen, clap_complete's bash script completes nothing after a command.
    let alias = if shell == Shell::Bash { name.replace('-', "_") } else { name.to_owned() };
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), &alias, &mut script);
    String::from_utf8_lossy(&script).replace(&format!(" {alias}\n"), &format!(" {name}\n"))
}
