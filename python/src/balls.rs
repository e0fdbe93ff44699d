//! Real enclosures by the million, kept on the Rust side until they are asked for.

use interval_core::fast::Dd;
use interval_core::rug::Float;
use interval_core::rug::float::Round;
use lmaass::{Ball, CompactBall, Mag};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes};

use crate::decimal::{BallText, ball_text};
use crate::error::exception::InputError;

/// A multiprecision ball in a pickle: its position, its precision, and in hexadecimal its
/// midpoint and radius.
type Wide = (usize, u32, String, String);

#[pyclass(frozen, module = "lmaass._core")]
pub struct Store(pub Vec<CompactBall>);

impl FromIterator<Ball> for Store {
    fn from_iter<I: IntoIterator<Item = Ball>>(balls: I) -> Self {
        Self(balls.into_iter().map(CompactBall::from).collect())
    }
}

/// An `f64` near the midpoint, and a bound of its distance from any point of the ball.
fn rounded(ball: &CompactBall) -> [f64; 2] {
    let mid = ball.to_f64();
    let rad = match ball.as_double_double() {
        Some((exact, rad)) => Mag::new(exact.lo()) + Mag::new(rad),
        None => (ball.to_ball() - mid).mag(),
    };
    [mid, rad.to_f64()]
}

impl Store {
    /// The balls at `start`, `start + step`, ….
    fn select(&self, start: usize, step: isize, count: usize) -> PyResult<Vec<&CompactBall>> {
        let ball = |k: usize| self.0.get(start.checked_add_signed(step.checked_mul(k as isize)?)?);
        let balls: Option<_> = (0..count).map(ball).collect();
        balls.ok_or_else(|| PyIndexError::new_err("index out of range"))
    }
}

#[pymethods]
impl Store {
    /// The inverse of `state`.
    #[new]
    fn new(words: &[u8], wide: Vec<Wide>) -> PyResult<Self> {
        let rows = words.as_chunks::<8>().0.as_chunks::<3>().0.iter();
        let rows = rows.map(|row| row.map(f64::from_le_bytes));
        let mut balls: Vec<_> =
            rows.map(|[hi, lo, rad]| CompactBall::new(Dd::sum(hi, lo), rad)).collect();
        let restore = |(position, precision, mid, rad): Wide| {
            let read = |text| Float::parse_radix(text, 16).ok();
            let rad = Float::with_val(53, read(rad)?);
            // The second bound is exact within the range of an f64.
            let rad = Mag::of_float(&rad).min(Mag::new(rad.to_f64_round(Round::Up)));
            let ball = Ball::new(Float::with_val(precision, read(mid)?), rad);
            *balls.get_mut(position)? = ball.into();
            Some(())
        };
        let restored = wide.into_iter().try_for_each(restore);
        restored.ok_or_else(|| InputError::new_err("the pickled enclosures are damaged"))?;
        Ok(Self(balls))
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn text(&self, position: usize) -> PyResult<BallText> {
        Ok(ball_text(&self.select(position, 1, 1)?[0].to_ball()))
    }

    /// A midpoint and a radius for each ball, as native `f64`.
    fn floats<'py>(
        &self,
        py: Python<'py>,
        start: usize,
        step: isize,
        count: usize,
    ) -> PyResult<Bound<'py, PyByteArray>> {
        let pairs = py.detach(|| {
            let balls = self.select(start, step, count)?.into_iter();
            PyResult::Ok(balls.map(|ball| rounded(ball).map(f64::to_ne_bytes)).collect::<Vec<_>>())
        })?;
        Ok(PyByteArray::new(py, pairs.as_flattened().as_flattened()))
    }

    /// The balls without loss: three little-endian words for each, and those that need more.
    fn state<'py>(
        &self,
        py: Python<'py>,
        start: usize,
        step: isize,
        count: usize,
    ) -> PyResult<(Bound<'py, PyBytes>, Vec<Wide>)> {
        let (mut words, mut wide) = (Vec::new(), Vec::new());
        for (position, ball) in self.select(start, step, count)?.into_iter().enumerate() {
            let (mid, rad) = ball.as_double_double().unwrap_or_else(|| {
                let (ball, exact) = (ball.to_ball(), |x: &Float| x.to_string_radix(16, None));
                let (mid, rad) = (exact(ball.mid()), exact(&ball.rad().to_float()));
                wide.push((position, ball.precision(), mid, rad));
                (0.0.into(), f64::INFINITY)
            });
            words.extend([mid.hi(), mid.lo(), rad].map(f64::to_le_bytes));
        }
        Ok((PyBytes::new(py, words.as_flattened()), wide))
    }
}
