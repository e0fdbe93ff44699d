//! Whether zeros lie where `Φ′ < 0`. Every sign here is proven.

use lmaass::{Ball, CompactBall, ComplexBall};
use lmaass_survey::StoredForm;
use serde::Serialize;

const PRECISION: u32 = 64;
/// Stirling's series for `ψ` is used at `z + SHIFT`.
const SHIFT: i64 = 32;

/// How the zeros lie to the places where the smooth density `Φ′` is negative.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct NegativeDensity {
    /// The forms for which `Φ′(r) < 0` is proven.
    pub forms: u64,
    /// The zeros at which `Φ′ < 0` is proven.
    pub zeros_inside: u64,
    /// The zeros whose enclosures leave the sign open. At all others, `Φ′ > 0` is proven.
    pub zeros_undecided: u64,
}

impl NegativeDensity {
    pub(crate) fn of(form: &StoredForm) -> Self {
        let mut found = Self::default();
        let r = form.r.with_precision(PRECISION);
        let density = Density::new(form.form.level, form.parity.is_odd(), r);
        found.add_zeros(&density, &form.zeros);
        if form.central_order > 0 {
            found.add_zero(&density.at(&Ball::zero(PRECISION)));
        }
        found
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.forms += other.forms;
        self.zeros_inside += other.zeros_inside;
        self.zeros_undecided += other.zeros_undecided;
    }

    fn add_zero(&mut self, density: &Ball) {
        self.zeros_inside += u64::from(density.is_negative());
        self.zeros_undecided += u64::from(!density.is_negative() && !density.is_positive());
    }

    /// Walks away from `r` on each side, until one bound covers all the zeros left there.
    fn add_zeros(&mut self, density: &Density, zeros: &[CompactBall]) {
        let r = &density.r;
        self.forms += u64::from(density.at(r).is_negative());
        let (below, above) = zeros.split_at(zeros.partition_point(|t| t.to_f64() < r.to_f64()));
        let ball = |zero: &CompactBall| zero.to_ball().with_precision(PRECISION);
        let below = below.iter().rev().map(ball).take_while(|t| !density.is_positive_up_to(t));
        let above = above.iter().map(ball).take_while(|t| !density.is_positive_from(t));
        below.chain(above).for_each(|t| self.add_zero(&density.at(&t)));
    }
}

/// `2πΦ′`. The derivations are in `docs/bounds/density.md`.
struct Density {
    odd: bool,
    r: Ball,
    /// `ln(N/π²)`.
    ln_scale: Ball,
}

impl Density {
    fn new(level: u32, odd: bool, r: Ball) -> Self {
        let ln_scale = (Ball::with_val(PRECISION, level) / Ball::pi(PRECISION).square()).ln();
        Self { odd, r, ln_scale }
    }

    fn at(&self, t: &Ball) -> Ball {
        &self.ln_scale + self.digamma(t + &self.r) + self.digamma(t - &self.r)
    }

    /// Whether `Φ′ > 0` is proven on `[t, ∞)`.
    fn is_positive_from(&self, t: &Ball) -> bool {
        self.r.is_positive() && self.r.is_below(t) && self.at(t).is_positive()
    }

    /// Whether `Φ′ > 0` is proven on `[0, t]`.
    fn is_positive_up_to(&self, t: &Ball) -> bool {
        let least = &self.ln_scale + self.digamma(self.r.clone()) + self.digamma(t - &self.r);
        t.is_below(&self.r) && least.is_positive()
    }

    /// `Re ψ((1/2 + ε + iy)/2)`, which grows with `|y|`.
    fn digamma(&self, y: Ball) -> Ball {
        let x = Ball::with_val(PRECISION, if self.odd { 0.75 } else { 0.25 });
        let y = y / 2;
        let square = y.square();
        let recurrence = (0..SHIFT).fold(Ball::zero(PRECISION), |sum, k| {
            let x = &x + k;
            sum + &x / (x.square() + &square)
        });
        let w = ComplexBall::new(x + SHIFT, y);
        let remainder = (w.re.powi(4) * 120).recip_mag();
        let inverse = w.recip();
        let series = w.norm_squared().ln() / 2 - &inverse.re / 2 - (&inverse * &inverse).re / 12;
        series.widened(remainder) - recurrence
    }
}

#[cfg(test)]
mod tests {
    use lmaass::Mag;
    use proptest::prelude::*;
    use turing_check::{LFunction, Symmetry};

    use super::*;

    fn ball(value: f64) -> Ball {
        Ball::with_val(PRECISION, value)
    }

    /// The remainder is nearly sharp on the real line. `ψ(1/4) = −γ − π/2 − 3 ln 2`.
    #[test]
    fn digamma_holds_a_known_value() {
        let exact = -0.577_215_664_901_532_9 - std::f64::consts::FRAC_PI_2 - 8f64.ln();
        let value = Density::new(1, false, ball(1.0)).digamma(ball(0.0));
        assert!(value.contains(&ball(exact)) && value.rad() < Mag::new(1e-8));
        assert!((value.to_f64() - exact).abs() > 0.99 * value.rad().to_f64());
    }

    #[test]
    fn a_zero_on_the_edge_is_undecided() {
        // The density of this form is negative from 12.198 to 15.220.
        let zeros = [(3.0, 0.0), (12.198, 0.002), (13.0, 0.0), (15.21, 0.0), (15.23, 0.0)];
        let zeros = zeros.map(|(t, rad)| ball(t).widened(Mag::new(rad)).into());
        let mut found = NegativeDensity::default();
        found.add_zeros(&Density::new(1, false, ball(13.779_751)), &zeros);
        assert_eq!(found, NegativeDensity { forms: 1, zeros_inside: 2, zeros_undecided: 1 });
    }

    proptest! {
        #[test]
        fn is_the_slope_of_the_phase(level in 1..50u32, odd: bool, r in 0.1..60.0, t in 0.0..90.0) {
            let symmetry = Symmetry::SelfDual { root_number: 1 };
            let function = LFunction::new(level, odd, &ball(r), symmetry).unwrap();
            let [left, right] =
                [-1e-9, 1e-9].map(|step| function.phase(&(Ball::with_val(160, t) + step)));
            let slope = ((right - left) * Ball::pi(160) / 1e-9).widened(Mag::new(1e-14));
            let density = Density::new(level, odd, ball(r)).at(&ball(t));
            prop_assert!(density.overlaps(&slope) && density.rad() < Mag::new(2e-8));
        }

        #[test]
        fn the_walk_skips_no_negative_place(level in 1..4u32, odd: bool, r in 0.1..20.0) {
            let density = Density::new(level, odd, ball(r));
            let zeros: Vec<CompactBall> = (0..50).map(|k| ball(0.5 * f64::from(k)).into()).collect();
            let mut found = NegativeDensity::default();
            found.add_zeros(&density, &zeros);
            let inside = zeros.iter().filter(|t| density.at(&t.to_ball()).is_negative());
            prop_assert_eq!(found.zeros_inside, inside.count() as u64);
        }
    }
}
