//! Histograms, and their distance from a law.

use serde::Serialize;

use crate::law::{CELLS, CELLS_IN_UNIT, Law, REACH};

const CELLS_IN_BIN: usize = 50;
/// The highest moment that is kept for coefficients.
const MOMENTS: usize = 8;

/// A distribution, in floating point. What needs a sample is `None` if there is none.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Distribution {
    /// Its name in `docs/statistics.md`.
    pub name: &'static str,
    /// The law that it is compared with, as named there.
    pub law: &'static str,
    /// The forms that gave a sample.
    pub forms: u64,
    /// The spacings, the first zeros, the coefficients, or the zeros that pairs start from.
    pub samples: u64,
    /// The values that fall in no bin.
    pub outside: u64,
    /// The mean of the samples. A pair correlation has none.
    pub mean: Option<f64>,
    /// Their variance, likewise.
    pub variance: Option<f64>,
    /// The law's mean. A pair correlation has none.
    pub expected_mean: Option<f64>,
    /// The law's variance, likewise.
    pub expected_variance: Option<f64>,
    /// The largest gap between the integrals of the density and of the law.
    pub distance: Option<f64>,
    /// The same, with each form weighted alike.
    pub distance_by_form: Option<f64>,
    /// The histogram. It has no bins if there is no sample.
    pub bins: Vec<Bin>,
    /// For coefficients, the first eight moments.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub moments: Vec<Moment>,
    /// Points on the law's density, for plots.
    #[serde(skip)]
    pub(crate) curve: Vec<(f64, f64)>,
}

/// The mean of a power of the samples.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Moment {
    /// The exponent.
    pub order: u32,
    /// The mean over the samples.
    pub value: f64,
    /// The mean under the law.
    pub expected: f64,
}

/// The values in `[from, to)`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bin {
    /// The lower end.
    pub from: f64,
    /// The upper end.
    pub to: f64,
    /// How many there are.
    pub count: u64,
    /// The count, over the samples and the width.
    pub density: f64,
    /// The mean of the forms' own densities.
    pub density_by_form: f64,
    /// The mean of the law over the bin.
    pub expected: f64,
}

/// A distribution being gathered. Cell 0 is for values below `start`, and the last for large ones.
pub(crate) struct Tally {
    start: f64,
    counts: Vec<u64>,
    /// The sum over forms of each form's own shares.
    shares: Vec<f64>,
    forms: u64,
    samples: u64,
    /// The sums of the first, second, … powers.
    sums: Vec<f64>,
}

impl Tally {
    /// For distances between zeros.
    pub fn new() -> Self {
        let (counts, shares) = (vec![0; CELLS + 2], vec![0.0; CELLS + 2]);
        Self { start: 0.0, counts, shares, forms: 0, samples: 0, sums: vec![0.0; 2] }
    }

    pub fn of_coefficients() -> Self {
        Self { start: -REACH / 2.0, sums: vec![0.0; MOMENTS], ..Self::new() }
    }

    /// Adds one form's values.
    pub fn add(&mut self, values: &[f64]) {
        for (order, sum) in (1..).zip(&mut self.sums) {
            *sum += values.iter().map(|value| value.powi(order)).sum::<f64>();
        }
        self.count(values.iter().copied(), values.len());
    }

    /// Adds the distances from each of one form's points to the later ones. Points within reach of
    /// the last would lack partners, so no pair starts from them.
    pub fn add_pairs(&mut self, points: &[f64]) {
        let Some(last) = points.last() else { return };
        let starts = points.iter().rposition(|x| x + REACH <= *last).map_or(0, |at| at + 1);
        let distances = points[..starts].iter().enumerate().flat_map(|(at, x)| {
            points[at + 1..].iter().map(move |y| y - x).take_while(|&d| d < REACH)
        });
        self.count(distances.map(f64::abs), starts);
    }

    fn count(&mut self, values: impl Iterator<Item = f64>, samples: usize) {
        self.forms += u64::from(samples > 0);
        self.samples += samples as u64;
        let share = 1.0 / samples as f64;
        values.for_each(|value| {
            let cell = ((value - self.start) * CELLS_IN_UNIT + 1.0) as u32 as usize;
            let cell = cell.min(CELLS + 1);
            self.counts[cell] += 1;
            self.shares[cell] += share;
        });
    }

    /// The value that lies so many cells above the start.
    fn place(&self, cells: f64) -> f64 {
        (cells + self.start * CELLS_IN_UNIT) / CELLS_IN_UNIT
    }

    pub fn finish(&self, name: &'static str, law: &Law) -> Distribution {
        let (samples, forms, any) = (self.samples as f64, self.forms as f64, self.samples > 0);
        let expected = law.masses();
        let bin = |first: usize| {
            let (end, width) = (first + CELLS_IN_BIN, CELLS_IN_BIN as f64 / CELLS_IN_UNIT);
            let count = self.counts[first + 1..=end].iter().sum();
            Bin {
                from: self.place(first as f64),
                to: self.place(end as f64),
                count,
                density: count as f64 / samples / width,
                density_by_form: self.shares[first + 1..=end].iter().sum::<f64>() / forms / width,
                expected: expected[first..end].iter().sum::<f64>() / width,
            }
        };
        let moment = |(order, sum): (u32, &f64)| {
            Some(Moment { order, value: sum / samples, expected: law.moment(order)? })
        };
        let has_moments = any && self.sums.len() == MOMENTS;
        let point = |cell: usize| (self.place(cell as f64 + 0.5), expected[cell] * CELLS_IN_UNIT);
        let expected_mean = law.moment(1);
        let mean = (any && expected_mean.is_some()).then(|| self.sums[0] / samples);
        Distribution {
            name,
            law: law.name(),
            forms: self.forms,
            samples: self.samples,
            outside: self.counts[0] + self.counts[CELLS + 1],
            mean,
            variance: mean.map(|mean| (self.sums[1] / samples - mean * mean).max(0.0)),
            expected_mean,
            expected_variance: law.moment(2).zip(expected_mean).map(|(two, one)| two - one * one),
            distance: any.then(|| distance(&expected, |cell| self.counts[cell] as f64 / samples)),
            distance_by_form: any.then(|| distance(&expected, |cell| self.shares[cell] / forms)),
            bins: (0..CELLS).step_by(CELLS_IN_BIN).filter(|_| any).map(bin).collect(),
            moments: (1..).zip(&self.sums).filter(|_| has_moments).filter_map(moment).collect(),
            curve: (0..CELLS).step_by(10).chain([CELLS - 1]).map(point).collect(),
        }
    }
}

/// `mass` is indexed as a tally's cells are.
fn distance(expected: &[f64], mass: impl Fn(usize) -> f64) -> f64 {
    let mut gap = mass(0);
    (1..).zip(expected).fold(gap, |largest, (cell, expected)| {
        gap += mass(cell) - expected;
        largest.max(gap.abs())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forms_are_pooled_and_averaged() {
        let mut tally = Tally::new();
        for values in [&[1.01][..], &[], &[-0.0005, 2.01, 7.0]] {
            tally.add(values);
        }
        let found = tally.finish("", &Law::Wigner);
        assert_eq!((found.forms, found.samples, found.outside), (2, 4, 2));
        let bin = &found.bins[20];
        assert_eq!((bin.from, bin.count, bin.density, bin.density_by_form), (1.0, 1, 5.0, 10.0));
    }

    /// The surmise has the mass `erf(2/√π) − (4/π) exp(−4/π) = 0.53305` below 1.
    #[test]
    fn a_lattice_is_far_from_both_laws() {
        let mut spacings = Tally::new();
        spacings.add(&[1.0; 9]);
        assert!((spacings.finish("", &Law::Wigner).distance.unwrap() - 0.53305).abs() < 1e-5);

        let mut pairs = Tally::new();
        pairs.add_pairs(&(0..10).map(f64::from).collect::<Vec<_>>());
        let found = pairs.finish("", &Law::PairCorrelation);
        let filled = found.bins.iter().filter(|bin| bin.count > 0).map(|bin| (bin.from, bin.count));
        assert_eq!(filled.collect::<Vec<_>>(), [(1.0, 6), (2.0, 6), (3.0, 6)]);
        // Just below 1 the law has the mass 1 − Si(2π)/π, and the lattice none.
        assert!((found.distance.unwrap() - 0.548588).abs() < 1e-6);
    }
}
