//! From plain floats to any accuracy.

use interval_core::{Ball, ComplexBall, Mag};
use maass_form::{Cusps, Parity};
use nalgebra::DVector;

use super::basis::Basis;
use super::eigenspace::Eigenspace;
use super::layout::{Layout, count, frequencies, points_needed};
use super::newform::Sorted;
use super::precise::{PreciseSystem, flatten};
use super::quick::QuickSystem;
use super::search::closest_first;
use super::small::pivots;
use super::symmetry::Symmetry;
use crate::Error;
use crate::error::{check_bits, check_r};
use crate::polish::Root;
use crate::precise::SPARE_BITS;
use crate::quick::QUICK_BITS;
use crate::refine::{CHECK_POINTS, REACH};
use crate::secant::{Solution, secant};

/// Bits worked with beyond those asked for. They cover the number of equations, and the loss
/// to a neighbouring form that is 1e-6 away.
const GUARD_BITS: u32 = 40;

fn working_bits(bits: u32) -> u32 {
    bits.max(QUICK_BITS).saturating_add(GUARD_BITS)
}

/// About how many complex unknowns [`refine`] solves for. It refuses more than
/// [`MAX_TERMS`](crate::MAX_TERMS). A search needs fewer than any `bits` gives.
pub fn unknowns(cusps: &Cusps, r: f64, bits: u32) -> usize {
    count(cusps, frequencies(cusps, r, working_bits(bits)))
}

/// About how many bytes [`refine`] takes.
pub fn memory(cusps: &Cusps, r: f64, bits: u32) -> f64 {
    let bits = working_bits(bits);
    let frequencies = frequencies(cusps, r, bits);
    let points = (CHECK_POINTS + points_needed(cusps.level() as usize, frequencies)) as f64;
    let float = 64.0 + f64::from(bits) / 8.0;
    // A complex triangle, and four waves for each point and frequency at two values of r.
    let matrices = 8.0 * (count(cusps, frequencies) as f64).powi(2)
        + 8.0 * points * frequencies as f64 * float;
    // The vectors and the freed space that is not yet reused add about half.
    1.5 * matrices
}

/// Computes the eigenspace whose spectral parameter is within 1e-6 of `r`, with the newform
/// numbered `twin` first.
///
/// The result has `r` right to `2^−bits`. Its series are automorphic, and eigenvectors of the
/// Hecke operators, to about `2^−bits`.
///
/// # Errors
/// If no newform is there, if there is no such twin, or if the input is past
/// [`MAX_R`](crate::MAX_R), [`MAX_BITS`](crate::MAX_BITS) or [`MAX_TERMS`](crate::MAX_TERMS).
pub fn refine(
    cusps: &Cusps,
    parity: Parity,
    r: f64,
    twin: usize,
    bits: u32,
) -> Result<Eigenspace, Error> {
    check_r(r)?;
    check_bits(bits)?;
    Layout::new(cusps, r, working_bits(bits))?;
    let (rough, spaces) = closest_first(cusps, parity, r, REACH)?;
    let Some(sorted) = spaces.iter().find(|sorted| !sorted.newforms.is_empty()) else {
        let is_old =
            |sorted: &&Sorted| sorted.splitting.systems.iter().all(|system| system.len() > 1);
        return Err(spaces
            .iter()
            .find(is_old)
            .map_or(Error::NoForm(r), |old| Error::Oldform(old.space.r)));
    };
    let Sorted { space, splitting, newforms } = sorted;
    let wanted = twin.checked_sub(1).and_then(|index| newforms.get(index));
    let (newform, column) =
        wanted.ok_or(Error::NoTwin { r: space.r, twin, twins: newforms.len() })?;

    let lost = splitting.sensitivity.log2().ceil() as u32;
    let working_bits = working_bits(bits) + lost;
    let mut layout = Layout::new(cusps, r, working_bits)?;
    // At a known root, a few upper points are enough to shut out the spurious solutions.
    layout.points[0] = CHECK_POINTS;
    let symmetry = Symmetry::new(cusps, parity, working_bits + SPARE_BITS);
    let rounded = symmetry.rounded();
    let quick = QuickSystem::new(&rounded, layout);
    let operator = quick.slope(space.r, rough.frequencies);
    let slopes: Vec<_> =
        space.basis.column_iter().map(|vector| operator.times(vector.as_slice())).collect();
    let slope = DVector::from(flatten(slopes.iter().flatten()).collect::<Vec<_>>());
    let coefficients: Vec<_> =
        std::iter::once(0.0).chain(flatten(&space.basis.transpose())).collect();
    let root = Root { r: space.r, coefficients: coefficients.into() };
    let fixed = pivots(space.basis.map_with_location(|row, _, entry| entry * space.weights[row]));
    let layout = &quick.layout;
    let system = PreciseSystem { cusps, layout, symmetry: &symmetry, rounded: &rounded, r, fixed };
    let solution = secant(&system, &root, &slope, working_bits, bits.max(QUICK_BITS) + lost + 6)?;

    let mut basis = unpack(solution, space.basis.ncols());
    basis
        .separate(cusps.character(), &layout.at_cusp(0), splitting)
        .ok_or(Error::NoConvergence(space.r))?;
    basis.vectors[..=*column].rotate_right(1);
    Eigenspace::new(cusps, newform, layout, basis, bits).ok_or(Error::NoConvergence(space.r))
}

fn unpack(Solution { r, coefficients, weights, error }: Solution, size: usize) -> Basis {
    let exact = |value: &_| Ball::new(Clone::clone(value), Mag::ZERO);
    let vector = |column| {
        let parts = coefficients[1..].as_chunks().0.iter().skip(column).step_by(size);
        parts.map(|[re, im]| ComplexBall::new(exact(re), exact(im))).collect()
    };
    Basis {
        r: exact(&r),
        r_weight: weights[0],
        vectors: (0..size).map(vector).collect(),
        weights: weights[1..].iter().step_by(2 * size).copied().collect(),
        error,
        mixing: 0.0,
    }
}
