//! What a result says of its form.

use std::fmt;

use interval_core::{Ball, ComplexBall};
use maass_form::Parity;

use crate::Twist;

/// What a result rests on, besides the library's own bounds. The best comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Trust {
    /// The form is proven to exist, and its coefficients are enclosed. Nothing is assumed.
    Certified,
    /// Everything is rigorous if the user's file describes a newform, within its error bounds.
    Assumed,
    /// The form's own error is an estimate. Everything after it is rigorous.
    Heuristic,
}

impl fmt::Display for Trust {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Certified => "certified",
            Self::Assumed => "assumed",
            Self::Heuristic => "heuristic",
        })
    }
}

/// The form behind a result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FormSummary {
    /// Its [label](crate::Form::label) in the LMFDB, if it has one.
    pub label: Option<String>,
    /// For a twist, the character. The level, character, parity and root number are the twist's own,
    /// and `twin` is that of the form that is twisted.
    pub twist: Option<Twist>,
    /// The level `N`.
    pub level: u32,
    /// The Conrey index of the character.
    pub character: u32,
    /// Even or odd.
    pub parity: Parity,
    /// Its number, from 1, if other newforms have the same level, character, parity and `r`.
    pub twin: Option<u32>,
    /// Whether the coefficients are known to be real. The root number is then exactly 1 or −1.
    pub self_dual: bool,
    /// Each prime of the level, with the sign under its Atkin–Lehner involution. It is empty
    /// unless the level is squarefree, the character is trivial and the form was refined.
    pub atkin_lehner: Vec<(u32, i8)>,
    /// The spectral parameter.
    pub r: Ball,
    /// The root number of the L-function.
    pub root_number: ComplexBall,
    /// What the result rests on.
    pub trust: Trust,
}

impl FormSummary {
    /// The root number, for a self-dual form.
    pub fn sign(&self) -> Option<i8> {
        self.self_dual.then_some(if self.root_number.re.is_negative() { -1 } else { 1 })
    }

    /// The sign `w` in `f(−1/Nz) = w f(z)`, for a self-dual form.
    pub fn fricke(&self) -> Option<i8> {
        self.sign().map(|sign| if self.parity.is_odd() { -sign } else { sign })
    }
}
