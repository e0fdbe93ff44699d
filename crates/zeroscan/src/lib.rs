//! Real zeros, each proven by a change of sign.
//!
//! [`find_zeros`] works on any continuous function with enclosures. [`Interpolant`] makes such
//! a function from samples of a nearly band-limited one, and finds its zeros much faster.
//! Both guess in plain floats and then prove. Neither can tell whether it missed a zero.
//! The proofs are in `docs/bounds/interpolation.md`. A [`Stencil`] gives derivatives from values.
//!
//! ```
//! use interval_core::{Ball, Mag};
//!
//! let sine = |t: &Ball| Ok(t.sin());
//! let zeros = zeroscan::find_zeros(sine, 1.0..7.0, 12, Mag::pow2(-100))?;
//! assert_eq!(zeros.len(), 2);
//! assert_eq!(zeros[0].to_decimal(20)?.mid, "3.14159265358979323846");
//! # Ok::<(), interval_core::Unproven>(())
//! ```

mod bounds;
mod cell_values;
mod cells;
mod interpolant;
mod isolate;
mod kernel;
mod machine_proof;
mod refine;
mod sample;
mod stencil;

pub use cell_values::CellValues;
pub use interpolant::{Band, Interpolant};
pub use kernel::taps_needed;
pub use refine::{find_zeros, merge_distinct, refine_zero, sign_change};
pub use sample::Sample;
pub use stencil::{Stencil, taylor_tail_bound};
