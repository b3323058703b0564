//! Routes on the lit lightpaths, by negotiated congestion.
//!
//! A group first recalls a route that served its terminals lately. Failing that, it takes the cheapest route even where
//! others are in the way, and those look again. Each such dispute makes its lightpath dearer, until one side goes round it.

use super::detour::{Detour, STEP};
use super::recent::RecentRoutes;
use super::terminals::{LeastMargins, has_room};
use crate::engine::optical::LogicalArc;
use crate::engine::pool::{Finds, UNPLANNED};
use crate::engine::problem::Problem;
use crate::engine::residual::Residual;
use crate::engine::scenario::OpenScenario;
use crate::engine::state::PlanState;
use crate::network::{Failure, NodeId};
use crate::plan::{LightpathId, Move, RouteId};

/// Surcharges: for pushing another group off a lightpath, for each dispute there, for a level-1 route that passes
/// through a node which needs its room for itself, and for each time that one was in the way at a second failure.
const PUSH: u32 = 3 * STEP;
const DISPUTE: u32 = 3 * STEP / 4;
const TIGHT: u32 = 3 * STEP;
const IN_THE_WAY: u32 = 2 * STEP;

/// A negotiation fails after this many turns, or with more groups than this left without a route.
const TURNS: u32 = 16;
const MOST_PUSHED: usize = 6;
/// Both limits are so many times as high where failing would light a lightpath in a plan that is being improved.
const PATIENCE: u32 = 8;

pub struct Negotiation {
    pub recent: RecentRoutes,
    pub margins: LeastMargins,
    detour: Detour,
    /// The room if all of the scenario's groups made way. It is worked out at the scenario's first negotiation.
    vacated: Residual,
    has_vacated: bool,
    /// By lightpath: what disputes have added to its price. It is 0 but for the `disputed` ones.
    surcharges: Vec<u32>,
    disputed: Vec<LightpathId>,
    /// The scenario's routes before the present negotiation.
    saved: Vec<Move>,
    routes_seen: u64,
    /// By lightpath: what level-1 routes pay for having been in the way there. It is empty unless one first event is tried
    /// against second ones.
    discouraged: Vec<u32>,
    /// How many times over it goes on before it fails.
    patience: u32,
    /// Whether a level-1 route sees what the others have taken from the margins of nodes.
    pub counts_use: bool,
}

impl Negotiation {
    pub fn new(problem: &Problem<'_>) -> Self {
        Self {
            recent: RecentRoutes::new(problem.pair_count()),
            margins: LeastMargins::new(problem.instance.nodes.len()),
            detour: Detour::default(),
            vacated: Residual::default(),
            has_vacated: false,
            surcharges: Vec::new(),
            disputed: Vec::new(),
            saved: Vec::new(),
            routes_seen: 0,
            discouraged: Vec::new(),
            patience: 1,
            counts_use: false,
        }
    }

    /// Brings the distances and margins up to date. They only guide, so they may lag behind the lightpaths.
    pub fn survey(&mut self, state: &PlanState<'_>) {
        NodeId::all(state.problem.instance.nodes.len()).for_each(|node| self.margins.update(state, node));
        self.detour.measure_distances(state);
    }

    /// Takes over what another thread knows for level 2. That thread's `finds` must be pooled.
    pub fn learn_from(&mut self, other: &Self, finds: &Finds) {
        self.recent.copy_from(&other.recent, finds);
        self.margins.clone_from(&other.margins);
        (self.patience, self.counts_use) = (other.patience, other.counts_use);
        self.detour.distances = other.detour.distances.clone();
    }

    /// Whether recalled routes did not suffice in the last scenario.
    pub fn has_negotiated(&self) -> bool {
        self.has_vacated
    }

    pub fn be_patient(&mut self) {
        self.patience = PATIENCE;
    }

    /// From now on level-1 routes can be discouraged from lightpaths, and are from none.
    pub fn forget_discouragement(&mut self, state: &PlanState<'_>) {
        self.discouraged.clear();
        self.discouraged.resize(state.network.lightpaths().len(), 0);
    }

    pub fn discourage(&mut self, lightpath: LightpathId) {
        self.discouraged[lightpath.index()] += IN_THE_WAY;
    }

    fn note_use(&mut self, state: &PlanState<'_>, scenario: &OpenScenario) {
        if self.counts_use && matches!(scenario.failure(), Failure::Single(_)) {
            self.margins.note_use(state, scenario);
            self.routes_seen += scenario.moves().len() as u64 / 2;
        }
    }

    /// In labels or what takes as long.
    pub fn work(&self) -> u64 {
        self.routes_seen / 3 + self.detour.work / 12
    }

    /// Finds routes for the groups at `places`, in turn. Stops at one for which there is none, and gives its place.
    pub fn settle(
        &mut self,
        state: &PlanState<'_>,
        scenario: &mut OpenScenario,
        places: &[usize],
    ) -> Option<usize> {
        self.routes_seen += 8 + 2 * scenario.moves().len() as u64;
        self.has_vacated = false;
        for &place in places {
            if scenario.is_cut_off(state, scenario.moves()[place].group) {
                scenario.assign(state, place, RouteId::CUT_OFF);
            } else if !self.recall(state, scenario, place) && !self.negotiate(state, scenario, place) {
                return Some(place);
            }
        }
        None
    }

    /// Gives the group at `place` the latest route of its terminals that fits.
    fn recall(&mut self, state: &PlanState<'_>, scenario: &mut OpenScenario, place: usize) -> bool {
        self.note_use(state, scenario);
        let group = scenario.moves()[place].group;
        let (traffic, claim) = (&state.groups()[group], state.claim(group));
        let suits_level_1 = |route: &[LightpathId]| {
            let mut passed = claim.borrowed(route).flat_map(|lightpath| state.network.ends(lightpath));
            !passed.any(|node| self.margins.is_too_tight(node, traffic))
                && state.treats_twins_alike(route)
                && route
                    .iter()
                    .all(|lightpath| self.discouraged.get(lightpath.index()).is_none_or(|&it| it == 0))
        };
        let found = self.recent.recall(traffic.pair, &scenario.finds, |route| {
            let route = scenario.route(state, route);
            scenario.residual().fits(claim, route)
                && scenario.allows_length(state, group, || state.network.length(route))
                && (!scenario.sets_level_1() || suits_level_1(route))
        });
        self.routes_seen += 4;
        if let Some(route) = found {
            scenario.assign(state, place, route);
        }
        found.is_some()
    }

    /// Fits the group at `newcomer` in. Changes no route if it fails.
    fn negotiate(&mut self, state: &PlanState<'_>, scenario: &mut OpenScenario, newcomer: usize) -> bool {
        self.prepare(state, scenario);
        let traffic = state.groups()[scenario.moves()[newcomer].group];
        if !traffic
            .terminals
            .iter()
            .all(|&node| has_room(state, scenario, &self.vacated, node, traffic.volume))
        {
            return false;
        }
        scenario.moves().clone_into(&mut self.saved);
        let mut pushed = vec![newcomer];
        for turn in 0..TURNS * self.patience {
            let Some(&place) = pushed.last().filter(|_| pushed.len() <= MOST_PUSHED * self.patience as usize)
            else {
                break;
            };
            if turn > 0 && self.recall(state, scenario, place) {
                pushed.pop();
                continue;
            }
            if !self.find_detour(state, scenario, place) {
                break;
            }
            pushed.pop();
            scenario.assign_new(state, place, &self.detour.found);
            for &lightpath in &self.detour.found {
                while let Some(victim) = victim(state, scenario, lightpath, place) {
                    scenario.assign(state, victim, UNPLANNED);
                    pushed.insert(0, victim);
                    // Uneven steps keep two groups from pushing each other back and forth in time.
                    self.surcharges[lightpath.index()] += DISPUTE + turn % 5;
                    self.disputed.push(lightpath);
                    self.routes_seen += scenario.moves().len() as u64 / 2;
                }
            }
        }
        self.conclude(state, scenario, pushed.is_empty());
        pushed.is_empty()
    }

    /// At a scenario's first negotiation: forgets earlier disputes, and works out `vacated`.
    fn prepare(&mut self, state: &PlanState<'_>, scenario: &OpenScenario) {
        if std::mem::replace(&mut self.has_vacated, true) {
            return;
        }
        self.disputed.drain(..).for_each(|lightpath| self.surcharges[lightpath.index()] = 0);
        self.surcharges.resize(state.network.lightpaths().len(), 0);
        self.vacated.copy_from(scenario.residual(), &state.network);
        for taken in scenario.moves() {
            let claim = state.claim(taken.group);
            self.vacated.take(claim.borrowed(scenario.route(state, taken.route)), -claim.volume);
        }
    }

    /// Remembers the routes that have changed if the groups have come to terms, and else takes them back.
    fn conclude(&mut self, state: &PlanState<'_>, scenario: &mut OpenScenario, is_agreed: bool) {
        let changed: Vec<usize> =
            (0..self.saved.len()).filter(|&place| scenario.moves()[place] != self.saved[place]).collect();
        if is_agreed {
            for taken in changed.iter().map(|&place| scenario.moves()[place]) {
                self.recent.remember(state.groups()[taken.group].pair, taken.route);
            }
        } else {
            // All give their bandwidth back before any takes its own again, so that no sum exceeds a capacity.
            changed.iter().for_each(|&place| scenario.assign(state, place, UNPLANNED));
            changed.iter().for_each(|&place| scenario.assign(state, place, self.saved[place].route));
        }
    }

    /// Searches the cheapest route for the group at `place`, with a surcharge where others would have to make way.
    fn find_detour(&mut self, state: &PlanState<'_>, scenario: &OpenScenario, place: usize) -> bool {
        let (group, sets_level_1) = (scenario.moves()[place].group, scenario.sets_level_1());
        let (traffic, claim, residual) = (&state.groups()[group], state.claim(group), scenario.residual());
        let Self { detour, margins, vacated, surcharges, discouraged, .. } = self;
        let is_found = detour.search(
            state,
            traffic.terminals,
            scenario.length_limit(state, group),
            sets_level_1,
            #[inline(always)]
            |&LogicalArc { node, lightpath, .. }| {
                if claim.owns(lightpath) && !residual.is_down(lightpath) {
                    return Some(STEP / 4);
                }
                let tight = if sets_level_1 && margins.is_too_tight(node, traffic) { TIGHT } else { 0 };
                let tight = tight
                    + if sets_level_1 { discouraged.get(lightpath.index()).copied().unwrap_or(0) } else { 0 };
                let push = if residual.room(lightpath) < claim.volume { PUSH } else { 0 };
                (vacated.room(lightpath) >= claim.volume)
                    .then_some(STEP + surcharges[lightpath.index()] + tight + push)
            },
        );
        is_found && (!sets_level_1 || state.treats_twins_alike(&detour.found))
    }
}

/// If `lightpath` is overloaded, the place of the group to push off it, other than `winner`: the smallest that ends the
/// overload, else the largest.
fn victim(
    state: &PlanState<'_>,
    scenario: &OpenScenario,
    lightpath: LightpathId,
    winner: usize,
) -> Option<usize> {
    let overload = Some(-scenario.residual().room(lightpath)).filter(|&overload| overload > 0)?;
    let borrows = |&place: &usize| {
        let Move { group, route } = scenario.moves()[place];
        place != winner
            && scenario.route(state, route).contains(&lightpath)
            && !state.claim(group).owns(lightpath)
    };
    (0..scenario.moves().len()).filter(borrows).min_by_key(|&place| {
        let volume = state.groups()[scenario.moves()[place].group].volume;
        if volume >= overload { (0, volume) } else { (1, -volume) }
    })
}
