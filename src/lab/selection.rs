//! Which runs of a grid a command makes, and which it takes from the store.

use std::collections::HashSet;
use std::fmt;
use std::str::FromStr;

use super::grid::{Grid, Job, blocks, runs_among};
use super::store::{RecordState, Store};
use super::{LabError, Notify, RunRecord, Status};
use crate::text::count;

/// The flags that choose among a grid's runs.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct Selection {
    /// Discard the stored runs of this grid, and make them all again
    #[arg(long)]
    pub fresh: bool,
    /// Make again the stored runs that are not ok
    #[arg(long, conflicts_with = "fresh")]
    pub retry_failed: bool,
    /// Make again, in turns and one at a time, the runs whose times are flagged: those taken under contention, or on
    /// another occasion than the runs they are compared with
    #[arg(long, conflicts_with = "fresh")]
    pub retime: bool,
    /// Make only the Kth of N equal parts of the grid; `merge` joins the parts
    #[arg(long, value_name = "K/N")]
    pub shard: Option<Shard>,
}

/// Every Nth run of the grid, from the Kth; every Nth block where blocks stay whole.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    number: usize,
    of: usize,
}

/// The runs that are to be made, and what became of the others. Its counts leave out controls.
#[derive(Default)]
pub(super) struct Workload {
    pub jobs: Vec<Job>,
    /// The keys of those that are made only for their times.
    retimed: HashSet<String>,
    reused: usize,
    held_back: usize,
    elsewhere: usize,
    skipped: usize,
    /// Cells whose run is another cell's too.
    shared: usize,
}

impl Selection {
    pub(super) fn workload(
        self,
        grid: &Grid,
        store: &Store,
        notify: Notify<'_>,
    ) -> Result<Workload, LabError> {
        let jobs = grid.jobs();
        let skipped = grid.cells.iter().filter(|cell| cell.skipped).count();
        let runs = runs_among(&jobs);
        let shared = grid.cells.len() - skipped - runs;
        let is_own = |index: usize| self.shard.is_none_or(|shard| index % shard.of + 1 == shard.number);
        let mut workload =
            Workload { skipped, shared, jobs: Vec::with_capacity(jobs.len()), ..Workload::default() };
        for (_, part) in self.parts(grid, jobs).into_iter().enumerate().filter(|(index, _)| is_own(*index)) {
            self.add(part, &mut workload, store, notify)?;
        }
        workload.elsewhere = runs - workload.reused - runs_among(&workload.jobs);
        Ok(workload)
    }

    fn add(
        self,
        part: Vec<Job>,
        workload: &mut Workload,
        store: &Store,
        notify: Notify<'_>,
    ) -> Result<(), LabError> {
        let states: Vec<RecordState> =
            part.iter().map(|job| store.record_state(job)).collect::<Result<_, _>>()?;
        let retimes = self.retime && is_flagged(&states);
        for (job, state) in part.into_iter().zip(states) {
            match state {
                RecordState::Settled(record) if retimes && record.status == Status::Ok => {
                    workload.retimed.insert(job.key.clone());
                }
                RecordState::Settled(record) if !self.discards(record.status) => {
                    workload.reused += usize::from(!job.is_control());
                    continue;
                }
                RecordState::Damaged => notify(&store.damage_warning(&job, "the run is made again")),
                RecordState::HeldBack => workload.held_back += usize::from(!job.is_control()),
                _ => {}
            }
            workload.jobs.push(job);
        }
        Ok(())
    }

    /// `jobs` in the parts that shards and Slurm tasks must not split.
    pub(super) fn parts(self, grid: &Grid, jobs: Vec<Job>) -> Vec<Vec<Job>> {
        if self.retime || grid.keeps_blocks_whole() {
            blocks(jobs)
        } else {
            jobs.into_iter().map(|job| vec![job]).collect()
        }
    }

    fn discards(self, status: Status) -> bool {
        self.fresh || (self.retry_failed && status != Status::Ok)
    }

    /// Removes or marks what the flags discard, before anything runs. So a plain `run` can finish what they began.
    pub(super) fn discard(self, workload: &Workload, store: &Store) -> Result<(), LabError> {
        workload.jobs.iter().try_for_each(|job| match workload.retimed.contains(&job.key) {
            true => store.mark_disturbed(job),
            false if self.fresh || self.retry_failed => store.forget(job),
            false => Ok(()),
        })
    }

    /// The same shard, with nothing to discard.
    pub(super) fn plain(self) -> Self {
        Self { shard: self.shard, ..Self::default() }
    }

    /// Commands with the same lock wait for each other. Shards of one grid may share a folder at the same time.
    pub(super) fn lock_name(self) -> String {
        self.shard.map_or("run".into(), |shard| format!("run-{}-of-{}", shard.number, shard.of))
    }
}

/// Whether a block's times will not compare once its missing runs are made.
fn is_flagged(block: &[RecordState]) -> bool {
    let solved = |state: &RecordState| match state {
        RecordState::Settled(record) if record.status == Status::Ok => Some(record.clone()),
        _ => None,
    };
    let solved: Vec<RunRecord> = block.iter().filter_map(solved).collect();
    !block.iter().all(RecordState::is_settled)
        || solved
            .iter()
            .any(|record| record.is_contended() || record.timing.occasion != solved[0].timing.occasion)
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse =
            |(number, of): (&str, &str)| Some(Self { number: number.parse().ok()?, of: of.parse().ok()? });
        let shard =
            text.split_once('/').and_then(parse).filter(|shard| (1..=shard.of).contains(&shard.number));
        shard.ok_or("write K/N with K from 1 to N, such as 2/3")
    }
}

impl fmt::Display for Workload {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let to_run = runs_among(&self.jobs);
        let total = to_run + self.reused + self.elsewhere + self.skipped + self.shared;
        write!(out, "{}: {} reused, {to_run} to run", count(total, "run"), self.reused)?;
        if self.held_back > 0 {
            write!(out, " ({} after a limit was raised)", self.held_back)?;
        }
        let others = [
            (self.shared, "the same as another"),
            (self.elsewhere, "in other shards"),
            (self.skipped, "skipped"),
        ];
        others
            .iter()
            .filter(|(number, _)| *number > 0)
            .try_for_each(|(number, what)| write!(out, ", {number} {what}"))?;
        match self.jobs.len() - to_run {
            0 => Ok(()),
            controls => {
                write!(out, "; also {} for the price of the plugin boundary", count(controls, "control run"))
            }
        }
    }
}
