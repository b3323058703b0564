//! The level-1 routes, arranged to answer questions about all level-2 scenarios that share their second event.
//!
//! A *backup* is a level-1 route of a group, together with the events for which the group takes it. When a second event
//! follows a first, a group must move for one of two reasons:
//!
//! - The second event hits its working route, and the first did not (the paper's Ψ). Its backup for the second event is
//!   then its *usual* route.
//! - It has moved to a backup for the first event, and the second one *breaks* that backup (the paper's Θ).
//!
//! Say a group works over links a and b, takes route x when a fails, and y when b fails, and x crosses b and c. For the
//! second event b, its usual route is y and x is broken. So it moves after any first event: after a because x breaks, and
//! after all others because its working route does. For the second event c, it moves only after a.
//!
//! A group that need survive only one event never moves at level 2. Its backups still take room until they break.
//!
//! All events here are planned ones that can be one of two.

use std::ops::Range;

use rayon::prelude::*;

use crate::engine::groups::{ANY_LENGTH, Traffic};
use crate::engine::problem::Bandwidth;
use crate::engine::state::PlanState;
use crate::lists::Lists;
use crate::network::{EventId, Failure, Metres, NodeId};
use crate::plan::{GroupId, LightpathId, Move, RouteId};

/// A position among the backups. Those of one group follow each other.
#[derive(Clone, Copy)]
pub struct BackupId(u32);

/// A group that some second event can make move, or drop.
pub struct AffectedGroup {
    pub group: GroupId,
    pub terminals: [NodeId; 2],
    pub pair: u32,
    pub volume: Bandwidth,
    /// Whether it is dropped, and so takes no route.
    pub is_dropped: bool,
    /// No route of up to this length is too long after the second event, whatever the first.
    pub max_length: Metres,
    /// Its backup for the second event, if that hits its working route and does not drop it.
    pub usual: Option<BackupId>,
    /// Its part of [`SecondEvent::broken`].
    broken: Range<u32>,
}

/// What one event does when it happens second.
#[derive(Default)]
pub struct SecondEvent {
    /// In group order.
    pub affected: Vec<AffectedGroup>,
    broken: Vec<BackupId>,
    /// What the backups for this event borrow, by lightpath in order: the paper's Δ.
    pub load: Vec<(LightpathId, Bandwidth)>,
    /// Whether some of that load is missing when the event happens second, since it then drops a group.
    pub drops_load: bool,
}

impl SecondEvent {
    /// The backups of the group that the event breaks.
    #[inline(always)]
    pub fn broken(&self, group: &AffectedGroup) -> &[BackupId] {
        &self.broken[group.broken.start as usize..group.broken.end as usize]
    }
}

#[derive(Default)]
pub struct Backups {
    // By backup.
    moves: Vec<Move>,
    taken_for: Lists<EventId>,
    hit_by: Lists<EventId>,
    borrowed: Lists<LightpathId>,
    /// By group: the events that hit its working route.
    working_hit_by: Lists<EventId>,
    by_second: Vec<SecondEvent>,
    /// The number of events that can be one of two.
    paired: usize,
}

/// What an event has to do with a backup.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    TakenFor,
    Breaks,
}

impl Backups {
    pub fn new(state: &PlanState<'_>) -> Self {
        let mut by_group: Vec<Vec<(RouteId, EventId)>> = vec![Vec::new(); state.groups().count()];
        for event in state.events.paired() {
            for taken in &state.singles[event.index()] {
                by_group[taken.group.index()].push((taken.route, event));
            }
        }
        let mut backups = Self { paired: state.events.paired().count(), ..Self::default() };
        let mut roles: Vec<Vec<(BackupId, Role)>> = vec![Vec::new(); state.events.count()];
        // By group and then backup: the events that hit it.
        let hitting = |taken: &mut Vec<(RouteId, EventId)>| {
            taken.sort_unstable();
            taken
                .chunk_by(|a, b| a.0 == b.0)
                .map(|same| state.events_hitting(state.route(same[0].0)))
                .collect()
        };
        let hitting: Vec<Lists<EventId>> = by_group.par_iter_mut().with_min_len(64).map(hitting).collect();
        for ((group, taken), hitting) in state.groups().ids().zip(by_group).zip(hitting) {
            backups.working_hit_by.push(taken.iter().map(|&(_, event)| event));
            for (place, same_route) in taken.chunk_by(|a, b| a.0 == b.0).enumerate() {
                let (backup, route) = (BackupId(backups.moves.len() as u32), same_route[0].0);
                backups.moves.push(Move { group, route });
                backups.taken_for.push(same_route.iter().map(|&(_, event)| event));
                backups
                    .hit_by
                    .push(hitting[place].iter().copied().filter(|&event| state.events.is_paired(event)));
                backups.borrowed.push(state.claim(group).borrowed(state.route(route)));
                backups
                    .taken_for(backup)
                    .iter()
                    .for_each(|event| roles[event.index()].push((backup, Role::TakenFor)));
                backups
                    .hit_by(backup)
                    .iter()
                    .for_each(|event| roles[event.index()].push((backup, Role::Breaks)));
            }
        }
        backups.by_second = roles
            .par_iter()
            .enumerate()
            .map(|(event, roles)| backups.second_event(state, EventId::new(event), roles))
            .collect();
        backups
    }

    /// Gathers the backups in which an event has a role, group by group.
    fn second_event(&self, state: &PlanState<'_>, event: EventId, roles: &[(BackupId, Role)]) -> SecondEvent {
        let group_of = |&(backup, _): &(BackupId, Role)| self.moves[backup.0 as usize].group;
        let mut second = SecondEvent::default();
        for of_group in roles.chunk_by(|a, b| group_of(a) == group_of(b)) {
            let with =
                |wanted| of_group.iter().filter(move |(_, role)| *role == wanted).map(|&(backup, _)| backup);
            let (group, usual, start) =
                (group_of(&of_group[0]), with(Role::TakenFor).next(), second.broken.len());
            let Traffic { terminals, pair, volume, survive, mut max_length, .. } = state.groups()[group];
            // A limit that the event lifts by itself stays lifted after any other.
            let is_over = |usual| state.network.length(state.route(self.route(usual))) > max_length;
            if max_length != ANY_LENGTH && usual.is_some_and(is_over) {
                max_length = state.groups().length_limit(state.problem, group, Failure::Single(event));
            }
            let is_dropped = survive < 2;
            second.drops_load |= is_dropped && usual.is_some();
            second.broken.extend(with(Role::Breaks));
            second.affected.push(AffectedGroup {
                group,
                terminals,
                pair,
                volume,
                is_dropped,
                max_length,
                usual: usual.filter(|_| !is_dropped),
                broken: start as u32..second.broken.len() as u32,
            });
            second.load.extend(
                usual.iter().flat_map(|&usual| self.borrowed(usual)).map(|&lightpath| (lightpath, volume)),
            );
        }
        second.load.sort_unstable();
        second.load.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
            next.0 == kept.0
        });
        second
    }

    #[inline(always)]
    pub fn second(&self, event: EventId) -> &SecondEvent {
        &self.by_second[event.index()]
    }

    /// It is [`RouteId::CUT_OFF`] where the events cut the group off.
    #[inline(always)]
    pub fn route(&self, backup: BackupId) -> RouteId {
        self.moves[backup.0 as usize].route
    }

    /// The events for which its group takes the backup.
    #[inline(always)]
    pub fn taken_for(&self, backup: BackupId) -> &[EventId] {
        &self.taken_for[backup.0 as usize]
    }

    /// The events that hit the backup's route.
    pub fn hit_by(&self, backup: BackupId) -> &[EventId] {
        &self.hit_by[backup.0 as usize]
    }

    /// The lightpaths of the backup on which its group needs room.
    #[inline(always)]
    pub fn borrowed(&self, backup: BackupId) -> &[LightpathId] {
        &self.borrowed[backup.0 as usize]
    }

    /// The events that hit the group's working route: as first events, they have moved it already.
    #[inline(always)]
    pub fn working_hit_by(&self, group: GroupId) -> &[EventId] {
        &self.working_hit_by[group.index()]
    }

    /// By first event: the number of groups that must move when `second` follows it.
    pub fn count_moving(&self, second: EventId) -> Vec<u32> {
        let with_usual = || self.second(second).affected.iter().filter(|affected| affected.usual.is_some());
        let mut counts = vec![with_usual().count() as u32; self.by_second.len()];
        for first in with_usual().flat_map(|affected| self.working_hit_by(affected.group)) {
            counts[first.index()] -= 1;
        }
        let event = self.second(second);
        let moving = event.affected.iter().filter(|affected| !affected.is_dropped);
        for first in
            moving.flat_map(|affected| event.broken(affected)).flat_map(|&backup| self.taken_for(backup))
        {
            counts[first.index()] += 1;
        }
        counts
    }

    /// The routing decisions of all scenarios in which `second` comes last.
    pub fn decisions(&self, second: EventId) -> u64 {
        let of_group = |affected: &AffectedGroup| {
            let after_others =
                affected.usual.map_or(0, |_| self.paired - self.working_hit_by(affected.group).len());
            let broken =
                self.second(second).broken(affected).iter().map(|&backup| self.taken_for(backup).len());
            (after_others + broken.sum::<usize>()) as u64
        };
        self.second(second).affected.iter().filter(|affected| !affected.is_dropped).map(of_group).sum()
    }

    /// The events for which a backup is taken that `second` breaks.
    pub fn broken_after(&self, second: EventId) -> impl Iterator<Item = &EventId> {
        self.second(second).broken.iter().flat_map(|&backup| self.taken_for(backup))
    }
}
