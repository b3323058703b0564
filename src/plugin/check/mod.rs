//! Tries a plugin's strategies on small instances and on the user's networks, each trial in a process of its own.

mod cases;
mod child;
mod findings;
mod stopwatch;
mod trial;

use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

pub use child::{LimitOptions, serve_trial};
pub use findings::Findings;

use super::{PluginError, load};
use crate::formats::instance_json;
use crate::network::Instance;
use crate::strategy::{Registry, Strategy};
use crate::text::printable;
use child::Job;
use findings::Evidence;
use trial::Trial;

/// A built plugin that is ready to be checked.
pub struct Check {
    library: PathBuf,
    registry: Registry,
    changes: Vec<(String, String)>,
    limits: LimitOptions,
    /// The user's networks by name, each as an instance file for the trial.
    networks: Vec<(String, NamedTempFile)>,
}

impl Check {
    /// Loads `library`. Every trial will run with the settings in `changes`, and within `limits`.
    pub fn new(
        library: &Path,
        changes: Vec<(String, String)>,
        limits: LimitOptions,
    ) -> Result<Self, PluginError> {
        let mut registry = Registry::default();
        load(library, &mut registry)?;
        trial::baseline(&registry, &changes).map_err(|cause| PluginError::refused(library, cause))?;
        Ok(Self { library: library.to_owned(), registry, changes, limits, networks: Vec::new() })
    }

    /// Adds a trial on `instance`.
    pub fn add_network(&mut self, instance: &Instance) -> io::Result<()> {
        let mut file = tempfile::Builder::new().suffix(".json").tempfile()?;
        let mut out = BufWriter::new(file.as_file_mut());
        instance_json::write(instance, &mut out)?;
        out.into_inner()?;
        self.networks.push((printable(&instance.name).into(), file));
        Ok(())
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
            limits: self.limits.of(&trial),
            trial,
        };
        evidence.solved = job(Trial::Solve { backwards: false }).run()?;
        evidence.solved_again = job(Trial::Solve { backwards: true }).run()?;
        if trial::may_lose_routes(strategy.family()) {
            evidence.audits = job(Trial::Audit).run()?;
        }
        evidence.cost = Some(job(Trial::Time).run()?);
        for (name, file) in &self.networks {
            let tried = job(Trial::Network(file.path().into())).run();
            let (solved, audits): (_, Vec<_>) = tried.map_err(|cause| format!("on {name}, {cause}"))?;
            evidence.on_networks.push(solved);
            evidence.audits.extend(audits);
        }
        Ok(())
    }
}
