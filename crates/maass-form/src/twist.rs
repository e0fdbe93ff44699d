//! The twist of a newform by a Dirichlet character. Derivation: `docs/bounds/twists.md`.

use std::sync::{Arc, Mutex, PoisonError};

use interval_core::{Ball, ComplexBall, Unproven, require};

use crate::residues::gcd;
use crate::{Character, Parity, conrey};

/// Turns a newform `Σ aₙ` of level `N`, character `ψ` and a given parity into `Σ aₙ χ(n)`.
///
/// Here `χ` is primitive, and its conductor `q` is prime to `N`. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Twist {
    base: Character,
    base_parity: Parity,
    by: Character,
    level: u32,
    /// The most precise Gauss sum so far.
    gauss_sum: Arc<Mutex<Option<ComplexBall>>>,
}

impl Twist {
    /// The twist `by` a character, of forms with the character `base` and this `parity`.
    ///
    /// # Errors
    /// Unless `by` is primitive, `q > 1` is prime to `N`, and `Nq²` fits 32 bits.
    pub fn new(base: &Character, parity: Parity, by: Character) -> Result<Self, Unproven> {
        let q = by.modulus();
        require(
            q > 1 && by.conductor() == q,
            "the twist is by a primitive character other than 1",
        )?;
        require(gcd(q, base.modulus()) == 1, "the conductor is prime to the level")?;
        let level = q.checked_mul(q).and_then(|square| square.checked_mul(base.modulus()));
        let level = level.ok_or(Unproven::Hypothesis("the twist's level fits 32 bits"))?;
        Ok(Self { base: base.clone(), base_parity: parity, by, level, gauss_sum: Arc::default() })
    }

    /// The character `χ`.
    pub fn by(&self) -> &Character {
        &self.by
    }

    /// The level `Nq²`.
    pub fn level(&self) -> u32 {
        self.level
    }

    /// The parity of the twist. An odd character changes it.
    pub fn parity(&self) -> Parity {
        if self.base_parity.is_odd() == self.by.is_even() { Parity::Odd } else { Parity::Even }
    }

    fn square(&self) -> conrey::Label {
        let (q, index) = self.by.label();
        (q, conrey::power(index, 2, q))
    }

    /// The Conrey index of `ψχ²` modulo `Nq²`.
    pub fn character(&self) -> u32 {
        let square = conrey::induced(self.square(), self.by.modulus().pow(2));
        conrey::product(self.base.label(), square).1
    }

    /// `ψ`, and `χ²` modulo `q`. The twist's character is their product.
    ///
    /// # Errors
    /// Never, for a twist that [`new`](Self::new) has made.
    pub fn character_factors(&self) -> Result<[Character; 2], Unproven> {
        let (q, index) = self.square();
        Ok([self.base.clone(), Character::new(q, index)?])
    }

    /// Refuses a form for which this twist was not made.
    pub(crate) fn check_base(&self, character: &Character, parity: Parity) -> Result<(), Unproven> {
        require(self.base == *character && self.base_parity == parity, "the twist is of this form")
    }

    /// Encloses `τ(χ) = Σ χ(a) e^{2πia/q}`, in time linear in `q`.
    pub fn gauss_sum(&self, precision: u32) -> ComplexBall {
        let q = self.by.modulus();
        if self.by.is_real() {
            let root = ComplexBall::from(Ball::with_val(precision, q).sqrt());
            return if self.by.is_even() { root } else { root.times_i() };
        }
        let mut kept = self.gauss_sum.lock().unwrap_or_else(PoisonError::into_inner);
        // Sizes come in steps, so that jobs share the sum and still do not depend on their order.
        let working = (precision + 32).next_multiple_of(256);
        let sum = kept.take().filter(|sum| sum.precision() == working).unwrap_or_else(|| {
            let (values, modes) = (Roots::new(self.by.order(), working), Roots::new(q, working));
            let terms =
                (1..q).filter_map(|a| Some(values.at(self.by.turns(a.into())?) * modes.at(a)));
            terms.fold(ComplexBall::zero(working), |sum, term| sum + term)
        });
        kept.insert(sum).with_precision(precision)
    }

    /// The root number of the twist over that of the form, `ψ(q) χ(−N) τ(χ)²/q`, given `τ(χ)`.
    /// It is exact if both characters are real.
    pub fn root_number_ratio(&self, gauss_sum: &ComplexBall) -> ComplexBall {
        let (precision, q) = (gauss_sum.precision(), i64::from(self.by.modulus()));
        let (level, psi) = (i64::from(self.base.modulus()), self.base.value(q, precision));
        match self.by.is_real() {
            true => psi * self.by.value(level, precision),
            false => psi * self.by.value(-level, precision) * gauss_sum * gauss_sum / q,
        }
    }

    /// Each `a` with `|a| < q/2` that is prime to `q`, and the `c_a` in `f_χ(z) = Σ c_a f(z + a/q)`,
    /// multiplied by `factor`.
    pub(crate) fn terms(&self, factor: &ComplexBall) -> impl Iterator<Item = (i64, ComplexBall)> {
        let (precision, q, order) =
            (factor.precision(), i64::from(self.by.modulus()), self.by.order());
        let share = self.gauss_sum(precision) * factor / q;
        let share = match (self.by.is_even(), self.base_parity) {
            (true, _) => share,
            (false, Parity::Even) => share.times_i(),
            (false, Parity::Odd) => -share.times_i(),
        };
        let values = Roots::new(order, precision);
        let term = move |a: i64| {
            let turns = (order - self.by.turns(a)?) % order;
            let value = if order == 2 { self.by.root(turns, precision) } else { values.at(turns) };
            Some((a, value * &share))
        };
        (-(q - 1) / 2..=(q - 1) / 2).filter_map(term)
    }
}

/// The roots of unity of one order, each as a product from two short tables.
struct Roots {
    coarse: Vec<ComplexBall>,
    fine: Vec<ComplexBall>,
}

impl Roots {
    fn new(order: u32, precision: u32) -> Self {
        let root = |turns: u32| ComplexBall::root_of_unity(turns.into(), order.into(), precision);
        let step = order.isqrt();
        Self {
            coarse: (0..order).step_by(step as usize).map(root).collect(),
            fine: (0..step).map(root).collect(),
        }
    }

    fn at(&self, turns: u32) -> ComplexBall {
        let step = self.fine.len();
        &self.coarse[turns as usize / step] * &self.fine[turns as usize % step]
    }
}
