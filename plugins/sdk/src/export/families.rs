//! The C functions of aggregation, ordering, reuse and the bound.
//!
//! In each, the host passes the strategy's own state, its context, and arrays of the lengths given.

use std::slice;

use super::{guard, strategy};
use crate::{Aggregation, Bound, Candidate, Network, Ordering, Pending, Request, Reuse, abi};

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
