//! A chain of the fewest lit lightpaths, found breadth first from both terminals at once.

use std::ops::Range;

use crate::engine::optical::LogicalArc;
use crate::network::NodeId;
use crate::plan::LightpathId;

/// The arcs that are gathered before any is tried. One loop over many nodes' arcs has no branch that is hard to predict.
const GATHERED: usize = 48;

/// The lit lightpaths as one group sees them in one scenario.
pub trait LitGraph {
    /// Whether [`LitGraph::is_open`] costs more than the branch that spares it.
    const IS_SLOW: bool = false;

    fn node_count(&self) -> usize;

    /// The group's working route.
    fn own(&self) -> &[LightpathId];

    /// Whether a lightpath of that route has not failed.
    fn is_up(&self, own: LightpathId) -> bool;

    /// Adds the arcs that leave `node`, open or not. Those of the working route may be left out.
    fn gather(&self, node: NodeId, arcs: &mut Vec<LogicalArc>);

    /// Whether a lightpath has not failed, and has room.
    fn is_open(&self, lightpath: LightpathId) -> bool;

    fn ends(&self, lightpath: LightpathId) -> [NodeId; 2];
}

/// Side 0 starts at the source, and side 1 at the target.
#[derive(Default)]
pub struct BreadthFirst {
    /// By node: 0, or 1 more than the side that has reached it.
    marks: Vec<u8>,
    /// By side: the arc by which each node was reached, in their order, and how many there are. The lists have room for
    /// all nodes and one more, which lets an arc be tried without a branch.
    arrivals: [Vec<LogicalArc>; 2],
    counts: [usize; 2],
    gathered: Vec<LogicalArc>,
    /// Both arcs of each own lightpath that is up, with the node that they leave.
    own: Vec<(NodeId, LogicalArc)>,
}

impl BreadthFirst {
    /// The number of nodes that the last search reached.
    pub fn visited(&self) -> usize {
        self.counts[0] + self.counts[1]
    }

    /// The nodes that one side reached in the last search.
    pub fn reached(&self, side: usize) -> impl Iterator<Item = NodeId> + '_ {
        self.arrivals[side][..self.counts[side]].iter().map(|arrival| arrival.node)
    }

    pub fn has_reached(&self, side: usize, node: NodeId) -> bool {
        self.marks[node.index()] == 1 << side
    }

    /// The chain from the source to the target, or else the side that can go no further.
    #[inline(always)]
    pub fn search<Lit: LitGraph>(
        &mut self,
        graph: &Lit,
        terminals: [NodeId; 2],
    ) -> Result<Vec<LightpathId>, usize> {
        self.marks.clear();
        self.marks.resize(graph.node_count(), 0);
        for (side, node) in terminals.into_iter().enumerate() {
            self.arrivals[side].resize(self.marks.len() + 1, LogicalArc::default());
            self.arrivals[side][0].node = node;
            self.marks[node.index()] = 1 << side;
        }
        self.own.clear();
        for &lightpath in graph.own().iter().filter(|&&own| graph.is_up(own)) {
            let ([one, other], arc) = (graph.ends(lightpath), |node| LogicalArc { node, lightpath, cost: 0 });
            self.own.extend([(one, arc(other)), (other, arc(one))]);
        }
        self.counts = [1; 2];
        self.gathered.clear();
        graph.gather(terminals[0], &mut self.gathered);
        let (mut extended, is_dense) = ([0; 2], self.gathered.len() >= GATHERED / 2);
        loop {
            let side = usize::from(self.counts[1] - extended[1] < self.counts[0] - extended[0]);
            let mut front = std::mem::replace(&mut extended[side], self.counts[side])..self.counts[side];
            if front.is_empty() {
                return Err(side);
            }
            // Own lightpaths come first, since they need no room.
            self.gathered.clear();
            let leaving = self.own.iter().filter(|(from, _)| self.marks[from.index()] == 1 << side);
            self.gathered.extend(leaving.map(|&(_, arc)| arc));
            let mut joint = self.try_gathered(|_, _| true, side);
            if joint.is_none() && is_dense && extended[1 - side] > 0 {
                joint = self.look_for_joint(graph, side, front.clone());
            }
            while joint.is_none() && !front.is_empty() {
                self.gathered.clear();
                while self.gathered.len() < GATHERED
                    && let Some(place) = front.next()
                {
                    graph.gather(self.arrivals[side][place].node, &mut self.gathered);
                }
                joint = self.try_gathered(
                    #[inline(always)]
                    |lightpath, is_reached| !(Lit::IS_SLOW && is_reached) && graph.is_open(lightpath),
                    side,
                );
            }
            if let Some(joint) = joint {
                return Ok(self.chain(graph, joint));
            }
        }
    }

    /// The first open arc from `front` to the other side. Where nodes have many arcs there mostly is one, and no other arc
    /// need be tried.
    #[inline(always)]
    fn look_for_joint(
        &mut self,
        graph: &impl LitGraph,
        side: usize,
        front: Range<usize>,
    ) -> Option<LightpathId> {
        for arrival in &self.arrivals[side][front] {
            self.gathered.clear();
            graph.gather(arrival.node, &mut self.gathered);
            for arc in &self.gathered {
                if self.has_reached(1 - side, arc.node) && graph.is_open(arc.lightpath) {
                    return Some(arc.lightpath);
                }
            }
        }
        None
    }

    /// Goes along each open arc that was gathered, until one leads to the other side. `is_open` is also told
    /// whether this side has reached the arc's node already, so that the answer does not matter.
    #[inline(always)]
    fn try_gathered(
        &mut self,
        is_open: impl Fn(LightpathId, bool) -> bool,
        side: usize,
    ) -> Option<LightpathId> {
        let (arrivals, marks) = (&mut self.arrivals[side][..], &mut self.marks[..]);
        let (mut count, mut joint) = (self.counts[side], None);
        for arc in &self.gathered {
            let mark = marks[arc.node.index()];
            let is_open = is_open(arc.lightpath, mark == 1 << side);
            if mark & u8::from(is_open) << (1 - side) != 0 {
                joint = Some(arc.lightpath);
                break;
            }
            arrivals[count] = *arc;
            marks[arc.node.index()] = mark | u8::from(is_open) << side;
            count += usize::from(is_open & (mark == 0));
        }
        self.counts[side] = count;
        joint
    }

    /// The chain through a lightpath whose ends the two sides have reached.
    fn chain(&self, graph: &impl LitGraph, joint: LightpathId) -> Vec<LightpathId> {
        let mut chain = vec![joint];
        for side in [0, 1] {
            let [one, other] = graph.ends(joint);
            let mut node = if self.has_reached(side, one) { one } else { other };
            for arrival in self.arrivals[side][1..self.counts[side]].iter().rev() {
                if arrival.node == node {
                    chain.push(arrival.lightpath);
                    let [one, other] = graph.ends(arrival.lightpath);
                    node = if one == node { other } else { one };
                }
            }
            if side == 0 {
                chain.reverse();
            }
        }
        chain
    }
}

#[test]
fn it_finds_as_few_lightpaths_as_relaxing_all_of_them_again_and_again() {
    use rand::{RngExt, SeedableRng};

    /// By lightpath: its ends, and whether it is open. The own ones have no arcs.
    struct Plain(Vec<([NodeId; 2], bool)>, Vec<LightpathId>);
    impl LitGraph for Plain {
        fn node_count(&self) -> usize {
            60
        }
        fn own(&self) -> &[LightpathId] {
            &self.1
        }
        fn is_up(&self, own: LightpathId) -> bool {
            self.is_open(own)
        }
        fn gather(&self, from: NodeId, arcs: &mut Vec<LogicalArc>) {
            for lightpath in LightpathId::all(self.0.len()).filter(|other| !self.1.contains(other)) {
                let [one, other] = self.ends(lightpath);
                let onward = [(one, other), (other, one)].into_iter().filter(|ends| ends.0 == from);
                arcs.extend(onward.map(|(_, node)| LogicalArc { node, lightpath, cost: 0 }));
            }
        }
        fn is_open(&self, lightpath: LightpathId) -> bool {
            self.0[lightpath.index()].1
        }
        fn ends(&self, lightpath: LightpathId) -> [NodeId; 2] {
            self.0[lightpath.index()].0
        }
    }
    let (mut random, mut search, mut found) =
        (rand_chacha::ChaCha8Rng::seed_from_u64(1), BreadthFirst::default(), 0);
    for lightpaths in (40..240).chain([1000, 1500, 2000]) {
        let lightpath = |_| {
            let one = random.random_range(0..60);
            ([one, (one + random.random_range(1..20)) % 60].map(NodeId), random.random_bool(0.6))
        };
        let graph = Plain((0..lightpaths).map(lightpath).collect(), LightpathId::all(9).collect());
        let mut hops = [usize::MAX / 2; 60];
        hops[0] = 0;
        for (ends, _) in graph.0.iter().filter(|(_, is_open)| *is_open).cycle().take(60 * lightpaths) {
            let [one, other] = ends.map(NodeId::index);
            (hops[one], hops[other]) = (hops[one].min(hops[other] + 1), hops[other].min(hops[one] + 1));
        }
        let Ok(chain) = search.search(&graph, [0, 30].map(NodeId)) else {
            assert!(hops[30] > 60);
            continue;
        };
        let onward = |node, lightpath: &LightpathId| {
            let ([one, other], is_open) = graph.0[lightpath.index()];
            assert!(is_open && (one == node || other == node));
            if one == node { other } else { one }
        };
        assert_eq!((chain.len(), chain.iter().fold(NodeId(0), onward)), (hops[30], NodeId(30)));
        found += 1;
    }
    assert!((50..190).contains(&found), "{found}");
}
