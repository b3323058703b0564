//! Makes the runs that tuning asks for, through the store and the config's executor.

use std::collections::{BTreeMap, HashSet};
use std::sync::{Mutex, PoisonError};

use super::findings::{Tried, Values};
use super::racing::Runner;
use super::ranking::Outcome;
use crate::lab::config::Objective;
use crate::lab::grid::{Block, Trial, assignments};
use crate::lab::{Execution, Experiment, LabError, Notify, Status, Store};
use crate::text::{count, printable};

/// Why tuning cannot go on now.
pub enum Halt {
    /// So many runs wait in Slurm's queue.
    Queued(usize),
    Failed(LabError),
}

impl From<LabError> for Halt {
    fn from(error: LabError) -> Self {
        Self::Failed(error)
    }
}

pub struct StoreRunner<'a> {
    pub experiment: Experiment<'a>,
    pub store: &'a Store,
    pub execution: Execution<'a>,
    pub objective: Objective,
    pub budget_runs: usize,
    /// What the numbers of blocks stand for.
    pub blocks: Vec<Block>,
    /// By status, the runs without a plan: their number, and the first one in words.
    pub failures: BTreeMap<Status, (usize, String)>,
}

/// Passes on neither the line of each run, nor what hundreds of steps would each say again.
pub fn without_repeats(notify: Notify<'_>) -> impl Fn(&str) + Sync {
    let said = Mutex::new(HashSet::new());
    move |line| {
        if !line.starts_with('[')
            && said.lock().unwrap_or_else(PoisonError::into_inner).insert(line.to_owned())
        {
            notify(line);
        }
    }
}

impl StoreRunner<'_> {
    pub fn make(&mut self, trials: &[Trial<'_>]) -> Result<Vec<Outcome>, Halt> {
        let queued = self.experiment.try_out(trials, self.store, self.execution)?;
        if queued > 0 {
            return Err(Halt::Queued(queued));
        }
        let mut outcomes = Vec::new();
        for (cell, trial) in self.experiment.grid.cells.iter().zip(trials) {
            let (label, folder) = (&cell.job.label, self.store.folder().display());
            let unfinished =
                || LabError::Worker(format!("{label} did not finish; `stg2-lab status {folder}` says why"));
            let record = self.store.record_of(cell, self.execution.notify)?.ok_or_else(unfinished)?;
            if record.status != Status::Ok {
                let reason = printable(record.reason.lines().next().unwrap_or_default());
                let first = format!("{label} with {}: {reason}", assignments(trial.values));
                self.failures.entry(record.status).or_insert((0, first)).0 += 1;
            }
            outcomes.push(Outcome { lightpaths: record.lightpaths, seconds: record.seconds });
        }
        Ok(outcomes)
    }
}

impl Runner for StoreRunner<'_> {
    type Halt = Halt;

    fn acting(&self, values: &Values) -> Values {
        let idle = self.experiment.idle_among(values);
        values.clone().into_iter().filter(|(key, _)| !idle.contains_key(key)).collect()
    }

    fn run(&mut self, runs: &[(usize, &Values, usize)]) -> Result<Vec<Outcome>, Halt> {
        let trials: Vec<Trial<'_>> = runs
            .iter()
            .map(|&(number, values, block)| Trial {
                name: format!("candidate-{number}"),
                values,
                block: self.blocks[block],
            })
            .collect();
        self.make(&trials)
    }

    fn tell(&self, race: usize, runs: usize, leader: &Tried) {
        let measure = self.objective.words();
        let change =
            leader.ratio.map_or(String::new(), |ratio| format!(" {:+.1} % {measure}", 100.0 * (ratio - 1.0)));
        (self.execution.notify)(&format!(
            "race {race}, {runs} of {} runs made; the leader has{change} in {}, with {}",
            self.budget_runs,
            count(leader.runs, "run"),
            assignments(&leader.values)
        ));
    }
}
