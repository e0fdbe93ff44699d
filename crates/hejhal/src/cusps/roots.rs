//! The values of `r` at which `A(r)` loses rank, with their whole null spaces.

use super::normal::{Factorised, Operator};
use super::quick::QuickSystem;
use super::small::{eigenvalues, singular_vectors};
use super::{Complex, Matrix, Vector};
use crate::Error;
use crate::grid::{CURVATURE, RESOLUTION};
use crate::least_squares::LeastSquares;
use crate::polish::RESIDUAL_TOLERANCE;
use crate::refine::REACH;
use crate::shifts::{arnoldi, scattered};

/// A cell holds about two roots, and they are the largest eigenvalues by far.
const ARNOLDI_STEPS: usize = 24;

/// Below this singular value, damping spoils the normal equations.
const NEARLY_NULL: f64 = 2e-5;

/// How far to step aside from a root that makes the normal equations useless.
const SIDESTEP: f64 = 2e-4;

/// What damping adds to the error of a shift.
const DAMPING_ERROR: f64 = 2e-7;

/// Inverse iteration gains a factor of over 1000 a step on the vectors that are not nearly null.
const FILTER_STEPS: usize = 4;

/// An eigenspace, to the accuracy of plain floats.
pub(super) struct NullSpace {
    pub r: f64,
    /// A column for each dimension. They are orthonormal once multiplied by `weights`.
    pub basis: Matrix,
    /// The length of each column of `A(r)`.
    pub weights: Vec<f64>,
}

/// The roots within `reach` of `centre`.
pub(super) fn null_spaces(
    system: &QuickSystem,
    centre: f64,
    reach: f64,
) -> Result<Vec<NullSpace>, Error> {
    let stalled = Error::NoConvergence(centre);
    if reach <= REACH {
        return Linearisation::new(system, centre)
            .and_then(|linear| linear.null_spaces(reach))
            .ok_or(stalled);
    }
    let mut found = Vec::new();
    for (low, high) in brackets(system, centre, reach).ok_or(stalled)? {
        // A bracket that has hardly shrunk is halved, so that the recursion ends.
        let parts = if high - low > 1.5 * reach { 2 } else { 1 };
        let reach = 0.5 * (high - low) / f64::from(parts);
        for part in 0..parts {
            found.extend(null_spaces(system, low + f64::from(2 * part + 1) * reach, reach)?);
        }
    }
    Ok(found)
}

/// Disjoint intervals that hold every root within `reach` of `centre`.
fn brackets(system: &QuickSystem, centre: f64, reach: f64) -> Option<Vec<(f64, f64)>> {
    let linear = [0.0, 1.0, -1.0, 2.0, -2.0, 4.0, -4.0, 8.0]
        .into_iter()
        .filter_map(|steps| Linearisation::new(system, centre + steps * SIDESTEP))
        .find(|linear| linear.nearly_null(&[], 2).is_none())?;
    let (farthest, mut brackets) = (1.5 * reach + (linear.r - centre).abs() + REACH, Vec::new());
    for shift in linear.shifts()? {
        let (guess, error) = (linear.r + shift.re, CURVATURE * shift.norm_sqr() + DAMPING_ERROR);
        let (low, high) =
            ((guess - error).max(centre - reach), (guess + error).min(centre + reach));
        if shift.norm_sqr().sqrt() <= farthest && shift.im.abs() <= error && low <= high {
            brackets.push((low, high));
        }
    }
    brackets.sort_by(|one, other| one.0.total_cmp(&other.0));
    brackets.dedup_by(|later, earlier| {
        let overlap = later.0 <= earlier.1;
        if overlap {
            earlier.1 = earlier.1.max(later.1);
        }
        overlap
    });
    Some(brackets)
}

/// `A(r)` and `A′(r)`, both divided by the lengths of the columns of `A(r)`.
struct Linearisation<'a> {
    r: f64,
    value: Factorised<'a>,
    slope: Operator<'a>,
}

impl<'a> Linearisation<'a> {
    fn new(system: &'a QuickSystem, r: f64) -> Option<Self> {
        let value = system.value(r).factorise(&[])?;
        let scales = value.operator.scales.clone();
        Some(Self {
            r,
            value,
            slope: Operator { scales, ..system.slope(r, system.layout.frequencies) },
        })
    }

    /// The least `δ` at which `A + δA′` loses rank: `−1/δ` is an eigenvalue of `A⁺A′`.
    fn shifts(&self) -> Option<Vec<Complex>> {
        let size = self.slope.unknowns.len();
        let compressed = arnoldi(size, ARNOLDI_STEPS.min(size), |vector: &Matrix| {
            Some(Matrix::from_columns(&[self.value.fit(&self.slope.times(vector.as_slice()))]))
        })?;
        Some(eigenvalues(compressed)?.iter().map(|eigenvalue| -eigenvalue.inv()).collect())
    }

    /// A unit vector orthogonal to those `known` that `A` nearly annuls, by inverse iteration.
    fn nearly_null(&self, known: &[Vector], steps: usize) -> Option<Vector> {
        let operator = &self.value.operator;
        let mut vector = scattered(operator.unknowns.len(), known.len());
        for _ in 0..steps {
            // In this form the rounding of the factors does not limit the accuracy.
            vector -= self.value.fit(&operator.times(vector.as_slice()));
            vector = without(known, without(known, vector)).normalize();
        }
        (operator.times(vector.as_slice()).norm() < NEARLY_NULL).then_some(vector)
    }

    /// The roots within `reach`, which is so small that the linearisation is exact.
    fn null_spaces(&self, reach: f64) -> Option<Vec<NullSpace>> {
        let operator = &self.value.operator;
        let mut block = Vec::new();
        while block.len() < operator.unknowns.len()
            && let Some(vector) = self.nearly_null(&block, FILTER_STEPS)
        {
            block.push(vector);
        }
        if block.is_empty() {
            return Some(Vec::new());
        }
        // As r moves, each vector follows at the rate that best cancels A′, outside the block.
        let rate = |vector: &Vector| {
            let (mut rate, mut left_over) =
                (vector * Complex::ZERO, self.slope.times(vector.as_slice()));
            for _ in 0..2 {
                let gradient = without(&block, operator.adjoint_times(&left_over));
                let step = without(&block, self.value.factors.solve(&gradient));
                left_over -= operator.times(step.as_slice());
                rate -= step;
            }
            (rate, left_over)
        };
        let (rates, slopes): (Vec<_>, Vec<_>) = block.iter().map(rate).unzip();
        let values: Vec<_> = block.iter().map(|vector| operator.times(vector.as_slice())).collect();
        let [block, rates, values, slopes] =
            [block, rates, values, slopes].map(|columns| Matrix::from_columns(&columns));
        let quotient = LeastSquares::new(slopes.clone()).solve(-&values)?.0;
        let mut shifts: Vec<_> = eigenvalues(quotient)?.iter().map(|shift| shift.re).collect();
        shifts.sort_by(f64::total_cmp);
        let space = |equal: &[f64]| {
            let shift = equal.iter().sum::<f64>() / equal.len() as f64;
            let (sizes, mixtures) = singular_vectors(&values + slopes.scale(shift));
            let solved = sizes[equal.len() - 1] < RESIDUAL_TOLERANCE;
            (solved && shift.abs() <= reach + RESOLUTION).then(|| {
                let scaled = (&block + rates.scale(shift)) * mixtures.columns(0, equal.len());
                let basis = scaled.map_with_location(|row, _, entry| entry * operator.scales[row]);
                let weights = operator.scales.iter().map(|scale| scale.recip()).collect();
                NullSpace { r: self.r + shift, basis, weights }
            })
        };
        Some(
            shifts
                .chunk_by(|one, other| other - one < RESIDUAL_TOLERANCE)
                .filter_map(space)
                .collect(),
        )
    }
}

/// The part of `vector` orthogonal to an orthonormal set.
fn without(known: &[Vector], mut vector: Vector) -> Vector {
    for other in known {
        vector.axpy(-other.dotc(&vector), other, Complex::ONE);
    }
    vector
}
