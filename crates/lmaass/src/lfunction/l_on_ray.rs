//! `L` at exact points, from one set of samples along a ray.

use std::ops::Range;

use interval_core::fast::{CONSTANT_PRECISION, Complex, Dd, InstructionSet, LANES, Tier};
use interval_core::{Ball, ComplexBall, Mag, Unproven};
use lfft::{MachineSamples, Symmetry};
use maass_form::{FastRay, Kernel};

use super::ray_plan::RayPlan;
use crate::newform::{Enclosure, FormView};
use crate::{Arithmetic, Error, Settings};

/// In double-double the gamma factor takes most of the time, so it gets only these bits to spare.
const SPARE_GAMMA_BITS: u32 = 14;

/// A pass for points with `|Re s − 1/2| ≤ offset` and `|Im s| ≤ height`.
pub(super) struct PointPass {
    pub plan: RayPlan,
    pub offset: f64,
    pub height: f64,
}

impl PointPass {
    pub fn is_in_balls(&self) -> bool {
        self.plan.arithmetic > Arithmetic::DoubleDouble
    }

    pub fn l_values(
        &self,
        points: &[ComplexBall],
        form: &dyn FormView,
        enclosure: &Enclosure,
        settings: &Settings,
    ) -> Result<Vec<ComplexBall>, Error> {
        let (pass, ray) = (&self.plan, enclosure.ray(&self.plan.sketch)?);
        let spacing =
            std::f64::consts::TAU / ray.period_needed(self.offset, self.height, pass.bits);
        let count = (ray.reach_needed(self.offset, pass.bits) / spacing).ceil() as u64;
        let spacing = Ball::with_val(pass.precision(), spacing);
        let source = form.samples(enclosure, form.equation().lowest_on(&ray), pass.sample_bits());
        let (sampling, wave) = ((&spacing, count), form.equation().wave);
        let root_number = enclosure.root_number();
        settings.begin("sampling and summing", count)?;
        if self.is_in_balls() {
            let expansion = source.in_balls()?;
            let sample = |run: Range<u64>| -> Result<Vec<_>, _> {
                settings.advance(run.end - run.start)?;
                run.map(|index| expansion.on_ray(ray.cos_theta(), &(&spacing * index as i64)))
                    .collect()
            };
            return Ok(match wave {
                Some(wave) => ray.l_values(points, wave, sampling, |run| {
                    Ok(sample(run)?.into_iter().map(|value| value.re).collect())
                }),
                None => ray.l_values_complex(points, &root_number, sampling, sample),
            }?);
        }
        let sum = |samples: &MachineSamples<'_>, error: Mag| {
            let samples = |run: Range<u64>| {
                settings.advance(run.end - run.start)?;
                samples(run)
            };
            let symmetry = wave.map_or(Symmetry::Complex(&root_number), Symmetry::Real);
            let bits = pass.bits.min(pass.needed_bits + SPARE_GAMMA_BITS);
            Ok(ray.l_values_in_double_double(
                points,
                symmetry,
                sampling,
                (&samples, error),
                bits,
            )?)
        };
        if wave.is_some() {
            let kernel = source.real::<Dd>()?;
            let sampler = FastRay::new(&*kernel, ray.cos_theta(), &spacing, LANES as u64)?;
            let value = |pack, lane| Complex { re: Dd::lane(pack, lane), im: Dd::ZERO };
            return sum(&|run| consecutive(&sampler, run, value), sampler.error());
        }
        let kernel = source.complex::<Dd>(&ComplexBall::one(CONSTANT_PRECISION))?;
        let sampler = FastRay::new(&kernel, ray.cos_theta(), &spacing, LANES as u64)?;
        let value = |pack: Complex<_>, lane| pack.map(|part| Dd::lane(part, lane));
        sum(&|run| consecutive(&sampler, run, value), sampler.error())
    }
}

/// A run of samples. `value` takes one lane of a pack.
fn consecutive<K: Kernel>(
    sampler: &FastRay<'_, K>,
    run: Range<u64>,
    value: impl Fn(K::Values, usize) -> Complex<Dd>,
) -> Result<Vec<Complex<Dd>>, Unproven> {
    let length = (run.end - run.start) as usize;
    let mut packs = vec![K::Values::default(); length.div_ceil(LANES)];
    sampler.sample(run.start, &mut packs, InstructionSet::widest())?;
    Ok((0..length).map(|index| value(packs[index / LANES], index % LANES)).collect())
}
