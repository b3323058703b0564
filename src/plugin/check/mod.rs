//! Tries a plugin's strategies on small instances, each trial in a process of its own.

mod cases;
mod child;
mod findings;
mod stopwatch;
mod trial;

use std::path::{Path, PathBuf};

pub use child::{Limits, serve_trial};
pub use findings::Findings;

use super::{PluginError, load};
use crate::strategy::{Family, Registry, Strategy};
use child::Job;
use findings::Evidence;
use trial::Trial;

/// A built plugin that is ready to be checked.
pub struct Check {
    library: PathBuf,
    registry: Registry,
    changes: Vec<(String, String)>,
    limits: Limits,
}

impl Check {
    /// Loads `library`. Every trial will run with the settings in `changes`, and within `limits`.
    pub fn new(library: &Path, changes: Vec<(String, String)>, limits: Limits) -> Result<Self, PluginError> {
        let mut registry = Registry::default();
        load(library, &mut registry)?;
        trial::baseline(&registry, &changes).map_err(|cause| PluginError::refused(library, cause))?;
        Ok(Self { library: library.to_owned(), registry, changes, limits })
    }

    /// The findings on each of the library's strategies, made as they are asked for.
    pub fn findings(&self) -> impl Iterator<Item = Findings<'_>> {
        let loaded = self.registry.strategies().iter().filter(|strategy| strategy.library_hash.is_some());
        loaded.map(|strategy| {
            let mut evidence = Evidence::default();
            let failure = self.gather(strategy, &mut evidence).err();
            Findings::new(strategy, &evidence, failure)
        })
    }

    /// Stops at the first trial that fails, since the later ones would fail alike.
    fn gather(&self, strategy: &Strategy, evidence: &mut Evidence) -> Result<(), String> {
        let job = |trial| Job {
            library: self.library.clone().into(),
            strategy: strategy.name.clone(),
            changes: self.changes.clone(),
            limits: self.limits,
            trial,
        };
        evidence.solved = job(Trial::Solve { backwards: false }).run()?;
        evidence.solved_again = job(Trial::Solve { backwards: true }).run()?;
        if matches!(strategy.family(), Family::Dominance | Family::Bound) {
            evidence.audits = job(Trial::Audit).run()?;
        }
        evidence.cost = Some(job(Trial::Time).run()?);
        Ok(())
    }
}
