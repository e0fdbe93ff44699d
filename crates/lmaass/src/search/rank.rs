//! From a rank to its form.

use interval_core::Decimal;
use maass_certify::census::estimated_r;
use maass_trace::Count;

use super::family::Family;
use super::finder::Finder;
use crate::error::within_limit;
use crate::{Error, Event, Form, Settings, limits};

/// The first range is aimed at the ranks this near, and each later one at twice as many.
const SLACK: f64 = 3.0;
const ESTIMATES: u32 = 3;

/// The form of rank `index`, from 1. A note tells if the rank could not be proven.
pub(super) fn form_of_rank(
    family: &Family<'_>,
    index: u64,
    settings: &Settings,
) -> Result<Form, Error> {
    let Some(position) = index.checked_sub(1).and_then(|position| usize::try_from(position).ok())
    else {
        return Err(Error::BadInput("the index starts at 1".to_owned()));
    };
    if let Some(entry) = family.catalogue().ranked().get(position) {
        return Ok(Form::catalogued(entry));
    }
    let settings = &settings.clone().digits(1);
    let mut finder = Finder::new(family.clone(), settings)?;
    // By Weyl's law, the count of forms grows by about this for each unit of r².
    let rate = finder.space.density(1.0);
    let moved = |r: f64, ranks: f64| (r * r + ranks / rate).max(0.0).sqrt();
    let check = |r: f64| {
        within_limit("the r of a form with this index", r, limits::LISTED_R)?;
        family.refuse_if_too_large(r)
    };
    let mut r =
        if family.level == 1 { estimated_r(index as f64) } else { moved(0.0, index as f64) };
    for _ in 0..ESTIMATES {
        check(r)?;
        if r >= Count::LOWEST_START {
            r = moved(r, index as f64 - finder.space.estimated_count(r)?);
        }
    }
    let mut slack = SLACK;
    loop {
        let (from, to) = (moved(r, -slack), moved(r, slack));
        check(to)?;
        let [from, to] =
            [(from * 1e4).floor(), (to * 1e4).ceil()].map(|r| Decimal::new(r as i64, -4));
        let list = finder.counted_list(&from, &to)?;
        let Some(first) = list.first_index else {
            return unproven(&finder, position, &list.gap.unwrap_or_default());
        };
        if let Some((form, _)) = index.checked_sub(first).and_then(|at| list.forms.get(at as usize))
        {
            return Ok(form.clone());
        }
        slack *= 2.0;
    }
}

fn unproven(finder: &Finder<'_>, position: usize, gap: &str) -> Result<Form, Error> {
    let index = position + 1;
    if finder.family.level == 1 {
        let cause = format!("form number {index} could not be placed: {gap}; name it by its r");
        return Err(Error::ProofFailed(cause));
    }
    // Proven ranks, higher up, count these too.
    let unfound = finder.unfound_near_zero()? as usize;
    let Some(among_found) = position.checked_sub(unfound) else {
        return Err(Error::NoUniqueForm(format!(
            "form number {index} seems to have r at or near 0, where the solver cannot find it; the \
             first that it finds is number {}",
            unfound + 1
        )));
    };
    finder.settings.report(Event::Note(&format!("the rank is unproven: {gap}")));
    finder.family.form_at(among_found)
}
