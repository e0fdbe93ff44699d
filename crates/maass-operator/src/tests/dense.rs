//! The Gram product and Cholesky's method, against `ψ`.

use interval_core::fast::{Tier, UNDERFLOW};
use nalgebra::DMatrix;

use super::*;
use crate::{Cholesky, Matrix};

/// Times these, a matrix is real or complex.
const KINDS: [Complex; 2] = [Complex::new(1.0, 0.0), Complex::new(1.0, 1.0)];

fn factorised(j: &DMatrix<Complex>, shift: f64) -> Option<Cholesky> {
    Matrix::new(j).gram().ok()?.cholesky(shift)
}

fn lower_bound(j: &DMatrix<Complex>, shift: f64) -> Option<Ball> {
    factorised(j, shift)?.singular_value_lower_bound().ok()
}

/// Small integers, so that sums and products of them are exact.
fn integers(random: &mut Random, rows: usize, columns: usize, kind: Complex) -> DMatrix<Complex> {
    let mut part = || random.below(19) as f64 - 9.0;
    DMatrix::from_fn(rows, columns, |_, _| Complex::new(part(), part() * kind.im))
}

/// The Frobenius norm of `JᴴJ − shift − LLᴴ`, which the proof bounds too, and `ψ`.
fn error_and_bound(j: &DMatrix<Complex>, shift: f64) -> (f64, Mag) {
    let (cholesky, size) = (factorised(j, shift).unwrap(), j.ncols());
    let entry = |(a, b): (usize, usize)| {
        let mut sum = complex_ball(if a == b { -shift } else { 0.0 }.into());
        for row in j.row_iter() {
            sum += &(complex_ball(row[a].conj()) * complex_ball(row[b]));
        }
        for k in 0..size {
            let [left, right] = [a, b].map(|row| complex_ball(cholesky.factor.get(row, k)));
            sum -= &(left * right.conj());
        }
        sum.mag().to_f64()
    };
    let error = norm((0..size * size).map(|index| entry((index / size, index % size))));
    (error, cholesky.rounding_bound().unwrap())
}

#[test]
fn a_gram_product_whose_sums_all_round_upward_nearly_attains_the_bound() {
    // Each square after the first is just over half a unit in the last place of the sum.
    let small = (1.01 * f64::UNIT).sqrt();
    for kind in KINDS {
        let j = DMatrix::from_fn(200, 8, |row, _| kind * if row == 0 { 1.0 } else { small });
        let (error, bound) = error_and_bound(&j, -0.01);
        assert_attained(error, bound, 20.0);
    }
}

#[test]
fn a_factorisation_whose_differences_all_round_upward_nearly_attains_the_bound() {
    // The last pivot loses each square of its row, which the Gram product adds up first.
    let small = (0.99 * f64::UNIT).sqrt();
    for kind in KINDS {
        let j = DMatrix::from_fn(12, 12, |row, column| match (row, column) {
            (11, 11) => 1.125.into(),
            (_, 11) => kind * small,
            _ => if row == column { 1e-3 } else { 0.0 }.into(),
        });
        let (error, bound) = error_and_bound(&j, 0.0);
        assert_attained(error, bound, 20.0);
    }
}

#[test]
fn the_rounding_of_a_blocked_factorisation_is_within_its_formula() {
    for (kind, factor) in KINDS.into_iter().zip([1.0, 3.0]) {
        let j = integers(&mut Random(1), 270, 27, kind) / Complex::from(7.0);
        let (error, bound) = error_and_bound(&j, 50.0);
        assert!(error <= bound.to_f64());
        // The squared norm of L is the trace of what was factorised.
        let (of_j, of_l) = (j.norm_squared(), j.norm_squared() - 27.0 * 50.0);
        assert_formula(bound, factor * f64::UNIT * (272.0 * of_j + 33.0 * of_l));
    }
    let empty = factorised(&DMatrix::zeros(0, 0), 0.0).unwrap();
    assert_formula(empty.rounding_bound().unwrap(), UNDERFLOW);
}

#[test]
fn the_lower_bound_is_the_root_of_the_shift_less_the_rounding() {
    let j = DMatrix::identity(5, 3);
    let rounding = factorised(&j, 0.0).unwrap().rounding_bound().unwrap().to_f64();
    assert_formula(lower_bound(&j, 1.25 * rounding).unwrap().mag(), 0.5 * rounding.sqrt());
    assert!(lower_bound(&j, 0.99 * rounding).is_none());
}

#[test]
fn a_shift_is_accepted_just_below_the_least_singular_value_and_not_just_above() {
    // The larger has several panels.
    for (columns, kind) in [5, 110].into_iter().flat_map(|size| KINDS.map(|kind| (size, kind))) {
        let j = integers(&mut Random(2), 3 * columns, columns, kind);
        let least = j.singular_values().min();
        assert_attained(
            lower_bound(&j, 0.999 * least * least).unwrap().to_f64(),
            Mag::new(least),
            1.001,
        );
        assert!(lower_bound(&j, 1.001 * least * least).is_none());
        let x = integers(&mut Random(3), columns, 2, KINDS[1]);
        let matrix = Matrix::new(&j);
        let solved = factorised(&j, 0.0).unwrap().solve(&matrix.adjoint_times(&matrix.times(&x)));
        assert!((solved - x).norm() < 1e-10);
    }
}

#[test]
fn exactly_singular_matrices_are_refused_at_every_shift() {
    let mut random = Random(4);
    for kind in KINDS {
        let mut completed = 0;
        for columns in 2..42 {
            let mut j = integers(&mut random, columns + 5, columns, kind);
            let combination =
                j.columns(1, columns - 1) * integers(&mut random, columns - 1, 1, kind);
            j.set_column(0, &combination.column(0));
            for shift in (-24..2).map(|power| 10f64.powi(power)).chain([0.0, -1.0]) {
                completed += usize::from(shift == 1e-20 && factorised(&j, shift).is_some());
                assert!(lower_bound(&j, shift).is_none(), "{columns} {shift}");
            }
        }
        // Rounding lets many of them through the factorisation, so only ψ stops those.
        assert!(completed >= 5, "{completed}");
    }
}

#[test]
fn entries_and_shifts_that_are_not_numbers_are_refused() {
    let good = integers(&mut Random(5), 30, 15, KINDS[0]);
    assert!(lower_bound(&good, 1.0).is_some());
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e200] {
        assert!(lower_bound(&good, bad).is_none());
        for place in [(0, 0), (3, 7), (29, 14)] {
            for entry in [Complex::new(bad, 0.0), Complex::new(1.0, bad)] {
                let mut j = good.clone();
                j[place] = entry;
                assert!(lower_bound(&j, 1.0).is_none(), "{place:?} {entry}");
            }
        }
    }
}

#[test]
fn pivots_near_underflow_or_overflow_are_refused() {
    for (size, is_accepted) in [(1e-31, false), (1e-29, true), (1e29, true), (1e31, false)] {
        let j = DMatrix::identity(2, 2) * Complex::from(size);
        assert_eq!(lower_bound(&j, 0.5 * size * size).is_some(), is_accepted, "{size}");
    }
}

#[test]
fn products_and_solves_agree_with_the_library_for_every_shape_of_strip() {
    let mut random = Random(6);
    for (columns, kind) in (1..20).flat_map(|size| KINDS.map(|kind| (size, kind))) {
        let j = integers(&mut random, 2 * columns + 3, columns, kind);
        let (matrix, factors) = (Matrix::new(&j), factorised(&j, 0.0).unwrap());
        for kind in KINDS {
            let x = integers(&mut random, columns, 3, kind);
            let (image, normal) = (&j * &x, j.ad_mul(&(&j * &x)));
            assert_eq!(matrix.times(&x), image);
            assert_eq!(matrix.adjoint_times(&image), normal);
            assert!((factors.solve(&normal) - x).norm() < 1e-11);
        }
    }
}
