//! The paper's Algorithm 2: a cheapest route on the two-layer graph, by extending partial paths that are called labels.

use std::ops::ControlFlow::{self, Break, Continue};

use super::feasibility::Feasibility;
use super::graph::{CLOSED, Graph};
use super::path::Path;
use super::queue::Queue;
use crate::engine::optical::LogicalArc;
use crate::engine::prefetch::prefetch;
use crate::engine::vector::Bits;
use crate::network::{Metres, NodeId};
use crate::strategy::Cost;
use crate::strategy::dominance::{Label, LabelId, Labels, Layer, Step};

/// Where the cost of a path stops growing, so that it is not taken for [`CLOSED`].
const DEAREST: Cost = CLOSED / 2;

/// Decides which labels a search keeps: line 13 of Algorithm 2.
pub trait LabelStore {
    /// The cost from which it turns away all logical labels at `node`, now and later. Those need not be offered.
    #[inline(always)]
    fn cutoff(&self, _node: NodeId) -> Cost {
        CLOSED
    }

    /// Learns of labels that were not offered because of the cutoff.
    #[inline(always)]
    fn count_turned_away(&mut self, _labels: u32) {}

    /// Adds `label` to `labels`, unless its cost is [`CLOSED`], it has no wavelength, it is dominated or it is not feasible.
    fn admit(
        &mut self,
        labels: &mut Labels,
        label: Label,
        is_feasible: impl FnOnce(&Labels) -> bool,
    ) -> Option<LabelId>;

    /// Lets a label that was just admitted dominate the others at its node, and puts it among them.
    fn enter(&mut self, labels: &mut Labels, id: LabelId, label: &Label);

    /// Whether a label that leaves the queue is still to be extended.
    fn settle(&mut self, label: &Label) -> bool;

    /// Whether it can admit a path that returns to a logical node.
    fn allows_revisits(&self) -> bool;
}

/// Where a search goes, and when it ends.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub source: NodeId,
    pub target: NodeId,
    /// By node: the bound on the cost to the target.
    pub estimates: &'a [Cost],
    pub label_limit: usize,
    /// Go on until the target is settled, and not only reached. The paper does not.
    pub to_optimality: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Found(LabelId),
    Exhausted,
    LabelLimit,
}

/// The memory of searches, which is kept from one to the next, and the count of their work.
#[derive(Default)]
pub struct Labeling {
    /// Those of the last search.
    pub labels: Labels,
    queue: Queue,
    feasibility: Feasibility,
    pub searches: u64,
    pub labels_made: u64,
    pub physical_labels: u64,
}

impl Labeling {
    #[inline(never)]
    pub fn search(&mut self, graph: Graph<'_>, goal: Goal<'_>, store: impl LabelStore) -> Outcome {
        let Self { labels, queue, feasibility, .. } = self;
        goal.estimates.iter().step_by(16).for_each(prefetch);
        labels.reset(graph.network.spectrum().len());
        queue.reset(goal.estimates[goal.source.index()]);
        feasibility.reset(graph.query, goal.source, store.allows_revisits());
        let Break(outcome) = Run { graph, goal, store, labels, queue, feasibility }.run();
        self.searches += 1;
        self.labels_made += self.labels.count() as u64;
        if graph.query.most_new > 0 {
            self.physical_labels += Label::count_physical(self.labels.as_slices().0);
        }
        outcome
    }

    /// The path that the last search found.
    pub fn path(&self, outcome: Outcome) -> Option<Path> {
        if let Outcome::Found(end) = outcome { Some(Path::along(self.labels.ancestry(end))) } else { None }
    }
}

/// One search under way. Its steps break off with the outcome.
struct Run<'a, Store> {
    graph: Graph<'a>,
    goal: Goal<'a>,
    store: Store,
    labels: &'a mut Labels,
    queue: &'a mut Queue,
    feasibility: &'a mut Feasibility,
}

impl<Store: LabelStore> Run<'_, Store> {
    /// Lines 1 to 5: extends the label with the smallest estimated cost, until one reaches the target.
    #[inline(always)]
    fn run(&mut self) -> ControlFlow<Outcome, std::convert::Infallible> {
        self.offer(Label::start(self.goal.source))?;
        while let Some(id) = self.queue.pop(|id| self.store.settle(&self.labels[id])) {
            if let Some(next) = self.queue.peek() {
                self.graph.network.arcs(self.labels[next].node).iter().step_by(5).take(3).for_each(prefetch);
            }
            if self.labels.count() > self.goal.label_limit {
                return Break(Outcome::LabelLimit);
            }
            let label = Label { parent: id, ..self.labels[id] };
            match label.layer {
                Layer::Logical if label.node == self.goal.target => return Break(Outcome::Found(id)),
                Layer::Logical => self.extend_logical(label)?,
                Layer::Physical => self.extend_physical(label)?,
            }
        }
        Break(Outcome::Exhausted)
    }

    /// Along each lit lightpath, and then into a new one.
    #[inline(always)]
    fn extend_logical(&mut self, from: Label) -> ControlFlow<Outcome> {
        for arcs in self.graph.arcs(from.node) {
            for arcs in arcs.chunks(u64::BITS as usize) {
                self.extend_over(from, arcs)?;
            }
        }
        let has_lit_none =
            || self.labels.ancestry(from.parent).all(|earlier| earlier.layer == Layer::Logical);
        if self.graph.query.most_new > 1 || (self.graph.query.most_new == 1 && has_lit_none()) {
            let cost = from.cost.saturating_add(self.graph.transmitter_cost(from.node)).min(DEAREST);
            self.offer(Label { cost, step: Step::Transmitter, layer: Layer::Physical, ..from })?;
        }
        Continue(())
    }

    /// Along up to 64 lit lightpaths. Most are closed or too dear, and sorting those out first takes no branch.
    #[inline(always)]
    fn extend_over(&mut self, from: Label, arcs: &[LogicalArc]) -> ControlFlow<Outcome> {
        let (graph, mut open, mut promising) = (self.graph, 0, 0);
        let cost_over = |arc| from.cost.saturating_add(graph.lightpath_cost(arc));
        for arc in arcs.iter().rev() {
            open = 2 * open + u64::from(cost_over(arc) != CLOSED);
            promising = 2 * promising + u64::from(cost_over(arc) < self.store.cutoff(arc.node));
        }
        for (place, arc) in Bits(promising).map(|place| (place, &arcs[place])) {
            let (cost, step) = (cost_over(arc), Step::Lightpath(arc.lightpath));
            if let end @ Break(_) =
                self.offer(Label { cost, node: arc.node, step, layer: Layer::Logical, ..from })
            {
                self.store.count_turned_away((open & !promising & !(u64::MAX << place)).count_ones());
                return end;
            }
        }
        self.store.count_turned_away((open & !promising).count_ones());
        Continue(())
    }

    /// Out of the new lightpath, and then along each link within the reach.
    #[inline(always)]
    fn extend_physical(&mut self, from: Label) -> ControlFlow<Outcome> {
        if from.step != Step::Transmitter {
            let cost = from.cost + self.graph.receiver_cost(from.node);
            self.offer(Label {
                segment: Metres(0),
                cost,
                step: Step::Receiver,
                layer: Layer::Logical,
                ..from
            })?;
        }
        for next in self.graph.topology.neighbours(from.node) {
            let step = Step::Link(next.link);
            let segment = from.segment + self.graph.network.spans()[next.link.index()];
            let Some(link_cost) = self.graph.link_cost(next.link) else { continue };
            if step != from.step && segment <= self.graph.reach {
                let cost = from.cost.saturating_add(link_cost).min(DEAREST);
                self.offer(Label { segment, cost, node: next.node, step, layer: Layer::Physical, ..from })?;
            }
        }
        Continue(())
    }

    /// Lines 6 to 14: ends the search if the label has reached the target, and else queues it unless it is discarded.
    ///
    /// Ending at once takes the last arc whatever it costs. So an arc that the strategy has made dearer waits its turn.
    #[inline(always)]
    fn offer(&mut self, label: Label) -> ControlFlow<Outcome> {
        let Self { graph, goal, store, labels, queue, feasibility } = self;
        let admitted = store.admit(
            labels,
            label,
            #[inline(always)]
            |labels| feasibility.admit(graph.network, labels, &label),
        );
        let Some(id) = admitted else { return Continue(()) };
        if label.layer == Layer::Logical
            && label.node == goal.target
            && !goal.to_optimality
            && !graph.is_dearer_than_in_paper(&label)
        {
            return Break(Outcome::Found(id));
        }
        store.enter(labels, id, &label);
        queue.push(label.cost.saturating_add(goal.estimates[label.node.index()]), id);
        Continue(())
    }
}
