//! The values of the waves in plain floats.

use std::f64::consts::TAU;

use super::layout::Layout;
use super::normal::Operator;
use super::symmetry::{Symmetry, Waves};
use crate::bessel::QuickTable;
use crate::quick::DIFFERENCE_STEP;

/// The equations, apart from the factors that depend on `r`.
pub(super) struct QuickSystem<'a> {
    pub symmetry: &'a Symmetry<f64>,
    pub layout: Layout,
    /// For each height and point: the height of its image, and the waves without `K̃`.
    points: Vec<Vec<(f64, Waves<f64>)>>,
}

impl<'a> QuickSystem<'a> {
    pub fn new(symmetry: &'a Symmetry<f64>, layout: Layout) -> Self {
        let level = layout.level as f64;
        let pair = |x: f64, y: f64, frequency: f64| {
            let whole = (frequency * x / level).round() * level;
            let (sine, cosine) = (TAU * frequency.mul_add(x, -whole) / level).sin_cos();
            [y.sqrt() * (cosine + sine), y.sqrt() * (cosine - sine)]
        };
        let point = |x: f64, y: f64| {
            let norm = x.mul_add(x, y * y);
            let waves = (1..=layout.frequencies).map(|frequency| {
                let ([a, b], [c, d]) =
                    (pair(x, y, frequency as f64), pair(-x / norm, y / norm, frequency as f64));
                [a, b, c, d]
            });
            (y / norm, waves.collect())
        };
        let horocycle =
            |(y, abscissas): (f64, Vec<f64>)| abscissas.iter().map(|&x| point(x, y)).collect();
        let points = layout.horocycles().map(horocycle).collect();
        Self { symmetry, layout, points }
    }

    /// The waves up to a frequency, with `bessel` for `K̃`.
    fn waves(&self, frequencies: usize, bessel: impl Fn(f64) -> f64) -> Vec<Waves<f64>> {
        let at = |y: f64| -> Vec<f64> {
            let rate = TAU * y / self.layout.level as f64;
            (1..=frequencies).map(|frequency| bessel(rate * frequency as f64)).collect()
        };
        let mut all = Vec::new();
        for (points, &y) in self.points.iter().zip(&self.layout.heights) {
            let at_points = at(y);
            all.extend(points.iter().map(|(image, waves)| {
                let terms = waves.iter().zip(&at_points).zip(at(*image));
                terms
                    .map(|(([a, b, c, d], here), there)| [a * here, b * here, c * there, d * there])
                    .collect()
            }));
        }
        all
    }

    fn table(&self, r: f64, frequencies: usize) -> QuickTable {
        let [upper, lower] = self.layout.heights.map(|y| TAU * y / self.layout.level as f64);
        QuickTable::new(r, lower, upper * (frequencies + 1) as f64)
    }

    /// `A(r)`.
    pub fn value(&self, r: f64) -> Operator<'_> {
        let table = self.table(r, self.layout.frequencies);
        let waves = self.waves(self.layout.frequencies, |x| table.value(x));
        Operator::unscaled(self.symmetry, &self.layout.unknowns, waves)
    }

    /// The columns of `A′(r)` up to a frequency.
    pub fn slope(&self, r: f64, frequencies: usize) -> Operator<'_> {
        let (below, above) = (r - DIFFERENCE_STEP, r + DIFFERENCE_STEP);
        let [from, to] = [below, above].map(|r| self.table(r, frequencies));
        let waves = self.waves(frequencies, |x| (to.value(x) - from.value(x)) / (above - below));
        Operator::unscaled(self.symmetry, self.layout.up_to(frequencies), waves)
    }
}
