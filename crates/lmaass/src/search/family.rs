//! Looking for the newforms of one level and character, in every class. Nothing here is proven.

use hejhal::cusps::{Newform, Search};
use maass_form::{Character, Cusps, Group, Parity};
use rayon::prelude::*;

use crate::catalogue::Catalogue;
use crate::error::within_limit;
use crate::{Error, Form, FormQuery, Settings, limits};

/// Within this of a typed `r`, polishing it finds the form, with no search.
pub(crate) const POLISHING_REACH: f64 = 1e-6;
/// Two searches have found the same `r` if they agree this well.
pub(super) const SAME_R: f64 = 1e-9;
/// Up to this many unknowns at the accuracy of plain floats, a search takes a second at most.
const QUICK_UNKNOWNS: usize = 2500;
/// A search for the nearest form of some description gives up after about this many others.
const MOST_PASSED_OVER: f64 = 100.0;

#[derive(Clone)]
pub(crate) struct Family<'a> {
    pub level: u32,
    cusps: Cusps,
    /// Each choice of parity, and of signs if the level is squarefree and the character trivial.
    classes: Vec<(Option<Group>, Parity)>,
    settings: &'a Settings,
}

impl<'a> Family<'a> {
    pub fn new(query: &FormQuery, settings: &'a Settings) -> Result<Self, Error> {
        let level = query.level.unwrap_or(1);
        within_limit(
            "the level of a form without its coefficients",
            level.into(),
            limits::LEVEL.into(),
        )?;
        let character = query.dirichlet_character()?;
        let refusal = match (level, query.fricke, query.twin) {
            (1, Some(sign), _) if sign != 1 => "every form of level 1 has Fricke sign 1",
            (_, Some(sign), _) if sign.unsigned_abs() != 1 => "the Fricke sign must be 1 or -1",
            (_, Some(_), _) if !character.is_real() => {
                "no form with this character is self-dual, so none has a Fricke sign; leave it out"
            }
            (.., Some(0)) => "twins are numbered from 1",
            _ => return Self::of(character, settings),
        };
        Err(Error::BadInput(refusal.to_owned()))
    }

    fn of(character: Character, settings: &'a Settings) -> Result<Self, Error> {
        let signs = match Group::all_of_level(character.modulus()) {
            Ok(groups) if character.is_trivial() => groups.into_iter().map(Some).collect(),
            _ => vec![None],
        };
        let both = |signs: Option<Group>| Parity::BOTH.map(|parity| (signs.clone(), parity));
        let classes = signs.into_iter().flat_map(both).collect();
        Ok(Self { level: character.modulus(), cusps: Cusps::new(&character)?, classes, settings })
    }

    pub fn character(&self) -> &Character {
        self.cusps.character()
    }

    pub fn catalogue(&self) -> &'static Catalogue {
        Catalogue::of(self.character())
    }

    /// The catalogue's forms of these classes with `r` in `(from, to]`, ascending.
    pub fn catalogued(&self, from: f64, to: f64) -> Vec<Form> {
        let entries = self.catalogue().between(from, to).iter();
        let own = entries.filter(|entry| self.has_class(Some(&entry.signs), entry.parity));
        own.map(Form::catalogued).collect()
    }

    fn has_class(&self, signs: Option<&Group>, parity: Parity) -> bool {
        self.classes.iter().any(|class| (class.0.as_ref(), class.1) == (signs, parity))
    }

    /// Whether there are no newforms. At 2, a conductor of half the level would take a character of
    /// conductor 2, and there is none.
    fn is_empty(&self) -> bool {
        let conductor = self.character().conductor();
        conductor.is_multiple_of(2) && (self.level / conductor) % 4 == 2
    }

    pub fn refuse_if_empty(&self) -> Result<(), Error> {
        if self.is_empty() {
            return Err(Error::NoUniqueForm(format!(
                "every form of this level and character is old; try the level {}",
                self.level / 2
            )));
        }
        Ok(())
    }

    /// Refuses, before any search, a form near `r` that is past the solver's limit.
    pub fn refuse_if_too_large(&self, r: f64) -> Result<(), Error> {
        Ok(hejhal::cusps::check_size(&self.cusps, r)?)
    }

    /// Whether the level is squarefree and the character trivial.
    pub fn has_signs(&self) -> bool {
        self.classes[0].0.is_some()
    }

    /// The part with the signs and parities to `keep`, if any.
    pub fn only(&self, keep: impl Fn(Option<&Group>, Parity) -> bool) -> Option<Self> {
        let mut part = self.clone();
        part.classes.retain(|(signs, parity)| keep(signs.as_ref(), *parity));
        (!part.classes.is_empty()).then_some(part)
    }

    pub fn is_quick_near(&self, r: f64) -> bool {
        hejhal::cusps::unknowns(&self.cusps, r, f64::MANTISSA_DIGITS) <= QUICK_UNKNOWNS
    }

    fn parities(&self) -> Vec<Parity> {
        Parity::BOTH
            .into_iter()
            .filter(|&own| self.classes.iter().any(|class| class.1 == own))
            .collect()
    }

    /// Runs `find` for each parity, on as many threads as the memory allows, and sorts what it finds.
    fn in_each_parity(
        &self,
        highest_r: f64,
        find: impl Fn(Parity) -> Result<Vec<Newform>, hejhal::Error> + Sync,
    ) -> Result<Vec<Form>, Error> {
        self.settings.proceed()?;
        self.refuse_if_too_large(highest_r)?;
        let threads =
            self.settings.jobs_that_fit(hejhal::cusps::search_memory(&self.cusps, highest_r))?;
        let both = || self.parities().into_par_iter().map(&find).collect::<Vec<_>>();
        let fewer = (threads < rayon::current_num_threads())
            .then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build());
        let found = match fewer.transpose().map_err(|cause| Error::TooLarge(cause.to_string()))? {
            Some(pool) => pool.install(both),
            None => both(),
        };
        let found = found.into_iter().collect::<Result<Vec<_>, _>>()?.concat();
        let is_kept = |form: &&Newform| self.has_class(form.group(), form.parity());
        let mut forms: Vec<_> =
            found.iter().filter(is_kept).map(|form| Form::found(&self.cusps, form)).collect();
        by_rank(&mut forms, |form| form);
        Ok(forms)
    }

    /// The forms that the solver finds with `r` in `(from, to]`, ascending.
    fn search(&self, from: f64, to: f64) -> Result<Vec<Form>, Error> {
        self.in_each_parity(to, |parity| {
            Search::new(&self.cusps, parity, from, to, 0)?.run(|_| self.settings.proceed())
        })
    }

    /// The same for a long range, as a stage with progress. Only a count of forms calls for an
    /// `effort` above 0.
    pub fn search_slowly(&self, from: f64, to: f64, effort: u32) -> Result<Vec<Form>, Error> {
        if self.is_empty() {
            return Ok(Vec::new());
        }
        let search = |parity| Search::new(&self.cusps, parity, from, to, effort);
        self.settings
            .begin("searching", search(Parity::Even)?.steps() * self.parities().len() as u64)?;
        self.in_each_parity(to, |parity| search(parity)?.run(|steps| self.settings.advance(steps)))
    }

    /// The likely forms with `r` in `(from, to]`, ascending, from the catalogue where it reaches.
    pub fn between(&self, from: f64, to: f64) -> Result<Vec<Form>, Error> {
        let (reach, to) = (self.catalogue().proven, to.min(limits::R));
        let mut forms = self.catalogued(from, to.min(reach));
        if from.max(reach) < to {
            forms.extend(self.search(from.max(reach), to)?);
        }
        Ok(forms)
    }

    /// The forms within `tolerance` of `r`, or those in a narrower range once they are `enough`.
    pub fn around(
        &self,
        r: f64,
        tolerance: f64,
        enough: impl Fn(&[Form]) -> bool,
    ) -> Result<Vec<Form>, Error> {
        if tolerance <= POLISHING_REACH && r + tolerance > self.catalogue().proven {
            return self.in_each_parity(r, |parity| {
                hejhal::cusps::all_nearby(&self.cusps, parity, r, tolerance)
            });
        }
        // By Weyl's law this first range holds a few forms.
        let mut reach = 12.0 / ((r + 1.0) * f64::from(self.level));
        loop {
            let forms = self.between(r - reach.min(tolerance), r + reach.min(tolerance))?;
            if reach >= tolerance.min(limits::R) || enough(&forms) {
                return Ok(forms);
            }
            reach *= 2.0;
        }
    }

    pub fn nearest(&self, r: f64, wanted: impl Fn(&Form) -> bool + Copy) -> Result<Form, Error> {
        // By Weyl's law there are about this many forms up to `reach`, and more around a larger r.
        let reach = (12.0 * MOST_PASSED_OVER / f64::from(self.level)).sqrt();
        let forms = self.around(r, reach, |forms| forms.iter().any(wanted))?;
        let closest = forms
            .into_iter()
            .filter(wanted)
            .min_by(|a, b| (a.r - r).abs().total_cmp(&(b.r - r).abs()));
        closest.ok_or_else(|| {
            let end = r + reach;
            Error::NoUniqueForm(format!("no form up to r = {end:.1} fits this description"))
        })
    }

    /// An error if a form of a lower level, dividing this one, has its `r` within `tolerance`.
    pub fn refuse_oldform(&self, at: &str, r: f64, tolerance: f64) -> Result<(), Error> {
        for character in
            (1..self.level).filter_map(|level| self.cusps.character().restricted(level))
        {
            let lower = Self::of(character, self.settings)?;
            let level = lower.level;
            if let Some(form) = lower.around(r, tolerance, |forms| !forms.is_empty())?.pop() {
                return Err(Error::NoUniqueForm(format!(
                    "the form with {at} is an oldform at level {}: its true level is {level}, with {}",
                    self.level,
                    form.name()
                )));
            }
        }
        Ok(())
    }

    /// The form that has `position` others below it, by a search from 0.
    pub fn form_at(&self, position: usize) -> Result<Form, Error> {
        // By Weyl's law the form is not below this.
        let lowest = (12.0 * position as f64 / f64::from(self.level)).sqrt();
        within_limit("the r of a form with this index", lowest, limits::R)?;
        let mut forms = self.search_slowly(0.0, lowest.floor(), 0)?;
        let mut reached = lowest.floor();
        while forms.len() <= position {
            forms.extend(self.search(reached, reached + 0.25)?);
            reached += 0.25;
        }
        Ok(forms.swap_remove(position))
    }
}

/// Sorts by `r`. Among forms that share it, the even ones come first, and twins go by their numbers.
pub(super) fn by_rank<T>(items: &mut [T], form: impl Fn(&T) -> &Form) {
    items.sort_by(|a, b| form(a).r.total_cmp(&form(b).r));
    for sharing in items.chunk_by_mut(|a, b| form(b).r - form(a).r < SAME_R) {
        sharing.sort_by_key(|item| (form(item).parity, form(item).twin()));
    }
}
