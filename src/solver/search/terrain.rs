//! How one search's arcs differ from the graph's: what has failed, what is the group's own, and what costs gamma.

use super::Query;
use crate::network::LinkId;
use crate::plan::LightpathId;
use crate::solver::optical::LogicalArc;
use crate::solver::problem::Bandwidth;
use crate::strategy::Cost;

const FAILED: Cost = Cost::MAX;

#[derive(Clone, Copy, Default)]
struct Mark {
    surcharge: Cost,
    /// Added to the room: the group's volume on its own lightpaths, and less than any room on failed ones.
    allowance: Bandwidth,
}

/// All marks are zero but for those in the two lists.
#[derive(Default)]
pub struct Terrain {
    links: Vec<Cost>,
    lightpaths: Vec<Mark>,
    marked_links: Vec<LinkId>,
    marked_lightpaths: Vec<LightpathId>,
}

impl Terrain {
    pub fn survey(&mut self, query: &Query<'_>, gamma: Cost) {
        let optical = query.optical;
        self.marked_links.drain(..).for_each(|link| self.links[link.index()] = 0);
        self.marked_lightpaths
            .drain(..)
            .for_each(|lightpath| self.lightpaths[lightpath.index()] = Mark::default());
        self.links.resize(optical.through.len(), 0);
        self.lightpaths.resize(optical.lightpaths.len(), Mark::default());

        self.mark_lightpaths(query.own, |mark| mark.allowance = query.volume);
        for &link in query.unprotected {
            self.mark_link(link, gamma);
            self.mark_lightpaths(&optical.through[link.index()], |mark| {
                mark.surcharge = (mark.surcharge + gamma).min(Cost::MAX / 4)
            });
        }
        for link in query.twins.down(query.scenario) {
            self.mark_link(link, FAILED);
            self.mark_lightpaths(&optical.through[link.index()], |mark| mark.allowance = Bandwidth::MIN / 2);
        }
    }

    fn mark_link(&mut self, link: LinkId, surcharge: Cost) {
        self.links[link.index()] = self.links[link.index()].saturating_add(surcharge);
        self.marked_links.push(link);
    }

    fn mark_lightpaths(&mut self, lightpaths: &[LightpathId], change: impl Fn(&mut Mark)) {
        lightpaths.iter().for_each(|lightpath| change(&mut self.lightpaths[lightpath.index()]));
        self.marked_lightpaths.extend_from_slice(lightpaths);
    }

    /// The surcharge on a link, unless it has failed.
    #[inline(always)]
    pub fn link(&self, link: LinkId) -> Option<Cost> {
        Some(self.links[link.index()]).filter(|&surcharge| surcharge != FAILED)
    }

    /// The cost of a logical arc; the largest cost if its lightpath has failed or lacks room.
    #[inline(always)]
    pub fn arc_cost(&self, arc: &LogicalArc, query: &Query<'_>) -> Cost {
        let mark = self.lightpaths[arc.lightpath.index()];
        let is_open = query.room[arc.lightpath.index()] + mark.allowance >= query.volume;
        std::hint::select_unpredictable(is_open, arc.cost + mark.surcharge, Cost::MAX)
    }
}
