//! Finding every newform in a range of `r`.

use maass_form::{Cusps, Parity};

use super::layout::Layout;
use super::newform::{Newform, Sorted};
use super::quick::QuickSystem;
use super::roots::null_spaces;
use super::symmetry::Symmetry;
use crate::Error;
use crate::error::{check_r, check_range};
use crate::grid::{Cells, cell_count, sweep};
use crate::quick::{QUICK_BITS, SAMPLE_PRECISION};

/// Forms with a smaller `r` are not looked for: the equations degenerate at `r = 0`.
pub const MIN_R: f64 = 0.05;

/// The newforms of this parity with `from < r ≤ to` and `r >` [`MIN_R`], by `r` and then by twin.
///
/// A form gets the same numbers, bit for bit, from any range and any number of threads.
///
/// # Errors
/// Unless `0 ≤ from ≤ to ≤` [`MAX_R`](crate::MAX_R), or if the level is too large for this range.
pub fn search(cusps: &Cusps, parity: Parity, from: f64, to: f64) -> Result<Vec<Newform>, Error> {
    check_range(from, to)?;
    // Refuses a costly range before any work.
    Layout::new(cusps, to.floor() + 1.0, QUICK_BITS)?;
    let symmetry = Symmetry::new(cusps, parity, SAMPLE_PRECISION).rounded();
    let block = |start: u32| {
        let layout = Layout::new(cusps, f64::from(start + 1), QUICK_BITS)?;
        let cells = cell_count(start, symmetry.classes() as u32);
        Ok(Block { cusps, parity, system: QuickSystem::new(&symmetry, layout), cells })
    };
    Ok(sweep(from.max(MIN_R), to.max(MIN_R), block)?.concat())
}

/// The twins closest to `r`, if there are any within `reach`. Only half a cell of [`search`] is
/// looked at, and a `reach` of 1e-6 or less takes a single factorisation.
///
/// # Errors
/// As for [`search`].
pub fn nearby(cusps: &Cusps, parity: Parity, r: f64, reach: f64) -> Result<Vec<Newform>, Error> {
    let (_, spaces) = closest_first(cusps, parity, r, reach)?;
    let mut twins = spaces.into_iter().map(Sorted::into_newforms);
    Ok(twins.find(|twins| !twins.is_empty()).unwrap_or_default())
}

/// The eigenspaces within `reach` of `r`, and the layout of their unknowns.
pub(super) fn closest_first(
    cusps: &Cusps,
    parity: Parity,
    r: f64,
    reach: f64,
) -> Result<(Layout, Vec<Sorted>), Error> {
    check_r(r)?;
    let layout = Layout::new(cusps, r, QUICK_BITS)?;
    if r < MIN_R || reach.is_nan() {
        return Ok((layout, Vec::new()));
    }
    let symmetry = Symmetry::new(cusps, parity, SAMPLE_PRECISION).rounded();
    let half_cell = 0.5 / f64::from(cell_count(r as u32, symmetry.classes() as u32));
    let system = QuickSystem::new(&symmetry, layout);
    let mut spaces = null_spaces(&system, r, reach.min(half_cell))?;
    spaces.sort_by(|one, other| (one.r - r).abs().total_cmp(&(other.r - r).abs()));
    let sorted =
        spaces.into_iter().map(|space| Sorted::new(cusps, parity, &system.layout, space)).collect();
    Ok((system.layout, sorted))
}

struct Block<'a> {
    cusps: &'a Cusps,
    parity: Parity,
    system: QuickSystem<'a>,
    cells: u32,
}

impl Cells for Block<'_> {
    /// One or more twins.
    type Root = Vec<Newform>;

    fn r(twins: &Self::Root) -> f64 {
        twins[0].r()
    }

    fn count(&self) -> u32 {
        self.cells
    }

    fn roots_near(&self, centre: f64, reach: f64) -> Result<Vec<Self::Root>, Error> {
        let (low, high) = ((centre - reach).max(MIN_R), (centre + reach).max(MIN_R));
        let spaces = null_spaces(&self.system, low.midpoint(high), 0.5 * (high - low))?;
        let twins = |space| {
            Sorted::new(self.cusps, self.parity, &self.system.layout, space).into_newforms()
        };
        Ok(spaces.into_iter().map(twins).filter(|twins| !twins.is_empty()).collect())
    }
}
