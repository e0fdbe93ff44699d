//! One form's two files: its zeros, and a record that describes them.

use lmaass::{
    Ball, BallRecord, CompactBall, ComplexBall, ComplexRecord, Decimal, Form, FormRecord,
    FormSummary, Listed, Parity, Settings, Trust,
};
use serde::{Deserialize, Serialize};

use crate::claim::Claim;
use crate::npy::Layout;
use crate::part::Part;
use crate::primes::PrimeRecord;
use crate::sealed::{checksum, read, unseal};
use crate::{Error, Job};

/// The record keeps these decimals of `r` and of the zeros past the height, or the job's if more.
const COUNTING_DIGITS: u32 = 12;
/// A twin's record keeps this many coefficients, to this many decimals.
const TWIN_COEFFICIENTS: (usize, u32) = (32, 6);

#[derive(Serialize, Deserialize)]
pub(crate) struct Record {
    pub job: Job,
    pub form: FormRecord,
    /// Absent for a form just outside the range of `r`.
    scan: Option<ScanRecord>,
    /// For a twin, the first few `aₙ`, which show that it differs from the others.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    coefficients: Vec<ComplexRecord>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    a_p: Option<PrimeRecord>,
}

impl Record {
    /// `r` is the record's own.
    pub fn is_of(&self, listed: &Form, r: &Ball) -> bool {
        let FormRecord { level, character, twin, parity, .. } = &self.form;
        (r.to_f64() - listed.approximate_r()).abs() < 1e-8
            && (*level, *character, *twin) == (listed.level(), listed.character(), listed.twin())
            && *parity == listed.parity().to_string()
    }

    /// Whether it has all that a `larger` job wants of its form.
    pub fn serves(&self, larger: &Job) -> bool {
        let (Ok(r), own) = (self.form.r.to_ball(), &self.job) else { return false };
        // Only the decimals that an end calls for place a form on one side of it.
        let is_placed = own.r_digits() >= larger.r_digits() || larger.is_clear_of_ends(&r);
        let is_told_apart =
            self.form.twin.is_none() || !larger.is_countable() || !self.coefficients.is_empty();
        let has_zeros = match self.scan {
            Some(_) => {
                (own.to.to_rational(), own.digits) == (larger.to.to_rational(), larger.digits)
            }
            None => !larger.covers(&r),
        };
        is_placed && is_told_apart && has_zeros
    }
}

#[derive(Serialize, Deserialize)]
struct ScanRecord {
    zeros: u64,
    central_order: u32,
    npy_sha256: String,
    /// The zeros just past the height, which Turing's count needs.
    zeros_beyond: Vec<BallRecord>,
    /// Those just below 0, which it needs too if the form is not self-dual.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    zeros_before: Vec<BallRecord>,
}

/// A form read back from a folder, with its checksums and its count checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StoredForm {
    /// The form, as it was recorded. Reading does not prove it again.
    pub form: FormRecord,
    /// Even or odd.
    pub parity: Parity,
    /// The spectral parameter.
    pub r: Ball,
    /// The root number.
    pub root_number: ComplexBall,
    /// Whether the zeros below the real axis mirror those above it.
    pub self_dual: bool,
    /// The order of vanishing at `s = 1/2`.
    pub central_order: u32,
    /// All zeros with `0 < t ≤ to`, ascending.
    pub zeros: Vec<CompactBall>,
    /// In a survey of a list, the labels of the rows that gave this form.
    pub labels: Vec<String>,
    /// The form itself, for further work on it.
    pub newform: Form,
    pub(crate) a_p: Option<PrimeRecord>,
}

/// A sound entry of the roster.
pub(crate) struct Entry {
    /// What the count of forms needs. Only a certified form is counted.
    pub listed: Option<Listed>,
    /// Absent for a form outside the range of `r`, which serves only that count.
    pub scanned: Option<StoredForm>,
}

/// Enough decimals to place a number on one side of `end`, even if `end` was copied from it.
fn digits_to_decide(end: &Decimal) -> u32 {
    end.decimals().min(crate::MAX_DIGITS) + 4
}

impl Job {
    /// Rounding for storage must not move a zero's enclosure across the height.
    fn zero_digits(&self) -> u32 {
        self.digits.max(digits_to_decide(&self.to))
    }

    fn layout(&self) -> Layout {
        Layout::new(self.to.to_f64(), self.zero_digits())
    }

    fn r_digits(&self) -> u32 {
        let ends = digits_to_decide(&self.r_min).max(digits_to_decide(&self.r_max));
        self.digits.max(COUNTING_DIGITS).max(ends)
    }

    fn covers(&self, r: &Ball) -> bool {
        *r.mid() > self.r_min.to_rational() && *r.mid() <= self.r_max.to_rational()
    }

    fn is_clear_of_ends(&self, r: &Ball) -> bool {
        [&self.r_min, &self.r_max].iter().all(|end| (r.to_f64() - end.to_f64()).abs() > 1e-6)
    }
}

impl Part {
    /// Reads a form's files, and does Turing's count again from the stored enclosures.
    pub fn load(&self, position: usize) -> Result<Entry, Error> {
        let (job, listed) = (self.job(), &self.manifest.roster.forms()[position]);
        let [name, npy_name] =
            ["json", "npy"].map(|extension| Self::file_name(position, extension));
        let record: Record = unseal(&self.root, &name)?;
        let r = record.form.r.to_ball().map_err(|cause| Error::damaged(&name, cause))?;
        let is_listed = record.is_of(listed, &r);
        let Record { job: recorded, mut form, scan, coefficients, a_p } = record;
        form.label = listed.label();
        if recorded != *job || !is_listed || scan.is_some() != job.covers(&r) {
            return Err(Error::damaged(&name, "it belongs to another survey or another form"));
        }
        let coefficients: Result<_, _> = coefficients.iter().map(ComplexRecord::to_ball).collect();
        let coefficients = coefficients.map_err(|cause| Error::damaged(&name, cause))?;
        let counted = (form.stated_trust() == Trust::Certified)
            .then(|| Listed::new(listed.parity(), r.clone(), coefficients));
        let Some(scan) = scan else { return Ok(Entry { listed: counted, scanned: None }) };

        let bytes = read(&self.root, &npy_name, job.layout().file_bytes(scan.zeros))?;
        if checksum(&bytes) != scan.npy_sha256 {
            return Err(Error::damaged(&npy_name, "its checksum is wrong"));
        }
        let malformed = || Error::damaged(&npy_name, "it is not the array that its record names");
        let mut zeros = job.layout().decode(&bytes, scan.zeros).ok_or_else(malformed)?;
        let widest = Decimal::new(1, -(job.digits as i32)).to_f64().next_down();
        if zeros.iter().any(|zero| zero.rad().to_f64() > widest) {
            return Err(Error::damaged(&npy_name, "a zero has too few digits"));
        }
        let read = |records: &[BallRecord]| {
            let balls = records.iter().map(|zero| zero.to_ball().map(CompactBall::from));
            balls.collect::<Result<Vec<_>, _>>().map_err(|cause| Error::damaged(&name, cause))
        };
        zeros.splice(..0, read(&scan.zeros_before)?);
        zeros.extend(read(&scan.zeros_beyond)?);
        let root_number =
            form.root_number.to_ball().map_err(|cause| Error::damaged(&name, cause))?;
        let count = listed.recount(&r, &root_number, zeros, &job.to);
        let count = count.map_err(|cause| Error::damaged(&npy_name, cause))?;
        if count.zeros().len() as u64 != scan.zeros
            || count.central_order() != Some(scan.central_order)
        {
            return Err(Error::damaged(&name, "its counts are not those of the zeros"));
        }
        let (parity, central_order) = (listed.parity(), scan.central_order);
        let scanned = Some(StoredForm {
            form,
            parity,
            r,
            root_number,
            self_dual: listed.is_self_dual(),
            central_order,
            zeros: count.into_zeros(),
            labels: self.labels.get(&(position + 1)).cloned().unwrap_or_default(),
            newform: listed.clone(),
            a_p,
        });
        Ok(Entry { listed: counted, scanned })
    }

    /// Proves a form and its zeros, and writes its files. The record goes last.
    pub fn compute(
        &self,
        position: usize,
        claim: &Claim,
        settings: &Settings,
    ) -> Result<(), Error> {
        let (job, form) = (self.job(), &self.manifest.roster.forms()[position]);
        let settings = &settings.clone().sharing_certificate(form);
        let summary = |form: &Form| form.summary(&settings.clone().digits(job.r_digits()));
        let hint = Ball::with_val(64, form.approximate_r());
        let clearly_inside = job.covers(&hint) && job.is_clear_of_ends(&hint);
        let known: Option<FormSummary> = (!clearly_inside).then(|| summary(form)).transpose()?;
        let (mut proven, scan) = match known {
            Some(proven) if !job.covers(&proven.r) => (proven, None),
            _ => {
                let (proven, scan) = self.scan(form, position, claim, settings)?;
                let trust = proven.trust;
                let mut summary = known.unwrap_or(proven);
                summary.trust = summary.trust.max(trust);
                (summary, Some(scan))
            }
        };
        let mut coefficients = Vec::new();
        if form.twin().is_some() && job.is_countable() {
            let (count, digits) = TWIN_COEFFICIENTS;
            let first = form.coefficients(count, &settings.clone().digits(digits))?;
            proven.trust = proven.trust.max(first.form.trust);
            let records = first.values.iter().map(|a| ComplexRecord::new(a, digits));
            coefficients = records.collect::<Result<_, _>>()?;
        }
        let (a_p, trust) =
            scan.as_ref().map(|_| PrimeRecord::new(form, settings)).transpose()?.unzip();
        proven.trust = trust.map_or(proven.trust, |trust| trust.max(proven.trust));
        let mut form = FormRecord::new(&proven, job.r_digits())?;
        // A label is the LMFDB's to change, so it is looked up on reading.
        form.label = None;
        let record = Record { job: job.clone(), form, scan, coefficients, a_p };
        claim.write_sealed(&self.root.join(Self::file_name(position, "json")), &record)
    }

    fn scan(
        &self,
        form: &Form,
        position: usize,
        claim: &Claim,
        settings: &Settings,
    ) -> Result<(FormSummary, ScanRecord), Error> {
        let job = self.job();
        let scan = form.scan(0, job.to.clone(), settings)?;
        let Some(central_order) = scan.central_order() else {
            return Err(lmaass::Error::ProofFailed(
                scan.shortfall().unwrap_or_default().to_owned(),
            )
            .into());
        };
        let bytes = job.layout().encode(scan.zeros());
        claim.write(&self.root.join(Self::file_name(position, "npy")), &bytes)?;
        let decimals = job.zero_digits().max(COUNTING_DIGITS);
        let records = |zeros: &[CompactBall]| {
            zeros
                .iter()
                .map(|zero| BallRecord::new(&zero.to_ball(), decimals))
                .collect::<Result<_, _>>()
        };
        let record = ScanRecord {
            zeros: scan.zeros().len() as u64,
            central_order,
            npy_sha256: checksum(&bytes),
            zeros_beyond: records(scan.zeros_beyond())?,
            zeros_before: records(scan.zeros_before())?,
        };
        Ok((scan.form().clone(), record))
    }
}
