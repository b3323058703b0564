//! Tells the level-2 scenarios that need planning from those in which every group can simply take its usual route.
//!
//! That is so where the two events do not *interact*: neither hits a backup for the other, and the two sets of backups
//! have room side by side. Such a scenario has no exceptions to store, and is never opened. All that share a second event,
//! a *row*, are screened at once.

use super::backups::Backups;
use crate::engine::planner::Guarantee;
use crate::engine::problem::Bandwidth;
use crate::engine::state::PlanState;
use crate::network::EventId;

pub struct Screening<'a> {
    backups: &'a Backups,
    unreserved: &'a [Bandwidth],
    /// By lightpath: each event whose backups borrow on it, and how much.
    borrowers: Vec<Vec<(EventId, Bandwidth)>>,
    /// Whether two events also interact by hitting the same working route. That group then leaves its usual route empty,
    /// and an older route may now fit for a group after it. So does a group that is dropped.
    shared_groups_interact: bool,
}

impl<'a> Screening<'a> {
    /// `None` where it is not asked for, or where the planner might pass over usual routes that fit.
    pub fn new(state: &'a PlanState<'_>, backups: &'a Backups, guarantee: Guarantee) -> Option<Self> {
        let applies = match guarantee {
            Guarantee::Nothing => false,
            Guarantee::Oldest | Guarantee::UsualThenOldest => {
                state.problem.settings.text("screening") == "rows"
            }
            Guarantee::Usual => true,
        };
        applies.then(|| {
            let unreserved = state.network.unreserved();
            let mut borrowers = vec![Vec::new(); unreserved.len()];
            for event in state.events.planned() {
                for &(lightpath, volume) in &backups.second(event).load {
                    borrowers[lightpath.index()].push((event, volume));
                }
            }
            Self { backups, unreserved, borrowers, shared_groups_interact: guarantee == Guarantee::Oldest }
        })
    }

    /// By first event, of which there are `events`: whether it interacts with `second`.
    pub fn row(&self, second: EventId, events: usize) -> Vec<bool> {
        let leaves_room = self.shared_groups_interact && self.backups.second(second).drops_load;
        let (backups, mut interacts) = (self.backups, vec![leaves_room; events]);
        backups.broken_after(second).for_each(|first| interacts[first.index()] = true);
        for affected in &backups.second(second).affected {
            let Some(usual) = affected.usual else { continue };
            let shared =
                if self.shared_groups_interact { backups.working_hit_by(affected.group) } else { &[] };
            backups.hit_by(usual).iter().chain(shared).for_each(|first| interacts[first.index()] = true);
        }
        for &(lightpath, volume) in &backups.second(second).load {
            let left = self.unreserved[lightpath.index()] - volume;
            for &(first, wanted) in &self.borrowers[lightpath.index()] {
                interacts[first.index()] |= wanted > left;
            }
        }
        interacts
    }
}
