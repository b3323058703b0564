//! The labeling of the quick search. A label is compared with the best at its node, and with no others.
//!
//! It watches neither wavelengths nor loops, and takes labels whose estimates differ by less than a [`STEP`] in any order.
//! A label is written before it is known to be kept, which spares the branch that is hardest to predict.

use std::hint::select_unpredictable;

use super::graph::{CLOSED, Graph};
use super::path::{Leg, Path};
use crate::network::{LinkId, NodeId};
use crate::plan::LightpathId;
use crate::strategy::{COST_UNIT, Cost};

/// A dearer physical label is kept only if it is shorter by this part of the reach.
const MARGINS: u64 = 32;
/// The estimates that share a bucket of the queue, and the buckets. Labels beyond the last are never taken.
const STEP: Cost = COST_UNIT / 4;
const BUCKETS: usize = 1 << 16;
/// In place of a label.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
struct Label {
    /// The length of the lightpath under way, in metres.
    segment: u64,
    cost: Cost,
    node: NodeId,
    /// The link or lightpath by which it was reached, where the parent lies on the same layer.
    over: u32,
    parent: u32,
    /// The label that was put into its bucket before it.
    below: u32,
    is_physical: bool,
}

/// The best labels so far at one node.
#[derive(Clone, Copy)]
struct Best {
    logical: Cost,
    /// The cheapest physical label, and the length of its lightpath.
    physical: Cost,
    segment: u64,
    /// The shortest lightpath among the physical labels that were extended.
    shortest: u64,
}

impl Best {
    const NONE: Self = Self { logical: CLOSED, physical: CLOSED, segment: u64::MAX, shortest: u64::MAX };
}

/// The memory of searches. Between them, no node has a best label and no bucket has any.
#[derive(Default)]
pub struct CoarseSearch {
    /// The first `count` are those of the last search.
    labels: Vec<Label>,
    count: usize,
    /// By node.
    best: Vec<Best>,
    /// By bucket: its newest label.
    tops: Vec<u32>,
}

impl CoarseSearch {
    /// The labels of the last search: all, and the physical ones.
    pub fn counts(&self) -> [u64; 2] {
        let physical = self.labels[..self.count].iter().filter(|label| label.is_physical).count();
        [self.count as u64, physical as u64]
    }

    /// A cheap path between `ends`. `estimates` is the bound, by node.
    pub fn search(&mut self, graph: Graph<'_>, ends: [NodeId; 2], estimates: &[Cost]) -> Option<Path> {
        self.best.resize(estimates.len(), Best::NONE);
        self.tops.resize(BUCKETS + 1, NONE);
        let (labels, best, tops) = (&mut self.labels, &mut self.best[..], &mut self.tops[..]);
        let (lowest, margin) = (estimates[ends[0].index()], graph.reach.0 / MARGINS);
        let mut run = Run { labels, count: 0, best, tops, estimates, lowest, current: 0, last: 0, margin };
        let found = run.run(graph, ends);
        let Run { count, current, last, .. } = run;
        self.count = count;
        self.tops[current..=last].fill(NONE);
        self.labels[..count].iter().for_each(|label| self.best[label.node.index()] = Best::NONE);
        found.map(|end| self.path(end))
    }

    fn path(&self, mut label: Label) -> Path {
        let (mut legs, mut links) = (Vec::new(), Vec::new());
        while let Some(&parent) = self.labels.get(label.parent as usize) {
            match (parent.is_physical, label.is_physical) {
                (false, false) => legs.push(Leg::Lit(LightpathId(label.over))),
                (true, true) => links.push(LinkId(label.over)),
                (false, true) => legs.push(Leg::New(label.node, links.drain(..).rev().collect())),
                (true, false) => {}
            }
            label = parent;
        }
        legs.reverse();
        Path(legs)
    }
}

/// One search under way. Only the buckets from `current` to `last` have labels.
struct Run<'a> {
    labels: &'a mut Vec<Label>,
    count: usize,
    best: &'a mut [Best],
    tops: &'a mut [u32],
    estimates: &'a [Cost],
    /// The estimate of bucket 0.
    lowest: Cost,
    current: usize,
    last: usize,
    margin: u64,
}

impl Run<'_> {
    #[inline(always)]
    fn run(&mut self, graph: Graph<'_>, [source, target]: [NodeId; 2]) -> Option<Label> {
        self.offer_logical(Label { node: source, parent: NONE, ..Label::default() });
        loop {
            while self.tops[self.current] == NONE && self.current < self.last {
                self.current += 1;
            }
            let id = self.tops[self.current];
            if id == NONE || self.current == BUCKETS {
                return None;
            }
            let label = self.labels[id as usize];
            self.tops[self.current] = label.below;
            let (best, from) = (&mut self.best[label.node.index()], Label { parent: id, ..label });
            if label.is_physical {
                if label.segment + self.margin < best.shortest {
                    best.shortest = label.segment;
                    self.extend_physical(graph, from);
                }
            } else if label.node == target {
                return Some(label);
            } else if label.cost == best.logical {
                self.extend_logical(graph, from);
            }
        }
    }

    #[inline(always)]
    fn extend_logical(&mut self, graph: Graph<'_>, from: Label) {
        for arcs in graph.arcs(from.node) {
            for arc in arcs {
                let cost = from.cost.saturating_add(graph.lightpath_cost(arc));
                // Few of a node's many lightpaths pass, so here a branch is cheaper.
                if cost < self.best[arc.node.index()].logical {
                    self.offer_logical(Label { cost, node: arc.node, over: arc.lightpath.0, ..from });
                }
            }
        }
        if graph.query.most_new > 0 {
            let cost = from.cost.saturating_add(graph.transmitter_cost(from.node));
            self.offer_physical(Label { cost, is_physical: true, ..from }, true);
        }
    }

    /// A receiver right after the transmitter is no cheaper than the node's logical label, and so is not kept.
    #[inline(always)]
    fn extend_physical(&mut self, graph: Graph<'_>, from: Label) {
        let cost = from.cost.saturating_add(graph.receiver_cost(from.node));
        self.offer_logical(Label { segment: 0, cost, is_physical: false, ..from });
        for next in graph.topology.neighbours(from.node) {
            let segment = from.segment + graph.network.spans()[next.link.index()].0;
            let cost = from.cost.saturating_add(graph.link_cost(next.link).unwrap_or(CLOSED));
            let label = Label { segment, cost, node: next.node, over: next.link.0, ..from };
            self.offer_physical(label, (segment <= graph.reach.0) & (cost != CLOSED));
        }
    }

    #[inline(always)]
    fn offer_logical(&mut self, label: Label) {
        let best = &mut self.best[label.node.index()];
        let is_kept = label.cost < best.logical;
        best.logical = best.logical.min(label.cost);
        self.queue(label, is_kept);
    }

    #[inline(always)]
    fn offer_physical(&mut self, label: Label, is_feasible: bool) {
        let (best, segment) = (&mut self.best[label.node.index()], label.segment + self.margin);
        let may_be_extended = is_feasible & (segment < best.shortest);
        let (is_cheaper, is_shorter) =
            (may_be_extended & (label.cost < best.physical), segment < best.segment);
        best.physical = select_unpredictable(is_cheaper, label.cost, best.physical);
        best.segment = select_unpredictable(is_cheaper, label.segment, best.segment);
        self.queue(label, is_cheaper | (may_be_extended & is_shorter));
    }

    #[inline(always)]
    fn queue(&mut self, label: Label, is_kept: bool) {
        let above = label.cost.saturating_add(self.estimates[label.node.index()]).saturating_sub(self.lowest);
        let bucket =
            select_unpredictable(is_kept, ((above / STEP) as usize).min(BUCKETS), 0).max(self.current);
        if self.count == self.labels.len() {
            self.labels.resize(2 * self.count + 1, Label::default());
        }
        let top = &mut self.tops[bucket];
        self.labels[self.count] = Label { below: *top, ..label };
        *top = select_unpredictable(is_kept, self.count as u32, *top);
        self.count += usize::from(is_kept);
        self.last = self.last.max(bucket);
    }
}
