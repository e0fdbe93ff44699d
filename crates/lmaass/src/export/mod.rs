//! Files for other programs. Manual: `docs/exports.md`.
//!
//! They are made of fixed text and computed numbers alone, so nothing that a user typed can
//! become code. Most have no place for a radius, so an export that lacks a digit is an error.

mod central_character;
mod gp;
mod lcalc;
mod lmfdb;

use interval_core::{Ball, ComplexBall, Mag};

use crate::{Error, Event, Form, FormSummary, Settings};

/// A program that computes with an L-function, given its coefficients.
///
/// ```
/// use lmaass::{Form, Program, Settings};
///
/// let (form, program) = (Form::near("13.78")?, Program::Gp);
/// let digits = program.digits(&form);
/// let count = program.coefficients(&form, digits);
/// let file = form.export(program, count, &Settings::default().digits(digits))?;
/// assert!(file.contains("lfuncreate"));
/// # Ok::<(), lmaass::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Program {
    /// Rubinstein's `lcalc`, with its option `-F`.
    Lcalc,
    /// PARI/GP.
    Gp,
}

impl Program {
    /// The decimals with which the program gets the form's low zeros right, or all that a form
    /// that cannot be refined has.
    pub fn digits(self, form: &Form) -> u32 {
        let wanted = match self {
            Self::Lcalc => lcalc::DIGITS,
            Self::Gp => gp::digits(form),
        };
        let widest = form.fixed().map_or(Mag::ZERO, |given| {
            let (data, count) = (given.form(), self.coefficients(form, wanted));
            let radii = data.coefficients()[..count].iter().map(ComplexBall::rad);
            radii.fold(data.r().rad().max(data.root_number().rad()), Mag::max)
        });
        // A product with a root of unity widens a box by less than a factor of 2.
        let widest = widest * if form.twisted().is_some() { 2.0 } else { 1.0 };
        Ball::digits_for_radius(widest, wanted).unwrap_or(1)
    }

    /// The number of coefficients with which it does, if they have `digits` decimals, or all that
    /// a form that cannot be refined has.
    pub fn coefficients(self, form: &Form, digits: u32) -> usize {
        let wanted = match self {
            Self::Lcalc => lcalc::coefficients(form),
            Self::Gp => gp::coefficients(form, digits),
        };
        let given = form.fixed().map(|given| given.form().coefficients().len());
        wanted.min(given.unwrap_or(crate::limits::COEFFICIENTS))
    }
}

impl Form {
    /// The text of a file that `program` runs as it is, with `count` coefficients.
    ///
    /// Every number is right to one unit in its last decimal. A [note](Event::Note) gives the
    /// trust, and estimates how high the program can go with the file.
    ///
    /// # Errors
    /// As [`coefficients`](Self::coefficients), or if a digit could not be proven.
    pub fn export(
        &self,
        program: Program,
        count: usize,
        settings: &Settings,
    ) -> Result<String, Error> {
        let (coefficients, digits) = (self.coefficients(count, settings)?, settings.digits);
        let (text, name, reach) = match program {
            Program::Lcalc => {
                (lcalc::file(&coefficients, digits)?, "lcalc", lcalc::reach(self, count))
            }
            Program::Gp => {
                (gp::file(&coefficients, digits)?, "PARI", gp::reach(self, count, digits))
            }
        };
        let advice = if reach >= 1.0 {
            format!("the file takes {name} to a height of about {reach:.0}")
        } else {
            format!(
                "the file has too few digits or coefficients for {name} to find zeros reliably; \
                 the defaults are enough"
            )
        };
        settings.report(Event::Note(&format!("trust: {}; {advice}", coefficients.form.trust)));
        Ok(text)
    }

    /// The number of coefficients that any method needs grows in proportion to this.
    fn root_of_level(&self) -> f64 {
        f64::from(self.level()).sqrt()
    }
}

/// `value` to `decimals` places, right to one unit in the last.
fn proven(value: &Ball, decimals: u32) -> Result<String, Error> {
    if value.rad() <= Ball::radius_for_digits(decimals) {
        return Ok(value.to_decimal(decimals)?.mid);
    }
    Err(not_written(&format!("a number is not proven to {decimals} decimals")))
}

fn not_written(cause: &str) -> Error {
    Error::ProofFailed(format!("{cause}, so nothing is exported; JSON shows what is known"))
}

/// The real part of both shifts in the gamma factor.
fn shift(form: &FormSummary) -> u8 {
    form.parity.is_odd().into()
}

/// The real and the imaginary part, each as [`proven`].
fn proven_parts(value: &ComplexBall, decimals: u32) -> Result<[String; 2], Error> {
    Ok([proven(&value.re, decimals)?, proven(&value.im, decimals)?])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unproven_digit_is_refused() {
        let third = (Ball::one(64) / 3).widened(Mag::new(6e-6));
        assert_eq!(proven(&third, 4).unwrap(), "0.3333");
        assert!(matches!(proven(&third, 5), Err(Error::ProofFailed(_))));
        assert!(proven(&Ball::whole(64), 1).is_err());
    }
}
