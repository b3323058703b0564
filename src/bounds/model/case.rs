//! A demand in a scenario: the names of its variables, and what is asked of it.

use super::Model;
use crate::network::{Demand, DemandId, Failure, LinkId, Metres, NodeId};

/// A demand in a scenario, which together name a family of variables.
#[derive(Clone, Copy)]
pub(super) struct Case(pub DemandId, pub Failure);

impl Case {
    pub fn name(self, family: &str, index: impl std::fmt::Display) -> String {
        let failed: String = self.1.events().map(|event| format!("f{event}_")).collect();
        format!("{family}_d{}_{failed}{index}", self.0)
    }

    pub fn arc(self, family: &str, from: NodeId, to: NodeId) -> String {
        self.name(family, format_args!("{from}_{to}"))
    }

    /// The variables whose sum is 1 where the demand has bandwidth on the lightpath: reserved, or else borrowed.
    pub fn holds(self, lightpath: usize) -> Vec<String> {
        let mut names = vec![Case(self.0, Failure::None).name("work", lightpath)];
        names.extend((self.1 != Failure::None).then(|| self.name("spare", lightpath)));
        names
    }
}

impl Model<'_> {
    pub(super) fn demand(&self, case: Case) -> &Demand {
        &self.instance.demands[case.0.index()]
    }

    fn is_cut_off(&self, case: Case) -> bool {
        self.cuts.parts(self.demand(case).terminals, self.events.down(case.1))
    }

    pub(super) fn needs_route(&self, case: Case) -> bool {
        case.1.events().count() <= self.demand(case).survive.into() && !self.is_cut_off(case)
    }

    /// Whether the demand can have a route other than its working one. In class 1 it keeps that route through a second
    /// event that does not hit it.
    pub(super) fn may_borrow(&self, case: Case) -> bool {
        self.demand(case).survive > 0 && !self.is_cut_off(case)
    }

    /// The tightest limit on the length of the route that is not lifted.
    pub(super) fn length_limit(&self, case: Case) -> Option<Metres> {
        let (demand, down) = (self.demand(case), Vec::<LinkId>::from_iter(self.events.down(case.1)));
        let limits = [demand.max_length, demand.max_working_length.filter(|_| case.1 == Failure::None)];
        let can_be_met = |&limit: &Metres| {
            self.shortest_paths.between(demand.terminals, &down).is_some_and(|shortest| shortest <= limit)
        };
        limits.into_iter().flatten().filter(can_be_met).min()
    }
}
