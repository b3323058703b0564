//! What is kept of one run: how it ended, its figures, and where and when it was made.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::engine::Statistics;
use crate::settings::Settings;
use crate::text::count;

/// How a run ended.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct RunRecord {
    pub status: Status,
    /// Why the status is not `ok`, in a line or a few. Empty for `ok`.
    pub reason: String,
    /// The count of a verified plan. Only `ok` runs have one.
    pub lightpaths: Option<usize>,
    /// The demands to which that plan gives no working route, because no usable path joins their terminals.
    pub unserved_demands: Option<usize>,
    /// Solving alone, as the median of its timings. For a run without a plan, the time until it ended.
    pub seconds: f64,
    pub timing: Timing,
    /// The most resident memory that the run's process held, in units of 2^20 bytes.
    pub peak_mb: f64,
    /// All zero unless the solver finished. Of an outside solver, only the groups are known.
    pub statistics: Statistics,
    /// Every value that decided the run, threads and seed too.
    pub settings: Settings,
    /// The hashes of the libraries that the run loaded.
    pub plugins: Vec<String>,
    /// The hash of the program and its files, where an outside solver made the run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outside_solver: Option<String>,
    /// What the run's process wrote, and the phases that it went through.
    pub log: String,
    pub provenance: Provenance,
    /// The shell command that repeats the run alone, from within the results folder.
    pub command: String,
}

/// When a run was timed, and what else the machine did meanwhile.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Timing {
    /// Each timing, in their order.
    pub seconds: Vec<f64>,
    /// The command or Slurm task that took them: its start, machine and process.
    pub occasion: String,
    /// The runs that it made at a time.
    pub jobs: usize,
    /// The cores that the run could use, and how many of them other programs kept busy, as a mean over the timings.
    pub cores: usize,
    pub busy_cores: f64,
}

impl RunRecord {
    /// Its counters and phases, which an outside solver does not have.
    pub fn work(&self) -> Option<&Statistics> {
        self.outside_solver.is_none().then_some(&self.statistics)
    }

    /// Whether it was stored by a build that kept neither the conditions of a time nor the unserved demands.
    pub fn lacks_timing(&self) -> bool {
        self.timing.seconds.is_empty() && !self.provenance.build.is_empty()
    }

    /// Whether other work may have lengthened the time: other runs, or programs that took most of the spare cores.
    pub fn is_contended(&self) -> bool {
        let Timing { jobs, cores, busy_cores, .. } = self.timing;
        let spare = cores as f64 - self.settings.real("threads");
        jobs > 1 || busy_cores >= (0.75 * spare).max(0.5)
    }
}

/// The `status` column of `runs.csv`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// A plan was made and verified.
    #[default]
    Ok,
    Timeout,
    OutOfMemory,
    /// The wavelengths ran out, `strict` refused the instance, or an outside solver says that it found none.
    NoPlan,
    /// The verifier refused the plan, or an outside solver printed no listing.
    Invalid,
    Crashed,
    /// The config keeps this variant off this instance.
    Skipped,
}

/// What made a record, where and when.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Provenance {
    pub version: String,
    /// Empty where the program was built outside a repository.
    pub commit: String,
    /// The hash of the program's sources, compiler and build options.
    pub build: String,
    pub machine: Machine,
    /// UTC, as in `2026-01-31T09:30:00Z`.
    pub finished: String,
}

/// Where a run was timed. Times from different machines do not compare.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(default)]
pub struct Machine {
    pub host: String,
    pub processor: String,
    pub cores: usize,
    pub memory_mb: u64,
    /// The kernel and the architecture.
    pub system: String,
}

impl Status {
    pub const ALL: [Self; 7] = [
        Self::Ok,
        Self::Timeout,
        Self::OutOfMemory,
        Self::NoPlan,
        Self::Invalid,
        Self::Crashed,
        Self::Skipped,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Timeout => "timeout",
            Self::OutOfMemory => "out-of-memory",
            Self::NoPlan => "no-plan",
            Self::Invalid => "invalid",
            Self::Crashed => "crashed",
            Self::Skipped => "skipped",
        }
    }

    /// Whether something is broken, which a limit or a lack of wavelengths is not. It makes the exit status 1.
    pub fn is_fault(self) -> bool {
        matches!(self, Self::Invalid | Self::Crashed)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { host, processor, cores, memory_mb, system } = self;
        write!(out, "{host} ({processor}, {}, {memory_mb} MB, {system})", count(*cores, "core"))
    }
}
