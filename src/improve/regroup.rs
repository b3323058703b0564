//! Halving a group. Both halves keep all its routes, so a valid state stays valid.

use std::cmp::Reverse;

use super::routes::Routes;
use super::state::State;
use crate::plan::{Group, GroupId, Move};
use crate::solver::problem::{Bandwidth, Traffic};

impl State<'_> {
    /// Returns the new half, unless the group has one demand or no route.
    pub fn split(&mut self, routes: &Routes, group: GroupId) -> Option<GroupId> {
        let working = self.working[group.index()].if_routed()?;
        let demands = &self.problem.instance.demands;
        let mut members = self.groups[group.index()].demands.clone();
        members.sort_by_key(|demand| Reverse(demands[demand.index()].volume));
        let mut halves = [(0, Vec::new()), (0, Vec::new())];
        for demand in members {
            let lighter = &mut halves[usize::from(halves[1].0 < halves[0].0)];
            lighter.0 += demands[demand.index()].volume.0 as Bandwidth;
            lighter.1.push(demand);
        }
        let [(kept_volume, kept), (volume, given)] = halves;
        if given.is_empty() {
            return None;
        }
        let (half, traffic) = (GroupId::new(self.groups.len()), self.traffic[group.index()]);
        (self.groups[group.index()].demands, self.traffic[group.index()].volume) = (kept, kept_volume);
        self.groups.push(Group { demands: given });
        self.traffic.push(Traffic { volume, ..traffic });
        self.ancestors.push(self.ancestors[group.index()]);
        self.working.push(working);
        self.signatures.push(self.signatures[group.index()]);
        traffic.terminals.iter().for_each(|node| self.groups_at[node.index()].push(half));
        routes.get(working).iter().for_each(|lightpath| self.records[lightpath.index()].riders.push(half));
        let cases: Vec<u32> = self
            .classes(routes.get(working))
            .iter()
            .flat_map(|link| self.cases_with(link))
            .copied()
            .collect();
        for case in cases {
            let moves = &mut self.cases[case as usize].moves;
            let route = Move::find(moves, group).filter(|_| Move::find(moves, half).is_none());
            moves.extend(route.map(|route| Move { group: half, route }));
        }
        Some(half)
    }
}
