//! Reads the files that users have their networks in, and writes instances.

mod error;
pub mod instance_json;
mod options;

use std::path::Path;

pub use error::FormatError;
pub use options::{Coordinates, DecimalMark, ImportOptions, LengthUnit, Opposites, VolumeUnit};

use crate::network::{Instance, Metres};

/// An instance, and what was assumed or changed on the way to it.
#[derive(Clone, Debug)]
pub struct Loaded {
    /// A valid instance. It may have no demands.
    pub instance: Instance,
    /// One short sentence for each kind of assumption or change.
    pub notes: Vec<String>,
}

/// Reads a network file.
pub fn load(path: &Path, options: &ImportOptions) -> Result<Loaded, FormatError> {
    let bytes = std::fs::read(path).map_err(|error| FormatError::new(error).in_file(path))?;
    let mut instance = instance_json::read(&bytes).map_err(|error| error.in_file(path))?;
    instance.reach = options.reach.and_then(Metres::from_km).unwrap_or(instance.reach);
    instance.wavelengths = options.wavelengths.unwrap_or(instance.wavelengths);
    instance.validate().map_err(FormatError::new)?;
    Ok(Loaded { instance, notes: Vec::new() })
}
