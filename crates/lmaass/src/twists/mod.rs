//! A whole family of twists at once. Derivation: `docs/bounds/twists.md`.
//!
//! Read `family` first. It takes the central values from `central`, which sums the series with the
//! `weight` once for each conductor, and hands the sums to `residue_sums` for each character.

mod central;
mod family;
mod residue_sums;
mod weight;

pub use family::{TwistFamily, TwistResult};
