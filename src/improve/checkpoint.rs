//! From a swept state to a plan, and from a plan to a state.

use std::sync::Arc;

use super::lighting::Lighting;
use super::numbering::Numbering;
use super::routes::Routes;
use super::scene::{Scene, listed_in};
use super::state::State;
use super::sweep::Sweeper;
use super::trial::Bench;
use crate::network::{LinkId, NodeId, Scenario};
use crate::plan::{Doubles, GroupId, Move, Plan, RouteId};
use crate::solver::SolveError;
use crate::solver::problem::{Problem, Traffic};
use crate::solver::twins::Twins;

/// A valid plan, with what the search has learnt about it, if it has seen it before.
pub struct Checkpoint {
    pub plan: Plan,
    lessons: Option<Lessons>,
}

struct Lessons {
    twins: Arc<Twins>,
    traffic: Vec<Traffic>,
    /// The critical level-2 scenarios, each with the last epoch in which it stays so.
    critical: Vec<(LinkId, LinkId, u32)>,
    /// By lightpath: the scenarios that last failed without it.
    culprits: Vec<Vec<Scenario>>,
    epoch: u32,
}

impl Lessons {
    /// What can be told from the plan alone. `problem` has its groups.
    fn first(problem: &Problem<'_>, plan: &Plan) -> Self {
        let mut early: Vec<RouteId> = plan
            .singles
            .iter()
            .flatten()
            .map(|taken| taken.route)
            .chain(plan.working.iter().copied())
            .collect();
        early.sort_unstable();
        early.dedup();
        let twins = problem.chains().refined(&plan.singles, early.iter().map(|&route| plan.links_of(route)));
        let critical =
            meeting_links(problem, &twins).into_iter().map(|(first, second)| (first, second, 3)).collect();
        Self {
            twins: Arc::new(twins),
            traffic: problem.traffic.clone(),
            critical,
            culprits: Vec::new(),
            epoch: 0,
        }
    }
}

impl Checkpoint {
    /// The plan of a state whose level 2 the `sweepers` have planned. Lightpaths that no route uses are left out.
    pub(super) fn of_sweep(state: &State<'_>, routes: &Routes, sweepers: Vec<Sweeper>) -> Self {
        let (scenes, mut rows): (Vec<Scene>, Vec<_>) =
            sweepers.into_iter().map(|sweeper| (sweeper.scene, sweeper.rows)).unzip();
        let mut numbering = Numbering::new(state.unreserved.len());
        let working = state.working.iter().map(|&route| numbering.route(routes.get(route))).collect();
        let mut renumber = |taken: &Move| Move { route: numbering.route(routes.get(taken.route)), ..*taken };
        let singles = state
            .twins
            .table()
            .iter()
            .map(|&link| state.singles(link).iter().map(&mut renumber).collect())
            .collect();
        for (scene, rows) in scenes.iter().zip(&mut rows) {
            let mut new_ids = vec![None; scene.routes.count()];
            for taken in rows
                .iter_mut()
                .flat_map(|row| row.all_moves_mut())
                .filter(|taken| taken.route != RouteId::CUT_OFF)
            {
                taken.route = *new_ids[taken.route.index()]
                    .get_or_insert_with(|| numbering.route(scene.routes.get(taken.route)));
            }
        }
        let scenario_of = |&case: &u32| state.cases[case as usize].scenario;
        let critical = state.cases.iter().filter_map(|case| match case.scenario {
            Scenario::Double(first, second) => Some((first, second, case.kept_until)),
            _ => None,
        });
        let lessons = Lessons {
            twins: state.twins.clone(),
            traffic: state.traffic.clone(),
            critical: critical.collect(),
            epoch: state.epoch,
            culprits: numbering
                .lightpaths
                .iter()
                .map(|old| state.records[old.index()].culprits.iter().map(scenario_of).collect())
                .collect(),
        };
        Self {
            lessons: Some(lessons),
            plan: Plan {
                instance: state.problem.instance.clone(),
                settings: state.problem.settings.clone(),
                lightpaths: numbering
                    .lightpaths
                    .iter()
                    .map(|old| state.optical.lightpaths[old.index()].clone())
                    .collect(),
                groups: state.groups.clone(),
                routes: numbering.routes,
                working,
                singles,
                doubles: Doubles::gather(state.twins.table().to_vec(), rows),
            },
        }
    }

    pub fn of_plan(plan: Plan) -> Self {
        Self { plan, lessons: None }
    }

    /// The state of the plan, for the next epoch.
    pub(super) fn resume<'a>(&mut self, problem: &'a Problem<'a>) -> Result<Bench<'a>, SolveError> {
        let plan = &self.plan;
        let lessons = self.lessons.get_or_insert_with(|| Lessons::first(problem, plan));
        let mut state =
            State::new(problem, lessons.twins.clone(), plan.groups.clone(), lessons.traffic.clone());
        state.epoch = lessons.epoch + 1;
        for lightpath in &plan.lightpaths {
            state.light(lightpath.start(problem.instance), lightpath.clone());
        }
        let mut routes = Routes::new(problem.pairs);
        plan.routes.iter().for_each(|route| _ = routes.add(&route.lightpaths));
        GroupId::all(plan.groups.len())
            .for_each(|group| _ = state.reserve(&routes, group, plan.working[group.index()]));
        for link in lessons.twins.representatives() {
            state.cases[link.index()].moves.clone_from(&plan.singles[link.index()]);
            state.index_case(&routes, link.0, &[]);
        }
        for &(first, second, kept_until) in
            lessons.critical.iter().filter(|critical| critical.2 > lessons.epoch)
        {
            let case = state.case_of(first, second);
            state.cases[case as usize].kept_until = kept_until;
        }
        for (lightpath, culprits) in lessons.culprits.iter().enumerate() {
            let case_of = |scenario: &Scenario| match *scenario {
                Scenario::Double(first, second) => Some(state.case_of(first, second)),
                scenario => scenario.failed().next().map(|link| link.0),
            };
            state.records[lightpath].culprits = culprits.iter().filter_map(case_of).collect();
        }
        state.survey();
        let mut scene = Scene::new(routes);
        fill_cases(&mut state, &mut scene, plan);
        Ok(Bench::new(state, scene, Lighting::new(problem)?))
    }
}

/// Gives the level-2 cases their routes from `plan`, and lets each pair remember the routes of all cases.
fn fill_cases(state: &mut State<'_>, scene: &mut Scene, plan: &Plan) {
    for case in 0..state.cases.len() {
        if let scenario @ Scenario::Double(first, second) = state.cases[case].scenario {
            scene.open(state, scenario, false, listed_in(plan.doubles.moves(first, second)));
            // A group is left without a route only where the plan tells twins apart. The next sweep gives it one.
            let _ = scene.settle(state);
            state.cases[case].moves = scene.moves.clone();
            state.index_case(&scene.routes, case as u32, &[]);
        }
        for taken in state.cases[case].moves.iter().filter(|taken| taken.route.index() < plan.routes.len()) {
            scene.routes.remember(state.traffic[taken.group.index()].pair, taken.route);
        }
    }
}

/// Of a hub with more links than this, the others are left to the sweeps.
const MOST_MEETING: usize = 12;

/// The scenarios whose two links meet at a terminal. They decide how many lightpaths must end there.
pub fn meeting_links(problem: &Problem<'_>, twins: &Twins) -> Vec<(LinkId, LinkId)> {
    let mut terminals: Vec<NodeId> = problem.traffic.iter().flat_map(|traffic| traffic.terminals).collect();
    terminals.sort_unstable();
    terminals.dedup();
    let mut pairs = Vec::new();
    for mut links in terminals
        .iter()
        .map(|&node| twins.classes_of(problem.topology.neighbours(node).iter().map(|next| next.link)))
    {
        links.truncate(MOST_MEETING);
        pairs.extend(
            links
                .iter()
                .flat_map(|&first| links.iter().map(move |&second| (first, second)))
                .filter(|(first, second)| first != second),
        );
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}
