//! The level-1 routes, indexed by how a second failure disturbs them.

use super::Draft;
use super::ledger::Load;
use crate::network::LinkId;
use crate::plan::{Move, RouteId};

/// A level-1 move, and the link whose failure it answers.
#[derive(Clone, Copy, Debug)]
pub struct Backup {
    pub failed: LinkId,
    pub taken: Move,
}

/// All links here are representatives of their twins.
pub struct Backups {
    /// By link: what its failure adds to the lightpaths.
    pub loads: Vec<Box<Load>>,
    /// By link: the level-1 moves whose route crosses it, sorted by failed link and group.
    pub crossing: Vec<Vec<Backup>>,
    /// By group: the links of its working route.
    pub working_links: Vec<Vec<LinkId>>,
    /// By route, for those of level 1: its links.
    pub route_links: Vec<Vec<LinkId>>,
    /// By second link, a bit for each first link: is any group disturbed by both?
    entangled: Vec<Vec<u64>>,
}

impl Backups {
    pub fn new(draft: &Draft, loads: Vec<Box<Load>>) -> Self {
        let links = loads.len();
        let route_links: Vec<Vec<LinkId>> = RouteId::all(draft.pool.routes.len())
            .map(|route| draft.twins.classes_of(draft.links_of(route)))
            .collect();
        let links_of = |route: RouteId| route_links.get(route.index()).map_or(&[][..], Vec::as_slice);
        let working_links: Vec<Vec<LinkId>> =
            draft.working.iter().map(|&route| links_of(route).to_vec()).collect();
        let mut crossing = vec![Vec::new(); links];
        let mut entangled = vec![vec![0u64; links.div_ceil(64)]; links];
        for failed in draft.twins.representatives() {
            for &taken in &draft.singles[failed.index()] {
                links_of(taken.route)
                    .iter()
                    .for_each(|link| crossing[link.index()].push(Backup { failed, taken }));
                for second in links_of(taken.route).iter().chain(&working_links[taken.group.index()]) {
                    entangled[second.index()][failed.index() / 64] |= 1 << (failed.index() % 64);
                }
            }
        }
        Self { loads, crossing, working_links, route_links, entangled }
    }

    /// Whether some group that moves for `first` has `second` on its working route or on its new one.
    #[inline]
    pub fn are_entangled(&self, first: LinkId, second: LinkId) -> bool {
        self.entangled[second.index()][first.index() / 64] >> (first.index() % 64) & 1 == 1
    }

    /// The moves for `first` that `second` breaks, in group order.
    pub fn broken(&self, first: LinkId, second: LinkId) -> impl Iterator<Item = Move> + '_ {
        let crossing = &self.crossing[second.index()];
        let from_first = &crossing[crossing.partition_point(|backup| backup.failed < first)..];
        from_first.iter().take_while(move |backup| backup.failed == first).map(|backup| backup.taken)
    }
}
