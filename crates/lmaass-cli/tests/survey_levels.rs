//! Surveys of several levels, `--extend` and `export`.

mod common;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use common::{exits, lmaass, stdout};
use lmaass::Settings;
use lmaass_survey::Folder;
use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

const JOB: &str = "--level 2,4-6 --r-max 6 --to 20 --digits 6";

type Files = BTreeMap<PathBuf, Vec<u8>>;

/// The folder of an undisturbed run of `JOB`.
static REFERENCE: LazyLock<Files> = LazyLock::new(|| files(surveyed(JOB).path()));

fn survey(options: &str, dir: &Path) -> assert_cmd::Command {
    let mut command = lmaass(&format!("survey {options} --quiet --dir"));
    command.arg(dir);
    command
}

fn surveyed(options: &str) -> TempDir {
    let dir = tempdir().unwrap();
    stdout(&mut survey(options, dir.path()));
    dir
}

fn document(command: &mut assert_cmd::Command) -> Value {
    serde_json::from_str(&stdout(command.args(["--format", "json"]))).unwrap()
}

fn files(root: &Path) -> Files {
    let (mut found, mut folders) = (Files::new(), vec![root.to_owned()]);
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            match fs::read(&path) {
                Ok(bytes) => drop(found.insert(path.strip_prefix(root).unwrap().into(), bytes)),
                Err(_) => folders.push(path),
            }
        }
    }
    found
}

fn folder_of(files: &Files) -> TempDir {
    let dir = tempdir().unwrap();
    for (name, bytes) in files {
        fs::create_dir_all(dir.path().join(name).parent().unwrap()).unwrap();
        fs::write(dir.path().join(name), bytes).unwrap();
    }
    dir
}

fn frozen(name: &str) -> Files {
    files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name))
}

/// When each array of zeros was written. Moving a file keeps that.
fn stamps(root: &Path) -> Vec<std::time::SystemTime> {
    let arrays = files(root).into_keys().filter(|name| name.extension().unwrap() == "npy");
    arrays.map(|name| fs::metadata(root.join(name)).unwrap().modified().unwrap()).collect()
}

#[test]
fn each_level_has_the_forms_of_find_and_is_complete() {
    let report = document(lmaass("verify").arg(folder_of(&REFERENCE).path()));
    let mut total = 0;
    for (own, level) in report["levels"].as_array().unwrap().iter().zip([2, 4, 5, 6]) {
        let found = document(&mut lmaass(&format!("find --level {level} --to 6 --quiet")));
        let count = found["forms"].as_array().unwrap().len();
        assert!(own["job"]["level"] == level && own["forms"] == count && own["complete"] == true);
        total += count;
    }
    assert!(total > 12 && report["forms"] == total);
    assert!(report["complete"] == true && report["none_exceptional"] == true);
}

#[test]
fn shards_have_like_shares_and_make_the_unsharded_folder() {
    let (mut merged, mut shares) = (Files::new(), Vec::new());
    for shard in 0..3 {
        let dir = tempdir().unwrap();
        let report = document(&mut survey(&format!("{JOB} --shard {shard}/3"), dir.path()));
        assert_eq!(report["complete"], false);
        shares.push(stamps(dir.path()).len());
        merged.extend(files(dir.path()));
    }
    assert!(shares.iter().max().unwrap() - shares.iter().min().unwrap() <= 2, "{shares:?}");
    assert!(merged == *REFERENCE);
}

#[test]
fn damage_is_named_from_the_top_and_repaired() {
    for name in ["level-5/forms/00002.npy", "level-6/survey.json", "survey.json"] {
        let dir = folder_of(&REFERENCE);
        fs::remove_file(dir.path().join(name)).unwrap();
        for command in ["verify", "export", "export --format lmfdb", "stats"] {
            let (out, err) = exits(3, lmaass(command).arg(dir.path()));
            assert!(err.contains(name) && (command == "verify" || out.is_empty()), "{err}");
        }
        stdout(&mut survey(JOB, dir.path()));
        assert!(files(dir.path()) == *REFERENCE, "{name}");
    }
}

#[test]
fn an_extended_folder_is_the_fresh_one_and_keeps_the_zeros_that_serve() {
    for (smaller, keeps_zeros) in [
        ("--level 5 --r-max 6 --to 20 --digits 6", true),
        ("--level 2,6 --r-max 5 --to 20 --digits 6", true),
        ("--level 5,6 --r-min 4.5 --r-max 5.5 --to 20 --digits 6", true),
        ("--level 5,6 --r-max 6 --to 12 --digits 6", false),
        ("--level 6 --r-max 5 --to 20 --digits 4", false),
    ] {
        let dir = surveyed(smaller);
        let (before, old) = (files(dir.path()), stamps(dir.path()));
        assert!(exits(2, &mut survey(JOB, dir.path())).1.contains("add --extend"));
        assert!(files(dir.path()) == before);
        let report = document(&mut survey(&format!("{JOB} --extend"), dir.path()));
        let new = stamps(dir.path());
        assert!(!old.is_empty() && old.iter().all(|stamp| new.contains(stamp) == keeps_zeros));
        assert_eq!(report["complete"], true);
        // The range searched, and so the forms in the margin, may differ.
        let zeros = |mut files: Files| {
            files.retain(|name, _| name.extension().unwrap() == "npy");
            files
        };
        assert!(zeros(files(dir.path())) == zeros(REFERENCE.clone()), "{smaller}");
        stdout(&mut survey(JOB, dir.path()));
    }
}

#[test]
fn an_extension_keeps_the_levels_that_it_leaves_out_and_takes_nothing_away() {
    let dir = folder_of(&REFERENCE);
    for (options, cause) in [
        ("--level 2,4-6 --r-max 5 --to 20 --digits 6", "it goes to r = 6"),
        ("--level 3 --r-max 6 --to 19 --digits 6", "it goes to the height 20"),
        ("--level 3 --r-max 6 --to 20 --digits 5", "it has 6 digits"),
        ("--level 3 --r-min 1 --r-max 6 --to 20 --digits 6", "it starts at r = 0"),
        ("--level 5 --character 4 --r-max 6 --to 20 --digits 6", "its character is 1"),
    ] {
        let (_, err) = exits(2, &mut survey(&format!("{options} --extend"), dir.path()));
        assert!(err.contains(cause) && files(dir.path()) == *REFERENCE, "{err}");
    }
    let report =
        document(&mut survey("--level 3 --r-max 5 --to 20 --digits 6 --extend", dir.path()));
    let ends = report["job"]["levels"].as_array().unwrap().iter().map(|own| own["r_max"].clone());
    assert!(ends.eq(["6", "5", "6", "6", "6"]) && report["complete"] == true);
}

#[test]
fn an_unfinished_extension_leaves_the_earlier_survey_whole() {
    let dir = surveyed("--level 5 --r-min 4.5 --r-max 6 --to 12 --digits 6");
    let (before, job) = (files(dir.path()), "--level 5 --r-max 6 --to 20 --digits 6");
    stdout(&mut survey(&format!("{job} --extend --shard 0/2"), dir.path()));
    let paths = fs::read_dir(dir.path()).unwrap().map(|entry| entry.unwrap().path());
    let earlier =
        paths.into_iter().find(|path| path.to_string_lossy().contains("before-")).unwrap();
    assert!(files(&earlier) == before);
    assert_eq!(document(&mut survey(&format!("{job} --shard 1/2"), dir.path()))["complete"], true);
    assert!(!earlier.exists());
}

#[test]
fn a_users_own_folders_are_left_alone() {
    let job = "--level 5 --r-max 5 --to 12 --digits 6";
    let own = files(surveyed(job).path());
    let with_copy = |name: &str, copy: &Files| {
        let inside = copy.iter().map(|(path, bytes)| (Path::new(name).join(path), bytes.clone()));
        folder_of(&inside.chain(own.clone()).collect())
    };
    let dated = with_copy("before-20261224", &own);
    stdout(&mut survey("--level 5 --r-max 5 --to 13 --digits 6 --extend", dated.path()));
    assert!(files(&dated.path().join("before-20261224")) == own);

    let higher = files(surveyed(&job.replace("12", "14")).path());
    let nested = with_copy("level-5", &higher);
    let (_, err) =
        exits(2, &mut survey("--level 2,5 --r-max 5 --to 12 --digits 6 --extend", nested.path()));
    assert!(err.contains("move it away") && files(&nested.path().join("level-5")) == higher);
}

#[test]
fn a_level_is_not_lost_with_its_manifest() {
    let dir = surveyed("--level 5 --r-max 6 --to 20 --digits 6");
    fs::remove_file(dir.path().join("survey.json")).unwrap();
    let old = stamps(dir.path());
    stdout(&mut survey("--level 2 --r-max 6 --to 20 --digits 6 --extend", dir.path()));
    assert_eq!(stamps(&dir.path().join("level-5")), old);
}

/// Never regenerate the frozen folders.
#[test]
fn released_folders_open_and_extend() {
    let dir = folder_of(&frozen("survey-v2"));
    let report = document(&mut survey("--level 2,3 --r-max 5.5 --to 12 --digits 6", dir.path()));
    assert!(report["forms"] == 3 && report["complete"] == true);
    assert!(files(dir.path()) == frozen("survey-v2"));

    let dir = folder_of(&frozen("survey-v1"));
    let report =
        document(&mut survey("--level 1,2 --r-max 13 --to 30 --digits 6 --extend", dir.path()));
    assert!(report["levels"][0]["forms"] == 2 && report["complete"] == true);
    let kept = fs::read(dir.path().join("level-1/forms/00001.npy")).unwrap();
    assert!(kept == frozen("survey-v1")[Path::new("forms/00001.npy")]);

    // This one lacks what the count of forms needs, and an extension adds it.
    let dir = folder_of(&frozen("survey-v1-twins"));
    let job = Folder::open(dir.path()).unwrap().job().clone();
    let options =
        format!("--level 5 --character 4 --r-max 5 --to {} --digits {}", job.to, job.digits);
    let report = document(&mut survey(&format!("{options} --extend"), dir.path()));
    assert!(report["forms"] == 3 && report["complete"] == true);
}

#[test]
fn a_bad_job_is_refused_before_any_level_is_done() {
    let parent = tempdir().unwrap();
    let dir = parent.path().join("zeros");
    for (options, cause) in [
        ("--level 2,,3 --r-max 5", "such as 2,3,5-7"),
        ("--level 7-5 --r-max 5", "reversed"),
        ("--level 1-4000000000 --r-max 5", "limit"),
        ("--level 2,1001 --r-max 5", "at level 1001"),
        ("--level 0,2 --r-max 5", "at level 0"),
        ("--level 2,997 --r-max 900", "at level 997"),
        ("--level 5,13 --character 4 --r-max 5", "one level"),
        ("--lmfdb --level 2,4", "no forms of level 4"),
        ("--lmfdb --level 2 --r-min 30", "empty"),
        ("--lmfdb --character 2", "cannot be used"),
    ] {
        let (_, err) = exits(2, &mut survey(options, &dir));
        assert!(err.contains(cause) && !dir.exists(), "{options}: {err}");
    }
}

#[test]
fn the_lmfdb_gives_the_levels_and_their_ends() {
    let dir = tempdir().unwrap();
    let options = "--lmfdb --level 1-4 --r-min 25 --r-max 25.2 --to 5 --digits 3";
    let levels = json!([{"level": 1, "r_max": "25.2"}, {"level": 2, "r_max": "25.1194"}]);
    let report = document(&mut survey(options, dir.path()));
    assert!(report["job"]["levels"] == levels && report["complete"] == true);
}

#[test]
fn the_stored_a_p_are_those_of_the_form() {
    let dir = surveyed("--level 7 --character 2 --r-max 2.7 --to 5 --digits 3");
    let old = folder_of(&frozen("survey-v1"));
    for (dir, count) in [(&dir, 25), (&old, 25)] {
        let (settings, folder) = (Settings::default(), Folder::open(dir.path()).unwrap());
        let form = folder.forms().next().unwrap().unwrap();
        let precise = form.newform.coefficients(100, &settings).unwrap().values;
        let a_p = form.prime_coefficients(&settings).unwrap();
        assert!(a_p.len() == count && a_p[count - 1].0 == 97);
        for (p, (re, im)) in a_p {
            let a = &precise[p as usize - 1];
            assert!((a.re.to_f64() - re).hypot(a.im.to_f64() - im) <= 1e-6, "a_{p}");
        }
    }
}

#[test]
fn an_export_has_a_row_or_a_record_for_each_form() {
    let dir = folder_of(&frozen("survey-v2"));
    let table = stdout(lmaass("export").arg(dir.path()));
    let mut lines = table.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let header = lines.next().unwrap();
    let rows: Vec<BTreeMap<_, _>> =
        lines.map(|row| header.iter().copied().zip(row).collect()).collect();
    let records = stdout(lmaass("export --format lmfdb").arg(dir.path()));
    assert_eq!((rows.len(), records.lines().count()), (3, 3));
    for ((row, line), label) in rows.iter().zip(records.lines()).zip(["2.1", "3.1", "3.2"]) {
        let alone = stdout(&mut lmaass(&format!("scan --label {label} --to 12 --format lmfdb")));
        let record: Value = serde_json::from_str(line).unwrap();
        assert_eq!(record, serde_json::from_str::<Value>(&alone).unwrap());
        assert_eq!(record["origin"], format!("ModularForm/GL2/Q/Maass/{}", row["label"]));
        assert_eq!(row["label"], label.replace('.', ".0.1.") + ".1");
        assert_eq!(record["root_number"], row["root_number"].trim_start_matches('+'));
        assert_eq!(record["order_of_vanishing"].to_string(), row["central_order"]);
        assert_eq!(record["positive_zeros"].as_array().unwrap().len().to_string(), row["zeros"]);
        let first: f64 = row["first_zero_mid"].parse().unwrap();
        assert!((record["z1"].as_f64().unwrap() - first).abs() <= 1e-6);
    }
    let forms = &document(lmaass("export --digits 3").arg(dir.path()))["forms"];
    assert_eq!((&forms[2]["r"]["mid"], &forms[2]["fricke"]), (&json!("5.099"), &json!(1)));
    assert!(exits(2, lmaass("export --digits 7").arg(dir.path())).1.contains("has 6 digits"));
}
