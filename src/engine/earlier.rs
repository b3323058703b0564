//! The backup routes of the plan that a construction starts from, under the ids of its own pool.

use super::groups::Groups;
use super::pool::Pool;
use crate::network::Failure;
use crate::plan::{GroupId, Precedent, RouteId, Row};

pub struct EarlierRoutes<'a> {
    precedent: &'a Precedent<'a>,
    /// By group: the earlier one that its demands were in.
    groups: Vec<Option<GroupId>>,
    /// By earlier route: the pooled one, if a group that is left took it and all its lightpaths are installed.
    routes: Vec<Option<RouteId>>,
}

impl<'a> EarlierRoutes<'a> {
    /// Adds the routes to `pool`.
    pub fn new(precedent: &'a Precedent<'a>, groups: &Groups, pool: &mut Pool) -> Self {
        let (plan, members) = (precedent.plan, groups.members().iter());
        let earlier: Vec<_> = members.map(|group| precedent.groups[group.demands[0].index()]).collect();
        let mut pairs = vec![None; plan.groups.len()];
        for (earlier, traffic) in earlier.iter().zip(groups.traffic()) {
            earlier.iter().for_each(|group| pairs[group.index()] = Some(traffic.pair));
        }
        let mut routes = vec![None; plan.routes.len()];
        for taken in plan.singles.iter().flatten().chain(plan.doubles.rows.iter().flat_map(Row::all_moves)) {
            if let (Some(pair), Some(pooled @ None)) =
                (pairs[taken.group.index()], routes.get_mut(taken.route.index()))
            {
                *pooled =
                    precedent.installed_route(taken.route).map(|lightpaths| pool.add(pair, &lightpaths));
            }
        }
        Self { precedent, groups: earlier, routes }
    }

    /// Whether the group was in the earlier plan.
    pub fn has(&self, group: GroupId) -> bool {
        self.groups[group.index()].is_some()
    }

    /// Gives the route to which a group moved in `failure`.
    pub fn in_failure(&self, failure: Failure) -> impl Fn(GroupId) -> Option<RouteId> {
        let backups = self.precedent.backups(failure);
        move |group| *self.routes.get(backups(self.groups[group.index()]?)?.index())?
    }
}
