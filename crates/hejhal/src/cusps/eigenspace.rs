//! The result of a refinement.

use interval_core::{Ball, ComplexBall, Mag};
use maass_form::{Cusps, Group, MaassForm, Parity, Series, terms_needed};

use super::basis::Basis;
use super::hecke::newform_defect;
use super::layout::Layout;
use super::newform::Newform;
use crate::Error;
use crate::quick::QUICK_BITS;

/// Exact dyadic numbers close to a newform's `r` and to a basis of all the cusp forms that share
/// its level, character, parity and `r`. Nothing about them is proven.
#[derive(Clone, Debug)]
pub struct Eigenspace {
    cusps: Cusps,
    parity: Parity,
    self_dual: bool,
    r: Ball,
    r_error: Mag,
    basis: Vec<Series>,
    /// Of the first vector's coefficients.
    errors: Vec<Vec<Mag>>,
    growth: Mag,
}

impl Eigenspace {
    /// The level and the character.
    pub fn cusps(&self) -> &Cusps {
        &self.cusps
    }

    /// Even or odd.
    pub fn parity(&self) -> Parity {
        self.parity
    }

    /// The spectral parameter, with radius zero.
    pub fn r(&self) -> &Ball {
        &self.r
    }

    /// Joint eigenvectors of the Hecke operators, with radius zero. The first is the newform, with
    /// `a₁ = 1`. The others are its twins and any oldforms, with coefficients of size about 1.
    /// Late coefficients are rough, since they meet tiny values of `K̃`.
    pub fn basis(&self) -> &[Series] {
        &self.basis
    }

    /// The newform, with estimates of its errors as radii. Neither they nor its growth are proven.
    ///
    /// # Errors
    /// If the estimates are too wide to describe a form.
    pub fn to_form(&self) -> Result<MaassForm, Error> {
        let widen = |(terms, errors): (&Vec<ComplexBall>, &Vec<Mag>)| {
            terms.iter().zip(errors).map(|(term, &error)| term.clone().widened(error)).collect()
        };
        let series = self.basis[0].iter().zip(&self.errors).map(widen).collect();
        let r = self.r.clone().widened(self.r_error);
        Ok(MaassForm::at_cusps(
            self.cusps.clone(),
            self.parity,
            r,
            series,
            self.growth,
            self.self_dual,
        )?)
    }

    /// Keeps the first terms at each cusp, and shares the weighted error out among them. `None`
    /// if `r` falls short of `bits`.
    pub(super) fn new(
        cusps: &Cusps,
        newform: &Newform,
        layout: &Layout,
        mut basis: Basis,
        bits: u32,
    ) -> Option<Self> {
        let precision = basis.r.precision();
        let first = layout.at_cusp(0)[0];
        let factor = basis.vectors[0][first].recip();
        basis.vectors[0].iter_mut().for_each(|entry| *entry *= &factor);
        basis.vectors[0][first] = ComplexBall::one(precision);
        let spreads = spreads(&basis, first);
        let [a, at_zero] = [0, cusps.zero()].map(|cusp| {
            let weighted = |index: usize| {
                Some((basis.vectors[0].get(index)?.midpoint(), recip(spreads[index])))
            };
            layout.at_cusp(cusp).into_iter().map_while(weighted).collect::<Vec<_>>()
        });
        let error = basis.error.max(newform_defect(cusps.character(), &a, &at_zero) * 2.0);
        let r_error = error * recip(basis.r_weight);

        let lowest = Group::level_one().lowest_height();
        let kept = cusps.list().iter().enumerate().map(|(index, cusp)| {
            // The Hecke operators need the terms that plain floats had.
            let bits = if index == 0 { bits.max(QUICK_BITS) } else { bits };
            terms_needed(newform.r(), lowest / f64::from(cusp.period), bits).max(2)
        });
        let mut errors: Vec<_> = kept.map(|terms| vec![Mag::ZERO; terms]).collect();
        let zeros = errors.iter().map(|terms| vec![ComplexBall::zero(precision); terms.len()]);
        let mut series: Vec<Series> = vec![zeros.collect(); basis.vectors.len()];
        let roots: Vec<_> =
            cusps.list().iter().map(|cusp| Ball::with_val(precision, cusp.step()).sqrt()).collect();
        let mut growth = Mag::ONE;
        for (index, (unknown, &spread)) in layout.unknowns.iter().zip(&spreads).enumerate() {
            let (cusp, place, root) = (unknown.cusp, unknown.m - 1, &roots[unknown.cusp]);
            if error * spread < Mag::pow2(-8) {
                // This is twice the growth that the coefficient shows.
                growth = growth.max(
                    (basis.vectors[0][index].mag() * root.mag()).over((unknown.m as f64).sqrt()),
                );
            }
            if place < errors[cusp].len() {
                errors[cusp][place] = error * spread * root.mag();
                for (series, vector) in series.iter_mut().zip(&basis.vectors) {
                    series[cusp][place] = (&vector[index] * root).midpoint();
                }
            }
        }
        errors[0][0] = Mag::ZERO;
        (r_error <= Mag::pow2(-i64::from(bits))).then(|| Self {
            cusps: cusps.clone(),
            parity: newform.parity(),
            self_dual: newform.is_self_dual(),
            r: basis.r,
            r_error,
            basis: series,
            errors,
            growth,
        })
    }
}

fn recip(value: Mag) -> Mag {
    Ball::from(value).recip_mag()
}

/// The error of each unknown of the first vector, in units of the weighted error: its own, that
/// of the other vectors left in it, and that of the `a₁` at `first`, which it was divided by.
fn spreads(basis: &Basis, first: usize) -> Vec<Mag> {
    let direct = |index: usize| {
        let others: Mag = basis.vectors[1..].iter().map(|vector| vector[index].mag()).sum();
        recip(basis.weights[index]) + others * basis.mixing
    };
    let of_first = direct(first);
    (0..basis.weights.len())
        .map(|index| direct(index) + basis.vectors[0][index].mag() * of_first)
        .collect()
}
