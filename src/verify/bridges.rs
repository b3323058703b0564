//! Decides exactly whether failures part two nodes, by Tarjan's search for bridges.

use std::cell::OnceCell;
use std::ops::Range;

use super::fibres::Fibres;
use crate::network::{Failure, LinkId, NodeId};

const UNSEEN: u32 = u32::MAX;

/// The network after some failure, ready for questions about the loss of one link more.
pub struct Bridges {
    /// By node: its place in depth-first order, and the place of the first node of its component.
    place: Vec<u32>,
    component: Vec<u32>,
    /// By link: the places of the nodes that hang on it alone. Empty unless it is a bridge.
    hanging: Vec<Range<u32>>,
}

/// The network in one scenario. Scenarios that differ only in their first event share their `bridges`.
pub struct SurvivingNetwork<'a> {
    pub failure: Failure,
    fibres: &'a Fibres<'a>,
    bridges: &'a Bridges,
    /// Without the links of all events. Only a first event of several links can need this.
    own_bridges: OnceCell<Bridges>,
}

impl Bridges {
    pub fn new(fibres: &Fibres, failure: Failure) -> Self {
        let (nodes, links) = (fibres.around.len(), fibres.instance.links.len());
        let (mut place, mut component, mut hanging) =
            (vec![UNSEEN; nodes], vec![0; nodes], vec![0..0; links]);
        let mut removed = vec![false; links];
        failure.events().flat_map(|event| fibres.down(event)).for_each(|link| removed[link.index()] = true);
        // By node: the earliest place that its subtree reaches without the link that led into it.
        let mut earliest = vec![UNSEEN; nodes];
        let (mut seen, mut path) = (0, Vec::new());
        for root in 0..nodes {
            let first_of_component = seen;
            if place[root] == UNSEEN {
                path.push((root, None, fibres.around[root].iter()));
            }
            while let Some(&mut (node, entrance, ref mut onward)) = path.last_mut() {
                if place[node] == UNSEEN {
                    (place[node], component[node]) = (seen, first_of_component);
                    seen += 1;
                }
                match onward.find(|&&(link, _)| !removed[link.index()] && Some(link) != entrance) {
                    Some(&(link, next)) if place[next.index()] == UNSEEN => {
                        path.push((next.index(), Some(link), fibres.around[next.index()].iter()));
                    }
                    Some(&(_, next)) => earliest[node] = earliest[node].min(place[next.index()]),
                    None => {
                        path.pop();
                        if let (Some(link), Some(&(parent, ..))) = (entrance, path.last()) {
                            earliest[parent] = earliest[parent].min(earliest[node]);
                            if earliest[node] >= place[node] {
                                hanging[link.index()] = place[node]..seen;
                            }
                        }
                    }
                }
            }
        }
        Self { place, component, hanging }
    }

    /// Whether no path joins the nodes, or none without some one of `links`.
    fn separates(&self, [a, b]: [NodeId; 2], links: &[LinkId]) -> bool {
        let hangs =
            |link: LinkId, node: NodeId| self.hanging[link.index()].contains(&self.place[node.index()]);
        self.component[a.index()] != self.component[b.index()]
            || links.iter().any(|&link| hangs(link, a) != hangs(link, b))
    }
}

impl<'a> SurvivingNetwork<'a> {
    /// `bridges` are those that the second event of `failure` leaves, or with no such event those of the whole network.
    pub fn new(fibres: &'a Fibres, failure: Failure, bridges: &'a Bridges) -> Self {
        Self { failure, fibres, bridges, own_bridges: OnceCell::new() }
    }

    /// Whether no usable path joins the nodes.
    pub fn separates(&self, nodes: [NodeId; 2]) -> bool {
        let links = self.failure.events().next().map_or(&[][..], |first| self.fibres.down(first));
        let own_bridges = || self.own_bridges.get_or_init(|| Bridges::new(self.fibres, self.failure));
        self.bridges.separates(nodes, links) || (links.len() > 1 && own_bridges().separates(nodes, &[]))
    }
}
