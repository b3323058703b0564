//! The random choices that the built-in moves have in common.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::{Layout, Proposal, Random};
use crate::network::NodeId;
use crate::plan::{GroupId, LightpathId};

#[derive(Clone, Copy)]
pub enum Prefer {
    Any,
    /// The one with the most room of three lightpaths.
    Spare,
}

/// A lightpath seen from one end.
#[derive(Clone, Copy)]
pub struct End {
    pub lightpath: LightpathId,
    pub near: NodeId,
    pub far: NodeId,
}

pub struct Draw<'d> {
    pub layout: &'d dyn Layout,
    pub random: &'d mut Random,
}

/// The proposal to put out these lightpaths, and to light those.
pub fn trade(close: &[End], open: &[[NodeId; 2]]) -> Proposal {
    Proposal {
        close: close.iter().map(|end| end.lightpath).collect(),
        open: open.to_vec(),
        reroute: Vec::new(),
    }
}

impl Draw<'_> {
    /// The first of a few draws that gives something.
    pub fn retry<T>(&mut self, draw: impl Fn(&mut Self) -> Option<T>) -> Option<T> {
        (0..8).find_map(|_| draw(self))
    }

    pub fn is_surplus(&self, end: &End) -> bool {
        self.layout.is_surplus(end.lightpath, end.near)
    }

    /// The end of a random walk that avoids turning back. It mostly runs through a chain in one step.
    pub fn random_walk(&mut self, from: NodeId, least: usize, most: usize) -> NodeId {
        let (mut node, mut before, mut steps) = (from, from, self.random.random_range(least..=most));
        while steps > 0 {
            let ways = self.layout.neighbours(node);
            let Some(drawn) = ways.choose(self.random) else { break };
            let onward = [drawn].into_iter().chain(ways).find(|next| next.node != before).unwrap_or(drawn);
            (before, node) = (node, onward.node);
            let is_in_chain = self.layout.neighbours(node).len() == 2 && !self.layout.is_terminal(node);
            steps -= usize::from(!is_in_chain || self.random.random_ratio(1, 4));
        }
        node
    }

    pub fn needy(&mut self) -> Option<NodeId> {
        (0..12).find_map(|_| self.layout.needy_node(self.random))
    }

    /// The nearer of two needy nodes within reach.
    pub fn needy_near(&mut self, node: NodeId) -> Option<NodeId> {
        let layout = self.layout;
        let draw = |_| {
            layout.needy_node(self.random).and_then(|needy| Some((layout.distance([needy, node])?, needy)))
        };
        (0..24).filter_map(draw).take(2).min().map(|(_, needy)| needy)
    }

    /// An end at a needy node for half of the draws, as far as there are any.
    pub fn mostly_needy_end(&mut self) -> Option<End> {
        match self.random.random::<bool>().then(|| self.needy()).flatten() {
            Some(needy) => self.end_at(needy, Prefer::Any),
            None => self.any_end(Prefer::Any),
        }
    }

    fn ends(&self, lightpath: LightpathId) -> [NodeId; 2] {
        let nodes = self.layout.nodes(lightpath);
        [nodes[0], nodes[nodes.len() - 1]]
    }

    fn end_of(&self, lightpath: LightpathId, near: NodeId) -> End {
        let [one, other] = self.ends(lightpath);
        End { lightpath, near, far: if one == near { other } else { one } }
    }

    fn pick(
        &mut self,
        count: usize,
        at: impl Fn(usize) -> LightpathId,
        prefer: Prefer,
    ) -> Option<LightpathId> {
        let (draws, layout) = (if matches!(prefer, Prefer::Spare) { 3 } else { 1 }, self.layout);
        let drawn = (0..draws).filter_map(|_| (0..count).choose(self.random).map(&at));
        drawn.max_by_key(|&lightpath| layout.unreserved(lightpath))
    }

    pub fn end_at(&mut self, node: NodeId, prefer: Prefer) -> Option<End> {
        let layout = self.layout;
        let lightpath = self.pick(layout.degree(node), |place| layout.lightpath_at(node, place), prefer)?;
        Some(self.end_of(lightpath, node))
    }

    pub fn any_end(&mut self, prefer: Prefer) -> Option<End> {
        let lit = self.layout.lightpaths();
        let lightpath = self.pick(lit.len(), |place| lit[place], prefer)?;
        let near = self.ends(lightpath)[self.random.random_range(0..2)];
        Some(self.end_of(lightpath, near))
    }

    pub fn mostly_spare(&mut self) -> Prefer {
        if self.random.random_ratio(3, 4) { Prefer::Spare } else { Prefer::Any }
    }

    pub fn mostly_spare_end(&mut self) -> Option<End> {
        let prefer = self.mostly_spare();
        self.any_end(prefer)
    }

    /// The end of another lightpath, so many steps from `end`.
    pub fn end_near(&mut self, end: End, least: usize, most: usize) -> Option<End> {
        let node = self.random_walk(end.near, least, most);
        self.end_at(node, Prefer::Spare).filter(|other| other.lightpath != end.lightpath)
    }

    pub fn any_group(&mut self) -> GroupId {
        GroupId::new(self.random.random_range(0..self.layout.group_count()))
    }

    /// The group, mostly with the others that have its terminals and its first lightpath.
    pub fn with_siblings(&mut self, group: GroupId) -> Option<Vec<GroupId>> {
        let (layout, is_alone) = (self.layout, self.random.random_ratio(1, 3));
        let goes_along = |&other: &GroupId| {
            other == group || (!is_alone && layout.terminals(other) == layout.terminals(group))
        };
        Some(
            layout
                .groups_on(*layout.working_route(group).first()?)
                .iter()
                .copied()
                .filter(goes_along)
                .collect(),
        )
    }

    /// A *junction* is a node at which a working route changes lightpaths. Gives the route's group, and the two ends.
    pub fn junction(&mut self) -> Option<(GroupId, [End; 2])> {
        let layout = self.layout;
        let group =
            self.retry(|draw| Some(draw.any_group()).filter(|&group| layout.working_route(group).len() > 1))?;
        let (route, side) = (layout.working_route(group), self.random.random_range(0..2));
        let place = self.random.random_range(1..route.len());
        let two = [route[place - side], route[place + side - 1]];
        let node = self.ends(two[0]).into_iter().find(|end| self.ends(two[1]).contains(end))?;
        Some((group, two.map(|lightpath| self.end_of(lightpath, node))))
    }
}
