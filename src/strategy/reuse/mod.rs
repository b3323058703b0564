//! Route reuse: which of the routes already made for its terminals a group takes, before any search.

use super::Fault;
use crate::network::{Mbps, NodeId, Scenario};

super::built_in! {
    first_fit,
    best_fit,
    own_first,
    none,
}

/// Chooses among existing routes.
pub trait Reuse: Send {
    /// Which routes it wants to see. It is asked once.
    fn shortlist(&self) -> Shortlist;

    /// The position in `candidates` of the route to take, or `None` to search instead.
    ///
    /// It is called only for [`Shortlist::UpTo`], with at least one candidate, the oldest first. Every candidate
    /// avoids the failed links and has room.
    fn choose(&mut self, _request: &Request, _candidates: &[Candidate]) -> Result<Option<usize>, Fault> {
        Ok(Some(0))
    }
}

/// The routes that the solver looks out for a strategy. All but `UpTo` need no call for each decision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shortlist {
    /// None: every decision is a search.
    Nothing,
    /// The oldest route that fits, which is taken.
    First,
    /// As `First`, but at level 2 all groups first try their own level-1 route for the second link.
    OwnThenFirst,
    /// At most this many of the oldest routes that fit, for [`Reuse::choose`].
    UpTo(usize),
}

/// A group that needs a route.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The source, where a search starts, and the target.
    pub terminals: [NodeId; 2],
    /// The group's volume.
    pub volume: Mbps,
    /// The scenario.
    pub scenario: Scenario,
}

/// An existing route that would do.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Candidate {
    /// The number of its lightpaths.
    pub lightpaths: u32,
    /// The number of its links.
    pub links: u32,
    /// The number of its lightpaths on which the group has no bandwidth reserved, and so takes some.
    pub borrowed: u32,
    /// The least room that would be left on one of those; 0 where there are none.
    pub least_room: Mbps,
    /// The room that would be left on those, summed.
    pub total_room: Mbps,
}
