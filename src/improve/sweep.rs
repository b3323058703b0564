//! Planning all level-2 scenarios for a state, starting from the routes of the last plan.
//!
//! Workers take a row each, the scenarios that share their second link, and light nothing. Between their turns, the
//! scenarios that they were stuck at get their lightpaths and become critical.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::scene::{Scene, listed_in};
use super::screen::Screen;
use super::state::State;
use super::trial::Bench;
use crate::network::{LinkId, Scenario};
use crate::plan::{LightpathId, Move, Plan, Row};

/// A worker's turn ends at this many scenarios that it is stuck at, or after this much work.
const STUCK: usize = 4;
const TURN: u64 = 400_000;
/// The most rows that a worker is dealt for a turn.
const HAND: usize = 32;

/// One worker's rows, by second link, in the ids of its own routes.
pub struct Sweeper {
    pub scene: Scene,
    pub rows: Vec<Row>,
    pub decisions: u64,
    second: LinkId,
    /// The first links that the open row has left, the next last.
    firsts: Vec<LinkId>,
    exceptions: Vec<Move>,
}

impl Sweeper {
    fn open(&mut self, state: &State<'_>, last: Option<&Plan>, first: LinkId) {
        let scenario = Scenario::Double(first, self.second);
        let critical = state.by_second[self.second.index()]
            .iter()
            .map(|&case| &state.cases[case as usize])
            .find(|case| case.scenario == scenario);
        if let Some(case) = critical.filter(|case| !case.moves.is_empty()) {
            return self.scene.open(state, scenario, false, listed_in(&case.moves));
        }
        let Some(plan) = last else { return self.scene.open(state, scenario, false, |_| None) };
        let lists = [plan.doubles.moves(first, self.second), &plan.singles[self.second.index()]];
        let [mut listed, mut usual] = lists.map(listed_in);
        self.scene.open(state, scenario, false, |group| match state.ancestors[group.index()] {
            ancestor if ancestor == group => listed(group).or_else(|| usual(group)),
            ancestor => lists.iter().find_map(|moves| Move::find(moves, ancestor)),
        });
    }

    /// Writes down the scene's routes, after changing back to its usual route each group for which that fits.
    fn close(&mut self, state: &State<'_>, first: LinkId) {
        self.decisions += self.scene.moves.len() as u64;
        let mut usual_of = listed_in(state.singles(self.second));
        self.exceptions.clear();
        for place in 0..self.scene.moves.len() {
            let usual = usual_of(self.scene.moves[place].group);
            if let Some(usual) = usual.filter(|&usual| usual != self.scene.moves[place].route) {
                self.scene.prefer(state, place, usual);
            }
            if usual != Some(self.scene.moves[place].route) {
                self.exceptions.push(self.scene.moves[place]);
            }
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

/// Plans every level-2 scenario. `go_on` is told the rows done, their total and the lightpaths, and may call the sweep
/// off. Gives `None` then, and where the wavelengths run out.
pub fn sweep(
    bench: &mut Bench<'_>,
    last: Option<&Plan>,
    go_on: impl Fn([usize; 3]) -> bool,
) -> Option<Vec<Sweeper>> {
    let Bench { state, scene, lighting, .. } = bench;
    state.survey();
    let screen = Screen::new(state, scene);
    let mut seconds: Vec<LinkId> = state.twins.representatives().collect();
    seconds.sort_by_key(|&link| (state.singles(link).len(), Reverse(link)));
    let (total, workers) = (seconds.len(), state.workers());
    let sweeper = |_| Sweeper {
        scene: scene.clone(),
        rows: vec![Row::default(); state.by_first.len()],
        decisions: 0,
        second: LinkId(0),
        firsts: Vec::new(),

        exceptions: Vec::new(),
    };
    let mut sweepers: Vec<Sweeper> = (0..workers).map(sweeper).collect();
    while !seconds.is_empty() || sweepers.iter().any(|sweeper| !sweeper.firsts.is_empty()) {
        // The next rows are dealt in turn, and those that nobody reaches go back.
        let next = seconds.split_off(seconds.len().saturating_sub(workers * HAND));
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
                lighting.complete(state, &mut sweeper.scene, &[], usize::MAX).then_some(())?;
                sweeper.close(state, first);
                if state.unreserved.len() == first_new {
                    continue;
                }
                let case = state.case_of(first, sweeper.second);
                LightpathId::all(state.unreserved.len())
                    .skip(first_new)
                    .for_each(|lightpath| state.blame(lightpath, case));
            }
        }
        go_on([total - seconds.len(), total, state.lit.len()]).then_some(())?;
    }
    Some(sweepers)
}
