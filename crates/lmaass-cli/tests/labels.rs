//! A label names a form with no file, and results show it.

mod common;

use common::{exits, lmaass, stdout};

const PAGE: &str = "https://www.lmfdb.org/ModularForm/GL2/Q/Maass/3.0.1.2.1";

#[test]
fn every_spelling_gives_the_same_result() {
    let scan = |name: &str| stdout(&mut lmaass(&format!("scan {name} --to 5 --digits 6")));
    let expected = scan("--level 3 --r 5.0987");
    assert!(expected.contains("\nLabel: 3.0.1.2.1\n"), "{expected}");
    for name in ["--label 3.2", "--label 3.0.1.2.1", &format!("--label {PAGE}"), "3.0.1.2.1", PAGE]
    {
        assert_eq!(scan(name), expected, "{name}");
    }
}

#[test]
fn a_short_label_in_place_of_a_file_gets_a_note_and_yields_to_a_file() {
    let dir = tempfile::tempdir().unwrap();
    let form = || exits(0, lmaass("form 3.2 --coefficients 1").current_dir(&dir));
    let (json, note) = form();
    assert!(json.contains(r#""label": "3.0.1.2.1""#) && note.contains("write --r 3.2"), "{note}");
    std::fs::write(dir.path().join("3.2"), "level,r\n1,13.78\n").unwrap();
    assert!(form().0.contains(r#""label": "1.0.1.3.1""#));
}

#[test]
fn a_refusal_names_its_cause() {
    for (name, causes) in [
        ("8.92", ["no file 8.92, and the LMFDB has no form", "write --r 8.92"]),
        ("19.05", ["cannot read 19.05", "write --r 19.05"]),
        ("13.78", ["write --r 13.78", "--label"]),
        ("1.2203", ["last form is number 2202", "write --r 1.2203"]),
        ("2.1 --label 2.1", ["cannot read 2.1", "--label"]),
        ("2.0.1.1.1 --parity even", ["the parity is wrong", "2.0.1.1.1"]),
        ("--label 2.1 --index 1", ["label or the index", "not both"]),
    ] {
        let (_, error) = exits(2, &mut lmaass(&format!("scan {name}")));
        assert!(causes.iter().all(|cause| error.contains(cause)), "{name}: {error}");
    }
}
