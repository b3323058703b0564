//! Moves tables, plots and the report into the results folder, where the user's own files may lie too.
//!
//! A ledger holds the hash of each file that was put there. Only a file with such a hash is replaced or removed.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::sealed::{self, Found};
use super::{Shelf, Store};
use crate::atomic_file::UNFINISHED_PREFIX;
use crate::lab::error::{AtPath, LabError};
use crate::lab::grid::{Grid, hash};
use crate::lab::{Notify, Results, provenance};

const LEDGER: &str = "outputs.json";
/// The outputs that every grid has, and whether each is a folder.
const ALWAYS: [(&str, bool); 4] =
    [("runs.csv", false), ("report.html", false), ("tables", true), ("plots", true)];

/// Writes all outputs into an empty folder, or says why it cannot.
pub type Render<'a> = &'a dyn Fn(&Results, &Path) -> Result<(), String>;

#[derive(Default, Serialize, Deserialize)]
struct Ledger {
    /// The hash of what the files were made from. Empty while they are being replaced.
    source: String,
    /// For each path the hashes that are ours: two while a file is being replaced.
    files: BTreeMap<PathBuf, Vec<String>>,
    /// The ledger was damaged, so any file at an output's path may be ours.
    #[serde(skip)]
    lost: bool,
}

impl Store {
    /// Fails before any work is done if a user's file lies where an output must go.
    pub(super) fn check_outputs_are_free(&self) -> Result<(), LabError> {
        // Looked at before the ledger is read, since another process enters a file there before it writes it.
        let present: Vec<_> = ALWAYS
            .iter()
            .filter(|(name, _)| self.folder.join(name).is_symlink() || self.folder.join(name).exists())
            .collect();
        let ledger = self.ledger()?;
        let is_foreign = |&&(name, is_folder): &&(&str, bool)| {
            if is_folder { !self.folder.join(name).is_dir() } else { !ledger.knows(Path::new(name)) }
        };
        present
            .into_iter()
            .find(is_foreign)
            .map_or(Ok(()), |(name, _)| Err(in_the_way(&[self.folder.join(name)])))
    }

    /// Brings the outputs up to date with the store, and gives the results. Where they are, nothing is touched.
    pub fn publish(&self, render: Render<'_>, notify: Notify<'_>) -> Result<Results, LabError> {
        let _turn = self.take_turn("outputs", &|_| {})?;
        let grid = self.grid()?;
        let results = self.results_of(&grid, notify)?;
        self.link_plans(&grid)?;
        let source = hash(format!("{} {results:?}", provenance::BUILD).as_bytes());
        let ledger = self.ledger()?;
        if ledger.source == source && ledger.files.keys().all(|path| self.is_untouched(&ledger, path)) {
            return Ok(results);
        }
        let root = self.own("");
        let draft =
            tempfile::Builder::new().prefix(UNFINISHED_PREFIX).tempdir_in(&root).cannot("write in", &root)?;
        render(&results, draft.path()).map_err(LabError::Folder)?;
        self.move_in(draft.path(), ledger, source, notify)?;
        Ok(results)
    }

    fn move_in(
        &self,
        draft: &Path,
        mut old: Ledger,
        source: String,
        notify: Notify<'_>,
    ) -> Result<(), LabError> {
        let mut new = Ledger { source, ..Ledger::default() };
        let mut foreign = Vec::new();
        for path in files_under(draft, Path::new(""))? {
            let (target, content) = (self.folder.join(&path), hash_of(&draft.join(&path)));
            let is_taken = target.is_symlink() || target.exists();
            if is_taken && hash_of(&target) != content && !self.is_untouched(&old, &path) {
                if !old.knows(&path) {
                    foreign.push(target);
                    continue;
                }
                set_aside(&target, notify)?;
            }
            old.files.entry(path.clone()).or_default().extend(content.clone());
            new.files.insert(path, content.into_iter().collect());
        }
        old.source.clear();
        sealed::write(&self.own(LEDGER), &old)?;
        for path in old.files.keys() {
            let target = self.folder.join(path);
            if !new.files.contains_key(path) {
                if self.is_untouched(&old, path) {
                    fs::remove_file(&target).cannot("remove", &target)?;
                }
            } else if !self.is_untouched(&new, path) {
                sealed::create_parent(&target)?;
                fs::rename(draft.join(path), &target).cannot("write", &target)?;
            }
        }
        if !foreign.is_empty() {
            new.source.clear();
        }
        sealed::write(&self.own(LEDGER), &new)?;
        if foreign.is_empty() { Ok(()) } else { Err(in_the_way(&foreign)) }
    }

    fn ledger(&self) -> Result<Ledger, LabError> {
        Ok(match sealed::read(&self.own(LEDGER))? {
            Found::Whole(ledger) => ledger,
            Found::Missing => Ledger::default(),
            Found::Damaged => Ledger { lost: true, ..Ledger::default() },
        })
    }

    /// Whether the file at `path` is one that the ledger lists, as it was written.
    fn is_untouched(&self, ledger: &Ledger, path: &Path) -> bool {
        let held = hash_of(&self.folder.join(path));
        ledger.files.get(path).zip(held).is_some_and(|(hashes, held)| hashes.contains(&held))
    }

    /// Gives each kept plan a readable name in `plans/`, as a link into the store. Such links, and nothing else, are ours.
    fn link_plans(&self, grid: &Grid) -> Result<(), LabError> {
        let folder = self.folder.join("plans");
        let target_of = |key: &str| Path::new("..").join(Shelf::Plans.path(key));
        let safe = |c: char| if c.is_alphanumeric() || "-.@=+,".contains(c) { c } else { '_' };
        let mut wanted = BTreeMap::new();
        for job in grid.cells.iter().filter(|cell| !cell.skipped).map(|cell| &cell.job) {
            if job.keep_plan && self.path(Shelf::Plans, &job.key).exists() {
                let name: String = job.label.chars().map(safe).collect();
                let is_usable =
                    name.len() < 240 && !wanted.contains_key(&folder.join(format!("{name}.plan")));
                wanted.insert(
                    folder.join(format!("{}.plan", if is_usable { &name } else { &job.key })),
                    target_of(&job.key),
                );
            }
        }
        for link in fs::read_dir(&folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
            let ours =
                fs::read_link(&link).ok().filter(|target| target.parent() == target_of("any").parent());
            if ours.is_some_and(|target| wanted.get(&link) != Some(&target)) {
                fs::remove_file(&link).cannot("remove", &link)?;
            }
        }
        for (link, target) in wanted.iter().filter(|(link, _)| fs::symlink_metadata(link).is_err()) {
            sealed::create_parent(link)?;
            symlink(target, link).cannot("write", link)?;
        }
        Ok(())
    }
}

impl Ledger {
    fn knows(&self, path: &Path) -> bool {
        self.lost || self.files.contains_key(path)
    }
}

/// `None` for anything but a plain file that can be read.
fn hash_of(path: &Path) -> Option<String> {
    fs::symlink_metadata(path).ok().filter(fs::Metadata::is_file)?;
    fs::read(path).ok().map(|bytes| hash(&bytes))
}

/// The files in `root`'s subfolder `within`, as paths from `root`.
fn files_under(root: &Path, within: &Path) -> Result<Vec<PathBuf>, LabError> {
    let folder = root.join(within);
    let mut files = Vec::new();
    for entry in fs::read_dir(&folder).cannot("read", &folder)? {
        let path = within.join(entry.cannot("read", &folder)?.file_name());
        files.extend(if root.join(&path).is_dir() { files_under(root, &path)? } else { vec![path] });
    }
    Ok(files)
}

/// Keeps an output that the user has edited, under a name of its own.
fn set_aside(path: &Path, notify: Notify<'_>) -> Result<(), LabError> {
    let ending = path.extension().unwrap_or_default().display();
    let mut names = (1_u32..).map(|number| path.with_extension(format!("edited-{number}.{ending}")));
    let kept = names.find(|name| fs::symlink_metadata(name).is_err()).unwrap_or_default();
    fs::rename(path, &kept).cannot("rename", path)?;
    notify(&format!("note: {} was edited, so that version is kept as {}", path.display(), kept.display()));
    Ok(())
}

fn in_the_way(paths: &[PathBuf]) -> LabError {
    let paths: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
    LabError::Folder(format!(
        "stg2-lab did not write {}, and will not overwrite what is not its own; move it away, or choose another folder with --out",
        paths.join(", ")
    ))
}
