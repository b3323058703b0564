//! A shortcut for dominance: where the rules have promised what they would answer, the search does that without calls.
//!
//! It goes layer by layer. On a layer where some rule in force has made no promise, the rules are called as ever.

use super::fronts::{Cutoffs, ParetoFronts, WavelengthFronts};
use super::pairwise::{Pairwise, Rules};
use crate::engine::search::labeling::LabelStore;
use crate::strategy::Cost;
use crate::strategy::dominance::{Label, LabelId, Labels, Layer, Promise, Search};

/// How labels are compared on the logical layer.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Logical {
    /// Each node keeps its cheapest label.
    Cheapest,
    /// The rules are called, but not for a label that costs this much more than an earlier one.
    Slack(Cost),
    #[default]
    Called,
}

/// What the rules have promised for one search, and the fronts that stand in for them.
#[derive(Default)]
pub struct Promises {
    logical: Logical,
    physical: Option<Promise>,
    /// By layer: the rule on whose behalf labels are removed.
    credited: [usize; 2],
    cutoffs: Cutoffs,
    pareto: ParetoFronts,
    by_wavelength: WavelengthFronts,
}

impl Promises {
    /// Works out the shortcuts that are exact in a search which `rules` have begun.
    pub fn begin(&mut self, rules: &Rules, search: &Search<'_>) {
        let logical = rules.in_force(Layer::Logical);
        // Logical labels differ only in cost, so either promise is a slack of 0 and no more.
        let slacks = logical.iter().filter_map(|&(rule, scope)| {
            Some((if scope.promise.is_some() { 0 } else { scope.logical_slack? }, rule))
        });
        let least = slacks.min();
        let says_all = logical.len() == 1 || logical.iter().all(|(_, scope)| scope.promise.is_some());
        self.logical = match least {
            Some((0, _)) if says_all => Logical::Cheapest,
            Some((slack, _)) => Logical::Slack(slack),
            None => Logical::Called,
        };

        // The first rule stands for all if it leaves nothing that the later ones have promised to take.
        let physical = rules.in_force(Layer::Physical);
        let first = physical.first().and_then(|(_, scope)| scope.promise);
        self.physical = first.filter(|first| match first {
            Promise::Removes => physical.iter().all(|(_, scope)| scope.promise.is_some()),
            Promise::Shares => {
                search.words() <= WavelengthFronts::MOST_WORDS
                    && physical.iter().all(|(_, scope)| scope.promise == Some(Promise::Shares))
            }
        });

        self.credited = [least.map_or(0, |(_, rule)| rule), physical.first().map_or(0, |&(rule, _)| rule)];
        let nodes = search.instance.nodes.len();
        self.cutoffs.reset(nodes);
        self.pareto.reset(nodes);
        self.by_wavelength.reset(nodes);
    }

    /// Whether no rule is called and no label can run out of wavelengths, so that [`CostsOnly`] will do.
    pub fn need_no_wavelengths(&self, search: &Search<'_>) -> bool {
        let is_removing = self.physical == Some(Promise::Removes) && search.has_common_wavelength;
        self.logical == Logical::Cheapest && (is_removing || !search.may_light)
    }

    /// Adds what the fronts have counted to the rules that they stood in for.
    pub fn credit(&self, rules: &mut Rules) {
        let [logical, physical] = self.credited;
        for (rule, tally) in [
            (logical, self.cutoffs.tally()),
            (physical, self.pareto.tally),
            (physical, self.by_wavelength.tally),
        ] {
            rules.all.get_mut(rule).into_iter().for_each(|rule| rule.tally += tally);
        }
    }
}

/// The store for any promises. `pairwise` does what they leave open.
pub struct Promised<'a> {
    pub promises: &'a mut Promises,
    pub pairwise: Pairwise<'a>,
}

impl LabelStore for Promised<'_> {
    #[inline(always)]
    fn admit(
        &mut self,
        labels: &mut Labels,
        label: Label,
        is_feasible: impl FnOnce(&Labels) -> bool,
    ) -> Option<LabelId> {
        let Self { promises, pairwise } = self;
        if label.layer == Layer::Logical && !promises.cutoffs.screen(&label) {
            return None;
        }
        let id = pairwise.push(labels, label)?;
        let survives = match (label.layer, promises.logical, promises.physical) {
            (Layer::Logical, Logical::Cheapest, _) => true,
            (Layer::Physical, _, Some(Promise::Removes)) => promises.pareto.screen(&label),
            (Layer::Physical, _, Some(Promise::Shares)) => promises.by_wavelength.screen(labels, id, &label),
            _ => pairwise.screen(labels, id, &label),
        };
        let is_kept = survives && is_feasible(labels);
        labels.keep_if(is_kept)
    }

    #[inline(always)]
    fn enter(&mut self, labels: &mut Labels, id: LabelId, label: &Label) {
        let Self { promises, pairwise } = self;
        match (label.layer, promises.logical, promises.physical) {
            (Layer::Logical, Logical::Cheapest, _) => promises.cutoffs.replace(label),
            (Layer::Logical, Logical::Slack(slack), _) => {
                promises.cutoffs.lower(label, slack);
                pairwise.enter(labels, id, label);
            }
            (Layer::Physical, _, Some(Promise::Removes)) => promises.pareto.enter(labels, id, label),
            (Layer::Physical, _, Some(Promise::Shares)) => promises.by_wavelength.enter(labels, id, label),
            _ => pairwise.enter(labels, id, label),
        }
    }

    #[inline(always)]
    fn settle(&mut self, label: &Label) -> bool {
        let is_alone = (label.layer == Layer::Logical) & (self.promises.logical == Logical::Cheapest);
        !(label.removed | (is_alone & self.promises.cutoffs.is_replaced(label)))
    }

    fn allows_revisits(&self) -> bool {
        !matches!(self.promises.logical, Logical::Cheapest | Logical::Slack(0))
    }
}

/// The store for the commonest case, [`Promises::need_no_wavelengths`]. Its labels carry none.
pub struct CostsOnly<'a>(pub &'a mut Promises);

impl LabelStore for CostsOnly<'_> {
    #[inline(always)]
    fn admit(
        &mut self,
        labels: &mut Labels,
        label: Label,
        is_feasible: impl FnOnce(&Labels) -> bool,
    ) -> Option<LabelId> {
        let survives = match label.layer {
            Layer::Logical => self.0.cutoffs.screen(&label),
            Layer::Physical => self.0.pareto.screen(&label),
        };
        if survives && is_feasible(labels) { Some(labels.push_plain(label)) } else { None }
    }

    #[inline(always)]
    fn enter(&mut self, labels: &mut Labels, id: LabelId, label: &Label) {
        match label.layer {
            Layer::Logical => self.0.cutoffs.replace(label),
            Layer::Physical => self.0.pareto.enter(labels, id, label),
        }
    }

    #[inline(always)]
    fn settle(&mut self, label: &Label) -> bool {
        !(label.removed | ((label.layer == Layer::Logical) & self.0.cutoffs.is_replaced(label)))
    }

    fn allows_revisits(&self) -> bool {
        false
    }
}
