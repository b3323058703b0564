//! Arc costs: what the search pays for each step of a path, and so which route it takes for the cheapest.

use super::{Context, Fault};
use crate::network::{LinkId, NodeId};

super::built_in! {
    paper,
    absolute_load,
    expected_load,
    kilometres,
}

/// The most that one arc may cost.
pub const DEAREST_ARC: f64 = 50_000.0;

/// Sets the costs of the paper's table of arcs.
pub trait ArcCost: Send {
    /// The cost of `arc`, from 0 to 50,000, where a link costs 1. `paper` is what the paper's table gives with the run's
    /// `alpha`, `beta`, `gamma` and `theta`.
    ///
    /// It is asked once for each lightpath when that is lit, and for all other arcs before the first search. The bound
    /// `minimum-hop` counts on a cost of 1 or more for each link, on either layer. A cost that makes the chosen bound
    /// overestimate ends the run.
    fn cost(&mut self, context: Context<'_>, arc: ArcKind<'_>, paper: f64) -> Result<f64, Fault>;
}

/// A row of the table of arcs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ArcKind<'a> {
    /// Starts a new lightpath at the node.
    Transmitter(NodeId),
    /// Ends a new lightpath at the node.
    Receiver(NodeId),
    /// Leads a new lightpath over the link, on which this many wavelengths are in use.
    Physical(LinkId, u32),
    /// Rides a lit lightpath with these links.
    Logical(&'a [LinkId]),
    /// No arc, but what is added to each arc over the link where a route should avoid it: the paper's gamma.
    Shunned(LinkId),
}
