//! Single values, by the trapezoid rule on a line `Im t = π/2 − β`.
//!
//! Proofs: `docs/bounds/kbessel.md`, "Trapezoid rule".

mod plan;

use interval_core::{BOUND_PRECISION, Ball, Mag, Unproven, require};

use crate::bounds::{Contour, UNDERFLOW_ARGUMENT, curvature_bound, estimate_ln};
use crate::spread::ErrorBounds;
use crate::{Value, check_bits};
use plan::Plan;

/// The largest [`Plan::cost`] accepted.
const COST_LIMIT: f64 = 2e9;

/// Encloses `K̃(r, x) = e^{πr/2} K_ir(x)` and its derivative in `x`.
///
/// The radius is about `2^−bits` times the local size of `K̃` (its envelope, where it
/// oscillates), plus the effect of the radii of `r` and `x`. Past `x ≈ 7·10⁸` the function
/// underflows, and the result is a tiny ball around zero.
///
/// # Errors
/// Unless `0 ≤ r ≤ 10⁴`, `x > 0` and `2 ≤ bits ≤ 32768`, or if `x` is so small that the sum
/// would take more than about half an hour.
pub fn scaled_k(r: &Ball, x: &Ball, bits: u32) -> Result<Value, Unproven> {
    check_bits(bits)?;
    let contour = Contour::best(r, x)?;
    let (size, slope) = (contour.size(), contour.slope());
    let around_zero = |bound| Ball::zero(bits).widened(bound);
    if *x.mid() >= UNDERFLOW_ARGUMENT {
        return Ok(Value { value: around_zero(size), derivative: around_zero(slope) });
    }
    let centre = at_point(&r.midpoint(), &x.midpoint(), bits)?;
    let curvature = curvature_bound(r.mag(), x.recip_mag(), size, slope);
    let widen = |ball: Ball, by_order: Mag, by_argument: Mag, bound: Mag| {
        let ball = ball.with_precision(bits).widened(by_order * r.rad() + by_argument * x.rad());
        if ball.rad() < bound { ball } else { around_zero(bound) }
    };
    Ok(Value {
        value: widen(centre.value, contour.order_derivative(), slope, size),
        derivative: widen(centre.derivative, contour.mixed_derivative(), curvature, slope),
    })
}

/// Encloses `K_ir(x)` and its derivative in `x`, as [`scaled_k`] does `K̃`.
///
/// # Errors
/// As for [`scaled_k`].
pub fn k(r: &Ball, x: &Ball, bits: u32) -> Result<Value, Unproven> {
    let scaled = scaled_k(r, x, bits)?;
    // The exponent is below 2¹⁴.
    let scale = (Ball::pi(bits + 20) * r * -0.5).exp();
    let unscale = |ball: Ball| (ball * &scale).with_precision(bits);
    Ok(Value { value: unscale(scaled.value), derivative: unscale(scaled.derivative) })
}

/// Encloses the values at exact `r` and `x`, with midpoints of more than `bits` bits.
pub(crate) fn at_point(r: &Ball, x: &Ball, bits: u32) -> Result<Value, Unproven> {
    let plan = Plan::new(r.to_f64(), estimate_ln(x.mid()), bits);
    require(plan.cost() <= COST_LIMIT, "the Bessel argument x is large enough for the precision")?;
    let mut errors = truncation_bound(r, x, &plan)?;
    require(
        plan.edges[0] < plan.angle && plan.angle < plan.edges[1],
        "the strip surrounds the contour",
    )?;
    for edge in plan.edges {
        errors = errors + aliasing_bound(r, x, &plan, edge)?;
    }
    let sum = trapezoid_sum(r, x, &plan);
    Ok(Value {
        value: sum.value.widened(errors.value),
        derivative: sum.derivative.widened(errors.derivative),
    })
}

fn trapezoid_sum(r: &Ball, x: &Ball, plan: &Plan) -> Value {
    let precision = plan.precision as u32;
    let (r, x) = (r.with_precision(precision), x.with_precision(precision));
    let (sin, cos) = Ball::with_val(precision, plan.angle).sin_cos();
    let (peak, turn) = (&r * plan.angle, &r * plan.step);
    let ratio = Ball::with_val(precision, plan.step).exp();
    let ratio_recip = ratio.recip();
    let mut rising = Ball::with_val(precision, 0.5);
    let mut falling = rising.clone();
    let (mut value, mut slope) = (Ball::zero(precision), Ball::zero(precision));
    for node in 0..=plan.nodes as i64 {
        // cosh(t + i(π/2 − β)) = re + i·im.
        let (re, im) = ((&rising + &falling) * &sin, (&rising - &falling) * &cos);
        let modulus = (&peak - &x * &re).exp() * if node == 0 { 0.5 } else { 1.0 };
        let (phase_sin, phase_cos) = (&turn * node - &x * &im).sin_cos();
        value.add_product(&modulus, &phase_cos);
        slope.add_product(&modulus, &(im * phase_sin - re * phase_cos));
        rising *= &ratio;
        falling *= &ratio_recip;
    }
    Value { value: value * plan.step, derivative: slope * plan.step }
}

/// Bounds the share of the infinite sum's error that one edge of the strip accounts for.
fn aliasing_bound(r: &Ball, x: &Ball, plan: &Plan, edge: f64) -> Result<ErrorBounds, Unproven> {
    let contour = Contour::new(r, x, edge)?;
    let width = (Ball::with_val(BOUND_PRECISION, edge) - plan.angle).abs();
    let decay = (Ball::pi(BOUND_PRECISION) * 2.0 * width / plan.step).exp_m1().recip_mag();
    Ok(ErrorBounds { value: contour.size() * decay, derivative: contour.slope() * decay })
}

/// Bounds the terms after the last node.
fn truncation_bound(r: &Ball, x: &Ball, plan: &Plan) -> Result<ErrorBounds, Unproven> {
    let point = |value: f64| Ball::with_val(BOUND_PRECISION, value);
    let end = point(plan.step) * plan.nodes;
    let damping = x * point(plan.angle).sin();
    let exponent = &damping * end.cosh();
    require(end.is_positive() && point(1.0).is_below(&exponent), "the omitted terms decrease")?;
    let last = (point(plan.angle) * r - exponent).exp();
    let value = last.finite_bound()? * (damping * end.sinh()).recip_mag();
    Ok(ErrorBounds { value, derivative: value * end.cosh().mag() })
}
