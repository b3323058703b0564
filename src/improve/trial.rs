//! Trying one proposal on the critical scenarios, and undoing it if they do not all work out.

use std::collections::{HashMap, VecDeque};

use rayon::prelude::*;

use rand::RngExt;

use super::knob;
use super::lighting::Lighting;
use super::routes::UNPLANNED;
use super::scene::Scene;
use super::state::{Case, DARK, State};
use crate::network::{LinkId, Scenario};
use crate::plan::{Group, GroupId, LightpathId, Move, RouteId};
use crate::solver::problem::Traffic;
use crate::strategy::improvement::{Proposal, Random};

/// A state, with the means to change it.
pub struct Bench<'a> {
    pub state: State<'a>,
    pub scene: Scene,
    pub lighting: Lighting,
    /// Scenes for the other threads, whose routes mirror those of `scene`.
    helpers: Vec<Scene>,
    /// By case: whether it is in `agenda`.
    is_stale: Vec<bool>,
    agenda: VecDeque<u32>,
    /// What the trial has replaced, oldest first.
    old_moves: Vec<(u32, Vec<Move>)>,
    old_working: Vec<(GroupId, RouteId)>,
    /// The links that new lightpaths had better avoid: those that fail in the cases that needed the old ones.
    shunned: Vec<LinkId>,
    warned: Vec<LinkId>,
    weakened: Vec<crate::network::NodeId>,
    most_lit: usize,
    loosenings: usize,
}

/// Why a trial failed.
enum Setback {
    NoPath,
    /// A node lacks room when these links fail.
    Shortage([LinkId; 2]),
    Case(u32),
}

impl<'a> Bench<'a> {
    pub fn new(state: State<'a>, scene: Scene, lighting: Lighting) -> Self {
        let (is_stale, agenda, old_moves, old_working, shunned, most_lit, loosenings) = Default::default();
        let helpers = (1..state.problem.settings.integer("threads"))
            .map(|_| Scene::new(super::routes::Routes::new(0)))
            .collect();
        Self {
            warned: Vec::new(),
            weakened: Vec::new(),
            state,
            scene,
            lighting,
            helpers,
            is_stale,
            agenda,
            old_moves,
            old_working,
            shunned,
            most_lit,
            loosenings,
        }
    }

    pub fn work(&self) -> u64 {
        self.scene.work()
            + self.helpers.iter().map(Scene::work).sum::<u64>()
            + 12 * self.lighting.searcher.labels_made
    }

    /// Carries out `proposal` if all cases can then be planned with no more lightpaths than before.
    pub fn attempt(&mut self, proposal: &Proposal, random: &mut Random) -> bool {
        let is_lit = |lightpath: &LightpathId| {
            self.state.unreserved.get(lightpath.index()).is_some_and(|&room| room != DARK)
        };
        if !proposal.close.iter().all(is_lit) || proposal.open.iter().any(|[a, b]| a == b) {
            return false;
        }
        let mut rerouted = proposal.reroute.clone();
        if let Some(group) = proposal.split {
            let Some(half) = self.split(group) else { return false };
            rerouted.push(half);
        }
        rerouted.extend(
            proposal.close.iter().flat_map(|lightpath| &self.state.records[lightpath.index()].riders),
        );
        rerouted.sort_by_key(|&group| (-self.state.traffic[group.index()].volume, group));
        rerouted.dedup();
        self.warned.clear();
        for _ in 0..knob("RETRY", 3.0) as usize {
            let first_new = self.state.unreserved.len();
            let Err(setback) = self.apply(proposal, &rerouted, random) else {
                self.commit(proposal, first_new);
                return true;
            };
            if let Setback::Shortage(links) = setback
                && self
                    .state
                    .twins
                    .down(Scenario::Double(links[0], links[1]))
                    .flat_map(|link| &self.state.optical.through[link.index()])
                    .any(|lightpath| lightpath.index() >= first_new)
            {
                self.undo(proposal, first_new);
                self.warned.extend(links.iter().flat_map(|&link| [link; 12]));
                continue;
            }
            let Setback::Case(case) = setback else {
                self.undo(proposal, first_new);
                return false;
            };
            // A case that takes down a new lightpath may be content with it on other links.
            let down = self.state.twins.down(self.state.cases[case as usize].scenario);
            let took_new_down = down
                .flat_map(|link| &self.state.optical.through[link.index()])
                .any(|lightpath| lightpath.index() >= first_new);
            self.undo(proposal, first_new);
            let is_news = proposal
                .close
                .iter()
                .any(|lightpath| !self.state.records[lightpath.index()].culprits.contains(&case));
            proposal.close.iter().for_each(|&lightpath| self.state.blame(lightpath, case));
            if !(took_new_down && is_news) {
                break;
            }
        }
        false
    }

    /// Halves a group. Both halves keep all its routes, so nothing needs planning. Returns the new one.
    fn split(&mut self, group: GroupId) -> Option<GroupId> {
        let state = &mut self.state;
        let demands = &state.problem.instance.demands;
        if state.traffic[group.index()].volume
            < (knob("SPLITMIN", 0.3) * state.problem.capacity() as f64) as i32
        {
            return None;
        }
        let mut members = state.groups[group.index()].demands.clone();
        members.sort_by_key(|demand| std::cmp::Reverse(demands[demand.index()].volume));
        let mut halves = [(0, Vec::new()), (0, Vec::new())];
        for demand in members {
            let half = &mut halves[usize::from(halves[1].0 < halves[0].0)];
            half.0 += demands[demand.index()].volume.0 as i32;
            half.1.push(demand);
        }
        let [(kept_volume, kept), (volume, given)] = halves;
        let (half, working) = (GroupId::new(state.groups.len()), state.working[group.index()]);
        if given.is_empty() || working == RouteId::CUT_OFF {
            return None;
        }
        (state.groups[group.index()].demands, state.traffic[group.index()].volume) = (kept, kept_volume);
        state.groups.push(Group { demands: given });
        state.traffic.push(Traffic { volume, ..state.traffic[group.index()] });
        state.ancestors.push(state.ancestors[group.index()]);
        state.working.push(working);
        state.traffic[half.index()]
            .terminals
            .iter()
            .for_each(|node| state.groups_at[node.index()].push(half));
        self.scene
            .routes
            .get(working)
            .iter()
            .for_each(|lightpath| state.records[lightpath.index()].riders.push(half));
        for link in state.classes(self.scene.routes.get(working)) {
            for &case in
                [link.0].iter().chain(&state.by_first[link.index()]).chain(&state.by_second[link.index()])
            {
                let moves = &mut state.cases[case as usize].moves;
                let route = Move::find(moves, group).filter(|_| Move::find(moves, half).is_none());
                moves.extend(route.map(|route| Move { group: half, route }));
            }
        }
        Some(half)
    }

    fn apply(
        &mut self,
        proposal: &Proposal,
        rerouted: &[GroupId],
        random: &mut Random,
    ) -> Result<(), Setback> {
        let state = &mut self.state;
        self.is_stale.resize(state.cases.len(), false);
        self.most_lit = state
            .lit
            .len()
            .min(state.lit.len() - proposal.close.len() + proposal.open.len() + proposal.allowance);
        self.loosenings = knob("LOOSE", 2.0) as usize;
        for &group in rerouted {
            self.old_working.push((group, state.reserve(&self.scene.routes, group, RouteId::CUT_OFF)));
        }
        proposal.close.iter().for_each(|&lightpath| state.put_out(lightpath));
        let culprits: Vec<u32> = proposal
            .close
            .iter()
            .flat_map(|lightpath| state.records[lightpath.index()].culprits.clone())
            .collect();
        self.shunned.clone_from(&self.warned);
        for &case in &culprits {
            let times = random.random_range(0..knob("SHUN", 6.0) as usize);
            self.shunned.extend(
                state.cases[case as usize]
                    .scenario
                    .failed()
                    .flat_map(|link| std::iter::repeat_n(link, times)),
            );
        }
        for &ends in &proposal.open {
            let mut shunned = self.shunned.clone();
            for _ in 0..knob("CROWD", 1.0) as usize {
                shunned.extend(super::ends::crowded(state, ends));
            }
            self.lighting
                .between(state, ends, &shunned)
                .filter(|_| state.lit.len() <= self.most_lit)
                .ok_or(Setback::NoPath)?;
        }
        culprits.iter().for_each(|&case| self.mark(case));
        for place in 0..rerouted.len() {
            self.reroute(self.old_working[place], proposal.close.is_empty(), random)?;
        }
        let routes = self
            .old_working
            .iter()
            .flat_map(|&(group, _)| self.scene.routes.get(self.state.working[group.index()]));
        self.weakened =
            proposal.close.iter().chain(routes).flat_map(|&lightpath| self.state.ends(lightpath)).collect();
        self.weakened.sort_unstable();
        self.weakened.dedup();
        if self.state.lit.len() == self.most_lit {
            self.check_ends()?;
        }
        for node in self.weakened.clone() {
            self.state.update_margin(node);
            if knob("TRANSIT", 1.0) == 0.0 || self.state.groups_at[node.index()].is_empty() {
                continue;
            }
            let users = self.state.optical.arcs[node.index()]
                .iter()
                .flat_map(|arc| &self.state.records[arc.lightpath.index()].users);
            let singles: Vec<u32> =
                users.copied().filter(|&case| (case as usize) < self.state.by_first.len()).collect();
            singles.into_iter().for_each(|case| self.mark(case));
        }
        proposal.close.iter().for_each(|&lightpath| self.mark_users(lightpath));
        // The culprits are tried even if they have not changed, and then level 1, on which the rest depends.
        let known = culprits.len().min(self.agenda.len());
        self.agenda.make_contiguous()[known..].sort_by_key(|&case| {
            (
                case as usize >= self.state.by_first.len(),
                u32::MAX - self.state.cases[case as usize].last_blamed,
            )
        });
        let mut planned = 0;
        while let Some(case) = self.agenda.pop_front() {
            self.replan(case)?;
            // Most trials fail at once. One that has come some way is likely to go on, and worth waking other threads for.
            planned += 1;
            let is_level_2 = case as usize >= self.state.by_first.len();
            if is_level_2 && planned >= known + 4 && !self.helpers.is_empty() && self.agenda.len() >= 8 {
                planned += self.replan_together(self.agenda.len().min(2 * planned));
            }
        }
        if proposal.allowance > 0 {
            self.check_ends()?;
        }
        Ok(())
    }

    /// Level-1 routes stay where they are at a second failure, also those that pass through a node and use up the room
    /// that its own traffic then needs. Finds such scenarios for the level-1 case in the scene, and makes them critical.
    fn check_transit(&mut self, first: LinkId, before: &[Move]) {
        let state = &self.state;
        let changed =
            self.scene.moves.iter().filter(|taken| Move::find(before, taken.group) != Some(taken.route));
        let mut nodes: Vec<_> = changed
            .flat_map(|taken| self.scene.routes.get(taken.route))
            .flat_map(|&lightpath| state.ends(lightpath))
            .chain(self.weakened.iter().copied())
            .collect();
        nodes.sort_unstable();
        nodes.dedup();
        let mut suspects = Vec::new();
        for node in nodes {
            let used = self.scene.used_at(state, node);
            if used > state.margins[node.index()] {
                suspects.extend(
                    super::ends::margins(state, node)
                        .filter(|&(second, margin)| used > margin && second != first)
                        .map(|(second, _)| (node, second)),
                );
            }
        }
        for (node, second) in suspects {
            self.scene.open(&self.state, Scenario::Double(first, second), false, |_| Some(UNPLANNED));
            if !self.scene.node_has_room(&self.state, node, 1) {
                let case = self.state.case_of(first, second);
                self.is_stale.resize(self.state.cases.len(), false);
                self.is_stale[case as usize] = true;
                self.agenda.push_front(case);
            }
        }
    }

    fn check_ends(&self) -> Result<(), Setback> {
        let shortage = self
            .weakened
            .iter()
            .find_map(|&node| super::ends::shortage(&self.state, &self.scene.routes, node, None));
        shortage.map_or(Ok(()), |links| Err(Setback::Shortage(links)))
    }

    /// Deals the next `count` cases to all threads. Each plans its own until one needs more than the lit lightpaths;
    /// what is left stays first on the agenda. Returns how many were planned.
    fn replan_together(&mut self, count: usize) -> usize {
        let state = &self.state;
        let is_ready = |&case: &u32| matches!(state.cases[case as usize].scenario, Scenario::Double(first, _) if !self.is_stale[first.index()]);
        let dealt: Vec<u32> = self
            .agenda
            .iter()
            .copied()
            .take(count)
            .filter(|&case| self.is_stale[case as usize])
            .filter(is_ready)
            .collect();
        let threads = 1 + self.helpers.len().min(dealt.len() / 4);
        let helpers = &mut self.helpers[..threads - 1];
        helpers.iter_mut().for_each(|helper| helper.routes.mirror(&self.scene.routes));
        let plan = |(thread, scene): (usize, &mut Scene)| -> Vec<(u32, Option<Vec<Move>>)> {
            let settle = |&case: &u32| {
                let Case { scenario, moves, .. } = &state.cases[case as usize];
                scene.open(state, *scenario, false, |group| Move::find(moves, group));
                scene
                    .settle(state)
                    .ok()
                    .map(|()| (case, (scene.moves != *moves).then(|| scene.moves.clone())))
            };
            dealt.iter().skip(thread).step_by(threads).map_while(settle).collect()
        };
        let scenes = rayon::iter::once(&mut self.scene).chain(helpers.par_iter_mut());
        let results: Vec<_> = scenes.enumerate().with_max_len(1).map(plan).collect();
        let planned = results.iter().map(Vec::len).sum();
        for (thread, results) in results.into_iter().enumerate() {
            let mut adopted = HashMap::new();
            for (case, moves) in results {
                self.is_stale[case as usize] = false;
                let Some(mut moves) = moves else { continue };
                if let Some(theirs) = thread.checked_sub(1).map(|helper| &self.helpers[helper].routes) {
                    for taken in moves.iter_mut().filter(|taken| theirs.is_own(taken.route)) {
                        taken.route = *adopted
                            .entry(taken.route)
                            .or_insert_with(|| self.scene.routes.add(theirs.get(taken.route)));
                        self.scene.routes.remember(self.state.traffic[taken.group.index()].pair, taken.route);
                    }
                }
                self.replace(case, moves);
            }
        }
        self.agenda.retain(|&case| self.is_stale[case as usize]);
        planned
    }

    fn mark(&mut self, case: u32) {
        if !std::mem::replace(&mut self.is_stale[case as usize], true) {
            self.agenda.push_back(case);
        }
    }

    fn mark_users(&mut self, lightpath: LightpathId) {
        (0..self.state.records[lightpath.index()].users.len())
            .for_each(|place| self.mark(self.state.records[lightpath.index()].users[place]));
    }

    fn mark_row(&mut self, first: LinkId) {
        (0..self.state.by_first[first.index()].len())
            .for_each(|place| self.mark(self.state.by_first[first.index()][place]));
    }

    /// Gives a group a working route in place of `before`, which it has given up.
    fn reroute(
        &mut self,
        (group, before): (GroupId, RouteId),
        must_differ: bool,
        random: &mut Random,
    ) -> Result<(), Setback> {
        let old_links = self.state.classes(self.scene.routes.get(before));
        let mut shunned = Vec::new();
        if !old_links.is_empty() && (must_differ || random.random_bool(0.5)) {
            shunned = vec![old_links[random.random_range(0..old_links.len())]; 8];
        }
        let most_new = self.most_lit - self.state.lit.len();
        let lightpaths =
            self.lighting.working_route(&mut self.state, group, &shunned, most_new).ok_or(Setback::NoPath)?;
        let old = self.scene.routes.get(before);
        if lightpaths == old || lightpaths.iter().eq(old.iter().rev()) {
            self.state.reserve(&self.scene.routes, group, before);
            if must_differ {
                return Err(Setback::NoPath);
            }
        }
        if must_differ && lightpaths.len() > old.len() + knob("LONGER", 0.0) as usize {
            return Err(Setback::NoPath);
        }
        let route = self.scene.routes.add(&lightpaths);
        self.state.reserve(&self.scene.routes, group, route);
        let links = self.state.classes(&lightpaths);
        for &link in links.iter().chain(&old_links) {
            let (moves, crosses) = (self.state.singles(link), links.contains(&link));
            if Move::find(moves, group).is_some() != crosses {
                let mut moves: Vec<Move> =
                    moves.iter().copied().filter(|taken| taken.group != group).collect();
                if crosses {
                    moves.insert(
                        moves.partition_point(|taken| taken.group < group),
                        Move { group, route: UNPLANNED },
                    );
                }
                self.replace(link.0, moves);
            }
            self.mark(link.0);
            self.mark_row(link);
            (0..self.state.by_second[link.index()].len())
                .for_each(|place| self.mark(self.state.by_second[link.index()][place]));
        }
        lightpaths.iter().for_each(|&lightpath| self.mark_users(lightpath));
        Ok(())
    }

    fn replace(&mut self, case: u32, moves: Vec<Move>) {
        self.old_moves.push((case, std::mem::replace(&mut self.state.cases[case as usize].moves, moves)));
    }

    fn open(&mut self, case: u32, loosened: bool) {
        let (scenario, moves) =
            (self.state.cases[case as usize].scenario, &self.state.cases[case as usize].moves);
        self.scene.open(&self.state, scenario, loosened, |group| Move::find(moves, group));
    }

    fn replan(&mut self, case: u32) -> Result<(), Setback> {
        if !self.is_stale[case as usize] {
            return Ok(());
        }
        let scenario = self.state.cases[case as usize].scenario;
        if let Scenario::Double(first, _) = scenario {
            self.replan(first.0)?;
        }
        self.open(case, false);
        if self.scene.settle(&self.state).is_err() {
            if let Scenario::Double(first, _) = scenario
                && self.loosen(case, first)
            {
                return self.replan(case);
            }
            if self.state.lit.len() >= self.most_lit {
                return Err(Setback::Case(case));
            }
            self.open(case, false);
            if !self.lighting.complete(&mut self.state, &mut self.scene, &self.shunned, self.most_lit) {
                return Err(Setback::Case(case));
            }
            self.state.blame(LightpathId::new(self.state.unreserved.len() - 1), case);
        }
        self.is_stale[case as usize] = false;
        let before = matches!(scenario, Scenario::Single(_)).then(|| {
            self.old_moves
                .iter()
                .find(|old| old.0 == case)
                .map_or(&self.state.cases[case as usize].moves, |old| &old.1)
                .clone()
        });
        if self.scene.moves != self.state.cases[case as usize].moves {
            self.replace(case, self.scene.moves.clone());
            if let Scenario::Single(link) = scenario {
                self.mark_row(link);
            }
        }
        if let (Scenario::Single(link), Some(before)) = (scenario, before)
            && knob("TRANSIT", 1.0) > 0.0
        {
            self.check_transit(link, &before);
        }
        Ok(())
    }

    /// Plans a level-2 case as if both links failed at once. Its routes then also serve when `first` fails alone, and
    /// become the level-1 routes, which were in the way.
    fn loosen(&mut self, case: u32, first: LinkId) -> bool {
        if self.loosenings == 0 {
            return false;
        }
        if knob("LOOSEALL", 1.0) == 0.0
            && self.state.traffic.len() > 0
            && !self.scene.stuck_at_node(&self.state)
        {
            return false;
        }
        self.loosenings -= 1;
        self.open(case, true);
        if self.scene.settle(&self.state).is_err() {
            return false;
        }
        // A group that the second link cuts off keeps its level-1 route, which `replan` checks again.
        let adopt = |taken: &Move| {
            let route = Move::find(&self.scene.moves, taken.group).and_then(RouteId::if_routed);
            Move {
                route: route
                    .filter(|&route| self.state.is_even(self.scene.routes.get(route)))
                    .unwrap_or(taken.route),
                ..*taken
            }
        };
        self.replace(first.0, self.state.singles(first).iter().map(adopt).collect());
        self.replace(case, self.scene.moves.clone());
        self.mark(first.0);
        self.mark_row(first);
        true
    }

    fn commit(&mut self, proposal: &Proposal, first_new: usize) {
        self.old_working.clear();
        for (case, before) in self.old_moves.drain(..) {
            self.state.index_case(&self.scene.routes, case, &before);
        }
        for lightpath in LightpathId::all(self.state.unreserved.len()).skip(first_new) {
            self.state.ends(lightpath).into_iter().for_each(|node| self.state.update_margin(node));
        }
        for closed in &proposal.close {
            let record = std::mem::take(&mut self.state.records[closed.index()]);
            for heir in &mut self.state.records[first_new..] {
                heir.culprits.extend(record.culprits.iter().take(3));
            }
        }
    }

    fn undo(&mut self, proposal: &Proposal, first_new: usize) {
        let state = &mut self.state;
        self.agenda.clear();
        self.is_stale.fill(false);
        self.old_moves.drain(..).rev().for_each(|(case, moves)| state.cases[case as usize].moves = moves);
        for &(group, _) in &self.old_working {
            state.reserve(&self.scene.routes, group, RouteId::CUT_OFF);
        }
        LightpathId::all(state.unreserved.len())
            .skip(first_new)
            .for_each(|lightpath| state.put_out(lightpath));
        proposal.close.iter().for_each(|&lightpath| state.relight(lightpath));
        for (group, route) in self.old_working.drain(..) {
            state.reserve(&self.scene.routes, group, route);
        }
        self.weakened.drain(..).for_each(|node| state.update_margin(node));
    }
}
