//! From other people's files to forms.

mod common;

use lmaass::{Error, Form, FormQuery, FormSource, Parity, Settings};

fn open_with(text: &str, edit: impl Fn(&mut FormQuery)) -> Result<(Form, String), Error> {
    let ((settings, notes), mut query) = (common::listening(), FormQuery::default());
    edit(&mut query);
    let form = FormSource::parse(text.as_bytes())?.to_form(&query, &settings)?;
    Ok((form, notes()))
}

/// The notes on a file that must name the form with this `r`.
#[track_caller]
fn notes(text: &str, r: f64) -> String {
    let (form, notes) = open_with(text, |_| {}).unwrap();
    assert!((form.approximate_r() - r).abs() < 1e-4, "{form:?}");
    notes
}

#[track_caller]
fn refusal(text: &str, edit: impl Fn(&mut FormQuery)) -> String {
    open_with(text, edit).unwrap_err().to_string()
}

fn coefficients(level: u32, r: &str, count: usize, decimals: u32) -> Vec<String> {
    let mut query = FormQuery::default();
    (query.level, query.r) = (Some(level), Some(r.parse().unwrap()));
    let form = Form::find(&query, &Settings::default()).unwrap();
    let found = form.coefficients(count, &Settings::default().digits(decimals + 1)).unwrap();
    found.values.iter().map(|a| a.re.to_decimal(decimals).unwrap().mid).collect()
}

fn download(level: u32, entries: &[String]) -> String {
    format!("# Maass form {level}.0.1.999.1\n[{}]", entries.join(", "))
}

#[test]
fn coefficients_alone_give_r_the_parity_and_the_signs() {
    for (level, r, decimals) in [(1, "40.6886", 12), (2, "8.92287", 3), (3, "5.09874", 8)] {
        let text = download(level, &coefficients(level, r, 30, decimals));
        assert_eq!(notes(&text, r.parse().unwrap()), "");
    }
    let noise: Vec<_> = (1..20).map(|n| format!("{:.6}", 1.0 / f64::from(n))).collect();
    assert!(refusal(&download(1, &noise), |_| {}).contains("fit no newform"));
}

#[test]
fn damaged_entries_are_named_and_last_digits_only_counted() {
    let mut entries = coefficients(1, "13.78", 600, 12);
    for (n, error) in [(5, 4e-12), (12, 7e-5), (500, 1e-9)] {
        entries[n - 1] = format!("{:.12}", entries[n - 1].parse::<f64>().unwrap() + error);
    }
    entries[96] = "0".to_owned();
    let head = "2\n3\n600\n0\n2\n.5\n0 6.889875676\n.5\n0 -6.889875676\n.31831\n1 0\n0\n";
    let notes = notes(&(head.to_owned() + &entries.join("\n")), 13.77975);
    assert!(notes.contains("at a_12, a_97, a_500; a_12 is off by 7e-5"), "{notes}");
    assert!(notes.contains("4 wrong, 1 only in the last digit"), "{notes}");
}

#[test]
fn a_shift_of_the_indices_is_named() {
    let entries = coefficients(1, "9.53", 30, 8);
    assert!(notes(&download(1, &entries[1..]), 9.5337).contains("entry n is a_(n+1)"));
    let padded = [&["0".to_owned()], &entries[..]].concat();
    assert!(notes(&download(1, &padded), 9.5337).contains("entry n is a_(n-1)"));
}

#[test]
fn placeholders_for_an_unknown_sign_are_skipped() {
    let mut entries = coefficients(2, "5.4173", 20, 8);
    entries.iter_mut().skip(1).step_by(2).for_each(|entry| *entry = "0.0".to_owned());
    let row = |fricke| format!("2.1:2:5.41733:1:{fricke}:[{}]", entries.join(","));
    assert_eq!(notes(&row(0), 5.41733) + &notes(&download(2, &entries), 5.41733), "");
    assert!(notes(&row(1), 5.41733).contains("a_2, a_4"));
}

#[test]
fn the_file_hints_and_the_query_binds() {
    assert_eq!(notes("r,parity\n14,odd", 14.3585), "");
    assert!(refusal("r,symmetry\n14,1", |_| {}).contains("several forms"));
    assert!(notes("r,parity\n13.78,odd", 13.77975).contains("at the parity;"));
    assert!(notes("r\n13.7797913519", 13.77975).contains("at r;"));
    let entries = coefficients(1, "13.78", 3, 2).join(",");
    assert!(notes(&format!("1.1:1:14:-1:1:[{entries}]"), 13.77975).contains("at the parity;"));

    let odd = |query: &mut FormQuery| query.parity = Some(Parity::Odd);
    assert!(refusal("r,parity\n13.78,even", odd).contains("the parity is wrong"));
    assert_eq!(open_with("r\n5.4173", |query| query.level = Some(2)).unwrap().0.level(), 2);
}

#[test]
fn an_oldform_is_refused_with_its_true_level() {
    assert!(refusal("level,r\n2,9.53369526", |_| {}).contains("its true level is 1"));
    let text = download(2, &coefficients(1, "9.53", 20, 10));
    assert!(refusal(&text, |_| {}).contains("its true level is 1"));
}

#[test]
fn a_label_or_r_picks_one_of_many() {
    let text = "label,r\n1.0.1.7.1,9.533695\n2.0.1.7.1,5.417335\n";
    let level = |edit: fn(&mut FormQuery)| open_with(text, edit).unwrap().0.level();
    assert_eq!(level(|query| query.label = Some("2.7".to_owned())), 2);
    assert_eq!(level(|query| query.r = "9.53".parse().ok()), 1);
    assert!(refusal(text, |_| {}).contains("lists 2 forms"));
    assert!(refusal(text, |query| query.label = Some("1.1".to_owned())).contains("no row fits"));
}

#[test]
fn an_export_that_cannot_be_read_back_says_so() {
    let (form, settings) = (common::odd(), Settings::default());
    for text in [form.export(lmaass::Program::Gp, 5, &settings), form.lmfdb_record(1, &settings)] {
        let error = FormSource::parse(text.unwrap().as_bytes()).unwrap_err();
        assert!(error.to_string().contains("cannot be read back"));
    }
}
