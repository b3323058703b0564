//! Writing plain files, with errors that name them.

use std::fs;
use std::path::Path;

use super::error::{AtPath, LabError};
use crate::atomic_file;

/// Makes `path` hold `bytes`, in one step. A file that holds them already is not touched.
pub(super) fn write_if_changed(path: &Path, bytes: &[u8]) -> Result<(), LabError> {
    let is_as_long = fs::metadata(path).is_ok_and(|facts| facts.len() == bytes.len() as u64);
    if is_as_long && fs::read(path).is_ok_and(|held| held == bytes) {
        return Ok(());
    }
    create_parent(path)?;
    atomic_file::write(path, bytes).cannot("write", path)
}

pub(super) fn create_parent(path: &Path) -> Result<(), LabError> {
    path.parent().map_or(Ok(()), |folder| fs::create_dir_all(folder).cannot("create", folder))
}
