//! What either certificate gives, or why it gives nothing.

use interval_core::Unproven;
use maass_form::MaassForm;

use crate::cusps::Rival;

/// A Hecke newform with these enclosures exists.
///
/// Moreover, the enclosures of the coefficients hold for every newform of this level, character,
/// signs and parity whose `r` lies in the enclosure of `r`, except those that a Hecke eigenvalue
/// marks as a twin. [`covers`](Self::covers) decides that.
///
/// ```compile_fail
/// fn forge(form: maass_form::MaassForm) -> maass_certify::CertifiedForm {
///     maass_certify::CertifiedForm { form, rivals: Vec::new() }
/// }
/// ```
#[derive(Clone, Debug)]
pub struct CertifiedForm {
    pub(crate) form: MaassForm,
    /// The twins that the enclosures leave out.
    pub(crate) rivals: Vec<Rival>,
}

impl CertifiedForm {
    /// The enclosures.
    pub fn form(&self) -> &MaassForm {
        &self.form
    }

    /// Whether these enclosures are proven to hold for the form of `finer` too.
    pub fn covers(&self, finer: &Self) -> bool {
        let (form, other) = (&self.form, &finer.form);
        (form.character(), form.parity()) == (other.character(), other.parity())
            && form.group().is_none_or(|group| other.group() == Some(group))
            && form.r().contains(other.r())
            && self.rivals.iter().all(|rival| rival.excludes(other.coefficients()))
    }
}

/// Why there is no certificate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The form exists, but it is proven to come from a lower level.
    #[error("the form is old: it comes from a lower level")]
    Oldform,
    /// The numbers are too far from a form, or a step could not be decided.
    #[error(transparent)]
    Unproven(#[from] Unproven),
}
