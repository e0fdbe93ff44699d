//! The output of `eval` and `form`.

use lmaass::{
    Ball, BallRecord, Coefficients, ComplexBall, ComplexDecimal, ComplexPoint, ComplexRecord,
    Decimal, FORMAT_VERSION, FormFile, FormRecord, Quantity, RealPoint, Unproven, Values,
};
use serde::Serialize;

use super::Printer;
use super::notation::Notation;
use crate::arguments::Format;
use crate::failure::Failure;

/// One line of output: exact labels, then enclosures.
struct Row<'a> {
    labels: Vec<String>,
    parts: Vec<&'a Ball>,
    notation: Notation,
}

impl<'a> Row<'a> {
    fn new(labels: Vec<String>, parts: Vec<&'a Ball>) -> Self {
        Self { labels, parts, notation: Notation::Fixed }
    }
}

#[derive(Serialize)]
struct Document<E> {
    format_version: u32,
    form: FormRecord,
    complete: bool,
    values: Vec<E>,
}

#[derive(Serialize)]
struct LEntry {
    s: ComplexRecord,
    derivative: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    function: Option<&'static str>,
    value: ComplexRecord,
}

#[derive(Serialize)]
struct FormEntry {
    z: ComplexRecord,
    value: ComplexRecord,
}

#[derive(Serialize)]
struct ZEntry {
    t: BallRecord,
    #[serde(skip_serializing_if = "Option::is_none")]
    derivative: Option<u32>,
    value: BallRecord,
}

fn exact(value: &Decimal) -> BallRecord {
    BallRecord { mid: value.to_string(), rad: "0".to_owned() }
}

/// A decimal as it was typed, or any other fraction to `digits` decimals.
fn typed(point: &RealPoint, digits: u32) -> Result<BallRecord, Unproven> {
    let rounded = || BallRecord::new(&point.to_ball(4 * digits + 64), digits);
    point.as_decimal().map(exact).map_or_else(rounded, Ok)
}

/// Rows are written as they are made, so a value that has no text must be found before the first.
fn check_bounded<'a>(mut parts: impl Iterator<Item = &'a Ball>) -> Result<(), Unproven> {
    if parts.all(Ball::is_finite) { Ok(()) } else { Err(Unproven::Unbounded) }
}

impl Printer<'_> {
    pub fn l_values(
        &mut self,
        points: &[ComplexPoint],
        quantity: Quantity,
        values: &Values<ComplexBall>,
    ) -> Result<(), Failure> {
        check_bounded(values.values.iter().flat_map(|value| [&value.re, &value.im]))?;
        let (digits, pairs) = (self.decimals(values.digits), points.iter().zip(&values.values));
        let (derivative, function, columns) = match quantity {
            Quantity::Derivative(order) => (order, None, ["re", "im"]),
            Quantity::Completed => (0, Some("completed"), ["re Lambda", "im Lambda"]),
            _ => (0, Some("log_derivative"), ["re L'/L", "im L'/L"]),
        };
        let notation = |value: &ComplexBall| match quantity {
            Quantity::Completed => Notation::significant(value),
            _ => Notation::Fixed,
        };
        if self.format == Format::Json {
            let entries = pairs.map(|(s, value)| {
                let s = ComplexRecord { re: typed(&s.re, digits)?, im: typed(&s.im, digits)? };
                let [re, im] =
                    [&value.re, &value.im].map(|part| notation(value).record(part, digits));
                Ok(LEntry { s, derivative, function, value: ComplexRecord { re: re?, im: im? } })
            });
            return self.values_document(values, entries.collect::<Result<_, Unproven>>()?);
        }
        // A table names the function in its header.
        let labels = if function.is_some() && self.format == Format::Table { 2 } else { 3 };
        let mut rows = pairs.map(|(s, value)| Row {
            labels: [s.re.to_string(), s.im.to_string(), derivative.to_string()][..labels].to_vec(),
            parts: vec![&value.re, &value.im],
            notation: notation(value),
        });
        self.rows(values, &["s_re", "s_im", "derivative"][..labels], &columns, &mut rows)
    }

    pub fn z_values(
        &mut self,
        order: u32,
        values: &Values<(Decimal, Ball)>,
    ) -> Result<(), Failure> {
        check_bounded(values.values.iter().map(|(_, z)| z))?;
        let (digits, pairs) = (self.decimals(values.digits), values.values.iter());
        if self.format == Format::Json {
            let derivative = (order > 0).then_some(order);
            let entries = pairs.map(|(t, z)| {
                Ok(ZEntry { t: exact(t), derivative, value: BallRecord::new(z, digits)? })
            });
            return self.values_document(values, entries.collect::<Result<_, Unproven>>()?);
        }
        let name = match order {
            0..=3 => format!("Z{}", "'".repeat(order as usize)),
            _ => format!("Z^({order})"),
        };
        let mut rows = pairs.map(|(t, z)| Row::new(vec![t.to_string()], vec![z]));
        self.rows(values, &["t"], &[&name], &mut rows)
    }

    pub fn form_values(
        &mut self,
        points: &[ComplexDecimal],
        values: &Values<ComplexBall>,
    ) -> Result<(), Failure> {
        check_bounded(values.values.iter().flat_map(|value| [&value.re, &value.im]))?;
        let (digits, pairs) = (self.decimals(values.digits), points.iter().zip(&values.values));
        if self.format == Format::Json {
            let entries = pairs.map(|(z, value)| {
                let z = ComplexRecord { re: exact(&z.re), im: exact(&z.im) };
                Ok(FormEntry { z, value: ComplexRecord::new(value, digits)? })
            });
            return self.values_document(values, entries.collect::<Result<_, Unproven>>()?);
        }
        let mut rows = pairs.map(|(z, value)| {
            Row::new(vec![z.re.to_string(), z.im.to_string()], vec![&value.re, &value.im])
        });
        self.rows(values, &["z_re", "z_im"], &["re", "im"], &mut rows)
    }

    pub fn coefficients(&mut self, values: &Coefficients) -> Result<(), Failure> {
        if self.format == Format::Json {
            return self.json(&FormFile::new(values, self.decimals(values.digits))?);
        }
        check_bounded(values.values.iter().flat_map(|value| [&value.re, &value.im]))?;
        let mut rows = (1u64..)
            .zip(&values.values)
            .map(|(n, a)| Row::new(vec![n.to_string()], vec![&a.re, &a.im]));
        self.rows(values, &["n"], &["re", "im"], &mut rows)
    }

    fn values_document<T, E: Serialize>(
        &mut self,
        values: &Values<T>,
        entries: Vec<E>,
    ) -> Result<(), Failure> {
        self.json(&Document {
            format_version: FORMAT_VERSION,
            form: FormRecord::new(&values.form, self.digits)?,
            complete: values.complete,
            values: entries,
        })
    }

    fn rows<T>(
        &mut self,
        values: &Values<T>,
        labels: &[&str],
        parts: &[&str],
        rows: &mut dyn Iterator<Item = Row<'_>>,
    ) -> Result<(), Failure> {
        let digits = self.decimals(values.digits);
        if self.format == Format::Csv {
            let columns: &[&str] = match parts {
                [_] => &["mid", "rad"],
                _ => &["re_mid", "re_rad", "im_mid", "im_rad"],
            };
            self.csv(&[labels, columns, &["trust", "complete"]].concat(), [].into_iter())?;
            // No field needs quotes.
            let status = format!("{},{}\n", values.form.trust, values.complete);
            let mut line = String::new();
            for Row { labels, parts, notation } in rows {
                line.clear();
                labels.iter().for_each(|label| line.extend([label, ","]));
                for part in parts {
                    let BallRecord { mid, rad } = notation.record(part, digits)?;
                    line.extend([&mid, ",", &rad, ","]);
                }
                line += &status;
                self.out.write_all(line.as_bytes())?;
            }
            return Ok(());
        }
        let show = |part: &Ball, notation: Notation| {
            let BallRecord { mid, rad } = notation.record(part, digits)?;
            Ok(if values.complete { mid } else { format!("{mid} ± {rad}") })
        };
        let cells = |row: Row<'_>| {
            let parts = row.parts.into_iter().map(|part| show(part, row.notation));
            row.labels.into_iter().map(Ok).chain(parts).collect()
        };
        let rows = rows.map(cells).collect::<Result<Vec<_>, Unproven>>()?;
        self.heading(&values.form)?;
        self.table(&[labels, parts].concat(), &rows)?;
        if !values.complete {
            writeln!(self.out, "\nINCOMPLETE: some values have too few digits.")?;
        }
        Ok(())
    }
}
