//! When a worker ends its part of a round: after a fixed amount of its own work, or by the paper's shared counts.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use crate::settings::Settings;

/// The work of the first lockstep round. Rounds then grow: while the pool is small, workers miss the same routes, and are
/// blocked by the same lack of lightpaths.
const FIRST_WORK: u64 = 8000;

/// The paper's NF, NR, CS and CR with the counts that eager workers share, and the work of a lockstep round.
pub struct Stopping {
    eager: bool,
    most_work: u64,
    /// That of this round.
    work: u64,
    most_blocked: usize,
    most_routes: usize,
    check_scenarios: usize,
    check_routes: usize,
    idle: AtomicBool,
    blocked: AtomicUsize,
    routes: AtomicUsize,
}

/// One worker's counts in a round.
#[derive(Default)]
pub struct Progress {
    pub scenarios: usize,
    /// As `Planner::work` counts it. Workers that stop at the same work stop at about the same time.
    pub work: u64,
    pub routes: usize,
    reported_routes: usize,
}

impl Stopping {
    pub fn new(settings: &Settings) -> Self {
        let number = |key| settings.integer(key) as usize;
        let (idle, blocked, routes) = Default::default();
        Self {
            eager: settings.text("mode") == "eager",
            most_work: number("round_work") as u64,
            work: FIRST_WORK.min(number("round_work") as u64),
            most_blocked: number("round_blocked"),
            most_routes: number("round_routes"),
            check_scenarios: number("check_scenarios"),
            check_routes: number("check_routes"),
            idle,
            blocked,
            routes,
        }
    }

    /// Whether a worker stops after the scenario that it has just counted.
    #[inline]
    pub fn after_scenario(&self, own: &mut Progress, was_blocked: bool) -> bool {
        if !self.eager {
            return own.work >= self.work;
        }
        if was_blocked {
            self.blocked.fetch_add(1, Relaxed);
        } else if own.routes - own.reported_routes >= self.check_routes {
            self.routes
                .fetch_add(own.routes - std::mem::replace(&mut own.reported_routes, own.routes), Relaxed);
        } else if !own.scenarios.is_multiple_of(self.check_scenarios) {
            return false;
        }
        self.idle.load(Relaxed)
            || self.blocked.load(Relaxed) >= self.most_blocked
            || self.routes.load(Relaxed) >= self.most_routes
    }

    pub fn worker_is_idle(&self) {
        self.idle.store(true, Relaxed);
    }

    pub fn next_round(&mut self) {
        self.work = self.most_work.min(self.work + self.work / 8);
        (self.idle, self.blocked, self.routes) = Default::default();
    }
}
