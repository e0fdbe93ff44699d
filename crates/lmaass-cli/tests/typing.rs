//! Fractions, an eigenvalue typed for `r`, and file names that promise another format.

mod common;

use common::{exits, lmaass, stdout};

#[test]
fn a_fraction_is_its_decimal() {
    for (fractions, decimals) in [
        ("eval --s 1/2 --s -3/8+1/5i --s 1/2-i/4", "eval --s 0.5 --s -0.375+0.2i --s 0.5-0.25i"),
        ("eval --s 3i/4 --s 3/4*I --s 3/6+2*i/5", "eval --s 0.75i --s 0.75i --s 0.5+0.4i"),
        ("eval --s 1/-2 --s 6/3 --s 1e-1/2", "eval --s -0.5 --s 2 --s 0.05"),
        ("eval --z -1/2:1/2:1/4", "eval --z -0.5:0.5:0.25"),
        ("scan --r 689/50 --from 1/2 --to 11/2", "scan --r 13.78 --from 0.5 --to 5.5"),
        ("find --from 19/2 --to 49/5", "find --from 9.5 --to 9.8"),
    ] {
        assert_eq!(stdout(&mut lmaass(fractions)), stdout(&mut lmaass(decimals)), "{fractions}");
    }
}

#[test]
fn any_other_fraction_is_refused_with_its_cause() {
    for (arguments, cause) in [
        ("eval --z 0:1:1/3", "1/3 is no finite decimal"),
        ("scan --to 100/3", "100/3 is no finite decimal"),
        ("survey --dir nowhere --r-max 100/3", "100/3 is no finite decimal"),
        ("eval --s 1/0", "divides by zero"),
        ("eval --s 1/", "expected"),
        ("eval --s 1/2/2", "expected"),
        ("eval --s 1/i", "expected"),
        ("eval --s i/2+1", "expected"),
    ] {
        let (_, error) = exits(2, &mut lmaass(arguments));
        assert!(error.contains(cause), "{arguments}: {error}");
    }
}

#[test]
fn an_eigenvalue_typed_for_r_leads_to_its_form() {
    for (code, arguments, hint) in [
        (2, "--r 91.141345", "r^2 of the form with r = 9.53369526 (odd)"),
        (2, "--r 190.13154732", "r^2 of the form with r = 13.77975135 (even)"),
        (2, "--r 190.1", "r^2 of the form with r = 13.77975135 (even)"),
        (2, "--level 3 --r 26.24717", "r^2 of the form with r = 5.0987419"),
        (0, "--r 206.42", "r^2 of the form with r = 14.35850952 (odd)"),
        (2, "--r 250000.25", "then r is about 500.0000"),
    ] {
        let (_, error) = exits(code, lmaass("form --digits 3").args(arguments.split(' ')));
        assert!(error.contains(hint), "{arguments}: {error}");
    }
    for arguments in ["form --r 13.70", "form --r 91.141345 --parity even"] {
        assert!(!exits(2, &mut lmaass(arguments)).1.contains("eigenvalue"), "{arguments}");
    }
}

#[test]
fn a_name_that_promises_another_format_gets_a_note() {
    let folder = tempfile::tempdir().unwrap();
    let note = |arguments: &str| exits(0, lmaass(arguments).current_dir(&folder)).1;
    for (arguments, expected) in [
        ("scan --to 1 --output z.npy", "z.npy will hold text in the format `table`, not npy"),
        ("scan --to 1 --output t.TSV", "`table`, not tsv; for data, name it .csv or .json"),
        ("scan --to 1 --output z.csv.gz", "`table`, not gz"),
        ("scan --to 1 --output z.gp", "`table`, not gp"),
        ("scan --to 1 --format json --output z.csv", "`json`, not csv"),
        ("form --output f.yaml", "`json`, not yaml"),
        ("form --format lcalc --output f.json", "`lcalc`, not json"),
    ] {
        assert!(note(arguments).contains(expected), "{arguments}");
    }
    let table = std::fs::read_to_string(folder.path().join("z.npy")).unwrap();
    assert_eq!(table, stdout(&mut lmaass("scan --to 1")));
    for name in ["z", "z.txt", "r13.78", "z.CSV", "z.npy --quiet", "z.json --format lmfdb"] {
        assert_eq!(note(&format!("scan --to 1 --output {name}")), "", "{name}");
    }
}
