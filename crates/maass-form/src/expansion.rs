//! Values of a form in ball arithmetic.

use std::f64::consts::TAU;

use interval_core::{Ball, ComplexBall, Mag, Unproven, require};
use kbessel::Table;

use crate::form::Layout;
use crate::{Cusps, MaassForm, Twist, terms_needed};

/// Keeps the table's range clear of the rounding in its ends.
const TABLE_SLACK: f64 = 1.01;

/// A number of terms, the lowest height at which they are used, and the tail from there up.
struct Cut {
    terms: usize,
    height: f64,
    tail: Mag,
}

/// A form that is ready to be evaluated at any precision.
pub struct Expansion {
    form: MaassForm,
    table: Table,
    cuts: Vec<Cut>,
    /// For each series, the tail that follows its last term.
    ends: Vec<Mag>,
    /// For a twist, each `a` and its weight.
    twist: Option<(Twist, Vec<(i64, ComplexBall)>)>,
}

impl Expansion {
    /// Aims at an error of `2^−bits`, on top of the form's own radii.
    ///
    /// # Errors
    /// If `r` or `bits` is past the limits of [`kbessel`].
    pub fn new(form: &MaassForm, bits: u32) -> Result<Self, Unproven> {
        Self::above(form, form.lowest_height(), bits)
    }

    /// The same, for points down to `height`. That matters only for a form with no pullback: see
    /// [`MaassForm::at_infinity`].
    ///
    /// # Errors
    /// As [`new`](Self::new), or unless the height is positive.
    pub fn above(form: &MaassForm, height: f64, bits: u32) -> Result<Self, Unproven> {
        require(height > 0.0, "the height is positive")?;
        let heights = form.series_heights(height);
        let lowest = heights[0];
        let terms = terms_needed(form.r().to_f64(), lowest, bits);
        let reach = (terms + 1) as f64 * lowest;
        let (x_min, x_max) = (TAU * lowest / TABLE_SLACK, TAU * reach * TABLE_SLACK);
        let table = Table::new(form.r(), x_min, x_max, bits.saturating_add(8))?;
        let last = terms.min(form.series().iter().map(Vec::len).max().unwrap_or(0));
        // A long series needs no cut at every term.
        let next = |&terms: &usize| (terms < last).then(|| last.min(terms + 1 + terms / 512 * 4));
        let cuts = std::iter::successors(Some(0), next).map(|terms| {
            let height =
                if terms == last { lowest } else { reach / (next(&terms).unwrap_or(0) as f64) };
            Ok(Cut { terms, height, tail: form.tail_bound(height, terms)? })
        });
        let cuts = cuts.collect::<Result<_, Unproven>>()?;
        let ends = form.series().iter().zip(heights).map(|(b, y)| form.tail_bound(y, b.len()));
        let ends = ends.collect::<Result<_, _>>()?;
        Ok(Self { form: form.clone(), table, cuts, ends, twist: None })
    }

    /// The expansion of the form's twist, whose weights have this `precision`. A value is then a
    /// sum of up to `q` of the form's, and errs up to `√q` times as much.
    ///
    /// # Errors
    /// Unless the twist is of this form, and the expansion is not yet twisted.
    pub fn twisted(self, twist: &Twist, precision: u32) -> Result<Self, Unproven> {
        require(self.twist.is_none(), "the expansion is not yet twisted")?;
        twist.check_base(self.form.character(), self.form.parity())?;
        let terms = twist.terms(&ComplexBall::one(precision)).collect();
        Ok(Self { twist: Some((twist.clone(), terms)), ..self })
    }

    /// Encloses `f(z)`. The pullback magnifies the radius of `z` by `1 / Im z`.
    ///
    /// # Errors
    /// Those of [`Group::pull_back`](crate::Group::pull_back), or if `z` is too low for a form with
    /// no pullback.
    pub fn value(&self, z: &ComplexBall) -> Result<ComplexBall, Unproven> {
        let Some((twist, terms)) = &self.twist else { return self.untwisted(z) };
        let (precision, q) = (z.precision(), i64::from(twist.by().modulus()));
        terms.iter().try_fold(ComplexBall::zero(precision), |sum, (a, weight)| {
            Ok(sum + self.untwisted(&(z + Ball::with_val(precision, *a) / q))? * weight)
        })
    }

    fn untwisted(&self, z: &ComplexBall) -> Result<ComplexBall, Unproven> {
        match &self.form.layout {
            Layout::Involutions(group) => {
                let image = group.pull_back(z)?;
                Ok(self.at_infinity(&image.point)? * i64::from(image.sign))
            }
            Layout::Cusps { cusps, .. } => self.at_cusps(cusps, z),
            Layout::Infinity => self.at_infinity(z),
        }
    }

    /// `K̃(2πny)` for the terms that matter at this height, and a bound of the others.
    fn profile(&self, y: &Ball) -> Result<(Vec<Ball>, Mag), Unproven> {
        let lowest = y.lower();
        let cut = self.cuts.get(self.cuts.partition_point(|cut| lowest < cut.height));
        let cut =
            cut.filter(|_| y.is_positive()).ok_or(Unproven::Hypothesis("the point is high"))?;
        let argument = y * Ball::pi(y.precision()) * 2;
        let values = (1..=cut.terms as i64).map(|n| self.table.value(&(&argument * n)));
        // A file can end long before its terms have faded at the lowest height.
        let tail = match self.form.layout {
            Layout::Infinity => self.form.tail_bound(lowest.to_f64().next_down(), cut.terms)?,
            _ => cut.tail,
        };
        Ok((values.collect::<Result<_, _>>()?, tail))
    }

    fn at_infinity(&self, z: &ComplexBall) -> Result<ComplexBall, Unproven> {
        let ((profile, tail), mut sum) = (self.profile(&z.im)?, ComplexBall::zero(z.precision()));
        let modes = fourier_modes(&z.re, profile.len());
        for ((mode, size), coefficient) in modes.iter().zip(profile).zip(self.form.coefficients()) {
            let term = size * if self.form.parity().is_odd() { &mode.im } else { &mode.re };
            sum.re.add_product(&coefficient.re, &term);
            sum.im.add_product(&coefficient.im, &term);
        }
        Ok((sum * z.im.sqrt()).widened(tail))
    }

    fn at_cusps(&self, cusps: &Cusps, z: &ComplexBall) -> Result<ComplexBall, Unproven> {
        let (row, w) = cusps.reduce((1, 0), &(z * i64::from(cusps.level())))?;
        let halves = cusps.halves(self.form.parity(), row, &w)?;
        let y = &halves[0].point.im;
        let ((profile, tail), mut total) = (self.profile(y)?, ComplexBall::zero(z.precision()));
        for half in &halves {
            let (series, mut sum) =
                (&self.form.series()[half.cusp], ComplexBall::zero(z.precision()));
            let modes = fourier_modes(&half.point.re, profile.len().min(series.len()));
            for ((mode, size), coefficient) in modes.iter().zip(&profile).zip(series) {
                let term = mode * coefficient;
                sum.re.add_product(&term.re, size);
                sum.im.add_product(&term.im, size);
            }
            let tail = if series.len() < profile.len() { self.ends[half.cusp] } else { tail };
            total += (sum * y.sqrt() * &half.factor).widened(tail * 0.5);
        }
        Ok(total)
    }

    /// Encloses `f((sin θ + i cos θ) e^v / √N)`.
    ///
    /// # Errors
    /// Those of [`value`](Self::value).
    pub fn on_ray(&self, cos_theta: f64, v: &Ball) -> Result<ComplexBall, Unproven> {
        let level = self.twist.as_ref().map_or(self.form.level(), |(twist, _)| twist.level());
        self.value(&ray_point(level, cos_theta, v))
    }
}

/// `e^{2πinx}` for `n` from 1 to `count`.
pub fn fourier_modes(x: &Ball, count: usize) -> Vec<ComplexBall> {
    let mut modes: Vec<ComplexBall> = Vec::with_capacity(count);
    for n in 1..=count {
        // Halving the exponent keeps the chains of products, and so the radii, short.
        modes.push(match n {
            1 => ComplexBall::cis(&(Ball::pi(x.precision()) * 2 * x)),
            _ => &modes[n / 2 - 1] * &modes[n.div_ceil(2) - 1],
        });
    }
    modes
}

pub(crate) fn ray_point(level: u32, cos_theta: f64, v: &Ball) -> ComplexBall {
    let cosine = Ball::with_val(v.precision(), cos_theta);
    let length = v.exp() / Ball::with_val(v.precision(), level).sqrt();
    ComplexBall::new((-cosine.square() + 1).sqrt(), cosine) * length
}
