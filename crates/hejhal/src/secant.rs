//! The secant method in `r`, at a precision that grows with the accuracy reached.

use interval_core::rug::Float;
use interval_core::{Ball, Mag, Unproven};
use nalgebra::DVector;

use crate::Error;
use crate::correction::{Correction, add_to, length};
use crate::polish::Root;
use crate::precise::SPARE_BITS;

/// The bits grow like Fibonacci numbers, so ten steps reach the limit.
const MAX_STEPS: usize = 20;

/// The bits of `r` that plain floats give.
const START_BITS: i64 = 44;

/// The bits of `A′a` that plain floats give.
const START_SLOPE_BITS: i64 = 27;

/// About how many more bits are right than the estimate of the error says.
const PESSIMISM_BITS: f64 = 8.0;

/// The most that a derivative in `r` multiplies an entry by: about `log 2r` at the largest `r`.
const FREQUENCY: f64 = 8.0;

/// Equations `A(r) a = 0` in real unknowns, of which the first is held fixed.
pub(crate) trait Equations {
    type Matrix;

    /// How many unknowns matter at this accuracy.
    fn terms(&self, bits: u32) -> usize;

    /// `A(r)` to about `2^−bits`.
    fn matrix(&self, r: &Float, bits: u32) -> Result<Self::Matrix, Unproven>;

    /// The product with `vector`, which is cut or padded with zeros to fit.
    fn times(&self, matrix: &Self::Matrix, vector: &[Float]) -> Vec<Float>;

    /// Solves with `slope` in place of the first column, which makes the matrix the Jacobian.
    fn correct(
        &self,
        matrix: &mut Self::Matrix,
        slope: &mut [Float],
        residual: Vec<Float>,
        noise: Mag,
    ) -> Option<Correction>;
}

/// A solution of the equations. Its unknowns are `r, a₂, a₃, …`.
pub(crate) struct Solution {
    pub r: Float,
    pub coefficients: Vec<Float>,
    /// How far each unknown moves the residual.
    pub weights: Vec<Mag>,
    /// An estimate of the largest weighted error of an unknown.
    pub error: Mag,
}

/// `A′(r) a`, with an estimate of the length of its error.
struct Slope {
    vector: Vec<Float>,
    error: Mag,
}

/// The matrix of one step.
struct Step<Matrix> {
    r: Float,
    matrix: Matrix,
    /// An estimate of what truncation and rounding add to the length of a residual.
    noise: Mag,
}

/// Iterates from `root`, where `A′a` is `slope`, until the error is about `2^−target_bits`.
pub(crate) fn secant<E: Equations>(
    equations: &E,
    root: &Root,
    slope: &DVector<f64>,
    working_bits: u32,
    target_bits: u32,
) -> Result<Solution, Error> {
    let rows = slope.len() as f64;
    let float = |value: f64| Float::with_val(working_bits + SPARE_BITS, value);
    let mut r = float(root.r);
    let mut coefficients: Vec<_> = root.coefficients.iter().copied().map(float).collect();
    let mut slope = Slope::start(slope);
    let mut error = Mag::pow2(-START_BITS);
    let mut previous: Option<Step<E::Matrix>> = None;
    for _ in 0..MAX_STEPS {
        // The next secant divides this matrix by the error, and needs as many bits left.
        let bits = ((2.0 * (PESSIMISM_BITS - error.log2())) as u32).min(working_bits);
        coefficients.resize(equations.terms(bits), float(0.0));
        let noise = Mag::pow2(-i64::from(bits)) * (8.0 * rows.sqrt());
        let mut step = Step { r: r.clone(), matrix: equations.matrix(&r, bits)?, noise };
        let residual = equations.times(&step.matrix, &coefficients);
        if let Some(previous) = &previous {
            slope = slope.updated(previous, &step, &residual, |matrix| {
                equations.times(matrix, &coefficients)
            });
        }

        let correction =
            equations.correct(&mut step.matrix, &mut slope.vector, residual, noise.over(16.0));
        let correction = correction.ok_or(Error::NoConvergence(root.r))?;
        r += &correction.unknowns[0];
        add_to(&mut coefficients[1..], &correction.unknowns[1..]);

        let cross_term = correction.size() * (FREQUENCY * rows);
        let neglected = Mag::of_float(&correction.unknowns[0]) * (slope.error + cross_term);
        error = (noise + neglected + correction.left_over) * correction.sensitivity;
        if error <= Mag::pow2(-i64::from(target_bits)) * correction.weights[0].min(Mag::ONE) {
            return Ok(Solution { r, coefficients, weights: correction.weights, error });
        }
        // Coefficients that weigh less than the error are noise, and large enough to spoil a secant.
        let determined = correction.weights.iter().rposition(|&weight| weight > error);
        coefficients.truncate(determined.ok_or(Error::NoConvergence(root.r))? + 1);
        previous = Some(step);
    }
    Err(Error::NoConvergence(root.r))
}

impl Slope {
    fn start(slope: &DVector<f64>) -> Self {
        let error = Mag::new(slope.norm()) * Mag::pow2(-START_SLOPE_BITS);
        Self { vector: slope.iter().map(|&entry| Float::with_val(53, entry)).collect(), error }
    }

    /// The secant between two steps, unless they are so close that the old slope is better.
    fn updated<M>(
        self,
        from: &Step<M>,
        to: &Step<M>,
        residual: &[Float],
        residual_at: impl Fn(&M) -> Vec<Float>,
    ) -> Self {
        let run = to.r.clone() - &from.r;
        let drift = length(&self.vector) * Mag::of_float(&run) * FREQUENCY;
        let noise = (from.noise + to.noise) * Ball::new(run.clone(), Mag::ZERO).recip_mag();
        if noise >= self.error {
            return Self { error: self.error + drift, ..self };
        }
        let rises = residual.iter().zip(residual_at(&from.matrix));
        let vector = rises.map(|(now, before)| (now.clone() - before) / &run).collect();
        Self { vector, error: noise + drift }
    }
}
