//! Finding which twin the dual of a form is.

use super::family::POLISHING_REACH;
use crate::newform::{Fingerprint, Kind, Original, conjugated};
use crate::{Error, Form};

impl Form {
    /// The form whose coefficients are the conjugates of this one's. Its character is the
    /// conjugate, and its zeros are the mirror images.
    ///
    /// Its jobs prove this form and conjugate the enclosures, so they have the same trust. Its
    /// [twin number](Self::twin) is unproven, like any other.
    ///
    /// # Errors
    /// If the solver does not find which twin it is.
    pub fn dual(&self) -> Result<Self, Error> {
        if let Some(original) = self.original()? {
            return Ok(original);
        }
        match &self.kind {
            Kind::Cusps(cusps, fingerprint) if !fingerprint.self_dual => {
                let (cusps, fingerprint) = conjugated(cusps, fingerprint)?;
                let twins = hejhal::cusps::nearby(&cusps, self.parity, self.r, POLISHING_REACH)?;
                let twins: Vec<_> = twins.iter().map(|twin| Self::found(&cusps, twin)).collect();
                let listed = likeliest(&twins, &fingerprint.coefficients).ok_or_else(|| {
                    Error::ProofFailed("the dual form was not found among its twins".to_owned())
                })?;
                let dual_of = Some(Original { twin: fingerprint.twin, r: self.r });
                let fingerprint =
                    Fingerprint { twin: listed.twin().unwrap_or(1), dual_of, ..fingerprint };
                Ok(Self { kind: Kind::Cusps(cusps, fingerprint), parity: self.parity, r: listed.r })
            }
            Kind::Fixed(fixed) => Ok(fixed.dual()?.into()),
            Kind::Twisted(own) => own.base.dual()?.twist_by(own.twist.by().conj()),
            _ => Ok(self.clone()),
        }
    }
}

/// The twin that agrees with more of the `coefficients` than any other does.
fn likeliest<'a>(twins: &'a [Form], coefficients: &[(f64, f64)]) -> Option<&'a Form> {
    let most = twins.iter().map(|twin| twin.agreements(coefficients)).max()?;
    let mut best = twins.iter().filter(|twin| twin.agreements(coefficients) == most);
    best.next().filter(|_| best.next().is_none())
}

#[cfg(test)]
mod tests {
    use interval_core::Mag;

    use super::*;
    use crate::{FormQuery, Settings, Trust};

    fn found(level: u32, character: u32, r: &str, twin: Option<u32>) -> Form {
        let (level, character, r) = (Some(level), Some(character), r.parse().ok());
        let query = FormQuery { level, character, r, twin, ..FormQuery::default() };
        Form::find(&query, &Settings::default()).unwrap()
    }

    fn fingerprint(form: &mut Form) -> &mut Fingerprint {
        let Kind::Cusps(_, fingerprint) = &mut form.kind else { panic!("the form has one cusp") };
        fingerprint
    }

    #[test]
    fn conjugation_agrees_at_every_cusp_with_a_certificate_of_the_dual_itself() {
        let settings = Settings::default().digits(8);
        // At levels 9, 16 and 18 the reflection permutes cusps, with shifts and roots of unity.
        let first = [(7, 2), (9, 4), (16, 5), (18, 7)].map(|(n, a)| found(n, a, "", None));
        for form in first.into_iter().chain([found(5, 4, "4.8937813", Some(1))]) {
            let mut dual = form.dual().unwrap();
            let derived = dual.view(&settings).enclose(0, &settings).unwrap();
            fingerprint(&mut dual).dual_of = None;
            let direct = dual.view(&settings).enclose(0, &settings).unwrap();
            assert_eq!(derived.summary().trust, Trust::Certified);
            assert_eq!(derived.data().character(), direct.data().character());
            for (ours, theirs) in derived.data().series().iter().zip(direct.data().series()) {
                assert!(ours[0].rad() < Mag::new(1e-4), "{form:?}");
                assert!(ours.iter().zip(theirs).all(|(a, b)| a.overlaps(b)), "{form:?}");
            }
        }
    }

    #[test]
    fn a_wrong_twin_number_changes_no_enclosure_even_after_storing() {
        let (form, settings) = (found(5, 4, "4.8937813", Some(1)), Settings::default());
        let mut dual = form.dual().unwrap();
        assert_eq!((dual.twin(), dual.dual().unwrap()), (Some(2), form.clone()));
        fingerprint(&mut dual).twin = 1;
        let dual: Form = serde_json::from_str(&serde_json::to_string(&dual).unwrap()).unwrap();
        let [own, other] =
            [form, dual].map(|form| form.view(&settings).enclose(0, &settings).unwrap());
        let [own, other] = [own, other].map(|known| known.data().coefficients()[1].clone());
        assert!(own.im.sign().is_some() && own.conj().overlaps(&other));
    }

    #[test]
    fn a_tie_names_no_twin() {
        let twins = [1, 2].map(|twin| found(5, 4, "4.8937813", Some(twin)));
        let own = &twins[0].fingerprint().unwrap().coefficients;
        assert_eq!(likeliest(&twins, own), Some(&twins[0]));
        assert_eq!(likeliest(&twins, &own[..1]), None);
    }
}
