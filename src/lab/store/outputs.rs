//! The part of a results folder that users read: the report, and kept plans under readable names.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use super::{FileKind, Store, checksummed};
use crate::lab::error::{AtPath, LabError};
use crate::lab::grid::{Grid, hash};
use crate::lab::{Notify, Results, files};

/// The file that lists the copies in `plans/`: by name, the hash of each.
const COPIES: &str = "plan-copies.json";
type Copies = BTreeMap<String, String>;

impl Store {
    /// Hands the results to `write`. Commands take turns at this, so older results never replace newer ones.
    pub fn publish<T>(&self, notify: Notify<'_>, write: impl FnOnce(Results) -> T) -> Result<T, LabError> {
        let _lock = self.lock("outputs", &|_| {})?;
        let grid = self.grid()?;
        self.link_plans(&grid)?;
        self.results_of(&grid, notify).map(write)
    }

    /// Gives each kept plan a readable name in `plans/`, as a link into the store. Such links are ours, and so are the
    /// copies that stand in for them.
    fn link_plans(&self, grid: &Grid) -> Result<(), LabError> {
        let folder = self.folder.join("plans");
        let target_of = |key: &str| Path::new("..").join(FileKind::Plans.path(key));
        let safe = |c: char| if c.is_alphanumeric() || "-.@=+,".contains(c) { c } else { '_' };
        let mut wanted = BTreeMap::new();
        for job in grid.cells.iter().filter(|cell| !cell.skipped).map(|cell| &cell.job) {
            if job.keep_plan && self.path(FileKind::Plans, &job.key).exists() {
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
        let mut copies = self.keep_copies(&folder, &wanted)?;
        for (link, target) in wanted.iter().filter(|(link, _)| fs::symlink_metadata(link).is_err()) {
            files::create_parent(link)?;
            // Some file systems have no links.
            if symlink(target, link).is_err() {
                let plan = fs::read(folder.join(target)).cannot("read", &folder.join(target))?;
                copies.insert(link.file_name().unwrap_or_default().to_string_lossy().into(), hash(&plan));
                checksummed::write(&self.own(COPIES), &copies)?;
                files::write_if_changed(link, &plan)?;
            }
        }
        Ok(())
    }

    /// Removes the copies that are outdated, and gives the others. One that was edited is the user's from then on.
    fn keep_copies(&self, folder: &Path, wanted: &BTreeMap<PathBuf, PathBuf>) -> Result<Copies, LabError> {
        let hash_of = |path: &Path| fs::read(path).ok().map(|bytes| hash(&bytes));
        let listed: Copies = checksummed::read(&self.own(COPIES))?.whole().unwrap_or_default();
        let mut kept = Copies::new();
        for (name, written) in listed {
            let copy = folder.join(Path::new(&name).file_name().unwrap_or_default());
            if wanted.get(&copy).and_then(|target| hash_of(&folder.join(target))).as_ref() == Some(&written) {
                kept.insert(name, written);
            } else if hash_of(&copy) == Some(written) {
                fs::remove_file(&copy).cannot("remove", &copy)?;
            }
        }
        Ok(kept)
    }
}
