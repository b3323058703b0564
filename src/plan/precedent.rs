//! An earlier plan that a new one starts from.

use super::{GroupId, LightpathId, Move, Plan, RouteId};
use crate::network::{EventId, Failure};

/// An earlier plan, which must be valid, and what in it answers to the parts of a new instance.
#[derive(Clone)]
pub struct Precedent<'a> {
    pub plan: &'a Plan,
    /// By new demand: the group that it was in, if it is unchanged.
    pub groups: Vec<Option<GroupId>>,
    /// By new event: the earlier one.
    pub events: Vec<Option<EventId>>,
    /// By earlier lightpath: its position among the installed ones, if it has been kept.
    pub lightpaths: Vec<Option<LightpathId>>,
}

impl<'a> Precedent<'a> {
    /// A route of the earlier plan over the installed lightpaths, unless it has lost one.
    pub fn installed_route(&self, route: RouteId) -> Option<Vec<LightpathId>> {
        let lightpaths = &self.plan.routes[route.if_routed()?.index()].lightpaths;
        lightpaths.iter().map(|lightpath| self.lightpaths[lightpath.index()]).collect()
    }

    /// How many of the earlier lightpaths have not been kept.
    pub fn lost_lightpaths(&self) -> usize {
        self.lightpaths.iter().filter(|kept| kept.is_none()).count()
    }

    /// Gives the route to which an earlier group moved in a failure of new events.
    pub fn backups(&self, failure: Failure) -> impl Fn(GroupId) -> Option<RouteId> + use<'a> {
        let mut events = failure.events().map(|event| self.events[event.index()]);
        let (listed, last) = match (events.next().flatten(), events.next()) {
            (Some(first), Some(Some(second))) => (self.plan.doubles.moves(first, second), Some(second)),
            (first, second) => (&[][..], second.unwrap_or(first)),
        };
        let usual = last.map_or(&[][..], |last| &self.plan.singles[last.index()]);
        move |group| Move::find(listed, group).or_else(|| Move::find(usual, group))
    }
}
