//! Samples of a form along a ray, in a machine tier.

use interval_core::fast::{
    Complex, InstructionSet, LANES, Td, Tier, WideTier, compounded, keep_packs,
};
use interval_core::{BOUND_PRECISION, Ball, Mag, Unproven, require};

use crate::Kernel;
use crate::expansion::ray_point;

/// The packs that share one multiprecision exponential.
const RUN: usize = 256;
/// The packs whose points are made at a time.
const BATCH: usize = 16;

/// Samples `F(lh)`, where `F(v) = f((sin θ + i cos θ) e^v / √N)`.
pub struct FastRay<'a, K> {
    expansion: &'a K,
    cos_theta: f64,
    spacing: Ball,
    stride: u64,
    /// `e^{ih}` for each lane `i`. These and the next are rounded to the kernel's coordinates.
    lane_growth: Vec<Td>,
    /// `e^{j · stride · h}`.
    row_growth: Vec<Td>,
    error: Mag,
}

/// Rounds with a relative error of at most one unit, which is checked.
pub(crate) fn rounded<P: Tier>(value: &Ball) -> Result<P, Unproven> {
    let (rounded, error) = P::round(value);
    require(error * value.recip_mag() <= Mag::new(P::UNIT), "the ray is known to the tier's unit")?;
    Ok(rounded)
}

impl<'a, K: Kernel> FastRay<'a, K> {
    /// Prepares for packs that lie `stride` samples apart. `spacing` is `h`, to the tier's
    /// [`PRECISION`](Tier::PRECISION).
    ///
    /// # Errors
    /// Unless `h > 0` and `0 < cos θ < 1`, or if the ray is too low for the tier.
    pub fn new(
        expansion: &'a K,
        cos_theta: f64,
        spacing: &Ball,
        stride: u64,
    ) -> Result<Self, Unproven> {
        require(
            spacing.is_positive() && 0.0 < cos_theta && cos_theta < 1.0,
            "h > 0 and 0 < cos θ < 1",
        )?;
        let spacing = spacing.with_precision(K::Coordinate::PRECISION);
        let powers = |ratio: Ball, count: usize| {
            std::iter::successors(Some(Ball::one(K::Coordinate::PRECISION)), |power| {
                Some(power * &ratio)
            })
            .take(count)
            .map_while(|power| rounded(&power).ok().map(K::Coordinate::to_triple))
            .collect::<Vec<_>>()
        };
        let lanes = powers(spacing.exp(), LANES);
        require(lanes.len() == LANES, "h is small and known to the tier's unit")?;
        let start = ray_point(expansion.level(), cos_theta, &Ball::zero(BOUND_PRECISION));
        // A point is the product of three rounded factors.
        let relative = compounded(Mag::new(5.0 * K::Coordinate::UNIT))?;
        let lowest = start.im.lower().to_f64().next_down();
        Ok(Self {
            error: expansion.error(relative, Mag::ONE.over(cos_theta), lowest)?,
            lane_growth: lanes,
            row_growth: powers((&spacing * Ball::with_val(64, stride)).exp(), RUN),
            expansion,
            cos_theta,
            spacing,
            stride,
        })
    }

    /// A bound of the error of every sample.
    pub fn error(&self) -> Mag {
        self.error
    }

    /// Writes sample `first + j · stride + i` to lane `i` of `packs[j]`.
    ///
    /// # Errors
    /// If the samples lie too far along the ray for the tier.
    pub fn sample(
        &self,
        first: u64,
        packs: &mut [K::Values],
        instructions: InstructionSet,
    ) -> Result<(), Unproven> {
        let mut index = Ball::with_val(K::Coordinate::PRECISION, first);
        let mut points = [Complex::default(); BATCH];
        for packs in packs.chunks_mut(self.row_growth.len()) {
            let start =
                ray_point(self.expansion.level(), self.cos_theta, &(&self.spacing * &index));
            let start =
                Complex::<K::Coordinate> { re: rounded(&start.re)?, im: rounded(&start.im)? };
            let start = start.splat();
            let own = K::Coordinate::from_triple;
            let lanes = K::Coordinate::pack(|lane| own(self.lane_growth[lane]));
            let (x, y) = (start.re * lanes, start.im * lanes);
            for (packs, growth) in packs.chunks_mut(BATCH).zip(self.row_growth.chunks(BATCH)) {
                instructions.run(
                    #[inline(always)]
                    || {
                        for (z, &growth) in points.iter_mut().zip(growth) {
                            keep_packs();
                            *z = Complex {
                                re: x * own(growth).splat(),
                                im: y * own(growth).splat(),
                            };
                        }
                    },
                );
                self.expansion.fill(packs, &points, instructions)?;
            }
            index += Ball::with_val(K::Coordinate::PRECISION, self.stride) * packs.len() as i64;
        }
        Ok(())
    }
}
