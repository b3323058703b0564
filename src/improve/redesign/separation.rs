//! Looks for cuts that are short of room. It is a local search: the worst failure for some nodes, then the worst nodes for
//! that failure.

use std::sync::Arc;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::cut::Cut;
use super::id_set::IdSet;
use super::layout::WorkingLayout;
use super::noise::noise;
use crate::network::{EventId, Failure, NodeId};
use crate::plan::LightpathId;
use crate::strategy::improvement::Random;

#[derive(Default)]
pub struct Separation {
    /// The nodes under study.
    nodes: Vec<NodeId>,
    inside: IdSet<NodeId>,
    /// The lightpaths that the failure under study takes down.
    down: IdSet<LightpathId>,
    /// By event: what it takes from the lightpaths that leave them. It is 0 but for the `hitting` ones.
    losses: Vec<i32>,
    hitting: Vec<EventId>,
    /// By node: how the weight of the cut changes if it changes sides. It is known for the nodes `seen`.
    changes: Vec<i32>,
    seen: IdSet<NodeId>,
    /// In arcs looked at.
    pub work: u64,
}

impl Separation {
    fn set_nodes(&mut self, layout: &WorkingLayout<'_>, nodes: &[NodeId]) {
        self.inside.clear(layout.problem.instance.nodes.len());
        self.nodes.clear();
        self.nodes.extend(nodes.iter().filter(|&&node| self.inside.insert(node)));
    }

    /// The cut of any nodes and failure.
    pub fn cut_of(
        &mut self,
        layout: &WorkingLayout<'_>,
        nodes: &[NodeId],
        failure: Failure,
        grain: usize,
    ) -> Cut {
        self.set_nodes(layout, nodes);
        self.cut(layout, failure, grain, self.slack(layout, failure, grain))
    }

    fn slack(&self, layout: &WorkingLayout<'_>, failure: Failure, grain: usize) -> i32 {
        Cut::slack(layout, (&self.nodes, |node| self.inside.has(node)), failure, grain)
    }

    fn cut(&self, layout: &WorkingLayout<'_>, failure: Failure, grain: usize, slack: i32) -> Cut {
        let all = layout.problem.instance.nodes.len();
        let mut nodes = match 2 * self.nodes.len() > all {
            true => NodeId::all(all).filter(|&node| !self.inside.has(node)).collect(),
            false => self.nodes.clone(),
        };
        nodes.sort_unstable();
        let failure = match failure {
            Failure::Double(first, second) => Failure::Double(first.min(second), first.max(second)),
            other => other,
        };
        let exempt = Cut::cut_off(layout, &nodes, failure);
        Cut { nodes: Arc::from(nodes), failure, grain, exempt, slack, price: 0.0 }
    }

    /// A cut that is short of room, with these nodes or with others near them.
    pub fn near(&mut self, layout: &WorkingLayout<'_>, nodes: &[NodeId], random: &mut Random) -> Option<Cut> {
        let grain = random.random_range(0..layout.grains.count());
        self.set_nodes(layout, nodes);
        let failure = self.bad_failure(layout, grain, random)?;
        let slack = self.slack(layout, failure, grain);
        if slack < 0 {
            return Some(self.cut(layout, failure, grain, slack));
        }
        if !self.tighten(layout, failure, grain, random) {
            return None;
        }
        let other = self.bad_failure(layout, grain, random);
        let slacks =
            [Some(failure), other].into_iter().flatten().map(|it| (self.slack(layout, it, grain), it));
        let (slack, failure) = slacks.min_by_key(|&(slack, _)| slack).filter(|&(slack, _)| slack < 0)?;
        Some(self.cut(layout, failure, grain, slack))
    }

    /// About `size` nodes around a random one, with few links to the others.
    pub fn region(&mut self, layout: &WorkingLayout<'_>, size: usize, random: &mut Random) -> Vec<NodeId> {
        let topology = &layout.problem.topology;
        self.set_nodes(layout, &[NodeId::new(random.random_range(0..topology.node_count()))]);
        let mut next = 0;
        while next < self.nodes.len() && self.nodes.len() < size {
            let onward = topology.neighbours(self.nodes[next]).iter().map(|next| next.node);
            self.nodes.extend(onward.filter(|&node| self.inside.insert(node)));
            next += 1;
        }
        let steps = random.random_range(0..=size.min(64));
        self.move_nodes(
            |node| topology.neighbours(node).iter().map(|next| (next.node, 4)),
            steps,
            random.random(),
        );
        self.nodes.clone()
    }

    /// A failure that takes much from the lightpaths that leave the nodes.
    fn bad_failure(
        &mut self,
        layout: &WorkingLayout<'_>,
        grain: usize,
        random: &mut Random,
    ) -> Option<Failure> {
        let first = self.bad_event(layout, grain, None, random.random())?;
        let is_single = !layout.problem.events.is_paired(first) || random.random_ratio(1, 16);
        let second =
            if is_single { None } else { self.bad_event(layout, grain, Some(first), random.random()) };
        Some(second.map_or(Failure::Single(first), |second| Failure::Double(first, second)))
    }

    /// One of the worst events, after `first` if there is one. Those at the nodes' own links come first, since they are
    /// likely to stay bad when the lightpaths change.
    fn bad_event(
        &mut self,
        layout: &WorkingLayout<'_>,
        grain: usize,
        first: Option<EventId>,
        seed: u64,
    ) -> Option<EventId> {
        let WorkingLayout { problem, network, grains, groups, .. } = layout;
        let (inside, down) = (&self.inside, first.map_or(&[][..], |first| problem.events.links(first)));
        let is_parted = |[one, other]: [NodeId; 2]| inside.has(one) != inside.has(other);
        self.losses.resize(problem.events.count(), 0);
        for arc in self.nodes.iter().flat_map(|&node| network.arcs(node)).filter(|arc| !inside.has(arc.node))
        {
            let links = network.links(arc.lightpath);
            self.work += links.len() as u64;
            if down.iter().any(|link| links.contains(link)) {
                continue;
            }
            let moving =
                layout.groups_on(arc.lightpath).iter().filter(|&&group| is_parted(groups[group].terminals));
            let volumes = moving
                .map(|&group| groups[group].volume)
                .chain([network.unreserved()[arc.lightpath.index()]]);
            let loss: i32 = volumes.map(|volume| i32::from(grains.need(grain, volume))).sum();
            for &event in links.iter().flat_map(|&link| problem.events.hitting(link)).filter(|_| loss > 0) {
                self.hitting.extend((self.losses[event.index()] == 0).then_some(event));
                self.losses[event.index()] += loss;
            }
        }
        let blur = if seed & 3 == 0 { 4 } else { 1 };
        let mut score = |event: EventId| {
            let is_own = is_parted(problem.instance.links[problem.events.links(event)[0].index()].ends);
            let loss = std::mem::take(&mut self.losses[event.index()])
                * i32::from(first.is_none() || problem.events.is_paired(event));
            i64::from(loss) * (1024 + 128 * i64::from(is_own) + blur * noise(seed, event.0))
        };
        let scored = self.hitting.drain(..).map(|event| (score(event), event));
        scored.max().filter(|&(score, _)| score > 0).map(|(_, event)| event)
    }

    /// Moves nodes in and out so that `failure` leaves less slack, and says whether it has moved any.
    fn tighten(
        &mut self,
        layout: &WorkingLayout<'_>,
        failure: Failure,
        grain: usize,
        random: &mut Random,
    ) -> bool {
        let WorkingLayout { problem, network, grains, .. } = layout;
        let mut down = std::mem::take(&mut self.down);
        down.clear(network.lightpaths().len());
        down.extend(problem.events.down(failure).flat_map(|link| network.through(link)).copied());
        // As if each group went round just the lightpath that it has lost.
        let weight = |lightpath: LightpathId| match down.has(lightpath) {
            true => -layout
                .groups_on(lightpath)
                .iter()
                .map(|&group| grains.need(grain, layout.groups[group].volume))
                .sum::<i16>(),
            false => grains.room(grain, network.unreserved()[lightpath.index()]),
        };
        let arcs = |node| network.arcs(node).iter().map(|arc| (arc.node, i32::from(weight(arc.lightpath))));
        let steps = *[3, 6, 12].choose(random).unwrap_or(&0) + self.nodes.len().min(128) / 3;
        let has_moved = self.move_nodes(arcs, steps, random.random());
        self.down = down;
        has_moved
    }

    /// A pass of Fiduccia and Mattheyses: up to `steps` nodes change sides, each time the one that leaves the least weight
    /// on the arcs between the sides. The best sides on the way are kept. Says whether those are new ones.
    fn move_nodes<Arcs: Iterator<Item = (NodeId, i32)>>(
        &mut self,
        arcs: impl Fn(NodeId) -> Arcs,
        steps: usize,
        seed: u64,
    ) -> bool {
        let Self { nodes, inside, changes, seen, work, .. } = self;
        changes.resize(inside.capacity(), 0);
        seen.clear(inside.capacity());
        let (mut movable, mut moved) = (Vec::new(), Vec::new());
        let mut meet =
            |node: NodeId, inside: &IdSet<NodeId>, changes: &mut [i32], movable: &mut Vec<NodeId>| {
                if seen.insert(node) {
                    let of = |(other, weight): (NodeId, i32)| {
                        if inside.has(other) == inside.has(node) { weight } else { -weight }
                    };
                    changes[node.index()] = arcs(node).inspect(|_| *work += 1).map(of).sum();
                    movable.push(node);
                }
            };
        for &node in nodes.iter() {
            for (other, _) in arcs(node).filter(|&(other, weight)| weight != 0 && !inside.has(other)) {
                [node, other].into_iter().for_each(|end| meet(end, inside, changes, &mut movable));
            }
        }
        let (mut size, mut weight, mut best) = (nodes.len(), 0, (0, 0));
        while moved.len() < steps {
            let may_move = |node| if inside.has(node) { size > 1 } else { size + 1 < inside.capacity() };
            let places = (0..movable.len()).filter(|&place| may_move(movable[place]));
            let key = |&place: &usize| {
                256 * i64::from(changes[movable[place].index()]) + noise(seed, movable[place].0)
            };
            let Some(node) = places.min_by_key(key).map(|place| movable.swap_remove(place)) else { break };
            arcs(node)
                .filter(|arc| arc.1 != 0)
                .for_each(|(other, _)| meet(other, inside, changes, &mut movable));
            weight += changes[node.index()];
            size = if inside.toggle(node) { size + 1 } else { size - 1 };
            for (other, weight) in arcs(node) {
                changes[other.index()] +=
                    if inside.has(other) == inside.has(node) { 2 * weight } else { -2 * weight };
            }
            moved.push(node);
            best = if weight <= best.0 { (weight, moved.len()) } else { best };
        }
        *work += (moved.len() * movable.len()) as u64 / 2;
        moved.drain(best.1..).for_each(|node| _ = inside.toggle(node));
        nodes.retain(|&node| inside.has(node));
        nodes.extend(moved.iter().filter(|&&node| inside.has(node)));
        !moved.is_empty()
    }
}
