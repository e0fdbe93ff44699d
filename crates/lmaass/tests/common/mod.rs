//! The forms and comparisons that the tests share.
#![allow(dead_code, reason = "each test file uses only some of these")]

pub mod dihedral;

use std::sync::{Arc, Mutex};

use lmaass::{Arithmetic, Ball, Decimal, DecimalBall, Event, Form, Scan, Settings};

pub const PRECISION: u32 = 200;
pub const EVERY_ARITHMETIC: [Arithmetic; 3] =
    [Arithmetic::Double, Arithmetic::DoubleDouble, Arithmetic::Multiprecision];
pub const FORM_FILE: &str = include_str!("../../../../fixtures/form-13.78.json");
const ZEROS: &str = include_str!("../../../../fixtures/zeros-13.78.csv");

pub fn even() -> Form {
    Form::near("13.78").unwrap()
}

pub fn odd() -> Form {
    Form::near("9.5337").unwrap()
}

pub fn digits(digits: u32) -> Settings {
    Settings::default().digits(digits)
}

pub fn decimal(text: &str) -> Decimal {
    text.parse().unwrap()
}

pub fn ball(text: &str) -> Ball {
    decimal(text).to_ball(PRECISION)
}

/// The even form's zeros up to 40, to 40 decimals.
pub fn reference_zeros() -> Vec<Ball> {
    let zero = |line: &str| {
        let fields: Vec<_> = line.split(',').collect();
        DecimalBall { mid: fields[1].into(), rad: fields[2].into() }.to_ball(PRECISION).unwrap()
    };
    ZEROS.lines().skip(1).map(zero).collect()
}

/// The zeros of a scan that must be complete and have `digits` decimals.
#[track_caller]
pub fn proven_zeros(scan: &Scan, digits: u32) -> Vec<Ball> {
    assert_eq!(scan.shortfall(), None);
    let radius = Ball::radius_for_digits(digits);
    assert!(scan.zeros().iter().all(|zero| zero.rad() <= radius));
    scan.zeros().iter().map(|zero| zero.to_ball()).collect()
}

/// Asserts that the lists pair off under `relation`.
#[track_caller]
pub fn assert_pairs(left: &[Ball], relation: fn(&Ball, &Ball) -> bool, right: &[Ball]) {
    assert!(!left.is_empty());
    assert_eq!(left.len(), right.len());
    for (left, right) in left.iter().zip(right) {
        assert!(relation(left, right), "{left:?} against {right:?}");
    }
}

/// Settings that keep their notes, and a way to read them.
pub fn listening() -> (Settings, impl Fn() -> String) {
    let notes = Arc::new(Mutex::new(String::new()));
    let heard = notes.clone();
    let settings = Settings::default().observer(move |event| {
        if let Event::Note(note) = event {
            heard.lock().unwrap().push_str(note);
        }
    });
    (settings, move || notes.lock().unwrap().clone())
}

/// Asserts that the two complete scans are each other's mirror image.
#[track_caller]
pub fn assert_mirrored(one: &Scan, other: &Scan, digits: u32) {
    let mirrored: Vec<_> =
        proven_zeros(other, digits).into_iter().rev().map(|zero| -zero).collect();
    assert_pairs(&proven_zeros(one, digits), Ball::overlaps, &mirrored);
}
