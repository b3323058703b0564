//! The lightpaths and working routes of a plan, as a move sees them.

use std::slice;

use crate::{Demand, abi};

/// The plan that is being improved. Asking about a lightpath that is not lit, or a node or group that does not exist, ends
/// the run with an error.
#[repr(transparent)]
pub struct Layout(pub(crate) abi::Layout);

/// A lightpath that is lit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lit<'a> {
    /// From one end to the other.
    pub nodes: &'a [u32],
    /// The groups whose working route uses it. With none, it is *spare*.
    pub groups: &'a [u32],
    /// The bandwidth that they leave.
    pub unreserved: u64,
}

impl Lit<'_> {
    /// Its first and its last node.
    pub fn ends(&self) -> [u32; 2] {
        [self.nodes[0], self.nodes[self.nodes.len() - 1]]
    }
}

/// Demands that are routed as one.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Group<'a> {
    /// Its terminals and volume.
    pub demand: Demand,
    /// The lightpaths of its working route, in order from either terminal; none if it is cut off.
    pub route: &'a [u32],
}

/// A change to try. One that would change what is installed or pinned, or light beyond the reach, is not tried.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Proposal {
    /// Lightpaths to put out. The groups that work on them get new working routes.
    pub close: Vec<u32>,
    /// The ends of lightpaths to light. The host chooses their links and wavelengths.
    pub open: Vec<[u32; 2]>,
    /// More groups that get new working routes.
    pub reroute: Vec<u32>,
}

// In each call, the host's function takes its own record, and the arrays that it gives last as long as that.
impl Layout {
    /// True in the annealing, which may accept a worse layout. False in the local search, which lights no more
    /// lightpaths than it puts out.
    pub fn is_annealing(&self) -> bool {
        self.0.is_annealing != 0
    }

    /// The lightpaths that are lit, but for the installed ones.
    pub fn lightpaths(&self) -> &[u32] {
        // SAFETY: see above.
        unsafe { slice::from_raw_parts(self.0.lightpaths, self.0.lightpath_count as usize) }
    }

    /// One that is lit, installed or not.
    pub fn lightpath(&self, lightpath: u32) -> Lit<'_> {
        // SAFETY: see above.
        unsafe {
            let lit = (self.0.lightpath)(&self.0, lightpath);
            Lit {
                nodes: slice::from_raw_parts(lit.nodes, lit.node_count as usize),
                groups: slice::from_raw_parts(lit.groups, lit.group_count as usize),
                unreserved: lit.unreserved,
            }
        }
    }

    /// The lightpaths that end at `node`, the installed ones too.
    pub fn ending_at(&self, node: u32) -> impl Iterator<Item = u32> {
        // SAFETY: see above.
        (0..)
            .map(move |position| unsafe { (self.0.lightpath_at)(&self.0, node, position) })
            .take_while(|&one| one != abi::NONE)
    }

    /// False if counting shows that the lightpath cannot simply be taken from its end at `node`. The annealing rules out none.
    pub fn is_surplus(&self, lightpath: u32, node: u32) -> bool {
        // SAFETY: see above.
        unsafe { (self.0.is_surplus)(&self.0, lightpath, node) != 0 }
    }

    /// The number of groups, which is at least 1.
    pub fn group_count(&self) -> u32 {
        self.0.group_count
    }

    /// The group with this number.
    pub fn group(&self, group: u32) -> Group<'_> {
        // SAFETY: see above.
        unsafe {
            let group = (self.0.group)(&self.0, group);
            Group {
                demand: group.demand,
                route: slice::from_raw_parts(group.route, group.route_count as usize),
            }
        }
    }

    /// The length of the shortest lightpath that could join two nodes, if there is one.
    pub fn distance(&self, [one, other]: [u32; 2]) -> Option<u64> {
        // SAFETY: see above.
        Some(unsafe { (self.0.distance)(&self.0, one, other) }).filter(|&distance| distance != abi::NO_LIMIT)
    }

    /// A node in a set whose lightpaths lack room in some failure. One try may find none, and the local search has none.
    pub fn needy_node(&self) -> Option<u32> {
        // SAFETY: see above.
        Some(unsafe { (self.0.needy_node)(&self.0) }).filter(|&node| node != abi::NONE)
    }

    /// A random number below `count`, or 0 if that is 0. With these draws alone, a run with a budget in moves repeats.
    pub fn below(&self, count: u32) -> u32 {
        // SAFETY: see above.
        unsafe { (self.0.below)(&self.0, count) }
    }

    /// One of `items` at random.
    pub fn choose<T: Copy>(&self, items: &[T]) -> Option<T> {
        (!items.is_empty()).then(|| items[self.below(items.len() as u32) as usize])
    }
}
