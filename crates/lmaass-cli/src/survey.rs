//! The options of `survey`, and the job that they ask for.

use std::path::PathBuf;

use clap::Args;
use lmaass::{Decimal, LmfdbLevel, Settings, limits, parse_real};
use lmaass_survey::{Job, LevelRange, Report, Shard, extend, survey, survey_list};

use crate::arguments::conrey_index;
use crate::failure::Failure;
use crate::input::open;

#[derive(Args)]
pub struct SurveyOptions {
    /// A list of forms, such as a search download from the LMFDB, or - for standard input
    file: Option<PathBuf>,
    /// The lower end for r, which is left out
    #[arg(long, value_name = "R", default_value = "0", allow_hyphen_values = true)]
    #[arg(value_parser = parse_real)]
    r_min: Decimal,
    /// The upper end for r; optional with a file or --lmfdb
    #[arg(long, value_name = "R", value_parser = parse_real, allow_hyphen_values = true)]
    #[arg(required_unless_present_any = ["file", "lmfdb"])]
    r_max: Option<Decimal>,
    /// The height
    #[arg(long, value_name = "T", default_value = "100", allow_hyphen_values = true)]
    #[arg(value_parser = parse_real)]
    to: Decimal,
    /// The folder, which is created if need be
    #[arg(long)]
    dir: PathBuf,
    /// Do only share I of N, with I from 0
    #[arg(long, value_name = "I/N", default_value = "0/1", allow_hyphen_values = true)]
    shard: Shard,
    /// The level, or several, such as 2,3,5-7 [default: 1]
    #[arg(long, value_name = "N", value_parser = levels)]
    level: Option<Levels>,
    /// The Conrey index of the character, which must be even [default: 1]
    #[arg(long, value_name = "A", value_parser = conrey_index)]
    character: Option<u32>,
    /// Take each level of the LMFDB's table, to its largest r there; --level and --r-max narrow it
    #[arg(long, conflicts_with_all = ["file", "character"])]
    lmfdb: bool,
    /// Grow the folder to more levels, a wider range of r, a greater height or more digits
    #[arg(long)]
    extend: bool,
}

/// The first and last level of each run. A single level is a run of one.
#[derive(Clone)]
struct Levels(Vec<(u32, u32)>);

fn levels(text: &str) -> Result<Levels, String> {
    let run = |part: &str| {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        match (first.trim().parse(), last.trim().parse()) {
            (Ok(first), Ok(last)) if first > last => Err(format!("the levels {part} are reversed")),
            (Ok(first), Ok(last)) if first < last && last > limits::LEVEL => {
                Err(format!("the level {last} is past the limit of {}", limits::LEVEL))
            }
            (Ok(first), Ok(last)) => Ok((first, last)),
            _ => Err("expected a level, or several, such as 2,3,5-7".to_owned()),
        }
    };
    text.split(',').map(run).collect::<Result<_, _>>().map(Levels)
}

impl SurveyOptions {
    pub fn run(&self, digits: u32, settings: &Settings) -> Result<Report, Failure> {
        let mut job = Job::of_levels(self.ranges()?, self.to.clone(), digits);
        (job.r_min, job.character) = (self.r_min.clone(), self.character.unwrap_or(1));
        let list = self.file.as_ref().map(|path| open(path, settings)).transpose()?;
        Ok(match &list {
            _ if self.extend => extend(&self.dir, &job, list.as_ref(), self.shard, settings),
            Some(list) => survey_list(&self.dir, &job, list, self.shard, settings),
            None => survey(&self.dir, &job, self.shard, settings),
        }?)
    }

    fn ranges(&self) -> Result<Vec<LevelRange>, Failure> {
        let r_max = self.r_max.clone().unwrap_or_else(|| (limits::LISTED_R as i64).into());
        let runs = match &self.level {
            Some(Levels(runs)) => runs.clone(),
            None if self.lmfdb => vec![(1, limits::LEVEL)],
            None if self.file.is_some() => vec![(0, 0)],
            None => vec![(1, 1)],
        };
        if !self.lmfdb {
            let levels = runs.into_iter().flat_map(|(first, last)| first..=last);
            return Ok(levels.map(|level| LevelRange::new(level, r_max.clone())).collect());
        }
        let mut ranges = Vec::new();
        for (first, last) in runs {
            let inside = || LmfdbLevel::all().filter(|own| (first..=last).contains(&own.level));
            if inside().next().is_none() {
                let named =
                    if first < last { format!("{first} to {last}") } else { first.to_string() };
                return Err(Failure::BadInput(format!(
                    "the LMFDB has no forms of level {named}: its levels are the squarefree ones up \
                     to 105"
                )));
            }
            ranges.extend(inside().map(|own| {
                let end = std::cmp::min_by_key(own.r_max, r_max.clone(), Decimal::to_rational);
                LevelRange::new(own.level, end)
            }));
        }
        // A level whose table ends below --r-min has nothing to do. If all do, the job is refused.
        let has_range = |own: &LevelRange| own.r_max.to_rational() > self.r_min.to_rational();
        if ranges.iter().any(has_range) {
            ranges.retain(has_range);
        }
        Ok(ranges)
    }
}
