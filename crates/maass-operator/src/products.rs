//! Products of a large matrix with a few vectors, and triangular solves. No bound rests on them.
//!
//! They wait for memory more than for arithmetic, so each reads the matrix once, a few columns at a time.

use std::array::from_fn;
use std::ops::Range;

use interval_core::fast::{Arithmetic, InstructionSet, LANES, Lanes, keep_packs};
use nalgebra::DMatrix;

use crate::{Cholesky, Complex, Matrix};

/// The columns that are read together.
const STRIP: usize = 6;

/// The rows from `top` on of some columns of a real matrix. The last column fills a short strip.
struct Strip<'a> {
    columns: [&'a [f64]; STRIP],
    top: usize,
}

fn strips(columns: usize) -> impl DoubleEndedIterator<Item = Range<usize>> {
    (0..columns).step_by(STRIP).map(move |first| first..columns.min(first + STRIP))
}

impl<'a> Strip<'a> {
    fn new(plane: &'a DMatrix<f64>, span: &Range<usize>, top: usize) -> Self {
        let (entries, height) = (plane.as_slice(), plane.nrows());
        let column = |index: usize| (span.start + index).min(span.end - 1);
        Self { columns: from_fn(|index| &entries[column(index) * height..][top..height]), top }
    }

    /// Slices of one known length, so that a loop over them checks no index.
    #[inline(always)]
    fn packs(&self, count: usize) -> [&'a [[f64; LANES]]; STRIP] {
        let of = |index: usize| &self.columns[index].as_chunks().0[..count];
        [of(0), of(1), of(2), of(3), of(4), of(5)]
    }

    /// Adds these multiples of the columns to `sum`.
    fn add_to(&self, sum: &mut [f64], factors: [f64; STRIP]) {
        let (packs, rest) = sum[self.top..].as_chunks_mut::<LANES>();
        for (entry, row) in rest.iter_mut().zip(packs.len() * LANES..) {
            *entry +=
                (0..STRIP).map(|index| self.columns[index][row] * factors[index]).sum::<f64>();
        }
        InstructionSet::widest().run(
            #[inline(always)]
            move || {
                let columns = self.packs(packs.len());
                for (row, pack) in packs.iter_mut().enumerate() {
                    let mut sum = Lanes(*pack);
                    for index in 0..STRIP {
                        sum = Lanes(columns[index][row]).mul_add(factors[index].into(), sum);
                    }
                    *pack = sum.0;
                    keep_packs();
                }
            },
        );
    }

    /// The scalar product of each column with `vector`.
    fn dots(&self, vector: &[f64]) -> [f64; STRIP] {
        let (packs, rest) = vector[self.top..].as_chunks::<LANES>();
        let sums = InstructionSet::widest().run(
            #[inline(always)]
            move || {
                let columns = self.packs(packs.len());
                let mut sums = [Lanes::default(); STRIP];
                for (row, pack) in packs.iter().enumerate() {
                    for index in 0..STRIP {
                        sums[index] = Lanes(columns[index][row]).mul_add(Lanes(*pack), sums[index]);
                    }
                    keep_packs();
                }
                sums
            },
        );
        from_fn(|index| {
            let last = self.columns[index][packs.len() * LANES..].iter().zip(rest);
            sums[index].0.into_iter().chain(last.map(|(a, b)| a * b)).sum()
        })
    }
}

impl Matrix {
    /// `self · right`.
    ///
    /// # Panics
    /// If the shapes do not fit.
    pub fn times(&self, right: &DMatrix<Complex>) -> DMatrix<Complex> {
        assert_eq!(self.re.ncols(), right.nrows(), "the shapes fit");
        let is_complex = !self.is_real() || right.iter().any(|entry| entry.im != 0.0);
        let mut product = Self::zeros(self.re.nrows(), right.ncols(), is_complex);
        for span in strips(self.re.ncols()) {
            for vector in 0..right.ncols() {
                let factors = from_fn(|index| {
                    *right.get((span.start + index, vector)).unwrap_or(&Complex::ZERO)
                });
                self.add_strip(&span, 0, factors, &mut product, vector);
            }
        }
        product.joined()
    }

    /// `selfᴴ · right`.
    ///
    /// # Panics
    /// If the shapes do not fit.
    pub fn adjoint_times(&self, right: &DMatrix<Complex>) -> DMatrix<Complex> {
        assert_eq!(self.re.nrows(), right.nrows(), "the shapes fit");
        let (mut product, right) =
            (DMatrix::zeros(self.re.ncols(), right.ncols()), Self::new(right));
        for span in strips(self.re.ncols()) {
            for vector in 0..product.ncols() {
                for (row, dot) in span.clone().zip(self.strip_dots(&span, 0, &right, vector)) {
                    product[(row, vector)] = dot;
                }
            }
        }
        product
    }

    /// Adds multiples of the columns `span` to column `vector` of `sums`, from the row `top` on. If
    /// `sums` is real, all else must be.
    fn add_strip(
        &self,
        span: &Range<usize>,
        top: usize,
        factors: [Complex; STRIP],
        sums: &mut Self,
        vector: usize,
    ) {
        let height = self.re.nrows();
        for (plane, unit) in self.planes().zip([Complex::ONE, Complex::I]) {
            let (strip, factors) = (Strip::new(plane, span, top), factors.map(|z| z * unit));
            strip.add_to(
                &mut sums.re.as_mut_slice()[vector * height..][..height],
                factors.map(|z| z.re),
            );
            if let Some(im) = &mut sums.im {
                strip.add_to(
                    &mut im.as_mut_slice()[vector * height..][..height],
                    factors.map(|z| z.im),
                );
            }
        }
    }

    /// The conjugates of the columns `span` times column `vector` of `right`, from the row `top` on.
    fn strip_dots(
        &self,
        span: &Range<usize>,
        top: usize,
        right: &Self,
        vector: usize,
    ) -> [Complex; STRIP] {
        let mut sums = [Complex::ZERO; STRIP];
        for (plane, unit) in self.planes().zip([Complex::ONE, -Complex::I]) {
            let strip = Strip::new(plane, span, top);
            let re = strip.dots(right.column(vector, false));
            let im =
                if right.is_real() { [0.0; STRIP] } else { strip.dots(right.column(vector, true)) };
            sums = from_fn(|index| sums[index] + Complex::new(re[index], im[index]) * unit);
        }
        sums
    }
}

impl Cholesky {
    /// `(LLᴴ)⁻¹ right`.
    ///
    /// # Panics
    /// If the shapes do not fit.
    pub fn solve(&self, right: &DMatrix<Complex>) -> DMatrix<Complex> {
        let (l, size, mut x) = (&self.factor, self.factor.re.nrows(), Matrix::new(right));
        assert_eq!(size, right.nrows(), "the shapes fit");
        if !l.is_real() && x.is_real() {
            x.im = Some(DMatrix::zeros(size, right.ncols()));
        }
        for span in strips(size) {
            for vector in 0..right.ncols() {
                let mut factors = [Complex::ZERO; STRIP];
                for j in span.clone() {
                    let known: Complex =
                        (span.start..j).map(|k| l.get(j, k) * x.get(k, vector)).sum();
                    let value = (x.get(j, vector) - known) / l.re[(j, j)];
                    x.set(j, vector, value);
                    factors[j - span.start] = -value;
                }
                l.add_strip(&span, span.end, factors, &mut x, vector);
            }
        }
        for span in strips(size).rev() {
            for vector in 0..right.ncols() {
                let below = l.strip_dots(&span, span.end, &x, vector);
                for j in span.clone().rev() {
                    let known: Complex =
                        (j + 1..span.end).map(|k| l.get(k, j).conj() * x.get(k, vector)).sum();
                    let rest = x.get(j, vector) - below[j - span.start] - known;
                    x.set(j, vector, rest / l.re[(j, j)]);
                }
            }
        }
        x.joined()
    }
}
