//! Moving a point into the modular triangle. Derivation: `docs/bounds/form.md`, "Pullback".

use interval_core::{Ball, ComplexBall, Unproven, require};

/// Matrix entries stay below this, so that `f64` holds them exactly.
pub(crate) const ENTRY_LIMIT: f64 = (1u64 << 52) as f64;

/// A reduction stops at `|z|² ≥ REDUCED`. Stopping short of 1 keeps rounding from making it cycle.
pub(crate) const REDUCED: f64 = 0.999;

/// A pullback by `SL₂(ℤ)` is checked to land above this height, a little under `√3/2`.
pub(crate) const LOWEST_REDUCED: f64 = 0.859375;

/// The lowest reduced point, seen from a cusp of this width.
pub(crate) fn lowest_height(width: u32) -> f64 {
    (LOWEST_REDUCED / f64::from(width)).next_down()
}

/// `point = matrix · (z − shift)`, for a matrix of `SL₂(ℤ)`.
pub(crate) struct Reduced {
    /// An integer, which is exact if it is below [`ENTRY_LIMIT`].
    pub shift: f64,
    pub matrix: [i64; 4],
    pub point: ComplexBall,
}

impl Reduced {
    pub fn new(z: &ComplexBall) -> Result<Self, Unproven> {
        require(z.im.is_positive(), "Im z > 0")?;
        let shift = nearest_integer(&z.re);
        let z = z - &shift;
        let [a, b, c, d] = reducing_matrix(z.re.to_f64(), z.im.to_f64())?;
        let (top, bottom) = (&z * a + b, &z * c + d);
        let size = bottom.norm_squared();
        let point = ComplexBall::new((top * bottom.conj()).re, z.im) / size;
        Ok(Self { shift: shift.to_f64(), matrix: [a, b, c, d].map(|entry| entry as i64), point })
    }
}

pub(crate) fn nearest_integer(x: &Ball) -> Ball {
    Ball::with_val(x.precision(), x.mid().clone().round())
}

/// A matrix of `SL₂(ℤ)`, held exactly, that roughly reduces `x + iy`. Any such matrix is valid.
fn reducing_matrix(mut x: f64, mut y: f64) -> Result<[f64; 4], Unproven> {
    let [mut a, mut b, mut c, mut d] = [1.0, 0.0, 0.0, 1.0];
    loop {
        let shift = x.round();
        (x, a, b) = (x - shift, shift.mul_add(-c, a), shift.mul_add(-d, b));
        require(a.abs() < ENTRY_LIMIT && b.abs() < ENTRY_LIMIT, "the matrix entries fit 52 bits")?;
        let size = x * x + y * y;
        if size >= REDUCED {
            return Ok([a, b, c, d]);
        }
        (x, y, a, b, c, d) = (-x / size, y / size, -c, -d, a, b);
    }
}
