//! A derivative of `L` from its values on a ring, by the trapezoid rule for Cauchy's integral.
//!
//! Derivation: `docs/bounds/transform.md`, "Values and derivatives".

use interval_core::{Ball, ComplexBall, Mag, Unproven};
use lfft::bounds::disc_bound;

use super::ray_plan::RayPlan;
use crate::{ComplexDecimal, FormSummary};

/// The order of a derivative.
#[derive(Clone, Copy)]
pub(super) struct Order(pub u32);

impl Order {
    /// The ring has radius `2^−ring_bits`. A smaller one needs fewer points, but loses the bits
    /// that let double-double do the sampling.
    fn ring_bits(self) -> u32 {
        if self.0 <= 1 { 4 } else { 2 }
    }

    fn radius(self) -> f64 {
        if self.0 == 0 { 0.0 } else { 1.0 / f64::from(1 << self.ring_bits()) }
    }

    fn factorial(self, precision: u32) -> Ball {
        (1..=i64::from(self.0)).fold(Ball::one(precision), |product, k| product * k)
    }

    /// Estimates the bits by which the derivative is less accurate than the values.
    pub fn lost_bits(self) -> u32 {
        self.factorial(64).mag().log2() as u32 + self.0 * self.ring_bits()
    }

    /// Estimates the points on a ring.
    pub fn nodes(self, pass: &RayPlan) -> u32 {
        if self.0 == 0 { 1 } else { 2 * pass.bits / self.ring_bits() }
    }
}

/// The points around `s`. For `L` itself the ring is the one point `s`.
pub(super) struct CauchyRing {
    order: Order,
    nodes: Vec<ComplexBall>,
    /// By Cauchy, this bounds the Taylor coefficients at `s`, and `L′` within 1 of `s`.
    size: Mag,
    precision: u32,
}

impl CauchyRing {
    pub fn new(
        s: &ComplexDecimal,
        order: Order,
        form: &FormSummary,
        pass: &RayPlan,
    ) -> Result<Self, Unproven> {
        let centre = |precision| ComplexBall::new(s.re.to_ball(precision), s.im.to_ball(precision));
        let size = disc_bound(form.level, &form.r, &centre(64), 2.0)?;
        let [wanted_bits, precision] =
            [pass.bits, pass.precision()].map(|bits| bits + size.log2() as u32);
        let s = centre(precision);
        if order.0 == 0 {
            return Ok(Self { order, nodes: vec![s], size, precision });
        }
        let count = wanted_bits.div_ceil(order.ring_bits()).max(order.0 + 1).into();
        let node = |k| ComplexBall::root_of_unity(k, count, precision) * order.radius() + &s;
        Ok(Self { order, nodes: (0..count).map(node).collect(), size, precision })
    }

    /// The exact points at which `L` is needed.
    pub fn points(&self) -> impl Iterator<Item = ComplexBall> {
        self.nodes.iter().map(ComplexBall::midpoint)
    }

    /// Takes the `values` at the [`points`](Self::points), and leaves any later ones.
    pub fn derivative(&self, values: &mut dyn Iterator<Item = ComplexBall>) -> ComplexBall {
        let Self { order, size, precision, .. } = *self;
        let (count, mut sum) = (self.nodes.len() as i64, ComplexBall::zero(precision));
        for ((k, node), value) in (0..).zip(&self.nodes).zip(values) {
            let value = value.widened(size * (node.re.rad() + node.im.rad()));
            if order.0 == 0 {
                return value;
            }
            sum += value * ComplexBall::root_of_unity(-k * i64::from(order.0), count, precision);
        }
        let aliased = size * Mag::new(order.radius()).powi(count as u32) * 2.0;
        let scale = Ball::with_val(precision, order.radius()).powi(order.0) * count;
        (sum / scale).widened(aliased) * order.factorial(precision)
    }
}
