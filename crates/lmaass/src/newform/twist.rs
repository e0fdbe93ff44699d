//! The Dirichlet characters by which a form can be twisted.

use std::fmt;
use std::str::FromStr;

use maass_form::Character;
use maass_form::hecke::prime_factors;

use crate::error::within_limit;
use crate::{Error, limits};

/// A primitive Dirichlet character.
///
/// It parses from a Conrey label such as `7.3`, or from a fundamental discriminant such as `-163`,
/// and prints as its Conrey label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Twist {
    conductor: u32,
    index: u32,
}

impl Twist {
    /// The character with this Conrey label.
    ///
    /// # Errors
    /// If there is none, or it is not primitive. The error then names the one that induces it.
    pub fn conrey(modulus: u32, index: u32) -> Result<Self, Error> {
        check_conductor(modulus.into())?;
        let cause = match Character::new(modulus, index) {
            Ok(own) if own.conductor() == modulus => return Ok(Self::of(&own)),
            Ok(own) => {
                let primitive = own.restricted(own.conductor()).as_ref().map(Self::of);
                let name = primitive.map(|primitive| primitive.to_string()).unwrap_or_default();
                format!("is not primitive: it is induced by {name}, so twist by that")
            }
            Err(_) if modulus == 0 => "does not exist: a modulus is at least 1".to_owned(),
            Err(_) => {
                "does not exist: an index is from 1 to the modulus, and prime to it".to_owned()
            }
        };
        Err(Error::BadInput(format!("the character {modulus}.{index} {cause}")))
    }

    /// The Kronecker symbol of a fundamental discriminant. That of 1 changes no form.
    ///
    /// # Errors
    /// If the discriminant is not fundamental, or is past the limit.
    pub fn kronecker(discriminant: i64) -> Result<Self, Error> {
        check_conductor(discriminant as f64)?;
        Self::of_discriminant(discriminant).ok_or_else(|| {
            let advice = match field_discriminant(discriminant) {
                Some(own) => format!("; that of the field of its square root is {own}"),
                None => String::new(),
            };
            Error::BadInput(format!(
                "{discriminant} is not a fundamental discriminant{advice}. For a Conrey label, \
                 write the modulus, a dot and the index"
            ))
        })
    }

    pub(crate) fn of_discriminant(discriminant: i64) -> Option<Self> {
        Character::kronecker_label(discriminant).map(|(conductor, index)| Self { conductor, index })
    }

    /// `character` is primitive.
    pub(crate) fn of(character: &Character) -> Self {
        Self::primitive(character.modulus(), character.index())
    }

    /// The label is that of a primitive character.
    pub(crate) fn primitive(conductor: u32, index: u32) -> Self {
        Self { conductor, index }
    }

    /// The conductor `q`.
    pub fn conductor(self) -> u32 {
        self.conductor
    }

    /// The Conrey index.
    pub fn index(self) -> u32 {
        self.index
    }

    /// The fundamental discriminant whose Kronecker symbol it is, if its values are real.
    pub fn discriminant(self) -> Option<i64> {
        let size = i64::from(self.conductor);
        [size, -size].into_iter().find(|&own| Self::of_discriminant(own) == Some(self))
    }

    pub(crate) fn character(self) -> Result<Character, Error> {
        Ok(Character::new(self.conductor, self.index)?)
    }
}

fn check_conductor(conductor: f64) -> Result<(), Error> {
    within_limit("the conductor of the twist", conductor, limits::TWIST_CONDUCTOR.into())
}

/// The discriminant of `ℚ(√n)`, unless `n` is a square. `n` is within the limit of a conductor.
fn field_discriminant(n: i64) -> Option<i64> {
    let without_squares = |mut rest: i64, prime: u32| {
        while rest % i64::from(prime).pow(2) == 0 {
            rest /= i64::from(prime).pow(2);
        }
        rest
    };
    let free = prime_factors(n.unsigned_abs() as u32).into_iter().fold(n, without_squares);
    (free != 0 && free != 1).then_some(if free.rem_euclid(4) == 1 { free } else { 4 * free })
}

impl FromStr for Twist {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim().replace('\u{2212}', "-");
        let label = text.split_once('.').map(|(modulus, index)| (modulus.parse(), index.parse()));
        match (label, text.parse::<i64>()) {
            (Some((Ok(modulus), Ok(index))), _) => Self::conrey(modulus, index),
            (None, Ok(discriminant)) => Self::kronecker(discriminant),
            _ => Err(Error::BadInput(format!(
                "{text:?} names no character: expected a Conrey label such as 7.3, or a fundamental \
                 discriminant such as -163, of conductor {} at most",
                limits::TWIST_CONDUCTOR
            ))),
        }
    }
}

impl fmt::Display for Twist {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}.{}", self.conductor, self.index)
    }
}
