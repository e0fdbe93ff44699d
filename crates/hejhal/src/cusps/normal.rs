//! `A(r)` in plain floats, and its normal equations. The matrix itself is never stored.

use super::cholesky::{Cholesky, Column};
use super::layout::Unknown;
use super::symmetry::{Symmetry, Waves};
use super::{Complex, Vector};

/// Added to the unit diagonal of `AᴴA`, to keep it positive through rounding at a root.
const DAMPING: f64 = 1e-13;

/// A matrix with a row for each point and class, and a column for each unknown.
pub(super) struct Operator<'a> {
    pub symmetry: &'a Symmetry<f64>,
    pub unknowns: &'a [Unknown],
    /// For each point.
    pub waves: Vec<Waves<f64>>,
    /// The factor of each column. Zero holds its unknown fixed.
    pub scales: Vec<f64>,
}

/// The parts in the four joint eigenspaces of the involutions.
fn parts<T: Copy + std::ops::Add<Output = T> + std::ops::Sub<Output = T>>(
    [a, b, c, d]: [T; 4],
) -> [T; 4] {
    [(a + b) + (c + d), (a - b) + (c - d), (a + b) - (c + d), (a - b) - (c - d)]
}

impl<'a> Operator<'a> {
    pub fn unscaled(
        symmetry: &'a Symmetry<f64>,
        unknowns: &'a [Unknown],
        waves: Vec<Waves<f64>>,
    ) -> Self {
        Self { symmetry, unknowns, waves, scales: vec![1.0; unknowns.len()] }
    }

    pub fn times(&self, vector: &[Complex]) -> Vector {
        let scaled: Vec<_> = vector.iter().zip(&self.scales).map(|(x, scale)| x * scale).collect();
        let defects = |waves| self.symmetry.defects(waves, self.unknowns, &scaled);
        self.waves.iter().map(defects).collect::<Vec<_>>().concat().into()
    }

    pub fn adjoint_times(&self, rows: &Vector) -> Vector {
        let mut sums = vec![Complex::ZERO; self.unknowns.len()];
        for (waves, rows) in self.waves.iter().zip(rows.as_slice().chunks(self.symmetry.classes()))
        {
            let [a, b, c, d] = self.symmetry.orbit(rows);
            for (sum, &Unknown { class, frequency, .. }) in sums.iter_mut().zip(self.unknowns) {
                let wave = waves[frequency - 1];
                *sum += (a[class] * wave[0] + b[class] * wave[1])
                    + (c[class] * wave[2] + d[class] * wave[3]);
            }
        }
        Vector::from_fn(sums.len(), |index, _| sums[index] * self.scales[index])
    }

    /// Scales each column to length 1, apart from the `fixed` ones, and factorises.
    ///
    /// An entry of `AᴴA` is a sum over the four eigenspaces: an entry of the projector, which
    /// depends only on the classes, times a sum over the points, which needs only the frequencies.
    pub fn factorise(mut self, fixed: &[usize]) -> Option<Factorised<'a>> {
        let (points, projectors) = (self.waves.len(), projectors(self.symmetry));
        let by_frequency: Vec<_> = (0..self.waves[0].len())
            .flat_map(|frequency| self.waves.iter().map(move |waves| parts(waves[frequency])))
            .collect();
        let waves = |unknown: &Unknown| &by_frequency[(unknown.frequency - 1) * points..][..points];
        let entry = |row: &Unknown, column: &Unknown| {
            let mut sums = [0.0; 4];
            for (left, right) in waves(row).iter().zip(waves(column)) {
                sums = std::array::from_fn(|part| left[part].mul_add(right[part], sums[part]));
            }
            let [a, b, c, d] = &projectors[column.class][row.class];
            (a * sums[0] + b * sums[1]) + (c * sums[2] + d * sums[3])
        };
        self.scales = self.unknowns.iter().map(|own| entry(own, own).re.sqrt().recip()).collect();
        fixed.iter().for_each(|&index| self.scales[index] = 0.0);
        let column = |(index, own)| {
            let below = self.unknowns[index..].iter().zip(&self.scales[index..]);
            let entries =
                below.map(|(other, scale)| entry(other, own) * (scale * self.scales[index]));
            let (mut re, im): (Vec<_>, _) = entries.map(|entry| (entry.re, entry.im)).unzip();
            re[0] = 1.0 + DAMPING;
            Column { re, im }
        };
        let factors = Cholesky::new(self.unknowns.iter().enumerate().map(column).collect())?;
        Some(Factorised { operator: self, factors })
    }
}

/// By column and row, the entries of the projectors on the four eigenspaces.
fn projectors(symmetry: &Symmetry<f64>) -> Vec<Vec<[Complex; 4]>> {
    let classes = symmetry.classes();
    let column = |class: usize| {
        let mut quarter = vec![Complex::ZERO; classes];
        quarter[class].re = 0.25;
        let orbit = symmetry.orbit(&quarter);
        (0..classes).map(|row| parts(orbit.each_ref().map(|image| image[row]))).collect()
    };
    (0..classes).map(column).collect()
}

/// A matrix with unit columns, and the factors of its damped normal equations.
pub(super) struct Factorised<'a> {
    pub operator: Operator<'a>,
    pub factors: Cholesky,
}

impl Factorised<'_> {
    /// The least-squares solution, with an error that grows as the condition number squared.
    pub fn fit(&self, rows: &Vector) -> Vector {
        self.factors.solve(&self.operator.adjoint_times(rows))
    }

    /// The least-squares solution and what it leaves over, refined for as long as that helps.
    pub fn solve(&self, mut rows: Vector) -> (Vector, Vector) {
        let (mut solution, mut before) = (Vector::zeros(self.operator.unknowns.len()), f64::MAX);
        loop {
            let step = self.fit(&rows);
            rows -= self.operator.times(step.as_slice());
            solution += &step;
            let size = step.norm();
            if !(size < 0.8 * before && size > 1e-13 * solution.norm()) {
                return (solution, rows);
            }
            before = size;
        }
    }
}
