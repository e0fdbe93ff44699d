//! The unknowns, the rows and the points of the equations.

use std::f64::consts::{LN_2, TAU};
use std::sync::{Arc, OnceLock};

use interval_core::fast::{Dd, LANES, Td};
use interval_core::{Ball, ComplexBall, Mag, Unproven, require};
use maass_form::{fourier_tail_bound, terms_needed};

use crate::Classes;
use crate::stencil::Stencil;

/// Below this `r` one horocycle is enough, since `K̃` hardly oscillates on it.
const ONE_HEIGHT_BELOW: f64 = 2.2;
/// The truncation is this many bits below the accuracy asked for.
const TAIL_BITS: u32 = 6;
/// A table reaches this far past the last argument on the lowest horocycle.
const TABLE_MARGIN: f64 = 8.0;

/// Hejhal's equations on one or two horocycles, for the frequencies `0 < ν ≤ terms`.
///
/// Unknown `kμ + c` is term `k` of class `c`: the coefficient `b(m)` of its cusp, over the root of
/// the cusp's step, and times a root of unity that is 1 for the `aₙ`. [`Member`](crate::Member)
/// converts. Its *frequency* is the integer `Nν`. Each height has a row for each class of integers,
/// with `ν = 0`, and then one for each unknown.
#[derive(Debug)]
pub struct Operator {
    classes: Arc<Classes>,
    /// The rough order for which it was laid out.
    r: f64,
    /// Ascending, from 1/2 to 3/4.
    heights: Vec<f64>,
    terms: usize,
    /// The points on each horocycle with `x > 0`: a multiple of `LANES`, and more than `terms`.
    pub(crate) points: usize,
    /// The classes of integers.
    pub(crate) constants: Vec<usize>,
    pub(crate) plain: OnceLock<Result<Stencil<f64>, Unproven>>,
    pub(crate) double: OnceLock<Result<Stencil<Dd>, Unproven>>,
    pub(crate) triple: OnceLock<Result<Stencil<Td>, Unproven>>,
}

/// About how many e-foldings `K̃` has decayed by `x`.
pub fn decay(r: f64, x: f64) -> f64 {
    if x <= r { 0.0 } else { (x * x - r * r).sqrt() - r * (r / x).acos() }
}

impl Operator {
    /// A height just below the modular triangle.
    pub const FLOOR: f64 = 0.859375;

    /// The heights for orders near `r`. Two of them are about a quarter of a wave apart, so that
    /// no term vanishes on both.
    pub fn heights_for(r: f64) -> Vec<f64> {
        if r < ONE_HEIGHT_BELOW { vec![0.6] } else { vec![0.55, 0.55 * (1.4 / r).min(0.3).exp()] }
    }

    /// The terms in each class that leave a residual of about `2^−bits`.
    pub fn terms_for(level: u32, r: f64, bits: u32) -> usize {
        let lowest = Self::heights_for(r)[0] / f64::from(level);
        terms_needed(r, lowest, bits.saturating_add(TAIL_BITS)).div_ceil(level as usize)
    }

    /// For orders near `r`, and a residual of about `2^−bits`.
    ///
    /// # Errors
    /// Unless `0 ≤ r ≤ 10⁴` and `bits ≤ 4096`.
    pub fn new(classes: &Arc<Classes>, r: f64, bits: u32) -> Result<Arc<Self>, Unproven> {
        require((0.0..=1e4).contains(&r) && bits <= 4096, "r ≤ 10⁴, with at most 4096 bits")?;
        let terms = Self::terms_for(classes.cusps().level(), r, bits);
        Ok(Self::with_shape(classes, r, terms, (terms + 1).next_multiple_of(LANES)))
    }

    pub(crate) fn with_shape(
        classes: &Arc<Classes>,
        r: f64,
        terms: usize,
        points: usize,
    ) -> Arc<Self> {
        let is_integer = |&class: &usize| classes.list[class].frequency == classes.level();
        Arc::new(Self {
            classes: classes.clone(),
            r,
            heights: Self::heights_for(r),
            terms,
            points,
            constants: (0..classes.count()).filter(is_integer).collect(),
            plain: OnceLock::new(),
            double: OnceLock::new(),
            triple: OnceLock::new(),
        })
    }

    /// The same equations, without the unknowns and rows that do not matter at `bits` bits.
    pub fn truncated(self: &Arc<Self>, bits: u32) -> Arc<Self> {
        match Self::terms_for(self.classes.cusps().level(), self.r, bits) {
            terms if terms < self.terms => {
                Self::with_shape(&self.classes, self.r, terms, self.points)
            }
            _ => self.clone(),
        }
    }

    /// The level, the character and the parity.
    pub fn classes(&self) -> &Arc<Classes> {
        &self.classes
    }

    /// The heights of the horocycles, ascending.
    pub fn heights(&self) -> &[f64] {
        &self.heights
    }

    /// The unknowns in each class.
    pub fn terms(&self) -> usize {
        self.terms
    }

    /// The number of unknowns.
    pub fn unknowns(&self) -> usize {
        self.terms * self.classes.count()
    }

    /// The highest frequency.
    pub fn frequencies(&self) -> usize {
        self.terms * self.classes.level()
    }

    /// The frequency `Nν` of an unknown.
    pub fn frequency(&self, unknown: usize) -> usize {
        let count = self.classes.count();
        self.classes.list[unknown % count].frequency + unknown / count * self.classes.level()
    }

    /// The cusp of an unknown, and its `m` there.
    pub fn place(&self, unknown: usize) -> (usize, usize) {
        let (count, cusps) = (self.classes.count(), self.classes.cusps().list());
        let class = self.classes.list[unknown % count];
        (class.cusp, class.first + unknown / count * cusps[class.cusp].period as usize)
    }

    /// The unknown `aₙ`, for `n ≥ 1`.
    pub fn coefficient(&self, n: usize) -> usize {
        (n - 1) / self.classes.level() * self.classes.count() + (n - 1) % self.classes.level()
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.heights.len() * self.rows_per_height()
    }

    /// The row of an unknown on horocycle number `height`.
    pub fn row(&self, height: usize, unknown: usize) -> usize {
        height * self.rows_per_height() + self.constants.len() + unknown
    }

    pub(crate) fn rows_per_height(&self) -> usize {
        self.constants.len() + self.unknowns()
    }

    /// The class and the frequency of a row of one height.
    pub(crate) fn row_kind(&self, row: usize) -> (usize, usize) {
        match row.checked_sub(self.constants.len()) {
            Some(unknown) => (unknown % self.classes.count(), self.frequency(unknown)),
            None => (self.constants[row], 0),
        }
    }

    /// A number just below `2πνy`, the argument of `K̃` for a frequency at the height `y`.
    pub fn argument(&self, frequency: usize, y: f64) -> f64 {
        let rate = ((TAU * y).next_down() / self.classes.level() as f64).next_down();
        (rate * frequency as f64).next_down()
    }

    /// Numbers below and above the heights of the images of a horocycle.
    pub fn image_heights(height: f64) -> (f64, f64) {
        let norm = ((height * height).next_up() + 0.25).next_up();
        ((height / norm).next_down(), height.recip().next_up())
    }

    /// The argument from which a table of `bits` bits may give zero.
    pub(crate) fn cutoff(&self, bits: u32) -> f64 {
        let last = self.argument(self.frequencies(), self.heights[0]) + TABLE_MARGIN;
        let mut faded = self.r.ceil() + 1.0;
        while faded < last && decay(self.r, faded) < f64::from(bits) * LN_2 {
            faded += 1.0;
        }
        faded
    }

    /// The least argument of `K̃` in any row.
    pub fn least_argument(&self) -> f64 {
        self.argument(1, self.heights[0])
    }

    /// The image `−1/w` of point number `point` of a horocycle.
    pub(crate) fn image(&self, height: f64, point: usize, precision: u32) -> ComplexBall {
        let x = Ball::with_val(precision, 2 * point + 1) / (4 * self.points) as i64;
        let y = Ball::with_val(precision, height);
        let scale = (x.square() + y.square()).recip();
        ComplexBall::new(-x * &scale, y * scale)
    }

    /// Bounds the terms left out of any tile's function, for a form of growth 1 and `Im w ≥ height`.
    ///
    /// # Errors
    /// Unless `r ≥ 0` and `height > 0`.
    pub fn tail_bound(&self, r: &Ball, height: f64) -> Result<Mag, Unproven> {
        let mut periods: Vec<_> = self.classes.cusps().list().iter().map(|c| c.period).collect();
        periods.dedup();
        periods.into_iter().try_fold(Mag::ZERO, |largest, period| {
            let height = (height / f64::from(period)).next_down();
            Ok(largest.max(fourier_tail_bound(r, height, self.terms * period as usize)?))
        })
    }

    /// Bounds `‖A(r) b‖` for a form of growth 1 with the order `r`:
    ///
    /// ```text
    /// T = 4 √μ (Σ_Y tail(Y)²)^½
    /// ```
    ///
    /// # Errors
    /// Unless `r ≥ 0`.
    pub fn truncation_bound(&self, r: &Ball) -> Result<Mag, Unproven> {
        let squares = self.heights.iter().map(|&y| Ok(self.tail_bound(r, y)?.powi(2)));
        let sum: Mag = squares.sum::<Result<_, Unproven>>()?;
        Ok((sum * self.classes.count() as f64).sqrt() * 4.0)
    }

    /// The 2-norm, over the classes, of the sums `Σ sizes[unknown] · weight(frequency)`.
    pub fn class_norm(&self, sizes: &[Mag], weight: impl Fn(usize) -> Mag) -> Mag {
        let (count, level) = (self.classes.count(), self.classes.level());
        let of_class = |(index, class): (usize, &crate::classes::Class)| {
            let terms =
                sizes.iter().skip(index).step_by(count).zip((class.frequency..).step_by(level));
            terms.map(|(&size, frequency)| size * weight(frequency)).sum::<Mag>().powi(2)
        };
        self.classes.list.iter().enumerate().map(of_class).sum::<Mag>().sqrt()
    }
}
