//! A whole folder as records for the LMFDB.

use lmaass::{Event, Settings};

use crate::{Error, Folder};

/// Each thread does about this many forms before their records are handed on.
const FORMS_PER_THREAD: usize = 32;
/// The fewest decimals of a record, which decide its memory.
const FEWEST_DIGITS: u32 = 31;

impl Folder {
    /// Gives `write` the [LMFDB record](lmaass::Form::lmfdb_record) of each form, in the order of
    /// [`forms`](Self::forms), as one line with no line end.
    ///
    /// Each form is proven again, on all cores, with its zeros to the folder's height. They have
    /// 100 bits, or more if `digits` is above 31.
    ///
    /// # Errors
    /// Those of `write`, or if a proof fails. If a file is missing or damaged, nothing is written.
    pub fn lmfdb_records<E: From<Error>>(
        &self,
        digits: u32,
        settings: &Settings,
        mut write: impl FnMut(&str) -> Result<(), E>,
    ) -> Result<(), E> {
        settings.report(Event::Stage { name: "checking the folder", steps: 0 });
        let steps = self.forms().try_fold(0, |count, form| form.map(|_| count + 1))?;
        settings.report(Event::Stage { name: "proving the records", steps });
        let own = &settings.clone().digits(digits.max(FEWEST_DIGITS));
        for part in self.parts() {
            let part = part?;
            let record = |position, own: &Settings| {
                let Some(form) = part.load(position)?.scanned else { return Ok(None) };
                let text =
                    form.newform.lmfdb_record(self.job().to.clone(), own).map_err(|error| {
                        let (level, r) = (form.form.level, form.r.to_f64());
                        let lmaass::Error::ProofFailed(cause) = error else { return error };
                        lmaass::Error::ProofFailed(format!(
                            "at level {level} and r = {r:.8}, {cause}"
                        ))
                    })?;
                settings.report(Event::Advanced(1));
                Ok(Some(text.lines().map(str::trim).collect::<String>()))
            };
            let positions: Vec<_> = (0..part.len()).collect();
            for batch in positions.chunks(FORMS_PER_THREAD * rayon::current_num_threads()) {
                let lines = part.for_each(batch, own, record);
                for line in lines.map_err(|error| self.located(part, error))?.iter().flatten() {
                    write(line)?;
                }
            }
        }
        Ok(())
    }
}
