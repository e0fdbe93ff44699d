//! The bounds are too slack to show in whole certificates, so each is tested alone: against the
//! truth where it can be nearly attained, and otherwise against its formula in plain floats.

mod dense;
mod direct;
mod formulas;
mod jumps;
mod origins;
mod refusals;
mod rows;
mod triple_double;
mod truncation;
mod upward;

use std::sync::Arc;

use interval_core::{Ball, ComplexBall, Mag};
use maass_form::{Character, Cusps, Parity};

use crate::ball_order::BallOrder;
use crate::order::Arithmetic;
use crate::{Classes, Complex, Operator, Order};

const PRECISION: u32 = 192;
/// An order with two heights. No form need have it.
const R: f64 = 4.75;
const PARITIES: [Parity; 2] = [Parity::Even, Parity::Odd];
/// Levels and Conrey indices: one cusp, two kinds of irregular cusps, many cusps, complex values.
const SPACES: [(u32, u32); 6] = [(1, 1), (9, 1), (9, 4), (16, 1), (30, 1), (13, 4)];

fn ball(value: f64) -> Ball {
    Ball::with_val(PRECISION, value)
}

fn complex_ball(z: Complex) -> ComplexBall {
    ComplexBall::new(ball(z.re), ball(z.im))
}

fn plain(z: &ComplexBall) -> Complex {
    Complex::new(z.re.to_f64(), z.im.to_f64())
}

fn classes((level, index): (u32, u32), parity: Parity) -> Arc<Classes> {
    Classes::new(&Cusps::new(&Character::new(level, index).unwrap()).unwrap(), parity).unwrap()
}

/// It has `P = K + 1`, and a cutoff so low that the waves left out outweigh all rounding.
fn short_operator(space: (u32, u32), parity: Parity) -> Arc<Operator> {
    Operator::with_shape(&classes(space, parity), R, 7, 8)
}

/// At 100 bits, where [`Order::new`] would choose triple-double.
fn in_balls(operator: &Arc<Operator>, r: f64) -> Order {
    Order { tier: Arithmetic::Balls(BallOrder::new(operator, &ball(r), 100).unwrap()), bits: 100 }
}

/// In double-double, in triple-double and in balls.
fn orders(operator: &Arc<Operator>, r: f64) -> [Order; 3] {
    let [double, triple] = [88, 138].map(|bits| Order::new(operator, &ball(r), bits).unwrap());
    [double, triple, in_balls(operator, r)]
}

fn unit_vector(operator: &Operator, unknown: usize) -> Vec<ComplexBall> {
    let mut unknowns = vec![ComplexBall::zero(PRECISION); operator.unknowns()];
    unknowns[unknown] = ComplexBall::one(PRECISION);
    unknowns
}

fn sizes(unknowns: &[ComplexBall]) -> Vec<Mag> {
    unknowns.iter().map(ComplexBall::mag).collect()
}

fn norm(entries: impl IntoIterator<Item = f64>) -> f64 {
    entries.into_iter().fold(0.0, f64::hypot)
}

fn distance(found: impl IntoIterator<Item = ComplexBall>, exact: &[ComplexBall]) -> f64 {
    let found: Vec<_> = found.into_iter().collect();
    assert_eq!(found.len(), exact.len());
    norm(found.iter().zip(exact).map(|(found, exact)| plain(&(found - exact)).norm_sqr().sqrt()))
}

/// The tolerance is far below the share of any term that a test means to see.
#[track_caller]
fn assert_formula(bound: Mag, formula: f64) {
    let ratio = bound.to_f64() / formula;
    assert!((ratio - 1.0).abs() < 1e-11, "{bound:?} is {ratio} times its formula");
}

#[track_caller]
fn assert_attained(error: f64, bound: Mag, slack: f64) {
    let ratio = bound.to_f64() / error;
    assert!((1.0..slack).contains(&ratio), "{bound:?} is {ratio} times the truth");
}

/// A fixed sequence, so that a failure repeats.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % limit
    }

    fn complex(&mut self) -> Complex {
        let mut part = || self.below(2001) as f64 / 1000.0 - 1.0;
        Complex::new(part(), part())
    }

    /// Up to `count` of the first `among` unknowns are not zero. Direct sums are slow.
    fn unknowns(&mut self, operator: &Operator, count: usize, among: usize) -> Vec<ComplexBall> {
        let mut unknowns = vec![ComplexBall::zero(PRECISION); operator.unknowns()];
        for _ in 0..count {
            unknowns[self.below(among)] = complex_ball(self.complex());
        }
        unknowns
    }
}
