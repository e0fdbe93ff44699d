//! The help, the completions, the man page and the licences.

mod common;

use std::fs;
use std::path::Path;

use common::{exits, lmaass, stdout};

fn commands() -> Vec<String> {
    let help = stdout(&mut lmaass("--help"));
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let names = listed.map_while(|line| line.split_whitespace().next());
    let names: Vec<_> = names.filter(|&name| name != "help").map(str::to_owned).collect();
    assert!(names.len() >= 10, "{help}");
    names
}

fn help(command: &str) -> String {
    stdout(lmaass(command).arg("--help"))
}

/// The long options that `help` lists, without their dashes.
fn options(help: &str) -> impl Iterator<Item = &str> {
    help.lines().filter_map(|line| line.trim_start().strip_prefix("--")?.split(' ').next())
}

fn examples(help: &str) -> Vec<&str> {
    help.split_once("\nExamples:\n").unwrap().1.lines().collect()
}

#[test]
fn each_help_ends_with_examples_of_its_command() {
    for command in commands() {
        let help = help(&command);
        let examples = examples(&help);
        assert!(examples.len() >= 2, "{help}");
        assert!(examples.iter().all(|line| line.starts_with("  lmaass-cli ")), "{help}");
        assert!(examples.last().unwrap().starts_with(&format!("  lmaass-cli {command}")), "{help}");
    }
}

#[test]
fn the_options_that_name_a_form_are_the_same_for_each_command() {
    let naming = |command| {
        let help = help(command);
        let section = help.split("\n\n").find(|text| text.starts_with("Naming a form:")).unwrap();
        options(section).map(str::to_owned).collect::<Vec<_>>()
    };
    assert_eq!(naming("scan"), naming("eval"));
    assert_eq!(naming("scan"), naming("form"));
}

#[test]
fn the_man_page_has_every_command_option_and_example() {
    let page = stdout(&mut lmaass("man")).replace("\\-", "-");
    assert!(page.contains("\n.TH LMAASS-CLI 1 "));
    for command in commands() {
        assert!(page.contains(&format!("\n.SS {command}\n")), "{command}");
        let help = help(&command);
        for option in options(&help) {
            assert!(page.contains(&format!("\\fB--{option}\\fR")), "{option}");
        }
        assert!(page.contains(&examples(&help).join("\n")), "{command}");
    }
    for shared in ["\\fB--parity\\fR", "\\fB--threads\\fR"] {
        assert_eq!(page.matches(shared).count(), 1, "{shared}");
    }
}

#[test]
fn each_shell_completes_every_command() {
    let commands = commands();
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = stdout(lmaass("completions").arg(shell));
        assert!(commands.iter().all(|command| script.contains(command)), "{shell}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn bash_completes_commands_options_and_values() {
    let script = stdout(&mut lmaass("completions bash"));
    let ask = r#"COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); read -ra spec < <(complete -p "$1")
        "${spec[-2]}" "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[*]}""#;
    for (typed, offered) in
        [("su", "survey\n"), ("scan --pl", "--plot\n"), ("eval --parity o", "odd\n")]
    {
        let mut bash = assert_cmd::Command::new("bash");
        bash.args(["-s", "lmaass-cli"]).args(typed.split(' '));
        assert_eq!(stdout(bash.write_stdin(format!("{script}\n{ask}"))), offered);
    }
}

#[test]
fn the_binary_carries_the_notice_and_every_licence() {
    let text = stdout(&mut lmaass("licenses"));
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let others = fs::read_dir(root.join("LICENSES")).unwrap().map(|entry| entry.unwrap().path());
    for path in
        others.chain(["NOTICE.md", "LICENSE-MIT", "LICENSE-APACHE"].map(|name| root.join(name)))
    {
        assert!(text.contains(&fs::read_to_string(&path).unwrap()), "{}", path.display());
    }
    assert!(stdout(&mut lmaass("--help")).contains("LGPL; see `lmaass-cli licenses`"));
}

#[test]
fn a_document_goes_to_a_file_whatever_its_extension() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(stdout(lmaass("man --output page.json").current_dir(&folder)), "");
    let written = fs::read_to_string(folder.path().join("page.json")).unwrap();
    assert_eq!(written, stdout(&mut lmaass("man")));
}

#[test]
fn an_unknown_shell_or_a_format_is_refused() {
    assert!(exits(2, &mut lmaass("completions csh")).1.contains("possible values: bash"));
    assert!(exits(2, &mut lmaass("licenses --format json")).1.contains("leave out --format"));
}
