//! A working route over the lightpaths that are lit.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::id_set::IdSet;
use super::layout::WorkingLayout;
use super::noise::noise;
use crate::network::{Metres, NodeId};
use crate::plan::{GroupId, LightpathId};

/// The cost of a lightpath, to which up to half as much is added by chance, and that of each of its links.
const HOP: u32 = 512;
const LINK: u32 = 24;

#[derive(Clone, Copy, Default)]
struct Label {
    node: NodeId,
    over: LightpathId,
    parent: u32,
    cost: u32,
    length: Metres,
}

/// What a search is asked for.
pub struct Request<'r> {
    pub group: GroupId,
    /// Its last route. The new one may cost little more, and has the lightpaths of this one for less.
    pub before: &'r [LightpathId],
    pub barred: Option<LightpathId>,
    /// Lightpaths that were lit for it, and so cost less too.
    pub favoured: &'r [LightpathId],
    pub seed: u64,
}

/// A greedy A* search. Each node is extended once, by the first label that has met no node twice.
#[derive(Default)]
pub struct Grooming {
    labels: Vec<Label>,
    queue: BinaryHeap<Reverse<u64>>,
    settled: IdSet<NodeId>,
    last_stops: IdSet<NodeId>,
    met: IdSet<NodeId>,
}

impl Grooming {
    pub fn search(&mut self, layout: &WorkingLayout<'_>, request: &Request<'_>) -> Option<Vec<LightpathId>> {
        let (WorkingLayout { problem, network, .. }, traffic) = (layout, layout.groups[request.group]);
        let ([mut source, mut target], nodes) = (traffic.terminals, problem.instance.nodes.len());
        if request.seed & 1 == 1 {
            std::mem::swap(&mut source, &mut target);
        }
        let (rest, hops) = (problem.shortest_paths.to(target), layout.hops_to(target));
        let is_open = |lightpath: LightpathId| {
            network.unreserved()[lightpath.index()] >= traffic.volume && Some(lightpath) != request.barred
        };
        self.last_stops.clear(nodes);
        let mut into_target = network.arcs(target).iter().filter(|arc| is_open(arc.lightpath)).peekable();
        into_target.peek()?;
        self.last_stops.extend(into_target.map(|arc| arc.node));
        let most = (request.before.len() as u32 + 1) * (HOP * 3 / 2)
            + LINK * (network.links_of(request.before).count() as u32 + 8);
        let (longest, per_metre) =
            (layout.longest[request.group.index()], f64::from(HOP) / problem.instance.reach.0 as f64);

        self.settled.clear(nodes);
        self.labels.clear();
        self.labels.push(Label { node: source, ..Label::default() });
        self.queue.clear();
        self.queue.push(Reverse(0));
        let mut steps_left = 12 + 4 * request.before.len();
        while let Some(Reverse(key)) = self.queue.pop() {
            let (id, here) = (key as u32, self.labels[key as u32 as usize]);
            if self.settled.has(here.node) || !self.is_elementary(layout, here) {
                continue;
            }
            if here.node == target {
                return Some(Self::chain(&self.labels, here).map(|label| label.over).collect());
            }
            steps_left = steps_left.checked_sub(1)?;
            self.settled.insert(here.node);
            for arc in
                network.arcs(here.node).iter().filter(|arc| is_open(arc.lightpath) && !self.met.has(arc.node))
            {
                let (node, over) = (arc.node, arc.lightpath);
                let is_favoured = request.before.contains(&over) || request.favoured.contains(&over);
                let hop = if is_favoured { HOP * 3 / 4 } else { HOP + noise(request.seed, over.0) as u32 };
                let cost = here.cost + hop + LINK * network.links(over).len() as u32;
                let least =
                    if node == target { 0 } else { 2 * HOP - HOP * u32::from(self.last_stops.has(node)) };
                let to_go = least.max((per_metre * rest[node.index()].0 as f64) as u32);
                let (estimate, length) = (
                    cost + to_go + LINK * u32::from(hops[node.index()]),
                    here.length + network.length(&[over]),
                );
                if estimate <= most && length + rest[node.index()] <= longest {
                    self.queue.push(Reverse(u64::from(estimate) << 32 | self.labels.len() as u64));
                    self.labels.push(Label { node, over, parent: id, cost, length });
                }
            }
        }
        None
    }

    /// A label and its ancestors, but for the first.
    fn chain(labels: &[Label], last: Label) -> impl Iterator<Item = Label> + '_ {
        std::iter::successors(Some(last), |label| Some(labels[label.parent as usize]))
            .take_while(|label| label.cost > 0)
    }

    /// Whether the label's route meets no node twice. If so, `met` has its nodes.
    fn is_elementary(&mut self, layout: &WorkingLayout<'_>, last: Label) -> bool {
        self.met.clear(layout.problem.instance.nodes.len());
        self.met.insert(last.node);
        Self::chain(&self.labels, last).all(|label| {
            layout.network.nodes()[label.over.index()]
                .iter()
                .all(|&node| node == label.node || self.met.insert(node))
        })
    }
}
