//! `run`, from a checked config to a store that holds its runs, or to jobs in Slurm's queue.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use super::columns::columns;
use super::config::Executor;
use super::grid::{Cell, Experiment, Grid, Job, runs_among};
use super::store::Store;
use super::{LabError, Notify, Results, Selection, changes, local, slurm, tune};
use crate::signals::{self, Response};
use crate::text::{count, listed};

/// How `run` was asked to go about it.
#[derive(Clone, Copy)]
pub struct Execution<'a> {
    pub selection: Selection,
    /// Whether to wait for Slurm.
    pub waits: bool,
    /// How many points the widest interval of a verdict on lightpaths reaches to one side, if there is any.
    pub widest_interval: fn(&Results) -> Option<f64>,
    pub notify: Notify<'a>,
}

impl Experiment<'_> {
    /// Makes the runs that the folder lacks, wave by wave, or submits them. Gives the number of runs that it
    /// leaves in Slurm's queue.
    pub fn execute(&mut self, store: &Store, execution: Execution<'_>) -> Result<usize, LabError> {
        let Execution { selection, notify, .. } = execution;
        self.begin(store, execution)?;
        self.grid.tuning = tune::findings_for(&self.grid, store)?;
        self.grow(store, execution)?;
        self.explain_changes(store, execution)?;
        if selection.fresh || selection.retry_failed || selection.retime {
            self.discard(store, execution)?;
        }
        loop {
            self.install(store, notify)?;
            let workload = selection.plain().workload(&self.grid, store, notify)?;
            notify(&workload.to_string());
            let queued = self.make_missing(store, workload.jobs, execution)?;
            if queued > 0 {
                return Ok(queued);
            }
            let (Some(widest), Some(sample)) = (self.grow(store, execution)?, self.grid.sampling) else {
                return Ok(0);
            };
            let sample = sample.unit.count(sample.size);
            notify(&format!("the widest interval reaches {widest:.2} points to one side, so on to {sample}"));
        }
    }

    /// From here on Ctrl-C stops softly, and other commands on the folder wait.
    pub(super) fn begin(&self, store: &Store, execution: Execution<'_>) -> Result<(), LabError> {
        signals::respond(Response::StopSoon);
        store.hold_lock(&execution.selection.lock_name(), execution.notify)
    }

    /// Makes or submits `jobs`, and gives the number of runs that it leaves in Slurm's queue.
    pub(super) fn make_missing(
        &self,
        store: &Store,
        jobs: Vec<Job>,
        execution: Execution<'_>,
    ) -> Result<usize, LabError> {
        let Execution { selection, notify, .. } = execution;
        if self.file.config.executor == Executor::Local {
            self.make_here(store, &jobs, execution)?;
        } else if !jobs.is_empty() {
            let to_run = runs_among(&jobs).max(1);
            let mut submission = slurm::Submission::connect(store, &self.file.config.slurm, notify)?;
            submission.add(selection.parts(&self.grid, jobs))?;
            submission.submit()?;
            let left_out = submission.runs_waiting();
            if left_out > 0 {
                let outlook = if execution.waits {
                    "they follow as room frees"
                } else {
                    "run the config again later, or with --wait"
                };
                notify(&format!(
                    "the site's cap on queued jobs leaves no room for {} yet; {outlook}",
                    count(left_out, "run")
                ));
            }
            if !execution.waits {
                let full = || LabError::Slurm("nothing could be submitted, since the queue is full".into());
                return Some(to_run - left_out).filter(|&queued| queued > 0).ok_or_else(full);
            }
            // While tasks wait for room, a second command would submit them too.
            if left_out == 0 {
                store.release_lock();
            }
            submission.wait()?;
            store.hold_lock(&selection.lock_name(), notify)?;
        }
        Ok(0)
    }

    /// Goes on to the next wave for as long as the store has all of this one, and that is not precise enough. Gives
    /// the width that asked for the last step, if there was one.
    fn grow(&mut self, store: &Store, execution: Execution<'_>) -> Result<Option<f64>, LabError> {
        let mut last_width = None;
        while let Some(sample) = self.grid.sampling {
            let results = store.results_of(&self.grid, &|_| {})?;
            // More runs of a variant that is broken would show nothing more.
            let is_sound = results
                .runs
                .iter()
                .all(|run| run.record.as_ref().is_some_and(|record| !record.status.is_fault()));
            let widest = if is_sound { (execution.widest_interval)(&results) } else { None };
            let Some(next) = widest.and_then(|widest| sample.next(widest)) else { break };
            self.resize(Some(next))?;
            last_width = widest;
        }
        Ok(last_width)
    }

    /// Other results may ask for other waves, so the grid then starts from its first.
    fn discard(
        &mut self,
        store: &Store,
        Execution { selection, notify, .. }: Execution<'_>,
    ) -> Result<(), LabError> {
        let workload = selection.workload(&self.grid, store, &|_| {})?;
        if self.file.config.executor == Executor::Slurm && !workload.jobs.is_empty() {
            // Nothing is discarded that could not be made again.
            slurm::Submission::connect(store, &self.file.config.slurm, notify)?;
        }
        self.install(store, notify)?;
        selection.discard(&workload, store)?;
        if selection.fresh || selection.retry_failed {
            self.resize(self.first_sample)?;
        }
        Ok(())
    }

    fn explain_changes(&self, store: &Store, execution: Execution<'_>) -> Result<(), LabError> {
        let lacking = execution.selection.plain().workload(&self.grid, store, &|_| {})?.jobs;
        changes::explain(store, &self.grid, &lacking)?.iter().for_each(|line| (execution.notify)(line));
        Ok(())
    }

    fn make_here(&self, store: &Store, jobs: &[Job], execution: Execution<'_>) -> Result<(), LabError> {
        let notify = execution.notify;
        if slurm::task_states(store, jobs)
            .is_ok_and(|states| states.values().any(slurm::TaskState::is_active))
        {
            notify(
                "warning: some of these runs are in Slurm's queue, and are now made here too; `cancel` ends those jobs",
            );
        }
        let mut at_once = self.file.config.jobs.map_or(1, usize::from);
        if execution.selection.retime && at_once > 1 {
            notify(&format!("note: --retime makes one run at a time, not {at_once}"));
            at_once = 1;
        }
        local::make_runs(store, jobs, at_once, notify)
    }

    /// A line for each run, with what [`Self::execute`] would do about it. Nothing is written.
    pub fn preview(mut self, folder: &Path, execution: Execution<'_>) -> Result<String, LabError> {
        let Execution { selection, notify, .. } = execution;
        let store = Store::look_at(folder)?;
        self.grow(&store, execution)?;
        self.explain_changes(&store, execution)?;
        solver_notes(&self.grid).iter().for_each(|note| notify(note));
        let workload = selection.workload(&self.grid, &store, notify)?;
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

/// For each outside solver, the program and the files that were found for it.
fn solver_notes(grid: &Grid) -> BTreeSet<String> {
    const MOST_NAMED: usize = 8;
    let note = |cell: &Cell| {
        let solver = cell.job.solver.as_ref()?;
        let files: Vec<String> = solver.files.iter().map(|file| file.name.display().to_string()).collect();
        let with = if files.is_empty() { "" } else { ", with " };
        let program = solver.program.name.display();
        Some(format!("note: variant {} runs {program}{with}{}", cell.variant, listed(&files, MOST_NAMED)))
    };
    grid.cells.iter().filter_map(note).collect()
}
