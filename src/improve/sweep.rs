//! Planning all level-2 scenarios for a state, starting from the routes of the last plan.
//!
//! Workers take a row each, the scenarios that share their second link, and light nothing. Between their turns, the
//! scenarios that they were stuck at get their lightpaths and become critical.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::knob;
use super::scene::Scene;
use super::state::State;
use super::trial::Bench;
use crate::network::{LinkId, Scenario};
use crate::plan::{GroupId, LightpathId, Move, Plan, RouteId, Row};
use crate::solver::ledger::borrowed;
use crate::solver::problem::Bandwidth;

/// A worker's turn ends at this many scenarios that it is stuck at, or after this much work.
const STUCK: usize = 4;
const TURN: u64 = 400_000;

/// One worker's rows, by second link, in the ids of its own routes.
pub struct Sweeper {
    pub scene: Scene,
    pub rows: Vec<Row>,
    second: LinkId,
    /// The first links that the open row has left, the next last.
    firsts: Vec<LinkId>,
    /// By ancestor: the route to try first in this scenario.
    hints: Vec<Option<RouteId>>,
    exceptions: Vec<Move>,
}

/// What tells the scenarios whose two failures do not interact.
struct Screen {
    /// By link, and by lightpath: the bandwidth that level-1 routes borrow.
    loads: Vec<Vec<(LightpathId, Bandwidth)>>,
    borrowers: Vec<Vec<(LinkId, Bandwidth)>>,
    /// By link: the links that its level-1 routes cross, and the links whose level-1 routes cross it.
    crossings: Vec<Vec<LinkId>>,
}

impl Screen {
    fn new(state: &State<'_>, scene: &Scene) -> Self {
        let links = state.by_first.len();
        let mut screen = Self {
            loads: vec![Vec::new(); links],
            borrowers: vec![Vec::new(); state.unreserved.len()],
            crossings: vec![Vec::new(); links],
        };
        for link in state.twins.representatives() {
            let mut used = Vec::new();
            for &Move { group, route } in state.singles(link) {
                let route = scene.routes.get(route);
                used.extend_from_slice(route);
                for lightpath in borrowed(route, scene.routes.get(state.working[group.index()])) {
                    let borrowers = &mut screen.borrowers[lightpath.index()];
                    if borrowers.last().is_none_or(|last| last.0 != link) {
                        borrowers.push((link, 0));
                    }
                    borrowers
                        .last_mut()
                        .into_iter()
                        .for_each(|last| last.1 += state.traffic[group.index()].volume);
                }
            }
            for crossed in state.classes(&used) {
                screen.crossings[link.index()].push(crossed);
                screen.crossings[crossed.index()].push(link);
            }
        }
        for (lightpath, borrowers) in LightpathId::all(screen.borrowers.len()).zip(&screen.borrowers) {
            borrowers.iter().for_each(|&(link, volume)| screen.loads[link.index()].push((lightpath, volume)));
        }
        screen
    }

    /// The first links with which the level-1 routes of `second` do not stand side by side, the busiest last.
    fn firsts(&self, state: &State<'_>, second: LinkId) -> Vec<LinkId> {
        let mut interacts = vec![false; self.loads.len()];
        self.crossings[second.index()].iter().for_each(|link| interacts[link.index()] = true);
        for &(lightpath, volume) in &self.loads[second.index()] {
            let left = state.unreserved[lightpath.index()] - volume;
            self.borrowers[lightpath.index()]
                .iter()
                .for_each(|&(first, wanted)| interacts[first.index()] |= wanted > left);
        }
        let mut firsts: Vec<LinkId> = LinkId::all(interacts.len())
            .filter(|&first| interacts[first.index()] && first != second)
            .collect();
        firsts.sort_by_key(|&first| (state.singles(first).len(), Reverse(first)));
        firsts
    }
}

impl Sweeper {
    fn open(&mut self, state: &State<'_>, last: Option<&Plan>, first: LinkId) {
        let scenario = Scenario::Double(first, self.second);
        let critical = state.by_second[self.second.index()]
            .iter()
            .map(|&case| &state.cases[case as usize])
            .find(|case| case.scenario == scenario);
        if let Some(case) = critical.filter(|case| !case.moves.is_empty()) {
            return self.scene.open(state, scenario, false, |group| Move::find(&case.moves, group));
        }
        let lists = last.map_or([&[][..]; 2], |plan| {
            [&plan.singles[self.second.index()][..], plan.doubles.moves(first, self.second)]
        });
        lists.iter().copied().flatten().for_each(|taken| self.hints[taken.group.index()] = Some(taken.route));
        self.scene.open(state, scenario, false, |group: GroupId| {
            self.hints[state.ancestors[group.index()].index()]
        });
        lists.iter().copied().flatten().for_each(|taken| self.hints[taken.group.index()] = None);
    }

    /// Writes down the scene's routes, after changing back to its usual route each group for which that fits.
    fn close(&mut self, state: &State<'_>, first: LinkId) {
        let mut usual = state.singles(self.second);
        self.exceptions.clear();
        for place in 0..self.scene.moves.len() {
            let taken = self.scene.moves[place];
            while usual.first().is_some_and(|other| other.group < taken.group) {
                usual = &usual[1..];
            }
            let usual = usual.first().filter(|other| other.group == taken.group);
            if let Some(usual) = usual.filter(|usual| usual.route != taken.route) {
                self.scene.prefer(state, place, usual.route);
            }
            self.exceptions.extend(Some(self.scene.moves[place]).filter(|taken| Some(taken) != usual));
        }
        self.rows[self.second.index()].push(first, &self.exceptions);
    }

    /// Plans the open row for one turn, and then rows from `seconds`. Returns the scenarios that it is stuck at.
    fn take_turn(
        &mut self,
        state: &State<'_>,
        screen: &Screen,
        last: Option<&Plan>,
        seconds: &mut Vec<LinkId>,
    ) -> Vec<LinkId> {
        let (mut stuck, end) = (Vec::new(), self.scene.work() + TURN);
        while stuck.len() < STUCK && self.scene.work() < end {
            let Some(first) = self.firsts.pop() else {
                let Some(second) = seconds.pop_if(|_| stuck.is_empty()) else { break };
                (self.second, self.firsts) = (second, screen.firsts(state, second));
                continue;
            };
            self.open(state, last, first);
            match self.scene.settle(state) {
                Ok(()) => self.close(state, first),
                Err(_) => stuck.push(first),
            }
        }
        stuck
    }
}

/// Plans every level-2 scenario. `go_on` is told the rows done and their total, and may call the sweep off. Gives
/// `None` then, and where the wavelengths run out.
pub fn sweep(
    bench: &mut Bench<'_>,
    last: Option<&Plan>,
    workers: usize,
    mut go_on: impl FnMut(usize, usize, usize) -> bool,
) -> Option<Vec<Sweeper>> {
    let Bench { state, scene, lighting, .. } = bench;
    state.survey();
    let screen = Screen::new(state, scene);
    let mut seconds: Vec<LinkId> = state.twins.representatives().collect();
    seconds.sort_by_key(|&link| (state.singles(link).len(), Reverse(link)));
    let total = seconds.len();
    let sweeper = |_| Sweeper {
        scene: scene.clone(),
        rows: vec![Row::default(); state.by_first.len()],
        second: LinkId(0),
        firsts: Vec::new(),
        hints: vec![None; state.groups.len()],
        exceptions: Vec::new(),
    };
    let mut sweepers: Vec<Sweeper> = (0..workers).map(sweeper).collect();
    while !seconds.is_empty() || sweepers.iter().any(|sweeper| !sweeper.firsts.is_empty()) {
        // The next rows are dealt in turn, and those that nobody reaches go back.
        let next = seconds.split_off(seconds.len().saturating_sub(workers * knob("DEAL", 32.0) as usize));
        let mut hands: Vec<Vec<LinkId>> =
            (0..workers).map(|worker| next.iter().copied().skip(worker).step_by(workers).collect()).collect();
        let turn =
            |(sweeper, hand): (&mut Sweeper, &mut Vec<LinkId>)| sweeper.take_turn(state, &screen, last, hand);
        let stuck: Vec<Vec<LinkId>> =
            sweepers.par_iter_mut().zip(&mut hands).with_max_len(1).map(turn).collect();
        seconds.extend(next.iter().filter(|second| hands.iter().any(|hand| hand.contains(second))));
        for (sweeper, firsts) in sweepers.iter_mut().zip(stuck) {
            for first in firsts {
                let first_new = state.unreserved.len();
                sweeper.open(state, last, first);
                if knob("LOG", 0.0) > 1.0
                    && let Err(g) = sweeper.scene.settle(state)
                {
                    let t = state.traffic[g.index()];
                    let e = |l: LinkId| state.problem.instance.links[l.index()].ends[0];
                    let h = state.problem.topology.hops_from(e(first));
                    let h2 = state.problem.topology.hops_from(e(sweeper.second));
                    eprintln!(
                        "STUCK node={} apart={} near={} n1={} n2={}",
                        !t.terminals.iter().all(|&n| sweeper.scene.node_has_room(state, n, t.volume)),
                        h[e(sweeper.second).index()],
                        t.terminals.iter().map(|n| h[n.index()].min(h2[n.index()])).min().unwrap(),
                        state.singles(first).len(),
                        state.singles(sweeper.second).len()
                    );
                }
                lighting.complete(state, &mut sweeper.scene, &[], usize::MAX).then_some(())?;
                sweeper.close(state, first);
                if state.unreserved.len() == first_new && knob("STUCKCRIT", 0.0) == 0.0 {
                    continue;
                }
                let case = state.case_of(first, sweeper.second);
                LightpathId::all(state.unreserved.len())
                    .skip(first_new)
                    .for_each(|lightpath| state.blame(lightpath, case));
            }
        }
        go_on(total - seconds.len(), total, state.lit.len()).then_some(())?;
    }
    Some(sweepers)
}
