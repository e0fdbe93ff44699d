//! Dirichlet characters, by their Conrey labels.

use std::sync::Arc;

use interval_core::{ComplexBall, Unproven, require};

use crate::conrey;
use crate::residues::{divisors, gcd, inverse, prime_factors};

/// The character `χ_N(index, ·)` of Conrey's numbering, which the LMFDB and PARI use too.
#[derive(Clone)]
pub struct Character {
    index: u32,
    order: u32,
    /// For each residue, `χ` in units of `1/order` turns.
    turns: Arc<[Option<u32>]>,
}

impl Character {
    /// The largest modulus.
    pub const MAX_MODULUS: u32 = 100_000;

    /// Index 1 gives the trivial character.
    ///
    /// # Errors
    /// Unless `1 ≤ index ≤ modulus ≤` [`MAX_MODULUS`](Self::MAX_MODULUS) and the two are coprime.
    pub fn new(modulus: u32, index: u32) -> Result<Self, Unproven> {
        require(modulus <= Self::MAX_MODULUS, "the modulus is at most 100,000")?;
        require((1..=modulus).contains(&index), "the index is from 1 to the modulus")?;
        require(gcd(index, modulus) == 1, "the index is coprime to the modulus")?;
        let primes = prime_factors(modulus);
        let axes: Vec<_> = primes.iter().flat_map(|&prime| Axis::at(prime, modulus)).collect();
        // Every axis has an order that divides the number of units.
        let whole: u32 = axes.iter().map(|axis| axis.order).product();
        let fine = |n: u32| {
            let share = |axis: &Axis| {
                u64::from(axis.log(index)) * u64::from(axis.log(n)) * u64::from(whole / axis.order)
            };
            let is_unit = primes.iter().all(|&prime| !n.is_multiple_of(prime));
            is_unit.then(|| (axes.iter().map(share).sum::<u64>() % u64::from(whole)) as u32)
        };
        let fine: Vec<_> = (0..modulus).map(fine).collect();
        let unit = fine.iter().flatten().fold(whole, |unit, &turns| gcd(unit, turns));
        let turns = fine.into_iter().map(|turns| Some(turns? / unit)).collect();
        Ok(Self { index, order: whole / unit, turns })
    }

    /// The trivial character.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn trivial(modulus: u32) -> Result<Self, Unproven> {
        Self::new(modulus, 1)
    }

    /// The modulus and the index of the Kronecker symbol of `discriminant`, if that is 1 or a
    /// fundamental discriminant of at most 32 bits.
    pub fn kronecker_label(discriminant: i64) -> Option<(u32, u32)> {
        conrey::kronecker(discriminant)
    }

    /// The modulus and the index of the product with a character of a coprime modulus.
    ///
    /// # Errors
    /// If the moduli share a prime, or their product does not fit 32 bits.
    pub fn product_label(&self, other: &Self) -> Result<(u32, u32), Unproven> {
        require(gcd(self.modulus(), other.modulus()) == 1, "the moduli are coprime")?;
        require(self.modulus().checked_mul(other.modulus()).is_some(), "the modulus fits 32 bits")?;
        Ok(conrey::product(self.label(), other.label()))
    }

    pub(crate) fn label(&self) -> conrey::Label {
        (self.modulus(), self.index)
    }

    /// The indices of the primitive characters, ascending. None if the modulus is refused.
    pub fn primitive_indices(modulus: u32) -> Vec<u32> {
        let units = |modulus: u32| (1..=modulus).filter(move |&index| gcd(index, modulus) == 1);
        let modulus = if modulus <= Self::MAX_MODULUS { modulus } else { 0 };
        let mut is_induced = vec![false; modulus as usize + 1];
        for lower in prime_factors(modulus).into_iter().map(|prime| modulus / prime) {
            units(lower).for_each(|index| {
                is_induced[conrey::induced((lower, index), modulus).1 as usize] = true
            });
        }
        units(modulus).filter(|&index| !is_induced[index as usize]).collect()
    }

    /// Every character of this modulus, by increasing index. None if the modulus is refused.
    pub fn all(modulus: u32) -> impl Iterator<Item = Self> {
        (1..=modulus.min(Self::MAX_MODULUS)).filter_map(move |index| Self::new(modulus, index).ok())
    }

    /// The modulus `N`.
    pub fn modulus(&self) -> u32 {
        self.turns.len() as u32
    }

    /// The Conrey index.
    pub fn index(&self) -> u32 {
        self.index
    }

    /// The least power that is trivial.
    pub fn order(&self) -> u32 {
        self.order
    }

    /// The `k` below the order with `χ(n) = e^{2πik/order}`, unless `χ(n) = 0`.
    pub fn turns(&self, n: i64) -> Option<u32> {
        self.turns[n.rem_euclid(self.modulus().into()) as usize]
    }

    /// Encloses `χ(n)`.
    pub fn value(&self, n: i64, precision: u32) -> ComplexBall {
        self.turns(n).map_or_else(|| ComplexBall::zero(precision), |k| self.root(k, precision))
    }

    /// Encloses `e^{2πi · turns/order}`. It is exact if it is ±1 or ±i.
    pub fn root(&self, turns: u32, precision: u32) -> ComplexBall {
        let (turns, order) = (i64::from(turns % self.order), i64::from(self.order));
        match 4 * turns % order {
            0 => (0..4 * turns / order).fold(ComplexBall::one(precision), |z, _| z.times_i()),
            _ => ComplexBall::root_of_unity(turns, order, precision),
        }
    }

    /// Whether `χ(−1) = 1`.
    pub fn is_even(&self) -> bool {
        self.turns(-1) == Some(0)
    }

    /// Whether every value is 0 or ±1.
    pub fn is_real(&self) -> bool {
        self.order <= 2
    }

    /// Whether every value is 0 or 1.
    pub fn is_trivial(&self) -> bool {
        self.order == 1
    }

    /// The least modulus from which it is induced.
    pub fn conductor(&self) -> u32 {
        let induces = |&divisor: &u32| {
            self.turns.iter().skip(1).step_by(divisor as usize).flatten().all(|&turns| turns == 0)
        };
        divisors(self.modulus()).find(induces).unwrap_or(self.modulus())
    }

    /// The character of a smaller `modulus` that induces this one, if there is one.
    pub fn restricted(&self, modulus: u32) -> Option<Self> {
        let induces = |&index: &u32| {
            gcd(index, modulus) == 1
                && conrey::induced((modulus, index), self.modulus()) == self.label()
        };
        let index =
            self.modulus().is_multiple_of(modulus).then(|| (1..=modulus).find(induces))??;
        Self::new(modulus, index).ok()
    }

    /// The complex conjugate.
    #[must_use]
    pub fn conj(&self) -> Self {
        let turns = self.turns.iter().map(|&turns| Some((self.order - turns?) % self.order));
        let index = inverse(self.index.into(), self.modulus().into()) as u32;
        Self { index, order: self.order, turns: turns.collect() }
    }
}

impl PartialEq for Character {
    fn eq(&self, other: &Self) -> bool {
        (self.modulus(), self.index) == (other.modulus(), other.index)
    }
}

impl Eq for Character {}

impl std::fmt::Debug for Character {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}.{}", self.modulus(), self.index)
    }
}

/// One cyclic factor of the units modulo a prime power, with its discrete logarithm.
struct Axis {
    order: u32,
    logs: Vec<u32>,
}

impl Axis {
    /// The factors at `prime`: one for an odd prime, and those of −1 and 5 for 2.
    fn at(prime: u32, modulus: u32) -> Vec<Self> {
        let power = gcd(modulus, prime.pow(modulus.ilog(prime)));
        match power {
            2 => Vec::new(),
            _ if prime == 2 => {
                let mut fives = Self::generated_by(5, power);
                for n in (3..power as usize).step_by(4) {
                    fives.logs[n] = fives.logs[power as usize - n];
                }
                vec![Self { order: 2, logs: vec![0, 0, 0, 1] }, fives]
            }
            _ => {
                let least = (2..prime * 2).find(|&base| generates_every_power(base, prime));
                least.map(|base| Self::generated_by(base, power)).into_iter().collect()
            }
        }
    }

    fn generated_by(base: u32, modulus: u32) -> Self {
        let (mut logs, mut order) = (vec![0; modulus as usize], 1);
        let mut element = base % modulus;
        while element != 1 {
            logs[element as usize] = order;
            element = (u64::from(element) * u64::from(base) % u64::from(modulus)) as u32;
            order += 1;
        }
        Self { order, logs }
    }

    fn log(&self, n: u32) -> u32 {
        self.logs[n as usize % self.logs.len()]
    }
}

/// Whether `base` is a primitive root modulo `prime²`, and so modulo every power of `prime`.
fn generates_every_power(base: u32, prime: u32) -> bool {
    let square = u64::from(prime).pow(2);
    base != prime
        && Axis::generated_by(base, prime).order == prime - 1
        && (1..prime).fold(1, |power, _| power * u64::from(base) % square) != 1
}
