//! The cases that a trial has yet to plan again.

use std::collections::VecDeque;

/// Every stale case is in the queue. The queue may also hold cases that have been planned since.
#[derive(Default)]
pub struct Agenda {
    pub queue: VecDeque<u32>,
    stale: Vec<bool>,
}

impl Agenda {
    pub fn is_stale(&self, case: u32) -> bool {
        self.stale.get(case as usize) == Some(&true)
    }

    fn set(&mut self, case: u32, stale: bool) -> bool {
        if self.stale.len() <= case as usize {
            self.stale.resize(case as usize + 1, false);
        }
        std::mem::replace(&mut self.stale[case as usize], stale)
    }

    pub fn mark<'c>(&mut self, cases: impl IntoIterator<Item = &'c u32>) {
        for &case in cases {
            if !self.set(case, true) {
                self.queue.push_back(case);
            }
        }
    }

    /// Puts a case before all others.
    pub fn hurry(&mut self, case: u32) {
        self.set(case, true);
        self.queue.push_front(case);
    }

    pub fn tick_off(&mut self, case: u32) {
        self.set(case, false);
    }

    pub fn drop_ticked(&mut self) {
        self.queue.retain(|&case| self.stale[case as usize]);
    }

    pub fn clear(&mut self) {
        self.queue.clear();
        self.stale.fill(false);
    }
}
