//! Searching a range of `r` until the trace formula misses no form.
//!
//! The counts here use the solver's own values, and only steer the search. `completeness` counts again
//! with the certificates.

use interval_core::{Ball, Mag};
use maass_form::Parity;
use maass_trace::{Count, Miscount, Space};
use rayon::prelude::*;

use super::family::{Family, SAME_R, by_rank};
use crate::newform::Refined;
use crate::{Error, Form, Settings, limits};

/// A repair gives up after this many rounds in a row that find nothing in the suspect places.
const PATIENCE: u32 = 4;
/// Each failed count lengthens the margins by this, for some rounds.
const WIDENING: f64 = 0.05;
/// A missing form lies about here, relative to the point where the count first fails.
const SUSPECT: (f64, f64) = (-0.05, 0.35);
/// If the count fails at the origin, this margin lets a window prove the rest of the range.
const WINDOW_MARGIN: f64 = 0.9;

/// A root of the solver, and how far it has come.
#[derive(Clone)]
pub(super) enum Proof {
    Untried,
    Refused,
    Done(Box<Refined>),
}

/// The forms found so far, in the order of their ranks.
pub(super) struct Finder<'a> {
    pub family: Family<'a>,
    pub space: Space,
    pub found: Vec<(Form, Proof)>,
    /// Empty until the first search.
    pub searched: (f64, f64),
    /// Up to this `r` the catalogue stands in for the first search. A repair always searches.
    pub catalogued_to: f64,
    pub settings: &'a Settings,
}

impl<'a> Finder<'a> {
    pub fn new(family: Family<'a>, settings: &'a Settings) -> Result<Self, Error> {
        let space = Space::new(family.character())?;
        Ok(Self {
            family,
            space,
            found: Vec::new(),
            searched: (0.0, 0.0),
            catalogued_to: 0.0,
            settings,
        })
    }

    /// Searches whatever part of this range is new.
    pub fn cover(&mut self, (start, end): (f64, f64)) -> Result<(), Error> {
        let (low, high) = self.searched;
        let parts = if low < high { vec![(start, low), (high, end)] } else { vec![(start, end)] };
        for (from, to) in parts.into_iter().filter(|(from, to)| from < to) {
            let mut forms = self.family.catalogued(from, to.min(self.catalogued_to));
            if self.catalogued_to < to {
                forms.extend(self.family.search_slowly(from.max(self.catalogued_to), to, 0)?);
            }
            self.take_in(forms);
        }
        self.searched = if low < high { (start.min(low), end.max(high)) } else { (start, end) };
        Ok(())
    }

    /// Searches just far enough to catch a form on an end.
    pub fn cover_without_margins(&mut self, from: f64, to: f64) -> Result<(), Error> {
        self.cover(((from - SAME_R).max(0.0), to + SAME_R))
    }

    fn reaches(&self, r: f64) -> bool {
        r <= limits::R && self.family.refuse_if_too_large(r).is_ok()
    }

    /// Whether the solver reaches the forms that a count of this range needs.
    pub fn can_count(&self, from: f64, to: f64) -> bool {
        self.reaches(self.space.search_range(from, to).1)
    }

    /// Lengthens the margins, as far as the solver reaches.
    fn widen_to(&mut self, start: f64, end: f64) -> Result<(), Error> {
        self.cover((start.max(0.0), if self.reaches(end) { end } else { self.searched.1 }))
    }

    /// Searches `from < r ≤ to` and the margins that its count needs, and searches again where a form is
    /// missing. True if the list then has too many.
    pub fn complete(&mut self, from: f64, to: f64) -> Result<bool, Error> {
        if !self.can_count(from, to) {
            return self.cover_without_margins(from, to).map(|()| false);
        }
        self.cover(self.space.search_range(from, to))?;
        let (mut fruitless, mut rounds) = (0, 0);
        loop {
            self.settings.begin("counting the forms", 0)?;
            let (start, end) = self.searched;
            let first = if start > 0.0 { from } else { 0.0 };
            let short = match self.short_parities(first, to)? {
                None => return Ok(true),
                Some(short) if short.is_empty() || fruitless == PATIENCE => return Ok(false),
                Some(short) => short,
            };
            let before = self.found.len();
            // Mostly a margin is too short, so the first round only mends that.
            for parity in short.into_iter().filter(|_| rounds > 0) {
                let gap = self.space.first_gap(Some(parity), &self.rough(parity), first, to)?;
                let (low, high) = ((gap + SUSPECT.0).max(start), (gap + SUSPECT.1).min(end));
                if let Some(part) = self.family.only(|_, own| own == parity) {
                    self.take_in(part.search_slowly(low, high, fruitless.max(1))?);
                }
                if gap == 0.0 && fruitless + 1 == PATIENCE && to > Count::LOWEST_START {
                    self.widen_to(0.0, to + WINDOW_MARGIN)?;
                    return Ok(false);
                }
            }
            fruitless = if self.found.len() > before { 0 } else { fruitless + 1 };
            rounds += 1;
            if rounds <= PATIENCE {
                let widening = WIDENING * f64::from(rounds);
                self.widen_to(start - widening, end + widening)?;
            }
        }
    }

    /// The parities that may lack a form, unless one has too many.
    fn short_parities(&self, from: f64, to: f64) -> Result<Option<Vec<Parity>>, Error> {
        let [low, high] = [from, to].map(|end| Ball::with_val(64, end));
        let count = match from {
            0.0 => Count::from_origin(&self.space, &high)?,
            _ => Count::window(&self.space, &low, &high)?,
        };
        let mut short = Vec::new();
        for parity in Parity::BOTH {
            match count.check(Some(parity), &self.rough(parity)) {
                Ok(_) => {}
                Err(Miscount::Short { .. }) => short.push(parity),
                Err(Miscount::Unproven(cause)) => return Err(cause.into()),
                Err(_) => return Ok(None),
            }
        }
        Ok(Some(short))
    }

    /// About how many forms near `r = 0` the search has not found, if it started there.
    pub fn unfound_near_zero(&self) -> Result<u64, Error> {
        let count = Count::from_origin(&self.space, &Ball::zero(64))?;
        let room = |parity| match count.check(Some(parity), &self.rough(parity)) {
            Err(Miscount::Short { at_most }) if self.searched.0 == 0.0 => at_most,
            _ => 0,
        };
        Ok(Parity::BOTH.map(room).iter().sum())
    }

    /// The solver's values of `r`. A certificate has to lie this near.
    fn rough(&self, parity: Parity) -> Vec<Ball> {
        let own = self.forms().filter(|form| form.parity == parity);
        own.map(|form| Ball::with_val(64, form.r).widened(Mag::new(SAME_R))).collect()
    }

    /// All but those that were refused a certificate.
    pub fn forms(&self) -> impl Iterator<Item = &Form> {
        let likely = self.found.iter().filter(|(_, proof)| !matches!(proof, Proof::Refused));
        likely.map(|(form, _)| form)
    }

    /// Twins are numbered together, so a larger set of them replaces a smaller one.
    fn take_in(&mut self, forms: Vec<Form>) {
        let shares_r = |a: &Form, b: &Form| a.parity == b.parity && (a.r - b.r).abs() < SAME_R;
        // The order of ranks is not quite that of r, which the bisection needs.
        self.found.sort_by(|a, b| a.0.r.total_cmp(&b.0.r));
        let up_to = |r: f64| self.found.partition_point(|(known, _)| known.r <= r);
        let (mut fresh, mut is_kept) = (Vec::new(), vec![true; self.found.len()]);
        for twins in forms.chunk_by(shares_r) {
            let near = up_to(twins[0].r - 2.0 * SAME_R)..up_to(twins[0].r + 2.0 * SAME_R);
            let known = near.filter(|&at| shares_r(&self.found[at].0, &twins[0]));
            if known.clone().count() < twins.len() {
                known.for_each(|at| is_kept[at] = false);
                fresh.extend(twins.iter().map(|form| (form.clone(), Proof::Untried)));
            }
        }
        let mut is_kept = is_kept.into_iter();
        self.found.retain(|_| is_kept.next() == Some(true));
        self.found.append(&mut fresh);
        by_rank(&mut self.found, |(form, _)| form);
    }

    /// Certifies each new form to `bits(r)` bits. True if one was refused, so that a count may change.
    pub fn certify(&mut self, bits: impl Fn(f64) -> u32 + Sync) -> Result<bool, Error> {
        let work = |form: &Form| (form.r + 60.0).powi(2) as u64;
        let mut untried: Vec<_> =
            self.found.iter_mut().filter(|(_, proof)| matches!(proof, Proof::Untried)).collect();
        let needs = untried.iter().map(|(form, _)| form.certificate_memory(bits(form.r)));
        let at_once = self.settings.jobs_that_fit(needs.fold(0.0, f64::max))?;
        self.settings
            .begin("proving the forms", untried.iter().map(|(form, _)| work(form)).sum())?;
        for batch in untried.chunks_mut(at_once) {
            batch.par_iter_mut().with_max_len(1).try_for_each(|(form, proof)| {
                *proof = form.refine(bits(form.r)).map_or(Proof::Refused, |refined| {
                    refined.note_if_estimated(form, self.settings);
                    Proof::Done(refined.into())
                });
                self.settings.advance(work(form))
            })?;
        }
        Ok(untried.iter().any(|(_, proof)| matches!(proof, Proof::Refused)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::FormQuery;

    fn finder(level: u32, character: u32, settings: &Settings) -> Finder<'_> {
        let (level, character) = (Some(level), Some(character));
        let query = FormQuery { level, character, ..FormQuery::default() };
        Finder::new(Family::new(&query, settings).unwrap(), settings).unwrap()
    }

    /// In the last space the second and third forms are twins.
    #[test]
    fn the_repair_finds_forms_that_the_search_skipped() {
        let settings = Settings::default();
        for (level, character, from, to, skipped) in
            [(15, 1, 0.0, 5.0, &[0, 5, 6][..]), (11, 1, 8.0, 9.0, &[12]), (5, 4, 0.0, 6.0, &[2])]
        {
            let mut finder = finder(level, character, &settings);
            assert!(!finder.complete(from, to).unwrap());
            let whole: Vec<_> = finder.forms().cloned().collect();
            for &position in skipped.iter().rev() {
                let (form, _) = finder.found.remove(position);
                assert!(from < form.r && form.r < to && form.twin().is_some() == (level == 5));
            }
            assert!(!finder.complete(from, to).unwrap());
            assert!(whole.iter().all(|form| finder.forms().any(|found| {
                (found.r - form.r).abs() < SAME_R && found.name() == form.name()
            })));
            let first = if from > 0.0 { from } else { 0.0 };
            assert_eq!(finder.short_parities(first, to).unwrap(), Some(Vec::new()));
        }
    }

    #[test]
    fn a_false_root_is_a_surplus_until_it_is_refused_a_certificate() {
        let settings = Settings::default();
        let mut finder = finder(2, 1, &settings);
        finder.complete(0.0, 9.0).unwrap();
        finder.take_in(vec![Form { r: 6.5, ..finder.found[0].0.clone() }]);
        assert!(finder.complete(0.0, 9.0).unwrap());
        assert!(finder.certify(|_| 0).unwrap());
        assert!(!finder.complete(0.0, 9.0).unwrap());
    }
}
