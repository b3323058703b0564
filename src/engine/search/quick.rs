//! Beyond the paper, `search = quick`: a good route in a fraction of the time.
//!
//! At level 2 it takes the fewest lit lightpaths. Otherwise it labels with a coarse dominance of its own, and watches
//! neither wavelengths nor loops. Where the path then breaks a constraint, the search under the chosen rules takes over.

use super::breadth_first::BreadthFirst;
use super::graph::{CLOSED, Graph};
use super::labeling::{Goal, LabelStore, Labeling};
use super::path::Path;
use crate::engine::error::Result;
use crate::network::{Failure, Metres};
use crate::strategy::Cost;
use crate::strategy::dominance::{Label, LabelId, Labels, Layer};

/// A dearer physical label is kept only if it is shorter by this part of the reach.
const MARGINS: u64 = 32;

#[derive(Default)]
pub struct QuickSearch {
    breadth_first: BreadthFirst,
    /// By node.
    best: Vec<Best>,
}

impl QuickSearch {
    /// At level 2 it finds a path over lit lightpaths whenever there is one. `labeling` counts its work.
    pub fn search(
        &mut self,
        labeling: &mut Labeling,
        graph: Graph<'_>,
        goal: Goal<'_>,
    ) -> Result<Option<Path>> {
        let (query, problem) = (graph.query, graph.query.state.problem);
        let on_lit = self.breadth_first.search(graph);
        labeling.labels_made += self.breadth_first.visited() as u64;
        // Working and level-1 routes are in force in thousands of scenarios, so their cost is worth a closer look.
        if matches!(query.failure, Failure::Double(..)) && (on_lit.is_ok() || query.most_new == 0) {
            labeling.searches += 1;
            return Ok(on_lit.ok());
        }
        // From a terminal that is shut in, the cost of a new lightpath is met at once, and not after a tour of the network.
        let is_backwards = on_lit == Err(1);
        let goal = match is_backwards {
            true => Goal {
                source: goal.target,
                target: goal.source,
                estimates: problem.estimates(goal.source)?,
                ..goal
            },
            false => goal,
        };
        self.best.resize(graph.topology.node_count(), Best::NONE);
        let outcome = labeling.search(
            graph,
            goal,
            Coarse { best: &mut self.best, margin: Metres(graph.reach.0 / MARGINS) },
        );
        labeling.labels().as_slices().0.iter().for_each(|label| self.best[label.node.index()] = Best::NONE);
        let path = labeling.path(outcome).filter(|path| is_feasible(path, graph));
        Ok(path.map(|path| if is_backwards { path.reversed(problem.instance) } else { path }))
    }
}

fn is_feasible(path: &Path, Graph { query, network, .. }: Graph<'_>) -> bool {
    let is_elementary = || path.is_elementary(query.state.problem.instance, network, query.terminals);
    path.can_be_lit(network) && (query.failure != Failure::None || is_elementary())
}

/// The best labels so far at one node.
#[derive(Clone, Copy)]
struct Best {
    logical: Cost,
    /// The cheapest physical label, and the length of its lightpath.
    physical: Cost,
    segment: Metres,
    /// The shortest lightpath among the physical labels that were extended.
    shortest: Metres,
}

impl Best {
    const NONE: Self =
        Self { logical: CLOSED, physical: CLOSED, segment: Metres(u64::MAX), shortest: Metres(u64::MAX) };
}

/// The store that compares a label with the best at its node, and with no others.
struct Coarse<'a> {
    best: &'a mut [Best],
    margin: Metres,
}

impl LabelStore for Coarse<'_> {
    #[inline(always)]
    fn admit(
        &mut self,
        labels: &mut Labels,
        label: Label,
        _: impl FnOnce(&Labels) -> bool,
    ) -> Option<LabelId> {
        let (best, segment) = (&self.best[label.node.index()], label.segment + self.margin);
        let is_promising = match label.layer {
            Layer::Logical => label.cost < best.logical,
            Layer::Physical => {
                (segment < best.shortest) & ((label.cost < best.physical) | (segment < best.segment))
            }
        };
        if is_promising { Some(labels.push_plain(label)) } else { None }
    }

    #[inline(always)]
    fn enter(&mut self, _: &mut Labels, _: LabelId, label: &Label) {
        let best = &mut self.best[label.node.index()];
        match label.layer {
            Layer::Logical => best.logical = label.cost,
            Layer::Physical if label.cost < best.physical => {
                (best.physical, best.segment) = (label.cost, label.segment)
            }
            Layer::Physical => {}
        }
    }

    #[inline(always)]
    fn settle(&mut self, label: &Label) -> bool {
        let best = &mut self.best[label.node.index()];
        if label.layer == Layer::Logical {
            return label.cost == best.logical;
        }
        let is_shorter = label.segment + self.margin < best.shortest;
        if is_shorter {
            best.shortest = label.segment;
        }
        is_shorter
    }

    fn allows_revisits(&self) -> bool {
        false
    }
}
