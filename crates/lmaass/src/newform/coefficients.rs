//! The Hecke eigenvalues, each to the digits asked for.

use interval_core::{ComplexBall, Mag};
use maass_form::hecke::implied_with_character;
use rayon::prelude::*;

use super::horocycle::Horocycle;
use super::view::FormView;
use crate::error::within_limit;
use crate::{Error, Form, Settings, Values, limits};

/// A form's `a₁, a₂, …`.
pub type Coefficients = Values<ComplexBall>;

/// Enough to recognise a form by.
const USUAL_COUNT: usize = 20;
/// Attempts come in pairs of horocycles. Each pair is more accurate than the one before.
const ATTEMPTS: u32 = 8;

impl Form {
    /// How many coefficients its form file should have: 20, or all of them if it cannot be refined.
    pub fn coefficients_to_save(&self) -> usize {
        self.fixed().map_or(USUAL_COUNT, |fixed| fixed.form().coefficients().len())
    }

    /// Encloses `a₁` to `a_count`, in time nearly linear in `count`. A form that cannot be
    /// refined gives those of its file.
    ///
    /// # Errors
    /// If `count` is zero, or the job is past a limit or the memory allowed.
    pub fn coefficients(&self, count: usize, settings: &Settings) -> Result<Coefficients, Error> {
        settings.check()?;
        if count == 0 {
            return Err(Error::BadInput(
                "the number of coefficients must be at least 1".to_owned(),
            ));
        }
        within_limit("the number of coefficients", count as f64, limits::COEFFICIENTS as f64)?;
        let view = self.view(settings);
        let values = self.first_coefficients(count, &*view, settings)?;
        Values::new(&*view, values, ComplexBall::rad, settings)
    }

    /// The same, from the certificate itself if that has them all to the digits asked for. A
    /// transform would need a finer one.
    pub(crate) fn few_coefficients(
        &self,
        count: usize,
        settings: &Settings,
    ) -> Result<Vec<ComplexBall>, Error> {
        let enclosure = self.view(settings).enclose(0, settings)?;
        let own = enclosure.data().coefficients().get(..count).filter(|_| self.twisted().is_none());
        match own.filter(|own| own.iter().all(|a| a.rad() <= settings.radius())) {
            Some(own) => Ok(own.to_vec()),
            None => Ok(self.coefficients(count, settings)?.values),
        }
    }

    /// As [`coefficients`](Self::coefficients), with no limit on `count`. `view` is this form's.
    pub(crate) fn first_coefficients(
        &self,
        count: usize,
        view: &dyn FormView,
        settings: &Settings,
    ) -> Result<Vec<ComplexBall>, Error> {
        let twist = self.twisted().map(|own| own.twist.by());
        // A product with a root of unity widens a box by less than a factor of 2.
        let radius = settings.radius() * if twist.is_some() { 0.5 } else { 1.0 };
        let mut values = match self.fixed().map(|fixed| fixed.form().coefficients()) {
            None => self.untwisted().transformed(count, radius, view, settings)?,
            Some(fixed) => fixed.get(..count).map(<[_]>::to_vec).ok_or_else(|| {
                Error::TooLarge(format!(
                    "the form cannot be refined, and its file has only {} coefficients; ask for fewer",
                    fixed.len()
                ))
            })?,
        };
        if let Some(character) = twist {
            let precision = settings.bits() + 64;
            let period = (1..=count.min(character.modulus() as usize)).into_par_iter();
            let period: Vec<_> = period.map(|n| character.value(n as i64, precision)).collect();
            for (a, value) in values.iter_mut().zip(period.iter().cycle()) {
                *a = &*a * value;
            }
        }
        Ok(values)
    }

    /// This form is not a twist, but `view` may be that of one.
    fn transformed(
        &self,
        count: usize,
        radius: Mag,
        view: &dyn FormView,
        settings: &Settings,
    ) -> Result<Vec<ComplexBall>, Error> {
        let mut values = vec![ComplexBall::whole(2); count];
        values[0] = ComplexBall::one(64);
        let is_weak = |value: &ComplexBall| value.rad() > radius;
        for attempt in 0..ATTEMPTS {
            let Some(last) = values.iter().rposition(is_weak) else { break };
            let target = settings.bits() + 12 * (attempt / 2);
            let horocycle = Horocycle::new(self, last + 1, target, attempt, settings)?;
            let enclosure =
                view.enclose(horocycle.bits + view.equation().sensitivity_bits(), settings)?;
            let transformed = horocycle.coefficients(enclosure.data(), settings)?;
            settings.begin("applying the Hecke relations", 0)?;
            for index in 1..=last {
                if !is_weak(&values[index]) {
                    continue;
                }
                let implied =
                    implied_with_character(enclosure.data().character(), &values[..index]);
                let found = match implied.filter(|implied| !is_weak(implied)) {
                    Some(implied) => implied,
                    None => transformed(index + 1)?,
                };
                if found.rad() < values[index].rad() {
                    values[index] = found;
                }
            }
        }
        Ok(values)
    }
}
