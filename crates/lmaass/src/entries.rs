//! What a file's entries suggest, read as plain floats.

use maass_form::Character;
use maass_form::hecke::good_primes;
use maass_formats::{Description, Stated};

use crate::{FormQuery, limits};

/// The character is read from the primes up to this, and must fit to this tolerance.
const CHARACTER_PRIMES: usize = 200;
const CHARACTER_TOLERANCE: f64 = 1e-2;

/// `query`, with the level and the character that the file states or its coefficients show.
pub(crate) fn completed(description: &Description, query: &FormQuery) -> FormQuery {
    let mut query = query.clone();
    query.level = query.level.or(description.level);
    let level = query.level.filter(|&level| level <= limits::FILE_LEVEL).unwrap_or(1);
    let shown = || character_shown(level, &complex_entries(description));
    query.character = query.character.or(description.character).or_else(shown);
    query
}

/// The first even character with `a_{p²} = a_p² − χ(p)` and `a_p = χ(p) conj a_p`, as far as is given.
fn character_shown(level: u32, a: &[(f64, f64)]) -> Option<u32> {
    let mut values = Vec::new();
    for p in good_primes(level).take_while(|&p| p <= a.len().min(CHARACTER_PRIMES)) {
        let (re, im) = a[p - 1];
        let (square, size) = ((re * re - im * im, 2.0 * re * im), re * re + im * im);
        values.extend(a.get(p * p - 1).map(|b| (p, square.0 - b.0, square.1 - b.1)));
        values.extend((size > 0.1).then(|| (p, square.0 / size, square.1 / size)));
    }
    let fits = |character: &Character| {
        let misses = |&(p, re, im): &(usize, f64, f64)| {
            let value = character.value(p as i64, 53);
            (value.re.to_f64() - re).hypot(value.im.to_f64() - im) > CHARACTER_TOLERANCE
        };
        character.is_even() && !values.iter().any(misses)
    };
    Character::all(level).find(fits).map(|character| character.index())
}

/// The first entries as pairs of floats. Missing ones are NaN.
pub(crate) fn complex_entries(description: &Description) -> Vec<(f64, f64)> {
    let entries = description.coefficients.iter().take(limits::COMPARED_ENTRIES).map(float);
    let imaginary_parts = description.imaginary_parts.iter().map(float);
    entries.zip(imaginary_parts.chain(std::iter::repeat(0.0))).collect()
}

fn float(entry: &Option<Stated>) -> f64 {
    entry.as_ref().map_or(f64::NAN, |a| a.value.to_f64())
}

/// The entries as floats from `a₁`, even if they start at `a₀` or `a₂`. Missing ones are NaN.
pub(crate) fn aligned(entries: &[Option<Stated>]) -> Vec<f64> {
    let mut values: Vec<_> = entries.iter().take(limits::COMPARED_ENTRIES).map(float).collect();
    let is_one = |a: f64| (a - 1.0).abs() < 1e-6;
    match values[..] {
        [first, ..] if is_one(first) || first.is_nan() => {}
        [_, second, ..] if is_one(second) => drop(values.remove(0)),
        [_, ..] => values.insert(0, 1.0),
        [] => {}
    }
    values
}
