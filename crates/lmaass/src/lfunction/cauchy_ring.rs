//! A derivative of `L` from its values on a ring, by the trapezoid rule for Cauchy's integral.
//!
//! Derivation: `docs/bounds/transform.md`, "Values and derivatives", and for a ball
//! `docs/bounds/derivatives.md`.

use interval_core::{Ball, ComplexBall, Mag, Unproven};
use lfft::bounds::disc_bound;
use zeroscan::taylor_tail_bound;

use super::ray_plan::RayPlan;
use crate::{ComplexPoint, FormSummary};

/// `L` is bounded on the disc of this radius.
const DISC: f64 = 2.0;

/// The order of the highest derivative that a job needs.
#[derive(Clone, Copy)]
pub(super) struct Order {
    derivative: u32,
    /// Only `L` itself, at exact points, needs no ring.
    pub has_ring: bool,
}

fn factorial(n: u32, precision: u32) -> Ball {
    (1..=i64::from(n)).fold(Ball::one(precision), |product, k| product * k)
}

impl Order {
    pub fn new(derivative: u32, has_balls: bool) -> Self {
        Self { derivative, has_ring: derivative > 0 || has_balls }
    }

    /// The ring has radius `2^−ring_bits`. A smaller one needs fewer points, but loses the bits
    /// that let double-double do the sampling.
    fn ring_bits(self) -> u32 {
        if self.derivative <= 1 { 4 } else { 2 }
    }

    fn radius(self) -> f64 {
        1.0 / f64::from(1 << self.ring_bits())
    }

    /// Estimates the bits by which the derivative is less accurate than the values.
    pub fn lost_bits(self) -> u32 {
        factorial(self.derivative, 64).mag().log2() as u32 + self.derivative * self.ring_bits()
    }

    /// Estimates the points on a ring.
    pub fn nodes(self, pass: &RayPlan) -> u32 {
        if self.has_ring { 2 * pass.bits / self.ring_bits() } else { 1 }
    }
}

/// The points around the centre of `s`, or that centre alone if there is no ring.
pub(super) struct CauchyRing {
    order: Order,
    nodes: Vec<ComplexBall>,
    /// By Cauchy, this bounds the Taylor coefficients at the centre, and `L′` within 1 of it.
    size: Mag,
    precision: u32,
}

impl CauchyRing {
    pub fn new(
        s: &ComplexPoint,
        order: Order,
        form: &FormSummary,
        pass: &RayPlan,
    ) -> Result<Self, Unproven> {
        let centre = |bits| ComplexBall::new(s.re.centre_ball(bits), s.im.centre_ball(bits));
        let size = disc_bound(form.level, &form.r, &centre(64), DISC)?;
        let [wanted_bits, precision] =
            [pass.bits, pass.precision()].map(|bits| bits + size.log2() as u32);
        let s = centre(precision);
        if !order.has_ring {
            return Ok(Self { order, nodes: vec![s], size, precision });
        }
        let count = wanted_bits.div_ceil(order.ring_bits()).max(order.derivative + 1).into();
        let node = |k| ComplexBall::root_of_unity(k, count, precision) * order.radius() + &s;
        Ok(Self { order, nodes: (0..count).map(node).collect(), size, precision })
    }

    /// The exact points at which `L` is needed.
    pub fn points(&self) -> impl Iterator<Item = ComplexBall> {
        self.nodes.iter().map(ComplexBall::midpoint)
    }

    /// Takes the `values` at the [`points`](Self::points), and leaves any later ones.
    pub fn with_values(self, values: &mut dyn Iterator<Item = ComplexBall>) -> RingValues {
        let at_node = |(node, value): (&ComplexBall, ComplexBall)| {
            value.widened(self.size * (node.re.rad() + node.im.rad()))
        };
        RingValues { values: self.nodes.iter().zip(values).map(at_node).collect(), ring: self }
    }
}

/// A ring, and `L` at its nodes.
pub(super) struct RingValues {
    ring: CauchyRing,
    values: Vec<ComplexBall>,
}

impl RingValues {
    pub fn precision(&self) -> u32 {
        self.ring.precision
    }

    /// Derivative number `k` of `L` at the centre. It is the whole plane unless the ring has more nodes than `k`.
    pub fn derivative(&self, k: u32) -> ComplexBall {
        let CauchyRing { order, size, precision, .. } = self.ring;
        let (count, mut sum) = (self.values.len() as i64, ComplexBall::zero(precision));
        if i64::from(k) >= count {
            return ComplexBall::whole(2);
        }
        if !order.has_ring {
            return self.values[0].clone();
        }
        for (j, value) in (0..).zip(&self.values) {
            sum += value * ComplexBall::root_of_unity(-j * i64::from(k), count, precision);
        }
        let aliased = size * Mag::new(order.radius()).powi(count as u32) * 2.0;
        let scale = Ball::with_val(precision, order.radius()).powi(k) * count;
        (sum / scale).widened(aliased) * factorial(k, precision)
    }

    /// Bounds how far derivative number `k` moves within `radius` of the centre:
    ///
    /// ```text
    /// Σ_{k < j < n} |L⁽ʲ⁾| radius^{j − k} / (j − k)! + the tail from n on
    /// ```
    pub fn spread_bound(&self, k: u32, radius: Mag) -> Result<Mag, Unproven> {
        let (mut terms, mut power, mut next) = (Mag::ZERO, Mag::ONE, k + 1);
        loop {
            let tail = taylor_tail_bound(self.ring.size, DISC, radius, k, next)?;
            if tail * 64.0 <= terms || radius.is_zero() || next as usize >= self.values.len() {
                return Ok(terms + tail);
            }
            power = (power * radius).over(f64::from(next - k));
            terms += self.derivative(next).mag() * power;
            next += 1;
        }
    }
}
