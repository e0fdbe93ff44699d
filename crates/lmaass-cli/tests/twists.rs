//! `--twist` and `twists`.

mod common;

use common::{exits, lmaass, stdout};
use serde_json::{Value, json};

fn document(arguments: &str) -> Value {
    serde_json::from_str(&stdout(&mut lmaass(&format!("{arguments} --format json")))).unwrap()
}

/// The figures are from the approximate functional equation, in floating point.
#[test]
fn a_twist_has_its_own_level_character_parity_and_root_number() {
    let scan = document("scan --r 13.78 --twist 7.3 --to 2 --digits 9");
    let (form, root_number) = (&scan["form"], &scan["form"]["root_number"]);
    assert!(form["twist"] == "7.3" && form["level"] == 49 && form["parity"] == "odd");
    assert!(form["character"] == 30 && form["trust"] == "certified" && form["label"].is_null());
    assert!(
        root_number["re"]["mid"] == "-0.701214516" && root_number["im"]["mid"] == "0.712950351"
    );
    assert!(scan["zeros"][0]["mid"] == "0.806230270" && scan["zeros"][1]["mid"] == "1.682290158");
    let value = &document("eval --level 6 --r 2.59238 --twist 5.2 --s 0.5 --digits 9")["values"][0];
    assert!(
        value["value"]["re"]["mid"] == "0.644885728"
            && value["value"]["im"]["mid"] == "0.398561299"
    );
    assert_eq!(document("form --twist -163")["form"]["twist"], "163.162");
    assert_eq!(document("form --twist 7.3 --dual")["form"]["twist"], "7.5");
}

#[test]
fn a_family_is_written_in_each_format() {
    let job = "twists --r 9.5337 --discriminants -7:1 --to 2.5 --digits 6";
    let all = document(job);
    let own = &all["twists"][0];
    assert!(all["complete"] == true && all["form"]["label"] == "1.0.1.1.1");
    assert!(own["twist"] == "7.6" && own["discriminant"] == -7 && own["nonzero"] == false);
    assert_eq!(own["value"]["re"], json!({"mid": "0.000000", "rad": "0"}));
    assert!(
        own["zeros"][0]["mid"] == "1.180328"
            && own["central_order"] == 1
            && own["complete"] == true
    );
    let lengths =
        all["twists"].as_array().unwrap().iter().map(|own| own["zeros"].as_array().unwrap().len());
    let csv = stdout(&mut lmaass(&format!("{job} --format csv")));
    assert_eq!(csv.lines().count(), 1 + lengths.map(|length| length.max(1)).sum::<usize>());
    assert!(
        csv.lines().nth(2).unwrap().starts_with("7.6,-7,-1,0,0.000000,0,")
            && csv.contains(",2.371962,")
    );
    assert!(stdout(&mut lmaass(job)).contains("the root number forces it to be 0 for 4"));
    assert!(document("twists --modulus 5")["twists"][0]["discriminant"].is_null());
}

#[test]
fn a_tiny_value_is_not_called_zero() {
    let table = stdout(&mut lmaass("twists --r 13.78 --discriminants 1:400 --digits 1"));
    assert!(!table.lines().any(|line| line.ends_with(" 0") || line.ends_with(" 0.0")), "{table}");
}

#[test]
fn a_record_of_a_twist_has_its_character_and_its_bad_factors() {
    let text =
        stdout(&mut lmaass("scan --level 2 --index 1 --twist 1009.11 --to 0.5 --format lmfdb"));
    let record: Value = serde_json::from_str(&text).unwrap();
    assert!(record["conductor"] == 2 * 1009 * 1009 && record["central_character"] == "1009.121");
    assert!(record["origin"].is_null() && record["bad_primes"] == json!([2, 1009]));
    assert_eq!(record["bad_lfactors"][1][1][1], json!([0.0, 0.0]));
}

#[test]
fn bad_input_is_refused() {
    for (arguments, cause) in [
        ("scan --twist 12.7", "induced by 4.3"),
        ("scan --twist -12", "not a fundamental discriminant"),
        ("scan --level 6 --twist -4", "share the prime 2"),
        ("twists", "required"),
        ("twists --discriminants 5", "such as -100:100"),
        ("twists --discriminants 1:1e30", "limit"),
        ("twists --modulus 5 --discriminants 1:5", "cannot be used"),
        ("twists --modulus 5 --derivative 51", "limit"),
    ] {
        let (out, err) = exits(2, &mut lmaass(arguments));
        assert!(out.is_empty() && err.contains(cause), "{arguments}: {err}");
    }
}
