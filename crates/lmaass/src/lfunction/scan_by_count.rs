//! From a count or a rank to a range. The smooth count guesses the ends, and Turing's count decides.

use interval_core::rug::{Integer, Rational};
use interval_core::{CompactBall, Decimal, Unproven, require};
use turing_check::Complete;

use super::scan::Scan;
use super::scan_pieces::ScanPieces;
use super::zero_query::Start;
use super::zero_search::Outcome;
use crate::{Error, FormSummary, limits};

/// A guess takes in this many zeros more at each open end. `S(t)` is seldom above 2, so the first nearly always serves.
const MARGINS: [f64; 3] = [4.0, 16.0, 64.0];
/// Guessed ends have this many decimals.
const GUESS_DECIMALS: i32 = 3;

/// Consecutive zeros.
pub(super) struct Run {
    first: First,
    count: u64,
}

#[derive(Clone)]
enum First {
    Above(Decimal),
    /// The zero at which `N(t)` steps up to this. Unlike ranks, these numbers never skip 0.
    Number(i64),
}

fn uncounted(cause: impl std::fmt::Display) -> Error {
    Error::ProofFailed(format!("the zeros cannot be counted, since {cause}; scan a range instead"))
}

impl ScanPieces {
    pub(super) fn run(&mut self, start: &Start, count: u64) -> Result<Run, Error> {
        let first = match *start {
            Start::Above(ref from) => First::Above(from.clone()),
            Start::Rank(1) => First::Above(0.into()),
            Start::Rank(rank @ 2..) => First::Number(rank),
            Start::Rank(rank) => {
                // Past a limit, refuse before any work.
                self.memory_for(&Run { first: First::Number(rank), count })?;
                self.count_at_centre()?;
                let order = self.centre().and_then(Complete::central_order);
                let order = order.ok_or_else(|| uncounted("the central order is unproven"))?;
                if rank == 0 && order == 0 {
                    return Err(Error::BadInput(
                        "only a zero at s = 1/2 has rank 0, and L(1/2) is not 0; ranks start at 1"
                            .to_owned(),
                    ));
                }
                First::Number(rank + 1 - i64::from(order))
            }
        };
        Ok(Run { first, count })
    }

    /// Estimates the bytes that the `run` needs in one piece.
    pub(super) fn memory_for(&self, run: &Run) -> Result<f64, Error> {
        let (from, to) = self.guess(run, MARGINS[0])?;
        self.search.memory(from.to_f64(), to.to_f64())
    }

    /// The `run` in one piece.
    pub(super) fn whole_run(&mut self, run: &Run) -> Result<Scan, Error> {
        let (from, to) = self.guess(run, MARGINS[0])?;
        self.progress.expect(&from, &to);
        self.progress.clone().during(&from, &to, || {
            let (form, proof, [before, beyond]) = self.prove(run)?;
            let (from, to) = (proof.from().clone(), proof.to().clone());
            self.range = (from.clone(), to.clone());
            self.finish(form, Outcome::Complete { proof: proof.into(), before, beyond }, from, to)
        })
    }

    /// Proves the range of the `run`, from short windows at its first zero and its last.
    pub(super) fn locate(&mut self, run: &Run) -> Result<(), Error> {
        let (from, to) = self.guess(run, MARGINS[0])?;
        self.shortest_piece(from.to_f64(), to.to_f64())?;
        let (_, first, _) = self.prove(&Run { first: run.first.clone(), count: 1 })?;
        let last = First::Number(self.proven_count(&first)? + run.count as i64);
        let (_, last, _) = self.prove(&Run { first: last, count: 1 })?;
        self.range = (first.from().clone(), last.to().clone());
        Ok(())
    }

    fn proven_count(&self, proof: &Complete) -> Result<i64, Error> {
        self.count_at_from(proof).ok_or_else(|| uncounted("the count at t = 0 is unproven"))
    }

    /// A proof that lists just the `run`, and the zeros that were found before and beyond it.
    fn prove(
        &mut self,
        run: &Run,
    ) -> Result<(FormSummary, Complete, [Vec<CompactBall>; 2]), Error> {
        for margin in MARGINS {
            let (from, to) = self.guess(run, margin)?;
            let (form, proof, mut before, mut beyond) = match self.find(&from, &to)? {
                (form, Outcome::Complete { proof, before, beyond }) => {
                    (form, proof, before, beyond)
                }
                (_, Outcome::Short { reason, .. }) => return Err(uncounted(reason)),
            };
            let zeros = proof.zeros();
            let start = match run.first {
                First::Above(_) => 0,
                First::Number(number) => match number - 1 - self.proven_count(&proof)? {
                    start @ 1.. => start as usize,
                    _ => continue,
                },
            };
            let end = start + run.count as usize;
            if end >= zeros.len() {
                continue;
            }
            let gap_before = |position: usize| between(&zeros[position - 1], &zeros[position]);
            let (from, to) = (if start == 0 { from } else { gap_before(start)? }, gap_before(end)?);
            before.extend_from_slice(&zeros[..start]);
            beyond.splice(..0, zeros[end..].iter().cloned());
            let proof = proof.restricted(&from, &to).map_err(uncounted)?;
            require(proof.zeros().len() == end - start, "the ends enclose the zeros asked for")?;
            return Ok((form, proof, [before, beyond]));
        }
        Err(uncounted("their number is far from the smooth count"))
    }

    /// A range that should hold the `run`, and `margin` more zeros at each end that is not given.
    fn guess(&self, run: &Run, margin: f64) -> Result<(Decimal, Decimal), Error> {
        let function = self.search.rough_function(&0.into())?;
        let smooth = |t: f64| function.estimated_count(0.0, t.abs()).copysign(t);
        let scale = 10f64.powi(GUESS_DECIMALS);
        // The smooth count can fall near ±r, but any place where it passes `count` will do.
        let passing = |count: f64, mut low: f64| {
            let mut high = limits::HEIGHT;
            if count.abs() > smooth(high) {
                return Err(Error::TooLarge(format!(
                    "those zeros lie past the limit of {high} on the height, up to which there are \
                     about {:.3e}; choose a smaller rank or count",
                    smooth(high)
                )));
            }
            while (high - low) * scale > 1.0 {
                let middle = low.midpoint(high);
                *(if smooth(middle) < count { &mut low } else { &mut high }) = middle;
            }
            Ok(Decimal::new((high * scale).ceil() as i64, -GUESS_DECIMALS))
        };
        let (from, before) = match run.first {
            First::Above(ref from) => (from.clone(), smooth(from.to_f64())),
            // Starting at 0 lets a self-dual form use its symmetry.
            First::Number(number @ 2..) if number as f64 <= margin + 2.0 => {
                (0.into(), number as f64)
            }
            First::Number(number) => {
                (passing(number as f64 - 1.0 - margin, -limits::HEIGHT)?, number as f64)
            }
        };
        let to = passing(before + run.count as f64 + margin, from.to_f64())?;
        Ok((from, to))
    }
}

/// A decimal with as few places as can be, in the middle half of the gap between two zeros.
fn between(lower: &CompactBall, upper: &CompactBall) -> Result<Decimal, Unproven> {
    let ends = [lower, upper].map(|zero| {
        let ball = zero.to_ball();
        ball.with_precision(ball.precision() + 64)
    });
    let low = ends[0].upper().to_rational().ok_or(Unproven::Unbounded)?;
    let high = ends[1].lower().to_rational().ok_or(Unproven::Unbounded)?;
    require(low < high, "neighbouring zeros are apart")?;
    let (mut middle, mut reach) = (Rational::from(&low + &high) / 2u32, (high - low) / 4u32);
    let mut exponent = 0;
    loop {
        let nearest = Integer::from(middle.round_ref());
        if Rational::from(&middle - &nearest).abs() <= reach {
            return Ok(Decimal::new(nearest, exponent));
        }
        (middle, reach, exponent) = (middle * 10u32, reach * 10u32, exponent - 1);
    }
}
