//! Counts, ranks, slopes, and the other functions of `eval`, in each format.

mod common;

use common::{exits, lmaass, stdout};
use serde_json::Value;

fn json(arguments: &str) -> Value {
    serde_json::from_str(&stdout(&mut lmaass(&format!("{arguments} --format json")))).unwrap()
}

#[test]
fn a_scan_by_rank_is_the_scan_of_its_range() {
    let mut by_rank = json("scan --r 13.78 --first-zero 1296 --count 2 --slopes --digits 8");
    assert_eq!(by_rank["first_index"], 1296);
    assert_eq!(by_rank.as_object_mut().unwrap().remove("zeros_up_to").unwrap(), 1297);
    let [from, to] = ["from", "to"].map(|end| by_rank[end].as_str().unwrap());
    let range = format!("scan --r 13.78 --from {from} --to {to} --slopes --digits 8");
    let (by_range, csv) = (json(&range), stdout(lmaass(&range).args(["--format", "csv"])));
    assert!(csv.starts_with("index,mid,rad,trust,complete,slope_mid,slope_rad\n1296,"));
    for (position, row) in csv.lines().skip(1).enumerate() {
        for (list, column) in [("zeros", 1), ("slopes", 5)] {
            assert_eq!(by_rank[list][position]["mid"], by_range[list][position]["mid"]);
            assert_eq!(by_rank[list][position]["mid"], row.split(',').nth(column).unwrap());
        }
    }
    assert_eq!(json("scan --to 1 --slopes")["slopes"], serde_json::json!([]));
}

#[test]
fn a_count_serves_a_plot_and_an_lmfdb_record() {
    let folder = tempfile::tempdir().unwrap();
    let table = stdout(lmaass("scan --r 13.78 --count 2 --plot z.svg").current_dir(&folder));
    assert!(table.contains("N(13) = 2") && folder.path().join("z.svg").exists());
    let record = stdout(&mut lmaass("scan --r 13.78 --count 2 --format lmfdb"));
    let record: Value = serde_json::from_str(&record).unwrap();
    assert_eq!(record["positive_zeros"].as_array().unwrap().len(), 2);
}

#[test]
fn eval_names_its_function_and_keeps_significant_digits() {
    let entry = &json("eval --r 13.78 --s 1/3+1000i --completed --digits 5")["values"][0];
    assert_eq!(
        (&entry["function"], &entry["s"]["re"]["mid"]),
        (&"completed".into(), &"0.33333".into())
    );
    let exponent = |field: &str| -> i32 {
        entry["value"]["re"][field].as_str().unwrap().split_once('e').unwrap().1.parse().unwrap()
    };
    assert!((-690..-675).contains(&exponent("mid")) && exponent("rad") <= exponent("mid") - 4);
    assert_eq!(json("eval --s 2 --log-derivative")["values"][0]["function"], "log_derivative");
    assert_eq!(
        json("eval --z 0:0:1 --derivative 1")["values"][0]["value"]["mid"],
        "0.792430173752094"
    );
}

#[test]
fn bad_requests_name_their_cause() {
    for (arguments, cause) in [
        ("scan --count 0", "at least 1"),
        ("scan --count -1", "whole number"),
        ("scan --count 3 --to 50", "cannot be used with"),
        ("scan --first-zero 3 --from 5", "cannot be used with"),
        ("scan --first-zero 1e30", "past the limit"),
        ("scan --count 1e12", "past the limit"),
        ("scan --first-zero 2 --format lmfdb", "leave out --first-zero"),
        ("scan --slopes --format lmfdb", "leave out --slopes"),
        ("eval --s 1/2 --log-derivative", "cannot be told from 0"),
        ("eval --s 2 --completed --derivative 1", "cannot be used with"),
        ("eval --z 0:1:1 --derivative 51", "past the limit"),
    ] {
        let (_, error) = exits(2, &mut lmaass(arguments));
        assert!(error.contains(cause), "{arguments}: {error}");
    }
}
