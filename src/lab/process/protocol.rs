//! What a parent and its worker say to each other: one request on standard input, then a line of JSON a message.

use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::engine::Phase;
use crate::lab::RunRecord;
use crate::lab::grid::Job;
use crate::settings::{Kind, Parameter};
use crate::strategy::{Registry, Strategy};

#[derive(Serialize, Deserialize)]
pub(super) enum Request {
    /// Make a run from the store in the worker's current folder. Only the program of this build may.
    /// A repeat is only timed: its plan is not kept, and is verified only if an outside solver made it. Such a solver's
    /// run has a `scratch` folder, which whichever of the two lives longer removes.
    Run { build: String, job: Box<Job>, is_repeat: bool, scratch: Option<PathBuf> },
    /// Load a library, and tell what it holds.
    Describe(PathBuf),
}

impl Request {
    pub fn scratch(&self) -> Option<&PathBuf> {
        if let Self::Run { scratch, .. } = self { scratch.as_ref() } else { None }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) enum Message {
    /// Loading is over, and the time limit counts from now.
    Solving,
    Progress(Progress),
    /// The worker was suspended for this long, which counts for no limit.
    Paused(Duration),
    /// Its peak of memory in MB, where the parent cannot read that.
    Holding(f64),
    /// Solving is over.
    Verifying,
    /// The parent adds what it knows itself, such as the settings and the log.
    Finished(Box<RunRecord>),
    /// An outside solver's program ended otherwise than with exit status 0.
    ProgramFailed {
        wait_status: i32,
        peak_mb: f64,
    },
    /// Why an outside solver could not be run as the grid found it. That says nothing of the run.
    Disturbed(String),
    Described(Vec<StrategyFacts>),
    /// The request could not be served, through no fault of the run.
    Refused(String),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(in crate::lab) struct Progress {
    pub phase: Phase,
    pub done: u64,
    pub total: u64,
    pub lightpaths: usize,
}

/// All that checking a config needs of a plugin's strategy.
#[derive(Serialize, Deserialize)]
pub(in crate::lab) struct StrategyFacts {
    name: String,
    family: String,
    parameters: Vec<Parameter>,
}

impl StrategyFacts {
    pub(super) fn of(strategy: &Strategy) -> Self {
        let mut parameters = strategy.parameters.clone();
        for parameter in &mut parameters {
            // JSON has no infinity.
            if let Kind::Real(least, most) = parameter.kind {
                parameter.kind = Kind::Real(least.max(f64::MIN), most.min(f64::MAX));
            }
        }
        Self { name: strategy.name.clone(), family: strategy.family().key().into(), parameters }
    }

    /// A strategy with this name, family and parameters. It serves to check settings, and must never be run.
    pub fn stand_in(self, registry: &Registry, library_hash: &str) -> Option<Strategy> {
        let sibling = registry.strategies().iter().find(|known| known.family().key() == self.family)?;
        Some(Strategy {
            parameters: self.parameters,
            library_hash: Some(library_hash.to_owned()),
            ..Strategy::new(&self.name, "", sibling.factory.clone())
        })
    }
}
