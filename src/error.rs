//! Why a call has no result.

use std::io;

use maxcert_common::ReadError;

use crate::StoppedBy;

/// What the functions of this crate return.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call has no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text of a formula is wrong.
    #[error("{}{cause}", place(file, Some(*line)))]
    #[non_exhaustive]
    Malformed {
        /// The name of the file, if it is one.
        file: Option<String>,
        /// The line, counted from 1.
        line: u64,
        /// What is wrong with it.
        cause: String,
    },
    /// A certificate or a solution is false or malformed.
    #[error("{}{cause}", place(file, *line))]
    #[non_exhaustive]
    Rejected {
        /// The name of the file, if it is one.
        file: Option<String>,
        /// The line, unless it is a [`Model`](crate::Model) that is rejected.
        line: Option<u64>,
        /// What is wrong with it.
        cause: String,
    },
    /// An argument is out of range, or the options contradict each other. The call has changed nothing.
    #[error("{0}")]
    Invalid(String),
    /// Something could not be read or written.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// A job that has no partial result was stopped.
    #[error("stopped by {0}, with no result")]
    Stopped(StoppedBy),
    /// A search could not go on, through no fault of its input.
    #[error("{0}")]
    Failed(String),
}

fn place(file: &Option<String>, line: Option<u64>) -> String {
    let parts = file.iter().cloned().chain(line.map(|line| format!("line {line}")));
    parts.map(|part| part + ": ").collect()
}

impl Error {
    /// For an error of a search, which words its causes as a chain.
    pub(crate) fn of_search(error: anyhow::Error) -> Self {
        match error.downcast_ref::<io::Error>() {
            Some(cause) => io::Error::new(cause.kind(), format!("{error:#}")).into(),
            None => Self::Failed(format!("{error:#}")),
        }
    }

    pub(crate) fn of_formula(error: ReadError, file: Option<String>) -> Self {
        match error {
            ReadError::Malformed { line, cause } => Self::Malformed { file, line, cause },
            ReadError::System(error) => Self::unreadable(&error, file),
            other => Self::Failed(other.to_string()),
        }
    }

    pub(crate) fn of_check(error: maxcert_checker::Error, file: Option<String>) -> Self {
        use maxcert_checker::Error::{MemoryLimit, Rejected, Unreadable};
        match error {
            Rejected { line, cause } => Self::Rejected { file, line: Some(line), cause },
            Unreadable(error) => Self::unreadable(&error, file),
            MemoryLimit { .. } => Self::Stopped(StoppedBy::MemoryLimit),
            other => Self::Failed(other.to_string()),
        }
    }

    pub(crate) fn rejected(cause: impl Into<String>) -> Self {
        Self::Rejected { file: None, line: None, cause: cause.into() }
    }

    pub(crate) fn unreadable(error: &io::Error, file: Option<String>) -> Self {
        let name = file.as_deref().unwrap_or("the input");
        io::Error::new(error.kind(), format!("cannot read {name}: {error}")).into()
    }
}
