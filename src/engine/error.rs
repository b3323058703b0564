//! Why a run ends without a plan.

use crate::network::InstanceError;
use crate::strategy::{Fault, SettingsError};

pub type Result<T, E = SolveError> = std::result::Result<T, E>;

/// Why there is no plan.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The instance is not valid.
    #[error(transparent)]
    Instance(#[from] InstanceError),
    /// The settings are not valid.
    #[error(transparent)]
    Settings(#[from] SettingsError),
    /// The instance is beyond what the solver's tables hold, or the system refused its threads.
    #[error("{0}")]
    TooLarge(String),
    /// With `strict` set: failures that a demand must survive can cut it off, so no plan could protect it.
    #[error("{0}")]
    Exposed(String),
    /// The wavelengths ran out. The message names the demand, the scenario, the full links and a remedy.
    #[error("{0}")]
    OutOfWavelengths(String),
    /// A strategy failed, or gave an answer that breaks its contract.
    #[error("strategy `{name}` failed: {cause}")]
    #[non_exhaustive]
    Strategy {
        /// The strategy.
        name: String,
        /// What it did.
        cause: String,
    },
    /// The plan that was to be improved is not valid.
    #[error("{0}")]
    InvalidPlan(String),
    /// The observer asked to stop before there was a plan.
    #[error("interrupted before there was a plan")]
    Interrupted,
}

impl SolveError {
    pub(crate) fn blame(strategy: &str, fault: Fault) -> Self {
        Self::Strategy { name: strategy.into(), cause: fault.0 }
    }

    /// `None` for work that was interrupted or ran out of wavelengths, where there is a plan to fall back on.
    pub(crate) fn unless_called_off<T>(outcome: Result<T>) -> Result<Option<T>> {
        match outcome {
            Err(Self::Interrupted | Self::OutOfWavelengths(_)) => Ok(None),
            other => other.map(Some),
        }
    }
}
