//! The relations between the coefficients of a newform.

use interval_core::{Ball, ComplexBall};

use crate::Character;
use crate::residues::smallest_factor;
pub use crate::residues::{prime_factors, totient};

/// The primes that do not divide `level`, ascending. Level 0 or 1 gives them all.
pub fn good_primes(level: u32) -> impl Iterator<Item = usize> {
    let level = level.max(1);
    (2..).filter(move |&n| !level.is_multiple_of(n) && smallest_factor(n) == n).map(|p| p as usize)
}

/// For a composite `n = pm`, with `p` its least prime: `p`, `a_p`, `a_m`, and `a_{m/p}` if `p | m`.
fn factors<A>(earlier: &[A]) -> Option<(u32, &A, &A, Option<&A>)> {
    let n = u32::try_from(earlier.len() + 1).ok()?;
    let prime = smallest_factor(n);
    let (a, rest) = (|index: u32| &earlier[index as usize - 1], n / prime);
    (prime < n).then(|| (prime, a(prime), a(rest), (rest % prime == 0).then(|| a(rest / prime))))
}

/// The `aₙ` that `earlier = [a₁, …, aₙ₋₁]` imply, unless `n` is 1 or a prime.
///
/// For a prime `p`, `a_{pm} = a_p a_m − χ(p) a_{m/p}`. The last term is absent if `p` does not
/// divide `m`.
pub fn implied_with_character(
    character: &Character,
    earlier: &[ComplexBall],
) -> Option<ComplexBall> {
    let (prime, a_p, a_m, lower) = factors(earlier)?;
    Some(match lower {
        Some(lower) => a_p * a_m - character.value(prime.into(), a_p.precision()) * lower,
        None => a_p * a_m,
    })
}

/// [`implied_with_character`], for the trivial character and real coefficients.
pub fn implied_coefficient(level: u32, earlier: &[Ball]) -> Option<Ball> {
    let (prime, a_p, a_m, lower) = factors(earlier)?;
    Some(match lower.filter(|_| !level.is_multiple_of(prime)) {
        Some(lower) => a_p * a_m - lower,
        None => a_p * a_m,
    })
}

/// `a₁, …, a_count`, from the coefficients at primes.
pub fn extend_from_primes(
    level: u32,
    count: usize,
    mut at_prime: impl FnMut(usize) -> Ball,
) -> Vec<Ball> {
    let mut coefficients = Vec::with_capacity(count);
    for n in 1..=count {
        let implied = implied_coefficient(level, &coefficients);
        coefficients.push(match implied {
            Some(composite) => composite,
            None if n == 1 => Ball::one(2),
            None => at_prime(n),
        });
    }
    coefficients
}

/// The first `n` at which the enclosures `a₁, a₂, …` are proven to break a relation.
pub fn first_violation(level: u32, coefficients: &[Ball]) -> Option<usize> {
    (1..=coefficients.len()).find(|&n| {
        implied_coefficient(level, &coefficients[..n - 1])
            .is_some_and(|implied| !implied.overlaps(&coefficients[n - 1]))
    })
}
