//! Improvement moves: changes to the lightpaths of a finished plan that may leave fewer of them.
//!
//! A move only proposes. The engine lays new lightpaths on links, re-plans the scenarios that the change touches, and
//! undoes it unless all of them work out with no more lightpaths than before.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{Context, Strategy};
use crate::network::NodeId;
use crate::plan::{GroupId, LightpathId};
use crate::settings::{Kind, Parameter};

super::built_in! {
    remove,
    merge,
    shift,
    swap,
    regroom,
    reroute,
    split,
    ruin,
}

/// The generator that moves draw from.
pub type Random = rand_chacha::ChaCha8Rng;

/// A kind of move.
pub trait Improvement: Send {
    /// A change to try, or `None` if this draw found nothing worth trying.
    fn propose(&mut self, layout: &dyn Layout, random: &mut Random) -> Option<Proposal>;
}

/// A change to a plan.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proposal {
    /// Lightpaths to put out. The groups that work on them get new working routes.
    pub close: Vec<LightpathId>,
    /// The ends of lightpaths to light.
    pub open: Vec<[NodeId; 2]>,
    /// More groups that get new working routes.
    pub reroute: Vec<GroupId>,
    /// A group to halve first. The new half gets a new working route.
    pub split: Option<GroupId>,
    /// How many more lightpaths may be lit wherever a route is missing.
    pub allowance: usize,
}

/// The plan as a move sees it.
pub trait Layout {
    /// The lightpaths that are lit, but for the installed ones, which no move may put out.
    fn lightpaths(&self) -> &[LightpathId];
    fn ends(&self, lightpath: LightpathId) -> [NodeId; 2];
    /// Those of them that end at `node`.
    fn ending_at(&self, node: NodeId) -> Vec<LightpathId>;
    /// The nodes one link away.
    fn neighbours(&self, node: NodeId) -> Vec<NodeId>;
    /// Whether no working route uses the lightpath.
    fn is_spare(&self, lightpath: LightpathId) -> bool;
    /// The share of its capacity that working routes reserve.
    fn fill(&self, lightpath: LightpathId) -> f64;
    /// Whether, without the spare lightpath, the others at `end` still have room for that node's own traffic whichever
    /// two of its links fail.
    fn is_surplus(&self, lightpath: LightpathId, end: NodeId) -> bool;
    fn group_count(&self) -> usize;
    /// The share of a wavelength that the group fills.
    fn share(&self, group: GroupId) -> f64;
    fn working_route(&self, group: GroupId) -> &[LightpathId];
}

/// A built-in move, with the share of the draws that it gets.
fn weighted<T: Improvement + 'static>(
    name: &str,
    help: &str,
    weight: f64,
    make: fn(Context<'_>) -> T,
) -> Strategy {
    Strategy::improvement(name, help, make).with(Parameter::new(
        "weight",
        Kind::Real(0.0, 1000.0),
        weight,
        "How often the move is drawn, against the others",
    ))
}

/// A lightpath seen from one end.
#[derive(Clone, Copy)]
struct End {
    lightpath: LightpathId,
    near: NodeId,
    far: NodeId,
}

impl End {
    fn of(layout: &dyn Layout, lightpath: LightpathId, near: NodeId) -> Self {
        let [a, b] = layout.ends(lightpath);
        Self { lightpath, near, far: if a == near { b } else { a } }
    }

    /// One end of any lightpath.
    fn draw(layout: &dyn Layout, random: &mut Random) -> Option<Self> {
        let lightpath = *layout.lightpaths().choose(random)?;
        Some(Self::of(layout, lightpath, layout.ends(lightpath)[random.random_range(0..2)]))
    }

    /// The end of another lightpath at `node`.
    fn draw_other(self, layout: &dyn Layout, node: NodeId, random: &mut Random) -> Option<Self> {
        let lightpath = *layout.ending_at(node).choose(random).filter(|&&other| other != self.lightpath)?;
        Some(Self::of(layout, lightpath, node))
    }

    fn is_spare(&self, layout: &dyn Layout) -> bool {
        layout.is_spare(self.lightpath)
    }

    /// Whether it is spare, and its node does not need it for its own traffic.
    fn is_loose(&self, layout: &dyn Layout) -> bool {
        self.is_spare(layout) && layout.is_surplus(self.lightpath, self.near)
    }
}

/// A plan that is being improved has lightpaths, and so has groups.
fn any_group(layout: &dyn Layout, random: &mut Random) -> GroupId {
    GroupId::new(random.random_range(0..layout.group_count()))
}

/// The end of a random walk of up to `most` links.
fn wander(layout: &dyn Layout, from: NodeId, most: usize, random: &mut Random) -> NodeId {
    (0..random.random_range(0..=most))
        .fold(from, |node, _| layout.neighbours(node).choose(random).copied().unwrap_or(node))
}

/// The first of a few draws that gives something.
fn persist<T>(mut draw: impl FnMut() -> Option<T>) -> Option<T> {
    (0..8).find_map(|_| draw())
}
