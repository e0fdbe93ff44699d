//! The cusps of `Γ₀(N)` with a character, and the tiles that belong to each.
//!
//! Derivation: `docs/bounds/form.md`, "A series at each cusp".

use std::sync::Arc;

use interval_core::{ComplexBall, Unproven, require};

use crate::reduction::{ENTRY_LIMIT, LOWEST_REDUCED, Reduced};
use crate::residues::{divisors, gcd, inverse};
use crate::{Character, Parity};

/// The top row `(a, b)` of a matrix `γ` of `SL₂(ℤ)`, modulo `N`. It names `Φ_row(w) = f(γw / N)`.
pub type Row = (i64, i64);

/// Coefficients of positive frequency: entry `[k][m − 1]` is that of frequency `m` at cusp `k`.
pub type Series = Vec<Vec<ComplexBall>>;

/// A cusp, whose series is in powers of `e^{2πiw / period}`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cusp {
    /// The row whose function the series gives.
    pub row: Row,
    /// The number of its tiles.
    pub width: u32,
    /// A period of its function, and a multiple of the width.
    pub period: u32,
    /// The least positive frequency that occurs.
    pub first: u32,
}

impl Cusp {
    /// The distance between the frequencies that occur.
    pub fn step(&self) -> u32 {
        self.period / self.width
    }
}

/// Says that `Φ_row(w) = e^{2πi · turns/order} Φ_cusp(w + shift)`, with the character's order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tile {
    /// A position in [`Cusps::list`].
    pub cusp: usize,
    /// Below the cusp's width.
    pub shift: u32,
    /// Below the character's order.
    pub turns: u32,
}

/// The sum `factor · Σ b[cusp][m − 1] √y K̃(2πmy) e^{2πimx}`, at `x + iy = point`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Half {
    /// A position in [`Cusps::list`].
    pub cusp: usize,
    /// Its real part is about 1 at most in size.
    pub point: ComplexBall,
    /// Its modulus is 1/2.
    pub factor: ComplexBall,
}

/// The cusps of any level, for an even character. Cloning it is cheap.
#[derive(Clone)]
pub struct Cusps {
    character: Character,
    list: Arc<[Cusp]>,
    /// For each residue `a = ud`, with `u` a unit and `d | N`: where the tiles of `d` start, and `1/u`.
    firsts: Arc<[(usize, i64)]>,
    /// For each divisor `d` and each residue `b`, the tile of `(d, b)`.
    tiles: Arc<[Option<Tile>]>,
}

impl Cusps {
    /// The largest level.
    pub const MAX_LEVEL: u32 = 10_000;

    /// The level is the character's modulus.
    ///
    /// # Errors
    /// If the character is odd, or the level is above [`MAX_LEVEL`](Self::MAX_LEVEL).
    pub fn new(character: &Character) -> Result<Self, Unproven> {
        let (level, order) = (character.modulus(), character.order());
        require(character.is_even(), "the character is even")?;
        require(level <= Self::MAX_LEVEL, "the level is at most 10,000")?;
        let units: Vec<_> =
            (1..=level).filter_map(|unit| Some((unit, character.turns(unit.into())?))).collect();
        let (mut list, mut tiles) = (Vec::new(), Vec::new());
        let mut firsts = vec![(0, 1); level as usize];
        for a in divisors(level) {
            for &(unit, _) in units.iter().rev() {
                let undo = inverse(unit.into(), level.into());
                firsts[(unit * a % level) as usize] = (tiles.len(), undo);
            }
            let period = level / a;
            let fixing: Vec<_> =
                units.iter().filter(|(unit, _)| (unit - 1) % period == 0).collect();
            let mut own: Vec<Option<Tile>> = vec![None; level as usize];
            for b in (0..level).filter(|&b| gcd(a, b) == 1) {
                // Translate until the row comes back as a multiple of itself.
                let mut width = 0;
                let back = loop {
                    let moved = (b + width * a) % level;
                    if let Some(tile) = own[moved as usize] {
                        break tile;
                    }
                    for &&(unit, turns) in &fixing {
                        let turns = (order - turns) % order;
                        let tile = Tile { cusp: list.len(), shift: width, turns };
                        own[(unit * moved % level) as usize] = Some(tile);
                    }
                    width += 1;
                };
                if let Some(step) = period.checked_div(width) {
                    let first = if back.turns == 0 { step } else { back.turns * step / order };
                    list.push(Cusp { row: ((a % level).into(), b.into()), width, period, first });
                }
            }
            tiles.extend(own);
        }
        let (list, firsts, tiles) = (list.into(), firsts.into(), tiles.into());
        Ok(Self { character: character.clone(), list, firsts, tiles })
    }

    /// The character.
    pub fn character(&self) -> &Character {
        &self.character
    }

    /// The level `N`.
    pub fn level(&self) -> u32 {
        self.character.modulus()
    }

    /// The cusps. The first has the row `(1, 0)` and the form's own coefficients.
    pub fn list(&self) -> &[Cusp] {
        &self.list
    }

    /// The position of the cusp with row `(0, 1)`, where `Φ(w) = f(−1/Nw)`.
    pub fn zero(&self) -> usize {
        self.list.len() - 1
    }

    /// One row for each tile: by cusp, and then by shift.
    pub fn rows(&self) -> impl Iterator<Item = Row> {
        self.list.iter().flat_map(|&Cusp { row: (a, b), width, .. }| {
            (0..i64::from(width)).map(move |shift| (a, b + shift * a))
        })
    }

    /// The tile of `row`, unless both entries share a factor with the level.
    pub fn tile(&self, (a, b): Row) -> Option<Tile> {
        let level = i64::from(self.level());
        let (start, undo) = self.firsts[a.rem_euclid(level) as usize];
        let tile = self.tiles[start + (b.rem_euclid(level) * undo % level) as usize]?;
        let turns = (tile.turns + self.character.turns(undo)?) % self.character.order();
        Some(Tile { turns, ..tile })
    }

    /// The row of `Φ_row ∘ T^shift ∘ γ⁻¹`, where `γ` has these entries.
    pub(crate) fn moved(&self, row: Row, shift: i64, matrix: [i64; 4]) -> Row {
        let level = i64::from(self.level());
        let [a, b, c, d] = matrix.map(|entry| entry % level);
        let (left, right) = (row.0 % level, row.1 % level + row.0 % level * (shift % level));
        ((left * d - right * c) % level, (right * a - left * b) % level)
    }

    /// A row and a point of the modular triangle, or within 1/1000 of it, at which `Φ` has the same
    /// value. The point is above 0.859375.
    ///
    /// # Errors
    /// If `w` is not in the upper half-plane, or is too wide or too low to be moved up.
    pub(crate) fn reduce(&self, row: Row, w: &ComplexBall) -> Result<(Row, ComplexBall), Unproven> {
        let Reduced { shift, matrix, point } = Reduced::new(w)?;
        require(shift.abs() < ENTRY_LIMIT, "the translation fits 52 bits")?;
        require((&point.im - LOWEST_REDUCED).is_nonnegative(), "the pullback is high")?;
        Ok((self.moved(row, shift as i64, matrix), point))
    }

    /// The positive and the negative frequencies of `Φ_row(w)`. The two points have one height.
    ///
    /// # Errors
    /// If both entries of `row` share a factor with the level.
    pub fn halves(&self, parity: Parity, row: Row, w: &ComplexBall) -> Result<[Half; 2], Unproven> {
        let half = |row: Row, w: &ComplexBall, sign: f64| {
            let tile = self.tile(row).ok_or(Unproven::Hypothesis("the row is primitive"))?;
            let root = self.character.root(tile.turns, w.precision()) * 0.5;
            Ok::<_, Unproven>(Half {
                cusp: tile.cusp,
                point: (w + i64::from(tile.shift)) / i64::from(self.list[tile.cusp].period),
                factor: if parity.is_odd() { root.times_i() * sign } else { root },
            })
        };
        let mirrored = (row.0, -(row.1 % i64::from(self.level())));
        Ok([half(row, w, -1.0)?, half(mirrored, &-w.conj(), 1.0)?])
    }
}

impl PartialEq for Cusps {
    fn eq(&self, other: &Self) -> bool {
        self.character == other.character
    }
}

impl std::fmt::Debug for Cusps {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Cusps").field(&self.character).finish()
    }
}
