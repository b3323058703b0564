//! The network file of a command, with the options for reading it.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::Failure;
use super::outcome::tell_notes;
use crate::formats::{self, GivenIds, ImportOptions, Loaded};
use crate::network::Instance;

#[derive(clap::Args)]
pub struct Source {
    /// An instance, or a network as SNDlib, GML, GraphML, node-link JSON, GeoJSON, GNPy, Net2Plan, an edge list, CSV or XLSX
    #[arg(value_name = "FILE")]
    pub file: PathBuf,
    #[command(flatten)]
    pub options: ImportOptions,
}

impl Source {
    /// Every file that is read.
    pub fn files(&self) -> Vec<&Path> {
        let others = self.options.nodes.iter().chain(&self.options.demands).chain(&self.options.risks);
        [&self.file].into_iter().chain(others).map(PathBuf::as_path).collect()
    }

    /// Reads the instance, and prints the notes on it.
    pub fn load(&self) -> Result<Instance, Failure> {
        self.read().map(|loaded| loaded.instance)
    }

    /// As [`Source::load`], but refuses a network without demands.
    pub fn load_with_demands(&self) -> Result<Instance, Failure> {
        self.load_with_ids().map(|(instance, _)| instance)
    }

    /// As [`Source::load_with_demands`], and says whether the files gave ids.
    pub fn load_with_ids(&self) -> Result<(Instance, GivenIds), Failure> {
        let loaded = self.read()?;
        require_demands(&loaded.instance, self.file.display())?;
        Ok((loaded.instance, loaded.ids))
    }

    fn read(&self) -> Result<Loaded, Failure> {
        let loaded = formats::load(&self.file, &self.options).map_err(Failure::usage)?;
        tell_notes(&loaded.notes);
        Ok(loaded)
    }
}

/// Refuses a network without demands, which the user knows by `name`.
pub fn require_demands(instance: &Instance, name: impl Display) -> Result<(), Failure> {
    if instance.demands.is_empty() {
        return Err(Failure::usage(format_args!(
            "{name} has no demands; pass --demands FILE, or --generate-demands uniform (or gravity)"
        )));
    }
    Ok(())
}
