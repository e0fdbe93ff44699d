//! The `lmaass-cli` command: arguments, progress and printing.

mod arguments;
mod commands;
mod destination;
mod documents;
mod estimate;
mod examples;
mod export;
mod extension;
mod failure;
mod input;
mod man_page;
mod picture;
mod plots;
mod print;
mod progress;
mod scan;
mod survey;
mod timings;
mod twists;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    match commands::run(&arguments::Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            if let Some(message) = failure.message() {
                // With stderr closed too, the exit code is all that is left.
                let _ = writeln!(std::io::stderr(), "error: {message}");
            }
            ExitCode::from(failure.exit_code())
        }
    }
}
