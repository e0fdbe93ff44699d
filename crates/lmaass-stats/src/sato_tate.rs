//! The distribution of `a_p` at good primes.

use std::collections::BTreeMap;

use crate::Distribution;
use crate::distribution::Tally;
use crate::law::Law;

/// The primes that have a histogram of their own. Their laws differ most from Sato–Tate.
const SINGLE: [(&str, u32); 3] = [("p_2", 2), ("p_3", 3), ("p_5", 5)];

pub(crate) struct SatoTate {
    all: Tally,
    single: [Tally; SINGLE.len()],
    /// How many samples each prime gave.
    counts: BTreeMap<u32, u64>,
}

impl SatoTate {
    pub fn new() -> Self {
        let single = SINGLE.map(|_| Tally::of_coefficients());
        Self { all: Tally::of_coefficients(), single, counts: BTreeMap::new() }
    }

    /// Adds one form's `p` and `a_p`.
    pub fn add(&mut self, coefficients: &[(u32, f64)]) {
        self.all.add(&coefficients.iter().map(|&(_, a)| a).collect::<Vec<_>>());
        for &(p, a) in coefficients {
            *self.counts.entry(p).or_default() += 1;
            if let Some(at) = SINGLE.iter().position(|&(_, single)| single == p) {
                self.single[at].add(&[a]);
            }
        }
    }

    pub fn finish(&self) -> Vec<Distribution> {
        let total = self.counts.values().sum::<u64>() as f64;
        let shares = self.counts.iter().map(|(&p, &count)| (p, count as f64 / total));
        let mut mixed = self.all.finish("all_plancherel", &Law::Plancherel(shares.collect()));
        if self.counts.is_empty() {
            // A mixture of no primes is no law.
            (mixed.expected_mean, mixed.expected_variance) = (None, None);
        }
        let single = self.single.iter().zip(SINGLE);
        let single =
            single.map(|(one, (name, p))| one.finish(name, &Law::Plancherel(vec![(p, 1.0)])));
        [self.all.finish("all", &Law::SatoTate), mixed].into_iter().chain(single).collect()
    }
}
