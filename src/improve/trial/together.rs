//! Planning a trial's level-2 cases on all threads. They are dealt in turn, so the result does not depend on timing.

use foldhash::{HashMap, HashMapExt};

use rayon::prelude::*;

use super::Bench;
use crate::improve::scene::{Scene, listed_in};
use crate::improve::state::Case;
use crate::network::Scenario;
use crate::plan::Move;

/// A case that has worked out, with its moves if they have changed.
type Planned = (u32, Option<Vec<Move>>);

impl Bench<'_> {
    /// Deals out the next `count` cases. Each thread plans its own until one needs more than the lit lightpaths; what is
    /// left stays first on the agenda. Returns how many were planned.
    pub(super) fn replan_together(&mut self, count: usize) -> usize {
        let (state, agenda) = (&self.state, &self.agenda);
        let is_ready = |&case: &u32| {
            agenda.is_stale(case)
                && matches!(state.cases[case as usize].scenario, Scenario::Double(first, _) if !agenda.is_stale(first.0))
        };
        let dealt: Vec<u32> = agenda.queue.iter().copied().take(count).filter(is_ready).collect();
        let threads = 1 + self.helpers.len().min(dealt.len() / 4);
        let helpers = &mut self.helpers[..threads - 1];
        helpers.iter_mut().for_each(|helper| helper.routes.mirror(&self.scene.routes));
        let plan = |(thread, scene): (usize, &mut Scene)| -> Vec<Planned> {
            let settle = |&case: &u32| {
                let Case { scenario, moves, .. } = &state.cases[case as usize];
                scene.open(state, *scenario, false, listed_in(moves));
                scene
                    .settle(state)
                    .ok()
                    .map(|()| (case, (scene.moves != *moves).then(|| scene.moves.clone())))
            };
            dealt.iter().skip(thread).step_by(threads).map_while(settle).collect()
        };
        let scenes = rayon::iter::once(&mut self.scene).chain(helpers.par_iter_mut());
        let results: Vec<Vec<Planned>> = scenes.enumerate().with_max_len(1).map(plan).collect();
        let planned = results.iter().map(Vec::len).sum();
        results
            .into_iter()
            .enumerate()
            .for_each(|(thread, planned)| self.adopt(thread.checked_sub(1), planned));
        self.agenda.drop_ticked();
        planned
    }

    /// Takes over what a thread has planned, with the routes that it added if it is a `helper`.
    fn adopt(&mut self, helper: Option<usize>, planned: Vec<Planned>) {
        let mut adopted = HashMap::new();
        for (case, moves) in planned {
            self.agenda.tick_off(case);
            let Some(mut moves) = moves else { continue };
            if let Some(theirs) = helper.map(|helper| &self.helpers[helper].routes) {
                for taken in moves.iter_mut().filter(|taken| theirs.is_own(taken.route)) {
                    taken.route = *adopted
                        .entry(taken.route)
                        .or_insert_with(|| self.scene.routes.add(theirs.get(taken.route)));
                    self.scene.routes.remember(self.state.traffic[taken.group.index()].pair, taken.route);
                }
            }
            self.replace(case, moves);
        }
    }
}
