//! The options of `scan`, and running it piece by piece.

use std::path::{Path, PathBuf};

use clap::Args;
use lmaass::{Decimal, Error, Form, Settings, ZeroQuery, parse_real};

use crate::arguments::{FormChoice, count};
use crate::failure::Failure;
use crate::input::choose;
use crate::plots::ScanPlot;
use crate::print::{Printer, ScanPrinter};
use crate::progress::Progress;

/// The digits of a scan that only finds where a count of zeros ends.
const LOCATING_DIGITS: u32 = 6;

#[derive(Args)]
pub struct ScanOptions {
    /// The lower end, which is left out; it may be negative
    #[arg(long, value_name = "T", default_value = "0", allow_hyphen_values = true)]
    #[arg(value_parser = parse_real)]
    from: Decimal,
    /// The upper end: 30000, 3e4 or 30_000
    #[arg(long, value_name = "T", default_value = "100", allow_hyphen_values = true)]
    #[arg(value_parser = parse_real)]
    to: Decimal,
    /// In place of --to: the first K zeros above --from
    #[arg(long, value_name = "K", conflicts_with = "to", value_parser = count, allow_hyphen_values = true)]
    count: Option<usize>,
    /// In place of --from: start at the zero of this rank, and give --count zeros, or one
    #[arg(long, value_name = "I", conflicts_with_all = ["from", "to"], value_parser = rank, allow_hyphen_values = true)]
    first_zero: Option<i64>,
    /// Also give Z'(t) at each zero, whose size is that of L' there
    #[arg(long)]
    slopes: bool,
    /// Also draw Z(t) with its zeros, as SVG; a long range is shown in part
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

/// A whole number of either sign, which may be written `1e6`.
fn rank(text: &str) -> Result<i64, String> {
    let (sign, size) = text.strip_prefix('-').map_or((1, text), |size| (-1, size));
    Ok(sign * i64::try_from(count(size)?).unwrap_or(i64::MAX))
}

impl ScanOptions {
    fn is_by_count(&self) -> bool {
        self.count.is_some() || self.first_zero.is_some()
    }

    fn query(&self) -> ZeroQuery {
        let query = match (self.first_zero, self.count.map(|count| count as u64)) {
            (Some(rank), count) => ZeroQuery::from_rank(rank, count.unwrap_or(1)),
            (None, Some(count)) => ZeroQuery::above(self.from.clone(), count),
            (None, None) => ZeroQuery::between(self.from.clone(), self.to.clone()),
        };
        if self.slopes { query.with_slopes() } else { query }
    }

    /// Prints the scan, and returns why it is incomplete, if it is.
    pub fn run(
        &self,
        form: &FormChoice,
        output: Option<&Path>,
        printer: Printer<'_>,
        progress: &Progress,
        settings: &Settings,
    ) -> Result<Option<String>, Failure> {
        let mut plot = self.plot.as_ref().map(|path| ScanPlot::new(path, output)).transpose()?;
        let form = choose(form, settings)?;
        let pieces = form.scan_in_pieces_for(&self.query(), settings)?;
        let to = pieces.to().clone();
        let mut printer = ScanPrinter::new(printer, pieces.from(), &to, self.is_by_count());
        for piece in pieces {
            match piece {
                Ok(piece) => {
                    if let Some(plot) = &mut plot {
                        plot.add(&form, &piece, &to, settings)?;
                    }
                    progress.suspend(|| printer.add(&piece))?;
                }
                Err(error) => {
                    printer.abandon(error)?;
                    break;
                }
            }
        }
        plot.map(ScanPlot::finish).transpose()?;
        progress.suspend(|| printer.finish())
    }

    /// Why these options do not suit an LMFDB record, if they do not.
    pub fn unfit_for_lmfdb(&self) -> Option<&'static str> {
        if self.from.to_rational() != 0 {
            Some("an LMFDB record lists the zeros from 0; leave out --from")
        } else if self.first_zero.is_some_and(|rank| rank != 1) {
            Some("an LMFDB record lists the zeros from the first; leave out --first-zero")
        } else if self.plot.is_some() {
            Some("an LMFDB record has its own plot values; leave out --plot")
        } else {
            self.slopes.then_some("an LMFDB record has no field for slopes; leave out --slopes")
        }
    }

    /// The upper end of the range, which for a count must be found.
    pub fn end(&self, form: &Form, settings: &Settings) -> Result<Decimal, Error> {
        if !self.is_by_count() {
            return Ok(self.to.clone());
        }
        let settings = settings.clone().digits(LOCATING_DIGITS);
        Ok(form.scan_in_pieces_for(&self.query(), &settings)?.to().clone())
    }
}
