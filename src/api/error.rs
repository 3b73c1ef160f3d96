//! The one error of the library.

use crate::case::InputError;
use crate::flow::{FlowError, StartError};
use crate::linear::SolveError;

/// What went wrong, in words fit to show a user.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A case, setting or argument is invalid.
    Input,
    /// The flow blew up. It still holds its last good state.
    BlowUp,
    /// A linear solve did not converge.
    Solve,
    /// A file could not be written.
    Write,
}

impl Error {
    /// Which kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(super) fn input(error: InputError) -> Self {
        Self { kind: ErrorKind::Input, message: error.to_string() }
    }

    pub(super) fn refusal(message: String) -> Self {
        Self { kind: ErrorKind::Input, message }
    }

    pub(super) fn write(error: anyhow::Error) -> Self {
        Self { kind: ErrorKind::Write, message: format!("{error:#}") }
    }

    pub(super) fn start(error: StartError) -> Self {
        match error {
            StartError::Input(error) => Self::input(error),
            StartError::Solve(error) => Self::solve(error),
        }
    }

    pub(super) fn solve(error: SolveError) -> Self {
        Self { kind: ErrorKind::Solve, message: error.to_string() }
    }

    pub(super) fn flow(error: FlowError) -> Self {
        match error {
            FlowError::BlowUp(blow_up) => Self { kind: ErrorKind::BlowUp, message: blow_up.to_string() },
            FlowError::Solve(error) => Self::solve(error),
        }
    }
}
