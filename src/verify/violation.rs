//! What is wrong with a plan, in the user's names.

use std::fmt;

use serde::Serialize;

use crate::network::{DemandId, Scenario};
use crate::plan::{GroupId, LightpathId, Plan};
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
    /// A demand that it concerns: the first of its group.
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

    /// A violation in which `group` does `deed` in `scenario`. The group must have a demand.
    pub(super) fn by_group(
        constraint: Constraint,
        plan: &Plan,
        scenario: Scenario,
        group: GroupId,
        deed: &str,
    ) -> Self {
        let demand = plan.groups[group.index()].demands[0];
        let name = printable(&plan.instance.demands[demand.index()].name);
        let record = match scenario {
            Scenario::WithRisk(_) => unreachable!("SHIM"),
            Scenario::Working => "working".into(),
            Scenario::Single(link) => format!("single {link}"),
            Scenario::Double(first, second) => format!("double {first} {second}"),
        };
        let when = scenario.describe(&plan.instance);
        let message = format!("{when} ({record}), demand {name} (group {group}) {deed}");
        Self { constraint, scenario: Some(scenario), demand: Some(demand), lightpath: None, message }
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
