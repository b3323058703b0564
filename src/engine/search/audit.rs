//! Holds the chosen rules and bound against a reference, by making every search of a solve a second time.

use serde::{Deserialize, Serialize};

use super::dominance::DominanceChecker;
use super::graph::Graph;
use super::labeling::{Goal, Labeling, Outcome};
use super::lost_route::{self, LostRoute};
use crate::engine::error::Result;
use crate::engine::problem::Problem;
use crate::strategy::bound::hop_costs;
use crate::strategy::dominance::{Labels, PAPER_RULES};

/// The labels after which a reference search counts as undecided.
const LABEL_LIMIT: usize = 200_000;
/// The most lost routes that are traced, in search of one to show.
const MOST_TRACED: u64 = 100;

/// What to compare with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reference {
    /// The paper's three rules and the minimum-hop bound.
    BuiltIn,
    /// No dominance, and on until the cheapest route is certain. For tiny instances.
    Exact,
}

/// How the searches compared.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Audit {
    pub searches: u64,
    /// The route found cost more than the reference's.
    pub dearer: u64,
    /// None was found, where the reference found one.
    pub missed: u64,
    /// The route found cost less than the reference's, or the reference found none.
    pub cheaper: u64,
    /// The reference reached its limit on labels.
    pub undecided: u64,
    /// Somewhere on the reference's route, the bound was above the rest of its cost.
    pub overestimates: u64,
    /// One of the routes that were lost: if there is one, the first at which a rule other than the paper's struck.
    pub lost_route: Option<LostRoute>,
}

pub struct Auditor {
    reference: Reference,
    labeling: Labeling,
    rules: DominanceChecker,
    pub audit: Audit,
}

impl Auditor {
    pub fn new(problem: &Problem<'_>, reference: Reference) -> Result<Self> {
        let rules = DominanceChecker::new(
            problem,
            if reference == Reference::BuiltIn { &PAPER_RULES[..] } else { &[] },
        )?;
        Ok(Self { reference, labeling: Labeling::default(), rules, audit: Audit::default() })
    }

    /// Repeats the search that has made the `audited` labels.
    pub fn check(
        &mut self,
        graph: Graph<'_>,
        goal: Goal<'_>,
        audited: &Labels,
        outcome: Outcome,
    ) -> Result<()> {
        let estimates: Vec<_> = hop_costs(graph.topology, goal.target).collect();
        let to_optimality = self.reference == Reference::Exact;
        let again = Goal { estimates: &estimates, label_limit: LABEL_LIMIT, to_optimality, ..goal };
        let reference = self.rules.search(&mut self.labeling, graph, again)?;
        let (labels, audit) = (&self.labeling.labels, &mut self.audit);
        let lost_before = audit.dearer + audit.missed;
        audit.searches += 1;
        match (outcome, reference) {
            (_, Outcome::LabelLimit) => audit.undecided += 1,
            (Outcome::Found(own), Outcome::Found(best)) => {
                audit.dearer += u64::from(audited[own].cost > labels[best].cost);
                audit.cheaper += u64::from(audited[own].cost < labels[best].cost);
            }
            (Outcome::Found(_), Outcome::Exhausted) => audit.cheaper += 1,
            (_, Outcome::Found(_)) => audit.missed += 1,
            (_, Outcome::Exhausted) => {}
        }
        if let Outcome::Found(best) = reference {
            let mut path = labels.ancestry(best);
            audit.overestimates += u64::from(
                path.any(|label| goal.estimates[label.node.index()] > labels[best].cost - label.cost),
            );
            let is_telling =
                |lost: &LostRoute| lost.rule.as_ref().is_some_and(|rule| !PAPER_RULES.contains(&&**rule));
            let is_lost = audit.dearer + audit.missed > lost_before;
            if is_lost && lost_before < MOST_TRACED && !audit.lost_route.as_ref().is_some_and(is_telling) {
                let lost = lost_route::trace(graph, goal, labels, best)?;
                if is_telling(&lost) || audit.lost_route.is_none() {
                    audit.lost_route = Some(lost);
                }
            }
        }
        Ok(())
    }
}
