//! The kinds of lightpath that the relaxation tells apart.

use crate::bounds::reach::distances;
use crate::bounds::traffic::Traffic;
use crate::bounds::walks::{self, Revisits, Walk};
use crate::network::{Events, Failure, LinkId, NodeId};

/// Paths are listed one by one while they hold at most this many links, counted from both ends.
const PATH_LINK_LIMIT: usize = 400_000;
/// The most pairs of nodes within reach of each other that memory is spent on.
const PAIR_LIMIT: usize = 5_000_000;

/// Every possible lightpath has a candidate with the same ends, all of whose links it uses. Candidates are either
/// all the paths within the reach or, where those are too many, just their pairs of ends, with no links.
pub(super) struct Candidates {
    pub ends: Vec<[NodeId; 2]>,
    /// For each node, the candidates that end there, each after its other end.
    pub at: Vec<Vec<(NodeId, u32)>>,
    paths: Vec<Vec<LinkId>>,
}

impl Candidates {
    /// `None` where even the pairs are too many.
    pub fn new(traffic: &Traffic) -> Option<Self> {
        let (ends, paths) =
            match walks::list(traffic.instance, &traffic.topology, Revisits::Barred, PATH_LINK_LIMIT) {
                Ok(walks) => walks.into_iter().map(|walk| (walk.ends(), walk.links)).unzip(),
                Err(_) => (pairs_within_reach(traffic)?, Vec::new()),
            };
        let mut at = vec![Vec::new(); traffic.topology.node_count()];
        for (&[a, b], candidate) in ends.iter().zip(0..) {
            at[a.index()].push((b, candidate));
            at[b.index()].push((a, candidate));
        }
        Some(Self { ends, at, paths })
    }

    pub fn are_paths(&self) -> bool {
        !self.paths.is_empty()
    }

    pub fn links(&self, candidate: u32) -> &[LinkId] {
        self.paths.get(candidate as usize).map_or(&[], Vec::as_slice)
    }

    pub fn survives(&self, candidate: u32, events: &Events, failure: Failure) -> bool {
        !events.down(failure).any(|link| self.links(candidate).contains(&link))
    }

    /// Those that can stand for a lightpath along `walk`: one, unless it loops.
    pub fn within(&self, walk: &Walk) -> impl Iterator<Item = u32> {
        let is_within = |&candidate: &u32| self.links(candidate).iter().all(|link| walk.links.contains(link));
        self.joining(walk.ends()).filter(is_within)
    }

    pub fn joining(&self, [a, b]: [NodeId; 2]) -> impl Iterator<Item = u32> {
        self.at[a.index()].iter().filter(move |&&(other, _)| other == b).map(|&(_, candidate)| candidate)
    }

    /// The candidates of the lightpaths over one link. Enough of these meet any requirement.
    pub fn shortest(&self, traffic: &Traffic) -> Vec<u32> {
        let usable =
            LinkId::all(traffic.instance.links.len()).filter(|&link| traffic.instance.is_usable(link));
        let joining = usable.flat_map(|link| self.joining(traffic.instance.links[link.index()].ends));
        joining.filter(|&candidate| self.links(candidate).len() <= 1).collect()
    }
}

fn pairs_within_reach(traffic: &Traffic) -> Option<Vec<[NodeId; 2]>> {
    let nodes = traffic.topology.node_count();
    let mut pairs = Vec::new();
    for origin in NodeId::all(nodes) {
        let distances = distances(traffic, origin, traffic.instance.reach.0);
        let later = NodeId::all(nodes).skip(origin.index() + 1);
        pairs.extend(later.filter(|node| distances[node.index()] < u64::MAX).map(|node| [origin, node]));
        if pairs.len() > PAIR_LIMIT {
            return None;
        }
    }
    Some(pairs)
}
