//! What the machine expansions share. Derivation: `docs/bounds/form.md`, "Machine expansion".

use interval_core::fast::{
    Complex, InstructionSet, Lanes, Tier, UNDERFLOW, UnitCircle, WidePack, WideTier, compounded,
};
use interval_core::{BOUND_PRECISION, Ball, Mag, Unproven, require};
use kbessel::FastTable;

use crate::fast_pullback::Points;
use crate::{MaassForm, terms_needed};

mod sealed {
    use interval_core::fast::Tier;

    pub trait Sealed {}
    impl<T: Tier> Sealed for crate::FastExpansion<T> {}
    impl<T: Tier> Sealed for crate::ComplexExpansion<T> {}
    impl<T: Tier> Sealed for crate::RealTwist<T> {}
    impl<T: Tier> Sealed for crate::ComplexTwist<T> {}
}

/// A form that is evaluated in a machine tier, at eight points at a time.
///
/// It is sealed: the kernels are [`FastExpansion`](crate::FastExpansion),
/// [`ComplexExpansion`](crate::ComplexExpansion), and the twists of those.
pub trait Kernel: sealed::Sealed + Sync {
    /// Eight values, real or complex.
    type Values: Copy + Default;
    /// The type of the points' coordinates.
    type Coordinate: WideTier
    where
        Self: Sized;

    /// The level `N`.
    fn level(&self) -> u32;

    /// Bounds the error of [`values`](Self::values), at points with `|x|/y ≤ slant` and
    /// `y ≥ lowest` whose coordinates were rounded with a relative error of at most `relative`.
    /// For `x` it is enough that it errs by at most `relative · slant · y`.
    ///
    /// # Errors
    /// If the points are so low that rounding moves them visibly.
    fn error(&self, relative: Mag, slant: Mag, lowest: f64) -> Result<Mag, Unproven>;

    /// The form at eight points. Call it inside [`InstructionSet::run`].
    ///
    /// [`InstructionSet::run`]: interval_core::fast::InstructionSet::run
    ///
    /// # Errors
    /// If a point could not be pulled back.
    fn values_wide(&self, z: Complex<WidePack<Self::Coordinate>>) -> Result<Self::Values, Unproven>
    where
        Self: Sized;

    /// Writes [`values_wide`](Self::values_wide) at each pack of `points`. All callers share this one
    /// copy of the kernel.
    ///
    /// # Errors
    /// If a point could not be pulled back.
    #[inline(never)]
    fn fill(
        &self,
        values: &mut [Self::Values],
        points: &[Complex<WidePack<Self::Coordinate>>],
        instructions: InstructionSet,
    ) -> Result<(), Unproven>
    where
        Self: Sized,
    {
        instructions.run(
            #[inline(always)]
            || {
                for (value, &z) in values.iter_mut().zip(points) {
                    *value = self.values_wide(z)?;
                }
                Ok(())
            },
        )
    }

    /// As [`values_wide`](Self::values_wide), at points in double-double.
    ///
    /// # Errors
    /// If a point could not be pulled back.
    fn values(&self, z: Points) -> Result<Self::Values, Unproven>;
}

/// The tables from which `Σ bₙ W(ny) e^{2πinx}` is summed by Horner's rule.
pub(crate) struct Tables<T: Tier> {
    pub bessel: FastTable<T>,
    pub circle: UnitCircle<T>,
    /// The accuracy aimed at.
    bits: u32,
    r: f64,
}

/// The error of one sum at an exact point, and the further error per unit of displacement.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    pub error: Mag,
    pub sensitivity: Mag,
    /// Bounds the computed sum.
    pub size: Mag,
}

impl<T: Tier> Tables<T> {
    pub fn new(form: &MaassForm, lowest: f64, bits: u32) -> Result<Self, Unproven> {
        let (bits, r) = (bits.min(8 + -T::UNIT.log2() as u32), form.r().to_f64());
        let terms = terms_needed(r, lowest, bits).min(form.coefficients().len());
        let tolerance = (-f64::from(bits)).exp2() / (terms as f64).sqrt();
        let bessel = FastTable::new(form.r(), lowest, tolerance)?;
        Ok(Self { bessel, circle: UnitCircle::new()?, bits, r })
    }

    /// The terms worth keeping for points down to `lowest`.
    pub fn terms(&self, lowest: f64) -> usize {
        terms_needed(self.r, lowest, self.bits)
    }

    /// Bounds the error of the sum at heights from `lowest` up, given its `tail`.
    ///
    /// Each weight comes as its size and its error. `after` is the relative error of whatever is
    /// done to the finished sum.
    pub fn budget(
        &self,
        weights: impl Iterator<Item = (Mag, Mag)>,
        (lowest, tail): (f64, Mag),
        after: Mag,
    ) -> Result<Budget, Unproven> {
        let (unit, two_pi) = (Mag::new(T::UNIT), Ball::pi(BOUND_PRECISION).mag() * 2.0);
        let (mut error, mut sensitivity) = (tail + Mag::new(UNDERFLOW), Mag::ZERO);
        let mut largest = Mag::new(UNDERFLOW);
        for ((size, weight_error), n) in weights.zip(1u32..) {
            require(size < Mag::new(1e9), "the coefficients are of moderate size")?;
            let envelope = self.bessel.envelope((f64::from(n) * lowest).next_down().max(lowest));
            let horner = (unit * 4.0 + self.circle.error()) * f64::from(n);
            let rounding = compounded(unit + horner + after)?;
            error += weight_error * envelope.size
                + size * (envelope.error + (envelope.size + envelope.error) * rounding);
            sensitivity += size * (envelope.slope + two_pi * envelope.moment);
            largest += size * (envelope.size + envelope.error) * (Mag::ONE + rounding);
        }
        Ok(Budget { error, sensitivity, size: largest })
    }

    /// The terms after these have arguments past the cutoff, where the table holds zero.
    #[inline(always)]
    pub fn live_terms(&self, y: WidePack<T>) -> usize {
        let lowest = T::Wide::leading(y).0.into_iter().fold(f64::INFINITY, f64::min);
        (self.bessel.cutoff() * (1.0 + 1e-9) / lowest) as usize
    }

    /// `W(ny)`, for the term at `index = n − 1`.
    #[inline(always)]
    pub fn profile(&self, y: WidePack<T>, index: usize) -> T::Pack {
        self.bessel.eval_wide(y * Lanes::from((index + 1) as f64).into())
    }
}
