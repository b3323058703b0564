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
use crate::solver::prefetch::prefetch;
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
    pub physical_labels: u64,
}

/// One search under way. It is compiled apart for `PLAIN` ones: see [`Rules::is_plain`].
struct Labeling<'a, 'q, const PLAIN: bool> {
    labels: &'a mut Labels,
    queue: &'a mut Queue,
    terrain: &'a Terrain,
    feasibility: &'a mut Feasibility,
    spectrum: &'a [u64],
    alpha: Cost,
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
        let (labels, queue, terrain, feasibility, searches, labels_made, physical_labels) =
            Default::default();
        let (spectrum, alpha, gamma) =
            (full_spectrum(problem.instance), problem.cost("alpha"), problem.cost("gamma"));
        Self {
            labels,
            queue,
            terrain,
            feasibility,
            spectrum,
            alpha,
            gamma,
            searches,
            labels_made,
            physical_labels,
        }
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
        query.estimates.iter().step_by(16).for_each(prefetch);
        self.labels.reset(query.optical.words);
        self.queue.reset(query.estimates[query.terminals[0].index()]);
        self.terrain.survey(query, self.gamma);
        self.feasibility.reset(query, rules.allow_revisits());
        let outcome = if rules.is_plain() {
            self.label::<true>(query, rules, view)
        } else {
            self.label::<false>(query, rules, view)
        };
        self.searches += 1;
        self.labels_made += self.labels.count() as u64;
        if query.most_new > 0 {
            self.physical_labels += Label::count_physical(self.labels.as_slices().0);
        }
        rules.finish().map(|()| outcome)
    }

    #[inline(never)]
    fn label<'q, const PLAIN: bool>(
        &mut self,
        query: &Query<'q>,
        rules: &mut Rules,
        view: Search<'q>,
    ) -> Outcome {
        let Self { labels, queue, terrain, feasibility, spectrum, alpha, .. } = self;
        let Break(outcome) = Labeling::<PLAIN> {
            labels,
            queue,
            terrain,
            feasibility,
            spectrum,
            alpha: *alpha,
            rules,
            query,
            view,
        }
        .run();
        outcome
    }

    /// The path that the last search found.
    pub fn path(&self, outcome: Outcome) -> Option<Path> {
        if let Outcome::Found(end) = outcome { Some(Path::along(self.labels.ancestry(end))) } else { None }
    }
}

impl<const PLAIN: bool> Labeling<'_, '_, PLAIN> {
    /// Extends the label with the smallest estimated cost, until one reaches the target.
    #[inline(always)]
    fn run(&mut self) -> ControlFlow<Outcome, std::convert::Infallible> {
        let [source, target] = self.query.terminals;
        let terrain = self.terrain;
        let mut last_arcs = terrain.arcs(self.query, target).into_iter().flatten();
        if self.query.most_new == 0 && last_arcs.all(|arc| terrain.arc_cost(arc, self.query) == Cost::MAX) {
            return Break(Outcome::Exhausted);
        }
        self.offer(Label::start(source))?;
        loop {
            let Self { queue, labels, .. } = self;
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
        for arcs in self.terrain.arcs(query, from.node) {
            for arc in arcs {
                let cost = from.cost.saturating_add(self.terrain.arc_cost(arc, query));
                if !self.rules.turn_away(arc.node, cost) {
                    self.offer(Label { cost, node: arc.node, step: Step::Lightpath(arc.lightpath), ..from })?;
                }
            }
        }
        if query.most_new > 1
            || (query.most_new == 1
                && self.labels.ancestry(from.parent).all(|earlier| earlier.layer == Layer::Logical))
        {
            let cost = from.cost.saturating_add(self.alpha).min(DEAREST);
            self.offer(Label { cost, step: Step::Transmitter, layer: Layer::Physical, ..from })?;
        }
        Continue(())
    }

    /// Out of the new lightpath, and then along each link within the reach that continues a wavelength.
    #[inline(always)]
    fn extend_physical(&mut self, from: Label) -> ControlFlow<Outcome> {
        let Query { problem, optical, .. } = *self.query;
        if from.step != Step::Transmitter && !self.rules.turn_away(from.node, from.cost) {
            self.offer(Label { segment: Metres(0), step: Step::Receiver, layer: Layer::Logical, ..from })?;
        }
        for next in problem.topology.neighbours(from.node) {
            let step = Step::Link(next.link);
            let segment = from.segment + optical.spans[next.link.index()];
            let Some(surcharge) = self.terrain.link(next.link) else { continue };
            if step == from.step || segment > problem.instance.reach {
                continue;
            }
            let cost = from
                .cost
                .saturating_add(optical.link_costs[next.link.index()].saturating_add(surcharge))
                .min(DEAREST);
            self.offer(Label { segment, cost, node: next.node, step, ..from })?;
        }
        Continue(())
    }

    /// Queues a label, unless it is dominated or infeasible.
    #[inline(always)]
    fn offer(&mut self, label: Label) -> ControlFlow<Outcome> {
        let Some(id) = self.admit(label) else { return Continue(()) };
        if label.layer == Layer::Logical && label.node == self.query.terminals[1] && !self.query.to_optimality
        {
            return Break(Outcome::Found(id));
        }
        if PLAIN {
            self.rules.enter_plain(self.labels, id, &label);
        } else {
            self.rules.enter(&self.view, self.labels, id, &label);
        }
        self.queue.push(label.cost.saturating_add(self.query.estimates[label.node.index()]), id);
        Continue(())
    }

    /// Stores a label that has a wavelength, survives the rules and is feasible.
    #[inline(always)]
    fn admit(&mut self, label: Label) -> Option<LabelId> {
        let Self { labels, rules, feasibility, query, .. } = self;
        if PLAIN {
            let is_kept = rules.screen_plain(&label) && feasibility.admit(query, labels, &label);
            return is_kept.then(
                #[inline(always)]
                || labels.push_plain(label),
            );
        }
        let id = match label.step {
            Step::Link(link) => labels.push_continuing(label, query.optical.free_on(link))?,
            _ => labels.push(label, self.spectrum),
        };
        if rules.screen(&self.view, labels, id, &label) && feasibility.admit(query, labels, &label) {
            return Some(id);
        }
        labels.pop();
        None
    }
}
