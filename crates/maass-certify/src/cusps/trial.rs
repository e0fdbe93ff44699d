//! The exact numbers to be judged.

use interval_core::{Ball, ComplexBall, Mag, Unproven, require};
use maass_form::{Cusps, Parity, Series, fourier_tail_bound};

use crate::certificate::{GUARD_BITS, attainable_bits};

/// A height a little below the modular triangle. The points `x + iY`, `|x| ≤ 1/2`, have `|w| < 1`.
pub(super) const FLOOR: f64 = 0.859375;
/// The most unknowns accepted. Time grows with their cube.
pub(super) const MOST_UNKNOWNS: usize = 4096;
/// The largest eigenspace accepted.
const MOST_SERIES: usize = 64;

/// Truncated series, which are exact, and zero at the frequencies that do not occur.
pub(super) struct Trial<'a> {
    pub cusps: &'a Cusps,
    pub parity: Parity,
    pub r: Ball,
    /// The wanted form, and then its companions.
    pub basis: Vec<Series>,
    /// About how well series this short can be automorphic.
    pub bits: u32,
}

impl<'a> Trial<'a> {
    pub fn new(
        cusps: &'a Cusps,
        parity: Parity,
        r: &Ball,
        basis: &[Series],
    ) -> Result<Self, Unproven> {
        require(*r.mid() >= 0.1 && *r.mid() <= 1e4, "0.1 ≤ r ≤ 10⁴")?;
        require((1..=MOST_SERIES).contains(&basis.len()), "the basis has 1 to 64 series")?;
        let lengths = |series: &Series| series.iter().map(Vec::len).collect::<Vec<_>>();
        let (shape, list) = (lengths(&basis[0]), cusps.list());
        require(shape.len() == list.len() && !shape.contains(&0), "each cusp has a series")?;
        require(basis.iter().all(|v| lengths(v) == shape), "the series have one shape")?;
        let bounded = basis.iter().flatten().flatten().all(|b| b.mag().is_finite());
        require(bounded, "each coefficient is bounded")?;
        let first = &basis[0][0][0];
        require(*first.re.mid() == 1 && first.im.mid().is_zero(), "a₁ = 1")?;

        let mut trial = Self { cusps, parity, r: r.midpoint(), basis: basis.to_vec(), bits: 0 };
        let unknowns = cusps.rows().count() * trial.reach();
        require(unknowns <= MOST_UNKNOWNS, "there are at most 4096 unknowns")?;
        let tail = trial.tail_bound(&trial.r, FLOOR)?;
        require(tail < Mag::new(1e-3), "there are enough coefficients at each cusp")?;
        trial.bits = attainable_bits(&trial.r, tail);
        let precision = trial.precision();
        for (series, cusp) in trial.basis.iter_mut().flat_map(|v| v.iter_mut().zip(list)) {
            for (b, m) in series.iter_mut().zip(1..) {
                let exact = |part: &Ball| part.with_precision(precision).midpoint();
                *b = match m % cusp.step() == cusp.first % cusp.step() {
                    true => ComplexBall::new(exact(&b.re), exact(&b.im)),
                    false => ComplexBall::zero(precision),
                };
            }
        }
        Ok(trial)
    }

    pub fn precision(&self) -> u32 {
        self.bits + GUARD_BITS
    }

    /// The highest frequency kept at a cusp.
    pub fn terms(&self, cusp: usize) -> usize {
        self.basis[0][cusp].len()
    }

    pub fn period(&self, cusp: usize) -> usize {
        self.cusps.list()[cusp].period as usize
    }

    /// The positions of the cusps.
    pub fn cusp_indices(&self) -> std::ops::Range<usize> {
        0..self.cusps.list().len()
    }

    /// The frequencies that occur at a cusp, and are kept.
    pub fn frequencies(&self, cusp: usize) -> impl Iterator<Item = usize> + use<> {
        let data = &self.cusps.list()[cusp];
        (data.first as usize..=self.terms(cusp)).step_by(data.step() as usize)
    }

    /// The most frequencies for each tile: no term turns faster than `e(reach · w)`.
    pub fn reach(&self) -> usize {
        self.cusp_indices()
            .map(|cusp| self.terms(cusp).div_ceil(self.period(cusp)))
            .fold(1, usize::max)
    }

    /// Bounds the terms left out of any `Φ_v(w)` of growth 1, for `Im w ≥ height`.
    pub fn tail_bound(&self, r: &Ball, height: f64) -> Result<Mag, Unproven> {
        self.cusp_indices().try_fold(Mag::ZERO, |largest, cusp| {
            let height = (height / self.period(cusp) as f64).next_down();
            Ok(largest.max(fourier_tail_bound(r, height, self.terms(cusp))?))
        })
    }
}
