//! Small facts about integers.

/// The distinct primes that divide `n`, the smallest first.
pub fn prime_factors(mut n: u32) -> Vec<u32> {
    let mut primes = Vec::new();
    while n > 1 {
        let prime = smallest_factor(n);
        primes.push(prime);
        while n.is_multiple_of(prime) {
            n /= prime;
        }
    }
    primes
}

/// The number of units modulo `n`.
pub fn totient(n: u32) -> u32 {
    prime_factors(n).into_iter().fold(n, |count, prime| count / prime * (prime - 1))
}

pub(crate) fn smallest_factor(n: u32) -> u32 {
    (2..=n.isqrt()).find(|&divisor| n.is_multiple_of(divisor)).unwrap_or(n)
}

/// Ascending.
pub(crate) fn divisors(n: u32) -> impl Iterator<Item = u32> {
    (1..=n).filter(move |&divisor| n.is_multiple_of(divisor))
}

pub(crate) fn gcd(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The inverse of a unit, by Euclid's algorithm.
pub(crate) fn inverse(residue: i64, modulus: i64) -> i64 {
    // Each remainder is its factor times `residue`, modulo `modulus`.
    let ((mut last, mut last_factor), (mut remainder, mut factor)) = ((modulus, 0), (residue, 1));
    while remainder > 1 {
        let quotient = last / remainder;
        (last, remainder) = (remainder, last - quotient * remainder);
        (last_factor, factor) = (factor, last_factor - quotient * factor);
    }
    if factor < 0 { factor + modulus } else { factor }
}
