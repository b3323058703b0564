//! The plan so far, which workers read and only the coordinator changes.

use std::sync::Arc;

use super::optical::Optical;
use super::pool::{Find, Pool};
use super::problem::Problem;
use super::twins::Twins;
use crate::network::LinkId;
use crate::plan::{GroupId, LightpathId, Move, RouteId};

pub struct Draft {
    pub optical: Optical,
    /// Lent to the sieve while the coordinator lights lightpaths.
    pub pool: Arc<Pool>,
    /// By group, as far as they are planned.
    pub working: Vec<RouteId>,
    /// As in [`crate::plan::Plan::singles`].
    pub singles: Vec<Vec<Move>>,
    /// None until level 1 is planned.
    pub twins: Twins,
}

impl Draft {
    pub fn new(problem: &Problem<'_>, reuses_routes: bool) -> Self {
        let links = problem.instance.links.len();
        Self {
            optical: Optical::new(problem),
            pool: Arc::new(Pool::new(problem, reuses_routes)),
            working: Vec::new(),
            singles: vec![Vec::new(); links],
            twins: Twins::none(links),
        }
    }

    pub fn pool_mut(&mut self) -> &mut Pool {
        Arc::get_mut(&mut self.pool).expect("the pool is not changed while it is lent")
    }

    /// The lightpaths on which `group` has its bandwidth reserved.
    #[inline]
    pub fn own(&self, group: GroupId) -> &[LightpathId] {
        self.working.get(group.index()).map_or(&[], |&route| self.pool.lightpaths(route))
    }

    pub fn links_of(&self, route: RouteId) -> impl Iterator<Item = LinkId> + '_ {
        self.optical.links_of(self.pool.lightpaths(route))
    }

    /// The representatives of the links under `lightpaths`, in their order. One may come twice.
    pub fn classes_under(&self, lightpaths: &[LightpathId]) -> Vec<LinkId> {
        let links = |lightpath: &LightpathId| &self.optical.lightpaths[lightpath.index()].links;
        let mut classes = Vec::with_capacity(lightpaths.iter().map(|lightpath| links(lightpath).len()).sum());
        for lightpath in lightpaths {
            classes.extend(links(lightpath).iter().map(|&link| self.twins.representative(link)));
        }
        classes.dedup();
        classes
    }

    pub fn add_route(&mut self, pair: u32, lightpaths: Vec<LightpathId>) -> RouteId {
        let links = self.classes_under(&lightpaths);
        self.pool_mut().add(Find { pair, lightpaths, links })
    }
}
