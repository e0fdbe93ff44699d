//! `f(z)` at any points of the upper half-plane. Each takes the cheapest number type that serves.
//!
//! Derivation: `docs/bounds/form.md`, "Values at points".

use interval_core::fast::{Complex, Dd, LANES, Td, Tier};
use interval_core::rug::Rational;
use interval_core::{BOUND_PRECISION, Ball, ComplexBall, Mag, Unproven, require};
use maass_form::fourier_tail_bound;
use rayon::prelude::*;

use super::point_kernel::{PointKernel, point_kernel};
use super::ray_samples::RaySamples;
use super::view::{FormView, RayEstimate};
use crate::{Arithmetic, ComplexDecimal, Error, Form, Settings, Values, limits};

/// From this height up, the whole series is below the least radius that can be asked for.
const FADED_HEIGHT: f64 = 1000.0;
/// The bits beyond those asked for, at each attempt.
const SPARE_BITS: [u32; 3] = [8, 32, 128];
/// A file that errs by more than this gives no digit.
const USELESS_ERROR: f64 = 0.05;
/// Rounding is kept this many bits below a file's own error, which is only an estimate.
const BITS_BELOW_FILE: f64 = 10.0;
/// The bytes that a point and its value hold, besides their digits.
const POINT_BYTES: f64 = 500.0;

impl Form {
    /// Encloses `f(x + iy) = √y Σ aₙ e^{πr/2} K_ir(2πny) cs(2πnx)` at each point, where `cs` is
    /// the cosine for an even form and the sine for an odd one.
    ///
    /// One call is much quicker than a call for each point. A radius can depend on the other points.
    ///
    /// ```
    /// use lmaass::{Form, Settings};
    ///
    /// // The second point is −1/z for the first.
    /// let points = ["0.1+0.2i".parse()?, "-2+4i".parse()?];
    /// let f = Form::near("13.78")?.values_at(&points, &Settings::default())?.values;
    /// assert!(f[0].overlaps(&f[1]));
    /// # Ok::<(), lmaass::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a point is below [`limits::LOWEST_POINT`] or too low for the form's file, or if the job
    /// is past another limit.
    pub fn values_at(
        &self,
        points: &[ComplexDecimal],
        settings: &Settings,
    ) -> Result<Values<ComplexBall>, Error> {
        settings.check()?;
        settings.check_memory(points.len() as f64 * (POINT_BYTES + f64::from(settings.digits)))?;
        let form = self.view(settings);
        let mut points = points.iter().map(Point::new).collect::<Result<Vec<_>, _>>()?;
        let mut low: Vec<_> = points.iter_mut().filter(|z| z.height < FADED_HEIGHT).collect();
        low.sort_by(|a, b| a.height.total_cmp(&b.height));
        // A file can give more digits at a greater height, so there each octave has its own pass.
        let octave = |point: &Point| point.height.min(1.0).log2().floor();
        for alike in low.chunk_by_mut(|a, b| form.is_refinable() || octave(a) == octave(b)) {
            Pass::new(&*form, alike[0].height, settings)?.run(alike)?;
        }
        let summary = form.enclose(0, settings)?.summary();
        let faded = ComplexBall::zero(2).widened(fourier_tail_bound(&summary.r, FADED_HEIGHT, 0)?);
        let value = |point: Point| {
            let value = if point.height < FADED_HEIGHT { point.best } else { faded.clone() };
            if summary.self_dual { value.re.into() } else { value }
        };
        Values::new(&*form, points.into_iter().map(value).collect(), ComplexBall::rad, settings)
    }
}

/// A point that was asked for, and the work on it so far.
struct Point {
    /// Moved by an integer to `|x| ≤ 1/2`.
    x: Rational,
    y: Rational,
    /// A lower bound of `y`.
    height: f64,
    best: ComplexBall,
    is_settled: bool,
}

impl Point {
    fn new(z: &ComplexDecimal) -> Result<Self, Error> {
        let (x, y) = (z.re.to_rational(), z.im.to_rational());
        if y <= 0 {
            return Err(Error::BadInput(format!(
                "z = {z:.50} is not in the upper half-plane; give a point such as 0.3+0.01i"
            )));
        }
        if z.im.to_f64() < limits::LOWEST_POINT {
            return Err(Error::TooLarge(format!(
                "Im z is below the limit of {:e}; choose a higher point",
                limits::LOWEST_POINT
            )));
        }
        // This conversion rounds toward zero.
        let height = if y < FADED_HEIGHT { y.to_f64() } else { FADED_HEIGHT };
        let x = x.clone() - x.round();
        Ok(Self { x, y, height, best: ComplexBall::whole(2), is_settled: false })
    }

    fn to_ball(&self, precision: u32) -> ComplexBall {
        ComplexBall::new(Ball::with_val(precision, &self.x), Ball::with_val(precision, &self.y))
    }
}

/// The work on points that share their tables.
struct Pass<'a> {
    form: &'a dyn FormView,
    /// No point is lower.
    height: f64,
    estimate: RayEstimate,
    radius: Mag,
    settings: &'a Settings,
}

impl<'a> Pass<'a> {
    fn new(form: &'a dyn FormView, lowest: f64, settings: &'a Settings) -> Result<Self, Error> {
        let height = lowest.min(1.0);
        let estimate = form.estimate(height);
        if estimate.error > USELESS_ERROR {
            return Err(Error::TooLarge(format!(
                "the file's coefficients are too few or too coarse for Im z = {lowest:.1e}; \
                 choose a higher point"
            )));
        }
        Ok(Self { form, height, estimate, radius: settings.radius(), settings })
    }

    /// The `points` must ascend in height.
    fn run(&self, points: &mut [&mut Point]) -> Result<(), Error> {
        let of_file = (BITS_BELOW_FILE - self.estimate.error.log2()) as u32;
        let attempts = if self.form.is_refinable() { SPARE_BITS.len() } else { 1 };
        for (attempt, spare) in SPARE_BITS[..attempts].iter().enumerate() {
            if points.iter().all(|point| point.is_settled) {
                break;
            }
            let bits = self.settings.bits().min(of_file) + spare;
            let form_bits = bits + self.form.equation().sensitivity_bits();
            let enclosure = self.form.enclose(form_bits, self.settings)?;
            let samples = self.form.samples(&enclosure, self.height, bits);
            self.in_machine_tier::<f64>(Arithmetic::Double, &samples, points)?;
            self.in_machine_tier::<Dd>(Arithmetic::DoubleDouble, &samples, points)?;
            self.in_machine_tier::<Td>(Arithmetic::TripleDouble, &samples, points)?;
            self.in_balls(&samples, bits, attempt + 1 == attempts, points)?;
        }
        Ok(())
    }

    fn record(&self, point: &mut Point, value: ComplexBall) {
        if value.rad() < point.best.rad() {
            point.best = value;
        }
        let is_limited = self.estimate.error > self.radius.to_f64() && point.best.rad().is_finite();
        point.is_settled = is_limited || point.best.rad() <= self.radius;
    }

    /// Whether the tier is worth a try. The estimate is low, since a try that fails costs little.
    fn should_serve<T: Tier>(&self, point: &Point) -> bool {
        let size = self.form.equation().r + 10.0;
        let noise =
            T::UNIT * (size + self.estimate.roundings) + T::Wide::UNIT * 10.0 * size / point.height;
        noise <= self.radius.to_f64().max(self.estimate.error / BITS_BELOW_FILE.exp2())
    }

    fn in_machine_tier<T: Tier>(
        &self,
        tier: Arithmetic,
        samples: &RaySamples<'_>,
        points: &mut [&mut Point],
    ) -> Result<(), Unproven> {
        let mut open = unsettled(points);
        open.retain(|point| self.settings.arithmetic <= tier && self.should_serve::<T>(point));
        if open.is_empty() {
            return Ok(());
        }
        // Whatever a kernel cannot do is left to the next type.
        let Ok(kernel) = point_kernel::<T>(self.form, samples) else { return Ok(()) };
        self.in_packs(&mut open, &|pack| Ok(enclose_pack(&*kernel, pack).unwrap_or_default()))
    }

    fn in_balls(
        &self,
        samples: &RaySamples<'_>,
        bits: u32,
        is_last: bool,
        points: &mut [&mut Point],
    ) -> Result<(), Unproven> {
        let mut open = unsettled(points);
        let Some((first, others)) = open.split_first_mut() else { return Ok(()) };
        let expansion = samples.in_balls()?;
        // The pullback magnifies a radius by 1/y. The rest covers the slope of f and long sums.
        let value = |point: &Point| {
            expansion.value(&point.to_ball(bits + 56 + -point.height.log2() as u32))
        };
        let probe = value(first)?;
        self.record(first, probe);
        // If that is too wide, the form needs more bits, and the others can wait for them.
        if !(first.is_settled || is_last) {
            return Ok(());
        }
        self.in_packs(others, &|pack| pack.iter().map(|point| value(point)).collect())
    }

    /// Records what `enclose` gives for each pack: all its values, or none.
    fn in_packs(&self, points: &mut [&mut Point], enclose: &Encloser<'_>) -> Result<(), Unproven> {
        self.settings.begin("evaluating the form", points.len() as u64)?;
        points.par_chunks_mut(LANES).try_for_each(|pack| {
            let values = enclose(pack)?;
            pack.iter_mut().zip(values).for_each(|(point, value)| self.record(point, value));
            self.settings.advance(pack.len() as u64)
        })
    }
}

type Encloser<'a> = dyn Fn(&[&mut Point]) -> Result<Vec<ComplexBall>, Unproven> + Sync + 'a;

fn unsettled<'p>(points: &'p mut [&mut Point]) -> Vec<&'p mut Point> {
    points.iter_mut().filter(|point| !point.is_settled).map(|point| &mut **point).collect()
}

/// Encloses `f` at one to [`LANES`] points.
fn enclose_pack<T: Tier>(
    kernel: &dyn PointKernel<T>,
    points: &[&mut Point],
) -> Result<Vec<ComplexBall>, Unproven> {
    let mut lanes = [Complex::<T::Wide>::default(); LANES];
    for (lane, point) in lanes.iter_mut().zip(points) {
        *lane = Complex { re: rounded(&point.x)?, im: rounded(&point.y)? };
    }
    let first = lanes[0];
    lanes[points.len()..].fill(first);
    let lowest = points.iter().map(|point| point.height).fold(f64::INFINITY, f64::min);
    let error = kernel.error(Mag::new(T::Wide::UNIT), Mag::new(0.5).over(lowest), lowest)?;
    let Complex { re, im } = kernel.values(&[Complex::pack(lanes)])?[0];
    let value = |lane| ComplexBall::new(T::lane(re, lane).to_ball(), T::lane(im, lane).to_ball());
    Ok((0..points.len()).map(|lane| value(lane).widened(error)).collect())
}

/// Rounds with a relative error of at most one unit, which is checked.
fn rounded<P: Tier>(coordinate: &Rational) -> Result<P, Unproven> {
    let ball = Ball::with_val(P::PRECISION + BOUND_PRECISION, coordinate);
    let (rounded, error) = P::round(&ball);
    let is_close = error.is_zero() || error * ball.recip_mag() <= Mag::new(P::UNIT);
    require(is_close, "the point is known to the tier's unit").map(|()| rounded)
}
