//! Values of a form in a machine tier, eight at a time, with one error bound for all.
//!
//! Derivation: `docs/bounds/form.md`, "Machine expansion".

use interval_core::fast::{
    Arithmetic, CONSTANT_PRECISION, Complex, Dd, Lanes, Tier, UNDERFLOW, UnitCircle, compounded,
};
use interval_core::{BOUND_PRECISION, Ball, Mag, Unproven, require};
use kbessel::FastTable;

use crate::fast_pullback::{Points, displacement_bound, pull_back};
use crate::{Group, MaassForm, Parity, fourier_tail_bound, terms_needed};

/// A form with real coefficients, as `Σ bₙ W(ny) cs(2πnx)` with `bₙ = aₙ/√n`.
pub struct FastExpansion<T: Tier> {
    group: Group,
    parity: Parity,
    weights: Vec<T>,
    table: FastTable<T>,
    circle: UnitCircle<T>,
    /// The error at an exact point.
    error: Mag,
    /// The further error per unit of displacement.
    sensitivity: Mag,
}

impl<T: Tier> FastExpansion<T> {
    /// Aims at an error of `2^−bits`, on top of rounding and the form's own radii.
    ///
    /// # Errors
    /// If a coefficient is not real, or `r` is past the limits of [`kbessel`].
    pub fn new(form: &MaassForm, bits: u32) -> Result<Self, Unproven> {
        let group = form.group().ok_or(Unproven::Hypothesis("involutions leave one cusp"))?;
        let bits = bits.min(8 + -T::UNIT.log2() as u32);
        let lowest = form.lowest_height();
        let terms = terms_needed(form.r().to_f64(), lowest, bits).min(form.coefficients().len());
        let tolerance = (-f64::from(bits)).exp2() / (terms as f64).sqrt();
        let table = FastTable::new(form.r(), lowest, tolerance)?;
        let circle = UnitCircle::new()?;

        let (unit, two_pi) = (Mag::new(T::UNIT), Ball::pi(BOUND_PRECISION).mag() * 2.0);
        let mut error = fourier_tail_bound(form.r(), lowest, terms)? + Mag::new(UNDERFLOW);
        let (mut weights, mut sensitivity) = (Vec::with_capacity(terms), Mag::ZERO);
        for (n, coefficient) in (1..=terms).zip(form.coefficients()) {
            let exact = &coefficient.re / Ball::with_val(CONSTANT_PRECISION, n).sqrt();
            let (weight, weight_error) = T::round(&exact);
            let size = weight.to_ball().mag();
            require(size < Mag::new(1e9), "the coefficients are of moderate size")?;
            let envelope = table.envelope((n as f64 * lowest).next_down().max(lowest));
            let rounding = compounded(unit + (unit * 4.0 + circle.error()) * n as f64)?;
            error += weight_error * envelope.size
                + size * (envelope.error + (envelope.size + envelope.error) * rounding);
            sensitivity += size * (envelope.slope + two_pi * envelope.moment);
            weights.push(weight);
        }
        let (group, parity) = (group.clone(), form.parity());
        Ok(Self { group, parity, weights, table, circle, error, sensitivity })
    }

    pub(crate) fn level(&self) -> u32 {
        self.group.level()
    }

    /// Bounds the error of [`values`](Self::values), at points with `|x|/y ≤ slant` and
    /// `y ≥ lowest` whose coordinates were rounded with a relative error of at most `relative`.
    ///
    /// # Errors
    /// If the points are so low that rounding moves them visibly.
    pub fn error(&self, relative: Mag, slant: Mag, lowest: f64) -> Result<Mag, Unproven> {
        Ok(self.error
            + self.sensitivity * displacement_bound(&self.group, relative, slant, lowest)?)
    }

    /// The form at eight points. Call it inside [`InstructionSet::run`].
    ///
    /// [`InstructionSet::run`]: interval_core::fast::InstructionSet::run
    ///
    /// # Errors
    /// If a point could not be pulled back.
    #[inline(always)]
    pub fn values(&self, z: Points) -> Result<T::Pack, Unproven> {
        let Some((image, sign)) = pull_back(&self.group, z) else {
            return Err(Unproven::Hypothesis("each point is pulled back high"));
        };
        // The terms left out have arguments past the cutoff, where the table holds zero.
        let lowest = image.im.hi().0.into_iter().fold(f64::INFINITY, f64::min);
        let terms =
            ((self.table.cutoff() * (1.0 + 1e-9) / lowest) as usize).min(self.weights.len());
        let turn = self.circle.at(image.re);
        let mut sum = Complex::<T::Pack>::default();
        for (index, weight) in self.weights[..terms].iter().enumerate().rev() {
            let argument = image.im * Dd::from(Lanes::from((index + 1) as f64));
            sum.re = self.table.eval(argument).mul_add(weight.splat(), sum.re);
            sum = sum * turn;
        }
        Ok(if self.parity.is_odd() { sum.im } else { sum.re } * sign.into())
    }
}
