//! Finding every form in a range of `r`.

use maass_form::{Group, Parity};
use nalgebra::Complex;

use crate::Error;
use crate::error::{MAX_EFFORT, check_r, check_range};
use crate::grid::{CURVATURE, Cells, RESOLUTION, cell_count, sweep};
use crate::polish::polish;
use crate::quick::QuickSystem;
use crate::shifts::singular_shifts;

/// A form found by [`search`]. Nothing about it is proven.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Candidate {
    r: f64,
    parity: Parity,
}

impl Candidate {
    /// The spectral parameter, to about 1e-11.
    pub fn r(&self) -> f64 {
        self.r
    }

    /// Even or odd.
    pub fn parity(&self) -> Parity {
        self.parity
    }
}

/// The newforms of this parity with `from < r ≤ to`, in ascending order.
///
/// A form gets the same `r`, bit for bit, from any range and any number of threads.
///
/// # Errors
/// Unless `0 ≤ from ≤ to ≤` [`MAX_R`](crate::MAX_R), or if the level is too large for this range.
pub fn search(group: &Group, parity: Parity, from: f64, to: f64) -> Result<Vec<Candidate>, Error> {
    search_with(group, parity, from, to, 0)
}

/// [`search`] on a grid `effort + 1` times as fine. Each effort has its own grid and heights.
///
/// # Errors
/// As for [`search`], or if `effort` is above [`MAX_EFFORT`].
pub fn search_with(
    group: &Group,
    parity: Parity,
    from: f64,
    to: f64,
    effort: u32,
) -> Result<Vec<Candidate>, Error> {
    check_range(from, to)?;
    if effort > MAX_EFFORT {
        return Err(Error::Effort(effort));
    }
    let roots = sweep(from, to, |start| Block::new(group, parity, start, effort))?;
    Ok(roots.into_iter().map(|r| Candidate { r, parity }).collect())
}

/// The newform that Gauss–Newton reaches from `r`, if it is within `reach`.
///
/// For a `reach` of 1e-6 or less this is much quicker than [`search`], but sees only one form.
///
/// # Errors
/// As for [`search`].
pub fn nearby(
    group: &Group,
    parity: Parity,
    r: f64,
    reach: f64,
) -> Result<Option<Candidate>, Error> {
    check_r(r)?;
    let root = polish(&QuickSystem::stacked(group, parity, r, 0)?, group.level(), r, reach);
    Ok(root.ok().map(|root| Candidate { r: root.r, parity }))
}

/// The range `start ≤ r ≤ start + 1`, cut into equal cells that share one system.
struct Block {
    system: QuickSystem,
    level: u32,
    cells: u32,
}

impl Block {
    fn new(group: &Group, parity: Parity, start: u32, effort: u32) -> Result<Self, Error> {
        let system = QuickSystem::stacked(group, parity, f64::from(start + 1), effort)?;
        // The last term keeps the grids of two efforts out of step.
        let cells = cell_count(start, group.level()) * (effort + 1) + effort;
        Ok(Self { system, level: group.level(), cells })
    }
}

impl Cells for Block {
    type Root = f64;

    fn r(root: &f64) -> f64 {
        *root
    }

    fn count(&self) -> u32 {
        self.cells
    }

    fn roots_near(&self, centre: f64, reach: f64) -> Result<Vec<f64>, Error> {
        let shifts = singular_shifts(self.system.linearise(centre));
        let shifts = shifts.ok_or(Error::NoConvergence(centre))?;
        let mut roots = Vec::new();
        for shift in &shifts {
            let error = CURVATURE * shift.norm_sqr() + RESOLUTION;
            let in_reach = shift.re.abs() <= (reach + error).min(1.5 * reach);
            if !in_reach || !(0.0..=error.min(reach)).contains(&shift.im) {
                continue;
            }
            let guess = centre + shift.re;
            let is_close = |other: &&Complex<f64>| (*other - shift).norm_sqr().sqrt() < 3.0 * error;
            let alone = shifts.iter().filter(is_close).count() == 1;
            let can_zoom = error < 0.9 * reach;
            match (alone || !can_zoom).then(|| polish(&self.system, self.level, guess, error)) {
                Some(Ok(root)) => roots.push(root.r),
                Some(Err(Error::Oldform(_))) => {}
                // Linearising closer to a cluster tells its members apart.
                _ if can_zoom => roots.extend(self.roots_near(guess, error)?),
                _ => {}
            }
        }
        Ok(roots)
    }
}
