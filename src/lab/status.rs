//! What is done, failed and left in a results folder.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::path::PathBuf;

use serde::Serialize;

use super::columns::columns;
use super::grid::{Cell, Job};
use super::progress::outcome;
use super::slurm::{self, TaskState};
use super::store::{FileKind, Store};
use super::{LabError, Notify, Status};
use crate::text::{count, printable};

/// The states of a run that has no record, and so no [`Status`].
const UNFINISHED: [&str; 4] = ["running", "suspended", "queued", "left"];
/// The most runs that the short form explains.
const MOST_EXPLAINED: usize = 20;

/// The state of a grid. `status --json` prints it, so its fields are a promise.
#[derive(Serialize)]
pub struct Overview {
    title: String,
    total: usize,
    /// Runs that are `ok`.
    done: usize,
    /// Runs that ended without a verified plan.
    failed: usize,
    skipped: usize,
    /// Runs without a record, those in Slurm's queue too.
    left: usize,
    runs: Vec<RunState>,
    #[serde(skip)]
    variants: Vec<String>,
}

#[derive(Serialize)]
struct RunState {
    name: String,
    instance: String,
    variant: String,
    threads: u32,
    seed: u64,
    /// The name of its [`Status`], or one of [`UNFINISHED`].
    state: &'static str,
    detail: String,
    /// Whether it is queued, and waiting will not start it.
    #[serde(skip)]
    is_stuck: bool,
    /// The record's file.
    record: Option<PathBuf>,
    command: Option<String>,
}

impl Overview {
    pub fn of(store: &Store, notify: Notify<'_>) -> Result<Self, LabError> {
        let grid = store.grid()?;
        let results = store.results_of(&grid, notify)?;
        let unfinished = grid.cells.iter().zip(&results.runs).filter(|(_, run)| run.record.is_none());
        let unfinished: Vec<Job> = unfinished.map(|(cell, _)| cell.job.clone()).collect();
        let tasks = slurm::task_states(store, &unfinished).unwrap_or_else(|error| {
            notify(&format!("warning: queued runs are shown as left: {error}"));
            HashMap::new()
        });
        let mut runs = Vec::new();
        for (Cell { job, variant, instance, skipped, .. }, run) in grid.cells.iter().zip(results.runs) {
            // The queue was read after the records, so a run may have finished in between.
            let task = tasks.get(&job.key);
            let record = match (run.record, task) {
                (None, Some(TaskState::Ended(_))) => store.record_state(job)?.record(),
                (record, _) => record,
            };
            let state = match (&record, task) {
                (Some(record), _) => record.status.name(),
                (None, Some(TaskState::Running)) => "running",
                (None, Some(TaskState::Suspended)) => "suspended",
                (None, Some(TaskState::Queued(_))) => "queued",
                (None, Some(TaskState::Ended(_)) | None) => "left",
            };
            let detail =
                record.as_ref().map(outcome).or_else(|| task.map(TaskState::detail)).unwrap_or_default();
            let is_stuck = record.is_none() && task.is_some_and(|task| task.obstacle().is_some());
            let record = record.filter(|_| !skipped);
            runs.push(RunState {
                name: job.label.clone(),
                instance: grid.instances[*instance].facts.name.clone(),
                variant: variant.clone(),
                threads: job.threads(),
                seed: job.seed(),
                state,
                detail,
                is_stuck,
                record: record.is_some().then(|| store.path(FileKind::Records, &job.key)),
                command: record.map(|record| record.command),
            });
        }
        let tally = |wanted: &dyn Fn(&RunState) -> bool| runs.iter().filter(|run| wanted(run)).count();
        let (done, skipped) =
            (tally(&|run| run.state == Status::Ok.name()), tally(&|run| run.state == Status::Skipped.name()));
        let failed = tally(&|run| run.record.is_some()) - done;
        let total = runs.len();
        let left = total - done - failed - skipped;
        Ok(Self { title: grid.title, total, done, failed, skipped, left, runs, variants: grid.variants })
    }

    /// A line for every run, with its record's file.
    pub fn each_run(&self) -> String {
        let row = |run: &RunState| {
            let record = run.record.as_ref().map_or(String::new(), |path| path.display().to_string());
            vec![run.name.clone(), run.state.into(), record, run.detail.clone()]
        };
        format!(
            "{}\n{}",
            columns(&["run", "state", "record", "detail"], self.runs.iter().map(row)),
            self.headline()
        )
    }

    fn headline(&self) -> String {
        let Self { title, total, done, failed, skipped, left, .. } = self;
        let skipped = if *skipped > 0 { format!(", {skipped} skipped") } else { String::new() };
        format!(
            "{}: {}, {done} done, {failed} failed, {left} left{skipped}",
            printable(title),
            count(*total, "run")
        )
    }
}

/// The counts by variant, and why runs failed or are left.
impl fmt::Display for Overview {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut counts: BTreeMap<(&str, &str), usize> = BTreeMap::new();
        for run in &self.runs {
            *counts.entry((&run.variant, run.state)).or_default() += 1;
        }
        let states = [&Status::ALL.map(Status::name)[..], &UNFINISHED].concat();
        let row = |variant: &String| {
            let cell = |&state: &&str| counts.get(&(variant, state)).map_or(String::new(), usize::to_string);
            [variant.clone()].into_iter().chain(states.iter().map(cell)).collect()
        };
        let table = columns(&[&["variant"][..], &states].concat(), self.variants.iter().map(row));
        write!(out, "{}\n\n{}", self.headline(), table.trim_end())?;
        let needs_words = |run: &&RunState| {
            run.is_stuck || !(["ok", "skipped", "queued"].contains(&run.state) || run.detail.is_empty())
        };
        let explained: Vec<&RunState> = self.runs.iter().filter(needs_words).collect();
        for (index, run) in explained.iter().take(MOST_EXPLAINED).enumerate() {
            write!(out, "{}\n{}: {}", if index == 0 { "\n" } else { "" }, run.name, run.detail)?;
        }
        if explained.len() > MOST_EXPLAINED {
            write!(out, "\nand {} more; --runs lists all", explained.len() - MOST_EXPLAINED)?;
        }
        Ok(())
    }
}
