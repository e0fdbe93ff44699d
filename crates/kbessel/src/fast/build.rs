//! Chooses the cutoff, the grid and the shape of the rows, and bounds each piece.
//!
//! Proofs: `docs/bounds/kbessel.md`, "Envelopes".

use std::f64::consts::TAU;

use interval_core::fast::{Tier, UNDERFLOW, WideTier};
use interval_core::{BOUND_PRECISION, Ball, Mag, Unproven, require};

use super::grid::Grid;
use super::piece::{Equation, Piece, STRETCH};
use super::polynomials::{Grading, Polynomials};
use super::{Envelope, FastTable};
use crate::Table;
use crate::bounds::Contour;
use crate::rows::{Shape, is_double_double};
use crate::spread::{ErrorBounds, OrderSpread};

/// The most radians from the centre of a piece to its end.
const PIECE_PHASE: f64 = 0.4;
/// Small orders can afford finer pieces, and so fewer terms, up to this many in an octave.
const CHEAP_PIECES: f64 = 128.0;
/// The most pieces in a table.
const PIECE_LIMIT: u64 = 1 << 18;
/// About the relative error of the first term after a lead.
const FIRST_ROW_ERROR: f64 = 16.0 * f64::UNIT * f64::UNIT;
/// The table starts this share below `w_min`, so that callers need not round that outward.
const MARGIN: f64 = 1e-6;

type Pieces<T> = Vec<Piece<<T as Tier>::Wide>>;

pub(super) fn table<T: Tier>(
    r: &Ball,
    w_min: f64,
    tolerance: f64,
) -> Result<FastTable<T>, Unproven> {
    let w_low = w_min * (1.0 - MARGIN);
    let decayed = decayed_from(r, Mag::new(tolerance))?;
    let order = r.to_f64().abs();
    let grid =
        Grid::with_at_least((0.5 * order / PIECE_PHASE).max(0.6 * TAU * decayed).max(CHEAP_PIECES));
    let first = grid.piece(w_low);
    let end = first.max(grid.piece(decayed) + 1);
    require(end - first <= PIECE_LIMIT, "w_min is large enough for 2¹⁸ pieces to cover W")?;
    let (pieces, grading) = expand::<T>(&r.midpoint(), grid, first..end, tolerance)?;

    let mut polynomials = Polynomials::new(grading, pieces.len() + 1);
    let term_errors: Vec<_> = (0..64).map(|k| grading.term_error::<T>(k)).collect();
    let mut envelopes = Vec::with_capacity(pieces.len() + 1);
    let mut spread = OrderSpread::new(r);
    for (number, piece) in (first..end).zip(&pieces) {
        let (low, high) = (grid.start(number), grid.start(number + 1));
        let half_width = grid.centre(number) - low;
        polynomials.push(&in_powers_of_offset(piece, half_width)?);
        let spread = spread.beyond((TAU * low.next_down()).next_down())?;
        envelopes.push(piece_envelope(piece, &term_errors, high, half_width, spread));
    }
    polynomials.push(&[]);
    envelopes.push(tail_envelope(r, grid.start(end).next_down())?);
    for index in (0..pieces.len()).rev() {
        envelopes[index] = envelopes[index].max(envelopes[index + 1]);
    }
    Ok(FastTable { grid, first, end, polynomials, envelopes })
}

/// Roughly the least `w` past the turning point from which `|W| < tolerance`.
fn decayed_from(r: &Ball, tolerance: Mag) -> Result<f64, Unproven> {
    let mut w = (r.mag().to_f64() + 4.0) / TAU;
    loop {
        let excess = tail_envelope(r, w)?.size.log2() - tolerance.log2();
        if excess < -0.1 {
            return Ok(w);
        }
        // W falls no faster than e^{−2πw}, so this hardly overshoots.
        w += (excess * std::f64::consts::LN_2).max(0.25) / TAU;
    }
}

/// The pieces in rising order, and the least grading that is accurate enough for all of them.
fn expand<T: Tier>(
    r: &Ball,
    grid: Grid,
    numbers: std::ops::Range<u64>,
    tolerance: f64,
) -> Result<(Pieces<T>, Grading), Unproven> {
    let (mut pieces, mut lead, mut head, mut terms) = (Vec::new(), 0, 0, 0);
    if !numbers.is_empty() {
        let bits = 5 + -tolerance.max(T::UNIT).log2() as u32;
        let [x_min, x_max] = [numbers.start, numbers.end].map(|number| TAU * grid.start(number));
        let equation = Equation::new(r, Table::of_either_sign(r, x_min, x_max, bits)?)?;
        let mut allowed = Mag::new(tolerance) * 0.5;
        for number in numbers.rev() {
            let centre = grid.centre(number);
            let piece = equation.piece(centre, centre - grid.start(number), allowed * 0.125)?;
            // Accuracy beyond the rounding of the larger values would be wasted.
            allowed = allowed.max(piece.sizes[0] * (0.25 * T::UNIT));
            terms = terms.max(terms_above(&piece.sizes, allowed));
            if is_double_double::<T>() {
                let plain_allowed = allowed.over(Shape::plain_error(0).to_f64());
                head = head.max(terms_above(&piece.sizes, plain_allowed));
            }
            if Grading::has_lead::<T>() {
                lead = lead.max(terms_above(&piece.sizes, allowed.over(FIRST_ROW_ERROR)));
            }
            pieces.push(piece);
        }
    }
    pieces.reverse();
    let shape = Shape::holding(head.saturating_sub(lead), terms.saturating_sub(lead));
    Ok((pieces, Grading { lead, shape }))
}

/// How many terms come before a tail that sums to at most `allowed`.
fn terms_above(sizes: &[Mag], allowed: Mag) -> usize {
    let mut tail = Mag::ZERO;
    let last = sizes.iter().rposition(|&size| {
        tail += size;
        tail > allowed
    });
    last.map_or(0, |last| last + 1)
}

/// Rescales exactly from `u` to `w − centre`.
fn in_powers_of_offset<P: WideTier>(piece: &Piece<P>, half_width: f64) -> Result<Vec<P>, Unproven> {
    let scales = std::iter::successors(Some(1.0), |scale| Some(scale / half_width));
    let terms = piece.coefficients.iter().zip(scales);
    let scaled: Vec<_> = terms.map(|(&c, scale)| c * scale.into()).collect();
    require(
        scaled.iter().all(|c| c.widen().hi().abs() < 1e300),
        "the coefficients of W fit in an f64",
    )?;
    Ok(scaled)
}

/// The bounds on a piece that ends at `high`. `spread` is the effect of the radius of `r` on `K̃`.
fn piece_envelope<P>(
    piece: &Piece<P>,
    term_errors: &[Mag],
    high: f64,
    half_width: f64,
    spread: ErrorBounds,
) -> Envelope {
    let w = Mag::new(high) * STRETCH;
    let spread = Envelope::from_bessel(w, spread.value, spread.derivative);
    let terms = || piece.sizes.iter().copied().enumerate();
    let size = terms().map(|(_, size)| size).sum::<Mag>() + piece.error.value + spread.size;
    let slope = terms().map(|(k, size)| size * k as f64).sum::<Mag>() + piece.error.derivative;
    let evaluation: Mag = terms().map(|(k, size)| size * term_errors[k]).sum();
    Envelope {
        size,
        moment: size * w,
        slope: (slope * w).over(half_width) + spread.slope,
        error: evaluation + Mag::new(UNDERFLOW) + piece.error.value + spread.size,
    }
}

/// The bounds from `w` on, where the table returns zero.
fn tail_envelope(r: &Ball, w: f64) -> Result<Envelope, Unproven> {
    let contour = Contour::best(r, &(Ball::pi(BOUND_PRECISION) * (2.0 * w)))?;
    require(contour.outweighs_power(1.5), "W decays past the cutoff")?;
    Ok(Envelope::from_bessel(Mag::new(w), contour.size(), contour.slope()))
}
