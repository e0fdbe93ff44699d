//! A derivative of `Z` at a point, on a ball or at a zero, from values of `Z` close by.
//!
//! Derivation: `docs/bounds/derivatives.md`.

use interval_core::{BOUND_PRECISION, Ball, Mag, Unproven};
use lfft::Ray;
use lfft::bounds::{Z_STRIP, z_strip_bound};
use zeroscan::Stencil;

use super::z_points::Points;
use crate::newform::FormView;

/// The Taylor terms past the order that a ball may need. Each gains five bits or more.
const EXTRA_TERMS: u32 = 12;
/// Later attempts ask for up to 84 more bits, and the sums cancel a few.
const SPARE_PRECISION: u32 = 160;
/// The bits of `Z` that cell polynomials give at height 1, read off where scans of r = 13.78 leave
/// them for balls. The amplitude fades by one bit each time the height grows fourfold.
const BULK_BITS: f64 = 80.0;
/// Nodes that are farther apart than `2^−7` seldom reach the goal.
const WIDEST_SPACING_BITS: u32 = 7;
/// Each step of Newton's method doubles the digits of a zero, which has several to begin with.
const NEWTON_STEPS: u32 = 4;

/// The stencil for one job.
pub(super) struct Differences {
    pub stencil: Stencil,
    order: u32,
    /// Estimates the bits by which the derivative is less accurate than the values.
    pub lost_bits: u32,
}

/// Bounds `Z` in the disc of a stencil, around any point up to about `height`.
pub(super) fn size_near(ray: &Ray, height: f64) -> Result<Mag, Unproven> {
    // The disc takes half of this unit, and the rest covers the rounding of the height.
    z_strip_bound(ray, height + 1.0)
}

impl Differences {
    /// The fewest nodes whose own error is well below `2^−bits`, for points up to `height`.
    pub fn new(form: &dyn FormView, order: u32, height: f64, bits: u32) -> Result<Self, Unproven> {
        let rough = form.equation();
        let ray = Ray::new(rough.level, rough.odd, Ball::with_val(BOUND_PRECISION, rough.r), 0.5)?;
        let (size, goal) = (size_near(&ray, height)?, Mag::pow2(-i64::from(bits) - 2));
        // Closer nodes are fewer, but lose more bits. A file has none to spare, and double-double few.
        let spare_bits = BULK_BITS - f64::from(bits) - height.max(1.0).log2() / 2.0;
        let is_in_bulk =
            |spacing_bits: u32| f64::from(order * (spacing_bits + 1) + 1) <= spare_bits;
        let mut spacing_bits = 4 + 8 / order.max(1) + bits / 64;
        if !form.is_refinable() || (!is_in_bulk(spacing_bits) && is_in_bulk(WIDEST_SPACING_BITS)) {
            spacing_bits = spacing_bits.min(WIDEST_SPACING_BITS);
        }
        let mut half = order / 2 + 1;
        loop {
            while f64::from(half) > Z_STRIP / 2.0 * f64::from(spacing_bits).exp2() {
                spacing_bits += 1;
            }
            let precision = bits + order * (spacing_bits + 1) + SPARE_PRECISION;
            let stencil =
                Stencil::new(half, spacing_bits, Z_STRIP, order + EXTRA_TERMS, precision)?;
            // The radius of the derivative, for values of this radius and a function of this size.
            let error = |radius: Mag, size: Mag| {
                let values = vec![Ball::zero(2).widened(radius); 2 * half as usize + 1];
                let coefficient = stencil.coefficient(order, &values, size).rad();
                (2..=order).fold(coefficient, |own, k| own * f64::from(k))
            };
            if error(Mag::ZERO, size) <= goal {
                let lost_bits = error(Mag::ONE, Mag::ZERO).log2().ceil() as u32;
                return Ok(Self { stencil, order, lost_bits });
            }
            half += 1 + half / 8;
        }
    }

    /// The derivative at one of the `points`, and whether more accurate values would be of no use.
    ///
    /// `coefficient` encloses the Taylor coefficients at its centre, and `wanted` is the radius asked for.
    pub fn at(
        &self,
        points: Points<'_>,
        index: usize,
        coefficient: &dyn Fn(u32) -> Ball,
        size: Mag,
        wanted: Mag,
    ) -> Result<(Ball, bool), Unproven> {
        let taylor =
            |order, x: &Ball, goal| self.stencil.derivative(order, x, coefficient, size, goal);
        let (radius, goal) = (points.radius(index), wanted.over(4.0));
        let mut offset = Ball::zero(BOUND_PRECISION).widened(radius);
        let mut value = taylor(self.order, &offset, goal)?;
        if !matches!(points, Points::Zeros(_)) {
            let is_all_spread = !radius.is_zero()
                && value.is_finite()
                && taylor(self.order, &offset.midpoint(), goal)?.rad() * 16.0 <= value.rad();
            return Ok((value, is_all_spread));
        }
        // The values know the zero better than its ball does.
        for _ in 0..NEWTON_STEPS {
            if value.rad() <= wanted {
                break;
            }
            let centre = offset.midpoint();
            let step = taylor(0, &centre, Mag::ZERO)? / taylor(1, &offset, Mag::ZERO)?;
            let closer = centre - step;
            if closer.rad() >= offset.rad() || closer.mag() > Mag::new(Z_STRIP / 2.0) {
                break;
            }
            value = taylor(self.order, &closer, goal)?;
            offset = closer;
        }
        Ok((value, false))
    }
}
