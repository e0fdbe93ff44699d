//! The character of a form, also where its level is too large for a table of values.

use interval_core::{ComplexBall, Unproven};
use maass_form::Character;

use crate::{Error, Form};

/// The product of two characters of coprime moduli.
pub(super) struct CentralCharacter([Character; 2]);

impl CentralCharacter {
    pub fn of(form: &Form) -> Result<Self, Error> {
        Ok(Self(match form.twisted() {
            Some(own) => own.twist.character_factors()?,
            None => [Character::new(form.level(), form.character())?, Character::trivial(1)?],
        }))
    }

    pub fn is_real(&self) -> bool {
        self.0.iter().all(Character::is_real)
    }

    /// The value at `n`, if it is 0, 1 or −1.
    pub fn whole_value(&self, n: u32) -> Option<i64> {
        let [one, other] = self.0.each_ref().map(|own| own.turns(n.into()).map(u64::from));
        let (Some(one), Some(other)) = (one, other) else { return Some(0) };
        let [first, second] = self.0.each_ref().map(|own| u64::from(own.order()));
        let (half_turns, order) = (2 * (one * second + other * first), first * second);
        half_turns.is_multiple_of(order).then_some(if half_turns / order % 2 == 0 { 1 } else { -1 })
    }

    pub fn value(&self, n: u32, precision: u32) -> ComplexBall {
        let [one, other] = self.0.each_ref().map(|own| own.value(n.into(), precision));
        one * other
    }

    /// The label of the primitive character that induces this one.
    pub fn primitive_label(&self) -> Result<String, Unproven> {
        let [one, other] = self.0.each_ref().map(|own| own.restricted(own.conductor()));
        let (one, other) =
            one.zip(other).ok_or(Unproven::Hypothesis("the conductor induces the character"))?;
        let (modulus, index) = one.product_label(&other)?;
        Ok(format!("{modulus}.{index}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn product(labels: [(u32, u32); 2]) -> CentralCharacter {
        CentralCharacter(labels.map(|(modulus, index)| Character::new(modulus, index).unwrap()))
    }

    #[test]
    fn the_central_character_is_the_primitive_one() {
        // 27.10 and 9.4 both take 2 to e(1/3), so the index is not just reduced.
        for (level, index, label) in
            [(1, 1, "1.1"), (6, 1, "1.1"), (7, 2, "7.2"), (15, 4, "5.4"), (27, 10, "9.4")]
        {
            assert_eq!(product([(level, index), (1, 1)]).primitive_label().unwrap(), label);
        }
        assert_eq!(product([(27, 10), (5, 4)]).primitive_label().unwrap(), "45.4");
    }

    #[test]
    fn whole_values_are_told_exactly() {
        let (own, whole) = (product([(7, 2), (9, 4)]), Character::new(63, 58).unwrap());
        for n in 1..63 {
            let value = whole.value(n.into(), 64);
            assert!(own.value(n, 64).overlaps(&value));
            assert_eq!(
                own.whole_value(n),
                value.is_real().then(|| value.re.to_f64() as i64),
                "{n}"
            );
        }
    }
}
