//! Which entry of the catalogue has which label.

use maass_form::{Group, Parity};

use super::{Catalogue, Entry, Label, LmfdbLevel};
use crate::{Event, Settings};

/// A form with the parity and the signs of an entry is that entry's if its `r` is this near. A
/// certificate must lie as near to the form that it was asked for.
const SAME_R: f64 = 1e-9;

/// The LMFDB's numbering of one level, as far as the catalogue's ranks are proven.
pub(crate) struct Numbering<'a> {
    extent: LmfdbLevel,
    catalogue: &'a Catalogue,
}

impl Numbering<'static> {
    pub fn of(level: u32) -> Option<Self> {
        LmfdbLevel::of(level).map(Self::new)
    }

    pub fn new(extent: LmfdbLevel) -> Self {
        Self { catalogue: Catalogue::of_level(extent.level), extent }
    }
}

impl<'a> Numbering<'a> {
    /// The forms in the LMFDB's range of `r`, without those that it is known to skip.
    fn counted(&self) -> impl Iterator<Item = &'a Entry> + use<'a> {
        let has_gaps = self.extent.level == 1;
        let is_skipped = move |entry: &Entry| {
            has_gaps && entry.parity.is_odd() && matches!(entry.r, 100.0..110.0 | 178.0..)
        };
        let end = self.catalogue.proven.min(self.extent.r_max.to_f64());
        self.catalogue.between(0.0, end).iter().filter(move |entry| !is_skipped(entry))
    }

    /// Each form with its number. No number is past the LMFDB's own count.
    fn numbered(&self) -> impl Iterator<Item = (u64, &'a Entry)> + use<'a> {
        (1..=self.extent.forms.unwrap_or(u64::MAX)).zip(self.counted())
    }

    /// Our count of the LMFDB's range, if the catalogue has all of it.
    fn count(&self) -> Option<u64> {
        (self.catalogue.proven >= self.extent.r_max.to_f64()).then(|| self.counted().count() as u64)
    }

    /// The number of the last form, if that is known.
    pub fn last(&self) -> Option<u64> {
        self.count().into_iter().chain(self.extent.forms).min()
    }

    pub fn entry(&self, number: u64) -> Option<&'a Entry> {
        self.numbered().find(|&(own, _)| own == number).map(|(_, entry)| entry)
    }

    pub fn label(&self, signs: &Group, parity: Parity, r: f64) -> Option<Label> {
        let is_it = |entry: &Entry| {
            (entry.r - r).abs() < SAME_R && entry.parity == parity && entry.signs == *signs
        };
        let (number, _) = self.numbered().find(|(_, entry)| is_it(entry))?;
        Some(Label { level: self.extent.level, number })
    }

    fn doubt(&self) -> Option<String> {
        let LmfdbLevel { level, r_max, forms } = &self.extent;
        let (ours, theirs) = self.count().zip(*forms).filter(|(ours, theirs)| ours != theirs)?;
        Some(format!(
            "level {level} has {ours} forms with r <= {r_max}, but the LMFDB has {theirs}, so its \
             numbering may differ: labels here go by the proven rank; compare r with the form's page"
        ))
    }

    /// Tells if our count differs from the LMFDB's.
    pub fn note_doubt(&self, settings: &Settings) {
        if let Some(doubt) = self.doubt() {
            settings.report(Event::Note(&doubt));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_that_differs_is_told_and_gives_no_label_past_either_end() {
        let text = "# proven 4 searched 5\nr,odd,signs\n1.5,1,+\n2.5,0,-\n3.5,0,-\n4.5,0,+\n";
        let catalogue = &Catalogue::parse(2, text).unwrap();
        let numbering = |r_max: i64, forms| Numbering {
            extent: LmfdbLevel { level: 2, r_max: r_max.into(), forms },
            catalogue,
        };
        for (r_max, forms, last, labelled, is_doubted) in [
            (4, Some(3), Some(3), 3, false),
            (4, Some(2), Some(2), 2, true),
            (4, Some(4), Some(3), 3, true),
            (3, None, Some(2), 2, false),
            (5, None, None, 3, false),
            (5, Some(4), Some(4), 3, false),
        ] {
            let own = numbering(r_max, forms);
            let found = (own.last(), own.numbered().count(), own.doubt().is_some());
            assert_eq!(found, (last, labelled, is_doubted), "{r_max} {forms:?}");
        }
        let (own, minus) = (numbering(4, None), Group::squarefree(2, &[-1]).unwrap());
        assert_eq!(own.label(&minus, Parity::Even, 2.5).unwrap().to_string(), "2.0.1.2.1");
        for (parity, r) in [(Parity::Odd, 2.5), (Parity::Odd, 1.5), (Parity::Even, 2.500_000_01)] {
            assert_eq!(own.label(&minus, parity, r), None);
        }
    }
}
