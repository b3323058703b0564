//! The store: the folder `store` in a results folder, which holds all that runs need and all that they leave.
//!
//! Every file appears whole or not at all, and is named by a hash of what decides its content. So any number of
//! processes, on any number of machines, may write to one store.

pub(super) mod checksummed;
mod grid_file;
mod lock;
mod outputs;
mod record;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

pub(super) use grid_file::SharedSettings;
pub(super) use record::{RecordState, StoredRun};

use super::error::{AtPath, LabError};
use super::files;
use super::grid::Job;
use crate::signals;

const STORE: &str = "store";
/// An empty file whose name gives the format's version. It is made first, so it also marks the folder as ours.
const MARKER: &str = "stg2-store-1";
const MARKER_PREFIX: &str = "stg2-store-";

/// A results folder.
pub struct Store {
    folder: PathBuf,
    /// Held while this process may write, so that nobody takes its drafts for leftovers.
    writing: Option<File>,
    /// The lock of [`Self::hold_lock`].
    held: Mutex<Option<File>>,
}

/// The kinds of file that are named by a hash.
#[derive(Clone, Copy)]
pub(super) enum FileKind {
    Instances,
    Bounds,
    Libraries,
    Records,
    Controls,
    Plans,
    Programs,
}

impl FileKind {
    /// Where the record of `job` is kept.
    pub fn of(job: &Job) -> Self {
        if job.is_control() { Self::Controls } else { Self::Records }
    }

    /// The path of an item within the results folder.
    pub fn path(self, hash: &str) -> PathBuf {
        let (folder, ending) = match self {
            Self::Instances => ("instances", ".json"),
            Self::Bounds => ("bounds", ".json"),
            Self::Libraries => ("plugins", std::env::consts::DLL_SUFFIX),
            Self::Records => ("records", ".json"),
            Self::Controls => ("controls", ".json"),
            Self::Plans => ("plans", ".plan"),
            Self::Programs => ("programs", "/stg2-lab"),
        };
        Path::new(STORE).join(folder).join(format!("{hash}{ending}"))
    }
}

impl Store {
    /// Opens a results folder to read it.
    pub fn open(folder: &Path) -> Result<Self, LabError> {
        let store = Self::look_at(folder)?;
        if !store.exists() {
            let what = if folder.exists() { "is not a results folder" } else { "does not exist" };
            let message =
                format!("{} {what}; name the folder that `stg2-lab run` wrote to", folder.display());
            return Err(LabError::Folder(message));
        }
        Ok(store)
    }

    /// Opens a results folder to write to it, and makes it if need be.
    pub fn create(folder: &Path) -> Result<Self, LabError> {
        signals::survive_file_size_limit();
        let mut store = Self::look_at(folder)?;
        let marker = store.own(MARKER);
        files::create_parent(&marker)?;
        store.writing = Some(store.join_writers(&marker)?);
        Ok(store)
    }

    /// Opens a results folder that exists, to write to it.
    pub fn reopen(folder: &Path) -> Result<Self, LabError> {
        Self::open(folder).and_then(|_| Self::create(folder))
    }

    /// A folder that is a results folder, or may become one.
    pub(super) fn look_at(folder: &Path) -> Result<Self, LabError> {
        let store = Self { folder: folder.to_owned(), writing: None, held: Mutex::default() };
        let root = folder.join(STORE);
        if !root.exists() {
            return Ok(store);
        }
        let entries = fs::read_dir(&root).cannot("use", &root)?;
        let names: Vec<String> =
            entries.flatten().map(|entry| entry.file_name().to_string_lossy().into()).collect();
        if names.is_empty() || store.exists() {
            return Ok(store);
        }
        let root = root.display();
        Err(LabError::Folder(match names.iter().find_map(|name| name.strip_prefix(MARKER_PREFIX)) {
            Some(version) => format!("{root} has format {version}, which needs a newer stg2-lab"),
            None => format!("{root} was not made by stg2-lab, and is left as it is; choose another folder"),
        }))
    }

    fn exists(&self) -> bool {
        self.own(MARKER).is_file()
    }

    /// The results folder, as the user named it.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub(super) fn absolute_folder(&self) -> Result<PathBuf, LabError> {
        fs::canonicalize(&self.folder).cannot("find", &self.folder)
    }

    pub(super) fn path(&self, kind: FileKind, hash: &str) -> PathBuf {
        self.folder.join(kind.path(hash))
    }

    /// The path of a file or folder directly in the store.
    pub(super) fn own(&self, name: &str) -> PathBuf {
        self.folder.join(STORE).join(name)
    }
}
