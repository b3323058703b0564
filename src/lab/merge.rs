//! Joins results folders: the shards of one grid, or grids that differ in their instances, variants or seeds.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::error::AtPath;
use super::grid::{Cell, Grid, Job};
use super::outside::COMMAND;
use super::store::{FileKind, Store};
use super::{LabError, Notify, files};
use crate::text::{count, printable};

/// The union of grids so far. Title, config, baseline, sampling and report options are the first grid's.
struct Union<'a> {
    store: &'a Store,
    grid: Grid,
    /// The position of each cell, by its coordinates.
    cells: HashMap<Vec<String>, usize>,
}

/// Copies the runs of `sources` into `folder`, which may hold results already. The sources stay as they are.
pub fn merge(sources: &[PathBuf], folder: &Path, notify: Notify<'_>) -> Result<Store, LabError> {
    let open = |folder: &PathBuf| Store::open(folder).and_then(|store| Ok((store.grid()?, store)));
    let sources: Vec<(Grid, Store)> = sources.iter().map(open).collect::<Result<_, _>>()?;
    let store = Store::create(folder)?;
    store.hold_lock("run", notify)?;
    let own = store.find_grid()?.whole();
    let grids =
        own.iter().map(|grid| (grid, &store)).chain(sources.iter().map(|(grid, store)| (grid, store)));
    let mut union: Option<Union<'_>> = None;
    for (grid, source) in grids {
        let empty = || {
            let (variants, instances, cells, controls) = Default::default();
            Grid { variants, instances, cells, controls, ..grid.clone() }
        };
        let union =
            union.get_or_insert_with(|| Union { store: &store, grid: empty(), cells: HashMap::new() });
        let taken = union.add(grid, source, notify)?;
        if !std::ptr::eq(source, &store) {
            notify(&format!("{}: took {}", source.folder().display(), count(taken, "run")));
        }
    }
    if let Some(Union { mut grid, .. }) = union {
        let rank = |cell: &Cell| grid.variants.iter().position(|variant| *variant == cell.variant);
        grid.cells.sort_by_key(|cell| (cell.instance, rank(cell)));
        store.write_grid(&mut grid)?;
    }
    Ok(store)
}

impl Union<'_> {
    /// Adds a grid's cells, and copies the records that are still wanted. Gives the number of those.
    fn add(&mut self, grid: &Grid, source: &Store, notify: Notify<'_>) -> Result<usize, LabError> {
        self.check_solvers(grid, source)?;
        let positions = self.add_instances(grid, source)?;
        let mut taken = 0;
        for cell in &grid.cells {
            if !self.grid.variants.contains(&cell.variant) {
                self.grid.variants.push(cell.variant.clone());
            }
            let cell = Cell { instance: positions[cell.instance], ..cell.clone() };
            let position = *self.cells.entry(self.grid.coordinates(&cell)).or_insert_with(|| {
                self.grid.cells.push(cell.clone());
                self.grid.cells.len() - 1
            });
            let known = &mut self.grid.cells[position];
            if known.job.settings() != cell.job.settings() {
                return Err(conflict(source, &format!("the run `{}` has other settings", cell.job.label)));
            }
            let is_wanted = known.skipped || !self.store.record_state(&known.job)?.is_settled();
            if is_wanted && !cell.skipped && source.record_of(&cell, notify)?.is_some() {
                copy_run(&cell.job, source, self.store)?;
                // A plugin built on another machine has another hash, so the key may differ too.
                *known = cell;
                taken += 1;
            }
        }
        for (variant, display_name) in &grid.display_names {
            self.grid.display_names.entry(variant.clone()).or_insert_with(|| display_name.clone());
        }
        if grid.baseline == self.grid.baseline {
            self.add_controls(grid, &positions, source)?;
        }
        Ok(taken)
    }

    /// A changed outside solver is another variant, on whichever instances it ran.
    fn check_solvers(&self, grid: &Grid, source: &Store) -> Result<(), LabError> {
        let arm = |cell: &Cell| (cell.variant.clone(), format!("{:?}", cell.sweep));
        let known: HashMap<_, &Job> = self.grid.cells.iter().map(|cell| (arm(cell), &cell.job)).collect();
        let is_other = |cell: &&Cell| {
            known.get(&arm(cell)).is_some_and(|known| match (&known.solver, &cell.job.solver) {
                (Some(one), Some(other)) => {
                    !one.is_equivalent(other) || known.shared.get(COMMAND) != cell.job.shared.get(COMMAND)
                }
                (one, other) => one.is_some() != other.is_some(),
            })
        };
        grid.cells.iter().find(is_other).map_or(Ok(()), |cell| {
            Err(conflict(source, &format!("the variant `{}` has another program", cell.variant)))
        })
    }

    fn add_controls(&mut self, grid: &Grid, positions: &[usize], source: &Store) -> Result<(), LabError> {
        for cell in &grid.controls {
            let cell = Cell { instance: positions[cell.instance], ..cell.clone() };
            let coordinates = self.grid.coordinates(&cell);
            let known =
                self.grid.controls.iter().position(|known| self.grid.coordinates(known) == coordinates);
            let position = known.unwrap_or_else(|| {
                self.grid.controls.push(cell.clone());
                self.grid.controls.len() - 1
            });
            let is_wanted = !self.store.record_state(&self.grid.controls[position].job)?.is_settled();
            if is_wanted && source.record_state(&cell.job)?.record().is_some() {
                copy_run(&cell.job, source, self.store)?;
                self.grid.controls[position] = cell;
            }
        }
        Ok(())
    }

    /// For each of the grid's instances, its position in the union.
    fn add_instances(&mut self, grid: &Grid, source: &Store) -> Result<Vec<usize>, LabError> {
        let mut positions = Vec::new();
        for instance in &grid.instances {
            let all = &mut self.grid.instances;
            let position =
                all.iter().position(|known| known.facts.name == instance.facts.name).unwrap_or(all.len());
            match all.get_mut(position) {
                None => all.push(instance.clone()),
                Some(known) if known.hash == instance.hash => {
                    known.facts.lower_bound = known.facts.lower_bound.max(instance.facts.lower_bound);
                }
                Some(_) => {
                    let name = printable(&instance.facts.name);
                    return Err(conflict(source, &format!("the instance `{name}` has other content")));
                }
            }
            positions.push(position);
        }
        Ok(positions)
    }
}

/// The record goes last, so that it is never without what its command needs.
fn copy_run(job: &Job, source: &Store, target: &Store) -> Result<(), LabError> {
    let libraries = job.libraries.iter().map(|hash| (FileKind::Libraries, hash));
    let parts =
        [(FileKind::Instances, &job.instance), (FileKind::Plans, &job.key)].into_iter().chain(libraries);
    let shuffled = job.shuffled_instance();
    let lacking = parts
        .chain(shuffled.iter().map(|name| (FileKind::Instances, name)))
        .filter(|&(kind, hash)| !target.path(kind, hash).exists() && source.path(kind, hash).exists());
    lacking.chain([(FileKind::of(job), &job.key)]).try_for_each(|(kind, hash)| {
        let path = source.path(kind, hash);
        files::write_if_changed(&target.path(kind, hash), &fs::read(&path).cannot("read", &path)?)
    })
}

fn conflict(source: &Store, what: &str) -> LabError {
    let folder = source.folder().display();
    LabError::Folder(format!(
        "in {folder}, {what} than in the folders before it; use `stg2-lab compare` for such folders"
    ))
}
