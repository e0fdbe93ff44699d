//! Complex numbers: `[re, im]`, `a + b*I` and `a + bi`.

use interval_core::Decimal;

use crate::text::{Line, quoted};
use crate::{Accuracy, Error, Stated, cells};

/// Second entries of pairs that are all below this, and none negative, may be radii.
const LARGEST_RADIUS: f64 = 1e-3;

pub(crate) fn exact(value: Decimal) -> Stated {
    Stated { value, accuracy: Accuracy::Within(0.into()) }
}

pub(crate) fn is_zero(value: &Decimal) -> bool {
    value.trimmed() == Decimal::from(0)
}

/// The real and imaginary parts. A part that is not written is exactly 0.
///
/// An error after `+-` holds for each part that is written.
pub(crate) fn stated(cell: Line<'_>, what: &str) -> Result<[Stated; 2], Error> {
    if let Some(pair) = enclosed(cell.text, '[', ']') {
        return from_pair(cell, pair, what);
    }
    let (value, error) = cells::split_error(cell);
    let sum = enclosed(value.text, '(', ')').unwrap_or(value.text).trim();
    let Some(sum) = sum.strip_suffix(['i', 'I', 'j', 'J']) else {
        return Ok([cells::stated(cell, what)?, exact(0.into())]);
    };
    let accuracy = cells::accuracy(error, what)?;
    let part = |text: &str, name: &str| {
        let value = cells::number(cell.cell(text), &format!("the {name} part of {what}"))?;
        Ok(Stated { value, accuracy: accuracy.clone() })
    };
    let starts_term = |&at: &usize| !sum[..at].ends_with(['e', 'E']);
    let start = sum.rmatch_indices(['+', '-']).map(|(at, _)| at).find(starts_term);
    let (real, term) = sum.split_at(start.unwrap_or(0));
    let (sign, size) = term.split_at(usize::from(start.is_some()));
    let size = match size.trim() {
        "" => "1",
        size => size.strip_suffix('*').unwrap_or(size),
    };
    let real = if real.is_empty() { exact(0.into()) } else { part(real, "real")? };
    Ok([real, part(&format!("{}{size}", sign.trim_start_matches('+')), "imaginary")?])
}

fn enclosed(text: &str, open: char, close: char) -> Option<&str> {
    text.strip_prefix(open)?.strip_suffix(close)
}

fn from_pair(cell: Line<'_>, pair: &str, what: &str) -> Result<[Stated; 2], Error> {
    // Where the parts have decimal commas, something more must stand between them.
    let separator = [";", ",", ", ", ",\n", "\",", "\t"]
        .into_iter()
        .find(|separator| pair.matches(separator).count() == 1);
    let (re, im) = separator.and_then(|separator| pair.split_once(separator)).ok_or_else(|| {
        cell.error(format!("{what} is {}, which is not a pair [re, im]", quoted(cell.text)))
    })?;
    let part = |text, name| cells::stated(cell.cell(text), &format!("the {name} part of {what}"));
    Ok([part(re, "real")?, part(im, "imaginary")?])
}

/// Refuses a list of pairs that is more likely to mean something else than `[re, im]`.
pub(crate) fn check_pairs(list: Line<'_>, pairs: &[Option<[Stated; 2]>]) -> Result<(), Error> {
    let column = |part: usize| pairs.iter().flatten().map(move |pair| pair[part].value.to_f64());
    let meaning = if column(0).take(3).eq([1.0, 2.0, 3.0]) {
        "[n, a_n]; list the coefficients alone"
    } else if column(1).all(|im| (0.0..LARGEST_RADIUS).contains(&im))
        && column(1).any(|im| im > 0.0)
    {
        "[value, radius]; write `value +- radius`, or `a + b*I`"
    } else {
        return Ok(());
    };
    Err(list.error(format!("pairs are read as [re, im], but these look like {meaning}")))
}
