//! Errors in `K̃` and its derivative, and the share that the radius of `r` has in them.

use interval_core::{Ball, Mag, Unproven};

use crate::bounds::Contour;

/// Bounds of an error in a function and in its derivative.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ErrorBounds {
    pub(crate) value: Mag,
    pub(crate) derivative: Mag,
}

impl ErrorBounds {
    pub(crate) const ZERO: Self = Self { value: Mag::ZERO, derivative: Mag::ZERO };
}

impl std::ops::Add for ErrorBounds {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, derivative: self.derivative + other.derivative }
    }
}

/// Bounds how far `K̃` and `∂ₓK̃` move as the order leaves the midpoint of `r`, for a rising
/// sequence of arguments. One contour serves until its bounds have gone stale.
pub(crate) struct OrderSpread<'a> {
    r: &'a Ball,
    fresh: std::ops::Range<f64>,
    spread: ErrorBounds,
}

impl<'a> OrderSpread<'a> {
    pub(crate) fn new(r: &'a Ball) -> Self {
        Self { r, fresh: 0.0..0.0, spread: ErrorBounds::ZERO }
    }

    /// The bounds for all arguments from `x` on.
    pub(crate) fn beyond(&mut self, x: f64) -> Result<ErrorBounds, Unproven> {
        if !self.r.is_exact() && !self.fresh.contains(&x) {
            let contour = Contour::best(self.r, &Ball::with_val(53, x))?;
            self.spread = ErrorBounds {
                value: contour.order_derivative() * self.r.rad(),
                derivative: contour.mixed_derivative() * self.r.rad(),
            };
            // The bounds fall like e^{−x sin β}, and the best β rises sharply at the turning point.
            let to_turning_point = (self.r.to_f64() - x).max(x.cbrt());
            self.fresh = x..x + (0.5 / contour.sine.to_f64()).min(0.5 * x).min(to_turning_point);
        }
        Ok(self.spread)
    }
}
