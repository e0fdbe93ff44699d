//! `Z(t)` and its derivatives: on a grid, at any points, and at the zeros of a scan.

use interval_core::{Ball, CompactBall, Decimal};

use super::z_job::ZJob;
use super::z_points::Points;
use crate::error::within_limit;
use crate::newform::FormView;
use crate::{Error, Form, RealPoint, Settings, Values, limits};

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
        self.z_derivatives(from, to, step, 0, settings)
    }

    /// As [`z_values`](Self::z_values), for derivative number `order` of `Z`.
    ///
    /// # Errors
    /// As `z_values`.
    pub fn z_derivatives(
        &self,
        from: &Decimal,
        to: &Decimal,
        step: &Decimal,
        order: u32,
        settings: &Settings,
    ) -> Result<Values<(Decimal, Ball)>, Error> {
        let count = grid_points(from, to, step)?;
        let held = checked_bytes(count as usize, order, settings)?;
        let start = |k: u32| (from.plus_steps(k.into(), step), Ball::whole(2));
        let (form, mut values) = (self.view(settings), (0..count).map(start).collect::<Vec<_>>());
        let job = ZJob { form: &*form, points: Points::Grid { from, step }, order, held, settings };
        job.run(values.iter_mut().map(|(_, z)| z))?;
        Values::new(&*form, values, |(_, z)| z.rad(), settings)
    }

    /// Encloses derivative number `order` of `Z` at each point. Number 0 is `Z` itself.
    ///
    /// The value for a ball holds on all of it. It then has only the digits that the ball allows,
    /// and so may not be [`complete`](Values::complete).
    ///
    /// # Errors
    /// If the job is past a limit.
    pub fn z_at(
        &self,
        points: &[RealPoint],
        order: u32,
        settings: &Settings,
    ) -> Result<Values<Ball>, Error> {
        let held = checked_bytes(points.len(), order, settings)?;
        points.iter().try_for_each(|t| t.check("the height", limits::HEIGHT))?;
        let (form, mut values) = (self.view(settings), vec![Ball::whole(2); points.len()]);
        let mut pairs: Vec<_> = points.iter().zip(&mut values).collect();
        pairs.sort_by(|a, b| a.0.centre().cmp(b.0.centre()));
        let (ascending, slots): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
        let job = ZJob { form: &*form, points: Points::Listed(&ascending), order, held, settings };
        job.run(slots.into_iter())?;
        Values::new(&*form, values, Ball::rad, settings)
    }
}

/// Estimates the bytes for each zero while its slope is found.
pub(super) fn bytes_per_slope(settings: &Settings) -> f64 {
    200.0 + 2.0 * f64::from(settings.digits)
}

/// Encloses `Z′` at the zero in each of the ascending balls.
pub(super) fn slopes(
    form: &dyn FormView,
    zeros: &[CompactBall],
    settings: &Settings,
) -> Result<Vec<CompactBall>, Error> {
    let held = zeros.len() as f64 * bytes_per_slope(settings);
    let mut values = vec![Ball::whole(2); zeros.len()];
    ZJob { form, points: Points::Zeros(zeros), order: 1, held, settings }.run(values.iter_mut())?;
    if let Some(position) = values.iter().position(|slope| !slope.is_finite()) {
        let t = zeros[position].to_f64();
        return Err(Error::ProofFailed(format!("the slope near t = {t:.3} could not be bounded")));
    }
    Ok(values.into_iter().map(CompactBall::from).collect())
}

/// The bytes that `count` points and their values hold, if the job is within the limits.
fn checked_bytes(count: usize, order: u32, settings: &Settings) -> Result<f64, Error> {
    settings.check()?;
    within_limit("the order of the derivative", order.into(), limits::DERIVATIVE.into())?;
    let held = count as f64 * (400.0 + 3.0 * f64::from(settings.digits));
    settings.check_memory(held).map(|()| held)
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
