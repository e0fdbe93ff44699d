//! Values of a twist in a machine tier, as sums of values of the form.
//!
//! Derivation: `docs/bounds/twists.md`, "Machine sums".

use std::ops::Add;
use std::sync::Arc;

use interval_core::fast::{
    Complex, InstructionSet, Tier, UNDERFLOW, WidePack, compounded, keep_packs,
};
use interval_core::{Ball, ComplexBall, Mag, Unproven, require};

use crate::fast_pullback::Points;
use crate::fast_ray::rounded;
use crate::{Character, ComplexExpansion, FastExpansion, Kernel, MaassForm, Twist};

/// The packs that are shifted and summed together.
const BATCH: usize = 16;

/// The shifts `a/q` and the weights `c_a`, rounded.
struct Terms<T: Tier> {
    level: u32,
    list: Vec<(T::Wide, Complex<T>)>,
    /// Bounds the sum of the rounded weights' moduli, and that of their errors.
    mass: Mag,
    error: Mag,
}

impl<T: Tier> Terms<T> {
    fn new(twist: &Twist, factor: &ComplexBall) -> Result<Self, Unproven> {
        let (mut list, mut mass, mut error) = (Vec::new(), Mag::ZERO, Mag::ZERO);
        for (a, weight) in twist.terms(&factor.with_precision(T::PRECISION)) {
            let shift = Ball::with_val(T::PRECISION, a) / i64::from(twist.by().modulus());
            let (own, own_error) = Complex::<T>::round(&weight);
            (mass, error) = (mass + weight.mag() + own_error, error + own_error);
            list.push((rounded(&shift)?, own));
        }
        require(mass < Mag::new(1e9), "the weights are of moderate size")?;
        Ok(Self { level: twist.level(), list, mass, error })
    }

    /// Terms are summed in blocks of this many, and then the blocks are.
    fn block(&self) -> usize {
        self.list.len().isqrt().max(8)
    }

    /// Bounds the error of the sum, at points as in [`Kernel::error`]. The values that `base`
    /// computes are at most `size`.
    fn sum_bound(
        &self,
        (base, size): (&impl Kernel, Mag),
        (relative, slant, lowest): (Mag, Mag, f64),
    ) -> Result<Mag, Unproven> {
        let shifted = compounded(relative + Mag::new(2.0 * T::Wide::UNIT))?;
        let each = base.error(shifted, slant + Mag::new(0.5).over(lowest), lowest)?;
        let roundings =
            3 + self.block().min(self.list.len()) + self.list.len().div_ceil(self.block());
        let rounding = compounded(Mag::new(T::UNIT) * roundings as f64)?;
        Ok((self.mass + self.error) * each
            + (self.error + self.mass * rounding) * size
            + Mag::new(UNDERFLOW))
    }

    /// Writes `Σ weigh(c_a, f(z + a/q))` for each pack of `points`.
    fn fill<K: Kernel<Coordinate = T::Wide>, V: Copy + Default + Add<Output = V>>(
        &self,
        base: &K,
        weigh: impl Fn(Complex<T::Pack>, K::Values) -> V,
        (values, points): (&mut [V], &[Complex<WidePack<T>>]),
        instructions: InstructionSet,
    ) -> Result<(), Unproven> {
        let (mut shifted, mut own) = ([Complex::default(); BATCH], [K::Values::default(); BATCH]);
        for (values, points) in values.chunks_mut(BATCH).zip(points.chunks(BATCH)) {
            let count = values.len().min(points.len());
            values[..count].fill(V::default());
            for block in self.list.chunks(self.block()) {
                let mut sums = [V::default(); BATCH];
                for &(shift, weight) in block {
                    instructions.run(
                        #[inline(always)]
                        || {
                            for (shifted, z) in shifted.iter_mut().zip(points) {
                                keep_packs();
                                *shifted = Complex { re: z.re + shift.splat(), im: z.im };
                            }
                        },
                    );
                    base.fill(&mut own[..count], &shifted, instructions)?;
                    instructions.run(
                        #[inline(always)]
                        || {
                            for (sum, &value) in sums.iter_mut().zip(&own[..count]) {
                                keep_packs();
                                *sum = *sum + weigh(weight.splat(), value);
                            }
                        },
                    );
                }
                for (value, &sum) in values.iter_mut().zip(&sums[..count]) {
                    keep_packs();
                    *value = *value + sum;
                }
            }
        }
        Ok(())
    }
}

fn one_pack<K: Kernel>(
    kernel: &K,
    z: Complex<WidePack<K::Coordinate>>,
) -> Result<K::Values, Unproven> {
    let mut value = [K::Values::default()];
    kernel.fill(&mut value, &[z], InstructionSet::widest())?;
    Ok(value[0])
}

/// A form of a [`FastExpansion`], or its twist by a real character.
pub struct RealTwist<T: Tier> {
    base: Arc<FastExpansion<T>>,
    terms: Option<Terms<T>>,
}

impl<T: Tier> RealTwist<T> {
    /// With no `twist`, it is `base` itself.
    ///
    /// # Errors
    /// Unless the twist is by a real character, and of this form.
    pub fn new(base: Arc<FastExpansion<T>>, twist: Option<&Twist>) -> Result<Self, Unproven> {
        let terms = |twist: &Twist| {
            require(twist.by().is_real(), "the twist is by a real character")?;
            twist.check_base(&Character::trivial(base.level())?, base.parity)?;
            Terms::new(twist, &ComplexBall::one(T::PRECISION))
        };
        Ok(Self { terms: twist.map(terms).transpose()?, base })
    }
}

impl<T: Tier> Kernel for RealTwist<T> {
    type Values = T::Pack;
    type Coordinate = T::Wide;

    fn level(&self) -> u32 {
        self.terms.as_ref().map_or(self.base.level(), |terms| terms.level)
    }

    fn error(&self, relative: Mag, slant: Mag, lowest: f64) -> Result<Mag, Unproven> {
        let Some(terms) = &self.terms else { return self.base.error(relative, slant, lowest) };
        terms.sum_bound((&*self.base, self.base.size_bound()), (relative, slant, lowest))
    }

    fn values(&self, z: Points) -> Result<T::Pack, Unproven> {
        one_pack(self, z.map(T::Wide::narrow_pack))
    }

    fn values_wide(&self, z: Complex<WidePack<T>>) -> Result<T::Pack, Unproven> {
        one_pack(self, z)
    }

    fn fill(
        &self,
        values: &mut [T::Pack],
        points: &[Complex<WidePack<T>>],
        instructions: InstructionSet,
    ) -> Result<(), Unproven> {
        let Some(terms) = &self.terms else { return self.base.fill(values, points, instructions) };
        terms.fill(&*self.base, |weight, value| weight.re * value, (values, points), instructions)
    }
}

/// A multiple of a form of a [`ComplexExpansion`], or of any twist of any form.
pub struct ComplexTwist<T: Tier>(Source<T>);

enum Source<T: Tier> {
    Untwisted(ComplexExpansion<T>),
    Real(Arc<FastExpansion<T>>, Terms<T>),
    Complex(ComplexExpansion<T>, Terms<T>),
}

impl<T: Tier> ComplexTwist<T> {
    /// `factor` times the twist of `form`, or times `form` itself. The rest is as for
    /// [`ComplexExpansion::new`].
    ///
    /// # Errors
    /// As that, or unless the twist is of this form.
    pub fn new(
        form: &MaassForm,
        twist: Option<&Twist>,
        factor: &ComplexBall,
        height: f64,
        bits: u32,
    ) -> Result<Self, Unproven> {
        let times = |factor: &ComplexBall| ComplexExpansion::new(form, factor, height, bits);
        let Some(twist) = twist else { return times(factor).map(Source::Untwisted).map(Self) };
        twist.check_base(form.character(), form.parity())?;
        Ok(Self(Source::Complex(
            times(&ComplexBall::one(T::PRECISION))?,
            Terms::new(twist, factor)?,
        )))
    }

    /// `factor` times the twist of a form with real coefficients.
    ///
    /// # Errors
    /// Unless the twist is of this form.
    pub fn of_real(
        base: Arc<FastExpansion<T>>,
        twist: &Twist,
        factor: &ComplexBall,
    ) -> Result<Self, Unproven> {
        twist.check_base(&Character::trivial(base.level())?, base.parity)?;
        Ok(Self(Source::Real(base, Terms::new(twist, factor)?)))
    }
}

impl<T: Tier> Kernel for ComplexTwist<T> {
    type Values = Complex<T::Pack>;
    type Coordinate = T::Wide;

    fn level(&self) -> u32 {
        match &self.0 {
            Source::Untwisted(base) => base.level(),
            Source::Real(_, terms) | Source::Complex(_, terms) => terms.level,
        }
    }

    fn error(&self, relative: Mag, slant: Mag, lowest: f64) -> Result<Mag, Unproven> {
        let points = (relative, slant, lowest);
        match &self.0 {
            Source::Untwisted(base) => base.error(relative, slant, lowest),
            Source::Real(base, terms) => terms.sum_bound((&**base, base.size_bound()), points),
            Source::Complex(base, terms) => terms.sum_bound((base, base.size_bound()), points),
        }
    }

    fn values(&self, z: Points) -> Result<Self::Values, Unproven> {
        one_pack(self, z.map(T::Wide::narrow_pack))
    }

    fn values_wide(&self, z: Complex<WidePack<T>>) -> Result<Self::Values, Unproven> {
        one_pack(self, z)
    }

    fn fill(
        &self,
        values: &mut [Self::Values],
        points: &[Complex<WidePack<T>>],
        instructions: InstructionSet,
    ) -> Result<(), Unproven> {
        match &self.0 {
            Source::Untwisted(base) => base.fill(values, points, instructions),
            Source::Real(base, terms) => {
                let weigh = |weight: Self::Values, value| weight.map(|part| part * value);
                terms.fill(&**base, weigh, (values, points), instructions)
            }
            Source::Complex(base, terms) => {
                terms.fill(base, |weight, value| weight * value, (values, points), instructions)
            }
        }
    }
}
