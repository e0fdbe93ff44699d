//! What a survey is asked to do.

use std::fmt;
use std::str::FromStr;

use lmaass::{Decimal, FormQuery, LmfdbLevel};
use serde::{Deserialize, Serialize};

/// The most decimals in a survey. The words that hold more would underflow an `f64`.
pub const MAX_DIGITS: u32 = 250;
/// A description lists this many levels, or runs of levels, at most.
const MOST_NAMED: usize = 8;

/// The forms with `r_min < r ≤ r_max`, and their zeros with `0 < t ≤ to`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Job {
    /// The level. It starts as 1. In a survey of a list, 0 admits every level. It is 0 too if the
    /// job has several [`levels`](#structfield.levels).
    pub level: u32,
    /// The Conrey index of the character. It starts as 1, which in a survey of a list admits all.
    pub character: u32,
    /// The lower end for `r`, which is left out. It starts as 0.
    #[serde(with = "as_text")]
    pub r_min: Decimal,
    /// The upper end for `r`.
    #[serde(with = "as_text")]
    pub r_max: Decimal,
    /// The height.
    #[serde(with = "as_text")]
    pub to: Decimal,
    /// Every radius is at most `10^−digits`.
    pub digits: u32,
    /// A checksum of the list that the forms come from, which [`survey_list`](crate::survey_list) sets.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub list: Option<String>,
    /// Several levels, each with its own upper end for `r`. If there are any, they replace
    /// `level` and `r_max`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub levels: Vec<LevelRange>,
}

/// One level of a job that has several.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LevelRange {
    /// The level.
    pub level: u32,
    /// The upper end for `r`.
    #[serde(with = "as_text")]
    pub r_max: Decimal,
}

impl LevelRange {
    /// The forms of this level up to `r_max`.
    pub fn new(level: u32, r_max: Decimal) -> Self {
        Self { level, r_max }
    }
}

impl From<LmfdbLevel> for LevelRange {
    fn from(own: LmfdbLevel) -> Self {
        Self::new(own.level, own.r_max)
    }
}

impl Job {
    /// The forms of level 1 up to `r_max`.
    pub fn new(r_max: Decimal, to: Decimal, digits: u32) -> Self {
        let (list, levels) = (None, Vec::new());
        Self { level: 1, character: 1, r_min: 0.into(), r_max, to, digits, list, levels }
    }

    /// The forms of several levels, with trivial character. A level that is given twice keeps
    /// its larger range.
    pub fn of_levels(
        levels: impl IntoIterator<Item = impl Into<LevelRange>>,
        to: Decimal,
        digits: u32,
    ) -> Self {
        let levels = levels.into_iter().map(Into::into).collect();
        Self { level: 0, levels, ..Self::new(0.into(), to, digits) }.normalised()
    }

    /// Whether a count can prove that no form is missing: not for the forms of a list.
    pub fn is_countable(&self) -> bool {
        self.list.is_none()
    }

    /// Such as `level 2`, or `levels 2, 3, 5-7`.
    pub fn levels(&self) -> String {
        let runs = self.levels.chunk_by(|one, next| next.level.checked_sub(1) == Some(one.level));
        let names: Vec<_> = runs
            .map(|run| match run {
                [first, _, .., last] => format!("{}-{}", first.level, last.level),
                _ => run.iter().map(|own| own.level.to_string()).collect::<Vec<_>>().join(", "),
            })
            .collect();
        match (&self.levels[..], self.level) {
            ([], 0) => "any level".to_owned(),
            ([], level) => format!("level {level}"),
            ([first, .., last], _) if names.len() > MOST_NAMED => {
                format!("{} levels from {} to {}", self.levels.len(), first.level, last.level)
            }
            _ => format!("levels {}", names.join(", ")),
        }
    }

    /// Whether the upper end for `r` is not the same at every level.
    pub fn has_several_ranges(&self) -> bool {
        self.levels.iter().any(|own| own.r_max.to_rational() != self.r_max.to_rational())
    }

    /// A job for each level.
    pub(crate) fn parts(&self) -> Vec<Self> {
        let shared = Self { levels: Vec::new(), ..self.clone() };
        let part = |own: &LevelRange| Self {
            level: own.level,
            r_max: own.r_max.clone(),
            ..shared.clone()
        };
        if self.levels.is_empty() { vec![shared] } else { self.levels.iter().map(part).collect() }
    }

    /// Why `larger` does not ask for all that this job of one level does, if it does not.
    pub(crate) fn lost_in(&self, larger: &Self) -> Option<String> {
        let exceeds = |one: &Decimal, other: &Decimal| one.to_rational() > other.to_rational();
        let admits_level = self.level == larger.level || larger.level == 0;
        Some(match self {
            _ if self.list != larger.list => "its forms come from elsewhere".to_owned(),
            _ if !admits_level => format!("it is of {}", self.levels()),
            Self { character, .. } if *character != larger.character => {
                format!("its character is {character}")
            }
            Self { r_min, .. } if exceeds(&larger.r_min, r_min) => {
                format!("it starts at r = {r_min}")
            }
            Self { r_max, .. } if exceeds(r_max, &larger.r_max) => {
                format!("it goes to r = {r_max} at {}", self.levels())
            }
            Self { to, .. } if exceeds(to, &larger.to) => format!("it goes to the height {to}"),
            Self { digits, .. } if *digits > larger.digits => format!("it has {digits} digits"),
            _ => return None,
        })
    }

    pub(crate) fn family(&self) -> FormQuery {
        let mut family = FormQuery::default();
        // In a list, the defaults admit every level and character.
        let is_list = self.list.is_some();
        family.level = Some(self.level).filter(|&level| !is_list || level != 0);
        family.character = Some(self.character).filter(|&character| !is_list || character != 1);
        family
    }

    /// The same job spelt in one way, so that `3e4` and `30000` share a folder, as do the levels
    /// `2,3` and `3,2`.
    pub(crate) fn normalised(&self) -> Self {
        let [r_min, r_max, to] = [&self.r_min, &self.r_max, &self.to].map(Decimal::trimmed);
        let mut job = Self { r_min, r_max, to, ..self.clone() };
        job.levels.iter_mut().for_each(|own| own.r_max = own.r_max.trimmed());
        job.levels.sort_by_cached_key(|own| (own.level, -own.r_max.to_rational()));
        job.levels.dedup_by_key(|own| own.level);
        if let Some(widest) = job.levels.iter().max_by_key(|own| own.r_max.to_rational()) {
            let is_alone = job.levels.len() == 1;
            (job.level, job.r_max) =
                (if is_alone { widest.level } else { 0 }, widest.r_max.clone());
            job.levels.retain(|_| !is_alone);
        }
        job
    }
}

impl PartialEq for Job {
    fn eq(&self, other: &Self) -> bool {
        let spelt = |job: &Self| -> Vec<String> {
            job.normalised().parts().iter().map(Self::to_string).collect()
        };
        self.list == other.list && spelt(self) == spelt(other)
    }
}

impl fmt::Display for Job {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { character, r_min, r_max, to, digits, list, .. } = self;
        if let Some(list) = list {
            write!(formatter, "list {list:.12}, ")?;
        }
        let levels = self.levels();
        let character = match (list, character) {
            (Some(_), 1) => "any character".to_owned(),
            _ => format!("character {character}"),
        };
        let r_max = match self.has_several_ranges() {
            true => "each level's own end".to_owned(),
            false => r_max.to_string(),
        };
        write!(
            formatter,
            "{levels}, {character}, {r_min} < r <= {r_max}, height {to}, {digits} digits"
        )
    }
}

mod as_text {
    use lmaass::Decimal;
    use serde::{Deserialize, Deserializer, Serializer, de};

    pub fn serialize<S: Serializer>(value: &Decimal, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(value)
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Decimal, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

/// One of `N` even shares of a survey. It parses from `I/N`, with `I` from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// The whole survey.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// Neighbouring forms cost about the same, so they are dealt out in turn.
    pub(crate) fn has(self, position: usize) -> bool {
        position % self.count == self.index
    }

    /// The share for the level at `place`. The deal starts with another shard at each level, so
    /// that none always gets the odd form.
    pub(crate) fn at_level(self, place: usize) -> Self {
        let back = place % self.count;
        let index =
            self.index.checked_sub(back).unwrap_or_else(|| self.count - (back - self.index));
        Self { index, ..self }
    }

    /// The share of the work that the shards before this one have.
    pub(crate) fn start(self) -> f64 {
        self.index as f64 / self.count as f64
    }
}

impl FromStr for Shard {
    type Err = lmaass::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts =
            text.split_once('/').and_then(|(i, n)| Some((i.parse().ok()?, n.parse().ok()?)));
        let shard = parts.map(|(index, count)| Self { index, count });
        let cause = "expected I/N with 0 <= I < N, such as 0/4";
        shard
            .filter(|shard| shard.index < shard.count)
            .ok_or_else(|| lmaass::Error::BadInput(cause.to_owned()))
    }
}
