//! `eval --at` and `form --plot`.

mod common;

use std::fs;
use std::io::Cursor;

use common::{exits, lmaass, stdout};
use serde_json::Value;

#[test]
fn values_come_in_each_format() {
    let run = |format: &str| {
        stdout(&mut lmaass(&format!("eval --r 13.78 --at 0.1+0.2i --at -2+4i --format {format}")))
    };
    let json: Value = serde_json::from_str(&run("json")).unwrap();
    let (first, second) = (&json["values"][0], &json["values"][1]);
    assert_eq!((&json["complete"], &second["z"]["re"]["mid"]), (&true.into(), &"-2".into()));
    // The points are z and −1/z.
    let mid = first["value"]["re"]["mid"].as_str().unwrap();
    assert_eq!(second["value"]["re"]["mid"], mid);
    let header = "z_re,z_im,re_mid,re_rad,im_mid,im_rad,trust,complete";
    assert!(run("csv").starts_with(&format!("{header}\n0.1,0.2,{mid},")));
    assert_eq!(run("table").matches(mid).count(), 2);
}

/// The file that `form` draws with these arguments.
fn drawn(arguments: &str, name: &str) -> Vec<u8> {
    let dir = tempfile::tempdir().unwrap();
    stdout(lmaass(&format!("form {arguments} --plot {name}")).current_dir(&dir));
    fs::read(dir.path().join(name)).unwrap()
}

/// The rows of pixels.
fn decoded(arguments: &str) -> Vec<Vec<[u8; 3]>> {
    let mut reader = png::Decoder::new(Cursor::new(drawn(arguments, "f.png"))).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut bytes).unwrap().width as usize;
    bytes.as_chunks().0.chunks(width).map(<[_]>::to_vec).collect()
}

#[test]
fn the_colours_follow_the_values_and_the_outline_the_domain() {
    let rows = decoded("--r 9.53 --window -1:1:0:2 --size 201x200");
    assert_eq!((rows[0].len(), rows.len()), (201, 200));
    let at = |x: f64, y: f64| rows[(100.0 * (2.0 - y)) as usize][(100.5 * (x + 1.0)) as usize];
    for (x, y) in [(0.25, 1.2), (-0.25, 1.2), (0.75, 1.2), (0.2, 0.75)] {
        let csv = stdout(&mut lmaass(&format!("eval --r 9.53 --at {x}+{y}i --format csv")));
        let value: f64 = csv.lines().nth(1).unwrap().split(',').nth(2).unwrap().parse().unwrap();
        let [red, _, blue] = at(x, y);
        assert_eq!(red > blue, value > 0.0, "at {x}, {y}");
    }
    // The form is odd, so it vanishes at all of these.
    let is_light = |pixel: [u8; 3]| pixel.iter().all(|&part| part > 150);
    assert!(is_light(at(0.5, 1.5)) && is_light(at(-0.5, 1.5)) && is_light(at(0.0, 1.0)));
    assert!(!is_light(at(0.0, 1.5)) && !is_light(at(0.5, 0.7)));
}

#[test]
fn a_window_alone_sets_the_shape() {
    let rows = decoded("--window 99:101:1:1.1");
    assert_eq!((rows[0].len(), rows.len()), (1200, 60));
}

#[test]
fn a_picture_changes_neither_with_the_threads_nor_the_results() {
    let on = |threads: u32| drawn(&format!("--size 90x60 --threads {threads}"), "f.png");
    assert_eq!(on(1), on(3));
    let dir = tempfile::tempdir().unwrap();
    let beside = stdout(lmaass("form --plot f.svg --size 16x16").current_dir(&dir));
    assert_eq!(beside, stdout(&mut lmaass("form")));
}

#[test]
fn a_page_has_a_title_and_the_bars_of_its_palette() {
    let page = |form: &str| String::from_utf8(drawn(&format!("{form} --size 90x60"), "f.SVG"));
    let (real, complex) = (page("--level 6").unwrap(), page("--level 7 --character 2").unwrap());
    assert!(
        real.contains("Γ₀(6)") && real.contains("base64,iVBORw0KGgo") && !real.contains("arg f")
    );
    assert!(complex.contains("level 7 and character 2") && complex.contains("arg f"));
}

#[test]
fn bad_input_is_refused_and_leaves_no_file() {
    let dir = tempfile::tempdir().unwrap();
    for (code, arguments, cause) in [
        (2, "eval --at 0.3", "not in the upper half-plane"),
        (2, "eval --at 1e-13i", "below the limit of 1e-12"),
        (2, "eval --at i --s 2", "cannot be used with"),
        (2, "eval --at i --derivative 1", "cannot be used with"),
        (2, "form --plot f.jpg", "must end in .png or .svg"),
        (2, "form --size 90x60", "--plot"),
        (2, "form --plot f.png --size 90", "such as 1000x1000"),
        (2, "form --plot f.png --size 0x60", "16 to 8000"),
        (2, "form --plot f.png --size 9000x60", "16 to 8000"),
        (2, "form --plot f.png --size 8000x8000 --max-memory 100M", "memory"),
        (2, "form --plot f.png --window 0:1:2", "X0:X1:Y0:Y1"),
        (2, "form --plot f.png --window 1:0:0:1", "reversed or empty"),
        (2, "form --plot f.png --window 0:1:-1:1", "below the real axis"),
        (2, "form --plot f.png --window 0:1e900:0:1", "limit of 1000"),
        (2, "form --plot f.png --window 0:1e-5:0:1", "at least 0.0001"),
        (2, "form --plot f.png --output f.png", "the same place"),
        (2, "form --plot f.png --format gp", "leave out --plot"),
        // The path is tried before the form is looked for.
        (1, "form --r 13.5 --plot missing/f.png", "cannot write"),
    ] {
        let (output, message) = exits(code, lmaass(arguments).current_dir(&dir));
        assert!(output.is_empty() && message.contains(cause), "{arguments}: {message}");
    }
    assert_eq!(fs::read_dir(&dir).unwrap().count(), 0);
}
