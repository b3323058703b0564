//! An instance that waits for its runs. All but the first few megabytes of them are made again when they are stored, so
//! that memory does not grow with their number.

use std::fs;
use std::path::PathBuf;

use super::variations::Variation;
use super::{GridInstance, hash};
use crate::benchmark::{BestKnown, Definition};
use crate::bounds;
use crate::formats::{self, ImportOptions, instance_json};
use crate::lab::config::BoundKind;
use crate::lab::error::check_interrupt;
use crate::lab::store::{FileKind, Store, checksummed};
use crate::lab::{LabError, Notify, files, provenance};
use crate::network::Instance;
use crate::network::generate::{Recipe, generate};
use crate::text::printable;

/// The name in every stored instance. The real one is in the grid, so that renaming an instance reruns nothing.
const STORED_NAME: &str = "instance";

/// Where a network comes from.
#[derive(Clone)]
pub(super) enum Origin {
    File(PathBuf, Box<ImportOptions>),
    Generated(Box<Recipe>),
    Benchmark(&'static Definition),
}

/// A network at one reach, under one set of conditions.
pub(super) struct PreparedInstance {
    pub entry: GridInstance,
    /// The value of the setting `shuffle` for its runs.
    pub shuffle: &'static str,
    pub origin: Origin,
    pub variation: Variation,
    /// Its [`Origin::stored_form`], if there was room to keep that.
    pub kept: Option<Vec<u8>>,
}

impl Origin {
    /// The network, and the notes on reading it.
    pub fn make(&self) -> Result<(Instance, Vec<String>), String> {
        match self {
            Self::File(path, options) => formats::load(path, options)
                .map(|loaded| (loaded.instance, loaded.notes))
                .map_err(|error| error.to_string()),
            Self::Generated(recipe) => {
                generate(recipe).map(|network| (network, Vec::new())).map_err(|error| error.to_string())
            }
            Self::Benchmark(definition) => {
                definition.instance().map(|network| (network, Vec::new())).map_err(|error| error.to_string())
            }
        }
    }

    /// The records that hold for `stored`, a variation of the `network` that it makes: none if that changed it.
    pub fn best_known(&self, network: &Instance, stored: &[u8]) -> Option<BestKnown> {
        let Self::Benchmark(definition) = self else { return None };
        let is_unchanged = self.stored_form(network, &Variation::default()).is_ok_and(|it| it == stored);
        definition.best_known().filter(|_| is_unchanged)
    }

    /// One variation of the `network` that it makes, as an instance file.
    pub fn stored_form(&self, network: &Instance, variation: &Variation) -> Result<Vec<u8>, String> {
        let reach = variation.reach.unwrap_or(network.reach);
        let mut instance = Instance { name: STORED_NAME.into(), reach, ..network.clone() };
        let seed = if let Self::Generated(recipe) = self { recipe.seed } else { Recipe::default().seed };
        variation.conditions.apply(&mut instance, seed).map_err(|error| error.to_string())?;
        let mut json = Vec::new();
        // Writing to memory cannot fail.
        let _ = instance_json::write(&instance, &mut json);
        Ok(json)
    }
}

/// The hash of a network's links' ends and of its demands, in any order.
pub(super) fn layout(network: &Instance) -> String {
    let mut demands: Vec<_> = network.demands.iter().map(|demand| (demand.pair(), demand.volume)).collect();
    demands.sort_unstable();
    let ends: Vec<_> = network.links.iter().map(|link| link.ends).collect();
    hash(format!("{ends:?} {demands:?}").as_bytes())
}

impl PreparedInstance {
    /// Puts the instance into the store, and gives its lower bound, which is computed only if the store lacks it.
    pub fn install(&self, store: &Store, kind: BoundKind, notify: Notify<'_>) -> Result<u64, LabError> {
        check_interrupt()?;
        let path = store.path(FileKind::Instances, &self.entry.hash);
        let stored = fs::read(&path).ok().filter(|json| hash(json) == self.entry.hash);
        let json = stored.or_else(|| self.kept.clone()).map_or_else(|| self.make_again(), Ok)?;
        files::write_if_changed(&path, &json)?;
        let key = hash(format!("{kind:?} {} {}", provenance::BUILD, self.entry.hash).as_bytes());
        let path = store.path(FileKind::Bounds, &key);
        if let Some(bound) = checksummed::read(&path)?.whole() {
            return Ok(bound);
        }
        let instance = instance_json::read(&json).map_err(|error| LabError::Config(error.to_string()))?;
        let bound = match kind {
            BoundKind::Node => bounds::node_bound(&instance),
            BoundKind::Strong => {
                notify(&format!("computing the strong lower bound of {}", printable(&self.entry.facts.name)));
                bounds::strong_bound(&instance, 1).lower_bound
            }
        };
        checksummed::write(&path, &bound)?;
        Ok(bound)
    }

    fn make_again(&self) -> Result<Vec<u8>, LabError> {
        let json =
            self.origin.make().and_then(|(network, _)| self.origin.stored_form(&network, &self.variation));
        let json = json.map_err(LabError::Config)?;
        let name = printable(&self.entry.facts.name);
        let changed = || {
            LabError::Config(format!(
                "the files of {name} changed while they were read; run the config again"
            ))
        };
        (hash(&json) == self.entry.hash).then_some(json).ok_or_else(changed)
    }
}
