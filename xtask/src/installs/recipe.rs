//! One section of a Markdown page, as a script and the lines that it must print.

use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

pub struct Recipe {
    script: String,
    pub shown: Vec<String>,
}

impl Recipe {
    /// An `sh` block is run, a `rust` block becomes `src/main.rs`, and a `text` block is output.
    pub fn read(page: &str, heading: &str) -> Result<Self> {
        let is_ours =
            |line: &str| line.starts_with('#') && line.trim_start_matches(['#', ' ']) == heading;
        let mut lines = page.lines().skip_while(|line| !is_ours(line)).skip(1);
        let (mut script, mut shown) = (String::new(), Vec::new());
        while let Some(line) = lines.next().filter(|line| !line.starts_with('#')) {
            let Some(language) = line.strip_prefix("```") else { continue };
            let block: Vec<_> = lines.by_ref().take_while(|&line| line != "```").collect();
            let text = block.join("\n");
            match language {
                "sh" => script += &format!("{text}\n"),
                "rust" => script += &format!("cat > src/main.rs <<'END'\n{text}\nEND\n"),
                "text" => shown.extend(block.iter().map(|line| line.trim().to_owned())),
                _ => bail!("\"{heading}\" has a block of unknown kind \"{language}\""),
            }
        }
        ensure!(!script.is_empty(), "the page has no commands under \"{heading}\"");
        shown.retain(|line| !line.is_empty() && line != "...");
        Ok(Self { script, shown })
    }

    /// Runs in `bash`. Every command must succeed, and the lines shown must be printed in order.
    pub fn run(&self, bash: &mut Command) -> Result<()> {
        let output = bash.args(["-euo", "pipefail", "-c", &self.script]).output();
        let output = output.context("starting bash")?;
        let printed = String::from_utf8_lossy(&output.stdout);
        ensure!(output.status.success(), "a command failed with {}\n{printed}", output.status);
        let mut lines = printed.lines().map(str::trim);
        for shown in &self.shown {
            ensure!(lines.any(|line| line == shown), "\"{shown}\" is missing from\n{printed}");
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn passes(commands: &str, shown: &str) -> bool {
        let page = format!(
            "## Before\n```sh\nfalse\n```\n## Ours\n```sh\n# A comment\nmkdir src\n```\n\
             ```rust\n$main\n```\n```sh\n{commands}\n```\n```text\n{shown}\n```\n\
             ## After\n```sh\nfalse\n```\n"
        );
        let folder = tempfile::tempdir().unwrap();
        Recipe::read(&page, "Ours").unwrap().run(Command::new("bash").current_dir(&folder)).is_ok()
    }

    #[test]
    fn a_section_passes_only_if_it_succeeds_and_prints_what_it_shows() {
        assert!(passes("seq 5\ncat src/main.rs", "  1\n...\n\n4\n$main"));
        assert!(!passes("seq 5", "6"));
        assert!(!passes("seq 5", "2\n1"));
        assert!(!passes("echo 156", "56"));
        assert!(!passes("false\nseq 5", "1"));
        assert!(!passes("false | seq 5", "1"));
    }

    #[test]
    fn a_missing_section_or_a_strange_block_is_an_error() {
        assert!(Recipe::read("## Other\n```sh\ntrue\n```\n", "Ours").is_err());
        assert!(Recipe::read("## Ours\n```sh\ntrue\n```\n```bash\ntrue\n```\n", "Ours").is_err());
    }
}
