//! A plan in the making, but for the level-2 scenarios that are not critical.

use std::sync::Arc;

use rayon::prelude::*;

use super::routes::{Routes, UNPLANNED};
use crate::network::{LinkId, NodeId, Scenario};
use crate::plan::{Group, GroupId, Lightpath, LightpathId, Move, RouteId};
use crate::solver::optical::Optical;
use crate::solver::problem::{Bandwidth, Problem, Traffic};
use crate::solver::twins::Twins;

/// The `unreserved` of a lightpath that has been put out. Its id is not used again.
pub const DARK: Bandwidth = -1;

/// The failures that each lightpath remembers.
const CULPRITS: usize = 6;

/// The epochs for which a scenario stays critical after it has stood in the way of something.
const MEMORY: u32 = 20;

/// A bit that stands for a lightpath. Most lightpaths that a route lacks then show by one test.
#[inline(always)]
pub fn signature(lightpath: LightpathId) -> u64 {
    1 << (lightpath.0 % 64)
}

/// A scenario whose routes are kept up to date.
#[derive(Clone)]
pub struct Case {
    pub scenario: Scenario,
    /// All groups that get a route in it, in order.
    pub moves: Vec<Move>,
    /// The last epoch in which it stays critical.
    pub kept_until: u32,
}

/// What is known of one lightpath.
#[derive(Clone, Default)]
pub struct Record {
    /// The groups whose working route uses it.
    pub riders: Vec<GroupId>,
    /// The cases that use it, and some that once did.
    pub users: Vec<u32>,
    /// The cases that last failed without it, the latest first.
    pub culprits: Vec<u32>,
}

/// All links in scenarios are representatives of their twins, and working and level-1 routes treat twins alike.
pub struct State<'a> {
    pub problem: &'a Problem<'a>,
    pub twins: Arc<Twins>,
    pub optical: Optical,
    pub lit: Vec<LightpathId>,
    /// By lightpath: the capacity that working routes leave.
    pub unreserved: Vec<Bandwidth>,
    pub records: Vec<Record>,
    pub groups: Vec<Group>,
    pub traffic: Vec<Traffic>,
    /// By group: the group of the last plan that it was split from, or itself.
    pub ancestors: Vec<GroupId>,
    /// By node: the groups that end there.
    pub groups_at: Vec<Vec<GroupId>>,
    pub working: Vec<RouteId>,
    /// By group: the signatures of its working lightpaths.
    pub signatures: Vec<u64>,
    /// First the level-1 scenario of each link, then the critical level-2 scenarios.
    pub cases: Vec<Case>,
    /// By link: the level-2 cases in which it fails first, and second.
    pub by_first: Vec<Vec<u32>>,
    pub by_second: Vec<Vec<u32>>,
    /// By target: the fewest lightpaths from each node, when last surveyed.
    pub distances: Arc<Vec<Vec<u8>>>,
    /// By node: the least of its margins, when last looked at.
    pub margins: Vec<i64>,
    pub epoch: u32,
}

impl<'a> State<'a> {
    /// Nothing lit, and no routes. The groups are those of `problem`, or parts of them.
    pub fn new(
        problem: &'a Problem<'a>,
        twins: Arc<Twins>,
        groups: Vec<Group>,
        traffic: Vec<Traffic>,
    ) -> Self {
        let links = problem.instance.links.len();
        let mut groups_at = vec![Vec::new(); problem.instance.nodes.len()];
        for (group, traffic) in GroupId::all(groups.len()).zip(&traffic) {
            traffic.terminals.iter().for_each(|node| groups_at[node.index()].push(group));
        }
        Self {
            problem,
            twins,
            optical: Optical::new(problem),
            lit: Vec::new(),
            unreserved: Vec::new(),
            records: Vec::new(),
            ancestors: GroupId::all(groups.len()).collect(),
            groups_at,
            working: vec![RouteId::CUT_OFF; groups.len()],
            signatures: vec![0; groups.len()],
            groups,
            traffic,
            cases: LinkId::all(links)
                .map(|link| Case { scenario: Scenario::Single(link), moves: Vec::new(), kept_until: 0 })
                .collect(),
            by_first: vec![Vec::new(); links],
            by_second: vec![Vec::new(); links],
            distances: Arc::default(),
            margins: vec![i64::MAX; problem.instance.nodes.len()],
            epoch: 0,
        }
    }

    #[inline]
    pub fn singles(&self, link: LinkId) -> &[Move] {
        &self.cases[link.index()].moves
    }

    /// The threads that share the work. Each has a copy of all routes, hence the limit.
    pub fn workers(&self) -> usize {
        self.problem.settings.integer("threads").min(64) as usize
    }

    pub fn is_single(&self, case: u32) -> bool {
        (case as usize) < self.by_first.len()
    }

    /// The cases in which `link` fails.
    pub fn cases_with<'s>(&'s self, link: &'s LinkId) -> impl Iterator<Item = &'s u32> {
        [&link.0].into_iter().chain(&self.by_first[link.index()]).chain(&self.by_second[link.index()])
    }

    /// Whether a level-1 route that passes through `node` would take room that the node needs at a second failure.
    #[inline]
    pub fn is_too_tight(&self, node: NodeId, traffic: &Traffic) -> bool {
        self.margins[node.index()] < 2 * i64::from(traffic.volume) && !traffic.terminals.contains(&node)
    }

    #[inline]
    pub fn ends(&self, lightpath: LightpathId) -> [NodeId; 2] {
        let nodes = &self.optical.nodes[lightpath.index()];
        [nodes[0], nodes[nodes.len() - 1]]
    }

    /// The representatives of the links under `route`.
    pub fn classes(&self, route: &[LightpathId]) -> Vec<LinkId> {
        self.twins.classes_of(self.optical.links_of(route))
    }

    /// Whether `route` crosses all twins of each of its links, as working and level-1 routes must.
    pub fn is_even(&self, route: &[LightpathId]) -> bool {
        self.twins.are_crossed_alike(self.optical.links_of(route))
    }

    pub fn light(&mut self, start: NodeId, lightpath: Lightpath) -> LightpathId {
        let id = self.optical.light(self.problem.instance, start, lightpath);
        self.lit.push(id);
        self.unreserved.push(self.problem.capacity());
        self.records.push(Record::default());
        id
    }

    /// Puts out a lightpath on which nothing is reserved.
    pub fn put_out(&mut self, lightpath: LightpathId) {
        self.optical.put_out(lightpath);
        self.unreserved[lightpath.index()] = DARK;
        if let Some(place) = self.lit.iter().rposition(|&other| other == lightpath) {
            self.lit.swap_remove(place);
        }
    }

    /// Undoes [`State::put_out`], once the wavelength is free again.
    pub fn relight(&mut self, lightpath: LightpathId) {
        self.optical.relight(lightpath);
        self.unreserved[lightpath.index()] = self.problem.capacity();
        self.lit.push(lightpath);
    }

    /// Moves the group's reservation to `route`, and returns the route that had it. The cases are left as they are.
    pub fn reserve(&mut self, routes: &Routes, group: GroupId, route: RouteId) -> RouteId {
        let (volume, before) = (self.traffic[group.index()].volume, self.working[group.index()]);
        for lightpath in routes.get(before) {
            self.unreserved[lightpath.index()] += volume;
            self.records[lightpath.index()].riders.retain(|&rider| rider != group);
        }
        for lightpath in routes.get(route) {
            self.unreserved[lightpath.index()] -= volume;
            self.records[lightpath.index()].riders.push(group);
        }
        self.working[group.index()] = route;
        self.signatures[group.index()] =
            routes.get(route).iter().fold(0, |bits, &lightpath| bits | signature(lightpath));
        before
    }

    /// Lists each group, without a route, in the level-1 cases of its working links.
    pub fn list_singles(&mut self, routes: &Routes) {
        for group in GroupId::all(self.working.len()) {
            for link in self.classes(routes.get(self.working[group.index()])) {
                self.cases[link.index()].moves.push(Move { group, route: UNPLANNED });
            }
        }
    }

    /// The case of a level-2 scenario, which is added without routes if it is not critical yet.
    pub fn case_of(&mut self, first: LinkId, second: LinkId) -> u32 {
        let scenario = Scenario::Double(first, second);
        let known =
            self.by_first[first.index()].iter().find(|&&case| self.cases[case as usize].scenario == scenario);
        known.copied().unwrap_or_else(|| {
            let case = self.cases.len() as u32;
            self.cases.push(Case { scenario, moves: Vec::new(), kept_until: self.epoch + 1 });
            self.by_first[first.index()].push(case);
            self.by_second[second.index()].push(case);
            case
        })
    }

    /// Enters `case` among the users of the lightpaths of those routes that it did not have `before`.
    pub fn index_case(&mut self, routes: &Routes, case: u32, before: &[Move]) {
        for taken in self.cases[case as usize]
            .moves
            .iter()
            .filter(|taken| Move::find(before, taken.group) != Some(taken.route))
        {
            for lightpath in routes.get(taken.route) {
                let users = &mut self.records[lightpath.index()].users;
                if users.last() != Some(&case) {
                    users.push(case);
                }
            }
        }
    }

    /// Notes that `case` needs the lightpath.
    pub fn blame(&mut self, lightpath: LightpathId, case: u32) {
        let culprits = &mut self.records[lightpath.index()].culprits;
        culprits.retain(|&other| other != case);
        culprits.insert(0, case);
        culprits.truncate(CULPRITS);
        self.cases[case as usize].kept_until = self.epoch + MEMORY;
    }

    pub fn update_margin(&mut self, node: NodeId) {
        self.margins[node.index()] =
            super::ends::margins(self, node).map(|(_, margin)| margin).min().unwrap_or(i64::MAX);
    }

    /// Brings `distances` and `margins` up to date.
    pub fn survey(&mut self) {
        NodeId::all(self.margins.len()).for_each(|node| self.update_margin(node));
        const FAR: u8 = 40;
        let from = |target: usize| {
            if !self.groups_at[target]
                .iter()
                .any(|group| self.traffic[group.index()].terminals[1].index() == target)
            {
                return Vec::new();
            }
            let mut distances = vec![FAR; self.groups_at.len()];
            let (mut reached, mut next) = (vec![target], 0);
            distances[target] = 0;
            while let Some(&node) = reached.get(next) {
                next += 1;
                for arc in &self.optical.arcs[node] {
                    if distances[node] + 1 < distances[arc.node.index()] {
                        distances[arc.node.index()] = distances[node] + 1;
                        reached.push(arc.node.index());
                    }
                }
            }
            distances
        };
        self.distances = Arc::new((0..self.groups_at.len()).into_par_iter().map(from).collect());
    }
}
