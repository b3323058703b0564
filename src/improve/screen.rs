//! Telling the level-2 scenarios that need planning from those whose two sets of level-1 routes stand side by side.

use std::cmp::Reverse;

use super::scene::Scene;
use super::state::State;
use crate::network::LinkId;
use crate::plan::{LightpathId, Move};
use crate::solver::ledger::borrowed;
use crate::solver::problem::Bandwidth;

pub struct Screen {
    /// By link, and by lightpath: the bandwidth that level-1 routes borrow.
    loads: Vec<Vec<(LightpathId, Bandwidth)>>,
    borrowers: Vec<Vec<(LinkId, Bandwidth)>>,
    /// By link: the links that its level-1 routes cross, and the links whose level-1 routes cross it.
    crossings: Vec<Vec<LinkId>>,
}

impl Screen {
    pub fn new(state: &State<'_>, scene: &Scene) -> Self {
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
    pub fn firsts(&self, state: &State<'_>, second: LinkId) -> Vec<LinkId> {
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
