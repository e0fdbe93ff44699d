//! Murmurations: the mean of `a_p` by root number, against `p` over the analytic conductor.

use serde::Serialize;

/// The bins cover `0 ≤ p/C < END`, which is as far as a survey keeps `a_p`.
pub(crate) const END: f64 = 2.0;
/// The number of bins, and the names of the series. The narrow bins resolve the peak at `p = C`,
/// and the wide ones serve tables and small families.
const NARROW: (usize, [&str; 3]) = (100, ["root_number_plus", "root_number_minus", "signed"]);
const WIDE: (usize, [&str; 3]) =
    (20, ["root_number_plus_wide", "root_number_minus_wide", "signed_wide"]);

/// The mean of `√p a_p` as a function of `p/C`, in floating point. `C` is `N(1/4 + r²)/4π²`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Murmuration {
    /// Its name in `docs/statistics.md`.
    pub name: &'static str,
    /// The forms that gave a sample.
    pub forms: u64,
    /// The pairs of a form and a good prime.
    pub samples: u64,
    /// Every bin, the empty ones too.
    pub bins: Vec<MurmurationBin>,
}

/// The samples with `from ≤ p/C < to`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MurmurationBin {
    /// The lower end.
    pub from: f64,
    /// The upper end.
    pub to: f64,
    /// How many there are.
    pub count: u64,
    /// The mean of `√p a_p`, if there is a sample.
    pub mean: Option<f64>,
    /// Its standard error if forms were independent. It needs samples from two forms.
    pub error: Option<f64>,
    /// The mean of `a_p` itself.
    pub mean_a_p: Option<f64>,
}

/// Sums over forms, each of which has `n` samples in the bin, with the sum `y`.
#[derive(Clone, Copy, Default)]
struct Sums {
    forms: u64,
    n: f64,
    y: f64,
    nn: f64,
    ny: f64,
    yy: f64,
    a_p: f64,
}

impl Sums {
    fn add(&mut self, sign: f64, coefficients: &[(u32, f64)]) {
        let n = coefficients.len() as f64;
        let y = sign * coefficients.iter().map(|&(p, a)| f64::from(p).sqrt() * a).sum::<f64>();
        self.forms += 1;
        self.n += n;
        self.y += y;
        self.nn += n * n;
        self.ny += n * y;
        self.yy += y * y;
        self.a_p += sign * coefficients.iter().map(|&(_, a)| a).sum::<f64>();
    }

    fn finish(&self, from: f64, to: f64) -> MurmurationBin {
        let (mean, forms) = (self.y / self.n, self.forms as f64);
        // `Σ (y − n · mean)²`: one form's coefficients need not be independent of each other.
        let scatter = (self.yy - 2.0 * mean * self.ny + mean * mean * self.nn).max(0.0);
        MurmurationBin {
            from,
            to,
            count: self.n as u64,
            mean: (self.forms > 0).then_some(mean),
            error: (self.forms > 1).then(|| (scatter * forms / (forms - 1.0)).sqrt() / self.n),
            mean_a_p: (self.forms > 0).then(|| self.a_p / self.n),
        }
    }
}

/// One series being gathered.
struct Series {
    name: &'static str,
    forms: u64,
    sums: Vec<Sums>,
}

impl Series {
    fn bins_in_unit(&self) -> f64 {
        self.sums.len() as f64 / END
    }

    fn add(&mut self, sign: f64, conductor: f64, coefficients: &[(u32, f64)]) {
        let (bins, in_unit) = (self.sums.len(), self.bins_in_unit());
        let bin = |&(p, _): &(u32, f64)| (f64::from(p) / conductor * in_unit) as usize;
        let inside = &coefficients[..coefficients.partition_point(|one| bin(one) < bins)];
        self.forms += u64::from(!inside.is_empty());
        for run in inside.chunk_by(|a, b| bin(a) == bin(b)) {
            self.sums[bin(&run[0])].add(sign, run);
        }
    }

    fn finish(&self) -> Murmuration {
        let edge = |at: usize| at as f64 / self.bins_in_unit();
        let bin = |(at, sums): (usize, &Sums)| sums.finish(edge(at), edge(at + 1));
        let bins: Vec<_> = self.sums.iter().enumerate().map(bin).collect();
        let samples = bins.iter().map(|bin| bin.count).sum();
        Murmuration { name: self.name, forms: self.forms, samples, bins }
    }
}

/// The series of [`NARROW`] and of [`WIDE`].
pub(crate) struct Murmurations([[Series; 3]; 2]);

impl Murmurations {
    pub fn new() -> Self {
        Self([NARROW, WIDE].map(|(bins, names)| {
            names.map(|name| Series { name, forms: 0, sums: vec![Sums::default(); bins] })
        }))
    }

    /// Adds one form's `p` and `a_p`, by increasing `p`.
    pub fn add(&mut self, root_number: i8, conductor: f64, coefficients: &[(u32, f64)]) {
        for [plus, minus, signed] in &mut self.0 {
            let own = if root_number < 0 { minus } else { plus };
            own.add(1.0, conductor, coefficients);
            signed.add(f64::from(root_number), conductor, coefficients);
        }
    }

    pub fn finish(&self) -> Vec<Murmuration> {
        self.0.iter().flatten().map(Series::finish).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Squares stand in for primes, so that the sums can be done by hand.
    #[test]
    fn errors_treat_a_form_as_one_draw() {
        let mut gathered = Murmurations::new();
        gathered.add(1, 1000.0, &[(4, 1.0), (9, 2.0), (2000, 1.0)]);
        gathered.add(-1, 1000.0, &[(16, -0.25), (100, 1.0)]);
        gathered.add(-1, 0.9, &[(2, 1.0)]);
        let [plus, minus, signed, ..] = &gathered.finish()[..] else { panic!() };
        assert_eq!(
            [plus, minus, signed].map(|one| (one.forms, one.samples)),
            [(1, 2), (1, 2), (2, 4)]
        );
        let row = |bin: &MurmurationBin| (bin.count, bin.mean, bin.error);
        assert_eq!(row(&plus.bins[0]), (2, Some(4.0), None));
        assert_eq!(row(&minus.bins[1]), (0, None, None));
        assert_eq!(row(&signed.bins[5]), (1, Some(-10.0), None));
        // The sums 8 and 1 miss their shares of the mean 3 by 2 each.
        assert_eq!(row(&signed.bins[0]), (3, Some(3.0), Some(4.0 / 3.0)));
        assert_eq!(signed.bins[0].mean_a_p, Some(3.25 / 3.0));
    }
}
