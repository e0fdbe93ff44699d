//! Real and complex numbers as a user types them.

use std::fmt;
use std::str::FromStr;

use interval_core::Decimal;

use crate::{ComplexPoint, Error, RealPoint};

/// An exact complex number. It parses from `0.75+20i`, `2`, `-i`, `1/2+3i/4` and the like.
///
/// Each part is read by [`parse_real`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ComplexDecimal {
    /// The real part.
    pub re: Decimal,
    /// The imaginary part.
    pub im: Decimal,
}

/// Reads a decimal, or a fraction such as `1/2` that equals one.
///
/// # Errors
/// If the text is neither. A fraction such as `1/3` is refused, and never rounded.
pub fn parse_real(text: &str) -> Result<Decimal, Error> {
    finite_decimal(&text.parse()?, text)
}

fn finite_decimal(number: &RealPoint, text: impl fmt::Display) -> Result<Decimal, Error> {
    number.as_decimal().cloned().ok_or_else(|| {
        Error::BadInput(format!(
            "{text} is no finite decimal, and numbers are never rounded; type the decimals you want"
        ))
    })
}

/// `explain` rewords the complaint about text that is no number at all.
fn real(text: &str, explain: impl Fn(String) -> String) -> Result<RealPoint, Error> {
    let decimal = |text: &str| {
        text.parse::<Decimal>().map_err(|cause| Error::BadInput(explain(cause.to_string())))
    };
    let Some((above, below)) = text.split_once('/') else { return Ok(decimal(text)?.into()) };
    let (above, below) = (decimal(above.trim())?, decimal(below.trim())?.to_rational());
    if below == 0 {
        let message = format!("{text} must be a finite number, but it divides by zero");
        return Err(Error::BadInput(message));
    }
    Ok((above.to_rational() / below).into())
}

impl FromStr for RealPoint {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        real(text, |cause| cause)
    }
}

impl FromStr for ComplexDecimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let ComplexPoint { re, im } = text.parse()?;
        Ok(Self { re: finite_decimal(&re, &re)?, im: finite_decimal(&im, &im)? })
    }
}

impl FromStr for ComplexPoint {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = [" +", "+ ", " -", "- "]
            .iter()
            .fold(text.trim().to_owned(), |text, spaced| text.replace(spaced, spaced.trim()));
        let part = |text: &str| {
            real(text, |_| {
                "expected a finite complex number, such as 0.5, 1/2 or 0.75+20i".to_owned()
            })
        };
        // Only a divisor may follow the imaginary unit.
        let split = text.split_once(['i', 'I', 'j']).filter(|(_, divisor)| {
            divisor.is_empty() || divisor.starts_with('/') && !divisor.contains(['+', '-'])
        });
        let Some((rest, divisor)) = split else {
            return Ok(Self::new(part(&text)?, Decimal::from(0)));
        };
        let rest = rest.strip_suffix('*').unwrap_or(rest);
        let mut signs = rest.rmatch_indices(['+', '-']).map(|(index, _)| index);
        let split = signs.find(|&index| index > 0 && !rest[..index].ends_with(['e', 'E', '/']));
        let (re, im) = split.map_or(("0", rest), |index| rest.split_at(index));
        let one = if matches!(im, "" | "+" | "-") { "1" } else { "" };
        Ok(Self { re: part(re)?, im: part(&format!("{im}{one}{divisor}"))? })
    }
}

impl fmt::Display for ComplexDecimal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.im.to_rational() < 0 { "" } else { "+" };
        formatter.pad(&format!("{}{sign}{}i", self.re, self.im))
    }
}
