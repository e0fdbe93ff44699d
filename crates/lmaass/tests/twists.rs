//! Twists against the solver at their own level, and each way to their values against another.

mod common;

use common::dihedral::Known;
use common::*;
use lmaass::{
    Ball, ComplexBall, Error, Form, FormFile, FormQuery, FormSource, Mag, Parity, Settings, Trust,
    Twist, TwistFamily,
};

fn twisted(form: &Form, twist: &str) -> Form {
    form.twist(twist.parse().unwrap()).unwrap()
}

fn found(level: u32, character: u32, r: &str, twin: Option<u32>) -> Form {
    let mut query = FormQuery::default();
    (query.level, query.character, query.r) = (Some(level), Some(character), r.parse().ok());
    query.twin = twin;
    Form::find(&query, &Settings::default()).unwrap()
}

fn central(form: &Form, derivative: u32, settings: &Settings) -> ComplexBall {
    let found = form.l_values(&["0.5".parse().unwrap()], derivative, settings).unwrap();
    assert!(found.complete);
    found.values[0].clone()
}

fn cause(outcome: Result<impl std::fmt::Debug, Error>) -> String {
    outcome.unwrap_err().to_string()
}

#[test]
fn twists_are_the_forms_that_the_solver_finds_at_their_levels() {
    let settings = &digits(12);
    for (base, twist, level) in [
        (even(), "-3", 9),
        (odd(), "-4", 16),
        (even(), "5", 25),
        (odd(), "5.2", 25),
        (odd(), "7.3", 49),
    ] {
        let own = twisted(&base, twist);
        let coefficients = own.coefficients(30, settings).unwrap();
        assert!(coefficients.complete && own.level() == level);
        // Without its twist, the file sends the solver to the twist's own level.
        let mut file = FormFile::new(&coefficients, 12).unwrap();
        assert_eq!(file.to_form(&FormQuery::default(), settings).unwrap(), own);
        file.form.twist = None;
        let solved = file.to_form(&FormQuery::default(), settings).unwrap();
        let theirs = solved.coefficients(30, settings).unwrap();
        assert!(solved.twisted_by().is_none() && theirs.form.trust == Trust::Certified);
        assert!(theirs.form.root_number.overlaps(&coefficients.form.root_number), "{twist}");
        assert!(theirs.values.iter().zip(&coefficients.values).all(|(a, b)| a.overlaps(b)));
        assert_eq!((own.fricke(), own.is_self_dual()), (solved.fricke(), solved.is_self_dual()));
        let [ours, theirs] = [&own, &solved].map(|form| form.scan(-15, 15, settings).unwrap());
        assert_eq!(ours.form().trust, Trust::Certified);
        assert_pairs(&proven_zeros(&ours, 12), Ball::overlaps, &proven_zeros(&theirs, 12));
    }
}

#[test]
fn every_number_type_gives_the_same_zeros_and_the_dual_mirrors_them() {
    let complex = found(7, 2, "2.6064", None);
    for own in [twisted(&odd(), "-7"), twisted(&even(), "9.2"), twisted(&complex, "5.3")] {
        let fine = own.scan(-4, 4, &digits(33)).unwrap();
        for arithmetic in EVERY_ARITHMETIC {
            let coarse = own.scan(-4, 4, &digits(5).at_least(arithmetic)).unwrap();
            assert_pairs(&proven_zeros(&coarse, 5), Ball::overlaps, &proven_zeros(&fine, 33));
        }
        assert_mirrored(&fine, &own.dual().unwrap().scan(-4, 4, &digits(15)).unwrap(), 15);
    }
}

#[test]
fn twists_compose_and_can_be_stored() {
    let twice = twisted(&twisted(&even(), "-4"), "5");
    assert_eq!(twice, twisted(&even(), "-20"));
    assert_eq!(twisted(&even(), "1"), even());
    let stored = serde_json::to_string(&twice).unwrap();
    assert_eq!(serde_json::from_str::<Form>(&stored).unwrap(), twice);
    assert!(serde_json::from_str::<Form>(&stored.replace("[20,19]", "[20,9]")).is_err());
    assert!(even().label().is_some() && twice.summary(&digits(5)).unwrap().label.is_none());
}

#[test]
fn the_largest_conductor_works_and_its_file_reads_back() {
    let own = twisted(&odd(), "65521.17");
    let file = FormFile::new(&own.coefficients(20, &digits(10)).unwrap(), 10).unwrap();
    assert_eq!((file.form.level, file.form.twist.as_deref()), (65521 * 65521, Some("65521.17")));
    let (settings, notes) = listening();
    assert!(file.to_form(&FormQuery::default(), &settings).unwrap() == own && notes().is_empty());
    let family =
        odd().twists(TwistFamily::Discriminants(65521, 65521), 1, None, &digits(6)).unwrap();
    let along_a_ray = central(&twisted(&odd(), "65521"), 1, &digits(3));
    assert!(family.complete && family.values[0].value.overlaps(&along_a_ray));
}

#[test]
fn a_family_has_the_values_of_its_members() {
    let (level_6, complex) = (found(6, 1, "2.59238", None), found(5, 4, "4.8937813", Some(1)));
    for (form, family, count) in [
        (even(), TwistFamily::Discriminants(-8, 8), 7),
        (odd(), TwistFamily::Modulus(16), 4),
        (odd(), TwistFamily::Discriminants(-1003, -1003), 1),
        (level_6, TwistFamily::Discriminants(-12, 13), 5),
        (complex, TwistFamily::Modulus(7), 5),
        (Form::near("90.955445").unwrap(), TwistFamily::Modulus(5), 3),
    ] {
        for (derivative, decimals) in [(0, 4), (0, 18), (1, 15)] {
            let all = form.twists(family, derivative, None, &digits(decimals)).unwrap();
            assert!(all.complete && all.values.len() == count, "{family:?}");
            for own in all.values {
                let (alone, settings) = (form.twist(own.twist).unwrap(), &digits(decimals.max(12)));
                assert!(own.value.rad() <= Ball::radius_for_digits(decimals));
                assert!(own.value.overlaps(&central(&alone, derivative, settings)), "{own:?}");
                assert!(own.root_number.overlaps(&alone.summary(settings).unwrap().root_number));
                let is_forced =
                    derivative == 0 && own.self_dual && own.root_number.re.is_negative();
                assert_eq!((own.is_nonzero(), own.value.mag().is_zero()), (!is_forced, is_forced));
            }
        }
    }
}

#[test]
fn the_series_serves_a_family_and_rays_do_what_it_cannot() {
    let family = TwistFamily::Discriminants(-4, 5);
    let [quick, precise] =
        [15, 30].map(|decimals| even().twists(family, 0, None, &digits(decimals)).unwrap());
    let second = even().twists(family, 2, None, &digits(8)).unwrap();
    for ((quick, precise), second) in quick.values.iter().zip(&precise.values).zip(&second.values) {
        assert!(precise.value.rad() < Mag::new(1e-30) && quick.value.overlaps(&precise.value));
        assert!(second.value.overlaps(&central(
            &even().twist(second.twist).unwrap(),
            2,
            &digits(8)
        )));
    }
    // From a table made by the approximate functional equation in floating point.
    assert!((&quick.values[0].value.re - ball("2.376059886376")).mag() < Mag::new(2e-12));
    assert!((&quick.values[3].value.re - ball("0.114965650709")).mag() < Mag::new(2e-12));
}

#[test]
fn a_family_has_the_zeros_of_its_members_on_any_number_of_threads() {
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            odd().twists(TwistFamily::Modulus(7), 0, Some(&5.into()), &digits(8)).unwrap()
        })
    };
    let (one, three) = (run(1), run(3));
    assert!(one.complete && format!("{one:?}") == format!("{three:?}"));
    for own in one.values {
        let alone = odd().twist(own.twist).unwrap().scan(0, 5, &digits(12)).unwrap();
        assert_pairs(
            &proven_zeros(&own.scan.unwrap(), 8),
            Ball::overlaps,
            &proven_zeros(&alone, 12),
        );
    }
}

#[test]
fn the_twist_of_a_file_keeps_its_trust() {
    let file = Known::of_cubic_field((229, 228), [0, -4, -1]).file(3000, 30).to_string();
    let source = FormSource::parse(file.as_bytes()).unwrap();
    let form = source.to_form(&FormQuery::default(), &Settings::default()).unwrap();
    let own = twisted(&form, "-3");
    let scan = own.scan(0, 5, &digits(8)).unwrap();
    assert!(
        scan.is_complete() && scan.form().trust == Trust::Assumed && own.parity() == Parity::Odd
    );
    let family = form.twists(TwistFamily::Modulus(3), 0, None, &digits(8)).unwrap();
    assert!(family.form.trust == Trust::Assumed && family.complete);
    assert!(family.values[0].value.overlaps(&central(&own, 0, &digits(8))));
    let saved = FormFile::new(&own.coefficients(20, &digits(8)).unwrap(), 8).unwrap();
    assert!(cause(saved.to_form(&FormQuery::default(), &digits(8))).contains("twist it by 3.2"));
}

#[test]
fn bad_characters_and_families_are_refused_with_the_cause() {
    for (text, expected) in [
        ("27.10", "induced by 9.4"),
        ("6.1", "induced by 1.1"),
        ("7.7", "does not exist"),
        ("0.1", "at least 1"),
        ("-1", "not a fundamental discriminant; that of the field of its square root is -4"),
        ("45", "square root is 5"),
        ("9", "not a fundamental discriminant."),
        ("0", "not a fundamental"),
        ("65537.3", "limit of 65535"),
        ("-9223372036854775808", "limit"),
        ("7,3", "such as 7.3"),
        ("-7.3", "such as 7.3"),
    ] {
        assert!(cause(text.parse::<Twist>()).contains(expected), "{text}");
    }
    let (form, settings) = (found(6, 1, "2.59238", None), &digits(5));
    assert!(cause(form.twist("-15".parse().unwrap())).contains("share the prime 3"));
    assert!(cause(form.twist("65521".parse().unwrap())).contains("limit of 26754 at level 6"));
    for (family, expected) in [
        (TwistFamily::Discriminants(5, 1), "reversed"),
        (TwistFamily::Discriminants(i64::MIN, 1), "limit"),
        (TwistFamily::Modulus(14), "primitive"),
        (TwistFamily::Modulus(9), "share the prime 3"),
        (TwistFamily::Modulus(u32::MAX - 4), "limit"),
    ] {
        assert!(cause(form.twists(family, 0, None, settings)).contains(expected), "{family:?}");
    }
    let family = TwistFamily::Discriminants(2, 4);
    assert!(form.twists(family, 0, None, settings).unwrap().values.is_empty());
    assert!(cause(form.twists(family, 0, Some(&0.into()), settings)).contains("empty"));
    assert!(
        cause(twisted(&form, "5").twists(family, 0, None, settings)).contains("a twist itself")
    );
}
