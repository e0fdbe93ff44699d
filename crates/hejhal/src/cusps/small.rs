//! Complex matrices with few columns.

use nalgebra::ComplexField;

use super::{Complex, Matrix};
use crate::shifts::schur;

/// Jacobi's method converges quadratically, and needs about six.
const MAX_SWEEPS: usize = 30;

pub(super) fn eigenvalues(mut matrix: Matrix) -> Option<Vec<Complex>> {
    // Without its mean, a matrix close to a multiple of the identity is like any other.
    let size = matrix.nrows();
    let mean = matrix.trace() / size as f64;
    (0..size).for_each(|index| matrix[(index, index)] -= mean);
    if matrix.norm() == 0.0 {
        return Some(vec![mean; size]);
    }
    Some(schur(matrix)?.eigenvalues()?.iter().map(|value| value + mean).collect())
}

/// The singular values, ascending, and the right singular vectors. Jacobi's rotations keep the
/// small ones accurate.
pub(super) fn singular_vectors(mut matrix: Matrix) -> (Vec<f64>, Matrix) {
    let size = matrix.ncols();
    let mut vectors = Matrix::identity(size, size);
    for _ in 0..MAX_SWEEPS {
        let mut settled = true;
        for (i, j) in (0..size).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let [first, second] = [i, j].map(|index| matrix.column(index).norm_squared());
            let overlap = matrix.column(i).dotc(&matrix.column(j));
            if overlap.modulus() > 1e-15 * (first * second).sqrt() {
                settled = false;
                let (sine, cosine) =
                    (0.5 * (2.0 * overlap.modulus() / (second - first)).atan()).sin_cos();
                let sine = overlap * (sine / overlap.modulus());
                for mut row in matrix.row_iter_mut().chain(vectors.row_iter_mut()) {
                    (row[i], row[j]) =
                        (row[i] * cosine - row[j] * sine.conj(), row[i] * sine + row[j] * cosine);
                }
            }
        }
        if settled {
            break;
        }
    }
    let mut order: Vec<_> = matrix.column_iter().map(|column| column.norm()).zip(0..size).collect();
    order.sort_by(|one, other| one.0.total_cmp(&other.0));
    let (values, order): (_, Vec<_>) = order.into_iter().unzip();
    (values, vectors.select_columns(&order))
}

/// A row for each column, such that those rows are far from dependent.
pub(super) fn pivots(mut matrix: Matrix) -> Vec<usize> {
    let mut rows = Vec::new();
    for _ in 0..matrix.ncols() {
        let (row, column) = matrix.icamax_full();
        matrix -= matrix.column(column) * matrix.row(row) / matrix[(row, column)];
        rows.push(row);
    }
    rows
}
