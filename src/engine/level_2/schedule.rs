//! Which failure scenarios need planning, and in which order: lines 6 and 11 of the paper's Algorithm 1.

use rayon::prelude::*;

use super::backups::Backups;
use super::screening::Screening;
use crate::engine::error::Result;
use crate::engine::planner::Guarantee;
use crate::engine::problem::Problem;
use crate::engine::state::PlanState;
use crate::network::EventId;
use crate::strategy::ordering::{Ordering, Pending};
use crate::strategy::{Factory, Family, Fault};

/// A state of the ordering strategy.
pub struct Schedule(Box<dyn Ordering>);

impl Schedule {
    pub fn new(problem: &Problem<'_>) -> Result<Self> {
        problem.make_chosen(Family::Ordering, Factory::ordering).map(Self)
    }

    /// The level-1 scenarios that move a group.
    pub fn singles(&mut self, state: &PlanState<'_>) -> Result<Vec<Pending>> {
        let pending = |event: EventId| Pending::new(event, event, state.singles[event.index()].len() as u32);
        self.arrange(
            state,
            state.events.planned().map(pending).filter(|pending| pending.unplanned() > 0).collect(),
        )
    }

    /// The level-2 scenarios that move a group and pass the screening.
    pub fn doubles(
        &mut self,
        state: &PlanState<'_>,
        backups: &Backups,
        guarantee: Guarantee,
    ) -> Result<Vec<Pending>> {
        let events: Vec<EventId> = state.events.paired().collect();
        let screening = Screening::new(state, backups, guarantee);
        let row = |second: EventId| {
            let mut moving = backups.count_moving(second);
            if let Some(screening) = &screening {
                let interacts = screening.row(second, moving.len());
                moving
                    .iter_mut()
                    .zip(interacts)
                    .for_each(|(count, interacts)| *count *= u32::from(interacts));
            }
            moving[second.index()] = 0;
            let scenarios =
                events.iter().map(move |&first| Pending::new(first, second, moving[first.index()]));
            scenarios.filter(|pending| pending.unplanned() > 0)
        };
        // Rows are made twice, which is cheaper than gathering millions of scenarios from parts.
        let lengths: Vec<usize> = events.par_iter().map(|&second| row(second).count()).collect();
        let mut scenarios: Vec<Pending> =
            rayon::iter::repeat_n(Pending::default(), lengths.iter().sum()).collect();
        let mut rest = &mut scenarios[..];
        let parts: Vec<&mut [Pending]> =
            lengths.iter().filter_map(|&length| rest.split_off_mut(..length)).collect();
        parts.into_par_iter().zip(&events).for_each(|(part, &second)| {
            row(second).enumerate().for_each(|(place, pending)| part[place] = pending);
        });
        self.arrange(state, scenarios)
    }

    /// The second events of the rows in which a group must move, ordered as if they were level-1 scenarios.
    pub fn rows(&mut self, state: &PlanState<'_>, backups: &Backups) -> Result<Vec<EventId>> {
        let pending =
            |event: EventId| Pending::new(event, event, state.singles[event.index()].len().max(1) as u32);
        let rows = state.events.paired().filter(|&event| !backups.second(event).affected.is_empty());
        Ok(self.arrange(state, rows.map(pending).collect())?.iter().map(|row| row.events()[1]).collect())
    }

    /// Orders the scenarios that were blocked in one round.
    pub fn blocked(&mut self, state: &PlanState<'_>, mut scenarios: Vec<Pending>) -> Result<Vec<Pending>> {
        scenarios.sort_unstable_by_key(|pending| (pending.last(), pending.first()));
        if scenarios.is_empty() { Ok(scenarios) } else { self.arrange(state, scenarios) }
    }

    /// Lets the strategy order `scenarios`, and checks that they are still the same ones.
    fn arrange(&mut self, state: &PlanState<'_>, mut scenarios: Vec<Pending>) -> Result<Vec<Pending>> {
        let refuse = |fault| state.problem.blame(Family::Ordering, fault);
        let before = fingerprint(&scenarios);
        self.0.arrange(&mut scenarios).map_err(refuse)?;
        if fingerprint(&scenarios) != before {
            return Err(refuse(Fault("its order is no permutation: it repeats or drops a scenario".into())));
        }
        Ok(scenarios)
    }
}

/// The same for any order of the same scenarios.
fn fingerprint(scenarios: &[Pending]) -> (usize, u64) {
    let sum = |part: &[Pending]| part.iter().fold(0u64, |sum, pending| sum.wrapping_add(pending.scramble()));
    (scenarios.len(), scenarios.par_chunks(1 << 16).map(sum).reduce(|| 0, u64::wrapping_add))
}
