//! The cases that a trial has upset, and has yet to plan again.

use std::collections::VecDeque;

use super::critical::CaseId;

/// Every stale case is in the queue. The queue may also hold cases that have been planned since.
#[derive(Default)]
pub struct StaleCases {
    pub queue: VecDeque<CaseId>,
    is_stale: Vec<bool>,
}

impl StaleCases {
    pub fn has(&self, case: CaseId) -> bool {
        self.is_stale.get(case.index()) == Some(&true)
    }

    fn set(&mut self, case: CaseId, is_stale: bool) -> bool {
        self.is_stale.resize(self.is_stale.len().max(case.index() + 1), false);
        std::mem::replace(&mut self.is_stale[case.index()], is_stale)
    }

    pub fn add(&mut self, cases: impl IntoIterator<Item = CaseId>) {
        for case in cases {
            if !self.set(case, true) {
                self.queue.push_back(case);
            }
        }
    }

    /// Puts a case before all others.
    pub fn add_first(&mut self, case: CaseId) {
        self.set(case, true);
        self.queue.push_front(case);
    }

    pub fn remove(&mut self, case: CaseId) {
        self.set(case, false);
    }

    pub fn clear(&mut self) {
        self.queue.clear();
        self.is_stale.fill(false);
    }
}
