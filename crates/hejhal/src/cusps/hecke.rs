//! Splitting an eigenspace into the joint eigenspaces of the Hecke operators.

use std::ops::Range;

use interval_core::{Ball, ComplexBall, Mag};
use maass_form::Character;
use maass_form::hecke::{good_primes, implied_with_character};
use nalgebra::ComplexField;

use super::roots::NullSpace;
use super::small::{eigenvalues, singular_vectors};
use super::{Complex, Matrix};
use crate::least_squares::LeastSquares;

/// Twins differ at one of the first few primes that do not divide the level.
const PRIMES: usize = 10;

/// Past this, plain floats do not determine an operator.
const MAX_SENSITIVITY: f64 = 1e8;

/// How an eigenspace falls apart.
pub(super) struct Splitting {
    /// The columns of the basis that each system of eigenvalues takes.
    pub systems: Vec<Range<usize>>,
    /// The primes that told systems apart.
    pub primes: Vec<usize>,
    /// The most that an error in the basis grew in an operator.
    pub sensitivity: f64,
}

pub(super) fn round(value: &ComplexBall) -> Complex {
    Complex::new(value.re.to_f64(), value.im.to_f64())
}

pub(super) fn exact(value: Complex, precision: u32) -> ComplexBall {
    ComplexBall::new(Ball::with_val(precision, value.re), Ball::with_val(precision, value.im))
}

/// The operator `T_p`, which takes `aₙ` to `a_{pn} + χ(p) a_{n/p}`.
pub(super) struct HeckeOperator {
    prime: usize,
    character: ComplexBall,
    /// For each `n` that it reaches: how well that coefficient of the image is known.
    weights: Vec<f64>,
}

impl HeckeOperator {
    /// `weights` are those of `a₁, a₂, …`.
    pub fn new(character: &Character, prime: usize, weights: &[f64], precision: u32) -> Self {
        let weight = |n: usize| weights[prime * n - 1].min(weights[n - 1]);
        let weights = (1..=weights.len() / prime).map(weight).collect();
        Self { prime, character: character.value(prime as i64, precision), weights }
    }

    /// The weighted coefficients of `(T_p − eigenvalue) f`.
    pub fn defects(&self, a: &[ComplexBall], eigenvalue: &ComplexBall) -> Vec<ComplexBall> {
        let defect = |(n, &weight): (usize, &f64)| {
            let mut sum = &a[self.prime * n - 1] - eigenvalue * &a[n - 1];
            if n.is_multiple_of(self.prime) {
                sum += &self.character * &a[n / self.prime - 1];
            }
            sum * weight
        };
        (1..).zip(&self.weights).map(defect).collect()
    }

    /// The weighted coefficients of the columns, and of their images.
    pub fn sides(&self, a: &Matrix) -> [Matrix; 2] {
        let (rows, character) = (self.weights.len(), round(&self.character));
        let images = Matrix::from_fn(rows, a.ncols(), |row, column| {
            let (n, a) = (row + 1, |n: usize| a[(n - 1, column)]);
            let lowered =
                if n.is_multiple_of(self.prime) { a(n / self.prime) } else { Complex::ZERO };
            a(self.prime * n) + character * lowered
        });
        [a.rows(0, rows).into_owned(), images]
            .map(|side| side.map_with_location(|row, _, entry| entry * self.weights[row]))
    }

    /// Mixtures of the columns that span each eigenspace, and the sensitivity of the operator.
    fn eigenspaces(&self, a: &Matrix) -> Option<(Vec<Matrix>, f64)> {
        let ([vectors, images], size) = (self.sides(a), a.ncols());
        let factors = (size > 1 && vectors.nrows() >= size).then(|| LeastSquares::new(vectors))?;
        let sensitivity = factors.sensitivity();
        let operator = (sensitivity < MAX_SENSITIVITY).then(|| factors.solve(images))??.0;
        let tolerance = 1e-6 + 1e-11 * sensitivity;
        let mut clusters: Vec<Vec<Complex>> = Vec::new();
        for value in eigenvalues(operator.clone())? {
            match clusters.iter_mut().find(|cluster| (cluster[0] - value).modulus() < tolerance) {
                Some(cluster) => cluster.push(value),
                None => clusters.push(vec![value]),
            }
        }
        let eigenspace = |cluster: &Vec<Complex>| {
            let mean = cluster.iter().sum::<Complex>() / cluster.len() as f64;
            let (_, vectors) = singular_vectors(&operator - Matrix::identity(size, size) * mean);
            vectors.columns(0, cluster.len()).into_owned()
        };
        (clusters.len() > 1).then(|| (clusters.iter().map(eigenspace).collect(), sensitivity))
    }
}

/// Changes the basis to joint eigenvectors. `leading` has the places of `a₁, a₂, …`.
pub(super) fn split(character: &Character, leading: &[usize], space: &mut NullSpace) -> Splitting {
    let weights: Vec<_> = leading.iter().map(|&index| space.weights[index]).collect();
    let systems = std::iter::once(0..space.basis.ncols()).collect();
    let mut splitting = Splitting { systems, primes: Vec::new(), sensitivity: 1.0 };
    for prime in good_primes(character.modulus()).take(PRIMES) {
        let operator = HeckeOperator::new(character, prime, &weights, 64);
        let before = splitting.systems.len();
        for system in std::mem::take(&mut splitting.systems) {
            let vectors = space.basis.columns_range(system.clone()).into_owned();
            let Some((parts, sensitivity)) = operator.eigenspaces(&vectors.select_rows(leading))
            else {
                splitting.systems.push(system);
                continue;
            };
            splitting.sensitivity = splitting.sensitivity.max(sensitivity);
            let mut start = system.start;
            for mixtures in parts {
                let part = start..start + mixtures.ncols();
                space.basis.columns_range_mut(part.clone()).copy_from(&(&vectors * mixtures));
                start = part.end;
                splitting.systems.push(part);
            }
        }
        if splitting.systems.len() > before {
            splitting.primes.push(prime);
        }
    }
    splitting
}

/// The largest failure of what a newform with `a₁ = 1` obeys and the equations know nothing of:
/// the Hecke relations, `|w| = 1` and `b = w · conj a` at the cusp zero. Each coefficient comes
/// with a weight, which says how much it matters.
pub(super) fn newform_defect(
    character: &Character,
    a: &[(ComplexBall, Mag)],
    at_zero: &[(ComplexBall, Mag)],
) -> Mag {
    let (w, weight) = &at_zero[0];
    let values: Vec<_> = a.iter().map(|(value, _)| value.clone()).collect();
    let relation = |index: usize| {
        let implied = implied_with_character(character, &values[..index])?;
        Some((implied - &values[index]).mag() * a[index].1)
    };
    let dual = |((b, own), (a, other)): (&(ComplexBall, Mag), &(ComplexBall, Mag))| {
        (w * a.conj() - b).mag() * own.min(*other).min(*weight)
    };
    let defects = (0..a.len()).filter_map(relation).chain(at_zero.iter().zip(a).map(dual));
    defects.fold((w.norm_squared() - 1).mag() * *weight, Mag::max)
}
