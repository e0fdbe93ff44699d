//! Machine arithmetic for kernels that bound their error once, in advance.
//!
//! Nothing here is an enclosure. A kernel computes in a [`Tier`], rounding to nearest, and
//! derives its error from [`Tier::UNIT`]. `docs/bounds/arithmetic.md` has the proofs.

mod circle;
mod complex;
mod double_double;
mod isa;
mod lanes;

use std::fmt::Debug;
use std::ops::{Add, Mul, Neg, Sub};

pub use circle::UnitCircle;
pub use complex::Complex;
pub use double_double::{Dd, Word};
pub use isa::InstructionSet;
pub use lanes::{LANES, Lanes};

use crate::{Ball, Mag, Unproven, require};

/// Covers what gradual underflow adds to the error of a result that depends on up to `10¹²`
/// operations, if the later ones magnify an absolute error by at most `10⁶⁰`.
pub const UNDERFLOW: f64 = 1e-250;

/// Bits at which constants are enclosed before they are rounded to a tier.
pub const CONSTANT_PRECISION: u32 = 128;

mod sealed {
    pub trait Sealed {}
    impl Sealed for f64 {}
    impl Sealed for super::Lanes {}
    impl<W> Sealed for super::Dd<W> {}
}

/// Rounded ring operations, on one number or on [`LANES`] of them.
///
/// It is sealed, and so are [`Tier`] and [`Word`]: the bounds are proven for these types only.
pub trait Arithmetic:
    sealed::Sealed
    + Copy
    + Debug
    + Default
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
    + 'static
{
    /// `self · factor + term`, with no more error than the two operations apart.
    #[must_use]
    fn mul_add(self, factor: Self, term: Self) -> Self;
}

/// A machine number type: `f64` or [`Dd`].
pub trait Tier: Arithmetic + From<f64> {
    /// [`LANES`] numbers side by side.
    type Pack: Arithmetic + From<Lanes>;

    /// A product errs by at most `UNIT · |ab|`, and a sum by at most `UNIT · (|a| + |b|)`.
    const UNIT: f64;

    /// Rounds, with a relative error of at most [`UNIT`](Self::UNIT).
    fn narrow(value: Dd) -> Self;
    /// Converts exactly.
    fn widen(self) -> Dd;
    /// [`narrow`](Self::narrow) in each lane.
    fn narrow_pack(pack: Dd<Lanes>) -> Self::Pack;
    /// [`widen`](Self::widen) in each lane.
    fn widen_pack(pack: Self::Pack) -> Dd<Lanes>;

    /// The pack whose lane `i` is `lane(i)`.
    #[inline(always)]
    fn pack(lane: impl Fn(usize) -> Self) -> Self::Pack {
        Self::narrow_pack(Dd::from_lanes(
            #[inline(always)]
            |i| lane(i).widen(),
        ))
    }

    /// The same number in every lane.
    #[inline(always)]
    fn splat(self) -> Self::Pack {
        Self::narrow_pack(self.widen().spread())
    }

    /// One lane of a pack.
    ///
    /// # Panics
    /// Like a slice, unless `index <` [`LANES`].
    #[inline(always)]
    fn lane(pack: Self::Pack, index: usize) -> Self {
        Self::narrow(Self::widen_pack(pack).at(index))
    }

    /// An enclosure of the number.
    fn to_ball(self) -> Ball {
        let wide = self.widen();
        Ball::with_val(CONSTANT_PRECISION, wide.hi()) + wide.lo()
    }

    /// A number near the midpoint, and a bound of its distance from any point of `ball`.
    fn round(ball: &Ball) -> (Self, Mag) {
        let hi = ball.to_f64();
        let rest = ball - hi;
        let rounded = Self::narrow(Dd::sum(hi, rest.to_f64()));
        let wide = rounded.widen();
        (rounded, (ball - wide.hi() - wide.lo()).mag())
    }
}

impl Tier for f64 {
    type Pack = Lanes;
    const UNIT: f64 = f64::EPSILON / 2.0;

    #[inline(always)]
    fn narrow(value: Dd) -> Self {
        value.hi()
    }
    #[inline(always)]
    fn widen(self) -> Dd {
        self.into()
    }
    #[inline(always)]
    fn narrow_pack(pack: Dd<Lanes>) -> Lanes {
        pack.hi()
    }
    #[inline(always)]
    fn widen_pack(pack: Lanes) -> Dd<Lanes> {
        pack.into()
    }
}

impl Tier for Dd {
    type Pack = Dd<Lanes>;
    const UNIT: f64 = 8.0 * f64::UNIT * f64::UNIT;

    #[inline(always)]
    fn narrow(value: Dd) -> Self {
        value
    }
    #[inline(always)]
    fn widen(self) -> Dd {
        self
    }
    #[inline(always)]
    fn narrow_pack(pack: Dd<Lanes>) -> Dd<Lanes> {
        pack
    }
    #[inline(always)]
    fn widen_pack(pack: Dd<Lanes>) -> Dd<Lanes> {
        pack
    }
}

/// Bounds `∏(1 + εᵢ) − 1` for relative errors `εᵢ` that sum to at most `total`.
///
/// # Errors
/// Unless `total ≤ 1`, where `e^x − 1 ≤ x + x²`.
pub fn compounded(total: Mag) -> Result<Mag, Unproven> {
    require(total <= Mag::ONE, "the relative errors sum to at most 1")?;
    Ok(total + total * total)
}
