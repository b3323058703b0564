//! The library's errors as the exceptions of `stg2_lab._errors`.

use std::fmt::Display;

use pyo3::PyErr;
use stg2_lab::internals::binding::Failure;
use stg2_lab::{SolveError, Violations};

mod exceptions {
    pyo3::import_exception!(stg2_lab._errors, Error);
    pyo3::import_exception!(stg2_lab._errors, InputError);
    pyo3::import_exception!(stg2_lab._errors, InvalidPlanError);
    pyo3::import_exception!(stg2_lab._errors, NoPlanError);
}

/// The command's message, by the exception that it becomes.
pub enum Error {
    Input(String),
    NoPlan(String),
    InvalidPlan(String),
    /// A panic, or a system that refuses threads.
    Other(String),
}

impl Error {
    pub fn input(cause: impl Display) -> Self {
        Self::Input(cause.to_string())
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        if failure.is_usage() { Self::input(failure) } else { Self::NoPlan(failure.to_string()) }
    }
}

impl From<SolveError> for Error {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::InvalidPlan(message) => Self::InvalidPlan(message),
            _ => Failure::from(error).into(),
        }
    }
}

impl From<&Violations> for Error {
    fn from(violations: &Violations) -> Self {
        Self::InvalidPlan(format!("the plan is {violations}"))
    }
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        match error {
            Error::Input(message) => exceptions::InputError::new_err(message),
            Error::NoPlan(message) => exceptions::NoPlanError::new_err(message),
            Error::InvalidPlan(message) => exceptions::InvalidPlanError::new_err(message),
            Error::Other(message) => exceptions::Error::new_err(message),
        }
    }
}
