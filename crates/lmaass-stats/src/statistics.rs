//! One pass through a survey's folder.

use std::collections::BTreeSet;
use std::ops::Range;

use lmaass::{Event, Settings, Trust};
use lmaass_survey::{Error, Folder, Job, StoredForm};
use serde::Serialize;

use crate::distribution::Tally;
use crate::first_zeros::FirstZeros;
use crate::gaps::Ranking;
use crate::law::Law;
use crate::murmuration::Murmurations;
use crate::plot::Portrait;
use crate::sample::Sample;
use crate::sato_tate::SatoTate;
use crate::{Distribution, Gap, Murmuration, NegativeDensity};

const SPACINGS: [&str; 7] =
    ["all", "below_0", "below_1", "across_0", "across_1", "above_0", "above_1"];
/// Forms are read in batches, which end at this many forms or once they have this many zeros.
const BATCH_FORMS: usize = 256;
const BATCH_ZEROS: usize = 500_000;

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
    /// The levels that have a form, ascending.
    pub levels: Vec<u32>,
    /// The first zero, by root number, against the laws for `SO(even)` and `SO(odd)`.
    pub katz_sarnak: Vec<Distribution>,
    /// `a_p` at good primes, against the Sato–Tate and Plancherel measures.
    pub sato_tate: Vec<Distribution>,
    /// The mean of `√p a_p` against `p` over the analytic conductor, by root number.
    pub murmurations: Vec<Murmuration>,
    /// The forms whose `a_p` could be neither read nor computed. Their zeros still count.
    pub forms_without_coefficients: u64,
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
    /// Reads and checks every form, with two batches of them in memory at a time.
    ///
    /// # Errors
    /// At the first file that is missing or damaged, so also if the survey is not finished.
    pub fn of(folder: &Folder, settings: &Settings) -> Result<Self, Error> {
        let (mut gatherer, mut forms) = (Gatherer::new(folder.job()), folder.forms());
        let steps = forms.size_hint().1.unwrap_or(0) as u64;
        settings.report(Event::Stage { name: "reading the zeros", steps });
        let mut batch = next_batch(&mut forms)?;
        while !batch.is_empty() {
            let (next, added) =
                rayon::join(|| next_batch(&mut forms), || gatherer.add_batch(&batch, settings));
            added?;
            batch = next?;
        }
        Ok(gatherer.finish())
    }
}

fn next_batch(
    forms: &mut impl Iterator<Item = Result<StoredForm, Error>>,
) -> Result<Vec<StoredForm>, Error> {
    let (mut batch, mut zeros) = (Vec::new(), 0);
    while batch.len() < BATCH_FORMS && zeros < BATCH_ZEROS {
        let Some(form) = forms.next().transpose()? else { break };
        zeros += form.zeros.len();
        batch.push(form);
    }
    Ok(batch)
}

struct Gatherer {
    job: Job,
    trust: Trust,
    /// Even, then odd.
    forms: [u64; 2],
    zeros: u64,
    levels: BTreeSet<u32>,
    spacings: [Tally; SPACINGS.len()],
    first_zeros: FirstZeros,
    pairs: Tally,
    sato_tate: SatoTate,
    murmurations: Murmurations,
    forms_without_coefficients: u64,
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
            levels: BTreeSet::new(),
            spacings: SPACINGS.map(|_| Tally::new()),
            first_zeros: FirstZeros::new(),
            pairs: Tally::new(),
            sato_tate: SatoTate::new(),
            murmurations: Murmurations::new(),
            forms_without_coefficients: 0,
            negative_density: NegativeDensity::default(),
            smallest_spacings: Ranking::default(),
            smallest_gaps: Ranking::default(),
            portrait: None,
        }
    }

    /// The sums are taken in the order of the forms, so that threads change no bit.
    fn add_batch(&mut self, batch: &[StoredForm], settings: &Settings) -> Result<(), Error> {
        for sample in &Sample::of_each(batch, settings)? {
            self.add_zeros(sample)?;
            self.add_coefficients(sample, settings);
        }
        Ok(())
    }

    fn add_zeros(&mut self, sample: &Sample<'_>) -> Result<(), Error> {
        let Sample { form, unfolding, ordinates, unfolded, .. } = sample;
        let (central, odd) = (usize::from(form.central_order > 0), form.parity.is_odd());
        let spacings: Vec<f64> = differences(unfolded).collect();

        let below_r = ordinates.partition_point(|&t| t < unfolding.r);
        let ranges = spacing_ranges(central, below_r, ordinates.len());
        for (tally, range) in self.spacings.iter_mut().zip(ranges) {
            tally.add(spacings.get(range).unwrap_or_default());
        }
        self.first_zeros.add(sample);
        self.pairs.add_pairs(&unfolded[central..]);
        self.smallest_spacings.add(form, spacings.iter().copied(), self.job.digits)?;
        self.smallest_gaps.add(form, differences(ordinates), self.job.digits)?;
        self.negative_density.add(&sample.negative_density);

        if self.portrait.is_none() || (!odd && self.forms[0] == 0) {
            self.portrait = Some(Portrait::new(form, *unfolding, ordinates, self.job.to.to_f64()));
        }
        self.forms[usize::from(odd)] += 1;
        self.zeros += form.zeros.len() as u64;
        self.levels.insert(form.form.level);
        self.trust = self.trust.max(form.form.stated_trust());
        Ok(())
    }

    fn add_coefficients(&mut self, sample: &Sample<'_>, settings: &Settings) {
        match (&sample.coefficients, sample.orthogonal_sign()) {
            (Ok(coefficients), Some(sign)) => {
                self.sato_tate.add(coefficients);
                self.murmurations.add(sign, sample.conductor(), coefficients);
            }
            (Ok(coefficients), None) => self.sato_tate.add(coefficients),
            (Err(cause), _) => {
                if self.forms_without_coefficients == 0 {
                    let note = format!("the statistics of a_p leave out a form or more: {cause}");
                    settings.report(Event::Note(&note));
                }
                self.forms_without_coefficients += 1;
            }
        }
    }

    fn finish(self) -> Statistics {
        let [even, odd] = self.forms;
        let spacings = self.spacings.iter().zip(SPACINGS);
        Statistics {
            job: self.job,
            trust: self.trust,
            forms: even + odd,
            even,
            odd,
            zeros: self.zeros,
            levels: self.levels.into_iter().collect(),
            katz_sarnak: self.first_zeros.against_katz_sarnak(),
            sato_tate: self.sato_tate.finish(),
            murmurations: self.murmurations.finish(),
            forms_without_coefficients: self.forms_without_coefficients,
            spacings: spacings.map(|(tally, name)| tally.finish(name, &Law::Wigner)).collect(),
            first_zeros: self.first_zeros.against_wigner(),
            pair_correlation: self.pairs.finish("all", &Law::PairCorrelation),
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
