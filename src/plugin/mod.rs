//! Plugins: builds and loads a library, and makes what it holds look like any other strategy.

#[path = "shipped/sdk/abi.rs"]
pub mod abi;
#[allow(unsafe_code)]
mod adapter;
mod build;
pub mod check;
#[allow(unsafe_code)]
mod control;
#[allow(unsafe_code)]
mod descriptor;
mod error;
#[allow(unsafe_code)]
mod probe;
pub mod scaffold;
mod shipped;

use std::fs;
use std::path::{Path, PathBuf};

pub use control::Role;
pub use error::PluginError;
pub use shipped::shipped_files;

use crate::network::Instance;
use crate::settings::Settings;
use crate::strategy::{Registry, Strategy};

/// The absolute path of the library that `path` names: the file itself, or what a source folder builds.
///
/// The library has been loaded once in a throw-away process, so that loading it here will neither crash nor hang.
pub fn locate(path: &Path) -> Result<PathBuf, PluginError> {
    let absolute = fs::canonicalize(path).map_err(PluginError::unreadable(path))?;
    let library = if absolute.is_dir() { build::build(&absolute)? } else { absolute };
    probe::survives_loading(&library)?;
    Ok(library)
}

/// Adds the strategies of a built library to `registry`. The library stays loaded until the process ends.
pub fn load(library: &Path, registry: &mut Registry) -> Result<(), PluginError> {
    load_as(Role::Itself, library, registry)
}

/// Adds the strategies of a built library to `registry`, in either role.
pub fn load_as(role: Role, library: &Path, registry: &mut Registry) -> Result<(), PluginError> {
    let absolute = fs::canonicalize(library).map_err(PluginError::unreadable(library))?;
    let strategies = descriptor::read(&absolute, role)?;
    let hash = hash_of(&fs::read(&absolute).map_err(PluginError::unreadable(library))?);
    for mut strategy in strategies {
        strategy.library_hash = Some(hash.clone());
        registry.add(strategy).map_err(|cause| PluginError::refused(library, cause))?;
    }
    Ok(())
}

/// The built-in strategies, and those of the plugins at `paths`: source folders or built libraries.
pub fn registry_with(paths: &[PathBuf]) -> Result<Registry, PluginError> {
    let mut registry = Registry::default();
    for path in paths {
        load(&locate(path)?, &mut registry)?;
    }
    Ok(registry)
}

/// What the user should know of the plugins that `settings` choose for `instance`.
pub fn notes(registry: &Registry, settings: &Settings, instance: &Instance) -> Vec<String> {
    let unaware =
        registry.chosen(settings).filter(|one| one.sees_risks_as_links && !instance.risks.is_empty());
    let note = |Strategy { name, .. }: &Strategy| {
        format!(
            "the plugin strategy `{name}` does not declare that it knows events, so it was shown each risk as one of \
             the links that it takes down; the plan covers the whole risk all the same"
        )
    };
    unaware.map(note).collect()
}

/// The first 16 digits of the BLAKE3 hash.
fn hash_of(library: &[u8]) -> String {
    blake3::hash(library).to_hex()[..16].to_owned()
}
