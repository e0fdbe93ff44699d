//! Passes over a range, each aimed at what the last one left, until Turing's count is met.

use std::ops::Range;
use std::sync::Arc;

use interval_core::{BOUND_PRECISION, Ball, CompactBall, ComplexBall, Decimal, bits_for_digits};
use turing_check::{Complete, LFunction, Reason, Symmetry};
use zeroscan::merge_distinct;

use super::critical_line::CriticalLine;
use super::planner::{ATTEMPTS, Planner};
use super::ray_plan::RayPlan;
use super::z_values::bytes_per_slope;
use crate::newform::{FormView, RoughEquation};
use crate::{Error, Form, FormSummary, Settings, limits};

/// A repair looks this far past the zeros that need it.
const REPAIR_MARGIN: f64 = 1.0;
/// The bytes per zero while two lists are merged.
const BYTES_PER_ZERO: f64 = 3.0 * size_of::<CompactBall>() as f64;
/// About the bits by which a slope is less accurate than the values that it comes from.
const SLOPE_BITS: u32 = 14;

/// The zeros in a range, and whether they are all of them.
#[derive(Clone, Debug)]
pub(crate) enum Outcome {
    Complete { proof: Box<Complete>, before: Vec<CompactBall>, beyond: Vec<CompactBall> },
    Short { zeros: Vec<CompactBall>, reason: String },
}

impl Outcome {
    pub fn proof(&self) -> Option<&Complete> {
        if let Self::Complete { proof, .. } = self { Some(proof) } else { None }
    }

    pub fn zeros(&self) -> &[CompactBall] {
        match self {
            Self::Complete { proof, .. } => proof.zeros(),
            Self::Short { zeros, .. } => zeros,
        }
    }
}

/// Finds the zeros of one form, keeping its enclosure from range to range.
#[derive(Debug)]
pub(crate) struct ZeroSearch {
    pub form: Arc<dyn FormView>,
    pub settings: Settings,
    /// Whether the slopes at the zeros will follow.
    pub slopes: bool,
}

/// The functional equation, for a range that starts at `from`. Symmetry is of use only above 0.
pub(crate) fn l_function(
    form: &RoughEquation,
    r: &Ball,
    root_number: ComplexBall,
    from: &Decimal,
) -> Result<LFunction, Error> {
    let symmetry = match is_one_sided(form, from) {
        true => {
            Symmetry::SelfDual { root_number: if root_number.re.is_negative() { -1 } else { 1 } }
        }
        false => Symmetry::General { root_number },
    };
    Ok(LFunction::new(form.level, form.odd, r, symmetry)?)
}

fn is_one_sided(form: &RoughEquation, from: &Decimal) -> bool {
    form.self_dual && from.to_rational() >= 0
}

/// Makes a list that was `searched` for fit what symmetry says of `t ≤ 0`.
fn settle_origin(
    zeros: &mut Vec<CompactBall>,
    form: &FormSummary,
    one_sided: bool,
    searched: Range<f64>,
) {
    let past = zeros.partition_point(|zero| zero.to_interval().lower() <= 0.0);
    if one_sided {
        zeros.drain(..past);
    } else if form.sign() == Some(-1) && searched.contains(&0.0) {
        // Z is odd, so it vanishes exactly there.
        let below = zeros.partition_point(|zero| zero.to_interval().upper() < 0.0);
        zeros.splice(below..past, [CompactBall::from(Ball::zero(2))]);
    }
}

/// Puts `better` in the place of the one wider ball that it meets, if there is just one.
fn narrow(zeros: &mut [CompactBall], better: CompactBall) {
    let below = zeros.partition_point(|zero| zero.is_below(&better));
    let not_above = zeros.partition_point(|zero| !better.is_below(zero));
    if not_above == below + 1 && better.rad() < zeros[below].rad() {
        zeros[below] = better;
    }
}

impl ZeroSearch {
    pub fn new(form: &Form, slopes: bool, settings: &Settings) -> Self {
        Self { form: form.view(settings), settings: settings.clone(), slopes }
    }

    pub fn rough_function(&self, from: &Decimal) -> Result<LFunction, Error> {
        let rough = self.form.equation();
        l_function(
            rough,
            &Ball::with_val(BOUND_PRECISION, rough.r),
            rough.root_number.clone(),
            from,
        )
    }

    /// Estimates the bytes that `(from, to]` needs.
    pub fn memory(&self, from: f64, to: f64) -> Result<f64, Error> {
        let function = self.rough_function(&(from.floor() as i64).into())?;
        let (start, end) = function.search_range(from, to);
        let planner = Planner::new(&*self.form, &(from..to), &self.settings);
        let (more_bits, more_bytes) =
            if self.slopes { (SLOPE_BITS, bytes_per_slope(&self.settings)) } else { (0, 0.0) };
        let pass = planner.attempt(&(start..end), self.settings.bits() + more_bits, 0)?;
        let boxed =
            if pass.arithmetic > crate::Arithmetic::DoubleDouble { pass.precision() } else { 0 };
        let zeros =
            function.estimated_count(start, end) * (BYTES_PER_ZERO + more_bytes + f64::from(boxed));
        Ok(zeros + pass.memory(&(start..end))?.max(self.form.memory(pass.form_bits(&*self.form))))
    }

    pub fn find(&self, from: &Decimal, to: &Decimal) -> Result<(FormSummary, Outcome), Error> {
        let (start, end) = self.rough_function(from)?.search_range(from.to_f64(), to.to_f64());
        let (mut window, mut target, mut wide) = (start..end, self.settings.bits(), Vec::new());
        let (mut zeros, mut summary, mut reason) = (Vec::new(), None, String::new());
        for attempt in 0..ATTEMPTS {
            let repairs = wide.len();
            let planner = Planner::new(&*self.form, &(from.to_f64()..to.to_f64()), &self.settings);
            let pass = planner.attempt(&window, target, attempt);
            // Two rays give all the digits that a file has.
            let is_final = attempt > 0 && pass.as_ref().is_ok_and(|pass| pass.limited);
            match pass.and_then(|pass| self.run(&pass, &window, &std::mem::take(&mut wide))) {
                Ok(found) if zeros.is_empty() => zeros = found,
                Ok(found) if found.len() <= repairs => {
                    found.into_iter().for_each(|zero| narrow(&mut zeros, zero))
                }
                Ok(found) => zeros = merge_distinct(zeros, found),
                Err(Error::ProofFailed(cause)) => {
                    reason = cause;
                    continue;
                }
                Err(Error::TooLarge(cause)) if summary.is_some() => {
                    reason = format!("{reason}, and {cause}");
                    break;
                }
                Err(error) => return Err(error),
            }
            let summary = summary.insert(self.form.enclose(0, &self.settings)?.summary());

            self.settings.begin("counting", 0)?;
            settle_origin(
                &mut zeros,
                summary,
                is_one_sided(self.form.equation(), from),
                start..end,
            );
            if !is_final {
                wide = self.too_wide(&zeros, from.to_f64()..to.to_f64());
            }
            if let (Some(first), Some(last)) = (wide.first(), wide.last()) {
                reason = format!("a zero near t = {:.3} has too few digits", first.to_f64());
                window = (first.to_f64() - REPAIR_MARGIN).max(start)..last.to_f64() + REPAIR_MARGIN;
                continue;
            }
            let up_to = |end: &Decimal| {
                zeros.partition_point(|zero| zero.to_ball().lower() <= end.to_rational())
            };
            let (before, beyond) = (zeros[..up_to(from)].to_vec(), zeros[up_to(to)..].to_vec());
            let function =
                l_function(self.form.equation(), &summary.r, summary.root_number.clone(), from)?;
            let incomplete = match function.prove(zeros, from, to) {
                Ok(proof) => {
                    let outcome = Outcome::Complete { proof: proof.into(), before, beyond };
                    return Ok((summary.clone(), outcome));
                }
                Err(incomplete) => incomplete,
            };
            reason = incomplete.to_string();
            window = match incomplete.reason() {
                Reason::Straddles { end: edge, .. } => {
                    let decimals = edge.decimals().min(limits::DIGITS);
                    target = target.max(bits_for_digits(decimals + 3));
                    (edge.to_f64() - REPAIR_MARGIN).max(start)..edge.to_f64() + REPAIR_MARGIN
                }
                // More zeros than the count allows means a false enclosure. Do not paper over it.
                Reason::TooMany { .. } => return Err(Error::ProofFailed(reason)),
                _ => start..end,
            };
            zeros = incomplete.into_zeros();
        }
        let summary = summary.ok_or_else(|| Error::ProofFailed(reason.clone()))?;
        // A zero that straddles an end is listed if its midpoint is inside.
        zeros.retain(|zero| from.to_f64() < zero.to_f64() && zero.to_f64() <= to.to_f64());
        Ok((summary, Outcome::Short { zeros, reason }))
    }

    /// Looks for all the zeros in `window`, or only for the `wide` ones if that is quicker.
    fn run(
        &self,
        pass: &RayPlan,
        window: &Range<f64>,
        wide: &[CompactBall],
    ) -> Result<Vec<CompactBall>, Error> {
        let (form, settings) = (&*self.form, &self.settings);
        settings.check_memory(pass.memory(window)?)?;
        let enclosure = form.enclose(pass.form_bits(form), settings)?;
        let line = CriticalLine::new(form, &enclosure, pass, window.clone(), settings)?;
        // One zero alone costs as much as 300 units of a search, or as one zero of the amplitude.
        let affordable = 16.0 + (window.end - window.start) / 300.0 + form.equation().r;
        if wide.is_empty() || pass.limited || wide.len() as f64 > affordable {
            return Ok(line.into_zeros(settings)?);
        }
        Ok(line.narrowed(wide, pass, settings)?)
    }

    /// The zeros that meet `wanted` and have too few digits.
    fn too_wide(&self, zeros: &[CompactBall], wanted: Range<f64>) -> Vec<CompactBall> {
        let radius = self.settings.radius();
        let wide = zeros.iter().filter(|zero| zero.rad() > radius).filter(|zero| {
            let zero = zero.to_interval();
            wanted.start <= zero.upper() && zero.lower() <= wanted.end
        });
        wide.cloned().collect()
    }
}
