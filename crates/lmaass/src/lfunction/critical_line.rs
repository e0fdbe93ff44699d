//! One pass along the critical line: sample, transform, and make the result a function.

use std::ops::Range;

use interval_core::fast::{Dd, InstructionSet, LANES, Td, Tier};
use interval_core::{Ball, CompactBall, ComplexBall, Mag, Unproven};
use lfft::{Amplitude, Grid, Plan, Ray, Wave};
use maass_form::{FastRay, Kernel};
use rayon::prelude::*;
use zeroscan::{Band, CellValues, Interpolant, Sample, refine_zero, sign_change};

use super::ray_plan::RayPlan;
use crate::newform::{Enclosure, FormView, RaySamples, inverse_root};
use crate::{Arithmetic, Error, Event, Settings};

/// The bits of the amplitude that its sign needs.
const SIGN_BITS: u32 = 32;

/// `G(t) = ρ(t) Z(t)`, in whichever number type.
trait Signal: Sync {
    fn enclose(&self, t: &Ball) -> Result<Ball, Unproven>;
    fn zeros(&self, window: Range<f64>) -> Result<Vec<CompactBall>, Unproven>;
    fn cell_values(&self) -> Result<Option<CellValues<'_>>, Unproven>;
}

impl<V: Sample> Signal for Interpolant<V> {
    fn enclose(&self, t: &Ball) -> Result<Ball, Unproven> {
        self.enclose(t)
    }

    fn zeros(&self, window: Range<f64>) -> Result<Vec<CompactBall>, Unproven> {
        self.zeros(window)
    }

    fn cell_values(&self) -> Result<Option<CellValues<'_>>, Unproven> {
        self.cell_values()
    }
}

/// The L-function on a window of the critical line, as seen along one ray.
pub(crate) struct CriticalLine {
    ray: Ray,
    window: Range<f64>,
    signal: Box<dyn Signal>,
}

/// What the transforms of all number types share.
struct Job<'a> {
    source: RaySamples<'a>,
    root_number: ComplexBall,
    ray: &'a Ray,
    plan: Plan,
    pass: &'a RayPlan,
    /// `None` calls for the complex transform.
    wave: Option<Wave>,
    settings: &'a Settings,
}

impl CriticalLine {
    pub fn new(
        form: &dyn FormView,
        enclosure: &Enclosure,
        pass: &RayPlan,
        window: Range<f64>,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let (ray, plan) = (enclosure.ray(&pass.sketch)?, pass.plan(&window)?);
        let source = form.samples(enclosure, form.equation().lowest_on(&ray), pass.sample_bits());
        let root_number = enclosure.root_number();
        let job = Job {
            source,
            root_number,
            ray: &ray,
            plan,
            pass,
            wave: form.equation().wave,
            settings,
        };
        settings.begin("tabulating", 0)?;
        let signal = match pass.arithmetic {
            Arithmetic::Double => job.in_machine_tier::<f64>(),
            Arithmetic::DoubleDouble => job.in_machine_tier::<Dd>(),
            Arithmetic::TripleDouble => job.in_machine_tier::<Td>(),
            Arithmetic::Multiprecision => job.in_balls(),
        }?;
        Ok(Self { ray, window, signal })
    }

    /// Disjoint balls, ascending, each of which holds a zero of `L`.
    pub fn into_zeros(self, settings: &Settings) -> Result<Vec<CompactBall>, Unproven> {
        settings.begin("proving zeros", 0)?;
        let zeros = self.signal.zeros(self.window)?;
        drop(self.signal);
        settings.begin("setting aside the gamma factor's zeros", 0)?;
        Amplitude::new(&self.ray, SIGN_BITS)?.keep_zeros_of_l(zeros)
    }

    /// Narrower balls for the `wide` zeros of `L`, from signs of `Z`. Failures are left out.
    pub fn narrowed(
        &self,
        wide: &[CompactBall],
        pass: &RayPlan,
        settings: &Settings,
    ) -> Result<Vec<CompactBall>, Unproven> {
        settings.begin("narrowing weak zeros", 0)?;
        let (z, radius) = (self.z(SIGN_BITS + settings.bits())?, settings.radius() * 0.5);
        let narrow = |zero: &CompactBall| {
            // The midpoint is usually far better than its radius says.
            let guess = zero.to_ball().midpoint().with_precision(pass.precision() + 64);
            let nearby = (zero.rad() * 4.0).to_f64();
            let narrow = sign_change(&z, &guess, radius).ok()?;
            narrow.or_else(|| refine_zero(&z, &guess, nearby, radius).ok()?).map(CompactBall::from)
        };
        Ok(wide.par_iter().filter_map(narrow).collect())
    }

    pub fn ray(&self) -> &Ray {
        &self.ray
    }

    /// `G` at many points, in double-double, unless the transform was in balls.
    pub fn cell_values(&self) -> Result<Option<CellValues<'_>>, Unproven> {
        self.signal.cell_values()
    }

    /// The function `Z`, with the amplitude computed to `bits` bits.
    pub fn z(
        &self,
        bits: u32,
    ) -> Result<impl Fn(&Ball) -> Result<Ball, Unproven> + Sync, Unproven> {
        let amplitude = Amplitude::new(&self.ray, bits)?;
        Ok(move |t: &Ball| Ok(self.signal.enclose(t)? / amplitude.at(t)?))
    }
}

impl Job<'_> {
    fn in_machine_tier<T: Tier + Sample>(&self) -> Result<Box<dyn Signal>, Unproven> {
        let instructions = InstructionSet::widest();
        let Some(wave) = self.wave else {
            let factor = inverse_root(&self.root_number, T::PRECISION);
            let kernel = self.source.complex::<T>(&factor)?;
            let ray = self.begin_sampling(&kernel)?;
            let grid = self.plan.transform_complex::<T>(instructions, |first, packs| {
                self.reporting(packs.len(), || ray.sample(first, packs, instructions))
            });
            return self.interpolate(grid?, ray.error());
        };
        let kernel = self.source.real::<T>()?;
        let ray = self.begin_sampling(&*kernel)?;
        let grid = self.plan.transform::<T>(wave, instructions, |first, packs| {
            self.reporting(packs.len(), || ray.sample(first, packs, instructions))
        });
        self.interpolate(grid?, ray.error())
    }

    fn begin_sampling<'k, K: Kernel>(&self, kernel: &'k K) -> Result<FastRay<'k, K>, Unproven> {
        let spacing = self.plan.spacing(K::Coordinate::PRECISION);
        let ray = FastRay::new(kernel, self.ray.cos_theta(), &spacing, self.plan.stride())?;
        self.settings.begin("sampling and transforming", self.plan.samples())?;
        self.settings.report(Event::Part("planning the transform"));
        Ok(ray)
    }

    /// Runs `sample`, which fills this many `packs`, and tells the observer.
    fn reporting(
        &self,
        packs: usize,
        sample: impl FnOnce() -> Result<(), Unproven>,
    ) -> Result<(), Unproven> {
        self.settings.advance((packs * LANES) as u64)?;
        self.settings.report(Event::Part("sampling"));
        let sampled = sample();
        self.settings.report(Event::Part("transforming"));
        sampled
    }

    fn in_balls(&self) -> Result<Box<dyn Signal>, Unproven> {
        let (expansion, precision) = (self.source.in_balls()?, self.pass.precision());
        let spacing = self.plan.spacing(precision);
        self.settings.begin("sampling and transforming", self.plan.samples())?;
        let sample = |index: u64| {
            self.settings.advance(1)?;
            expansion.on_ray(self.ray.cos_theta(), &(&spacing * index as i64))
        };
        let grid = match self.wave {
            Some(wave) => self.plan.transform_balls(wave, precision, |index| Ok(sample(index)?.re)),
            None => {
                let factor = inverse_root(&self.root_number, precision);
                self.plan.transform_complex_balls(precision, |index| Ok(sample(index)? * &factor))
            }
        }?;
        // The samples' radii are inside the values already.
        self.interpolate(grid, Mag::ZERO)
    }

    fn interpolate<V: Sample + 'static>(
        &self,
        grid: Grid<V>,
        sample_error: Mag,
    ) -> Result<Box<dyn Signal>, Unproven> {
        let band = Band {
            first: self.plan.outputs().start,
            step: self.plan.step(),
            band: self.plan.band(),
            mass: grid.mass,
            sample_error: grid.rounding,
            model_error: self.plan.model_error(self.ray, sample_error)?,
        };
        Ok(Box::new(Interpolant::new(band, grid.values, self.pass.sample_bits())?))
    }
}
