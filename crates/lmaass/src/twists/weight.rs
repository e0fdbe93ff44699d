//! The weights of the approximate functional equation at `s = 1/2`, as piecewise polynomials.
//!
//! With `φ(t) = e^{(ε + 1/2)t} K̃(2πe^t)`, they are `V_j(x) = ∫_x^∞ φ(t) (t − x)^j dt`, for `j` = 0
//! and 1. Derivation: `docs/bounds/twists.md`, "The weights".

use std::f64::consts::{LN_2, TAU};

use interval_core::fast::{Dd, Tier, UNDERFLOW, compounded};
use interval_core::{BOUND_PRECISION, Ball, Mag, Unproven, require};
use maass_form::Parity;
use maass_operator::decay;
use rayon::prelude::*;

const PRECISION: u32 = 160;
/// Neighbouring pieces meet at this share of their half width, so a rounded point is inside one.
pub(super) const JUNCTION: f64 = 63.0 / 64.0;
/// Cauchy's estimate is taken on a disc of this many half widths.
const DISC: f64 = 8.0;

/// `V_j` at `centre + σ · half_width`, for `|σ| ≤ 1`.
pub(super) struct Piece {
    pub centre: f64,
    /// Of the powers of `σ`, the highest first.
    pub coefficients: Vec<Dd>,
    /// Bounds the error of Horner's rule at an exact `σ`, its result, and the polynomial's slope.
    pub error: Mag,
    pub size: Mag,
    pub slope: Mag,
}

pub(super) struct Weights {
    /// A power of 2.
    pub half_width: f64,
    /// For each `j`, the pieces from left to right.
    pub pieces: Vec<Vec<Piece>>,
}

/// A function on a piece is within `error` of the polynomial, whose lowest power comes first.
struct Model {
    coefficients: Vec<Ball>,
    error: Mag,
}

/// Estimates the `u` from which the weights at `log u` are below `2^−bits`.
pub(super) fn reach(r: f64, bits: u32) -> f64 {
    let mut u = 1.0;
    while decay(r, TAU * u) < f64::from(bits) * LN_2 + 3.0 {
        u += 0.125;
    }
    u
}

impl Weights {
    /// `V_0` to `V_derivative`, from `−log root_level` to the [`reach`].
    pub fn new(
        r: &Ball,
        parity: Parity,
        root_level: f64,
        derivative: u32,
        bits: u32,
    ) -> Result<Self, Unproven> {
        let half_width = 1.0 / (r.to_f64() as u32 + 17).next_power_of_two() as f64;
        let step = 2.0 * JUNCTION * half_width;
        let first = (-root_level.ln() / step).floor() as i64 - 1;
        let last = (reach(r.to_f64(), bits).ln() / step).ceil() as i64 + 1;
        let centres: Vec<f64> = (first..=last).map(|index| index as f64 * step).collect();
        let taylor = |&centre: &f64| taylor(r, parity, centre, half_width, bits);
        let mut models = centres.par_iter().map(taylor).collect::<Result<Vec<_>, _>>()?;
        let end = Ball::with_val(BOUND_PRECISION, (last as f64 + 0.5) * step).exp();
        let mut pieces = Vec::new();
        for order in 0..=derivative {
            let mut right = Ball::zero(PRECISION).widened(weight_bound(r, &end, order)?.0);
            for model in models.iter_mut().rev() {
                *model = model.integral(half_width, &right);
                right = model.at(-JUNCTION);
            }
            let piece = |(model, &centre): (&Model, &f64)| model.rounded(centre, bits);
            pieces.push(models.iter().zip(&centres).map(piece).collect::<Result<_, _>>()?);
        }
        Ok(Self { half_width, pieces })
    }
}

/// The Taylor polynomial of `φ`, from its differential equation.
fn taylor(
    r: &Ball,
    parity: Parity,
    centre: f64,
    half_width: f64,
    bits: u32,
) -> Result<Model, Unproven> {
    let (alpha, t) = (if parity.is_odd() { 1.5 } else { 0.5 }, Ball::with_val(PRECISION, centre));
    let (x, scale) = (Ball::pi(PRECISION) * 2 * t.exp(), (t * alpha).exp());
    let size = kernel_disc_bound(r, alpha, centre, DISC * half_width)?;
    let degree = ((size.log2() + f64::from(bits) + 4.0) / DISC.log2()).ceil().max(1.0) as usize;
    let bessel = kbessel::scaled_k(r, &x, bits + 24)?;
    let slope = (&bessel.value * alpha + &x * bessel.derivative) * &scale * half_width;
    let mut own = vec![(bessel.value * scale).with_precision(PRECISION), slope];
    // The coefficients of x²e^{2τ} − α² − r², in powers of σ and times the square of the half width.
    let mut factor = vec![(x * half_width).square()];
    for power in 1..degree as i64 {
        factor.push(&factor[power as usize - 1] * (2.0 * half_width) / power);
    }
    factor[0] -= (r.with_precision(PRECISION).square() + alpha * alpha) * half_width.powi(2);
    for m in 0..degree - 1 {
        let mut sum = &own[m + 1] * (2.0 * alpha * half_width) * (m as i64 + 1);
        factor.iter().zip(own[..=m].iter().rev()).for_each(|(a, b)| sum.add_product(a, b));
        own.push(sum / ((m + 1) * (m + 2)) as i64);
    }
    Ok(Model { coefficients: own, error: remainder_bound(size, degree) })
}

/// Bounds the terms after `σ^degree`, for `|σ| ≤ 1`, of a function at most `size` for `|σ| ≤ 8`.
fn remainder_bound(size: Mag, degree: usize) -> Mag {
    (size * Mag::new(1.0 / DISC).powi(degree as u32)).over(DISC - 1.0)
}

/// The angle `β` that minimises `rβ − x sin β`, kept away from zero.
fn steepest_angle(r: &Ball, x: f64) -> f64 {
    (r.to_f64() / x).min(1.0).acos().max(1.0 / (r.to_f64() + 1.0))
}

/// Bounds `|e^{αt} K̃(2πe^t)|` for complex `t` within `radius` of `centre`.
///
/// With any `radius < β ≤ π/2`, and `c = 2π e^{centre − radius} sin(β − radius)`:
///
/// ```text
/// e^{α(centre + radius)} e^{rβ − c} √(π/2c)
/// ```
fn kernel_disc_bound(r: &Ball, alpha: f64, centre: f64, radius: f64) -> Result<Mag, Unproven> {
    let ball = |value: f64| Ball::with_val(BOUND_PRECISION, value);
    let angle = (radius + steepest_angle(r, TAU * (centre - radius).exp())).min(1.57);
    require(r.is_nonnegative() && alpha >= 0.0, "r ≥ 0 and α ≥ 0")?;
    require(0.0 <= radius && radius < angle, "0 ≤ radius < β ≤ π/2")?;
    let pi = Ball::pi(BOUND_PRECISION);
    let c = &pi * 2 * (ball(centre) - radius).exp() * (ball(angle) - radius).sin();
    let exponent = (ball(centre) + radius) * alpha + r.with_precision(BOUND_PRECISION) * angle - &c;
    (exponent.exp() * (pi / c / 2).sqrt()).finite_bound()
}

/// `(B, λ)` with `|V_j(log v)| ≤ B e^{−λ(v − u)}` for all `v ≥ u`, where `j` is the `order`.
///
/// With any `0 < β ≤ π/2`, and `λ = 2π sin β`:
///
/// ```text
/// B = e^{rβ − λu} / (2 √(sin β) λ^{j + 1})
/// ```
fn weight_bound(r: &Ball, u: &Ball, order: u32) -> Result<(Mag, Ball), Unproven> {
    require(r.is_nonnegative() && (u - 1).is_nonnegative(), "r ≥ 0 and u ≥ 1")?;
    require(order <= 1, "j is 0 or 1")?;
    let angle = Ball::with_val(BOUND_PRECISION, steepest_angle(r, TAU * u.to_f64()).min(1.57));
    let rate = Ball::pi(BOUND_PRECISION) * 2 * angle.sin();
    let peak = (r.with_precision(BOUND_PRECISION) * &angle - &rate * u).exp();
    Ok(((peak / (angle.sin().sqrt() * 2 * rate.powi(order + 1))).finite_bound()?, rate))
}

/// Bounds `Σ |aₙ| n^{−1/2} |V_j(log(n/Q))|` over `n > terms`, where `Q` is the `root_level`.
///
/// With `|aₙ| ≤ 2√n`, and `(B, λ)` from [`weight_bound`] at `u = (terms + 1)/Q`, it is
/// `2B / (1 − e^{−λ/Q})`.
pub(super) fn weighted_tail_bound(
    r: &Ball,
    root_level: &Ball,
    terms: usize,
    order: u32,
) -> Result<Mag, Unproven> {
    let (first, rate) =
        weight_bound(r, &(Ball::with_val(BOUND_PRECISION, terms + 1) / root_level), order)?;
    Ok(first * (-rate / root_level).exp_m1().recip().finite_bound()? * 2.0)
}

impl Model {
    fn at(&self, sigma: f64) -> Ball {
        let terms = self.coefficients.iter().rev();
        terms.fold(Ball::zero(PRECISION), |sum, term| sum * sigma + term).widened(self.error)
    }

    /// The function whose derivative is minus this one, and which is `right` at the right junction.
    fn integral(&self, half_width: f64, right: &Ball) -> Self {
        let higher = self.coefficients.iter().zip(1i64..).map(|(term, m)| term * -half_width / m);
        let coefficients = [Ball::zero(PRECISION)].into_iter().chain(higher).collect();
        let mut own = Self { coefficients, error: Mag::ZERO };
        own.coefficients[0] = right - own.at(JUNCTION);
        Self { error: self.error * (2.0 * half_width), ..own }
    }

    /// Cauchy's estimate asks for more terms than matter, and those are dropped.
    fn rounded(&self, centre: f64, bits: u32) -> Result<Piece, Unproven> {
        let (mut error, mut kept) = (self.error, &self.coefficients[..]);
        while let [rest @ .., _, last] = kept
            && last.mag() < Mag::pow2(-i64::from(bits) - 4)
        {
            (error, kept) = (error + last.mag(), &kept[..=rest.len()]);
        }
        let (mut mass, mut slope, mut coefficients) = (Mag::ZERO, Mag::ZERO, Vec::new());
        for (power, term) in kept.iter().enumerate().rev() {
            let (own, own_error) = Dd::round(term);
            let size = term.mag() + own_error;
            (error, mass, slope) = (error + own_error, mass + size, slope + size * power as f64);
            coefficients.push(own);
        }
        let rounding = mass * compounded(Mag::new(Dd::UNIT) * (2 * kept.len()) as f64)?;
        let rounding = rounding + Mag::new(UNDERFLOW);
        Ok(Piece { centre, coefficients, error: error + rounding, size: mass + rounding, slope })
    }
}

#[cfg(test)]
mod tests;
