//! Katz and Sarnak's laws for the lowest eigenangle of a large orthogonal matrix.

use std::f64::consts::PI;

use nalgebra::DMatrix;

/// Enough for 8 decimals, for `s ≤ 4`.
const NODES: usize = 16;

/// `SO(2n)` or `SO(2n + 1)`, for large `n`. The latter's fixed eigenvalue 1 is left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Group {
    Even,
    Odd,
}

impl Group {
    fn kernel(self, x: f64, y: f64) -> f64 {
        let sinc = |u: f64| if u == 0.0 { 1.0 } else { (PI * u).sin() / (PI * u) };
        match self {
            Self::Even => sinc(x - y) + sinc(x + y),
            Self::Odd => sinc(x - y) - sinc(x + y),
        }
    }

    /// The chance of no angle in `(0, s)`, in units of the mean spacing, as a function of `s`.
    /// It is `det(1 − K)` on that interval, with the operator replaced by a quadrature rule.
    pub fn tail(self) -> impl Fn(f64) -> f64 {
        let rule = gauss_legendre();
        move |s| {
            let entry = |i: usize, j: usize| {
                let ((x, _), (y, weight)) = (rule[i], rule[j]);
                f64::from(i == j) - s * weight * self.kernel(s * x, s * y)
            };
            DMatrix::from_fn(NODES, NODES, entry).determinant()
        }
    }
}

/// Nodes and weights on `[0, 1]`, from the eigenvectors of Legendre's recurrence.
fn gauss_legendre() -> Vec<(f64, f64)> {
    let entry = |i: usize, j: usize| {
        let k = i.max(j) as f64;
        if i.abs_diff(j) == 1 { k / (4.0 * k * k - 1.0).sqrt() } else { 0.0 }
    };
    let eigen = DMatrix::from_fn(NODES, NODES, entry).symmetric_eigen();
    let node = |k: usize| ((eigen.eigenvalues[k] + 1.0) / 2.0, eigen.eigenvectors[(0, k)].powi(2));
    (0..NODES).map(node).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The same chance for a matrix with `n` pairs of angles, exactly. By Weyl's integration
    /// formula it is the Gram determinant of `cos kθ`, or of `sin (k + 1/2)θ`, on the other angles.
    fn finite_tail(group: Group, n: usize, s: f64) -> f64 {
        let (shift, sign) = if group == Group::Even { (0.0, 1.0) } else { (0.5, -1.0) };
        // The angles' mean density is (size − 1)/2π. With that unit the error is O(1/n²).
        let angle = 2.0 * PI * s / (2.0 * (n as f64 + shift) - 1.0);
        let integral = |k: f64| if k == 0.0 { angle } else { (k * angle).sin() / k };
        let norm = |k: f64| if k == 0.0 { 2.0 * PI } else { PI };
        let entry = |i: usize, j: usize| {
            let (a, b) = (i as f64 + shift, j as f64 + shift);
            f64::from(i == j) - (integral(a - b) + sign * integral(a + b)) / norm(a)
        };
        DMatrix::from_fn(n, n, entry).determinant()
    }

    #[test]
    fn large_matrices_approach_the_limit() {
        for group in [Group::Even, Group::Odd] {
            for s in [0.05, 0.3, 0.7, 1.2, 2.0, 3.0, 4.0] {
                // Richardson's extrapolation in the size less 1.
                let weight = |n: f64| (2.0 * n - f64::from(group == Group::Even)).powi(2);
                let [small, large] = [60, 120].map(|n| weight(n as f64) * finite_tail(group, n, s));
                let limit = (large - small) / (weight(120.0) - weight(60.0));
                assert!((group.tail()(s) - limit).abs() < 1e-8, "{group:?} at {s}");
            }
        }
    }
}
