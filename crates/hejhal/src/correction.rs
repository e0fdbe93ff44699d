//! A multiprecision linear system, solved by iterative refinement from an `f64` factorisation.

use interval_core::Mag;
use interval_core::rug::Float;
use nalgebra::DMatrix;

use crate::least_squares::LeastSquares;
use crate::precise::Matrix;

/// A round gains about 40 bits, until only the part that no correction can cancel is left.
const LEAST_GAIN: f64 = 256.0;

/// The least-squares solution of `matrix · unknowns = −residual`.
pub(crate) struct Correction {
    pub unknowns: Vec<Float>,
    /// The size of each column: how far its unknown moves the residual.
    pub weights: Vec<Mag>,
    /// The most that a weighted unknown moves for each unit of error in the residual.
    pub sensitivity: f64,
    /// The length of the residual after the correction.
    pub left_over: Mag,
}

/// A matrix with each column divided by a power of two, rounded and factorised.
pub(crate) struct Rounded<'a> {
    pub exponents: Vec<i32>,
    pub sensitivity: f64,
    /// The least-squares solution for one column.
    pub solve: &'a dyn Fn(DMatrix<f64>) -> Option<DMatrix<f64>>,
}

impl Correction {
    /// Stops early once the residual is below `noise`. `None` if the matrix is singular.
    pub fn solve(matrix: &Matrix, residual: Vec<Float>, noise: Mag) -> Option<Self> {
        let (rows, columns) = (matrix.rows.len(), matrix.rows[0].len());
        let exponents = (0..columns)
            .map(|column| matrix.rows.iter().filter_map(|row| row[column].get_exp()).max())
            .collect::<Option<Vec<i32>>>()?;
        let factors = LeastSquares::new(DMatrix::from_fn(rows, columns, |row, column| {
            scaled(&matrix.rows[row][column], exponents[column])
        }));
        let rounded = Rounded {
            exponents,
            sensitivity: factors.sensitivity(),
            solve: &|right| Some(factors.solve(right)?.0),
        };
        Self::iterate(&rounded, |step| matrix.times(step), matrix.precision, residual, noise)
    }

    /// The same for a matrix known by its product `times` with a vector.
    pub fn iterate(
        Rounded { exponents, sensitivity, solve }: &Rounded,
        times: impl Fn(&[Float]) -> Vec<Float>,
        precision: u32,
        mut residual: Vec<Float>,
        noise: Mag,
    ) -> Option<Self> {
        let rows = residual.len();
        let mut unknowns = vec![Float::new(precision); exponents.len()];
        let (mut left_over, mut before) = (length(&residual), Mag::INFINITY);
        while left_over > noise && left_over * LEAST_GAIN < before {
            let exponent = residual.iter().filter_map(Float::get_exp).max()?;
            let right = DMatrix::from_fn(rows, 1, |row, _| -scaled(&residual[row], exponent));
            let step = solve(right)?;
            let unscaled = |(&step, column)| Float::with_val(53, step) << (exponent - column);
            let step: Vec<Float> = step.iter().zip(exponents).map(unscaled).collect();
            add_to(&mut residual, &times(&step));
            add_to(&mut unknowns, &step);
            (left_over, before) = (length(&residual), left_over);
        }
        let weights = exponents.iter().map(|&exponent| Mag::pow2(exponent.into())).collect();
        Some(Self { unknowns, weights, sensitivity: *sensitivity, left_over })
    }

    /// The largest weighted unknown.
    pub fn size(&self) -> Mag {
        let weighted = |(unknown, &weight)| Mag::of_float(unknown) * weight;
        self.unknowns.iter().zip(&self.weights).map(weighted).fold(Mag::ZERO, Mag::max)
    }
}

/// `value / 2^exponent`. Scaling first keeps it within the range of `f64`.
pub(crate) fn scaled(value: &Float, exponent: i32) -> f64 {
    let (mantissa, own) = value.to_f64_exp();
    if mantissa == 0.0 { 0.0 } else { mantissa * f64::from(own - exponent).exp2() }
}

pub(crate) fn add_to(sums: &mut [Float], terms: &[Float]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
}

/// The Euclidean length.
pub(crate) fn length(vector: &[Float]) -> Mag {
    vector.iter().map(|entry| Mag::of_float(entry).powi(2)).sum::<Mag>().sqrt()
}
