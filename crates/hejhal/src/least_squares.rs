//! Overdetermined linear systems in plain floats.

use nalgebra::{ComplexField, DMatrix, DVector, Dyn, QR};

/// A factorised matrix with at least as many rows as columns.
pub(crate) struct LeastSquares<T: ComplexField> {
    factors: QR<T, Dyn, Dyn>,
    triangle: DMatrix<T>,
}

impl<T: ComplexField<RealField = f64>> LeastSquares<T> {
    pub fn new(matrix: DMatrix<T>) -> Self {
        let factors = matrix.qr();
        Self { triangle: factors.r(), factors }
    }

    /// The best solution for each column of `right`, and what it leaves over, in an orthonormal
    /// basis that depends only on the matrix. `None` if the matrix is singular.
    pub fn solve(&self, mut right: DMatrix<T>) -> Option<(DMatrix<T>, DMatrix<T>)> {
        let unknowns = self.triangle.ncols();
        self.factors.q_tr_mul(&mut right);
        let solution = self.triangle.solve_upper_triangular(&right.rows(0, unknowns))?;
        Some((solution, right.rows_range(unknowns..).into_owned()))
    }

    /// The most that one unknown moves when the right side moves by a unit vector.
    pub fn sensitivity(&self) -> f64 {
        let unknowns = self.triangle.ncols();
        let inverse = self.triangle.solve_upper_triangular(&DMatrix::identity(unknowns, unknowns));
        inverse
            .map_or(f64::INFINITY, |rows| rows.row_iter().map(|row| row.norm()).fold(0.0, f64::max))
    }
}

/// Scales each column to length 1, and returns the lengths it had.
pub(crate) fn normalise_columns(matrix: &mut DMatrix<f64>) -> DVector<f64> {
    let columns = matrix.ncols();
    DVector::from_iterator(
        columns,
        matrix.column_iter_mut().map(|mut column| column.normalize_mut()),
    )
}
