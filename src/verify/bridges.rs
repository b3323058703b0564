//! Decides exactly whether failures part two nodes, by Tarjan's search for bridges.

use std::ops::Range;

use crate::network::{Instance, LinkId, NodeId};

const UNSEEN: u32 = u32::MAX;

/// For each node, its links within the reach and their far ends.
pub struct Fibres {
    around: Vec<Vec<(LinkId, NodeId)>>,
    links: usize,
}

/// The network less at most one link, ready for questions about one failure more.
pub struct Bridges {
    /// By node: its place in depth-first order, and the place of the first node of its connected part.
    place: Vec<u32>,
    part: Vec<u32>,
    /// By link: the places of the nodes that hang on it alone. Empty unless it is a bridge.
    hanging: Vec<Range<u32>>,
}

impl Fibres {
    pub fn new(instance: &Instance) -> Self {
        let mut around = vec![Vec::new(); instance.nodes.len()];
        for (id, link) in instance.links.iter().enumerate().filter(|(_, link)| link.length <= instance.reach)
        {
            let [a, b] = link.ends;
            around[a.index()].push((LinkId::new(id), b));
            around[b.index()].push((LinkId::new(id), a));
        }
        Self { around, links: instance.links.len() }
    }

    pub fn without(&self, removed: Option<LinkId>) -> Bridges {
        let nodes = self.around.len();
        let (mut place, mut part, mut hanging) =
            (vec![UNSEEN; nodes], vec![0; nodes], vec![0..0; self.links]);
        // By node: the earliest place that its subtree reaches without the link that led into it.
        let mut earliest = vec![UNSEEN; nodes];
        let (mut seen, mut path) = (0, Vec::new());
        for root in 0..nodes {
            let first_of_part = seen;
            if place[root] == UNSEEN {
                path.push((root, None, self.around[root].iter()));
            }
            while let Some(&mut (node, entrance, ref mut onward)) = path.last_mut() {
                if place[node] == UNSEEN {
                    (place[node], part[node]) = (seen, first_of_part);
                    seen += 1;
                }
                match onward.find(|&&(link, _)| Some(link) != removed && Some(link) != entrance) {
                    Some(&(link, next)) if place[next.index()] == UNSEEN => {
                        path.push((next.index(), Some(link), self.around[next.index()].iter()));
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
        Bridges { place, part, hanging }
    }
}

impl Bridges {
    /// Whether no path joins the nodes once `failed` is down as well.
    pub fn parts(&self, [a, b]: [NodeId; 2], failed: Option<LinkId>) -> bool {
        let hangs =
            |link: LinkId, node: NodeId| self.hanging[link.index()].contains(&self.place[node.index()]);
        self.part[a.index()] != self.part[b.index()]
            || failed.is_some_and(|link| hangs(link, a) != hangs(link, b))
    }
}
