//! Proofs that a computed Maass form exists, and that a list of forms is complete.
//!
//! [`certify`] and [`certify_at_cusps`] take numbers from anywhere and believe none of them. They
//! are the only ways to get a [`CertifiedForm`]. The first serves squarefree levels with trivial
//! character, and the second any level and even character. [`census`] counts the forms of level 1.
//! The proofs are in `certificate.md`, `certificate-cusps.md` and `census.md`, under `docs/bounds`.
//!
//! ```
//! use maass_form::{Group, Parity};
//!
//! let group = Group::level_one();
//! let guess = hejhal::refine(&group, Parity::Odd, 9.5336952614, 100)?;
//! let proven = maass_certify::certify(&group, Parity::Odd, guess.r(), guess.coefficients())?;
//! assert_eq!(proven.form().r().to_decimal(20)?.mid, "9.53369526135355755434");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arc;
pub mod census;
mod certificate;
mod coefficients;
mod cusps;
mod existence;
mod gap;
mod jumps;
mod outcome;
mod verified_solve;

pub use certificate::certify;
pub use cusps::{certify_at_cusps, expected_loss, memory};
pub use outcome::{CertifiedForm, Error};
