//! Where new lightpaths go, by the solver's labeling search.

use super::ends::crowded;
use super::scene::Scene;
use super::state::State;
use crate::network::{LinkId, NodeId, Scenario};
use crate::plan::{GroupId, LightpathId};
use crate::solver::problem::{Bandwidth, Problem};
use crate::solver::search::{Leg, PAPER_RULES, Path, Query, Rules, Searcher};
use crate::solver::{SolveError, Statistics};
use crate::strategy::Cost;
use crate::strategy::bound::hop_costs;

pub struct Lighting {
    pub searcher: Searcher,
    rules: Rules,
    no_room: Vec<Bandwidth>,
    /// By node, filled when first needed: the minimum-hop bound to it.
    estimates: Vec<Vec<Cost>>,
}

/// What a search is for.
#[derive(Clone, Copy)]
struct Errand<'e> {
    terminals: [NodeId; 2],
    volume: Bandwidth,
    scenario: Scenario,
    /// By lightpath; `None` to use none that is lit.
    room: Option<&'e [Bandwidth]>,
    own: &'e [LightpathId],
    shunned: &'e [LinkId],
    most_new: usize,
}

impl Lighting {
    pub fn new(problem: &Problem<'_>) -> Result<Self, SolveError> {
        let estimates = vec![Vec::new(); problem.instance.nodes.len()];
        Ok(Self {
            searcher: Searcher::new(problem),
            rules: problem.rules(&PAPER_RULES)?,
            no_room: Vec::new(),
            estimates,
        })
    }

    pub fn report(&self, statistics: &mut Statistics) {
        statistics.searches += self.searcher.searches;
        statistics.labels += self.searcher.labels_made;
        statistics.physical_labels += self.searcher.physical_labels;
        self.rules.report(statistics);
    }

    fn search(&mut self, state: &State<'_>, errand: Errand<'_>) -> Option<Path> {
        let estimates = &mut self.estimates[errand.terminals[1].index()];
        if estimates.is_empty() {
            estimates.extend(hop_costs(&state.problem.topology, errand.terminals[1]));
        }
        self.no_room.resize(state.unreserved.len(), 0);
        let query = Query {
            problem: state.problem,
            optical: &state.optical,
            twins: &state.twins,
            room: errand.room.unwrap_or(&self.no_room),
            terminals: errand.terminals,
            volume: errand.volume,
            scenario: errand.scenario,
            own: errand.own,
            unprotected: errand.shunned,
            most_new: errand.most_new,
            estimates,
            label_limit: usize::MAX,
            to_optimality: false,
        };
        // The paper's rules have no faults to report.
        let outcome = self.searcher.search(&query, &mut self.rules).ok()?;
        self.searcher
            .path(outcome)
            .filter(|path| path.0.iter().filter(|leg| matches!(leg, Leg::New(..))).count() <= errand.most_new)
    }

    /// One lightpath between `ends`. A link costs gamma more for each time that it is `shunned`.
    pub fn between(
        &mut self,
        state: &mut State<'_>,
        ends: [NodeId; 2],
        shunned: &[LinkId],
    ) -> Option<LightpathId> {
        let errand = Errand {
            terminals: ends,
            volume: 1,
            scenario: Scenario::Working,
            room: None,
            own: &[],
            shunned,
            most_new: 1,
        };
        let path = self.search(state, errand)?;
        light(state, path).pop()
    }

    /// A working route for a group that has none, with at most `most_new` new lightpaths.
    pub fn working_route(
        &mut self,
        state: &mut State<'_>,
        group: GroupId,
        shunned: &[LinkId],
        most_new: usize,
    ) -> Option<Vec<LightpathId>> {
        let traffic = state.traffic[group.index()];
        let room = Some(&state.unreserved[..]);
        let errand = Errand {
            terminals: traffic.terminals,
            volume: traffic.volume,
            scenario: Scenario::Working,
            room,
            own: &[],
            shunned,
            most_new,
        };
        let path = self.search(state, errand)?;
        Some(light(state, path))
    }

    /// Lights at most `most_new` lightpaths for the group that the scene is stuck at, and gives it a route over them.
    fn unblock(
        &mut self,
        state: &mut State<'_>,
        scene: &mut Scene,
        group: GroupId,
        shunned: &[LinkId],
        most_new: usize,
    ) -> bool {
        let (traffic, scenario, room) = (state.traffic[group.index()], scene.scenario, scene.rooms(state));
        let own = scene.routes.get(state.working[group.index()]);
        let shunned: &[LinkId] = &shunned
            .iter()
            .copied()
            .chain(state.optical.links_of(own))
            .chain(crowded(state, traffic.terminals))
            .collect::<Vec<_>>();
        let errand = Errand {
            terminals: traffic.terminals,
            volume: traffic.volume,
            scenario,
            room: Some(&room),
            own,
            shunned,
            most_new,
        };
        let is_allowed = |path: &Path| {
            !matches!(scenario, Scenario::Single(_))
                || state.twins.are_crossed_alike(path.links(&state.optical))
        };
        let path = match self.search(state, errand) {
            Some(path) if !is_allowed(&path) => {
                self.search(state, Errand { room: None, own: &[], ..errand }).filter(is_allowed)
            }
            path => path,
        };
        let Some(path) = path else { return false };
        let lightpaths = light(state, path);
        scene.provide(state, &lightpaths);
        true
    }

    /// Finishes the scene's scenario, with at most `most_lit` lightpaths in the plan.
    pub fn complete(
        &mut self,
        state: &mut State<'_>,
        scene: &mut Scene,
        shunned: &[LinkId],
        most_lit: usize,
    ) -> bool {
        while let Err(group) = scene.settle(state) {
            let most_new = most_lit.saturating_sub(state.lit.len());
            if most_new == 0 || !self.unblock(state, scene, group, shunned, most_new) {
                return false;
            }
        }
        true
    }
}

fn light(state: &mut State<'_>, path: Path) -> Vec<LightpathId> {
    let light = |leg| match leg {
        Leg::Lit(lightpath) => lightpath,
        Leg::New(start, links) => state.light(start, state.optical.on_lowest_free(links)),
    };
    path.0.into_iter().map(light).collect()
}
