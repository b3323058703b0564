//! The construction of `ch-plus`: working routes that spread evenly, and negotiation before any lightpath is lit.

use std::cmp::Reverse;
use std::sync::Arc;
use std::time::Instant;

use super::checkpoint::{Checkpoint, meeting_links};

use super::layout::View;
use super::lighting::Lighting;
use super::routes::Routes;
use super::scene::Scene;
use super::state::State;
use super::sweep::sweep;
use super::trial::Bench;
use crate::network::Scenario;
use crate::plan::{GroupId, LightpathId, RouteId};
use crate::solver::optical::occupancy_cost;
use crate::solver::problem::{Problem, Traffic};

use crate::solver::{Observer, Phase, SolveError, Statistics};

/// How often each working route is planned.
const PASSES: usize = 3;
/// A working lightpath needs spare ones in turn, so it costs this many times alpha.
const WORKING_ALPHA: u32 = 2;
/// How many times over, each adding gamma, a terminal's link is shunned for each wavelength of its own traffic there.
const CROWDED_TERMINAL: f64 = 8.0;

/// Builds a plan, or gives `None` where it runs out of wavelengths.
pub fn construct(
    problem: &Problem<'_>,
    observer: &dyn Observer,
    statistics: &mut Statistics,
) -> Result<Option<Checkpoint>, SolveError> {
    let twins = Arc::new(problem.chains());
    let state = State::new(problem, twins, problem.groups.clone(), problem.traffic.clone());
    let mut builder = Builder {
        bench: Bench::new(state, Scene::new(Routes::new(problem.pairs)), Lighting::new(problem)?),
        observer,
    };
    let mut clock = Instant::now();
    let mut lap = || std::mem::replace(&mut clock, Instant::now()).elapsed().as_secs_f64();
    let seconds = &mut statistics.seconds;
    let built = (|| {
        builder.plan_working()?;
        seconds.working += lap();
        builder.plan_singles()?;
        seconds.level1 += lap();
        builder.plan_doubles(&mut statistics.decisions)
    })();
    seconds.level2 += lap();
    builder.bench.lighting.report(statistics);
    if built.is_none() && observer.interrupted() { Err(SolveError::Interrupted) } else { Ok(built) }
}

/// The wavelengths of working traffic on a link, on average, if all took the fewest links.
fn mean_load(problem: &Problem<'_>) -> f64 {
    let load = |traffic: &Traffic| {
        let hops = problem.topology.hops_from(traffic.terminals[0])[traffic.terminals[1].index()];
        if hops == u32::MAX { 0.0 } else { f64::from(hops) * f64::from(traffic.volume) }
    };
    problem.traffic.iter().map(load).sum::<f64>()
        / f64::from(problem.capacity())
        / problem.instance.links.len() as f64
}

struct Builder<'a> {
    bench: Bench<'a>,
    observer: &'a dyn Observer,
}

impl Builder<'_> {
    fn go_on(&self, phase: Phase, done: usize, total: usize) -> Option<()> {
        self.observer.progress(phase, done as u64, total as u64, self.bench.state.lit.len());
        (!self.observer.interrupted()).then_some(())
    }

    /// Routes all groups, and then several times takes each out and routes it again among the others.
    fn plan_working(&mut self) -> Option<()> {
        let problem = self.bench.state.problem;
        let groups = problem.groups.len();
        let mean = mean_load(problem).max(1.0);
        let (spread, usual_cost) = (problem.settings.real("spread"), occupancy_cost(problem));
        self.bench.state.optical.reprice(|used| usual_cost(used) + spread * (f64::from(used) / mean).powi(2));
        let alpha = self.bench.lighting.searcher.alpha;
        self.bench.lighting.searcher.alpha = WORKING_ALPHA * alpha;
        for turn in 0..PASSES * groups {
            let group = GroupId::new(turn % groups);
            if !problem.is_cut_off(group, Scenario::Working) {
                self.route_working(group)?;
            }
            self.go_on(Phase::Working, turn + 1, PASSES * groups)?;
        }
        self.bench.lighting.searcher.alpha = alpha;
        self.bench.state.optical.reprice(usual_cost);
        Some(())
    }

    fn route_working(&mut self, group: GroupId) -> Option<()> {
        let Bench { state, scene, lighting, .. } = &mut self.bench;
        let before = state.reserve(&scene.routes, group, RouteId::CUT_OFF);
        for &lightpath in scene.routes.get(before) {
            if state.records[lightpath.index()].riders.is_empty() {
                state.put_out(lightpath);
            }
        }
        // A terminal needs fewest spare ends where its own traffic leaves evenly over its links.
        let (view, mut shunned) = (View { state, routes: &scene.routes }, Vec::new());
        for terminal in state.traffic[group.index()].terminals {
            for &other in &state.groups_at[terminal.index()] {
                let times = CROWDED_TERMINAL * f64::from(state.traffic[other.index()].volume)
                    / f64::from(state.problem.capacity());
                shunned.extend(
                    view.working_link(other, terminal)
                        .into_iter()
                        .flat_map(|link| std::iter::repeat_n(link, times.round() as usize)),
                );
            }
        }
        let route = scene.routes.add(&lighting.working_route(state, group, &shunned, usize::MAX)?);
        state.reserve(&scene.routes, group, route);
        Some(())
    }

    fn plan_case(&mut self, case: u32) -> Option<()> {
        let Bench { state, scene, lighting, .. } = &mut self.bench;
        let first_new = state.unreserved.len();
        scene.open(state, state.cases[case as usize].scenario, false, |_| None);
        lighting.complete(state, scene, &[], usize::MAX).then_some(())?;
        state.cases[case as usize].moves.clone_from(&scene.moves);
        LightpathId::all(state.unreserved.len())
            .skip(first_new)
            .for_each(|lightpath| state.blame(lightpath, case));
        Some(())
    }

    /// Plans cases with the most groups first. The distances are surveyed now and then, as lightpaths are added.
    fn plan_cases(&mut self, phase: Phase, mut cases: Vec<u32>) -> Option<()> {
        let state = &self.bench.state;
        cases.sort_by_key(|&case| {
            Reverse(
                state.cases[case as usize]
                    .scenario
                    .failed()
                    .map(|link| state.singles(link).len())
                    .sum::<usize>(),
            )
        });
        let mut surveyed = 0;
        for (done, &case) in cases.iter().enumerate() {
            if 4 * self.bench.state.lit.len() >= 5 * surveyed {
                surveyed = self.bench.state.lit.len() + 1;
                self.bench.state.survey();
            }
            self.plan_case(case)?;
            self.go_on(phase, done * usize::from(phase == Phase::Level1), cases.len())?;
        }
        Some(())
    }

    fn plan_singles(&mut self) -> Option<()> {
        self.bench.state.list_singles(&self.bench.scene.routes);
        self.bench.state.survey();
        self.plan_cases(Phase::Level1, self.bench.state.twins.representatives().map(|link| link.0).collect())
    }

    fn plan_doubles(&mut self, decisions: &mut u64) -> Option<Checkpoint> {
        let state = &mut self.bench.state;
        let cases = meeting_links(state.problem, &state.twins)
            .into_iter()
            .map(|(first, second)| state.case_of(first, second))
            .collect();
        self.plan_cases(Phase::Level2, cases)?;
        let observer = self.observer;
        let sweepers = sweep(&mut self.bench, None, |[done, total, lit]| {
            observer.progress(Phase::Level2, done as u64, total as u64, lit);
            !observer.interrupted()
        })?;
        *decisions += sweepers.iter().map(|sweeper| sweeper.decisions).sum::<u64>();
        Some(Checkpoint::of_sweep(&self.bench.state, &self.bench.scene.routes, sweepers))
    }
}
