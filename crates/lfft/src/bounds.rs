//! Bounds of `L` on a disc and of `Z` on a strip, and the errors of replacing an integral along a ray by a finite sum.
//!
//! Those errors are private: [`Plan::model_error`](crate::Plan::model_error) and
//! [`Ray::l_values`] apply them.
//!
//! Below, `c = cos θ`, `S = e^{πr/2}`, `h` is the spacing of the samples and `B = 2π/h`.
//! Proofs: `docs/bounds/transform.md`, which relates each bound to Booker and Then's section 4.

use std::sync::OnceLock;

use interval_core::special::{gamma, upper_incomplete_gamma, zeta};
use interval_core::{BOUND_PRECISION, Ball, ComplexBall, Mag, Unproven, require};

use crate::Ray;

/// Kim and Sarnak's exponent towards the Ramanujan conjecture.
const KIM_SARNAK: f64 = 7.0 / 64.0;

fn ball(value: impl Into<f64>) -> Ball {
    Ball::with_val(BOUND_PRECISION, value.into())
}

fn two_pi() -> Ball {
    Ball::pi(BOUND_PRECISION) * 2
}

/// `1 − e^{−x}`.
fn one_minus_decay(x: &Ball) -> Ball {
    -(-x).exp_m1()
}

fn order(ray: &Ray) -> Ball {
    ray.r.with_precision(BOUND_PRECISION)
}

fn scale(ray: &Ray) -> Ball {
    (order(ray) * two_pi() * 0.25).exp()
}

/// `Z = ζ(3/2 + 7/64) ζ(3/2 − 7/64)`, which bounds `|L(s)|` for `Re s ≥ 3/2`.
fn euler_product_bound() -> &'static Ball {
    static BOUND: OnceLock<Ball> = OnceLock::new();
    BOUND.get_or_init(|| zeta(&ball(1.5 + KIM_SARNAK)) * zeta(&ball(1.5 - KIM_SARNAK)))
}

/// `(α, β)` with `|L(σ + it)| ≤ α + β|t|` for all `σ ≥ 1/2`:
///
/// ```text
/// Z (1 + √N (|t| + r + 5/2) / 2π)
/// ```
fn convexity_bound(ray: &Ray) -> (Ball, Ball) {
    let slope = euler_product_bound() * ball(ray.level).sqrt() / two_pi();
    (euler_product_bound() + &slope * (order(ray) + 2.5), slope)
}

/// `Z(t)` is analytic where `|Im t|` is below this.
pub const Z_STRIP: f64 = 0.5;

/// Bounds Hardy's function `|Z(t)|` for `|Im t| < 1/2` and `|Re t| ≤ height`, by the same `α + β · height`.
///
/// Proof: `docs/bounds/derivatives.md`, "The size of Z".
///
/// # Errors
/// Unless `height` is finite and at least 0.
pub fn z_strip_bound(ray: &Ray, height: f64) -> Result<Mag, Unproven> {
    require(height >= 0.0, "the height is at least 0")?;
    let (constant, slope) = convexity_bound(ray);
    (constant + slope * height).finite_bound()
}

/// Bounds `|L|` within `radius` of `s`, wherever that is.
///
/// ```text
/// Z (N (|s| + radius + 2m + r + 1)²)^m,     m ≥ 1 an integer with Re s − radius ≥ 1/2 − m
/// ```
///
/// # Errors
/// Unless `level ≥ 1`, `radius ≥ 0`, `r` and `s` are bounded, and `Re s − radius > −10⁴`.
pub fn disc_bound(level: u32, r: &Ball, s: &ComplexBall, radius: f64) -> Result<Mag, Unproven> {
    let depth = (-&s.re + radius + 0.5).upper().ceil().to_f64().max(1.0);
    require(level >= 1, "the level is at least 1")?;
    require(radius >= 0.0, "the radius is at least 0")?;
    require(s.mag().is_finite(), "s is bounded")?;
    require(depth <= 1e4, "the disc is to the right of −10⁴")?;
    let reach = s.mag() + Mag::new(radius) + Mag::new(2.0 * depth + 1.0) + r.finite_bound()?;
    Ok(euler_product_bound().finite_bound()?
        * (reach * reach * f64::from(level)).powi(depth as u32))
}

/// The `E` with `|g(σ + it)| ≤ E e^{−φ|t|}`, where `φ` is just under `π/2 − θ` (Lemma 4.4).
///
/// With `p = σ − 1/2`, `κ = c cos φ` and `d = cos(θ + φ)`:
///
/// ```text
/// E = S [ √c cosh 1 (1/σ + log 2 + 1/e) / (σ (2πκ)^σ) + Γ(p, d/κ) / (2 √(cos φ) (2πd)^p) ]
/// ```
///
/// # Errors
/// Unless `σ ≥ 1/2` and `θ + φ < π/2`.
pub(crate) fn gamma_decay_bound(ray: &Ray, sigma: &Ball) -> Result<Mag, Unproven> {
    let offset = sigma - 0.5;
    require(offset.is_nonnegative(), "σ ≥ 1/2")?;
    let turn = ball(ray.decay_angle());
    let (sin_turn, cos_turn) = turn.sin_cos();
    let kappa = &cos_turn * ray.cos_theta;
    let cos_delta = &kappa - sin_turn * ray.sin_theta(BOUND_PRECISION);
    require(turn.is_positive() && turn.is_below(&ball(1)), "0 < φ < 1")?;
    require(cos_delta.is_positive(), "θ + φ < π/2")?;
    let logarithm = sigma.recip() + ball(2).ln() + ball(-1).exp();
    let near = ball(ray.cos_theta).sqrt() * ball(1).cosh() * logarithm
        / (sigma * (two_pi() * &kappa).pow(sigma));
    let far = upper_incomplete_gamma(&offset, &(&cos_delta / kappa))
        / (cos_turn.sqrt() * 2 * (two_pi() * cos_delta).pow(&offset));
    (scale(ray) * (near + far)).finite_bound()
}

/// Bounds `Σ_{k ≠ 0} (α + β|t + kB|) e^{−φ|t + kB|}` for `|t| ≤ height`.
fn alias_sum(
    ray: &Ray,
    (constant, slope): (Ball, Ball),
    height: f64,
    period: &Ball,
) -> Result<Mag, Unproven> {
    require(height >= 0.0 && ball(height).is_below(period), "0 ≤ T < B")?;
    let geometric = one_minus_decay(&(period * ray.decay_angle())).recip();
    let nearest = ((ball(height) - period) * ray.decay_angle()).exp();
    let growth = constant + slope * (period * &geometric + height);
    (nearest * geometric * growth * 2).finite_bound()
}

/// Bounds `Σ_{k ≠ 0} |g(1/2 + i(t + kB))|` for `|t| ≤ height` (Lemma 4.5).
///
/// # Errors
/// Unless `height < B`.
#[cfg(test)]
pub(crate) fn gamma_alias_bound(ray: &Ray, height: f64, period: &Ball) -> Result<Mag, Unproven> {
    Ok(gamma_decay_bound(ray, &ball(0.5))? * alias_sum(ray, (ball(1), ball(0)), height, period)?)
}

/// Bounds the aliases of `N^{(s − 1/2)/2} g(s) L(s)` at `s = σ + it`, `|t| ≤ height` (Lemma 4.6).
///
/// # Errors
/// Unless `σ ≥ 1/2` and `height < B`.
pub(crate) fn alias_bound(
    ray: &Ray,
    sigma: &Ball,
    height: f64,
    period: &Ball,
) -> Result<Mag, Unproven> {
    let conductor = ball(ray.level).pow(&((sigma - 0.5) * 0.5)).finite_bound()?;
    let aliases = alias_sum(ray, convexity_bound(ray), height, period)?;
    Ok(conductor * gamma_decay_bound(ray, sigma)? * aliases)
}

/// Bounds `h Σ_{|l| ≥ count} |F(lh)| e^{(σ − 1/2) lh}` (Lemma 4.7, unsimplified).
///
/// With `p = σ − 1/2`, `v = count · h` and `x = 2πc e^v / √N`:
///
/// ```text
/// 2hS e^{pv − x} / ((1 − e^{−x}) (1 − e^{−(x − p)h}))
/// ```
///
/// # Errors
/// Unless `h > 0` and `0 ≤ p < x`.
pub(crate) fn truncation_bound(
    ray: &Ray,
    sigma: &Ball,
    h: &Ball,
    count: u64,
) -> Result<Mag, Unproven> {
    let (offset, reach) = (sigma - 0.5, h * Ball::with_val(BOUND_PRECISION, count));
    let x = two_pi() * ray.cos_theta * reach.exp() / ball(ray.level).sqrt();
    require(h.is_positive(), "h > 0")?;
    require(offset.is_nonnegative() && offset.is_below(&x), "0 ≤ σ − 1/2 < x")?;
    let first = scale(ray) * (&offset * reach - &x).exp() / one_minus_decay(&x);
    (first * h * 2 / one_minus_decay(&((x - offset) * h))).finite_bound()
}

/// Bounds the terms with `|l| ≥ count` in the sum for `g(1/2 + it)`.
///
/// Lemma 4.8 is false as printed. With `v = count · h`, `x = 2πc e^v` and `y = 2πc e^{−v}`:
///
/// ```text
/// hS [ e^{−x} / (2 (1 − e^{−xh}))
///      + √(πc / (r sinh πr)) exp(y² / (4 √(1 + r²)) − v/2) / (1 − e^{−h/2}) ]
/// ```
///
/// # Errors
/// Unless `h > 0` and `r > 0`.
#[cfg(test)]
pub(crate) fn gamma_truncation_bound(ray: &Ray, h: &Ball, count: u64) -> Result<Mag, Unproven> {
    let (r, pi) = (order(ray), Ball::pi(BOUND_PRECISION));
    require(h.is_positive() && r.is_positive(), "h > 0 and r > 0")?;
    let reach = h * Ball::with_val(BOUND_PRECISION, count);
    let [x, y] = [reach.exp(), (-&reach).exp()].map(|u| u * two_pi() * ray.cos_theta);
    let right = (-&x).exp() * 0.5 / one_minus_decay(&(x * h));
    let envelope = (&pi * ray.cos_theta / (&r * (&pi * &r).sinh())).sqrt();
    let exponent = y.square() / ((r.square() + 1).sqrt() * 4) - reach * 0.5;
    let left = envelope * exponent.exp() / one_minus_decay(&(h * 0.5));
    (scale(ray) * h * (right + left)).finite_bound()
}

/// Bounds how far `g(σ + it)` moves as `r` goes from its midpoint to anywhere in its ball.
///
/// With `β = 1/(r + 1)`, it is the radius of `r` times
///
/// ```text
/// √c e^{rβ} Γ(σ) (πc sin β)^{−σ} (1/σ² + β/σ)
/// ```
///
/// # Errors
/// Unless `σ > 0`.
pub(crate) fn gamma_drift_bound(ray: &Ray, sigma: &Ball) -> Result<Mag, Unproven> {
    Ok(gamma_slope_in_r_bound(ray, sigma)? * ray.r.rad())
}

/// The factor of the radius in [`gamma_drift_bound`].
pub(crate) fn gamma_slope_in_r_bound(ray: &Ray, sigma: &Ball) -> Result<Mag, Unproven> {
    require(sigma.is_positive(), "σ > 0")?;
    let angle = (order(ray) + 1).recip();
    let decay = (Ball::pi(BOUND_PRECISION) * ray.cos_theta * angle.sin()).pow(&-sigma);
    let rate = ball(ray.cos_theta).sqrt() * (order(ray) * &angle).exp() * gamma(sigma) * decay;
    (rate * (sigma.recip() + angle) / sigma).finite_bound()
}

/// Bounds `|ρ′(t)|` for all `t`. It is of use for small `r`.
///
/// With `m(μ) = 2^{μ − 2} Γ(μ/2)²`, the Mellin transform of `K₀`:
///
/// ```text
/// S (m(1/2) |log 2πc| + (4/e) (m(1/4) + m(3/4))) / √(2π)
/// ```
///
/// # Errors
/// If `r` is unbounded.
pub(crate) fn amplitude_slope_bound(ray: &Ray) -> Result<Mag, Unproven> {
    let moment = |mu: f64| ball(2).pow(&ball(mu - 2.0)) * gamma(&ball(mu / 2.0)).square();
    let shift = moment(0.5) * (two_pi() * ray.cos_theta).ln().abs();
    let spread = (moment(0.25) + moment(0.75)) * ball(-1).exp() * 4;
    (scale(ray) * (shift + spread) / two_pi().sqrt()).finite_bound()
}

/// Bounds how far the argument of `Γ_ℝ(s + ε + ir) Γ_ℝ(s + ε − ir)` moves in the same way, on
/// the critical line: `9r` times the radius of `r`.
pub(crate) fn phase_drift_bound(ray: &Ray) -> Mag {
    ray.r.mag() * ray.r.rad() * 9.0
}

/// Bounds the number of zeros of the amplitude with `t ≥ 0`: `⌊r arcsech(c)/π + (1 − ε)/2⌋`.
///
/// # Errors
/// If `r` is unbounded.
pub(crate) fn amplitude_zero_bound(ray: &Ray) -> Result<usize, Unproven> {
    let length = ((ray.sin_theta(BOUND_PRECISION) + 1) / ray.cos_theta).ln();
    let turns = order(ray) * length * 2 / two_pi() + if ray.odd { 0.0 } else { 0.5 };
    Ok(turns.finite_bound()?.to_f64().floor() as usize)
}
