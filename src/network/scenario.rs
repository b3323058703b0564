//! What can fail, and what has failed in a scenario. An *event* is the failure of a link or of a risk.

use std::collections::BTreeSet;

use super::{EventId, Instance, LinkId, Risk};
use crate::text::printable;

impl EventId {
    /// The failure of one link.
    #[inline]
    pub fn of_link(link: LinkId) -> Self {
        Self(link.0)
    }
}

impl Instance {
    /// The number of its links and risks.
    pub fn event_count(&self) -> usize {
        self.links.len() + self.risks.len()
    }

    /// The risk that fails in `event`, unless that is the failure of one link.
    #[inline]
    pub fn risk(&self, event: EventId) -> Option<&Risk> {
        self.risks.get(event.index().checked_sub(self.links.len())?)
    }

    /// The name of the link or risk that fails in `event`.
    pub fn event_name(&self, event: EventId) -> &str {
        self.risk(event).map_or_else(|| &self.links[event.index()].name, |risk| &risk.name)
    }

    /// Whether `event` is planned for as the only failure, and never as one of two.
    #[inline]
    pub fn is_alone(&self, event: EventId) -> bool {
        self.risk(event).is_some_and(|risk| risk.alone)
    }

    /// Whether `link` is down after `event`.
    #[inline]
    pub fn takes_down(&self, event: EventId, link: LinkId) -> bool {
        self.risk(event).map_or(event == EventId::of_link(link), |risk| {
            risk.links.contains(&link)
                || self.links[link.index()].ends.iter().any(|end| risk.nodes.contains(end))
        })
    }

    /// The links that are down after `event`, ascending. For a risk with nodes this takes a look at every link.
    pub fn links_down(&self, event: EventId) -> Vec<LinkId> {
        match self.risk(event) {
            None => vec![LinkId(event.0)],
            Some(risk) if risk.nodes.is_empty() => {
                BTreeSet::from_iter(risk.links.iter().copied()).into_iter().collect()
            }
            Some(_) => LinkId::all(self.links.len()).filter(|&link| self.takes_down(event, link)).collect(),
        }
    }

    /// The number of events that can be one of two.
    pub(crate) fn paired_event_count(&self) -> usize {
        self.links.len() + self.risks.iter().filter(|risk| !risk.alone).count()
    }

    /// The working scenario, one for each event, and one for each ordered pair of events of which neither is alone.
    pub fn scenario_count(&self) -> u64 {
        let paired = self.paired_event_count() as u64;
        1 + self.event_count() as u64 + paired * paired.saturating_sub(1)
    }
}

/// The events that have happened in a scenario.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Failure {
    /// The working scenario.
    #[default]
    None,
    /// Level 1.
    Single(EventId),
    /// Level 2: the first event, and then the second, a different one.
    Double(EventId, EventId),
}

impl Failure {
    /// In the order in which they happened.
    pub fn events(self) -> impl Iterator<Item = EventId> + Clone {
        let events = match self {
            Self::None => [None, None],
            Self::Single(event) => [Some(event), None],
            Self::Double(first, second) => [Some(first), Some(second)],
        };
        events.into_iter().flatten()
    }

    /// The same failure by its links, as far as its events are links of `instance`.
    #[inline]
    pub fn scenario(self, instance: &Instance) -> Scenario {
        match self {
            _ if self.events().any(|event| event.index() >= instance.links.len()) => Scenario::WithRisk(self),
            Self::None => Scenario::Working,
            Self::Single(event) => Scenario::Single(LinkId(event.0)),
            Self::Double(first, second) => Scenario::Double(LinkId(first.0), LinkId(second.0)),
        }
    }

    /// The failure by the user's names, to follow a verb: "with no failure", "when e1 and then e7 fail".
    pub(crate) fn describe(self, instance: &Instance) -> String {
        let name = |event| printable(instance.event_name(event));
        match self {
            Self::None => "with no failure".into(),
            Self::Single(event) => format!("when {} fails", name(event)),
            Self::Double(first, second) => format!("when {} and then {} fail", name(first), name(second)),
        }
    }
}

/// A state of the network, by the links that have failed. [`Failure::from`] gives its events.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Scenario {
    /// Nothing has failed.
    Working,
    /// One link has failed: level 1.
    Single(LinkId),
    /// The first link has failed, and then the second, a different one: level 2.
    Double(LinkId, LinkId),
    /// One or two events, of which at least one is a risk. [`Instance::takes_down`] tells which links are down.
    WithRisk(Failure),
}

impl Scenario {
    /// The links that it names, in the order in which they failed. [`Scenario::WithRisk`] names none.
    pub fn failed(self) -> impl Iterator<Item = LinkId> + Clone {
        let links = match self {
            Self::Working | Self::WithRisk(_) => [None, None],
            Self::Single(link) => [Some(link), None],
            Self::Double(first, second) => [Some(first), Some(second)],
        };
        links.into_iter().flatten()
    }
}

impl From<Scenario> for Failure {
    #[inline]
    fn from(scenario: Scenario) -> Self {
        match scenario {
            Scenario::Working => Self::None,
            Scenario::Single(link) => Self::Single(EventId::of_link(link)),
            Scenario::Double(first, second) => {
                Self::Double(EventId::of_link(first), EventId::of_link(second))
            }
            Scenario::WithRisk(failure) => failure,
        }
    }
}
