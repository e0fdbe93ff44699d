//! The manual's examples work, its outputs are real, and its links lead somewhere.
//!
//! In the README and the guide, an `sh` block has one command on each line. A `text` block after it
//! shows what they print together.
#![cfg(unix)]

#[path = "manual/markdown.rs"]
mod markdown;
#[path = "manual/shell.rs"]
mod shell;

use std::fs;

use markdown::{Block, Page, pages_in, root};
use shell::{Shell, shows};

/// The start of a command that cannot run here as it stands, and what takes its place.
/// `:` is the shell's command that does nothing.
type StandIn = (&'static str, &'static str);

const README_STAND_INS: [StandIn; 4] = [
    ("cargo run --release -- ", "lmaass-cli "),
    // It would run this test.
    ("cargo test --release --workspace ", ": "),
    // The full survey takes minutes.
    ("lmaass-cli survey --r-max 178 ", "lmaass-cli survey --r-max 10 "),
    ("lmaass-cli survey --lmfdb ", "lmaass-cli survey --lmfdb --level 1-6 --r-max 4 "),
];

/// `cargo xtask peers` runs the exports through both programs.
const GUIDE_STAND_INS: [StandIn; 2] = [
    ("lcalc -F form.lcalc -z 10", "test -s form.lcalc"),
    ("echo 'lfunzeros(L, 100)' | gp -q form.gp", "test -s form.gp"),
];

/// Runs a page's commands in order and compares their outputs. Returns all its other blocks.
fn run_page(path: &str, stand_ins: &[StandIn]) -> Vec<Block> {
    let is = |language: &str, block: &Block| block.language.as_deref() == Some(language);
    let shell = Shell::new();
    let mut unused = stand_ins.to_vec();
    let mut run = |line: &String| match stand_ins.iter().find(|pair| line.starts_with(pair.0)) {
        Some(stand_in) => {
            unused.retain(|other| other != stand_in);
            shell.run(&line.replacen(stand_in.0, stand_in.1, 1))
        }
        None => shell.run(line),
    };
    let mut blocks = Page::read(path).blocks.into_iter().peekable();
    let mut others = Vec::new();
    while let Some(block) = blocks.next() {
        if !is("sh", &block) {
            others.push(block);
            continue;
        }
        let printed = block.lines.iter().map(&mut run).collect::<String>();
        if let Some(shown) = blocks.next_if(|next| is("text", next)) {
            assert!(
                shows(&shown.lines, &printed.lines().collect::<Vec<_>>()),
                "{path}: {:?} prints\n{printed}\nbut the page shows\n{}",
                block.lines,
                shown.lines.join("\n")
            );
        }
    }
    assert!(unused.is_empty(), "{path} has no command for {unused:?}");
    others
}

/// The visible lines of each doctest in the library's crate documentation.
fn library_doctests() -> Vec<Vec<String>> {
    let source = fs::read_to_string(root().join("crates/lmaass/src/lib.rs")).unwrap();
    let comments = source.lines().filter_map(|line| line.strip_prefix("//!"));
    let lines = comments.map(|line| line.strip_prefix(' ').unwrap_or(line));
    let visible = lines.filter(|line| !line.starts_with("# ")).collect::<Vec<_>>();
    let blocks = Page::parse(&visible.join("\n")).blocks.into_iter();
    blocks.filter(|block| block.language.as_deref() == Some("")).map(|block| block.lines).collect()
}

#[test]
fn the_readme_runs() {
    for Block { language, lines } in run_page("README.md", &README_STAND_INS) {
        match language.as_deref() {
            Some("rust") => assert!(library_doctests().contains(&lines), "no doctest is {lines:?}"),
            // The Python package's tests run these.
            Some("python") => {}
            _ => panic!("nothing checks {lines:?}"),
        }
    }
}

#[test]
fn the_guide_runs() {
    let others = run_page("docs/guide.md", &GUIDE_STAND_INS);
    let unchecked = others.iter().map(|block| &block.lines).collect::<Vec<_>>();
    assert!(unchecked.is_empty(), "nothing checks {unchecked:?}");
}

/// The indented lines under a heading of a `--help`.
fn section<'a>(help: &'a str, heading: &str) -> Vec<&'a str> {
    let rest = help.lines().skip_while(|line| *line != heading).skip(1);
    let lines = rest.take_while(|line| line.is_empty() || line.starts_with(' ')).map(str::trim);
    lines.filter(|line| !line.is_empty()).collect()
}

#[test]
fn every_help_has_examples_that_run_in_an_empty_folder() {
    let overview = Shell::new().run("lmaass-cli --help");
    let listed = section(&overview, "Commands:");
    let names = listed.iter().filter_map(|line| line.split(' ').next());
    let commands = names.filter(|name| *name != "help").collect::<Vec<_>>();
    assert!(commands.contains(&"scan"), "{overview}");
    for command in commands.into_iter().chain([""]) {
        let (shell, start) = (Shell::new(), format!("lmaass-cli {command}"));
        let help = shell.run(&format!("{start} --help"));
        let examples = section(&help, "Examples:");
        assert!(examples.iter().any(|line| line.starts_with(&start)), "no example in\n{help}");
        for example in examples {
            shell.run(example);
        }
    }
}

/// These need files of the reader's, or take too long. Options before `--help` are still parsed.
#[test]
fn the_commands_of_the_reference_pages_parse() {
    let shell = Shell::new();
    let blocks = pages_in("docs").into_iter().flat_map(|path| Page::read(path).blocks);
    let lines = blocks.flat_map(|block| block.lines).filter(|line| line.starts_with("lmaass-cli "));
    for line in lines {
        let command = line.split(['#', '>', '|', '&', ';']).next().unwrap();
        shell.run(&format!("{command} --help"));
    }
}

#[test]
fn every_link_resolves() {
    let mut broken = Vec::new();
    for path in ["docs", "docs/bounds", "."].into_iter().flat_map(pages_in) {
        let page = root().join(&path);
        for link in Page::read(&page).links().iter().filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor = || Page::read(&target).anchors().iter().any(|name| name == anchor);
            if !(target.exists() && (anchor.is_empty() || has_anchor())) {
                broken.push(format!("{path}: {link}"));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn every_page_is_in_a_table() {
    for (index, folder, from) in
        [("README.md", "docs", ""), ("docs/architecture.md", "docs/bounds", "docs/")]
    {
        let mut table = Page::read(index);
        table.prose.retain(|line| line.starts_with("| ["));
        let listed = table.links().iter().map(|link| format!("{from}{link}")).collect::<Vec<_>>();
        for page in pages_in(folder) {
            assert!(listed.contains(&page), "the table in {index} lacks {page}");
        }
    }
}
