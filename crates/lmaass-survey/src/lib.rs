//! The zeros of a whole family of forms, kept in a folder.
//!
//! ```
//! use lmaass::Settings;
//! use lmaass_survey::{Folder, Job, Shard};
//!
//! let dir = tempfile::tempdir()?;
//! let job = Job::new(14.into(), 100.into(), 6);
//! let report = lmaass_survey::survey(dir.path(), &job, Shard::WHOLE, &Settings::default())?;
//! assert!(report.complete && report.forms() == 3);
//! assert_eq!(Folder::open(dir.path())?.verify(&Settings::default())?.zeros, report.zeros);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `docs/survey.md` describes the folder's format.

mod claim;
mod error;
mod export;
mod extension;
mod fill;
mod folder;
mod job;
mod levels;
mod npy;
mod part;
mod primes;
mod record;
mod report;
mod sealed;
mod survey;
mod task;
mod verify;
mod workers;

pub use error::Error;
pub use folder::Folder;
pub use job::{Job, LevelRange, MAX_DIGITS, Shard};
pub use record::StoredForm;
pub use report::{Fault, Report};
pub use survey::{extend, survey, survey_list};
