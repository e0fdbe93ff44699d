//! The two outcomes of a count.

use std::fmt;

use interval_core::{CompactBall, Decimal, Unproven};

use crate::LFunction;

/// All the zeros in the critical strip with ordinate in `(from, to]`. Each is simple and on the
/// critical line.
///
/// Only [`LFunction::prove`] makes one:
///
/// ```compile_fail,E0451
/// fn forge(proof: turing_check::Complete) -> turing_check::Complete {
///     turing_check::Complete { zeros: Vec::new(), ..proof }
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Complete {
    pub(crate) function: LFunction,
    pub(crate) zeros: Vec<CompactBall>,
    pub(crate) from: Decimal,
    pub(crate) to: Decimal,
    /// `M(from)`.
    pub(crate) count_at_from: i64,
    pub(crate) origin: Option<Origin>,
}

/// What a count that covers `t = 0` knows about it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    /// `M(0)`, which takes in the zeros with ordinate 0.
    pub(crate) count: i64,
    pub(crate) central_order: u32,
}

impl Complete {
    /// The ordinates, ascending.
    pub fn zeros(&self) -> &[CompactBall] {
        &self.zeros
    }

    /// The ordinates, ascending.
    pub fn into_zeros(self) -> Vec<CompactBall> {
        self.zeros
    }

    /// The lower end, which is left out.
    pub fn from(&self) -> &Decimal {
        &self.from
    }

    /// The upper end, which is included.
    pub fn to(&self) -> &Decimal {
        &self.to
    }

    /// The order of vanishing at `s = 1/2`, if the count covered `t = 0`. No other zero then has
    /// ordinate 0.
    ///
    /// A range from 0 is covered. Without self-duality, an enclosure that holds 0 must be
    /// exactly 0, and the order is then 1.
    pub fn central_order(&self) -> Option<u32> {
        self.origin.map(|origin| origin.central_order)
    }

    /// The signed rank of the first zero above `from`.
    ///
    /// Ranks run 1, 2, … upward among `t > 0` and −1, −2, … downward among `t < 0`. Only a central
    /// zero has rank 0.
    ///
    /// A window needs `centre`: a proof for the same L-function that has a
    /// [`central_order`](Self::central_order). The result is `None` without one, or if its level,
    /// parity, `r` or root number differs.
    pub fn first_rank(&self, centre: Option<&Self>) -> Option<i64> {
        let origin = self.origin.or_else(|| {
            let (centre, origin) = (centre?, centre?.origin?);
            let count = origin.count - self.function.offset_above(&centre.function)?;
            Some(Origin { count, ..origin })
        })?;
        let earlier = self.count_at_from - origin.count;
        Some(earlier + if earlier < 0 { i64::from(origin.central_order) } else { 1 })
    }
}

/// A list of zeros that could not be proven complete.
#[derive(Clone, thiserror::Error)]
#[error("{reason}")]
pub struct Incomplete {
    pub(crate) zeros: Vec<CompactBall>,
    pub(crate) reason: Reason,
}

impl Incomplete {
    /// What stood in the way.
    pub fn reason(&self) -> &Reason {
        &self.reason
    }

    /// The whole list, as it was given.
    pub fn into_zeros(self) -> Vec<CompactBall> {
        self.zeros
    }
}

impl fmt::Debug for Incomplete {
    /// Leaves out the zeros, of which there may be millions.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Incomplete").field("reason", &self.reason).finish_non_exhaustive()
    }
}

/// Why a list of zeros is not proven complete.
///
/// A count is of the zeros between the anchors, which lie at or beyond the ends of the range.
/// An `index` is a position in the list as it was given.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Reason {
    /// A zero of the search range may be missing, multiple or off the line.
    #[error("found {found} zeros, but Turing's method allows up to {at_most}")]
    CountShort {
        /// The zeros in the list.
        found: u64,
        /// The proven bound.
        at_most: u64,
    },
    /// Some enclosure holds no zero, or the functional equation is not that of the zeros.
    #[error("found {found} zeros, but Turing's method allows only {at_most}: the input is wrong")]
    TooMany {
        /// The zeros in the list.
        found: u64,
        /// The bound that the list implies.
        at_most: i64,
    },
    /// A zero may lie on either side of an end of the range.
    #[error("the enclosure of a zero straddles {end}, an end of the range")]
    Straddles {
        /// The zero.
        index: usize,
        /// `from` or `to`.
        end: Decimal,
    },
    /// Two neighbours overlap or are out of order.
    #[error("the enclosures of two zeros near t = {near} overlap or are out of order")]
    Overlap {
        /// The first of the two.
        index: usize,
        /// Its ordinate, roughly.
        near: f64,
    },
    /// A hypothesis could not be verified.
    #[error(transparent)]
    Unproven(#[from] Unproven),
}
