//! Which lane a first event has. Events that lie close together share a tile and a word, so that a group turns up in few.

use super::set::{Lanes, WIDTH};
use crate::engine::state::PlanState;
use crate::network::{EventId, NodeId};

/// The events that can happen first, [`WIDTH`] to a tile.
pub struct Tiling {
    /// Tile after tile.
    events: Vec<EventId>,
    /// The same by id.
    in_order: Vec<EventId>,
    /// By event: its position in `events`, or one beyond all tiles.
    positions: Vec<u16>,
}

impl Tiling {
    pub fn new(state: &PlanState<'_>) -> Self {
        let mut events: Vec<EventId> = state.events.paired().collect();
        bisect(state, &mut events);
        let mut positions = vec![u16::MAX; state.events.count()];
        (0..).zip(&events).for_each(|(position, event)| positions[event.index()] = position);
        Self { events, in_order: state.events.paired().collect(), positions }
    }

    pub fn tile_count(&self) -> usize {
        self.events.len().div_ceil(WIDTH)
    }

    /// All events by id.
    pub fn in_order(&self) -> &[EventId] {
        &self.in_order
    }

    /// By tile: the lanes of all events but one.
    pub fn all_but(&self, event: EventId) -> Vec<Lanes> {
        let all = |tile| match self.events(tile).len() {
            WIDTH => !Lanes::NONE,
            count => Lanes::of(0, 0..count),
        };
        (0..self.tile_count()).map(|tile| all(tile) & !self.lanes(tile, &[event])).collect()
    }

    /// The events of a tile, by lane.
    #[inline(always)]
    pub fn events(&self, tile: usize) -> &[EventId] {
        &self.events[tile * WIDTH..self.events.len().min((tile + 1) * WIDTH)]
    }

    #[inline(always)]
    pub fn tile_and_lane(&self, event: EventId) -> (usize, usize) {
        let position = usize::from(self.positions[event.index()]);
        (position / WIDTH, position % WIDTH)
    }

    /// The lanes of those `events` that lie in `tile`.
    #[inline(always)]
    pub fn lanes(&self, tile: usize, events: &[EventId]) -> Lanes {
        Lanes::of(tile, events.iter().map(|event| usize::from(self.positions[event.index()])))
    }
}

/// Sorts `events` along the line between two that are far apart, and then each half of the tiles, or of
/// one tile's words, in the same way.
fn bisect(state: &PlanState<'_>, events: &mut [EventId]) {
    let part = if events.len() > WIDTH { WIDTH } else { 64 };
    if events.len() <= part {
        return;
    }
    let (instance, topology) = (state.problem.instance, &state.problem.topology);
    let site = |event| {
        state.events.links(event).first().map_or(NodeId(0), |link| instance.links[link.index()].ends[0])
    };
    let from_farthest = |hops: &[u32]| {
        let farthest =
            events.iter().map(|&event| site(event)).max_by_key(|node| hops[node.index()].wrapping_add(1));
        topology.hops_from(farthest.unwrap_or_default())
    };
    let here = from_farthest(&topology.hops_from(site(events[0])));
    let there = from_farthest(&here);
    events.sort_by_cached_key(|&event| {
        i64::from(here[site(event).index()]) - i64::from(there[site(event).index()])
    });
    let (left, right) = events.split_at_mut(events.len().div_ceil(part) / 2 * part);
    rayon::join(|| bisect(state, left), || bisect(state, right));
}
