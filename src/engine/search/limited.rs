//! The labeling search for a route of limited length. It takes over where the cheapest route is too long.
//!
//! Dominance rules know nothing of a route's length, and so would remove the dearer but shorter labels that are needed
//! here. This search calls none. A label dominates one that is no cheaper, no shorter, and has no shorter a segment.

use super::buckets::Buckets;
use super::dominance::has_common_wavelength;
use super::graph::{CLOSED, Graph};
use super::labeling::{Goal, LabelStore, Labeling};
use super::path::Path;
use crate::network::Metres;
use crate::strategy::dominance::{Label, LabelId, Labels, Step};

/// It gives up after this many labels, since its work grows with their square.
const MOST_LABELS: usize = 100_000;

/// The memory of such searches.
#[derive(Default)]
pub struct LimitedSearch {
    /// By label: the length of its path.
    lengths: Vec<Metres>,
    /// By node and layer: the labels that are not removed.
    fronts: Buckets<LabelId>,
}

impl LimitedSearch {
    pub fn search(&mut self, labeling: &mut Labeling, graph: Graph<'_>, goal: Goal<'_>) -> Option<Path> {
        self.fronts.reset(2 * graph.topology.node_count());
        let store = LengthFronts {
            memory: self,
            graph,
            rest: graph.query.state.problem.shortest_paths.to(goal.target),
            by_wavelength: graph.query.most_new > 0 && !has_common_wavelength(graph),
        };
        let outcome = labeling.search(graph, Goal { label_limit: MOST_LABELS, ..goal }, store);
        labeling.path(outcome)
    }
}

struct LengthFronts<'a> {
    memory: &'a mut LimitedSearch,
    graph: Graph<'a>,
    /// By node: the least length that is still to come.
    rest: &'a [Metres],
    /// Whether a label takes from a weaker one only the wavelengths that it has itself, as under rule 2.
    by_wavelength: bool,
}

impl LengthFronts<'_> {
    /// Lets `strong` strike at `weak` if it dominates it, and says whether `weak` is left.
    fn survives(&self, labels: &mut Labels, weak: LabelId, strong: LabelId) -> bool {
        let lengths = &self.memory.lengths;
        if labels[strong].cost <= labels[weak].cost
            && labels[strong].segment <= labels[weak].segment
            && lengths[strong.index()] <= lengths[weak.index()]
        {
            match self.by_wavelength {
                true => _ = labels.strike_shared(weak, strong),
                false => labels.remove(weak),
            }
        }
        !labels[weak].removed
    }
}

impl LabelStore for LengthFronts<'_> {
    fn admit(
        &mut self,
        labels: &mut Labels,
        label: Label,
        is_feasible: impl FnOnce(&Labels) -> bool,
    ) -> Option<LabelId> {
        let Graph { query, network, .. } = self.graph;
        let before = || self.memory.lengths[label.parent.index()];
        let length = match label.step {
            Step::Start => Metres(0),
            Step::Lightpath(lightpath) => before() + network.length(&[lightpath]),
            Step::Link(link) => before() + network.spans()[link.index()],
            Step::Transmitter | Step::Receiver => before(),
        };
        if label.cost == CLOSED || length + self.rest[label.node.index()] > query.longest {
            return None;
        }
        let id = match label.step {
            Step::Link(link) => labels.push_continuing(label, network.free_on(link))?,
            _ => labels.push(label, network.spectrum()),
        };
        self.memory.lengths.truncate(id.index());
        self.memory.lengths.push(length);
        let is_left =
            self.memory.fronts[label.bucket()].iter().all(|&rival| self.survives(labels, id, rival));
        let is_kept = is_left && is_feasible(labels);
        labels.keep_if(is_kept)
    }

    fn enter(&mut self, labels: &mut Labels, id: LabelId, label: &Label) {
        let mut front = std::mem::take(self.memory.fronts.fill(label.bucket()));
        front.retain(|&rival| self.survives(labels, rival, id));
        front.push(id);
        *self.memory.fronts.fill(label.bucket()) = front;
    }

    fn settle(&mut self, label: &Label) -> bool {
        !label.removed
    }

    fn allows_revisits(&self) -> bool {
        false
    }
}
