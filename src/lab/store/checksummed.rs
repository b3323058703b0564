//! JSON files that carry a checksum of their content, so that damage is noticed even where it leaves valid JSON.

use std::path::Path;
use std::{fs, io};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::atomic_file;
use crate::lab::error::{AtPath, LabError};
use crate::lab::grid::hash;

const START: &str = "{\"checksum\":\"";
const MIDDLE: &str = "\",\"content\":";

/// What a path holds.
pub(in crate::lab) enum Found<T> {
    Missing,
    Damaged,
    Whole(T),
}

impl<T> Found<T> {
    pub fn whole(self) -> Option<T> {
        if let Self::Whole(content) = self { Some(content) } else { None }
    }
}

pub(in crate::lab) fn read<T: DeserializeOwned>(path: &Path) -> Result<Found<T>, LabError> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Found::Missing),
        other => other.cannot("read", path)?,
    };
    let open = || {
        let (checksum, rest) = str::from_utf8(&bytes).ok()?.strip_prefix(START)?.split_once(MIDDLE)?;
        let content =
            rest.trim_end().strip_suffix('}').filter(|content| hash(content.as_bytes()) == checksum)?;
        serde_json::from_str(content).ok()
    };
    Ok(open().map_or(Found::Damaged, Found::Whole))
}

pub(in crate::lab) fn write(path: &Path, content: &impl Serialize) -> Result<(), LabError> {
    let mut text = serde_json::to_string(content).map_err(io::Error::from).cannot("write", path)?;
    // In place, since a grid's text may be hundreds of megabytes.
    text.insert_str(0, &format!("{START}{}{MIDDLE}", hash(text.as_bytes())));
    write_if_changed(path, (text + "}\n").as_bytes())
}

/// Makes `path` hold `bytes`, in one step. A file that holds them already is not touched.
pub(in crate::lab) fn write_if_changed(path: &Path, bytes: &[u8]) -> Result<(), LabError> {
    let is_as_long = fs::metadata(path).is_ok_and(|facts| facts.len() == bytes.len() as u64);
    if is_as_long && fs::read(path).is_ok_and(|held| held == bytes) {
        return Ok(());
    }
    create_parent(path)?;
    atomic_file::write(path, bytes).cannot("write", path)
}

pub(in crate::lab) fn create_parent(path: &Path) -> Result<(), LabError> {
    path.parent().map_or(Ok(()), |folder| fs::create_dir_all(folder).cannot("create", folder))
}
