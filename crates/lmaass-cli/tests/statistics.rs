//! `stats`, and the plots of `stats` and `scan`.

mod common;

use std::fs;

use assert_cmd::Command;
use common::{exits, lmaass, stdout};
use serde_json::Value;
use tempfile::{TempDir, tempdir};

const FIGURES: [&str; 6] =
    ["phi", "spacings", "first-zeros", "pair-correlation", "sato-tate", "murmurations"];

fn inside(dir: &TempDir, arguments: &str) -> Command {
    let mut command = lmaass(arguments);
    command.current_dir(dir.path());
    command
}

fn surveyed(options: &str) -> TempDir {
    let dir = tempdir().unwrap();
    stdout(&mut inside(&dir, &format!("survey --dir zeros --digits 6 --quiet {options}")));
    dir
}

#[track_caller]
fn svg(dir: &TempDir, name: &str) -> String {
    let text = fs::read_to_string(dir.path().join(format!("{name}.svg"))).unwrap();
    assert!(text.starts_with("<svg") && text.trim_end().ends_with("</svg>"));
    assert!(text.len() < 200_000 && !text.contains("NaN"));
    text
}

/// One circle is in the legend.
fn marked_zeros(svg: &str) -> usize {
    svg.matches("<circle").count() - 1
}

#[test]
fn formats_agree_and_threads_change_nothing() {
    let dir = surveyed("--r-max 20 --to 200");
    let run = |options: &str| stdout(&mut inside(&dir, &format!("stats zeros {options}")));
    let text = run("--format json --threads 1 --plots one");
    assert_eq!(text, run("--format json --threads 3 --plots deep/three"));
    for name in FIGURES {
        assert_eq!(svg(&dir, &format!("one/{name}")), svg(&dir, &format!("deep/three/{name}")));
    }
    assert!(svg(&dir, "one/phi").contains("even Maass form of level 1 with r = 13.779751"));

    let json: Value = serde_json::from_str(&text).unwrap();
    assert!(json["format_version"] == 1 && json["trust"] == "certified" && json["forms"] == 10);
    let (gap, all) = (&json["smallest_gaps"][0]["gap"], &json["spacings"][0]);
    let [mid, rad] = ["mid", "rad"].map(|part| gap[part].as_str().unwrap());
    let csv = run("--format csv");
    assert!(csv.starts_with("group,name,quantity,from,to,value,rad,trust\n"));
    assert!(csv.contains(&format!("\nsmallest_gaps,1,gap,,,{mid},{rad},certified\n")));
    assert!(csv.contains(&format!("\nspacings,all,count,1.0,1.05,{},,", all["bins"][20]["count"])));
    let (first, signed) = (&json["katz_sarnak"][1], &json["murmurations"][5]["bins"][5]);
    let fourth = &json["sato_tate"][0]["moments"][3];
    assert!(csv.contains(&format!("\nkatz_sarnak,root_number_minus,mean,,,{},,", first["mean"])));
    assert!(csv.contains(&format!("\nsato_tate,all,moment_4,,,{},,", fourth["value"])));
    assert!(csv.contains(&format!("\nmurmurations,signed_wide,mean,0.5,0.6,{},,", signed["mean"])));
    let table = run("");
    assert!(table.contains(json["smallest_gaps"][0]["form"]["label"].as_str().unwrap()));
    for value in [&first["mean"], &first["expected_mean"], &fourth["value"], &signed["mean"]] {
        assert!(table.contains(&format!(" {:.4} ", value.as_f64().unwrap())), "{value}");
    }
    assert!(table.contains(mid) && table.contains("Trust:  certified"));
    assert!(table.contains("It is proven that no zero lies where Phi' < 0."));
}

#[test]
fn several_levels_are_pooled_and_named() {
    let dir = surveyed("--level 2,3,5,7 --r-max 6 --to 20");
    let run = |options: &str| stdout(&mut inside(&dir, &format!("stats zeros {options}")));
    let json: Value = serde_json::from_str(&run("--format json --plots .")).unwrap();
    assert_eq!(json["levels"], serde_json::json!([2, 3, 5, 7]));
    assert!(svg(&dir, "murmurations").contains("of 4 levels from 2 to 7 with 0 &lt; r ≤ 6;"));
    let (form, table) = (&json["smallest_gaps"][0]["form"], run(""));
    let line = table.lines().skip_while(|line| *line != "Smallest gaps in t").nth(2).unwrap();
    let cells: Vec<_> = line.split_whitespace().collect();
    assert_eq!(cells[0], form["level"].to_string());
    assert!(run("--format csv").contains(&format!("\nsmallest_gaps,1,level,,,{},", form["level"])));
}

/// A folder that keeps no `a_p`.
#[test]
fn coefficients_are_computed_where_they_are_not_stored() {
    let old = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/survey-v1");
    let json: Value =
        serde_json::from_str(&stdout(lmaass("stats --format json").arg(old))).unwrap();
    assert!(json["forms_without_coefficients"] == 0 && json["sato_tate"][0]["samples"] == 25);
    // a₂ of its one form, r = 9.5337, is known to many digits.
    assert!((json["sato_tate"][2]["mean"].as_f64().unwrap() + 1.068_333_55).abs() < 1e-6);
}

#[test]
fn surveys_with_next_to_nothing_give_sensible_output() {
    for options in ["--r-max 5", "--r-max 10 --to 1", "--r-max 14 --to 3"] {
        let dir = surveyed(options);
        for format in ["table", "csv", "json"] {
            let text =
                stdout(&mut inside(&dir, &format!("stats zeros --plots . --format {format}")));
            assert!(text.contains("certified") && !text.contains("NaN") && !text.contains("inf"));
        }
        let [_, spacings, ..] = FIGURES.map(|name| svg(&dir, name));
        assert!(spacings.contains("no samples"));
    }
}

#[test]
fn unfinished_and_damaged_folders_are_refused_by_name() {
    let dir = surveyed("--r-max 14 --shard 0/2");
    let refusal = || exits(3, &mut inside(&dir, "stats zeros --plots figures --output out.json"));
    assert!(refusal().1.contains("forms/00002.json"));
    let file = dir.path().join("zeros/forms/00001.npy");
    let mut bytes = fs::read(&file).unwrap();
    *bytes.last_mut().unwrap() ^= 1;
    fs::write(file, bytes).unwrap();
    assert!(refusal().1.contains("forms/00001.npy"));
    assert_eq!(fs::read_dir(dir.path().join("figures")).unwrap().count(), 0);
    assert!(!dir.path().join("out.json").exists());

    // The path for the plots is tried before the damage is reached.
    let (_, error) = exits(1, &mut inside(&dir, "stats zeros --plots zeros/survey.json"));
    assert!(error.contains("cannot make the folder"));
    assert!(exits(2, &mut inside(&dir, "stats nowhere")).1.contains("not a survey folder"));
}

#[test]
fn a_scan_plot_marks_the_zeros_and_r() {
    let dir = tempdir().unwrap();
    let plot = |options: &str| {
        let results = stdout(&mut inside(&dir, &format!("scan --digits 6 {options} --plot z.svg")));
        assert_eq!(results, stdout(&mut lmaass(&format!("scan --digits 6 {options}"))));
        svg(&dir, "z")
    };
    let whole = plot("--r 13.78");
    assert_eq!(marked_zeros(&whole), 56);
    assert!(
        whole.contains("t = r") && whole.contains("none is missing") && !whole.contains("Only")
    );
    assert_eq!(marked_zeros(&plot("--to 5")), 1, "the central zero");
    assert_eq!(marked_zeros(&plot("--from 20 --to 20.000000001")), 0);
    let long = plot("--from 1000 --to 5000");
    assert!(long.contains("Only 1000 ≤ t") && !long.contains("t = r"));
    assert!((150..=162).contains(&marked_zeros(&long)));
}

#[test]
fn a_bad_plot_path_fails_before_the_scan() {
    let dir = tempdir().unwrap();
    for (code, options, cause) in [
        (1, "missing/z.svg", "cannot write missing/z.svg"),
        (2, "z.png", "name it z.svg"),
        (2, "-", "the same place"),
        (2, "z.svg --output ./z.svg", "the same place"),
        (2, "z.svg --from 200", "200"),
    ] {
        let (results, error) = exits(code, &mut inside(&dir, &format!("scan --plot {options}")));
        assert!(results.is_empty() && error.contains(cause), "{error}");
    }
    assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 0);
}
