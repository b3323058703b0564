//! A plugin's move. It reads the layout and builds its proposal by calls to the host, which checks each number.

use std::ptr;

use rand::RngExt;

use super::families::Simple;
use super::handle::Handle;
use crate::network::NodeId;
use crate::plan::{GroupId, LightpathId};
use crate::plugin::abi;
use crate::strategy::Fault;
use crate::strategy::improvement::{Improvement, Layout, Proposal, Random, Stage};

/// What a plugin is shown of a lightpath that is not lit, after the error is noted.
const NO_NODES: &[NodeId] = &[NodeId(0); 2];

/// One call of `propose`.
struct Call<'c> {
    handle: &'c Handle,
    layout: &'c dyn Layout,
    random: &'c mut Random,
    proposal: Proposal,
}

impl Improvement for Simple<abi::Propose> {
    fn propose(&mut self, layout: &dyn Layout, random: &mut Random) -> Result<Option<Proposal>, Fault> {
        let Self { handle, function: propose } = self;
        let mut call = Call { handle, layout, random, proposal: Proposal::default() };
        let shown = abi::Layout {
            size: size_of::<abi::Layout>() as u32,
            is_annealing: (layout.stage() == Stage::Annealing).into(),
            lightpaths: layout.lightpaths().as_ptr().cast(),
            lightpath_count: layout.lightpaths().len() as u32,
            group_count: layout.group_count() as u32,
            lightpath,
            lightpath_at,
            is_surplus,
            group,
            distance,
            needy_node,
            below,
            close,
            open,
            reroute,
            host: ptr::from_mut(&mut call).cast(),
        };
        // SAFETY: ids are transparent u32s, and all that the record points to outlives the call.
        unsafe { propose(handle.state, handle.context(), &shown) };
        handle.outcome().map(|()| Some(call.proposal))
    }
}

impl Call<'_> {
    /// The call that `layout` belongs to. That must be the record which the plugin was given.
    unsafe fn of<'c>(layout: *const abi::Layout) -> &'c mut Call<'c> {
        // SAFETY: the record points to its call, and the plugin is in one of these functions at a time.
        unsafe { &mut *(*layout).host.cast_mut().cast() }
    }

    fn checked<Id>(&self, id: Id, exists: bool, what: impl Fn() -> String) -> Option<Id> {
        if !exists {
            self.handle.record_fault(format!("it named {}", what()));
        }
        exists.then_some(id)
    }

    fn lightpath(&self, id: u32) -> Option<LightpathId> {
        self.checked(LightpathId(id), self.layout.is_lit(LightpathId(id)), || {
            format!("lightpath {id}, which is not lit")
        })
    }

    fn node(&self, id: u32) -> Option<NodeId> {
        self.checked(NodeId(id), id < self.handle.context().node_count, || {
            format!("node {id}, which does not exist")
        })
    }

    fn group(&self, id: u32) -> Option<GroupId> {
        self.checked(GroupId(id), (id as usize) < self.layout.group_count(), || {
            format!("group {id}, which does not exist")
        })
    }
}

// SAFETY, in each of these: the interface demands the record that the plugin was given.

unsafe extern "C" fn lightpath(layout: *const abi::Layout, id: u32) -> abi::Lit {
    let call = unsafe { Call::of(layout) };
    let read = |id| (call.layout.nodes(id), call.layout.groups_on(id), call.layout.unreserved(id).0);
    let (nodes, groups, unreserved) = call.lightpath(id).map_or((NO_NODES, &[][..], 0), read);
    let (node_count, group_count) = (nodes.len() as u32, groups.len() as u32);
    abi::Lit {
        nodes: nodes.as_ptr().cast(),
        groups: groups.as_ptr().cast(),
        node_count,
        group_count,
        unreserved,
    }
}

unsafe extern "C" fn lightpath_at(layout: *const abi::Layout, node: u32, position: u32) -> u32 {
    let (call, place) = (unsafe { Call::of(layout) }, position as usize);
    let node = call.node(node).filter(|&node| place < call.layout.degree(node));
    node.map_or(abi::NONE, |node| call.layout.lightpath_at(node, place).0)
}

unsafe extern "C" fn is_surplus(layout: *const abi::Layout, id: u32, node: u32) -> u32 {
    let call = unsafe { Call::of(layout) };
    call.lightpath(id).zip(call.node(node)).is_some_and(|(id, node)| call.layout.is_surplus(id, node)).into()
}

unsafe extern "C" fn group(layout: *const abi::Layout, id: u32) -> abi::Group {
    let call = unsafe { Call::of(layout) };
    let group = call.group(id).unwrap_or(GroupId(0));
    let ([source, target], route) = (call.layout.terminals(group), call.layout.working_route(group));
    let demand = abi::Demand { source: source.0, target: target.0, volume: call.layout.volume(group).0 };
    abi::Group { demand, route: route.as_ptr().cast(), route_count: route.len() as u32 }
}

unsafe extern "C" fn distance(layout: *const abi::Layout, one: u32, other: u32) -> u64 {
    let call = unsafe { Call::of(layout) };
    let ends = call.node(one).zip(call.node(other));
    ends.and_then(|ends| call.layout.distance(ends.into())).map_or(abi::NO_LIMIT, |distance| distance.0)
}

unsafe extern "C" fn needy_node(layout: *const abi::Layout) -> u32 {
    let call = unsafe { Call::of(layout) };
    call.layout.needy_node(call.random).map_or(abi::NONE, |node| node.0)
}

unsafe extern "C" fn below(layout: *const abi::Layout, count: u32) -> u32 {
    unsafe { Call::of(layout) }.random.random_range(0..count.max(1))
}

unsafe extern "C" fn close(layout: *const abi::Layout, id: u32) {
    let call = unsafe { Call::of(layout) };
    let new = call.lightpath(id).filter(|id| !call.proposal.close.contains(id));
    call.proposal.close.extend(new);
}

unsafe extern "C" fn open(layout: *const abi::Layout, one: u32, other: u32) {
    let call = unsafe { Call::of(layout) };
    let ends = call.node(one).zip(call.node(other));
    call.proposal.open.extend(ends.map(<[NodeId; 2]>::from));
}

unsafe extern "C" fn reroute(layout: *const abi::Layout, id: u32) {
    let call = unsafe { Call::of(layout) };
    let group = call.group(id);
    call.proposal.reroute.extend(group);
}
