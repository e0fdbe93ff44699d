//! The output of `stats`.

use lmaass::FORMAT_VERSION;
use lmaass_stats::{Distribution, Gap, Moment, MurmurationBin, NegativeDensity, Statistics};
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
        self.distributions_table(
            "First zero by root number, against Katz and Sarnak's SO(even) and SO(odd)",
            &statistics.katz_sarnak,
        )?;
        self.coefficients_tables(statistics)?;
        self.distributions_table(
            "Unfolded spacings, against the Wigner surmise (mean 1, variance 0.1781)",
            &statistics.spacings,
        )?;
        self.distributions_table(
            "First zero, Phi(t_1) - Phi(0), against the Wigner surmise",
            &statistics.first_zeros,
        )?;
        self.distributions_table(
            "Pair correlation, against the GUE",
            std::slice::from_ref(&statistics.pair_correlation),
        )?;
        writeln!(
            self.out,
            "\nThose are floating-point estimates. A distance is the largest gap between cumulative\n\
             distributions, with the forms pooled or, by form, weighted alike."
        )?;
        let titles = ["Smallest unfolded spacings", "Smallest gaps in t"];
        for (title, (_, gaps)) in titles.iter().zip(rankings(statistics)) {
            writeln!(self.out, "\n{title}{}", if gaps.is_empty() { ": none" } else { "" })?;
            if !gaps.is_empty() {
                self.gaps_table(gaps, job.level == 0)?;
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

    /// Where the rows have laws of their own, each law's mean and variance stand beside them.
    fn distributions_table(&mut self, title: &str, group: &[Distribution]) -> Result<(), Failure> {
        writeln!(self.out, "\n{title}")?;
        let mut header =
            vec!["name", "forms", "samples", "mean", "variance", "distance", "by form"];
        let mut lines: Vec<_> = group.iter().map(distribution_line).collect();
        if group.iter().any(|one| one.law != group[0].law) {
            header.extend(["law", "its mean", "its variance"]);
            for (line, one) in lines.iter_mut().zip(group) {
                line.push(one.law.to_owned());
                line.extend([one.expected_mean, one.expected_variance].map(estimate));
            }
        }
        self.table(&header, &lines)
    }

    fn coefficients_tables(&mut self, statistics: &Statistics) -> Result<(), Failure> {
        let Statistics { sato_tate, murmurations, forms_without_coefficients, .. } = statistics;
        self.distributions_table(
            "a_p at good primes, against Sato-Tate and Plancherel",
            sato_tate,
        )?;
        if *forms_without_coefficients > 0 {
            writeln!(self.out, "Forms left out for want of a_p: {forms_without_coefficients}")?;
        }
        if let [all, mixed, ..] = &sato_tate[..]
            && all.samples > 0
        {
            writeln!(self.out, "\nMoments of a_p")?;
            let lines = all.moments.iter().zip(&mixed.moments).map(|(one, other)| {
                let values = [one.value, one.expected, other.expected].map(Some).map(estimate);
                [one.order.to_string()].into_iter().chain(values).collect()
            });
            self.table(&["order", "found", "Sato-Tate", "Plancherel"], &Vec::from_iter(lines))?;
        }
        let title = "Murmurations: mean of sqrt(p) a_p by root number, against p/C";
        match &murmurations[..] {
            [.., plus, minus, signed] if signed.samples > 0 => {
                writeln!(self.out, "\n{title}, where C = N (1/4 + r^2)/(4 pi^2)")?;
                let bins = plus.bins.iter().zip(&minus.bins).zip(&signed.bins);
                let filled = bins.filter(|(_, signed)| signed.count > 0);
                let lines = filled.map(|((plus, minus), signed)| mean_line([plus, minus, signed]));
                let header =
                    ["from", "to", "samples", "plus", "error", "minus", "error", "signed", "error"];
                self.table(&header, &Vec::from_iter(lines))
            }
            _ => Ok(writeln!(self.out, "\n{title}: no samples")?),
        }
    }

    fn gaps_table(&mut self, gaps: &[Gap], with_level: bool) -> Result<(), Failure> {
        let mut header = vec!["r", "parity", "index", "t", "gap", "spacing"];
        let mut lines: Vec<_> = gaps.iter().map(gap_line).collect();
        if with_level {
            header.insert(0, "level");
            for (line, gap) in lines.iter_mut().zip(gaps) {
                line.insert(0, gap.form.level.to_string());
            }
        }
        if gaps.iter().any(|gap| gap.form.label.is_some()) {
            header.push("label");
            for (line, gap) in lines.iter_mut().zip(gaps) {
                line.push(gap.form.label.as_deref().unwrap_or("-").to_owned());
            }
        }
        self.table(&header, &lines)
    }
}

fn distributions(statistics: &Statistics) -> [(&str, &[Distribution]); 5] {
    [
        ("spacings", &statistics.spacings),
        ("first_zeros", &statistics.first_zeros),
        ("pair_correlation", std::slice::from_ref(&statistics.pair_correlation)),
        ("katz_sarnak", &statistics.katz_sarnak),
        ("sato_tate", &statistics.sato_tate),
    ]
}

fn rankings(statistics: &Statistics) -> [(&str, &[Gap]); 2] {
    [
        ("smallest_spacings", &statistics.smallest_spacings),
        ("smallest_gaps", &statistics.smallest_gaps),
    ]
}

fn estimate(value: Option<f64>) -> String {
    value.map_or_else(|| "-".to_owned(), |value| format!("{value:.4}"))
}

fn mean_line(bins: [&MurmurationBin; 3]) -> Vec<String> {
    let MurmurationBin { from, to, count, .. } = bins[2];
    let estimates = bins.into_iter().flat_map(|bin| [bin.mean, bin.error]).map(estimate);
    [format!("{from:.1}"), format!("{to:.1}"), count.to_string()]
        .into_iter()
        .chain(estimates)
        .collect()
}

fn distribution_line(one: &Distribution) -> Vec<String> {
    let estimates = [one.mean, one.variance, one.distance, one.distance_by_form].map(estimate);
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
            if !["name", "from", "to", "bins", "form", "moments"].contains(&quantity.as_str()) {
                let mid = value.get("mid").unwrap_or(value);
                let [from, to, mid, rad] =
                    [&object["from"], &object["to"], mid, &value["rad"]].map(text);
                rows.push([group.into(), name.into(), quantity.clone(), from, to, mid, rad]);
            }
        }
    };
    add("survey", "all", json!({ "forms": forms, "even": even, "odd": odd, "zeros": zeros }));
    let without = statistics.forms_without_coefficients;
    add("survey", "all", json!({ "forms_without_coefficients": without }));
    add("negative_density", "all", json!(negative_density));
    for (group, gaps) in rankings(statistics) {
        for (rank, gap) in (1u32..).zip(gaps) {
            add(group, &rank.to_string(), json!({ "r": gap.form.r, "parity": gap.form.parity }));
            add(group, &rank.to_string(), json!(gap));
            add(
                group,
                &rank.to_string(),
                json!({ "level": gap.form.level, "label": gap.form.label }),
            );
        }
    }
    for (group, distributions) in distributions(statistics) {
        for one in distributions {
            add(group, one.name, json!(one));
            one.bins.iter().for_each(|bin| add(group, one.name, json!(bin)));
            for Moment { order, value, expected, .. } in &one.moments {
                let names = ["moment", "expected_moment"].map(|name| format!("{name}_{order}"));
                add(group, one.name, json!({ &names[0]: value, &names[1]: expected }));
            }
        }
    }
    for one in &statistics.murmurations {
        add("murmurations", one.name, json!(one));
        one.bins.iter().for_each(|bin| add("murmurations", one.name, json!(bin)));
    }
    rows
}
