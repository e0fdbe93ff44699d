//! `L(s)`, its derivatives, `Λ(s)` and `L′/L`.

use interval_core::ComplexBall;

use super::l_job;
use super::quantity::Quantity;
use crate::error::within_limit;
use crate::{ComplexDecimal, ComplexPoint, Error, Form, Settings, Values, limits};

impl Form {
    /// Encloses derivative number `derivative` of `L` at each point. Number 0 is `L` itself.
    ///
    /// One call is much quicker than a call for each point. A radius can depend on the other points.
    ///
    /// # Errors
    /// If the job is past a limit.
    pub fn l_values(
        &self,
        points: &[ComplexDecimal],
        derivative: u32,
        settings: &Settings,
    ) -> Result<Values<ComplexBall>, Error> {
        let points: Vec<_> = points.iter().cloned().map(ComplexPoint::from).collect();
        self.l_at(&points, Quantity::Derivative(derivative), settings)
    }

    /// As [`l_values`](Self::l_values), for any [`Quantity`], and at fractions and balls too.
    ///
    /// The value for a ball holds on all of it. It then has only the digits that the ball allows,
    /// and so may not be [`complete`](Values::complete).
    ///
    /// ```
    /// use lmaass::{ComplexPoint, Form, Quantity, Settings};
    ///
    /// let (form, settings) = (Form::near("13.78")?, Settings::default());
    /// let zero = ComplexPoint::on_the_line(&form.scan(0, 3, &settings)?.zeros()[0]);
    /// let slope = form.l_at(&[zero], Quantity::Derivative(1), &settings)?;
    /// assert!(slope.values[0].norm_squared().is_positive());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the job is past a limit, or `L′/L` is asked for where `L` cannot be told from 0.
    pub fn l_at(
        &self,
        points: &[ComplexPoint],
        quantity: Quantity,
        settings: &Settings,
    ) -> Result<Values<ComplexBall>, Error> {
        settings.check()?;
        let derivative = quantity.derivative();
        within_limit("the order of the derivative", derivative.into(), limits::DERIVATIVE.into())?;
        let (form, settings) = (self.view(settings), &settings.with_fixed_budget());
        let values = l_job::values(&*form, points, quantity, settings)?;
        Values::new(&*form, values, |value| quantity.width(value), settings)
    }
}
