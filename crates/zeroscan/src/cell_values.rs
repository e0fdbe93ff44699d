//! Many values of an interpolant, from its cell polynomials in double-double.
//!
//! Derivation: `docs/bounds/interpolation.md`, "Many values".

use std::ops::Range;

use interval_core::fast::{Dd, InstructionSet, LANES, Lanes, Tier, compounded};
use interval_core::{Ball, Mag, Unproven, require};

use crate::cells::{CellFilter, horner};
use crate::kernel::REACH;
use crate::{Band, Interpolant, Sample};

/// An [`Interpolant`] made ready for many points. That takes as long as a few dozen calls of
/// [`Interpolant::enclose`].
pub struct CellValues<'a> {
    band: Band,
    sample: Box<dyn Fn(usize) -> Dd + Sync + 'a>,
    cells: Range<usize>,
    /// The number of samples.
    reach: f64,
    filter: CellFilter<Dd>,
    error: Mag,
    instructions: InstructionSet,
}

impl<V: Sample> Interpolant<V> {
    /// `None` if the samples are balls. Finer machine samples are cut to double-double.
    ///
    /// # Errors
    /// If the band is too near π.
    pub fn cell_values(&self) -> Result<Option<CellValues<'_>>, Unproven> {
        let Self { band, samples, bits, instructions, .. } = self;
        let size = |sample: &V| Some(sample.as_double_double()?.hi().abs());
        let Some(largest) = samples.iter().try_fold(0.0f64, |most, v| Some(most.max(size(v)?)))
        else {
            return Ok(None);
        };
        let filter = CellFilter::new(band.band, *bits)?;
        let largest = Mag::new(largest.next_up());
        let band = Band { sample_error: band.sample_error + largest * Dd::UNIT, ..*band };
        Ok(Some(CellValues {
            band,
            sample: Box::new(|index| samples[index].as_double_double().unwrap_or(f64::NAN.into())),
            cells: self.cells(),
            reach: samples.len() as f64,
            error: filter.error(&band, largest),
            filter,
            instructions: *instructions,
        }))
    }
}

impl CellValues<'_> {
    /// The `t` of the first sample. Points are measured from it, so that a great height costs no bits.
    pub fn origin(&self) -> Ball {
        self.place_of(0)
    }

    fn place_of(&self, sample: usize) -> Ball {
        Ball::with_val(128, self.band.first + sample as i64) * self.band.step
    }

    /// The number of a sample near `t`, and its own `t`. Points that are measured from a sample near
    /// them lose no bits to a long window either.
    pub fn sample_near(&self, t: f64) -> (usize, Ball) {
        let sample = (t / self.band.step - self.band.first as f64).clamp(0.0, self.reach) as usize;
        (sample, self.place_of(sample))
    }

    /// A value for each point, and a bound of its distance from `f(origin + x)` for every `x` within
    /// `radius` of that point. Points in order are the quickest.
    ///
    /// # Errors
    /// If a point is too near an end of the samples, or `radius` is above half a step.
    pub fn at(&self, points: &[Dd], radius: Mag) -> Result<(Vec<Dd>, Mag), Unproven> {
        self.at_from(0, points, radius)
    }

    /// As [`at`](Self::at), for points that are measured from this `sample`.
    ///
    /// # Errors
    /// As `at`.
    pub fn at_from(
        &self,
        sample: usize,
        points: &[Dd],
        radius: Mag,
    ) -> Result<(Vec<Dd>, Mag), Unproven> {
        let farthest = points.iter().map(|x| x.hi().abs()).fold(0.0, f64::max).next_up();
        let error = self.error_bound_within(farthest, radius)?;
        let scale = Dd::from(self.band.step).recip().splat();
        let allowed = self.cells.start as f64..self.cells.end as f64;
        let (mut polynomials, mut filled) = (self.filter.polynomials(), None);
        let mut values = Vec::with_capacity(points.len());
        self.instructions.run(
            #[inline(always)]
            || {
                for batch in points.chunks(LANES) {
                    let position = Dd::pack(|lane| batch[lane.min(batch.len() - 1)]) * scale;
                    let left = Lanes::from_fn(|lane| position.hi().0[lane].floor());
                    let offset = position - Dd::from(left + Lanes::from(0.5));
                    let cells = left.0.map(|cell| cell + sample as f64);
                    let inside = cells.iter().all(|cell| allowed.contains(cell))
                        && offset.hi().abs().all_below(REACH);
                    require(inside, "t is well inside the samples")?;
                    if filled.replace(cells) != Some(cells) {
                        let cells = cells.map(|cell| cell as usize);
                        self.filter.fill(
                            &mut polynomials,
                            #[inline(always)]
                            |tap| Dd::pack(|i| (self.sample)(cells[i].wrapping_add_signed(tap))),
                        );
                    }
                    let pack = horner(&polynomials.coefficients, offset);
                    values.extend((0..batch.len()).map(|lane| Dd::lane(pack, lane)));
                }
                Ok(())
            },
        )?;
        Ok((values, error))
    }

    /// A bound of the error that [`at`](Self::at) gives for this `radius`.
    ///
    /// # Errors
    /// If `radius` is above half a step.
    pub fn error_bound(&self, radius: Mag) -> Result<Mag, Unproven> {
        Ok(self.error + self.displacement_bound(Mag::new(self.reach), radius)?)
    }

    /// The same, for points within `distance` of the sample that they are measured from.
    ///
    /// # Errors
    /// If `radius` is above half a step.
    pub fn error_bound_within(&self, distance: f64, radius: Mag) -> Result<Mag, Unproven> {
        let reach = Mag::new(distance).over(self.band.step) + Mag::ONE;
        Ok(self.error + self.displacement_bound(reach, radius)?)
    }

    /// Bounds how far `S` moves between `t` and the position computed for it:
    ///
    /// ```text
    /// mass · band · (radius / step + reach · (compounded(3U) + 2U))
    /// ```
    fn displacement_bound(&self, reach: Mag, radius: Mag) -> Result<Mag, Unproven> {
        let rounding = compounded(Mag::new(3.0 * Dd::UNIT))? + Mag::new(2.0 * Dd::UNIT);
        let in_samples = radius.over(self.band.step) + rounding * reach;
        require(in_samples <= Mag::new(0.5), "t is known to half a step")?;
        Ok(self.band.mass * self.band.band * in_samples)
    }
}
