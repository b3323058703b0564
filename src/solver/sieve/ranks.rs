//! Which lane a first link has. Links that lie close together share a tile, so that a group turns up in few tiles.

use super::lanes::WIDTH;
use crate::network::LinkId;
use crate::solver::problem::Problem;
use crate::solver::twins::Twins;

/// Rank `r` is lane `r % WIDTH` of tile `r / WIDTH`.
pub type Rank = u16;

/// Numbers the links that represent their twins.
pub struct Ranks {
    /// By link: the rank of its representative.
    ranks: Vec<Rank>,
    /// By rank.
    pub links: Vec<LinkId>,
}

impl Ranks {
    pub fn new(problem: &Problem<'_>, twins: &Twins) -> Self {
        let mut links: Vec<LinkId> = twins.representatives().collect();
        bisect(problem, &mut links);
        let mut ranks = vec![0; twins.table().len()];
        for (rank, &link) in (0..).zip(&links) {
            twins.members(link).iter().for_each(|twin| ranks[twin.index()] = rank);
        }
        Self { ranks, links }
    }

    #[inline(always)]
    pub fn of(&self, link: LinkId) -> Rank {
        self.ranks[link.index()]
    }

    /// The tile and the lane of a link.
    #[inline(always)]
    pub fn place(&self, link: LinkId) -> (usize, usize) {
        let rank = usize::from(self.of(link));
        (rank / WIDTH, rank % WIDTH)
    }

    pub fn tiles(&self) -> usize {
        self.links.len().div_ceil(WIDTH)
    }
}

/// Sorts `links` along the line between two that are far apart, and then each half of the tiles in the same way.
fn bisect(problem: &Problem<'_>, links: &mut [LinkId]) {
    if links.len() <= WIDTH {
        return;
    }
    let end = |link: LinkId| problem.instance.links[link.index()].ends[0];
    let from_farthest = |hops: &[u32]| {
        let farthest =
            links.iter().map(|&link| end(link)).max_by_key(|node| hops[node.index()].wrapping_add(1));
        problem.topology.hops_from(farthest.unwrap_or_default())
    };
    let here = from_farthest(&problem.topology.hops_from(end(links[0])));
    let there = from_farthest(&here);
    links.sort_by_key(|&link| i64::from(here[end(link).index()]) - i64::from(there[end(link).index()]));
    let (left, right) = links.split_at_mut(links.len().div_ceil(WIDTH) / 2 * WIDTH);
    bisect(problem, left);
    bisect(problem, right);
}
