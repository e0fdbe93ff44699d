//! The twist of a form, which is proven and sampled through the form itself.
//!
//! Derivation: `docs/bounds/twists.md`.

use std::sync::Arc;

use maass_form::hecke::{prime_factors, totient};
use maass_form::{Character, Parity};

use super::enclosure::Enclosure;
use super::form::Kind;
use super::ray_samples::RaySamples;
use super::view::{FormView, RayEstimate, RoughEquation};
use crate::{Error, Form, Settings, Twist};

/// Pulling back one more point takes as long as this many terms.
const PULLBACK_TERMS: f64 = 8.0;
/// A form's values are about this large, in units of the rounding of their sum.
const USUAL_SIZE: f64 = 4.0;

#[derive(Debug)]
pub(crate) struct TwistedForm {
    /// It is not itself a twist.
    pub base: Form,
    pub twist: maass_form::Twist,
}

impl PartialEq for TwistedForm {
    fn eq(&self, other: &Self) -> bool {
        self.base == other.base && self.twist.by() == other.twist.by()
    }
}

impl Form {
    /// The newform whose coefficients are `aₙχ(n)`. It has the same `r` and the same trust.
    ///
    /// If `χ` has the conductor `q`, the level is `Nq²`. A job on it costs about `q` times as many
    /// samples as on this form, and needs no other certificate.
    ///
    /// ```
    /// use lmaass::{Form, Settings};
    ///
    /// let twist = Form::near("13.78")?.twist("-4".parse()?)?;
    /// let scan = twist.scan(0, 1, &Settings::default())?;
    /// assert_eq!((twist.level(), &*scan.zeros()[0].to_decimal(6)?.mid), (16, "0.818230"));
    /// # Ok::<(), lmaass::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `q` shares a prime with the level, or `Nq²` does not fit 32 bits.
    pub fn twist(&self, twist: Twist) -> Result<Self, Error> {
        self.check_twist(twist.conductor())?;
        let Some(own) = self.twisted() else { return self.twist_by(twist.character()?) };
        let (modulus, index) = own.twist.by().product_label(&twist.character()?)?;
        own.base.twist_by(Character::new(modulus, index)?)
    }

    /// This form is not a twist.
    pub(crate) fn twist_by(&self, character: Character) -> Result<Self, Error> {
        if character.modulus() == 1 {
            return Ok(self.clone());
        }
        let own = Character::new(self.level(), self.character())?;
        let twist = maass_form::Twist::new(&own, self.parity, character)?;
        let (parity, base) = (twist.parity(), self.clone());
        Ok(Self { kind: Kind::Twisted(TwistedForm { base, twist }.into()), parity, r: self.r })
    }

    pub(crate) fn check_twist(&self, conductor: u32) -> Result<(), Error> {
        let level = self.level();
        if let Some(prime) = self.shared_prime(conductor) {
            return Err(Error::BadInput(format!(
                "the conductor {conductor} and the level {level} share the prime {prime}, so the \
                 twist need not be a newform, and its level is not known in advance; choose a \
                 conductor prime to the level"
            )));
        }
        self.check_twist_size(conductor.into())
    }

    pub(crate) fn shared_prime(&self, conductor: u32) -> Option<u32> {
        prime_factors(self.level()).into_iter().find(|&prime| conductor.is_multiple_of(prime))
    }

    pub(crate) fn check_twist_size(&self, conductor: u64) -> Result<(), Error> {
        let (level, most) = (self.level(), (u32::MAX / self.level()).isqrt());
        if conductor <= u64::from(most) {
            return Ok(());
        }
        Err(Error::TooLarge(format!(
            "the conductor {conductor} is past the limit of {most} at level {level}, since the \
             twist's level must fit 32 bits; choose a smaller one"
        )))
    }

    /// The character by which it is [twisted](Self::twist), if it is.
    pub fn twisted_by(&self) -> Option<Twist> {
        self.twisted().map(|own| Twist::of(own.twist.by()))
    }

    pub(crate) fn twisted(&self) -> Option<&TwistedForm> {
        if let Kind::Twisted(twisted) = &self.kind { Some(twisted) } else { None }
    }

    /// The form that is twisted, or else this one.
    pub(crate) fn untwisted(&self) -> &Self {
        self.twisted().map_or(self, |own| &own.base)
    }
}

impl TwistedForm {
    /// The number of shifted copies of the form in one value.
    fn copies(&self) -> f64 {
        totient(self.twist.by().modulus()).into()
    }

    /// The sum of the moduli of their weights, by which the form's errors grow.
    pub fn gain(&self) -> f64 {
        self.copies() / f64::from(self.twist.by().modulus()).sqrt()
    }

    /// The parity of the form whose twist by `character` has this one.
    pub fn base_parity(character: &Character, parity: Parity) -> Parity {
        if parity.is_odd() == character.is_even() { Parity::Odd } else { Parity::Even }
    }

    pub fn view(
        self: &Arc<Self>,
        equation: RoughEquation,
        settings: &Settings,
    ) -> Arc<dyn FormView> {
        Arc::new(TwistedView { base: self.base.view(settings), form: self.clone(), equation })
    }
}

#[derive(Debug)]
struct TwistedView {
    base: Arc<dyn FormView>,
    form: Arc<TwistedForm>,
    equation: RoughEquation,
}

impl TwistedView {
    /// The bits by which the form must be more accurate than its twist.
    fn lost_bits(&self) -> u32 {
        self.form.gain().log2().ceil() as u32 + 1
    }
}

impl FormView for TwistedView {
    fn equation(&self) -> &RoughEquation {
        &self.equation
    }

    fn estimate(&self, height: f64) -> RayEstimate {
        let (own, copies, gain) =
            (self.base.estimate(height), self.form.copies(), self.form.gain());
        RayEstimate {
            terms: copies * (own.terms + PULLBACK_TERMS) - PULLBACK_TERMS,
            error: gain * own.error,
            roundings: gain * (own.roundings + USUAL_SIZE * (2.0 * copies.sqrt() + 3.0)),
        }
    }

    fn is_refinable(&self) -> bool {
        self.base.is_refinable()
    }

    fn shortage(&self, height: f64) -> Option<String> {
        let q = self.equation.conductor;
        let own = self.base.shortage(f64::from(q) * (height + self.equation.r + 40.0))?;
        Some(format!(
            "a twist of conductor {q} needs as much of a file as a greater height does: {own}"
        ))
    }

    fn memory(&self, bits: u32) -> f64 {
        self.base.memory(bits + self.lost_bits()) + self.form.copies() * f64::from(300 + bits)
    }

    fn enclose(&self, bits: u32, settings: &Settings) -> Result<Enclosure, Error> {
        let bits = bits.max(settings.bits()).saturating_add(self.lost_bits());
        Ok(self.base.enclose(bits, settings)?.twisted(&self.form.twist))
    }

    fn samples<'a>(&'a self, enclosure: &'a Enclosure, height: f64, bits: u32) -> RaySamples<'a> {
        // Sizes come in steps, so that the twists of a family share a kernel.
        let bits = (bits + self.lost_bits()).next_multiple_of(4);
        self.base.samples(enclosure, height, bits).twisted(&self.form.twist)
    }
}
