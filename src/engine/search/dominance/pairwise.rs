//! Dominance the plain way: each new label is put to every rule, against every other label at its node.

use crate::engine::error::{Result, SolveError};
use crate::engine::search::buckets::Buckets;
use crate::engine::search::graph::CLOSED;
use crate::engine::search::labeling::LabelStore;
use crate::strategy::dominance::{Dominance, Label, LabelId, Labels, Layer, Scope, Search, Step, Tally};

pub struct Rule {
    pub name: String,
    pub tally: Tally,
    state: Box<dyn Dominance>,
}

/// The rules, in the order in which they are asked, and the labels that they compare.
#[derive(Default)]
pub struct Rules {
    pub all: Vec<Rule>,
    /// By layer: the places in `all` of the rules that apply in this search, with what they have declared.
    in_force: [Vec<(usize, Scope)>; 2],
    /// By node and layer: the labels that are not removed, settled ones too.
    buckets: Buckets<LabelId>,
}

impl Rules {
    pub fn add(&mut self, name: &str, state: Box<dyn Dominance>) {
        self.all.push(Rule { name: name.into(), tally: Tally::default(), state });
    }

    /// Asks each rule where it applies in `search`.
    pub fn begin(&mut self, search: &Search<'_>) {
        self.buckets.reset(2 * search.instance.nodes.len());
        self.in_force.iter_mut().for_each(Vec::clear);
        for (place, rule) in self.all.iter_mut().enumerate() {
            let scope = rule.state.begin(search);
            self.in_force[Layer::Logical as usize].extend(scope.logical.then_some((place, scope)));
            self.in_force[Layer::Physical as usize].extend(scope.physical.then_some((place, scope)));
        }
    }

    pub fn in_force(&self, layer: Layer) -> &[(usize, Scope)] {
        &self.in_force[layer as usize]
    }

    /// Ends a search, with the first fault that a rule reports.
    pub fn finish(&mut self) -> Result<()> {
        self.all
            .iter_mut()
            .try_for_each(|rule| rule.state.finish().map_err(|fault| SolveError::blame(&rule.name, fault)))
    }

    /// Counts the last search as retried, against each rule that was in force in it.
    pub fn count_retry(&mut self) {
        for (place, rule) in self.all.iter_mut().enumerate() {
            rule.tally.retries +=
                u64::from(self.in_force.iter().flatten().any(|in_force| in_force.0 == place));
        }
    }
}

/// The store that calls the rules.
pub struct Pairwise<'a> {
    pub rules: &'a mut Rules,
    pub search: Search<'a>,
}

impl Pairwise<'_> {
    /// Adds a label with its wavelengths: over a link those of its parent that are free there, and else all.
    #[inline(always)]
    pub fn push(&self, labels: &mut Labels, label: Label) -> Option<LabelId> {
        match label.step {
            Step::Link(link) => labels.push_continuing(label, self.search.free_wavelengths(link)),
            _ => Some(labels.push(label, self.search.spectrum)),
        }
    }

    /// Lets the labels at its node strike at `newcomer`, rule by rule, and says whether it is left.
    #[inline(always)]
    pub fn screen(&mut self, labels: &mut Labels, newcomer: LabelId, label: &Label) -> bool {
        let rivals = &self.rules.buckets[label.bucket()];
        if rivals.is_empty() {
            return true;
        }
        for &(place, _) in &self.rules.in_force[label.layer as usize] {
            let rule = &mut self.rules.all[place];
            rule.state.screen(&self.search, labels, rivals, newcomer, &mut rule.tally);
            if labels[newcomer].removed {
                return false;
            }
        }
        true
    }
}

impl LabelStore for Pairwise<'_> {
    #[inline(always)]
    fn admit(
        &mut self,
        labels: &mut Labels,
        label: Label,
        is_feasible: impl FnOnce(&Labels) -> bool,
    ) -> Option<LabelId> {
        if label.cost == CLOSED {
            return None;
        }
        let id = self.push(labels, label)?;
        let is_kept = self.screen(labels, id, &label) && is_feasible(labels);
        labels.keep_if(is_kept)
    }

    #[inline(always)]
    fn enter(&mut self, labels: &mut Labels, newcomer: LabelId, label: &Label) {
        let in_force = &self.rules.in_force[label.layer as usize];
        if in_force.is_empty() {
            return;
        }
        let rivals = self.rules.buckets.fill(label.bucket());
        for &(place, _) in in_force {
            if rivals.is_empty() {
                break;
            }
            let rule = &mut self.rules.all[place];
            let removed_before = rule.tally.removed;
            rule.state.prune(&self.search, labels, rivals, newcomer, &mut rule.tally);
            if rule.tally.removed != removed_before {
                rivals.retain(|&rival| !labels[rival].removed);
            }
        }
        rivals.push(newcomer);
    }

    #[inline(always)]
    fn settle(&mut self, label: &Label) -> bool {
        !label.removed
    }

    fn allows_revisits(&self) -> bool {
        true
    }
}
