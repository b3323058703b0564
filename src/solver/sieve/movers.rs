//! For each second link, the groups that may have to move, and after which first links.

use std::ops::Range;

use rayon::prelude::*;

use super::ranks::{Rank, Ranks};
use super::rooms::Scale;
use crate::network::LinkId;
use crate::plan::{GroupId, LightpathId, Move, RouteId};
use crate::solver::Draft;
use crate::solver::doubles::NO_USUAL;
use crate::solver::ledger::borrowed;
use crate::solver::problem::Traffic;

/// A level-1 route of a group.
struct Refuge {
    taken: Move,
    /// The links for which the group takes it.
    firsts: Range<u32>,
    borrowed: Range<u32>,
}

/// A group whose working route crosses the second link, or one of whose level-1 routes does.
pub struct Mover {
    /// Its level-1 route for the second link, or [`NO_USUAL`].
    pub usual: Move,
    pub pair: u32,
    /// Its volume on the scale of the rooms.
    pub units: i32,
    /// What it borrows on the usual route.
    borrowed: Range<u32>,
    /// The links of its working route.
    working: Range<u32>,
    /// Its working lightpaths.
    own: Range<u32>,
    /// Its refuges that cross the second link.
    broken: Range<u32>,
}

/// The movers of one second link, in group order.
pub struct Cast {
    pub movers: Vec<Mover>,
    broken: Vec<u32>,
}

/// All links here are representatives of their twins. What belongs to one group lies side by side.
#[derive(Default)]
pub struct Movers {
    refuges: Vec<Refuge>,
    firsts: Vec<Rank>,
    borrowed: Vec<LightpathId>,
    /// For each working lightpath of each group: its links, in `firsts`.
    own: Vec<Range<u32>>,
    /// By second link.
    pub casts: Vec<Cast>,
}

#[inline(always)]
fn part<'a, T>(items: &'a [T], range: &Range<u32>) -> &'a [T] {
    &items[range.start as usize..range.end as usize]
}

fn append<T>(items: &mut Vec<T>, more: impl Iterator<Item = T>) -> Range<u32> {
    let start = items.len() as u32;
    items.extend(more);
    start..items.len() as u32
}

impl Movers {
    pub fn new(draft: &Draft, traffic: &[Traffic], ranks: &Ranks, scale: Scale) -> Self {
        let mut taken: Vec<Vec<(RouteId, LinkId)>> = vec![Vec::new(); traffic.len()];
        for &first in &ranks.links {
            draft.singles[first.index()]
                .iter()
                .for_each(|to| taken[to.group.index()].push((to.route, first)));
        }
        let (mut movers, mut working) = (Self::default(), Vec::new());
        // By link: the refuges that are taken for it, or cross it.
        let mut refuges_at = vec![Vec::new(); draft.singles.len()];
        for (group, mut taken) in GroupId::all(traffic.len()).zip(taken) {
            taken.sort_unstable();
            let start = movers.firsts.len() as u32;
            for run in taken.chunk_by(|a, b| a.0 == b.0) {
                let (route, number) = (run[0].0, movers.refuges.len() as u32);
                run.iter().for_each(|(_, first)| refuges_at[first.index()].push((number, false)));
                for second in draft.twins.classes_of(draft.links_of(route)) {
                    refuges_at[second.index()].push((number, true));
                }
                movers.refuges.push(Refuge {
                    taken: Move { group, route },
                    firsts: append(&mut movers.firsts, run.iter().map(|&(_, first)| ranks.of(first))),
                    borrowed: append(
                        &mut movers.borrowed,
                        borrowed(draft.pool.lightpaths(route), draft.own(group)),
                    ),
                });
            }
            let links = start..movers.firsts.len() as u32;
            let own = draft.own(group).iter().map(|&own| {
                append(&mut movers.firsts, draft.classes_under(&[own]).into_iter().map(|link| ranks.of(link)))
            });
            working.push((links, append(&mut movers.own, own)));
        }
        let refuge = |&(number, _): &(u32, bool)| &movers.refuges[number as usize];
        let cast = |refuges: Vec<(u32, bool)>| {
            let mut broken = Vec::new();
            let mover = |run: &[(u32, bool)]| {
                let (group, usual) =
                    (refuge(&run[0]).taken.group, run.iter().find(|&&(_, crosses)| !crosses).map(refuge));
                Mover {
                    usual: usual.map_or(Move { group, route: NO_USUAL }, |usual| usual.taken),
                    pair: traffic[group.index()].pair,
                    units: scale.units(traffic[group.index()].volume),
                    borrowed: usual.map_or(0..0, |usual| usual.borrowed.clone()),
                    working: working[group.index()].0.clone(),
                    own: working[group.index()].1.clone(),
                    broken: append(
                        &mut broken,
                        run.iter().filter_map(|&(number, crosses)| crosses.then_some(number)),
                    ),
                }
            };
            let movers =
                refuges.chunk_by(|a, b| refuge(a).taken.group == refuge(b).taken.group).map(mover).collect();
            Cast { movers, broken }
        };
        movers.casts = refuges_at.into_par_iter().map(cast).collect();
        movers
    }

    /// The lightpaths on which the group's usual route needs room.
    #[inline(always)]
    pub fn borrowed(&self, mover: &Mover) -> &[LightpathId] {
        part(&self.borrowed, &mover.borrowed)
    }

    /// The first links that have moved the group already.
    #[inline(always)]
    pub fn working(&self, mover: &Mover) -> &[Rank] {
        part(&self.firsts, &mover.working)
    }

    /// The links of each of the group's working lightpaths.
    #[inline(always)]
    pub fn own(&self, mover: &Mover) -> impl Iterator<Item = &[Rank]> {
        part(&self.own, &mover.own).iter().map(|links| part(&self.firsts, links))
    }

    /// For each level-1 route of the group that the second link breaks: its first links, and what it borrows.
    #[inline(always)]
    pub fn broken<'a>(
        &'a self,
        cast: &'a Cast,
        mover: &Mover,
    ) -> impl Iterator<Item = (&'a [Rank], &'a [LightpathId])> {
        let refuges = part(&cast.broken, &mover.broken).iter().map(|&number| &self.refuges[number as usize]);
        refuges.map(|refuge| (part(&self.firsts, &refuge.firsts), part(&self.borrowed, &refuge.borrowed)))
    }
}
