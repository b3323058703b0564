//! Dominance: which partial paths the search may discard because a better one ends at the same node.
//!
//! A rule compares two labels. The loops that apply it to all labels at a node are provided here, and compiled for each
//! rule, so the solver pays one indirect call a node and not one a pair.

mod label;
mod view;

use serde::{Deserialize, Serialize};

pub use label::{Label, LabelId, Labels, Layer, Step};
pub use view::{LabelView, Search};

use super::{Cost, Fault};

super::built_in! {
    rule_1,
    rule_2,
    rule_3,
}

/// The paper's rules. Rule 3 comes before rule 2, which it makes idle where it holds.
pub const PAPER_RULES: [&str; 3] = ["rule-1", "rule-3", "rule-2"];

/// A dominance rule.
pub trait Dominance: Send {
    /// Starts a search, and says where the rule applies in it.
    fn begin(&mut self, search: &Search<'_>) -> Scope;

    /// The wavelengths that `strong` takes from `weak`, two labels at the same node and layer.
    ///
    /// Each new label is first the weak one against the labels at its node, settled ones too. If it survives and its
    /// path is feasible, it is then the strong one against each of them.
    fn compare(&mut self, search: &Search<'_>, strong: LabelView<'_>, weak: LabelView<'_>) -> Strike;

    /// Ends a search. A rule that failed during it says so here.
    fn finish(&mut self) -> Result<(), Fault> {
        Ok(())
    }

    /// Lets `rivals`, the live labels at one node, strike at the `newcomer` until it is removed.
    #[doc(hidden)]
    fn screen(
        &mut self,
        search: &Search<'_>,
        labels: &mut Labels,
        rivals: &[LabelId],
        newcomer: LabelId,
        tally: &mut Tally,
    ) {
        for &rival in rivals {
            let strike = self.compare(search, labels.view(rival), labels.view(newcomer));
            if tally.apply(labels, strike, rival, newcomer) {
                return;
            }
        }
    }

    /// Lets the `newcomer` strike at each of `rivals`.
    #[doc(hidden)]
    fn prune(
        &mut self,
        search: &Search<'_>,
        labels: &mut Labels,
        rivals: &[LabelId],
        newcomer: LabelId,
        tally: &mut Tally,
    ) {
        for &rival in rivals {
            let strike = self.compare(search, labels.view(newcomer), labels.view(rival));
            tally.apply(labels, strike, newcomer, rival);
        }
    }
}

/// Where a rule applies during one search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scope {
    /// It compares labels on the logical layer.
    pub logical: bool,
    /// It compares labels on the physical layer.
    pub physical: bool,
    /// Its promise to remove any new logical label that costs at least this much more than one made earlier at the node.
    /// The search then turns those away itself, by one number a node. If the slack is 0 and no other rule is in
    /// force on the logical layer, each node keeps just its cheapest label, and no pair is compared there.
    pub logical_slack: Option<Cost>,
    /// What it would answer for any two labels of this search. Where all rules in force on a layer say so, the search
    /// may act on that and not call them.
    pub promise: Option<Promise>,
}

/// A rule's promise that it strikes exactly when the strong label is no dearer and its segment no longer, and how.
///
/// Logical labels have no segment and all wavelengths, so on that layer either promise is the paper's rule 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Promise {
    /// It then answers [`Strike::All`], as the paper's rule 3 does.
    Removes,
    /// It then answers [`Strike::Shared`], as the paper's rule 2 does.
    Shares,
}

impl Scope {
    /// A rule for the layers that are `true`.
    pub fn new(logical: bool, physical: bool) -> Self {
        Self { logical, physical, logical_slack: None, promise: None }
    }

    /// The same scope, with a promise.
    pub fn promising(self, promise: Promise) -> Self {
        Self { promise: Some(promise), ..self }
    }
}

/// A rule's answer: the set of wavelengths that the weak label loses. With none left, it is removed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strike {
    /// None of them.
    Nothing,
    /// All of them.
    All,
    /// Those that the strong label has too.
    Shared,
    /// These, as bits in the layout of [`LabelView::wavelengths`].
    These(Box<[u64]>),
}

/// What one rule has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tally {
    /// Pairs of labels that were compared: by the rule, or by the search in keeping with its promise.
    pub comparisons: u64,
    /// Labels that its answers removed.
    pub removed: u64,
    /// Wavelengths struck by answers other than [`Strike::All`].
    pub struck: u64,
    /// Searches that found nothing with the rule in force, and were made again.
    pub retries: u64,
}

impl Tally {
    /// Carries out and counts one answer. Returns whether it removed `weak`.
    #[inline(always)]
    pub(crate) fn apply(
        &mut self,
        labels: &mut Labels,
        strike: Strike,
        strong: LabelId,
        weak: LabelId,
    ) -> bool {
        self.comparisons += 1;
        match strike {
            Strike::Nothing => return false,
            Strike::All => labels.remove(weak),
            Strike::Shared => self.struck += labels.strike_shared(weak, strong),
            Strike::These(wavelengths) => self.struck += labels.strike(weak, &wavelengths),
        }
        let removed = labels[weak].removed;
        self.removed += u64::from(removed);
        removed
    }
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.comparisons += other.comparisons;
        self.removed += other.removed;
        self.struck += other.struck;
        self.retries += other.retries;
    }
}
