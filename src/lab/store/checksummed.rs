//! JSON files that carry a checksum of their content, so that damage is noticed even where it leaves valid JSON.

use std::path::Path;
use std::{fs, io};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::lab::error::{AtPath, LabError};
use crate::lab::files::write_if_changed;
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
