//! Telling a user who typed the eigenvalue `λ = 1/4 + r²` where `r` belongs. Nothing here is proven.

use interval_core::Decimal;

use super::family::Family;
use super::query::TIGHTEST;
use crate::{Error, Form, FormQuery, Settings};

/// With a wider tolerance, too many numbers are near an eigenvalue by chance.
const WIDEST: f64 = 0.1;

/// A number that was typed for `r`, read as an eigenvalue.
pub(crate) struct AsEigenvalue<'a> {
    pub query: &'a FormQuery,
    pub typed: &'a Decimal,
    pub tolerance: f64,
    pub settings: &'a Settings,
}

impl AsEigenvalue<'_> {
    fn r(&self) -> Option<f64> {
        Some((self.typed.to_f64() - 0.25).sqrt()).filter(|&r| r > 0.0 && r <= crate::limits::R)
    }

    /// The form with this eigenvalue, if the catalogue has it, or if a quick `search` finds it.
    fn form(&self, search: bool) -> Option<Form> {
        let (r, family) = (self.r()?, Family::new(self.query, self.settings).ok()?);
        let reach = (self.tolerance / r).max(TIGHTEST);
        let listed = r + reach < family.catalogue().proven;
        if self.tolerance > WIDEST || !(listed || search && family.is_quick_near(r)) {
            return None;
        }
        // A form's approximate r has only about ten decimals.
        let tolerance = self.tolerance.max(2.0 * r * TIGHTEST);
        let fits = |form: &Form| (0.25 + form.r * form.r - self.typed.to_f64()).abs() <= tolerance;
        let forms = family.between((r - reach).max(0.0), r + reach).ok()?;
        forms.into_iter().find(|form| fits(form) && self.query.allows(form))
    }

    /// Names the form with this eigenvalue, if that takes no search.
    pub fn remark(&self) -> Option<String> {
        self.form(false).map(|form| self.names(&form))
    }

    fn names(&self, form: &Form) -> String {
        let (typed, name) = (self.typed, form.name());
        format!(
            "{typed} is the eigenvalue 1/4 + r^2 of the form with {name}, so give that r if you meant it"
        )
    }

    /// Adds a hint to an error that came of reading the number as `r`.
    pub fn explain(&self, error: Error) -> Error {
        let found = || self.form(true).map(|form| self.names(&form));
        let formula = || {
            let (typed, r) = (self.typed, self.r()?);
            Some(format!("if {typed} is the eigenvalue 1/4 + r^2, then r is about {r:.4}"))
        };
        let with = |cause: String, hint: Option<String>| match hint {
            Some(hint) => format!("{cause}; {hint}"),
            None => cause,
        };
        match error {
            Error::NoUniqueForm(cause) => Error::NoUniqueForm(with(cause, found())),
            Error::TooLarge(cause) => Error::TooLarge(with(cause, found().or_else(formula))),
            other => other,
        }
    }
}
