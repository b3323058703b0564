//! Whether the lightpaths that end at a node can carry its own traffic, whichever two links fail, near or far.
//!
//! Most scenarios that a change breaks are of this kind, and they are far too many to keep as critical ones. Counting
//! finds them without routing anything.

use super::state::State;
use crate::network::{LinkId, NodeId, Scenario};
use crate::plan::{GroupId, LightpathId};

/// A lightpath that ends at the node, or one of the node's groups.
struct Stake {
    /// The room that goes down with the lightpath, or the volume that the group then needs elsewhere.
    amount: i64,
    group: Option<GroupId>,
}

/// A scenario that leaves `node` short of room, if there is one that its first 128 lightpaths show.
///
/// A group counts as needing room where the last lightpath of its working route fails. `without` is left out.
pub fn shortage(state: &State<'_>, node: NodeId, without: Option<LightpathId>) -> Option<Scenario> {
    if state.groups_at[node.index()].is_empty() {
        return None;
    }
    let lightpaths: Vec<LightpathId> = state.optical.arcs[node.index()]
        .iter()
        .map(|arc| arc.lightpath)
        .filter(|&lightpath| Some(lightpath) != without)
        .take(128)
        .collect();
    let ends_here = |group: &&GroupId| state.traffic[group.index()].terminals.contains(&node);
    let stakes_of = |lightpath: LightpathId| {
        let room = Stake { amount: state.unreserved[lightpath.index()].into(), group: None };
        let groups = state.records[lightpath.index()].riders.iter().filter(ends_here);
        groups
            .map(|&group| Stake { amount: state.traffic[group.index()].volume.into(), group: Some(group) })
            .chain([room])
    };

    let losses: Vec<i64> =
        lightpaths.iter().map(|&lightpath| stakes_of(lightpath).map(|stake| stake.amount).sum()).collect();
    let room: i64 = state.optical.arcs[node.index()]
        .iter()
        .filter(|arc| Some(arc.lightpath) != without)
        .map(|arc| i64::from(state.unreserved[arc.lightpath.index()]))
        .sum();
    let members = |mask: u128| {
        std::iter::successors(Some(mask), |rest| Some(rest & rest.wrapping_sub(1)))
            .take_while(|&rest| rest != 0)
            .map(|rest| rest.trailing_zeros() as usize)
    };
    let loss = |mask: u128| members(mask).map(|place| losses[place]).sum::<i64>();

    // Each link with the lightpaths that it takes down, the costliest first, and once for each such set.
    let mut crossings: Vec<(LinkId, u128)> = Vec::new();
    for (place, lightpath) in lightpaths.iter().enumerate() {
        crossings.extend(
            state.optical.lightpaths[lightpath.index()]
                .links
                .iter()
                .map(|&link| (state.twins.representative(link), 1 << place)),
        );
    }
    crossings.sort_unstable_by_key(|crossing| crossing.0);
    let merge = |run: &[(LinkId, u128)]| {
        let mask = run.iter().fold(0, |mask, crossing| mask | crossing.1);
        (loss(mask), mask, run[0].0)
    };
    let mut links: Vec<(i64, u128, LinkId)> = crossings.chunk_by(|a, b| a.0 == b.0).map(merge).collect();
    links.sort_unstable_by(|a, b| b.cmp(a));
    links.dedup_by_key(|link| link.1);

    for (place, &(most, mask, first)) in links.iter().enumerate() {
        for &(_, other, second) in links[place + 1..].iter().take_while(|link| most + link.0 > room) {
            let is_cut_off = |group: GroupId| {
                state
                    .problem
                    .cuts
                    .parts(state.traffic[group.index()].terminals, Scenario::Double(first, second))
            };
            let stakes = || members(mask | other).flat_map(|place| stakes_of(lightpaths[place]));
            if loss(mask | other) > room
                && stakes()
                    .filter(|stake| !stake.group.is_some_and(is_cut_off))
                    .map(|stake| stake.amount)
                    .sum::<i64>()
                    > room
            {
                return Some(Scenario::Double(first, second));
            }
        }
    }
    None
}

/// The links of the lightpaths at `nodes`, once for each. A new lightpath there had better not fail with them.
pub fn crowded<'s>(state: &'s State<'_>, nodes: [NodeId; 2]) -> impl Iterator<Item = LinkId> + 's {
    let arcs = nodes.into_iter().flat_map(|node| &state.optical.arcs[node.index()]);
    arcs.flat_map(|arc| state.optical.lightpaths[arc.lightpath.index()].links.iter().copied())
}

/// Each link at `node` that carries working traffic of the node's own, with the room that is left at the node once
/// the link has failed and that traffic has moved.
pub fn margins(state: &State<'_>, node: NodeId) -> impl Iterator<Item = (LinkId, i64)> {
    let arcs = &state.optical.arcs[node.index()];
    let room: i64 = arcs.iter().map(|arc| i64::from(state.unreserved[arc.lightpath.index()])).sum();
    state.problem.topology.neighbours(node).iter().filter_map(move |next| {
        let (mut lost, mut moved) = (0, 0);
        for arc in arcs.iter().filter(|arc| state.optical.link_at(arc.lightpath, node) == next.link) {
            lost += i64::from(state.unreserved[arc.lightpath.index()]);
            let riders =
                state.records[arc.lightpath.index()].riders.iter().map(|group| &state.traffic[group.index()]);
            moved += riders
                .filter(|traffic| traffic.terminals.contains(&node))
                .map(|traffic| i64::from(traffic.volume))
                .sum::<i64>();
        }
        (moved > 0).then(|| (state.twins.representative(next.link), room - lost - moved))
    })
}
