//! The unknowns of the equations, and the points at which they are imposed.

use maass_form::{Cusp, Cusps, Group, terms_needed};

use crate::horocycle::height_below;
use crate::{Error, MAX_TERMS};

/// The coefficient `b[cusp][m − 1]`, divided by the root of the cusp's step.
#[derive(Clone, Copy)]
pub(super) struct Unknown {
    pub cusp: usize,
    pub m: usize,
    /// `N` times the frequency `m / period`.
    pub frequency: usize,
    /// Unknowns of one cusp whose `m` agree modulo the period have the same phase on every tile.
    /// There are as many such classes as tiles.
    pub class: usize,
}

/// The unknowns by rising frequency, so that a lower accuracy needs only the first ones.
pub(super) struct Layout {
    pub unknowns: Vec<Unknown>,
    /// The highest frequency.
    pub frequencies: usize,
    pub level: usize,
    /// Descending.
    pub heights: [f64; 2],
    /// How many points each height has.
    pub points: [usize; 2],
}

/// Two horocycles about a quarter of a wave apart, so that no spurious solution vanishes on both.
fn heights(r: f64) -> [f64; 2] {
    [0.0, 2.0].map(|phase| height_below(&Group::level_one(), r, phase))
}

/// The highest frequency that matters at this accuracy.
pub(super) fn frequencies(cusps: &Cusps, r: f64, bits: u32) -> usize {
    terms_needed(r, heights(r)[1] / f64::from(cusps.level()), bits)
}

/// The `m` that occur at a cusp, up to a frequency.
fn occurring(
    cusps: &Cusps,
    cusp: &Cusp,
    frequencies: usize,
) -> impl ExactSizeIterator<Item = usize> {
    let last = frequencies / (cusps.level() / cusp.period) as usize;
    (cusp.first as usize..last + 1).step_by(cusp.step() as usize)
}

/// The number of unknowns up to a frequency.
pub(super) fn count(cusps: &Cusps, frequencies: usize) -> usize {
    cusps.list().iter().map(|cusp| occurring(cusps, cusp, frequencies).len()).sum()
}

/// The points on each horocycle that tell these frequencies apart.
pub(super) fn points_needed(level: usize, frequencies: usize) -> usize {
    frequencies.div_ceil(level) + 1
}

impl Layout {
    pub fn new(cusps: &Cusps, r: f64, bits: u32) -> Result<Self, Error> {
        let frequencies = frequencies(cusps, r, bits);
        if count(cusps, frequencies) > MAX_TERMS {
            return Err(Error::TooManyTerms);
        }
        let (mut unknowns, mut classes) = (Vec::new(), 0);
        for (index, cusp) in cusps.list().iter().enumerate() {
            let (width, spacing) = (cusp.width as usize, (cusps.level() / cusp.period) as usize);
            unknowns.extend(occurring(cusps, cusp, frequencies).enumerate().map(|(place, m)| {
                Unknown { cusp: index, m, frequency: m * spacing, class: classes + place % width }
            }));
            classes += width;
        }
        unknowns.sort_by_key(|unknown| unknown.frequency);
        let level = cusps.level() as usize;
        let points = [points_needed(level, frequencies); 2];
        Ok(Self { unknowns, frequencies, level, heights: heights(r), points })
    }

    /// The unknowns up to a frequency.
    pub fn up_to(&self, frequencies: usize) -> &[Unknown] {
        &self.unknowns[..self.unknowns.partition_point(|unknown| unknown.frequency <= frequencies)]
    }

    /// The places of the unknowns of one cusp. At cusp 0 these are `a₁, a₂, …`.
    pub fn at_cusp(&self, cusp: usize) -> Vec<usize> {
        (0..self.unknowns.len()).filter(|&index| self.unknowns[index].cusp == cusp).collect()
    }

    /// Each height, with evenly spaced `x` between 0 and 1/2. Rounding them is harmless, since a
    /// form is automorphic everywhere.
    pub fn horocycles(&self) -> impl Iterator<Item = (f64, Vec<f64>)> {
        let spaced =
            |count| (0..count).map(|index| (2 * index + 1) as f64 / (4 * count) as f64).collect();
        self.heights.into_iter().zip(self.points.map(spaced))
    }
}
