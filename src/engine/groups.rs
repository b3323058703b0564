//! The groups: demands with the same terminals that are routed as one. The paper calls them aggregated demands.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Index;

use super::error::Result;
use super::problem::{Bandwidth, Problem, describe};
use crate::network::{
    Demand, DemandId, Failure, Instance, LightpathId, LinkId, Mbps, Metres, NodeId, Scenario,
};
use crate::plan::{Group, GroupId};
use crate::strategy::group_order::{GroupOrder, Unrouted, priorities};
use crate::strategy::{Factory, Family, Fault};

/// The limit on the length of a route that may be as long as it likes.
pub const ANY_LENGTH: Metres = Metres(u64::MAX);

/// What routing needs to know of a group.
#[derive(Clone, Copy, Debug)]
pub struct Traffic {
    /// The source and the target of its searches.
    pub terminals: [NodeId; 2],
    pub volume: Bandwidth,
    /// The same number for all groups with these terminals.
    pub pair: u32,
    /// The number of events that it must survive.
    pub survive: u8,
    /// Whether its working route is given.
    pub is_pinned: bool,
    /// No backup route of up to this length is too long. For longer ones, see [`Groups::length_limit`].
    pub max_length: Metres,
}

impl Traffic {
    fn of(problem: &Problem<'_>, group: &Group) -> Self {
        let (instance, first) = (problem.instance, &problem.instance.demands[group.demands[0].index()]);
        Self {
            terminals: first.pair(),
            volume: volume_of(instance, group).0 as Bandwidth,
            pair: problem.pair(first.pair()),
            survive: first.survive,
            is_pinned: demands_of(instance, group).any(|demand| demand.working.is_some()),
            max_length: demands_of(instance, group)
                .filter_map(|demand| demand.max_length)
                .min()
                .unwrap_or(ANY_LENGTH),
        }
    }

    /// As a group order sees it in the working scenario.
    pub fn unrouted(&self) -> Unrouted {
        let volume = Mbps(self.volume as u64);
        Unrouted { terminals: self.terminals, volume, working_links: 0, open_lightpaths: [0; 2] }
    }
}

#[derive(Clone)]
pub struct Groups {
    members: Vec<Group>,
    traffic: Vec<Traffic>,
    /// By node: the groups that end there.
    ending_at: Vec<Vec<GroupId>>,
}

impl Index<GroupId> for Groups {
    type Output = Traffic;

    #[inline(always)]
    fn index(&self, group: GroupId) -> &Traffic {
        &self.traffic[group.index()]
    }
}

fn demands_of<'a>(instance: &'a Instance, group: &'a Group) -> impl Iterator<Item = &'a Demand> + Clone {
    group.demands.iter().map(|demand| &instance.demands[demand.index()])
}

fn volume_of(instance: &Instance, group: &Group) -> Mbps {
    demands_of(instance, group).map(|demand| demand.volume).sum()
}

/// What demands must have in common to be packed into the same groups.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Kind {
    pair: [NodeId; 2],
    survive: u8,
    limits: [Option<Metres>; 2],
    /// From the end with the lower lightpath.
    pinned: Option<Vec<LightpathId>>,
    earlier_group: Option<GroupId>,
}

impl Kind {
    fn of(problem: &Problem<'_>, id: DemandId) -> Self {
        let demand = &problem.instance.demands[id.index()];
        let earlier_group = problem.precedent.and_then(|precedent| precedent.groups[id.index()]);
        let either_way = |route: &Vec<LightpathId>| route.clone().min(route.iter().rev().copied().collect());
        Self {
            pair: demand.pair(),
            survive: demand.survive,
            limits: [demand.max_length, demand.max_working_length],
            pinned: demand.working.as_ref().map(either_way),
            earlier_group,
        }
    }
}

impl Groups {
    /// Lines 1 and 2 of the paper's Algorithm 1: the groups that the aggregation strategy makes, numbered in the
    /// order in which they get their working routes.
    pub fn aggregate(problem: &Problem<'_>) -> Result<Self> {
        let instance = problem.instance;
        let mut alike: BTreeMap<Kind, Vec<DemandId>> = BTreeMap::new();
        for demand in DemandId::all(instance.demands.len()) {
            alike.entry(Kind::of(problem, demand)).or_default().push(demand);
        }
        let mut aggregation = problem.make_chosen(Family::Aggregation, Factory::aggregation)?;
        let mut groups = Vec::new();
        for (kind, demands) in &alike {
            let earlier = kind.earlier_group.map(|_| Group { demands: demands.clone() });
            if let Some(group) = earlier.filter(|group| volume_of(instance, group) <= instance.capacity) {
                groups.push(group);
                continue;
            }
            let volumes: Vec<Mbps> =
                demands.iter().map(|demand| instance.demands[demand.index()].volume).collect();
            let packing = aggregation.pack(&volumes, instance.capacity);
            let packed = packing.and_then(|packing| checked_groups(instance, demands, &packing));
            groups.extend(packed.map_err(|fault| problem.blame(Family::Aggregation, fault))?);
        }
        groups.sort_by_cached_key(|group| (Reverse(volume_of(instance, group)), group.demands[0]));
        let largest_first = Self::new(problem, groups);
        let mut order = problem.make_chosen(Family::GroupOrder, Factory::group_order)?;
        let priorities = largest_first.priorities(problem, &mut *order)?;
        let mut ranked: Vec<(f64, Group)> = priorities.into_iter().zip(largest_first.members).collect();
        ranked.sort_by(|one, other| other.0.total_cmp(&one.0));
        Ok(Self::new(problem, ranked.into_iter().map(|(_, group)| group).collect()))
    }

    /// By group: the priority that `order` gives it in the working scenario.
    pub fn priorities(&self, problem: &Problem<'_>, order: &mut dyn GroupOrder) -> Result<Vec<f64>> {
        let groups: Vec<Unrouted> = self.traffic.iter().map(Traffic::unrouted).collect();
        priorities(order, problem.context(), Scenario::Working, &groups)
            .map_err(|fault| problem.blame(Family::GroupOrder, fault))
    }

    /// From valid groups.
    pub fn new(problem: &Problem<'_>, members: Vec<Group>) -> Self {
        let ending_at = vec![Vec::new(); problem.instance.nodes.len()];
        let mut groups = Self { members: Vec::new(), traffic: Vec::new(), ending_at };
        for group in members {
            groups.push(problem, group);
        }
        groups
    }

    fn push(&mut self, problem: &Problem<'_>, group: Group) -> GroupId {
        let id = GroupId::new(self.count());
        let traffic = Traffic::of(problem, &group);
        self.traffic.push(traffic);
        self.members.push(group);
        traffic.terminals.iter().for_each(|node| self.ending_at[node.index()].push(id));
        id
    }

    /// Moves about half of a group's volume to a new group, unless it has just one demand.
    pub fn halve(&mut self, problem: &Problem<'_>, group: GroupId) -> Option<GroupId> {
        let volume = |demand: DemandId| problem.instance.demands[demand.index()].volume.0 as Bandwidth;
        let mut demands = self.members[group.index()].demands.clone();
        demands.sort_by_key(|&demand| Reverse(volume(demand)));
        let (mut halves, mut volumes) = ([Vec::new(), Vec::new()], [0, 0]);
        for demand in demands {
            let lighter = usize::from(volumes[1] < volumes[0]);
            halves[lighter].push(demand);
            volumes[lighter] += volume(demand);
        }
        let [kept, given] = halves;
        if given.is_empty() {
            return None;
        }
        self.members[group.index()].demands = kept;
        self.traffic[group.index()] = Traffic::of(problem, &self.members[group.index()]);
        Some(self.push(problem, Group { demands: given }))
    }

    pub fn count(&self) -> usize {
        self.members.len()
    }

    pub fn ids(&self) -> impl Iterator<Item = GroupId> + use<> {
        GroupId::all(self.count())
    }

    pub fn members(&self) -> &[Group] {
        &self.members
    }

    pub fn traffic(&self) -> &[Traffic] {
        &self.traffic
    }

    /// The largest bandwidth that divides the volume of every group, if there are any.
    pub fn common_divisor(&self) -> Option<Bandwidth> {
        fn divisor(a: Bandwidth, b: Bandwidth) -> Bandwidth {
            if b == 0 { a } else { divisor(b, a % b) }
        }
        self.traffic.iter().map(|traffic| traffic.volume).reduce(divisor)
    }

    pub fn ending_at(&self, node: NodeId) -> &[GroupId] {
        &self.ending_at[node.index()]
    }

    #[inline]
    pub fn is_terminal(&self, node: NodeId) -> bool {
        !self.ending_at(node).is_empty()
    }

    /// The working route that the group's demands are pinned to, if any.
    pub fn pinned_route<'a>(&'a self, instance: &'a Instance, group: GroupId) -> Option<&'a [LightpathId]> {
        demands_of(instance, &self.members[group.index()]).find_map(|demand| demand.working.as_deref())
    }

    /// The longest that the group's route may be in `failure`: the tightest of its limits that some path still meets.
    pub fn length_limit(&self, problem: &Problem<'_>, group: GroupId, failure: Failure) -> Metres {
        let is_working = failure == Failure::None;
        if !is_working && self[group].max_length == ANY_LENGTH {
            return ANY_LENGTH;
        }
        let of_demand =
            |demand: &Demand| [demand.max_length, demand.max_working_length.filter(|_| is_working)];
        let limits = demands_of(problem.instance, &self.members[group.index()]).flat_map(of_demand).flatten();
        if limits.clone().next().is_none() {
            return ANY_LENGTH;
        }
        let down: Vec<LinkId> = problem.events.down(failure).collect();
        let shortest = problem.shortest_paths.between(self[group].terminals, &down).unwrap_or(ANY_LENGTH);
        limits.filter(|&limit| limit >= shortest).min().unwrap_or(ANY_LENGTH)
    }

    /// A group by the user's names: its first demand and its terminals.
    pub fn describe(&self, instance: &Instance, group: GroupId) -> String {
        describe(instance, self.members[group.index()].demands[0])
    }
}

/// The groups of a strategy's `packing` of `demands`, or what is wrong with it.
fn checked_groups(instance: &Instance, demands: &[DemandId], packing: &[u32]) -> Result<Vec<Group>, Fault> {
    if packing.len() != demands.len() || packing.iter().any(|&group| group as usize >= demands.len()) {
        return Err(Fault("it must give each demand a group, numbered below the count of demands".into()));
    }
    let mut groups = vec![Group { demands: Vec::new() }; demands.len()];
    for (&group, &demand) in packing.iter().zip(demands) {
        groups[group as usize].demands.push(demand);
    }
    groups.retain(|group| !group.demands.is_empty());
    let capacity = instance.capacity;
    match groups.iter().map(|group| volume_of(instance, group)).find(|&volume| volume > capacity) {
        Some(volume) => {
            Err(Fault(format!("it made an overfull group: {volume} on a wavelength of {capacity}")))
        }
        None => Ok(groups),
    }
}
