//! The group `Γ₀(N)` with its Atkin–Lehner involutions, and pullback by it.
//!
//! Derivation: `docs/bounds/form.md`, "Pullback".

use interval_core::{ComplexBall, Unproven, require};

use crate::Parity;
use crate::reduction::{Reduced, lowest_height, nearest_integer};
use crate::residues::{inverse, prime_factors};

/// A squarefree level, with a form's sign under the Atkin–Lehner involution of each prime.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    level: u32,
    signs: Vec<(u32, i8)>,
}

/// A high point equivalent to `z`, with `f(z) = sign · f(point)`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pullback {
    /// The image of `z`.
    pub point: ComplexBall,
    /// 1 or −1.
    pub sign: i8,
}

/// The step `w ↦ (w + shift) / width` that turns a matrix of `SL₂(ℤ)` into an involution.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Coset {
    /// From 0 to `width − 1`.
    pub shift: i64,
    /// A divisor of the level.
    pub width: i64,
    /// The form's sign under the involution.
    pub sign: i8,
}

impl Group {
    /// `SL₂(ℤ)`.
    pub fn level_one() -> Self {
        Self { level: 1, signs: Vec::new() }
    }

    /// `signs` holds 1 or −1 for each prime factor of `level`, the smallest first.
    ///
    /// # Errors
    /// If `level` is not squarefree, or the signs do not match its primes.
    pub fn squarefree(level: u32, signs: &[i8]) -> Result<Self, Unproven> {
        let primes = prime_factors(level);
        require(primes.iter().product::<u32>() == level, "the level is squarefree")?;
        let matched = signs.len() == primes.len() && signs.iter().all(|s| s.unsigned_abs() == 1);
        require(matched, "each prime of the level has a sign, 1 or −1")?;
        Ok(Self { level, signs: primes.into_iter().zip(signs.iter().copied()).collect() })
    }

    /// Every choice of signs at this level.
    ///
    /// # Errors
    /// If `level` is not squarefree.
    pub fn all_of_level(level: u32) -> Result<Vec<Self>, Unproven> {
        let primes = prime_factors(level).len();
        let signs =
            |choice: u32| (0..primes).map(move |bit| if choice >> bit & 1 == 0 { 1 } else { -1 });
        (0..1 << primes)
            .map(|choice| Self::squarefree(level, &signs(choice).collect::<Vec<_>>()))
            .collect()
    }

    /// The level `N`.
    pub fn level(&self) -> u32 {
        self.level
    }

    /// Each prime of the level, the smallest first, with the sign under its involution.
    pub fn signs(&self) -> &[(u32, i8)] {
        &self.signs
    }

    /// The sign `w` in `f(−1/Nz) = w f(z)`.
    pub fn fricke_sign(&self) -> i8 {
        self.signs.iter().map(|&(_, sign)| sign).product()
    }

    /// The root number `(−1)^ε w`.
    pub fn root_number(&self, parity: Parity) -> i8 {
        if parity.is_odd() { -self.fricke_sign() } else { self.fricke_sign() }
    }

    /// No pullback lies below this height.
    pub fn lowest_height(&self) -> f64 {
        lowest_height(self.level)
    }

    /// The coset of a matrix whose left column is `(a, c)`.
    pub fn coset(&self, a: i64, c: i64) -> Coset {
        let mut coset = Coset { shift: 0, width: 1, sign: 1 };
        for &(prime, sign) in &self.signs {
            let prime = i64::from(prime);
            let (a, c) = (a % prime, c.rem_euclid(prime));
            if c != 0 {
                // Make a + shift·c ≡ 0 modulo this prime too. Unsigned, each product fits.
                let times = |x: i64, y: i64| (x as u64 * y as u64 % prime as u64) as i64;
                let lack = (-a - times(coset.shift, c)).rem_euclid(prime);
                coset.shift += coset.width * times(lack, inverse(times(coset.width, c), prime));
                coset.width *= prime;
                coset.sign *= sign;
            }
        }
        coset
    }

    /// Moves `z` above [`lowest_height`](Self::lowest_height), with `|x|` about 1/2 at most.
    /// At level 1 the image is in the fundamental domain, or within 1/1000 of it.
    ///
    /// # Errors
    /// If `z` is not in the upper half-plane, or is too wide or too low to be moved up.
    pub fn pull_back(&self, z: &ComplexBall) -> Result<Pullback, Unproven> {
        let Reduced { matrix: [a, _, c, _], point: reduced, .. } = Reduced::new(z)?;
        let Coset { shift, width, sign } = self.coset(a, c);
        let point = (reduced + shift) / width;
        require((&point.im - self.lowest_height()).is_nonnegative(), "the pullback is high")?;
        Ok(Pullback { point: &point - nearest_integer(&point.re), sign })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_coset_makes_an_involution(
            level in prop::sample::select(vec![2, 6, 35, 2310, 4_294_967_291, u32::MAX]),
            a in -(1i64 << 52)..1 << 52, c in -(1i64 << 52)..1 << 52,
        ) {
            let group = Group::squarefree(level, &vec![1; prime_factors(level).len()]).unwrap();
            let Coset { shift, width, .. } = group.coset(a, c);
            let [a, c, shift, width] = [a, c, shift, width].map(i128::from);
            prop_assert!((0..width).contains(&shift));
            prop_assert_eq!(((a + shift * c) % width, width * c % i128::from(level)), (0, 0));
        }
    }
}
