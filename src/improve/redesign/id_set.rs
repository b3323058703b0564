//! A set of ids that is emptied at no cost.

use std::marker::PhantomData;

use crate::network::{LightpathId, NodeId};

pub trait Indexed: Copy {
    fn place(self) -> usize;
}

impl Indexed for NodeId {
    fn place(self) -> usize {
        self.index()
    }
}

impl Indexed for LightpathId {
    fn place(self) -> usize {
        self.index()
    }
}

/// A set of nodes or of lightpaths.
pub struct IdSet<Id> {
    /// By id. The members have the present `mark`.
    marks: Vec<u64>,
    mark: u64,
    id: PhantomData<Id>,
}

impl<Id> Default for IdSet<Id> {
    fn default() -> Self {
        Self { marks: Vec::new(), mark: 0, id: PhantomData }
    }
}

impl<Id: Indexed> IdSet<Id> {
    /// Empties the set, and makes it fit for so many ids.
    #[inline]
    pub fn clear(&mut self, ids: usize) {
        self.marks.resize(ids, 0);
        self.mark += 1;
    }

    pub fn capacity(&self) -> usize {
        self.marks.len()
    }

    #[inline]
    pub fn has(&self, id: Id) -> bool {
        self.marks[id.place()] == self.mark
    }

    /// Says whether it is new.
    #[inline]
    pub fn insert(&mut self, id: Id) -> bool {
        std::mem::replace(&mut self.marks[id.place()], self.mark) != self.mark
    }

    /// Says whether it is a member now.
    pub fn toggle(&mut self, id: Id) -> bool {
        self.marks[id.place()] = if self.has(id) { 0 } else { self.mark };
        self.has(id)
    }
}

impl<Id: Indexed> Extend<Id> for IdSet<Id> {
    fn extend<Ids: IntoIterator<Item = Id>>(&mut self, ids: Ids) {
        ids.into_iter().for_each(|id| _ = self.insert(id));
    }
}
