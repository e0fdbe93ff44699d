//! The output of `eval` and `form`.

use lmaass::{
    Ball, BallRecord, Coefficients, ComplexBall, ComplexDecimal, ComplexRecord, Decimal,
    FORMAT_VERSION, FormFile, FormRecord, Values,
};
use serde_json::{Value, json};

use super::Printer;
use crate::arguments::Format;
use crate::failure::Failure;

/// One line of output: exact labels, then enclosures.
struct Row {
    labels: Vec<String>,
    parts: Vec<BallRecord>,
}

fn exact(value: &Decimal) -> BallRecord {
    BallRecord { mid: value.to_string(), rad: "0".to_owned() }
}

impl Printer<'_> {
    pub fn l_values(
        &mut self,
        points: &[ComplexDecimal],
        derivative: u32,
        values: &Values<ComplexBall>,
    ) -> Result<(), Failure> {
        let digits = self.decimals(values.digits);
        let records = values.values.iter().map(|value| ComplexRecord::new(value, digits));
        let records = points.iter().zip(records.collect::<Result<Vec<_>, _>>()?);
        if self.format == Format::Json {
            let entries = records.map(|(s, value)| {
                let s = ComplexRecord { re: exact(&s.re), im: exact(&s.im) };
                json!({"s": s, "derivative": derivative, "value": value})
            });
            return self.values_document(values, entries.collect());
        }
        let rows = records.map(|(s, ComplexRecord { re, im })| Row {
            labels: vec![s.re.to_string(), s.im.to_string(), derivative.to_string()],
            parts: vec![re, im],
        });
        self.rows(values, &["s_re", "s_im", "derivative"], &["re", "im"], rows.collect())
    }

    pub fn z_values(&mut self, values: &Values<(Decimal, Ball)>) -> Result<(), Failure> {
        let digits = self.decimals(values.digits);
        let records = values.values.iter().map(|(t, z)| Ok((t, BallRecord::new(z, digits)?)));
        let records = records.collect::<Result<Vec<_>, Failure>>()?.into_iter();
        if self.format == Format::Json {
            let entries = records.map(|(t, value)| json!({"t": exact(t), "value": value}));
            return self.values_document(values, entries.collect());
        }
        let rows = records.map(|(t, z)| Row { labels: vec![t.to_string()], parts: vec![z] });
        self.rows(values, &["t"], &["Z"], rows.collect())
    }

    pub fn coefficients(&mut self, values: &Coefficients) -> Result<(), Failure> {
        let file = FormFile::new(values, self.decimals(values.digits))?;
        if self.format == Format::Json {
            return self.json(&file);
        }
        let rows =
            file.coefficients.into_iter().zip(1u64..).map(|(ComplexRecord { re, im }, n)| Row {
                labels: vec![n.to_string()],
                parts: vec![re, im],
            });
        self.rows(values, &["n"], &["re", "im"], rows.collect())
    }

    fn values_document<T>(
        &mut self,
        values: &Values<T>,
        entries: Vec<Value>,
    ) -> Result<(), Failure> {
        let mut document = json!({
            "format_version": FORMAT_VERSION,
            "form": FormRecord::new(&values.form, self.digits)?,
            "complete": values.complete,
        });
        document["values"] = entries.into();
        self.json(&document)
    }

    fn rows<T>(
        &mut self,
        values: &Values<T>,
        labels: &[&str],
        parts: &[&str],
        rows: Vec<Row>,
    ) -> Result<(), Failure> {
        if self.format == Format::Csv {
            let columns: &[&str] = match parts {
                [_] => &["mid", "rad"],
                _ => &["re_mid", "re_rad", "im_mid", "im_rad"],
            };
            let rows = rows.into_iter().map(|Row { labels, parts }| {
                let parts = parts.into_iter().flat_map(|part| [part.mid, part.rad]);
                let status = [values.form.trust.to_string(), values.complete.to_string()];
                labels.into_iter().chain(parts).chain(status).collect()
            });
            return self.csv(&[labels, columns, &["trust", "complete"]].concat(), rows);
        }
        self.heading(&values.form)?;
        let show = |part: BallRecord| match values.complete {
            true => part.mid,
            false => format!("{} ± {}", part.mid, part.rad),
        };
        let rows = rows
            .into_iter()
            .map(|row| row.labels.into_iter().chain(row.parts.into_iter().map(show)));
        self.table(&[labels, parts].concat(), &rows.map(Iterator::collect).collect::<Vec<_>>())?;
        if !values.complete {
            writeln!(self.out, "\nINCOMPLETE: some values have too few digits.")?;
        }
        Ok(())
    }
}
