//! Real or complex matrices in plain floats, and a proven bound of a least singular value.
//!
//! Proof: `docs/bounds/operator.md`, "One Cholesky factorisation".

use std::ops::Range;

use interval_core::fast::{Tier, UNDERFLOW, compounded};
use interval_core::{BOUND_PRECISION, Ball, Mag, Unproven};
use nalgebra::{DMatrix, DMatrixView, DMatrixViewMut};
use rayon::prelude::*;

use crate::Complex;
use crate::machine_order::norm_bound;

/// The columns that one product updates in a small matrix, and the rows that it takes of a matrix.
const PANEL: usize = 96;
const DEPTH: usize = 256;
/// Up to this many columns are factorised one by one.
const NARROW: usize = 12;

/// A matrix whose real and imaginary parts are kept apart, so that products are real ones.
#[derive(Clone, Debug)]
pub struct Matrix {
    pub(crate) re: DMatrix<f64>,
    pub(crate) im: Option<DMatrix<f64>>,
}

/// The lower triangle of a computed `JᴴJ`.
#[derive(Clone, Debug)]
pub struct Hermitian {
    lower: Matrix,
    /// Bounds the 2-norm of its error, and of that of a shift of its diagonal.
    error: Mag,
}

/// A computed `L` with `LLᴴ ≈ JᴴJ − shift`.
#[derive(Clone, Debug)]
pub struct Cholesky {
    pub(crate) factor: Matrix,
    shift: f64,
    gram_error: Mag,
}

impl Matrix {
    pub(crate) fn zeros(rows: usize, columns: usize, complex: bool) -> Self {
        Self {
            re: DMatrix::zeros(rows, columns),
            im: complex.then(|| DMatrix::zeros(rows, columns)),
        }
    }

    /// The parts of `matrix`. It is real if every imaginary part is zero.
    pub fn new(matrix: &DMatrix<Complex>) -> Self {
        let is_complex = matrix.iter().any(|entry| entry.im != 0.0);
        Self {
            re: matrix.map(|entry| entry.re),
            im: is_complex.then(|| matrix.map(|entry| entry.im)),
        }
    }

    pub(crate) fn joined(&self) -> DMatrix<Complex> {
        match &self.im {
            Some(im) => self.re.zip_map(im, Complex::new),
            None => self.re.map(Complex::from),
        }
    }

    /// Whether it has no imaginary parts.
    pub fn is_real(&self) -> bool {
        self.im.is_none()
    }

    /// Sets an entry. A real matrix becomes complex if it must.
    ///
    /// # Panics
    /// Like a slice, if there is no such entry.
    pub fn set(&mut self, row: usize, column: usize, value: Complex) {
        self.re[(row, column)] = value.re;
        if value.im != 0.0 || self.im.is_some() {
            let (rows, columns) = self.re.shape();
            self.im.get_or_insert_with(|| DMatrix::zeros(rows, columns))[(row, column)] = value.im;
        }
    }

    pub(crate) fn get(&self, row: usize, column: usize) -> Complex {
        Complex::new(self.re[(row, column)], self.im.as_ref().map_or(0.0, |im| im[(row, column)]))
    }

    pub(crate) fn column(&self, column: usize, imaginary: bool) -> &[f64] {
        let plane = self.im.as_ref().filter(|_| imaginary).unwrap_or(&self.re);
        &plane.as_slice()[column * plane.nrows()..][..plane.nrows()]
    }

    pub(crate) fn planes(&self) -> impl Iterator<Item = &DMatrix<f64>> {
        std::iter::once(&self.re).chain(&self.im)
    }

    /// Bounds the Frobenius norm.
    fn norm_bound(&self) -> Result<Mag, Unproven> {
        norm_bound(self.planes().map(DMatrix::norm_squared).sum(), 2 * self.re.len())
    }

    /// `JᴴJ`, for this matrix `J`.
    ///
    /// # Errors
    /// If it has more than about `10¹⁵` entries.
    pub fn gram(&self) -> Result<Hermitian, Unproven> {
        let (rows, columns) = self.re.shape();
        let mut lower = Self::zeros(columns, columns, !self.is_real());
        for first in (0..rows).step_by(DEPTH) {
            let part =
                |plane: &DMatrix<f64>| plane.rows(first, DEPTH.min(rows - first)).transpose();
            let (re, im) = (part(&self.re), self.im.as_ref().map(|im| -part(im)));
            let target = (lower.re.as_mut_slice(), lower.im.as_mut().map(DMatrix::as_mut_slice));
            add_outer(target, 0, 1.0, (re.as_view(), im.as_ref().map(|im| im.as_view())));
        }
        Ok(Hermitian { lower, error: self.product_bound(rows + 2)? })
    }

    /// `γ(roundings) ‖self‖²`, and three times that if it is complex.
    fn product_bound(&self, roundings: usize) -> Result<Mag, Unproven> {
        let share = compounded(
            Mag::new(f64::UNIT) * (roundings * if self.is_real() { 1 } else { 3 }) as f64,
        )?;
        Ok(share * self.norm_bound()?.powi(2))
    }

    /// Turns these `columns` into those of the factor, once the earlier ones are taken off them.
    fn factorise(&mut self, columns: Range<usize>) -> Option<()> {
        if columns.len() <= NARROW {
            return columns
                .clone()
                .try_for_each(|column| self.finish_column(columns.start, column));
        }
        let middle = columns.start.midpoint(columns.end);
        self.factorise(columns.start..middle)?;
        fn halves<'a>(
            plane: &'a mut DMatrix<f64>,
            span: Range<usize>,
            at: usize,
        ) -> (DMatrixView<'a, f64>, &'a mut [f64]) {
            let size = plane.nrows();
            let (done, rest) =
                plane.as_mut_slice()[span.start * size..span.end * size].split_at_mut(at * size);
            (DMatrixView::from_slice(done, size, at), rest)
        }
        let (done, target) = halves(&mut self.re, columns.clone(), middle - columns.start);
        let (done_im, target_im) =
            self.im.as_mut().map(|im| halves(im, columns.clone(), middle - columns.start)).unzip();
        add_outer((target, target_im), middle, -1.0, (done, done_im));
        self.factorise(middle..columns.end)
    }

    fn finish_column(&mut self, first: usize, column: usize) -> Option<()> {
        let size = self.re.nrows();
        let (done, rest) = self.re.as_mut_slice().split_at_mut(column * size);
        let mut imaginary =
            self.im.as_mut().map(|im| im.as_mut_slice().split_at_mut(column * size));
        let own = &mut rest[column..size];
        for earlier in first..column {
            let span = earlier * size + column..(earlier + 1) * size;
            let re = &done[span.clone()];
            add_multiple(own, re, -re[0]);
            if let Some((done, rest)) = &mut imaginary {
                let (im, own_im) = (&done[span], &mut rest[column..size]);
                add_multiple(own, im, -im[0]);
                add_multiple(own_im, im, -re[0]);
                add_multiple(own_im, re, im[0]);
            }
        }
        let pivot = Some(own[0]).filter(|pivot| (1e-60..1e60).contains(pivot))?.sqrt();
        let scale = pivot.recip();
        own.iter_mut().for_each(|entry| *entry *= scale);
        own[0] = pivot;
        rest[..column].fill(0.0);
        if let Some((_, rest)) = imaginary {
            rest[..=column].fill(0.0);
            rest[column..size].iter_mut().for_each(|entry| *entry *= scale);
        }
        Some(())
    }
}

fn add_multiple(sum: &mut [f64], terms: &[f64], factor: f64) {
    sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term * factor);
}

/// Adds `sign · BBᴴ` on and below the diagonal of `target`, whose first column is number `first`.
fn add_outer(
    (re, im): (&mut [f64], Option<&mut [f64]>),
    first: usize,
    sign: f64,
    (b_re, b_im): (DMatrixView<'_, f64>, Option<DMatrixView<'_, f64>>),
) {
    let size = b_re.nrows();
    let add = |target: &mut [f64],
               left: &DMatrixView<'_, f64>,
               right: &DMatrixView<'_, f64>,
               sign: f64| {
        let panel_width = PANEL * (1 + size / (16 * PANEL));
        let panels = target.par_chunks_mut(panel_width * size).enumerate();
        panels.with_min_len(if size < 8 * PANEL { usize::MAX } else { 1 }).for_each(
            |(panel, entries)| {
                let (top, width) = (first + panel * panel_width, entries.len() / size);
                let mut entries = DMatrixViewMut::from_slice(entries, size, width);
                let across = right.rows(top, width).transpose();
                entries.rows_mut(top, size - top).gemm(
                    sign,
                    &left.rows(top, size - top),
                    &across,
                    1.0,
                );
            },
        );
    };
    add(re, &b_re, &b_re, sign);
    if let (Some(im), Some(b_im)) = (im, b_im) {
        add(re, &b_im, &b_im, sign);
        add(im, &b_im, &b_re, sign);
        add(im, &b_re, &b_im, -sign);
    }
}

impl Hermitian {
    /// The number of its rows.
    pub fn size(&self) -> usize {
        self.lower.re.nrows()
    }

    /// Factorises `JᴴJ − shift`, unless a pivot is not positive.
    pub fn cholesky(self, shift: f64) -> Option<Cholesky> {
        let (size, mut factor) = (self.size(), self.lower);
        (0..size).for_each(|index| factor.re[(index, index)] -= shift);
        factor.factorise(0..size)?;
        Some(Cholesky { factor, shift, gram_error: self.error })
    }
}

impl Cholesky {
    /// A ball below the least singular value of `J`: `√(shift − ψ)`, where `ψ` covers all rounding.
    ///
    /// # Errors
    /// Unless `shift > ψ`.
    pub fn singular_value_lower_bound(&self) -> Result<Ball, Unproven> {
        let square =
            Ball::with_val(BOUND_PRECISION, self.shift) - Ball::from(self.rounding_bound()?);
        interval_core::require(square.is_positive(), "the shift exceeds the rounding")?;
        Ok(square.sqrt())
    }

    /// `ψ = γ(rows + 2) ‖J‖² + γ(columns + 6) ‖L‖²`, in Frobenius norms.
    pub(crate) fn rounding_bound(&self) -> Result<Mag, Unproven> {
        let own = self.factor.product_bound(self.factor.re.nrows() + 6)?;
        Ok(self.gram_error + own + Mag::new(UNDERFLOW))
    }
}
