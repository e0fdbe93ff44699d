//! Hejhal's method for finding and refining Maass cusp forms.
//!
//! [`search`] lists the newforms in a range of `r` in plain floats, and [`refine`] takes one to
//! any accuracy. Both are heuristic: they prove nothing, and their output is meant to be
//! certified. They serve squarefree levels with trivial character, and [`cusps`] serves the rest.
//! [`recognise`] finds `r` from known coefficients. `docs/hejhal.md` describes the methods.
//!
//! ```
//! use maass_form::{Group, Parity};
//!
//! let group = Group::level_one();
//! let found = hejhal::search(&group, Parity::Even, 0.0, 15.0)?;
//! assert_eq!(found.len(), 1);
//!
//! let form = hejhal::refine(&group, Parity::Even, found[0].r(), 100)?.to_form()?;
//! assert_eq!(form.r().to_decimal(25)?.mid, "13.7797513518907389442436733");
//! # Ok::<(), hejhal::Error>(())
//! ```

mod approximation;
mod bessel;
mod correction;
pub mod cusps;
mod error;
mod grid;
mod horocycle;
mod least_squares;
mod polish;
mod precise;
mod quick;
mod recognise;
mod refine;
mod search;
mod secant;
mod shifts;

pub use approximation::Approximation;
pub use error::{Error, MAX_BITS, MAX_EFFORT, MAX_R, MAX_TERMS};
pub use recognise::{Fit, recognise};
pub use refine::refine;
pub use search::{Candidate, nearby, search, search_with};
