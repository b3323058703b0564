//! The verifier's own picture of the network: its usable links, and which of them each event takes down.

use crate::network::{EventId, Failure, Instance, LinkId, NodeId};

pub struct Fibres<'a> {
    pub instance: &'a Instance,
    /// By node: its links within the reach, and their far ends.
    pub around: Vec<Vec<(LinkId, NodeId)>>,
    /// By event: the usable links that it takes down, ascending. No lightpath crosses any other.
    down: Vec<Vec<LinkId>>,
    /// By link: the events that have it in `down`.
    hitting: Vec<Vec<EventId>>,
}

impl<'a> Fibres<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let is_usable = |link: &LinkId| instance.links[link.index()].length <= instance.reach;
        let links = LinkId::all(instance.links.len());
        let mut around = vec![Vec::new(); instance.nodes.len()];
        for link in links.clone().filter(is_usable) {
            let [a, b] = instance.links[link.index()].ends;
            around[a.index()].push((link, b));
            around[b.index()].push((link, a));
        }
        let mut down: Vec<Vec<LinkId>> = links.map(|link| vec![link]).collect();
        for risk in &instance.risks {
            let at_nodes = risk.nodes.iter().flat_map(|node| &around[node.index()]).map(|&(link, _)| link);
            down.push(risk.links.iter().copied().chain(at_nodes).collect());
        }
        let mut hitting = vec![Vec::new(); instance.links.len()];
        for (event, links) in EventId::all(down.len()).zip(&mut down) {
            links.retain(is_usable);
            links.sort_unstable();
            links.dedup();
            links.iter().for_each(|link| hitting[link.index()].push(event));
        }
        Self { instance, around, down, hitting }
    }

    #[inline]
    pub fn down(&self, event: EventId) -> &[LinkId] {
        &self.down[event.index()]
    }

    #[inline]
    pub fn hitting(&self, link: LinkId) -> &[EventId] {
        &self.hitting[link.index()]
    }

    #[inline]
    pub fn is_down(&self, link: LinkId, failure: Failure) -> bool {
        failure.events().any(|event| self.down(event).binary_search(&link).is_ok())
    }
}
