//! Passes over points of the plane, until each value has its digits. Points that ask for like passes share one.

use interval_core::{ComplexBall, Mag, bits_for_digits};

use super::cauchy_ring::{CauchyRing, Order};
use super::l_on_ray::PointPass;
use super::planner::{ATTEMPTS, Planner};
use super::quantity::{Found, Quantity};
use crate::newform::{Enclosure, FormView};
use crate::{ComplexPoint, Error, RealPoint, Settings, limits};

/// The most values of `L` in a shared pass, in double-double and in balls. Either holds about
/// 2 MiB, and takes several times as long as its sampling.
const MOST_SHARING: [u32; 2] = [512, 16];
/// Where `L` may be 0 and that matters, it gets these many more bits, besides those of the point.
const CLOSER_BITS: u32 = 32;

/// The `quantity` at each of the `points`.
pub(super) fn values(
    form: &dyn FormView,
    points: &[ComplexPoint],
    quantity: Quantity,
    settings: &Settings,
) -> Result<Vec<ComplexBall>, Error> {
    let order = Order::new(quantity.derivative(), points.iter().any(|s| !s.radius().is_zero()));
    let mut job = Job { form, quantity, order, attempt: 0, settings };
    let mut points = points.iter().map(|s| job.point(s)).collect::<Result<Vec<_>, _>>()?;
    for attempt in 0..ATTEMPTS {
        job.attempt = attempt;
        job.run(points.iter_mut().filter(|point| !point.is_settled).collect())?;
    }
    let value = |Point { asked, best, unusable, .. }| match best.filter(Found::is_usable) {
        Some(found) => quantity.accept(asked, found),
        None => unusable.map_or(Ok(ComplexBall::whole(2)), Err),
    };
    points.into_iter().map(value).collect()
}

/// A point that was asked for, and the work on it so far.
struct Point<'a> {
    asked: &'a ComplexPoint,
    /// Where `L` is needed for it.
    s: ComplexPoint,
    /// `|Im s|`.
    height: f64,
    /// A bound of the ring's distance from the critical line.
    offset: f64,
    /// The bits that the values on the ring need.
    target: u32,
    /// That of the pass which the point would take alone.
    likeness: Likeness,
    best: Option<Found>,
    /// Whether it has had the one try with many more bits that `L` gets where it may be 0.
    has_looked_closer: bool,
    unusable: Option<Error>,
    is_settled: bool,
}

impl Point<'_> {
    /// Keeps `found` if it is the best yet, and sets what the next pass needs for a width of `wanted`.
    fn record(&mut self, found: Found, wanted: Mag) {
        let missing_bits = found.width.log2() - wanted.log2();
        self.is_settled = found.width <= wanted || found.is_all_spread;
        if found.near_zero.is_some() {
            // A point of b bits is seldom much closer to a zero than 2^−b, unless it is that zero.
            let own_bits = |part: &RealPoint| part.centre().denom().significant_bits();
            let own_bits = own_bits(&self.s.re).max(own_bits(&self.s.im));
            self.target += CLOSER_BITS + own_bits.min(bits_for_digits(limits::DIGITS));
            self.is_settled |= std::mem::replace(&mut self.has_looked_closer, true);
        } else {
            self.target +=
                8 + if missing_bits.is_finite() { missing_bits as u32 } else { self.target };
        }
        if self.best.as_ref().is_none_or(|best| found.is_better_than(best)) {
            self.best = Some(found);
        }
    }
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
    quantity: Quantity,
    order: Order,
    attempt: u32,
    settings: &'a Settings,
}

impl Job<'_> {
    fn point<'s>(&self, asked: &'s ComplexPoint) -> Result<Point<'s>, Error> {
        asked.re.check("|Re s|", limits::REAL_PART)?;
        asked.im.check("|Im s|", limits::IMAGINARY_PART)?;
        let (s, form) = (self.quantity.place(asked), self.form.equation());
        let [sigma, t] = [&s.re, &s.im].map(|part| part.centre_ball(53).to_f64());
        let offset = (sigma - 0.5).abs() + if self.order.has_ring { 0.25 } else { 0.0 };
        let conductor = f64::from(form.level) * (t.abs() + 1.0 + form.r).powi(2);
        let growth = (0.5 - sigma).max(0.0) * (conductor / 30.0).log2().max(0.0);
        Ok(Point {
            asked,
            s,
            height: t.abs(),
            offset,
            target: self.settings.bits() + self.order.lost_bits() + (growth + 4.0 * offset) as u32,
            likeness: Likeness::default(),
            best: None,
            has_looked_closer: false,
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
        let values = match self.values(points, pass, enclosure) {
            Err(cause @ Error::ProofFailed(_)) => {
                points.iter_mut().for_each(|point| point.unusable = Some(cause.clone()));
                return Ok(());
            }
            other => other?,
        };
        let (radius, is_shared) = (self.settings.radius(), points.len() > 1);
        for (point, found) in points.iter_mut().zip(values) {
            let before = (point.target, point.has_looked_closer);
            point.record(found, radius);
            point.is_settled |= pass.plan.limited && self.attempt > 0;
            // On another point's ray it may lie beside a zero of the gamma factor. Its own ray is
            // tried before that costs it double-double.
            let alone = std::slice::from_mut(point);
            if is_shared
                && !(alone[0].is_settled || pass.is_in_balls())
                && self.pass(alone).ok().is_none_or(|own| own.is_in_balls())
            {
                (alone[0].target, alone[0].has_looked_closer) = before;
                let own = self.pass(alone)?;
                let enclosure = self.form.enclose(own.plan.form_bits(self.form), self.settings)?;
                self.evaluate(alone, &own, &enclosure)?;
            }
        }
        Ok(())
    }

    fn values(
        &self,
        points: &[&mut Point<'_>],
        pass: &PointPass,
        enclosure: &Enclosure,
    ) -> Result<Vec<Found>, Error> {
        let form = enclosure.summary();
        let ring =
            |point: &&mut Point<'_>| CauchyRing::new(&point.s, self.order, &form, &pass.plan);
        let rings = points.iter().map(ring).collect::<Result<Vec<_>, _>>()?;
        let nodes: Vec<_> = rings.iter().flat_map(CauchyRing::points).collect();
        let mut values = pass.l_values(&nodes, self.form, enclosure, self.settings)?.into_iter();
        let found = |(point, ring): (&&mut Point<'_>, CauchyRing)| {
            Ok(self.quantity.find(point.asked, &ring.with_values(&mut values), &form)?)
        };
        points.iter().zip(rings).map(found).collect()
    }
}
