//! Each demand is in one group, with others that can share its routes.

use super::Constraint::{Grouping, ProtectionClass};
use super::{Violation, Violations};
use crate::network::{DemandId, Mbps, NodeId};
use crate::plan::Plan;
use crate::text::printable;

/// What the checks of scenarios need to know of a group.
#[derive(Clone, Copy)]
pub struct Traffic {
    /// The lower node first.
    pub terminals: [NodeId; 2],
    pub mbps: i64,
    pub survive: u8,
    /// Whether any of its demands has a limit on length.
    pub is_limited: bool,
}

pub fn check(plan: &Plan, found: &mut Violations) -> Vec<Traffic> {
    let demands = &plan.instance.demands;
    let mut report = |constraint, demand: DemandId, fault: String| {
        let name = printable(&demands[demand.index()].name);
        found.push(Violation::new(constraint, format!("demand {name} {fault}")).about(demand));
    };
    let mut group_of = vec![None; demands.len()];
    let mut traffic = Vec::new();
    for (id, group) in plan.groups.iter().enumerate() {
        let members = || group.demands.iter().map(|demand| &demands[demand.index()]);
        let first = &demands[group.demands[0].index()];
        let (terminals, survive) = (first.pair(), first.survive);
        for &demand in &group.demands {
            if let Some(earlier) = group_of[demand.index()].replace(id) {
                report(Grouping, demand, format!("is in group {earlier} and again in group {id}"));
            }
            if demands[demand.index()].pair() != terminals {
                report(
                    Grouping,
                    demand,
                    format!("has other terminals than the first demand of its group {id}"),
                );
            }
            if demands[demand.index()].survive != survive {
                report(
                    ProtectionClass,
                    demand,
                    format!("is in another class than the first demand of its group {id}"),
                );
            }
        }
        let volume: Mbps = members().map(|demand| demand.volume).sum();
        if volume > plan.instance.capacity {
            let capacity = plan.instance.capacity;
            report(
                Grouping,
                group.demands[0],
                format!("is in group {id} of {volume}, and a wavelength carries {capacity}"),
            );
        }
        let is_limited = members().any(|demand| demand.max_length.or(demand.max_working_length).is_some());
        traffic.push(Traffic { terminals, mbps: volume.0 as i64, survive, is_limited });
    }
    for demand in DemandId::all(demands.len()).filter(|demand| group_of[demand.index()].is_none()) {
        report(Grouping, demand, "is in no group".into());
    }
    traffic
}
