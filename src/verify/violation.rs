//! What is wrong with a plan, in the user's names.

use std::fmt;

use serde::Serialize;

use crate::network::{DemandId, Failure, Instance, Scenario};
use crate::plan::{GroupId, LightpathId};
use crate::text::printable;

/// The search for violations stops at this many.
const MOST_REPORTED: usize = 10;

/// A rule that a plan must keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(into = "&str")]
#[non_exhaustive]
pub enum Constraint {
    /// Ids are in range, and lists are complete and in order.
    Structure,
    /// A lightpath is a chain of distinct links between two different nodes, on a wavelength that exists.
    Lightpath,
    /// No lightpath is longer than the reach.
    OpticalReach,
    /// A wavelength on a link belongs to one lightpath at most.
    WavelengthAssignment,
    /// Each demand is in one group, whose demands share their terminals and fit one wavelength.
    Grouping,
    /// A route is a chain of distinct lightpaths.
    Route,
    /// A group has a route between its terminals wherever a usable path joins them.
    Service,
    /// A working route meets no node twice.
    SimplePath,
    /// No route in use crosses a failed link.
    FailedLink,
    /// A group keeps its route as long as that works.
    ConsistentRouting,
    /// The traffic on a lightpath, with all that working routes reserve there, fits one wavelength.
    Capacity,
    /// No lightpath uses a wavelength that is taken on one of its links.
    TakenWavelength,
    /// The first lightpaths are the installed ones, unchanged.
    InstalledLightpath,
    /// A pinned demand has the working route that it is pinned to.
    PinnedRoute,
    /// A group's demands must survive equally many events, and it is given no new route after more.
    ProtectionClass,
    /// A route keeps to each limit on length for which a short enough path of usable links is left.
    RouteLength,
}

impl From<Constraint> for &str {
    fn from(constraint: Constraint) -> Self {
        match constraint {
            Constraint::Structure => "structure",
            Constraint::Lightpath => "lightpath",
            Constraint::OpticalReach => "optical reach",
            Constraint::WavelengthAssignment => "wavelength assignment",
            Constraint::Grouping => "grouping",
            Constraint::Route => "route",
            Constraint::Service => "service",
            Constraint::SimplePath => "simple path",
            Constraint::FailedLink => "failed link",
            Constraint::ConsistentRouting => "consistent routing",
            Constraint::Capacity => "bandwidth capacity",
            Constraint::TakenWavelength => "taken wavelength",
            Constraint::InstalledLightpath => "installed lightpath",
            Constraint::PinnedRoute => "pinned route",
            Constraint::ProtectionClass => "protection class",
            Constraint::RouteLength => "route length",
        }
    }
}

/// One breach of one constraint.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The rule that is broken.
    pub constraint: Constraint,
    /// Where, unless the rule is the same in all scenarios.
    pub scenario: Option<Scenario>,
    /// A demand that it concerns. Where it concerns a whole group, that is the first.
    pub demand: Option<DemandId>,
    /// The lightpath that it concerns.
    pub lightpath: Option<LightpathId>,
    /// All of that as a sentence.
    pub message: String,
}

impl Violation {
    pub(super) fn new(constraint: Constraint, message: String) -> Self {
        Self { constraint, scenario: None, demand: None, lightpath: None, message }
    }

    /// A violation in which `demand`, which is in `group`, is at `fault` after `failure`.
    pub(super) fn in_scenario(
        constraint: Constraint,
        instance: &Instance,
        failure: Failure,
        group: GroupId,
        demand: DemandId,
        fault: &str,
    ) -> Self {
        let name = printable(&instance.demands[demand.index()].name);
        let record = match failure {
            Failure::None => "working".into(),
            Failure::Single(event) => format!("single {event}"),
            Failure::Double(first, second) => format!("double {first} {second}"),
        };
        let message =
            format!("{} ({record}), demand {name} (group {group}) {fault}", failure.describe(instance));
        let scenario = Some(failure.scenario(instance));
        Self { constraint, scenario, demand: Some(demand), lightpath: None, message }
    }

    pub(super) fn on(self, lightpath: LightpathId) -> Self {
        Self { lightpath: Some(lightpath), ..self }
    }

    pub(super) fn about(self, demand: DemandId) -> Self {
        Self { demand: Some(demand), ..self }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", <&str>::from(self.constraint), self.message)
    }
}

/// The first violations of a plan.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Violations(Vec<Violation>);

impl Violations {
    /// In the order in which they were found.
    pub fn iter(&self) -> std::slice::Iter<'_, Violation> {
        self.0.iter()
    }

    pub(super) fn push(&mut self, violation: Violation) {
        if !self.is_full() {
            self.0.push(violation);
        }
    }

    pub(super) fn append(&mut self, later: Self) {
        later.0.into_iter().for_each(|violation| self.push(violation));
    }

    pub(super) fn is_full(&self) -> bool {
        self.0.len() == MOST_REPORTED
    }

    pub(super) fn into_result(self) -> Result<(), Self> {
        if self.0.is_empty() { Ok(()) } else { Err(self) }
    }
}

impl fmt::Display for Violations {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "invalid: the first violation{}", if self.0.len() == 1 { " is" } else { "s are" })?;
        self.0.iter().try_for_each(|violation| write!(out, "\n  {violation}"))
    }
}

impl std::error::Error for Violations {}
