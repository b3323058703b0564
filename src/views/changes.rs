//! The groups that a scenario moves, and how they fare.

use serde::Serialize;

use crate::network::{EventId, Events, Failure, Instance};
use crate::plan::{GroupId, Move, Plan, RouteId};

/// How a group fares in a scenario.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(into = "&str")]
pub enum Status {
    /// The failures cut it off.
    Lost,
    /// It has no route even with no failure.
    Unserved,
    /// Its route is hit, and it need not survive so many events.
    Dropped,
    Moved,
    /// It is on its working route.
    Working,
}

impl From<Status> for &str {
    fn from(status: Status) -> Self {
        match status {
            Status::Lost => "lost",
            Status::Unserved => "unserved",
            Status::Dropped => "dropped",
            Status::Moved => "moved",
            Status::Working => "working",
        }
    }
}

impl Status {
    /// For a group that has `route` in `failure`.
    pub fn of(plan: &Plan, failure: Failure, Move { group, route }: Move) -> Self {
        match (route == plan.working[group.index()], route == RouteId::CUT_OFF) {
            (true, true) => Self::Unserved,
            (true, false) => Self::Working,
            (false, false) => Self::Moved,
            (false, true) => match (plan.survive(group), failure) {
                (0, _) => Self::Dropped,
                (1, Failure::Double(first, _))
                    if plan.route_in(group, Failure::Single(first)) != RouteId::CUT_OFF =>
                {
                    Self::Dropped
                }
                _ => Self::Lost,
            },
        }
    }
}

/// Tells who leaves a route in any scenario. Unlike a plan's own lists, this includes the groups that are dropped.
pub struct MoveIndex<'a> {
    plan: &'a Plan,
    /// By event: all groups whose working route it hits, in order.
    singles: Vec<Vec<Move>>,
}

impl<'a> MoveIndex<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let (events, mut singles) = (Events::of(&plan.instance), plan.singles.clone());
        for group in GroupId::all(plan.groups.len()).filter(|&group| plan.survive(group) == 0) {
            for event in events.hitting_any(plan.links_of(plan.working[group.index()])) {
                singles[event.index()].push(Move { group, route: RouteId::CUT_OFF });
            }
        }
        singles.iter_mut().for_each(|moves| moves.sort());
        Self { plan, singles }
    }

    /// The groups that the last event of `failure` takes off their route, in group order, with where they go.
    /// With no failure, that is every group with its working route.
    pub fn last_moves(&self, failure: Failure) -> Vec<Move> {
        let plan = self.plan;
        let (first, second) = match failure {
            Failure::None => {
                let groups = GroupId::all(plan.groups.len());
                return groups.zip(&plan.working).map(|(group, &route)| Move { group, route }).collect();
            }
            Failure::Single(event) => return self.singles[event.index()].clone(),
            Failure::Double(first, second) => (first, second),
        };
        let [after_first, after_second] = [first, second].map(|event| &self.singles[event.index()]);
        let hit_again = after_first.iter().filter(|entry| plan.is_hit(entry.route, second));
        let hit_first_time =
            after_second.iter().filter(|entry| Move::find(after_first, entry.group).is_none());
        let reroute = |entry: &Move| Move { group: entry.group, route: plan.route_in(entry.group, failure) };
        let mut moves: Vec<Move> = hit_again.chain(hit_first_time).map(reroute).collect();
        moves.sort_unstable();
        moves
    }
}

/// All scenarios of exactly `size` events (0, 1 or 2), by first event and then second.
pub fn scenarios(instance: &Instance, size: u8) -> Box<dyn Iterator<Item = Failure> + '_> {
    let events = EventId::all(instance.event_count());
    let paired = events.clone().filter(|&event| !instance.is_alone(event));
    match size {
        0 => Box::new([Failure::None].into_iter()),
        1 => Box::new(events.map(Failure::Single)),
        _ => Box::new(paired.clone().flat_map(move |first| {
            let others = paired.clone().filter(move |&second| second != first);
            others.map(move |second| Failure::Double(first, second))
        })),
    }
}
