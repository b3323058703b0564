//! Lines 1 and 2 of Algorithm 1: the groups that the aggregation strategy makes, checked, and the largest first.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Problem, make};
use crate::network::{DemandId, Mbps, NodeId};
use crate::plan::Group;
use crate::solver::SolveError;
use crate::strategy::{Family, Fault};

impl Problem<'_> {
    pub(super) fn volume(&self, group: &Group) -> Mbps {
        group.demands.iter().map(|demand| self.instance.demands[demand.index()].volume).sum()
    }

    pub(super) fn aggregate(&self) -> Result<Vec<Group>, SolveError> {
        let demands = &self.instance.demands;
        let mut by_pair: BTreeMap<[NodeId; 2], Vec<DemandId>> = BTreeMap::new();
        for demand in DemandId::all(demands.len()) {
            by_pair.entry(demands[demand.index()].pair()).or_default().push(demand);
        }
        let refuse = |fault| self.blame(Family::Aggregation, fault);
        let mut aggregation = make!(self, Aggregation)?;
        let mut groups = Vec::new();
        for members in by_pair.values() {
            let volumes: Vec<Mbps> = members.iter().map(|demand| demands[demand.index()].volume).collect();
            let packing = aggregation.pack(&volumes, self.instance.capacity).map_err(refuse)?;
            if packing.len() != members.len() || packing.iter().any(|&group| group as usize >= members.len())
            {
                return Err(refuse(Fault(
                    "it must give each demand a group, numbered below the count of demands".into(),
                )));
            }
            let mut packed = vec![Group { demands: Vec::new() }; members.len()];
            packing
                .iter()
                .zip(members)
                .for_each(|(&group, &demand)| packed[group as usize].demands.push(demand));
            groups.extend(packed.into_iter().filter(|group| !group.demands.is_empty()));
        }
        let capacity = self.instance.capacity;
        if let Some(volume) = groups.iter().map(|group| self.volume(group)).find(|&volume| volume > capacity)
        {
            return Err(refuse(Fault(format!(
                "it made an overfull group: {volume} on a wavelength of {capacity}"
            ))));
        }
        groups.sort_by_cached_key(|group| (Reverse(self.volume(group)), group.demands[0]));
        Ok(groups)
    }
}
