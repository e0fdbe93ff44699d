//! Refining a form and certifying it, with enough bits for what the certificate loses.

use std::f64::consts::{LOG2_E, TAU};

use hejhal::cusps::{Goal, Newform, Solution};
use interval_core::{Mag, Unproven, require};
use maass_certify::{CertifiedForm, certify_trial};
use maass_form::{Character, Cusps, MaassForm};
use maass_operator::{Order, decay};

use super::form::Kind;
use crate::{Error, Event, Form, Settings};

/// A certificate loses about this many bits, and this many more each time `Nr` doubles. Both are
/// on the safe side of the losses for the forms of the benchmarks.
const LOST_BITS: f64 = 10.0;
const LOST_BITS_PER_OCTAVE: f64 = 1.5;
/// In machine arithmetic, bits beyond those needed cost so little that these are thrown in.
const FREE_BITS: u32 = 16;
/// Double-double and triple-double.
const REACHES: [Reach; 2] = [
    Reach { limit: Order::MACHINE_BITS, residual: 88, worth_a_try: 84 },
    Reach { limit: Order::TRIPLE_BITS, residual: 138, worth_a_try: 134 },
];
/// Neighbours this near become companions. The multiples are tried in turn if a proof is refused.
const NEIGHBOURS_WITHIN: f64 = 2e-4;
const NEIGHBOUR_MULTIPLES: [f64; 4] = [1.0, 1.0, 0.0, 8.0];
/// The bits that are added after a refusal.
const RETRY_BITS: u32 = 32;
/// A certificate must put `r` this near the approximate one.
const NAMED_WITHIN: f64 = 1e-9;
/// Enough for that, and to tell any two forms apart.
const FEWEST_BITS: u32 = 36;

/// How far a machine number type goes, in bits.
struct Reach {
    /// The most that it is chosen for. Asking for this many gets all that it has.
    limit: u32,
    /// About its least residual.
    residual: u32,
    /// The most that a certificate from it might give.
    worth_a_try: u32,
}

/// The accuracy to ask for, to gain `more` bits on an attempt at `working`.
fn with_more_bits(working: u32, more: u32) -> u32 {
    let wanted = match REACHES.iter().find(|reach| reach.limit == working) {
        Some(spent) => (spent.residual + more).max(spent.limit + 1),
        None => working + more,
    };
    let is_at_the_end = |reach: &&Reach| (reach.residual..reach.limit).contains(&wanted);
    REACHES.iter().find(is_at_the_end).map_or(wanted, |reach| reach.limit)
}

/// A form's enclosures, or the reason that they are only estimates.
#[derive(Clone, Debug)]
pub(crate) enum Refined {
    Certified(CertifiedForm),
    Estimated { form: MaassForm, reason: String },
}

impl Refined {
    pub fn note_if_estimated(&self, form: &Form, settings: &Settings) {
        if let Self::Estimated { reason, .. } = self {
            let name = form.name();
            let note = format!("{name} has no certificate, so its error is an estimate: {reason}");
            settings.report(Event::Note(&note));
        }
    }

    pub fn form(&self) -> &MaassForm {
        match self {
            Self::Certified(proof) => proof.form(),
            Self::Estimated { form, .. } => form,
        }
    }
}

impl Form {
    /// Aims at an error of `2^−bits`. If every attempt at a certificate is refused, the errors are estimates.
    pub(crate) fn refine(&self, bits: u32) -> Result<Refined, Error> {
        let refined = self.certify(&self.cusps()?, bits.max(FEWEST_BITS))?;
        let form = refined.form();
        let has_signs = match (&self.kind, form.group()) {
            (Kind::Signs(group), own) => own == Some(group),
            _ => self.fingerprint().is_some_and(|fingerprint| fingerprint.resembles(form)),
        };
        let is_named = has_signs
            && (form.r() - self.r).mag() < Mag::new(NAMED_WITHIN)
            && form.is_self_dual() == self.is_self_dual()
            && form.root_number().overlaps(&self.rough_root_number());
        require(is_named, "the form is the one named")?;
        Ok(refined)
    }

    fn cusps(&self) -> Result<Cusps, Unproven> {
        match &self.kind {
            Kind::Signs(group) => Cusps::new(&Character::trivial(group.level())?),
            Kind::Cusps(cusps, _) => Ok(cusps.clone()),
            Kind::Fixed(_) | Kind::Twisted(_) => {
                Err(Unproven::Hypothesis("the solver reaches the form"))
            }
        }
    }

    fn solve(&self, cusps: &Cusps, goal: Goal) -> Result<Solution, Error> {
        let is_this = |found: &Newform| match &self.kind {
            Kind::Signs(group) => found.group() == Some(group),
            _ => found.twin() == self.twin().unwrap_or(1) as usize,
        };
        Ok(hejhal::cusps::solve(cusps, self.parity, self.r, goal, is_this)?)
    }

    /// Tries again with more bits if too many were lost, and with other companions if it is refused.
    fn certify(&self, cusps: &Cusps, bits: u32) -> Result<Refined, Error> {
        let (mut working, mut best) = (self.working_bits(bits), None);
        let mut multiples = NEIGHBOUR_MULTIPLES.into_iter().peekable();
        let (mut refused, mut proofs) = (None, 0);
        while let Some(multiple) = multiples.peek().filter(|_| proofs < NEIGHBOUR_MULTIPLES.len()) {
            let solution = self.solve(cusps, Goal::new(working, NEIGHBOURS_WITHIN * multiple))?;
            let has_signs = matches!(self.kind, Kind::Signs(_));
            let proof = certify_trial(solution.trial())
                .and_then(|proof| Ok(if has_signs { proof.with_signs()? } else { proof }));
            let more = match proof {
                Ok(proof) => {
                    let missing = self.log2_uncertainty(proof.form()) + f64::from(bits);
                    (best, proofs) = (Some(proof), proofs + 1);
                    if missing <= 0.0 {
                        break;
                    }
                    missing as u32 + 6
                }
                Err(cause) => {
                    refused = Some((solution, cause));
                    multiples.next();
                    RETRY_BITS
                }
            };
            working = with_more_bits(working, more);
        }
        match (best, refused, &self.kind) {
            (Some(proof), ..) => Ok(Refined::Certified(proof)),
            (None, Some((solution, cause)), Kind::Cusps(..)) => {
                Ok(Refined::Estimated { form: solution.to_form()?, reason: cause.to_string() })
            }
            (None, refused, _) => {
                let cause = refused.map(|(_, cause)| cause.to_string()).unwrap_or_default();
                Err(Error::ProofFailed(format!("no certificate for r = {:.8}: {cause}", self.r)))
            }
        }
    }

    /// The accuracy of the residual that should give `bits` bits.
    fn working_bits(&self, bits: u32) -> u32 {
        let octaves = ((self.r + 1.0) * f64::from(self.level())).log2();
        let needed = bits + (LOST_BITS + LOST_BITS_PER_OCTAVE * octaves) as u32;
        let mut fewest = 0;
        for Reach { limit, residual, worth_a_try } in REACHES {
            if needed + FREE_BITS < residual {
                return (needed + FREE_BITS).max(fewest);
            } else if bits <= worth_a_try {
                return limit;
            }
            fewest = limit + 1;
        }
        needed.max(fewest)
    }

    /// Estimates the bytes that refining and certifying hold at their peak.
    pub(crate) fn certificate_memory(&self, bits: u32) -> f64 {
        let working = self.working_bits(bits.max(FEWEST_BITS));
        self.cusps().map_or(0.0, |cusps| hejhal::cusps::memory(&cusps, self.r, working))
    }

    /// Estimates `log₂` of the radius of `r`, or of one that would blur the form's values as much
    /// as the radii of its coefficients do.
    fn log2_uncertainty(&self, form: &MaassForm) -> f64 {
        let (r, rate) = (form.r().to_f64(), TAU * form.lowest_height());
        let blur = |(a, n): (&interval_core::ComplexBall, u32)| {
            let faded = Mag::pow2(-(LOG2_E * decay(r, rate * f64::from(n))) as i64);
            (a.rad() * faded).over(2.0 * f64::from(n).sqrt())
        };
        let values = form.coefficients().iter().zip(1..).map(blur).sum::<Mag>().log2();
        form.r().rad().log2().max(values - f64::from(self.equation().sensitivity_bits()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::newform::enclosure::{Enclosure, are_apart};
    use crate::{FormQuery, Trust};

    #[test]
    fn a_retry_takes_all_of_a_number_type_and_then_leaves_it() {
        let retries =
            [(70, 6), (84, 6), (96, 6), (96, 32), (96, 52), (130, 9), (146, 6), (146, 32)];
        let asked = retries.map(|(working, more)| with_more_bits(working, more));
        assert_eq!(asked, [76, 96, 97, 120, 146, 146, 147, 170]);
    }

    #[test]
    fn an_estimate_agrees_with_the_certificate_and_costs_the_trust_for_good() {
        let (settings, r) = (Settings::default(), "2.6064".parse().ok());
        let query = FormQuery { level: Some(7), character: Some(2), r, ..FormQuery::default() };
        let form = Form::find(&query, &settings).unwrap();
        let solution = form.solve(&form.cusps().unwrap(), Goal::new(70, 0.0)).unwrap();
        let estimate =
            Refined::Estimated { form: solution.to_form().unwrap(), reason: String::new() };
        let certified = form.view(&settings).enclose(100, &settings).unwrap();
        assert!(!are_apart(estimate.form(), certified.data()));
        assert_eq!(certified.summary().trust, Trust::Certified);
        let replaced = Enclosure::new(&form, &estimate, 60).replaced_by(certified).unwrap();
        assert_eq!(replaced.summary().trust, Trust::Heuristic);
    }
}
