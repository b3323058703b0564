//! How a command ends: results to standard output, messages to standard error, and an exit status.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use super::output::Output;
use crate::signals::INTERRUPTED;

/// An early end. An empty message prints nothing.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Failure {
    status: u8,
    message: String,
}

impl Failure {
    /// Status 1: the input was fine, and the answer is no. There is no plan, or it is invalid.
    pub fn negative(message: impl Display) -> Self {
        Self { status: 1, message: message.to_string() }
    }

    /// Status 2: bad input or usage.
    pub fn usage(message: impl Display) -> Self {
        Self { status: 2, message: message.to_string() }
    }

    /// Status 130, as shells report Ctrl-C.
    pub fn interrupted(message: impl Display) -> Self {
        Self { status: INTERRUPTED, message: message.to_string() }
    }

    /// Whether the input or the usage is at fault.
    pub fn is_usage(&self) -> bool {
        self.status == 2
    }

    /// The same failure, with more to say.
    pub fn and(self, more: impl Display) -> Self {
        Self { message: format!("{}; {more}", self.message), ..self }
    }
}

pub fn conclude(outcome: Result<(), Failure>) -> ExitCode {
    let Err(failure) = outcome else { return ExitCode::SUCCESS };
    if !failure.message.is_empty() {
        tell(format_args!("error: {}", failure.message));
    }
    ExitCode::from(failure.status)
}

/// Writes a line to standard error. Unlike `eprintln!`, it bears a closed pipe.
pub fn tell(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// [`tell`], in the form that the harness takes.
pub fn notify(line: &str) {
    tell(line);
}

pub fn tell_notes(notes: impl IntoIterator<Item = impl Display>) {
    notes.into_iter().for_each(|note| tell(format_args!("note: {note}")));
}

pub fn tell_warnings(warnings: impl IntoIterator<Item = impl Display>) {
    warnings.into_iter().for_each(|warning| tell(format_args!("warning: {warning}")));
}

/// Writes a line to standard output.
pub fn print(line: impl Display) -> Result<(), Failure> {
    Output::Standard.fill(|out| writeln!(out, "{line}"))
}
