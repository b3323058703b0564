//! The routes of the level-2 scenarios, stored as exceptions.
//!
//! A group that must move in (e1, e2) and is not listed takes its level-1 route for e2. Links in series often fail
//! alike, so each event names a *twin* that stands for it, and only scenarios of such representatives are stored.

use rayon::prelude::*;

use super::Move;
use crate::network::EventId;

/// The exceptions of all level-2 scenarios.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Doubles {
    /// By event: its representative, which is its own representative.
    pub twin: Vec<EventId>,
    /// By second event. The rows of events that represent none are empty.
    pub rows: Vec<Row>,
}

/// The exceptions of the scenarios that share their second event. Each list is sorted by group.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Row {
    /// Each first event with the end of its moves. Ascending, once [`Row::sorted`] has run.
    entries: Vec<(EventId, u32)>,
    moves: Vec<Move>,
}

impl Doubles {
    /// No exceptions, and every event its own representative.
    pub fn new(events: usize) -> Self {
        Self { twin: EventId::all(events).collect(), rows: vec![Row::default(); events] }
    }

    /// The exceptions from parts of rows, each with its second event and filled in any order.
    pub fn gather(twin: Vec<EventId>, parts: Vec<(EventId, Row)>) -> Self {
        let mut rows = vec![Vec::new(); twin.len()];
        parts.into_iter().for_each(|(second, part)| rows[second.index()].push(part));
        Self { twin, rows: rows.into_par_iter().map(Row::sorted).collect() }
    }

    /// The groups listed for (`first`, `second`).
    pub fn moves(&self, first: EventId, second: EventId) -> &[Move] {
        self.row_of(second).get(self.twin[first.index()])
    }

    /// The row that holds the scenarios in which `second` comes last.
    #[inline]
    pub fn row_of(&self, second: EventId) -> &Row {
        &self.rows[self.twin[second.index()].index()]
    }
}

impl Row {
    /// With room for so many first events and moves.
    pub fn with_capacity(firsts: usize, moves: usize) -> Self {
        Self { entries: Vec::with_capacity(firsts), moves: Vec::with_capacity(moves) }
    }

    /// Lists `moves` for `first`, unless there are none.
    #[inline]
    pub fn push(&mut self, first: EventId, moves: &[Move]) {
        if !moves.is_empty() {
            self.moves.extend_from_slice(moves);
            self.entries.push((first, self.moves.len() as u32));
        }
    }

    /// One row, in order of first events, from rows that were filled in any order.
    pub fn sorted(mut parts: Vec<Row>) -> Row {
        parts.retain(|part| !part.entries.is_empty());
        if parts.len() == 1 && parts[0].entries.is_sorted() {
            return parts.remove(0);
        }
        let mut lists: Vec<(EventId, &[Move])> = parts.iter().flat_map(Row::iter).collect();
        lists.sort_by_key(|&(first, _)| first);
        let total = parts.iter().map(|part| part.moves.len()).sum();
        let mut row = Row::with_capacity(lists.len(), total);
        lists.into_iter().for_each(|(first, moves)| row.push(first, moves));
        row
    }

    /// The moves listed for `first`, in a sorted row.
    pub fn get(&self, first: EventId) -> &[Move] {
        self.entries.binary_search_by_key(&first, |entry| entry.0).map_or(&[], |index| self.list(index))
    }

    #[inline]
    fn list(&self, index: usize) -> &[Move] {
        let start = index.checked_sub(1).map_or(0, |before| self.entries[before].1);
        &self.moves[start as usize..self.entries[index].1 as usize]
    }

    /// Each first event that has exceptions, with them.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (EventId, &[Move])> + Clone {
        self.entries.iter().enumerate().map(|(index, entry)| (entry.0, self.list(index)))
    }

    /// All moves of the row, list after list.
    pub fn all_moves(&self) -> &[Move] {
        &self.moves
    }

    /// All moves of the row, for renumbering routes.
    pub fn all_moves_mut(&mut self) -> &mut [Move] {
        &mut self.moves
    }
}
