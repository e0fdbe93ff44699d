//! Results as tables, CSV and JSON.

mod form_rows;
mod forms;
mod notation;
mod report;
mod scan;
mod statistics;
mod twists;
mod values;

use std::io::Write;

use lmaass::{Ball, ComplexRecord, FormRecord, FormSummary, Mag, Trust};
use serde::Serialize;

use crate::arguments::Format;
use crate::failure::Failure;
pub use form_rows::FormRow;
pub use scan::ScanPrinter;

pub struct Printer<'a> {
    pub out: &'a mut (dyn Write + Send),
    pub format: Format,
    pub digits: u32,
}

fn meaning(trust: Trust) -> &'static str {
    match trust {
        Trust::Certified => "the form is proven to exist; nothing about it is assumed",
        Trust::Assumed => "rigorous if the file describes a newform, within its error bounds",
        Trust::Heuristic => "the form's own error is an estimate; every later step is rigorous",
        _ => "see the manual",
    }
}

/// The most decimals, up to `digits`, that a table can show of a number with this radius.
fn shown(radius: Mag, digits: u32) -> u32 {
    Ball::digits_for_radius(radius, digits).unwrap_or(1)
}

/// `+1`, `-1`, or a complex number that is right to one unit in the last place of each part.
fn root_number(form: &FormSummary, digits: u32) -> Result<String, Failure> {
    if let Some(sign) = form.sign() {
        return Ok(format!("{sign:+}"));
    }
    Ok(complex(&ComplexRecord::new(&form.root_number, shown(form.root_number.rad(), digits))?))
}

fn complex(ComplexRecord { re, im }: &ComplexRecord) -> String {
    format!("{}{}{}i", re.mid, if im.mid.starts_with('-') { "" } else { "+" }, im.mid)
}

fn atkin_lehner(form: &FormSummary) -> String {
    let signs = form.atkin_lehner.iter().map(|(prime, sign)| format!("{sign:+} at {prime}"));
    signs.collect::<Vec<_>>().join(", ")
}

impl Printer<'_> {
    /// A table shows only the decimals that are `attained`. Other formats show the radii, and so
    /// can keep what the better entries have.
    fn decimals(&self, attained: u32) -> u32 {
        if self.format == Format::Table { attained } else { self.digits }
    }

    /// The lines above a table.
    fn heading(&mut self, form: &FormSummary) -> Result<(), Failure> {
        let FormRecord { level, character, parity, twin, r, trust, .. } =
            FormRecord::new(form, shown(form.r.rad(), self.digits))?;
        let character =
            if character == 1 { String::new() } else { format!("character {character}, ") };
        let twin = twin.map_or_else(String::new, |twin| format!(", twin {twin}"));
        let (r, sign) = (r.mid, root_number(form, self.digits)?);
        writeln!(
            self.out,
            "Form:  level {level}, {character}{parity}, r = {r}{twin}, root number {sign}"
        )?;
        if let Some(label) = &form.label {
            writeln!(self.out, "Label: {label}")?;
        }
        if let Some(twist) = form.twist {
            let symbol = twist.discriminant().map(|own| format!(", the Kronecker symbol of {own}"));
            let (level, symbol) = (level / twist.conductor().pow(2), symbol.unwrap_or_default());
            writeln!(self.out, "Twist: of a form of level {level}, by {twist}{symbol}")?;
        }
        match form.fricke().filter(|_| level > 1) {
            Some(sign) if form.atkin_lehner.is_empty() => {
                writeln!(self.out, "Signs: Fricke {sign:+}")?
            }
            Some(sign) => {
                writeln!(self.out, "Signs: Fricke {sign:+}; Atkin-Lehner {}", atkin_lehner(form))?
            }
            None => {}
        }
        Ok(writeln!(self.out, "Trust: {trust} ({})\n", meaning(form.trust))?)
    }

    /// Right-aligned columns under a header row.
    fn table(&mut self, header: &[&str], rows: &[Vec<String>]) -> Result<(), Failure> {
        let header: Vec<String> = header.iter().map(|&name| name.to_owned()).collect();
        let lines = || std::iter::once(&header).chain(rows);
        let width = |column: usize| lines().map(|line| line[column].len()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..header.len()).map(width).collect();
        for line in lines() {
            let cells = line.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}"));
            writeln!(self.out, "{}", cells.collect::<Vec<_>>().join("  "))?;
        }
        Ok(())
    }

    fn csv(
        &mut self,
        header: &[&str],
        rows: impl Iterator<Item = Vec<String>>,
    ) -> Result<(), Failure> {
        let mut writer = csv::Writer::from_writer(&mut self.out);
        writer.write_record(header)?;
        for row in rows {
            writer.write_record(row)?;
        }
        Ok(writer.flush()?)
    }

    fn json(&mut self, document: &impl Serialize) -> Result<(), Failure> {
        serde_json::to_writer_pretty(&mut self.out, document)?;
        Ok(writeln!(self.out)?)
    }
}
