//! The store that applies dominance rules: the live labels at each node, and who removed how many.

use super::buckets::Buckets;
use super::fronts::Fronts;
use super::stripes::{MOST_WORDS, Stripes};
use crate::network::NodeId;
use crate::solver::{SolveError, Statistics};
use crate::strategy::Cost;
use crate::strategy::dominance::{Dominance, Label, LabelId, Labels, Layer, Pareto, Search, Tally};

/// The paper's rules. Rule 3 comes before rule 2, which it makes idle where it holds.
pub const PAPER_RULES: [&str; 3] = ["rule-1", "rule-3", "rule-2"];

struct Rule {
    name: String,
    state: Box<dyn Dominance>,
    tally: Tally,
}

/// A bucket holds the labels at one node and layer that are not removed, settled ones too.
#[derive(Default)]
pub struct Rules {
    rules: Vec<Rule>,
    /// By layer: the rules that apply in this search.
    in_force: [Vec<usize>; 2],
    /// The least slack that a rule has promised, and that rule.
    slack: Option<(Cost, usize)>,
    /// By node: the cost from which logical labels are turned away.
    cutoffs: Vec<Cost>,
    /// Whether the cutoffs say all about the logical layer, so that it needs no buckets.
    cheapest_only: bool,
    /// Whether the cutoffs and the fronts say all, so that no rule is called and labels need no wavelengths.
    is_plain: bool,
    fronts: Fronts,
    /// Whether the stripes say all about the physical layer, so that it needs no buckets.
    stripes_only: bool,
    stripes: Stripes,
    turned_away: u64,
    buckets: Buckets<LabelId>,
}

#[inline(always)]
fn bucket_of(label: &Label) -> usize {
    2 * label.node.index() + label.layer as usize
}

impl Rules {
    pub fn add(&mut self, name: &str, state: Box<dyn Dominance>) {
        self.rules.push(Rule { name: name.into(), state, tally: Tally::default() });
    }

    pub(super) fn begin(&mut self, search: &Search<'_>) {
        self.buckets.reset(2 * search.instance.nodes.len());
        self.cutoffs.clear();
        self.cutoffs.resize(search.instance.nodes.len(), Cost::MAX);
        self.in_force.iter_mut().for_each(Vec::clear);
        self.slack = None;
        self.fronts.reset(search.instance.nodes.len());
        self.stripes.reset(search.instance.nodes.len());
        self.stripes_only = false;
        let mut fronts_only = false;
        for (index, rule) in self.rules.iter_mut().enumerate() {
            let scope = rule.state.begin(search);
            if scope.physical {
                let is_first = self.in_force[Layer::Physical as usize].is_empty();
                self.stripes_only = is_first && scope.pareto == Pareto::Shared && search.words <= MOST_WORDS;
                fronts_only = match is_first {
                    true => scope.pareto == Pareto::Exact,
                    false => fronts_only && scope.pareto != Pareto::Unknown,
                };
            }
            self.in_force[Layer::Logical as usize].extend(scope.logical.then_some(index));
            self.in_force[Layer::Physical as usize].extend(scope.physical.then_some(index));
            let promised = scope.logical_slack.filter(|_| scope.logical).map(|slack| (slack, index));
            self.slack = self.slack.into_iter().chain(promised).min();
        }
        self.cheapest_only = !self.allow_revisits() && self.in_force[Layer::Logical as usize].len() == 1;
        self.is_plain = self.cheapest_only && (fronts_only || !search.may_light);
    }

    /// Whether this search can use [`Rules::screen_plain`] and [`Rules::enter_plain`].
    pub(super) fn is_plain(&self) -> bool {
        self.is_plain
    }

    pub(super) fn finish(&mut self) -> Result<(), SolveError> {
        let turned_away = std::mem::take(&mut self.turned_away);
        if let Some((_, rule)) = self.slack {
            self.rules[rule].tally +=
                Tally { comparisons: turned_away, removed: turned_away, ..Tally::default() };
        }
        if let Some((&first, later)) = self.in_force[Layer::Physical as usize].split_first() {
            self.rules[first].tally += self.fronts.tally;
            self.rules[first].tally += self.stripes.tally;
            later.iter().for_each(|&rule| self.rules[rule].tally.comparisons += self.fronts.passed_on);
        }
        self.rules
            .iter_mut()
            .try_for_each(|rule| rule.state.finish().map_err(|fault| SolveError::blame(&rule.name, fault)))
    }

    /// Whether a path can return to a logical node in this search.
    pub(super) fn allow_revisits(&self) -> bool {
        !matches!(self.slack, Some((0, _)))
    }

    /// Whether a logical label at `node` would be removed for its cost alone, and need not be made. So is one whose arc
    /// is closed, which comes with the largest cost: one branch then serves both cases.
    #[inline(always)]
    pub(super) fn turn_away(&mut self, node: NodeId, cost: Cost) -> bool {
        let too_dear = cost >= self.cutoffs[node.index()];
        self.turned_away += u64::from(too_dear & (cost != Cost::MAX));
        too_dear
    }

    /// Whether a queued label is still to be extended.
    #[inline(always)]
    pub(super) fn is_live(&self, label: &Label) -> bool {
        !(label.removed
            | (self.cheapest_only
                & (label.layer == Layer::Logical)
                & (label.cost > self.cutoffs[label.node.index()])))
    }

    /// As [`Rules::screen`], for a label that is not yet stored.
    #[inline(always)]
    pub(super) fn screen_plain(&mut self, label: &Label) -> bool {
        label.layer == Layer::Logical || self.fronts.screen(label)
    }

    #[inline(always)]
    pub(super) fn enter_plain(&mut self, labels: &mut Labels, newcomer: LabelId, label: &Label) {
        if label.layer == Layer::Logical {
            let replaced = std::mem::replace(&mut self.cutoffs[label.node.index()], label.cost);
            self.turned_away += u64::from(replaced != Cost::MAX);
        } else {
            self.fronts.enter(labels, newcomer, label);
        }
    }

    /// Lets the labels at its node strike at `newcomer`, and says whether it is left.
    #[inline(always)]
    pub(super) fn screen(
        &mut self,
        search: &Search<'_>,
        labels: &mut Labels,
        newcomer: LabelId,
        label: &Label,
    ) -> bool {
        if label.layer == Layer::Logical && self.cheapest_only {
            return true;
        }
        if label.layer == Layer::Physical && self.stripes_only {
            return self.stripes.screen(labels, newcomer, label);
        }
        let rivals = &self.buckets[bucket_of(label)];
        rivals.is_empty()
            || self.in_force[label.layer as usize].iter().all(
                #[inline(always)]
                |&index| {
                    let rule = &mut self.rules[index];
                    rule.state.screen(search, labels, rivals, newcomer, &mut rule.tally);
                    !labels[newcomer].removed
                },
            )
    }

    /// Lets `newcomer` strike at the labels at its node, and puts it among them.
    #[inline(always)]
    pub(super) fn enter(
        &mut self,
        search: &Search<'_>,
        labels: &mut Labels,
        newcomer: LabelId,
        label: &Label,
    ) {
        if label.layer == Layer::Logical && self.cheapest_only {
            return self.enter_plain(labels, newcomer, label);
        }
        if label.layer == Layer::Physical && self.stripes_only {
            return self.stripes.enter(labels, newcomer, label);
        }
        let in_force = &self.in_force[label.layer as usize];
        if in_force.is_empty() {
            return;
        }
        let rivals = self.buckets.fill(bucket_of(label));
        for &index in in_force {
            if rivals.is_empty() {
                break;
            }
            let rule = &mut self.rules[index];
            let removed_before = rule.tally.removed;
            rule.state.prune(search, labels, rivals, newcomer, &mut rule.tally);
            if rule.tally.removed != removed_before {
                rivals.retain(|&rival| !labels[rival].removed);
            }
        }
        rivals.push(newcomer);
        if let (Layer::Logical, Some((slack, _))) = (label.layer, self.slack) {
            let cutoff = &mut self.cutoffs[label.node.index()];
            *cutoff = label.cost.saturating_add(slack).min(*cutoff);
        }
    }

    /// Counts the last search as retried, against each rule that was in force in it.
    pub fn count_retry(&mut self) {
        for (index, rule) in self.rules.iter_mut().enumerate() {
            rule.tally.retries += u64::from(self.in_force.iter().any(|layer| layer.contains(&index)));
        }
    }

    pub fn report(&self, statistics: &mut Statistics) {
        self.rules
            .iter()
            .for_each(|rule| *statistics.rules.entry(rule.name.clone()).or_default() += rule.tally);
    }
}
