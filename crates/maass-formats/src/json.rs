//! The LMFDB's JSON.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use crate::columns::{Column, describe};
use crate::lists::{coefficients, entries};
use crate::text::Line;
use crate::{Description, Error, Listing, cells, complex};

/// The download of all data on a form: a JSON object, or several in a row.
pub(crate) fn read(text: &str, start: Line<'_>, listing: &mut Listing) -> Result<(), Error> {
    let mut rest = Some(start);
    while let Some(start) = rest {
        let start = start.onward(text);
        let mut stream = serde_json::Deserializer::from_str(start.text).into_iter();
        let Some(object) = stream.next() else { break };
        let object = object.map_err(|cause| {
            let (place, message) = (start.number + cause.line().max(1) - 1, cause.to_string());
            let message = message.split(" at line ").next().unwrap_or_default();
            Error { line: Some(place), cause: format!("malformed JSON: {message}") }
        })?;
        listing.push(read_form(start, &object))?;
        let (read, left) = start.text.split_at(stream.byte_offset());
        rest =
            Line { number: start.number + read.matches('\n').count(), text: left }.content().next();
    }
    Ok(())
}

fn read_form(start: Line<'_>, object: &BTreeMap<String, &RawValue>) -> Result<Description, Error> {
    let located =
        |value: &str| start.number + start.text[..start.offset_of(value)].matches('\n').count();
    let field = |wanted: &dyn Fn(&str) -> bool| {
        let text = object.iter().find(|(name, _)| wanted(name))?.1.get();
        Some(Line { number: located(text), text }.cell(text))
            .filter(|&cell| !cells::is_missing(cell))
    };
    let column = |column| Some((column, field(&|name| Column::named(name) == column)?));
    let mut form = describe(start, Column::KNOWN.into_iter().filter_map(column))?;
    if let Some(cell) = field(&|name| name.eq_ignore_ascii_case("root_number")) {
        form.set_root_number(cell, complex::stated(cell, "the root number")?)?;
    }
    let list = field(&|name| name.eq_ignore_ascii_case("coefficients"));
    let mut values = list.map(coefficients).transpose()?.unwrap_or_default();
    if let Some(list) = field(&|name| name.eq_ignore_ascii_case("coefficient_errors")) {
        // Errors are often whole numbers, so the commas here are JSON's own.
        let spaced = list.text.replace(',', ", ");
        let list = if list.text.contains('"') { list } else { list.with(&spaced) };
        for ((parts, error), n) in values.iter_mut().zip(entries(list)?).zip(1..) {
            if let Some([re, im]) = parts {
                re.accuracy = cells::accuracy(error, &format!("a_{n}"))?;
                im.accuracy = re.accuracy.clone();
            }
        }
    }
    form.set_coefficients(values);
    if form.r.is_none() && form.coefficients.is_empty() {
        return Err(start.error("the JSON has no `spectral_parameter` and no `format_version`"));
    }
    Ok(form)
}
