//! When a worker ends its part of a round.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use crate::settings::Settings;

/// The paper's NS, NF, NR, CS and CR, and the counts that eager workers share.
pub struct Stopping {
    eager: bool,
    workers: usize,
    most_scenarios: usize,
    most_blocked: usize,
    most_routes: usize,
    check_scenarios: usize,
    check_routes: usize,
    quota: usize,
    idle: AtomicBool,
    blocked: AtomicUsize,
    routes: AtomicUsize,
}

/// One worker's counts in a round.
#[derive(Default)]
pub struct Progress {
    pub scenarios: usize,
    blocked: usize,
    reported_routes: usize,
}

impl Stopping {
    pub fn new(settings: &Settings) -> Self {
        let number = |key| settings.integer(key) as usize;
        let eager = settings.text("mode") == "eager";
        Self {
            eager,
            workers: number("threads"),
            most_scenarios: number("round_scenarios"),
            most_blocked: number("round_blocked"),
            most_routes: number("round_routes"),
            check_scenarios: number("check_scenarios"),
            check_routes: number("check_routes"),
            quota: if eager { number("round_scenarios") } else { 1 },
            idle: AtomicBool::new(false),
            blocked: AtomicUsize::new(0),
            routes: AtomicUsize::new(0),
        }
    }

    /// The most scenarios for each worker in this round.
    pub fn quota(&self) -> usize {
        self.quota
    }

    /// Counts a scenario, and says whether the worker stops after it. It has found `routes` in this round.
    #[inline]
    pub fn after_scenario(&self, own: &mut Progress, was_blocked: bool, routes: usize) -> bool {
        own.scenarios += 1;
        own.blocked += usize::from(was_blocked);
        if !self.eager {
            return own.blocked * self.workers >= self.most_blocked
                || routes * self.workers >= self.most_routes;
        }
        if was_blocked {
            self.blocked.fetch_add(1, Relaxed);
        } else if routes - own.reported_routes >= self.check_routes {
            self.routes.fetch_add(routes - std::mem::replace(&mut own.reported_routes, routes), Relaxed);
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

    /// Starts a round, given how many scenarios each worker `reached` in the last.
    ///
    /// A lockstep worker cannot stop the others, so the quota follows what they manage: few are then left waiting.
    pub fn next_round(&mut self, reached: &[usize]) {
        (self.idle, self.blocked, self.routes) = Default::default();
        if !self.eager {
            let least = reached.iter().copied().min().unwrap_or(0);
            let quota = if least == self.quota { least + least / 4 + 1 } else { (least + self.quota) / 2 };
            self.quota = quota.clamp(1, self.most_scenarios);
        }
    }
}
