//! Exit codes, and the causes that go with them.

mod common;

use std::fs;

use assert_cmd::Command;
use common::{exits, lmaass, stdout};

#[track_caller]
fn assert_fails(code: i32, command: &mut Command, cause: &str) {
    let (output, message) = exits(code, command);
    assert_eq!(output, "");
    assert!(message.starts_with("error: ") && message.contains(cause), "{command:?}\n{message}");
}

#[track_caller]
fn assert_refused(cases: &[(&str, &str)]) {
    for (arguments, cause) in cases {
        assert_fails(2, &mut lmaass(arguments), cause);
    }
}

#[test]
fn a_description_that_fits_no_one_form_is_refused() {
    assert_refused(&[
        ("scan --r 13.5", "within 0.1 of 13.5; the nearest has r = 13.77975135 (even)"),
        ("scan --r 13", "r = 12.17300832 (odd), r = 13.77975135 (even); give more digits"),
        ("scan --r 13.78 --parity odd", "the parity is wrong"),
        ("form --r 19.4", "r = 19.42348147 (even), r = 19.48471385 (odd); give more digits"),
        ("form --r 11", "no form has r within 1.0 of 11; the nearest has r = 12.17300832"),
        ("form --index 0", "starts at 1"),
        ("form --index -1", "whole number"),
        ("form --index 3 --parity odd", "form number 3 is r = 13.77975135 (even)"),
        ("form --index 3 --r 13.78", "cannot be used with"),
        ("scan --r -13.78", "must not be negative"),
        ("scan --level 0", "at least 1"),
        ("scan --character 2", "trivial character"),
        ("scan --fricke -1", "Fricke sign 1"),
        ("scan 13.78", "write --r 13.78"),
    ]);
}

#[test]
fn malformed_numbers_are_refused() {
    assert_refused(&[
        ("scan --r NaN", "finite decimal number"),
        ("scan --r 13,78", "finite decimal number"),
        ("scan --to inf", "finite decimal number"),
        ("eval --s 0.5+NaNi", "finite complex number"),
        ("eval --z 0:NaN:1", "finite decimal number"),
        ("eval --z 0:1", "FROM:TO:STEP"),
        ("scan --digits 0", "at least 1"),
        ("scan --digits -1", "'-1' for '--digits"),
        ("scan --threads 0", "--threads"),
        ("scan --max-memory lots", "such as 500M"),
        ("form --coefficients 0", "at least 1"),
        ("form --coefficients 2.5", "whole number"),
    ]);
}

#[test]
fn bad_ranges_are_refused() {
    assert_refused(&[
        ("scan --from 50 --to 20", "reversed or empty"),
        ("scan --from 20 --to 20", "reversed or empty"),
        ("scan --from -5 --to -6", "reversed or empty"),
        ("find --from 20 --to 10", "reversed, empty or negative"),
        ("find --from -1 --to 10", "reversed, empty or negative"),
        ("eval --z 5:1:1", "reversed"),
        ("eval --z 0:1:0", "must be positive"),
        ("eval", "--s <S>|--z"),
        ("eval --z 0:1:1 --completed", "cannot be used with"),
    ]);
}

#[test]
fn jobs_past_a_limit_or_the_memory_are_refused() {
    assert_refused(&[
        ("scan --r 1e9", "r is past the limit"),
        ("find --to 1e4", "range of r is past the limit"),
        ("form --index 1e6", "index is past the limit"),
        ("form --index 1e300", "index is past the limit"),
        ("scan --to 1e30", "height is past the limit"),
        ("scan --to 1e8 --digits 50", "fewer digits"),
        ("scan --digits 1000000", "digits is past the limit"),
        ("eval --s 1000", "|Re s| is past the limit"),
        ("eval --s 1e30i", "|Im s| is past the limit"),
        ("eval --s 2 --derivative 1000", "derivative is past the limit"),
        ("eval --z 0:1:1e-30", "points in the grid is past the limit"),
        ("form --coefficients 1e15", "coefficients is past the limit"),
        ("scan --to 1e5 --digits 6 --max-memory 1M", "MiB of memory"),
        ("eval --z 0:100:1e-4 --max-memory 50M", "MiB of memory"),
    ]);
}

#[test]
fn a_missing_empty_or_contradicted_form_file_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    assert_fails(2, lmaass("scan absent.json").current_dir(&folder), "cannot read absent.json");
    assert_fails(2, lmaass("scan -").write_stdin(""), "standard input: not a valid form file");
    let odd = stdout(&mut lmaass("form"));
    assert_fails(2, lmaass("scan - --parity even").write_stdin(odd), "the file's parity is odd");
}

#[test]
fn an_output_that_cannot_be_written_is_a_failure_of_the_system() {
    let folder = tempfile::tempdir().unwrap();
    for path in ["absent/zeros.csv", "."] {
        assert_fails(1, lmaass("scan --output").arg(path).current_dir(&folder), "cannot write");
    }
}

#[test]
fn a_refusal_neither_leaves_nor_touches_an_output_file() {
    let folder = tempfile::tempdir().unwrap();
    let old = folder.path().join("old.csv");
    fs::write(&old, "precious").unwrap();
    for arguments in ["scan --r 13.5", "scan --max-memory 1M", "eval --s 99", "form --digits 0"] {
        for path in ["old.csv", "new.csv"] {
            exits(2, lmaass(arguments).args(["--output", path]).current_dir(&folder));
        }
    }
    assert_eq!(fs::read_to_string(&old).unwrap(), "precious");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

/// The shell caps the size of files, so the write fails part of the way through.
#[cfg(unix)]
#[test]
fn a_write_that_fails_midway_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let old = folder.path().join("old.csv");
    fs::write(&old, "precious").unwrap();
    let script = r#"trap "" XFSZ; ulimit -f 2; exec "$0" scan --to 500 --output old.csv"#;
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_lmaass-cli")]).current_dir(&folder);
    assert_fails(1, &mut shell, "cannot write");
    assert_eq!(fs::read_to_string(&old).unwrap(), "precious");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

/// Only multiprecision can tell this end from the zero beside it, and the memory forbids that.
#[test]
fn a_failed_proof_prints_what_was_found_and_marks_it_incomplete() {
    let scan = "scan --r 13.78 --from 2999 --to 3000.4547250527916967347406778666442476032958 \
                --digits 6 --max-memory 16M --format";
    for (format, mark) in
        [("table", "INCOMPLETE"), ("csv", ",false\n"), ("json", "\"complete\": false")]
    {
        let (output, message) = exits(3, lmaass(scan).arg(format));
        assert!(output.contains("2999.14774") && output.contains(mark), "{output}");
        assert!(message.contains("a proof failed") && message.contains("straddles"), "{message}");
    }
}
