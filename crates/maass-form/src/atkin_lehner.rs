//! The series at every cusp of a squarefree level, from the one at infinity.
//!
//! Derivation: `docs/bounds/form.md`, "Squarefree levels from one series".

use interval_core::{Ball, ComplexBall, Mag, Unproven, require};

use crate::residues::{gcd, inverse, prime_factors};
use crate::{Character, Cusp, Cusps, Expansion, MaassForm, Parity, terms_needed};

/// The points at which an involution's constant is measured. The narrowest result is kept.
const PROBES: i64 = 4;

impl MaassForm {
    /// The same newform with a series at each cusp, good to about `2^−bits` if it has the
    /// coefficients for that: about `N` times as many as level 1 needs.
    ///
    /// # Errors
    /// Unless the level is squarefree and within the limit of [`Cusps`], or if the coefficients
    /// do not fix the involutions, or contradict one.
    pub fn at_every_cusp(&self, bits: u32) -> Result<Self, Unproven> {
        let (level, precision) = (self.level(), bits.saturating_add(32));
        require(prime_factors(level).iter().product::<u32>() == level, "the level is squarefree")?;
        let cusps = Cusps::new(self.character())?;
        let own = Expansion::above(self, 0.5 / f64::from(level), bits)?;
        let series = |cusp: &Cusp| {
            let (width, divisor) = (cusp.width, level / cusp.width);
            let lowest = self.lowest_height() * f64::from(divisor);
            let terms = terms_needed(self.r().to_f64(), lowest, bits);
            if divisor == 1 {
                return Ok(self.coefficients().iter().take(terms).cloned().collect());
            }
            // The constant is measured lower down than the series is used.
            let measured = terms * (divisor.isqrt() as usize + 1);
            let image = self.image(divisor, measured, precision)?;
            let (d, q) = (i64::from(divisor), i64::from(width));
            let b = -inverse(q % d, d);
            let constant = constant(&own, &image, [d, b, q], bits)?;
            let tile =
                cusps.tile((d, q * b)).ok_or(Unproven::Hypothesis("the row is primitive"))?;
            let constant = constant * self.character().root(tile.turns, precision).conj();
            // The quotient of the two forms' κ.
            let constant = match (self.parity(), image.parity()) {
                (Parity::Even, Parity::Odd) => -constant.times_i(),
                (Parity::Odd, Parity::Even) => constant.times_i(),
                _ => constant,
            };
            let shifted = image.coefficients().iter().zip(1..=terms as i64).map(|(b, m)| {
                let turns = -m * i64::from(tile.shift);
                b * &constant * ComplexBall::root_of_unity(turns, width.into(), precision)
            });
            Ok(shifted.collect())
        };
        let series = cusps.list().iter().map(series).collect::<Result<_, Unproven>>()?;
        let (r, self_dual) = (self.r().clone(), self.is_self_dual());
        Self::at_cusps(cusps, self.parity(), r, series, Mag::ONE, self_dual)
    }

    /// The first terms of the newform to which the involution `W_divisor` leads. Only they are
    /// meant: the character and the root number are placeholders.
    fn image(&self, divisor: u32, terms: usize, precision: u32) -> Result<Self, Unproven> {
        let (a, width) = (self.coefficients(), self.level() / divisor);
        let coefficient = |m: u32| {
            let mut rest = m;
            while gcd(rest, divisor) > 1 {
                rest /= gcd(rest, divisor);
            }
            let twisted = |n: u32, part: u32| {
                component(self.character(), part, n, precision).conj() * &a[n as usize - 1]
            };
            twisted(rest, divisor) * twisted(m / rest, width).conj()
        };
        let coefficients = (1..=terms.min(a.len()) as u32).map(coefficient).collect();
        let (character, one) = (self.character().clone(), ComplexBall::one(precision));
        // Twisting by an odd character changes the parity.
        let flips = component(self.character(), divisor, self.level() - 1, 2).re.is_negative();
        let parity = if self.parity().is_odd() == flips { Parity::Even } else { Parity::Odd };
        Self::at_infinity(character, parity, self.r().clone(), coefficients, one)
    }
}

/// `χ_part(n)`, where `χ` is the product of characters modulo `part` and modulo the rest.
fn component(character: &Character, part: u32, n: u32, precision: u32) -> ComplexBall {
    let (rest, part) = (i64::from(character.modulus() / part), i64::from(part));
    let lift = (i64::from(n) - 1) % part * inverse(rest % part, part) % part;
    character.value(1 + rest * lift, precision)
}

/// The `η` with `f(Wz) = η · image(z)`, where `W = (d b; N de)` has determinant `d` and `N = dq`.
fn constant(
    own: &Expansion,
    image: &MaassForm,
    [d, b, q]: [i64; 3],
    bits: u32,
) -> Result<ComplexBall, Unproven> {
    let (e, precision) = ((1 + q * b) / d, bits + 64);
    // The points lie near the top of the circle on which W keeps the height. They are off it, as
    // it can be a mirror on which the form vanishes.
    let radius = Ball::with_val(precision, d).sqrt() / (d * q);
    let other = Expansion::above(image, 0.8 * radius.to_f64(), bits)?;
    let mut best = ComplexBall::whole(precision);
    for probe in 1..=PROBES {
        let direction =
            ComplexBall::root_of_unity(12 + probe, 67, precision) * (1.0 + 0.03 * probe as f64);
        let z = direction * &radius - Ball::with_val(precision, e) / q;
        let moved = (&z * d + b) / (&z * (d * q) + d * e);
        let ratio = own.value(&moved)? / other.value(&z)?;
        let agrees = ratio.overlaps(&best) && ratio.norm_squared().overlaps(&Ball::one(2));
        require(agrees, "the coefficients obey each involution")?;
        best = if ratio.rad() < best.rad() { ratio } else { best };
    }
    require(best.rad() < Mag::new(0.01), "the coefficients determine each involution")?;
    Ok(best)
}
