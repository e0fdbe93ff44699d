//! What the commands print, and where.

mod common;

use std::fs;

use common::{exits, lmaass, stdout};
use serde_json::Value;

fn json(arguments: &str) -> Value {
    serde_json::from_str(&stdout(lmaass(arguments).arg("--format=json"))).unwrap()
}

#[test]
fn every_command_in_every_format() {
    for (name, arguments) in [
        ("scan", "scan --r 13.78 --to 30"),
        ("scan_odd", "scan --to 20 --digits 6"),
        ("scan_window", "scan --r 13.78 --from 98 --to 1e2 --digits 9"),
        ("scan_empty", "scan --to 5"),
        ("scan_around", "scan --from -20 --to 20 --digits 6"),
        (
            "scan_twin",
            "scan --level 5 --character 4 --r 4.8938 --twin 1 --from -10 --digits 6 --to 10",
        ),
        ("eval_dual", "eval --level 7 --character 2 --r 2.6064 --dual --s 0.5 --digits 6"),
        ("find_twins", "find --level 5 --character 4 --to 5 --digits 6"),
        ("eval_s", "eval --r 13.78 --s 0.5 --s -0.75+20i"),
        ("eval_derivative", "eval --s 0.5 --derivative 1"),
        ("eval_z", "eval --r 13.78 --z 2:3:0.5 --digits 10"),
        ("form", "form --r 13.78 --coefficients 3 --digits 20"),
        ("find", "find --to 15"),
        ("find_window", "find --from 30 --to 31 --digits 8"),
        ("find_empty", "find --from 5.25 --to 6"),
    ] {
        for format in ["table", "csv", "json"] {
            let arguments = format!("{arguments} --format {format}");
            let output = stdout(&mut lmaass(&arguments));
            assert!(format != "json" || serde_json::from_str::<Value>(&output).is_ok());
            insta::assert_snapshot!(format!("{name}_{format}"), output, &arguments);
        }
    }
}

#[test]
fn the_first_even_form_has_56_zeros_up_to_100() {
    let scan = json("scan --r 13.78");
    assert_eq!(scan["zeros"].as_array().unwrap().len(), 56);
    assert_eq!(scan["complete"], true);
}

#[test]
fn neither_threads_nor_the_spelling_of_a_height_change_a_byte() {
    let [one, three] = ["--to 3_000 --threads 1", "--to 3e3 --threads 3"]
        .map(|options| stdout(&mut lmaass(&format!("scan --format json {options}"))));
    assert!(one == three);
}

#[test]
fn a_scan_in_pieces_prints_one_document() {
    let whole = json("scan --to 20000 --digits 6");
    let pieces = json("scan --to 20000 --digits 6 --max-memory 16M");
    for field in ["from", "to", "complete", "central_order", "first_index"] {
        assert_eq!(whole[field], pieces[field]);
    }
    let [whole, pieces] = [&whole, &pieces].map(|scan| scan["zeros"].as_array().unwrap());
    assert_eq!(whole.len(), pieces.len());
    let number = |text: &Value| text.as_str().unwrap().parse::<f64>().unwrap();
    for (a, b) in whole.iter().zip(pieces) {
        let (a_rad, b_rad) = (number(&a["rad"]), number(&b["rad"]));
        assert!(a_rad <= 1e-6 && b_rad <= 1e-6);
        // Both are multiples of 10⁻⁶ that are within 10⁻⁶ of the zero.
        assert!((number(&a["mid"]) - number(&b["mid"])).abs() < 1.5e-6);
    }
}

#[test]
fn a_form_file_names_its_form_from_a_path_or_standard_input() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("form.json");
    assert_eq!(stdout(lmaass("form --r 13.78 --output").arg(&path)), "");
    let file = fs::read_to_string(&path).unwrap();
    assert_eq!(stdout(lmaass("form").arg(&path)), file);

    let expected = stdout(&mut lmaass("scan --r 13.78"));
    assert_eq!(stdout(lmaass("scan").arg(&path)), expected);
    assert_eq!(stdout(lmaass("scan -").write_stdin(file)), expected);
    let coarse = stdout(&mut lmaass("form --r 13.78 --digits 1"));
    assert_eq!(stdout(lmaass("scan -").write_stdin(coarse)), expected);
}

#[test]
fn an_output_file_is_replaced_in_the_format_of_its_extension() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("zeros.csv");
    fs::write(&path, "old").unwrap();
    assert_eq!(stdout(lmaass("scan --output").arg(&path)), "");
    assert_eq!(fs::read_to_string(&path).unwrap(), stdout(&mut lmaass("scan --format csv")));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn notes_go_to_standard_error_unless_quiet() {
    let (output, notes) = exits(0, &mut lmaass("scan --r 13.7797513599"));
    assert!(notes.starts_with("note: the later digits"), "{notes}");
    assert_eq!(stdout(&mut lmaass("scan --r 13.7797513599 --quiet")), output);
}

#[test]
fn a_window_and_an_index_agree_with_the_list_from_the_origin() {
    let (whole, window) = (json("find --to 31"), json("find --from 30 --to 31"));
    assert!(whole["complete"] == true && window["complete"] == true && whole["first_index"] == 1);
    let first = window["first_index"].as_u64().unwrap() as usize;
    let [whole, window] = [&whole, &window].map(|list| list["forms"].as_array().unwrap());
    assert_eq!(whole[first - 1..], window[..]);
    for index in [1, 3, first, whole.len()] {
        let form = stdout(&mut lmaass(&format!("form --index {index}")));
        assert!(form.contains(whole[index - 1]["r"]["mid"].as_str().unwrap()), "{index}");
    }
}
