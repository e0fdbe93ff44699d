//! The output of `stats`.

use lmaass::FORMAT_VERSION;
use lmaass_stats::{Distribution, Gap, NegativeDensity, Statistics};
use serde::Serialize;
use serde_json::{Value, json};

use super::Printer;
use crate::arguments::Format;
use crate::failure::Failure;

#[derive(Serialize)]
struct Document<'a> {
    format_version: u32,
    #[serde(flatten)]
    statistics: &'a Statistics,
}

impl Printer<'_> {
    pub fn statistics(&mut self, statistics: &Statistics) -> Result<(), Failure> {
        match self.format {
            Format::Json => self.json(&Document { format_version: FORMAT_VERSION, statistics }),
            Format::Csv => {
                let header = ["group", "name", "quantity", "from", "to", "value", "rad", "trust"];
                let with_trust = |row: Row| [&row[..], &[statistics.trust.to_string()]].concat();
                self.csv(&header, rows(statistics).into_iter().map(with_trust))
            }
            Format::Table => self.statistics_tables(statistics),
        }
    }

    fn statistics_tables(&mut self, statistics: &Statistics) -> Result<(), Failure> {
        let Statistics { job, trust, forms, even, odd, zeros, .. } = statistics;
        writeln!(self.out, "Survey: {job}\nForms:  {forms} ({even} even, {odd} odd)")?;
        writeln!(self.out, "Zeros:  {zeros} with t > 0\nTrust:  {trust}")?;
        let titles = [
            "Unfolded spacings, against the Wigner surmise (mean 1, variance 0.1781)",
            "First zero, Phi(t_1) - Phi(0), against the Wigner surmise",
            "Pair correlation, against the GUE",
        ];
        for (title, (_, group)) in titles.iter().zip(distributions(statistics)) {
            writeln!(self.out, "\n{title}")?;
            let header = ["name", "forms", "samples", "mean", "variance", "distance", "by form"];
            self.table(&header, &group.iter().map(distribution_line).collect::<Vec<_>>())?;
        }
        writeln!(
            self.out,
            "\nThose are floating-point estimates. A distance is the largest gap between cumulative\n\
             distributions, with the forms pooled or, by form, weighted alike."
        )?;
        let titles = ["Smallest unfolded spacings", "Smallest gaps in t"];
        for (title, (_, gaps)) in titles.iter().zip(rankings(statistics)) {
            writeln!(self.out, "\n{title}{}", if gaps.is_empty() { ": none" } else { "" })?;
            if !gaps.is_empty() {
                let header = ["r", "parity", "index", "t", "gap", "spacing"];
                self.table(&header, &gaps.iter().map(gap_line).collect::<Vec<_>>())?;
            }
        }
        let NegativeDensity { forms, zeros_inside, zeros_undecided, .. } =
            statistics.negative_density;
        writeln!(
            self.out,
            "\nThe smooth density Phi' is negative at t = r for {forms} of the forms."
        )?;
        Ok(match (zeros_inside, zeros_undecided) {
            (0, 0) => writeln!(self.out, "It is proven that no zero lies where Phi' < 0."),
            _ => writeln!(
                self.out,
                "Zeros where Phi' < 0: {zeros_inside} proven, and {zeros_undecided} undecided."
            ),
        }?)
    }
}

fn distributions(statistics: &Statistics) -> [(&str, &[Distribution]); 3] {
    [
        ("spacings", &statistics.spacings),
        ("first_zeros", &statistics.first_zeros),
        ("pair_correlation", std::slice::from_ref(&statistics.pair_correlation)),
    ]
}

fn rankings(statistics: &Statistics) -> [(&str, &[Gap]); 2] {
    [
        ("smallest_spacings", &statistics.smallest_spacings),
        ("smallest_gaps", &statistics.smallest_gaps),
    ]
}

fn distribution_line(one: &Distribution) -> Vec<String> {
    let estimates = [one.mean, one.variance, one.distance, one.distance_by_form]
        .map(|value| value.map_or_else(|| "-".to_owned(), |value| format!("{value:.4}")));
    let counts = [one.name.to_owned(), one.forms.to_string(), one.samples.to_string()];
    counts.into_iter().chain(estimates).collect()
}

fn gap_line(Gap { form, index, t, gap, spacing, .. }: &Gap) -> Vec<String> {
    let [gap, spacing] = [gap, spacing].map(|ball| format!("{} +- {}", ball.mid, ball.rad));
    vec![form.r.mid.clone(), form.parity.clone(), index.to_string(), t.mid.clone(), gap, spacing]
}

/// The columns of the CSV, but for `trust`.
type Row = [String; 7];

/// One row for each value, under the names that the JSON has.
fn rows(statistics: &Statistics) -> Vec<Row> {
    let Statistics { forms, even, odd, zeros, negative_density, .. } = statistics;
    let mut rows = Vec::new();
    let mut add = |group: &str, name: &str, object: Value| {
        let text = |value: &Value| match value {
            Value::Null => String::new(),
            Value::String(text) => text.clone(),
            other => other.to_string(),
        };
        for (quantity, value) in object.as_object().into_iter().flatten() {
            if !["name", "from", "to", "bins", "form"].contains(&quantity.as_str()) {
                let mid = value.get("mid").unwrap_or(value);
                let [from, to, mid, rad] =
                    [&object["from"], &object["to"], mid, &value["rad"]].map(text);
                rows.push([group.into(), name.into(), quantity.clone(), from, to, mid, rad]);
            }
        }
    };
    add("survey", "all", json!({ "forms": forms, "even": even, "odd": odd, "zeros": zeros }));
    add("negative_density", "all", json!(negative_density));
    for (group, gaps) in rankings(statistics) {
        for (rank, gap) in (1u32..).zip(gaps) {
            add(group, &rank.to_string(), json!({ "r": gap.form.r, "parity": gap.form.parity }));
            add(group, &rank.to_string(), json!(gap));
        }
    }
    for (group, distributions) in distributions(statistics) {
        for one in distributions {
            add(group, one.name, json!(one));
            one.bins.iter().for_each(|bin| add(group, one.name, json!(bin)));
        }
    }
    rows
}
