//! Which runs of a grid a command makes, and which it takes from the store.

use std::fmt;
use std::str::FromStr;

use super::grid::{Grid, Job};
use super::store::{Standing, Store};
use super::{LabError, Notify, Status};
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
    /// Make only the Kth of N equal parts of the grid; `merge` joins the parts
    #[arg(long, value_name = "K/N")]
    pub shard: Option<Shard>,
}

/// Every Nth run of the grid, from the Kth.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    number: usize,
    of: usize,
}

/// The runs that are to be made, and what became of the others.
pub(super) struct Workload {
    pub jobs: Vec<Job>,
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
        let shared = grid.cells.len() - skipped - jobs.len();
        let mut workload =
            Workload { jobs: Vec::new(), reused: 0, held_back: 0, elsewhere: 0, skipped, shared };
        for (index, job) in jobs.into_iter().enumerate() {
            if self.shard.is_some_and(|shard| index % shard.of + 1 != shard.number) {
                workload.elsewhere += 1;
                continue;
            }
            match store.standing(&job)? {
                Standing::Settled(record) if !self.discards(record.status) => {
                    workload.reused += 1;
                    continue;
                }
                Standing::Damaged => notify(&store.damage_warning(&job, "the run is made again")),
                Standing::HeldBack => workload.held_back += 1,
                _ => {}
            }
            workload.jobs.push(job);
        }
        Ok(workload)
    }

    fn discards(self, status: Status) -> bool {
        self.fresh || (self.retry_failed && status != Status::Ok)
    }

    /// Removes what the flags discard, before anything runs. So a plain `run` can finish an interrupted `--fresh`.
    pub(super) fn discard(self, workload: &Workload, store: &Store) -> Result<(), LabError> {
        workload
            .jobs
            .iter()
            .filter(|_| self.fresh || self.retry_failed)
            .try_for_each(|job| store.forget(&job.key))
    }

    /// Commands with the same turn wait for each other. Shards of one grid may share a folder at the same time.
    pub(super) fn turn(self) -> String {
        self.shard.map_or("run".into(), |shard| format!("run-{}-of-{}", shard.number, shard.of))
    }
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
        let total = self.jobs.len() + self.reused + self.elsewhere + self.skipped + self.shared;
        write!(out, "{}: {} reused, {} to run", count(total, "run"), self.reused, self.jobs.len())?;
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
            .try_for_each(|(number, what)| write!(out, ", {number} {what}"))
    }
}
