//! The cuts of one and two links, labelled once so that asking about a scenario takes constant time.
//!
//! Each link outside a spanning forest draws a random 128-bit signature, and each forest link gets the XOR of those
//! whose cycle runs over it. A bridge then has signature 0, and two links form a cut exactly when their signatures are
//! equal, but for a chance of 2^-128 a pair (Pritchard and Thurimella's cycle-space sampling). In general, some
//! links are all that leave a set of nodes exactly when the XOR of their signatures is 0.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Instance, LinkId, Neighbour, NodeId, Topology};

/// Which failures part which nodes, counting usable links only.
#[derive(Clone, Debug)]
pub struct Cuts {
    component: Vec<u32>,
    /// Each node's place in depth-first order, and the forest link above it.
    visit: Vec<u32>,
    parent: Vec<Option<Neighbour>>,
    /// The places of the nodes beneath each forest link; empty for other links.
    beneath: Vec<Range<u32>>,
    role: Vec<Role>,
    rings: Vec<Vec<LinkId>>,
    /// By link; 0 also for one beyond the reach.
    signatures: Vec<u128>,
    topology: Topology,
}

/// The most failed links for which signatures are trusted: a wrong answer then has a chance below 2^-96.
const MOST_SIGNED: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    InNoCut,
    Bridge,
    Ring(usize),
}

/// The cuts that part two nodes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Exposure {
    /// No usable path joins them even with no failure. The lists are then empty.
    pub apart: bool,
    /// Links that part them alone.
    pub bridges: Vec<LinkId>,
    /// Pairs of links that part them, neither being a bridge.
    pub pairs: Vec<PairedCuts>,
}

/// Any link of `one_side`, together with any link of `other_side`, is a cut.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PairedCuts {
    pub one_side: Vec<LinkId>,
    pub other_side: Vec<LinkId>,
}

impl Cuts {
    pub fn new(instance: &Instance, topology: &Topology) -> Self {
        let (nodes, links) = (instance.nodes.len(), instance.links.len());
        let mut cuts = Self {
            component: vec![u32::MAX; nodes],
            visit: vec![0; nodes],
            parent: vec![None; nodes],
            beneath: vec![0..0; links],
            role: vec![Role::InNoCut; links],
            rings: Vec::new(),
            signatures: Vec::new(),
            topology: topology.clone(),
        };
        let order = cuts.grow_forest(topology);
        cuts.signatures = cuts.sign_links(instance, &order);
        let mut alike: HashMap<u128, Vec<LinkId>> = HashMap::new();
        for link in LinkId::all(links).filter(|&link| instance.is_usable(link)) {
            match cuts.signatures[link.index()] {
                0 => cuts.role[link.index()] = Role::Bridge,
                signature => alike.entry(signature).or_default().push(link),
            }
        }
        cuts.rings = alike.into_values().filter(|ring| ring.len() > 1).collect();
        cuts.rings.sort_unstable();
        for (index, ring) in cuts.rings.iter().enumerate() {
            ring.iter().for_each(|link| cuts.role[link.index()] = Role::Ring(index));
        }
        cuts
    }

    /// Walks depth first, and returns the nodes in the order met.
    fn grow_forest(&mut self, topology: &Topology) -> Vec<NodeId> {
        let mut order = Vec::new();
        let mut components = 0;
        for root in NodeId::all(topology.node_count()) {
            if self.component[root.index()] != u32::MAX {
                continue;
            }
            let mut stack = vec![(root, None)];
            while let Some((node, parent)) = stack.pop() {
                if self.component[node.index()] == u32::MAX {
                    self.component[node.index()] = components;
                    self.visit[node.index()] = order.len() as u32;
                    self.parent[node.index()] = parent;
                    order.push(node);
                    let onward = topology.neighbours(node).iter();
                    stack.extend(onward.map(|next| (next.node, Some(Neighbour { node, link: next.link }))));
                }
            }
            components += 1;
        }
        let mut size = vec![1; order.len()];
        for node in order.iter().rev().map(|node| node.index()) {
            if let Some(parent) = self.parent[node] {
                self.beneath[parent.link.index()] = self.visit[node]..self.visit[node] + size[node];
                size[parent.node.index()] += size[node];
            }
        }
        order
    }

    fn sign_links(&self, instance: &Instance, order: &[NodeId]) -> Vec<u128> {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let mut signatures = vec![0u128; instance.links.len()];
        let mut leaving = vec![0u128; order.len()];
        for link in LinkId::all(signatures.len()) {
            if instance.is_usable(link) && self.beneath[link.index()].is_empty() {
                let signature = random.random();
                signatures[link.index()] = signature;
                instance.links[link.index()].ends.iter().for_each(|end| leaving[end.index()] ^= signature);
            }
        }
        for node in order.iter().rev().map(|node| node.index()) {
            if let Some(parent) = self.parent[node] {
                signatures[parent.link.index()] = leaving[node];
                leaving[parent.node.index()] ^= leaving[node];
            }
        }
        signatures
    }

    /// The number, from 0, of the connected part that holds `node`.
    pub fn component(&self, node: NodeId) -> usize {
        self.component[node.index()] as usize
    }

    pub fn component_count(&self) -> usize {
        self.component.iter().max().map_or(0, |&last| last as usize + 1)
    }

    /// The links that cut the network alone.
    pub fn bridges(&self) -> impl Iterator<Item = LinkId> + '_ {
        LinkId::all(self.role.len()).filter(|link| self.role[link.index()] == Role::Bridge)
    }

    /// Sets of links of which any two form a cut. Every 2-link cut without a bridge lies within one set.
    pub fn rings(&self) -> &[Vec<LinkId>] {
        &self.rings
    }

    #[inline]
    fn is_beneath(&self, link: LinkId, node: NodeId) -> bool {
        self.beneath[link.index()].contains(&self.visit[node.index()])
    }

    /// Whether the forest's path between the nodes runs over `link`.
    #[inline]
    fn lies_between(&self, link: LinkId, [a, b]: [NodeId; 2]) -> bool {
        self.is_beneath(link, a) != self.is_beneath(link, b)
    }

    /// Whether no path of usable links joins `nodes` while the links `down` have failed. A link may be named twice.
    ///
    /// That is so if some of them have signatures that cancel out, and an odd number of those lie on the forest's path
    /// between the nodes. Gaussian elimination finds out.
    #[inline]
    pub fn parts(&self, nodes: [NodeId; 2], down: impl Iterator<Item = LinkId> + Clone) -> bool {
        if self.component(nodes[0]) != self.component(nodes[1]) {
            return true;
        }
        if !down.clone().any(|link| self.lies_between(link, nodes)) {
            return false;
        }
        let (mut basis, mut size) = ([(0u128, false); MOST_SIGNED], 0);
        for (count, link) in down.clone().enumerate() {
            if count == MOST_SIGNED {
                let components = self.components_without(down);
                return components[nodes[0].index()] != components[nodes[1].index()];
            }
            let (mut signature, mut is_odd) = (self.signatures[link.index()], self.lies_between(link, nodes));
            for &(earlier, was_odd) in &basis[..size] {
                if signature ^ earlier < signature {
                    (signature, is_odd) = (signature ^ earlier, is_odd ^ was_odd);
                }
            }
            if signature == 0 && is_odd {
                return true;
            }
            basis[size] = (signature, is_odd);
            size += usize::from(signature != 0);
        }
        false
    }

    /// By node: a number that it shares with the nodes that it is still joined to while the links `down` have failed.
    /// This is the plain way to [`Cuts::parts`].
    pub fn components_without(&self, down: impl Iterator<Item = LinkId>) -> Vec<u32> {
        let (mut is_down, mut components) = (vec![false; self.role.len()], vec![u32::MAX; self.visit.len()]);
        down.for_each(|link| is_down[link.index()] = true);
        let mut stack = Vec::new();
        for root in NodeId::all(components.len()) {
            if components[root.index()] == u32::MAX {
                components[root.index()] = root.0;
                stack.push(root);
            }
            while let Some(node) = stack.pop() {
                for next in self.topology.neighbours(node) {
                    if components[next.node.index()] == u32::MAX && !is_down[next.link.index()] {
                        components[next.node.index()] = root.0;
                        stack.push(next.node);
                    }
                }
            }
        }
        components
    }

    /// The number of components that the failure of these distinct links adds, plus those of them that are beyond the
    /// reach. `None` if they are too many for signatures to tell.
    pub fn count_within(&self, links: &[LinkId]) -> Option<usize> {
        let (mut basis, mut size) = ([0u128; MOST_SIGNED], 0);
        for link in (links.len() <= MOST_SIGNED).then_some(links)? {
            let reduce = |signature: u128, earlier: &u128| signature.min(signature ^ earlier);
            basis[size] = basis[..size].iter().fold(self.signatures[link.index()], reduce);
            size += usize::from(basis[size] != 0);
        }
        Some(links.len() - size)
    }

    /// A key that is equal for links in series between `nodes`: a simple path between them uses all or none.
    pub fn series(&self, link: LinkId, nodes: [NodeId; 2]) -> (u128, bool) {
        (self.signatures[link.index()], self.lies_between(link, nodes))
    }

    /// All cuts of one or two links between `nodes`.
    pub fn exposure(&self, nodes: [NodeId; 2]) -> Exposure {
        if self.component(nodes[0]) != self.component(nodes[1]) {
            return Exposure { apart: true, ..Exposure::default() };
        }
        let mut exposure = Exposure::default();
        let mut crossed: BTreeMap<usize, usize> = BTreeMap::new();
        for mut node in nodes {
            while let Some(up) = self.parent[node.index()].filter(|up| self.lies_between(up.link, nodes)) {
                match self.role[up.link.index()] {
                    Role::Bridge => exposure.bridges.push(up.link),
                    Role::Ring(ring) => *crossed.entry(ring).or_default() += 1,
                    Role::InNoCut => {}
                }
                node = up.node;
            }
        }
        exposure.bridges.sort_unstable();
        for (ring, _) in crossed.into_iter().filter(|&(ring, count)| count < self.rings[ring].len()) {
            let (one_side, other_side) =
                self.rings[ring].iter().partition(|&&link| self.lies_between(link, nodes));
            exposure.pairs.push(PairedCuts { one_side, other_side });
        }
        exposure
    }
}
