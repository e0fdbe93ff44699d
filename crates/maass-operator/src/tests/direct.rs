//! The rows and the jumps from their definitions, tile by tile, with none of the kernels.

use interval_core::{Ball, ComplexBall};
use kbessel::Table;
use maass_form::{Cusp, Row, fourier_modes};

use super::{PRECISION, ball, plain};
use crate::Operator;

pub struct Direct<'a> {
    operator: &'a Operator,
    table: Table,
    /// The cusp, `m` and `b(m)`.
    pub terms: Vec<(usize, usize, ComplexBall)>,
}

fn two_pi() -> Ball {
    Ball::pi(PRECISION) * 2
}

impl<'a> Direct<'a> {
    pub fn new(operator: &'a Operator, r: f64, unknowns: &[ComplexBall]) -> Self {
        let cusps = operator.classes().cusps();
        let term = |(unknown, b): (usize, &ComplexBall)| {
            let (cusp, m) = operator.place(unknown);
            let (own, origin) = (cusps.list()[cusp], operator.classes().origins[cusp]);
            let turns = -(m as i64) * i64::from(origin);
            let phase = ComplexBall::root_of_unity(turns, own.period.into(), PRECISION);
            (cusp, m, b * phase * ball(own.step().into()).sqrt())
        };
        let terms = unknowns.iter().enumerate().filter(|(_, b)| !b.mag().is_zero()).map(term);
        let (least, most) = (3.0 / f64::from(cusps.level()), 12.0 * (operator.terms() + 3) as f64);
        let table = Table::new(&ball(r), least, most, 170).unwrap();
        Self { operator, table, terms: terms.collect() }
    }

    /// `K̃` in plain floats.
    pub fn bessel(&self, x: f64) -> f64 {
        self.table.value(&ball(x)).unwrap().to_f64()
    }

    /// `√y K̃(2πνy)`.
    pub fn wave(&self, nu: &Ball, y: &Ball) -> Ball {
        self.table.value(&(two_pi() * nu * y)).unwrap() * y.sqrt()
    }

    /// `Φ(w)` on each tile, `moved` first. It is not divided by `κ`.
    fn on_tiles(&self, w: &ComplexBall, moved: fn(Row) -> Row) -> Vec<ComplexBall> {
        let (cusps, parity) = (self.operator.classes().cusps(), self.operator.classes().parity());
        let sized = |(cusp, m, b): &(usize, usize, ComplexBall)| {
            b * self.wave(&ball(*m as f64), &(&w.im / i64::from(cusps.list()[*cusp].period)))
        };
        let sized: Vec<_> = self.terms.iter().map(sized).collect();
        let on_tile = |row: Row| {
            let mut sum = ComplexBall::zero(PRECISION);
            for half in cusps.halves(parity, moved(row), w).unwrap() {
                let angle = two_pi() * &half.point.re;
                for (term, size) in self.terms.iter().zip(&sized).filter(|t| t.0.0 == half.cusp) {
                    sum += &(ComplexBall::cis(&(&angle * term.1 as i64)) * size * &half.factor);
                }
            }
            sum
        };
        crate::classes::rows(cusps, &self.operator.classes().origins).map(on_tile).collect()
    }

    /// The means of `e(−νx) [Φ(w) − SΦ(−1/w)]_c / κ`.
    pub fn rows(&self) -> Vec<ComplexBall> {
        let (operator, cusps) = (self.operator, self.operator.classes().cusps().list());
        let (level, points) = (operator.classes().level(), operator.points as i64);
        let constants = (0..cusps.len()).filter(|&cusp| cusps[cusp].first == cusps[cusp].step());
        let kinds: Vec<_> = constants
            .map(|cusp| (cusp, 0))
            .chain((0..operator.unknowns()).map(|unknown| operator.place(unknown)))
            .collect();
        let per_kappa = match operator.classes().parity().is_odd() {
            true => ComplexBall::one(PRECISION).times_i() * 2.0,
            false => ComplexBall::one(PRECISION) * 2.0,
        };
        let roots: Vec<_> = (0..level as i64)
            .map(|turns| ComplexBall::root_of_unity(-turns, level as i64, PRECISION))
            .collect();
        let mut rows = Vec::new();
        for &height in operator.heights() {
            let mut sums = vec![ComplexBall::zero(PRECISION); kinds.len()];
            for q in -points..points {
                let w = ComplexBall::new(ball(q as f64 + 0.5) / (2 * points), ball(height));
                let own = self.on_tiles(&w, |row| row);
                let image = self.on_tiles(&-w.recip(), |(a, b)| (b, -a));
                let mut modes = vec![ComplexBall::one(PRECISION)];
                modes.extend(fourier_modes(&(-&w.re / level as i64), operator.frequencies()));
                let mut components = std::collections::HashMap::new();
                for (sum, &(cusp, m)) in sums.iter_mut().zip(&kinds) {
                    let Cusp { width, period, .. } = cusps[cusp];
                    let frequency = m * level / period as usize;
                    let component =
                        components.entry((cusp, frequency % level)).or_insert_with(|| {
                            let start: usize = cusps[..cusp].iter().map(|c| c.width as usize).sum();
                            let total =
                                (0..width as usize).fold(ComplexBall::zero(2), |total, j| {
                                    total
                                        + (&own[start + j] - &image[start + j])
                                            * &roots[frequency * j % level]
                                });
                            total / ball(width.into()).sqrt()
                        });
                    *sum += &(&*component * &modes[frequency]);
                }
            }
            rows.extend(sums.into_iter().map(|sum| sum * &per_kappa / (2 * points)));
        }
        rows
    }

    /// The largest jump at `w`, and that of the derivative in `log |w|` by a central difference.
    pub fn jumps(&self, w: &ComplexBall) -> [f64; 2] {
        const STEP: f64 = 1e-15;
        let sign = if self.operator.classes().parity().is_odd() { -1.0 } else { 1.0 };
        let combined = |w: &ComplexBall, sign: f64| -> Vec<_> {
            let (own, other) = (self.on_tiles(w, |row| row), self.on_tiles(w, |(a, b)| (b, a)));
            own.into_iter().zip(other).map(|(own, other)| own + other * sign).collect()
        };
        let [outer, inner] = [STEP, -STEP].map(|step| combined(&(w * ball(step).exp()), sign));
        let slopes = outer.iter().zip(inner).map(|(outer, inner)| (outer - inner) / (2.0 * STEP));
        [combined(w, -sign), slopes.collect()]
            .map(|jumps| jumps.iter().map(|z| plain(z).norm_sqr().sqrt()).fold(0.0, f64::max))
    }
}
