//! Builds a plugin's source folder into a library, under the folder's own `target/stg2`.
//!
//! Builds are reproducible: the same source and compiler give the same bytes in any folder. Each result is kept under a
//! name with its hash, so a later build never changes a library that a running or queued grid has named.

mod c;
mod rust;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::{PluginError, hash_of};
use crate::atomic_file;

/// The library of the source in `folder`, an absolute path.
pub fn build(folder: &Path) -> Result<PathBuf, PluginError> {
    let is_rust = folder.join("Cargo.toml").is_file();
    let c_sources = c::sources(folder)?;
    if !is_rust && c_sources.is_empty() {
        let cause = "the folder holds no Cargo.toml and no .c file; `stg2-lab plugin new` writes a plugin";
        return Err(PluginError::refused(folder, cause));
    }
    let build_folder = folder.join("target/stg2");
    let _one_build_at_a_time = lock(&build_folder)?;
    write_if_changed(&build_folder.join(".gitignore"), b"*\n")?;
    let built = if is_rust {
        rust::build(folder, &build_folder)?
    } else {
        c::build(folder, &c_sources, &build_folder)?
    };
    let bytes = fs::read(&built).map_err(PluginError::unreadable(&built))?;
    let kept = build_folder.join(format!("{}.{}", hash_of(&bytes), std::env::consts::DLL_EXTENSION));
    write_if_changed(&kept, &bytes)?;
    Ok(kept)
}

fn lock(build_folder: &Path) -> Result<File, PluginError> {
    fs::create_dir_all(build_folder).map_err(PluginError::unwritable(build_folder))?;
    let path = build_folder.join("lock");
    let file = File::create(&path).map_err(PluginError::unwritable(&path))?;
    // Some cluster file systems have no locks. A build there is safe as long as it is the only one.
    let _ = file.lock();
    Ok(file)
}

/// Leaves an equal file alone, and so also its time, by which cargo decides what to compile.
fn write_if_changed(path: &Path, bytes: &[u8]) -> Result<(), PluginError> {
    if fs::read(path).is_ok_and(|present| present == bytes) {
        return Ok(());
    }
    atomic_file::write(path, bytes).map_err(PluginError::unwritable(path))
}

/// Runs a compiler for the plugin in `folder`, and gives its standard output.
fn compile(command: &mut Command, folder: &Path, remedy: &'static str) -> Result<Vec<u8>, PluginError> {
    let folder = folder.to_owned();
    match command.stdin(Stdio::null()).output() {
        Ok(output) if output.status.success() => Ok(output.stdout),
        Ok(output) => {
            let messages = String::from_utf8_lossy(&output.stderr).trim_end().to_owned();
            Err(PluginError::Compilation { folder, messages })
        }
        Err(cause) => {
            let program = command.get_program().to_string_lossy().into_owned();
            Err(PluginError::NoCompiler { folder, program, cause, remedy })
        }
    }
}

/// The names in a folder, sorted.
fn entries(folder: &Path) -> Result<Vec<PathBuf>, PluginError> {
    let listing =
        fs::read_dir(folder).and_then(|all| all.map(|entry| Ok(entry?.file_name().into())).collect());
    let mut names: Vec<PathBuf> = listing.map_err(PluginError::unreadable(folder))?;
    names.sort();
    Ok(names)
}
