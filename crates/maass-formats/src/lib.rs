//! Readers for the files in which Maass forms are published.
//!
//! The format is recognised by content. Numbers are read exactly, and none is checked against
//! a form. `docs/formats.md` describes the formats.
//!
//! ```
//! let bytes = b"Label;Spectral parameter;Symmetry\r\n2.0.1.1.1;5,41733;odd\r\n";
//! let listing = maass_formats::parse(&maass_formats::decode(bytes)?)?;
//! let form = &listing.forms[0];
//! assert!(form.has_label("2.1"));
//! assert_eq!((form.level, form.odd), (Some(2), Some(true)));
//! assert_eq!(form.r.as_ref().map(|r| r.value.to_string()).as_deref(), Some("5.41733"));
//! # Ok::<(), maass_formats::Error>(())
//! ```

mod assignments;
mod cells;
mod columns;
mod complex;
mod description;
mod error;
mod json;
mod listing;
mod lists;
mod numeric;
mod table;
mod text;

pub use description::{Accuracy, Description, Stated};
pub use error::Error;
pub use listing::Listing;
pub use text::decode;

/// The most bytes in a file.
pub const MAX_BYTES: u64 = 1 << 28;
/// The most rows in a file.
pub const MAX_ROWS: usize = 200_000;
/// A form's coefficients past this many are not read.
pub const MAX_COEFFICIENTS: usize = 1_000_000;
/// The most coefficients read from all the forms of a file together.
pub const MAX_TOTAL_COEFFICIENTS: usize = 5_000_000;

/// A format must show itself within this many lines, comments and blank lines apart.
const OPENING_LINES: usize = 20;

/// The forms that `text` describes. There is at least one.
///
/// # Errors
/// Names the line and the cause, if no form can be read or the file is past a limit.
pub fn parse(text: &str) -> Result<Listing, Error> {
    let opening = || text::content(text).take(OPENING_LINES);
    let first = opening().next().ok_or_else(|| Error::whole("it is empty, or only comments"))?;
    let mut listing = Listing::default();
    if let Some(start) = opening().find(|line| line.text.starts_with('{')) {
        json::read(text, start, &mut listing)?;
    } else if let Some(start) = opening().find(lists::is_bulk_row) {
        lists::read_bulk(text, start, &mut listing)?;
    } else if assignments::is_recognised(text) {
        listing.push(Ok(assignments::read(text)?))?;
    } else if table::is_recognised(text) {
        table::read(text, &mut listing)?;
    } else if let Some(start) =
        opening().find(|line| line.text.trim_start_matches('"').starts_with('['))
    {
        listing.push(Ok(lists::read_coefficients(text, start)?))?;
    } else if let Some(start) = opening().find(numeric::is_numeric) {
        // A damaged first line passes for a title, and the error then lies elsewhere.
        let titled = |mut error: Error| {
            if first.number < start.number {
                error.cause += &format!(" (line {} is taken for a title)", first.number);
            }
            error
        };
        listing.push(Ok(numeric::read(text, start).map_err(titled)?))?;
    } else {
        return Err(first.error(format!(
            "{} starts no known format; expected a download from the LMFDB, a table with a column \
             named r, an lcalc or Seymour-Howell file, GP assignments, or a form file of lmaass",
            text::quoted(first.text)
        )));
    }
    listing.finish()
}
