//! The forms to work through for a range of `r`, as hints that can be stored.

use interval_core::{Ball, Decimal, Unproven, require};
use maass_certify::census::{Listed, search_range};
use maass_form::Character;
use maass_trace::Space;
use serde::{Deserialize, Serialize};

use super::finder::{Finder, Proof};
use crate::{Completeness, Error, Form, FormQuery, Settings};

/// The forms in a range of `r`, and those just outside it that the count of forms needs.
///
/// Nothing in it is proven. Once each form is certified, [`count`](Self::count) shows that
/// none is missing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Roster {
    pub(crate) searched: (f64, f64),
    pub(crate) forms: Vec<Form>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) rows: Vec<ListedRow>,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(crate) rows_not_asked_for: usize,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

/// A row of a file that gave a form of a [`Roster`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ListedRow {
    /// The line on which it starts, from 1.
    pub line: usize,
    /// Its name in the file.
    pub label: Option<String>,
    /// The number of its form in the roster, from 1. Twins give several.
    pub forms: Vec<usize>,
}

impl Roster {
    pub(crate) fn of(searched: (f64, f64), forms: Vec<Form>) -> Self {
        Self { searched, forms, rows: Vec::new(), rows_not_asked_for: 0 }
    }

    /// From the catalogue as far as that reaches, and then from a search that goes on until the trace
    /// formula misses no form.
    ///
    /// # Errors
    /// As [`FormList::find`](crate::FormList::find).
    pub fn new(
        family: &FormQuery,
        from: &Decimal,
        to: &Decimal,
        settings: &Settings,
    ) -> Result<Self, Error> {
        Self::of((0.0, 0.0), Vec::new()).extended(family, from, to, settings)
    }

    /// Refuses at once what [`new`](Self::new) would refuse.
    ///
    /// # Errors
    /// If the family is malformed, or the range is reversed, negative or past a limit.
    pub fn check(
        family: &FormQuery,
        from: &Decimal,
        to: &Decimal,
        settings: &Settings,
    ) -> Result<(), Error> {
        Finder::for_range(family, from, to, settings).map(drop)
    }

    /// As [`new`](Self::new), with no search where this roster of the same family has searched.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn extended(
        &self,
        family: &FormQuery,
        from: &Decimal,
        to: &Decimal,
        settings: &Settings,
    ) -> Result<Self, Error> {
        self.check_family(&family.dirichlet_character()?)?;
        let mut finder = Finder::for_range(family, from, to, settings)?;
        finder.found = self.forms.iter().map(|form| (form.clone(), Proof::Untried)).collect();
        finder.searched = self.searched;
        let (low, high) = (from.to_f64(), to.to_f64());
        finder.catalogued_to = finder.family.catalogue().searched;
        // `recount` needs these longer margins, and existing folders number their forms by them.
        let generous = search_range(low, high, 1);
        if finder.family.level == 1 && generous.1 <= finder.family.catalogue().proven {
            finder.cover(generous)?;
        }
        // If there are too many, certificates show which roots are false.
        if finder.complete(low, high)? && finder.certify(|_| 0)? {
            finder.complete(low, high)?;
        }
        Ok(Self::of(finder.searched, finder.forms().cloned().collect()))
    }

    /// The forms, by increasing `r`.
    pub fn forms(&self) -> &[Form] {
        &self.forms
    }

    /// The range of `r` in which the forms were sought, margins included.
    pub fn searched(&self) -> (f64, f64) {
        self.searched
    }

    /// For the roster of a file, the rows that gave its forms, in the file's order.
    pub fn rows(&self) -> &[ListedRow] {
        &self.rows
    }

    /// How many rows of the file are of another level, character or range of `r`.
    pub fn rows_not_asked_for(&self) -> usize {
        self.rows_not_asked_for
    }

    /// Counts the newforms with `from < r ≤ to` of the level and character of `family`, given enclosures
    /// of the roster's certified forms. The caller vouches for those.
    ///
    /// # Errors
    /// If a form is of another family, or the enclosures contradict the trace formula.
    pub fn count(
        &self,
        family: &FormQuery,
        listed: &[Listed],
        from: &Decimal,
        to: &Decimal,
    ) -> Result<Completeness, Error> {
        let character = family.dirichlet_character()?;
        self.check_family(&character)?;
        Ok(Completeness::of(&Space::new(&character)?, listed, (from, to), self.searched)?.0)
    }

    fn check_family(&self, character: &Character) -> Result<(), Unproven> {
        let is_member = |form: &Form| {
            (form.level(), form.character()) == (character.modulus(), character.index())
        };
        require(self.forms.iter().all(is_member), "the forms have one level and character")
    }

    /// [`count`](Self::count) at level 1, given an enclosure of each form's `r`.
    ///
    /// # Errors
    /// If the count is not met, or a form is of a higher level.
    pub fn recount(&self, rs: &[Ball], from: &Decimal, to: &Decimal) -> Result<(), Error> {
        require(self.forms.iter().all(|form| form.level() == 1), "the level is 1")?;
        let count = maass_certify::census::count(rs, (from, to), self.searched);
        count.map(drop).map_err(|cause| Error::ProofFailed(cause.to_string()))
    }
}
