//! Many lists of which one search fills few.

use std::ops::Index;

pub struct Buckets<T> {
    lists: Vec<Vec<T>>,
    filled: Vec<u32>,
}

impl<T> Default for Buckets<T> {
    fn default() -> Self {
        Self { lists: Vec::new(), filled: Vec::new() }
    }
}

impl<T> Index<usize> for Buckets<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, bucket: usize) -> &[T] {
        &self.lists[bucket]
    }
}

impl<T> Buckets<T> {
    /// Leaves `count` empty lists, and touches only those that were filled.
    pub fn reset(&mut self, count: usize) {
        self.filled.drain(..).for_each(|bucket| self.lists[bucket as usize].clear());
        self.lists.resize_with(count, Vec::new);
    }

    /// A list that is about to gain an item.
    #[inline(always)]
    pub fn fill(&mut self, bucket: usize) -> &mut Vec<T> {
        let list = &mut self.lists[bucket];
        if list.is_empty() {
            self.filled.push(bucket as u32);
        }
        list
    }
}
