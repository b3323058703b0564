//! Beyond the paper, `lookahead`: threads search the next routes side by side, before the first of them is taken.
//!
//! Such a path is a *proposal*. It knows nothing of what is lit or taken before its turn, so it is checked then, and the
//! search is made again if it no longer fits. How far to look depends on the network, and not on the number of threads.

use std::collections::VecDeque;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use foldhash::HashMap;
use rayon::prelude::*;

use crate::engine::{Path, PlanState, Planner, Problem, Query, Result, Router, SolveError, Statistics};
use crate::network::Failure;
use crate::plan::GroupId;
use crate::strategy::ordering::Pending;

/// A network has one route searched ahead for this many nodes, so that few of them cross.
const NODES_FOR_EACH: usize = 16;
/// A level-1 scenario counts as this many routes.
const ROUTES_IN_SCENARIO: usize = 4;
/// The next scenarios among which a batch is chosen.
const WINDOW: usize = 128;

/// For the groups of one scenario that found no route to reuse.
pub type Proposals = HashMap<GroupId, Path>;

pub struct Lookahead {
    /// By thread. There are none where nothing is searched ahead.
    routers: Vec<Router>,
    routes: usize,
    /// So that a strategy with a memory sees the same in every run.
    deals_in_turn: bool,
    /// For the next groups, in their order.
    working: VecDeque<Option<Path>>,
}

impl Lookahead {
    pub fn new(problem: &Problem<'_>) -> Result<Self> {
        let nodes = problem.instance.nodes.len();
        let routes = (problem.settings.integer("lookahead") as usize).min(nodes / NODES_FOR_EACH);
        let threads = if routes < 2 || nodes < ROUTES_IN_SCENARIO * NODES_FOR_EACH {
            0
        } else {
            problem.threads().min(routes)
        };
        let routers = (0..threads).map(|_| Router::new(problem)).collect::<Result<_>>()?;
        Ok(Self { routers, routes, deals_in_turn: problem.has_added_strategy(), working: VecDeque::new() })
    }

    /// Does the work for each number below `count` on the router that is free first, or on each in turn.
    fn side_by_side<T: Send>(
        &mut self,
        count: usize,
        work: impl Fn(&mut Router, usize) -> Result<T> + Sync,
    ) -> Result<VecDeque<T>> {
        let (threads, next, in_turn) = (self.routers.len(), AtomicUsize::new(0), self.deals_in_turn);
        let hand = |(first, router): (usize, &mut Router)| {
            let places =
                (first..).step_by(threads).map(|own| if in_turn { own } else { next.fetch_add(1, Relaxed) });
            places
                .take_while(|&place| place < count)
                .map(|place| (place, work(router, place)))
                .collect::<Vec<_>>()
        };
        let mut done: Vec<_> = self.routers.par_iter_mut().enumerate().flat_map_iter(hand).collect();
        done.sort_unstable_by_key(|&(place, _)| place);
        done.into_iter().map(|(_, outcome)| outcome).collect()
    }

    /// The proposal for the working route of `group`, if it still fits. All groups must be asked for, in order.
    pub fn working(&mut self, state: &PlanState<'_>, group: GroupId) -> Result<Option<Path>> {
        if self.working.is_empty() && !self.routers.is_empty() {
            let count = self.routes.min(state.groups().count() - group.index());
            self.working = self.side_by_side(count, |router, place| {
                let group = GroupId::new(group.index() + place);
                match state.needs_working_route(group) {
                    true => unless_ran_out(router.search.insist(&Query::working(state, group))),
                    false => Ok(None),
                }
            })?;
        }
        Ok(self.working.pop_front().flatten().filter(|path| path.fits(&Query::lit(state, group))))
    }

    /// Cuts the level-1 scenarios into batches. Those of a batch move few groups in common, since a group mostly reuses its
    /// route for the next event. To that end a scenario may go ahead of up to [`WINDOW`] others.
    pub fn batches(&self, state: &PlanState<'_>, scenarios: Vec<Pending>) -> Vec<Vec<Pending>> {
        let size = (self.routes / ROUTES_IN_SCENARIO).max(1);
        let (mut left, mut batches) = (VecDeque::from(scenarios), Vec::new());
        let mut last_batch = vec![usize::MAX; state.groups().count()];
        while !left.is_empty() {
            let (mut batch, mut place) = (Vec::new(), 0);
            while batch.len() < size && place < left.len().min(WINDOW) {
                let moves = &state.singles[left[place].events()[1].index()];
                if 8 * moves.iter().filter(|taken| last_batch[taken.group.index()] == batches.len()).count()
                    > moves.len()
                {
                    place += 1;
                    continue;
                }
                moves.iter().for_each(|taken| last_batch[taken.group.index()] = batches.len());
                batch.extend(left.remove(place));
            }
            batches.push(batch);
        }
        batches
    }

    /// The proposals for the scenarios of a batch, in their order. `is_planned` is by event.
    pub fn singles(
        &mut self,
        state: &PlanState<'_>,
        batch: &[Pending],
        is_planned: &[bool],
    ) -> Result<VecDeque<Proposals>> {
        if batch.len() == 1 {
            return Ok(VecDeque::new());
        }
        self.side_by_side(batch.len(), |router, place| {
            propose(router, state, batch[place].failure(), is_planned)
        })
    }

    pub fn report(&self, statistics: &mut Statistics) {
        self.routers.iter().for_each(|router| router.report(statistics));
    }
}

/// That the wavelengths ran out is for the search at the group's turn to say.
fn unless_ran_out(outcome: Result<Path>) -> Result<Option<Path>> {
    match outcome {
        Err(SolveError::OutOfWavelengths(_)) => Ok(None),
        outcome => outcome.map(Some),
    }
}

fn propose(
    router: &mut Router,
    state: &PlanState<'_>,
    failure: Failure,
    is_planned: &[bool],
) -> Result<Proposals> {
    let mut proposals = Proposals::default();
    router.scenario.open(state, failure);
    router.turns.arrange(state, &router.scenario)?;
    for place in router.turns.places.clone() {
        if router.try_reuse(state, place)? {
            continue;
        }
        let group = router.scenario.moves()[place].group;
        let shunned = &state.unprotected_links(group, is_planned);
        let query = Query { shunned, ..Query::backup(state, &router.scenario, place) };
        let Some(path) = unless_ran_out(router.search.insist(&query))? else { break };
        router.scenario.hold(state, place, &path.lit());
        proposals.insert(group, path);
    }
    Ok(proposals)
}
