//! All zeros in a range, at once or in pieces that fit the memory.

use interval_core::{CompactBall, Decimal, Mag};
use turing_check::Complete;

use super::scan::Scan;
use super::scan_progress::ScanProgress;
use super::z_values::slopes;
use super::zero_query::{Selection, ZeroQuery};
use super::zero_search::{Outcome, ZeroSearch};
use crate::memory::OVERHEAD;
use crate::{Error, Form, FormSummary, Settings, Trust};

/// Each piece samples the whole ray again, so a scan is not cut into more than these.
const MOST_PIECES: f64 = 1e5;
/// Nor into pieces shorter than this.
const SHORTEST_PIECE: f64 = 100.0;

/// Consecutive scans that together cover a range. Each is computed when it is asked for, and
/// all have the same trust.
#[derive(Debug)]
pub struct ScanPieces {
    pub(super) search: ZeroSearch,
    pub(super) progress: ScanProgress,
    /// The whole range. For a count or a rank it is empty until its ends are proven.
    pub(super) range: (Decimal, Decimal),
    /// The only piece, if finding the ends gave it.
    pub(super) ready: Option<Scan>,
    /// The ends of the pieces still to do, the highest first.
    ends: Vec<Decimal>,
    /// A proof near the origin, from which ranks are counted.
    centre: Option<Outcome>,
    /// That of the first piece, which speaks for them all.
    trust: Option<Trust>,
}

impl ScanPieces {
    /// The lower end of the whole range, which is left out.
    pub fn from(&self) -> &Decimal {
        &self.range.0
    }

    /// The upper end of the whole range, which is included.
    pub fn to(&self) -> &Decimal {
        &self.range.1
    }

    pub(super) fn new(form: &Form, query: &ZeroQuery, settings: &Settings) -> Result<Self, Error> {
        settings.check()?;
        query.check()?;
        let progress = ScanProgress::new(form, &settings.with_fixed_budget());
        Ok(Self {
            search: ZeroSearch::new(form, query.slopes, &progress.watching()),
            progress,
            range: match &query.selection {
                Selection::Range(from, to) => (from.clone(), to.clone()),
                Selection::Run { .. } => (0.into(), 0.into()),
            },
            ready: None,
            ends: Vec::new(),
            centre: None,
            trust: None,
        })
    }

    /// Refuses a range of which even a short piece needs too much memory. Gives that piece's length.
    pub(super) fn shortest_piece(&self, bottom: f64, top: f64) -> Result<f64, Error> {
        let shortest = SHORTEST_PIECE.max((top - bottom) / MOST_PIECES);
        let bytes = self.search.memory((top - shortest).max(bottom), top)?;
        self.search.settings.check_memory(bytes).map(|()| shortest)
    }

    /// Cuts the range into as few pieces as the memory allows.
    pub(super) fn cut(&mut self) -> Result<(), Error> {
        let (from, to) = self.range.clone();
        let (bottom, mut top) = (from.to_f64(), to.to_f64());
        let shortest = self.shortest_piece(bottom, top)?;
        let budget = self.search.settings.memory_budget() - OVERHEAD;
        let need = |from: f64, to: f64| self.search.memory(from.max(bottom), to);
        let (mut ends, mut length) = (vec![to], top - bottom);
        loop {
            while length > shortest && need(top - length, top)? > budget {
                length = (length * 0.9).max(shortest);
            }
            if top - length <= bottom + 1.0 {
                break;
            }
            top = (top - length).ceil();
            ends.push(Decimal::from(top as i64));
        }
        ends.push(from);
        ends.array_windows().rev().for_each(|[to, from]| self.progress.expect(from, to));
        self.ends = ends;
        Ok(())
    }

    pub(super) fn piece(&mut self, from: Decimal, to: Decimal) -> Result<Scan, Error> {
        self.progress.clone().during(&from, &to, || {
            let (form, outcome) = self.find(&from, &to)?;
            self.finish(form, outcome, from.clone(), to.clone())
        })
    }

    /// The zeros in `(from, to]`, and whatever else their ranks need.
    pub(super) fn find(
        &mut self,
        from: &Decimal,
        to: &Decimal,
    ) -> Result<(FormSummary, Outcome), Error> {
        let (mut form, outcome) = self.search.find(from, to)?;
        if outcome.proof().is_some_and(|proof| proof.central_order().is_none()) {
            form.trust = self.count_at_centre()?.unwrap_or(form.trust);
        }
        Ok((form, outcome))
    }

    /// Proves the count near the origin, unless that is done. Gives the trust after new work.
    pub(super) fn count_at_centre(&mut self) -> Result<Option<Trust>, Error> {
        if self.centre.is_some() {
            return Ok(None);
        }
        let (summary, centre) = self.search.find(&0.into(), &1.into())?;
        self.centre = Some(centre);
        Ok(Some(summary.trust))
    }

    pub(super) fn centre(&self) -> Option<&Complete> {
        self.centre.as_ref()?.proof()
    }

    fn central_order(&self, proof: &Complete) -> Option<u32> {
        proof.central_order().or_else(|| self.centre()?.central_order())
    }

    /// `N(t)` at the lower end of `proof`. Below 0 it is minus the number of zeros in `(t, 0]`.
    pub(super) fn count_at_from(&self, proof: &Complete) -> Option<i64> {
        let rank = proof.first_rank(self.centre())?;
        Some(rank - if rank > 0 { 1 } else { i64::from(self.central_order(proof)?) })
    }

    /// Adds the slopes, the ranks and the digits.
    pub(super) fn finish(
        &mut self,
        mut form: FormSummary,
        outcome: Outcome,
        from: Decimal,
        to: Decimal,
    ) -> Result<Scan, Error> {
        let ZeroSearch { form: source, settings, slopes: has_slopes } = &self.search;
        let slopes =
            has_slopes.then(|| slopes(&**source, outcome.zeros(), settings)).transpose()?;
        if *has_slopes {
            form.trust = source.enclose(0, settings)?.summary().trust;
        }
        if *self.trust.get_or_insert(form.trust) < form.trust {
            let cause = format!("above {from} the form has no certificate; scan from there anew");
            return Err(Error::ProofFailed(cause));
        }
        let (proof, is_refinable) = (outcome.proof(), source.is_refinable());
        let zeros = proof.filter(|_| !is_refinable).map_or(&[][..], Complete::zeros);
        let balls = zeros.iter().chain(slopes.iter().flatten());
        let widest = balls.map(CompactBall::rad).fold(Mag::ZERO, Mag::max);
        let (digits, enough) = settings.attained(is_refinable, widest);
        let too_coarse = (!enough).then_some(match is_refinable {
            true => "a slope has too few digits",
            false => "the file supports fewer decimals than were asked for",
        });
        let covers_origin = self.from().to_rational() <= 0 && self.to().to_rational() >= 0;
        Ok(Scan {
            first_rank: proof.and_then(|proof| proof.first_rank(self.centre())),
            count_at_from: proof.and_then(|proof| self.count_at_from(proof)),
            central_order: proof.filter(|_| covers_origin).and_then(|own| self.central_order(own)),
            form,
            from,
            to,
            outcome,
            slopes,
            digits,
            too_coarse,
        })
    }
}

impl Iterator for ScanPieces {
    type Item = Result<Scan, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(only) = self.ready.take() {
            return Some(Ok(only));
        }
        let (from, to) = (self.ends.pop()?, self.ends.last()?.clone());
        Some(self.piece(from, to))
    }
}
