//! Which groups are down in which scenarios of a valid plan, without a look at every group in every scenario.
//!
//! An event is *fatal* to a group that has no route when that event alone is down. The group then has none in any scenario
//! with that event. Where two events take it down and neither is fatal, the loss is *joint*.

use super::states::States;
use crate::network::{EventId, Events};
use crate::plan::{GroupId, Move, Plan, RouteId};

pub struct Losses {
    /// By group: the probability of the planned states in which it is down.
    pub downtimes: Vec<f64>,
    /// By event: the Mbps that it is fatal to.
    fatal_mbps: Vec<i64>,
    /// By event: the Mbps of class 1 that it moves. As a second event it drops them, unless the first has hit them too.
    moved_mbps: Vec<i64>,
    /// By first event: the second events, ascending, whose joint loss differs from their `moved_mbps`, and by how much.
    differences: Vec<Vec<(EventId, i64)>>,
}

/// What single events do to a group. One without a working route has none of either kind.
struct Exposure {
    mbps: i64,
    survive: u8,
    /// Ascending.
    fatal: Vec<EventId>,
    /// The other events that hit its working route.
    moving: Vec<EventId>,
}

impl Exposure {
    fn new(plan: &Plan, events: &Events, group: GroupId) -> Self {
        let hitting = events.hitting_any(plan.links_of(plan.working[group.index()]));
        let is_fatal = |event: &EventId| {
            Move::find(&plan.singles[event.index()], group).is_none_or(|route| route == RouteId::CUT_OFF)
        };
        let (fatal, moving) = hitting.into_iter().partition(is_fatal);
        Self { mbps: plan.volume(group).0 as i64, survive: plan.survive(group), fatal, moving }
    }

    fn outlives(&self, event: EventId) -> bool {
        self.fatal.binary_search(&event).is_err()
    }
}

impl Losses {
    pub fn new(plan: &Plan, states: &States) -> Self {
        let events = Events::of(&plan.instance);
        let groups = GroupId::all(plan.groups.len()).map(|group| Exposure::new(plan, &events, group));
        let mut joint = JointLosses::new(plan, &events, states, groups.collect());
        let (mut fatal_mbps, mut moved_mbps) = (vec![0; events.count()], vec![0; events.count()]);
        for group in &joint.groups {
            group.fatal.iter().for_each(|event| fatal_mbps[event.index()] += group.mbps);
            if group.survive == 1 {
                group.moving.iter().for_each(|event| moved_mbps[event.index()] += group.mbps);
            }
        }
        let mut differences = vec![Vec::new(); events.count()];
        for event in events.paired() {
            joint.add_dropped(event);
            joint.add_cut_off(event);
            let row = EventId::all(events.count()).zip(joint.row.iter_mut().map(std::mem::take));
            differences[event.index()] = row.filter(|&(_, mbps)| mbps != 0).collect();
        }
        Self { downtimes: joint.downtimes, fatal_mbps, moved_mbps, differences }
    }

    /// The Mbps that `event` is fatal to.
    pub fn of_event(&self, event: EventId) -> f64 {
        self.fatal_mbps[event.index()] as f64
    }

    /// The Mbps of joint losses in a level-2 scenario.
    pub fn of_pair(&self, first: EventId, second: EventId) -> f64 {
        let row = &self.differences[first.index()];
        let difference = row.binary_search_by_key(&second, |entry| entry.0).map_or(0, |place| row[place].1);
        (self.moved_mbps[second.index()] + difference) as f64
    }
}

/// Adds up joint losses, an event at a time.
struct JointLosses<'a> {
    plan: &'a Plan,
    events: &'a Events,
    states: &'a States,
    groups: Vec<Exposure>,
    /// By representative: the events that share its exceptions.
    twins: Vec<Vec<EventId>>,
    downtimes: Vec<f64>,
    /// The differences of the current event, by second event.
    row: Vec<i64>,
}

impl<'a> JointLosses<'a> {
    fn new(plan: &'a Plan, events: &'a Events, states: &'a States, groups: Vec<Exposure>) -> Self {
        let mut twins = vec![Vec::new(); events.count()];
        events.paired().for_each(|event| twins[plan.doubles.twin[event.index()].index()].push(event));
        let downtime = |(group, working): (&Exposure, &RouteId)| {
            working.if_routed().map_or(states.planned, |_| states.with_any(&group.fatal))
        };
        let downtimes = groups.iter().zip(&plan.working).map(downtime).collect();
        Self { plan, events, states, groups, twins, downtimes, row: vec![0; events.count()] }
    }

    /// The groups of class 1 whose working route `event` hits. Which event came first matters to these alone.
    fn add_dropped(&mut self, event: EventId) {
        let before = |first: EventId| if first == event { 0.0 } else { self.states.double(first, event) };
        let as_second: f64 = self.events.paired().map(before).sum();
        for entry in &self.plan.singles[event.index()] {
            let group = &self.groups[entry.group.index()];
            if group.survive != 1 {
                continue;
            }
            group.moving.iter().for_each(|second| self.row[second.index()] -= group.mbps);
            if entry.route == RouteId::CUT_OFF {
                continue;
            }
            // `event` comes second, after one that has left the group on its working route.
            let hit_before: f64 = group.fatal.iter().chain(&group.moving).copied().map(before).sum();
            self.downtimes[entry.group.index()] += (as_second - hit_before).max(0.0);
            // `event` comes first, and the second hits the new route.
            for second in self.events.hitting_any(self.plan.links_of(entry.route)) {
                if group.outlives(second) {
                    self.downtimes[entry.group.index()] += self.states.double(event, second);
                    self.row[second.index()] += group.mbps;
                }
            }
        }
    }

    /// The groups of class 2 that `event` and then another cut off jointly. Cuts have no order, so these are the groups
    /// that the plan lists as cut off where `event` comes second.
    fn add_cut_off(&mut self, event: EventId) {
        for (twin, moves) in self.plan.doubles.row_of(event).iter() {
            for entry in moves.iter().filter(|entry| entry.route == RouteId::CUT_OFF) {
                let group = &self.groups[entry.group.index()];
                for &other in &self.twins[twin.index()] {
                    if other != event && group.outlives(event) && group.outlives(other) {
                        self.downtimes[entry.group.index()] += self.states.double(event, other);
                        self.row[other.index()] += group.mbps;
                    }
                }
            }
        }
    }
}
