//! The group with the fewest ways out of a terminal goes before others can take them.

use super::{GroupOrder, Unrouted};
use crate::network::{Failure, Scenario};
use crate::strategy::{Context, Fault, Strategy};

pub fn strategy() -> Strategy {
    let help = "By the fewest lightpaths with room at a terminal, then the fewest links that are up there";
    Strategy::group_order("most-constrained-first", help, |_| MostConstrainedFirst)
}

struct MostConstrainedFirst;

impl GroupOrder for MostConstrainedFirst {
    fn rank(
        &mut self,
        context: Context<'_>,
        scenario: Scenario,
        groups: &[Unrouted],
        priorities: &mut [f64],
    ) -> Result<(), Fault> {
        let is_down =
            |link| Failure::from(scenario).events().any(|event| context.instance.takes_down(event, link));
        let ways_out = |group: &Unrouted, end: usize| {
            let links = context.topology.neighbours(group.terminals[end]).iter();
            let up = links.filter(|next| !is_down(next.link)).count() as f64;
            // The links stay below 1, and so only break ties.
            f64::from(group.open_lightpaths[end]) + up / (up + 1.0)
        };
        for (priority, group) in priorities.iter_mut().zip(groups) {
            *priority = -ways_out(group, 0).min(ways_out(group, 1));
        }
        Ok(())
    }
}
