//! One pass through a survey's folder.

use std::ops::Range;

use lmaass::{CompactBall, Event, Settings, Trust};
use lmaass_survey::{Error, Folder, Job, StoredForm};
use rayon::prelude::*;
use serde::Serialize;

use crate::distribution::{Law, Tally};
use crate::gaps::Ranking;
use crate::plot::Portrait;
use crate::unfolding::Unfolding;
use crate::{Distribution, Gap, NegativeDensity};

const SPACINGS: [&str; 7] =
    ["all", "below_0", "below_1", "across_0", "across_1", "above_0", "above_1"];
const FIRST_ZEROS: [&str; 4] = ["even", "odd", "root_number_plus", "root_number_minus"];

/// The statistics of a survey. They are the same bits for any number of threads.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// What the survey was asked to do.
    pub job: Job,
    /// The weakest `trust` recorded for any form.
    pub trust: Trust,
    /// The forms of both parities.
    pub forms: u64,
    /// The even forms.
    pub even: u64,
    /// The odd forms.
    pub odd: u64,
    /// The zeros with `t > 0`.
    pub zeros: u64,
    /// The unfolded spacings: all, and those below, across and above `r`.
    pub spacings: Vec<Distribution>,
    /// `Φ(t₁) − Φ(0)` for the first zero with `t > 0`, by parity and by root number.
    pub first_zeros: Vec<Distribution>,
    /// The distances between unfolded zeros of one form, neighbours or not.
    pub pair_correlation: Distribution,
    /// The zeros where `Φ′ < 0`.
    pub negative_density: NegativeDensity,
    /// The closest pairs after unfolding, the closest first.
    pub smallest_spacings: Vec<Gap>,
    /// The closest pairs in `t`, likewise.
    pub smallest_gaps: Vec<Gap>,
    /// The first even form, or failing that the first form.
    #[serde(skip)]
    pub(crate) portrait: Option<Portrait>,
}

impl Statistics {
    /// Reads and checks every form, with two in memory at a time.
    ///
    /// # Errors
    /// At the first file that is missing or damaged, so also if the survey is not finished.
    pub fn of(folder: &Folder, settings: &Settings) -> Result<Self, Error> {
        let (mut gatherer, mut forms) = (Gatherer::new(folder.job()), folder.forms());
        let steps = forms.size_hint().1.unwrap_or(0) as u64;
        settings.report(Event::Stage { name: "reading the zeros", steps });
        let mut next = forms.next();
        while let Some(form) = next.transpose()? {
            let added;
            (next, added) = rayon::join(|| forms.next(), || gatherer.add(&form));
            added?;
            settings.report(Event::Advanced(1));
        }
        Ok(gatherer.finish())
    }
}

struct Gatherer {
    job: Job,
    trust: Trust,
    /// Even, then odd.
    forms: [u64; 2],
    zeros: u64,
    spacings: [Tally; SPACINGS.len()],
    first_zeros: [Tally; FIRST_ZEROS.len()],
    pairs: Tally,
    negative_density: NegativeDensity,
    smallest_spacings: Ranking,
    smallest_gaps: Ranking,
    portrait: Option<Portrait>,
}

impl Gatherer {
    fn new(job: &Job) -> Self {
        Self {
            job: job.clone(),
            trust: Trust::Certified,
            forms: [0; 2],
            zeros: 0,
            spacings: SPACINGS.map(|name| Tally::new(name, Law::Wigner)),
            first_zeros: FIRST_ZEROS.map(|name| Tally::new(name, Law::Wigner)),
            pairs: Tally::new("all", Law::PairCorrelation),
            negative_density: NegativeDensity::default(),
            smallest_spacings: Ranking::default(),
            smallest_gaps: Ranking::default(),
            portrait: None,
        }
    }

    fn add(&mut self, form: &StoredForm) -> Result<(), Error> {
        let (unfolding, odd) = (Unfolding::of_stored(form), form.parity.is_odd());
        let central = usize::from(form.central_order > 0);
        let mut ordinates = vec![0.0; central];
        ordinates.extend(form.zeros.iter().map(CompactBall::to_f64));
        let unfolded: Vec<f64> =
            ordinates.par_iter().with_min_len(4096).map(|&t| unfolding.at(t)).collect();
        let spacings: Vec<f64> = differences(&unfolded).collect();

        let below_r = ordinates.partition_point(|&t| t < unfolding.r);
        let ranges = spacing_ranges(central, below_r, ordinates.len());
        for (tally, range) in self.spacings.iter_mut().zip(ranges) {
            tally.add(spacings.get(range).unwrap_or_default());
        }
        let first = unfolded.get(central).map(|x| x + unfolding.offset);
        let first = first.as_slice();
        self.first_zeros[usize::from(odd)].add(first);
        if let Some(sign) = [0.0, 0.5].iter().position(|&offset| offset == unfolding.offset) {
            self.first_zeros[2 + sign].add(first);
        }
        self.pairs.add_pairs(&unfolded[central..]);
        self.smallest_spacings.add(form, spacings.iter().copied(), self.job.digits)?;
        self.smallest_gaps.add(form, differences(&ordinates), self.job.digits)?;
        self.negative_density.add(form);

        if self.portrait.is_none() || (!odd && self.forms[0] == 0) {
            self.portrait = Some(Portrait::new(form, unfolding, &ordinates, self.job.to.to_f64()));
        }
        self.forms[usize::from(odd)] += 1;
        self.zeros += form.zeros.len() as u64;
        self.trust = self.trust.max(form.form.stated_trust());
        Ok(())
    }

    fn finish(self) -> Statistics {
        let [even, odd] = self.forms;
        Statistics {
            job: self.job,
            trust: self.trust,
            forms: even + odd,
            even,
            odd,
            zeros: self.zeros,
            spacings: self.spacings.iter().map(Tally::finish).collect(),
            first_zeros: self.first_zeros.iter().map(Tally::finish).collect(),
            pair_correlation: self.pairs.finish(),
            negative_density: self.negative_density,
            smallest_spacings: self.smallest_spacings.finish(),
            smallest_gaps: self.smallest_gaps.finish(),
            portrait: self.portrait,
        }
    }
}

fn differences(points: &[f64]) -> impl Iterator<Item = f64> {
    points.windows(2).map(|pair| pair[1] - pair[0])
}

/// The spacings of each kind in [`SPACINGS`], where spacing `k` follows point `k`. Of the `points`,
/// the first `central` are at 0 and the first `below_r` are below `r`. A range may be reversed.
fn spacing_ranges(central: usize, below_r: usize, points: usize) -> [Range<usize>; 7] {
    let count = points.saturating_sub(1);
    let below = |n: usize| central..below_r.saturating_sub(n).min(count);
    let across = |n: usize| below_r.saturating_sub(n + 1)..(below_r + n).min(count);
    let above = |n: usize| (below_r + n).saturating_sub(1)..count;
    // Unless a zero above `r` is known, the last zero below it is not known to be the last.
    let across = |n: usize| if below_r < points { across(n) } else { 0..0 };
    [0..count, below(0), below(1), across(0), across(1), above(0), above(1)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_follow_the_definitions() {
        for (central, points) in (0..2).flat_map(|c| (c..7).map(move |points| (c, points))) {
            for below_r in central..=points {
                let below = |i: isize| i < below_r as isize;
                let known = below_r < points;
                for (name, range) in SPACINGS.iter().zip(spacing_ranges(central, below_r, points)) {
                    let n = isize::from(name.ends_with('1'));
                    // Spacing `i` ends at point `i`.
                    let holds = |&i: &isize| match &name[..2] {
                        "be" => i > central as isize && below(i + n - 1),
                        "ac" => known && below(i - 1 - n) && !below(i + n),
                        "ab" => !below(i - n),
                        _ => true,
                    };
                    let expected = (1..points as isize).filter(holds).map(|i| i as usize - 1);
                    assert!(expected.eq(range), "{name}: {central}, {below_r}, {points}");
                }
            }
        }
    }
}
