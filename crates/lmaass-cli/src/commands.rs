//! Each command: call the library, then print.

use std::io::{self, Write};

use lmaass::{Event, FormList, Quantity, Settings};
use lmaass_stats::Statistics;
use lmaass_survey::Folder;

use crate::arguments::{Cli, Command, FormatName};
use crate::destination::Destination;
use crate::documents;
use crate::export::Export;
use crate::failure::Failure;
use crate::input::choose;
use crate::plots::SurveyPlots;
use crate::print::{FormRow, Printer};
use crate::progress::Progress;

/// Starts the pool here, so that a refusal by the system is an error and not a panic.
fn start_threads(asked: Option<usize>, settings: &Settings) -> io::Result<()> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let (wanted, most) = (asked.unwrap_or(cores), lmaass::threads_that_fit());
    if wanted > most {
        let note =
            format!("using {most} of {wanted} threads, to stay within `ulimit -v` and `ulimit -d`");
        settings.report(Event::Note(&note));
    }
    // With 0, rayon chooses, and heeds its environment variable.
    let threads = if wanted > most { most } else { asked.unwrap_or(0) };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
    pool.build_global().map_err(|cause| {
        io::Error::other(format!(
            "cannot start {} threads: {cause}; lower --threads",
            wanted.min(most)
        ))
    })
}

pub fn run(Cli { command, common }: &Cli) -> Result<(), Failure> {
    let export = Export::asked(command, common)?;
    let progress = Progress::new(common.quiet, common.timings);
    let mut settings = Settings::default().observer(progress.observer());
    start_threads(common.threads.map(usize::from), &settings)?;
    if let Some(digits) = common.digits {
        settings = settings.digits(digits);
    }
    if let Some(bytes) = common.max_memory {
        settings = settings.max_memory(bytes);
    }
    let output = common.output.as_deref();
    let mut out = Destination::new(output)?;
    if let Some(note) = crate::extension::mismatch(command, common, export.is_some()) {
        settings.report(lmaass::Event::Note(&note));
    }
    if let Some((export, form)) = export {
        let text = export.text(&choose(form, &settings)?, settings)?;
        drop(progress);
        out.write_all(text.as_bytes())?;
        return Ok(out.finish()?);
    }
    let usual = command.usual_format();
    let mut printer =
        Printer { out: &mut out, format: common.format_or(usual), digits: common.digits() };
    let too_wide =
        |complete: bool| (!complete).then(|| "some values have too few digits".to_owned());

    let shortfall = match command {
        Command::Scan { options, form } => {
            options.run(form, output, printer, &progress, &settings)?
        }
        Command::Eval { form, at, .. } if !at.is_empty() => {
            let values = choose(form, &settings)?.values_at(at, &settings)?;
            progress.suspend(|| printer.form_values(at, &values))?;
            too_wide(values.complete)
        }
        Command::Eval { form, derivative, z: Some([from, to, step]), .. } => {
            let values =
                choose(form, &settings)?.z_derivatives(from, to, step, *derivative, &settings)?;
            progress.suspend(|| printer.z_values(*derivative, &values))?;
            too_wide(values.complete)
        }
        Command::Eval { form, s, derivative, completed, log_derivative, z: None, .. } => {
            let quantity = match (completed, log_derivative) {
                (true, _) => Quantity::Completed,
                (_, true) => Quantity::LogDerivative,
                _ => Quantity::Derivative(*derivative),
            };
            let values = choose(form, &settings)?.l_at(s, quantity, &settings)?;
            progress.suspend(|| printer.l_values(s, quantity, &values))?;
            too_wide(values.complete)
        }
        Command::Form { form, coefficients, picture } => {
            let picture = picture.open(output)?;
            let form = choose(form, &settings)?;
            let settings = settings.sharing_certificate(&form);
            let count = coefficients.unwrap_or_else(|| form.coefficients_to_save());
            let values = form.coefficients(count, &settings)?;
            picture.map(|picture| picture.draw(&form, &settings)).transpose()?;
            progress.suspend(|| printer.coefficients(&values))?;
            too_wide(values.complete)
        }
        Command::Twists(options) => {
            let (form, to) = (choose(&options.form, &settings)?, options.to.as_ref());
            let twists = form.twists(options.family(), options.derivative, to, &settings)?;
            progress.suspend(|| printer.twists(&twists, options.derivative))?
        }
        Command::Find { from, to, family, no_count } => {
            let find = if *no_count { FormList::find_uncounted } else { FormList::find };
            let list = find(&family.query(), from, to, &settings)?;
            progress.suspend(|| printer.form_list(&list, from, to))?;
            list.shortfall
        }
        Command::Survey(options) => {
            let report = options.run(common.digits(), &settings)?;
            progress.suspend(|| printer.report(&report))?
        }
        Command::Verify { dir } => {
            let report = Folder::open(dir)?.verify(&settings)?;
            progress.suspend(|| printer.report(&report))?
        }
        Command::Stats { dir, plots } => {
            let folder = Folder::open(dir)?;
            let plots = plots.as_ref().map(|dir| SurveyPlots::new(dir, output)).transpose()?;
            let statistics = Statistics::of(&folder, &settings)?;
            plots.map(|plots| plots.finish(&statistics)).transpose()?;
            progress.suspend(|| printer.statistics(&statistics))?;
            None
        }
        Command::Export { dir } if common.format_name() == Some(FormatName::Lmfdb) => {
            let write =
                |line: &str| Ok::<_, Failure>(progress.suspend(|| writeln!(out, "{line}"))?);
            Folder::open(dir)?.lmfdb_records(common.digits(), &settings, write)?;
            None
        }
        Command::Export { dir } => {
            let folder = Folder::open(dir)?;
            let rows = FormRow::all(&folder, common.digits, &settings)?;
            progress.suspend(|| printer.form_rows(folder.job(), rows))?;
            None
        }
        Command::Document(document) => {
            let text = documents::text(document)?;
            progress.suspend(|| out.write_all(&text))?;
            None
        }
    };
    drop(progress);
    out.finish()?;
    shortfall.map_or(Ok(()), |cause| Err(Failure::Unproven(cause)))
}
