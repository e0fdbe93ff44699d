//! The LMFDB's labels, as text.

use std::fmt;

use super::LmfdbLevel;
use crate::Error;

/// What comes before the label in the URL of a form's page.
const PAGE: &str = "/ModularForm/GL2/Q/Maass/";

/// Form `number` of `level` in the LMFDB. It is written `N.0.1.m.1`, or `N.m` for short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Label {
    pub level: u32,
    pub number: u64,
}

impl Label {
    /// The label in the URL of a form's page. Any other text is only trimmed.
    pub fn without_url(text: &str) -> &str {
        match text.split_once(PAGE) {
            Some((_, rest)) => rest.split(['/', '?', '#']).next().unwrap_or(rest).trim(),
            None => text.trim(),
        }
    }

    /// The numbers between the dots. `19.05` has none, since no label has a leading zero.
    fn numbers(text: &str) -> Option<Vec<u64>> {
        let number = |part: &str| {
            let is_plain = part.bytes().all(|digit| digit.is_ascii_digit())
                && (part == "0" || !part.starts_with('0'));
            part.parse().ok().filter(|_| is_plain)
        };
        text.split('.').map(number).collect()
    }

    /// Whether `text` seems meant as a label, be it a good one or not.
    pub fn resembles(text: &str) -> bool {
        text.contains(PAGE)
            || text.contains("lmfdb.org/")
            || Self::numbers(text.trim()).is_some_and(|numbers| numbers.len() > 1)
    }

    /// Reads either spelling or a URL, and refuses what is of no space that the LMFDB has.
    pub fn parse(text: &str) -> Result<(Self, LmfdbLevel), Error> {
        let bare = Self::without_url(text);
        let [level, weight, character, number, copy] = match Self::numbers(bare).as_deref() {
            Some(&[level, number]) => [level, 0, 1, number, 1],
            Some(&[level, weight, character, number, copy]) => {
                [level, weight, character, number, copy]
            }
            _ => {
                return Err(Error::BadInput(format!(
                    "{text:?} is not the LMFDB's label of a Maass form, such as 19.205 or \
                     19.0.1.205.1, nor the URL of such a form's page; a label of your own needs its file"
                )));
            }
        };
        let cause = match u32::try_from(level).ok().and_then(LmfdbLevel::of) {
            _ if weight != 0 => {
                format!("its Maass forms have weight 0, not {weight}, and so have those of lmaass")
            }
            None => format!("its levels are the squarefree ones up to 105, and {level} is not one"),
            _ if character != 1 => format!(
                "its Maass forms have the trivial character 1, not {character}; name this one by \
                 its level, its character, and its r or index"
            ),
            _ if number == 0 => "it numbers the forms of a level from 1".to_owned(),
            _ if copy != 1 => "each of its labels ends in .1".to_owned(),
            Some(extent) => return Ok((Self { level: extent.level, number }, extent)),
        };
        Err(Error::BadInput(format!("the LMFDB has no form {bare}: {cause}")))
    }

    /// Whether two texts are the same, or spell one label.
    pub fn are_same(one: &str, other: &str) -> bool {
        let label = |text| Self::parse(text).ok().map(|(label, _)| label);
        one.trim() == other.trim() || label(one).is_some_and(|own| label(other) == Some(own))
    }
}

impl fmt::Display for Label {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}.0.1.{}.1", self.level, self.number)
    }
}
