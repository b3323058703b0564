//! The paper's Algorithm 2.

use std::ops::ControlFlow::{self, Break, Continue};

use super::feasibility::Feasibility;
use super::queue::Queue;
use super::terrain::Terrain;
use super::{Path, Rules};
use crate::network::{LinkId, Mbps, Metres, NodeId, Scenario};
use crate::plan::LightpathId;
use crate::solver::SolveError;
use crate::solver::optical::{Optical, full_spectrum};
use crate::solver::problem::{Bandwidth, Problem};
use crate::solver::twins::Twins;
use crate::strategy::Cost;
use crate::strategy::dominance::{Label, LabelId, Labels, Layer, Search, Step};
use crate::strategy::reuse::Request;

/// Where the cost of a path stops growing. The largest cost stands for a closed arc.
const DEAREST: Cost = Cost::MAX / 2;

/// What to search for, and in which state of the network.
#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub problem: &'a Problem<'a>,
    pub optical: &'a Optical,
    pub twins: &'a Twins,
    /// By lightpath, in this scenario.
    pub room: &'a [Bandwidth],
    pub terminals: [NodeId; 2],
    pub volume: Bandwidth,
    pub scenario: Scenario,
    /// The group's working lightpaths, on which it needs no room.
    pub own: &'a [LightpathId],
    /// The paper's chi: the links that cost gamma more.
    pub unprotected: &'a [LinkId],
    /// With 0, no lightpath is lit; with 1, only one that starts at the source or follows lit ones. More is no limit.
    pub most_new: usize,
    /// By node, the bound on the cost to the target.
    pub estimates: &'a [Cost],
    pub label_limit: usize,
    /// Go on until the target is settled, and not only reached. The paper does not.
    pub to_optimality: bool,
}

/// How a search ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Found(LabelId),
    Exhausted,
    LabelLimit,
}

/// The memory of searches, kept from one to the next, and the count of their work.
pub struct Searcher {
    pub labels: Labels,
    queue: Queue,
    pub(super) terrain: Terrain,
    feasibility: Feasibility,
    spectrum: Vec<u64>,
    pub alpha: Cost,
    gamma: Cost,
    pub searches: u64,
    pub labels_made: u64,
}

/// One search under way.
struct Labeling<'a, 'q> {
    searcher: &'a mut Searcher,
    rules: &'a mut Rules,
    query: &'a Query<'q>,
    view: Search<'q>,
}

impl Query<'_> {
    pub fn request(&self) -> Request {
        Request { terminals: self.terminals, volume: Mbps(self.volume as u64), scenario: self.scenario }
    }
}

impl Searcher {
    pub fn new(problem: &Problem<'_>) -> Self {
        let (labels, queue, terrain, feasibility, searches, labels_made) = Default::default();
        let (spectrum, alpha, gamma) =
            (full_spectrum(problem.instance), problem.cost("alpha"), problem.cost("gamma"));
        Self { labels, queue, terrain, feasibility, spectrum, alpha, gamma, searches, labels_made }
    }

    pub fn search(&mut self, query: &Query<'_>, rules: &mut Rules) -> Result<Outcome, SolveError> {
        let view = Search {
            instance: query.problem.instance,
            request: query.request(),
            may_light: query.most_new > 0,
            words: query.optical.words,
            free: &query.optical.free,
            lightpath_nodes: &query.optical.nodes,
        };
        rules.begin(&view);
        self.labels.reset(query.optical.words);
        self.queue.reset(query.estimates[query.terminals[0].index()]);
        self.terrain.survey(query, self.gamma);
        self.feasibility.reset(query, rules.allow_revisits());
        let Break(outcome) = Labeling { searcher: self, rules, query, view }.run();
        self.searches += 1;
        self.labels_made += self.labels.count() as u64;
        rules.finish().map(|()| outcome)
    }

    /// The path that the last search found.
    pub fn path(&self, outcome: Outcome) -> Option<Path> {
        if let Outcome::Found(end) = outcome { Some(Path::to(&self.labels, end)) } else { None }
    }
}

impl Labeling<'_, '_> {
    /// Extends the label with the smallest estimated cost, until one reaches the target.
    fn run(&mut self) -> ControlFlow<Outcome, std::convert::Infallible> {
        let [source, target] = self.query.terminals;
        let is_closed = |arc| self.searcher.terrain.arc_cost(arc, self.query) == Cost::MAX;
        if self.query.most_new == 0 && self.query.optical.arcs[target.index()].iter().all(is_closed) {
            return Break(Outcome::Exhausted);
        }
        let start = Label {
            segment: Metres(0),
            cost: 0,
            node: source,
            step: Step::Start,
            parent: LabelId(0),
            layer: Layer::Logical,
            removed: false,
        };
        self.offer_fresh(start)?;
        loop {
            let Searcher { queue, labels, .. } = self.searcher;
            let Some(id) = queue.pop(|id| self.rules.is_live(&labels[id])) else {
                return Break(Outcome::Exhausted);
            };
            if labels.count() > self.query.label_limit {
                return Break(Outcome::LabelLimit);
            }
            let label = Label { parent: id, ..labels[id] };
            match label.layer {
                Layer::Logical if label.node == target => return Break(Outcome::Found(id)),
                Layer::Logical => self.extend_logical(label)?,
                Layer::Physical => self.extend_physical(label)?,
            }
        }
    }

    /// Along each lightpath with room, and then into a new one.
    #[inline(always)]
    fn extend_logical(&mut self, from: Label) -> ControlFlow<Outcome> {
        let query = self.query;
        for arc in &query.optical.arcs[from.node.index()] {
            let cost = from.cost.saturating_add(self.searcher.terrain.arc_cost(arc, query));
            if !self.rules.turn_away(arc.node, cost) {
                self.offer_fresh(Label {
                    cost,
                    node: arc.node,
                    step: Step::Lightpath(arc.lightpath),
                    ..from
                })?;
            }
        }
        if query.most_new > 1
            || (query.most_new == 1
                && self.searcher.labels.ancestry(from.parent).all(|earlier| earlier.layer == Layer::Logical))
        {
            let cost = from.cost.saturating_add(self.searcher.alpha).min(DEAREST);
            self.offer_fresh(Label { cost, step: Step::Transmitter, layer: Layer::Physical, ..from })?;
        }
        Continue(())
    }

    /// Out of the new lightpath, and then along each link within the reach that continues a wavelength.
    #[inline(always)]
    fn extend_physical(&mut self, from: Label) -> ControlFlow<Outcome> {
        let Query { problem, optical, .. } = *self.query;
        if from.step != Step::Transmitter && !self.rules.turn_away(from.node, from.cost) {
            self.offer_fresh(Label {
                segment: Metres(0),
                step: Step::Receiver,
                layer: Layer::Logical,
                ..from
            })?;
        }
        for next in problem.topology.neighbours(from.node) {
            let step = Step::Link(next.link);
            let segment = from.segment + problem.instance.links[next.link.index()].length;
            let Some(surcharge) = self.searcher.terrain.link(next.link) else { continue };
            if step == from.step || segment > problem.instance.reach {
                continue;
            }
            let cost = from
                .cost
                .saturating_add(optical.link_costs[next.link.index()].saturating_add(surcharge))
                .min(DEAREST);
            let label = Label { segment, cost, node: next.node, step, ..from };
            if let Some(id) = self.searcher.labels.push_continuing(label, optical.free_on(next.link)) {
                self.offer(id, &label)?;
            }
        }
        Continue(())
    }

    /// Offers a label that is not inside a new lightpath, and so has all wavelengths.
    #[inline(always)]
    fn offer_fresh(&mut self, label: Label) -> ControlFlow<Outcome> {
        let id = self.searcher.labels.push(label, &self.searcher.spectrum);
        self.offer(id, &label)
    }

    /// Queues the newest label, unless it is dominated or infeasible.
    #[inline(always)]
    fn offer(&mut self, id: LabelId, label: &Label) -> ControlFlow<Outcome> {
        let Searcher { labels, queue, feasibility, .. } = self.searcher;
        if !self.rules.screen(&self.view, labels, id, label) || !feasibility.admit(self.query, labels, label)
        {
            labels.pop();
            return Continue(());
        }
        if label.layer == Layer::Logical && label.node == self.query.terminals[1] && !self.query.to_optimality
        {
            return Break(Outcome::Found(id));
        }
        self.rules.enter(&self.view, labels, id, label);
        queue.push(label.cost.saturating_add(self.query.estimates[label.node.index()]), id);
        Continue(())
    }
}
