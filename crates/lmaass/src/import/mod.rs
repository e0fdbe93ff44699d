//! From a user's file to a form.
//!
//! Read `source` first. Of a file of many forms, `row_choice` picks one, and `row_ledger` accounts
//! for all. `identify` finds the form that is meant, and `comparison` tells where the file differs.
//! A form that the solver cannot reach is made of the `file_numbers`, if they pass the checks
//! of `consistency`.

mod comparison;
mod consistency;
mod file_numbers;
mod form_file;
mod guesses;
mod identify;
mod row_choice;
mod row_ledger;
mod solver_reach;
mod source;
mod twisted_file;

pub use form_file::FormFile;
pub use source::FormSource;
