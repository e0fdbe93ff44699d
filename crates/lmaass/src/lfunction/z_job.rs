//! Passes over a set of points, until `Z` or its derivative has its digits at each.

use interval_core::Ball;

use super::critical_line::CriticalLine;
use super::planner::{ATTEMPTS, Planner};
use super::ray_plan::{RayPlan, height_of};
use super::z_derivative::Differences;
use super::z_on_ray::Evaluation;
use super::z_points::{Points, Slot};
use crate::newform::{Enclosure, FormView, decides_branch};
use crate::{Error, Settings};

/// A shorter window needs no less memory or time.
const SHORTEST_WINDOW: f64 = 500.0;
/// How often the bits are doubled to place the root number on one side of the cut.
const BRANCH_ATTEMPTS: u32 = 3;
/// A wide ball needs these bits, whatever the digits, for its higher Taylor terms to be of use.
const FEWEST_BITS_FOR_BALLS: u32 = 52;

/// Derivative number `order` of `Z` at some points.
pub(super) struct ZJob<'a> {
    pub form: &'a dyn FormView,
    pub points: Points<'a>,
    pub order: u32,
    /// The bytes that the points and their values hold.
    pub held: f64,
    pub settings: &'a Settings,
}

impl ZJob<'_> {
    /// Narrows the `values`, one for each point, which start as the whole line.
    pub fn run<'v>(&self, values: impl Iterator<Item = &'v mut Ball>) -> Result<(), Error> {
        let Self { form, points, order, held, settings } = *self;
        let slots =
            values.enumerate().map(|(index, value)| Slot { index, value, is_settled: false });
        let mut weak: Vec<_> = slots.collect();
        if weak.is_empty() {
            return Ok(());
        }
        let (count, has_balls) = (weak.len(), points.has_balls());
        let bits = settings.bits().max(if has_balls { FEWEST_BITS_FOR_BALLS } else { 0 });
        let differences = || Differences::new(form, order, height_of(&points.span(&weak)), bits);
        let differences = (order > 0 || has_balls).then(differences).transpose()?;
        let target = bits + differences.as_ref().map_or(0, |own| own.lost_bits);
        let (evaluation, mut unusable) = (Evaluation { points, differences, settings }, None);
        for attempt in 0..ATTEMPTS {
            let job = Attempt { form, evaluation: &evaluation, target, attempt, held };
            let windows = match job.windows(&mut weak) {
                Err(_) if attempt > 0 => break,
                other => other?,
            };
            let is_final = attempt > 0 && windows.iter().all(|window| window.pass.limited);
            // The highest window needs the most bits, so the form is proven once.
            for window in windows.into_iter().rev() {
                let bits = window.pass.form_bits(form);
                match job.evaluate(&fixing_the_sign(form, bits, settings)?, window) {
                    Err(cause @ Error::ProofFailed(_)) => unusable = Some(cause),
                    other => other?,
                }
            }
            weak.retain(|slot| !slot.is_settled);
            if is_final || weak.is_empty() {
                break;
            }
        }
        let is_blank = weak.len() == count && weak.iter().all(|slot| !slot.value.is_finite());
        unusable.filter(|_| is_blank).map_or(Ok(()), Err)
    }
}

/// An enclosure that fixes the branch of `ω^{−1/2}`, and so the sign of `Z`.
fn fixing_the_sign(
    form: &dyn FormView,
    mut bits: u32,
    settings: &Settings,
) -> Result<Enclosure, Error> {
    for _ in 0..=BRANCH_ATTEMPTS {
        let known = form.enclose(bits, settings)?;
        if decides_branch(&known.root_number()) {
            return Ok(known);
        }
        bits = known.bits().saturating_mul(2);
    }
    Err(Error::ProofFailed(
        "the root number is near -1, and too uncertain to fix the sign of Z(t); zeros and L(s) do \
         not need that sign, and a file with more digits would give it"
            .to_owned(),
    ))
}

/// Consecutive points that share one transform.
struct Window<'a, 'p> {
    slots: &'a mut [Slot<'p>],
    pass: RayPlan,
}

/// One try at the points that are still too wide.
struct Attempt<'a> {
    form: &'a dyn FormView,
    evaluation: &'a Evaluation<'a>,
    /// The bits that the values of `Z` need.
    target: u32,
    attempt: u32,
    held: f64,
}

impl Attempt<'_> {
    fn pass(&self, slots: &[Slot<'_>]) -> Result<RayPlan, Error> {
        let Evaluation { points, settings, .. } = self.evaluation;
        let planner = Planner::new(self.form, &points.span(slots), settings);
        planner.attempt(&self.evaluation.window(slots), self.target, self.attempt)
    }

    /// Halves the `slots` until each part fits the memory and is no quicker in halves.
    fn windows<'a, 'p>(&self, slots: &'a mut [Slot<'p>]) -> Result<Vec<Window<'a, 'p>>, Error> {
        let window = |part: &[Slot<'_>]| self.evaluation.window(part);
        let (pass, range, middle) = (self.pass(slots)?, window(slots), slots.len() / 2);
        let fits = self.evaluation.settings.check_memory(self.held + pass.memory(&range)?);
        let cost = |part: &[Slot<'_>]| Ok::<_, Error>(self.pass(part)?.cost(&window(part)));
        if range.end - range.start < SHORTEST_WINDOW
            || (fits.is_ok()
                && pass.cost(&range) <= cost(&slots[..middle])? + cost(&slots[middle..])?)
        {
            return fits.map(|()| vec![Window { slots, pass }]);
        }
        let (lower, upper) = slots.split_at_mut(middle);
        let upper = self.windows(upper)?;
        Ok(self.windows(lower)?.into_iter().chain(upper).collect())
    }

    fn evaluate(&self, enclosure: &Enclosure, window: Window<'_, '_>) -> Result<(), Error> {
        let (evaluation, Window { slots, pass }) = (self.evaluation, window);
        let range = evaluation.window(slots);
        let line = CriticalLine::new(self.form, enclosure, &pass, range, evaluation.settings)?;
        Ok(evaluation.narrow(slots, &line, &pass)?)
    }
}

#[cfg(test)]
mod tests {
    use interval_core::{ComplexBall, Mag};
    use maass_form::{Character, MaassForm, Parity};

    use super::*;
    use crate::Trust;
    use crate::newform::{FixedForm, RayEstimate, RaySamples, RoughEquation};

    fn with_root_number_near_minus_1(radius: f64) -> FixedForm {
        let (character, one) = (Character::new(7, 2).unwrap(), ComplexBall::one(64));
        let omega = -one.clone().widened(Mag::new(radius));
        let form = MaassForm::at_infinity(character, Parity::Even, Ball::one(64), vec![one], omega);
        FixedForm::new(form.unwrap(), Trust::Assumed, 20)
    }

    /// Its first enclosure lies across the cut, and the later ones do not.
    #[derive(Debug)]
    struct Sharpening(FixedForm);

    impl FormView for Sharpening {
        fn equation(&self) -> &RoughEquation {
            self.0.equation()
        }
        fn estimate(&self, height: f64) -> RayEstimate {
            self.0.estimate(height)
        }
        fn is_refinable(&self) -> bool {
            true
        }
        fn shortage(&self, _: f64) -> Option<String> {
            None
        }
        fn memory(&self, _: u32) -> f64 {
            0.0
        }
        fn enclose(&self, bits: u32, settings: &Settings) -> Result<Enclosure, Error> {
            with_root_number_near_minus_1(if bits > 40 { 1e-9 } else { 1e-5 }).enclose(0, settings)
        }
        fn samples<'a>(&'a self, known: &'a Enclosure, height: f64, bits: u32) -> RaySamples<'a> {
            self.0.samples(known, height, bits)
        }
    }

    #[test]
    fn a_root_number_across_the_cut_is_refined_or_refused() {
        let (settings, blurred) = (Settings::default(), with_root_number_near_minus_1(1e-5));
        let refusal = fixing_the_sign(&blurred, 40, &settings).unwrap_err();
        assert!(matches!(refusal, Error::ProofFailed(cause) if cause.contains("sign of Z")));
        let refined = fixing_the_sign(&Sharpening(blurred), 40, &settings).unwrap();
        assert!(refined.data().root_number().rad() < Mag::new(1e-8));
    }
}
