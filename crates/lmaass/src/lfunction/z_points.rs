//! The points at which `Z` is wanted, and their rounding to double-double.

use std::ops::Range;

use interval_core::fast::{Dd, Tier, UNDERFLOW};
use interval_core::{Ball, CompactBall, Decimal, Mag};

use crate::RealPoint;

/// Bits at which a point is enclosed before it is rounded to double-double.
const POINT_PRECISION: u32 = 192;

/// Ascending points.
#[derive(Clone, Copy)]
pub(super) enum Points<'a> {
    /// `from + index · step`.
    Grid {
        from: &'a Decimal,
        step: &'a Decimal,
    },
    Listed(&'a [&'a RealPoint]),
    /// Each ball holds a zero of `Z`, which is the point that is meant.
    Zeros(&'a [CompactBall]),
}

/// The work on one point so far.
pub(super) struct Slot<'a> {
    pub index: usize,
    /// The narrowest enclosure yet.
    pub value: &'a mut Ball,
    /// Whether it has its digits, or all that the radius of the point allows.
    pub is_settled: bool,
}

impl Points<'_> {
    /// Encloses the exact centre of a point.
    pub fn centre(&self, index: usize, precision: u32) -> Ball {
        match self {
            Self::Grid { from, step } => from.plus_steps(index as u64, step).to_ball(precision),
            Self::Listed(points) => points[index].centre_ball(precision),
            Self::Zeros(zeros) => Ball::with_val(precision, zeros[index].to_ball().mid()),
        }
    }

    /// Bounds the distance of a point from its centre.
    pub fn radius(&self, index: usize) -> Mag {
        match self {
            Self::Grid { .. } => Mag::ZERO,
            Self::Listed(points) => points[index].radius(),
            Self::Zeros(zeros) => zeros[index].to_ball().rad(),
        }
    }

    pub fn has_balls(&self) -> bool {
        matches!(self, Self::Listed(points) if points.iter().any(|t| !t.radius().is_zero()))
    }

    /// The centre of a slot's point, roughly.
    pub fn place(&self, slot: &Slot<'_>) -> f64 {
        self.centre(slot.index, 53).to_f64()
    }

    /// From the first of the ascending `slots` to the last.
    pub fn span(&self, slots: &[Slot<'_>]) -> Range<f64> {
        self.place(&slots[0])..self.place(&slots[slots.len() - 1])
    }

    /// The centres of the ascending `slots`, measured from `origin`, and a bound of the error of each.
    pub fn rounded(&self, slots: &[Slot<'_>], origin: &Ball) -> (Vec<Dd>, Mag) {
        let round =
            |slot: &Slot<'_>| Dd::round(&(self.centre(slot.index, POINT_PRECISION) - origin));
        let Self::Grid { step, .. } = self else {
            let (points, errors): (_, Vec<_>) = slots.iter().map(round).unzip();
            return (points, errors.into_iter().fold(Mag::ZERO, Mag::max));
        };
        let (start, start_error) = round(&slots[0]);
        let (step, step_error) = Dd::round(&step.to_ball(POINT_PRECISION));
        let steps = |slot: &Slot<'_>| (slot.index - slots[0].index) as f64;
        let most = steps(&slots[slots.len() - 1]);
        // One product and one sum. The third unit covers the product's error in the sum's bound.
        let rounding = (start.to_ball().mag() + step.to_ball().mag() * (3.0 * most)) * Dd::UNIT;
        let points = slots.iter().map(|slot| start + step * Dd::from(steps(slot))).collect();
        (points, start_error + step_error * most + rounding + Mag::new(UNDERFLOW))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounded_points_are_within_their_radius() {
        let (from, step) = ("-1234.567".parse().unwrap(), "0.0007".parse().unwrap());
        let (grid, mut values) =
            (Points::Grid { from: &from, step: &step }, vec![Ball::zero(2); 4]);
        let slots = [5, 6, 1_763_667, 9_999_999].into_iter().zip(&mut values);
        let slots: Vec<_> =
            slots.map(|(index, value)| Slot { index, value, is_settled: false }).collect();
        let (points, radius) = grid.rounded(&slots, &Ball::zero(2));
        assert!(radius < Mag::new(1e-26));
        for (point, slot) in points.iter().zip(&slots) {
            assert!(point.to_ball().widened(radius).contains(&grid.centre(slot.index, 300)));
        }
    }
}
