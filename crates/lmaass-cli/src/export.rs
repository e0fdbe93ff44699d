//! The formats that are made for another program, and the commands that they go with.

use lmaass::{Form, Program, Settings};

use crate::arguments::{Command, Common, FormChoice, FormatName};
use crate::failure::Failure;
use crate::scan::ScanOptions;

pub enum Export<'a> {
    Program { program: Program, digits: Option<u32>, count: Option<usize> },
    Lmfdb(&'a ScanOptions),
}

impl<'a> Export<'a> {
    /// The export that the options ask for, if any, and its form.
    pub fn asked(
        command: &'a Command,
        common: &Common,
    ) -> Result<Option<(Self, &'a FormChoice)>, Failure> {
        let refuse = |cause: &str| Err(Failure::BadInput(cause.to_owned()));
        match (common.format_name(), command) {
            (
                Some(name @ (FormatName::Lcalc | FormatName::Gp)),
                Command::Form { form, coefficients, picture },
            ) => {
                if picture.plot.is_some() {
                    return refuse("an export has no picture; leave out --plot, or run it apart");
                }
                let program = if name == FormatName::Gp { Program::Gp } else { Program::Lcalc };
                Ok(Some((
                    Self::Program { program, digits: common.digits, count: *coefficients },
                    form,
                )))
            }
            (Some(FormatName::Lmfdb), Command::Scan { options, form }) => {
                options.unfit_for_lmfdb().map_or(Ok(Some((Self::Lmfdb(options), form))), refuse)
            }
            (Some(FormatName::Lmfdb), Command::Export { .. }) => Ok(None),
            (_, Command::Document(_)) if common.format.is_some() => {
                refuse("this command has only one format; leave out --format")
            }
            // An extension that does not suit the command is no more than part of a name.
            _ => match common.format {
                Some(FormatName::Lcalc | FormatName::Gp) => {
                    refuse("only the command `form` writes the formats lcalc and gp")
                }
                Some(FormatName::Lmfdb) => refuse(
                    "only the command `scan` writes the format lmfdb for one form, and `export` for a survey",
                ),
                _ => Ok(None),
            },
        }
    }

    pub fn text(self, form: &Form, settings: Settings) -> Result<String, lmaass::Error> {
        match self {
            Self::Program { program, digits, count } => {
                let digits = digits.unwrap_or_else(|| program.digits(form));
                let count = count.unwrap_or_else(|| program.coefficients(form, digits));
                form.export(program, count, &settings.digits(digits))
            }
            Self::Lmfdb(options) => form.lmfdb_record(options.end(form, &settings)?, &settings),
        }
    }
}
