//! One call's work on one folder, and whether the folder's earlier contents allow it.

use std::path::Path;

use lmaass::{FormSource, Settings};

use crate::{Error, Job, Shard};

#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub root: &'a Path,
    pub job: &'a Job,
    pub list: Option<&'a FormSource>,
    pub shard: Shard,
    /// Whether the folder may hold a smaller job.
    pub extends: bool,
    pub settings: &'a Settings,
}

impl Task<'_> {
    /// Refuses the folder, unless the job `found` in its file `name` is this one or is extended by it.
    pub fn admit(&self, name: &str, found: &Job) -> Result<(), Error> {
        self.decide(name, found, found.lost_in(self.job))
    }

    /// The same for the top of a folder, where a level that the job leaves out keeps its `r_max`.
    pub fn admit_levels(&self, name: &str, found: &Job) -> Result<(), Error> {
        let own = self.job.parts();
        let lost = found.parts().iter().find_map(|part| {
            let same = own.iter().find(|own| own.level == part.level || own.list.is_some());
            let kept = || Job { level: part.level, r_max: part.r_max.clone(), ..own[0].clone() };
            part.lost_in(&same.cloned().unwrap_or_else(kept))
        });
        self.decide(name, found, lost)
    }

    fn decide(&self, name: &str, found: &Job, lost: Option<String>) -> Result<(), Error> {
        if found == self.job {
            return Ok(());
        }
        let advice = match (lost, self.extends) {
            (None, true) => return Ok(()),
            (None, false) => "add --extend to grow it, or use another folder".to_owned(),
            (Some(cause), true) => format!("--extend takes nothing away, and {cause}"),
            (Some(_), false) => "use those settings, or another folder".to_owned(),
        };
        let root = self.root.display();
        Err(Error::WrongFolder(format!(
            "{root} holds another survey ({found}, says {name}); {advice}"
        )))
    }
}
