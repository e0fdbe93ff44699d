//! The LMFDB's labels, and the catalogue behind them.

use std::sync::{Arc, Mutex};

use lmaass::{
    Event, Form, FormFile, FormList, FormQuery, FormSource, LmfdbLevel, Parity, Roster, Settings,
};

fn query(edit: impl FnOnce(&mut FormQuery)) -> FormQuery {
    let mut query = FormQuery::default();
    edit(&mut query);
    query
}

fn by_label(label: &str) -> FormQuery {
    query(|query| query.label = Some(label.to_owned()))
}

fn find(query: &FormQuery) -> Form {
    Form::find(query, &Settings::default()).unwrap()
}

/// Settings that keep their notes and the names of their stages.
fn watched() -> (Settings, Arc<Mutex<String>>) {
    let log = Arc::new(Mutex::new(String::new()));
    let kept = log.clone();
    let observer = move |event: Event<'_>| {
        if let Event::Note(text) | Event::Stage { name: text, .. } = event {
            kept.lock().unwrap().extend([text, "\n"]);
        }
    };
    (Settings::default().observer(observer), log)
}

/// The figures are the LMFDB's (<https://www.lmfdb.org>, CC BY-SA 4.0). Those of level 1 are from a
/// search of 19 September 2026, and lie on both sides of each gap.
#[test]
fn labels_are_those_of_the_lmfdb() {
    for (level, number, r) in [
        (1, 1, 9.5336953),
        (1, 611, 99.5790693),
        (1, 612, 99.6825173),
        (1, 685, 110.1701149),
        (1, 2110, 177.9844765),
        (1, 2111, 178.0142750),
        (1, 2202, 184.9239503),
        (3, 2, 5.0987419),
        (5, 3, 4.1324042),
        (11, 100, 11.810964),
    ] {
        let form = find(&by_label(&format!("{level}.{number}")));
        assert!((form.approximate_r() - r).abs() < 1e-6, "{level}.{number}: {form:?}");
        assert_eq!(form.label(), Some(format!("{level}.0.1.{number}.1")));
    }
}

#[test]
fn only_the_forms_that_the_lmfdb_has_are_labelled() {
    let of_rank = |index| find(&query(|query| query.index = Some(index)));
    assert_eq!(of_rank(766).label().unwrap(), "1.0.1.685.1");
    for form in (1..=2800).map(of_rank) {
        let (r, is_odd) = (form.approximate_r(), form.parity().is_odd());
        let is_lacking = r > 184.924 || is_odd && matches!(r, 100.0..110.0 | 178.0..);
        assert_eq!(form.label().is_none(), is_lacking, "{r}");
    }
    for (level, character, r) in [(4, 1, "3.7033"), (5, 4, "3.2643")] {
        let mut query = query(|query| query.r = r.parse().ok());
        (query.level, query.character) = (Some(level), Some(character));
        assert_eq!(find(&query).label(), None);
    }
}

#[test]
fn every_spelling_names_one_form() {
    let page = "lmfdb.org/ModularForm/GL2/Q/Maass/19.0.1.205.1";
    let form = find(&query(|query| (query.level, query.index) = (Some(19), Some(205))));
    let urls = [format!("https://www.{page}"), format!("{page}/"), format!("beta.{page}?a=b#c")];
    for text in urls.iter().map(String::as_str).chain(["19.205", " 19.0.1.205.1\n"]) {
        assert!(FormQuery::resembles_label(text) && find(&by_label(text)) == form, "{text}");
    }
    for text in ["19", "19.05", "19.", "-19.2", "19.2e1", "form.json", "13.78", "9.5337", ""] {
        assert!(!FormQuery::resembles_label(text), "{text}");
    }
}

#[test]
fn a_refusal_names_its_cause() {
    let refusal = |query: &FormQuery| Form::find(query, &Settings::default()).unwrap_err();
    for (label, cause) in [
        ("4.1", "squarefree ones up to 105, and 4 is not"),
        ("106.1", "106 is not"),
        ("4294967297.1", "4294967297 is not"),
        ("5.0.4.1.1", "trivial character 1, not 4"),
        ("5.2.1.1.1", "weight 0, not 2"),
        ("5.0.1.1.2", "ends in .1"),
        ("5.0", "from 1"),
        ("1.2203", "last form is number 2202"),
        ("29.660", "past the end"),
        ("103.18446744073709551615", "past the end"),
        ("1.0.1.3", "not the LMFDB's label"),
        ("", "not the LMFDB's label"),
        ("https://www.lmfdb.org/EllipticCurve/Q/11/a/1", "not the LMFDB's label"),
    ] {
        let error = refusal(&by_label(label)).to_string();
        assert!(error.contains(cause), "{label}: {error}");
    }
    let contradiction = |edit: fn(&mut FormQuery), cause: &str| {
        let mut query = by_label("2.1");
        edit(&mut query);
        assert!(refusal(&query).to_string().contains(cause), "{cause}");
    };
    contradiction(|query| query.level = Some(3), "has level 2, but 3");
    contradiction(|query| query.character = Some(3), "has character 1, but 3");
    contradiction(|query| query.index = Some(1), "not both");
    contradiction(|query| query.parity = Some(Parity::Even), "the parity is wrong");
    contradiction(|query| query.fricke = Some(1), "the Fricke sign is wrong");
    contradiction(|query| query.twin = Some(2), "the twin number is wrong");
    contradiction(|query| query.r = "5.43".parse().ok(), "r = 5.43 was asked for");
    let mut agreeing = by_label("2.1");
    (agreeing.level, agreeing.r, agreeing.fricke) = (Some(2), "5.42".parse().ok(), Some(-1));
    assert_eq!(find(&agreeing), find(&by_label("2.1")));
}

/// This holds whether or not the level is in the catalogue.
#[test]
fn above_level_1_the_number_is_the_rank() {
    let family = query(|query| query.level = Some(7));
    let list = FormList::find(&family, &0.into(), &4.into(), &Settings::default()).unwrap();
    assert!((find(&by_label("7.3")).approximate_r() - list.forms[2].1.r.to_f64()).abs() < 1e-9);
}

#[test]
fn the_last_form_of_a_level_has_the_published_r() {
    for level in [2, 3, 5, 6, 11, 19] {
        let (family, r_max) =
            (query(|own| own.level = Some(level)), LmfdbLevel::of(level).unwrap().r_max);
        let (settings, log) = watched();
        let roster = Roster::new(&family, &0.into(), &r_max, &settings).unwrap();
        assert!(!log.lock().unwrap().contains("searching"), "level {level}");
        let labelled = roster.forms().iter().take_while(|form| form.label().is_some());
        let gap = r_max.to_f64() - labelled.last().unwrap().approximate_r();
        assert!((0.0..2e-4).contains(&gap), "level {level}: {gap}");
    }
}

#[test]
fn a_roster_is_searched_past_the_catalogue_and_find_always_searches() {
    let (family, (settings, log)) = (query(|query| query.level = Some(2)), watched());
    let (from, to) = (24.into(), 26.into());
    let list = FormList::find(&family, &from, &to, &settings).unwrap();
    assert!(list.is_complete() && log.lock().unwrap().contains("searching"));
    let roster = Roster::new(&family, &from, &to, &settings).unwrap();
    let inside = roster.forms().iter().filter(|form| (24.0..26.0).contains(&form.approximate_r()));
    assert_eq!(inside.clone().count(), list.forms.len());
    for ((form, (_, found)), rank) in inside.zip(&list.forms).zip(list.first_index.unwrap()..) {
        assert!((form.approximate_r() - found.r.to_f64()).abs() < 1e-9);
        let label = (form.approximate_r() < 25.1194).then(|| format!("2.0.1.{rank}.1"));
        assert_eq!((&form.label(), &found.label), (&label, &label));
    }
}

#[test]
fn a_form_file_reads_back_and_its_label_is_not_believed() {
    let (settings, log) = watched();
    let form = find(&by_label("2.3"));
    let mut file = FormFile::new(&form.coefficients(3, &settings).unwrap(), 15).unwrap();
    assert_eq!(FormFile::parse(&serde_json::to_vec(&file).unwrap()).unwrap(), file);
    assert_eq!(file.to_form(&by_label("2.3"), &settings).unwrap(), form);
    let error = file.to_form(&by_label("2.4"), &settings).unwrap_err().to_string();
    assert!(error.contains("label is 2.0.1.3.1, but 2.4"), "{error}");
    assert!(!log.lock().unwrap().contains("label"));
    file.form.label = Some("2.0.1.4.1".to_owned());
    let read = file.to_form(&FormQuery::default(), &settings).unwrap();
    assert!(read.label().unwrap() == "2.0.1.3.1" && log.lock().unwrap().contains("label"));
}

#[test]
fn a_url_picks_a_row_and_a_note_tells_of_a_skipped_form() {
    let (settings, log) = watched();
    let source = FormSource::parse(b"label,r\n1.0.1.1.1,9.5337\n1.0.1.2.1,13.7798\n").unwrap();
    let url = by_label("https://www.lmfdb.org/ModularForm/GL2/Q/Maass/1.0.1.2.1");
    assert_eq!(source.to_form(&url, &settings).unwrap().label().unwrap(), "1.0.1.3.1");
    assert!(
        log.lock().unwrap().contains("calls this form 1.0.1.2.1, but by its rank it is 1.0.1.3.1")
    );
}
