//! What a run counts and times.

use std::collections::BTreeMap;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use crate::strategy::dominance::Tally;

/// The work that a run did.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Statistics {
    /// Groups after aggregation.
    pub groups: usize,
    /// Lightpaths when construction ended, before any improvement.
    pub constructed: usize,
    /// Routes chosen, one for each group and scenario that was planned.
    pub decisions: u64,
    /// Those decisions that were made for many scenarios at once, by batch reuse or by rows.
    pub sifted: u64,
    /// Searches for a route, by workers too.
    pub searches: u64,
    /// Labels that entered a search's queue, by workers too.
    pub labels: u64,
    /// Those of the labels that lie on the physical layer. The rest lie on the logical one.
    pub physical_labels: u64,
    /// Searches that found nothing or reached the limit on labels, and were made again with other rules.
    pub retries: u64,
    /// Rounds of workers and coordinator; 0 on one thread, unless level 2 goes by rows.
    pub rounds: u64,
    /// Full passes over the level-2 scenarios during improvement.
    pub sweeps: u64,
    /// What the user should know about the run.
    pub notes: Vec<String>,
    /// Time by phase.
    pub seconds: Seconds,
    /// By dominance rule.
    pub rules: BTreeMap<String, Tally>,
    /// By improvement move.
    pub moves: BTreeMap<String, MoveTally>,
    /// Seconds since the start, and lightpaths: when construction ended, at gains, and when improvement ended.
    pub trace: Vec<(f64, usize)>,
}

/// Wall-clock time by phase.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Seconds {
    /// Aggregation, cuts and the bound's table.
    pub preparation: f64,
    /// Working routes.
    pub working: f64,
    /// Single failures.
    pub level1: f64,
    /// Double failures, with their listing and ordering.
    pub level2: f64,
    /// The part of `level2` in which the coordinator plans or pools routes; all of it on one thread.
    pub level2_serial: f64,
    /// Improvement.
    pub improvement: f64,
}

impl Seconds {
    /// All phases.
    pub fn total(&self) -> f64 {
        self.preparation + self.working + self.level1 + self.level2 + self.improvement
    }
}

/// Does `work`, and adds the time that it takes to `seconds`.
pub fn timed<T>(seconds: &mut f64, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *seconds += start.elapsed().as_secs_f64();
    result
}

/// How often an improvement move was tried, and how often it paid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MoveTally {
    /// Attempts.
    pub tried: u64,
    /// Attempts that changed the plan.
    pub accepted: u64,
    /// Attempts that left fewer lightpaths.
    pub paid: u64,
}
