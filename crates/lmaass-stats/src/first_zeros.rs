//! The first zero above the centre.

use std::array;
use std::f64::consts::TAU;

use crate::Distribution;
use crate::distribution::Tally;
use crate::law::Law;
use crate::lowest_angle::Group;
use crate::sample::Sample;

const WIGNER: [&str; 4] = ["even", "odd", "root_number_plus", "root_number_minus"];
const KATZ_SARNAK: [(&str, Group); 4] = [
    ("root_number_plus", Group::Even),
    ("root_number_minus", Group::Odd),
    ("root_number_plus_linear", Group::Even),
    ("root_number_minus_linear", Group::Odd),
];

/// The first two again, with each law stretched to the samples' mean so that shapes can be compared.
const STRETCHED: [(&str, Group); 2] =
    [("root_number_plus_stretched", Group::Even), ("root_number_minus_stretched", Group::Odd)];

pub(crate) struct FirstZeros {
    wigner: [Tally; WIGNER.len()],
    katz_sarnak: [Tally; KATZ_SARNAK.len()],
}

impl FirstZeros {
    pub fn new() -> Self {
        let tallies = || array::from_fn(|_| Tally::new());
        Self { wigner: tallies(), katz_sarnak: tallies() }
    }

    pub fn add(&mut self, sample: &Sample<'_>) {
        let (first, offset) = (usize::from(sample.form.central_order > 0), sample.unfolding.offset);
        let Some(&t) = sample.ordinates.get(first) else { return };
        let phase = sample.unfolded[first] + offset;
        self.wigner[usize::from(sample.form.parity.is_odd())].add(&[phase]);
        if let Some(minus) = [0.0, 0.5].iter().position(|&real| real == offset) {
            self.wigner[2 + minus].add(&[phase]);
        }
        if let Some(sign) = sample.orthogonal_sign() {
            let minus = usize::from(sign < 0);
            self.katz_sarnak[minus].add(&[phase]);
            self.katz_sarnak[2 + minus].add(&[t * sample.conductor().ln() / TAU]);
        }
    }

    pub fn against_wigner(&self) -> Vec<Distribution> {
        let named = self.wigner.iter().zip(WIGNER);
        named.map(|(tally, name)| tally.finish(name, &Law::Wigner)).collect()
    }

    pub fn against_katz_sarnak(&self) -> Vec<Distribution> {
        let named = self.katz_sarnak.iter().zip(KATZ_SARNAK);
        let mut all: Vec<_> = named
            .map(|(tally, (name, group))| tally.finish(name, &Law::LowestAngle(group)))
            .collect();
        for (at, (name, group)) in STRETCHED.into_iter().enumerate() {
            let means = all[at].mean.filter(|&mean| mean > 0.0).zip(all[at].expected_mean);
            let factor = means.map_or(1.0, |(found, expected)| found / expected);
            all.push(self.katz_sarnak[at].finish(name, &Law::Stretched(group, factor)));
        }
        all
    }
}
