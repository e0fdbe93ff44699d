//! Choosing the ray, the number type and the accuracy of one pass. All of it is estimates.

use std::ops::Range;

use interval_core::fast::{Dd, Td, Tier};
use interval_core::{BOUND_PRECISION, Ball, bits_for_digits};
use lfft::Ray;

use super::ray_plan::{RayPlan, SUM_BITS, height_of};
use crate::newform::{FormView, RayEstimate, RoughEquation};
use crate::{Arithmetic, Error, Settings, limits};

/// Attempts come in pairs of rays. Each pair is more accurate than the one before.
pub(crate) const ATTEMPTS: u32 = 8;
/// Errors that cost only logarithmic time are pushed this many bits below the target.
const SPARE_BITS: f64 = 20.0;

/// The bits of signal that a ray may give up, for a steeper angle that needs less of a file.
const LOSSES: [f64; 14] =
    [1.0, 3.0, 6.0, 9.0, 13.0, 18.0, 24.0, 32.0, 42.0, 56.0, 75.0, 100.0, 140.0, 200.0];
/// A window is short if its length is below this share of its height.
const SHORT_WINDOW: f64 = 1e-3;
/// A file must give this many bits for its zeros to be told apart.
const FEWEST_BITS: f64 = 4.0;

impl Arithmetic {
    /// A type, and the bits of signal that it gives up at the top of the range for a shorter
    /// transform.
    const CHOICES: [(Self, f64); 6] = [
        (Self::Double, 1.0),
        (Self::DoubleDouble, 6.0),
        (Self::DoubleDouble, 1.0),
        (Self::TripleDouble, 3.0),
        (Self::TripleDouble, 13.0),
        (Self::Multiprecision, 6.0),
    ];

    /// The type is chosen if it serves where the function is this many bits weaker than usual.
    /// Repairs in `f64` soon cost more than starting in double-double. But a short window at the end of
    /// a ray has no zero of the gamma factor, and the weakest of `n` zeros has a slope near `n^{−1/3}`.
    fn weakness_bits(self, window: &Range<f64>) -> f64 {
        let length = window.end - window.start;
        match self {
            Self::Double if length < SHORT_WINDOW * height_of(window) => {
                (4.0 + (length + 1.0).log2() / 3.0).min(8.5)
            }
            Self::Double => 8.5,
            _ => 6.0,
        }
    }

    /// `log₂` of the error of the transform, from rounding and from a file's own limits.
    fn log2_noise(self, form: &RoughEquation, ray: &Ray, own: &RayEstimate) -> f64 {
        // A twist is sampled at the level of its form, but lower down.
        let conductor = f64::from(form.conductor);
        let level = f64::from(form.level) / conductor.powi(2);
        let units = (4e4 + 4e3 * form.r * level) * level * conductor / ray.cos_theta();
        let (rounding, unit) = match self {
            Self::Double => {
                (units * Dd::UNIT + f64::UNIT * (4e3 + 1e2 * form.r * level), f64::UNIT)
            }
            Self::DoubleDouble => (units * Dd::UNIT, Dd::UNIT),
            Self::TripleDouble => (units * Td::UNIT, Td::UNIT),
            Self::Multiprecision => (0.0, 0.0),
        };
        let from_file = (own.error + unit * own.roundings) * f64::from(1 << SUM_BITS);
        // Two complex sums err several times as much as a real one.
        (rounding * form.gain * if form.wave.is_some() { 1.0 } else { 4.0 } + from_file).log2()
    }
}

/// Chooses the passes of one job.
#[derive(Clone, Copy)]
pub(crate) struct Planner<'a> {
    form: &'a dyn FormView,
    settings: &'a Settings,
    /// The cheapest type allowed.
    floor: Arithmetic,
    has_triple_double: bool,
    /// The height that the user named. Limits apply to it, and not to the margins past it.
    asked_height: f64,
}

impl<'a> Planner<'a> {
    pub fn new(form: &'a dyn FormView, asked: &Range<f64>, settings: &'a Settings) -> Self {
        let (floor, asked_height) = (settings.arithmetic, height_of(asked));
        Self { form, settings, floor, has_triple_double: true, asked_height }
    }

    /// For values of `L`, which are summed in double-double or in balls.
    pub fn off_the_line(self) -> Self {
        let floor = match self.floor {
            Arithmetic::Double | Arithmetic::DoubleDouble => Arithmetic::DoubleDouble,
            _ => Arithmetic::Multiprecision,
        };
        Self { floor, has_triple_double: false, ..self }
    }

    /// Each type and loss worth a look, the simplest first.
    fn choices(&self) -> Vec<(Arithmetic, f64)> {
        use Arithmetic::{Double, DoubleDouble, Multiprecision, TripleDouble};
        let mut choices = Arithmetic::CHOICES.to_vec();
        let mut highest = Multiprecision;
        if !self.form.is_refinable() {
            let with_losses = |own| LOSSES.map(|lost| (own, lost));
            choices =
                [Double, DoubleDouble, TripleDouble, Multiprecision].map(with_losses).concat();
            // A long series in multiprecision is slow, so its digits must have been asked for.
            if !self.settings.insistent {
                highest = DoubleDouble.max(self.floor);
            }
        }
        if self.asked_height > limits::MULTIPRECISION_HEIGHT {
            highest = highest.min(TripleDouble);
        }
        choices.retain(|&(own, _)| own != TripleDouble || self.has_triple_double);
        choices.retain(|(own, _)| (self.floor..=highest).contains(own));
        choices
    }

    /// The cheapest pass that gives `target` bits in `window`.
    ///
    /// If a file cannot give them, it is the pass that gives the most.
    pub fn choose(&self, window: &Range<f64>, target: u32, variant: u32) -> Result<RayPlan, Error> {
        let (form, height) = (self.form.equation(), height_of(window));
        let r = Ball::with_val(BOUND_PRECISION, form.r);
        let (mut cheapest, mut least_cost) = (None, f64::INFINITY);
        let (mut finest, mut best_merit) = (None, f64::NEG_INFINITY);
        let mut within_reach = f64::NEG_INFINITY;
        for (arithmetic, lost) in self.choices() {
            let Ok(sketch) = Ray::reaching(form.level, form.odd, r.clone(), height, lost, variant)
            else {
                continue;
            };
            let own = self.form.estimate(form.lowest_on(&sketch));
            let (signal, possible) =
                (sketch.log2_signal(height), -arithmetic.log2_noise(form, &sketch, &own));
            let reach = possible + signal - arithmetic.weakness_bits(window);
            let bits = (f64::from(target) - signal + SPARE_BITS).min(possible + 4.0).ceil() as u32;
            let needed_bits = (f64::from(target) - signal).ceil() as u32;
            let limited = reach < f64::from(target);
            let (complex, terms) = (form.wave.is_none(), own.terms);
            let pass = RayPlan { sketch, arithmetic, bits, needed_bits, limited, complex, terms };
            let cost = pass.cost(window);
            // A first look at a file trades a bit for twice the speed. The next pass spares nothing.
            let merit = reach - if variant == 0 { cost.log2() } else { 0.0 };
            within_reach = within_reach.max(reach);
            // A later choice must be clearly better: twice as accurate, or twice as quick.
            if limited && reach >= FEWEST_BITS && merit > best_merit + 1.0 {
                (finest, best_merit) = (Some(pass), merit);
            } else if !limited && cost < least_cost / 2.0 {
                (cheapest, least_cost) = (Some(pass), cost);
            }
        }
        let finest = finest.filter(|_| !self.form.is_refinable());
        cheapest.or(finest).ok_or_else(|| self.refusal(height, f64::from(target) - within_reach))
    }

    /// Attempt number `attempt` at `target` bits, after those before it fell short.
    pub fn attempt(
        &self,
        window: &Range<f64>,
        target: u32,
        attempt: u32,
    ) -> Result<RayPlan, Error> {
        self.choose(window, target + (12 << (attempt / 2)) - 12, attempt)
    }

    /// Says what to ask for, where the best pass is short by `missing_bits`.
    fn refusal(&self, height: f64, missing_bits: f64) -> Error {
        if let Some(shortage) = self.form.shortage(height).filter(|_| missing_bits.is_finite()) {
            return Error::TooLarge(shortage);
        }
        let limit = limits::MULTIPRECISION_HEIGHT;
        let Settings { digits, .. } = *self.settings;
        let saved = |fewer: u32| f64::from(bits_for_digits(digits) - bits_for_digits(fewer));
        let advice = match (1..digits).rev().find(|&fewer| saved(fewer) >= missing_bits) {
            Some(most) => format!("ask for fewer digits, at most {most}, or"),
            None => "even one decimal needs it here, so".to_owned(),
        };
        Error::TooLarge(format!(
            "a height of {} is past the limit for multiprecision, which this job needs; {advice} \
             choose a height of at most {limit}",
            self.asked_height
        ))
    }
}

#[cfg(test)]
mod tests;
