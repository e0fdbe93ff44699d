//! Maass cusp forms of weight 0, as enclosures.
//!
//! A form is `f(x + iy) = Σ aₙ √y K̃(2πny) cs(2πnx)`, where `K̃ = e^{πr/2} K_{ir}`, `a₁ = 1`,
//! and `cs` is the cosine for an even form and the sine for an odd one. Results keep the
//! contract of [`interval_core`], provided that a newform with the enclosed `r` and
//! coefficients exists. This crate does not ask how that is known.
//!
//! A [`MaassForm`] has a level, an even [`Character`], and one of three ways to reach low points:
//!
//! | made by | level and character | needs |
//! |---|---|---|
//! | [`MaassForm::new`] | squarefree, trivial | real `aₙ`, and a [`Group`] of Atkin–Lehner signs |
//! | [`MaassForm::at_cusps`] | any | a complex series at each of the [`Cusps`] |
//! | [`MaassForm::at_infinity`] | any | complex `aₙ`, and more of them the lower the point |
//!
//! [`Expansion`] evaluates any of them in ball arithmetic. In machine arithmetic,
//! [`FastExpansion`] serves the first and [`ComplexExpansion`] the others, and [`FastRay`] samples
//! either along a ray. A [`Twist`] is a sum of shifted copies of the form, for which [`RealTwist`] and
//! [`ComplexTwist`] are the kernels. [`hecke`] relates the coefficients. The proofs are in `docs/bounds/form.md`.
//!
//! ```
//! use interval_core::{Ball, ComplexBall};
//! use maass_form::{Group, Parity};
//!
//! // The Fricke involution of level 5 takes i/10 to 2i.
//! let group = Group::squarefree(5, &[-1])?;
//! let image = group.pull_back(&ComplexBall::new(Ball::zero(64), Ball::one(64) / 10))?;
//! assert!(image.point.im.overlaps(&Ball::with_val(64, 2)));
//! assert_eq!((image.sign, group.root_number(Parity::Odd)), (-1, 1));
//! # Ok::<(), interval_core::Unproven>(())
//! ```

mod atkin_lehner;
mod character;
mod complex_expansion;
mod conrey;
mod cusps;
mod dual;
mod expansion;
mod fast_expansion;
mod fast_pullback;
mod fast_ray;
mod form;
mod group;
pub mod hecke;
mod kernel;
mod reduction;
mod residues;
mod tail;
mod twist;
mod twisted_kernel;

pub use character::Character;
pub use complex_expansion::ComplexExpansion;
pub use cusps::{Cusp, Cusps, Half, Row, Series, Tile};
pub use expansion::{Expansion, fourier_modes};
pub use fast_expansion::FastExpansion;
pub use fast_ray::FastRay;
pub use form::{MaassForm, Parity};
pub use group::{Coset, Group, Pullback};
pub use kernel::Kernel;
pub use tail::{fourier_tail_bound, terms_needed};
pub use twist::Twist;
pub use twisted_kernel::{ComplexTwist, RealTwist};
