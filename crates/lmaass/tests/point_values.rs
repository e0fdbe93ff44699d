//! `f(z)` against the plain series, and against its own invariance.

mod common;

use common::dihedral::Known;
use common::*;
use lmaass::{
    Arithmetic, Ball, ComplexBall, ComplexDecimal, Error, Form, FormQuery, FormSource, Parity,
    Settings,
};
use maass_form::{Character, fourier_tail_bound, terms_needed};

fn points(texts: &[&str]) -> Vec<ComplexDecimal> {
    texts.iter().map(|text| text.parse().unwrap()).collect()
}

/// The definition, summed term by term with no pullback.
fn plain_series(r: &Ball, parity: Parity, a: &[ComplexBall], z: &ComplexDecimal) -> ComplexBall {
    let (x, y, height) = (z.re.to_ball(PRECISION), z.im.to_ball(PRECISION), z.im.to_f64());
    let (turn, step) = (Ball::pi(PRECISION) * 2, std::f64::consts::TAU * height);
    let a = &a[..terms_needed(r.to_f64(), height, 100).min(a.len())];
    let table = kbessel::Table::new(r, 0.99 * step, 1.01 * step * a.len() as f64, 110).unwrap();
    let mut sum = ComplexBall::zero(PRECISION);
    for (a, n) in a.iter().zip(1i64..) {
        let angle = &turn * &x * n;
        let wave = if parity.is_odd() { angle.sin() } else { angle.cos() };
        sum += a * &(table.value(&(&turn * &y * n)).unwrap() * wave);
    }
    (sum * y.sqrt()).widened(fourier_tail_bound(r, height.next_down(), a.len()).unwrap())
}

/// Each number type must give values that are narrow and meet the far narrower `expected` ones.
#[track_caller]
fn assert_values(form: &Form, points: &[ComplexDecimal], expected: &[ComplexBall]) {
    assert!(expected.iter().all(|value| value.rad() < Ball::radius_for_digits(26)));
    for (decimals, arithmetic) in [
        (7, Arithmetic::Double),
        (15, Arithmetic::DoubleDouble),
        (24, Arithmetic::TripleDouble),
        (24, Arithmetic::Multiprecision),
    ] {
        let settings = digits(decimals).at_least(arithmetic);
        let found = form.values_at(points, &settings).unwrap();
        assert!(found.complete && found.values.len() == points.len());
        for ((value, expected), z) in found.values.iter().zip(expected).zip(points) {
            assert!(value.rad() <= Ball::radius_for_digits(decimals), "{z}: {value:?}");
            assert!(value.overlaps(expected), "{z}: {value:?} against {expected:?}");
        }
    }
}

/// Eleven fill more than one pack.
const SCATTERED: [&str; 11] = [
    "0.3+0.01i",
    "0.5+0.02i",
    "0.011i",
    "-7.3331+0.013i",
    "0.25+0.03i",
    "0.2+0.01i",
    "i",
    "0.1428+0.05i",
    "1e-400+0.4i",
    "0.4+3i",
    "-0.41+0.017i",
];

#[test]
fn values_far_below_the_fundamental_domain_are_those_of_the_plain_series() {
    let of_level = |level, character| {
        let mut query = FormQuery::default();
        (query.level, query.character) = (Some(level), Some(character));
        Form::find(&query, &Settings::default()).unwrap()
    };
    let twists = ["-4", "7.3"].map(|by| even().twist(by.parse().unwrap()).unwrap());
    let forms = [even(), odd(), of_level(6, 1), of_level(4, 1), of_level(7, 2)];
    for form in forms.into_iter().chain(twists) {
        let (a, points) = (form.coefficients(1500, &digits(28)).unwrap(), points(&SCATTERED));
        let plain = |z| plain_series(&a.form.r, form.parity(), &a.values, z);
        assert_values(&form, &points, &points.iter().map(plain).collect::<Vec<_>>());
    }
}

fn read(known: &Known, count: usize, decimals: u32) -> Form {
    let file = FormSource::parse(known.file(count, decimals).to_string().as_bytes()).unwrap();
    let form = file.to_form(&FormQuery::default(), &Settings::default()).unwrap();
    assert!(!form.is_refinable());
    form
}

fn cubic_twist() -> Known {
    Known::of_root_five(Parity::Odd).twisted(Character::new(7, 2).unwrap())
}

/// The first level is not squarefree, so its file has no pullback. The second has one.
#[test]
fn a_file_gives_the_values_of_its_series() {
    for known in [cubic_twist(), Known::of_cubic_field((229, 228), [0, -4, -1])] {
        let (a, points) = (known.coefficients(1500), points(&SCATTERED));
        let plain = |z| plain_series(&known.r, known.parity, &a, z);
        assert_values(&read(&known, 1500, 40), &points, &Vec::from_iter(points.iter().map(plain)));
    }
}

#[test]
fn a_short_file_gives_the_digits_that_it_can() {
    let (known, z) = (cubic_twist(), points(&["0.3+0.005i", "0.3+0.1i"]));
    let form = read(&known, 600, 30);
    let found = form.values_at(&z, &Settings::default()).unwrap();
    assert!(found.complete && (3..15).contains(&found.digits), "{found:?}");
    assert!(found.values[1].rad() < Ball::radius_for_digits(15));
    let expected = plain_series(&known.r, known.parity, &known.coefficients(1500), &z[0]);
    assert!(found.values[0].overlaps(&expected));
    assert!(!form.values_at(&z, &digits(15)).unwrap().complete);
    let refusal = form.values_at(&points(&["1e-6i"]), &Settings::default());
    assert!(matches!(refusal, Err(Error::TooLarge(cause)) if cause.contains("too few")));
    let floor = form.sketch(1e-4, &Settings::default()).unwrap().floor();
    assert!(floor.is_some_and(|floor| 1e-3 < floor && floor < 5e-3), "{floor:?}");
}

/// `(az + b)/(cz + d)` takes `−d/c + i/c²t` to `a/c + it`, and 3 · 666667 is 1 modulo 10⁶.
#[test]
fn the_lowest_and_the_farthest_points_have_the_values_of_their_images() {
    let far = points(&["-0.000003+1e-12i", "1e900+1.5i", "0.3+1e-12i", "1e-12i", "0.1+1e900i"]);
    let near = points(&["0.666667+i", "1.5i", "999i", "999i", "999i"]);
    for form in [even(), odd()] {
        assert_values(&form, &far, &form.values_at(&near, &digits(60)).unwrap().values);
    }
}

#[test]
fn low_points_agree_in_every_number_type() {
    // Multiples of the golden ratio keep away from the cusps, where the form is tiny.
    let texts = (1..=40).map(|k| format!("{}e-15+{k}e-12i", 618_033_988_749_895_u64 * k));
    let low: Vec<_> = texts.map(|text| text.parse().unwrap()).collect();
    let mut query = FormQuery::default();
    (query.level, query.character) = (Some(7), Some(2));
    for form in [even(), Form::find(&query, &Settings::default()).unwrap()] {
        let expected = form.values_at(&low, &digits(45)).unwrap().values;
        assert!(expected.iter().filter(|value| value.mag().to_f64() > 0.01).count() > 15);
        assert_values(&form, &low, &expected);
    }
}

#[test]
fn a_sketch_is_near_the_proven_values() {
    let (form, settings) = (odd(), Settings::default());
    let row = form.sketch(1e-3, &settings).unwrap().row(&[0.3, -4.41], 0.002).unwrap();
    let proven = form.values_at(&points(&["0.3+0.002i", "-4.41+0.002i"]), &settings).unwrap();
    for ([re, im], value) in row.into_iter().zip(proven.values) {
        assert!((re - value.re.to_f64()).abs() < 1e-6 && im == 0.0);
    }
}

#[test]
fn points_off_the_half_plane_or_too_low_are_refused() {
    let refusal = |z| even().values_at(&points(&["i", z]), &Settings::default()).unwrap_err();
    assert!(matches!(refusal("0.3"), Error::BadInput(_)));
    assert!(matches!(refusal("0.3-2i"), Error::BadInput(_)));
    assert!(matches!(refusal("0.3+9e-13i"), Error::TooLarge(_)));
    assert!(matches!(refusal("1e-900i"), Error::TooLarge(_)));
}
