//! `L(s)` and its derivatives. Points that ask for like passes share one.

use interval_core::ComplexBall;

use super::cauchy_ring::{CauchyRing, Order};
use super::l_on_ray::PointPass;
use super::planner::{ATTEMPTS, Planner};
use crate::error::within_limit;
use crate::newform::{Enclosure, FormView};
use crate::{ComplexDecimal, Error, Form, Settings, Values, limits};

/// The most values of `L` in a shared pass, in double-double and in balls. Either holds about
/// 2 MiB, and takes several times as long as its sampling.
const MOST_SHARING: [u32; 2] = [512, 16];

impl Form {
    /// Encloses derivative number `derivative` of `L` at each point. Number 0 is `L` itself.
    ///
    /// One call is much quicker than a call for each point. A radius can depend on the other points.
    ///
    /// # Errors
    /// If the job is past a limit.
    pub fn l_values(
        &self,
        points: &[ComplexDecimal],
        derivative: u32,
        settings: &Settings,
    ) -> Result<Values<ComplexBall>, Error> {
        settings.check()?;
        within_limit("the order of the derivative", derivative.into(), limits::DERIVATIVE.into())?;
        let (form, settings) = (self.view(settings), &settings.with_fixed_budget());
        let mut job = Job { form: &*form, order: Order(derivative), attempt: 0, settings };
        let mut points = points.iter().map(|s| job.point(s)).collect::<Result<Vec<_>, _>>()?;
        for attempt in 0..ATTEMPTS {
            job.attempt = attempt;
            job.run(points.iter_mut().filter(|point| !point.is_settled).collect())?;
        }
        let value = |Point { best, unusable, .. }| {
            unusable.filter(|_| !best.re.is_finite()).map_or(Ok(best), Err)
        };
        let values = points.into_iter().map(value).collect::<Result<_, _>>()?;
        Values::new(&*form, values, ComplexBall::rad, settings)
    }
}

/// A point that was asked for, and the work on it so far.
struct Point<'a> {
    s: &'a ComplexDecimal,
    /// `|Im s|`.
    height: f64,
    /// A bound of the ring's distance from the critical line.
    offset: f64,
    /// The bits that the values on the ring need.
    target: u32,
    /// That of the pass which the point would take alone.
    likeness: Likeness,
    best: ComplexBall,
    unusable: Option<Error>,
    is_settled: bool,
}

/// Points share a pass only if they agree in all of this.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Likeness {
    is_in_balls: bool,
    is_limited: bool,
    /// The octave of the height. Where a file limits the digits it is the height itself, since a
    /// longer ray would cost digits.
    height: f64,
    offset: f64,
}

/// Points that share one pass.
struct Batch<'a, 'p, 's> {
    points: &'a mut [&'p mut Point<'s>],
    pass: PointPass,
}

/// One try at the points that are still too wide.
struct Job<'a> {
    form: &'a dyn FormView,
    order: Order,
    attempt: u32,
    settings: &'a Settings,
}

impl Job<'_> {
    fn point<'s>(&self, s: &'s ComplexDecimal) -> Result<Point<'s>, Error> {
        let (sigma, t, form) = (s.re.to_f64(), s.im.to_f64(), self.form.equation());
        within_limit("|Re s|", sigma, limits::REAL_PART)?;
        within_limit("|Im s|", t, limits::IMAGINARY_PART)?;
        let offset = (sigma - 0.5).abs() + if self.order.0 == 0 { 0.0 } else { 0.25 };
        let conductor = f64::from(form.level) * (t.abs() + 1.0 + form.r).powi(2);
        let growth = (0.5 - sigma).max(0.0) * (conductor / 30.0).log2().max(0.0);
        Ok(Point {
            s,
            height: t.abs(),
            offset,
            target: self.settings.bits() + self.order.lost_bits() + (growth + 4.0 * offset) as u32,
            likeness: Likeness::default(),
            best: ComplexBall::whole(2),
            unusable: None,
            is_settled: false,
        })
    }

    fn run(&self, mut points: Vec<&mut Point<'_>>) -> Result<(), Error> {
        for point in &mut points {
            match self.pass(std::slice::from_ref(point)) {
                Err(_) if self.attempt > 0 => point.is_settled = true,
                own => point.likeness = self.likeness(&own?),
            }
        }
        points.retain(|point| !point.is_settled);
        let key = |point: &Point<'_>| (point.likeness, point.target, point.offset, point.height);
        points.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
        let mut batches = Vec::new();
        for alike in points.chunk_by_mut(|a, b| a.likeness == b.likeness) {
            self.add_batches(alike, &mut batches)?;
        }
        // The most bits come first, so the form is proven once.
        batches.sort_by_key(|batch| std::cmp::Reverse(batch.pass.plan.form_bits(self.form)));
        for Batch { points, pass } in batches {
            let enclosure = self.form.enclose(pass.plan.form_bits(self.form), self.settings)?;
            self.evaluate(points, &pass, &enclosure)?;
        }
        Ok(())
    }

    fn likeness(&self, pass: &PointPass) -> Likeness {
        // Up to about 2r, every height gets the steepest ray.
        let octave = (pass.height / (2.0 * self.form.equation().r + 8.0)).log2().ceil().max(0.0);
        Likeness {
            is_in_balls: pass.is_in_balls(),
            is_limited: pass.plan.limited,
            height: if pass.plan.limited { pass.height } else { octave },
            offset: (pass.offset / 2.0).floor(),
        }
    }

    /// A pass that serves all the `points`, and fits the memory.
    fn pass(&self, points: &[&mut Point<'_>]) -> Result<PointPass, Error> {
        let most = |of: fn(&Point<'_>) -> f64| points.iter().map(|own| of(own)).fold(0.0, f64::max);
        let (t, target) = (most(|point| point.height), most(|point| point.target.into()) as u32);
        let (height, offset) = (t + 1.0, most(|point| point.offset));
        // The gamma factor is in balls, so f64 samples would save nothing.
        let planner = Planner::new(self.form, &(t..t), self.settings).off_the_line();
        let plan = planner.choose(&(height..height), target, self.attempt)?;
        let pass = PointPass { plan, offset, height };
        // Each point of a ring has partial sums, and in balls two tables of exponentials.
        let nodes = points.len() as f64 * f64::from(self.order.nodes(&pass.plan));
        let numbers = nodes * if pass.is_in_balls() { 1100.0 } else { 80.0 };
        self.settings.check_memory(numbers * (100.0 + f64::from(pass.plan.precision()) / 8.0))?;
        Ok(pass)
    }

    /// Halves the `points` until each part has a pass like those of its members.
    fn add_batches<'a, 'p, 's>(
        &self,
        points: &'a mut [&'p mut Point<'s>],
        batches: &mut Vec<Batch<'a, 'p, 's>>,
    ) -> Result<(), Error> {
        let serves = |pass: &PointPass| {
            let nodes = points.len() * self.order.nodes(&pass.plan) as usize;
            self.likeness(pass) == points[0].likeness
                && nodes <= MOST_SHARING[usize::from(pass.is_in_balls())] as usize
        };
        match self.pass(points) {
            Ok(pass) if points.len() == 1 || serves(&pass) => batches.push(Batch { points, pass }),
            Err(cause) if points.len() == 1 => return Err(cause),
            _ => {
                let (lower, upper) = points.split_at_mut(points.len() / 2);
                self.add_batches(lower, batches)?;
                self.add_batches(upper, batches)?;
            }
        }
        Ok(())
    }

    fn evaluate(
        &self,
        points: &mut [&mut Point<'_>],
        pass: &PointPass,
        enclosure: &Enclosure,
    ) -> Result<(), Error> {
        let values = match self.derivatives(points, pass, enclosure) {
            Err(cause @ Error::ProofFailed(_)) => {
                points.iter_mut().for_each(|point| point.unusable = Some(cause.clone()));
                return Ok(());
            }
            other => other?,
        };
        let (radius, is_shared) = (self.settings.radius(), points.len() > 1);
        for (point, value) in points.iter_mut().zip(values) {
            let (missing_bits, target) = (value.rad().log2() - radius.log2(), point.target);
            point.target +=
                8 + if missing_bits.is_finite() { missing_bits as u32 } else { point.target };
            if value.rad() < point.best.rad() {
                point.best = value;
            }
            point.is_settled =
                point.best.rad() <= radius || (pass.plan.limited && self.attempt > 0);
            // On another point's ray it may lie beside a zero of the gamma factor. Its own ray is
            // tried before that costs it double-double.
            let alone = std::slice::from_mut(point);
            if is_shared
                && !(alone[0].is_settled || pass.is_in_balls())
                && self.pass(alone).ok().is_none_or(|own| own.is_in_balls())
            {
                alone[0].target = target;
                let own = self.pass(alone)?;
                let enclosure = self.form.enclose(own.plan.form_bits(self.form), self.settings)?;
                self.evaluate(alone, &own, &enclosure)?;
            }
        }
        Ok(())
    }

    fn derivatives(
        &self,
        points: &[&mut Point<'_>],
        pass: &PointPass,
        enclosure: &Enclosure,
    ) -> Result<Vec<ComplexBall>, Error> {
        let ring = |point: &&mut Point<'_>| {
            CauchyRing::new(point.s, self.order, &enclosure.summary(), &pass.plan)
        };
        let rings = points.iter().map(ring).collect::<Result<Vec<_>, _>>()?;
        let nodes: Vec<_> = rings.iter().flat_map(CauchyRing::points).collect();
        let mut values = pass.l_values(&nodes, self.form, enclosure, self.settings)?.into_iter();
        Ok(rings.iter().map(|ring| ring.derivative(&mut values)).collect())
    }
}
