//! Values of a form with real coefficients and one cusp, in a machine tier.
//!
//! Derivation: `docs/bounds/form.md`, "Machine expansion".

use interval_core::fast::{Arithmetic, Complex, Tier, WidePack};
use interval_core::{Ball, Mag, Unproven};

use crate::fast_pullback::{Points, displacement_bound, pull_back};
use crate::kernel::{Budget, Tables};
use crate::{Group, Kernel, MaassForm, Parity};

/// A form with real coefficients, as `Σ bₙ W(ny) cs(2πnx)` with `bₙ = aₙ/√n`.
pub struct FastExpansion<T: Tier> {
    group: Group,
    pub(crate) parity: Parity,
    weights: Vec<T>,
    tables: Tables<T>,
    budget: Budget,
}

impl<T: Tier> FastExpansion<T> {
    /// Aims at an error of `2^−bits`, on top of rounding and the form's own radii.
    ///
    /// # Errors
    /// If the form has no [group](MaassForm::group), or `r` is past the limits of [`kbessel`].
    pub fn new(form: &MaassForm, bits: u32) -> Result<Self, Unproven> {
        let group = form.group().ok_or(Unproven::Hypothesis("involutions leave one cusp"))?;
        let lowest = form.lowest_height();
        let tables = Tables::new(form, lowest, bits)?;
        let kept = form.coefficients().iter().zip(1..=tables.terms(lowest));
        let rounded: Vec<_> = kept
            .map(|(a, n)| T::round(&(&a.re / Ball::with_val(T::PRECISION, n).sqrt())))
            .collect();
        let sizes = rounded.iter().map(|&(weight, error)| (weight.to_ball().mag(), error));
        let tail = form.tail_bound(lowest, rounded.len())?;
        let budget = tables.budget(sizes, (lowest, tail), Mag::ZERO)?;
        let weights = rounded.into_iter().map(|(weight, _)| weight).collect();
        Ok(Self { group: group.clone(), parity: form.parity(), weights, tables, budget })
    }

    /// Bounds every computed value.
    pub(crate) fn size_bound(&self) -> Mag {
        self.budget.size
    }
}

impl<T: Tier> Kernel for FastExpansion<T> {
    type Values = T::Pack;
    type Coordinate = T::Wide;

    fn level(&self) -> u32 {
        self.group.level()
    }

    fn error(&self, relative: Mag, slant: Mag, lowest: f64) -> Result<Mag, Unproven> {
        let displacement = displacement_bound::<T::Wide>(self.level(), relative, slant, lowest)?;
        Ok(self.budget.error + self.budget.sensitivity * displacement)
    }

    #[inline(always)]
    fn values(&self, z: Points) -> Result<Self::Values, Unproven> {
        self.values_wide(z.map(T::Wide::narrow_pack))
    }

    #[inline(always)]
    fn values_wide(&self, z: Complex<WidePack<T>>) -> Result<T::Pack, Unproven> {
        let Some((image, sign)) = pull_back::<T::Wide>(&self.group, z) else {
            return Err(Unproven::Hypothesis("each point is pulled back high"));
        };
        let terms = self.tables.live_terms(image.im).min(self.weights.len());
        let turn = self.tables.circle.at_wide(image.re);
        let mut sum = Complex::<T::Pack>::default();
        for (index, weight) in self.weights[..terms].iter().enumerate().rev() {
            sum.re = self.tables.profile(image.im, index).mul_add(weight.splat(), sum.re);
            sum = sum * turn;
        }
        Ok(if self.parity.is_odd() { sum.im } else { sum.re } * sign.into())
    }
}
