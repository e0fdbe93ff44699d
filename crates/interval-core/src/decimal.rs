//! Exact decimal input and outward decimal output.

use std::fmt;
use std::str::FromStr;

use rug::float::Round;
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use crate::quick_decimal::quick_decimal;
use crate::{Ball, Mag, Unproven, require};

/// The most characters in a number, and the largest size of its exponent.
const LIMIT: usize = 100_000;
/// The most places that a ball is printed to.
const MOST_DECIMALS: u32 = 1_000_000;
/// `2` to this power is just above `10^MOST_DECIMALS`. No larger midpoint is printed.
const MOST_WHOLE_BITS: i32 = 3_321_929;

/// A decimal number, held exactly along with the place of its last digit.
///
/// It parses from `-12.50`, `.5`, `3e4` and `30_000`. `==` tells `1.0` from `1`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    digits: Integer,
    exponent: i32,
}

/// Why a text is not a [`Decimal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseDecimalError {
    /// The text is not a finite number.
    #[error("expected a finite decimal number, such as 13.78, 3e4 or 30_000")]
    Syntax,
    /// The text is too long or the exponent too large.
    #[error("a number may have {LIMIT} characters, and an exponent up to {LIMIT} in size")]
    TooLarge,
}

fn power_of_ten(exponent: i32) -> Rational {
    Rational::from(10).pow(exponent)
}

impl Decimal {
    /// `digits · 10^exponent`.
    pub fn new(digits: impl Into<Integer>, exponent: i32) -> Self {
        Self { digits: digits.into(), exponent }
    }

    /// The power of ten of the last digit: −2 for `13.78`.
    pub fn last_place(&self) -> i32 {
        self.exponent
    }

    /// The places after the point, as typed: 2 for `13.78`, and 0 for `3e4`.
    pub fn decimals(&self) -> u32 {
        self.exponent.min(0).unsigned_abs()
    }

    /// The exact value. Time and memory grow with the size of the exponent.
    pub fn to_rational(&self) -> Rational {
        power_of_ten(self.exponent) * &self.digits
    }

    /// An enclosure with a midpoint of `precision` bits.
    pub fn to_ball(&self, precision: u32) -> Ball {
        if self.digits == 0 {
            return Ball::zero(precision);
        }
        if self.is_remote() {
            let power = Ball::with_val(
                precision.saturating_add(8),
                (&Float::with_val(4, 10)).pow(self.exponent),
            );
            return (power * Ball::with_val(precision.saturating_add(8), &self.digits))
                .with_precision(precision);
        }
        Ball::with_val(precision, self.to_rational())
    }

    /// The nearest `f64`, for choosing parameters.
    pub fn to_f64(&self) -> f64 {
        if !self.is_remote() {
            return Float::with_val(53, self.to_rational()).to_f64();
        }
        if self.digits == 0 {
            return 0.0;
        }
        (Float::with_val(128, 10).pow(self.exponent) * &self.digits).to_f64()
    }

    /// Whether the power of ten is too long to write out. That of a parsed number never is.
    fn is_remote(&self) -> bool {
        self.exponent.unsigned_abs() > MOST_DECIMALS
    }

    /// The same number with no zeros at the end of its digits: one spelling for each value.
    #[must_use]
    pub fn trimmed(&self) -> Self {
        let (digits, zeros) = self.digits.clone().remove_factor(&Integer::from(10));
        Self {
            exponent: if digits == 0 { 0 } else { self.exponent.saturating_add_unsigned(zeros) },
            digits,
        }
    }

    /// Exactly `self + count · step`.
    #[must_use]
    pub fn plus_steps(&self, count: u64, step: &Self) -> Self {
        let exponent = self.exponent.min(step.exponent);
        let aligned = |digits: Integer, own: i32| match own.abs_diff(exponent) {
            places @ ..=19 => digits * 10u64.pow(places),
            places => digits * Integer::from(10).pow(places),
        };
        let steps = aligned(Integer::from(&step.digits * count), step.exponent);
        Self::new(steps + aligned(self.digits.clone(), self.exponent), exponent)
    }
}

impl From<i64> for Decimal {
    fn from(value: i64) -> Self {
        Self::new(value, 0)
    }
}

impl FromStr for Decimal {
    type Err = ParseDecimalError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.len() > LIMIT {
            return Err(ParseDecimalError::TooLarge);
        }
        let (significand, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = significand.strip_prefix(['+', '-']).unwrap_or(significand);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let (whole, fraction) = (digits_of(whole)?, digits_of(fraction)?);
        let exponent = exponent.parse::<i32>().map_err(|error| match error.kind() {
            std::num::IntErrorKind::PosOverflow | std::num::IntErrorKind::NegOverflow => {
                ParseDecimalError::TooLarge
            }
            _ => ParseDecimalError::Syntax,
        })?;
        if exponent.unsigned_abs() as usize > LIMIT {
            return Err(ParseDecimalError::TooLarge);
        }
        let size: Integer = (whole + &fraction).parse().map_err(|_| ParseDecimalError::Syntax)?;
        let digits = if significand.starts_with('-') { -size } else { size };
        Ok(Self::new(digits, exponent - fraction.len() as i32))
    }
}

/// Drops the underscores that stand between digits.
fn digits_of(run: &str) -> Result<String, ParseDecimalError> {
    let is_group = |group: &str| !group.is_empty() && group.bytes().all(|b| b.is_ascii_digit());
    if run.is_empty() || run.split('_').all(is_group) {
        Ok(run.replace('_', ""))
    } else {
        Err(ParseDecimalError::Syntax)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = self.digits.to_string();
        match self.exponent {
            ..=0 if !self.is_remote() => text = with_point(text, self.exponent.unsigned_abs()),
            _ if self.digits == 0 => {}
            zeros @ 1..=20 => text += &"0".repeat(zeros as usize),
            exponent => text += &format!("e{exponent}"),
        }
        // Unlike `pad`, this never cuts the text to a format's precision.
        formatter.pad_integral(self.digits >= 0, "", text.trim_start_matches('-'))
    }
}

/// Writes an integer's digits as that integer over `10^decimals`.
pub(crate) fn with_point(mut integer: String, decimals: u32) -> String {
    let (decimals, sign) = (decimals as usize, usize::from(integer.starts_with('-')));
    if decimals > 0 {
        let missing = (decimals + 1 + sign).saturating_sub(integer.len());
        integer.insert_str(sign, &"0".repeat(missing));
        integer.insert(integer.len() - decimals, '.');
    }
    integer
}

/// A ball in decimal text. The true value is within `rad` of `mid`, read exactly.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecimalBall {
    /// The midpoint, in fixed notation.
    pub mid: String,
    /// The radius: `0`, or one digit and an exponent.
    pub rad: String,
}

impl DecimalBall {
    /// Encloses every number that the text allows.
    ///
    /// # Errors
    /// If either field is not a number, or the radius is negative.
    pub fn to_ball(&self, precision: u32) -> Result<Ball, ParseDecimalError> {
        let rad = self.rad.parse::<Decimal>()?;
        if rad.digits < 0 {
            return Err(ParseDecimalError::Syntax);
        }
        Ok(self.mid.parse::<Decimal>()?.to_ball(precision).widened(rad.to_ball(64).mag()))
    }
}

impl fmt::Display for DecimalBall {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} ± {}", self.mid, self.rad)
    }
}

/// `units · 10^−decimals`, rounded up to one digit.
fn radius_text(units: Mag, decimals: u32) -> String {
    if units.is_zero() {
        return "0".to_owned();
    }
    let (_, digit, exponent) = units.to_float().to_sign_string_exp_round(10, Some(1), Round::Up);
    format!("{digit}e{}", i64::from(exponent.unwrap_or(0)) - 1 - i64::from(decimals))
}

impl Ball {
    /// The largest radius for which `digits` decimals are right to one unit in the last, and
    /// [`to_decimal`](Self::to_decimal) prints a radius of at most `10^−digits`.
    ///
    /// It is zero past 10⁶ digits.
    pub fn radius_for_digits(digits: u32) -> Mag {
        if digits > MOST_DECIMALS {
            return Mag::ZERO;
        }
        // Rounding the midpoint costs up to half a unit. Stay clear of the other half.
        Mag::of_float(&Float::with_val(64, power_of_ten(-(digits as i32)) * 2 / 5))
    }

    /// The most decimals, from 1 to `most`, whose [radius](Self::radius_for_digits) allows this one.
    pub fn digits_for_radius(radius: Mag, most: u32) -> Option<u32> {
        // No more digits than this estimate fit, so only a few are tried.
        let estimate = (1.0 - radius.log2() * std::f64::consts::LOG10_2) as u32;
        (1..=most.min(MOST_DECIMALS).min(estimate))
            .rev()
            .find(|&digits| radius <= Self::radius_for_digits(digits))
    }

    /// Rounds the midpoint to `decimals` places, and widens the radius to make up for it.
    ///
    /// # Errors
    /// If the ball is the whole line, or there would be over about 10⁶ digits on either side of the point.
    pub fn to_decimal(&self, decimals: u32) -> Result<DecimalBall, Unproven> {
        quick_decimal(self, decimals).map_or_else(|| self.to_decimal_exactly(decimals), Ok)
    }

    pub(crate) fn to_decimal_exactly(&self, decimals: u32) -> Result<DecimalBall, Unproven> {
        require(decimals <= MOST_DECIMALS, "there are at most 10⁶ decimals")?;
        let is_short = self.mid().get_exp().is_none_or(|bits| bits <= MOST_WHOLE_BITS);
        require(is_short, "there are at most 10⁶ digits before the point")?;
        let scale = Integer::from(10).pow(decimals);
        // Enough bits to make the product and the difference exact.
        let scaled = self * Ball::with_val(self.precision() + scale.significant_bits(), scale);
        let nearest = scaled.mid().to_integer().ok_or(Unproven::Unbounded)?;
        let units = (&scaled - Ball::with_val(scaled.precision(), &nearest)).finite_bound()?;
        if units.to_float().is_infinite() {
            return Err(Unproven::Unbounded);
        }
        Ok(DecimalBall {
            mid: with_point(nearest.to_string(), decimals),
            rad: radius_text(units, decimals),
        })
    }
}
