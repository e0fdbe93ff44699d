//! The fixed grid of cells on which a range of `r` is searched.

use rayon::prelude::*;

use crate::Error;

/// Roots closer than this are the same form.
pub(crate) const RESOLUTION: f64 = 1e-9;

/// A linearisation places a root at distance `δ` to within `CURVATURE · δ²`.
pub(crate) const CURVATURE: f64 = 8.0;

/// A unit interval of `r`, cut into equal cells that share one system.
pub(crate) trait Cells: Sync {
    type Root: Send;

    fn r(root: &Self::Root) -> f64;

    fn count(&self) -> u32;

    /// The roots within `reach` of `centre`, and perhaps a few beyond.
    fn roots_near(&self, centre: f64, reach: f64) -> Result<Vec<Self::Root>, Error>;
}

/// Cells enough for the interval from `start`. Forms grow denser with `r` and with the number of
/// `tiles`, the copies of the modular triangle that the group's domain is worth.
pub(crate) fn cell_count(start: u32, tiles: u32) -> u32 {
    16 + start * tiles / 24
}

/// The roots with `from < r ≤ to`, ascending. `block` gives the unit interval from an integer.
pub(crate) fn sweep<B: Cells>(
    from: f64,
    to: f64,
    block: impl Fn(u32) -> Result<B, Error> + Sync,
) -> Result<Vec<B::Root>, Error> {
    let (low, high) = (from - 2.0 * RESOLUTION, to + 2.0 * RESOLUTION);
    // The last block needs the most terms, so it tells at once whether the range is too costly.
    block(high as u32)?;
    let blocks = (low as u32..high as u32 + 1)
        .into_par_iter()
        .map(|start| roots_in(&block(start)?, f64::from(start), low, high));
    let mut roots = concatenate(blocks.collect())?;
    roots.sort_by(|one, other| B::r(one).total_cmp(&B::r(other)));
    roots.dedup_by(|later, earlier| B::r(later) - B::r(earlier) < RESOLUTION);
    roots.retain(|root| from < B::r(root) && B::r(root) <= to);
    Ok(roots)
}

/// The roots in the cells that meet `[low, high]`, some of them more than once.
fn roots_in<B: Cells>(block: &B, start: f64, low: f64, high: f64) -> Result<Vec<B::Root>, Error> {
    let width = f64::from(block.count()).recip();
    let reach = 0.5 * width + RESOLUTION;
    let cells = (0..block.count())
        .into_par_iter()
        .map(|cell| start + (f64::from(cell) + 0.5) * width)
        .filter(|centre| low <= centre + reach && centre - reach <= high)
        .map(|centre| {
            let mut roots = block.roots_near(centre, reach)?;
            roots.retain(|root| (B::r(root) - centre).abs() <= reach);
            Ok(roots)
        });
    concatenate(cells.collect())
}

/// Joins the parts, or gives the first error in their order, whichever thread met it first.
fn concatenate<T>(parts: Vec<Result<Vec<T>, Error>>) -> Result<Vec<T>, Error> {
    Ok(parts.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
}
