//! Lists the ways that a lightpath can take.

use std::ops::ControlFlow;

use crate::network::{Instance, Lightpath, LinkId, Metres, NodeId, Topology};

/// Distinct links in a chain within the reach, from a lower node to a higher one.
#[derive(Clone, Default)]
pub(super) struct Walk {
    pub nodes: Vec<NodeId>,
    pub links: Vec<LinkId>,
}

impl Walk {
    /// Those of the installed lightpaths, in order.
    pub fn installed(instance: &Instance) -> Vec<Self> {
        let walk = |lightpath: &Lightpath| {
            let (mut nodes, mut links) = (lightpath.nodes(instance), lightpath.links.clone());
            if nodes[0] > nodes[links.len()] {
                nodes.reverse();
                links.reverse();
            }
            Self { nodes, links }
        };
        instance.installed.iter().map(walk).collect()
    }

    pub fn ends(&self) -> [NodeId; 2] {
        [self.nodes[0], self.nodes[self.links.len()]]
    }
}

/// Whether a walk may meet a node again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Revisits {
    Allowed,
    Barred,
}

/// All walks; or, where those tried hold more than `link_limit` links in all, an error with the ones found so far.
pub(super) fn list(
    instance: &Instance,
    topology: &Topology,
    revisits: Revisits,
    link_limit: usize,
) -> Result<Vec<Walk>, Vec<Walk>> {
    let mut search =
        Search { instance, topology, revisits, link_limit, walk: Walk::default(), found: Vec::new() };
    let outcome = NodeId::all(topology.node_count()).try_for_each(|node| search.enter(node, Metres(0)));
    if outcome.is_break() { Err(search.found) } else { Ok(search.found) }
}

struct Search<'a> {
    instance: &'a Instance,
    topology: &'a Topology,
    revisits: Revisits,
    /// What is left of the limit. It also keeps the recursion shallow: no deeper than the root of twice the limit.
    link_limit: usize,
    walk: Walk,
    found: Vec<Walk>,
}

impl Search<'_> {
    fn enter(&mut self, node: NodeId, length: Metres) -> ControlFlow<()> {
        let Some(left) = self.link_limit.checked_sub(self.walk.links.len()) else {
            return ControlFlow::Break(());
        };
        self.link_limit = left;
        self.walk.nodes.push(node);
        if self.walk.nodes[0] < node {
            self.found.push(self.walk.clone());
        }
        for next in self.topology.neighbours(node) {
            let length = length + self.instance.links[next.link.index()].length;
            let repeats = || match self.revisits {
                Revisits::Allowed => self.walk.links.contains(&next.link),
                Revisits::Barred => self.walk.nodes.contains(&next.node),
            };
            if length <= self.instance.reach && !repeats() {
                self.walk.links.push(next.link);
                self.enter(next.node, length)?;
                self.walk.links.pop();
            }
        }
        self.walk.nodes.pop();
        ControlFlow::Continue(())
    }
}
