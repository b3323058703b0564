//! Group order: which group of a scenario gets its route first, and so has the pick of the room that is left.

use super::{Context, Fault};
use crate::network::{Mbps, NodeId, Scenario};

super::built_in! {
    largest_first,
    longest_first,
    most_constrained_first,
}

/// Orders the groups that need a route.
pub trait GroupOrder: Send {
    /// Declares that a group's priority depends on its terminals and volume alone. It is then asked only about the working
    /// scenario, and hundreds of scenarios can be planned at once.
    fn is_fixed(&self) -> bool {
        false
    }

    /// Fills `priorities`, which holds a 0 for each of `groups`. The highest goes first, and equal ones keep their order.
    ///
    /// The working scenario shows all groups, the largest first. A failure scenario shows those that need a route, in the
    /// order of the working scenario, if there are at least two.
    fn rank(
        &mut self,
        context: Context<'_>,
        scenario: Scenario,
        groups: &[Unrouted],
        priorities: &mut [f64],
    ) -> Result<(), Fault>;
}

/// A group that needs a route.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Unrouted {
    /// The source, where a search starts, and the target.
    pub terminals: [NodeId; 2],
    /// Its volume.
    pub volume: Mbps,
    /// The number of links under its working route; 0 in the working scenario.
    pub working_links: u32,
    /// By terminal: the lit lightpaths there that have not failed and have room for it; 0 in the working scenario.
    pub open_lightpaths: [u32; 2],
}

/// The priorities that `order` gives, checked.
pub(crate) fn priorities(
    order: &mut dyn GroupOrder,
    context: Context<'_>,
    scenario: Scenario,
    groups: &[Unrouted],
) -> Result<Vec<f64>, Fault> {
    let mut priorities = vec![0.0; groups.len()];
    order.rank(context, scenario, groups, &mut priorities)?;
    match priorities.iter().any(|priority| priority.is_nan()) {
        true => Err(Fault("it gave a priority that is not a number".into())),
        // Adding 0 turns -0 into 0, so that the two sort as equal.
        false => Ok(priorities.into_iter().map(|priority| priority + 0.0).collect()),
    }
}
