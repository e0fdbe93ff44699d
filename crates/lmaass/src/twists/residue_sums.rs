//! Sums over the residues of one modulus, against any of its characters.
//!
//! Derivation: `docs/bounds/twists.md`, "Central values in double-double".

use interval_core::fast::{CONSTANT_PRECISION, Complex, Dd, Tier, UNDERFLOW, compounded};
use interval_core::{ComplexBall, Mag, Unproven, require};
use maass_form::Character;
use rayon::prelude::*;

/// A number for each residue.
pub(super) struct ResidueSums {
    pub values: Vec<Complex<Dd>>,
    /// Bounds the sum of their moduli, and that of their errors.
    pub mass: Mag,
    pub error: Mag,
}

/// The roots of unity of one order, each within `error`.
pub(super) struct Roots {
    values: Vec<Complex<Dd>>,
    error: Mag,
}

impl Roots {
    pub fn new(order: u32) -> Self {
        let root = |turns: u32| {
            Complex::round(&ComplexBall::root_of_unity(
                turns.into(),
                order.into(),
                CONSTANT_PRECISION,
            ))
        };
        let (values, errors): (Vec<_>, Vec<_>) = (0..order).into_par_iter().map(root).unzip();
        Self { values, error: errors.into_iter().fold(Mag::ZERO, Mag::max) }
    }
}

impl ResidueSums {
    /// The numbers `e^{2πia/q}`, whose sum against a character is its Gauss sum.
    pub fn of_modes(modulus: u32) -> Self {
        let (Roots { values, error }, count) = (Roots::new(modulus), f64::from(modulus));
        Self { values, mass: (Mag::ONE + error) * count, error: error * count }
    }

    /// Encloses `Σ χ(a) · values[a]`. The order of `χ` divides that of the `roots`.
    pub fn against(&self, character: &Character, roots: &Roots) -> Result<ComplexBall, Unproven> {
        let (count, order) = (self.values.len(), character.order() as usize);
        require(count == character.modulus() as usize, "the character has this modulus")?;
        require(roots.values.len().is_multiple_of(order), "the roots hold the character's values")?;
        let (step, mut sum) = (roots.values.len() / order, Complex::<Dd>::default());
        for (value, residue) in self.values.iter().zip(0..) {
            if let Some(turns) = character.turns(residue) {
                sum = sum + *value * roots.values[turns as usize * step];
            }
        }
        Ok(ComplexBall::new(sum.re.to_ball(), sum.im.to_ball()).widened(self.sum_bound(roots)?))
    }

    /// A term meets a rounded root, a complex product and at most one sum for each residue.
    fn sum_bound(&self, roots: &Roots) -> Result<Mag, Unproven> {
        let roundings = Mag::new(Dd::UNIT) * (self.values.len() + 3) as f64;
        Ok(self.error + self.mass * compounded(roundings + roots.error)? + Mag::new(UNDERFLOW))
    }
}

#[cfg(test)]
mod tests {
    use maass_form::{Parity, Twist};

    use super::*;

    #[test]
    fn gauss_sums_are_those_in_balls_and_have_the_stated_error() {
        let (modes, roots) = (ResidueSums::of_modes(101), Roots::new(100));
        for character in Character::all(101).skip(1) {
            let own = modes.against(&character, &roots).unwrap();
            let twist =
                Twist::new(&Character::trivial(1).unwrap(), Parity::Even, character).unwrap();
            assert!(own.overlaps(&twist.gauss_sum(200)));
            let units = own.re.rad().to_f64() / (101.0 * Dd::UNIT);
            assert!((104.0..105.0).contains(&units), "{units}");
        }
        assert!(modes.against(&Character::new(101, 2).unwrap(), &Roots::new(50)).is_err());
    }
}
