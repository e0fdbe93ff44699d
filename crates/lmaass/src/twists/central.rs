//! `L(1/2)` or `L′(1/2)` of many twists, from one list of coefficients and one table of weights.
//!
//! Derivation: `docs/bounds/twists.md`, "Central values".

use interval_core::fast::{
    Arithmetic, CONSTANT_PRECISION, Complex, Dd, InstructionSet, LANES, Lanes, Tier, UNDERFLOW,
    compounded,
};
use interval_core::special::ln_gamma;
use interval_core::{Ball, ComplexBall, Mag, Unproven, require};
use rayon::prelude::*;

use super::residue_sums::ResidueSums;
use super::weight::{JUNCTION, Piece, Weights, reach, weighted_tail_bound};
use crate::lfunction::analytic_conductor;
use crate::newform::FormView;
use crate::{Error, Form, FormSummary, Parity, Settings};

/// Double-double serves up to this accuracy of the weights.
const MOST_BITS: u32 = 92;
/// The sum is divided by the gamma factor, and its derivative has more terms that are larger.
const LOST_BITS: [u32; 2] = [6, 11];
/// Every logarithm is smaller than this.
const LARGEST_LOGARITHM: f64 = 32.0;
/// The bytes of one coefficient while it is a ball and a term.
const BYTES_PER_TERM: f64 = 400.0;

/// One term of the series, rounded.
#[derive(Clone, Copy)]
struct Term {
    logarithm: Dd,
    /// `aₙ/√n`, and bounds of its modulus and of its error.
    value: Complex<Dd>,
    size: f64,
    error: f64,
}

/// What the twists of one parity share.
struct Shape {
    weights: Weights,
    /// `V_0(−∞)`, the scaled gamma factor at 1/2.
    gamma: Ball,
    /// The logarithmic derivative at 1/2 of `Λ/L`, less the logarithm of the conductor.
    drift: Ball,
}

pub(super) struct CentralValues {
    /// The form that is twisted.
    pub form: FormSummary,
    terms: Vec<Term>,
    /// Bounds the error of each rounded logarithm.
    logarithm_error: Mag,
    /// For each parity of the twist that was asked for.
    shapes: [Option<Shape>; 2],
    reach: f64,
}

/// The sums `Σ aₙ n^{−1/2} V_j(log(n/Q))` over each residue class, for one conductor and parity.
pub(super) struct Sums<'a> {
    shape: &'a Shape,
    conductor: u32,
    pub orders: Vec<ResidueSums>,
}

impl CentralValues {
    /// Prepares for conductors up to `largest`, and twists of these `parities`. `None` means that
    /// the derivative or the digits are past this method.
    pub fn new(
        (form, view): (&Form, &dyn FormView),
        (largest, parities): (u32, &[Parity]),
        derivative: u32,
        settings: &Settings,
    ) -> Result<Option<Self>, Error> {
        let Some(lost) = LOST_BITS.get(derivative as usize) else { return Ok(None) };
        let root_level = f64::from(largest) * f64::from(form.level()).sqrt();
        // Each term errs, and their sizes sum to about the root of their number.
        let spread = |terms: f64| (terms * (form.r + 1.0)).log2() as u32 / 2 + lost;
        let bits = settings.bits() + spread(root_level * reach(form.r, settings.bits()));
        if bits > MOST_BITS || settings.arithmetic > crate::Arithmetic::DoubleDouble {
            return Ok(None);
        }
        // Kim and Sarnak's bound has no decay, so the tail needs more.
        let tail_bits = bits + root_level.log2() as u32 / 2;
        let wanted = (root_level * reach(form.r, tail_bits)) as usize;
        let count = form.fixed().map_or(wanted, |own| wanted.min(own.form().coefficients().len()));
        settings.check_memory(count as f64 * BYTES_PER_TERM)?;
        let digits = (f64::from(bits) * std::f64::consts::LOG10_2).ceil() as u32;
        // The weights need r more closely than the coefficients do.
        let summary =
            view.enclose(bits + 2 * view.equation().sensitivity_bits(), settings)?.summary();
        let coefficients =
            form.first_coefficients(count, view, &settings.clone().digits(digits))?;
        settings.begin("tabulating", 0)?;
        let (terms, errors): (Vec<_>, Vec<_>) =
            coefficients.par_iter().enumerate().map(term).unzip();
        let shape = |parity: Parity| {
            let weights = || {
                Weights::new(
                    &summary.r,
                    parity,
                    root_level,
                    derivative,
                    tail_bits.min(MOST_BITS + 8),
                )
            };
            parities.contains(&parity).then(|| Shape::new(&summary, parity, weights()?)).transpose()
        };
        Ok(Some(Self {
            shapes: [shape(Parity::Even)?, shape(Parity::Odd)?],
            logarithm_error: errors.into_iter().fold(Mag::ZERO, Mag::max),
            reach: reach(form.r, tail_bits.min(MOST_BITS + 8)),
            form: summary,
            terms,
        }))
    }

    /// # Errors
    /// If a file has fewer terms than the root of the level, or the job was not prepared for.
    pub fn sums(&self, conductor: u32, parity: Parity) -> Result<Sums<'_>, Unproven> {
        let shape = self.shapes[usize::from(parity.is_odd())].as_ref();
        let shape = shape.ok_or(Unproven::Hypothesis("the parity was prepared for"))?;
        let root_level =
            Ball::with_val(CONSTANT_PRECISION, self.form.level).sqrt() * i64::from(conductor);
        let count = ((root_level.to_f64() * self.reach) as usize).min(self.terms.len());
        let of_order = |(pieces, order): (&Vec<Piece>, u32)| {
            let mut sums =
                self.weighted(pieces, shape.weights.half_width, (conductor, &root_level), count)?;
            sums.error += weighted_tail_bound(&self.form.r, &root_level, count, order)?;
            Ok(sums)
        };
        let orders =
            shape.weights.pieces.iter().zip(0..).map(of_order).collect::<Result<_, Unproven>>()?;
        Ok(Sums { shape, conductor, orders })
    }

    /// The first `count` terms, each times its weight.
    fn weighted(
        &self,
        pieces: &[Piece],
        half_width: f64,
        (conductor, root_level): (u32, &Ball),
        count: usize,
    ) -> Result<ResidueSums, Unproven> {
        let (shift, shift_error) = Dd::round(&root_level.ln());
        let displacement = displacement_bound(self.logarithm_error + shift_error, half_width)?;
        let logarithms = [shift.hi(), self.terms[count - 1].logarithm.hi(), pieces[0].centre];
        require(
            logarithms.iter().all(|own| own.abs() < LARGEST_LOGARITHM),
            "the logarithms are small",
        )?;
        let mut values = vec![Complex::<Dd>::default(); conductor as usize];
        let (mut done, mut mass, mut error) = (0, Mag::ZERO, Mag::ZERO);
        for piece in pieces {
            let end = root_level.to_f64() * (piece.centre + JUNCTION * half_width).exp();
            let terms = &self.terms[done..(end as usize).clamp(done, count)];
            let is_inside = InstructionSet::widest().run(
                #[inline(always)]
                || add_terms(&mut values, (done + 1, terms), piece, (shift, half_width)),
            );
            require(is_inside, "each point lies inside its piece")?;
            let (size, blur) =
                terms.iter().fold((0.0, 0.0), |sum, own| (sum.0 + own.size, sum.1 + own.error));
            let rounding = Mag::ONE + compounded(Mag::new(f64::EPSILON) * terms.len() as f64)?;
            let (size, blur) = (Mag::new(size) * rounding, Mag::new(blur) * rounding);
            let weight_error = piece.error + piece.slope * displacement;
            error += size * weight_error + blur * (piece.size + weight_error);
            (done, mass) = (done + terms.len(), mass + size * piece.size);
        }
        require(done == count, "the pieces cover the terms")?;
        // A term meets one product, and then the sums of its residue class.
        let rounding = mass * compounded(Mag::new(Dd::UNIT) * (count / values.len() + 2) as f64)?;
        let rounding = rounding + Mag::new(UNDERFLOW);
        Ok(ResidueSums { values, mass: mass + rounding, error: error + rounding })
    }
}

/// The term of `aₙ`, for `n = index + 1`, and the error of its logarithm.
fn term((index, a): (usize, &ComplexBall)) -> (Term, Mag) {
    let n = Ball::with_val(CONSTANT_PRECISION, index + 1);
    let (exact, (logarithm, logarithm_error)) = (a / n.sqrt(), Dd::round(&n.ln()));
    let (value, error) = Complex::round(&exact);
    let size = (exact.mag() + error).to_f64();
    (Term { logarithm, value, size, error: error.to_f64() }, logarithm_error)
}

/// Bounds the error of the computed `σ = (log n − log Q − centre) / half_width`, if the two
/// logarithms together err by `logarithms`.
fn displacement_bound(logarithms: Mag, half_width: f64) -> Result<Mag, Unproven> {
    let own = (logarithms + Mag::new(6.0 * LARGEST_LOGARITHM * Dd::UNIT)).over(half_width);
    let own = own + Mag::new(Dd::UNIT);
    require(own < Mag::new((1.0 - JUNCTION) / 4.0), "rounding keeps a point inside its piece")?;
    Ok(own)
}

/// Adds the `terms`, which start at `n = first`, to their residue classes. False if a point is
/// not well inside the piece.
#[inline(always)]
fn add_terms(
    sums: &mut [Complex<Dd>],
    (first, terms): (usize, &[Term]),
    piece: &Piece,
    (shift, half_width): (Dd, f64),
) -> bool {
    let (mut residue, mut is_inside) = (first % sums.len(), true);
    for terms in terms.chunks(LANES) {
        let at = |lane: usize| &terms[lane.min(terms.len() - 1)];
        let x = Dd::pack(|lane| at(lane).logarithm) - shift.splat();
        let sigma = (x - Lanes::from(piece.centre).into()) * Lanes::from(half_width.recip()).into();
        is_inside &= sigma.hi().abs().all_below(JUNCTION.midpoint(1.0));
        let mut weight = Dd::<Lanes>::default();
        for coefficient in &piece.coefficients {
            weight = weight.mul_add(sigma, coefficient.splat());
        }
        let re = Dd::pack(|lane| at(lane).value.re) * weight;
        let im = Dd::pack(|lane| at(lane).value.im) * weight;
        for lane in 0..terms.len() {
            sums[residue] =
                sums[residue] + Complex { re: Dd::lane(re, lane), im: Dd::lane(im, lane) };
            residue = if residue + 1 == sums.len() { 0 } else { residue + 1 };
        }
    }
    is_inside
}

impl Shape {
    fn new(form: &FormSummary, parity: Parity, weights: Weights) -> Result<Self, Unproven> {
        let (r, pi) =
            (form.r.with_precision(CONSTANT_PRECISION + 32), Ball::pi(CONSTANT_PRECISION + 32));
        let x = Ball::with_val(r.precision(), if parity.is_odd() { 0.75 } else { 0.25 });
        let logarithm = ln_gamma(&ComplexBall::new(x.clone(), &r / 2)).re - x * pi.ln();
        let gamma = (logarithm * 2 + pi * &r / 2).exp() / 4;
        Ok(Self { weights, gamma, drift: analytic_conductor(form.level, parity, &r)?.ln() / 2 })
    }
}

impl Sums<'_> {
    /// `L(1/2)` or `L′(1/2)`, from the sums of each order against the character.
    pub fn value(&self, against: &[ComplexBall], root_number: &ComplexBall) -> ComplexBall {
        let Shape { gamma, drift, .. } = self.shape;
        let central = (&against[0] + against[0].conj() * root_number) / gamma;
        let Some(first) = against.get(1) else { return central };
        let drift = drift + Ball::with_val(CONSTANT_PRECISION, self.conductor).ln();
        (first - first.conj() * root_number) / gamma - central * drift
    }
}
