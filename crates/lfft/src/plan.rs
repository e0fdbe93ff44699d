//! The sizes of a transform.
//!
//! Sample `l` lies at `v = lh`, output `k` at `t = k · step`, and `h · step = 2π/n`. The length
//! splits as `n = rows · residues`, with `l = row · residues + residue`. Each residue gets a
//! transform of length `rows`, so memory follows the window and not the height.

use std::f64::consts::PI;
use std::ops::Range;

use interval_core::fast::LANES;
use interval_core::{BOUND_PRECISION, Ball, Mag, Unproven, require};

use crate::Ray;
use crate::bounds::{alias_bound, truncation_bound};

/// The grid is at least this much finer than the highest frequency demands.
pub const OVERSAMPLING: f64 = 2.2;

/// Shorter transforms would be mostly overhead.
const FEWEST_ROWS: usize = 128;
/// A narrow window gets transforms this long, so that each is worth sharing between threads.
const WINDOW_ROWS: usize = 1 << 14;
/// Lengths and indices stay below this, so that `f64` holds them.
const LENGTH_LIMIT: f64 = (1u64 << 50) as f64;

/// The half of `e^{ivt}` that a real sequence is transformed with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wave {
    /// For an even `F`: root number 1.
    Cosine,
    /// For an odd `F`: root number −1.
    Sine,
}

/// Values of `S(t) = 2h Σ′ x_l wave(lht)`, where `Σ′` halves the term `l = 0`.
///
/// For complex samples, `S(t) = 2h Σ′ Re(x_l e^{ilht})`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Grid<V> {
    /// `S` at each output of the plan.
    pub values: Vec<V>,
    /// A bound of `2h Σ′ |x_l|`.
    pub mass: Mag,
    /// How far a value can be from `S`, beyond any radius of its own.
    pub rounding: Mag,
}

/// Where to sample, and where to evaluate the transform.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) step: f64,
    pub(crate) rows: usize,
    pub(crate) residues: u64,
    /// The rows after these are zero.
    pub(crate) sampled_rows: usize,
    pub(crate) first_output: i64,
    pub(crate) outputs: usize,
}

impl Plan {
    /// Covers `window` and `margin` outputs on each side, aiming at an error of `2^−bits`.
    ///
    /// A plan allocates nothing, so it can size a window that its transforms would refuse.
    ///
    /// # Errors
    /// If the window is reversed, or needs a transform of length `2^50` or more.
    pub fn new(ray: &Ray, window: Range<f64>, margin: usize, bits: u32) -> Result<Self, Unproven> {
        let reach = ray.reach_needed(0.0, bits);
        let coarsest = PI / (OVERSAMPLING * reach);
        let height = window.start.abs().max(window.end.abs()) + coarsest * (margin as f64 + 2.0);
        Self::with_period(ray.period_needed(0.0, height, bits), coarsest, reach, window, margin)
    }

    /// The period is at least `period`, and the step about `coarsest` at most.
    pub(crate) fn with_period(
        period: f64,
        coarsest: f64,
        reach: f64,
        window: Range<f64>,
        margin: usize,
    ) -> Result<Self, Unproven> {
        require(window.start <= window.end, "the window is in order")?;
        let shortest = period / coarsest;
        require(shortest < LENGTH_LIMIT / 2.0, "the transform is shorter than 2^49")?;
        let wanted = ((window.end - window.start) / coarsest) as usize + 2 * margin;
        let rows = ((shortest / (4 * LANES) as f64) as usize)
            .min(WINDOW_ROWS.max(wanted))
            .next_power_of_two()
            .max(FEWEST_ROWS);
        let residues = ((shortest / rows as f64).ceil() as u64).next_multiple_of(LANES as u64);
        let step = period / (rows as f64 * residues as f64);
        let first_output = (window.start / step).floor() as i64 - margin as i64 - 1;
        let last_output = (window.end / step).ceil() as i64 + margin as i64 + 1;
        Ok(Self {
            step,
            rows,
            residues,
            sampled_rows: (reach * period / (2.0 * PI * residues as f64)).ceil() as usize,
            first_output,
            outputs: (last_output - first_output + 1) as usize,
        })
    }

    /// For the Fourier coefficients 0 to `last` of an even or odd function of period `2π`.
    ///
    /// The step is 1 and the [`length`](Self::length) `n` is at least `shortest`. The samples
    /// reach just past `l = n/2`. With that one halved and the later ones zero, `S(k)/π` is the
    /// trapezoid rule for coefficient `k`.
    ///
    /// # Errors
    /// If the length would be `2^49` or more.
    pub fn periodic(shortest: u64, last: u32) -> Result<Self, Unproven> {
        let sized = Self::with_period(shortest.max(1) as f64, 1.0, PI, 0.0..f64::from(last), 0)?;
        let (sampled_rows, outputs) = (sized.rows / 2 + 1, last as usize + 1);
        Ok(Self { step: 1.0, sampled_rows, first_output: 0, outputs, ..sized })
    }

    /// The distance between outputs, `1/A`.
    pub fn step(&self) -> f64 {
        self.step
    }

    /// The numbers `k` of the outputs.
    pub fn outputs(&self) -> Range<i64> {
        self.first_output..self.first_output + self.outputs as i64
    }

    /// The number of samples, from `l = 0`.
    pub fn samples(&self) -> u64 {
        self.sampled_rows as u64 * self.residues
    }

    /// The distance, in samples, between the packs that a machine transform asks for.
    pub fn stride(&self) -> u64 {
        self.residues
    }

    /// The length of the short transforms, which with the outputs decides the memory used.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The length `n` of the whole transform.
    pub fn length(&self) -> i64 {
        self.rows as i64 * self.residues as i64
    }

    /// `k · residue` modulo the length.
    pub(crate) fn twiddle_index(&self, k: i64, residue: u64) -> i64 {
        (i128::from(k) * i128::from(residue)).rem_euclid(i128::from(self.length())) as i64
    }

    /// The period `B`.
    pub(crate) fn period(&self, precision: u32) -> Ball {
        Ball::with_val(precision, self.step) * self.length()
    }

    /// The distance `h` between samples.
    pub fn spacing(&self, precision: u32) -> Ball {
        Ball::pi(precision) * 2 / self.period(precision)
    }

    /// A bound of the highest frequency of `S`, in radians per output.
    pub fn band(&self) -> f64 {
        (Ball::pi(BOUND_PRECISION) * (2 * self.sampled_rows as i64) / self.rows as i64)
            .mag()
            .to_f64()
    }

    /// A bound of `|t|` over the outputs.
    pub(crate) fn height(&self) -> f64 {
        let outputs = self.outputs();
        (Mag::new(outputs.start.abs().max(outputs.end.abs()) as f64) * self.step).to_f64()
    }

    /// Bounds `|G − S|` from the first output to the last, if each `x_l` is within
    /// `sample_error` of `F(lh)`. Complex samples are of `ω^{−1/2} F`, and their error is a modulus.
    ///
    /// # Errors
    /// Those of the bounds for aliasing and truncation.
    pub fn model_error(&self, ray: &Ray, sample_error: Mag) -> Result<Mag, Unproven> {
        let (half, h) = (Ball::with_val(BOUND_PRECISION, 0.5), self.spacing(BOUND_PRECISION));
        Ok(alias_bound(ray, &half, self.height(), &self.period(BOUND_PRECISION))?
            + truncation_bound(ray, &half, &h, self.samples())?
            + h.mag() * sample_error * (2 * self.samples()) as f64)
    }
}
