//! As much of Markdown as the manual uses.

use std::fs;
use std::path::{Path, PathBuf};

/// The top of the repository.
pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The pages directly in `folder`, as paths from the root.
pub fn pages_in(folder: &str) -> Vec<String> {
    let names = fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().file_name());
    let paths = names.map(|name| format!("{folder}/{}", name.display()));
    paths.filter(|path| path.ends_with(".md")).collect()
}

/// A fenced block, or one indented line of code.
pub struct Block {
    /// The word after the fence; `None` if the code is indented.
    pub language: Option<String>,
    pub lines: Vec<String>,
}

pub struct Page {
    pub prose: Vec<String>,
    pub blocks: Vec<Block>,
}

impl Page {
    pub fn read(path: impl AsRef<Path>) -> Self {
        Self::parse(&fs::read_to_string(root().join(path)).unwrap())
    }

    pub fn parse(text: &str) -> Self {
        let (mut prose, mut blocks) = (Vec::new(), Vec::new());
        let mut lines = text.lines().map(str::to_owned);
        while let Some(line) = lines.next() {
            if let Some(language) = line.trim_start().strip_prefix("```") {
                let lines = lines.by_ref().take_while(|line| line.trim() != "```").collect();
                blocks.push(Block { language: Some(language.to_owned()), lines });
            } else if let Some(code) = line.strip_prefix("    ") {
                blocks.push(Block { language: None, lines: vec![code.to_owned()] });
            } else {
                prose.push(line);
            }
        }
        Self { prose, blocks }
    }

    /// Where the links and images point.
    pub fn links(&self) -> Vec<String> {
        let prose = self.prose.join("\n");
        let outside_code = prose.split('`').step_by(2).collect::<String>();
        let targets = outside_code.split("](").skip(1).filter_map(|rest| rest.split_once(')'));
        targets.map(|(target, _)| target.to_owned()).collect()
    }

    /// The names that GitHub gives to the headings.
    pub fn anchors(&self) -> Vec<String> {
        let headings = self.prose.iter().filter(|line| line.starts_with('#'));
        let anchor = |heading: &String| {
            let mut words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
            words.retain(|c| c.is_alphanumeric() || "-_".contains(c));
            words
        };
        headings.map(anchor).collect()
    }
}
