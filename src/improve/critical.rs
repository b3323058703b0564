//! The critical scenarios, whose routes are kept valid from move to move, and which lightpaths they depend on.
//!
//! All level-1 scenarios are critical. A level-2 scenario is so for some epochs after it has needed a lightpath.

use crate::engine::PlanState;
use crate::network::ids::id;
use crate::network::{EventId, Failure};
use crate::plan::{LightpathId, Move};

id!(
    /// A critical scenario, called a *case*. Case `i` is event `i` alone, and the level-2 cases follow those.
    CaseId
);

impl CaseId {
    pub fn single(event: EventId) -> Self {
        Self(event.0)
    }
}

/// The cases that each lightpath remembers as needing it.
const MOST_NEEDING: usize = 6;

/// The epochs for which a scenario stays critical after it has needed a lightpath.
pub const MEMORY: u32 = 20;

struct Case {
    failure: Failure,
    /// All groups that must move, in order. At level 1 it is empty, since the state has them.
    moves: Vec<Move>,
    /// The last epoch in which it stays critical.
    kept_until: u32,
}

/// The cases that have to do with one lightpath.
#[derive(Clone, Default)]
struct Dependents {
    /// Those whose routes use it, and some that once did.
    using: Vec<CaseId>,
    /// Those that last failed without it, the latest first.
    needing: Vec<CaseId>,
}

pub struct CriticalScenarios {
    pub epoch: u32,
    cases: Vec<Case>,
    /// By event: the level-2 cases in which it happens first, and second.
    by_first: Vec<Vec<CaseId>>,
    by_second: Vec<Vec<CaseId>>,
    /// By lightpath, up to the last that has had any.
    dependents: Vec<Dependents>,
}

impl CriticalScenarios {
    /// With the level-1 cases alone.
    pub fn new(events: usize, epoch: u32) -> Self {
        let single = |event| Case { failure: Failure::Single(event), moves: Vec::new(), kept_until: 0 };
        let (cases, no_cases) = (EventId::all(events).map(single).collect(), vec![Vec::new(); events]);
        Self { epoch, cases, by_first: no_cases.clone(), by_second: no_cases, dependents: Vec::new() }
    }

    pub fn ids(&self) -> impl Iterator<Item = CaseId> + use<> {
        CaseId::all(self.cases.len())
    }

    pub fn failure(&self, case: CaseId) -> Failure {
        self.cases[case.index()].failure
    }

    pub fn is_single(&self, case: CaseId) -> bool {
        case.index() < self.by_first.len()
    }

    pub fn kept_until(&self, case: CaseId) -> u32 {
        self.cases[case.index()].kept_until
    }

    pub fn keep_until(&mut self, case: CaseId, epoch: u32) {
        self.cases[case.index()].kept_until = epoch;
    }

    pub fn moves<'s>(&'s self, state: &'s PlanState<'_>, case: CaseId) -> &'s [Move] {
        state.singles.get(case.index()).unwrap_or(&self.cases[case.index()].moves)
    }

    pub fn moves_mut<'s>(&'s mut self, state: &'s mut PlanState<'_>, case: CaseId) -> &'s mut Vec<Move> {
        state.singles.get_mut(case.index()).unwrap_or(&mut self.cases[case.index()].moves)
    }

    /// The routes of a level-2 scenario, if it is critical and has been planned.
    pub fn routes_of(&self, first: EventId, second: EventId) -> Option<&[Move]> {
        let case = self.find(first, second)?;
        Some(&self.cases[case.index()].moves[..]).filter(|moves| !moves.is_empty())
    }

    fn find(&self, first: EventId, second: EventId) -> Option<CaseId> {
        self.after(first).iter().copied().find(|&case| self.failure(case) == Failure::Double(first, second))
    }

    /// The case of a failure. One that is not critical yet is added, without routes.
    pub fn case_of(&mut self, failure: Failure) -> CaseId {
        match failure {
            Failure::None => unreachable!("the working scenario is no case"),
            Failure::Single(event) => CaseId::single(event),
            Failure::Double(first, second) => self.find(first, second).unwrap_or_else(|| {
                let case = CaseId::new(self.cases.len());
                self.cases.push(Case { failure, moves: Vec::new(), kept_until: self.epoch + 1 });
                self.by_first[first.index()].push(case);
                self.by_second[second.index()].push(case);
                case
            }),
        }
    }

    /// The level-2 cases in which `event` happens first.
    pub fn after(&self, event: EventId) -> &[CaseId] {
        &self.by_first[event.index()]
    }

    /// All cases in which `event` happens.
    pub fn with(&self, event: EventId) -> impl Iterator<Item = CaseId> + '_ {
        let doubles = self.after(event).iter().chain(&self.by_second[event.index()]);
        [CaseId::single(event)].into_iter().chain(doubles.copied())
    }

    pub fn using(&self, lightpath: LightpathId) -> &[CaseId] {
        self.dependents.get(lightpath.index()).map_or(&[], |dependents| &dependents.using)
    }

    pub fn needing(&self, lightpath: LightpathId) -> &[CaseId] {
        self.dependents.get(lightpath.index()).map_or(&[], |dependents| &dependents.needing)
    }

    fn dependents_mut(dependents: &mut Vec<Dependents>, lightpath: LightpathId) -> &mut Dependents {
        dependents.resize(dependents.len().max(lightpath.index() + 1), Dependents::default());
        &mut dependents[lightpath.index()]
    }

    /// Notes that `case` uses the lightpaths of those routes that it did not have `before`.
    pub fn note_use(&mut self, state: &PlanState<'_>, case: CaseId, before: &[Move]) {
        let mut dependents = std::mem::take(&mut self.dependents);
        for taken in self
            .moves(state, case)
            .iter()
            .filter(|taken| Move::find(before, taken.group) != Some(taken.route))
        {
            for &lightpath in state.route(taken.route) {
                let using = &mut Self::dependents_mut(&mut dependents, lightpath).using;
                if using.last() != Some(&case) {
                    using.push(case);
                }
            }
        }
        self.dependents = dependents;
    }

    /// Notes that `case` has failed without the lightpath, which keeps it critical.
    pub fn note_need(&mut self, lightpath: LightpathId, case: CaseId) {
        let needing = &mut Self::dependents_mut(&mut self.dependents, lightpath).needing;
        needing.retain(|&other| other != case);
        needing.insert(0, case);
        needing.truncate(MOST_NEEDING);
        self.keep_until(case, self.epoch + MEMORY);
    }

    /// Notes for each lightpath from `first_new` on that the scenario for which it was lit needs it.
    pub fn note_new_lightpaths(&mut self, state: &PlanState<'_>, first_new: usize) {
        for lightpath in LightpathId::all(state.network.lightpaths().len()).skip(first_new) {
            let case = self.case_of(state.network.lit_for(lightpath));
            self.note_need(lightpath, case);
        }
    }

    /// Adds `cases` to those that may need the lightpath, after the known ones.
    pub fn add_needing(&mut self, lightpath: LightpathId, cases: &[CaseId]) {
        Self::dependents_mut(&mut self.dependents, lightpath).needing.extend(cases);
    }
}
