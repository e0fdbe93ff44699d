//! The Fourier transform of a Maass form along a ray, and the gamma factor that goes with it.
//!
//! On the [`Ray`] `z(v) = (sin θ + i cos θ) e^v / √N`, put `F(v) = f(z(v))`. Then
//!
//! ```text
//! ∫ F(v) e^{(s − 1/2) v} dv = N^{(s − 1/2)/2} g(s) L(s),
//! ```
//!
//! where `g` is Booker and Then's `γ_θ / c_θ`, with `K_{ir}` scaled by `e^{πr/2}`. On the critical
//! line, `ω^{−1/2}` times the integral is the real function `G(t) = ρ(t) Z(t)`, where `ρ` is the
//! [`Amplitude`]. A [`Plan`] turns samples of `F` into a grid of values, and says how far they
//! are from `G`. [`Ray::l_values`] gives `L` at single points.
//!
//! The caller supplies the samples: this crate knows no coefficients.
//! They may be real or complex, `t` may have either sign, and `r` may be 0.
//!
//! ```
//! use interval_core::Ball;
//! use lfft::{Amplitude, Ray};
//!
//! // The gamma factor has zeros of its own, which are not zeros of L.
//! let ray = Ray::new(1, false, Ball::with_val(64, 13.78), 0.12)?;
//! let amplitude = Amplitude::new(&ray, 40)?;
//! let sign = |t: i32| amplitude.at(&Ball::with_val(128, t)).map(|value| value.sign());
//! assert_eq!((sign(70)?, sign(100)?), (Some(false), Some(true)));
//! # Ok::<(), interval_core::Unproven>(())
//! ```

mod amplitude;
mod amplitude_growth;
mod amplitude_table;
mod ball_transform;
pub mod bounds;
mod exponential_sums;
mod fft;
mod gamma;
mod gamma_zeros;
mod machine_series;
mod machine_transform;
mod mellin;
mod memory;
mod plan;
mod ray;
mod residues;
mod roots;
#[cfg(test)]
mod tests;

pub use amplitude::Amplitude;
pub use amplitude_table::AmplitudeTable;
pub use mellin::{MachineSamples, Symmetry};
pub use plan::{Grid, OVERSAMPLING, Plan, Wave};
pub use ray::Ray;

fn check_bits(bits: u32) -> Result<(), interval_core::Unproven> {
    interval_core::require((2..=1 << 16).contains(&bits), "the precision is 2 to 65536 bits")
}
