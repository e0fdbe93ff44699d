//! The output of `find`.

use lmaass::{Decimal, FORMAT_VERSION, FormList, FormRecord, Parity, Trust};
use serde_json::json;

use super::{Printer, atkin_lehner, root_number};
use crate::arguments::Format;
use crate::failure::Failure;

impl Printer<'_> {
    pub fn form_list(
        &mut self,
        list: &FormList,
        from: &Decimal,
        to: &Decimal,
    ) -> Result<(), Failure> {
        let records = list.forms.iter().map(|(_, form)| FormRecord::new(form, self.digits));
        let records = records.collect::<Result<Vec<_>, _>>()?;
        if self.format == Format::Json {
            return self.json(&json!({
                "format_version": FORMAT_VERSION,
                "from": from.to_string(),
                "to": to.to_string(),
                "complete": list.is_complete(),
                "first_index": list.first_index,
                "gap": list.gap,
                "none_exceptional": list.none_exceptional,
                "quarter_forms": parities(&list.quarter_forms),
                "forms": records,
            }));
        }
        let mut rows = Vec::new();
        for ((record, (_, form)), offset) in records.into_iter().zip(&list.forms).zip(0..) {
            let text = |number: Option<String>| number.unwrap_or_default();
            // A rank is printed only if it is proven.
            let index = text(list.first_index.map(|first| (first + offset).to_string()));
            let FormRecord { label, level, character, parity, twin, r, trust, .. } = record;
            let (sign, twin) =
                (root_number(form, self.digits)?, text(twin.map(|twin| twin.to_string())));
            let label = text(label);
            rows.push(if self.format == Format::Csv {
                let fricke = text(form.fricke().map(|sign| format!("{sign:+}")));
                let [level, character] = [level, character].map(|number| number.to_string());
                let complete = list.is_complete().to_string();
                vec![
                    index, level, character, parity, r.mid, r.rad, sign, fricke, trust, complete,
                    twin, label,
                ]
            } else {
                vec![index, r.mid, parity, twin, sign, trust, atkin_lehner(form), label]
            });
        }
        if self.format == Format::Csv {
            let header = "index,level,character,parity,r_mid,r_rad,root_number,fricke,trust,complete,twin,label";
            return self.csv(&header.split(',').collect::<Vec<_>>(), rows.into_iter());
        }
        let mut header =
            vec!["index", "r", "parity", "twin", "root number", "trust", "Atkin-Lehner", "label"];
        // The columns for labels, signs and twins are shown only if a form has one.
        for column in [7, 6, 3] {
            if rows.iter().all(|row| row[column].is_empty()) {
                header.remove(column);
                rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
        self.table(&header, &rows)?;
        let (count, odd) =
            (list.forms.len(), list.forms.iter().filter(|(_, form)| form.parity.is_odd()).count());
        let noun = if count == 1 { "form" } else { "forms" };
        writeln!(
            self.out,
            "\n{count} {noun} with {from} < r <= {to}: {} even and {odd} odd.",
            count - odd
        )?;
        match (&list.shortfall, &list.gap) {
            (Some(cause), _) => writeln!(self.out, "INCOMPLETE: {cause}."),
            (None, Some(gap)) => {
                let certified = list.forms.iter().all(|(_, form)| form.trust == Trust::Certified);
                let each = if certified { "Each" } else { "Each that is certified" };
                if count > 0 {
                    write!(self.out, "{each} is proven to be a newform. ")?;
                }
                writeln!(self.out, "The list is not proven complete: {gap}.")
            }
            (None, None) => writeln!(self.out, "The trace formula shows that none is missing."),
        }?;
        self.small_eigenvalues(list.none_exceptional, &list.quarter_forms)
    }

    /// What is known of the newforms with eigenvalues up to 1/4.
    pub(super) fn small_eigenvalues(
        &mut self,
        none_exceptional: bool,
        quarter_forms: &[Parity],
    ) -> Result<(), Failure> {
        if none_exceptional {
            writeln!(
                self.out,
                "No newform of this level and character has an eigenvalue below 1/4."
            )?;
        }
        for parity in quarter_forms {
            writeln!(
                self.out,
                "There is also an {parity} newform with the eigenvalue 1/4, so r = 0. It comes from a \
                 Galois representation,\nand has no rank."
            )?;
        }
        Ok(())
    }
}

pub(super) fn parities(parities: &[Parity]) -> Vec<String> {
    parities.iter().map(Parity::to_string).collect()
}
