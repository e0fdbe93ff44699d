//! Finding every newform in a range of `r`, on a fixed grid of cells.

use std::sync::Arc;

use interval_core::Unproven;
use maass_form::{Cusps, Parity};
use maass_operator::{Classes, Operator};
use rayon::prelude::*;

use crate::Error;
use crate::cell::{Cluster, clusters};
use crate::cost::{check_size, core_size, tiles};
use crate::error::{MAX_EFFORT, check_r, check_range};
use crate::newform::{Newform, Sorted};
use crate::root::{Bracket, Old, RESOLUTION, polishing_decay, with_roots};
use crate::system::{PLAIN_BITS, System};

/// Forms with a smaller `r` are not looked for: the equations degenerate at `r = 0`.
pub const MIN_R: f64 = 0.05;
/// A unit of `r` has this many cells at least, and otherwise about this many roots in each.
const FEWEST_CELLS: f64 = 24.0;
const ROOTS_PER_CELL: f64 = 4.0;
/// The accuracy of the equations that only place the roots of a cell.
const PLACING_BITS: u32 = 16;
/// Their core is smaller than that for polishing by this many e-foldings of decay.
const PLACING_SAVING: f64 = 2.0;
/// Up to this reach, [`nearby`] needs no cell.
const POLISHING_REACH: f64 = 1e-3;

/// A search of a range of `r` in one space, with progress.
#[derive(Clone, Debug)]
pub struct Search {
    cusps: Cusps,
    parity: Parity,
    from: f64,
    to: f64,
    effort: u32,
}

type Progress<'a> = &'a (dyn Fn(u64) -> Result<(), Unproven> + Sync);

/// The newforms of this parity with `from < r ≤ to` and `r >` [`MIN_R`], by `r` and then by twin.
///
/// A form gets the same numbers, bit for bit, from any range and any number of threads.
///
/// # Errors
/// Unless `0 ≤ from ≤ to ≤` [`MAX_R`](crate::MAX_R), or if the level is too large for this range.
pub fn search(cusps: &Cusps, parity: Parity, from: f64, to: f64) -> Result<Vec<Newform>, Error> {
    Search::new(cusps, parity, from, to, 0)?.run(|_| Ok(()))
}

/// The twins closest to `r`, if there are any within `reach`, which counts as 1/32 at most. A
/// `reach` of 1e-3 or less takes a single factorisation.
///
/// # Errors
/// As for [`search`].
pub fn nearby(cusps: &Cusps, parity: Parity, r: f64, reach: f64) -> Result<Vec<Newform>, Error> {
    let forms = all_nearby(cusps, parity, r, reach)?;
    let closest = forms.first().map(Newform::r);
    Ok(forms.into_iter().filter(|form| Some(form.r()) == closest).collect())
}

/// The newforms within `reach` of `r`, the closest first. The `reach` counts as for [`nearby`].
///
/// # Errors
/// As for [`search`].
pub fn all_nearby(
    cusps: &Cusps,
    parity: Parity,
    r: f64,
    reach: f64,
) -> Result<Vec<Newform>, Error> {
    check_r(r)?;
    check_size(cusps, r)?;
    let mut forms = if r < MIN_R || reach.is_nan() || reach < 0.0 {
        Vec::new()
    } else if reach <= POLISHING_REACH {
        let operator = Operator::new(&Classes::new(cusps, parity)?, r, PLAIN_BITS)?;
        polish(&operator, r - reach, r + reach, &[])?.concat()
    } else {
        let reach = reach.min(1.0 / 32.0);
        search(cusps, parity, r - reach, (r + reach).min(crate::MAX_R))?
    };
    forms.sort_by(|one, other| (one.r() - r).abs().total_cmp(&(other.r() - r).abs()));
    Ok(forms)
}

/// Each set of twins from `low` to `high`.
fn polish(
    operator: &Arc<Operator>,
    low: f64,
    high: f64,
    old: &[Old],
) -> Result<Vec<Vec<Newform>>, Error> {
    let reach = 0.5 * (high - low);
    let bracket = Bracket {
        centre: low.midpoint(high),
        reach,
        expected: reach,
        closeness: 3.0 * RESOLUTION,
        old,
    };
    with_roots(operator, bracket, |near, roots| {
        let twins = roots.iter().map(|root| Sorted::new(near.system, root).into_newforms());
        Ok(twins.filter(|twins| !twins.is_empty()).collect())
    })
}

impl Search {
    /// As [`search`], on a grid `effort + 1` times as fine.
    ///
    /// # Errors
    /// As for [`search`], or if `effort` is above [`MAX_EFFORT`].
    pub fn new(
        cusps: &Cusps,
        parity: Parity,
        from: f64,
        to: f64,
        effort: u32,
    ) -> Result<Self, Error> {
        check_range(from, to)?;
        if effort > MAX_EFFORT {
            return Err(Error::Effort(effort));
        }
        check_size(cusps, to)?;
        Ok(Self { cusps: cusps.clone(), parity, from: from.max(MIN_R), to: to.max(MIN_R), effort })
    }

    /// The sum of the steps that [`run`](Self::run) will report. It is about in proportion to time.
    pub fn steps(&self) -> u64 {
        self.units().map(|unit| self.cells(unit).len() as u64 * self.steps_per_cell(unit)).sum()
    }

    /// Searches, and tells `progress` of each step. An error from it ends the search.
    ///
    /// # Errors
    /// Those of `progress`, or if the method stalls.
    pub fn run(
        &self,
        progress: impl Fn(u64) -> Result<(), Unproven> + Sync,
    ) -> Result<Vec<Newform>, Error> {
        // The roots of lower levels are cheap to find there, and need not be polished here.
        let (character, margin) = (self.cusps.character(), 2.0 / FEWEST_CELLS);
        let mut lower: Vec<(u32, Vec<Newform>)> = Vec::new();
        for own in (1..character.modulus()).filter_map(|level| character.restricted(level)) {
            let (from, to) = ((self.from - margin).max(MIN_R), self.to + margin);
            let search = Self { cusps: Cusps::new(&own)?, from, to, effort: 0, ..*self };
            let forms = search.skipping(&old_roots(&lower, own.modulus()), &|_| progress(0))?;
            lower.push((own.modulus(), forms));
        }
        self.skipping(&old_roots(&lower, character.modulus()), &progress)
    }

    /// The integers at which the unit intervals to be searched start.
    fn units(&self) -> std::ops::Range<u32> {
        (self.from - 2.0 * RESOLUTION) as u32..(self.to + 2.0 * RESOLUTION) as u32 + 1
    }

    fn meets(&self, (low, high): (f64, f64)) -> bool {
        self.from - 2.0 * RESOLUTION <= high && low <= self.to + 2.0 * RESOLUTION
    }

    /// The ends of those cells of a unit interval that meet the range.
    fn cells(&self, unit: u32) -> Vec<(f64, f64)> {
        // Weyl's law, for one parity. Near 0 the equations bend more sharply.
        let roots = tiles(&self.cusps) as f64 * f64::from(unit + 1) / 12.0;
        let fewest = if unit == 0 { 1.5 * FEWEST_CELLS } else { FEWEST_CELLS };
        // The last term keeps the grids of two efforts out of step.
        let count = (roots / ROOTS_PER_CELL).max(fewest) as u32 * (self.effort + 1) + self.effort;
        let end = |index: u32| (f64::from(unit) + f64::from(index) / f64::from(count)).max(MIN_R);
        let cells = (0..count).map(|index| (end(index), end(index + 1)));
        cells.filter(|&(low, high)| low < high && self.meets((low, high))).collect()
    }

    /// A factorisation and the sweeps for the cell, and the same for each of its roots.
    fn steps_per_cell(&self, unit: u32) -> u64 {
        let r = f64::from(unit) + 0.5;
        let roots = (tiles(&self.cusps) as f64 * r / 12.0 / FEWEST_CELLS).min(ROOTS_PER_CELL);
        let size = core_size(&self.cusps, r) as f64 + 40.0;
        (size * size * (1.0 + size / 300.0) * (0.7 + roots)) as u64
    }

    fn skipping(&self, old: &[Old], progress: Progress<'_>) -> Result<Vec<Newform>, Error> {
        let (classes, mut found) = (Classes::new(&self.cusps, self.parity)?, Vec::new());
        // Enough to see one more than the copies of most oldforms.
        let room = self.cusps.level() / self.cusps.character().conductor();
        let block = (divisors(room) + 1).min(5);
        for unit in self.units() {
            let top = f64::from(unit + 1);
            let polishing = Operator::new(&classes, top, PLAIN_BITS)?;
            let placing = Operator::new(&classes, top, PLACING_BITS)?;
            let in_cell = |&(low, high): &(f64, f64)| {
                let centre = low.midpoint(high);
                let system =
                    System::new(placing.clone(), centre, polishing_decay(centre) - PLACING_SAVING);
                let clusters = clusters(&system, centre, 0.5 * (high - low), block)?;
                let new = clusters.into_iter().filter(|cluster| !is_old(cluster, old, block));
                let parts = new.flat_map(|cluster| cluster.parts(low, high));
                let twins = parts
                    .filter(|&part| self.meets(part))
                    .map(|(low, high)| polish(&polishing, low, high, old));
                let twins = twins.collect::<Result<Vec<_>, _>>()?;
                progress(self.steps_per_cell(unit))?;
                Ok(twins.concat())
            };
            // The first error in their order is given, whichever thread met it first.
            let cells: Vec<Result<_, Error>> =
                self.cells(unit).par_iter().with_max_len(1).map(in_cell).collect();
            found.extend(cells.into_iter().collect::<Result<Vec<_>, _>>()?.concat());
        }
        found.sort_by(|one, other| one[0].r().total_cmp(&other[0].r()));
        found.dedup_by(|later, earlier| later[0].r() - earlier[0].r() < RESOLUTION);
        found.retain(|twins| self.from < twins[0].r() && twins[0].r() <= self.to);
        Ok(found.concat())
    }
}

fn divisors(number: u32) -> usize {
    (1..=number).filter(|&divisor| number.is_multiple_of(divisor)).count()
}

/// A newform `f` of a lower level gives `f(dz)` for each `d` that the level leaves room for.
fn old_roots(lower: &[(u32, Vec<Newform>)], level: u32) -> Vec<Old> {
    let dividing = lower.iter().filter(|(own, _)| level.is_multiple_of(*own));
    dividing
        .flat_map(|(own, forms)| forms.iter().map(move |form| (form.r(), divisors(level / own))))
        .collect()
}

/// Whether oldforms account for all of `cluster`. A further root would have been counted only if
/// they are fewer than the `block`.
fn is_old(cluster: &Cluster, old: &[Old], block: usize) -> bool {
    let inside = old.iter().filter(|(r, _)| (cluster.low..=cluster.high).contains(r));
    cluster.count < block && inside.map(|(_, copies)| copies).sum::<usize>() == cluster.count
}
