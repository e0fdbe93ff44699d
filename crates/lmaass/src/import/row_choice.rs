//! Choosing the one row of a file that a query means.

use maass_formats::{Description, Index};

use super::identify::Window;
use crate::catalogue::Label;
use crate::search::MOST_NAMED;
use crate::{Error, FormQuery, limits};

pub(crate) fn is_of(query: &FormQuery, row: &Description) -> bool {
    let agree = |asked: Option<u32>, listed| asked.zip(listed).is_none_or(|(a, b)| a == b);
    agree(query.level, row.level) && agree(query.character, row.character)
}

pub(crate) fn pick<'a>(index: &'a Index, query: &FormQuery) -> Result<&'a Description, Error> {
    let listing = index.listing();
    let has =
        |row: &Description, label| row.has_label(label) || row.has_label(Label::without_url(label));
    let is_labelled =
        |row: &&Description| query.label.as_deref().is_none_or(|label| has(row, label));
    let mut rows: Vec<_> = listing.forms.iter().filter(is_labelled).collect();
    let is_picked = query.label.is_some() || query.r.is_some();
    let typed = query.r.clone().map(|r| Window::of(&r.into()));
    if listing.forms.len() + listing.bad_rows.len() > 1 {
        let is_near = |row: &Description| {
            typed.zip(row.r.as_ref()).is_none_or(|(typed, r)| typed.meets(Window::of(r)))
        };
        rows.retain(|row| is_of(query, row) && is_near(row));
    }
    // Rows near the typed r give way to rows within its last digit, and hints break ties.
    let tests: [&dyn Fn(&Description) -> bool; 3] = [
        &|row| typed.zip(row.r.as_ref()).is_none_or(|(own, r)| own.holds(r.value.to_f64())),
        &|row| query.parity.is_none_or(|parity| row.odd != Some(!parity.is_odd())),
        &|row| query.fricke.is_none_or(|sign| row.fricke != Some(sign.saturating_neg())),
    ];
    for test in tests {
        if rows.iter().any(|row| test(row)) {
            rows.retain(|row| test(row));
        }
    }
    rows.dedup_by(|a, b| is_repeat(index, a, b, query));
    let unread = listing.bad_rows.first().map(|first| format!("; not every row is read: {first}"));
    let count = rows.len();
    let (problem, shown) = match rows[..] {
        [row] if is_picked || unread.is_none() => return Ok(row),
        [] => (
            "no row fits what was asked for; the file has".to_owned(),
            listing.forms.iter().collect(),
        ),
        [_] => ("name the form with --label or --r; the one that fits is".to_owned(), rows),
        _ if share_r(&rows) => (format!("{count} rows share r; {}:", remedy(&rows)), rows),
        _ if is_picked => (format!("{count} rows fit; give the label or more digits:"), rows),
        _ => (
            format!("the file lists {count} forms; pick one with --label or --r, or survey them:"),
            rows,
        ),
    };
    let names: Vec<_> = shown.iter().take(MOST_NAMED).map(|row| name(row)).collect();
    let more = if shown.len() > MOST_NAMED { ", ..." } else { "" };
    let unread = unread.unwrap_or_default();
    Err(Error::NoUniqueForm(format!("{problem} {}{more}{unread}", names.join(", "))))
}

/// Whether the rows say the same in every field. Distinct forms can share `r`.
fn is_repeat(index: &Index, a: &Description, b: &Description, query: &FormQuery) -> bool {
    let codes =
        |row: &Description| (row.level, row.unclear_level, row.character, row.odd, row.fricke);
    let Some(r) = &a.r else { return false };
    if (&a.label, &a.r, &a.root_number, codes(a)) != (&b.label, &b.r, &b.root_number, codes(b)) {
        return false;
    }
    // A twin number chooses in place of the coefficients, wherever the solver finds the form.
    let is_found = r.value.to_f64() > 0.0 && a.level.or(query.level).unwrap_or(1) <= limits::LEVEL;
    (query.twin.is_some() && is_found)
        || index.in_full(a).ok().zip(index.in_full(b).ok()).is_some_and(|(a, b)| {
            a.coefficients == b.coefficients && a.imaginary_parts == b.imaginary_parts
        })
}

fn share_r(rows: &[&Description]) -> bool {
    let value = |row: &Description| row.r.as_ref().map(|r| r.value.trimmed());
    rows[0].r.is_some() && rows.iter().all(|row| value(row) == value(rows[0]))
}

/// How to choose among rows that share `r`.
fn remedy(rows: &[&Description]) -> &'static str {
    let differ = |field: fn(&Description) -> Option<i64>| {
        let mut values = rows.iter().filter_map(|row| field(row));
        values.next().is_some_and(|first| values.any(|value| value != first))
    };
    if differ(|row| row.level.map(i64::from)) {
        "choose with --level"
    } else if differ(|row| row.character.map(i64::from)) {
        "choose with --character"
    } else if differ(|row| row.odd.map(i64::from)) {
        "choose with --parity"
    } else if differ(|row| row.fricke.filter(|&sign| sign != 0).map(i64::from)) {
        "choose with --fricke"
    } else if rows.iter().any(|row| row.label != rows[0].label) {
        "choose with --label"
    } else {
        "put the one that is meant in a file of its own"
    }
}

fn name(row: &Description) -> String {
    let label = row.label.clone().unwrap_or_else(|| format!("line {}", row.line));
    let r = row.r.as_ref().map(|r| format!(" (r = {:.14})", r.value.to_string()));
    label + &r.unwrap_or_default()
}
