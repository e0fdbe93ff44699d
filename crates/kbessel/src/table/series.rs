//! A Taylor polynomial `P(u) ≈ K̃(r, centre + step·u)`, with a bound of how badly it solves
//! Bessel's equation for `|u| ≤ 1`.
//!
//! Proofs: `docs/bounds/kbessel.md`, "Taylor steps".

use interval_core::fast::compounded;
use interval_core::rug::ops::SubFrom;
use interval_core::rug::{Assign, Float};
use interval_core::{Mag, Unproven, require};

use crate::recurrence::Defect;
use crate::spread::ErrorBounds;

/// The most roundings between the data and one term of the recurrence.
const RECURRENCE_ROUNDINGS: f64 = 12.0;

/// The current polynomial. Its storage is reused from step to step.
pub(super) struct Series {
    r_squared: Float,
    coefficients: Vec<Float>,
    /// A bound of each coefficient in use.
    sizes: Vec<Mag>,
}

impl Series {
    /// Starts from `P(0)` and `P′(0)`, which have the working precision of at least 53 bits.
    pub(super) fn new(r: &Float, value: Float, slope: Float) -> Self {
        let r_squared = Float::with_val(value.prec(), r.square_ref());
        Self { r_squared, coefficients: vec![value, slope], sizes: Vec::new() }
    }

    pub(super) fn coefficients(&self) -> &[Float] {
        &self.coefficients[..self.sizes.len()]
    }

    pub(super) fn sizes(&self) -> &[Mag] {
        &self.sizes
    }

    fn unit(&self) -> Mag {
        Mag::pow2(-i64::from(self.r_squared.prec()))
    }

    /// Extends the first two coefficients until the rest are lost in rounding. Returns a bound of
    /// `ε² |x²P″ + xP′ + (r² − x²)P|`, with `ε = step/centre` and derivatives in `x`.
    pub(super) fn expand(&mut self, centre: f64, step: f64) -> Result<Mag, Unproven> {
        let precision = self.r_squared.prec();
        let ratio = Float::with_val(precision, step) / centre;
        let ratio_squared = ratio.clone().square();
        let step_squared = Float::with_val(precision, step).square();
        let constant = &step_squared - ratio_squared.clone() * &self.r_squared;
        let earlier = [(step_squared.clone() * &ratio) << 1, step_squared * &ratio_squared];

        let epsilon = Mag::new(step).over(centre);
        let order_squared = Mag::of_float(&self.r_squared) * (Mag::ONE + self.unit());
        let rounding = compounded(self.unit() * RECURRENCE_ROUNDINGS)?;
        let (a, l) = (Mag::new(step).powi(2), order_squared * epsilon.powi(2));
        let mut defect = Defect::new(epsilon, a, l, rounding);
        self.sizes.clear();
        self.sizes.extend(self.coefficients[..2].iter().map(Mag::of_float));
        self.sizes.iter().for_each(|&size| defect.push(size));
        let mut term = Float::new(precision);
        for n in 0.. {
            require(n < 2 * precision as usize, "the Bessel series converges")?;
            if self.coefficients.len() == n + 2 {
                self.coefficients.push(Float::new(precision));
            }
            let (known, unknown) = self.coefficients.split_at_mut(n + 2);
            let (next, index) = (&mut unknown[0], n as u64);
            next.assign(&ratio_squared * (index * index));
            next.sub_from(&constant);
            *next *= &known[n];
            term.assign(&ratio * ((index + 1) * (2 * index + 1)));
            term *= &known[n + 1];
            *next -= &term;
            for (factor, coefficient) in earlier.iter().zip(known[..n].iter().rev()) {
                term.assign(factor * coefficient);
                *next += &term;
            }
            *next /= (index + 1) * (index + 2);

            let size = Mag::of_float(next);
            self.sizes.push(size);
            defect.push(size);
            if defect.has_converged(Mag::ZERO) {
                break;
            }
        }
        Ok(defect.bound())
    }

    /// Replaces the first two coefficients by `P(−1)` and `P′(−1)·next_step/step`. Returns the
    /// rounding errors in `P(−1)` and `P′(−1)`.
    pub(super) fn advance(&mut self, step: f64, next_step: f64) -> Result<ErrorBounds, Unproven> {
        let mut value = Float::new(self.r_squared.prec());
        let mut slope = value.clone();
        for coefficient in self.coefficients().iter().rev() {
            slope.sub_from(&value);
            value.sub_from(coefficient);
        }
        self.coefficients[0] = value;
        self.coefficients[1] = slope * next_step / step;
        let rounding = compounded(self.unit() * (self.sizes.len() + 2) as f64)?;
        let weighted = self.sizes.iter().zip(0..).map(|(&size, k)| size * f64::from(k));
        Ok(ErrorBounds {
            value: rounding * self.sizes.iter().copied().sum::<Mag>(),
            derivative: rounding * weighted.sum::<Mag>(),
        })
    }
}
