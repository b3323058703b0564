//! Applies dominance rules in a labeling search: the plain way in `pairwise`, and by the rules' promises in `promised`.

mod by_wavelength;
mod fronts;
mod on_lit;
mod pairwise;
mod promised;

use self::pairwise::{Pairwise, Rules};
use self::promised::{Promised, Promises};
use super::graph::Graph;
use super::labeling::{Goal, Labeling, Outcome};
use crate::engine::error::Result;
use crate::engine::problem::Problem;
use crate::engine::statistics::Statistics;
use crate::network::{LinkId, Mbps};
use crate::strategy::Factory;
use crate::strategy::dominance::{Dominance, Search};
use crate::strategy::reuse::Request;

/// One thread's states of a list of rules.
pub struct DominanceChecker {
    rules: Rules,
    /// `None` where shortcuts are off.
    promises: Option<Promises>,
}

impl DominanceChecker {
    pub fn new(problem: &Problem<'_>, names: &[impl AsRef<str>]) -> Result<Self> {
        let mut checker =
            Self { rules: Rules::default(), promises: problem.takes_shortcuts().then(Promises::default) };
        for name in names.iter().map(AsRef::as_ref) {
            checker.add(name, problem.make(name, Factory::dominance)?);
        }
        Ok(checker)
    }

    /// With no rule yet, and no shortcut: each rule is called for every label.
    pub fn plain() -> Self {
        Self { rules: Rules::default(), promises: None }
    }

    pub fn add(&mut self, name: &str, rule: Box<dyn Dominance>) {
        self.rules.add(name, rule);
    }

    /// Runs a labeling search under these rules.
    pub fn search(&mut self, labeling: &mut Labeling, graph: Graph<'_>, goal: Goal<'_>) -> Result<Outcome> {
        let (rules, search) = (&mut self.rules, view_of(graph));
        rules.begin(&search);
        let outcome = match &mut self.promises {
            None => labeling.search(graph, goal, Pairwise { rules, search }),
            Some(promises) => {
                promises.begin(rules, &search);
                let (pairwise, costs_only) =
                    (Pairwise { rules, search }, promises.need_no_wavelengths(&search));
                let outcome = match costs_only {
                    true if let Some(outcome) = promises.search_on_lit(graph, goal, labeling) => outcome,
                    true => labeling.search(graph, goal, Promised::<true>(promises, pairwise)),
                    false => labeling.search(graph, goal, Promised::<false>(promises, pairwise)),
                };
                promises.credit(rules);
                outcome
            }
        };
        rules.finish().map(|()| outcome)
    }

    pub fn count_retry(&mut self) {
        self.rules.count_retry();
    }

    pub fn report(&self, statistics: &mut Statistics) {
        for rule in &self.rules.all {
            *statistics.rules.entry(rule.name.clone()).or_default() += rule.tally;
        }
    }
}

/// The search as rules see it.
fn view_of(graph: Graph<'_>) -> Search<'_> {
    let Graph { query, network, .. } = graph;
    let (volume, may_light) = (Mbps(query.volume as u64), query.most_new > 0);
    Search {
        instance: query.state.problem.instance,
        request: Request {
            terminals: query.terminals,
            volume,
            scenario: query.failure.scenario(query.state.problem.instance),
        },
        may_light,
        has_common_wavelength: may_light && has_common_wavelength(graph),
        spectrum: network.spectrum(),
        free: network.free(),
        lightpath_nodes: network.nodes(),
    }
}

/// The paper's condition (v): some wavelength is free on every link that is neither failed nor full.
pub fn has_common_wavelength(Graph { query, network, .. }: Graph<'_>) -> bool {
    if network.usage().iter().rev().any(|&links| links == 0) {
        return true;
    }
    let (words, failed) = (network.spectrum().len(), query.state.problem.events.down(query.failure));
    let is_closed = |link: LinkId| failed.clone().any(|down| down == link) || network.is_full(link);
    // The lowest wavelengths are lit first, so the last word is the likeliest.
    (0..words).rev().any(|word| {
        let mut common = network.spectrum()[word];
        for (link, free) in network.free().chunks_exact(words).enumerate() {
            if common & !free[word] != 0 && !is_closed(LinkId::new(link)) {
                common &= free[word];
                if common == 0 {
                    return false;
                }
            }
        }
        true
    })
}
