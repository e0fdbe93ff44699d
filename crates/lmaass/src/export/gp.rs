//! A script that defines the L-function in PARI/GP. The constants are measured on PARI 2.15.

use interval_core::{Ball, ComplexBall};

use super::{proven, shift};
use crate::{Coefficients, Error, Form};

/// PARI does not rotate its contour, so it loses `π/(2 ln 10)` digits for each unit of height.
const DIGITS_PER_HEIGHT: f64 = 0.7;
/// Nor does it allow for the smallness of the gamma factor below the height `r`.
const WORKING_DIGITS_PER_R: f64 = 1.4;
/// The decimals that are to be left after either loss.
const SPARE_DIGITS: f64 = 15.0;
/// PARI asks for fewer than `√N (FEWEST_TERMS + r + digits)` coefficients.
const FEWEST_TERMS: f64 = 20.0;
/// Past this sum of the data's digits and the working digits, gp's first stack of 8 MB can overflow.
const DIGITS_IN_FIRST_STACK: f64 = 180.0;
/// It comes last, as gp may drop the rest of a file when its stack changes.
const LET_STACK_GROW: &str = "if(!default(parisizemax), default(parisizemax, 2^30));\n";

pub fn digits(form: &Form) -> u32 {
    // At a high level the digits cost more, and the zeros are closer together.
    let height = (300.0 / f64::from(form.level())).clamp(20.0, 100.0);
    (SPARE_DIGITS + DIGITS_PER_HEIGHT * height).round() as u32
}

pub fn coefficients(form: &Form, digits: u32) -> usize {
    (form.root_of_level() * (FEWEST_TERMS + form.r + f64::from(digits))).ceil() as usize
}

/// Estimates the height at which PARI runs out of digits or of coefficients.
pub fn reach(form: &Form, count: usize, digits: u32) -> f64 {
    let usable = count as f64 / form.root_of_level() - FEWEST_TERMS - form.r;
    ((usable.min(digits.into()) - SPARE_DIGITS) / DIGITS_PER_HEIGHT).round()
}

pub fn file(
    Coefficients { form, values, .. }: &Coefficients,
    digits: u32,
) -> Result<String, Error> {
    let entry = |a: &ComplexBall| {
        let (re, im) = (numerator(&a.re, digits)?, numerator(&a.im, digits)?);
        Ok::<_, Error>(if form.self_dual {
            re
        } else {
            format!("{re} + {im}*I").replace("+ -", "- ")
        })
    };
    let numerators = values.iter().map(entry);
    let numerators = numerators.collect::<Result<Vec<_>, _>>()?.join(",\n");
    let working = (SPARE_DIGITS + WORKING_DIGITS_PER_R * form.r.to_f64()).ceil();
    let (r, near) = (numerator(&form.r, digits)?, proven(&form.r, digits.min(10))?);
    let (level, parity, trust) = (form.level, form.parity, form.trust);
    // PARI's 1 says that the dual has the conjugate coefficients.
    let (shift, dual) = (shift(form), u8::from(!form.self_dual));
    let sign = match form.sign() {
        Some(sign) => sign.to_string(),
        None => format!("({}) / 10^{digits}", entry(&form.root_number)?),
    };
    let character =
        if form.character == 1 { String::new() } else { format!("character {}, ", form.character) };
    let stack =
        if working + f64::from(digits) > DIGITS_IN_FIRST_STACK { LET_STACK_GROW } else { "" };
    Ok(format!(
        r"\\ The L-function of a Maass newform: level {level}, {character}{parity}, r = {near}.
\\ trust: {trust}
\\ r and a[n] are within 10^-{digits} of the true values. Keep them exact: with a floating r,
\\ lfunzeros can stop with an error. Zeros up to height T need 15 + 0.7 T digits.
\\ Try lfunzeros(L, 20) or lfun(L, 1/2).
default(realprecision, max(default(realprecision), {working}));
r = {r} / 10^{digits};
{{a = [
{numerators}
] / 10^{digits};}}
L = lfuncreate([a, {dual}, [{shift} + I*r, {shift} - I*r], 1, {level}, {sign}]);
{stack}"
    ))
}

/// An integer within 1 of `value · 10^digits`.
fn numerator(value: &Ball, digits: u32) -> Result<String, Error> {
    let text = proven(value, digits)?.replace('.', "");
    Ok(match text.trim_start_matches(['-', '0']) {
        "" => "0".to_owned(),
        size if text.starts_with('-') => format!("-{size}"),
        size => size.to_owned(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numerators_keep_their_sign_and_size() {
        for (value, expected) in [(10.5, "10500"), (-0.03125, "-31"), (-0.0001, "0"), (0.0, "0")] {
            assert_eq!(numerator(&Ball::with_val(64, value), 3).unwrap(), expected);
        }
    }
}
