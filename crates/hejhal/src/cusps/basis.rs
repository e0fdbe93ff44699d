//! A multiprecision basis of an eigenspace, and its turn towards the Hecke eigenvectors.

use std::ops::Range;

use interval_core::{Ball, ComplexBall, Mag};
use maass_form::Character;

use super::hecke::{HeckeOperator, Splitting, exact, round};
use super::{Complex, Matrix};
use crate::least_squares::LeastSquares;

/// Lighter coefficients are left out, since plain floats could not hold their equations.
const LEAST_WEIGHT: f64 = 1e-18;

pub(super) struct Basis {
    pub r: Ball,
    pub r_weight: Mag,
    /// The unknowns of each vector.
    pub vectors: Vec<Vec<ComplexBall>>,
    /// How far each unknown moves the residual.
    pub weights: Vec<Mag>,
    /// An estimate of the largest weighted error of an unknown.
    pub error: Mag,
    /// How much of the other vectors each one may hold, in units of `error`.
    pub mixing: f64,
}

impl Basis {
    /// Removes from each vector what plain floats left in it of the other systems of
    /// eigenvalues. `leading` has the places of `a₁, a₂, …`.
    pub fn separate(
        &mut self,
        character: &Character,
        leading: &[usize],
        splitting: &Splitting,
    ) -> Option<()> {
        if splitting.primes.is_empty() {
            return Some(());
        }
        let weights = leading.iter().map_while(|&index| self.weights.get(index));
        let weights: Vec<_> = weights
            .map(|weight| weight.to_f64())
            .take_while(|&weight| weight > LEAST_WEIGHT)
            .collect();
        let operator = |&prime| HeckeOperator::new(character, prime, &weights, self.r.precision());
        let operators: Vec<_> = splitting.primes.iter().map(operator).collect();
        let mut separated = Vec::new();
        for system in &splitting.systems {
            for column in system.clone() {
                let (vector, mixing) =
                    self.eigenvector(&operators, &leading[..weights.len()], system, column)?;
                separated.push(vector);
                self.mixing = self.mixing.max(mixing);
            }
        }
        self.vectors = separated;
        Some(())
    }

    /// Gauss–Newton in the eigenvalues and the multiples of the vectors outside `system`, with a
    /// Jacobian in plain floats. Also gives the factor by which errors grow.
    fn eigenvector(
        &self,
        operators: &[HeckeOperator],
        leading: &[usize],
        system: &Range<usize>,
        column: usize,
    ) -> Option<(Vec<ComplexBall>, f64)> {
        let (size, precision) = (self.vectors.len(), self.r.precision());
        let others: Vec<_> = (0..size).filter(|other| !system.contains(other)).collect();
        let a = Matrix::from_fn(leading.len(), size, |n, vector| {
            round(&self.vectors[vector][leading[n]])
        });
        let (mut jacobian, mut eigenvalues) =
            (Matrix::zeros(0, others.len() + operators.len()), Vec::new());
        for (index, operator) in operators.iter().enumerate() {
            let [vectors, images] = operator.sides(&a);
            let (own, start, rows) = (vectors.column(column), jacobian.nrows(), vectors.nrows());
            let eigenvalue = own.dotc(&images.column(column)) / own.norm_squared();
            jacobian.resize_vertically_mut(start + rows, Complex::ZERO);
            let defects = (&images - &vectors * eigenvalue).select_columns(&others);
            jacobian.view_mut((start, 0), defects.shape()).copy_from(&defects);
            jacobian
                .view_mut((start, others.len() + index), (rows, 1))
                .copy_from(&own.unscale(-own.norm()));
            eigenvalues.push((exact(eigenvalue, precision), own.norm()));
        }
        let factors =
            (jacobian.nrows() >= jacobian.ncols()).then(|| LeastSquares::new(jacobian))?;
        let mut vector = self.vectors[column].clone();
        // A round gains 20 bits at the least.
        for _ in 0..precision / 10 {
            let a: Vec<_> = leading.iter().map(|&index| vector[index].clone()).collect();
            let defects = operators
                .iter()
                .zip(&eigenvalues)
                .flat_map(|(operator, (eigenvalue, _))| operator.defects(&a, eigenvalue));
            let defects: Vec<_> = defects.map(|defect| defect.midpoint()).collect();
            let unit = Ball::from(defects.iter().map(ComplexBall::mag).fold(self.error, Mag::max))
                .with_precision(precision);
            let right =
                Matrix::from_fn(defects.len(), 1, |row, _| -round(&(&defects[row] / &unit)));
            let (step, _) = factors.solve(right)?;
            let unscaled = |step: Complex| (exact(step, precision) * &unit).midpoint();
            for (&other, &step) in others.iter().zip(&step) {
                let factor = unscaled(step);
                for (entry, term) in vector.iter_mut().zip(&self.vectors[other]) {
                    *entry = (&factor * term + &*entry).midpoint();
                }
            }
            for ((eigenvalue, length), &step) in
                eigenvalues.iter_mut().zip(step.iter().skip(others.len()))
            {
                *eigenvalue += unscaled(step / *length);
            }
            if unit.mag() * step.norm() <= self.error {
                return Some((vector, 4.0 * factors.sensitivity()));
            }
        }
        None
    }
}
