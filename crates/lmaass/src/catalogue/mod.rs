//! What is built in about the forms of the LMFDB's table. No enclosure rests on it.
//!
//! `lmfdb_table` has the extent of each level, and `entries` has starting values for its forms.
//! `numbering` says which entry has which `label`.

mod entries;
mod label;
mod lmfdb_table;
mod numbering;

pub(crate) use entries::{Catalogue, Entry};
pub(crate) use label::Label;
pub use lmfdb_table::LmfdbLevel;
pub(crate) use numbering::Numbering;
