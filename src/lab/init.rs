//! Writes the shipped configs, the plugins that they name and the benchmark into a user's folder.

use std::fs;
use std::path::{Path, PathBuf};

use super::{LabError, files};
use crate::plugin;

/// Every file of `configs/` and `experiments/benchmark/`, as `build.rs` lists them.
const SHIPPED: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/shipped.rs"));

/// What became of one shipped file.
pub enum Placed {
    Written,
    /// It was there already, as shipped.
    Present,
    /// The user has another file at its path, which stays.
    Kept,
}

/// Writes each shipped file that `folder` lacks.
pub fn init(folder: &Path) -> Result<Vec<(PathBuf, Placed)>, LabError> {
    let plugins = plugin::shipped_files();
    let shipped = SHIPPED.iter().map(|&(path, content)| (folder.join(path), content));
    let files = shipped.chain(plugins.iter().map(|(path, content)| (folder.join(path), content.as_bytes())));
    let place = |(path, content): (PathBuf, &[u8])| {
        if fs::symlink_metadata(&path).is_err() {
            return files::write_if_changed(&path, content).map(|()| (path, Placed::Written));
        }
        let is_shipped = path.is_file() && fs::read(&path).is_ok_and(|held| held == content);
        Ok((path, if is_shipped { Placed::Present } else { Placed::Kept }))
    };
    files.map(place).collect()
}
