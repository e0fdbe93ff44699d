//! The automorphy equations `A(r) a = 0` in plain floats.

use std::f64::consts::TAU;

use interval_core::ComplexBall;
use maass_form::{Group, Parity};
use nalgebra::{DMatrix, DVector};

use crate::Error;
use crate::bessel::QuickTable;
use crate::error::checked_terms;
use crate::horocycle::{Sample, height_below, horocycle};
use crate::least_squares::normalise_columns;

/// Cutting the series at this accuracy costs about as much as rounding does.
pub(crate) const QUICK_BITS: u32 = 48;

/// The precision of pullbacks that are rounded to `f64`.
pub(crate) const SAMPLE_PRECISION: u32 = 96;

/// Half the step of the central difference in `r`, which leaves about 30 good bits.
pub(crate) const DIFFERENCE_STEP: f64 = 1.0 / 65536.0;

/// One side of every equation, apart from the factor that depends on `r`.
struct Side {
    /// `2πy` for each row.
    rates: Vec<f64>,
    /// `± √y cs(2πnx)`.
    waves: DMatrix<f64>,
}

impl Side {
    fn new<'a>(
        points: impl Iterator<Item = (&'a ComplexBall, i8)>,
        parity: Parity,
        terms: usize,
    ) -> Self {
        let points: Vec<_> = points.map(|(z, sign)| (z.re.to_f64(), z.im.to_f64(), sign)).collect();
        let waves = DMatrix::from_fn(points.len(), terms, |row, column| {
            let (x, y, sign) = points[row];
            let n = (column + 1) as f64;
            let angle = TAU * n.mul_add(x, -(n * x).round());
            f64::from(sign) * y.sqrt() * if parity.is_odd() { angle.sin() } else { angle.cos() }
        });
        Self { rates: points.iter().map(|&(_, y, _)| TAU * y).collect(), waves }
    }

    fn at(&self, table: &QuickTable) -> DMatrix<f64> {
        // Points of one horocycle share their argument.
        let mut last = (0.0, 0.0);
        self.waves.map_with_location(|row, column, wave| {
            let x = self.rates[row] * (column + 1) as f64;
            if x != last.0 {
                last = (x, table.value(x));
            }
            wave * last.1
        })
    }
}

/// A row for each sample and a column for each coefficient.
pub(crate) struct QuickSystem {
    points: Side,
    images: Side,
}

/// `A(r)` and `A′(r)`, both divided by the lengths of the columns of `A(r)`.
pub(crate) struct Linearisation {
    pub value: DMatrix<f64>,
    pub slope: DMatrix<f64>,
    pub lengths: DVector<f64>,
}

impl Linearisation {
    /// `A′(r) a`, with no scaling.
    pub fn slope_along(&self, coefficients: &DVector<f64>) -> DVector<f64> {
        &self.slope * coefficients.component_mul(&self.lengths)
    }
}

impl QuickSystem {
    pub fn new(samples: &[Sample], parity: Parity, terms: usize) -> Self {
        let points = samples.iter().map(|sample| (&sample.point, 1));
        let images = samples.iter().map(|sample| (&sample.image.point, sample.image.sign));
        Self { points: Side::new(points, parity, terms), images: Side::new(images, parity, terms) }
    }

    /// Two horocycles, for spectral parameters a little below `r`. They lie about a quarter of
    /// a wave apart, so that no spurious solution vanishes on both. Each `variant` moves them.
    pub fn stacked(group: &Group, parity: Parity, r: f64, variant: u32) -> Result<Self, Error> {
        let upper = (0.77 * f64::from(variant)) % 3.0;
        let heights = [upper, upper + 2.0].map(|phase| height_below(group, r, phase));
        let terms = checked_terms(r, heights[1], QUICK_BITS)?;
        let mut samples = Vec::new();
        for height in heights {
            samples.extend(horocycle(group, height, terms + 2, SAMPLE_PRECISION)?);
        }
        Ok(Self::new(&samples, parity, terms))
    }

    fn matrix(&self, r: f64) -> DMatrix<f64> {
        let rates = self.points.rates.iter().copied();
        let (lowest, highest) = (rates.clone().fold(f64::MAX, f64::min), rates.fold(0.0, f64::max));
        let table = QuickTable::new(r, lowest, highest * (self.points.waves.ncols() + 1) as f64);
        self.points.at(&table) - self.images.at(&table)
    }

    pub fn linearise(&self, r: f64) -> Linearisation {
        let (below, above) = (r - DIFFERENCE_STEP, r + DIFFERENCE_STEP);
        let mut slope = self.matrix(above) - self.matrix(below);
        let mut value = self.matrix(r);
        let lengths = normalise_columns(&mut value);
        for (mut column, length) in slope.column_iter_mut().zip(&lengths) {
            column /= length * (above - below);
        }
        Linearisation { value, slope, lengths }
    }
}
