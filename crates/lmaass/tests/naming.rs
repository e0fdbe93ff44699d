//! Naming a form by `r` or by a form file.

mod common;

use common::*;
use lmaass::{Error, Form, FormFile, FormQuery, Parity, Settings};

const FROZEN_VERSION_1: &[u8] = include_bytes!("data/form-v1.json");

/// The form that `choose` gives, and the notes that it sends.
fn with_notes(choose: impl Fn(&Settings) -> Result<Form, Error>) -> Result<(Form, String), Error> {
    let (settings, notes) = common::listening();
    Ok((choose(&settings)?, notes()))
}

fn open(bytes: &[u8]) -> Result<(Form, String), Error> {
    with_notes(|settings| FormFile::parse(bytes)?.to_form(&FormQuery::default(), settings))
}

fn open_edited(old: &str, new: &str) -> Result<(Form, String), Error> {
    assert!(FORM_FILE.contains(old));
    open(FORM_FILE.replacen(old, new, 1).as_bytes())
}

#[track_caller]
fn assert_same(found: &Form, expected: &Form) {
    assert_eq!(found.parity(), expected.parity());
    assert!((found.approximate_r() - expected.approximate_r()).abs() < 1e-9);
}

#[test]
fn a_version_1_file_opens_in_every_release() {
    let (form, notes) = open(FROZEN_VERSION_1).unwrap();
    assert_same(&form, &odd());
    assert_eq!(notes, "");
}

#[test]
fn a_file_opens_however_an_editor_saved_it() {
    let marked = format!("\u{feff}{}", FORM_FILE.replace('\n', "\r\n"));
    let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let retyped = FORM_FILE.replace("\"even\"", "\" Even \", \"comment\": \"mine\"");
    for bytes in [FORM_FILE.as_bytes(), marked.as_bytes(), &little, &big, retyped.as_bytes()] {
        let (form, notes) = open(bytes).unwrap();
        assert_same(&form, &even());
        assert_eq!(notes, "");
    }
}

#[test]
fn a_wrong_number_in_a_file_gets_a_note() {
    let edits =
        [("1.549304477", "1.549304478", "at a_2;"), ("13.7797513518", "13.7797513528", "at r;")];
    for (old, new, place) in edits {
        let (form, notes) = open_edited(old, new).unwrap();
        assert_same(&form, &even());
        assert!(notes.contains(place), "{notes}");
    }
}

#[test]
fn a_damaged_file_is_refused_with_the_cause() {
    for (old, new, cause) in [
        ("\"format_version\": 1", "\"format_version\": 999", "version 999"),
        ("\"format_version\": 1", "\"format_version\": 0", "start at 1"),
        ("\"even\"", "\"evn\"", "\"evn\""),
        ("\"even\"", "\"odd\"", "the parity is wrong"),
        ("\"parity\"", "\"symmetry\"", "missing field `parity`"),
        ("\"level\": 1", "\"level\": NaN", "line 4"),
        ("13.7797", "13.8797", "no form has"),
        ("1.549304477", "1,549304477", "a_2"),
        ("\"rad\": \"0\"", "\"rad\": \"-1\"", "root_number"),
        (FORM_FILE, &FORM_FILE[..FORM_FILE.len() / 2], "EOF"),
        (FORM_FILE, "\n", "empty"),
    ] {
        let message = open_edited(old, new).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn r_is_held_to_its_last_digit_but_never_past_the_eighth() {
    for r in ["13.7", "13.77", "13.78", "1378e-2", "13.77975135", "13.7797513599"] {
        assert_same(&Form::near(r).unwrap(), &even());
    }
    for r in ["13", "13.76", "13.780000", "13.77975137"] {
        assert!(matches!(Form::near(r), Err(Error::NoUniqueForm(_))), "{r}");
    }
}

#[test]
fn later_digits_of_r_get_a_note_only_if_they_disagree() {
    for (r, noted) in [("13.7797513518", false), ("13.7797513519", false), ("13.7797513599", true)]
    {
        let mut query = FormQuery::default();
        query.r = Some(decimal(r));
        let (_, notes) = with_notes(|settings| Form::find(&query, settings)).unwrap();
        assert_eq!(notes.contains("disagree"), noted, "{r}");
    }
}

#[test]
fn without_r_the_first_form_that_fits_is_meant() {
    let mut query = FormQuery::default();
    assert_same(&Form::find(&query, &Settings::default()).unwrap(), &odd());
    query.parity = Some(Parity::Even);
    assert_same(&Form::find(&query, &Settings::default()).unwrap(), &even());
}
