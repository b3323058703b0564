//! How one search's arcs differ from the graph's: what has failed, what is the group's own, and what costs gamma.

use super::Query;
use crate::network::{LinkId, NodeId};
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
    /// The arcs of the group's own lightpaths that are hidden from others, and the nodes that they leave, sorted by node.
    hidden: Vec<LogicalArc>,
    hidden_at: Vec<NodeId>,
    has_hidden: Vec<bool>,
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
        self.unhide(query);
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

    fn unhide(&mut self, query: &Query<'_>) {
        let optical = query.optical;
        self.hidden.clear();
        self.hidden_at.drain(..).for_each(|node| self.has_hidden[node.index()] = false);
        self.has_hidden.resize(optical.arcs.len(), false);
        for (end, arc) in query.own.iter().flat_map(|&own| optical.arcs_of(own)) {
            if optical.arcs[end.index()].iter().all(|shown| shown.lightpath != arc.lightpath) {
                let place = self.hidden_at.partition_point(|&node| node <= end);
                self.hidden.insert(place, arc);
                self.hidden_at.insert(place, end);
                self.has_hidden[end.index()] = true;
            }
        }
    }

    /// The logical arcs that leave `node`, in two parts.
    #[inline(always)]
    pub fn arcs<'a>(&'a self, query: &Query<'a>, node: NodeId) -> [&'a [LogicalArc]; 2] {
        let own = match self.has_hidden[node.index()] {
            true => {
                self.hidden_at.partition_point(|&at| at < node)
                    ..self.hidden_at.partition_point(|&at| at <= node)
            }
            false => 0..0,
        };
        [&self.hidden[own], &query.optical.arcs[node.index()]]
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

    /// Whether a lightpath has not failed, and has room.
    #[inline(always)]
    pub fn is_open(&self, lightpath: LightpathId, query: &Query<'_>) -> bool {
        query.room[lightpath.index()] + self.lightpaths[lightpath.index()].allowance >= query.volume
    }

    /// The cost of a logical arc; the largest cost unless it is open.
    #[inline(always)]
    pub fn arc_cost(&self, arc: &LogicalArc, query: &Query<'_>) -> Cost {
        let cost = arc.cost + self.lightpaths[arc.lightpath.index()].surcharge;
        std::hint::select_unpredictable(self.is_open(arc.lightpath, query), cost, Cost::MAX)
    }
}
