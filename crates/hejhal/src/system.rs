//! The operator in plain floats, with a scale for each unknown and a core.

use std::f64::consts::TAU;
use std::sync::Arc;

use maass_operator::{Core, Operator, Waves, decay};

use crate::bessel::QuickTable;
use crate::{Complex, Error, Matrix};

/// The accuracy to which plain floats solve the equations.
pub(crate) const PLAIN_BITS: u32 = 52;
/// Plain floats solve for the unknowns that have decayed by fewer e-foldings than these. The table
/// reaches much farther, so that each of their columns is right relative to its own size.
const VISIBLE_DECAY: f64 = 40.0;

pub(crate) struct System {
    pub operator: Arc<Operator>,
    pub core: Core,
    /// For each frequency, the reciprocal of about the length of its columns.
    pub scales: Vec<f64>,
    /// That length for each unknown, or zero if plain floats do not see it.
    pub weights: Vec<f64>,
    /// The highest frequency that they see.
    pub visible: usize,
}

/// `A(r)` and `A′(r)`.
pub(crate) struct Linear {
    pub r: f64,
    pub value: Waves,
    pub slope: Waves,
}

/// The logarithm of about the size of `K̃` near `x`.
pub(crate) fn log_size(r: f64, x: f64) -> f64 {
    let width = (r * r - x * x).abs() + (r + 0.2).powf(4.0 / 3.0);
    0.5 * (TAU / 2.0).ln() - 0.25 * width.ln() - decay(r, x)
}

impl System {
    /// For orders near `r`. Past the core, the images are smaller by `e^{−core_decay}`.
    pub fn new(operator: Arc<Operator>, r: f64, core_decay: f64) -> Self {
        let level = f64::from(operator.classes().cusps().level());
        let (cutoff, lowest) = (operator.plain_cutoff(), operator.heights()[0]);
        let arguments = (1..=operator.frequencies()).map(|f| operator.argument(f, lowest));
        let is_visible = |&x: &f64| x + 1.0 < cutoff && decay(r, x) < VISIBLE_DECAY;
        let scales: Vec<_> =
            arguments.take_while(is_visible).map(|x| (-log_size(r, x)).exp()).collect();
        let weight =
            |unknown| scales.get(operator.frequency(unknown) - 1).map_or(0.0, |s| s.recip());
        let weights = (0..operator.unknowns()).map(weight).collect();
        let highest = ((Core::reach(r, core_decay) * level).ceil() as usize).min(scales.len());
        Self {
            core: Core::new(&operator, highest),
            visible: scales.len(),
            operator,
            scales,
            weights,
        }
    }

    /// With the waves up to the frequency `highest`.
    pub fn linearise(&self, r: f64, highest: usize) -> Result<Linear, Error> {
        let table =
            QuickTable::new(r, self.operator.least_argument(), self.operator.plain_cutoff());
        let [value, slope] = self.operator.waves(highest, |x| table.value(x))?;
        Ok(Linear { r, value, slope })
    }

    /// The core's matrix, with columns of about unit length.
    pub fn matrix(&self, waves: &Waves) -> Result<maass_operator::Matrix, Error> {
        Ok(self.core.matrix(&self.operator, waves, &self.scales)?)
    }

    /// All the rows, for each column of `vectors`.
    pub fn times(&self, waves: &Waves, vectors: &Matrix) -> Result<Matrix, Error> {
        let mut rows = Vec::with_capacity(self.operator.rows() * vectors.ncols());
        let size = self.operator.unknowns();
        // Real equations take two real vectors for the price of one, as the parts of a complex one.
        let is_real = self.operator.classes().look_real() && vectors.iter().all(|b| b.im == 0.0);
        for group in vectors.as_slice().chunks(if is_real { 2 * size } else { size }) {
            let (first, second) = group.split_at(size);
            if second.is_empty() {
                rows.extend(self.operator.apply(waves, first)?);
                continue;
            }
            let both: Vec<_> =
                first.iter().zip(second).map(|(a, b)| Complex::new(a.re, b.re)).collect();
            let both = self.operator.apply(waves, &both)?;
            rows.extend(both.iter().map(|row| Complex::from(row.re)));
            rows.extend(both.iter().map(|row| Complex::from(row.im)));
        }
        Ok(Matrix::from_vec(self.operator.rows(), vectors.ncols(), rows))
    }

    /// The unknowns that scaled vectors of the core stand for.
    pub fn unscaled(&self, scaled: &Matrix) -> Matrix {
        let mut vectors = Matrix::zeros(self.operator.unknowns(), scaled.ncols());
        for (place, &unknown) in self.core.columns.iter().enumerate() {
            vectors.set_row(unknown, &scaled.row(place).unscale(self.weights[unknown]));
        }
        vectors
    }

    /// The Frobenius norm of `vectors`, with each unknown weighted.
    pub fn norm(&self, vectors: &Matrix) -> f64 {
        let entries = vectors.iter().zip(self.weights.iter().cycle());
        entries.map(|(entry, weight)| (entry * weight).norm_sqr()).sum::<f64>().sqrt()
    }

    /// The change of the visible unknowns past the core that cancels their own rows of `residuals`.
    pub fn high_step(&self, waves: &Waves, residuals: &Matrix) -> Matrix {
        let (operator, heights) = (&self.operator, 0..self.operator.heights().len());
        let mut step = Matrix::zeros(operator.unknowns(), residuals.ncols());
        for unknown in 0..operator.unknowns() {
            let frequency = operator.frequency(unknown);
            if self.core.highest < frequency && frequency <= self.visible {
                let own = |height| waves.own(height, frequency);
                let squares: f64 = heights.clone().map(|height| own(height).powi(2)).sum();
                for (height, column) in
                    heights.clone().flat_map(|h| (0..residuals.ncols()).map(move |c| (h, c)))
                {
                    let row = residuals[(operator.row(height, unknown), column)];
                    step[(unknown, column)] -= row * (own(height) / squares);
                }
            }
        }
        step
    }

    /// `residuals`, with the rows of the unknowns that plain floats do not see set to zero.
    pub fn visible_rows(&self, residuals: &Matrix) -> Matrix {
        let mut rows = residuals.clone();
        for unknown in (0..self.weights.len()).filter(|&unknown| self.weights[unknown] == 0.0) {
            for height in 0..self.operator.heights().len() {
                rows.row_mut(self.operator.row(height, unknown)).fill(0.0.into());
            }
        }
        rows
    }
}

/// Factorises the normal equations of `matrix`, with the least damping that makes that possible.
pub(crate) fn normal_factors(matrix: &maass_operator::Matrix) -> Option<maass_operator::Cholesky> {
    let attempt = |damping: &f64| matrix.gram().ok()?.cholesky(-damping);
    [1e-12, 1e-10].iter().find_map(attempt)
}
