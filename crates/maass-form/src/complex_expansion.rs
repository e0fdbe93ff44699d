//! Values of a form with complex coefficients or several cusps, in a machine tier.
//!
//! Derivation: `docs/bounds/form.md`, "Complex machine expansion".

use interval_core::fast::{Arithmetic, Complex, LANES, Tier, WidePack, compounded};
use interval_core::{Ball, ComplexBall, Mag, Unproven, require};

use crate::fast_pullback::{Halves, Points, displacement_bound, to_cusps, translated};
use crate::form::Layout;
use crate::kernel::{Budget, Tables};
use crate::{Cusps, Kernel, MaassForm, Tile};

/// A multiple of a form, as two sums `Σ bₙ W(ny) e^{2πinx}`: one for each sign of the frequency.
pub struct ComplexExpansion<T: Tier> {
    level: u32,
    /// Without cusps, points are only translated, and must be at least `lowest` high.
    cusps: Option<Cusps>,
    lowest: f64,
    odd: bool,
    weights: Vec<Vec<Complex<T>>>,
    /// The values of the character, by their turns.
    roots: Vec<Complex<T>>,
    tables: Tables<T>,
    /// That of either half, at the worst cusp.
    budget: Budget,
}

impl<T: Tier> ComplexExpansion<T> {
    /// Prepares for `factor · f` at points down to `height`, as [`Expansion::above`] does.
    ///
    /// [`Expansion::above`]: crate::Expansion::above
    ///
    /// # Errors
    /// If the form has a [group](MaassForm::group), or `r` or the height is past the limits of
    /// [`kbessel`].
    pub fn new(
        form: &MaassForm,
        factor: &ComplexBall,
        height: f64,
        bits: u32,
    ) -> Result<Self, Unproven> {
        require(form.group().is_none(), "the form is not one for the real kernel")?;
        let cusps =
            if let Layout::Cusps { cusps, .. } = &form.layout { Some(cusps.clone()) } else { None };
        let (heights, odd) = (form.series_heights(height), form.parity().is_odd());
        let tables = Tables::new(form, heights[0], bits)?;

        let order = if cusps.is_some() { form.character().order() } else { 1 };
        let root = |turns| Complex::round(&form.character().root(turns, T::PRECISION));
        let (roots, errors): (Vec<_>, Vec<_>) = (0..order).map(root).unzip();
        // A half is multiplied by a root, and then added to the other.
        let after = errors.into_iter().fold(Mag::ZERO, Mag::max) + Mag::new(4.0 * T::UNIT);

        let half = if odd { factor.clone().times_i() * -0.5 } else { factor * 0.5 };
        let (mut weights, mut budget) =
            (Vec::new(), Budget { error: Mag::ZERO, sensitivity: Mag::ZERO, size: Mag::ZERO });
        for (series, &lowest) in form.series().iter().zip(&heights) {
            let weight = |(b, n): (&ComplexBall, usize)| {
                Complex::<T>::round(&(b * &half / Ball::with_val(T::PRECISION, n).sqrt()))
            };
            let rounded: Vec<_> = series.iter().zip(1..=tables.terms(lowest)).map(weight).collect();
            let sizes = rounded.iter().map(|&(weight, error)| {
                (ComplexBall::new(weight.re.to_ball(), weight.im.to_ball()).mag(), error)
            });
            let tail = form.tail_bound(lowest, rounded.len())? * half.mag();
            let own = tables.budget(sizes, (lowest, tail), after)?;
            budget.error = budget.error.max(own.error);
            budget.sensitivity = budget.sensitivity.max(own.sensitivity);
            budget.size = budget.size.max(own.size);
            weights.push(rounded.into_iter().map(|(weight, _)| weight).collect());
        }
        let (level, lowest) = (form.level(), heights[0]);
        Ok(Self { level, cusps, lowest, odd, weights, roots, tables, budget })
    }

    /// Bounds every computed value.
    pub(crate) fn size_bound(&self) -> Mag {
        self.budget.size * 2.0
    }

    /// The weight at `index` in each lane, or zero past the end of that lane's series.
    #[inline(always)]
    fn weight(&self, tiles: &[Tile; LANES], index: usize) -> Complex<T::Pack> {
        if let [only] = &self.weights[..] {
            return only[index].splat();
        }
        let mut lanes = [Complex::default(); LANES];
        for (lane, tile) in lanes.iter_mut().zip(tiles) {
            *lane = self.weights[tile.cusp].get(index).copied().unwrap_or_default();
        }
        Complex::pack(lanes)
    }
}

impl<T: Tier> Kernel for ComplexExpansion<T> {
    type Values = Complex<T::Pack>;
    type Coordinate = T::Wide;

    fn level(&self) -> u32 {
        self.level
    }

    fn error(&self, relative: Mag, slant: Mag, lowest: f64) -> Result<Mag, Unproven> {
        // The point is first multiplied by the level.
        let relative = compounded(relative + Mag::new(T::Wide::UNIT))?;
        let displacement = displacement_bound::<T::Wide>(self.level, relative, slant, lowest)?;
        Ok((self.budget.error + self.budget.sensitivity * displacement) * 2.0)
    }

    #[inline(always)]
    fn values(&self, z: Points) -> Result<Self::Values, Unproven> {
        self.values_wide(z.map(T::Wide::narrow_pack))
    }

    #[inline(always)]
    fn values_wide(&self, z: Complex<WidePack<T>>) -> Result<Self::Values, Unproven> {
        let moved = match &self.cusps {
            Some(cusps) => to_cusps::<T::Wide>(cusps, z),
            None => translated::<T::Wide>(z, self.lowest),
        };
        let Some(Halves { x, y, tiles }) = moved else {
            return Err(Unproven::Hypothesis("each point is pulled back high"));
        };
        let longest = tiles.as_flattened().iter().map(|tile| self.weights[tile.cusp].len()).max();
        let terms = self.tables.live_terms(y).min(longest.unwrap_or(0));
        let turns = [self.tables.circle.at_wide(x[0]), self.tables.circle.at_wide(x[1])];
        let mut sums = [Self::Values::default(); 2];
        for index in (0..terms).rev() {
            let size = self.tables.profile(y, index);
            for side in 0..2 {
                let (weight, sum) = (self.weight(&tiles[side], index), sums[side]);
                let (re, im) = (size.mul_add(weight.re, sum.re), size.mul_add(weight.im, sum.im));
                sums[side] = Complex { re, im } * turns[side];
            }
        }
        for side in 0..2 {
            let roots = tiles[side].map(|tile| self.roots[tile.turns as usize]);
            sums[side] = sums[side] * Complex::pack(roots);
        }
        Ok(if self.odd { sums[0] - sums[1] } else { sums[0] + sums[1] })
    }
}
