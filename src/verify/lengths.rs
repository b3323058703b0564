//! The demands' limits on length, and where they are lifted.

use super::parts::Parts;
use crate::network::{DemandId, Failure, Metres};
use crate::plan::{GroupId, Move, RouteId};

/// A limit that a route exceeds, though a path of usable links keeps to it.
pub struct Excess {
    pub demand: DemandId,
    pub limit: Metres,
    pub shortest: Metres,
}

/// What is wrong with the length of a route that is set in `failure`. The levels before that must hold.
pub fn excess(parts: &Parts, entry: Move, failure: Failure) -> Option<Excess> {
    let (limit, demand) = exceeded(parts, entry, failure == Failure::None)?;
    let is_lifted_in = |route| shows_lifted(parts, route, limit);
    let Move { group, .. } = entry;
    let is_known = match failure {
        Failure::None => false,
        Failure::Single(_) => is_lifted_in(parts.plan.working[group.index()]),
        Failure::Double(..) => failure.events().any(|event| is_lifted_in(parts.route_after(group, event))),
    };
    if is_known {
        return None;
    }
    let terminals = parts.traffic[group.index()].terminals;
    let shortest = parts.distances.within(&parts.fibres, terminals, failure, limit)?;
    Some(Excess { demand, limit, shortest })
}

/// Whether a backup route exceeds a limit that is not lifted already where the group takes `earlier`.
#[inline]
pub fn needs_lifting(parts: &Parts, entry: Move, earlier: RouteId) -> bool {
    exceeded(parts, entry, false).is_some_and(|(limit, _)| !shows_lifted(parts, earlier, limit))
}

/// A valid route above a limit shows that no path is so short, and more failures cannot change that.
fn shows_lifted(parts: &Parts, valid: RouteId, limit: Metres) -> bool {
    valid == RouteId::CUT_OFF || parts.length(valid) > limit
}

/// The highest limit of the group's demands that the route exceeds. Where that is lifted, so are all lower ones.
#[inline]
fn exceeded(parts: &Parts, Move { group, route }: Move, is_working: bool) -> Option<(Metres, DemandId)> {
    if !parts.traffic[group.index()].is_limited {
        return None;
    }
    let length = parts.length(route);
    limits(parts, group, is_working).filter(|&(limit, _)| limit < length).max()
}

fn limits(parts: &Parts, group: GroupId, is_working: bool) -> impl Iterator<Item = (Metres, DemandId)> {
    parts.plan.groups[group.index()].demands.iter().flat_map(move |&id| {
        let demand = &parts.plan.instance.demands[id.index()];
        let limits = [demand.max_length, demand.max_working_length.filter(|_| is_working)];
        limits.into_iter().flatten().map(move |limit| (limit, id))
    })
}
