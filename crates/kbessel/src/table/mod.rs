//! Many multiprecision values for one order.

mod build;
mod fixed;
mod series;

use interval_core::rug::Float;
use interval_core::rug::float::Round;
use interval_core::{Ball, Mag, Unproven, require};

use crate::spread::ErrorBounds;
use crate::{Value, check_bits, check_order};
use fixed::Polynomial;

/// The range is stretched by this share, so that an argument computed to lie at an end is inside.
const MARGIN: f64 = 1e-9;

/// `K̃(r, x)` for one order and a range of `x`, as a piecewise polynomial.
///
/// A radius is about `2^−bits` times the local size of `K̃` (its envelope, where it oscillates),
/// plus the effect of the radii of `r` and `x`.
#[derive(Clone, Debug)]
pub struct Table {
    /// In rising order. Each ends where the next begins.
    pieces: Vec<Piece>,
    x_min: f64,
    x_max: f64,
    bits: u32,
}

/// A polynomial in `(x − centre)/step`, with bounds that hold on the whole piece.
#[derive(Clone, Debug)]
struct Piece {
    low: f64,
    centre: f64,
    step: f64,
    polynomial: Polynomial,
    /// At the midpoint of `r` and an exact argument.
    error: ErrorBounds,
    /// The effect of the radius of `r`, here and in all later pieces.
    order_spread: ErrorBounds,
    /// Bounds `|∂ₓK̃|` at the midpoint of `r`.
    slope: Mag,
    /// Bounds `|∂ₓ²K̃|` at the midpoint of `r`.
    curvature: Mag,
}

impl Table {
    /// Tabulates `x_min ≤ x ≤ x_max`, and one part in 10⁹ beyond each end.
    ///
    /// # Errors
    /// Unless `0 ≤ r ≤ 10⁴`, `10⁻³⁰⁰ ≤ x_min ≤ x_max ≤ 10⁸` and `2 ≤ bits ≤ 32768`, or if the
    /// table would take more than about 1 GiB.
    pub fn new(r: &Ball, x_min: f64, x_max: f64, bits: u32) -> Result<Self, Unproven> {
        check_order(r)?;
        Self::of_either_sign(r, x_min, x_max, bits)
    }

    /// The midpoint of an order that straddles zero may be negative.
    pub(crate) fn of_either_sign(
        r: &Ball,
        x_min: f64,
        x_max: f64,
        bits: u32,
    ) -> Result<Self, Unproven> {
        check_bits(bits)?;
        require(
            1e-300 <= x_min && x_min <= x_max && x_max <= 1e8,
            "the Bessel table has 1e-300 ≤ x_min ≤ x_max ≤ 1e8",
        )?;
        let (x_min, x_max) = (x_min * (1.0 - MARGIN), x_max * (1.0 + MARGIN));
        Ok(Self { pieces: build::pieces(r, x_min, x_max, bits)?, x_min, x_max, bits })
    }

    /// Encloses `K̃(r, x)`.
    ///
    /// # Errors
    /// If `x` reaches outside the table.
    pub fn value(&self, x: &Ball) -> Result<Ball, Unproven> {
        let (piece, offset, errors) = self.locate(x)?;
        let [value] = piece.polynomial.evaluate(&offset, self.bits);
        Ok(value.widened(errors.value))
    }

    /// Encloses `K̃(r, x)` and its derivative in `x`.
    ///
    /// # Errors
    /// If `x` reaches outside the table.
    pub fn value_and_derivative(&self, x: &Ball) -> Result<Value, Unproven> {
        let (piece, offset, errors) = self.locate(x)?;
        let [value, slope] = piece.polynomial.evaluate(&offset, self.bits);
        Ok(Value {
            value: value.widened(errors.value),
            derivative: (slope / piece.step).widened(errors.derivative),
        })
    }

    /// The piece of the midpoint, the offset in it, and the errors over the whole ball.
    fn locate(&self, x: &Ball) -> Result<(&Piece, Float, ErrorBounds), Unproven> {
        let (floor, radius) = (x.mid().to_f64_round(Round::Down), x.rad().to_f64());
        let (lower, upper) = ((floor - radius).next_down(), (floor.next_up() + radius).next_up());
        require(self.x_min <= lower && upper <= self.x_max, "x lies within the Bessel table")?;
        let index = self.pieces.partition_point(|piece| piece.low <= floor) - 1;
        let piece = &self.pieces[index];
        let first = self.pieces[..=index].iter().rposition(|piece| piece.low <= lower).unwrap_or(0);
        let (mut slope, mut curvature) = (Mag::ZERO, Mag::ZERO);
        for touched in self.pieces[first..].iter().take_while(|piece| piece.low <= upper) {
            (slope, curvature) = (slope.max(touched.slope), curvature.max(touched.curvature));
        }
        let spread = ErrorBounds { value: slope * x.rad(), derivative: curvature * x.rad() };
        let errors = piece.error + self.pieces[first].order_spread + spread;
        let offset = Float::with_val(piece.polynomial.precision(), x.mid() - piece.centre);
        Ok((piece, offset / piece.step, errors))
    }
}
