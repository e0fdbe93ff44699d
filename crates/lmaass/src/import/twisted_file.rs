//! A form file that names a twist, which is found again through the form that it twists.

use interval_core::Decimal;

use super::form_file::bad_file;
use super::solver_reach::is_refinable;
use crate::newform::TwistedForm;
use crate::{Error, Form, FormQuery, Settings, Twist};

/// The twist that has the level, character and parity of `query`, its `r` within `tolerance` of
/// `typed`, and about these `coefficients`.
pub(super) fn twisted(
    query: &FormQuery,
    twist: Twist,
    (typed, tolerance): (&Decimal, f64),
    coefficients: &[(f64, f64)],
    settings: &Settings,
) -> Result<Form, Error> {
    let (character, square) = (twist.character()?, twist.conductor().pow(2));
    let (level, index) = (query.level.unwrap_or(1), query.character.unwrap_or(1));
    if level == 0 || !level.is_multiple_of(square) {
        return Err(bad_file(format!("no twist by {twist} has the level {level}")));
    }
    let base = FormQuery {
        level: Some(level / square),
        character: Some((index % (level / square)).max(1)),
        parity: query.parity.map(|parity| TwistedForm::base_parity(&character, parity)),
        fricke: None,
        ..query.clone()
    };
    if !is_refinable(&base, typed.to_f64(), 0)? {
        return Err(Error::BadInput(format!(
            "this is the twist of a form that only its own file describes; give that file, and \
             twist it by {twist}"
        )));
    }
    let untwisted = coefficients.iter().zip(1..).map(|(&(re, im), n)| {
        let value = character.value(n, 53);
        let (cos, sin) = (value.re.to_f64(), value.im.to_f64());
        (re * cos + im * sin, im * cos - re * sin)
    });
    let form = base.only_form_near(typed, tolerance, &untwisted.collect::<Vec<_>>(), settings)?;
    match form.twist(twist)? {
        form if form.character() != index => {
            Err(bad_file(format!("the twist has the character {}, not {index}", form.character())))
        }
        form if !query.allows(&form) => Err(query.wrong_kind(&format!("r = {typed}"), &form)),
        form => Ok(form),
    }
}
