//! The level-2 scenarios that are yet to be planned, in their order.

use rayon::prelude::*;

use super::optical::Optical;
use super::pool::Pool;
use super::sieve::Sieve;
use crate::plan::Row;
use crate::strategy::ordering::Pending;

pub struct Backlog {
    scenarios: Vec<Pending>,
    /// Those before this place are planned.
    start: usize,
    sieve: Option<Sieve>,
    /// The routing decisions of the scenarios that the sieve has settled, of those that are planned in any way, and of all.
    pub sifted: u64,
    pub done: u64,
    pub total: u64,
}

impl Backlog {
    pub fn new(scenarios: Vec<Pending>, sieve: Option<Sieve>) -> Self {
        let total = scenarios.par_iter().map(|pending| u64::from(pending.unplanned())).sum();
        Self { scenarios, start: 0, sieve, sifted: 0, done: 0, total }
    }

    pub fn is_empty(&self) -> bool {
        self.start == self.scenarios.len()
    }

    /// Must be called before [`Backlog::front`] sees routes over newly lit lightpaths.
    pub fn catch_up(&mut self, optical: &Optical) {
        self.sieve.iter_mut().for_each(|sieve| sieve.catch_up(optical));
    }

    /// The next scenarios that need a desk: about `wanted`, or all that are left. Up to `at_once` second links are
    /// sifted side by side.
    pub fn front(&mut self, pool: &Pool, wanted: usize, at_once: usize) -> &mut [Pending] {
        let left = &mut self.scenarios[self.start..];
        let Some(sieve) = &mut self.sieve else { return left };
        let sifted = sieve.sift(pool, left, wanted, at_once);
        self.start += sifted.start;
        self.sifted += sifted.decisions;
        self.done += sifted.decisions;
        &mut left[sifted.start..sifted.end]
    }

    /// Drops the first `count` scenarios, which desks have planned.
    pub fn advance(&mut self, count: usize) {
        let planned = &self.scenarios[self.start..][..count];
        self.done += planned.iter().map(|pending| u64::from(pending.unplanned())).sum::<u64>();
        self.sieve.iter_mut().for_each(|sieve| sieve.close(planned));
        self.start += count;
    }

    /// The exceptions of the scenarios that needed no desk, as sets of rows.
    pub fn into_rows(self) -> impl Iterator<Item = Vec<Row>> {
        self.sieve.into_iter().flat_map(Sieve::into_rows)
    }
}
