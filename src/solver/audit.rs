//! Holds the chosen rules and bound against a reference, by making every search of a solve a second time.

use serde::{Deserialize, Serialize};

use super::construction::Construction;
use super::problem::Problem;
use super::search::{Outcome, PAPER_RULES, Query, Rules, Searcher};
use super::{Silent, SolveError};
use crate::network::Instance;
use crate::settings::Settings;
use crate::strategy::Registry;
use crate::strategy::bound::hop_costs;

/// The labels after which a reference search counts as undecided.
const LABEL_LIMIT: usize = 200_000;

/// What to compare with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reference {
    /// The paper's three rules and the minimum-hop bound.
    BuiltIn,
    /// No dominance, and on until the cheapest route is certain. For tiny instances.
    Exact,
}

/// How the searches compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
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
}

pub(super) struct Auditor {
    reference: Reference,
    searcher: Searcher,
    rules: Rules,
    audit: Audit,
}

impl Auditor {
    pub fn check(
        &mut self,
        query: &Query<'_>,
        audited: &Searcher,
        outcome: Outcome,
    ) -> Result<(), SolveError> {
        let estimates: Vec<_> = hop_costs(&query.problem.topology, query.terminals[1]).collect();
        let to_optimality = self.reference == Reference::Exact;
        let again = Query { estimates: &estimates, label_limit: LABEL_LIMIT, to_optimality, ..*query };
        let reference = self.searcher.search(&again, &mut self.rules)?;
        let (labels, audit) = (&self.searcher.labels, &mut self.audit);
        audit.searches += 1;
        match (outcome, reference) {
            (_, Outcome::LabelLimit) => audit.undecided += 1,
            (Outcome::Found(own), Outcome::Found(best)) => {
                audit.dearer += u64::from(audited.labels[own].cost > labels[best].cost);
                audit.cheaper += u64::from(audited.labels[own].cost < labels[best].cost);
            }
            (Outcome::Found(_), Outcome::Exhausted) => audit.cheaper += 1,
            (_, Outcome::Found(_)) => audit.missed += 1,
            (_, Outcome::Exhausted) => {}
        }
        if let Outcome::Found(best) = reference {
            let mut path = labels.ancestry(best);
            audit.overestimates += u64::from(
                path.any(|label| query.estimates[label.node.index()] > labels[best].cost - label.cost),
            );
        }
        Ok(())
    }
}

/// Solves `instance` on one thread, and repeats each search in the same state with the `reference`.
pub fn audit(
    instance: &Instance,
    settings: &Settings,
    registry: &Registry,
    reference: Reference,
) -> Result<Audit, SolveError> {
    let mut settings = settings.clone();
    registry.set(&mut settings, "threads", 1)?;
    registry.set(&mut settings, "search", "labeling")?;
    let problem = Problem::new(instance, &settings, registry)?;
    let rules = problem.rules(if reference == Reference::BuiltIn { &PAPER_RULES[..] } else { &[] })?;
    let mut construction = Construction::new(&problem, &Silent)?;
    construction.router.auditor =
        Some(Auditor { reference, searcher: Searcher::new(&problem), rules, audit: Audit::default() });
    construction.plan_all_levels()?;
    Ok(construction.router.auditor.map(|auditor| auditor.audit).unwrap_or_default())
}
