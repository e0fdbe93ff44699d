//! Special functions. Each returns a ball at the precision of its argument, and the whole
//! line outside its domain. `docs/bounds/special.md` has the proofs.

mod bernoulli;
mod gamma;
mod incomplete_gamma;
mod real_polynomial;
mod rising_product;
mod stirling;
mod wide_gamma;

pub use gamma::{exp_over_gamma, gamma, ln_gamma, recip_gamma};
pub use incomplete_gamma::upper_incomplete_gamma;
use rug::Float;
use rug::float::Round;

use crate::Ball;

/// Riemann's `ζ(s)`, for `s > 1`.
pub fn zeta(s: &Ball) -> Ball {
    if s.lower() <= 1 {
        return Ball::whole(s.precision());
    }
    decreasing(s, Float::zeta_round)
}

/// `erfc x = (2/√π) ∫_x^∞ e^{−t²} dt`, with a small relative error however large `x` is.
pub fn erfc(x: &Ball) -> Ball {
    decreasing(x, Float::erfc_round)
}

/// Encloses a decreasing function that MPFR rounds correctly.
fn decreasing(x: &Ball, apply: fn(&mut Float, Round) -> std::cmp::Ordering) -> Ball {
    if !x.is_finite() {
        return Ball::whole(x.precision());
    }
    let at = |mut point: Float, direction| {
        apply(&mut point, direction);
        Ball::with_val(x.precision(), point)
    };
    at(x.upper(), Round::Down).hull(&at(x.lower(), Round::Up))
}
