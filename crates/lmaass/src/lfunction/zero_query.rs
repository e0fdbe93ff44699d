//! Which zeros a scan is for.

use interval_core::Decimal;

use crate::error::within_limit;
use crate::{Error, limits};

/// The zeros to find: those in a range, or so many from a height or from a rank on.
///
/// A scan by count ends at a short decimal that is proven to lie between its last zero and the next.
///
/// ```
/// use lmaass::{Form, Settings, ZeroQuery};
///
/// let query = ZeroQuery::from_rank(1296, 2).with_slopes();
/// let scan = Form::near("13.78")?.scan_for(&query, &Settings::default())?;
/// assert_eq!((scan.first_index(), scan.zeros_up_to()), (Some(1296), Some(1297)));
/// assert_eq!(scan.slopes().map(<[_]>::len), Some(2));
/// # Ok::<(), lmaass::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ZeroQuery {
    pub(super) selection: Selection,
    pub(super) slopes: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Selection {
    Range(Decimal, Decimal),
    Run { start: Start, count: u64 },
}

#[derive(Clone, Debug)]
pub(super) enum Start {
    Above(Decimal),
    Rank(i64),
}

impl ZeroQuery {
    /// Every zero with ordinate in `(from, to]`.
    pub fn between(from: impl Into<Decimal>, to: impl Into<Decimal>) -> Self {
        Self { selection: Selection::Range(from.into(), to.into()), slopes: false }
    }

    /// The first `count` zeros with ordinate above `from`.
    pub fn above(from: impl Into<Decimal>, count: u64) -> Self {
        Self {
            selection: Selection::Run { start: Start::Above(from.into()), count },
            slopes: false,
        }
    }

    /// The zero of this [rank](crate::Scan::rank) and those after it, `count` in all. The zeros
    /// before it are counted, and not found.
    pub fn from_rank(rank: i64, count: u64) -> Self {
        Self { selection: Selection::Run { start: Start::Rank(rank), count }, slopes: false }
    }

    /// Also gives [`Z′` at each zero](crate::Scan::slopes).
    #[must_use]
    pub fn with_slopes(self) -> Self {
        Self { slopes: true, ..self }
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        let height = |end: &Decimal| within_limit("the height", end.to_f64(), limits::HEIGHT);
        match &self.selection {
            Selection::Range(from, to) => {
                height(from).and(height(to))?;
                if from.to_rational() < to.to_rational() {
                    return Ok(());
                }
                let cause = format!("the range is reversed or empty: it goes from {from} to {to}");
                Err(Error::BadInput(format!(
                    "{cause}, but must end above its start; give both ends"
                )))
            }
            Selection::Run { count: 0, .. } => {
                Err(Error::BadInput("the count of zeros must be at least 1".to_owned()))
            }
            Selection::Run { start: Start::Above(from), .. } => height(from),
            Selection::Run { .. } => Ok(()),
        }
    }
}
