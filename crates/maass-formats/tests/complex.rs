//! Complex coefficients and root numbers, and forms with `r = 0`.

use maass_formats::{Accuracy, Description, Stated, parse};
use proptest::prelude::*;

fn form(text: &str) -> Description {
    let mut listing = parse(text).unwrap_or_else(|error| panic!("{error} in {text}"));
    assert_eq!((listing.forms.len(), listing.bad_rows.len()), (1, 0), "{text}");
    listing.forms.remove(0)
}

fn digits(parts: &[Option<Stated>]) -> Vec<String> {
    parts.iter().map(|part| part.as_ref().map_or("?".into(), |p| p.value.to_string())).collect()
}

fn within(error: &str) -> Accuracy {
    Accuracy::Within(error.parse().unwrap())
}

fn lcalc(kind: u8, lambda: &str, q: &str, root_number: &str, coefficients: &str) -> String {
    format!(
        "{kind}\n0\n99\n0\n2\n.5\n0 {lambda}\n.5\n0 -{lambda}\n{q}\n{root_number}\n0\n{coefficients}"
    )
}

/// `^` stands for the decimal sign.
fn spelled(style: u8, (re, im): &(String, String)) -> String {
    let (sign, size) = im.strip_prefix('-').map_or(('+', &im[..]), |size| ('-', size));
    match style {
        0 => format!("[{re}, {im}]"),
        1 => format!("[\n  {re},\n  {im}\n]"),
        2 => format!("[\"{re}\",\"{im}\"]"),
        3 => format!("{re}{sign}{size}*I"),
        4 => format!("{re} {sign} {size}i"),
        _ => format!("({re}{sign}{size}j)"),
    }
}

proptest! {
    #[test]
    fn every_spelling_is_read_in_every_format(
        pairs in prop::collection::vec(("-?[01]\\^[1-9]{1,20}(e-2)?", "-?1\\^[0-9]{1,20}(E-2)?"), 1..8),
        style in 0..6u8, has_points: bool,
    ) {
        let entries: Vec<_> = pairs.iter().map(|pair| spelled(style, pair)).collect();
        let list = entries.join(", ");
        let mut files = vec![format!("# The form 5.0.2.1.1\n[{list}]\n")];
        if style != 1 {
            files.push(format!("5.0.2.1.1:5:3^2:0:0:[{list}]"));
            files.push(entries.iter().zip(1..).map(|(a, n)| format!("C[{n}]={a};\n")).collect());
        }
        if style > 1 || has_points {
            let list = if style > 2 { format!("\"{}\"", entries.join("\", \"")) } else { list };
            files.push(format!("{{\"coefficients\": [{list}]}}"));
        }
        let numbers: String = pairs.iter().map(|(re, im)| format!("{re} {im}\n")).collect();
        files.push(lcalc(3, "1.6", "0.71176", "0.6 -0.8", &numbers).replace('.', "^"));

        let stated = |text: &String| Some(Stated::from(text.replace('^', ".").parse::<interval_core::Decimal>().unwrap()));
        let expected: (Vec<_>, Vec<_>) = pairs.iter().map(|(re, im)| (stated(re), stated(im))).unzip();
        for file in files {
            let form = form(&file.replace('^', if has_points { "." } else { "," }));
            prop_assert_eq!(&(form.coefficients, form.imaginary_parts), &expected, "{}", file);
        }
    }

    #[test]
    fn any_list_is_read_or_refused(list in "[\\[\\]\\[\\](),;\n\t \"#*iIe01.+é±-]{0,30}") {
        for text in [format!("[{list}]"), format!("C[1]={list}"), format!("1:1:9:0:1:[{list}]")] {
            match parse(&text) {
                Ok(listing) => prop_assert!(listing.forms.iter().all(|form| {
                    [0, form.coefficients.len()].contains(&form.imaginary_parts.len())
                }), "{text}"),
                Err(error) => prop_assert!(error.line.is_none_or(|line| line <= 31)),
            }
        }
    }

    #[test]
    fn lcalc_gives_any_level(level in 1..u32::MAX) {
        let q = format!("{:.12}", f64::from(level).sqrt() / std::f64::consts::PI);
        prop_assert_eq!(form(&lcalc(2, "0", &q, "1 0", "1")).level, Some(level));
    }
}

#[test]
fn unwritten_parts_are_exact_and_errors_cover_both() {
    let list = form("[1, -I, 0.25*I +- 1e-3, null, 0.5 - 1.5 E-3*I +- 0.01, [0.1 +- 0.2, -0.3]]");
    assert_eq!(digits(&list.coefficients), ["1", "0", "0", "?", "0.5", "0.1"]);
    assert_eq!(digits(&list.imaginary_parts), ["0", "-1", "0.25", "?", "-0.0015", "-0.3"]);
    let accuracies = |form: &Description, n: usize| {
        [&form.coefficients, &form.imaginary_parts].map(|part| part[n].clone().unwrap().accuracy)
    };
    assert_eq!(accuracies(&list, 0), [Accuracy::Digits, within("0")]);
    assert_eq!(accuracies(&list, 2), [within("0"), within("1e-3")]);
    assert_eq!(accuracies(&list, 4), [within("0.01"), within("0.01")]);
    assert_eq!(accuracies(&list, 5), [within("0.2"), Accuracy::Digits]);

    let json = form(r#"{"coefficients":[[1,0],[0,-1]],"coefficient_errors":[0,1e-9]}"#);
    assert_eq!(digits(&json.imaginary_parts), ["0", "-1"]);
    assert_eq!(accuracies(&json, 1), [within("1e-9"), within("1e-9")]);
}

#[test]
fn a_real_form_has_no_imaginary_parts() {
    let zeros = lcalc(3, "4.7668", "0.31831", "-1 0", "1 0\n-1.07 0.000");
    for text in ["[[1, 0], [-1.07, 0.0]]", "[1+0*I, -1.07]", &zeros] {
        let form = form(text);
        assert_eq!(digits(&form.coefficients), ["1", "-1.07"]);
        assert!(form.imaginary_parts.is_empty());
    }
    assert_eq!(form(&zeros).fricke, Some(-1));
}

#[test]
fn root_numbers_are_read() {
    for text in [
        r#"{"spectral_parameter": 3.2, "root_number": [0.6, -0.8]}"#,
        "C[1]=1;\nrootnumber = 0.6 - 0.8*I;",
        &lcalc(3, "1.6", "0.71176", "0.6 -0.8", "1 0 0.5 0.5"),
    ] {
        let form = form(text);
        assert_eq!(digits(&form.root_number.unwrap().map(Some)), ["0.6", "-0.8"]);
        assert_eq!(form.fricke, None);
    }
}

#[test]
fn forms_of_eigenvalue_one_quarter_are_read() {
    let integral = form(&lcalc(1, "0", "4.816900", "1 0", "1 0 -1 1"));
    let r = integral.r.unwrap();
    assert_eq!((r.value, r.accuracy, integral.level), (0.into(), within("0"), Some(229)));
    assert!(integral.coefficients.iter().flatten().all(|a| a.accuracy == within("0")));
    let json = r#"{"spectral_parameter":0,"coefficients":[1,0,-1,1]}"#;
    for text in
        ["[1,0,-1,1]", "[1, 0, -1, 1]", "[1,0,\n-1,1]", "229.0.228.1.1:229:0:0:1:[1,0,-1,1]", json]
    {
        assert_eq!(digits(&form(text).coefficients), ["1", "0", "-1", "1"], "{text}");
    }
}

#[test]
fn what_is_ambiguous_or_inconsistent_is_refused() {
    for (text, message) in [
        ("[[1, 1], [2, -1.07], [3, -0.46]]", "look like [n, a_n]"),
        ("[[1, 0], [-1.07, 1e-9]]", "look like [value, radius]"),
        ("[[1, 0],\n[0.1, 0.2, 0.3]]", "line 2: a_2 is \"[0.1, 0.2, 0.3]\", which is not a pair"),
        ("[[1, 0], [0.1, 0.2]", "no closing"),
        ("[1, 0.5+-0.2*I]", "the error of a_2"),
        ("[1, 0.5+0.x*I]", "the imaginary part of a_2"),
        ("[1, 0.5i+0.2i]", "the real part of a_2"),
        ("[[1, 0],\n[0, 1]]\n7", "line 3: \"7\" follows the list"),
        (&lcalc(3, "1.6", "0.71176", "0.6 0.6", ""), "line 11: the root number has modulus"),
        (&lcalc(2, "1.6", "0.71176", "0.6 0.8", "1"), "line 11: the root number is not 1 or -1"),
        (&lcalc(3, "1.6", "0.71176", "0.6 0.8", "1 0\n0.5"), "before the imaginary part of a_2"),
        (&lcalc(2, "0", "4.8", "1 0", "1"), "too few digits"),
        (&lcalc(2, "0", "4.8222", "1 0", "1"), "a whole number N"),
        (&lcalc(2, "0", "1e9", "1 0", "1"), "from 1 to 2^32"),
        (&lcalc(2, "0", "4.8169", "1 0", "1").replace("-0", "0.9"), "not conjugate"),
    ] {
        let error = parse(text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}
