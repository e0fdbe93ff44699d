//! A bound of every solution of an uncertain, overdetermined linear system.
//!
//! Proof: `docs/bounds/certificate.md`, "The verified solve".

use interval_core::fast::{Complex, Tier, UNDERFLOW, compounded};
use interval_core::{Ball, Mag, Unproven, require};
use nalgebra::DMatrix;

/// `|Σ aₙ dₙ| ≤ right`, where `Σ |aₙ − entries[n]| ≤ uncertainty`.
pub(crate) struct Equation {
    entries: Vec<f64>,
    uncertainty: Mag,
    right: Mag,
}

impl Equation {
    pub fn new(entries: impl Iterator<Item = Ball>, right: Mag) -> Self {
        let mut uncertainty = Mag::ZERO;
        let round = |entry: Ball| {
            let rounded = entry.to_f64();
            uncertainty += entry.rad() + Mag::new(rounded) * f64::UNIT + Mag::new(UNDERFLOW);
            rounded
        };
        Self { entries: entries.map(round).collect(), uncertainty, right }
    }

    pub fn widened(self, error: Mag) -> Self {
        Self { right: self.right + error, ..self }
    }
}

/// The largest sum of absolute values in a row.
fn row_norm(matrix: &DMatrix<f64>) -> Mag {
    let sums = matrix.row_iter().map(|row| row.iter().map(|&entry| Mag::new(entry)).sum());
    sums.fold(Mag::ZERO, Mag::max)
}

/// Bounds `max |dₙ|` over all solutions. Also gives the factor applied to the right sides.
pub(crate) fn solution_bound(equations: &[Equation]) -> Result<(Mag, Mag), Unproven> {
    let columns = equations.first().map_or(0, |first| first.entries.len());
    let matrix =
        DMatrix::from_fn(equations.len(), columns, |row, column| equations[row].entries[column]);
    let largest =
        |field: fn(&Equation) -> Mag| equations.iter().map(field).fold(Mag::ZERO, Mag::max);
    let gain = gain_bound(&matrix, largest(|equation| equation.uncertainty), inverse_by_qr)?;
    Ok((gain * largest(|equation| equation.right), gain))
}

/// A complex row `aₙ`, where `Σ |aₙ − entries[n]| ≤ uncertainty`.
pub(crate) struct ComplexRow {
    pub entries: Vec<Complex<f64>>,
    pub uncertainty: Mag,
}

/// A factor `G` with `max |dₙ| ≤ G · max |Σ aₙ dₙ|` for every complex `d`.
pub(crate) fn complex_gain_bound(rows: &[ComplexRow]) -> Result<Mag, Unproven> {
    let columns = rows.first().map_or(0, |first| first.entries.len());
    let matrix = DMatrix::from_fn(2 * rows.len(), 2 * columns, |row, column| {
        let Complex { re, im } = rows[row / 2].entries[column / 2];
        [[re, -im], [im, re]][row % 2][column % 2]
    });
    let root_two = Mag::new(2.0).sqrt();
    let uncertainty = rows.iter().map(|row| row.uncertainty).fold(Mag::ZERO, Mag::max) * root_two;
    let gain = gain_bound(&matrix, uncertainty, inverse_by_cholesky)
        .or_else(|_| gain_bound(&matrix, uncertainty, inverse_by_qr))?;
    Ok(gain * root_two)
}

/// A factor `G` with `‖d‖ ≤ G ‖Ad‖`, for every `A` within `uncertainty` of `matrix`.
///
/// With any matrix `R` and `α ≥ ‖1 − RA‖`, it is `‖R‖ / (1 − α)`.
fn gain_bound(
    matrix: &DMatrix<f64>,
    uncertainty: Mag,
    guess_inverse: fn(&DMatrix<f64>) -> Option<DMatrix<f64>>,
) -> Result<Mag, Unproven> {
    let (rows, columns) = matrix.shape();
    require(rows >= columns && columns > 0, "there are as many equations as unknowns")?;
    let size = row_norm(matrix);
    require(size < Mag::new(1e20), "the matrix is of moderate size")?;
    let inverse = guess_inverse(matrix)
        .ok_or(Unproven::Hypothesis("the equations determine the coefficients"))?;

    let computed = row_norm(&(&inverse * matrix - DMatrix::identity(columns, columns)));
    // An inner product, summed in any order, has at most one rounding per term on any path.
    let rounding = compounded(Mag::new(f64::UNIT) * (rows + 1) as f64)?;
    let inverse_norm = row_norm(&inverse);
    let contraction = computed * (Mag::ONE + rounding)
        + inverse_norm * (size * rounding + uncertainty)
        + Mag::new(UNDERFLOW);
    require(contraction <= Mag::new(0.5), "the equations determine the coefficients")?;
    Ok(inverse_norm * (Mag::ONE + contraction * 2.0))
}

fn inverse_by_qr(matrix: &DMatrix<f64>) -> Option<DMatrix<f64>> {
    let (q, r) = matrix.clone().qr().unpack();
    r.solve_upper_triangular(&q.transpose())
}

/// Several times faster than QR, as it is all matrix products, but it squares the condition.
fn inverse_by_cholesky(matrix: &DMatrix<f64>) -> Option<DMatrix<f64>> {
    let transpose = matrix.transpose();
    let factor = inverse_factor(&transpose * matrix)?;
    Some(factor.transpose() * factor * transpose)
}

/// `L⁻¹`, where `gram = LLᵀ` and `L` is lower triangular.
fn inverse_factor(mut gram: DMatrix<f64>) -> Option<DMatrix<f64>> {
    let size = gram.nrows();
    if size == 1 {
        return (gram[0] > 0.0).then(|| gram.map(|entry| 1.0 / entry.sqrt()));
    }
    let (top, bottom) = (0..size / 2, size / 2..size);
    let first = inverse_factor(gram.view_range(top.clone(), top.clone()).into())?;
    let below = gram.view_range(bottom.clone(), top.clone()) * first.transpose();
    let complement = gram.view_range(bottom.clone(), bottom.clone()) - &below * below.transpose();
    let second = inverse_factor(complement)?;
    gram.view_range_mut(top.clone(), bottom.clone()).fill(0.0);
    gram.view_range_mut(bottom.clone(), top.clone()).copy_from(&-(&second * below * &first));
    gram.view_range_mut(top.clone(), top).copy_from(&first);
    gram.view_range_mut(bottom.clone(), bottom).copy_from(&second);
    Some(gram)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn bound(rows: &[[f64; 2]], radius: f64, right: f64) -> Result<f64, Unproven> {
        let entry = |value: f64| Ball::with_val(64, value).widened(Mag::new(radius));
        let equation = |row: &[f64; 2]| Equation::new(row.map(entry).into_iter(), Mag::new(right));
        Ok(solution_bound(&rows.iter().map(equation).collect::<Vec<_>>())?.0.to_f64())
    }

    #[test]
    fn the_bound_is_attained() {
        // The inverse is (1 −1; −1 2), and its second row gives 3.
        let exact = bound(&[[2.0, 1.0], [1.0, 1.0]], 0.0, 1.0).unwrap();
        assert!((3.0..3.000001).contains(&exact), "{exact}");
        // The balls hold (0.88 −0.12; −0.12 0.88), which takes (1, 1)/0.76 to (1, 1).
        let blurred = bound(&[[1.0, 0.0], [0.0, 1.0]], 0.12, 1.0).unwrap();
        assert!((1.0 / 0.76..1.5).contains(&blurred), "{blurred}");
    }

    #[test]
    fn a_system_that_may_be_singular_is_refused() {
        assert!(bound(&[], 0.0, 1.0).is_err());
        assert!(bound(&[[1.0, 2.0]], 0.0, 1.0).is_err());
        assert!(bound(&[[1.0, 3.0], [3.0, 9.0], [5.0, 15.0]], 0.0, 1.0).is_err());
        assert!(bound(&[[1.0, 1.0], [1.0, 1.001]], 0.001, 1.0).is_err());
        for bad in [f64::NAN, f64::INFINITY, 1e300, 1e-320] {
            assert!(bound(&[[bad, 0.0], [0.0, 1.0]], 0.0, 1.0).is_err(), "{bad}");
        }
    }

    fn complex_gain(rows: &[Vec<[f64; 2]>], uncertainty: f64) -> Result<f64, Unproven> {
        let row = |row: &Vec<[f64; 2]>| ComplexRow {
            entries: row.iter().map(|&[re, im]| Complex { re, im }).collect(),
            uncertainty: Mag::new(uncertainty),
        };
        Ok(complex_gain_bound(&rows.iter().map(row).collect::<Vec<_>>())?.to_f64())
    }

    #[test]
    fn the_complex_gain_is_that_of_the_inverse() {
        // The inverse is (1 −i; i 2). Its second row gives 3, and going by parts costs √2.
        let rows = [vec![[2.0, 0.0], [0.0, 1.0]], vec![[0.0, -1.0], [1.0, 0.0]]];
        assert!((4.2426..4.2427).contains(&complex_gain(&rows, 0.0).unwrap()));
        // The second row is i times the first.
        let rows = [vec![[1.0, 2.0], [3.0, -1.0]], vec![[-2.0, 1.0], [1.0, 3.0]]];
        assert!(complex_gain(&rows, 0.0).is_err());
        // An error of modulus 0.36 can move the two parts by 0.51 together.
        assert!(complex_gain(&[vec![[1.0, 0.0]]], 0.35).unwrap() > 1.0 / 0.65);
        assert!(complex_gain(&[vec![[1.0, 0.0]]], 0.36).is_err());
    }

    #[test]
    fn both_inverses_agree() {
        let matrix = DMatrix::from_fn(15, 11, |i, j| ((i * i * (j + 1) + j) as f64).sin());
        let difference = inverse_by_cholesky(&matrix).unwrap() - inverse_by_qr(&matrix).unwrap();
        assert!(difference.amax() < 1e-12);
    }

    proptest! {
        #[test]
        fn a_planted_solution_is_within_the_bound(
            rows in prop::collection::vec([-99..99, -99..99], 2..6), [x, y] in [-99..99, -99..99],
        ) {
            let right = rows.iter().map(|[a, b]| i32::abs(a * x + b * y)).max().unwrap();
            let singular = rows.iter().all(|p| rows.iter().all(|q| p[0] * q[1] == p[1] * q[0]));
            let rows: Vec<_> = rows.iter().map(|row| row.map(f64::from)).collect();
            match bound(&rows, 0.0, right.into()) {
                Ok(size) => prop_assert!(!singular && size >= f64::from(i32::abs(x).max(i32::abs(y)))),
                Err(_) => prop_assert!(singular),
            }
        }
    }
}
