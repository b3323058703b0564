//! Whether the lightpaths that end at a node can carry its own traffic, whichever two events happen, near or far.
//!
//! Most scenarios that a change breaks are of this kind, and they are far too many to keep as critical ones. Counting
//! finds them without routing anything. When a lightpath at the node fails, the node loses the room on it, and its own
//! groups on it need room on the others. There is a shortage if these losses exceed all the room that the node had.

use crate::engine::PlanState;
use crate::network::{EventId, Failure, NodeId};
use crate::plan::{GroupId, LightpathId};

/// Some of a node's lightpaths, with a bit for each.
type Mask = u128;

/// A failure that leaves `node` short of room, if its first 128 lightpaths show one. `without` is left out.
pub fn shortage(state: &PlanState<'_>, node: NodeId, without: Option<LightpathId>) -> Option<Failure> {
    if !state.groups().is_terminal(node) {
        return None;
    }
    let all = state
        .network
        .arcs(node)
        .iter()
        .map(|arc| arc.lightpath)
        .filter(|&lightpath| Some(lightpath) != without);
    let room: i64 =
        all.clone().map(|lightpath| i64::from(state.network.unreserved()[lightpath.index()])).sum();
    let lightpaths: Vec<LightpathId> = all.take(Mask::BITS as usize).collect();
    let losses: Vec<i64> =
        lightpaths.iter().map(|&lightpath| loss(state, node, lightpath, |_| true)).collect();
    let loss_of = |mask| members(mask).map(|place| losses[place]).sum::<i64>();

    // The costliest event first, and just one of those that take down the same lightpaths.
    let mut events: Vec<_> =
        hits(state, &lightpaths).into_iter().map(|(event, mask)| (loss_of(mask), mask, event)).collect();
    events.sort_unstable_by(|a, b| b.cmp(a));
    events.dedup_by_key(|&mut (_, mask, _)| mask);

    for (place, &(first_loss, first_mask, first)) in events.iter().enumerate() {
        for &(_, second_mask, second) in
            events[place + 1..].iter().take_while(|second| first_loss + second.0 > room)
        {
            let (failure, down) = (Failure::Double(first, second), first_mask | second_mask);
            // A group that is cut off needs no room.
            let is_served =
                |group: GroupId| !state.problem.is_cut_off(state.groups()[group].terminals, failure);
            let exact_loss =
                || members(down).map(|place| loss(state, node, lightpaths[place], is_served)).sum::<i64>();
            if loss_of(down) > room && exact_loss() > room {
                return Some(failure);
            }
        }
    }
    None
}

/// What `node` loses with the lightpath: the room on it, and the volume of its own groups there that must survive two
/// events and `count`.
fn loss(state: &PlanState<'_>, node: NodeId, lightpath: LightpathId, count: impl Fn(GroupId) -> bool) -> i64 {
    let own = state.working_groups(lightpath).iter().filter(|&&group| {
        let traffic = &state.groups()[group];
        traffic.survive == 2 && traffic.terminals.contains(&node) && count(group)
    });
    i64::from(state.network.unreserved()[lightpath.index()])
        + own.map(|&group| i64::from(state.groups()[group].volume)).sum::<i64>()
}

/// Each event that can be one of two and hits any of `lightpaths`, with those that it hits.
fn hits(state: &PlanState<'_>, lightpaths: &[LightpathId]) -> Vec<(EventId, Mask)> {
    let mut hits: Vec<(EventId, Mask)> = Vec::new();
    for (place, &lightpath) in lightpaths.iter().enumerate() {
        for &link in state.network.links(lightpath) {
            let paired = state.events.hitting(link).iter().filter(|&&event| state.events.is_paired(event));
            hits.extend(paired.map(|&event| (event, 1 << place)));
        }
    }
    hits.sort_unstable_by_key(|&(event, _)| event);
    let merge = |same: &[(EventId, Mask)]| (same[0].0, same.iter().fold(0, |mask, hit| mask | hit.1));
    hits.chunk_by(|a, b| a.0 == b.0).map(merge).collect()
}

/// The places of the bits that are set.
fn members(mask: Mask) -> impl Iterator<Item = usize> {
    let shrinking = std::iter::successors(Some(mask), |rest| Some(rest & rest.wrapping_sub(1)));
    shrinking.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}
