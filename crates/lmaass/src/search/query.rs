//! From a user's description to one form.

use interval_core::{Ball, Decimal, Mag};
use maass_form::Parity;

use super::family::Family;
use super::rank::form_of_rank;
use super::typed_eigenvalue::AsEigenvalue;
use crate::error::within_limit;
use crate::{Error, Event, Form, Settings, limits};

/// A typed `r` is never held to a tighter tolerance than this.
pub(crate) const TIGHTEST: f64 = 1e-8;
/// The solver's `r` is good for this many decimals, and has about this error at most.
const ROUGH_DECIMALS: u32 = 11;
const ROUGH_ERROR: f64 = 5e-12;
/// A message names at most this many forms.
pub(crate) const MOST_NAMED: usize = 6;

/// A description of a form. What is left out is found; an empty one names the first form.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FormQuery {
    /// The spectral parameter, to within one unit of its last digit.
    pub r: Option<Decimal>,
    /// The rank by increasing `r`, from 1, both parities together, in the order of a
    /// [`FormList`](crate::FormList). It excludes `r`.
    pub index: Option<u64>,
    /// The form's label in the LMFDB: `19.205`, `19.0.1.205.1`, or the URL of its page. It excludes
    /// `index`. In a [`FormSource`](crate::FormSource), it is the label of a row.
    pub label: Option<String>,
    /// The level. The default is 1.
    pub level: Option<u32>,
    /// The Conrey index of the character. The default is 1.
    pub character: Option<u32>,
    /// Even or odd.
    pub parity: Option<Parity>,
    /// The sign under the Fricke involution. Only a self-dual form has one.
    pub fricke: Option<i8>,
    /// Which of the newforms that share the level, the character, the parity and `r`, from 1.
    ///
    /// At the first `n` where two of them differ, the `aₙ` with the larger imaginary part comes
    /// first, or else the one with the larger real part. A form that is alone is number 1.
    pub twin: Option<u32>,
}

impl Form {
    /// The form of level 1 whose `r` is within one unit of the last digit of `r`.
    ///
    /// # Errors
    /// If `r` is not a number, or as [`find`](Self::find).
    pub fn near(r: &str) -> Result<Self, Error> {
        let r = r.parse().map_err(|cause| Error::BadInput(format!("r = {r:?}: {cause}")))?;
        Self::find(&FormQuery { r: Some(r), ..FormQuery::default() }, &Settings::default())
    }

    /// The one form that fits `query`.
    ///
    /// # Errors
    /// If none fits, the error names the nearest. If several do, it names them.
    pub fn find(query: &FormQuery, settings: &Settings) -> Result<Self, Error> {
        settings.check()?;
        let form = match &query.label {
            Some(label) => query.form_of_label(label, settings)?,
            None => Self::described(query, settings)?,
        };
        form.note_doubtful_label(settings);
        Ok(form)
    }

    fn described(query: &FormQuery, settings: &Settings) -> Result<Self, Error> {
        let family = Family::new(query, settings)?;
        family.refuse_if_empty()?;
        family.refuse_if_too_large(0.0)?;
        settings.begin("finding the form", 0)?;
        let typed = match (&query.r, query.index) {
            (Some(typed), None) => typed,
            (None, Some(index)) => return query.form_of_rank(&family, index, settings),
            (None, None) if query.twin.is_some_and(|twin| twin > 1) => {
                return Err(Error::BadInput("a twin number goes with r; give r too".to_owned()));
            }
            (None, None) => return family.nearest(0.0, |form| query.allows(form)),
            _ => return Err(Error::BadInput("give r or the index, not both".to_owned())),
        };
        let unit = Decimal::new(1, typed.last_place()).to_f64();
        let form = query.only_form_near(typed, unit, &[], settings)?;
        form.note_disagreement(typed, settings)?;
        Ok(form)
    }

    /// Tells if the digits of `typed` past the tightest tolerance are wrong.
    pub(super) fn note_disagreement(
        &self,
        typed: &Decimal,
        settings: &Settings,
    ) -> Result<(), Error> {
        if Decimal::new(1, typed.last_place()).to_f64() >= TIGHTEST {
            return Ok(());
        }
        let decimals = typed.decimals().min(settings.digits.max(15));
        // Up to there the solver's own r will do for a note, which saves a certificate.
        let r = match decimals <= ROUGH_DECIMALS {
            true => Ball::with_val(64, self.r).widened(Mag::new(ROUGH_ERROR)),
            false => self.summary(&settings.clone().digits(decimals))?.r,
        };
        let unit = Decimal::new(1, -(decimals as i32)).to_ball(64).mag();
        if !typed.to_ball(r.precision()).widened(unit).overlaps(&r) {
            let found = r.to_decimal(decimals)?.mid;
            settings.report(Event::Note(&format!(
                "the later digits of the given r disagree with the form, which has r = {found}"
            )));
        }
        Ok(())
    }
}

impl FormQuery {
    /// Whether `form` has the parity, the sign and the twin number asked for.
    pub(crate) fn allows(&self, form: &Form) -> bool {
        self.parity.is_none_or(|parity| parity == form.parity)
            && self.fricke.is_none_or(|sign| form.fricke() == Some(sign))
            && self.twin.is_none_or(|twin| twin == form.twin().unwrap_or(1))
    }

    /// What keeps `form` from being allowed.
    fn mismatch(&self, form: &Form) -> &'static str {
        if self.parity.is_some_and(|parity| parity != form.parity) {
            "parity"
        } else if self.fricke.is_some_and(|sign| form.fricke() != Some(sign)) {
            "Fricke sign"
        } else {
            "twin number"
        }
    }

    /// Says that the form with `at` is `other`, which is not allowed.
    pub(crate) fn wrong_kind(&self, at: &str, other: &Form) -> Error {
        Error::NoUniqueForm(format!(
            "the {0} is wrong: the form with {at} is {1}; change the {0} or leave it out",
            self.mismatch(other),
            other.name()
        ))
    }

    fn form_of_rank(
        &self,
        family: &Family<'_>,
        index: u64,
        settings: &Settings,
    ) -> Result<Form, Error> {
        let form = form_of_rank(family, index, settings)?;
        if !self.allows(&form) {
            return Err(Error::NoUniqueForm(format!(
                "the {} is wrong: form number {index} is {}; the index counts both parities and all signs",
                self.mismatch(&form),
                form.name()
            )));
        }
        Ok(form)
    }

    /// The one form of this description within `tolerance` of `typed`. Among twins, the
    /// `coefficients` choose.
    pub(crate) fn only_form_near(
        &self,
        typed: &Decimal,
        tolerance: f64,
        coefficients: &[(f64, f64)],
        settings: &Settings,
    ) -> Result<Form, Error> {
        let misread = AsEigenvalue { query: self, typed, tolerance, settings };
        let form = self.search_near(typed, tolerance, coefficients, settings);
        let form = form.map_err(|error| misread.explain(error))?;
        // Forms are dense at large r, so an eigenvalue may well be near the r of another.
        if let Some(remark) = misread.remark() {
            settings
                .report(Event::Note(&format!("taking the form with {}; {remark}", form.name())));
        }
        Ok(form)
    }

    fn search_near(
        &self,
        typed: &Decimal,
        tolerance: f64,
        coefficients: &[(f64, f64)],
        settings: &Settings,
    ) -> Result<Form, Error> {
        let (family, r, tolerance) =
            (Family::new(self, settings)?, typed.to_f64(), tolerance.max(TIGHTEST));
        if r < 0.0 {
            return Err(Error::BadInput("r must not be negative".to_owned()));
        }
        within_limit("r", r, limits::R)?;
        family.refuse_if_too_large(r)?;
        if r == 0.0 && family.level > 1 {
            let cause = "the solver cannot find a form with r = 0; give its coefficients in a file";
            return Err(Error::BadInput(cause.to_owned()));
        }
        let allowed = |form: &Form| self.allows(form);
        let nearby = family
            .around(r, tolerance, |forms| forms.iter().filter(|form| allowed(form)).count() > 1)?;
        let (mut fitting, others): (Vec<_>, Vec<_>) = nearby.into_iter().partition(allowed);
        let most = fitting.iter().map(|form| form.agreements(coefficients)).max();
        fitting.retain(|form| Some(form.agreements(coefficients)) == most);
        let at = format!("r within {tolerance:?} of {typed}");
        match (&fitting[..], &others[..]) {
            ([form], _) => Ok(form.clone()),
            ([], [other, ..]) => Err(self.wrong_kind(&at, other)),
            ([], []) => {
                family.refuse_oldform(&at, r, tolerance)?;
                let advice = match family.is_quick_near(r) {
                    true => format!("the nearest has {}", family.nearest(r, allowed)?.name()),
                    false => "fewer digits will search more widely, but slowly".to_owned(),
                };
                Err(Error::NoUniqueForm(format!("no form has {at}; {advice}")))
            }
            _ => Err(several_forms(&at, &fitting)),
        }
    }
}

pub(crate) fn several_forms(at: &str, forms: &[Form]) -> Error {
    let names = forms.iter().take(MOST_NAMED).map(Form::name).collect::<Vec<_>>().join(", ");
    let (first, last) = (&forms[0], &forms[forms.len() - 1]);
    let remedy = if last.r - first.r > TIGHTEST {
        "give more digits"
    } else if forms.iter().any(|form| form.parity != first.parity) {
        "they share r, so choose with --parity"
    } else {
        "they share r, so choose with --twin"
    };
    Error::NoUniqueForm(format!("several forms have {at}, including {names}; {remedy}"))
}
