//! What a parent and its worker say to each other: one request on standard input, then a line of JSON a message.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::lab::Status;
use crate::lab::grid::Job;
use crate::settings::{Kind, Parameter, Value};
use crate::solver::{Phase, Statistics};
use crate::strategy::{Registry, Strategy};

#[derive(Serialize, Deserialize)]
pub(super) enum Request {
    /// Make a run from the store in the worker's current folder. Only the program of this build may.
    Run { build: String, job: Job },
    /// Load a library, and tell what it holds.
    Describe(PathBuf),
}

#[derive(Serialize, Deserialize)]
pub(super) enum Message {
    /// Loading is over, and the time limit counts from now.
    Solving,
    Progress(Progress),
    /// Solving is over.
    Verifying,
    Finished(Box<Outcome>),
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

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Outcome {
    pub status: Status,
    pub reason: String,
    pub lightpaths: Option<usize>,
    pub seconds: f64,
    pub peak_mb: f64,
    pub statistics: Statistics,
}

/// All that checking a config needs of a plugin's strategy.
#[derive(Serialize, Deserialize)]
pub(in crate::lab) struct StrategyFacts {
    name: String,
    family: String,
    parameters: Vec<ParameterFacts>,
}

#[derive(Serialize, Deserialize)]
struct ParameterFacts {
    key: String,
    #[serde(with = "KindFacts")]
    kind: Kind,
    default: Value,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Kind")]
enum KindFacts {
    Switch,
    Integer(i64, i64),
    Real(f64, f64),
    OneOf(Vec<String>),
    AnyOf(Vec<String>),
}

impl StrategyFacts {
    pub(super) fn of(strategy: &Strategy) -> Self {
        let facts = |parameter: &Parameter| ParameterFacts {
            key: parameter.key.clone(),
            kind: match parameter.kind.clone() {
                // JSON has no infinity.
                Kind::Real(least, most) => Kind::Real(least.max(f64::MIN), most.min(f64::MAX)),
                kind => kind,
            },
            default: parameter.default.clone(),
        };
        let parameters = strategy.parameters.iter().map(facts).collect();
        Self { name: strategy.name.clone(), family: strategy.family().key().into(), parameters }
    }

    /// A strategy with this name, family and parameters. It serves to check settings, and must never be run.
    pub fn stand_in(self, registry: &Registry, library_hash: &str) -> Option<Strategy> {
        let sibling = registry.strategies().iter().find(|known| known.family().key() == self.family)?;
        let parameter = |facts: ParameterFacts| Parameter::new(&facts.key, facts.kind, facts.default, "");
        Some(Strategy {
            parameters: self.parameters.into_iter().map(parameter).collect(),
            library_hash: Some(library_hash.to_owned()),
            ..Strategy::new(&self.name, "", sibling.factory.clone())
        })
    }
}
