//! Complex numbers as a user types them.

use std::fmt;
use std::str::FromStr;

use interval_core::Decimal;

use crate::Error;

/// An exact complex number. It parses from `0.75+20i`, `2`, `-i` and the like.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ComplexDecimal {
    /// The real part.
    pub re: Decimal,
    /// The imaginary part.
    pub im: Decimal,
}

impl FromStr for ComplexDecimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = [" +", "+ ", " -", "- "]
            .iter()
            .fold(text.trim().to_owned(), |text, spaced| text.replace(spaced, spaced.trim()));
        let (re, im) = match text.strip_suffix(['i', 'I', 'j']) {
            None => (text.as_str(), "0"),
            Some(rest) => {
                let rest = rest.strip_suffix('*').unwrap_or(rest);
                let mut signs = rest.rmatch_indices(['+', '-']).map(|(index, _)| index);
                let split = signs.find(|&index| index > 0 && !rest[..index].ends_with(['e', 'E']));
                split.map_or(("0", rest), |index| rest.split_at(index))
            }
        };
        let im = if matches!(im, "" | "+" | "-") { &format!("{im}1") } else { im };
        let part = |text: &str| {
            let cause = "expected a finite complex number in decimals, such as 0.5 or 0.75+20i";
            text.parse().map_err(|_| Error::BadInput(cause.to_owned()))
        };
        Ok(Self { re: part(re)?, im: part(im)? })
    }
}

impl fmt::Display for ComplexDecimal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.im.to_rational() < 0 { "" } else { "+" };
        formatter.pad(&format!("{}{sign}{}i", self.re, self.im))
    }
}
