//! From a label of the LMFDB to its form.

use interval_core::Decimal;
use maass_trace::Space;

use super::family::Family;
use super::query::TIGHTEST;
use super::rank::form_of_rank;
use crate::catalogue::{Catalogue, Label, Numbering};
use crate::{Error, Form, FormQuery, LmfdbLevel, Settings};

/// The true count of forms is this near to the trace formula's estimate, with much to spare.
const COUNT_SLACK: f64 = 25.0;

/// The `r` of this many forms of level 1 are quoted so often that they are not taken for labels.
const FAMILIAR: usize = 10;

impl FormQuery {
    /// Whether `text` seems meant as a [`label`](Self::label) of the LMFDB, be it a good one or not.
    /// That tells a label from the name of a missing file.
    ///
    /// It is false for the `r` of one of the first ten forms of level 1, to two decimals or more,
    /// though `13.78` is a label too.
    pub fn resembles_label(text: &str) -> bool {
        let is_familiar = |typed: Decimal| {
            let unit = Decimal::new(1, typed.last_place()).to_f64();
            let mut first = Catalogue::of_level(1).ranked().iter().take(FAMILIAR);
            typed.decimals() >= 2 && first.any(|entry| (entry.r - typed.to_f64()).abs() <= unit)
        };
        Label::resembles(text) && !text.parse().is_ok_and(is_familiar)
    }

    /// The form with the label `text`. The rest of the query must not contradict it.
    pub(super) fn form_of_label(&self, text: &str, settings: &Settings) -> Result<Form, Error> {
        let (label, extent) = Label::parse(text)?;
        if self.index.is_some() {
            return Err(Error::BadInput("give the label or the index, not both".to_owned()));
        }
        for (name, asked, own) in
            [("level", self.level, label.level), ("character", self.character, 1)]
        {
            if let Some(asked) = asked.filter(|&asked| asked != own) {
                let cause = format!("form {label} has {name} {own}, but {asked} was asked for");
                return Err(Error::BadInput(cause));
            }
        }
        let family = Family::new(&Self { level: Some(label.level), ..self.clone() }, settings)?;
        settings.begin("finding the form", 0)?;
        let form = numbered(&family, label, &extent, settings)?;
        if !self.allows(&form) {
            return Err(self.wrong_kind(&format!("the label {label}"), &form));
        }
        if let Some(typed) = &self.r {
            let unit = Decimal::new(1, typed.last_place()).to_f64();
            if (typed.to_f64() - form.r).abs() > unit.max(TIGHTEST) {
                return Err(Error::NoUniqueForm(format!(
                    "form {label} has {}, but r = {typed} was asked for; leave out r or the label",
                    form.name()
                )));
            }
            form.note_disagreement(typed, settings)?;
        }
        Ok(form)
    }
}

fn numbered(
    family: &Family<'_>,
    label: Label,
    extent: &LmfdbLevel,
    settings: &Settings,
) -> Result<Form, Error> {
    let (numbering, r_max) = (Numbering::new(extent.clone()), extent.r_max.to_f64());
    if let Some(entry) = numbering.entry(label.number) {
        return Ok(Form::catalogued(entry));
    }
    let past_the_end = |end: String| {
        Error::NoUniqueForm(format!(
            "form {label} is past the end of the LMFDB's range at level {}, {end}; name a later \
             form by its r or index",
            label.level
        ))
    };
    if let Some(last) = numbering.last().filter(|&last| label.number > last) {
        numbering.note_doubt(settings);
        return Err(past_the_end(format!("whose last form is number {last}")));
    }
    // The catalogue lacks it, so the level is above 1, where the number is the rank.
    let about = Space::new(family.character())?.estimated_count(r_max)?;
    let form = (label.number as f64 <= about + COUNT_SLACK)
        .then(|| form_of_rank(family, label.number, settings))
        .transpose()?;
    form.filter(|form| form.r <= r_max).ok_or_else(|| {
        past_the_end(format!("which has about {about:.0} forms, with r <= {}", extent.r_max))
    })
}
