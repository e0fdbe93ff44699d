//! Arithmetic of Conrey indices, with no table of values. Derivation: `docs/bounds/twists.md`, "Labels".

use crate::residues::{inverse, prime_factors};

/// A character as its modulus and its Conrey index.
pub(crate) type Label = (u32, u32);

/// The power of `prime` in `n`.
fn part(n: u32, prime: u32) -> u32 {
    if n.is_multiple_of(prime) { prime * part(n / prime, prime) } else { 1 }
}

pub(crate) fn power(base: u32, exponent: u32, modulus: u32) -> u32 {
    let times = |a: u32, b: u32| (u64::from(a) * u64::from(b) % u64::from(modulus)) as u32;
    let bits = (0..u32::BITS - exponent.leading_zeros()).rev().map(|bit| exponent >> bit & 1);
    bits.fold(1 % modulus, |own, bit| times(times(own, own), if bit == 1 { base } else { 1 }))
}

/// The product of two characters. Their moduli are coprime, and have a product that fits.
pub(crate) fn product((m, a): Label, (n, b): Label) -> Label {
    let (wide_m, wide_n) = (i64::from(m), i64::from(n));
    let lack = (i64::from(b) - i64::from(a)).rem_euclid(wide_n) as u64;
    let steps =
        if n == 1 { 0 } else { lack * inverse(wide_m % wide_n, wide_n) as u64 % u64::from(n) };
    (m * n, (((u64::from(a) + steps * u64::from(m)) % u64::from(m * n)) as u32).max(1))
}

/// The character that this one induces modulo a `multiple` of its modulus.
pub(crate) fn induced((modulus, index): Label, multiple: u32) -> Label {
    let at_prime = |prime: u32| {
        let (low, high) = (part(modulus, prime), part(multiple, prime));
        let raised = |base: u32| power(base, high / low, high);
        match index % low {
            _ if low <= 2 => (high, 1),
            own if prime == 2 && own % 4 == 3 => (high, high - raised(low - own)),
            own => (high, raised(own)),
        }
    };
    prime_factors(multiple).into_iter().map(at_prime).fold((1, 1), product)
}

/// The Kronecker symbol of `discriminant`, if that is fundamental or 1.
pub(crate) fn kronecker(discriminant: i64) -> Option<Label> {
    let modulus = u32::try_from(discriminant.unsigned_abs()).ok().filter(|&modulus| modulus > 0)?;
    let (mut label, mut rest) = ((1, 1), discriminant);
    for prime in prime_factors(modulus).into_iter().filter(|&prime| prime != 2) {
        rest /= i64::from(prime) * if prime % 4 == 1 { 1 } else { -1 };
        label = product(label, (prime, prime - 1));
    }
    let at_two = match rest {
        1 => (1, 1),
        -4 => (4, 3),
        8 => (8, 5),
        -8 => (8, 3),
        _ => return None,
    };
    Some(product(label, at_two))
}
