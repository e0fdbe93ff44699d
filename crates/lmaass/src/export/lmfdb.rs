//! The LMFDB's record of an L-function.

use interval_core::{Ball, ComplexBall, Decimal, bits_for_digits};
use lfft::Wave;
use maass_form::hecke::{good_primes, prime_factors};

use super::central_character::CentralCharacter;
use super::{not_written, proven, proven_parts, shift};
use crate::lfunction::analytic_conductor;
use crate::newform::{decides_branch, inverse_root};
use crate::{ComplexDecimal, Error, Event, FORMAT_VERSION, Form, FormSummary, Scan, Settings};

/// The fewest decimals that give an `accuracy` of 100 bits.
const FEWEST_DIGITS: u32 = 31;
/// Euler factors are listed for the primes up to this.
const LAST_FACTOR: u32 = 100;
/// The LMFDB plots degree 2 with 256 steps of 1/8.
const PLOT_END: i64 = 32;
const PLOT_DIGITS: u32 = 6;
const ANGLE_DIGITS: u32 = 17;
const CONDUCTOR_DIGITS: u32 = 12;
/// If the range has no zero, the first one is sought this far past it, and then twice as far.
const FIRST_REACH: u64 = 4;
const LAST_REACH: u64 = 256;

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
        // The leading term needs the most of the form, so it comes first and one certificate serves all.
        let (to, forced) = (to.into(), u32::from(self.equation().wave == Some(Wave::Sine)));
        self.scans_that_fit(&0.into(), &to, settings)?;
        let expected = self.leading_term(forced, settings);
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
        let origin = |label| ("origin", quoted(format!("ModularForm/GL2/Q/Maass/{label}")));
        fields.extend(scan.form().label.as_ref().map(origin));
        fields.extend(functional_equation(scan.form(), &CentralCharacter::of(self)?, digits)?);
        fields.extend([
            ("order_of_vanishing", order.to_string()),
            (
                "leading_term",
                if order == forced { expected } else { self.leading_term(order, settings) }?,
            ),
            ("accuracy", accuracy(digits).to_string()),
            ("z1", self.first_zero(&scan, settings)?),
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
        if self.is_self_dual() {
            proven(&term.re, settings.digits).map(quoted)
        } else {
            complex_text(&term, settings.digits)
        }
    }

    /// The first positive zero, also if it lies past the end of `scan`; `null` if it is unproven.
    fn first_zero(&self, scan: &Scan, settings: &Settings) -> Result<String, Error> {
        let (mut first, mut reach) = (scan.zeros().first().map(|zero| zero.to_ball()), FIRST_REACH);
        while first.is_none() && reach <= LAST_REACH {
            first = match self.scan(0, scan.to().plus_steps(reach, &1.into()), settings) {
                Ok(longer) if longer.is_complete() => longer.zeros().first().map(|t| t.to_ball()),
                Err(Error::Interrupted) => return Err(Error::Interrupted),
                // The record asked for is sound even if a file does not reach this far.
                _ => break,
            };
            reach *= 2;
        }
        let Some(first) = first else {
            settings.report(Event::Note("z1 is null, since the first zero could not be proven"));
            return Ok("null".to_owned());
        };
        proven(&first, settings.digits)
    }

    fn euler_product(&self, settings: &Settings) -> Result<Fields, Error> {
        let bad = prime_factors(self.level());
        // At the primes of a twist's conductor, a_p = 0.
        let count = prime_factors(self.untwisted().level()).into_iter().fold(LAST_FACTOR, u32::max);
        let a = self.few_coefficients(count as usize, settings)?;
        // The site reads all entries as real numbers, or all as pairs.
        let entry = |[re, im]: [String; 2]| {
            if self.is_self_dual() { re } else { format!("[{re}, {im}]") }
        };
        let whole = |value: i64| entry([value.to_string(), "0".to_owned()]);
        let number = |value: &ComplexBall| proven_parts(value, settings.digits).map(entry);
        let zero = ComplexBall::zero(2);
        let linear = |p: u32| number(&-a.get(p as usize - 1).unwrap_or(&zero));
        let character = CentralCharacter::of(self)?;
        let quadratic = |p: u32| match character.whole_value(p) {
            Some(value) => Ok(whole(value)),
            None => number(&character.value(p, bits_for_digits(settings.digits) + 16)),
        };
        let one = whole(1);
        let primes = good_primes(1).map(|p| p as u32).take_while(|&p| p <= LAST_FACTOR);
        let all = primes.map(|p| Ok(format!("[{one}, {}, {}]", linear(p)?, quadratic(p)?)));
        let at_level = bad.iter().map(|&p| Ok(format!("[{p}, [{one}, {}]]", linear(p)?)));
        let mut fields = vec![("bad_primes", format!("{bad:?}"))];
        if !self.is_self_dual() {
            fields.push(("coefficient_field", quoted("CDF")));
        }
        fields.extend([("euler_factors", column(all)?), ("bad_lfactors", column(at_level)?)]);
        Ok(fields)
    }

    fn plot(&self, settings: &Settings) -> Result<Fields, Error> {
        let (step, settings) = (Decimal::new(125, -3), settings.clone().digits(PLOT_DIGITS));
        let grid = self.z_values(&0.into(), &PLOT_END.into(), &step, &settings)?.values;
        let values = column(grid.iter().map(|(_, z)| proven(z, PLOT_DIGITS)))?;
        Ok(vec![("plot_delta", step.to_string()), ("plot_values", values)])
    }
}

fn functional_equation(
    form: &FormSummary,
    character: &CentralCharacter,
    digits: u32,
) -> Result<Fields, Error> {
    let (shift, r) = (shift(form), proven(&form.r, digits)?);
    let conductor = analytic_conductor(form.level, form.parity, &form.r)?;
    let root_number = match form.sign() {
        Some(sign) => quoted(sign),
        None => complex_text(&form.root_number, digits)?,
    };
    let [algebraic, rational] = arithmetic(&form.r, character.is_real())
        .map(|known| known.map_or_else(|| "null".to_owned(), |known| known.to_string()));
    Ok(vec![
        ("degree", "2".to_owned()),
        ("conductor", form.level.to_string()),
        ("central_character", quoted(character.primitive_label()?)),
        ("self_dual", form.self_dual.to_string()),
        ("primitive", "true".to_owned()),
        ("algebraic", algebraic),
        ("rational", rational),
        ("motivic_weight", "0".to_owned()),
        ("gamma_factors", format!(r#"[["{shift}-{r}*I", "{shift}+{r}*I"], []]"#)),
        ("mu_real", format!("[{shift}, {shift}]")),
        ("mu_imag", format!("[-{r}, {r}]")),
        ("nu_real_doubled", "[]".to_owned()),
        ("nu_imag", "[]".to_owned()),
        ("root_number", root_number),
        ("root_angle", root_angle(form)?),
        ("analytic_conductor", proven(&conductor, CONDUCTOR_DIGITS)?),
        ("root_analytic_conductor", proven(&conductor.sqrt(), CONDUCTOR_DIGITS)?),
    ])
}

/// Whether the L-function is algebraic, which means `r = 0`, and whether it is rational too.
fn arithmetic(r: &Ball, has_real_character: bool) -> [Option<bool>; 2] {
    let algebraic = if r.is_positive() { Some(false) } else { r.mag().is_zero().then_some(true) };
    [algebraic, (algebraic == Some(false) || !has_real_character).then_some(false)]
}

/// A JSON string such as `"0.6-0.8*I"`.
fn complex_text(value: &ComplexBall, digits: u32) -> Result<String, Error> {
    let [re, im] = proven_parts(value, digits)?;
    Ok(quoted(format!("{re}{}{im}*I", if im.starts_with('-') { "" } else { "+" })))
}

/// `arg ω / 2π`, with the argument that fixes the sign of `Z`.
fn root_angle(form: &FormSummary) -> Result<String, Error> {
    if let Some(sign) = form.sign() {
        return Ok(if sign == 1 { "0" } else { "0.5" }.to_owned());
    }
    if !decides_branch(&form.root_number) {
        return Err(not_written("the root number is too near the cut of its square root"));
    }
    let half = inverse_root(&form.root_number, 128).conj();
    // The square root is in or very near the right half-plane, far from the cut of `arg`.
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
    fn what_is_not_known_about_algebraicity_is_left_open() {
        let (real, cubic) = (true, false);
        let (zero, small) = (Ball::zero(64), interval_core::Mag::new(1e-40));
        assert_eq!(arithmetic(&Ball::one(64), real), [Some(false), Some(false)]);
        assert_eq!(arithmetic(&zero, real), [Some(true), None]);
        assert_eq!(arithmetic(&zero, cubic), [Some(true), Some(false)]);
        assert_eq!(arithmetic(&(Ball::from(small)).widened(small), real), [None, None]);
    }

    #[test]
    fn the_accuracy_is_never_more_than_the_decimals_give() {
        assert_eq!(accuracy(FEWEST_DIGITS), 100);
        for digits in FEWEST_DIGITS..=crate::limits::DIGITS {
            let scale = Integer::from(Integer::u_pow_u(10, digits));
            assert!(Integer::from(4) << accuracy(digits) <= scale);
        }
    }
}
