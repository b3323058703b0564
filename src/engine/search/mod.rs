//! The search for one new route. The paper's Algorithm 2 is in `labeling`, and runs on the `graph` of a `query`.

pub mod audit;
pub mod breadth_first;
mod buckets;
mod coarse;
mod dominance;
mod feasibility;
mod graph;
mod labeling;
mod limited;
pub mod lost_route;
pub mod path;
pub mod query;
mod queue;
mod quick;
mod retry;
pub mod shortest;

use self::audit::Auditor;
use self::dominance::DominanceChecker;
use self::graph::Marks;
use self::labeling::{Goal, Labeling};
use self::limited::LimitedSearch;
use self::path::{Leg, Path};
use self::query::{Query, UNLIMITED};
use self::quick::QuickSearch;
use self::retry::Retry;
use self::shortest::ShorterSearch;
use super::error::Result;
use super::groups::ANY_LENGTH;
use super::problem::Problem;
use super::state::PlanState;
use super::statistics::Statistics;
use crate::network::{Failure, LinkId};
use crate::plan::{Lightpath, LightpathId};
use crate::strategy::wavelength::{NewLightpath, Wavelength};
use crate::strategy::{Factory, Family, Fault};

/// One thread's search, under the chosen dominance rules and bound. It also lights what it has found.
pub struct RouteSearch {
    marks: Marks,
    labeling: Labeling,
    rules: DominanceChecker,
    quick: Option<QuickSearch>,
    limited: LimitedSearch,
    pub shorter: ShorterSearch,
    retry: Retry,
    wavelength: Box<dyn Wavelength>,
    /// The wavelengths that it was last offered.
    candidates: Vec<u32>,
    label_limit: usize,
    retries: u64,
    /// If set, it repeats each search under the chosen rules.
    pub auditor: Option<Auditor>,
}

impl RouteSearch {
    pub fn new(problem: &Problem<'_>) -> Result<Self> {
        Ok(Self {
            marks: Marks::default(),
            labeling: Labeling::default(),
            rules: DominanceChecker::new(problem, problem.settings.names(Family::Dominance.key()))?,
            quick: problem.is_quick().then(QuickSearch::default),
            limited: LimitedSearch::default(),
            shorter: ShorterSearch::default(),
            retry: Retry::new(problem)?,
            wavelength: problem.make_chosen(Family::Wavelength, Factory::wavelength)?,
            candidates: Vec::new(),
            label_limit: problem.settings.integer("label_limit") as usize,
            retries: 0,
            auditor: None,
        })
    }

    /// Makes each transmitter cost this many times as much as in the table of arcs.
    pub fn weigh_transmitters(&mut self, weight: u32) {
        self.marks.extra_transmitters = weight - 1;
    }

    /// A path for `query`. One that may light any number of lightpaths gets a path or an error, and never `None`.
    pub fn find(&mut self, query: &Query<'_>) -> Result<Option<Path>> {
        let (instance, network) = (query.state.problem.instance, &query.state.network);
        match self.find_any_length(query)? {
            Some(path)
                if query.longest != ANY_LENGTH && instance.length_of(path.links(network)) > query.longest =>
            {
                self.find_short(query)
            }
            path => Ok(path),
        }
    }

    /// As [`RouteSearch::find`], where the cheapest path is known to be too long.
    fn find_short(&mut self, query: &Query<'_>) -> Result<Option<Path>> {
        let (goal, graph) = (self.goal(query)?, self.marks.graph(query));
        match self.limited.search(&mut self.labeling, graph, goal) {
            None if query.most_new == UNLIMITED => retry::last_resort(graph).map(Some),
            path => Ok(path.filter(|path| path.new_legs().count() <= query.most_new)),
        }
    }

    fn goal<'a>(&self, query: &Query<'a>) -> Result<Goal<'a>> {
        let ([source, target], label_limit) = (query.terminals, self.label_limit);
        Ok(Goal {
            source,
            target,
            estimates: query.state.problem.estimates(target)?,
            label_limit,
            to_optimality: false,
        })
    }

    fn find_any_length(&mut self, query: &Query<'_>) -> Result<Option<Path>> {
        let (goal, graph) = (self.goal(query)?, self.marks.graph(query));
        let is_within_limit = |path: &Path| path.new_legs().count() <= query.most_new;

        // No rule could change the outcome of a search that cannot enter its target.
        if query.most_new == 0
            && query.state.problem.takes_shortcuts()
            && !graph.has_open_lightpath(goal.target)
        {
            self.labeling.searches += 1;
            return Ok(None);
        }
        if let Some(quick) = &mut self.quick {
            let path = quick.search(&mut self.labeling, graph)?;
            if path.is_some() || (query.most_new == 0 && matches!(query.failure, Failure::Double(..))) {
                return Ok(path);
            }
        }
        let outcome = self.rules.search(&mut self.labeling, graph, goal)?;
        if let Some(auditor) = &mut self.auditor {
            auditor.check(graph, goal, &self.labeling.labels, outcome)?;
        }
        match self.labeling.path(outcome) {
            None if query.most_new == UNLIMITED => {
                self.retries += 1;
                self.rules.count_retry();
                self.retry.search(&mut self.labeling, graph, goal).map(Some)
            }
            path => Ok(path.filter(is_within_limit)),
        }
    }

    /// A path with as many new lightpaths as it takes, or the error that the wavelengths ran out.
    pub fn insist(&mut self, query: &Query<'_>) -> Result<Path> {
        let path = self.find(&Query { most_new: UNLIMITED, ..*query })?;
        Ok(path.expect("a search without a limit is retried"))
    }

    /// Lights each new leg of `path`, and gives all its lightpaths.
    pub fn light(
        &mut self,
        path: Path,
        state: &mut PlanState<'_>,
        failure: Failure,
    ) -> Result<Vec<LightpathId>> {
        let light = |leg| match leg {
            Leg::Lit(lightpath) => Ok(lightpath),
            Leg::New(start, links) => {
                let wavelength = self.wavelength_for(&links, state, failure);
                let wavelength =
                    wavelength.map_err(|fault| state.problem.blame(Family::Wavelength, fault))?;
                state.network.light(state.problem, start, Lightpath { wavelength, links }, failure)
            }
        };
        path.0.into_iter().map(light).collect()
    }

    fn wavelength_for(
        &mut self,
        links: &[LinkId],
        state: &PlanState<'_>,
        failure: Failure,
    ) -> Result<u32, Fault> {
        let network = &state.network;
        self.candidates.clear();
        network.free_on_all(links).for_each(|wavelength| self.candidates.push(wavelength));
        let candidates = &self.candidates[..];
        let (scenario, usage, free) =
            (failure.scenario(state.problem.instance), network.usage(), network.free());
        let chosen = self.wavelength.assign(&NewLightpath { links, scenario, candidates, usage, free })?;
        match candidates.contains(&chosen) {
            true => Ok(chosen),
            false => Err(Fault(format!(
                "it chose wavelength {chosen}, which is not free on all links of the lightpath"
            ))),
        }
    }

    pub fn labels_made(&self) -> u64 {
        self.labeling.labels_made + self.shorter.labels
    }

    pub fn report(&self, statistics: &mut Statistics) {
        statistics.searches += self.labeling.searches + self.shorter.searches;
        statistics.labels += self.labels_made();
        statistics.physical_labels += self.labeling.physical_labels;
        statistics.retries += self.retries;
        self.rules.report(statistics);
    }
}
