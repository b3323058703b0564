//! The C functions of all families but dominance.
//!
//! In each, the host passes the strategy's own state, its context, and arrays of the lengths given.

use std::slice;

use super::{guard, strategy};
use crate::{Aggregation, Bound, Candidate, Network, Ordering, Pending, Request, Reuse, abi};
use crate::{ArcCost, ArcKind, GroupOrder, Layout, Move, NewLightpath, Unrouted, Wavelength};

/// The record of an aggregation.
pub fn aggregation<T: Aggregation>() -> abi::Strategy {
    strategy!(T: Aggregation, FAMILY_AGGREGATION, pack)
}

/// The record of an ordering.
pub fn ordering<T: Ordering>() -> abi::Strategy {
    strategy!(T: Ordering, FAMILY_ORDERING, arrange)
}

/// The record of a reuse strategy.
pub fn reuse<T: Reuse>() -> abi::Strategy {
    strategy!(T: Reuse, FAMILY_REUSE, shortlist, choice, choose)
}

/// The record of a bound.
pub fn bound<T: Bound>() -> abi::Strategy {
    strategy!(T: Bound, FAMILY_BOUND, estimate)
}

/// The record of arc costs.
pub fn arc_cost<T: ArcCost>() -> abi::Strategy {
    strategy!(T: ArcCost, FAMILY_ARC_COST, cost)
}

/// The record of a choice of wavelength.
pub fn wavelength<T: Wavelength>() -> abi::Strategy {
    strategy!(T: Wavelength, FAMILY_WAVELENGTH, assign)
}

/// The record of a group order.
pub fn group_order<T: GroupOrder>() -> abi::Strategy {
    strategy!(T: GroupOrder, FAMILY_GROUP_ORDER, rank, is_fixed)
}

/// The record of a move.
pub fn r#move<T: Move>() -> abi::Strategy {
    strategy!(T: Move, FAMILY_MOVE, propose)
}

#[inline(always)]
unsafe fn call<T, R: Default>(
    state: abi::State,
    context: *const abi::Context,
    method: impl FnOnce(&mut T, &Network) -> R,
) -> R {
    // SAFETY: see the module.
    let (strategy, network) = unsafe { (&mut *state.cast::<T>(), &*context.cast::<Network>()) };
    guard(network, || method(strategy, network))
}

unsafe extern "C" fn pack<T: Aggregation>(
    state: abi::State,
    context: *const abi::Context,
    volumes: *const u64,
    count: usize,
    capacity: u64,
    groups: *mut u32,
) {
    // SAFETY: see the module.
    unsafe {
        call(state, context, |strategy: &mut T, _| {
            let packed = strategy.pack(slice::from_raw_parts(volumes, count), capacity);
            assert!(packed.len() == count, "`pack` gave {} groups for {count} volumes", packed.len());
            for (slot, group) in slice::from_raw_parts_mut(groups, count).iter_mut().zip(packed) {
                *slot = u32::try_from(group).unwrap_or(u32::MAX);
            }
        });
    }
}

unsafe extern "C" fn arrange<T: Ordering>(
    state: abi::State,
    context: *const abi::Context,
    scenarios: *mut Pending,
    count: usize,
) {
    // SAFETY: see the module.
    unsafe {
        call(state, context, |strategy: &mut T, network| {
            strategy.arrange(network, slice::from_raw_parts_mut(scenarios, count));
        });
    }
}

unsafe extern "C" fn shortlist<T: Reuse>(state: abi::State, context: *const abi::Context) -> u32 {
    // SAFETY: see the module.
    unsafe { call(state, context, |strategy: &mut T, _| strategy.shortlist()) }
}

unsafe extern "C" fn choice<T: Reuse>(state: abi::State, context: *const abi::Context) -> u32 {
    // SAFETY: see the module.
    unsafe { call(state, context, |strategy: &mut T, _| strategy.choice() as u32) }
}

unsafe extern "C" fn choose<T: Reuse>(
    state: abi::State,
    context: *const abi::Context,
    request: *const Request,
    candidates: *const Candidate,
    count: usize,
) -> i64 {
    // SAFETY: see the module.
    unsafe {
        call(state, context, |strategy: &mut T, network| {
            let choice = strategy.choose(network, &*request, slice::from_raw_parts(candidates, count));
            choice.map_or(abi::SEARCH_INSTEAD, |position| i64::try_from(position).unwrap_or(i64::MAX))
        })
    }
}

unsafe extern "C" fn estimate<T: Bound>(
    state: abi::State,
    context: *const abi::Context,
    target: u32,
    costs: *mut u32,
) {
    // SAFETY: see the module.
    unsafe {
        call(state, context, |strategy: &mut T, network| {
            strategy.estimate(network, target, slice::from_raw_parts_mut(costs, network.node_count()));
        });
    }
}

unsafe extern "C" fn cost<T: ArcCost>(
    state: abi::State,
    context: *const abi::Context,
    arc: *const abi::Arc,
) -> f64 {
    // SAFETY: see the module.
    unsafe {
        call(state, context, |strategy: &mut T, network| {
            let (arc, links) = (&*arc, slice::from_raw_parts((*arc).links, (*arc).link_count));
            let kind = match arc.kind {
                abi::ARC_TRANSMITTER => ArcKind::Transmitter(arc.node),
                abi::ARC_RECEIVER => ArcKind::Receiver(arc.node),
                abi::ARC_PHYSICAL => ArcKind::Physical { link: links[0], used: arc.used },
                abi::ARC_LOGICAL => ArcKind::Logical(links),
                abi::ARC_SHUNNED => ArcKind::Shunned(links[0]),
                _ => return arc.paper,
            };
            strategy.cost(network, kind, arc.paper)
        })
    }
}

unsafe extern "C" fn assign<T: Wavelength>(
    state: abi::State,
    context: *const abi::Context,
    lightpath: *const abi::Lightpath,
) -> u32 {
    // SAFETY: see the module.
    unsafe {
        call(state, context, |strategy: &mut T, network| {
            let given = &*lightpath;
            let lightpath = NewLightpath {
                links: slice::from_raw_parts(given.links, given.link_count),
                failed_links: &given.failed[..given.level as usize],
                candidates: slice::from_raw_parts(given.candidates, given.candidate_count),
                usage: slice::from_raw_parts(given.usage, network.wavelengths() as usize),
                free: slice::from_raw_parts(given.free, network.links().len() * network.words()),
            };
            strategy.assign(network, &lightpath)
        })
    }
}

unsafe extern "C" fn is_fixed<T: GroupOrder>(state: abi::State, context: *const abi::Context) -> u32 {
    // SAFETY: see the module.
    unsafe { call(state, context, |strategy: &mut T, _| u32::from(strategy.is_fixed())) }
}

unsafe extern "C" fn rank<T: GroupOrder>(
    state: abi::State,
    context: *const abi::Context,
    groups: *const Unrouted,
    count: usize,
    priorities: *mut f64,
) {
    // SAFETY: see the module.
    unsafe {
        call(state, context, |strategy: &mut T, network| {
            strategy.rank(
                network,
                slice::from_raw_parts(groups, count),
                slice::from_raw_parts_mut(priorities, count),
            );
        });
    }
}

unsafe extern "C" fn propose<T: Move>(
    state: abi::State,
    context: *const abi::Context,
    layout: *const abi::Layout,
) {
    // SAFETY: see the module.
    unsafe {
        call(state, context, |strategy: &mut T, network| {
            let proposal = strategy.propose(network, &*layout.cast::<Layout>()).unwrap_or_default();
            proposal.close.into_iter().for_each(|lightpath| ((*layout).close)(layout, lightpath));
            proposal.open.into_iter().for_each(|[one, other]| ((*layout).open)(layout, one, other));
            proposal.reroute.into_iter().for_each(|group| ((*layout).reroute)(layout, group));
        });
    }
}
