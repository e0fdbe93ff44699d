//! The ways to ask for zeros, and the result.

use interval_core::{Ball, CompactBall, ComplexBall, Decimal, require};
use turing_check::Complete;

use super::scan_pieces::ScanPieces;
use super::zero_query::{Selection, ZeroQuery};
use super::zero_search::{Outcome, l_function};
use crate::{Error, Form, FormSummary, Settings};

/// The zeros with ordinate in `(from, to]`.
#[derive(Clone, Debug)]
pub struct Scan {
    pub(super) form: FormSummary,
    pub(super) from: Decimal,
    pub(super) to: Decimal,
    pub(super) outcome: Outcome,
    pub(super) slopes: Option<Vec<CompactBall>>,
    pub(super) first_rank: Option<i64>,
    /// `N(from)`, which below 0 is minus the number of zeros in `(from, 0]`.
    pub(super) count_at_from: Option<i64>,
    pub(super) central_order: Option<u32>,
    pub(super) digits: u32,
    /// Why there are fewer digits than were asked for.
    pub(super) too_coarse: Option<&'static str>,
}

impl Scan {
    /// The form, and what the result rests on.
    pub fn form(&self) -> &FormSummary {
        &self.form
    }

    /// The lower end, which is left out.
    pub fn from(&self) -> &Decimal {
        &self.from
    }

    /// The upper end, which is included.
    pub fn to(&self) -> &Decimal {
        &self.to
    }

    /// Disjoint enclosures of ordinates of zeros on the critical line, ascending.
    pub fn zeros(&self) -> &[CompactBall] {
        self.outcome.zeros()
    }

    /// `Z′` at each of the [zeros](Self::zeros), if that was [asked for](ZeroQuery::with_slopes).
    /// Its size is that of `L′` there.
    pub fn slopes(&self) -> Option<&[CompactBall]> {
        self.slopes.as_deref()
    }

    /// `N(to)`, the number of zeros with `0 < t ≤ to`, if it is proven and `to ≥ 0`.
    pub fn zeros_up_to(&self) -> Option<u64> {
        let count = self.count_at_from? + self.zeros().len() as i64;
        u64::try_from(count).ok().filter(|_| self.to.to_rational() >= 0)
    }

    /// The zeros at or just below `from` that Turing's count used. They may have fewer digits.
    pub fn zeros_before(&self) -> &[CompactBall] {
        match &self.outcome {
            Outcome::Complete { before, .. } => before,
            Outcome::Short { .. } => &[],
        }
    }

    /// The zeros just past `to` that Turing's count used. They may have fewer digits.
    pub fn zeros_beyond(&self) -> &[CompactBall] {
        match &self.outcome {
            Outcome::Complete { beyond, .. } => beyond,
            Outcome::Short { .. } => &[],
        }
    }

    /// Whether no zero is missing, all are simple and on the line, and all have their digits.
    pub fn is_complete(&self) -> bool {
        self.shortfall().is_none()
    }

    /// Why the scan is not complete.
    pub fn shortfall(&self) -> Option<&str> {
        match &self.outcome {
            Outcome::Complete { .. } => self.too_coarse,
            Outcome::Short { reason, .. } => Some(reason),
        }
    }

    /// The decimals to show: those asked for, or fewer if that is all a form's file supports.
    pub fn digits(&self) -> u32 {
        self.digits
    }

    /// The order of vanishing at `s = 1/2`, if it is proven and `from ≤ 0 ≤ to`.
    ///
    /// For one of several pieces, the ends are those of the whole range.
    pub fn central_order(&self) -> Option<u32> {
        self.central_order
    }

    /// The rank, from 1, of the first zero above `from` among those with `t > 0`, if it is one of
    /// them and that is proven.
    pub fn first_index(&self) -> Option<u64> {
        u64::try_from(self.first_rank?).ok().filter(|&rank| rank > 0)
    }

    /// The signed rank of `zeros()[position]`, if proven: 1, 2, … upward from `t = 0`, and −1, −2, …
    /// downward. A zero at `s = 1/2` has rank 0.
    pub fn rank(&self, position: usize) -> Option<i64> {
        let (first, position) = (self.first_rank?, i64::try_from(position).ok()?);
        let skips_zero =
            first < 0 && first + position >= 0 && self.proof()?.central_order() != Some(1);
        Some(first + position + i64::from(skips_zero))
    }

    fn proof(&self) -> Option<&Complete> {
        self.outcome.proof()
    }
}

impl Form {
    /// Finds and proves the zeros with ordinate in `(from, to]`.
    ///
    /// If a proof fails even at higher precision, the result is not [complete](Scan::is_complete).
    ///
    /// # Errors
    /// If the range is reversed, or the job is past a limit or the memory allowed.
    pub fn scan(
        &self,
        from: impl Into<Decimal>,
        to: impl Into<Decimal>,
        settings: &Settings,
    ) -> Result<Scan, Error> {
        self.scan_for(&ZeroQuery::between(from, to), settings)
    }

    /// As [`scan`](Self::scan), for zeros that are chosen by range, by count or by rank.
    ///
    /// # Errors
    /// As `scan`. Zeros cannot be chosen by count or rank if Turing's count fails.
    pub fn scan_for(&self, query: &ZeroQuery, settings: &Settings) -> Result<Scan, Error> {
        let mut whole = ScanPieces::new(self, query, settings)?;
        match &query.selection {
            Selection::Range(from, to) => {
                settings.check_memory(whole.search.memory(from.to_f64(), to.to_f64())?)?;
                whole.progress.expect(from, to);
                whole.piece(from.clone(), to.clone())
            }
            Selection::Run { start, count } => {
                let run = whole.run(start, *count)?;
                settings.check_memory(whole.memory_for(&run)?)?;
                whole.whole_run(&run)
            }
        }
    }

    /// How many such [scans](Self::scan) the memory holds at once. It is at least 1.
    ///
    /// # Errors
    /// As `scan`.
    pub fn scans_that_fit(
        &self,
        from: &Decimal,
        to: &Decimal,
        settings: &Settings,
    ) -> Result<usize, Error> {
        let whole = ScanPieces::new(self, &ZeroQuery::between(from.clone(), to.clone()), settings)?;
        let bytes = whole.search.memory(from.to_f64(), to.to_f64())?;
        // A repair may need a wider number type than the first pass.
        Ok((settings.jobs_that_fit(bytes)? / 2).max(1))
    }

    /// Does Turing's count for `(0, to]` again, from stored enclosures of `r`, the root number and the zeros,
    /// those [before](Scan::zeros_before) and [beyond](Scan::zeros_beyond) included. The caller vouches for the enclosures.
    ///
    /// # Errors
    /// If the count is not met.
    pub fn recount(
        &self,
        r: &Ball,
        root_number: &ComplexBall,
        zeros: Vec<CompactBall>,
        to: &Decimal,
    ) -> Result<Complete, Error> {
        let rough = self.equation();
        require(root_number.overlaps(&rough.root_number), "the root number is the form's")?;
        let count =
            l_function(&rough, r, root_number.clone(), &0.into())?.prove(zeros, &0.into(), to);
        count.map_err(|cause| Error::ProofFailed(cause.to_string()))
    }

    /// As [`scan`](Self::scan), in as few pieces as the memory allows.
    ///
    /// # Errors
    /// As `scan`, but for memory only if even short pieces need too much.
    pub fn scan_in_pieces(
        &self,
        from: impl Into<Decimal>,
        to: impl Into<Decimal>,
        settings: &Settings,
    ) -> Result<ScanPieces, Error> {
        self.scan_in_pieces_for(&ZeroQuery::between(from, to), settings)
    }

    /// As [`scan_for`](Self::scan_for), in as few pieces as the memory allows.
    ///
    /// For a count or a rank, this call proves the ends of the range, and so does some or all of the work.
    ///
    /// # Errors
    /// As `scan_for`, but for memory only if even short pieces need too much.
    pub fn scan_in_pieces_for(
        &self,
        query: &ZeroQuery,
        settings: &Settings,
    ) -> Result<ScanPieces, Error> {
        let mut pieces = ScanPieces::new(self, query, settings)?;
        if let Selection::Run { start, count } = &query.selection {
            let run = pieces.run(start, *count)?;
            if pieces.search.settings.check_memory(pieces.memory_for(&run)?).is_ok() {
                pieces.ready = Some(pieces.whole_run(&run)?);
                return Ok(pieces);
            }
            pieces.locate(&run)?;
        }
        pieces.cut()?;
        Ok(pieces)
    }
}
