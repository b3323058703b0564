//! A *cut* is a set of nodes together with a failure. The lightpaths that leave the set and are up must have room for the
//! groups that must get across. What room is left over is the cut's *slack*.
//!
//! Where no cut has a slack below 0, nearly all scenarios can be routed. That makes cuts a cheap stand-in for routing them.

use std::sync::Arc;

use super::layout::WorkingLayout;
use crate::network::{Failure, NodeId};
use crate::plan::{GroupId, LightpathId};

#[derive(Clone, Debug)]
pub struct Cut {
    /// In order.
    pub nodes: Arc<[NodeId]>,
    pub failure: Failure,
    pub grain: usize,
    /// The groups with one terminal inside that the failure cuts off.
    pub exempt: Arc<[GroupId]>,
    pub slack: i32,
    /// In lightpaths, for a shortage of one wavelength.
    pub price: f32,
}

impl Cut {
    /// What tells cuts apart. In this order, those that follow each other tend to have nodes in common.
    pub fn key(&self) -> (usize, bool, &[NodeId], Failure) {
        (self.grain, self.nodes.len() > 4, &self.nodes, self.failure)
    }

    /// The groups to list as `exempt`.
    pub fn cut_off(layout: &WorkingLayout<'_>, nodes: &[NodeId], failure: Failure) -> Arc<[GroupId]> {
        let groups = nodes.iter().flat_map(|&node| layout.groups.ending_at(node)).copied();
        let is_exempt = |&group: &GroupId| {
            let terminals = layout.groups[group].terminals;
            layout.problem.is_cut_off(terminals, failure)
                && terminals.iter().any(|end| nodes.binary_search(end).is_err())
        };
        groups.filter(is_exempt).collect()
    }

    /// The slack, counted from nothing. `is_inside` must tell just the `nodes`.
    pub fn slack(
        layout: &WorkingLayout<'_>,
        (nodes, is_inside): (&[NodeId], impl Fn(NodeId) -> bool),
        failure: Failure,
        grain: usize,
    ) -> i32 {
        let WorkingLayout { problem, groups, network, grains, .. } = layout;
        let mut down: Vec<LightpathId> =
            problem.events.down(failure).flat_map(|link| network.through(link)).copied().collect();
        down.sort_unstable();
        down.dedup();
        let is_parted = |[one, other]: [NodeId; 2]| is_inside(one) != is_inside(other);
        let room =
            |lightpath: LightpathId| i32::from(grains.room(grain, network.unreserved()[lightpath.index()]));
        let leaving = nodes.iter().flat_map(|&node| network.arcs(node)).filter(|arc| !is_inside(arc.node));
        let mut slack: i32 = leaving.map(|arc| room(arc.lightpath)).sum();
        for &lightpath in down.iter().filter(|&&lightpath| is_parted(network.ends(lightpath))) {
            slack -= room(lightpath);
            for &group in
                layout.groups_on(lightpath).iter().filter(|&&group| is_parted(groups[group].terminals))
            {
                // A group that crosses several times is counted at the first.
                let mut crossing = layout.route(group).iter().filter(|&&own| is_parted(network.ends(own)));
                let must_cross = crossing.next() == Some(&lightpath)
                    && crossing.all(|own| down.binary_search(own).is_ok())
                    && usize::from(groups[group].survive) >= failure.events().count()
                    && !problem.is_cut_off(groups[group].terminals, failure);
                slack -= if must_cross { grains.need(grain, groups[group].volume).into() } else { 0 };
            }
        }
        slack
    }
}
