//! A shortcut for labeling where nothing may be lit, and rule 1 keeps the cheapest label at each node.
//!
//! Workers make millions of such labels. It makes the same ones in the same order as `labeling`, provided that all estimates
//! are whole numbers of links, as under the paper's costs. Labels with the same estimate then form a stack, and none is sorted.

use super::fronts::Cutoffs;
use crate::engine::optical::LogicalArc;
use crate::engine::prefetch::prefetch;
use crate::engine::search::graph::Graph;
use crate::engine::search::labeling::{Goal, Labeling, Outcome};
use crate::engine::vector::Bits;
use crate::network::{Failure, NodeId};
use crate::strategy::dominance::{Label, LabelId, Labels, Step};
use crate::strategy::{COST_UNIT, Cost};

/// The estimates that have a stack, in links.
const STACKS: usize = 1 << 10;
/// In place of a label.
const NONE: u32 = u32::MAX;

/// The queue: by estimate the newest label, and by label the one below it. Only stacks from `lowest` to `highest` have any.
#[derive(Default)]
pub struct Stacks {
    tops: Vec<u32>,
    below: Vec<u32>,
    lowest: usize,
    highest: usize,
    /// Whether it has met an estimate that has no stack. It is then not used again.
    has_given_up: bool,
}

impl Stacks {
    /// Labels must come in the order of their ids.
    #[inline(always)]
    fn push(&mut self, estimate: Cost, label: LabelId) {
        let stack = ((estimate / COST_UNIT) as usize).min(STACKS - 1);
        self.has_given_up |= estimate != stack as Cost * COST_UNIT;
        self.below.push(std::mem::replace(&mut self.tops[stack], label.0));
        (self.lowest, self.highest) = (self.lowest.min(stack), self.highest.max(stack));
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<LabelId> {
        while self.tops[self.lowest] == NONE && self.lowest < self.highest {
            self.lowest += 1;
        }
        let top = self.tops[self.lowest];
        self.tops[self.lowest] = *self.below.get(top as usize)?;
        Some(LabelId(top))
    }

    /// The outcome of the search, or `None` where this shortcut cannot give it. `cutoffs` are then as new.
    #[inline(never)]
    pub fn search(
        &mut self,
        graph: Graph<'_>,
        goal: Goal<'_>,
        labeling: &mut Labeling,
        cutoffs: &mut Cutoffs,
    ) -> Option<Outcome> {
        let query = graph.query;
        let is_plain = query.shunned.is_empty() && query.may_use_lit && query.failure != Failure::None;
        if !is_plain || query.most_new > 0 || goal.to_optimality || self.has_given_up {
            return None;
        }
        self.tops.resize(STACKS, NONE);
        self.tops.iter_mut().take(self.highest + 1).skip(self.lowest).for_each(|top| *top = NONE);
        self.below.clear();
        (self.lowest, self.highest) = (STACKS, 0);
        let labels = &mut labeling.labels;
        labels.reset(graph.network.spectrum().len());
        goal.estimates.iter().step_by(16).for_each(prefetch);
        let outcome = Run { graph, goal, labels, cutoffs, stacks: self }.run();
        if self.has_given_up {
            cutoffs.reset(goal.estimates.len());
            return None;
        }
        labeling.searches += 1;
        labeling.labels_made += labeling.labels.count() as u64;
        Some(outcome)
    }
}

/// One search under way.
struct Run<'a> {
    graph: Graph<'a>,
    goal: Goal<'a>,
    labels: &'a mut Labels,
    cutoffs: &'a mut Cutoffs,
    stacks: &'a mut Stacks,
}

impl Run<'_> {
    #[inline(always)]
    fn run(mut self) -> Outcome {
        let Self { graph, goal, .. } = self;
        let (room, volume, start) = (graph.query.room, graph.query.volume, Label::start(goal.source));
        // A bit for each node at which the group has room of its own, shared with every 64th other.
        let bit = |node: NodeId| 1u64 << (node.0 % 64);
        let own_ends = graph
            .query
            .own
            .iter()
            .flat_map(|&own| graph.network.ends(own))
            .fold(0, |bits, end| bits | bit(end));
        self.cutoffs.replace(&start);
        self.stacks.push(goal.estimates[goal.source.index()], self.labels.push_plain(start));
        while let Some(id) = self.stacks.pop().filter(|_| !self.stacks.has_given_up) {
            let from = Label { parent: id, ..self.labels[id] };
            if self.cutoffs.is_replaced(&from) {
                continue;
            } else if self.labels.count() > goal.label_limit {
                return Outcome::LabelLimit;
            } else if from.node == goal.target {
                return Outcome::Found(id);
            }
            let [hidden, shown] = graph.arcs(from.node);
            let found = match own_ends & bit(from.node) {
                0 => self.extend(from, shown, |arc| room[arc.lightpath.index()] >= volume),
                _ => [hidden, shown]
                    .into_iter()
                    .find_map(|arcs| self.extend(from, arcs, |arc| graph.is_open(arc.lightpath))),
            };
            if let Some(end) = found {
                return Outcome::Found(end);
            }
        }
        Outcome::Exhausted
    }

    /// Offers a label for each open arc, and gives the one that ends the search.
    #[inline(always)]
    fn extend(
        &mut self,
        from: Label,
        arcs: &[LogicalArc],
        is_open: impl Fn(&LogicalArc) -> bool,
    ) -> Option<LabelId> {
        let Self { graph, goal, labels, cutoffs, stacks } = self;
        for arcs in arcs.chunks(u64::BITS as usize) {
            let (mut open, mut cheaper) = (0, 0);
            for arc in arcs.iter().rev() {
                open = 2 * open + u64::from(is_open(arc));
                cheaper = 2 * cheaper + u64::from(from.cost + arc.cost < cutoffs.at(arc.node));
            }
            for (place, arc) in Bits(open & cheaper).map(|place| (place, &arcs[place])) {
                let label = Label {
                    cost: from.cost + arc.cost,
                    node: arc.node,
                    step: Step::Lightpath(arc.lightpath),
                    ..from
                };
                if !cutoffs.screen(&label) {
                    continue;
                }
                let id = labels.push_plain(label);
                if arc.node == goal.target && !graph.is_dearer_than_in_paper(&label) {
                    cutoffs.removed += u64::from((open & !cheaper & !(u64::MAX << place)).count_ones());
                    return Some(id);
                }
                cutoffs.replace(&label);
                graph.network.arcs(arc.node).first().into_iter().for_each(prefetch);
                stacks.push(label.cost.saturating_add(goal.estimates[arc.node.index()]), id);
            }
            cutoffs.removed += u64::from((open & !cheaper).count_ones());
        }
        None
    }
}
