//! The newforms in an eigenspace.

use std::cmp::Ordering;

use interval_core::Mag;
use maass_form::{Cusps, Parity};
use nalgebra::ComplexField;

use super::Complex;
use super::hecke::{Splitting, exact, newform_defect, split};
use super::layout::Layout;
use super::roots::NullSpace;
use crate::polish::HECKE_TOLERANCE;

/// A coefficient that weighs this much of the heaviest is right to about 1e-8.
const LEAST_WEIGHT: f64 = 1e-5;

/// Parts of coefficients that are closer than this count as equal.
const TOLERANCE: f64 = 1e-6;

/// A form found by [`search`](super::search). Nothing about it is proven.
#[derive(Clone, Debug, PartialEq)]
pub struct Newform {
    r: f64,
    parity: Parity,
    twin: usize,
    twins: usize,
    root_number: (f64, f64),
    coefficients: Vec<(f64, f64)>,
}

impl Newform {
    /// The spectral parameter, to about 1e-11. Twins have the same bits.
    pub fn r(&self) -> f64 {
        self.r
    }

    /// Even or odd.
    pub fn parity(&self) -> Parity {
        self.parity
    }

    /// Its number among its twins, from 1.
    pub fn twin(&self) -> usize {
        self.twin
    }

    /// How many newforms share its eigenspace, counting itself.
    pub fn twins(&self) -> usize {
        self.twins
    }

    /// Whether the coefficients are real.
    pub fn is_self_dual(&self) -> bool {
        self.coefficients.iter().all(|(_, im)| im.abs() < TOLERANCE)
    }

    /// The real and imaginary parts of the root number of the L-function.
    pub fn root_number(&self) -> (f64, f64) {
        self.root_number
    }

    /// The real and imaginary parts of `a₁ = 1, a₂, …`, as far as they are right to about 1e-8.
    pub fn coefficients(&self) -> &[(f64, f64)] {
        &self.coefficients
    }

    fn twin_order(&self, other: &Self) -> Ordering {
        let pairs = self.coefficients.iter().zip(&other.coefficients);
        let mut gaps = pairs.flat_map(|(own, other)| [other.1 - own.1, other.0 - own.0]);
        gaps.find(|gap| gap.abs() > TOLERANCE).map_or(Ordering::Equal, |gap| gap.total_cmp(&0.0))
    }
}

/// An eigenspace whose basis is made of joint eigenvectors of the Hecke operators.
pub(super) struct Sorted {
    /// Each newform has `a₁ = 1`, and each oldform has a largest coefficient of 1.
    pub space: NullSpace,
    pub splitting: Splitting,
    /// The twins in order, each with its column of the basis.
    pub newforms: Vec<(Newform, usize)>,
}

impl Sorted {
    pub fn new(cusps: &Cusps, parity: Parity, layout: &Layout, mut space: NullSpace) -> Self {
        let (leading, at_zero) = (layout.at_cusp(0), layout.at_cusp(cusps.zero()));
        let splitting = split(cusps.character(), &leading, &mut space);
        let heaviest = space.weights.iter().copied().fold(0.0, f64::max);
        let is_heavy = |&index: &usize| space.weights[index] >= LEAST_WEIGHT * heaviest;
        let heavy = &leading[..leading.iter().rposition(is_heavy).map_or(1, |last| last + 1)];
        let mut newforms = Vec::new();
        for (column, mut vector) in space.basis.column_iter_mut().enumerate() {
            // An oldform shares its eigenvalues with its other images from the lower level.
            if !splitting.systems.contains(&(column..column + 1)) {
                let sizes = heavy.iter().map(|&index| vector[index].modulus());
                vector.unscale_mut(sizes.fold(0.0, f64::max));
                continue;
            }
            vector /= vector[leading[0]];
            vector[leading[0]] = Complex::ONE;
            let [a, b] = [&leading, &at_zero].map(|places| {
                let weighted = |&index: &usize| {
                    (exact(vector[index], 53), Mag::new(space.weights[index] / heaviest))
                };
                places.iter().map(weighted).collect::<Vec<_>>()
            });
            if newform_defect(cusps.character(), &a, &b) < Mag::new(HECKE_TOLERANCE) {
                let pair = |value: Complex| (value.re, value.im);
                let w = vector[at_zero[0]];
                let root_number = pair(if parity.is_odd() { -w } else { w });
                let coefficients = heavy.iter().map(|&index| pair(vector[index])).collect();
                let form =
                    Newform { r: space.r, parity, twin: 0, twins: 0, root_number, coefficients };
                // An order with a tolerance need not be total, which a library sort requires.
                let place = newforms
                    .partition_point(|(other, _): &(Newform, _)| other.twin_order(&form).is_le());
                newforms.insert(place, (form, column));
            }
        }
        let twins = newforms.len();
        for ((form, _), twin) in newforms.iter_mut().zip(1..) {
            (form.twin, form.twins) = (twin, twins);
        }
        Self { space, splitting, newforms }
    }

    pub fn into_newforms(self) -> Vec<Newform> {
        self.newforms.into_iter().map(|(form, _)| form).collect()
    }
}
