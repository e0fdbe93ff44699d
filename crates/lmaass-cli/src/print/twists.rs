//! The output of `twists`.

use lmaass::{
    Ball, BallRecord, ComplexRecord, FORMAT_VERSION, FormRecord, Scan, TwistResult, Unproven,
    Values,
};
use serde_json::{Value, json};

use super::{Printer, complex, shown};
use crate::arguments::Format;
use crate::failure::Failure;

const CSV_HEADER: &str = "twist,discriminant,root_number,derivative,re_mid,re_rad,im_mid,im_rad,\
    nonzero,trust,complete";
/// A table shows this many zeros of each twist.
const SHOWN_ZEROS: usize = 3;

fn zeros(scan: &Scan, digits: u32) -> Result<Vec<BallRecord>, Unproven> {
    scan.zeros().iter().map(|zero| BallRecord::new(&zero.to_ball(), digits)).collect()
}

fn root_number(own: &TwistResult, digits: u32) -> Result<String, Unproven> {
    Ok(match own.self_dual {
        true if own.root_number.re.is_negative() => "-1".to_owned(),
        true => "+1".to_owned(),
        false => {
            complex(&ComplexRecord::new(&own.root_number, shown(own.root_number.rad(), digits))?)
        }
    })
}

fn rounds_to_zero(record: &ComplexRecord) -> bool {
    [&record.re, &record.im].iter().all(|part| part.mid.chars().all(|digit| "-0.".contains(digit)))
}

fn discriminant(own: &TwistResult) -> String {
    own.twist.discriminant().map(|own| own.to_string()).unwrap_or_default()
}

impl Printer<'_> {
    /// Returns what falls short, if anything does.
    pub fn twists(
        &mut self,
        all: &Values<TwistResult>,
        derivative: u32,
    ) -> Result<Option<String>, Failure> {
        let digits = self.decimals(all.digits);
        let of_scan = |own: &TwistResult| {
            Some(format!("for the twist by {}, {}", own.twist, own.scan.as_ref()?.shortfall()?))
        };
        let too_wide = || (!all.complete).then(|| "some values have too few digits".to_owned());
        let shortfall = all.values.iter().find_map(of_scan).or_else(too_wide);
        match self.format {
            Format::Json => {
                let entries = all.values.iter().map(|own| entry(own, digits));
                self.json(&json!({
                    "format_version": FORMAT_VERSION,
                    "form": FormRecord::new(&all.form, self.digits)?,
                    "complete": all.complete,
                    "derivative": derivative,
                    "twists": entries.collect::<Result<Vec<_>, _>>()?,
                }))?;
            }
            Format::Csv => self.twists_csv(all, derivative, digits)?,
            Format::Table => self.twists_table(all, derivative, digits, shortfall.as_deref())?,
        }
        Ok(shortfall)
    }

    /// With zeros, each twist has a row for each, or one row if it has none.
    fn twists_csv(
        &mut self,
        all: &Values<TwistResult>,
        derivative: u32,
        digits: u32,
    ) -> Result<(), Failure> {
        let (mut header, mut rows) = (CSV_HEADER.split(',').collect::<Vec<_>>(), Vec::new());
        if all.values.iter().any(|own| own.scan.is_some()) {
            header.extend(["t_mid", "t_rad"]);
        }
        for own in &all.values {
            let ComplexRecord { re, im } = ComplexRecord::new(&own.value, digits)?;
            let names = [own.twist.to_string(), discriminant(own), root_number(own, digits)?];
            let value = [derivative.to_string(), re.mid, re.rad, im.mid, im.rad];
            let status = [
                own.is_nonzero().to_string(),
                all.form.trust.to_string(),
                all.complete.to_string(),
            ];
            let row = [&names[..], &value, &status].concat();
            match own.scan.as_ref().map(|scan| zeros(scan, digits)).transpose()? {
                None => rows.push(row),
                Some(zeros) if zeros.is_empty() => {
                    rows.push([row, vec![String::new(); 2]].concat())
                }
                Some(zeros) => {
                    rows.extend(zeros.into_iter().map(|t| [&row[..], &[t.mid, t.rad]].concat()))
                }
            }
        }
        self.csv(&header, rows.into_iter())
    }

    fn twists_table(
        &mut self,
        all: &Values<TwistResult>,
        derivative: u32,
        digits: u32,
        shortfall: Option<&str>,
    ) -> Result<(), Failure> {
        let is_forced = |own: &TwistResult| own.value.mag().is_zero();
        let row = |own: &TwistResult| {
            let proven = Ball::digits_for_radius(own.value.rad(), digits);
            let record = ComplexRecord::new(&own.value, proven.unwrap_or(1))?;
            let size = format!("below {:.0e} in size", 2.0 * own.value.mag().to_f64());
            let value = match own.self_dual {
                _ if is_forced(own) => "0".to_owned(),
                _ if !own.is_nonzero() => size,
                _ if proven.is_none() || rounds_to_zero(&record) => format!("not 0, but {size}"),
                true => record.re.mid,
                false => complex(&record),
            };
            let mut row =
                vec![own.twist.to_string(), discriminant(own), root_number(own, digits)?, value];
            if let Some(scan) = &own.scan {
                let first =
                    scan.zeros().iter().take(SHOWN_ZEROS).map(|zero| {
                        zero.to_decimal(shown(zero.rad(), digits)).map(|zero| zero.mid)
                    });
                row.extend([
                    scan.zeros().len().to_string(),
                    first.collect::<Result<Vec<_>, _>>()?.join(" "),
                ]);
            }
            Ok(row)
        };
        let rows = all.values.iter().map(row).collect::<Result<Vec<_>, Unproven>>()?;
        let name = match derivative {
            0..=2 => format!("L{}(1/2)", "'".repeat(derivative as usize)),
            _ => format!("L^({derivative})(1/2)"),
        };
        let header = ["twist", "discriminant", "root number", &name, "zeros", "first zeros"];
        self.heading(&all.form)?;
        self.table(&header[..rows.first().map_or(4, Vec::len)], &rows)?;
        let count =
            |has: &dyn Fn(&TwistResult) -> bool| all.values.iter().filter(|own| has(own)).count();
        let (nonzero, forced) = (count(&TwistResult::is_nonzero), count(&is_forced));
        write!(self.out, "\n{} twists. {name} is proven not to be 0 for {nonzero}", rows.len())?;
        if forced > 0 {
            write!(self.out, ", and the root number forces it to be 0 for {forced}")?;
        }
        match rows.len() - nonzero - forced {
            0 => writeln!(self.out, "."),
            open => {
                writeln!(self.out, ".\nFor {open} it cannot be told from 0; more digits may tell.")
            }
        }?;
        match (shortfall, all.values.iter().find_map(|own| own.scan.as_ref())) {
            (Some(cause), _) => writeln!(self.out, "INCOMPLETE: {cause}."),
            (None, Some(scan)) => writeln!(
                self.out,
                "For each, every zero with 0 < t <= {} is counted, simple and on the critical line.\n\
                 JSON and CSV list them all.",
                scan.to()
            ),
            (None, None) => Ok(()),
        }?;
        Ok(())
    }
}

fn entry(own: &TwistResult, digits: u32) -> Result<Value, Unproven> {
    let mut entry = json!({
        "twist": own.twist.to_string(),
        "discriminant": own.twist.discriminant(),
        "root_number": ComplexRecord::new(&own.root_number, digits)?,
        "value": ComplexRecord::new(&own.value, digits)?,
        "nonzero": own.is_nonzero(),
    });
    if let Some(scan) = &own.scan {
        entry["zeros"] = json!(zeros(scan, digits)?);
        entry["central_order"] = json!(scan.central_order());
        entry["complete"] = json!(scan.is_complete());
    }
    Ok(entry)
}
