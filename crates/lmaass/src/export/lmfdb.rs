//! The LMFDB's record of an L-function.

use interval_core::{Ball, ComplexBall, Decimal, bits_for_digits};
use maass_form::Character;
use maass_form::hecke::{good_primes, prime_factors};

use super::conductor::analytic_conductor;
use super::{not_written, proven, proven_parts, shift};
use crate::samples::inverse_root;
use crate::{ComplexDecimal, Error, FORMAT_VERSION, Form, FormSummary, Settings};

/// The fewest decimals that give an `accuracy` of 100 bits.
const FEWEST_DIGITS: u32 = 31;
/// Euler factors are listed for the primes up to this.
const LAST_FACTOR: u32 = 100;
/// The LMFDB plots degree 2 with 256 steps of 1/8.
const PLOT_END: i64 = 32;
const PLOT_DIGITS: u32 = 6;
const ANGLE_DIGITS: u32 = 17;
const CONDUCTOR_DIGITS: u32 = 12;

type Fields = Vec<(&'static str, String)>;

impl Form {
    /// The LMFDB's record of the L-function, in JSON, with every zero in `(0, to]`.
    ///
    /// Zeros have 100 bits after the point, or more if the settings ask for over 31 decimals.
    ///
    /// # Errors
    /// As [`scan`](Self::scan), or if the scan is not complete or a digit could not be proven.
    pub fn lmfdb_record(
        &self,
        to: impl Into<Decimal>,
        settings: &Settings,
    ) -> Result<String, Error> {
        settings.check()?;
        let settings =
            &settings.clone().digits(settings.digits.max(FEWEST_DIGITS)).sharing_certificate(self);
        let (scan, digits) = (self.scan(0, to, settings)?, settings.digits);
        let Some(order) = scan.central_order() else {
            return Err(not_written(scan.shortfall().unwrap_or("the central order is unproven")));
        };
        let zeros = scan.zeros().iter().map(|zero| proven(&zero.to_ball(), digits).map(quoted));
        let mut fields = vec![
            ("format_version", FORMAT_VERSION.to_string()),
            ("trust", quoted(scan.form().trust)),
            ("complete", scan.is_complete().to_string()),
            ("to", quoted(scan.to())),
        ];
        fields.extend(functional_equation(scan.form(), digits)?);
        fields.extend([
            ("order_of_vanishing", order.to_string()),
            ("leading_term", self.leading_term(order, settings)?),
            ("accuracy", accuracy(digits).to_string()),
            ("positive_zeros", column(zeros)?),
        ]);
        fields.extend(self.euler_product(settings)?);
        fields.extend(self.plot(settings)?);
        // Written by hand, as a JSON library would pass the numbers through f64.
        let lines: Vec<_> =
            fields.iter().map(|(key, value)| format!("  \"{key}\": {value}")).collect();
        Ok(format!("{{\n{}\n}}\n", lines.join(",\n")))
    }

    /// The first Taylor coefficient at `s = 1/2` that is not zero.
    fn leading_term(&self, order: u32, settings: &Settings) -> Result<String, Error> {
        let centre = ComplexDecimal { re: Decimal::new(5, -1), im: 0.into() };
        let derivative = self.l_values(&[centre], order, settings)?.values.remove(0);
        let term = (2..=i64::from(order)).fold(derivative, |term, k| term / k);
        Ok(self.number(proven_parts(&term, settings.digits)?.map(quoted)))
    }

    /// The real part for a self-dual form, and otherwise the pair of parts.
    fn number(&self, [re, im]: [String; 2]) -> String {
        if self.is_self_dual() { re } else { format!("[{re}, {im}]") }
    }

    fn euler_product(&self, settings: &Settings) -> Result<Fields, Error> {
        let bad = prime_factors(self.level());
        let count = bad.iter().copied().fold(LAST_FACTOR, u32::max);
        let a = self.coefficients(count as usize, settings)?.values;
        let number = |value: &ComplexBall| {
            Ok::<_, Error>(self.number(proven_parts(value, settings.digits)?))
        };
        let linear = |p: u32| number(&-&a[p as usize - 1]);
        let character = Character::new(self.level(), self.character())?;
        let quadratic = |p: u32| {
            let value = character.value(p.into(), bits_for_digits(settings.digits) + 16);
            if value.is_real() {
                Ok(value.re.to_f64().to_string().replace("-0", "0"))
            } else {
                number(&value)
            }
        };
        let primes = good_primes(1).map(|p| p as u32).take_while(|&p| p <= LAST_FACTOR);
        let all = primes.map(|p| Ok(format!("[1, {}, {}]", linear(p)?, quadratic(p)?)));
        let at_level = bad.iter().map(|&p| Ok(format!("[{p}, [1, {}]]", linear(p)?)));
        Ok(vec![("euler_factors", column(all)?), ("bad_lfactors", column(at_level)?)])
    }

    fn plot(&self, settings: &Settings) -> Result<Fields, Error> {
        let (step, settings) = (Decimal::new(125, -3), settings.clone().digits(PLOT_DIGITS));
        let grid = self.z_values(&0.into(), &PLOT_END.into(), &step, &settings)?.values;
        let values = column(grid.iter().map(|(_, z)| proven(z, PLOT_DIGITS)))?;
        Ok(vec![("plot_delta", step.to_string()), ("plot_values", values)])
    }
}

fn functional_equation(form: &FormSummary, digits: u32) -> Result<Fields, Error> {
    let (shift, r) = (shift(form), proven(&form.r, digits)?);
    Ok(vec![
        ("degree", "2".to_owned()),
        ("conductor", form.level.to_string()),
        ("central_character", quoted(format!("{}.{}", form.level, form.character))),
        ("self_dual", form.self_dual.to_string()),
        ("primitive", "true".to_owned()),
        ("motivic_weight", "0".to_owned()),
        ("mu_real", format!("[{shift}, {shift}]")),
        ("mu_imag", format!("[-{r}, {r}]")),
        ("nu_real_doubled", "[]".to_owned()),
        ("nu_imag", "[]".to_owned()),
        ("root_angle", root_angle(form)?),
        ("analytic_conductor", proven(&analytic_conductor(form)?, CONDUCTOR_DIGITS)?),
    ])
}

/// `arg ω / 2π`, from −1/2 to 1/2.
fn root_angle(form: &FormSummary) -> Result<String, Error> {
    if let Some(sign) = form.sign() {
        return Ok(if sign == 1 { "0" } else { "0.5" }.to_owned());
    }
    let half = inverse_root(&form.root_number, 128).conj();
    // The square root is in the right half-plane or on its edge, which is far from the cut of `arg`.
    proven(&(half.arg() / Ball::pi(128)), ANGLE_DIGITS)
}

/// Bits `b` with `10^−digits ≤ 2^−b / 4`. The LMFDB rounds each zero to a multiple of `2^−b`, which
/// then still lies within `2^−b` of the truth.
fn accuracy(digits: u32) -> u32 {
    // 3.3219 < log₂ 10.
    digits * 33_219 / 10_000 - 2
}

/// A JSON string, for text that needs no escapes.
fn quoted(text: impl std::fmt::Display) -> String {
    format!("\"{text}\"")
}

/// A JSON array with one item on each line.
fn column(items: impl Iterator<Item = Result<String, Error>>) -> Result<String, Error> {
    let items = items.collect::<Result<Vec<_>, _>>()?;
    Ok(if items.is_empty() {
        "[]".to_owned()
    } else {
        format!("[\n    {}\n  ]", items.join(",\n    "))
    })
}

#[cfg(test)]
mod tests {
    use interval_core::rug::Integer;

    use super::*;

    #[test]
    fn the_accuracy_is_never_more_than_the_decimals_give() {
        assert_eq!(accuracy(FEWEST_DIGITS), 100);
        for digits in FEWEST_DIGITS..=crate::limits::DIGITS {
            let scale = Integer::from(Integer::u_pow_u(10, digits));
            assert!(Integer::from(4) << accuracy(digits) <= scale);
        }
    }
}
