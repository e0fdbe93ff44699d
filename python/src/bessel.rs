//! Single values of the K-Bessel function.

use interval_core::bits_for_digits;
use pyo3::prelude::*;

use crate::decimal::{BallText, ball_text, parse};
use crate::error::exception::{InputError, LimitError};
use crate::job::Options;

/// They fit the 32768 bits that `kbessel` allows.
const MOST_DIGITS: u32 = 9000;
const GUARD_BITS: u32 = 8;
/// Rounding `r` and `x` to binary is magnified by their size, and by `ln x`.
const ARGUMENT_BITS: u32 = 64;

#[pyfunction]
pub fn bessel_k(
    r: &str,
    x: &str,
    scaled: bool,
    derivative: bool,
    options: Options<'_>,
) -> PyResult<BallText> {
    let (r, x, digits) = (parse("r", r)?, parse("x", x)?, options.digits.unwrap_or(15));
    if digits > MOST_DIGITS {
        let cause = format!("the number of digits is past the limit of {MOST_DIGITS}");
        return Err(LimitError::new_err(cause));
    }
    let bits = bits_for_digits(digits) + GUARD_BITS;
    options.run(move |_| {
        let [r, x] = [r, x].map(|number| number.to_ball(bits + ARGUMENT_BITS));
        let found = if scaled { kbessel::scaled_k(&r, &x, bits) } else { kbessel::k(&r, &x, bits) };
        let found = found.map_err(|cause| InputError::new_err(cause.to_string()))?;
        Ok(ball_text(if derivative { &found.derivative } else { &found.value }))
    })
}
