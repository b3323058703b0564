//! A shortcut for dominance: where the rules have promised what they would answer, the search does that without calls.
//!
//! It goes layer by layer. On a layer where some rule in force has made no promise, the rules are called as ever.

use super::by_wavelength::WavelengthFronts;
use super::fronts::{Cutoffs, ParetoFronts};
use super::on_lit::Stacks;
use super::pairwise::{Pairwise, Rules};
use crate::engine::search::graph::Graph;
use crate::engine::search::labeling::{Goal, LabelStore, Labeling, Outcome};
use crate::network::{Metres, NodeId};
use crate::strategy::Cost;
use crate::strategy::dominance::{Label, LabelId, Labels, Layer, Promise, Scope, Search};

/// How the labels of one layer are compared.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Way {
    /// The rules are called.
    #[default]
    Called,
    /// Logical layer: the rules are called, but not for a label that costs this much more than an earlier one.
    Slack(Cost),
    /// Logical layer: each node keeps its cheapest label, as under rule 1.
    Cheapest,
    /// Physical layer: each node keeps a Pareto front of cost and length, as under rule 3.
    Pareto,
    /// Physical layer: each node keeps such a front for each wavelength, as under rule 2.
    ParetoByWavelength,
}

/// The way on the logical layer, and the rule that it stands in for. `rules` are those in force there.
fn logical_way(rules: &[(usize, Scope)]) -> (Way, usize) {
    // Logical labels differ only in cost, so either promise is a slack of 0 and no more.
    let slack_of = |scope: Scope| if scope.promise.is_some() { Some(0) } else { scope.logical_slack };
    let says_all = rules.len() == 1 || rules.iter().all(|(_, scope)| scope.promise.is_some());
    match rules.iter().filter_map(|&(rule, scope)| Some((slack_of(scope)?, rule))).min() {
        Some((0, rule)) if says_all => (Way::Cheapest, rule),
        Some((slack, rule)) => (Way::Slack(slack), rule),
        None => (Way::Called, 0),
    }
}

/// The same for the physical layer. The first rule stands for all if it leaves nothing that the later ones would take.
fn physical_way(rules: &[(usize, Scope)], reach: Metres) -> (Way, usize) {
    let promises = || rules.iter().map(|(_, scope)| scope.promise);
    let all_share =
        reach <= WavelengthFronts::LONGEST && promises().all(|promise| promise == Some(Promise::Shares));
    match rules.first().map(|&(rule, scope)| (scope.promise, rule)) {
        Some((Some(Promise::Removes), rule)) if promises().all(|promise| promise.is_some()) => {
            (Way::Pareto, rule)
        }
        Some((_, rule)) if all_share => (Way::ParetoByWavelength, rule),
        _ => (Way::Called, 0),
    }
}

/// What the rules have promised for one search, and the fronts that stand in for them.
#[derive(Default)]
pub struct Promises {
    /// By layer: the way, and the rule on whose behalf it removes labels.
    ways: [Way; 2],
    credited: [usize; 2],
    cutoffs: Cutoffs,
    stacks: Stacks,
    pareto: ParetoFronts,
    by_wavelength: WavelengthFronts,
}

impl Promises {
    /// Works out the shortcuts that are exact in a search which `rules` have begun.
    pub fn begin(&mut self, rules: &Rules, search: &Search<'_>) {
        (self.ways[0], self.credited[0]) = logical_way(rules.in_force(Layer::Logical));
        (self.ways[1], self.credited[1]) =
            physical_way(rules.in_force(Layer::Physical), search.instance.reach);
        let nodes = search.instance.nodes.len();
        self.cutoffs.reset(nodes);
        self.pareto.reset(nodes);
        self.by_wavelength.reset(nodes, search.words());
    }

    /// Whether no rule is called, and no label can run out of wavelengths.
    pub fn need_no_wavelengths(&self, search: &Search<'_>) -> bool {
        let [logical, physical] = self.ways;
        logical == Way::Cheapest
            && (!search.may_light || (physical == Way::Pareto && search.has_common_wavelength))
    }

    /// The whole search, where it needs no wavelengths and [`Stacks`] can do it.
    pub fn search_on_lit(
        &mut self,
        graph: Graph<'_>,
        goal: Goal<'_>,
        labeling: &mut Labeling,
    ) -> Option<Outcome> {
        self.stacks.search(graph, goal, labeling, &mut self.cutoffs)
    }

    /// Adds what the fronts have counted to the rules that they stood in for.
    pub fn credit(&self, rules: &mut Rules) {
        let [logical, physical] = self.credited;
        if !rules.all.is_empty() {
            rules.all[logical].tally += self.cutoffs.tally();
            rules.all[physical].tally += self.pareto.tally;
            rules.all[physical].tally += self.by_wavelength.tally;
        }
    }
}

/// The store that acts on promises. `pairwise` does what they leave open.
///
/// It is compiled apart for the commonest case, [`Promises::need_no_wavelengths`], in which labels carry `COSTS_ONLY`.
pub struct Promised<'a, const COSTS_ONLY: bool>(pub &'a mut Promises, pub Pairwise<'a>);

impl<const COSTS_ONLY: bool> Promised<'_, COSTS_ONLY> {
    #[inline(always)]
    fn way(&self, label: &Label) -> Way {
        match (COSTS_ONLY, label.layer) {
            (true, Layer::Logical) => Way::Cheapest,
            (true, Layer::Physical) => Way::Pareto,
            (false, layer) => self.0.ways[layer as usize],
        }
    }
}

impl<const COSTS_ONLY: bool> LabelStore for Promised<'_, COSTS_ONLY> {
    #[inline(always)]
    fn cutoff(&self, node: NodeId) -> Cost {
        self.0.cutoffs.at(node)
    }

    #[inline(always)]
    fn count_turned_away(&mut self, labels: u32) {
        self.0.cutoffs.removed += u64::from(labels);
    }

    #[inline(always)]
    fn admit(
        &mut self,
        labels: &mut Labels,
        label: Label,
        is_feasible: impl FnOnce(&Labels) -> bool,
    ) -> Option<LabelId> {
        let (way, Self(promises, pairwise)) = (self.way(&label), self);
        let is_too_dear = match label.layer {
            Layer::Logical => !promises.cutoffs.screen(&label),
            Layer::Physical => way == Way::Pareto && !promises.pareto.screen(&label),
        };
        if is_too_dear {
            return None;
        }
        let id = if COSTS_ONLY { labels.push_plain(label) } else { pairwise.push(labels, label)? };
        let survives = match way {
            Way::Cheapest | Way::Pareto => true,
            Way::ParetoByWavelength => promises.by_wavelength.screen(labels, id, &label),
            Way::Slack(_) | Way::Called => pairwise.screen(labels, id, &label),
        };
        let is_kept = survives && is_feasible(labels);
        labels.keep_if(is_kept)
    }

    #[inline(always)]
    fn enter(&mut self, labels: &mut Labels, id: LabelId, label: &Label) {
        let (way, Self(promises, pairwise)) = (self.way(label), self);
        match way {
            Way::Cheapest => promises.cutoffs.replace(label),
            Way::Pareto => promises.pareto.enter(labels, id, label),
            Way::ParetoByWavelength => promises.by_wavelength.enter(labels, id, label),
            Way::Slack(slack) => {
                promises.cutoffs.lower(label, slack);
                pairwise.enter(labels, id, label);
            }
            Way::Called => pairwise.enter(labels, id, label),
        }
    }

    #[inline(always)]
    fn settle(&mut self, label: &Label) -> bool {
        !(label.removed | ((self.way(label) == Way::Cheapest) & self.0.cutoffs.is_replaced(label)))
    }

    fn allows_revisits(&self) -> bool {
        !matches!(self.0.ways[Layer::Logical as usize], Way::Cheapest | Way::Slack(0))
    }
}
