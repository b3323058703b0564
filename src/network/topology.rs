//! The links that lightpaths can use, arranged for walking.

use super::{Instance, LinkId, NodeId};

/// One link as seen from one of its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
#[non_exhaustive]
pub struct Neighbour {
    /// The other end.
    pub node: NodeId,
    /// The link.
    pub link: LinkId,
}

/// For each node, its links within the reach, in link order.
#[derive(Clone, Debug)]
pub struct Topology {
    starts: Vec<u32>,
    neighbours: Vec<Neighbour>,
}

impl Topology {
    /// The usable links of a valid instance.
    #[doc(hidden)]
    pub fn new(instance: &Instance) -> Self {
        let mut lists = vec![Vec::new(); instance.nodes.len()];
        for link in LinkId::all(instance.links.len()).filter(|&link| instance.is_usable(link)) {
            let [a, b] = instance.links[link.index()].ends;
            lists[a.index()].push(Neighbour { node: b, link });
            lists[b.index()].push(Neighbour { node: a, link });
        }
        let mut starts = vec![0];
        for list in &lists {
            starts.push(starts[starts.len() - 1] + list.len() as u32);
        }
        Self { starts, neighbours: lists.concat() }
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The usable links at `node`.
    #[inline]
    pub fn neighbours(&self, node: NodeId) -> &[Neighbour] {
        &self.neighbours[self.starts[node.index()] as usize..self.starts[node.index() + 1] as usize]
    }

    /// The fewest usable links from `origin` to each node; `u32::MAX` where there is no path.
    pub fn hops_from(&self, origin: NodeId) -> Vec<u32> {
        let mut hops = vec![u32::MAX; self.node_count()];
        hops[origin.index()] = 0;
        // The nodes in the order met. Each neighbour is written behind them, and counted if it is new, which takes no branch.
        let (mut met, mut count, mut next) = (vec![origin; hops.len() + 1], 1, 0);
        while next < count {
            let (node, onward) = (met[next], hops[met[next].index()] + 1);
            for neighbour in self.neighbours(node) {
                let known = &mut hops[neighbour.node.index()];
                met[count] = neighbour.node;
                count += usize::from(*known == u32::MAX);
                *known = onward.min(*known);
            }
            next += 1;
        }
        hops
    }
}
