//! Trying one proposal on the critical scenarios, and undoing it if they do not all work out.

mod agenda;
mod regroom;
mod replan;
mod together;

use agenda::Agenda;
use rand::RngExt;

use super::ends::{crowded, shortage};
use super::lighting::Lighting;
use super::routes::Routes;
use super::scene::Scene;
use super::state::{DARK, State};
use crate::network::{LinkId, NodeId, Scenario};
use crate::plan::{GroupId, LightpathId, Move, RouteId};
use crate::strategy::improvement::{Proposal, Random};

/// How often new lightpaths are laid anew when they fail together with what they were to protect.
const LAYINGS: usize = 3;
/// How many times over, each adding gamma, such a link is then shunned.
const WARNING: usize = 12;
/// The most level-1 scenarios that one trial may rearrange for the sake of level 2.
const LOOSENINGS: usize = 8;

/// A state, with the means to change it.
pub struct Bench<'a> {
    pub state: State<'a>,
    pub scene: Scene,
    pub lighting: Lighting,
    /// Scenes for the other threads, whose routes mirror those of `scene`.
    helpers: Vec<Scene>,
    agenda: Agenda,
    trial: Trial,
}

#[derive(Default)]
struct Trial {
    /// What it has replaced, oldest first.
    old_moves: Vec<(u32, Vec<Move>)>,
    old_working: Vec<(GroupId, RouteId)>,
    /// The lightpaths from here on are its own.
    first_new: usize,
    most_lit: usize,
    loosenings: usize,
    /// The links that new lightpaths had better avoid.
    shunned: Vec<LinkId>,
    /// The nodes that it has taken room from.
    weakened: Vec<NodeId>,
}

/// Why a trial failed.
#[derive(Clone, Copy)]
enum Setback {
    NoPath,
    /// A node lacks room for its own traffic in this scenario.
    Shortage(Scenario),
    Case(u32),
}

impl<'a> Bench<'a> {
    pub fn new(state: State<'a>, scene: Scene, lighting: Lighting) -> Self {
        let helpers = (1..state.workers()).map(|_| Scene::new(Routes::new(0))).collect();
        Self { state, scene, lighting, helpers, agenda: Agenda::default(), trial: Trial::default() }
    }

    /// A measure of the time spent, on all threads, that is the same in every run.
    pub fn work(&self) -> u64 {
        self.scene.work()
            + self.helpers.iter().map(Scene::work).sum::<u64>()
            + 12 * self.lighting.searcher.labels_made
    }

    /// Carries out `proposal` if all cases can then be planned with no more lightpaths than before.
    pub fn attempt(&mut self, proposal: &Proposal, random: &mut Random) -> bool {
        debug_assert!(
            proposal.close.iter().all(|lightpath| self.state.unreserved[lightpath.index()] != DARK)
        );
        let mut rerouted = proposal.reroute.clone();
        if let Some(group) = proposal.split {
            let Some(half) = self.state.split(&self.scene.routes, group) else { return false };
            rerouted.push(half);
        }
        rerouted.extend(
            proposal.close.iter().flat_map(|lightpath| &self.state.records[lightpath.index()].riders),
        );
        rerouted.sort_by_key(|&group| (-self.state.traffic[group.index()].volume, group));
        rerouted.dedup();
        let mut warned = Vec::new();
        for _ in 0..LAYINGS {
            let Err(setback) = self.apply(proposal, &rerouted, &warned, random) else {
                self.commit(proposal);
                return true;
            };
            let scenario = match setback {
                Setback::NoPath => Scenario::Working,
                Setback::Shortage(scenario) => scenario,
                Setback::Case(case) => self.state.cases[case as usize].scenario,
            };
            let mut down =
                self.state.twins.down(scenario).flat_map(|link| &self.state.optical.through[link.index()]);
            let took_new_down = down.any(|lightpath| lightpath.index() >= self.trial.first_new);
            drop(down);
            self.undo(proposal);
            if let Setback::Case(case) = setback {
                proposal.close.iter().for_each(|&lightpath| self.state.blame(lightpath, case));
            }
            if !took_new_down || scenario.failed().all(|link| warned.contains(&link)) {
                break;
            }
            warned.extend(scenario.failed().flat_map(|link| [link; WARNING]));
        }
        // A split stays, whether or not its half has moved.
        proposal.split.is_some()
    }

    fn apply(
        &mut self,
        proposal: &Proposal,
        rerouted: &[GroupId],
        warned: &[LinkId],
        random: &mut Random,
    ) -> Result<(), Setback> {
        let Self { state, trial, scene, .. } = self;
        let lit = state.lit.len();
        trial.most_lit = lit.min(lit - proposal.close.len() + proposal.open.len() + proposal.allowance);
        (trial.first_new, trial.loosenings) = (state.unreserved.len(), LOOSENINGS);
        trial.old_working.extend(
            rerouted.iter().map(|&group| (group, state.reserve(&scene.routes, group, RouteId::CUT_OFF))),
        );
        proposal.close.iter().for_each(|&lightpath| state.put_out(lightpath));

        // The cases that needed the old lightpaths go first, and their links are shunned by a random amount.
        proposal
            .close
            .iter()
            .for_each(|lightpath| self.agenda.mark(&state.records[lightpath.index()].culprits));
        let culprits = self.agenda.queue.len();
        trial.shunned = warned.to_vec();
        for link in self.agenda.queue.iter().flat_map(|&case| state.cases[case as usize].scenario.failed()) {
            trial.shunned.extend(std::iter::repeat_n(link, random.random_range(0..6)));
        }
        for &ends in &proposal.open {
            let shunned: Vec<LinkId> = trial.shunned.iter().copied().chain(crowded(state, ends)).collect();
            self.lighting
                .between(state, ends, &shunned)
                .filter(|_| state.lit.len() <= trial.most_lit)
                .ok_or(Setback::NoPath)?;
        }
        for place in 0..rerouted.len() {
            self.reroute(self.trial.old_working[place], proposal.close.is_empty(), random)?;
        }
        self.note_weakened(proposal);
        let may_light = self.state.lit.len() < self.trial.most_lit;
        if !may_light {
            self.check_ends()?;
        }
        proposal
            .close
            .iter()
            .for_each(|lightpath| self.agenda.mark(&self.state.records[lightpath.index()].users));
        self.replan_all(culprits)?;
        if may_light { self.check_ends() } else { Ok(()) }
    }

    /// Finds the nodes that have lost room, and marks the level-1 cases that pass through them.
    fn note_weakened(&mut self, proposal: &Proposal) {
        let Self { state, trial, scene, .. } = self;
        let reserved =
            trial.old_working.iter().flat_map(|&(group, _)| scene.routes.get(state.working[group.index()]));
        let ends = proposal.close.iter().chain(reserved).flat_map(|&lightpath| state.ends(lightpath));
        trial.weakened = ends.filter(|node| !state.groups_at[node.index()].is_empty()).collect();
        trial.weakened.sort_unstable();
        trial.weakened.dedup();
        for &node in &trial.weakened {
            state.update_margin(node);
            let users = state.optical.arcs[node.index()]
                .iter()
                .flat_map(|arc| &state.records[arc.lightpath.index()].users);
            self.agenda.mark(users.filter(|&&case| state.is_single(case)));
        }
    }

    fn check_ends(&self) -> Result<(), Setback> {
        self.trial
            .weakened
            .iter()
            .find_map(|&node| shortage(&self.state, node, None))
            .map_or(Ok(()), |scenario| Err(Setback::Shortage(scenario)))
    }

    fn replace(&mut self, case: u32, moves: Vec<Move>) {
        self.trial
            .old_moves
            .push((case, std::mem::replace(&mut self.state.cases[case as usize].moves, moves)));
    }

    fn commit(&mut self, proposal: &Proposal) {
        let Self { state, trial, scene, .. } = self;
        trial.old_working.clear();
        trial.old_moves.drain(..).for_each(|(case, before)| state.index_case(&scene.routes, case, &before));
        for lightpath in LightpathId::all(state.unreserved.len()).skip(trial.first_new) {
            state.ends(lightpath).into_iter().for_each(|node| state.update_margin(node));
        }
        for closed in &proposal.close {
            let record = std::mem::take(&mut state.records[closed.index()]);
            state.records[trial.first_new..]
                .iter_mut()
                .for_each(|heir| heir.culprits.extend(record.culprits.iter().take(3)));
        }
    }

    fn undo(&mut self, proposal: &Proposal) {
        let Self { state, trial, scene, .. } = self;
        self.agenda.clear();
        trial.old_moves.drain(..).rev().for_each(|(case, moves)| state.cases[case as usize].moves = moves);
        trial
            .old_working
            .iter()
            .for_each(|&(group, _)| _ = state.reserve(&scene.routes, group, RouteId::CUT_OFF));
        LightpathId::all(state.unreserved.len())
            .skip(trial.first_new)
            .for_each(|lightpath| state.put_out(lightpath));
        proposal.close.iter().for_each(|&lightpath| state.relight(lightpath));
        trial.old_working.drain(..).for_each(|(group, route)| _ = state.reserve(&scene.routes, group, route));
        trial.weakened.drain(..).for_each(|node| state.update_margin(node));
    }
}
