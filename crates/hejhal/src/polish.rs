//! From a rough `r` to a solution in plain floats, and the tests that it must pass.

use interval_core::{Ball, Mag};
use maass_form::hecke::{implied_coefficient, prime_factors};
use nalgebra::DVector;

use crate::Error;
use crate::least_squares::LeastSquares;
use crate::quick::{Linearisation, QuickSystem};

const MAX_STEPS: usize = 12;

/// After a step this small, the error in `r` is that of rounding.
const LAST_STEP: f64 = 1e-11;

/// The largest residual of a solution, relative to its size. Forms leave about 1e-14.
pub(crate) const RESIDUAL_TOLERANCE: f64 = 1e-10;

/// The largest weighted defect in a Hecke relation. It allows for a neighbour 1e-8 away.
pub(crate) const HECKE_TOLERANCE: f64 = 1e-4;

/// A newform, to the accuracy of plain floats.
pub(crate) struct Root {
    pub r: f64,
    /// `a₁ = 1, a₂, …`.
    pub coefficients: DVector<f64>,
}

/// Runs Gauss–Newton from `start`, and gives up if it strays further than `reach`.
pub(crate) fn polish(
    system: &QuickSystem,
    level: u32,
    start: f64,
    reach: f64,
) -> Result<Root, Error> {
    let mut r = start;
    for _ in 0..MAX_STEPS {
        let linear = system.linearise(r);
        let Some(step) = gauss_newton_step(&linear) else { break };
        r += step.shift;
        if !(start - reach..=start + reach).contains(&r) {
            break;
        }
        if step.shift.abs() < LAST_STEP {
            if step.residual > RESIDUAL_TOLERANCE {
                break;
            }
            let coefficients = step.solution.component_div(&(&linear.lengths / linear.lengths[0]));
            return accept(Root { r, coefficients }, level, &linear.lengths);
        }
    }
    Err(Error::NoForm(start))
}

struct Step {
    shift: f64,
    /// A null vector of the scaled matrix after the shift, with first entry 1.
    solution: DVector<f64>,
    residual: f64,
}

/// Fits the coefficients at fixed `r`, then shifts `r` to cancel what they leave over.
fn gauss_newton_step(Linearisation { value, slope, .. }: &Linearisation) -> Option<Step> {
    let rest = LeastSquares::new(value.columns_range(1..).into_owned());
    let (fit, left_over) = rest.solve(-value.columns(0, 1))?;
    let (fit_rate, left_over_rate) = rest.solve(-(slope * fit.clone().insert_row(0, 1.0)))?;
    let shift = -left_over.dot(&left_over_rate) / left_over_rate.norm_squared();
    let solution = (fit + fit_rate * shift).column(0).insert_row(0, 1.0);
    let residual = (left_over + left_over_rate * shift).norm() / solution.norm();
    Some(Step { shift, solution, residual })
}

fn accept(root: Root, level: u32, lengths: &DVector<f64>) -> Result<Root, Error> {
    // A newform has |aₚ| = 1/√p at each prime of the level.
    let is_new_at = |prime: u32| {
        let expected = f64::from(prime).sqrt().recip();
        let found = root.coefficients.get(prime as usize - 1);
        found.is_some_and(|a| (a.abs() - expected).abs() < HECKE_TOLERANCE)
    };
    if !prime_factors(level).into_iter().all(is_new_at) {
        return Err(Error::Oldform(root.r));
    }
    let balls: Vec<_> = root.coefficients.iter().map(|&a| Ball::with_val(53, a)).collect();
    let weights: Vec<_> = lengths.iter().map(|length| Mag::new(length / lengths[0])).collect();
    let holds = hecke_defect(level, &balls, &weights) < Mag::new(HECKE_TOLERANCE);
    if holds { Ok(root) } else { Err(Error::NoForm(root.r)) }
}

/// The largest failure of a Hecke relation, each `aₙ` weighted by how much it matters.
pub(crate) fn hecke_defect(level: u32, coefficients: &[Ball], weights: &[Mag]) -> Mag {
    let defect = |index: usize| {
        let implied = implied_coefficient(level, &coefficients[..index])?;
        Some((implied - &coefficients[index]).mag() * weights[index])
    };
    (0..coefficients.len()).filter_map(defect).fold(Mag::ZERO, Mag::max)
}
