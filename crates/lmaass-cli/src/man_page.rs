//! One man page for the program and all its commands, made from the `--help` texts.

use std::io::{self, Write};

use clap::{Arg, Command};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

const DESCRIPTION: &str = "\
Given a few digits of the spectral parameter r, or a file of coefficients, lmaass-cli finds the \
Maass form, encloses the zeros of its L-function, and shows by Turing's method that none is \
missing. Each result says what it rests on. Results go to standard output, and progress to \
standard error.";

pub fn render(program: &Command) -> io::Result<Vec<u8>> {
    let name = program.get_name();
    let mut page = Vec::new();
    // An empty date would be dropped from the title line, and shift the fields after it.
    let man = Man::new(program.clone()).title(name.to_uppercase()).date("\"\"");
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;

    // Long options must not be hyphenated, nor command lines stretched.
    let mut roff = Roff::new();
    roff.control("nh", []).control("ad", ["l"]).control("SH", ["SYNOPSIS"]);
    roff.text([bold(name), roman(" <COMMAND> [OPTIONS]")]);
    roff.control("SH", ["DESCRIPTION"]).text([roman(DESCRIPTION)]);
    closing_text(program, &mut roff);
    roff.control("SH", ["COMMANDS"]).to_writer(&mut page)?;
    for command in program.get_subcommands() {
        command_section(name, command, &mut page)?;
    }

    // Options under a heading are shared by several commands, and are given once.
    let mut given = Vec::new();
    for command in program.get_subcommands().chain([program]) {
        for heading in command.get_arguments().filter_map(Arg::get_help_heading) {
            if !given.contains(&heading) {
                given.push(heading);
                Roff::new().control("SH", [&*heading.to_uppercase()]).to_writer(&mut page)?;
                options(command, Some(heading), &mut page)?;
            }
        }
    }
    Ok(page)
}

fn command_section(program: &str, command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let name = command.get_name();
    let usage = command.clone().bin_name(format!("{program} {name}")).render_usage().to_string();
    let mut roff = Roff::new();
    roff.control("SS", [name]).text([bold(usage.trim_start_matches("Usage: "))]).control("PP", []);
    roff.text([roman(format!("{}.", command.get_about().unwrap_or_default()))]);
    if let Some(heading) = command.get_arguments().find_map(Arg::get_help_heading) {
        roff.text([
            roman("It also takes what is under "),
            bold(heading.to_uppercase()),
            roman("."),
        ]);
    }
    roff.to_writer(page)?;
    options(command, None, page)?;
    let mut roff = Roff::new();
    closing_text(command, &mut roff);
    roff.to_writer(page)
}

/// The arguments that `--help` has under `heading`, with no section title.
fn options(command: &Command, heading: Option<&str>, page: &mut Vec<u8>) -> io::Result<()> {
    let command = command.clone().disable_help_flag(true).disable_version_flag(true);
    let command = command.mut_args(|argument| {
        let elsewhere = argument.get_help_heading() != heading;
        argument.hide(elsewhere)
    });
    let mut section = Vec::new();
    Man::new(command).render_options_section(&mut section)?;
    let section = String::from_utf8_lossy(&section);
    let mut body = section.lines().skip_while(|line| !line.starts_with(".SH")).skip(1);
    body.try_for_each(|line| writeln!(page, "{line}"))
}

/// What ends `--help`. A paragraph of several lines, such as the examples, keeps its lines.
fn closing_text(command: &Command, roff: &mut Roff) {
    for paragraph in command.get_after_help().unwrap_or_default().to_string().split("\n\n") {
        roff.control("PP", []);
        if paragraph.contains('\n') {
            roff.control("nf", []).text([roman(paragraph)]).control("fi", []);
        } else {
            roff.text([roman(paragraph)]);
        }
    }
}
