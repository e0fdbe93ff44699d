//! The output of `scan`, written piece by piece.

use std::io::{self, Seek, Write};

use lmaass::{CompactBall, Decimal, Error, FORMAT_VERSION, FormRecord, Scan};
use rayon::prelude::*;
use serde_json::json;
use tempfile::SpooledTempFile;

use super::Printer;
use crate::arguments::Format;
use crate::failure::Failure;

/// The zeros that one thread formats at a time.
const BATCH: usize = 1024;
/// The batches held in memory at once.
const BATCHES: usize = 16;
/// In JSON the slopes follow all the zeros. Past these bytes they wait in a temporary file.
const WAITING_BYTES: usize = 1 << 20;
/// The characters before the point that a table allows for a slope.
const SLOPE_WHOLE_DIGITS: usize = 5;

pub struct ScanPrinter<'a> {
    printer: Printer<'a>,
    to: Decimal,
    /// The characters before the point in the widest ordinate.
    whole_digits: usize,
    /// The lower end and the central order, once the first piece has come.
    start: Option<(Decimal, Option<u32>)>,
    listed: u64,
    /// Whether the zeros were chosen by count, so that the output ends with `N(to)`.
    is_by_count: bool,
    zeros_up_to: Option<u64>,
    waiting_slopes: Option<SpooledTempFile>,
    shortfall: Option<String>,
}

impl<'a> ScanPrinter<'a> {
    pub fn new(printer: Printer<'a>, from: &Decimal, to: &Decimal, is_by_count: bool) -> Self {
        let [low, high] = [from, to].map(|end| format!("{:.0}", end.to_f64()).len());
        Self {
            printer,
            to: to.clone(),
            whole_digits: low.max(high),
            start: None,
            listed: 0,
            is_by_count,
            zeros_up_to: None,
            waiting_slopes: None,
            shortfall: None,
        }
    }

    fn widths(&self, piece: &Scan) -> [usize; 3] {
        let decimals = 1 + self.printer.decimals(piece.digits()) as usize;
        [
            (self.whole_digits + 1).max(5),
            self.whole_digits + decimals,
            SLOPE_WHOLE_DIGITS + decimals,
        ]
    }

    fn begin(&mut self, first: &Scan) -> Result<(), Failure> {
        self.start = Some((first.from().clone(), first.central_order()));
        let ([index_width, width, slope_width], printer) = (self.widths(first), &mut self.printer);
        let has_slopes = first.slopes().is_some();
        match printer.format {
            Format::Table => {
                printer.heading(first.form())?;
                let slope =
                    if has_slopes { format!("  {:>slope_width$}", "Z'") } else { String::new() };
                writeln!(printer.out, "{:>index_width$}  {:>width$}{slope}", "index", "t")?;
            }
            Format::Csv => {
                let columns =
                    ["index", "mid", "rad", "trust", "complete", "slope_mid", "slope_rad"];
                printer.csv(&columns[..if has_slopes { 7 } else { 5 }], [].into_iter())?
            }
            Format::Json => {
                self.waiting_slopes = has_slopes.then(|| SpooledTempFile::new(WAITING_BYTES));
                let head = serde_json::to_string_pretty(&json!({
                    "format_version": FORMAT_VERSION,
                    "form": FormRecord::new(first.form(), printer.digits)?,
                    "from": first.from().to_string(),
                    "to": self.to.to_string(),
                    "central_order": first.central_order(),
                    "first_index": first.first_index(),
                }))?;
                // The object stays open, for the zeros to stream into.
                write!(printer.out, "{},\n  \"zeros\": [", head.trim_end_matches(['\n', '}']))?;
            }
        }
        Ok(())
    }

    pub fn add(&mut self, piece: &Scan) -> Result<(), Failure> {
        if self.start.is_none() {
            self.begin(piece)?;
        }
        let (format, digits) = (self.printer.format, self.printer.decimals(piece.digits()));
        let layout =
            Layout { format, digits, widths: self.widths(piece), listed: self.listed, piece };
        let mut write = |texts: Vec<[Vec<u8>; 2]>| {
            texts.iter().try_for_each(|[text, slopes]| {
                self.printer.out.write_all(text)?;
                self.waiting_slopes.as_mut().map_or(Ok(()), |file| file.write_all(slopes))
            })
        };
        let mut ready = Vec::new();
        for (round, zeros) in piece.zeros().chunks(BATCH * BATCHES).enumerate() {
            let batches = zeros.par_chunks(BATCH).enumerate();
            let texts = batches
                .map(|(batch, zeros)| layout.lines((round * BATCHES + batch) * BATCH, zeros));
            // One round is written while the next is formatted.
            let (written, next) = rayon::join(|| write(ready), || texts.collect::<Result<_, _>>());
            written?;
            ready = next?;
        }
        write(ready)?;
        self.listed += piece.zeros().len() as u64;
        self.zeros_up_to =
            piece.zeros_up_to().filter(|_| self.is_by_count && *piece.to() == self.to);
        self.shortfall = self.shortfall.take().or(piece.shortfall().map(str::to_owned));
        Ok(self.printer.out.flush()?)
    }

    /// Records that the rest of the range was not reached. If nothing was, there is no output.
    pub fn abandon(&mut self, error: Error) -> Result<(), Failure> {
        if self.start.is_none() {
            return Err(error.into());
        }
        self.shortfall = Some(format!("the scan stopped early: {error}"));
        Ok(())
    }

    /// Closes the output, and returns why the scan is incomplete, if it is.
    pub fn finish(self) -> Result<Option<String>, Failure> {
        let Self { printer: Printer { out, format, .. }, to, start, listed, shortfall, .. } = self;
        match (format, start) {
            (Format::Json, _) => {
                if let Some(mut slopes) = self.waiting_slopes {
                    write!(out, "\n  ],\n  \"slopes\": [")?;
                    slopes.rewind()?;
                    io::copy(&mut slopes, out)?;
                }
                writeln!(out, "\n  ],")?;
                if self.is_by_count {
                    writeln!(out, "  \"zeros_up_to\": {},", json!(self.zeros_up_to))?;
                }
                writeln!(out, "  \"complete\": {}\n}}", shortfall.is_none())?
            }
            (Format::Table, Some((from, central_order))) => {
                let noun = if listed == 1 { "zero" } else { "zeros" };
                let found = if shortfall.is_some() { " found" } else { "" };
                writeln!(out, "\n{listed} {noun}{found} with {from} < t <= {to}.")?;
                match &shortfall {
                    Some(cause) => writeln!(out, "INCOMPLETE: {cause}.")?,
                    None if listed == 0 => {
                        writeln!(out, "Turing's method shows that there is none.")?
                    }
                    None => writeln!(
                        out,
                        "Turing's method shows that none is missing, and that all are simple \
                         and on the critical line."
                    )?,
                }
                if let Some(count) = self.zeros_up_to {
                    writeln!(out, "N({to}) = {count}, counting the zeros with t > 0.")?;
                }
                match central_order {
                    Some(0) => writeln!(out, "L(1/2) is not zero.")?,
                    Some(order) => writeln!(out, "L has a zero of order {order} at s = 1/2.")?,
                    None => {}
                }
            }
            _ => {}
        }
        Ok(shortfall)
    }
}

/// How the zeros of one piece are written.
struct Layout<'a> {
    format: Format,
    digits: u32,
    widths: [usize; 3],
    /// The zeros in earlier pieces.
    listed: u64,
    piece: &'a Scan,
}

impl Layout<'_> {
    /// The text for `zeros`, which start at position `offset` in the piece, and in JSON that for their slopes.
    fn lines(&self, offset: usize, zeros: &[CompactBall]) -> Result<[Vec<u8>; 2], Failure> {
        let mut text = Vec::with_capacity(zeros.len() * (self.digits as usize + 48));
        let (mut later, complete) = (Vec::new(), self.piece.is_complete());
        // No field can hold a comma or a quote, so CSV needs no quoting.
        let status = format!(",{},{complete}", self.piece.form().trust);
        let ([index_width, width, slope_width], mut buffer) = (self.widths, itoa::Buffer::new());
        for (position, zero) in (offset..).zip(zeros) {
            // A rank is printed only if it is proven.
            let rank = self.piece.rank(position);
            let index = rank.map_or("", |rank| buffer.format(rank)).as_bytes();
            let slope = self.piece.slopes().map(|slopes| &slopes[position]);
            let write = |text: &mut Vec<u8>, ball: &CompactBall, width: usize| {
                ball.with_decimal(self.digits, |mid, rad| match self.format {
                    Format::Table => {
                        append_padded(text, mid, 2 + width.max(mid.len()));
                        if !complete {
                            append(text, [" ± ".as_bytes(), rad]);
                        }
                    }
                    Format::Csv => append(text, [b",", mid, b",", rad]),
                    Format::Json => {
                        let is_first = self.listed == 0 && position == 0;
                        let start: &[u8] = if is_first { b"" } else { b"," };
                        append(
                            text,
                            [start, b"\n    {\"mid\": \"", mid, b"\", \"rad\": \"", rad, b"\"}"],
                        );
                    }
                })
            };
            if self.format == Format::Json {
                write(&mut text, zero, 0)?;
                slope.map(|slope| write(&mut later, slope, 0)).transpose()?;
                continue;
            }
            let is_table = self.format == Format::Table;
            append_padded(&mut text, index, if is_table { index_width } else { 0 });
            write(&mut text, zero, width)?;
            if !is_table {
                text.extend_from_slice(status.as_bytes());
            }
            slope.map(|slope| write(&mut text, slope, slope_width)).transpose()?;
            text.push(b'\n');
        }
        Ok([text, later])
    }
}

#[inline(always)]
fn append_padded(text: &mut Vec<u8>, field: &[u8], width: usize) {
    text.resize(text.len() + width.saturating_sub(field.len()), b' ');
    text.extend_from_slice(field);
}

#[inline(always)]
fn append<const PARTS: usize>(text: &mut Vec<u8>, parts: [&[u8]; PARTS]) {
    parts.iter().for_each(|part| text.extend_from_slice(part));
}
