//! What a check of a folder finds.

use std::fmt;

use lmaass::{Completeness, ListedRow, Trust};

use crate::Job;
use crate::levels::folder_name;

/// Something that is missing, damaged or unproven.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Fault {
    /// The file, relative to the folder.
    pub file: String,
    /// What is wrong with it.
    pub cause: String,
}

impl Fault {
    pub(crate) fn at_level(self, level: u32) -> Self {
        Self { file: format!("{}/{}", folder_name(level), self.file), ..self }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.file, self.cause)
    }
}

/// What a folder holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// What the survey was asked to do.
    pub job: Job,
    /// Whether every form of the range is there, with all its zeros simple and on the line.
    /// It is false unless the job [is countable](Job::is_countable).
    pub complete: bool,
    /// What the count of the forms showed. It is empty if a file is wanting, or the forms are a list's.
    pub count: Completeness,
    /// The sound even forms.
    pub even: u64,
    /// The sound odd forms.
    pub odd: u64,
    /// Their zeros with `t > 0`.
    pub zeros: u64,
    /// Those of them that have a simple zero at `s = 1/2` too.
    pub central_zeros: u64,
    /// The weakest `trust` recorded for any of them.
    pub trust: Trust,
    /// Whether all of them are self-dual, so that what is proven above the real axis holds below it.
    pub self_dual: bool,
    /// The forms left to other shards, which are not counted above.
    pub left_to_other_shards: u64,
    /// What is missing, damaged or unproven. Above level 1, a count of forms that falls short is not among
    /// these, but is the `gap` of [`count`](Self::count).
    pub faults: Vec<Fault>,
    /// In a survey of a list, why each row that gave no form was left out.
    pub failed_rows: Vec<String>,
    /// The rows that gave a form, with their labels. Form 7 is in `forms/00007.json`.
    pub rows: Vec<ListedRow>,
    /// How many rows are of another level, character or range of `r` than the job's.
    pub rows_not_asked_for: u64,
    /// In a survey of several levels, the report of each. The fields above are then of them all,
    /// and `count` has no `first_index`.
    pub levels: Vec<Report>,
}

impl Report {
    /// The sound forms of both parities.
    pub fn forms(&self) -> u64 {
        self.even + self.odd
    }

    /// With no form counted yet.
    pub(crate) fn empty(job: &Job) -> Self {
        Self {
            job: job.clone(),
            complete: false,
            count: Completeness::default(),
            even: 0,
            odd: 0,
            zeros: 0,
            central_zeros: 0,
            trust: Trust::Certified,
            self_dual: true,
            left_to_other_shards: 0,
            faults: Vec::new(),
            failed_rows: Vec::new(),
            rows: Vec::new(),
            rows_not_asked_for: 0,
            levels: Vec::new(),
        }
    }

    pub(crate) fn of_fault(job: &Job, fault: Fault) -> Self {
        Self { faults: vec![fault], ..Self::empty(job) }
    }

    pub(crate) fn of_levels(job: &Job, levels: Vec<Self>) -> Self {
        let (mut all, mut gaps) = (Self::empty(job), Vec::new());
        for own in &levels {
            let level = own.job.level;
            all.even += own.even;
            all.odd += own.odd;
            all.zeros += own.zeros;
            all.central_zeros += own.central_zeros;
            all.left_to_other_shards += own.left_to_other_shards;
            all.trust = all.trust.max(own.trust);
            all.self_dual &= own.self_dual;
            all.faults.extend(own.faults.iter().map(|fault| fault.clone().at_level(level)));
            all.count.quarter_forms.extend(&own.count.quarter_forms);
            gaps.extend(own.count.gap.as_ref().map(|gap| format!("at level {level}, {gap}")));
        }
        all.complete = levels.iter().all(|own| own.complete);
        all.count.none_exceptional = levels.iter().all(|own| own.count.none_exceptional);
        all.count.gap = (!gaps.is_empty()).then(|| gaps.join("; "));
        Self { levels, ..all }
    }
}
