//! What can go wrong with a folder as a whole.

use std::io;
use std::path::{Path, PathBuf};

use crate::part::MANIFEST;

/// Why a survey, or a reading of its folder, stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The disk or the permissions failed.
    #[error("{}: {cause}", path.display())]
    System {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The folder is not a survey, or not this survey.
    #[error("{0}")]
    WrongFolder(String),
    /// A file is missing or damaged. Running the survey again repairs it.
    #[error("{0}; run the survey again to repair it")]
    Damaged(crate::Fault),
    /// The job is malformed, or a proof failed.
    #[error(transparent)]
    Job(#[from] lmaass::Error),
}

impl Error {
    pub(crate) fn at(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::System { path: path.to_owned(), cause }
    }

    pub(crate) fn damaged(file: &str, cause: impl ToString) -> Self {
        Self::Damaged(crate::Fault { file: file.to_owned(), cause: cause.to_string() })
    }

    pub(crate) fn not_ours(root: &Path) -> Self {
        let root = root.display();
        Self::WrongFolder(format!("{root} has a {MANIFEST} that is not ours; use another folder"))
    }

    /// The same error, as the folder of several levels sees it.
    pub(crate) fn at_level(self, level: u32) -> Self {
        match self {
            Self::Damaged(fault) => Self::Damaged(fault.at_level(level)),
            other => other,
        }
    }
}

/// `None` for a file that is missing or damaged.
pub(crate) fn if_sound<T>(outcome: Result<T, Error>) -> Result<Option<T>, Error> {
    match outcome {
        Err(Error::Damaged(_)) => Ok(None),
        other => other.map(Some),
    }
}

impl From<lmaass::Unproven> for Error {
    fn from(cause: lmaass::Unproven) -> Self {
        Self::Job(cause.into())
    }
}
