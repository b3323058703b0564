//! Planning a trial's stale cases again.

use std::cmp::Reverse;

use super::{Bench, Setback};
use crate::improve::ends::margins;
use crate::improve::routes::UNPLANNED;
use crate::improve::scene::listed_in;
use crate::improve::state::Case;
use crate::network::{LinkId, NodeId, Scenario};
use crate::plan::{LightpathId, Move, RouteId};

impl Bench<'_> {
    /// Works the agenda off: its first `culprits`, then level 1, then level 2, where the lately blamed go first.
    pub(super) fn replan_all(&mut self, culprits: usize) -> Result<(), Setback> {
        let state = &self.state;
        self.agenda.queue.make_contiguous()[culprits..]
            .sort_by_key(|&case| (!state.is_single(case), Reverse(state.cases[case as usize].kept_until)));
        let mut planned = 0;
        while let Some(case) = self.agenda.queue.pop_front() {
            self.replan(case)?;
            planned += 1;
            // Most trials fail at once. One that has come some way is likely to go on, and worth waking threads for.
            if !self.helpers.is_empty()
                && !self.state.is_single(case)
                && planned >= culprits + 4
                && self.agenda.queue.len() >= 8
            {
                planned += self.replan_together(2 * planned);
            }
        }
        Ok(())
    }

    fn open(&mut self, case: u32, loosened: bool) {
        let Case { scenario, moves, .. } = &self.state.cases[case as usize];
        self.scene.open(&self.state, *scenario, loosened, listed_in(moves));
    }

    fn replan(&mut self, case: u32) -> Result<(), Setback> {
        if !self.agenda.is_stale(case) {
            return Ok(());
        }
        let scenario = self.state.cases[case as usize].scenario;
        if let Scenario::Double(first, _) = scenario {
            self.replan(first.0)?;
        }
        self.open(case, false);
        if self.scene.settle(&self.state).is_err() {
            if matches!(scenario, Scenario::Double(first, _) if self.loosen(case, first)) {
                return self.replan(case);
            }
            self.light_for(case)?;
        }
        self.agenda.tick_off(case);
        if self.scene.moves != self.state.cases[case as usize].moves {
            self.replace(case, self.scene.moves.clone());
            if let Scenario::Single(link) = scenario {
                self.agenda.mark(&self.state.by_first[link.index()]);
            }
        }
        if let Scenario::Single(link) = scenario {
            self.check_transit(link);
        }
        Ok(())
    }

    fn light_for(&mut self, case: u32) -> Result<(), Setback> {
        if self.state.lit.len() >= self.trial.most_lit {
            return Err(Setback::Case(case));
        }
        let first_new = self.state.unreserved.len();
        self.open(case, false);
        let is_planned = self.lighting.complete(
            &mut self.state,
            &mut self.scene,
            &self.trial.shunned,
            self.trial.most_lit,
        );
        LightpathId::all(self.state.unreserved.len())
            .skip(first_new)
            .for_each(|lightpath| self.state.blame(lightpath, case));
        if is_planned { Ok(()) } else { Err(Setback::Case(case)) }
    }

    /// Plans a level-2 case as if both links failed at once. Its routes then also serve when `first` fails alone, and
    /// take the place of the level-1 routes that were in the way.
    fn loosen(&mut self, case: u32, first: LinkId) -> bool {
        let Some(left) = self.trial.loosenings.checked_sub(1) else { return false };
        self.trial.loosenings = left;
        self.open(case, true);
        if self.scene.settle(&self.state).is_err() {
            return false;
        }
        // A group that the second link cuts off keeps its level-1 route, which `replan` checks again.
        let adopt = |taken: &Move| {
            let route = Move::find(&self.scene.moves, taken.group).and_then(RouteId::if_routed);
            let is_allowed =
                |&route: &RouteId| route == taken.route || self.state.is_even(self.scene.routes.get(route));
            Move { route: route.filter(is_allowed).unwrap_or(taken.route), ..*taken }
        };
        self.replace(first.0, self.state.singles(first).iter().map(adopt).collect());
        self.replace(case, self.scene.moves.clone());
        self.agenda.mark([&first.0].into_iter().chain(&self.state.by_first[first.index()]));
        true
    }

    /// Level-1 routes stay where they are at a second failure, also those that pass through a node and use up the room
    /// that its own traffic then needs. Finds such scenarios for the level-1 case in the scene, and makes them critical.
    fn check_transit(&mut self, first: LinkId) {
        let state = &self.state;
        let before = self
            .trial
            .old_moves
            .iter()
            .find(|old| old.0 == first.0)
            .map_or(state.singles(first), |old| &old.1);
        let changed =
            self.scene.moves.iter().filter(|taken| Move::find(before, taken.group) != Some(taken.route));
        let passed = changed
            .flat_map(|taken| self.scene.routes.get(taken.route))
            .flat_map(|&lightpath| state.ends(lightpath));
        let mut nodes: Vec<NodeId> = passed.chain(self.trial.weakened.iter().copied()).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let mut suspects = Vec::new();
        for node in nodes {
            let used = self.scene.used_at(state, node);
            if used > state.margins[node.index()] {
                let tight = margins(state, node).filter(|&(second, margin)| used > margin && second != first);
                suspects.extend(tight.map(|(second, _)| (node, second)));
            }
        }
        for (node, second) in suspects {
            self.scene.open(&self.state, Scenario::Double(first, second), false, |_| Some(UNPLANNED));
            if !self.scene.node_has_room(&self.state, node, 1) {
                self.agenda.hurry(self.state.case_of(first, second));
            }
        }
    }
}
