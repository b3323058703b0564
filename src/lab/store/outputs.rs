//! The part of a results folder that users read: the report's turn to write, and kept plans under readable names.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use super::{Shelf, Store, sealed};
use crate::lab::error::{AtPath, LabError};
use crate::lab::grid::Grid;
use crate::lab::{Notify, Results};

impl Store {
    /// Hands the results to `write`. Commands take turns at this, so older results never replace newer ones.
    pub fn publish<T>(&self, notify: Notify<'_>, write: impl FnOnce(Results) -> T) -> Result<T, LabError> {
        let _turn = self.take_turn("outputs", &|_| {})?;
        let grid = self.grid()?;
        self.link_plans(&grid)?;
        self.results_of(&grid, notify).map(write)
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
