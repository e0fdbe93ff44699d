//! Where a linearised system loses rank.

use nalgebra::{Complex, ComplexField, DMatrix, DVector, Dyn, Schur};

use crate::least_squares::LeastSquares;
use crate::quick::Linearisation;

/// Up to this many unknowns, all eigenvalues are computed.
const DENSE_LIMIT: usize = 120;
/// Beyond, Arnoldi's method takes this many steps. A cell holds only a few roots, which are the
/// largest eigenvalues by far.
const ARNOLDI_STEPS: usize = 48;

/// The least `δ` at which `A + δA′` loses rank, among others: `−1/δ` is an eigenvalue of `A⁺A′`.
pub(crate) fn singular_shifts(
    Linearisation { value, slope, .. }: Linearisation,
) -> Option<Vec<Complex<f64>>> {
    let (unknowns, factors) = (value.ncols(), LeastSquares::new(value));
    let quotient = if unknowns <= DENSE_LIMIT {
        factors.solve(slope)?.0
    } else {
        arnoldi(unknowns, ARNOLDI_STEPS, |vector| Some(factors.solve(&slope * vector)?.0))?
    };
    Some(
        schur(quotient)?.complex_eigenvalues().iter().map(|eigenvalue| -eigenvalue.inv()).collect(),
    )
}

/// The Schur form of the matrix or of its transpose.
pub(crate) fn schur<T: ComplexField<RealField = f64>>(matrix: DMatrix<T>) -> Option<Schur<T, Dyn>> {
    let sweeps = 30 * matrix.nrows();
    // The QR algorithm can stall on one matrix, and then hardly ever does on its transpose.
    Schur::try_new(matrix.transpose(), 1e-14, sweeps)
        .or_else(|| Schur::try_new(matrix, 1e-12, sweeps))
}

/// A unit vector with no pattern. Each `seed` gives another.
pub(crate) fn scattered<T: ComplexField<RealField = f64>>(size: usize, seed: usize) -> DVector<T> {
    let entry = |row: usize| (((row * row + 1) * (seed + 1)) as f64).sin();
    DVector::from_fn(size, |row, _| T::from_real(entry(row))).normalize()
}

/// The operator `apply`, compressed to a Krylov space.
pub(crate) fn arnoldi<T: ComplexField<RealField = f64>>(
    size: usize,
    steps: usize,
    apply: impl Fn(&DMatrix<T>) -> Option<DMatrix<T>>,
) -> Option<DMatrix<T>> {
    let mut basis = DMatrix::zeros(size, steps);
    let mut compressed = DMatrix::zeros(steps + 1, steps);
    let mut vector = scattered(size, 0);
    for step in 0..steps {
        basis.set_column(step, &vector);
        vector = apply(&basis.columns(step, 1).into_owned())?.column(0).into_owned();
        // Twice, since once leaves too much of a dominant direction.
        for _ in 0..2 {
            let known = basis.columns(0, step + 1);
            let overlaps = known.ad_mul(&vector);
            vector -= known * &overlaps;
            let mut column = compressed.view_mut((0, step), (step + 1, 1));
            column += overlaps;
        }
        compressed[(step + 1, step)] = T::from_real(vector.normalize_mut());
    }
    Some(compressed.remove_row(steps))
}
