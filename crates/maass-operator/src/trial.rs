//! What a solver hands to a certificate.

use std::sync::Arc;

use interval_core::{Ball, ComplexBall, Mag};
use maass_form::Series;

use crate::classes::Class;
use crate::{MachineOrder, Operator};

/// Numbers that are said to be near a newform and its companions. Nothing about them is proven.
///
/// The *companions* are its twins, the oldforms with its `r`, and any form whose `r` is very near.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trial {
    /// The equations that the numbers nearly solve.
    pub operator: Arc<Operator>,
    /// The newform, with `a₁ = 1`, and then the companions.
    pub members: Vec<Member>,
    /// About how well they solve them.
    pub bits: u32,
    /// A guess at the least singular value of the equations, apart from those of the members.
    pub separation: f64,
    /// The operator at an order near the first member's, if there is one to spare. It saves a table.
    pub nearby: Option<Arc<MachineOrder>>,
}

/// One series and its order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Member {
    /// The spectral parameter.
    pub r: Ball,
    /// One number for each unknown of the operator.
    pub unknowns: Vec<ComplexBall>,
}

impl Member {
    /// The series with these numbers.
    pub fn new(r: Ball, unknowns: Vec<ComplexBall>) -> Self {
        Self { r, unknowns }
    }

    /// The member with the midpoints of `series`. Terms that it lacks are zero.
    pub fn from_series(operator: &Operator, r: &Ball, series: &Series, precision: u32) -> Self {
        let (roots, phases) = (step_roots(operator, precision), class_phases(operator, precision));
        let unknown = |unknown: usize| {
            let (cusp, m) = operator.place(unknown);
            let Some(b) = series.get(cusp).and_then(|terms| terms.get(m - 1)) else {
                return ComplexBall::zero(precision);
            };
            let b = b.midpoint().with_precision(precision) / &roots[cusp];
            phases[unknown % phases.len()].iter().fold(b, |b, phase| b * phase).midpoint()
        };
        Self { r: r.midpoint(), unknowns: (0..operator.unknowns()).map(unknown).collect() }
    }

    /// The first `terms(cusp)` coefficients at each cusp, as far as there are any. Each unknown is
    /// first widened to the disc of its `radius`.
    pub fn to_series(
        &self,
        operator: &Operator,
        terms: impl Fn(usize) -> usize,
        radius: impl Fn(usize) -> Mag,
    ) -> Series {
        let (cusps, precision) = (operator.classes().cusps().list(), self.r.precision());
        let length = |cusp: usize| terms(cusp).min(operator.terms() * cusps[cusp].period as usize);
        let mut series: Series =
            (0..cusps.len()).map(|cusp| vec![ComplexBall::zero(precision); length(cusp)]).collect();
        let (roots, phases) = (step_roots(operator, precision), class_phases(operator, precision));
        for (unknown, value) in self.unknowns.iter().enumerate() {
            let (cusp, m) = operator.place(unknown);
            if let Some(b) = series[cusp].get_mut(m - 1) {
                // A disc turns into itself, so the radius comes after the phase.
                let phase = phases[unknown % phases.len()].as_ref();
                let turned = phase.map_or_else(|| value.clone(), |phase| value * &phase.conj());
                *b = turned.widened(radius(unknown));
                if cusps[cusp].step() > 1 {
                    *b *= &roots[cusp];
                }
            }
        }
        series
    }
}

fn step_roots(operator: &Operator, precision: u32) -> Vec<Ball> {
    let cusps = operator.classes().cusps().list();
    cusps.iter().map(|cusp| Ball::with_val(precision, cusp.step()).sqrt()).collect()
}

/// For each class, the `e(νs)` that its coefficients gain from its cusp's origin `s`, unless that is 1.
fn class_phases(operator: &Operator, precision: u32) -> Vec<Option<ComplexBall>> {
    let classes = operator.classes();
    let phase = |class: &Class| {
        let period = i64::from(classes.cusps().list()[class.cusp].period);
        let turns = class.first as i64 * i64::from(classes.origins[class.cusp]) % period;
        (turns != 0).then(|| ComplexBall::root_of_unity(turns, period, precision))
    };
    classes.list.iter().map(phase).collect()
}

impl Trial {
    /// A trial with these fields, and no operator nearby.
    pub fn new(operator: Arc<Operator>, members: Vec<Member>, bits: u32, separation: f64) -> Self {
        Self { operator, members, bits, separation, nearby: None }
    }
}
