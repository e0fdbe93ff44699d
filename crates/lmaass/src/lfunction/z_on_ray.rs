//! `Z = G/ρ` or a derivative at many points, in double-double where that has the digits.
//!
//! Derivation: `docs/bounds/interpolation.md`, "Many values".

use std::ops::Range;

use interval_core::fast::{Dd, InstructionSet, LANES, Tier, UNDERFLOW};
use interval_core::{Ball, Mag, Unproven};
use lfft::Amplitude;
use rayon::prelude::*;
use zeroscan::CellValues;

use super::critical_line::CriticalLine;
use super::ray_plan::{RayPlan, height_of};
use super::z_derivative::{Differences, size_near};
use super::z_points::{Points, Slot};
use crate::{Arithmetic, Settings};

/// Fewer values than these do not repay the cell polynomials.
const FEWEST_IN_BULK: usize = 32;
/// With these bits to spare, few points are too wide beside the zeros of the amplitude.
const SPARE_BITS: u32 = 6;
/// The values that one thread takes at a time, in double-double, and the fewest points.
const BLOCK: usize = 512;
const FEWEST_IN_BLOCK: usize = 8 * LANES;

/// What is wanted of `Z`, and where.
pub(super) struct Evaluation<'a> {
    pub points: Points<'a>,
    /// `None` asks for `Z` itself, at exact points.
    pub differences: Option<Differences>,
    pub settings: &'a Settings,
}

impl Evaluation<'_> {
    /// Where `Z` is needed, measured from the centre of a point.
    fn nodes(&self) -> Vec<f64> {
        self.differences.as_ref().map_or(vec![0.0], |own| own.stencil.nodes().collect())
    }

    /// The part of the line that the ascending `slots` need.
    pub fn window(&self, slots: &[Slot<'_>]) -> Range<f64> {
        let (span, reach) = (self.points.span(slots), -self.nodes()[0]);
        span.start - reach..span.end + reach
    }

    /// Replaces each value by the one that `line` gives, if that is narrower.
    pub fn narrow(
        &self,
        slots: &mut [Slot<'_>],
        line: &CriticalLine,
        pass: &RayPlan,
    ) -> Result<(), Unproven> {
        let (Self { points, differences, settings }, wanted) = (self, self.settings.radius());
        let (nodes, window) = (self.nodes(), self.window(slots));
        let size = size_near(line.ray(), height_of(&window))?;
        let keep = |slot: &mut Slot<'_>, (found, is_settled): (Ball, bool)| {
            if found.rad() < slot.value.rad() {
                *slot.value = found;
            }
            slot.is_settled = is_settled || slot.value.rad() <= wanted;
        };
        // The amplitude magnifies the radius of t by r bits or so.
        let precision = pass.precision() + 64 + line.ray().r().to_f64() as u32;
        let exactly = |slot: &Slot<'_>, node: f64| points.centre(slot.index, precision) + node;
        settings.begin("evaluating", slots.len() as u64)?;
        let block = (BLOCK / nodes.len()).max(FEWEST_IN_BLOCK);
        let lengths = slots.chunks(block).map(|slots| points.span(slots)).map(|t| t.end - t.start);
        let longest = lengths.fold(0.0, f64::max);
        let Some(signal) = in_bulk(line, pass, slots.len() * nodes.len(), longest)? else {
            let z = line.z(pass.bits)?;
            return slots.par_iter_mut().try_for_each(|slot| {
                settings.advance(1)?;
                let values = nodes.iter().map(|&node| z(&exactly(slot, node)));
                let values = values.collect::<Result<Vec<_>, _>>()?;
                let (found, is_settled) = match differences {
                    None => (values[0].clone(), false),
                    Some(own) => {
                        let coefficient = |degree| own.stencil.coefficient(degree, &values, size);
                        own.at(*points, slot.index, &coefficient, size, wanted)?
                    }
                };
                keep(slot, (found.with_precision(pass.precision()), is_settled));
                Ok(())
            });
        };
        let amplitude = Amplitude::new(line.ray(), pass.bits)?;
        let below = |t: f64| slots.partition_point(|slot| points.place(slot) < t);
        let heights = window.start.max(-window.end).max(0.0)..height_of(&window);
        let table = amplitude.tabulate(heights, &|Range { start, end }| {
            ((below(end) - below(start)) + (below(-start) - below(-end))) * nodes.len()
        })?;
        slots.par_chunks_mut(block).try_for_each(|slots| {
            settings.advance(slots.len() as u64)?;
            let (sample, origin) = signal.sample_near(points.place(&slots[0]));
            let (places, radius) = around(points.rounded(slots, &origin), &nodes);
            let (signals, error) = signal.at_from(sample, &places, radius)?;
            let (places, radius) = around(points.rounded(slots, &Ball::zero(2)), &nodes);
            let amplitudes = table.at(&places, radius, InstructionSet::widest());
            let mut values = Vec::with_capacity(nodes.len());
            for (position, slot) in slots.iter_mut().enumerate() {
                let first = position / LANES * LANES * nodes.len() + position % LANES;
                values.clear();
                for (place, &node) in (first..).step_by(LANES).zip(&nodes) {
                    let divisor = match amplitudes[place] {
                        Some(divisor) => divisor,
                        None => Dd::round(&amplitude.at(&exactly(slot, node))?),
                    };
                    values.push(quotient((signals[place], error), divisor));
                }
                let found = match differences {
                    None => (values[0].0.to_ball().widened(values[0].1), false),
                    Some(own) => {
                        let coefficient = |k| own.stencil.machine_coefficient(k, &values, size);
                        own.at(*points, slot.index, &coefficient, size, wanted)?
                    }
                };
                keep(slot, found);
            }
            Ok(())
        })
    }
}

/// Each of the `centres` plus each of the `nodes`, and a bound of the error of those sums.
///
/// A pack of centres goes through all the nodes before the next, so that its cell polynomials
/// are computed once. The last centre fills the last pack.
fn around((centres, error): (Vec<Dd>, Mag), nodes: &[f64]) -> (Vec<Dd>, Mag) {
    if nodes == [0.0] {
        return (centres, error);
    }
    let mut places = Vec::with_capacity((centres.len() + LANES) * nodes.len());
    for pack in centres.chunks(LANES) {
        for &node in nodes {
            places.extend((0..LANES).map(|lane| pack[lane.min(pack.len() - 1)] + Dd::from(node)));
        }
    }
    let farthest = centres.iter().map(|centre| centre.hi().abs()).fold(0.0, f64::max).next_up();
    let rounding = (Mag::new(farthest) + Mag::new(nodes[0])) * Dd::UNIT;
    (places, error + rounding + Mag::new(UNDERFLOW))
}

/// `G` in double-double, if that is the quicker way to `count` values, and is accurate enough on
/// blocks of this `length`.
fn in_bulk<'a>(
    line: &'a CriticalLine,
    pass: &RayPlan,
    count: usize,
    length: f64,
) -> Result<Option<CellValues<'a>>, Unproven> {
    if count < FEWEST_IN_BULK {
        return Ok(None);
    }
    // At a great height the transform needs triple-double for digits that its results do not.
    let allowed = Mag::pow2(-i64::from(pass.needed_bits + SPARE_BITS));
    Ok(line.cell_values()?.filter(|signal| {
        pass.arithmetic <= Arithmetic::DoubleDouble
            || signal.error_bound_within(length, Mag::ZERO).is_ok_and(|error| error <= allowed)
    }))
}

/// Encloses `(a ± α) / (b ± β)`. The radius is `(α + |a/b|β) / (|b| − β)`, and the rounding.
fn quotient((a, alpha): (Dd, Mag), (b, beta): (Dd, Mag)) -> (Dd, Mag) {
    let least = b.hi().abs().next_down();
    let gap = (least - beta.to_f64()).next_down();
    if !(gap > 1e-200 && least < 1e200) {
        return (Dd::ZERO, Mag::INFINITY);
    }
    let size = Mag::new(a.hi().abs().next_up()).over(least);
    let rounding = size * (4.0 * Dd::UNIT) + Mag::new(UNDERFLOW);
    (a * b.recip(), (alpha + size * beta).over(gap) + rounding)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quotient_reaches_its_worst_corner_and_no_farther() {
        let ball = |x: f64| Ball::with_val(300, x);
        for (alpha, beta) in [(1e-3, 0.0), (0.0, 0.2), (1e-20, 1e-20), (0.0, 0.0)] {
            let found = quotient((2.0.into(), Mag::new(alpha)), ((-0.3).into(), Mag::new(beta)));
            let found = found.0.to_ball().widened(found.1);
            let corner = (ball(2.0) + alpha) / (ball(-0.3) + beta);
            assert!(found.contains(&corner));
            assert!(found.rad() < (found.midpoint() - corner).mag() * 1.01 + Mag::new(1e-29));
        }
        assert!(!quotient((1.0.into(), Mag::ZERO), (0.1.into(), Mag::new(0.1))).1.is_finite());
    }
}
