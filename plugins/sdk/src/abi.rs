//! Version 1 of the C interface, field for field as in `stg2_plugin.h`, which states each contract.
//!
//! The host compiles this very file. Records that begin with `size` may grow at their end; all others are frozen.

#![allow(missing_docs)]

use std::ffi::{c_char, c_void};

pub const ABI_VERSION: u32 = 1;
pub const COST_UNIT: u32 = 256;

pub const NO_LIMIT: u64 = u64::MAX;
pub const NONE: u32 = u32::MAX;

pub const FAMILY_DOMINANCE: u32 = 1;
pub const FAMILY_AGGREGATION: u32 = 2;
pub const FAMILY_ORDERING: u32 = 3;
pub const FAMILY_REUSE: u32 = 4;
pub const FAMILY_BOUND: u32 = 5;
pub const FAMILY_ARC_COST: u32 = 6;
pub const FAMILY_WAVELENGTH: u32 = 7;
pub const FAMILY_GROUP_ORDER: u32 = 8;
pub const FAMILY_MOVE: u32 = 9;

pub const TYPE_SWITCH: u32 = 1;
pub const TYPE_INTEGER: u32 = 2;
pub const TYPE_REAL: u32 = 3;
pub const TYPE_CHOICE: u32 = 4;

pub const LAYER_LOGICAL: u8 = 0;
pub const LAYER_PHYSICAL: u8 = 1;

pub const STEP_START: u32 = 0;
pub const STEP_LIGHTPATH: u32 = 1;
pub const STEP_TRANSMITTER: u32 = 2;
pub const STEP_LINK: u32 = 3;
pub const STEP_RECEIVER: u32 = 4;

pub const SCOPE_LOGICAL: u32 = 1;
pub const SCOPE_PHYSICAL: u32 = 2;
pub const SCOPE_SLACK: u32 = 4;
pub const SCOPE_REMOVES: u32 = 8;
pub const SCOPE_SHARES: u32 = 16;

pub const STRIKE_NOTHING: u32 = 0;
pub const STRIKE_ALL: u32 = 1;
pub const STRIKE_SHARED: u32 = 2;
pub const STRIKE_THESE: u32 = 3;
pub const STRIKE_EVICT: u32 = 4;

pub const SEARCH_INSTEAD: i64 = -1;

pub const CHOICE_FREE: u32 = 0;
pub const CHOICE_OLDEST: u32 = 1;
pub const CHOICE_OWN_THEN_OLDEST: u32 = 2;

pub const ARC_TRANSMITTER: u32 = 1;
pub const ARC_RECEIVER: u32 = 2;
pub const ARC_PHYSICAL: u32 = 3;
pub const ARC_LOGICAL: u32 = 4;
pub const ARC_SHUNNED: u32 = 5;

/// A fibre, usable in both directions.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Link {
    /// Its two nodes.
    pub ends: [u32; 2],
    /// In metres. A link beyond the reach carries no lightpath.
    pub length: u64,
}

/// A usable link as seen from one of its ends.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Neighbour {
    /// The other end.
    pub node: u32,
    /// The link.
    pub link: u32,
}

/// Traffic between two nodes: a demand of the instance, or a group of them.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Demand {
    /// Where a search starts.
    pub source: u32,
    /// Where it ends.
    pub target: u32,
    /// In Mbps.
    pub volume: u64,
}

#[repr(C)]
pub struct Risk {
    pub links: *const u32,
    pub link_count: u32,
    pub alone: u32,
}

#[repr(C)]
pub struct Installed {
    pub links: *const u32,
    pub link_count: u32,
    pub wavelength: u32,
}

#[repr(C)]
pub struct Service {
    pub max_length: u64,
    pub max_working_length: u64,
    pub pinned: *const u32,
    pub pinned_count: u32,
    pub survive: u32,
}

#[repr(C)]
pub struct Context {
    pub size: u32,
    pub node_count: u32,
    pub link_count: u32,
    pub demand_count: u32,
    pub wavelengths: u32,
    pub words: u32,
    pub capacity: u64,
    pub reach: u64,
    pub seed: u64,
    pub links: *const Link,
    pub demands: *const Demand,
    pub neighbour_starts: *const u32,
    pub neighbours: *const Neighbour,
    pub parameters: *const f64,
    pub fail: unsafe extern "C" fn(*const Context, *const c_char),
    pub host: *const c_void,
    pub risk_count: u32,
    pub installed_count: u32,
    pub risks: *const Risk,
    pub installed: *const Installed,
    pub services: *const Service,
    pub taken: *const u64,
}

/// A group that needs a route in some scenario.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Request {
    /// The group's terminals and volume.
    pub demand: Demand,
    /// The number of events: 0, 1 or 2.
    pub level: u32,
    /// The first `level` are the events, in the order in which they happened.
    pub failed: [u32; 2],
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Label {
    pub segment: u64,
    pub cost: u32,
    pub node: u32,
    pub step: u32,
    /// Holds a value only where `step` is a lightpath or a link.
    pub arc: std::mem::MaybeUninit<u32>,
    pub parent: u32,
    pub layer: u8,
    pub removed: u8,
}

#[repr(C)]
pub struct Search {
    pub size: u32,
    pub may_light: u32,
    pub context: *const Context,
    pub request: Request,
    pub free: *const u64,
    pub labels: *const Label,
    pub wavelengths: *const u64,
    pub struck: *mut u64,
    pub lightpath_nodes: unsafe extern "C" fn(*const Search, u32, *mut usize) -> *const u32,
    pub host: *const c_void,
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Scope {
    pub flags: u32,
    pub logical_slack: u32,
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Answer {
    pub strike: u32,
    pub position: u32,
}

/// A failure scenario in which some groups need a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Pending {
    /// The first event. That is a link, unless the strategy declares `KNOWS_EVENTS`.
    pub first: u32,
    /// The last event: at level 1, the same as `first`.
    pub last: u32,
    /// The number of groups that need a route.
    pub unplanned: u32,
}

/// An existing route that avoids the failed links and has room for the group.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Candidate {
    /// The number of its lightpaths.
    pub lightpaths: u32,
    /// The number of its links.
    pub links: u32,
    /// The number of its lightpaths on which the group has no bandwidth reserved, and so takes some.
    pub borrowed: u32,
    /// The least room in Mbps that would be left on one of those; 0 where there are none.
    pub least_room: u64,
    /// The room that would be left on those, summed.
    pub total_room: u64,
}

#[repr(C)]
pub struct Arc {
    pub size: u32,
    pub kind: u32,
    pub node: u32,
    pub used: u32,
    pub links: *const u32,
    pub link_count: usize,
    pub paper: f64,
}

#[repr(C)]
pub struct Lightpath {
    pub size: u32,
    pub level: u32,
    pub failed: [u32; 2],
    pub links: *const u32,
    pub link_count: usize,
    pub candidates: *const u32,
    pub candidate_count: usize,
    pub usage: *const u32,
    pub free: *const u64,
}

/// A group that needs a route.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Unrouted {
    /// Its terminals and volume, and the scenario.
    pub request: Request,
    /// The number of links under its working route; 0 in the working scenario.
    pub working_links: u32,
    /// At its source and its target: the lit lightpaths that have not failed and have room for it; 0 in the working scenario.
    pub open_lightpaths: [u32; 2],
}

#[repr(C)]
pub struct Lit {
    pub nodes: *const u32,
    pub groups: *const u32,
    pub node_count: u32,
    pub group_count: u32,
    pub unreserved: u64,
}

#[repr(C)]
pub struct Group {
    pub demand: Demand,
    pub route: *const u32,
    pub route_count: u32,
}

#[repr(C)]
pub struct Layout {
    pub size: u32,
    pub is_annealing: u32,
    pub lightpaths: *const u32,
    pub lightpath_count: u32,
    pub group_count: u32,
    pub lightpath: unsafe extern "C" fn(*const Layout, u32) -> Lit,
    pub lightpath_at: unsafe extern "C" fn(*const Layout, u32, u32) -> u32,
    pub is_surplus: unsafe extern "C" fn(*const Layout, u32, u32) -> u32,
    pub group: unsafe extern "C" fn(*const Layout, u32) -> Group,
    pub distance: unsafe extern "C" fn(*const Layout, u32, u32) -> u64,
    pub needy_node: unsafe extern "C" fn(*const Layout) -> u32,
    pub below: unsafe extern "C" fn(*const Layout, u32) -> u32,
    pub close: unsafe extern "C" fn(*const Layout, u32),
    pub open: unsafe extern "C" fn(*const Layout, u32, u32),
    pub reroute: unsafe extern "C" fn(*const Layout, u32),
    pub host: *const c_void,
}

#[repr(C)]
pub struct Parameter {
    pub name: *const c_char,
    pub kind: u32,
    pub initial: f64,
    pub least: f64,
    pub most: f64,
    pub help: *const c_char,
    pub choices: *const c_char,
}

pub type State = *mut c_void;
pub type Begin = unsafe extern "C" fn(State, *const Search) -> Scope;
/// Takes the rivals, their number, the first that is not yet compared, and the newcomer.
pub type Scan = unsafe extern "C" fn(State, *const Search, *const u32, u32, u32, u32) -> Answer;
pub type Pack = unsafe extern "C" fn(State, *const Context, *const u64, usize, u64, *mut u32);
pub type Arrange = unsafe extern "C" fn(State, *const Context, *mut Pending, usize);
pub type Choose = unsafe extern "C" fn(State, *const Context, *const Request, *const Candidate, usize) -> i64;
pub type Estimate = unsafe extern "C" fn(State, *const Context, u32, *mut u32);
pub type Price = unsafe extern "C" fn(State, *const Context, *const Arc) -> f64;
pub type Assign = unsafe extern "C" fn(State, *const Context, *const Lightpath) -> u32;
pub type Rank = unsafe extern "C" fn(State, *const Context, *const Unrouted, usize, *mut f64);
pub type Propose = unsafe extern "C" fn(State, *const Context, *const Layout);

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Strategy {
    pub size: u32,
    pub family: u32,
    pub name: *const c_char,
    pub version: *const c_char,
    pub help: *const c_char,
    pub parameters: *const Parameter,
    pub parameter_count: usize,
    pub create: Option<unsafe extern "C" fn(*const Context) -> State>,
    pub destroy: Option<unsafe extern "C" fn(State)>,
    pub begin: Option<Begin>,
    pub screen: Option<Scan>,
    pub prune: Option<Scan>,
    pub pack: Option<Pack>,
    pub arrange: Option<Arrange>,
    pub shortlist: Option<unsafe extern "C" fn(State, *const Context) -> u32>,
    pub choose: Option<Choose>,
    pub estimate: Option<Estimate>,
    pub choice: Option<unsafe extern "C" fn(State, *const Context) -> u32>,
    pub cost: Option<Price>,
    pub assign: Option<Assign>,
    pub rank: Option<Rank>,
    pub is_fixed: Option<unsafe extern "C" fn(State, *const Context) -> u32>,
    pub knows_events: u32,
    pub propose: Option<Propose>,
}

#[repr(C)]
pub struct Plugin {
    pub abi_version: u32,
    pub size: u32,
    pub strategies: *const *const Strategy,
    pub strategy_count: usize,
}
