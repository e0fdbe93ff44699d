//! All forms in a range of `r`, found from nothing and proven.

use interval_core::{Decimal, bits_for_digits};
use maass_certify::census::Listed;
use maass_form::Parity;

use super::completeness::Completeness;
use super::family::{Family, SAME_R};
use super::finder::{Finder, Proof};
use crate::error::within_limit;
use crate::newform::{Enclosure, Refined, are_apart};
use crate::{Error, Event, Form, FormQuery, FormSummary, Settings, Trust, limits};

/// A note tells of margins that hold this many forms, if that is more than the range itself holds.
const NOTED_MARGIN: f64 = 200.0;

/// The forms with `r` in a range.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FormList {
    /// The forms by increasing `r`, each with its enclosures and their trust. Among those that share
    /// `r`, the even ones come first, and twins go by their numbers.
    pub forms: Vec<(Form, FormSummary)>,
    /// The rank of the first one, from 1, if the list is complete.
    pub first_index: Option<u64>,
    /// Which proof failed, if one did. Above level 1, a count that fails is only a [`gap`](Self::gap).
    pub shortfall: Option<String>,
    /// If the list is not proven complete, the reason, and what is proven in its place.
    pub gap: Option<String>,
    /// Whether it is proven that no newform of this level and character has an eigenvalue below 1/4.
    pub none_exceptional: bool,
    /// The parity of each newform that is known to have `r = 0`. These are not listed, and have no rank.
    pub quarter_forms: Vec<Parity>,
}

pub(crate) fn check_range(from: &Decimal, to: &Decimal) -> Result<(), Error> {
    within_limit(
        "the end of the range of r",
        from.to_f64().abs().max(to.to_f64().abs()),
        limits::LISTED_R,
    )?;
    if from.to_rational() < 0 || from.to_rational() >= to.to_rational() {
        return Err(Error::BadInput(format!(
            "the range of r is reversed, empty or negative: it goes from {from} to {to}"
        )));
    }
    Ok(())
}

impl FormList {
    /// Finds and certifies every newform with `from < r ≤ to`, and proves that none is missing.
    ///
    /// Of `family`, only the level and the character count. The catalogue gives only the labels.
    ///
    /// # Errors
    /// If the range is reversed, negative or past a limit, or certificates contradict the trace formula.
    pub fn find(
        family: &FormQuery,
        from: &Decimal,
        to: &Decimal,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let mut finder = Finder::for_range(family, from, to, settings)?;
        finder.note_long_margins(from.to_f64(), to.to_f64());
        Ok(finder.counted_list(from, to)?.noting_labels(settings))
    }

    /// As [`find`](Self::find), with no proof that none is missing. It needs no form outside the range,
    /// so it is much quicker for a short range among dense forms.
    ///
    /// # Errors
    /// If the range is reversed, negative or past a limit.
    pub fn find_uncounted(
        family: &FormQuery,
        from: &Decimal,
        to: &Decimal,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let mut finder = Finder::for_range(family, from, to, settings)?;
        Ok(finder.uncounted_list(from, to, "the count was not asked for")?.noting_labels(settings))
    }

    fn noting_labels(self, settings: &Settings) -> Self {
        self.forms.iter().take(1).for_each(|(form, _)| form.note_doubtful_label(settings));
        self
    }

    /// Whether it is proven that no form is missing.
    pub fn is_complete(&self) -> bool {
        self.first_index.is_some()
    }
}

/// The bits to which a form is certified, by its `r`.
fn bits_needed(from: &Decimal, to: &Decimal, settings: &Settings) -> impl Fn(f64) -> u32 + use<> {
    let (low, high, usual) = (from.to_f64(), to.to_f64(), settings.bits());
    // An end of the range may agree with some r to as many digits as were typed.
    let typed = from.decimals().max(to.decimals()).min(limits::DIGITS);
    move |r| match (r - low).abs().min((r - high).abs()) {
        ..SAME_R => usual.max(bits_for_digits(typed.max(9) + 6)),
        _ if low < r && r <= high => usual,
        // The count needs no more than any certificate gives.
        _ => 0,
    }
}

impl<'a> Finder<'a> {
    pub(super) fn for_range(
        family: &FormQuery,
        from: &Decimal,
        to: &Decimal,
        settings: &'a Settings,
    ) -> Result<Self, Error> {
        settings.check()?;
        check_range(from, to)?;
        let family = Family::new(family, settings)?;
        family.refuse_if_too_large(to.to_f64())?;
        Self::new(family, settings)
    }

    fn check_memory(&self, (start, end): (f64, f64)) -> Result<(), Error> {
        let bytes_per_form = (end / 5.0 + 30.0) * 2.0 * (200.0 + f64::from(self.settings.digits));
        let level = f64::from(self.family.level);
        self.settings
            .check_memory((end * end - start * start) / 12.0 * bytes_per_form * level * level)
    }

    fn note_long_margins(&self, from: f64, to: f64) {
        let between = |(low, high): (f64, f64)| self.space.density(high + low) * (high - low);
        let inside = between((from, to));
        let outside = between(self.space.search_range(from, to)) - inside;
        if outside > NOTED_MARGIN.max(inside) && self.can_count(from, to) {
            self.settings.report(Event::Note(&format!(
                "to show that none is missing, about {outside:.0} forms outside the range must be \
                 proven too; --no-count leaves that out"
            )));
        }
    }

    fn uncounted_list(
        &mut self,
        from: &Decimal,
        to: &Decimal,
        why: &str,
    ) -> Result<FormList, Error> {
        self.check_memory((from.to_f64(), to.to_f64()))?;
        self.cover_without_margins(from.to_f64(), to.to_f64())?;
        self.certify(bits_needed(from, to, self.settings))?;
        Ok(self.list(from, to, Completeness::unproven(&self.space, why.to_owned()), None))
    }

    pub(super) fn counted_list(&mut self, from: &Decimal, to: &Decimal) -> Result<FormList, Error> {
        let (low, high) = (from.to_f64(), to.to_f64());
        if !self.can_count(low, high) {
            return self.uncounted_list(from, to, "the count needs forms past the solver's limit");
        }
        self.check_memory(self.space.search_range(low, high))?;
        // A false root may have hidden a missing form.
        for _ in 0..2 {
            self.complete(low, high)?;
            if !self.certify(bits_needed(from, to, self.settings))? {
                break;
            }
        }
        self.settings.begin("counting the forms", 0)?;
        let certified = self.found.iter().enumerate().filter_map(|(at, (_, proof))| match proof {
            Proof::Done(refined) if matches!(**refined, Refined::Certified(_)) => {
                Some((at, Listed::from(refined.form())))
            }
            _ => None,
        });
        let (positions, listed): (Vec<_>, Vec<_>) = certified.unzip();
        let (completeness, inside) =
            Completeness::of(&self.space, &listed, (from, to), self.searched)?;
        let inside = inside.map(|inside| inside.into_iter().map(|at| positions[at]).collect());
        let mut list = self.list(from, to, completeness, inside);
        if self.family.level == 1 {
            list.shortfall = list.shortfall.or(list.gap.clone());
        }
        Ok(list)
    }

    /// Checks that the forms of the range have enclosures, are distinct, and lie inside it.
    fn check_apart(&self, from: &Decimal, to: &Decimal) -> Result<(), String> {
        let range = from.to_f64() - SAME_R..=to.to_f64() + SAME_R;
        let mut seen = Vec::new();
        for (form, proof) in self.found.iter().filter(|(form, _)| range.contains(&form.r)) {
            let Proof::Done(refined) = proof else {
                return Err(format!("no certificate for {}", form.name()));
            };
            let (own, r) = (refined.form(), refined.form().r());
            let straddles = [from, to].iter().any(|end| r.overlaps(&end.to_ball(r.precision())));
            let is_same = |&(parity, other)| parity == form.parity && !are_apart(own, other);
            if straddles || seen.iter().any(is_same) {
                return Err(format!(
                    "{} cannot be told from a neighbour or from an end of the range",
                    form.name()
                ));
            }
            seen.push((form.parity, own));
        }
        Ok(())
    }

    /// `ranked` has the positions of the forms of the range, if a count has shown that they are all.
    fn list(
        &self,
        from: &Decimal,
        to: &Decimal,
        completeness: Completeness,
        ranked: Option<Vec<usize>>,
    ) -> FormList {
        let Completeness { mut first_index, none_exceptional, quarter_forms, mut gap } =
            completeness;
        let mut shortfall = ranked.is_none().then(|| self.check_apart(from, to).err()).flatten();
        let summary = |at: usize| match &self.found[at] {
            (form, Proof::Done(refined)) => {
                Some((form.clone(), Enclosure::new(form, refined, 0).summary()))
            }
            _ => None,
        };
        let (from, to) = (from.to_rational(), to.to_rational());
        let positions = ranked.unwrap_or_else(|| (0..self.found.len()).collect());
        let mut forms: Vec<_> = positions.into_iter().filter_map(summary).collect();
        forms.retain(|(_, proven)| *proven.r.mid() > from && *proven.r.mid() <= to);
        if forms.iter().any(|(_, proven)| proven.r.rad() > self.settings.radius()) {
            shortfall = shortfall.or(Some("some r has too few digits".to_owned()));
            (first_index, gap) = (None, gap.or(shortfall.clone()));
        }
        if let Some((form, _)) = forms.iter().find(|(_, proven)| proven.trust != Trust::Certified) {
            gap = gap.map(|gap| {
                format!("{} is not certified, so it is not counted: {gap}", form.name())
            });
        }
        FormList { forms, first_index, shortfall, gap, none_exceptional, quarter_forms }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn finder(settings: &Settings) -> Finder<'_> {
        let query = FormQuery { level: Some(2), ..FormQuery::default() };
        let mut finder = Finder::for_range(&query, &0.into(), &9.into(), settings).unwrap();
        assert!(finder.counted_list(&0.into(), &9.into()).unwrap().is_complete());
        finder
    }

    #[test]
    fn a_list_is_refused_if_a_form_is_repeated_unproven_or_on_an_end() {
        let settings = Settings::default();
        let mut finder = finder(&settings);
        let (form, proof) = finder.found[0].clone();
        let own_r = form.refine(200).unwrap().form().r().to_decimal(50).unwrap().mid;
        let mut check = |found: Vec<_>, to: &str| {
            finder.found = found;
            finder.check_apart(&5.into(), &to.parse().unwrap())
        };
        let proven = (form.clone(), proof);
        assert_eq!(check(vec![proven.clone()], "6"), Ok(()));
        assert!(check(vec![proven.clone()], &own_r).unwrap_err().contains("cannot be told"));
        assert!(check(vec![proven.clone(), proven], "6").unwrap_err().contains("cannot be told"));
        assert!(check(vec![(form, Proof::Refused)], "6").unwrap_err().contains("no certificate"));
    }

    #[test]
    fn a_heuristic_form_ends_the_complete_range() {
        let settings = Settings::default();
        let mut finder = finder(&settings);
        let Proof::Done(second) = &finder.found[1].1 else { panic!("it was certified") };
        let estimate = Refined::Estimated { form: second.form().clone(), reason: String::new() };
        finder.found[1].1 = Proof::Done(estimate.into());
        let list = finder.counted_list(&0.into(), &9.into()).unwrap();
        assert_eq!((list.forms.len(), list.first_index, list.shortfall), (4, None, None));
        let gap = list.gap.unwrap();
        assert!(gap.contains("r = 7.22087198") && gap.contains("missing above r = 7.19"), "{gap}");
    }

    /// The certificate of a form of level 1 stands in for a false one.
    #[test]
    fn a_negative_remainder_is_an_error() {
        let settings = Settings::default();
        let mut finder = finder(&settings);
        let stranger = Form::near("9.5337").unwrap();
        let proof = Proof::Done(stranger.refine(40).unwrap().into());
        finder.found.push((stranger, proof));
        let outcome = finder.counted_list(&0.into(), &10.into());
        assert!(matches!(outcome, Err(Error::ProofFailed(cause)) if cause.contains("weigh more")));
    }
}
