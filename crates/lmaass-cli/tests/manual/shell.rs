//! Typing examples into a shell, and comparing what it prints with what the manual shows.

use std::env;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

/// A shell in an empty folder, with the built binary on its path.
pub struct Shell(TempDir);

impl Shell {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// What `line` prints on both streams. It must succeed, or end with `# exits with CODE`.
    pub fn run(&self, line: &str) -> String {
        let binaries = Path::new(env!("CARGO_BIN_EXE_lmaass-cli")).parent().unwrap();
        let output = Command::new("sh")
            .args(["-c", &format!("exec 2>&1; {line}")])
            .current_dir(&self.0)
            .env("HOME", self.0.path())
            .env("PATH", format!("{}:{}", binaries.display(), env::var("PATH").unwrap()))
            .output()
            .unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        let code = line.split_once("# exits with ").map_or(0, |(_, code)| code.parse().unwrap());
        assert_eq!(output.status.code(), Some(code), "{line}\n{printed}");
        printed
    }
}

/// Whether `shown` is all of `printed`, where a line `...` stands for one line or more.
pub fn shows(shown: &[impl AsRef<str>], printed: &[&str]) -> bool {
    let Some((first, rest)) = shown.split_first() else { return printed.is_empty() };
    if first.as_ref().trim() == "..." {
        (1..=printed.len()).any(|skipped| shows(rest, &printed[skipped..]))
    } else {
        printed.first() == Some(&first.as_ref()) && shows(rest, &printed[1..])
    }
}

#[test]
fn only_dots_skip_lines() {
    let printed = ["a", "b", "a", "c"];
    for shown in [&printed[..], &["...", "a", "c"], &["a", "  ...", "c"], &["a", "..."]] {
        assert!(shows(shown, &printed), "{shown:?}");
    }
    for shown in [&["a", "b"][..], &["b", "..."], &["...", "c", "..."], &["a", "...", "d"], &[]] {
        assert!(!shows(shown, &printed), "{shown:?}");
    }
}
