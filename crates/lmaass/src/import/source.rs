//! A file of any format that names one form or many.

use std::io::{self, Read};

use interval_core::Decimal;
use maass_formats::{Description, Index, Stated};
use rayon::prelude::*;

use super::comparison::Claims;
use super::file_numbers::FileNumbers;
use super::form_file::bad_file;
use super::guesses::{check_level, completed, note_assumed_level};
use super::identify::{Window, identify, identify_twins, wrong_hints};
use super::row_choice::{is_of, pick};
use super::row_ledger::RowLedger;
use super::solver_reach::is_refinable;
use crate::catalogue::Label;
use crate::memory::OVERHEAD;
use crate::{Error, Event, Form, FormFile, FormQuery, Roster, Settings, limits};

/// The bytes for each JSON object of a form file, of which a coefficient has three.
const OBJECT_BYTES: usize = 200;

/// The contents of a form file, or of a file in one of the formats of `docs/formats.md`.
///
/// ```
/// use lmaass::{FormQuery, FormSource, Parity, Settings};
///
/// let source = FormSource::parse(b"r;parity\n14;even\n")?;
/// let form = source.to_form(&FormQuery::default(), &Settings::default())?;
/// assert!(form.parity() == Parity::Even && (form.approximate_r() - 13.78).abs() < 0.01);
/// # Ok::<(), lmaass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct FormSource(Contents);

#[derive(Clone, Debug)]
enum Contents {
    Own(Box<FormFile>),
    Foreign(Index),
}

impl FormSource {
    /// Recognises the format by content.
    ///
    /// # Errors
    /// Names the line and the cause, or the limit that the file is past.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        Self::from_text(maass_formats::decode(bytes).map_err(bad_file)?, &Settings::default())
    }

    /// The same from a file or a stream, within the memory that `settings` allow.
    ///
    /// # Errors
    /// The outer error is that of `source`. The inner one is as for [`parse`](Self::parse), or says
    /// that the file needs more memory.
    pub fn read(source: impl Read, settings: &Settings) -> io::Result<Result<Self, Error>> {
        let budget = settings.memory_budget();
        let room = (budget - OVERHEAD) as u64;
        let mut bytes = Vec::new();
        // One byte past either limit is enough to refuse the file.
        source.take(limits::FILE_BYTES.min(room / 2) + 1).read_to_end(&mut bytes)?;
        // Decoding makes one copy of UTF-8, and two longer ones of anything else.
        let copies = if str::from_utf8(&bytes).is_ok() && !bytes.contains(&0) { 2 } else { 4 };
        let size = bytes.len() as u64;
        if size <= limits::FILE_BYTES && copies * size > room {
            return Ok(Err(Error::TooLarge(format!(
                "reading it takes more than the {} MiB of memory that is allowed or free; allow \
                 more memory, or split the file",
                budget as u64 >> 20
            ))));
        }
        let text = maass_formats::decode(&bytes).map_err(bad_file);
        drop(bytes);
        Ok(text.and_then(|text| Self::from_text(text, settings)))
    }

    fn from_text(text: String, settings: &Settings) -> Result<Self, Error> {
        if ["\\\\ The L-function of a Maass newform:", "\"positive_zeros\""]
            .iter()
            .any(|mark| text.contains(mark))
        {
            let cause = "an export for gp or the LMFDB cannot be read back; write a form file with \
                         `lmaass-cli form`, or name the form by its r";
            return Err(Error::BadInput(cause.to_owned()));
        }
        if text.contains("\"format_version\"") {
            let records = text.matches('{').count() * OBJECT_BYTES;
            settings.check_memory((2 * text.len() + records) as f64)?;
            return Ok(Self(Contents::Own(FormFile::from_text(&text)?.into())));
        }
        settings
            .check_memory(text.len() as f64 + Index::memory(&text).map_err(bad_file)? as f64)?;
        Ok(Self(Contents::Foreign(Index::new(text).map_err(bad_file)?)))
    }

    /// The form that the file names. Among many, the label or `r` of `query` picks one.
    ///
    /// The file's numbers are only a starting point, and `query` overrides them. A note tells of
    /// those that disagree with the certified form. A form that cannot be refined is used as the
    /// file gives it.
    ///
    /// # Errors
    /// If no form or several fit, or the form is old, or past a limit.
    pub fn to_form(&self, query: &FormQuery, settings: &Settings) -> Result<Form, Error> {
        let index = match &self.0 {
            Contents::Own(file) => return file.to_form(query, settings),
            Contents::Foreign(index) => index,
        };
        settings.check()?;
        if query.index.is_some() {
            return Err(Error::BadInput("give a file or the index, not both".to_owned()));
        }
        let description = &*index.in_full(pick(index, query)?).map_err(bad_file)?;
        check_level(description, query)?;
        note_assumed_level(&[description], query, settings);
        settings.begin("finding the form", 0)?;
        let query = completed(description, query);
        if let Some(r) = unrefinable_r(description, &query)? {
            return FileNumbers::of(description, &r).to_form(&query, settings);
        }
        let form = identify(description, &query, settings)?;
        Claims::of(description, form.level())
            .compare(&form, settings, |_| wrong_hints(description, &form))?;
        note_skipped_forms(description, &form, settings);
        form.note_doubtful_label(settings);
        Ok(form)
    }

    /// A text that is the same for two files if they list the same forms, however they were saved.
    pub fn identity(&self) -> String {
        let row = |form: &Description| {
            let r = form.r.as_ref().or(form.coefficients.get(1).and_then(Option::as_ref));
            let r = r.map(|r| r.value.trimmed().to_string()).unwrap_or_default();
            let parity = form.odd.map_or("", |odd| if odd { "odd" } else { "even" });
            // Only the row's own level counts, so that the comments may change.
            let level = form.level.filter(|_| form.level_line.is_none());
            format!("{} {r} {parity} {}\n", level.unwrap_or(0), form.fricke.unwrap_or(0))
        };
        match &self.0 {
            Contents::Own(file) => format!("{} {}\n", file.form.level, file.form.r.mid),
            Contents::Foreign(index) => index.listing().forms.iter().map(row).collect(),
        }
    }

    /// The listed forms with about `from < r ≤ to`, and a message for each row that names none.
    ///
    /// A level or character in `family` leaves out the rows of another, and serves the rows that
    /// have none. A row that does not choose among twins gives them all. Notes tell of rows whose `r`, parity or sign is wrong. Nothing is proven.
    ///
    /// # Errors
    /// If the settings are past a limit, or a form file of ours names no form.
    pub fn roster(
        &self,
        family: &FormQuery,
        from: &Decimal,
        to: &Decimal,
        settings: &Settings,
    ) -> Result<(Roster, Vec<String>), Error> {
        settings.check()?;
        crate::search::check_range(from, to)?;
        let mut ledger = RowLedger::new(from, to);
        match &self.0 {
            Contents::Own(file) => {
                let form = file.to_form(family, settings)?;
                if !form.is_refinable() {
                    let cause = "a survey takes only forms that can be refined; scan this one";
                    return Err(Error::BadInput(cause.to_owned()));
                }
                ledger.found(1, None, vec![form]);
            }
            Contents::Foreign(index) => identify_all(index, family, &mut ledger, settings)?,
        }
        Ok(ledger.close(settings))
    }
}

/// The form's `r`, if the file has coefficients and they must be used as they stand.
fn unrefinable_r(description: &Description, query: &FormQuery) -> Result<Option<Stated>, Error> {
    let (listed, typed) = (description.r.clone(), query.r.clone().map(Stated::from));
    // A typed r binds, unless it only picks the file's.
    let is_picked =
        |r: &Stated| typed.as_ref().is_none_or(|own| Window::of(own).meets(Window::of(r)));
    let r = listed.filter(is_picked).or(typed).filter(|_| description.coefficients.len() > 1);
    Ok(match r {
        Some(r) if !is_refinable(query, r.value.to_f64(), description.coefficients.len())? => {
            Some(r)
        }
        _ => None,
    })
}

fn identify_all(
    index: &Index,
    family: &FormQuery,
    ledger: &mut RowLedger,
    settings: &Settings,
) -> Result<(), Error> {
    let listing = index.listing();
    listing.bad_rows.iter().for_each(|cause| ledger.unreadable(cause));
    let mut rows = Vec::new();
    for row in &listing.forms {
        let mut admits = |r| ledger.admits(row.line, row.label.as_deref(), Window::of(r));
        if !is_of(family, row) {
            ledger.pass_over();
        } else if row.r.as_ref().is_none_or(&mut admits) {
            rows.push(row);
        }
    }
    note_assumed_level(&rows, family, settings);
    settings.begin("finding the listed forms", rows.len() as u64)?;
    // In batches, so that no more searches are under way than the memory was checked for.
    for batch in rows.chunks(rayon::current_num_threads()) {
        let found: Vec<_> = batch
            .par_iter()
            .map(|row| {
                check_level(row, family)?;
                let row = index.in_full(row).map_err(bad_file)?;
                identify_twins(&row, &completed(&row, family), settings)
            })
            .collect();
        settings.advance(batch.len() as u64)?;
        for (row, outcome) in batch.iter().zip(found) {
            match outcome {
                Ok(twins) => {
                    twins.iter().take(1).for_each(|form| note_wrong_entries(row, form, settings));
                    ledger.found(row.line, row.label.as_deref(), twins);
                }
                Err(cause) => ledger.fail(row.line, row.label.as_deref(), cause),
            }
        }
    }
    Ok(())
}

/// A number below ours is the sign of a gap in the LMFDB's list. Only the long spelling counts,
/// since a short label may be the user's own numbering.
fn note_skipped_forms(row: &Description, form: &Form, settings: &Settings) {
    let parsed = |text: Option<&str>| Some(Label::parse(text?).ok()?.0);
    let listed = parsed(row.label.as_deref().filter(|label| label.split('.').count() == 5));
    if let Some((listed, own)) = listed.zip(parsed(form.label().as_deref()))
        && listed.level == own.level
        && listed.number < own.number
    {
        settings.report(Event::Note(&format!(
            "the file calls this form {listed}, but by its rank it is {own}; the file's numbering \
             may skip a form"
        )));
    }
}

fn note_wrong_entries(row: &Description, form: &Form, settings: &Settings) {
    let mut wrong = wrong_hints(row, form);
    wrong.extend(row.r.as_ref().filter(|r| !Window::of(r).holds(form.r)).map(|_| "r"));
    if !wrong.is_empty() {
        let (line, wrong, name) = (row.line, wrong.join(", "), form.name());
        let note = format!("line {line} disagrees at {wrong} with its form, {name}");
        settings.report(Event::Note(&note));
    }
}
