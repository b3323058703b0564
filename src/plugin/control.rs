//! A plugin's control: the same strategy behind the same boundary, but with the paper's answers in place of its own.
//!
//! A run with the control makes the baseline's decisions, so its extra time is the price of being a plugin: the calls,
//! the copies, and the shortcuts that the solver cannot take. The plugin still says where it applies, and
//! where a declaration spares it the calls, the control is spared them too.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::slice;

use super::abi;
use crate::network::Mbps;
use crate::strategy::aggregation::first_fit_decreasing;
use crate::strategy::dominance::Scope;

/// What a library is loaded as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    /// Its strategies decide.
    #[default]
    Itself,
    /// They give the paper's answers, which shows what being a plugin costs.
    Control,
}

/// Where a rule's control applies. The search must not act on the rule's promises, since those are its answers. A rule
/// that promises all of them is spared the calls, and so is its control.
pub fn scope_of(rule: Scope) -> Scope {
    let is_called = rule.promise.is_none();
    Scope::new(rule.logical && is_called, rule.physical && is_called)
}

/// `table` with each deciding function replaced.
pub fn of(table: abi::Strategy) -> abi::Strategy {
    abi::Strategy {
        screen: Some(strike_nothing),
        prune: Some(strike_nothing),
        pack: Some(pack_first_fit_decreasing),
        arrange: Some(arrange_most_unplanned),
        shortlist: Some(shortlist_one),
        choose: Some(choose_first),
        estimate: Some(estimate_hops),
        cost: Some(cost_as_paper),
        assign: Some(assign_lowest),
        rank: Some(rank_by_volume),
        ..table
    }
}

/// A dominance control is asked after the baseline's rules, and adds nothing to them.
extern "C" fn strike_nothing(
    _: abi::State,
    _: *const abi::Search,
    _: *const u32,
    _: u32,
    _: u32,
    _: u32,
) -> abi::Answer {
    abi::Answer { strike: abi::STRIKE_NOTHING, position: 0 }
}

unsafe extern "C" fn pack_first_fit_decreasing(
    _: abi::State,
    _: *const abi::Context,
    volumes: *const u64,
    count: usize,
    capacity: u64,
    groups: *mut u32,
) {
    // SAFETY: both arrays have `count` items, and `Mbps` is a transparent u64.
    let (volumes, groups) =
        unsafe { (slice::from_raw_parts(volumes.cast(), count), slice::from_raw_parts_mut(groups, count)) };
    groups.copy_from_slice(&first_fit_decreasing(volumes, Mbps(capacity)));
}

unsafe extern "C" fn arrange_most_unplanned(
    _: abi::State,
    _: *const abi::Context,
    scenarios: *mut abi::Pending,
    count: usize,
) {
    // SAFETY: the array has `count` items.
    unsafe { slice::from_raw_parts_mut(scenarios, count) }.sort_by_key(|pending| Reverse(pending.unplanned));
}

extern "C" fn shortlist_one(_: abi::State, _: *const abi::Context) -> u32 {
    1
}

extern "C" fn choose_first(
    _: abi::State,
    _: *const abi::Context,
    _: *const abi::Request,
    _: *const abi::Candidate,
    _: usize,
) -> i64 {
    0
}

unsafe extern "C" fn estimate_hops(
    _: abi::State,
    context: *const abi::Context,
    target: u32,
    costs: *mut u32,
) {
    // SAFETY: the context gives the lengths of its arrays and of `costs`.
    let (starts, neighbours, costs) = unsafe {
        let nodes = (*context).node_count as usize;
        let starts = slice::from_raw_parts((*context).neighbour_starts, nodes + 1);
        let neighbours = slice::from_raw_parts((*context).neighbours, starts[nodes] as usize);
        (starts, neighbours, slice::from_raw_parts_mut(costs, nodes))
    };
    costs.fill(u32::MAX);
    costs[target as usize] = 0;
    let mut queue = VecDeque::from([target as usize]);
    while let Some(node) = queue.pop_front() {
        for next in &neighbours[starts[node] as usize..starts[node + 1] as usize] {
            if costs[next.node as usize] == u32::MAX {
                costs[next.node as usize] = costs[node] + abi::COST_UNIT;
                queue.push_back(next.node as usize);
            }
        }
    }
}

unsafe extern "C" fn cost_as_paper(_: abi::State, _: *const abi::Context, arc: *const abi::Arc) -> f64 {
    // SAFETY: the host passes a record.
    unsafe { (*arc).paper }
}

unsafe extern "C" fn assign_lowest(
    _: abi::State,
    _: *const abi::Context,
    lightpath: *const abi::Lightpath,
) -> u32 {
    // SAFETY: the host passes a record with at least one candidate.
    unsafe { *(*lightpath).candidates }
}

unsafe extern "C" fn rank_by_volume(
    _: abi::State,
    _: *const abi::Context,
    groups: *const abi::Unrouted,
    count: usize,
    priorities: *mut f64,
) {
    // SAFETY: both arrays have `count` items.
    let (groups, priorities) =
        unsafe { (slice::from_raw_parts(groups, count), slice::from_raw_parts_mut(priorities, count)) };
    priorities
        .iter_mut()
        .zip(groups)
        .for_each(|(priority, group)| *priority = group.request.demand.volume as f64);
}
