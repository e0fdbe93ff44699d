//! Turing's method: proof that a list of zeros of a Maass form L-function is complete.
//!
//! Find the zeros on [`LFunction::search_range`] and hand them to [`LFunction::prove`]. Its
//! result, [`Complete`], is the only value that means none is missing. Enclosures keep the
//! contract of [`interval_core`], and `docs/bounds/turing.md` has the proofs.
//!
//! ```
//! use interval_core::{Ball, CompactBall, Mag};
//! use turing_check::{LFunction, Symmetry};
//!
//! // The first Maass form of level 1, with zeros from Table 1 of Booker and Then.
//! let r = Ball::with_val(64, 9.533695261).widened(Mag::new(1e-9));
//! let function = LFunction::new(1, true, &r, Symmetry::SelfDual { root_number: -1 })?;
//! assert!(function.search_range(0.0, 18.0).1 < 27.0);
//!
//! let zeros = [17.024942, 19.344115, 22.826193, 25.799924];
//! let zeros = zeros.map(|ordinate| CompactBall::new(ordinate.into(), 1e-6));
//! let complete = function.prove(zeros.to_vec(), &0.into(), &18.into())?;
//! assert_eq!((complete.zeros().len(), complete.central_order()), (1, Some(1)));
//! assert!(function.prove(zeros[1..].to_vec(), &0.into(), &18.into()).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod anchors;
mod bounds;
mod function;
mod outcome;
mod phase;
mod prove;

pub use function::{LFunction, Symmetry};
pub use interval_core;
pub use outcome::{Complete, Incomplete, Reason};

/// The largest size of `r`, and of either end of a range.
pub const MAX_HEIGHT: f64 = 1e12;

/// The integral of the phase has 85 bits before the point at [`MAX_HEIGHT`].
const PRECISION: u32 = 127;
