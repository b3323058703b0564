//! The stand-in's layout, for tests of moves.

use std::cell::Cell;
use std::ptr;

use crate::testing::Ring;
use crate::{Demand, Layout, Move, Proposal, abi};

/// A group of 10 Gbps: its terminals, and the lightpaths of its working route.
type Group<'a> = ([u32; 2], &'a [u32]);
const VOLUME: u64 = 10_000;

struct Host<'a> {
    lightpaths: &'a [&'a [u32]],
    groups: &'a [Group<'a>],
    groups_on: Vec<Vec<u32>>,
    nodes: u32,
    draws: Cell<u32>,
}

impl Ring {
    /// What `strategy` proposes in the local search, where `lightpaths` pass these nodes and `groups` of 10 Gbps have these
    /// terminals and working routes. Its random draws count up from 0, and every spare lightpath is surplus.
    pub fn propose(
        &self,
        strategy: &mut impl Move,
        lightpaths: &[&[u32]],
        groups: &[Group],
    ) -> Option<Proposal> {
        let ids: Vec<u32> = (0..lightpaths.len() as u32).collect();
        let on = |id: &u32| {
            (0..).zip(groups).filter(|(_, group)| group.1.contains(id)).map(|(group, _)| group).collect()
        };
        let nodes = self.network().node_count() as u32;
        let host =
            Host { lightpaths, groups, groups_on: ids.iter().map(on).collect(), nodes, draws: Cell::new(0) };
        let layout = Layout(abi::Layout {
            size: size_of::<abi::Layout>() as u32,
            is_annealing: 0,
            lightpaths: ids.as_ptr(),
            lightpath_count: ids.len() as u32,
            group_count: groups.len() as u32,
            lightpath,
            lightpath_at,
            is_surplus,
            group,
            distance,
            needy_node,
            below,
            close: ignore,
            open: ignore_two,
            reroute: ignore,
            host: ptr::from_ref(&host).cast(),
        });
        strategy.propose(self.network(), &layout)
    }
}

fn host<'a>(layout: *const abi::Layout) -> &'a Host<'a> {
    // SAFETY: only the record above has these functions, and it points to its host.
    unsafe { &*(*layout).host.cast() }
}

extern "C" fn lightpath(layout: *const abi::Layout, id: u32) -> abi::Lit {
    let (nodes, groups) = (host(layout).lightpaths[id as usize], &host(layout).groups_on[id as usize]);
    let (node_count, group_count) = (nodes.len() as u32, groups.len() as u32);
    let unreserved = (10 * VOLUME).saturating_sub(VOLUME * u64::from(group_count));
    abi::Lit { nodes: nodes.as_ptr(), groups: groups.as_ptr(), node_count, group_count, unreserved }
}

extern "C" fn lightpath_at(layout: *const abi::Layout, node: u32, position: u32) -> u32 {
    let mut ending = (0..)
        .zip(host(layout).lightpaths)
        .filter(|(_, nodes)| [nodes.first(), nodes.last()].contains(&Some(&node)));
    ending.nth(position as usize).map_or(abi::NONE, |(id, _)| id)
}

extern "C" fn is_surplus(layout: *const abi::Layout, id: u32, _: u32) -> u32 {
    host(layout).groups_on[id as usize].is_empty().into()
}

extern "C" fn group(layout: *const abi::Layout, group: u32) -> abi::Group {
    let ([source, target], route) = host(layout).groups[group as usize];
    abi::Group {
        demand: Demand { source, target, volume: VOLUME },
        route: route.as_ptr(),
        route_count: route.len() as u32,
    }
}

extern "C" fn distance(layout: *const abi::Layout, one: u32, other: u32) -> u64 {
    let links = one.abs_diff(other).min(host(layout).nodes - one.abs_diff(other));
    if (1..=6).contains(&links) { 100_000 * u64::from(links) } else { abi::NO_LIMIT }
}

extern "C" fn needy_node(_: *const abi::Layout) -> u32 {
    abi::NONE
}

extern "C" fn below(layout: *const abi::Layout, count: u32) -> u32 {
    let draws = &host(layout).draws;
    draws.replace(draws.get() + 1) % count.max(1)
}

extern "C" fn ignore(_: *const abi::Layout, _: u32) {}

extern "C" fn ignore_two(_: *const abi::Layout, _: u32, _: u32) {}
