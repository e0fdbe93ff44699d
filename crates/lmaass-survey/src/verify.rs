//! Checking a folder: checksums, the count of each form's zeros, and the count of the forms.

use lmaass::{Event, Listed, Parity, Settings, Trust};
use rayon::prelude::*;

use crate::part::{MANIFEST, Part};
use crate::record::Entry;
use crate::{Error, Fault, Job, Report};

/// What is kept of an entry once it has been checked.
struct Tally {
    listed: Option<Listed>,
    /// Absent for a form outside the range.
    scanned: Option<Scanned>,
}

struct Scanned {
    parity: Parity,
    zeros: u64,
    central_order: u32,
    trust: Trust,
    self_dual: bool,
}

impl Part {
    pub fn verify(&self, settings: &Settings) -> Result<Report, Error> {
        self.verify_some(&(0..self.len()).collect::<Vec<_>>(), settings)
    }

    pub fn verify_some(&self, positions: &[usize], settings: &Settings) -> Result<Report, Error> {
        settings
            .report(Event::Stage { name: "checking the folder", steps: positions.len() as u64 });
        let tally = |&position: &usize| {
            settings.report(Event::Advanced(1));
            let Entry { listed, scanned } = self.load(position)?;
            let scanned = scanned.map(|form| Scanned {
                parity: form.parity,
                zeros: form.zeros.len() as u64,
                central_order: form.central_order,
                trust: form.form.stated_trust(),
                self_dual: form.self_dual,
            });
            Ok(Tally { listed, scanned })
        };
        let mut report = Report {
            left_to_other_shards: (self.len() - positions.len()) as u64,
            failed_rows: self.manifest.failed_rows.clone(),
            rows: self.manifest.roster.rows().to_vec(),
            rows_not_asked_for: self.manifest.roster.rows_not_asked_for() as u64,
            ..Report::empty(self.job())
        };
        let (mut listed, mut has_uncounted) = (Vec::new(), false);
        // A form is smaller once it is found than while it is sought, so this many fit too.
        let workers = self.workers(&settings.clone().digits(self.job().digits))?;
        let share = positions.len().div_ceil(workers).max(1);
        for outcome in positions.par_iter().with_min_len(share).map(tally).collect::<Vec<_>>() {
            match outcome {
                Ok(Tally { listed: own, scanned }) => {
                    has_uncounted |= own.is_none() && scanned.is_some();
                    listed.push(own);
                    let Some(form) = scanned else { continue };
                    *(if form.parity.is_odd() { &mut report.odd } else { &mut report.even }) += 1;
                    report.zeros += form.zeros;
                    report.central_zeros += u64::from(form.central_order > 0);
                    report.trust = report.trust.max(form.trust);
                    report.self_dual &= form.self_dual;
                }
                Err(Error::Damaged(fault)) => report.faults.push(fault),
                Err(error) => return Err(error),
            }
        }
        if listed.len() == self.len() && self.job().is_countable() {
            let Job { r_min, r_max, .. } = self.job();
            let listed: Vec<_> = listed.into_iter().flatten().collect();
            let fault =
                match self.manifest.roster.count(&self.job().family(), &listed, r_min, r_max) {
                    Ok(count) if count.first_index.is_some() && has_uncounted => Some(
                        "the certified forms are all there are, so one that is not is false".into(),
                    ),
                    Ok(count) => {
                        (report.complete, report.count) = (count.first_index.is_some(), count);
                        report.count.gap.clone().filter(|_| self.job().level == 1)
                    }
                    Err(cause) => Some(cause.to_string()),
                };
            report.faults.extend(fault.map(|cause| Fault { file: MANIFEST.to_owned(), cause }));
        }
        Ok(report)
    }
}
