//! The queue of labels: the smallest estimate first, and among equal ones the newest.

use std::collections::BinaryHeap;

use crate::strategy::dominance::LabelId;
use crate::strategy::{COST_UNIT, Cost};

/// Estimates beyond this many units share the last bucket.
const BUCKETS: usize = 1 << 14;

/// A bucket for each unit of cost. Most labels are never taken, so only the front is kept in order.
///
/// The labels of the buckets up to `current` are in `sorted`, or in `strays` if they came out of turn. Buckets after
/// `last` are empty.
#[derive(Default)]
pub struct Queue {
    sorted: Vec<u64>,
    strays: BinaryHeap<u64>,
    buckets: Vec<Vec<u64>>,
    current: usize,
    last: usize,
}

fn bucket_of(estimate: Cost) -> usize {
    ((estimate / COST_UNIT) as usize).min(BUCKETS - 1)
}

impl Queue {
    /// Empties the queue, for a search whose start label has this estimate.
    pub fn reset(&mut self, estimate: Cost) {
        self.sorted.clear();
        self.strays.clear();
        self.buckets.iter_mut().take(self.last + 1).skip(self.current).for_each(Vec::clear);
        self.current = bucket_of(estimate);
        self.last = self.current;
    }

    #[inline(always)]
    pub fn push(&mut self, estimate: Cost, label: LabelId) {
        let key = u64::from(!estimate) << 32 | u64::from(label.0);
        let bucket = bucket_of(estimate);
        if bucket <= self.current {
            return if self.sorted.last() < Some(&key) {
                self.sorted.push(key)
            } else {
                self.strays.push(key)
            };
        }
        if bucket >= self.buckets.len() {
            self.buckets.resize_with(bucket + 1, Vec::new);
        }
        self.buckets[bucket].push(key);
        self.last = self.last.max(bucket);
    }

    /// A label that is likely to leave next.
    #[inline(always)]
    pub fn peek(&self) -> Option<LabelId> {
        self.sorted.last().map(|&key| LabelId(key as u32))
    }

    /// The next label that is `live`.
    #[inline(always)]
    pub fn pop(&mut self, mut live: impl FnMut(LabelId) -> bool) -> Option<LabelId> {
        loop {
            let next =
                if self.strays.peek() > self.sorted.last() { self.strays.pop() } else { self.sorted.pop() };
            match next {
                Some(key) if live(LabelId(key as u32)) => return Some(LabelId(key as u32)),
                Some(_) => {}
                None if self.current >= self.last => return None,
                None => {
                    self.current += 1;
                    std::mem::swap(&mut self.sorted, &mut self.buckets[self.current]);
                    self.sorted.sort_unstable();
                }
            }
        }
    }
}

#[test]
fn labels_leave_by_estimate_and_then_newest_first() {
    let mut queue = Queue::default();
    queue.reset(300);
    for (label, estimate) in [300, Cost::MAX, 900, 900, 10, 899, 5000].into_iter().enumerate() {
        queue.push(estimate, LabelId::new(label));
    }
    let order: Vec<u32> =
        std::iter::from_fn(|| queue.pop(|label| label.0 != 6)).map(|label| label.0).collect();
    assert_eq!(order, [4, 0, 5, 3, 2, 1]);
}
