//! What the search keeps at each node in place of calling a rule that has made a promise.
//!
//! Each of these does just what the promise says, and counts the comparisons that it makes itself.

use crate::engine::search::buckets::Buckets;
use crate::engine::search::graph::CLOSED;
use crate::network::{Metres, NodeId};
use crate::strategy::Cost;
use crate::strategy::dominance::{Label, LabelId, Labels, Tally};

/// For the logical layer: by node, the cost from which new labels are turned away.
#[derive(Default)]
pub struct Cutoffs {
    cutoffs: Vec<Cost>,
    pub removed: u64,
}

impl Cutoffs {
    pub fn reset(&mut self, nodes: usize) {
        self.cutoffs.clear();
        self.cutoffs.resize(nodes, CLOSED);
        self.removed = 0;
    }

    #[inline(always)]
    pub fn at(&self, node: NodeId) -> Cost {
        self.cutoffs[node.index()]
    }

    /// A closed arc fails this test too, so one branch serves both cases.
    #[inline(always)]
    pub fn screen(&mut self, label: &Label) -> bool {
        let is_too_dear = label.cost >= self.cutoffs[label.node.index()];
        self.removed += u64::from(is_too_dear & (label.cost != CLOSED));
        !is_too_dear
    }

    /// Turns away from now on what costs `slack` more than `label`.
    #[inline(always)]
    pub fn lower(&mut self, label: &Label, slack: Cost) {
        let cutoff = &mut self.cutoffs[label.node.index()];
        *cutoff = label.cost.saturating_add(slack).min(*cutoff);
    }

    /// Makes `label` the one label of its node. The one before it is dropped when it leaves the queue.
    #[inline(always)]
    pub fn replace(&mut self, label: &Label) {
        let before = std::mem::replace(&mut self.cutoffs[label.node.index()], label.cost);
        self.removed += u64::from(before != CLOSED);
    }

    #[inline(always)]
    pub fn is_replaced(&self, label: &Label) -> bool {
        label.cost > self.cutoffs[label.node.index()]
    }

    pub fn tally(&self) -> Tally {
        Tally { comparisons: self.removed, removed: self.removed, ..Tally::default() }
    }
}

/// What a promise compares of a physical label.
#[derive(Clone, Copy)]
struct Point {
    segment: Metres,
    cost: Cost,
    id: LabelId,
}

impl Point {
    #[inline(always)]
    fn of(id: LabelId, label: &Label) -> Self {
        Self { segment: label.segment, cost: label.cost, id }
    }

    #[inline(always)]
    fn is_no_worse_than(&self, other: &Self) -> bool {
        (self.cost <= other.cost) & (self.segment <= other.segment)
    }
}

/// For `Promise::Removes`: by node, the physical labels of which none is as cheap and as short as another.
#[derive(Default)]
pub struct ParetoFronts {
    points: Buckets<Point>,
    pub tally: Tally,
}

impl ParetoFronts {
    pub fn reset(&mut self, nodes: usize) {
        self.points.reset(nodes);
        self.tally = Tally::default();
    }

    /// Whether no label at its node is as cheap and as short as `label`.
    #[inline(always)]
    pub fn screen(&mut self, label: &Label) -> bool {
        let (rivals, own) = (&self.points[label.node.index()], Point::of(LabelId(0), label));
        let stronger = rivals.iter().position(|rival| rival.is_no_worse_than(&own));
        self.tally.comparisons += stronger.map_or(rivals.len(), |place| place + 1) as u64;
        self.tally.removed += u64::from(stronger.is_some());
        stronger.is_none()
    }

    /// Removes the labels that are no cheaper and no shorter than `label`, and enters it.
    #[inline(always)]
    pub fn enter(&mut self, labels: &mut Labels, id: LabelId, label: &Label) {
        let (rivals, own) = (self.points.fill(label.node.index()), Point::of(id, label));
        let before = rivals.len();
        if rivals.iter().fold(false, |any, rival| any | own.is_no_worse_than(rival)) {
            rivals
                .extract_if(.., |rival| own.is_no_worse_than(rival))
                .for_each(|rival| labels.remove(rival.id));
        }
        self.tally.comparisons += before as u64;
        self.tally.removed += (before - rivals.len()) as u64;
        rivals.push(own);
    }
}
