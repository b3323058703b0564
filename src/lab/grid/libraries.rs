//! A config's plugins, built and described without any of their code running in this process.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use crate::lab::config::{ConfigFile, Place};
use crate::lab::error::{AtPath, LabError};
use crate::lab::files;
use crate::lab::process;
use crate::lab::store::{FileKind, Store};
use crate::plugin;
use crate::settings::Settings;
use crate::strategy::Registry;

#[derive(Default)]
pub(super) struct Libraries {
    /// The built-in strategies, and a stand-in for each plugin's. It checks settings, and must never solve.
    pub registry: Registry,
    /// Each library's bytes by their hash. Runs load the store's copy, so a rebuild cannot change a grid under way.
    contents: BTreeMap<String, Vec<u8>>,
}

impl Libraries {
    pub fn prepare(file: &ConfigFile) -> Result<Self, LabError> {
        let mut libraries = Self::default();
        for (index, path) in file.config.plugins.iter().enumerate() {
            let added = libraries.add(&file.folder().join(path));
            added.map_err(|error| file.error(&Place::top("plugins").then(index), error))?;
        }
        Ok(libraries)
    }

    fn add(&mut self, path: &Path) -> Result<(), LabError> {
        let refuse = |cause: &dyn std::fmt::Display| LabError::Config(cause.to_string());
        let library = plugin::locate(path).map_err(|error| refuse(&error))?;
        let bytes = fs::read(&library).cannot("read", &library)?;
        // As many digits as plans and `stg2-lab list` show.
        let hash = super::hash(&bytes)[..16].to_owned();
        for facts in process::describe(&library)? {
            if let Some(strategy) = facts.stand_in(&self.registry, &hash) {
                self.registry.add(strategy).map_err(|error| refuse(&error))?;
            }
        }
        self.contents.insert(hash, bytes);
        Ok(())
    }

    /// The hashes of the libraries whose strategies `settings` choose.
    pub fn used_by(&self, settings: &Settings) -> Vec<String> {
        let hashes = self.registry.chosen(settings).filter_map(|strategy| strategy.library_hash.clone());
        hashes.collect::<BTreeSet<_>>().into_iter().collect()
    }

    pub fn install(&self, store: &Store) -> Result<(), LabError> {
        let mut contents = self.contents.iter();
        contents.try_for_each(|(hash, bytes)| {
            files::write_if_changed(&store.path(FileKind::Libraries, hash), bytes)
        })
    }
}
