//! What the count needs to know about an L-function.

use interval_core::{Ball, ComplexBall, Mag, Unproven, require};

use crate::{MAX_HEIGHT, PRECISION};

/// The root number `ω` in `Λ(s) = ω · conj Λ(1 − conj s)`, where
/// `Λ(s) = N^{s/2} Γ_ℝ(s + ε + ir) Γ_ℝ(s + ε − ir) L(s)`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Symmetry {
    /// The coefficients are real, so the zeros are symmetric about `t = 0`.
    SelfDual {
        /// `1` or `−1`.
        root_number: i8,
    },
    /// No symmetry is assumed.
    General {
        /// A number of modulus one, with a radius of at most 0.01.
        root_number: ComplexBall,
    },
}

/// The functional equation of the L-function of a Maass newform.
#[derive(Clone, Debug)]
pub struct LFunction {
    pub(crate) level: u32,
    pub(crate) odd: bool,
    pub(crate) r: Ball,
    pub(crate) self_dual: bool,
    /// `k = arg ω / 2π`, which makes `φ − k + S` an integer.
    pub(crate) offset: Ball,
}

impl LFunction {
    /// Describes a cuspidal newform of conductor `level` and eigenvalue `1/4 + r²`.
    ///
    /// # Errors
    /// If the level is zero, `|r|` is above [`MAX_HEIGHT`], or the root number is not as
    /// [`Symmetry`] says.
    pub fn new(level: u32, odd: bool, r: &Ball, symmetry: Symmetry) -> Result<Self, Unproven> {
        require(level > 0, "the level is positive")?;
        require(r.mag() <= Mag::new(MAX_HEIGHT), "|r| ≤ 1e12")?;
        let self_dual = matches!(symmetry, Symmetry::SelfDual { .. });
        Ok(Self { level, odd, r: r.abs(), self_dual, offset: symmetry.offset()? })
    }

    /// `ε`.
    pub(crate) fn parity(&self) -> f64 {
        f64::from(u8::from(self.odd))
    }

    /// The integer by which this offset exceeds the other, unless the two functional equations
    /// are proven to differ.
    pub(crate) fn offset_above(&self, other: &Self) -> Option<i64> {
        let difference = &self.offset - &other.offset;
        let turns = difference.to_f64().round();
        let alike = (self.level, self.odd) == (other.level, other.odd);
        (alike && self.r.overlaps(&other.r) && (difference - turns).sign().is_none())
            .then_some(turns as i64)
    }
}

impl Symmetry {
    fn offset(self) -> Result<Ball, Unproven> {
        match self {
            Self::SelfDual { root_number } => {
                require(matches!(root_number, 1 | -1), "the root number is 1 or −1")?;
                Ok(Ball::with_val(PRECISION, 1 - root_number) / 4)
            }
            Self::General { root_number } => {
                require(root_number.rad() <= Mag::new(0.01), "the root number is known to 0.01")?;
                let unit = root_number.norm_squared().overlaps(&Ball::one(PRECISION));
                require(unit, "the root number has modulus 1")?;
                let root_number = root_number.with_precision(PRECISION);
                let turn = Ball::pi(PRECISION) * 2;
                // Keep clear of the cut of `arg`.
                Ok(if root_number.re.is_negative() {
                    (-root_number).arg() / turn + 0.5
                } else {
                    root_number.arg() / turn
                })
            }
        }
    }
}
