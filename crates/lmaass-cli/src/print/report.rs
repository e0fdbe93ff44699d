//! The output of `survey` and `verify`.

use lmaass::{FORMAT_VERSION, Trust};
use lmaass_survey::{Job, Report};
use serde_json::{Value, json};

use super::Printer;
use super::forms::parities;
use crate::arguments::Format;
use crate::failure::Failure;

impl Printer<'_> {
    /// Returns what is wrong with the folder, if anything is.
    pub fn report(&mut self, report: &Report) -> Result<Option<String>, Failure> {
        let Report {
            complete,
            even,
            odd,
            zeros,
            central_zeros,
            left_to_other_shards,
            trust,
            faults,
            failed_rows,
            ..
        } = report;
        match self.format {
            Format::Json => self.json(&document(report))?,
            Format::Csv => {
                let header = [
                    "forms",
                    "even",
                    "odd",
                    "zeros",
                    "central_zeros",
                    "left_to_other_shards",
                    "faults",
                    "trust",
                    "complete",
                ];
                let counts = [
                    report.forms(),
                    *even,
                    *odd,
                    *zeros,
                    *central_zeros,
                    *left_to_other_shards,
                    (faults.len() + failed_rows.len()) as u64,
                ];
                let row = counts
                    .iter()
                    .map(u64::to_string)
                    .chain([trust.to_string(), complete.to_string()]);
                self.csv(&header, [row.collect()].into_iter())?;
            }
            Format::Table => self.statement(report)?,
        }
        let others = |count: usize| match count {
            ..=1 => String::new(),
            _ => format!(" (and {} more)", count - 1),
        };
        let fault = faults.first().map(|first| {
            let others = others(faults.len());
            format!("{first}{others}; running the survey again repairs what is missing or damaged")
        });
        Ok(fault.or_else(|| {
            let (first, others) = (failed_rows.first()?, others(failed_rows.len()));
            Some(format!("a row of the list gave no form: {first}{others}"))
        }))
    }

    fn statement(&mut self, report: &Report) -> Result<(), Failure> {
        let Job { level, character, r_min, r_max, to, .. } = &report.job;
        let Report { even, odd, zeros, central_zeros, trust, .. } = report;
        writeln!(self.out, "Survey: {}", report.job)?;
        if !report.rows.is_empty() {
            let (used, failed) = (report.rows.len(), report.failed_rows.len());
            let unasked = report.rows_not_asked_for;
            let all = (used + failed) as u64 + unasked;
            let fates = format!("{used} gave a form, {failed} failed, {unasked} not asked for");
            writeln!(self.out, "Rows:   {all} ({fates})")?;
        }
        if !report.levels.is_empty() {
            self.levels(&report.levels)?;
        }
        writeln!(self.out, "Forms:  {} ({even} even, {odd} odd)", report.forms())?;
        writeln!(self.out, "Zeros:  {zeros} with t > 0, and {central_zeros} at s = 1/2")?;
        writeln!(self.out, "Trust:  {trust}\n")?;
        for fault in &report.faults {
            writeln!(self.out, "{fault}")?;
        }
        for row in &report.failed_rows {
            writeln!(self.out, "Left out, {row}")?;
        }
        let is_sound = report.faults.is_empty() && report.left_to_other_shards == 0;
        if is_sound && *trust != Trust::Certified {
            writeln!(self.out, "What follows holds only if the forms' recorded errors do.")?;
        }
        let heights = if report.self_dual { "|t|" } else { "0 <= t" };
        let forms = match (level, character) {
            _ if !report.levels.is_empty() => "newforms of these levels".to_owned(),
            (1, _) => "cusp forms of level 1".to_owned(),
            (_, 1) => format!("newforms of level {level}"),
            _ => format!("newforms of level {level} and character {character}"),
        };
        let r_max =
            if report.job.has_several_ranges() { "r-max".to_owned() } else { r_max.to_string() };
        let gap = report.count.gap.as_ref().map(|gap| format!(": {gap}")).unwrap_or_default();
        match (report.complete, report.left_to_other_shards) {
            (true, _) => writeln!(
                self.out,
                "These are all the Maass {forms} with {r_min} < r <= {r_max}. For each, every\n\
                 nontrivial zero of the L-function with {heights} <= {to} is simple and on the critical line."
            ),
            (false, _) if is_sound => writeln!(
                self.out,
                "For each of these forms, every nontrivial zero of the L-function with {heights} <= {to} is\n\
                 simple and on the critical line. The list of forms is not proven complete{gap}."
            ),
            (false, 1..) if report.faults.is_empty() => writeln!(
                self.out,
                "This shard is done, and the counts are its own. Verify the folder after the others."
            ),
            _ => writeln!(self.out, "INCOMPLETE: the counts above are of the sound forms only."),
        }?;
        let (count, is_alone) = (&report.count, report.levels.is_empty());
        if count.none_exceptional && !is_alone {
            writeln!(self.out, "No newform of these levels has an eigenvalue below 1/4.")?;
        }
        self.small_eigenvalues(count.none_exceptional && is_alone, &count.quarter_forms)
    }

    fn levels(&mut self, levels: &[Report]) -> Result<(), Failure> {
        let row = |own: &Report| {
            let counts = [own.forms(), own.even, own.odd, own.zeros].map(|count| count.to_string());
            let complete = if own.complete { "yes" } else { "no" }.to_owned();
            [&[own.job.level.to_string(), own.job.r_max.to_string()], &counts[..], &[complete]]
                .concat()
        };
        writeln!(self.out)?;
        let header = ["level", "r-max", "forms", "even", "odd", "zeros", "complete"];
        self.table(&header, &levels.iter().map(row).collect::<Vec<_>>())?;
        Ok(writeln!(self.out)?)
    }
}

fn document(report: &Report) -> Value {
    let Report { complete, even, odd, zeros, central_zeros, left_to_other_shards, .. } = report;
    let Report { trust, faults, failed_rows, .. } = report;
    let mut document = json!({
        "format_version": FORMAT_VERSION,
        "job": report.job,
        "complete": complete,
        "forms": report.forms(),
        "even": even,
        "odd": odd,
        "zeros": zeros,
        "central_zeros": central_zeros,
        "left_to_other_shards": left_to_other_shards,
        "trust": trust,
        "faults": faults,
    });
    if report.job.is_countable() {
        document["first_index"] = json!(report.count.first_index);
        document["gap"] = json!(report.count.gap);
        document["none_exceptional"] = json!(report.count.none_exceptional);
        document["quarter_forms"] = json!(parities(&report.count.quarter_forms));
    } else {
        document["failed_rows"] = json!(failed_rows);
        document["rows"] = json!(report.rows);
        document["rows_not_asked_for"] = json!(report.rows_not_asked_for);
    }
    if !report.levels.is_empty() {
        document["levels"] = report.levels.iter().map(self::document).collect();
    }
    document
}
