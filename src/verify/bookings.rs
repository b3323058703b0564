//! The room on each lightpath while routes are booked and released, for scenarios with the same second event.

use super::classes::TwinClass;
use super::lengths::needs_lifting;
use super::parts::Parts;
use crate::plan::{LightpathId, Move, RouteId};

/// Moves are remembered in a table of 2^this places. A row has a few hundred distinct ones.
const MEMORY_BITS: u32 = 11;

/// The bandwidth that a move needs beyond its group's reservation. The default needs none.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Claim {
    /// A range of `Bookings::claimed`.
    start: usize,
    end: usize,
    mbps: i64,
}

/// A move of a group that survives two events. It joins the group's terminals and avoids the second event, or else says
/// "cut off".
#[derive(Clone, Copy)]
pub struct Admitted {
    entry: Move,
    pub claim: Claim,
    /// The position of the group in the second event's level-1 list.
    pub position: Option<u32>,
    /// It holds only if the first event helps to cut the group off, or to lift a limit on its length.
    pub is_conditional: bool,
}

pub struct Bookings<'a> {
    parts: &'a Parts<'a>,
    second: &'a TwinClass<'a>,
    /// By lightpath: whether it crosses the second event.
    down: Vec<bool>,
    /// By lightpath: the Mbps left by working routes and bookings.
    room: Vec<i64>,
    /// How many lightpaths have less room than none.
    overfull: isize,
    claimed: Vec<LightpathId>,
    memory: Vec<Option<Admitted>>,
}

impl<'a> Bookings<'a> {
    pub fn new(parts: &'a Parts, second: &'a TwinClass) -> Self {
        let mut down = vec![false; parts.free.len()];
        second.down.iter().for_each(|lightpath| down[lightpath.index()] = true);
        let (room, memory) = (parts.free.clone(), vec![None; 1 << MEMORY_BITS]);
        Self { parts, second, down, room, overfull: 0, claimed: Vec::new(), memory }
    }

    pub fn claim(&mut self, Move { group, route }: Move) -> Claim {
        let start = self.claimed.len();
        self.claimed.extend(self.parts.unreserved(group, route));
        Claim { start, end: self.claimed.len(), mbps: self.parts.traffic[group.index()].mbps }
    }

    /// `None` where the route does not serve the group once the second event is down.
    #[inline]
    pub fn admit(&mut self, entry: Move) -> Option<Admitted> {
        let hash = (entry.route.0 ^ entry.group.0.rotate_left(19)).wrapping_mul(0x9e37_79b1);
        let place = (hash >> (32 - MEMORY_BITS)) as usize;
        if self.memory[place].is_none_or(|known| known.entry != entry) {
            self.memory[place] = self.examine(entry);
        }
        self.memory[place]
    }

    fn examine(&mut self, entry: Move) -> Option<Admitted> {
        let is_down = |lightpath: &LightpathId| self.down[lightpath.index()];
        let (parts, Move { group, route }) = (self.parts, entry);
        let serves = parts.joins(route, group) && !parts.lightpaths(route).iter().any(is_down);
        if parts.traffic[group.index()].survive < 2 || !(serves || route == RouteId::CUT_OFF) {
            return None;
        }
        let position = self.second.position_of(group);
        let usual = position
            .map_or(parts.plan.working[group.index()], |position| self.second.moves[position as usize].route);
        let is_conditional = if serves { needs_lifting(parts, entry, usual) } else { usual != route };
        Some(Admitted { entry, claim: self.claim(entry), position, is_conditional })
    }

    /// Releases one claim and books another.
    #[inline]
    pub fn swap(&mut self, released: Claim, booked: Claim) {
        let mut overfull = self.overfull;
        for (claim, mbps) in [(released, -released.mbps), (booked, booked.mbps)] {
            for lightpath in &self.claimed[claim.start..claim.end] {
                let room = &mut self.room[lightpath.index()];
                overfull += isize::from(*room < mbps) - isize::from(*room < 0);
                *room -= mbps;
            }
        }
        self.overfull = overfull;
    }

    /// Whether the bookings fit, with room to spare for what the failure of `first` needs.
    #[inline]
    pub fn leave_room_for(&self, first: &TwinClass) -> bool {
        // The sign bit collects any shortfall without a branch.
        let spare = |&(lightpath, mbps): &(LightpathId, u32)| self.room[lightpath.index()] - i64::from(mbps);
        self.overfull == 0 && first.needs.iter().map(spare).fold(0, |signs, spare| signs | spare) >= 0
    }
}
