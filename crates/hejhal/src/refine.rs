//! Taking a newform and its companions to any accuracy, from precise residuals and plain factors.

use std::sync::Arc;

use interval_core::fast::CONSTANT_PRECISION;
use interval_core::{Ball, ComplexBall, Mag};
use maass_form::{Cusps, MaassForm, Parity};
use maass_operator::{Classes, MachineOrder, Member, Operator, Order, Trial};

use crate::correction::correction;
use crate::cost::check_size;
use crate::eigenspace::Eigenspace;
use crate::error::check_r;
use crate::neighbourhood::Neighbourhood;
use crate::newform::{Newform, Sorted};
use crate::root::{Bracket, Root, with_roots};
use crate::search::MIN_R;
use crate::separation::separate;
use crate::{Complex, Error, MAX_BITS, Matrix};

/// The form must be this near the `r` given.
const REACH: f64 = 1e-6;
/// Fewer bits would save nothing, since plain floats reach nearly as far.
const FEWEST_BITS: u32 = 64;
/// A correction in plain floats gains about this many bits.
const GAIN_BITS: u32 = 46;

/// What [`solve`] aims at.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Goal {
    /// The residual is to be about `2^−bits` times the size of the form. From 89 to
    /// [`Order::MACHINE_BITS`], it is as small as double-double allows, and from 139 to
    /// [`Order::TRIPLE_BITS`] as small as triple-double does.
    pub bits: u32,
    /// Forms whose `r` is this near become companions, beside those that share `r`. It is 0.01 at most.
    pub companions_within: f64,
}

impl Goal {
    /// A goal with these fields.
    pub fn new(bits: u32, companions_within: f64) -> Self {
        Self { bits, companions_within }
    }
}

/// A newform and its companions, as exact numbers. Nothing about them is proven.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) trial: Trial,
    pub(crate) newform: Newform,
    /// Estimates the error of `r`, and of each unknown times its weight.
    pub(crate) error: Mag,
}

impl Solution {
    /// The numbers, for a certificate.
    pub fn trial(&self) -> &Trial {
        &self.trial
    }

    /// The newform, with estimates of its errors as radii.
    ///
    /// # Errors
    /// If the estimates are too wide to describe a form.
    pub fn to_form(&self) -> Result<MaassForm, Error> {
        Eigenspace::new(self, self.trial.bits).to_form()
    }
}

/// Refines the closest newform within 1e-6 of `r` that is `wanted`.
///
/// # Errors
/// If there is none, or the input is past a limit.
pub fn solve(
    cusps: &Cusps,
    parity: Parity,
    r: f64,
    goal: Goal,
    wanted: impl Fn(&Newform) -> bool,
) -> Result<Solution, Error> {
    solve_choosing(cusps, parity, r, goal, |twins| Ok(twins.iter().position(|twin| wanted(twin))))
}

/// `choose` sees each set of twins, the closest first.
pub(crate) fn solve_choosing(
    cusps: &Cusps,
    parity: Parity,
    r: f64,
    goal: Goal,
    choose: impl Fn(&[&Newform]) -> Result<Option<usize>, Error>,
) -> Result<Solution, Error> {
    check_r(r)?;
    // The limit is on the bits that `refine` delivers, which are fewer than those it works with.
    if !(1..=2 * MAX_BITS).contains(&goal.bits) {
        return Err(Error::Bits(goal.bits));
    }
    check_size(cusps, r)?;
    if r < MIN_R {
        return Err(Error::NoForm(r));
    }
    let (bits, within) = (goal.bits.max(FEWEST_BITS), goal.companions_within.clamp(0.0, 0.01));
    let operator = Operator::new(&Classes::new(cusps, parity)?, r, bits)?;
    let closeness = 1e-13 * (1.0 + r / 16.0);
    let bracket =
        Bracket { centre: r, reach: REACH.max(within), expected: 0.0, closeness, old: &[] };
    with_roots(&operator, bracket, |near, mut roots| {
        roots.sort_by(|one, other| (one.r - r).abs().total_cmp(&(other.r - r).abs()));
        let mut spaces: Vec<_> =
            roots.into_iter().map(|root| (Sorted::new(near.system, &root), root)).collect();
        let mut refusal = Error::NoForm(r);
        for index in 0..spaces.partition_point(|(_, root)| (root.r - r).abs() <= REACH) {
            let (sorted, root) = &spaces[index];
            let twins: Vec<_> = sorted.newforms.iter().map(|(form, _)| form).collect();
            if twins.is_empty() {
                refusal = if root.dimension > 1 { Error::Oldform(root.r) } else { refusal };
            } else if let Some(twin) = choose(&twins)? {
                let ((newform, column), own) = (sorted.newforms[twin].clone(), root.r);
                spaces.swap(0, index);
                // A single root that is no newform is a spurious one.
                let is_form = |sorted: &Sorted, root: &Root| {
                    root.dimension > 1 || !sorted.newforms.is_empty()
                };
                spaces.retain(|(sorted, root)| {
                    root.r == own || ((root.r - own).abs() <= within && is_form(sorted, root))
                });
                return Refinement::new(near, &spaces, column, bits).run(newform);
            }
        }
        Err(refusal)
    })
}

/// One vector on its way to full accuracy.
pub(crate) struct Track {
    pub unknowns: Vec<ComplexBall>,
    /// Equal for the vectors that share their `r` and their Hecke eigenvalues.
    pub system: (usize, usize),
    /// The same vector in plain floats.
    rough: Matrix,
}

struct Refinement<'a> {
    near: &'a Neighbourhood<'a>,
    spaces: &'a [(Sorted, Root)],
    /// The order of each space.
    orders: Vec<Ball>,
    /// The newform first.
    tracks: Vec<Track>,
    bits: u32,
    /// The newform's operator from the last step.
    nearby: Option<MachineOrder>,
}

impl<'a> Refinement<'a> {
    /// The newform is this `column` of the first space.
    fn new(
        near: &'a Neighbourhood<'a>,
        spaces: &'a [(Sorted, Root)],
        column: usize,
        bits: u32,
    ) -> Self {
        let (classes, precision) =
            (near.system.operator.classes(), (bits + 32).max(CONSTANT_PRECISION));
        let is_real = classes.look_real() && classes.cusps().character().is_trivial();
        let mut tracks = Vec::new();
        for (space, (sorted, _)) in spaces.iter().enumerate() {
            for (system, columns) in sorted.splitting.systems.iter().enumerate() {
                for column in columns.clone() {
                    let mut rough = sorted.basis.columns(column, 1).into_owned();
                    // Oldforms may come as complex mixtures.
                    if is_real && columns.len() == 1 {
                        rough.apply(|entry| entry.im = 0.0);
                    }
                    let part = |value: f64| Ball::with_val(precision, value);
                    let unknowns =
                        rough.iter().map(|b| ComplexBall::new(part(b.re), part(b.im))).collect();
                    tracks.push((
                        space,
                        column,
                        Track { unknowns, system: (space, system), rough },
                    ));
                }
            }
        }
        tracks.sort_by_key(|&(space, own, _)| ((space, own) != (0, column), space, own));
        let orders = spaces.iter().map(|(_, root)| Ball::with_val(precision, root.r)).collect();
        Self {
            near,
            spaces,
            orders,
            tracks: tracks.into_iter().map(|(.., track)| track).collect(),
            bits,
            nearby: None,
        }
    }

    fn run(mut self, newform: Newform) -> Result<Solution, Error> {
        let (system, mut reached) = (self.near.system, GAIN_BITS);
        for _ in 0..4 + self.bits / 16 {
            // Fewer bits in the same number type would save less than a second operator costs.
            let useful = reached + GAIN_BITS;
            let limits = [Order::MACHINE_BITS, Order::TRIPLE_BITS];
            let bits = limits.into_iter().find(|&limit| useful <= limit).unwrap_or(useful);
            let bits = bits.min(self.bits);
            let (left, floor) = self.step(&system.operator.truncated(bits), bits)?;
            if self.tracks.iter().any(|track| track.system != self.tracks[0].system) {
                separate(system, &mut self.tracks);
            }
            if bits == self.bits && left <= floor {
                return Ok(self.finish(newform, floor));
            }
            reached = -left.max(floor).log2() as u32;
        }
        Err(Error::NoConvergence(newform.r()))
    }

    /// Corrects each vector once. Returns about the relative residual that is left, and the least
    /// that these `bits` allow.
    fn step(&mut self, operator: &Arc<Operator>, bits: u32) -> Result<(Mag, Mag), Error> {
        let (system, mut left, mut floor) =
            (self.near.system, Mag::ZERO, Mag::pow2(-i64::from(bits)));
        for (space, (_, root)) in self.spaces.iter().enumerate() {
            let (order, mut shift) = (Order::new(operator, &self.orders[space], bits)?, None);
            let tracks =
                self.tracks.iter_mut().enumerate().filter(|(_, track)| track.system.0 == space);
            for (index, Track { unknowns, rough, .. }) in tracks {
                let mut residual = order.residual(&unknowns[..operator.unknowns()])?;
                let (mut change, own_shift) =
                    correction(self.near, root, rough, operator, &mut residual)?;
                if index == 0 {
                    // This keeps a₁ = 1.
                    change -= &*rough * change[0];
                }
                let (scale, is_real) =
                    (Mag::pow2(residual.exponent), rough.iter().all(|b| b.im == 0.0));
                let factor = Ball::from(scale);
                let stays_real = is_real && operator.classes().look_real();
                for (b, change) in
                    unknowns.iter_mut().zip(change.iter()).filter(|(_, c)| **c != Complex::ZERO)
                {
                    b.re = (&b.re + &factor * change.re).midpoint();
                    if !stays_real {
                        b.im = (&b.im + &factor * change.im).midpoint();
                    }
                }
                order.cancel_own_rows(&residual, system.visible, unknowns);
                shift.get_or_insert_with(|| factor * own_shift);

                let norm = system.norm(rough);
                let size =
                    (scale * system.norm(&change) + residual.norm).over(norm) + scale * own_shift;
                left = left.max(size * Mag::pow2(-i64::from(GAIN_BITS)) * (1.0 + root.r / 16.0));
                floor = floor.max(residual.error.over(norm).min(Mag::pow2(16 - i64::from(bits))));
            }
            if space == 0 {
                self.nearby = order.into_machine();
            }
            self.orders[space] =
                (&self.orders[space] + shift.unwrap_or_else(|| Ball::zero(2))).midpoint();
        }
        Ok((left, floor))
    }

    fn finish(self, newform: Newform, residual: Mag) -> Solution {
        let (system, pencil) = (self.near.system, &self.spaces[0].1.pencil);
        let is_member = |r: f64| {
            self.spaces
                .iter()
                .any(|(_, root)| (root.r - r).abs() <= 0.1 * (r - newform.r()).abs() + 1e-9)
        };
        let others = pencil.shifts.iter().filter(|shift| !is_member(pencil.linear.r + shift.re));
        let slope = pencil.slopes.norm() / (pencil.shifts.len() as f64).sqrt();
        let gaps = others.map(|shift| shift.norm_sqr().sqrt() * slope);
        let separation = gaps.fold(self.near.separation, f64::min);
        let sensitivity = self.spaces[0].0.splitting.sensitivity.max(1.0);
        let error = (residual * system.norm(&self.tracks[0].rough) * sensitivity * 16.0)
            .over(separation.min(slope));
        let member =
            |track: Track| Member::new(self.orders[track.system.0].clone(), track.unknowns);
        let members = self.tracks.into_iter().map(member).collect();
        let mut trial = Trial::new(system.operator.clone(), members, self.bits, separation);
        trial.nearby = self.nearby.map(Arc::new);
        Solution { trial, newform, error }
    }
}
