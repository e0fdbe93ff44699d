//! Derivatives of an analytic function, from the polynomial through its values at close points.
//!
//! Derivation: `docs/bounds/derivatives.md`.

use interval_core::fast::{Dd, Tier, UNDERFLOW, compounded};
use interval_core::rug::Integer;
use interval_core::{Ball, Mag, Unproven, require};

/// The weights are exact integers at first, and their cost is cubic in the nodes.
const MOST_HALF: u32 = 1 << 10;

/// Bounds the terms from `first` on in the Taylor series of `f⁽ᵏ⁾(x)`, for `|x| ≤ radius`, if the
/// coefficients of `f` have `|c_j| ≤ size / reachʲ`. With `n = first` and `q = radius / reach`:
///
/// ```text
/// size · reach⁻ᵏ · (n! / (n − k)!) · q^{n − k} / (1 − q)^{k + 1}
/// ```
///
/// # Errors
/// Unless `order ≤ first` and `radius < reach`.
pub fn taylor_tail_bound(
    size: Mag,
    reach: f64,
    radius: Mag,
    order: u32,
    first: u32,
) -> Result<Mag, Unproven> {
    require(order <= first, "the tail starts at or past the order")?;
    let (ratio, geometric) = ratio_and_geometric_sum(radius, reach)?;
    let falling =
        (first - order..first).fold(size, |own, j| (own * (f64::from(j) + 1.0)).over(reach));
    Ok(falling * ratio.powi(first - order) * geometric.powi(order + 1))
}

/// Bounds `q = radius / reach` and `1 / (1 − q)`.
fn ratio_and_geometric_sum(radius: Mag, reach: f64) -> Result<(Mag, Mag), Unproven> {
    require(reach > 0.0, "the disc has a positive radius")?;
    let ratio = radius.over(reach);
    let gap = (1.0 - ratio.to_f64()).next_down();
    require(gap > 0.0, "the point is inside the disc")?;
    Ok((ratio, Mag::ONE.over(gap)))
}

/// The nodes `jδ` for `|j| ≤ half`, and the weights that turn values there into Taylor coefficients at 0.
///
/// It serves any real `f` that is analytic in `|x| < reach`. Each `size` below must bound `|f|` there.
#[derive(Clone, Debug)]
pub struct Stencil {
    half: u32,
    spacing: f64,
    reach: f64,
    precision: u32,
    /// By degree.
    rows: Vec<Row>,
}

/// The weights of one coefficient, for nodes that are 1 apart.
#[derive(Clone, Debug)]
struct Row {
    weights: Vec<Ball>,
    /// Each in double-double, with a bound of its size, and the error of its term per unit of the value.
    rounded: Vec<(Dd, Mag, Mag)>,
    /// `δ^−degree`.
    scale: Ball,
    /// The error of the coefficient per unit of size.
    error: Mag,
}

impl Stencil {
    /// For `δ = 2^−spacing_bits`, and the coefficients up to `degree`, or to `2 · half` if that is less.
    ///
    /// # Errors
    /// Unless `half ≤ 1024`, `spacing_bits < 64` and the nodes are within `reach`.
    pub fn new(
        half: u32,
        spacing_bits: u32,
        reach: f64,
        degree: u32,
        precision: u32,
    ) -> Result<Self, Unproven> {
        require(half <= MOST_HALF && spacing_bits < 64, "the stencil is of moderate size")?;
        let spacing = 1.0 / (1u64 << spacing_bits) as f64;
        let basis = lagrange_basis(half as i32, degree.min(2 * half) as usize, precision);
        // A term meets one product, and at most one sum for each node.
        let rounding = compounded(Mag::new(Dd::UNIT) * f64::from(2 * half + 2))?;
        let row = |(degree, weights): (u32, Vec<Ball>)| {
            let scale = Ball::with_val(2, Integer::from(1) << (spacing_bits * degree));
            let rounded = weights.iter().map(|weight| {
                let (rounded, error) = Dd::round(weight);
                (rounded, weight.mag(), error + (weight.mag() + error) * rounding)
            });
            let error = stencil_bound(&weights, spacing, reach)? * scale.mag();
            Ok(Row { rounded: rounded.collect(), weights, scale, error })
        };
        let rows = (0..).zip(basis).map(row).collect::<Result<_, Unproven>>()?;
        Ok(Self { half, spacing, reach, precision, rows })
    }

    /// The nodes, ascending. They are exact.
    pub fn nodes(&self) -> impl Iterator<Item = f64> {
        (-(self.half as i32)..=self.half as i32).map(|j| f64::from(j) * self.spacing)
    }

    /// Encloses Taylor coefficient number `degree`, from enclosures of `f` at the nodes.
    ///
    /// It is the whole line if the stencil lacks that degree, or the values are not one for each node.
    pub fn coefficient(&self, degree: u32, values: &[Ball], size: Mag) -> Ball {
        let Some(row) = self.row(degree, values.len()) else { return Ball::whole(2) };
        let mut sum = Ball::zero(self.precision);
        for (weight, value) in row.weights.iter().zip(values) {
            sum.add_product(weight, value);
        }
        (sum * &row.scale).widened(size * row.error)
    }

    /// The same, from values in double-double with a bound of the error of each.
    pub fn machine_coefficient(&self, degree: u32, values: &[(Dd, Mag)], size: Mag) -> Ball {
        let Some(row) = self.row(degree, values.len()) else { return Ball::whole(2) };
        let (mut sum, mut error) = (Dd::ZERO, Mag::new(UNDERFLOW));
        for (&(weight, gain, rounding), &(value, radius)) in row.rounded.iter().zip(values) {
            sum = sum + weight * value;
            error += gain * radius + rounding * value.hi().abs().next_up();
        }
        (sum.to_ball().widened(error) * &row.scale).widened(size * row.error)
    }

    fn row(&self, degree: u32, values: usize) -> Option<&Row> {
        self.rows.get(degree as usize).filter(|row| row.weights.len() == values)
    }

    /// Encloses `f⁽ᵏ⁾` on all of the ball `x`, for `k = order`, from enclosures of its Taylor coefficients.
    ///
    /// It takes terms until the rest is below `goal`, or small beside the radius so far.
    ///
    /// # Errors
    /// Unless `x` is within the reach.
    pub fn derivative(
        &self,
        order: u32,
        x: &Ball,
        coefficient: &dyn Fn(u32) -> Ball,
        size: Mag,
        goal: Mag,
    ) -> Result<Ball, Unproven> {
        // For the term of degree j, this is x^{j − k} j! / (j − k)!.
        let mut factor = (2..=i64::from(order)).fold(Ball::one(self.precision), |own, j| own * j);
        let (mut sum, mut best) = (coefficient(order) * &factor, Ball::whole(2));
        for next in order + 1.. {
            let tail = taylor_tail_bound(size, self.reach, x.mag(), order, next)?;
            if sum.rad() + tail < best.rad() {
                best = sum.clone().widened(tail);
            }
            if next as usize >= self.rows.len() || tail <= goal.max(sum.rad().over(16.0)) {
                break;
            }
            factor = factor * x * i64::from(next) / i64::from(next - order);
            sum += coefficient(next) * &factor;
        }
        Ok(best)
    }
}

/// Bounds what `n` weights `w_j` at the nodes `x_j` make of the Taylor terms of degree `n` and more,
/// per unit of size. With `q_j = |x_j| / reach`:
///
/// ```text
/// Σ |w_j| q_jⁿ / (1 − q_j)
/// ```
fn stencil_bound(weights: &[Ball], spacing: f64, reach: f64) -> Result<Mag, Unproven> {
    let term = |(index, weight): (usize, &Ball)| {
        let distance = Mag::new(index.abs_diff(weights.len() / 2) as f64) * spacing;
        let (ratio, geometric) = ratio_and_geometric_sum(distance, reach)?;
        Ok(weight.mag() * ratio.powi(weights.len() as u32) * geometric)
    };
    weights.iter().enumerate().map(term).sum()
}

/// `basis[d][j]` is the coefficient of `xᵈ` in the polynomial that is 1 at the `j`-th of the integers
/// `−half, …, half`, and 0 at the others.
fn lagrange_basis(half: i32, degree: usize, precision: u32) -> Vec<Vec<Ball>> {
    // Π (x − node), the highest term first.
    let mut product = vec![Integer::from(1)];
    for node in -half..=half {
        product.push(Integer::new());
        for k in (1..product.len()).rev() {
            let term = Integer::from(&product[k - 1] * node);
            product[k] -= term;
        }
    }
    let mut basis = vec![Vec::new(); degree + 1];
    for node in -half..=half {
        let others = (-half..=half).filter(|&other| other != node);
        let at_node = others.fold(Integer::from(1), |own, other| own * (node - other));
        let (at_node, mut quotient) = (Ball::with_val(precision, at_node), Integer::new());
        // Horner's rule divides the product by x − node.
        for (degree, term) in (0..product.len() - 1).rev().zip(&product) {
            quotient = quotient * node + term;
            if let Some(row) = basis.get_mut(degree) {
                row.push(Ball::with_val(precision, &quotient) / &at_node);
            }
        }
    }
    basis
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_disc_and_a_stencil_are_within_their_limits() {
        assert!(
            ratio_and_geometric_sum(Mag::ZERO, -1.0)
                .is_err_and(|cause| cause.to_string().contains("positive"))
        );
        assert!(
            Stencil::new(2, 63, 1.0, 0, 64).is_ok() && Stencil::new(2, 64, 9.0, 0, 64).is_err()
        );
    }

    /// Three nodes take `x³` for `δ²x`, and 1/(1 − x) has that term and those after it.
    #[test]
    fn the_machine_coefficient_has_the_error_of_the_stencil() {
        let stencil = Stencil::new(1, 6, 1.0, 1, 128).unwrap();
        let values: Vec<_> =
            stencil.nodes().map(|x| (Dd::from(1.0 - x).recip(), Mag::ZERO)).collect();
        let slope = stencil.machine_coefficient(1, &values, Mag::ONE);
        assert!(
            slope.contains(&Ball::one(64)) && slope.rad() < (slope.midpoint() - 1).mag() * 1.02
        );
    }
}
