//! Choosing the ray, the number type and the accuracy of one pass. All of it is estimates.

use std::ops::Range;

use interval_core::fast::{Dd, Tier};
use interval_core::{BOUND_PRECISION, Ball};
use lfft::{OVERSAMPLING, Plan, Ray};
use zeroscan::taps_needed;

use crate::{Arithmetic, Error, Form, Settings, limits};

/// Attempts come in pairs of rays. Each pair is more accurate than the one before.
pub(crate) const ATTEMPTS: u32 = 8;
/// Errors that cost only logarithmic time are pushed this many bits below the target.
const SPARE_BITS: f64 = 20.0;
/// Summing along the ray magnifies the samples' errors by up to this many bits.
const SUM_BITS: u32 = 5;

/// The bits of signal that a ray may give up, for a steeper angle that needs less of a file.
const LOSSES: [f64; 14] =
    [1.0, 3.0, 6.0, 9.0, 13.0, 18.0, 24.0, 32.0, 42.0, 56.0, 75.0, 100.0, 140.0, 200.0];
/// A file must give this many bits for its zeros to be told apart.
const FEWEST_BITS: f64 = 4.0;

/// The parameters of one transform.
pub(crate) struct Pass {
    /// The ray, for the approximate `r`.
    pub sketch: Ray,
    pub arithmetic: Arithmetic,
    /// The transform aims at an absolute error of `2^−bits`.
    pub bits: u32,
    /// Whether it is the best that a file supports, and short of the target.
    pub limited: bool,
    complex: bool,
}

impl Arithmetic {
    /// The choices, the cheapest first: a type, and the bits of signal that it gives up at the top
    /// of the range for a shorter transform.
    const CHOICES: [(Self, f64); 4] = [
        (Self::Double, 1.0),
        (Self::DoubleDouble, 6.0),
        (Self::DoubleDouble, 1.0),
        (Self::Multiprecision, 6.0),
    ];

    /// The choices for `form`, from `floor` up.
    fn choices(form: &Form, floor: Self, settings: &Settings) -> Vec<(Self, f64)> {
        let mut choices = Self::CHOICES.to_vec();
        if !form.is_refinable() {
            // A long series in multiprecision is slow, so its digits must have been asked for.
            let highest =
                if settings.insistent { Self::Multiprecision } else { Self::DoubleDouble };
            let types = [Self::Double, Self::DoubleDouble, Self::Multiprecision].into_iter();
            let types = types.filter(|&own| own <= highest.max(floor));
            choices = types.flat_map(|own| LOSSES.map(|lost| (own, lost))).collect();
        }
        choices.retain(|&(own, _)| own >= floor);
        choices
    }

    /// The type is chosen if it serves where the function is this many bits weaker than usual.
    /// Repairs in `f64` soon cost more than starting in double-double.
    fn weakness_bits(self) -> f64 {
        if self == Self::Double { 8.5 } else { 6.0 }
    }

    /// `log₂` of the error of the transform, from rounding and from a file's own limits.
    fn log2_noise(self, form: &Form, ray: &Ray) -> f64 {
        let level = f64::from(form.level());
        let pullback = Dd::UNIT * (4e4 + 4e3 * form.r * level) * level / ray.cos_theta();
        let (rounding, unit) = match self {
            Self::Double => (pullback + f64::UNIT * (4e3 + 1e2 * form.r * level), f64::UNIT),
            Self::DoubleDouble => (pullback, Dd::UNIT),
            Self::Multiprecision => (0.0, 0.0),
        };
        let from_file = form.given().map_or(0.0, |given| {
            let (_, error, terms) = given.along(ray);
            (error + 20.0 * unit * terms.powf(1.5)) * f64::from(1 << SUM_BITS)
        });
        // Two complex sums err several times as much as a real one.
        (rounding * if form.wave().is_some() { 1.0 } else { 4.0 } + from_file).log2()
    }

    /// The bytes in one number.
    fn bytes(self, bits: u32) -> f64 {
        match self {
            Self::Double => 8.0,
            Self::DoubleDouble => 16.0,
            Self::Multiprecision => 96.0 + f64::from(bits) / 8.0,
        }
    }
}

impl Pass {
    /// The cheapest pass, from `floor` up, that gives `target` bits at heights up to `height`.
    ///
    /// If a file cannot give them, it is the pass that gives the most.
    pub fn choose(
        form: &Form,
        height: f64,
        target: u32,
        (floor, settings): (Arithmetic, &Settings),
        variant: u32,
    ) -> Result<Self, Error> {
        let r = Ball::with_val(BOUND_PRECISION, form.r);
        let (mut best, mut within_reach) = (None, f64::NEG_INFINITY);
        for (arithmetic, lost) in Arithmetic::choices(form, floor, settings) {
            if arithmetic == Arithmetic::Multiprecision && height > limits::MULTIPRECISION_HEIGHT {
                break;
            }
            let odd = form.parity.is_odd();
            let sketch = Ray::reaching(form.level(), odd, r.clone(), height, lost, variant)?;
            let (signal, possible) =
                (sketch.log2_signal(height), -arithmetic.log2_noise(form, &sketch));
            let reach = possible + signal - arithmetic.weakness_bits();
            let bits = (f64::from(target) - signal + SPARE_BITS).min(possible + 4.0).ceil() as u32;
            let limited = reach < f64::from(target);
            let pass = Self { sketch, arithmetic, bits, limited, complex: form.wave().is_none() };
            if !limited {
                return Ok(pass);
            }
            // A costlier choice must be clearly better.
            if reach > within_reach + 1.0 {
                (best, within_reach) = (Some(pass), reach);
            }
        }
        if let Some(given) = form.given() {
            return best.filter(|_| within_reach >= FEWEST_BITS).ok_or_else(|| {
                let needed = f64::from(form.level()).sqrt() * (height + form.r + 40.0) / 2.0;
                Error::TooLarge(format!(
                    "the file's {} coefficients are too few or too coarse for the height {height:.0}, \
                     which this job must reach; about {needed:.0} to 15 decimals would do, or choose \
                     a lower height",
                    given.form().coefficients().len()
                ))
            });
        }
        Err(Error::TooLarge(format!(
            "a height of {height:.1e} is past the limit for multiprecision, and machine arithmetic \
             gives about {:.0} decimals there; ask for fewer digits",
            ((within_reach - 3.0) * std::f64::consts::LOG10_2).floor().max(0.0)
        )))
    }

    /// Attempt number `attempt` at `target` bits, after those before it fell short.
    pub fn attempt(
        form: &Form,
        window: &Range<f64>,
        target: u32,
        attempt: u32,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let height = window.start.abs().max(window.end.abs());
        let extra = (12 << (attempt / 2)) - 12;
        Self::choose(form, height, target + extra, (settings.arithmetic, settings), attempt)
    }

    /// The accuracy of each sample, and of interpolation relative to the mass.
    pub fn sample_bits(&self) -> u32 {
        self.bits + SUM_BITS
    }

    /// The accuracy to which the form is needed.
    pub fn form_bits(&self, form: &Form) -> u32 {
        self.sample_bits() + form.sensitivity_bits()
    }

    /// The precision of ball arithmetic. The pullback and the butterflies use up the excess.
    pub fn precision(&self) -> u32 {
        self.bits + 56 + (-self.sketch.cos_theta().log2()) as u32
    }

    pub fn plan(&self, window: &Range<f64>) -> Result<Plan, Error> {
        // Rounding the samples up to whole rows can widen the band a little.
        let band = 1.1 * std::f64::consts::PI / OVERSAMPLING;
        let margin = taps_needed(band, self.sample_bits()) + 2;
        Ok(Plan::new(&self.sketch, window.clone(), margin, self.bits)?)
    }

    /// The bytes that the transform holds at its peak.
    pub fn memory(&self, window: &Range<f64>) -> Result<f64, Error> {
        let plan = self.plan(window)?;
        let (outputs, rows) = (plan.outputs().count() as f64, plan.rows() as f64);
        let number = self.arithmetic.bytes(self.precision());
        // realfft keeps its outputs twice.
        let per_row = if self.arithmetic == Arithmetic::Double { 24.0 } else { 12.0 };
        let per_row = per_row + if self.complex { 8.0 } else { 0.0 };
        Ok(outputs * (16.0 + number) + rows * number * per_row)
    }
}
