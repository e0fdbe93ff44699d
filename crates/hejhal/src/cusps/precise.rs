//! The equations for a whole basis at once, in multiprecision.
//!
//! The secant method sees one real vector. Its first entry stands for `r`. The rest run through
//! the unknowns, within each through the basis, and within that through the two parts.

use std::f64::consts::TAU;

use interval_core::rug::Float;
use interval_core::{Ball, Mag, Unproven};
use kbessel::Table;
use maass_form::Cusps;
use nalgebra::DMatrix;
use rayon::prelude::*;

use super::layout::{Layout, frequencies};
use super::normal::{Factorised, Operator};
use super::symmetry::{Symmetry, Waves};
use super::{Complex, Vector};
use crate::correction::{Correction, Rounded, scaled};
use crate::precise::SPARE_BITS;
use crate::secant::Equations;
use crate::shifts::scattered;

pub(super) struct PreciseSystem<'a> {
    pub cusps: &'a Cusps,
    pub layout: &'a Layout,
    pub symmetry: &'a Symmetry<Float>,
    pub rounded: &'a Symmetry<f64>,
    /// Close to the root.
    pub r: f64,
    /// The unknowns that stay fixed: as many as the basis has vectors.
    pub fixed: Vec<usize>,
}

/// The waves of each point at one `r`.
pub(super) struct Values {
    waves: Vec<Waves<Float>>,
    precision: u32,
}

/// The complex numbers in a real vector, as real and imaginary parts in turn.
pub(super) fn flatten<'a>(
    values: impl IntoIterator<Item = &'a Complex>,
) -> impl Iterator<Item = f64> {
    values.into_iter().flat_map(|value| [value.re, value.im])
}

fn unflatten(parts: &[f64]) -> Vector {
    Vector::from_fn(parts.len() / 2, |index, _| {
        Complex::new(parts[2 * index], parts[2 * index + 1])
    })
}

impl PreciseSystem<'_> {
    fn frequencies(&self, bits: u32) -> usize {
        frequencies(self.cusps, self.r, bits).min(self.layout.frequencies)
    }

    /// `√y K̃(2πνy)` for each frequency, as far as the argument is below `cutoff`.
    fn bessel(&self, table: &Table, y: &Float, cutoff: f64) -> Result<Vec<Float>, Unproven> {
        let (rate, root) = (self.angle(y), y.clone().sqrt());
        let arguments =
            (1u32..).map(|frequency| rate.clone() * frequency).take_while(|x| *x < cutoff);
        arguments.map(|x| Ok(root.clone() * table.value(&Ball::new(x, Mag::ZERO))?.mid())).collect()
    }

    /// `2π · coordinate / N`.
    fn angle(&self, coordinate: &Float) -> Float {
        (coordinate.clone() << 1u32) * Ball::pi(coordinate.prec()).mid() / self.cusps.level()
    }

    /// The waves at `x` and `−x` with these amplitudes, and zeros after them.
    fn pairs(&self, x: &Float, amplitudes: &[Float]) -> impl Iterator<Item = [Float; 2]> {
        let (sine, cosine) = self.angle(x).sin_cos(Float::new(x.prec()));
        let one = Float::with_val(x.prec(), 1);
        let waves = amplitudes.iter().scan((one.clone(), one), move |(plus, minus), amplitude| {
            (*plus, *minus) = (
                plus.clone() * &cosine + minus.clone() * &sine,
                minus.clone() * &cosine - plus.clone() * &sine,
            );
            Some([plus.clone() * amplitude, minus.clone() * amplitude])
        });
        waves.chain(std::iter::repeat([Float::new(1), Float::new(1)]))
    }

    /// The factors of the matrix with each frequency divided by a power of two, and the powers.
    fn factorise(&self, values: &Values) -> Option<(Factorised<'_>, Vec<i32>)> {
        let frequencies = values.waves[0].len();
        let largest = |index: usize| {
            values.waves.iter().flat_map(|waves| &waves[index]).filter_map(Float::get_exp).max()
        };
        let exponents = (0..frequencies).map(largest).collect::<Option<Vec<i32>>>()?;
        let round = |waves: &Waves<Float>| {
            let pairs = waves.iter().zip(&exponents);
            pairs
                .map(|(four, &exponent)| four.each_ref().map(|wave| scaled(wave, exponent)))
                .collect()
        };
        let (unknowns, waves) =
            (self.layout.up_to(frequencies), values.waves.iter().map(round).collect());
        let factors = Operator::unscaled(self.rounded, unknowns, waves).factorise(&self.fixed)?;
        Some((factors, unknowns.iter().map(|unknown| exponents[unknown.frequency - 1]).collect()))
    }

    /// Solves for each vector of the basis in turn. Gives the unknowns and what is left over.
    fn solve_each(&self, factors: &Factorised, rows: &[f64]) -> (DMatrix<f64>, DMatrix<f64>) {
        let parts = rows.par_chunks(rows.len() / self.fixed.len());
        let (solutions, left_over): (Vec<_>, Vec<_>) =
            parts.map(|rows| factors.solve(unflatten(rows))).unzip();
        let scales = factors.operator.scales.iter().enumerate();
        let unknowns: Vec<_> = scales
            .flat_map(|(index, scale)| {
                solutions.iter().map(move |solution| solution[index] * scale)
            })
            .collect();
        let column = |parts: Vec<f64>| DMatrix::from_vec(parts.len(), 1, parts);
        (
            column(flatten(&unknowns).collect()),
            column(flatten(left_over.iter().flatten()).collect()),
        )
    }
}

/// The most that the unknowns move when the rows move by a unit vector, by power iteration.
fn sensitivity(Factorised { operator, factors }: &Factorised) -> f64 {
    let scale =
        |vector: Vector| vector.map_with_location(|row, _, entry| entry * operator.scales[row]);
    let mut vector = scattered(operator.scales.len(), 0);
    for _ in 0..4 {
        vector = scale(factors.solve(&scale(vector.normalize())));
    }
    vector.norm().sqrt()
}

impl Equations for PreciseSystem<'_> {
    type Matrix = Values;

    fn terms(&self, bits: u32) -> usize {
        1 + 2 * self.fixed.len() * self.layout.up_to(self.frequencies(bits)).len()
    }

    fn matrix(&self, r: &Float, bits: u32) -> Result<Values, Unproven> {
        let (precision, frequencies) = (bits + SPARE_BITS, self.frequencies(bits));
        let lowest = TAU * self.layout.heights[1] / self.layout.level as f64;
        let cutoff = lowest * (frequencies + 1) as f64;
        let table = Table::new(&Ball::new(r.clone(), Mag::ZERO), 0.999 * lowest, cutoff, bits)?;
        let mut waves = Vec::new();
        for (height, abscissas) in self.layout.horocycles() {
            let y = Float::with_val(precision, height);
            let at_points = self.bessel(&table, &y, cutoff)?;
            waves.par_extend(abscissas.into_par_iter().map(|x| {
                let x = Float::with_val(precision, x);
                let norm = x.clone().square() + y.clone().square();
                let at_image = self.bessel(&table, &(y.clone() / &norm), cutoff)?;
                let image = -x.clone() / &norm;
                let pairs = self.pairs(&x, &at_points).zip(self.pairs(&image, &at_image));
                Ok(pairs.map(|([a, b], [c, d])| [a, b, c, d]).take(frequencies).collect())
            }));
        }
        Ok(Values { waves: waves.into_iter().collect::<Result<_, Unproven>>()?, precision })
    }

    fn times(&self, values: &Values, vector: &[Float]) -> Vec<Float> {
        let (unknowns, mut rows) = (self.layout.up_to(values.waves[0].len()), Vec::new());
        for column in 0..self.fixed.len() {
            let parts = vector[1..].as_chunks().0.iter().skip(column).step_by(self.fixed.len());
            let vector: Vec<_> =
                parts.map(|[re, im]| nalgebra::Complex::new(re.clone(), im.clone())).collect();
            rows.par_extend(values.waves.par_iter().flat_map_iter(|waves| {
                let defects = self.symmetry.defects(waves, unknowns, &vector);
                defects.into_iter().flat_map(|defect| [defect.re, defect.im])
            }));
        }
        rows
    }

    fn correct(
        &self,
        values: &mut Values,
        slope: &mut [Float],
        residual: Vec<Float>,
        noise: Mag,
    ) -> Option<Correction> {
        let (factors, exponents) = self.factorise(values)?;
        let exponent = slope.iter().filter_map(Float::get_exp).max()?;
        let rounded: Vec<_> = slope.iter().map(|entry| scaled(entry, exponent)).collect();
        // The shift in r cancels what the other unknowns leave over.
        let (rates, left_over_rate) = self.solve_each(&factors, &rounded);
        let solve = |right: DMatrix<f64>| {
            let (fit, left_over) = self.solve_each(&factors, right.as_slice());
            let shift = left_over.dot(&left_over_rate) / left_over_rate.norm_squared();
            shift.is_finite().then(|| (fit - &rates * shift).insert_row(0, shift))
        };
        let times = |step: &[Float]| {
            let rows = self.times(values, step).into_iter().zip(&*slope);
            rows.map(|(row, slope)| row + slope * &step[0]).collect()
        };
        let repeated = exponents.iter().flat_map(|&exponent| vec![exponent; 2 * self.fixed.len()]);
        let rounded = Rounded {
            exponents: std::iter::once(exponent).chain(repeated).collect(),
            sensitivity: sensitivity(&factors) + rates.amax().max(1.0) / left_over_rate.norm(),
            solve: &solve,
        };
        Correction::iterate(&rounded, times, values.precision, residual, noise)
    }
}
