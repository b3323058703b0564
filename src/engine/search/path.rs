//! What a search finds.

use super::query::Query;
use crate::engine::optical::OpticalNetwork;
use crate::network::{Instance, LinkId, NodeId};
use crate::plan::LightpathId;
use crate::strategy::dominance::{Label, Step};

/// One lightpath of a path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Leg {
    Lit(LightpathId),
    /// To be lit from the node, over the links. Some wavelength is free on all of them.
    New(NodeId, Vec<LinkId>),
}

/// From the source to the target. No two of its new legs share a link.
#[derive(Debug, PartialEq, Eq)]
pub struct Path(pub Vec<Leg>);

impl Path {
    /// Over lit lightpaths alone.
    pub fn over(chain: &[LightpathId]) -> Self {
        Self(chain.iter().copied().map(Leg::Lit).collect())
    }

    /// From a label and its parents.
    pub fn along<'a>(ancestry: impl Iterator<Item = &'a Label>) -> Self {
        let (mut legs, mut links) = (Vec::new(), Vec::new());
        for label in ancestry {
            match label.step {
                Step::Lightpath(lightpath) => legs.push(Leg::Lit(lightpath)),
                Step::Link(link) => links.push(link),
                Step::Transmitter => legs.push(Leg::New(label.node, links.drain(..).rev().collect())),
                Step::Start | Step::Receiver => {}
            }
        }
        legs.reverse();
        Self(legs)
    }

    /// The same path, walked from its other end.
    pub fn reversed(mut self, instance: &Instance) -> Self {
        self.0.reverse();
        for leg in &mut self.0 {
            if let Leg::New(start, links) = leg {
                *start = links.iter().fold(*start, |node, link| instance.links[link.index()].opposite(node));
                links.reverse();
            }
        }
        self
    }

    /// The lightpaths that are lit already: all, if the search was to light none.
    pub fn lit(&self) -> Vec<LightpathId> {
        self.0
            .iter()
            .filter_map(|leg| if let Leg::Lit(lightpath) = leg { Some(*lightpath) } else { None })
            .collect()
    }

    /// The links of each new leg.
    pub fn new_legs(&self) -> impl Iterator<Item = &[LinkId]> {
        self.0.iter().filter_map(|leg| if let Leg::New(_, links) = leg { Some(&links[..]) } else { None })
    }

    /// Whether it meets no node twice on its way between `terminals`. Each node is then the end of two of its links, or
    /// of one and the path.
    pub fn is_elementary(
        &self,
        instance: &Instance,
        network: &OpticalNetwork,
        terminals: [NodeId; 2],
    ) -> bool {
        let ends = self.links(network).flat_map(|link| instance.links[link.index()].ends);
        occur_at_most(2, ends.chain(terminals).collect())
    }

    /// Whether its new legs can all be lit.
    pub fn can_be_lit(&self, network: &OpticalNetwork) -> bool {
        self.new_legs().all(|links| network.free_on_all(links).next().is_some())
            && occur_at_most(1, self.new_legs().flatten().collect())
    }

    /// Whether a path that was found for `query` earlier still has room, and can still be lit.
    pub fn fits(&self, query: &Query<'_>) -> bool {
        let has_room = |lit: &LightpathId| query.room[lit.index()] >= query.volume || query.own.contains(lit);
        self.lit().iter().all(has_room) && self.can_be_lit(&query.state.network)
    }

    /// All its links.
    pub fn links<'a>(&'a self, network: &'a OpticalNetwork) -> impl Iterator<Item = LinkId> + 'a {
        let of_leg = |leg: &'a Leg| match leg {
            Leg::Lit(lightpath) => network.links(*lightpath),
            Leg::New(_, links) => links,
        };
        self.0.iter().flat_map(of_leg).copied()
    }
}

fn occur_at_most<T: Ord>(times: usize, mut items: Vec<T>) -> bool {
    items.sort_unstable();
    items.windows(times + 1).all(|run| run[0] != run[times])
}
