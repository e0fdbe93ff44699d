//! From a description, or a range of `r`, to forms.
//!
//! `query` names one form and `form_list` all those in a range. Both ask a `family`, the forms of
//! one level and character, which looks in the catalogue or runs the solver. For a range or a `rank`,
//! a `finder` searches until no form is missing, and `completeness` proves that. `by_label` goes by the LMFDB's
//! numbering.

mod by_label;
mod character;
mod completeness;
mod dual;
mod family;
mod finder;
mod form_list;
mod query;
mod rank;
mod roster;
mod typed_eigenvalue;

pub use completeness::Completeness;
pub(crate) use family::{Family, POLISHING_REACH};
pub use form_list::FormList;
pub(crate) use form_list::check_range;
pub use query::FormQuery;
pub(crate) use query::{MOST_NAMED, TIGHTEST, several_forms};
pub use roster::{ListedRow, Roster};
