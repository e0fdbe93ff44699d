//! `Z(t)` on a grid.

use interval_core::{Ball, Decimal};

use super::critical_line::CriticalLine;
use super::planner::{ATTEMPTS, Planner};
use super::ray_plan::RayPlan;
use super::z_on_grid::{Grid, Slot};
use crate::error::within_limit;
use crate::newform::{Enclosure, FormView, decides_branch};
use crate::{Error, Form, Settings, Values, limits};

/// A shorter window needs no less memory or time.
const SHORTEST_WINDOW: f64 = 500.0;
/// How often the bits are doubled to place the root number on one side of the cut.
const BRANCH_ATTEMPTS: u32 = 3;

impl Form {
    /// Encloses `Z(t)` at `t = from, from + step, …`, up to `to`.
    ///
    /// `Z` is real and `|Z(t)| = |L(1/2 + it)|`; `docs/usage.md` gives its sign.
    ///
    /// # Errors
    /// If the range is reversed, the step is not positive, or the job is past a limit.
    pub fn z_values(
        &self,
        from: &Decimal,
        to: &Decimal,
        step: &Decimal,
        settings: &Settings,
    ) -> Result<Values<(Decimal, Ball)>, Error> {
        settings.check()?;
        let count = grid_points(from, to, step)?;
        let held = f64::from(count) * (400.0 + 3.0 * f64::from(settings.digits));
        settings.check_memory(held)?;
        let (grid, radius) = (Grid { from, step }, settings.radius());
        let mut values: Vec<_> = (0..count).map(|k| (grid.point(k), Ball::whole(2))).collect();
        let (view, mut unusable) = (self.view(settings), None);
        let form = &*view;
        for attempt in 0..ATTEMPTS {
            let slots = (0..).zip(values.iter_mut().map(|(_, z)| z));
            let mut weak: Vec<_> = slots.filter(|(_, z)| z.rad() > radius).collect();
            if weak.is_empty() {
                break;
            }
            let job = GridAttempt { form, grid, settings, attempt, held };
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
            if is_final {
                break;
            }
        }
        if let Some(cause) = unusable.filter(|_| values.iter().all(|(_, z)| !z.is_finite())) {
            return Err(cause);
        }
        Values::new(form, values, |(_, z)| z.rad(), settings)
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
    points: &'a mut [Slot<'p>],
    pass: RayPlan,
}

/// One try at the points that are still too wide.
struct GridAttempt<'a> {
    form: &'a dyn FormView,
    grid: Grid<'a>,
    settings: &'a Settings,
    attempt: u32,
    /// The bytes that the grid itself holds.
    held: f64,
}

impl GridAttempt<'_> {
    fn pass(&self, points: &[Slot<'_>]) -> Result<RayPlan, Error> {
        let (window, Self { form, settings, attempt, .. }) = (self.grid.span(points), self);
        Planner::new(*form, &window, settings).attempt(&window, settings.bits(), *attempt)
    }

    /// Halves the `points` until each part fits the memory and is no quicker in halves.
    fn windows<'a, 'p>(&self, points: &'a mut [Slot<'p>]) -> Result<Vec<Window<'a, 'p>>, Error> {
        let (pass, range, middle) = (self.pass(points)?, self.grid.span(points), points.len() / 2);
        let fits = self.settings.check_memory(self.held + pass.memory(&range)?);
        let cost = |part: &[Slot<'_>]| Ok::<_, Error>(self.pass(part)?.cost(&self.grid.span(part)));
        if range.end - range.start < SHORTEST_WINDOW
            || (fits.is_ok()
                && pass.cost(&range) <= cost(&points[..middle])? + cost(&points[middle..])?)
        {
            return fits.map(|()| vec![Window { points, pass }]);
        }
        let (lower, upper) = points.split_at_mut(middle);
        let upper = self.windows(upper)?;
        Ok(self.windows(lower)?.into_iter().chain(upper).collect())
    }

    fn evaluate(&self, enclosure: &Enclosure, window: Window<'_, '_>) -> Result<(), Error> {
        let (Self { form, grid, settings, .. }, Window { points, pass }) = (self, window);
        let line = CriticalLine::new(*form, enclosure, &pass, grid.span(points), settings)?;
        Ok(grid.narrow(points, &line, &pass, settings)?)
    }
}

fn grid_points(from: &Decimal, to: &Decimal, step: &Decimal) -> Result<u32, Error> {
    within_limit("the height", from.to_f64().abs().max(to.to_f64().abs()), limits::HEIGHT)?;
    let decimals = from.decimals().max(step.decimals());
    within_limit("the number of decimals in the grid", decimals.into(), limits::DIGITS.into())?;
    let (length, step) = (to.to_rational() - from.to_rational(), step.to_rational());
    if length < 0 {
        return Err(Error::BadInput(format!("the grid is reversed: it goes from {from} to {to}")));
    }
    if step <= 0 {
        return Err(Error::BadInput("the step of the grid must be positive".to_owned()));
    }
    let count = (length / step).floor().to_f64() + 1.0;
    within_limit("the number of points in the grid", count, limits::GRID_POINTS as f64)?;
    Ok(count as u32)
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
