//! A lean A* on both layers, at the paper's costs, with no regard to wavelengths.

use crate::network::{Metres, NodeId};
use crate::solver::prefetch::prefetch;
use crate::solver::problem::Problem;
use crate::solver::search::queue::Queue;
use crate::solver::search::terrain::Terrain;
use crate::solver::search::{Path, Query};
use crate::strategy::Cost;
use crate::strategy::dominance::{Label, LabelId, Layer, Step};

/// A dearer physical label is kept only if it is shorter by this part of the reach.
const MARGINS: u64 = 32;

/// The best labels so far at one node.
#[derive(Clone, Copy)]
struct Records {
    logical: Cost,
    /// The cheapest physical label, and the length of its lightpath.
    physical: Cost,
    segment: Metres,
    /// The shortest lightpath among the physical labels that were extended.
    shortest: Metres,
}

const NO_RECORDS: Records = Records {
    logical: Cost::MAX,
    physical: Cost::MAX,
    segment: Metres(u64::MAX),
    shortest: Metres(u64::MAX),
};

pub struct Dash {
    labels: Vec<Label>,
    queue: Queue,
    records: Vec<Records>,
    alpha: Cost,
    margin: Metres,
}

impl Dash {
    pub fn new(problem: &Problem<'_>) -> Self {
        let records = vec![NO_RECORDS; problem.instance.nodes.len()];
        let margin = Metres(problem.instance.reach.0 / MARGINS);
        Self { labels: Vec::new(), queue: Queue::default(), records, alpha: problem.cost("alpha"), margin }
    }

    /// Those that the last search made.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    pub fn search(&mut self, query: &Query<'_>, terrain: &Terrain, [from, to]: [NodeId; 2]) -> Option<Path> {
        let estimates = query.problem.estimates(to);
        estimates.iter().step_by(16).for_each(prefetch);
        self.labels.drain(..).for_each(|label| self.records[label.node.index()] = NO_RECORDS);
        self.queue.reset(estimates[from.index()]);
        self.offer_logical(Label::start(from), estimates);
        while let Some(id) = self.queue.pop(|id| {
            self.records[self.labels[id.index()].node.index()].admit(&self.labels[id.index()], self.margin)
        }) {
            if self.labels.len() > query.label_limit {
                return None;
            }
            let label = Label { parent: id, ..self.labels[id.index()] };
            match label.layer {
                Layer::Logical => self.extend_logical(query, terrain, label, estimates),
                Layer::Physical => self.extend_physical(query, terrain, label, estimates),
            }
            if self.records[to.index()].logical != Cost::MAX {
                let end = self.labels.iter().rfind(|label| label.node == to && label.layer == Layer::Logical);
                let ancestry = std::iter::successors(end, |label| {
                    (label.step != Step::Start).then(|| &self.labels[label.parent.index()])
                });
                return Some(Path::along(ancestry));
            }
        }
        None
    }

    #[inline(always)]
    fn extend_logical(&mut self, query: &Query<'_>, terrain: &Terrain, from: Label, estimates: &[Cost]) {
        for arcs in terrain.arcs(query, from.node) {
            for arc in arcs {
                let cost = from.cost.saturating_add(terrain.arc_cost(arc, query));
                self.offer_logical(
                    Label { cost, node: arc.node, step: Step::Lightpath(arc.lightpath), ..from },
                    estimates,
                );
            }
        }
        let label = Label {
            cost: from.cost.saturating_add(self.alpha),
            step: Step::Transmitter,
            layer: Layer::Physical,
            ..from
        };
        if self.is_promising(&label) {
            self.offer_physical(label, estimates);
        }
    }

    #[inline(always)]
    fn extend_physical(&mut self, query: &Query<'_>, terrain: &Terrain, from: Label, estimates: &[Cost]) {
        let Query { problem, optical, .. } = *query;
        self.records[from.node.index()].shortest = from.segment;
        self.offer_logical(
            Label { segment: Metres(0), step: Step::Receiver, layer: Layer::Logical, ..from },
            estimates,
        );
        for next in problem.topology.neighbours(from.node) {
            let Some(surcharge) = terrain.link(next.link) else { continue };
            let cost =
                from.cost.saturating_add(optical.link_costs[next.link.index()].saturating_add(surcharge));
            let segment = from.segment + optical.spans[next.link.index()];
            let label = Label { segment, cost, node: next.node, step: Step::Link(next.link), ..from };
            if (segment <= problem.instance.reach) & self.is_promising(&label) {
                self.offer_physical(label, estimates);
            }
        }
    }

    #[inline(always)]
    fn is_promising(&self, label: &Label) -> bool {
        let (records, segment) = (&self.records[label.node.index()], label.segment + self.margin);
        (segment < records.shortest) & ((label.cost < records.physical) | (segment < records.segment))
    }

    #[inline(always)]
    fn offer_logical(&mut self, label: Label, estimates: &[Cost]) {
        let record = &mut self.records[label.node.index()].logical;
        if label.cost < *record {
            *record = label.cost;
            self.enqueue(label, estimates);
        }
    }

    #[inline(always)]
    fn offer_physical(&mut self, label: Label, estimates: &[Cost]) {
        let records = &mut self.records[label.node.index()];
        if label.cost < records.physical {
            (records.physical, records.segment) = (label.cost, label.segment);
        }
        self.enqueue(label, estimates);
    }

    #[inline(always)]
    fn enqueue(&mut self, label: Label, estimates: &[Cost]) {
        self.queue
            .push(label.cost.saturating_add(estimates[label.node.index()]), LabelId::new(self.labels.len()));
        self.labels.push(label);
    }
}

impl Records {
    /// Whether a queued label is still to be extended.
    #[inline(always)]
    fn admit(&self, label: &Label, margin: Metres) -> bool {
        match label.layer {
            Layer::Logical => label.cost == self.logical,
            Layer::Physical => label.segment + margin < self.shortest,
        }
    }
}
