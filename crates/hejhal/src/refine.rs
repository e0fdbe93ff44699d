//! From a plain float to any accuracy.

use interval_core::rug::Float;
use interval_core::{Ball, Mag, Unproven};
use maass_form::{Group, Parity, terms_needed};

use crate::correction::Correction;
use crate::error::{check_bits, check_r, checked_terms};
use crate::horocycle::{Sample, height_below, horocycle};
use crate::least_squares::{LeastSquares, normalise_columns};
use crate::polish::{Root, hecke_defect, polish};
use crate::precise::{Matrix, PreciseSystem, SPARE_BITS};
use crate::quick::{QUICK_BITS, QuickSystem, SAMPLE_PRECISION};
use crate::secant::{Equations, Solution, secant};
use crate::{Approximation, Error};

/// How far the form may lie from the `r` given.
pub(crate) const REACH: f64 = 1e-6;

/// Points at a second height, whose equations expose a solution that suits only the first.
pub(crate) const CHECK_POINTS: usize = 5;

/// Bits worked with beyond those asked for and those lost to conditioning.
const GUARD_BITS: u32 = 20;

/// Computes the newform whose spectral parameter is within 1e-6 of `r`.
///
/// The result has `r` right to `2^−bits`, and its series is automorphic to about `2^−bits`. Where
/// two forms are within reach, `r` must be several times closer to the one that is wanted.
///
/// # Errors
/// If no newform is there, or the input is past [`MAX_R`](crate::MAX_R), [`MAX_BITS`](crate::MAX_BITS) or
/// [`MAX_TERMS`](crate::MAX_TERMS).
pub fn refine(group: &Group, parity: Parity, r: f64, bits: u32) -> Result<Approximation, Error> {
    check_r(r)?;
    check_bits(bits)?;
    let kept = checked_terms(r, group.lowest_height(), bits)?.max(2);
    let root = polish(&QuickSystem::stacked(group, parity, r, 0)?, group.level(), r, REACH)?;
    let (height, sensitivity) = best_height(group, parity, &root)?;
    let lost = sensitivity.log2().clamp(0.0, 53.0).ceil() as u32;
    let working_bits = bits.max(QUICK_BITS) + lost + GUARD_BITS;
    let terms = checked_terms(r, height, working_bits)?;
    let samples = samples(group, height, terms, working_bits + SPARE_BITS)?;
    let equations = OneCusp { system: PreciseSystem::new(&samples, parity, terms), r, height };
    let linear = QuickSystem::new(&samples, parity, root.coefficients.len()).linearise(root.r);
    let slope = linear.slope_along(&root.coefficients);
    let solution = secant(&equations, &root, &slope, working_bits, bits + 4)?;
    let approximation = with_errors(group, parity, solution, kept);
    let accurate = approximation.r_error <= Mag::pow2(-i64::from(bits));
    if accurate { Ok(approximation) } else { Err(Error::NoConvergence(root.r)) }
}

/// The equations on a horocycle at `height`, for spectral parameters close to `r`.
struct OneCusp {
    system: PreciseSystem,
    r: f64,
    height: f64,
}

impl Equations for OneCusp {
    type Matrix = Matrix;

    fn terms(&self, bits: u32) -> usize {
        terms_needed(self.r, self.height, bits)
    }

    fn matrix(&self, r: &Float, bits: u32) -> Result<Matrix, Unproven> {
        self.system.matrix(r, self.terms(bits), bits)
    }

    fn times(&self, matrix: &Matrix, vector: &[Float]) -> Vec<Float> {
        matrix.times(vector)
    }

    fn correct(
        &self,
        matrix: &mut Matrix,
        slope: &mut [Float],
        residual: Vec<Float>,
        noise: Mag,
    ) -> Option<Correction> {
        matrix.swap_first_column(slope);
        let correction = Correction::solve(matrix, residual, noise);
        matrix.swap_first_column(slope);
        correction
    }
}

fn samples(group: &Group, height: f64, terms: usize, precision: u32) -> Result<Vec<Sample>, Error> {
    let mut samples = horocycle(group, height, terms + 2, precision)?;
    samples.extend(horocycle(group, group.lowest_height(), CHECK_POINTS, precision)?);
    Ok(samples)
}

/// One horocycle costs half as much as two, but is ill-conditioned near its spurious roots.
/// This gives the best of a few heights, and the factor by which errors grow there.
fn best_height(group: &Group, parity: Parity, root: &Root) -> Result<(f64, f64), Error> {
    let mut best = (group.lowest_height(), f64::INFINITY);
    for phase in [0.3, 1.1, 1.9] {
        let height = height_below(group, root.r, phase);
        let terms = root.coefficients.len();
        let samples = samples(group, height, terms, SAMPLE_PRECISION)?;
        let linear = QuickSystem::new(&samples, parity, terms).linearise(root.r);
        let slope = linear.slope_along(&root.coefficients);
        let mut jacobian = linear.value;
        jacobian.set_column(0, &slope);
        normalise_columns(&mut jacobian);
        let sensitivity = LeastSquares::new(jacobian).sensitivity();
        if sensitivity < best.1 {
            best = (height, sensitivity);
        }
    }
    Ok(best)
}

/// Keeps the first coefficients, and shares the weighted error out among the unknowns.
fn with_errors(group: &Group, parity: Parity, solution: Solution, kept: usize) -> Approximation {
    let exact = |value: Float| Ball::new(value, Mag::ZERO);
    let mut coefficients: Vec<_> = solution.coefficients.into_iter().map(exact).collect();
    // The equations know nothing of the Hecke relations, so these are an independent check.
    let defect = hecke_defect(group.level(), &coefficients, &solution.weights);
    let error = solution.error.max(defect * 2.0);
    coefficients.truncate(kept);
    let share = |&weight: &Mag| error * Ball::from(weight).recip_mag();
    let mut coefficient_errors: Vec<_> = solution.weights.iter().take(kept).map(share).collect();
    // The first unknown is r, since a₁ is fixed.
    let r_error = std::mem::replace(&mut coefficient_errors[0], Mag::ZERO);
    let (group, r) = (group.clone(), exact(solution.r));
    Approximation { group, parity, r, r_error, coefficients, coefficient_errors }
}
