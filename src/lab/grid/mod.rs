//! The grid: every run that a config asks for, each with the key under which its result is stored.

mod commands;
mod controls;
mod expand;
mod experiment;
mod idle;
mod instances;
mod libraries;
mod prepared;
mod sampling;
mod trials;
mod variants;
mod variations;

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use experiment::Experiment;
pub(super) use trials::{Block, Trial};

use super::outside::{OutsideSolver, placeholders};
use super::store::SharedSettings;
use super::{InstanceFacts, ReportOptions, RunRecord, Sampling, Status, Tuning};
use crate::plugin::Role;
use crate::settings::{Settings, Value};
use crate::text::printable;

/// A config, resolved. It is stored, so that a results folder needs neither the config nor its files.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Grid {
    pub title: String,
    pub config: String,
    pub baseline: String,
    pub variants: Vec<String>,
    pub options: ReportOptions,
    pub instances: Vec<GridInstance>,
    pub cells: Vec<Cell>,
    /// Under the coordinates of a plugin's run, the run that prices the plugin boundary for it.
    #[serde(default)]
    pub controls: Vec<Cell>,
    #[serde(default)]
    pub display_names: BTreeMap<String, String>,
    #[serde(default)]
    pub sampling: Option<Sampling>,
    /// Where this grid is the verdict on a winner of tuning.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tuning: Option<Tuning>,
    /// Empty but in the file.
    #[serde(default)]
    pub shared_settings: SharedSettings,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct GridInstance {
    pub facts: InstanceFacts,
    /// The hash of its content, which leaves out its name.
    pub hash: String,
}

/// One row of `runs.csv`. Cells that differ only in names or limits share a key, and so one run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Cell {
    /// A position in [`Grid::instances`].
    pub instance: usize,
    pub variant: String,
    pub sweep: Arc<BTreeMap<String, Value>>,
    pub skipped: bool,
    pub job: Job,
}

/// All that a process needs to make one run from the store.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Job {
    pub key: String,
    /// The run's name in messages.
    pub label: String,
    /// The name that a kept plan gives its instance.
    pub network: String,
    /// The hash of the instance.
    pub instance: String,
    /// Its settings but for the seed. A million runs may have a few hundred between them.
    #[serde(rename = "settings")]
    pub shared: Arc<Settings>,
    /// `None` where the shared settings have it.
    #[serde(default)]
    pub own_seed: Option<i64>,
    /// The hashes of the libraries that hold the chosen strategies.
    pub libraries: Vec<String>,
    pub limits: Limits,
    pub keep_plan: bool,
    /// How often it is timed, where that is more than once.
    #[serde(default)]
    pub repeats: Option<u32>,
    /// The position of its seed among its variant's.
    #[serde(default)]
    pub seed_position: usize,
    /// What its libraries are loaded as.
    #[serde(default)]
    pub role: Role,
    /// The program that makes the plan, where stg2-lab does not.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub solver: Option<Arc<OutsideSolver>>,
}

/// What a run may use.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Limits {
    pub seconds: f64,
    /// `None` leaves it to the machine.
    pub memory_mb: Option<u32>,
}

impl Grid {
    /// The runs to make, in grid order, and then the controls: one for each key, with the widest limits and the most
    /// repeats of the cells that share it.
    pub fn jobs(&self) -> Vec<Job> {
        let mut jobs: Vec<Job> = Vec::with_capacity(self.cells.len() + self.controls.len());
        let mut positions = HashMap::new();
        for Cell { job, .. } in self.cells.iter().chain(&self.controls).filter(|cell| !cell.skipped) {
            let position = *positions.entry(&job.key).or_insert_with(|| {
                jobs.push(job.clone());
                jobs.len() - 1
            });
            let Job { limits, repeats, .. } = &mut jobs[position];
            *repeats = job.repeats.max(*repeats);
            limits.seconds = limits.seconds.max(job.limits.seconds);
            limits.memory_mb = limits.memory_mb.zip(job.limits.memory_mb).map(|(one, other)| one.max(other));
        }
        jobs
    }

    /// Whether the grid asks for careful times, so that shards and Slurm tasks must keep each of its [`blocks`] whole.
    pub fn keeps_blocks_whole(&self) -> bool {
        self.sampling.is_some() || self.cells.iter().any(|cell| cell.job.timings() > 1)
    }

    /// What tells a cell from all others, under the headings [`Cell::COORDINATES`].
    pub fn coordinates(&self, cell: &Cell) -> Vec<String> {
        let instance = printable(&self.instances[cell.instance].facts.name).into_owned();
        vec![
            instance,
            cell.variant.clone(),
            assignments(&cell.sweep),
            cell.job.threads().to_string(),
            cell.job.seed().to_string(),
        ]
    }
}

impl Cell {
    pub const COORDINATES: [&str; 5] = ["instance", "variant", "sweep", "threads", "seed"];
}

impl Job {
    pub fn threads(&self) -> u32 {
        self.shared.integer("threads") as u32
    }

    pub fn seed(&self) -> u64 {
        self.own_seed.unwrap_or_else(|| self.shared.integer("seed")) as u64
    }

    /// Every value that decides the run.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::clone(&self.shared);
        settings.insert("seed", (self.seed() as i64).into());
        settings
    }

    /// Whether it improves its plan for a given time, and so does not repeat exactly.
    pub fn has_time_budget(&self) -> bool {
        match &self.solver {
            Some(solver) => solver.takes(placeholders::TIME_LIMIT),
            None => self.shared.real("improve_seconds") > 0.0 && self.shared.integer("improve_moves") == 0,
        }
    }

    /// The name in the store of the instance that its outside solver gets, where that is a shuffled one.
    pub fn shuffled_instance(&self) -> Option<String> {
        let shuffle = self.shared.text("shuffle");
        let name = format!("{} {} {shuffle} {}", super::provenance::BUILD, self.instance, self.seed());
        (self.solver.is_some() && shuffle != "none").then(|| hash(name.as_bytes()))
    }

    pub fn timings(&self) -> usize {
        self.repeats.map_or(1, |repeats| repeats as usize)
    }

    pub fn is_control(&self) -> bool {
        self.role == Role::Control
    }
}

/// Sorts `jobs` into blocks: the runs that are compared with each other, on one instance with each variant's nth seed.
/// They take turns at being timed, so that a machine that drifts hits them alike.
pub(super) fn blocks(jobs: impl IntoIterator<Item = Job>) -> Vec<Vec<Job>> {
    let mut blocks: Vec<Vec<Job>> = Vec::new();
    let mut positions = HashMap::new();
    for job in jobs {
        let position = *positions.entry((job.instance.clone(), job.seed_position)).or_insert(blocks.len());
        blocks.resize_with(blocks.len().max(position + 1), Vec::new);
        blocks[position].push(job);
    }
    blocks
}

/// How many of `jobs` are runs of the grid, and not controls.
pub(super) fn runs_among<'a>(jobs: impl IntoIterator<Item = &'a Job>) -> usize {
    jobs.into_iter().filter(|job| !job.is_control()).count()
}

impl Limits {
    /// Whether a run that ended as `status` under these limits might end otherwise under `wanted`.
    pub fn held_back(self, status: Status, wanted: Self) -> bool {
        match status {
            Status::Timeout => wanted.seconds > self.seconds,
            Status::OutOfMemory => wanted.memory_mb.unwrap_or(u32::MAX) > self.memory_mb.unwrap_or(u32::MAX),
            _ => false,
        }
    }

    /// `record` as it would have ended under these limits. So a lowered limit needs no rerun, and loses no result.
    pub fn applied_to(self, record: RunRecord) -> RunRecord {
        let (status, reason) = match self.memory_mb {
            _ if !matches!(record.status, Status::Ok | Status::NoPlan) => return record,
            _ if record.seconds > self.seconds => (
                Status::Timeout,
                format!("took {:.3} s, over the limit of {} s", record.seconds, self.seconds),
            ),
            Some(limit) if record.peak_mb > f64::from(limit) => {
                (Status::OutOfMemory, format!("held {:.1} MB, over the limit of {limit} MB", record.peak_mb))
            }
            _ => return record,
        };
        let statistics = Default::default();
        RunRecord { status, reason, lightpaths: None, unserved_demands: None, statistics, ..record }
    }
}

/// Such as "alpha=64 beta=2".
pub(super) fn assignments(values: &BTreeMap<String, Value>) -> String {
    values.iter().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(" ")
}

/// 128 bits of BLAKE3 in hexadecimal: the name of a thing in the store.
pub(super) fn hash(bytes: &[u8]) -> String {
    blake3::hash(bytes).to_hex()[..32].to_owned()
}
