//! `run`, from a checked config to a store that holds its runs, or to jobs in Slurm's queue.

use std::collections::HashSet;
use std::path::Path;

use super::columns::columns;
use super::config::{Config, Executor};
use super::grid::{Cell, Experiment};
use super::process::signals;
use super::store::Store;
use super::{LabError, Notify, Selection, local, slurm};

impl Experiment {
    /// Makes the runs that `folder` lacks, or submits them. Gives the store, and the number of runs in Slurm's queue.
    pub fn execute(
        mut self,
        config: &Config,
        folder: &Path,
        selection: Selection,
        notify: Notify<'_>,
    ) -> Result<(Store, usize), LabError> {
        signals::catch();
        let mut store = Store::create(folder)?;
        store.keep_turn(&selection.turn(), notify)?;
        self.install(&store, notify)?;
        let workload = selection.workload(&self.grid, &store, notify)?;
        notify(&workload.to_string());
        if config.executor == Executor::Slurm && !workload.jobs.is_empty() {
            let cluster = slurm::Cluster::connect()?;
            selection.discard(&workload, &store)?;
            let queued = cluster.submit(&store, &workload.jobs, &config.slurm, notify)?;
            store.end_turn();
            return Ok((store, queued));
        }
        if slurm::fates(&store, &workload.jobs).is_ok_and(|fates| fates.values().any(slurm::Fate::is_active))
        {
            notify(
                "warning: some of these runs are in Slurm's queue, and are now made here too; `cancel` ends those jobs",
            );
        }
        selection.discard(&workload, &store)?;
        local::make_runs(&store, &workload.jobs, config.jobs.map_or(1, usize::from), notify)?;
        Ok((store, 0))
    }

    /// A line for each run, with what [`Self::execute`] would do about it. Nothing is written.
    pub fn preview(
        &self,
        folder: &Path,
        selection: Selection,
        notify: Notify<'_>,
    ) -> Result<String, LabError> {
        let workload = selection.workload(&self.grid, &Store::look_at(folder)?, notify)?;
        let to_run: HashSet<&String> = workload.jobs.iter().map(|job| &job.key).collect();
        let row = |cell: &Cell| {
            let action = match (cell.skipped, to_run.contains(&cell.job.key), selection.shard) {
                (true, ..) => "skip",
                (false, true, _) => "run",
                (false, false, None) => "reuse",
                (false, false, Some(_)) => "leave",
            };
            let limits = cell.job.limits;
            let memory = limits.memory_mb.map_or(String::new(), |limit| format!(", {limit} MB"));
            [self.grid.coordinates(cell), vec![format!("{} s{memory}", limits.seconds), action.into()]]
                .concat()
        };
        let heading = [&Cell::COORDINATES[..], &["limits", "action"]].concat();
        Ok(format!("{}\n{workload}", columns(&heading, self.grid.cells.iter().map(row))))
    }
}
