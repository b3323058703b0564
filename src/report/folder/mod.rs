//! Puts a report's files into a folder without ever losing a file, or an edit, of the user's.

mod manifest;

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::Path;

use super::{ReportError, Written};
use crate::atomic_file::{self, UNFINISHED_PREFIX};
use manifest::{MANIFEST, Manifest, Unreadable, is_report_name};

pub const PAGE: &str = "report.html";
const SUBFOLDERS: [&str; 2] = ["tables", "plots"];

/// A file of a report.
pub struct Output {
    /// The path within the results folder.
    name: String,
    bytes: Vec<u8>,
}

impl Output {
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        let name = name.into();
        debug_assert!(is_report_name(&name), "{name} is missing from the manifest's stems");
        Self { name, bytes: bytes.into() }
    }
}

/// A results folder that no other report is being written to.
pub struct Folder<'a> {
    path: &'a Path,
    /// `None` where it is damaged. Files with a report's names may then be anyone's, and are treated as edited.
    manifest: Option<Manifest>,
    _lock: Option<File>,
}

/// Refuses a folder that holds a foreign file under any name that a report may use. It changes nothing.
pub fn check_folder(folder: &Path) -> Result<(), ReportError> {
    check_subfolders(folder)?;
    // Listed before the manifest is read, because a report that is under way lists a file before it writes it.
    let within = |subfolder: &'static str| {
        file_names(&folder.join(subfolder)).map(move |name| format!("{subfolder}/{name}"))
    };
    let mut names: Vec<String> = file_names(folder).chain(SUBFOLDERS.into_iter().flat_map(within)).collect();
    names.sort();
    let Some(manifest) = read_manifest(folder)? else { return Ok(()) };
    for name in names.iter().filter(|name| is_report_name(name)) {
        if read(&folder.join(name))?.is_some() && !manifest.lists(name) {
            return Err(ReportError::Foreign(folder.join(name)));
        }
    }
    Ok(())
}

impl<'a> Folder<'a> {
    /// Waits for any other report on `path` to end.
    pub fn open(path: &'a Path) -> Result<Self, ReportError> {
        check_subfolders(path)?;
        let subfolders = SUBFOLDERS.map(|subfolder| path.join(subfolder));
        subfolders
            .iter()
            .try_for_each(|subfolder| fs::create_dir_all(subfolder).map_err(failure(subfolder)))?;
        // Some network file systems have no locks. Each file is still replaced in one step there.
        let lock = File::open(&subfolders[0]).ok().filter(|folder| folder.lock().is_ok());
        for subfolder in subfolders.iter().filter(|_| lock.is_some()) {
            for leftover in file_names(subfolder).filter(|name| name.starts_with(UNFINISHED_PREFIX)) {
                let _ = fs::remove_file(subfolder.join(leftover));
            }
        }
        Ok(Self { path, manifest: read_manifest(path)?, _lock: lock })
    }

    /// The contents of `name`, if the last report wrote it together with this very `source`.
    pub fn made_with(&self, name: &str, source: &Output) -> Option<Vec<u8>> {
        let manifest =
            self.manifest.as_ref().filter(|manifest| manifest.settled_on(&source.name, &source.bytes))?;
        read(&self.path.join(name)).ok()?.filter(|bytes| manifest.settled_on(name, bytes))
    }

    /// Writes the `outputs` that differ, and removes earlier ones that are no longer wanted.
    pub fn update(self, outputs: &[Output]) -> Result<Written, ReportError> {
        let before = self.manifest.clone().unwrap_or_default();
        let (mut meanwhile, mut after) = (before.clone(), Manifest::default());
        let mut changes = Vec::new();
        for Output { name, bytes } in outputs {
            let path = self.path.join(name);
            match read(&path)? {
                Some(present) if present == *bytes => {}
                Some(_) if self.manifest.is_some() && !before.lists(name) => {
                    return Err(ReportError::Foreign(path));
                }
                Some(_) if path.metadata().is_ok_and(|facts| facts.permissions().readonly()) => {
                    return Err(failure(&path)(io::Error::other(
                        "it is read-only; make it writable, and run `report`",
                    )));
                }
                present => {
                    changes.push((path, bytes, present.is_some_and(|present| !before.wrote(name, &present))))
                }
            }
            meanwhile.add(name, bytes);
            after.add(name, bytes);
        }

        let mut written = Written { page: self.path.join(PAGE), changed: changes.len(), notes: Vec::new() };
        // Whenever the process dies from here on, the manifest knows every file as ours, old or new.
        self.save(&meanwhile)?;
        for (path, bytes, edited) in changes {
            if edited {
                let kept = atomic_file::set_aside(&path).map_err(failure(&path))?;
                written.notes.push(format!(
                    "{} had been changed; that copy is now {}",
                    path.display(),
                    kept.display()
                ));
            }
            atomic_file::write(&path, bytes).map_err(failure(&path))?;
        }
        let stale: Vec<&str> = before.names().filter(|name| !after.lists(name)).collect();
        for name in stale {
            let path = self.path.join(name);
            if read(&path).is_ok_and(|present| present.is_some_and(|present| before.wrote(name, &present))) {
                fs::remove_file(&path).map_err(failure(&path))?;
                written.changed += 1;
            } else if path.is_file() {
                // Edited, so it stays; and it stays listed, or the next check would take it for a foreign file.
                after.add(name, &[]);
            }
        }
        self.save(&after)?;
        Ok(written)
    }

    fn save(&self, manifest: &Manifest) -> Result<(), ReportError> {
        let (path, text) = (self.path.join(MANIFEST), manifest.text());
        if read(&path)?.is_some_and(|present| present == text.as_bytes()) {
            return Ok(());
        }
        atomic_file::write(&path, text.as_bytes()).map_err(failure(&path))
    }
}

fn check_subfolders(folder: &Path) -> Result<(), ReportError> {
    let mut subfolders = SUBFOLDERS.iter().map(|subfolder| folder.join(subfolder));
    subfolders
        .find(|path| path.symlink_metadata().is_ok() && !path.is_dir())
        .map(ReportError::Foreign)
        .map_or(Ok(()), Err)
}

fn read_manifest(folder: &Path) -> Result<Option<Manifest>, ReportError> {
    let path = folder.join(MANIFEST);
    let Some(bytes) = read(&path)? else { return Ok(Some(Manifest::default())) };
    match Manifest::parse(&String::from_utf8_lossy(&bytes)) {
        Ok(manifest) => Ok(Some(manifest)),
        Err(Unreadable::Damaged) => Ok(None),
        Err(Unreadable::Newer) => Err(ReportError::Newer(path)),
    }
}

/// The contents of `path`, if it exists. A report writes only plain files, so a link or a folder is foreign.
fn read(path: &Path) -> Result<Option<Vec<u8>>, ReportError> {
    if path.symlink_metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Err(ReportError::Foreign(path.to_owned()));
    }
    match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        contents => contents.map(Some).map_err(failure(path)),
    }
}

fn file_names(folder: &Path) -> impl Iterator<Item = String> + use<> {
    fs::read_dir(folder).into_iter().flatten().filter_map(|entry| entry.ok()?.file_name().into_string().ok())
}

fn failure(path: &Path) -> impl FnOnce(io::Error) -> ReportError {
    move |source| ReportError::File { path: path.to_owned(), source }
}
