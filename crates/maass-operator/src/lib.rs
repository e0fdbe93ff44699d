//! Hejhal's linear system `A(r) b = 0` for the coefficients `b` of a Maass form at all its cusps.
//!
//! The solver `hejhal` and the certificate `maass-certify` are both built on it, and most users
//! want those. An [`Operator`] fixes the unknowns and the equations. It is applied without a
//! matrix: in plain floats through [`Waves`], and with a proven error through an [`Order`]. Only
//! its [`Core`], the few lowest frequencies, is ever a [`Matrix`].
//!
//! Definitions and proofs: `docs/bounds/operator.md`.

mod arcs;
mod ball_order;
mod classes;
mod core;
mod dense;
mod graded_table;
mod kernel;
mod machine_order;
mod operator;
mod order;
mod parallel;
mod products;
mod rounding;
mod stencil;
mod trial;
mod values;

pub use classes::Classes;
pub use core::Core;
pub use dense::{Cholesky, Hermitian, Matrix};
pub use machine_order::MachineOrder;
pub use operator::{Operator, decay};
pub use order::{Order, Residual};
pub use stencil::Waves;
pub use trial::{Member, Trial};

/// A complex number in plain floats.
pub type Complex = nalgebra::Complex<f64>;

#[cfg(test)]
mod tests;
