//! A plugin of any family but dominance and moves. The solver checks their answers as it does a built-in's.

use super::handle::Handle;
use crate::network::{LinkId, Mbps, NodeId, Scenario};
use crate::plugin::abi;
use crate::plugin::control::Role;
use crate::strategy::aggregation::Aggregation;
use crate::strategy::arc_cost::{ArcCost, ArcKind};
use crate::strategy::bound::Bound;
use crate::strategy::group_order::{GroupOrder, Unrouted};
use crate::strategy::ordering::{Ordering, Pending};
use crate::strategy::reuse::{Candidate, Request, Reuse, Shortlist};
use crate::strategy::wavelength::{NewLightpath, Wavelength};
use crate::strategy::{Context, Cost, Fault};

/// A strategy of a family that has one function.
pub struct Simple<F> {
    pub handle: Handle,
    pub function: F,
}

impl Aggregation for Simple<abi::Pack> {
    fn pack(&mut self, volumes: &[Mbps], capacity: Mbps) -> Result<Vec<u32>, Fault> {
        let (Self { handle, function: pack }, count) = (self, volumes.len());
        // A group that the plugin leaves unset is out of range, and so gets noticed.
        let mut groups = vec![u32::MAX; count];
        // SAFETY: `Mbps` is a transparent u64, and both arrays have `count` items.
        unsafe {
            pack(
                handle.state,
                handle.context(),
                volumes.as_ptr().cast(),
                count,
                capacity.0,
                groups.as_mut_ptr(),
            );
        }
        handle.outcome().map(|()| groups)
    }
}

impl Ordering for Simple<abi::Arrange> {
    fn arrange(&mut self, scenarios: &mut Vec<Pending>) -> Result<(), Fault> {
        let Self { handle, function: arrange } = self;
        handle.arrange(scenarios, |order| {
            // SAFETY: the array has the length given.
            unsafe { arrange(handle.state, handle.context(), order.as_mut_ptr(), order.len()) };
            handle.outcome()
        })
    }
}

impl Bound for Simple<abi::Estimate> {
    fn estimate(&mut self, _context: Context<'_>, target: NodeId, costs: &mut [Cost]) -> Result<(), Fault> {
        let Self { handle, function: estimate } = self;
        assert_eq!(costs.len(), handle.context().node_count as usize, "a cost for each node");
        // SAFETY: the array has the length that the context gives.
        unsafe { estimate(handle.state, handle.context(), target.0, costs.as_mut_ptr()) };
        handle.outcome()
    }
}

type Declaration = unsafe extern "C" fn(abi::State, *const abi::Context) -> u32;

impl ArcCost for Simple<abi::Price> {
    fn cost(&mut self, _context: Context<'_>, arc: ArcKind<'_>, paper: f64) -> Result<f64, Fault> {
        let Self { handle, function: cost } = self;
        let (kind, node, used, links): (_, _, _, &[LinkId]) = match &arc {
            ArcKind::Transmitter(node) => (abi::ARC_TRANSMITTER, node.0, 0, &[]),
            ArcKind::Receiver(node) => (abi::ARC_RECEIVER, node.0, 0, &[]),
            ArcKind::Physical(link, used) => (abi::ARC_PHYSICAL, 0, *used, std::slice::from_ref(link)),
            ArcKind::Logical(links) => (abi::ARC_LOGICAL, 0, 0, links),
            ArcKind::Shunned(link) => (abi::ARC_SHUNNED, 0, 0, std::slice::from_ref(link)),
        };
        let (size, link_count) = (size_of::<abi::Arc>() as u32, links.len());
        let arc = abi::Arc { size, kind, node, used, links: links.as_ptr().cast(), link_count, paper };
        // SAFETY: `LinkId` is a transparent u32, and the array has the length given.
        let answer = unsafe { cost(handle.state, handle.context(), &arc) };
        handle.outcome().map(|()| answer)
    }
}

impl Wavelength for Simple<abi::Assign> {
    fn assign(&mut self, lightpath: &NewLightpath<'_>) -> Result<u32, Fault> {
        let Self { handle, function: assign } = self;
        let (level, failed) = handle.shown(lightpath.scenario.into());
        let lightpath = abi::Lightpath {
            size: size_of::<abi::Lightpath>() as u32,
            level,
            failed,
            links: lightpath.links.as_ptr().cast(),
            link_count: lightpath.links.len(),
            candidates: lightpath.candidates.as_ptr(),
            candidate_count: lightpath.candidates.len(),
            usage: lightpath.usage.as_ptr(),
            free: lightpath.free.as_ptr(),
        };
        // SAFETY: `LinkId` is a transparent u32, and each array has the length that the record or the context gives.
        let answer = unsafe { assign(handle.state, handle.context(), &lightpath) };
        handle.outcome().map(|()| answer)
    }
}

/// A group order.
pub struct Ranker {
    handle: Handle,
    rank: abi::Rank,
    is_fixed: bool,
    /// Kept between calls, so that a scenario allocates less.
    groups: Vec<abi::Unrouted>,
}

impl Ranker {
    pub fn new(handle: Handle, rank: abi::Rank, is_fixed: Option<Declaration>) -> Self {
        // SAFETY: the state and the context are the handle's own.
        let is_fixed = is_fixed.is_some_and(|ask| unsafe { ask(handle.state, handle.context()) } != 0);
        Self { handle, rank, is_fixed, groups: Vec::new() }
    }
}

impl GroupOrder for Ranker {
    fn is_fixed(&self) -> bool {
        self.is_fixed
    }

    fn rank(
        &mut self,
        _context: Context<'_>,
        scenario: Scenario,
        given: &[Unrouted],
        priorities: &mut [f64],
    ) -> Result<(), Fault> {
        let Self { handle, rank, groups, .. } = self;
        assert_eq!(priorities.len(), given.len(), "a priority for each group");
        groups.clear();
        groups.extend(given.iter().map(|group| abi::Unrouted {
            request: handle.request(&Request { terminals: group.terminals, volume: group.volume, scenario }),
            working_links: group.working_links,
            open_lightpaths: group.open_lightpaths,
        }));
        // SAFETY: both arrays have the length given.
        unsafe {
            rank(handle.state, handle.context(), groups.as_ptr(), groups.len(), priorities.as_mut_ptr())
        };
        handle.outcome()
    }
}

/// What a reuse strategy says of itself. A control keeps a declaration that spares the calls, but not one of another choice.
#[derive(Clone, Copy)]
pub struct Declarations {
    pub shortlist: Option<Declaration>,
    pub choice: Option<Declaration>,
    pub role: Role,
}

/// A reuse strategy.
pub struct Chooser {
    handle: Handle,
    choose: abi::Choose,
    shortlist: Shortlist,
    /// Kept between calls, so that a decision allocates nothing.
    candidates: Vec<abi::Candidate>,
}

impl Chooser {
    pub fn new(handle: Handle, declared: Declarations, choose: abi::Choose) -> Self {
        // SAFETY: the state and the context are the handle's own.
        let ask = |function: Declaration| unsafe { function(handle.state, handle.context()) };
        let (most, choice) =
            (declared.shortlist.map_or(u32::MAX, ask), declared.choice.map_or(abi::CHOICE_FREE, ask));
        if choice > abi::CHOICE_OWN_THEN_OLDEST {
            handle.record_fault(format!("it declared {choice}, which is no STG2_CHOICE_ value"));
        }
        let shortlist = match choice {
            // A strategy that has just failed is still asked to choose, which is where it can say so.
            _ if handle.has_failed() => Shortlist::UpTo(1),
            _ if most == 0 => Shortlist::Nothing,
            abi::CHOICE_OLDEST if handle.takes_shortcuts => Shortlist::First,
            abi::CHOICE_OWN_THEN_OLDEST if declared.role == Role::Itself => Shortlist::OwnThenFirst,
            abi::CHOICE_OWN_THEN_OLDEST => Shortlist::First,
            _ => Shortlist::UpTo(most as usize),
        };
        Self { handle, choose, shortlist, candidates: Vec::new() }
    }
}

impl Reuse for Chooser {
    fn shortlist(&self) -> Shortlist {
        self.shortlist
    }

    fn choose(&mut self, request: &Request, offered: &[Candidate]) -> Result<Option<usize>, Fault> {
        let Self { handle, choose, candidates, .. } = self;
        handle.outcome()?;
        candidates.clear();
        candidates.extend(offered.iter().map(|route| abi::Candidate {
            lightpaths: route.lightpaths,
            links: route.links,
            borrowed: route.borrowed,
            least_room: route.least_room.0,
            total_room: route.total_room.0,
        }));
        let request = handle.request(request);
        // SAFETY: the array has the length given.
        let answer = unsafe {
            choose(handle.state, handle.context(), &request, candidates.as_ptr(), candidates.len())
        };
        handle.outcome()?;
        if answer == abi::SEARCH_INSTEAD {
            return Ok(None);
        }
        usize::try_from(answer)
            .map(Some)
            .map_err(|_| Fault(format!("it chose route {answer}, which is none")))
    }
}
