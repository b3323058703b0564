//! Counting at a terminal: whether the lightpaths that end there have room for its own traffic. It takes no routing.

use crate::engine::groups::Traffic;
use crate::engine::problem::Bandwidth;
use crate::engine::residual::Residual;
use crate::engine::scenario::OpenScenario;
use crate::engine::state::PlanState;
use crate::network::{EventId, Failure, LinkId, NodeId};
use crate::plan::{LightpathId, Move};

/// Of a hub with more events than this, the others are left to the full passes.
const MOST_AT_A_NODE: usize = 12;

/// The double failures in which both events hit links of one terminal. They decide how many lightpaths must end there.
pub fn failures_at_terminals(state: &PlanState<'_>) -> Vec<Failure> {
    let mut pairs = Vec::new();
    let nodes = NodeId::all(state.problem.instance.nodes.len());
    for node in nodes.filter(|&node| state.groups().is_terminal(node)) {
        let mut events =
            state.events.hitting_any(state.problem.topology.neighbours(node).iter().map(|next| next.link));
        events.retain(|&event| state.events.is_paired(event));
        events.truncate(MOST_AT_A_NODE);
        for &first in &events {
            pairs.extend(events.iter().filter(|&&second| second != first).map(|&second| (first, second)));
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs.into_iter().map(|(first, second)| Failure::Double(first, second)).collect()
}

/// The links of the lightpaths at `nodes`, once for each. A new lightpath there had better not fail with them.
pub fn links_in_use<'s>(state: &'s PlanState<'_>, nodes: [NodeId; 2]) -> impl Iterator<Item = LinkId> + 's {
    let arcs = nodes.into_iter().flat_map(|node| state.network.arcs(node));
    arcs.flat_map(|arc| state.network.links(arc.lightpath).iter().copied())
}

/// Whether the lightpaths at `node` could at best carry its groups that must move: in all, and those of at least `volume`
/// by number. `vacated` is the room while none of the scenario's groups has a route.
pub fn has_room(
    state: &PlanState<'_>,
    scenario: &OpenScenario,
    vacated: &Residual,
    node: NodeId,
    volume: Bandwidth,
) -> bool {
    let (mut room, mut places) = (0i64, 0i64);
    for arc in state.network.arcs(node).iter().filter(|arc| !vacated.is_down(arc.lightpath)) {
        room += i64::from(vacated.room(arc.lightpath));
        places += i64::from(vacated.room(arc.lightpath) / volume);
    }
    for &group in
        state.groups().ending_at(node).iter().filter(|&&group| Move::find(scenario.moves(), group).is_some())
    {
        let keeps_own = state
            .own(group)
            .iter()
            .any(|&own| !vacated.is_down(own) && state.network.ends(own).contains(&node));
        if !keeps_own && !scenario.is_cut_off(state, group) {
            room -= i64::from(state.groups()[group].volume);
            places -= i64::from(state.groups()[group].volume >= volume);
        }
    }
    room >= 0 && places >= 0
}

/// The *margins* of a node. For each link by which its own working traffic leaves: the events that can hit it second, with
/// the room that is left at the node once the link has failed and that traffic has moved.
pub fn margins(state: &PlanState<'_>, node: NodeId) -> impl Iterator<Item = (EventId, i64)> {
    let (network, arcs) = (&state.network, state.network.arcs(node));
    let unreserved = |lightpath: LightpathId| i64::from(network.unreserved()[lightpath.index()]);
    let room: i64 = arcs.iter().map(|arc| unreserved(arc.lightpath)).sum();
    state.problem.topology.neighbours(node).iter().flat_map(move |next| {
        let (mut lost, mut moved) = (0, 0);
        for arc in arcs.iter().filter(|arc| network.link_at(arc.lightpath, node) == next.link) {
            let traffic = state.working_groups(arc.lightpath).iter().map(|&group| state.groups()[group]);
            lost += unreserved(arc.lightpath);
            moved += traffic
                .filter(|own| own.survive == 2 && own.terminals.contains(&node))
                .map(|own| i64::from(own.volume))
                .sum::<i64>();
        }
        let events = if moved > 0 { state.events.hitting(next.link) } else { &[] };
        events
            .iter()
            .filter(|&&event| state.events.is_paired(event))
            .map(move |&event| (event, room - lost - moved))
    })
}

/// By node: the least of its margins, when it was last looked at.
#[derive(Clone)]
pub struct LeastMargins {
    least: Vec<i64>,
    /// By node: the room that the open level-1 scenario takes there. It is 0 but for the `touched` ones.
    used: Vec<i64>,
    touched: Vec<NodeId>,
}

impl LeastMargins {
    pub fn new(nodes: usize) -> Self {
        Self { least: vec![i64::MAX; nodes], used: vec![0; nodes], touched: Vec::new() }
    }

    pub fn update(&mut self, state: &PlanState<'_>, node: NodeId) {
        self.least[node.index()] = margins(state, node).map(|(_, margin)| margin).min().unwrap_or(i64::MAX);
    }

    pub fn at(&self, node: NodeId) -> i64 {
        self.least[node.index()]
    }

    /// From now on counts the room that `scenario` takes, by its failure and by the routes that it has.
    pub fn note_use(&mut self, state: &PlanState<'_>, scenario: &OpenScenario) {
        self.touched.drain(..).for_each(|node| self.used[node.index()] = 0);
        let mut take = |lightpath: LightpathId, volume: Bandwidth| {
            for node in state.network.ends(lightpath) {
                self.touched.extend((self.used[node.index()] == 0).then_some(node));
                self.used[node.index()] += i64::from(volume);
            }
        };
        for &lightpath in state.events.down(scenario.failure()).flat_map(|link| state.network.through(link)) {
            take(lightpath, state.network.unreserved()[lightpath.index()]);
        }
        for taken in scenario.moves() {
            let claim = state.claim(taken.group);
            claim
                .borrowed(scenario.route(state, taken.route))
                .for_each(|lightpath| take(lightpath, claim.volume));
        }
    }

    /// The nodes at which more is used than the margin, each with its use.
    pub fn overused(&self) -> impl Iterator<Item = (NodeId, i64)> {
        self.touched
            .iter()
            .map(|&node| (node, self.used[node.index()]))
            .filter(|&(node, used)| used > self.at(node))
    }

    /// Whether a level-1 route that passes through `node` would take room that the node needs at a second failure.
    #[inline]
    pub fn is_too_tight(&self, node: NodeId, traffic: &Traffic) -> bool {
        self.at(node) < self.used[node.index()] + 2 * i64::from(traffic.volume)
            && !traffic.terminals.contains(&node)
    }
}
