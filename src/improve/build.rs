//! The construction of `ch-plus`: working routes that spread evenly, and negotiation before any lightpath is lit.

use std::cmp::Reverse;
use std::sync::Arc;
use std::time::Instant;

use super::export::{Checkpoint, meeting_links};
use super::knob;
use super::layout::View;
use super::lighting::Lighting;
use super::routes::Routes;
use super::scene::Scene;
use super::state::State;
use super::sweep::sweep;
use super::trial::Bench;
use crate::network::{LinkId, Scenario};
use crate::plan::{GroupId, LightpathId, RouteId};
use crate::solver::problem::Problem;
use crate::solver::twins::Twins;
use crate::solver::{Observer, Phase, SolveError, Statistics};
use crate::strategy::COST_UNIT;

/// Builds a plan, or gives `None` where it runs out of wavelengths.
pub fn construct(
    problem: &Problem<'_>,
    observer: &dyn Observer,
    statistics: &mut Statistics,
) -> Result<Option<Checkpoint>, SolveError> {
    let twins = Arc::new(Twins::chains(problem.instance, &problem.topology));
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
        builder.plan_doubles()
    })();
    seconds.level2 += lap();
    statistics.searches += builder.bench.lighting.searcher.searches;
    statistics.labels += builder.bench.lighting.searcher.labels_made;
    if built.is_none() && observer.interrupted() { Err(SolveError::Interrupted) } else { Ok(built) }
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
        let hops = |group: &crate::solver::problem::Traffic| {
            f64::from(problem.topology.hops_from(group.terminals[0])[group.terminals[1].index()].min(10_000))
                * f64::from(group.volume)
        };
        let mean = problem.traffic.iter().map(hops).sum::<f64>()
            / f64::from(problem.capacity())
            / problem.instance.links.len() as f64;
        let wavelengths = f64::from(problem.instance.wavelengths);
        self.bench.state.optical.reprice(|used| {
            1.0 + knob("SPREAD", 1.0) * (f64::from(used) / mean.max(1.0)).powf(knob("SPOW", 2.0))
                + 128.0 * (f64::from(used) / wavelengths).powi(3)
        });
        let alpha = std::mem::replace(
            &mut self.bench.lighting.searcher.alpha,
            knob("WALPHA", 64.0) as u32 * COST_UNIT,
        );
        let passes = knob("PASSES", 3.0) as usize;
        for turn in 0..passes * groups {
            let group = GroupId::new(turn % groups);
            if !problem.is_cut_off(group, Scenario::Working) {
                self.route_working(group)?;
            }
            self.go_on(Phase::Working, turn + 1, passes * groups)?;
        }
        self.bench.lighting.searcher.alpha = alpha;
        self.bench.state.optical.reprice(crate::solver::optical::occupancy_cost(problem));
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
                let times = knob("TERM", 4.0) * f64::from(state.traffic[other.index()].volume)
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
        while let Err(group) = scene.settle(state) {
            let shunned: Vec<LinkId> = state.classes(scene.routes.get(state.working[group.index()]));
            lighting.unblock(state, scene, group, &shunned, usize::MAX).then_some(())?;
        }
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

    fn plan_doubles(&mut self) -> Option<Checkpoint> {
        let state = &mut self.bench.state;
        let cases = meeting_links(state.problem, &state.twins)
            .into_iter()
            .map(|(first, second)| state.case_of(first, second))
            .collect();
        self.plan_cases(Phase::Level2, cases)?;
        let (workers, observer) =
            (self.bench.state.problem.settings.integer("threads") as usize, self.observer);
        let sweepers = sweep(&mut self.bench, None, workers, |done, total, lit| {
            observer.progress(Phase::Level2, done as u64, total as u64, lit);
            !observer.interrupted()
        })?;
        Some(Checkpoint::of_sweep(&self.bench.state, &self.bench.scene.routes, sweepers))
    }
}
