//! The count itself.

use std::ops::Range;

use interval_core::rug::{Float, Rational};
use interval_core::{Ball, CompactBall, Decimal, Interval, Unproven, require};

use crate::anchors::{Flank, is_within_reach};
use crate::outcome::Origin;
use crate::{Complete, Incomplete, LFunction, Reason};

/// What a successful count establishes.
struct Count {
    listed: Range<usize>,
    at_from: i64,
    origin: Option<Origin>,
}

impl LFunction {
    /// Proves that `zeros` has every zero with ordinate in `(from, to]`.
    ///
    /// The caller vouches that each ball holds the ordinate of a zero on the critical line.
    /// The list should cover [`search_range`](Self::search_range). For a self-dual function
    /// it has only ordinates above 0, and `from` is at least 0. Otherwise a zero known to be
    /// central is listed as exactly 0.
    ///
    /// # Errors
    /// Gives the list back, with a [`Reason`].
    pub fn prove(
        &self,
        mut zeros: Vec<CompactBall>,
        from: &Decimal,
        to: &Decimal,
    ) -> Result<Complete, Incomplete> {
        match self.count(&zeros, from, to) {
            Ok(Count { listed, at_from, origin }) => {
                zeros.truncate(listed.end);
                zeros.drain(..listed.start);
                let (function, from, to) = (self.clone(), from.clone(), to.clone());
                Ok(Complete { function, zeros, from, to, count_at_from: at_from, origin })
            }
            Err(reason) => Err(Incomplete { zeros, reason }),
        }
    }

    fn count(&self, zeros: &[CompactBall], from: &Decimal, to: &Decimal) -> Result<Count, Reason> {
        self.check_input(zeros, from, to)?;
        let up_to = |end: &Decimal| {
            number_up_to(zeros, &end.to_rational())
                .map_err(|index| Reason::Straddles { index, end: end.clone() })
        };
        let listed = up_to(from)?..up_to(to)?;

        let lower = self.lower_flank(from.to_f64()).map(|flank| step_outside(flank, zeros));
        let (first, at_least) = match lower {
            Some((flank, first)) => {
                let bound = self.count_bound(flank, zeros[..first].iter().rev())?;
                (first, to_count(bound.lower().ceil())?)
            }
            None => (0, 0),
        };
        let (upper, last) = step_outside(self.upper_flank(to.to_f64()), zeros);
        let bound = self.count_bound(upper, zeros[last..].iter())?;
        compare((last - first) as u64, to_count(bound.upper().floor())? - at_least)?;

        // Both bounds are attained, so the count is known everywhere between the anchors.
        let count_after = |number: usize| at_least + (number - first) as i64;
        let origin = match lower {
            None => Some(Origin { count: 0, central_order: self.offset.is_positive().into() }),
            Some((lower, _)) if lower.anchor < 0.0 && upper.anchor > 0.0 => {
                number_up_to_zero(zeros).map(|(number, central_order)| Origin {
                    count: count_after(number),
                    central_order,
                })
            }
            Some(_) => None,
        };
        Ok(Count { at_from: count_after(listed.start), listed, origin })
    }

    fn check_input(
        &self,
        zeros: &[CompactBall],
        from: &Decimal,
        to: &Decimal,
    ) -> Result<(), Reason> {
        require(is_within_reach(from.to_f64(), to.to_f64()), "the range is within ±1e12")?;
        require(from.to_rational() <= to.to_rational(), "the range is ascending")?;
        let mut extremes = zeros.first().into_iter().chain(zeros.last());
        let bounded = extremes.all(|zero| zero.to_interval() != Interval::WHOLE);
        require(bounded, "every enclosure is bounded")?;
        if let Some(index) = zeros.windows(2).position(|pair| !pair[0].is_below(&pair[1])) {
            return Err(Reason::Overlap { index, near: zeros[index].to_f64() });
        }
        if self.self_dual {
            require(from.to_rational() >= 0, "a self-dual range starts at or above 0")?;
            let positive = zeros.first().is_none_or(|zero| zero.to_ball().is_positive());
            require(positive, "the zeros of a self-dual function are listed above 0 only")?;
        }
        Ok(())
    }
}

impl Complete {
    /// The same proof, for a part of its range.
    ///
    /// # Errors
    /// Unless `(from, to]` is such a part, and each zero is proven to be in it or outside it.
    pub fn restricted(mut self, from: &Decimal, to: &Decimal) -> Result<Self, Reason> {
        let ends = [&self.from, from, to, &self.to].map(Decimal::to_rational);
        require(ends.is_sorted(), "the new range is part of the old")?;
        let up_to = |end: &Decimal| {
            number_up_to(&self.zeros, &end.to_rational())
                .map_err(|index| Reason::Straddles { index, end: end.clone() })
        };
        let listed = up_to(from)?..up_to(to)?;
        self.zeros.truncate(listed.end);
        self.zeros.drain(..listed.start);
        let count_at_from = self.count_at_from + listed.start as i64;
        Ok(Self { from: from.clone(), to: to.clone(), count_at_from, ..self })
    }
}

fn compare(found: u64, at_most: i64) -> Result<(), Reason> {
    match u64::try_from(at_most) {
        Ok(at_most) if at_most == found => Ok(()),
        Ok(at_most) if at_most > found => Err(Reason::CountShort { found, at_most }),
        _ => Err(Reason::TooMany { found, at_most }),
    }
}

fn to_count(integer: Float) -> Result<i64, Unproven> {
    let count = integer.to_integer().and_then(|integer| integer.to_i64());
    count.filter(|count| count.unsigned_abs() < 1 << 60).ok_or(Unproven::Unbounded)
}

/// How many of the ascending `zeros` are at most `point`, or the index of one that straddles it.
fn number_up_to<T>(zeros: &[CompactBall], point: &T) -> Result<usize, usize>
where
    Float: PartialOrd<T>,
{
    let precise = |zero: &CompactBall| -> Ball {
        let ball = zero.to_ball();
        ball.with_precision(ball.precision() + 64)
    };
    let is_up_to = |zero: &CompactBall| precise(zero).upper() <= *point;
    let number = zeros.partition_point(is_up_to);
    // The search only proposes. The two neighbours decide, since the list is in order.
    match (zeros[..number].last(), zeros.get(number)) {
        (Some(before), _) if !is_up_to(before) => Err(number - 1),
        (_, Some(after)) if precise(after).lower() <= *point => Err(number),
        _ => Ok(number),
    }
}

/// How many of the ascending `zeros` are at most 0 and how many are 0, unless that is in doubt.
fn number_up_to_zero(zeros: &[CompactBall]) -> Option<(usize, u32)> {
    let number = number_up_to(zeros, &Rational::new()).ok()?;
    match zeros[..number].last().map(CompactBall::to_ball) {
        Some(last) if last.mag().is_zero() => Some((number, 1)),
        Some(last) if !last.is_negative() => None,
        _ => Some((number, 0)),
    }
}

/// Moves the anchor outward until it is in no enclosure, and counts the zeros up to it.
fn step_outside(mut flank: Flank, zeros: &[CompactBall]) -> (Flank, usize) {
    loop {
        match number_up_to(zeros, &flank.anchor) {
            Ok(number) => return (flank, number),
            Err(index) => {
                let enclosure = zeros[index].to_interval();
                flank.anchor = if flank.direction > 0.0 {
                    enclosure.upper().max(flank.anchor).next_up()
                } else {
                    enclosure.lower().min(flank.anchor).next_down()
                };
            }
        }
    }
}
