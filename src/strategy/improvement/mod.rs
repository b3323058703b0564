//! Improvement moves: changes to the lightpaths and working routes of a finished plan that may leave fewer lightpaths.
//!
//! A move only proposes. The annealing or the local search then lays the new lightpaths on links, finds the new working
//! routes, and decides whether the change stays.

mod draw;
mod retired;

use super::{Fault, Strategy};
use crate::network::{Mbps, Metres, Neighbour, NodeId};
use crate::plan::{GroupId, LightpathId};
use crate::settings::{Kind, Parameter};
use draw::Draw;
pub(super) use retired::{RETIRED, retired};

super::built_in! {
    remove,
    merge,
    shift,
    swap,
    regroom,
    reroute,
    add,
    relay,
    bypass,
    junction,
}

/// The moves that are chosen by default.
pub const MOVES: &str = "remove,merge,shift,swap,regroom,reroute,add,relay,bypass,junction";

/// The generator that moves draw from.
pub type Random = rand_chacha::ChaCha8Rng;

/// A kind of move.
pub trait Improvement: Send {
    /// A change to try, or `None` if this draw found nothing worth trying.
    fn propose(&mut self, layout: &dyn Layout, random: &mut Random) -> Result<Option<Proposal>, Fault>;
}

/// A change to a plan.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Proposal {
    /// Lightpaths to put out, each once. The groups that work on them get new working routes.
    pub close: Vec<LightpathId>,
    /// The ends of lightpaths to light.
    pub open: Vec<[NodeId; 2]>,
    /// More groups that get new working routes.
    pub reroute: Vec<GroupId>,
}

/// The part of improvement that draws a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Cuts judge a change, and a worse one may stay.
    Annealing,
    /// Scenarios judge it, and it must not add a lightpath.
    LocalSearch,
}

impl Stage {
    /// The parameter that says how often a move is drawn in it.
    pub fn weight(self) -> &'static str {
        match self {
            Self::Annealing => "annealing_weight",
            Self::LocalSearch => "weight",
        }
    }
}

/// The lightpaths and working routes, as a move sees them. There is at least one group.
pub trait Layout {
    fn stage(&self) -> Stage;
    /// The lightpaths that are lit, but for the installed ones, which no move may put out.
    fn lightpaths(&self) -> &[LightpathId];
    /// Whether there is such a lightpath, installed or not.
    fn is_lit(&self, lightpath: LightpathId) -> bool;
    /// From one end to the other.
    fn nodes(&self, lightpath: LightpathId) -> &[NodeId];
    /// The bandwidth that no working route reserves.
    fn unreserved(&self, lightpath: LightpathId) -> Mbps;
    /// The groups whose working route uses it. With none, it is *spare*.
    fn groups_on(&self, lightpath: LightpathId) -> &[GroupId];
    /// False if counting shows that the lightpath cannot simply be taken from `end`. The annealing rules out none.
    fn is_surplus(&self, lightpath: LightpathId, end: NodeId) -> bool;

    /// The number of lightpaths that end at `node`, the installed ones too.
    fn degree(&self, node: NodeId) -> usize;
    fn lightpath_at(&self, node: NodeId, place: usize) -> LightpathId;
    fn neighbours(&self, node: NodeId) -> &[Neighbour];
    fn is_terminal(&self, node: NodeId) -> bool;
    /// The length of the shortest lightpath that could join two nodes, if there is one.
    fn distance(&self, ends: [NodeId; 2]) -> Option<Metres>;
    /// A *needy* node: one inside a cut that is short of room. One try may find none, and the local search has none.
    fn needy_node(&self, random: &mut Random) -> Option<NodeId>;

    fn group_count(&self) -> usize;
    fn terminals(&self, group: GroupId) -> [NodeId; 2];
    fn volume(&self, group: GroupId) -> Mbps;
    /// In order from either terminal. It is empty if the group is cut off.
    fn working_route(&self, group: GroupId) -> &[LightpathId];
}

pub const MOST_WEIGHT: f64 = 1000.0;

/// The parameters that every move has, with its weights in the annealing and in the local search.
pub fn weights([annealing, local_search]: [f64; 2]) -> [Parameter; 2] {
    let weight = |stage: Stage, default, help| {
        Parameter::new(stage.weight(), Kind::Real(0.0, MOST_WEIGHT), default, help)
    };
    [
        weight(
            Stage::LocalSearch,
            local_search,
            "How often the local search draws the move, against the others",
        ),
        weight(Stage::Annealing, annealing, "How often the annealing draws it"),
    ]
}

#[derive(Clone, Copy)]
struct BuiltIn(fn(&mut Draw<'_>) -> Option<Proposal>);

impl Improvement for BuiltIn {
    fn propose(&mut self, layout: &dyn Layout, random: &mut Random) -> Result<Option<Proposal>, Fault> {
        Ok(self.0(&mut Draw { layout, random }))
    }
}

fn weighted(
    name: &str,
    help: &str,
    defaults: [f64; 2],
    propose: fn(&mut Draw<'_>) -> Option<Proposal>,
) -> Strategy {
    weights(defaults)
        .into_iter()
        .fold(Strategy::improvement(name, help, move |_| BuiltIn(propose)), Strategy::with)
}
