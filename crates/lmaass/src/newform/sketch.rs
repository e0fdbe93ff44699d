//! Quick values of a form in plain floats, for pictures. They prove nothing.

use std::fmt;

use interval_core::fast::{Complex, Dd, LANES, Lanes};

use super::point_kernel::{PointKernel, point_kernel};
use crate::{Error, Form, FormSummary, Settings};

/// The decimals aimed at.
const DIGITS: u32 = 7;
/// Below this height, floats cannot find the pullback of a point near a cusp.
const LOWEST: f64 = 2e-8;
/// A file serves down to where its error may reach this.
const VISIBLE_ERROR: f64 = 0.02;

/// A form that is ready to give millions of values, to about six decimals and unproven.
///
/// [`Form::values_at`] gives proven ones.
pub struct Sketch {
    form: FormSummary,
    kernel: Box<dyn PointKernel<f64>>,
    lowest: f64,
    /// Whether a file ends the picture at `lowest`, and not the caller or the floats.
    is_cut_short: bool,
    settings: Settings,
}

impl Form {
    /// Prepares for quick, unproven values at points with `y ≥ lowest`.
    ///
    /// # Errors
    /// If the form could not be refined, or its file is too coarse for any value.
    pub fn sketch(&self, lowest: f64, settings: &Settings) -> Result<Sketch, Error> {
        let settings = settings.clone().digits(DIGITS);
        settings.check()?;
        let (form, asked) = (self.view(&settings), LOWEST.max(lowest).min(1.0));
        let heights = std::iter::successors(Some(asked), |height| Some(1.1 * height));
        let serves = |&height: &f64| form.estimate(height).error <= VISIBLE_ERROR;
        let lowest = heights.take_while(|&height| height <= 1.1).find(serves).ok_or_else(|| {
            let cause = "the file's coefficients are too few or too coarse for a picture";
            Error::TooLarge(cause.to_owned())
        })?;
        let bits = settings.bits();
        let enclosure = form.enclose(bits + form.equation().sensitivity_bits(), &settings)?;
        let kernel = point_kernel(&*form, &form.samples(&enclosure, lowest, bits))?;
        let is_cut_short = lowest > asked;
        Ok(Sketch { form: enclosure.summary(), kernel, lowest, is_cut_short, settings })
    }
}

impl Sketch {
    /// The form.
    pub fn form(&self) -> &FormSummary {
        &self.form
    }

    /// The height below which the form's file has too few coefficients, if that is above the
    /// height asked for.
    pub fn floor(&self) -> Option<f64> {
        self.is_cut_short.then_some(self.lowest)
    }

    /// The real and imaginary parts of `f(x + iy)` for each `x`.
    ///
    /// A `y` below the height asked for, the [`floor`](Self::floor) or `2·10⁻⁸` is raised to that.
    ///
    /// # Errors
    /// If a coordinate is not finite, or the job is interrupted.
    pub fn row(&self, xs: &[f64], y: f64) -> Result<Vec<[f64; 2]>, Error> {
        self.settings.proceed()?;
        if !(y.is_finite() && xs.iter().all(|x| x.is_finite())) {
            return Err(Error::BadInput("a point's coordinates must be finite".to_owned()));
        }
        // The form has long faded at the upper end.
        let im = Dd::from(Lanes::from(y.clamp(self.lowest, 1e6)));
        let pack = |xs: &[f64]| {
            let x = Lanes::from_fn(|lane| xs[lane.min(xs.len() - 1)]);
            Complex { re: (x - x.round()).into(), im }
        };
        let packs = self.kernel.values(&xs.chunks(LANES).map(pack).collect::<Vec<_>>())?;
        let value = |k: usize| [packs[k / LANES].re.0[k % LANES], packs[k / LANES].im.0[k % LANES]];
        Ok((0..xs.len()).map(value).collect())
    }
}

impl fmt::Debug for Sketch {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Sketch").field("form", &self.form).finish_non_exhaustive()
    }
}
