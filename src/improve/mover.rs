//! One thread's moves in an epoch, on its own copy of the plan. Threads pass on the moves that have saved a lightpath, so
//! each is spared the others' failures. The copies drift apart, and only one gets the full pass.

use super::layout::LayoutView;
use super::moves::MoveSelector;
use super::replan::Replanner;
use super::trial::attempt;
use crate::engine::{Planner, Result};
use crate::network::NodeId;
use crate::plan::LightpathId;
use crate::strategy::improvement::Proposal;

/// What drawing a move counts as.
const WORK_OF_DRAW: u64 = 125;

/// A move that has saved a lightpath on some copy.
pub struct Saving {
    proposal: Proposal,
    /// The ends of the lightpaths that it closes, since the copies number new lightpaths differently.
    closed: Vec<[NodeId; 2]>,
}

pub struct Mover<'a, 's> {
    pub plan: Replanner<'a>,
    selector: &'s mut MoveSelector,
    pub draws: u64,
    work_before: u64,
}

impl<'a, 's> Mover<'a, 's> {
    pub fn new(plan: Replanner<'a>, selector: &'s mut MoveSelector) -> Self {
        Self { work_before: plan.negotiator.work(), plan, selector, draws: 0 }
    }

    pub fn lit(&self) -> usize {
        self.plan.state.network.lit().len()
    }

    pub fn work(&self) -> u64 {
        self.plan.negotiator.work() - self.work_before + WORK_OF_DRAW * self.draws
    }

    /// Draws and tries moves until its work has reached `work`, or it has made so many more `draws`.
    pub fn draw_until(&mut self, work: u64, draws: u64) -> Result<Vec<Saving>> {
        let (mut savings, last_draw) = (Vec::new(), self.draws.saturating_add(draws));
        while self.work() < work && self.draws < last_draw {
            self.draws += 1;
            if let Some(proposal) = self.selector.draw(&LayoutView::new(&self.plan.state))?
                && attempt(&mut self.plan, &proposal, &mut self.selector.random)?
            {
                self.selector.note_accepted(&proposal);
                if proposal.open.len() < proposal.close.len() {
                    let closed = proposal.close.iter().map(|&id| self.plan.state.network.ends(id)).collect();
                    savings.push(Saving { proposal, closed });
                }
            }
        }
        Ok(savings)
    }

    /// Tries another thread's saving, if this copy has lightpaths like those that it closes.
    pub fn adopt(&mut self, Saving { proposal, closed }: &Saving) -> Result<()> {
        let (state, mut close) = (&self.plan.state, Vec::<LightpathId>::new());
        for (&id, &[start, end]) in proposal.close.iter().zip(closed) {
            let alike =
                state.network.arcs(start).iter().filter(|arc| arc.node == end).map(|arc| arc.lightpath);
            let Some(own) = alike.filter(|own| !close.contains(own)).max_by_key(|&own| (own == id, own))
            else {
                return Ok(());
            };
            close.push(own);
        }
        let proposal = Proposal { close, open: proposal.open.clone(), reroute: proposal.reroute.clone() };
        if LayoutView::new(state).allows(&proposal) {
            attempt(&mut self.plan, &proposal, &mut self.selector.random)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::checkpoint::Checkpoint;
    use super::*;
    use crate::construct::construct;
    use crate::engine::{Problem, Silent, Statistics};
    use crate::network::generate::{Recipe, generate};
    use crate::strategy::Registry;
    use crate::strategy::improvement::Stage;

    #[test]
    fn a_thread_that_draws_nothing_gains_most_of_what_another_has_saved() {
        let registry = Registry::default();
        let mut settings = registry.variant("ch-plus").unwrap();
        registry.set(&mut settings, "threads", "2").unwrap();
        let instance = generate(&Recipe { nodes: 30, ..Recipe::default() }).unwrap();
        let problem = Problem::new(&instance, &settings, &registry).unwrap();
        let (plan, lit_for) = construct(&problem, &Silent, &mut Statistics::default()).unwrap();
        let start = Checkpoint::first(&problem, plan, &lit_for);
        let mut selectors = MoveSelector::for_threads(&problem, Stage::LocalSearch, 0).unwrap();
        let mut movers =
            selectors.iter_mut().map(|selector| Mover::new(start.resume(&problem).unwrap(), selector));
        let (mut finder, mut taker) = (movers.next().unwrap(), movers.next().unwrap());
        let lit = taker.lit();

        let savings = finder.draw_until(u64::MAX, 300).unwrap();
        savings.iter().for_each(|saving| taker.adopt(saving).unwrap());
        assert_eq!((finder.draws, taker.draws), (300, 0));
        assert!(savings.len() >= 5 && finder.lit() <= lit - savings.len());
        assert!(2 * (lit - taker.lit()) >= savings.len(), "{} of {}", lit - taker.lit(), savings.len());
    }
}
