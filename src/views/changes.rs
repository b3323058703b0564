//! The groups that a scenario moves.

use crate::network::{LinkId, Scenario};
use crate::plan::{GroupId, Move, Plan};

/// The groups that the last failure of `scenario` takes off their route, in group order, with where they go.
/// With no failure, that is every group with its working route.
pub fn last_moves(plan: &Plan, scenario: Scenario) -> Vec<Move> {
    let (first, second) = match scenario {
        Scenario::Working => {
            let groups = GroupId::all(plan.groups.len());
            return groups.zip(&plan.working).map(|(group, &route)| Move { group, route }).collect();
        }
        Scenario::WithRisk(_) => unreachable!("SHIM"),
        Scenario::Single(link) => return plan.singles[link.index()].clone(),
        Scenario::Double(first, second) => (first, second),
    };
    let [after_first, after_second] = [first, second].map(|link| plan.singles[link.index()].iter());
    let hit_again = after_first.clone().filter(|entry| plan.links_of(entry.route).any(|link| link == second));
    let hit_first_time =
        after_second.filter(|entry| Move::find(after_first.as_slice(), entry.group).is_none());
    let reroute = |entry: &Move| Move { group: entry.group, route: plan.route_of(entry.group, scenario) };
    let mut moves: Vec<Move> = hit_again.chain(hit_first_time).map(reroute).collect();
    moves.sort_unstable();
    moves
}

/// All scenarios with exactly `failures` failed links (0, 1 or 2), by first link and then second.
pub fn scenarios(plan: &Plan, failures: u8) -> Box<dyn Iterator<Item = Scenario>> {
    let links = LinkId::all(plan.instance.links.len());
    match failures {
        0 => Box::new([Scenario::Working].into_iter()),
        1 => Box::new(links.map(Scenario::Single)),
        _ => Box::new(links.clone().flat_map(move |first| {
            links
                .clone()
                .filter(move |&second| second != first)
                .map(move |second| Scenario::Double(first, second))
        })),
    }
}
