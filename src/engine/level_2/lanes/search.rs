//! Searches within a pass. A route that is found in one lane is taken in all lanes where it fits.

use super::pass::{Pass, Supply, Turn};
use super::set::Lanes;
use crate::engine::groups::ANY_LENGTH;
use crate::engine::optical::{LogicalArc, OpticalNetwork};
use crate::engine::pool::Finds;
use crate::engine::search::breadth_first::{BreadthFirst, LitGraph};
use crate::network::{Metres, NodeId};
use crate::plan::{LightpathId, RouteId};

/// Arcs are copied this many at a time, which takes no branch at most nodes.
const CHUNK: usize = 8;

/// A copy of the network's logical arcs, in one block of memory.
#[derive(Default)]
pub struct LitArcs {
    /// Those of node `n` are `arcs[starts[n]..starts[n + 1]]`. A chunk of padding follows the last.
    arcs: Vec<LogicalArc>,
    starts: Vec<u32>,
    /// By lightpath.
    ends: Vec<[NodeId; 2]>,
    lengths: Vec<Metres>,
}

impl LitArcs {
    /// Enters the lightpaths that were lit since the last call.
    pub fn catch_up(&mut self, network: &OpticalNetwork, nodes: usize) {
        let new = (self.ends.len()..network.lightpaths().len()).map(LightpathId::new);
        if new.len() == 0 && !self.starts.is_empty() {
            return;
        }
        self.ends.extend(new.clone().map(|lightpath| network.ends(lightpath)));
        self.lengths.extend(new.map(|lightpath| network.length(&[lightpath])));
        self.arcs.clear();
        self.starts = vec![0];
        for node in NodeId::all(nodes) {
            self.arcs.extend_from_slice(network.arcs(node));
            self.starts.push(self.arcs.len() as u32);
        }
        self.arcs.extend([LogicalArc::default(); CHUNK]);
    }

    #[inline(always)]
    fn span(&self, node: NodeId) -> std::ops::Range<usize> {
        self.starts[node.index()] as usize..self.starts[node.index() + 1] as usize
    }
}

/// One lane of a pass, as one group sees it.
struct InLane<'a, 'p, const ONE_DIGIT: bool> {
    lit: &'a LitArcs,
    pass: &'a Pass<'p, ONE_DIGIT>,
    turn: Turn<'a>,
    lane: usize,
}

impl<const ONE_DIGIT: bool> LitGraph for InLane<'_, '_, ONE_DIGIT> {
    const IS_SLOW: bool = !ONE_DIGIT;

    fn node_count(&self) -> usize {
        self.lit.starts.len() - 1
    }

    fn own(&self) -> &[LightpathId] {
        self.turn.view.working()
    }

    fn is_up(&self, own: LightpathId) -> bool {
        !self.pass.is_hit(own) && !self.pass.down(own).has(self.lane)
    }

    #[inline(always)]
    fn gather(&self, node: NodeId, arcs: &mut Vec<LogicalArc>) {
        let span = self.lit.span(node);
        let end = arcs.len() + span.len();
        arcs.extend_from_slice(&self.lit.arcs[span.start..span.start + CHUNK]);
        if span.len() > CHUNK {
            arcs.extend_from_slice(&self.lit.arcs[span.start + CHUNK..span.end]);
        }
        arcs.truncate(end);
    }

    #[inline(always)]
    fn is_open(&self, lightpath: LightpathId) -> bool {
        !self.pass.is_hit(lightpath) & self.pass.rooms.has(lightpath, self.turn.units, self.lane)
    }

    #[inline(always)]
    fn ends(&self, lightpath: LightpathId) -> [NodeId; 2] {
        self.lit.ends[lightpath.index()]
    }
}

/// One thread's memory for searches.
#[derive(Default)]
pub struct LaneSearch {
    breadth_first: BreadthFirst,
    /// The lightpaths of one route.
    borrowed: Vec<LightpathId>,
    own: Vec<LightpathId>,
}

/// Supplies routes over lit lightpaths to the passes of one row.
pub struct RowSupply<'a> {
    lit: &'a LitArcs,
    memory: &'a mut LaneSearch,
    pub finds: Finds,
    pub searches: u64,
    pub labels: u64,
}

impl<'a> RowSupply<'a> {
    pub fn new(lit: &'a LitArcs, memory: &'a mut LaneSearch) -> Self {
        Self { lit, memory, finds: Finds::default(), searches: 0, labels: 0 }
    }

    fn is_short_enough(&self, turn: Turn<'_>, lightpaths: &[LightpathId]) -> bool {
        let length =
            || lightpaths.iter().map(|lightpath| self.lit.lengths[lightpath.index()]).sum::<Metres>();
        turn.group.max_length == ANY_LENGTH || length() <= turn.group.max_length
    }

    /// The lanes in which some lightpath leads out of the nodes that one side of the last search has reached.
    #[inline(always)]
    fn ways_out<const ONE_DIGIT: bool>(
        &self,
        pass: &Pass<'_, ONE_DIGIT>,
        turn: Turn<'_>,
        side: usize,
    ) -> Lanes {
        let (search, mut lanes) = (&self.memory.breadth_first, Lanes::NONE);
        for node in search.reached(side) {
            for arc in
                self.lit.arcs[self.lit.span(node)].iter().filter(|arc| !search.has_reached(side, arc.node))
            {
                lanes = lanes | pass.with_room(&[arc.lightpath], turn.units, !Lanes::NONE);
            }
        }
        for &own in turn.view.working() {
            let [one, other] = self.lit.ends[own.index()].map(|end| search.has_reached(side, end));
            lanes = lanes | pass.with_own(&[own], Lanes::all_if(one != other));
        }
        lanes
    }
}

impl LaneSearch {
    /// Takes a find in those of the `waiting` lanes where it fits, and returns the others.
    #[inline(always)]
    fn offer<const ONE_DIGIT: bool>(
        &mut self,
        pass: &mut Pass<'_, ONE_DIGIT>,
        turn: Turn<'_>,
        (route, lightpaths): (RouteId, &[LightpathId]),
        waiting: Lanes,
    ) -> Lanes {
        self.borrowed.clear();
        self.own.clear();
        for lightpath in lightpaths {
            if turn.view.working().contains(lightpath) { &mut self.own } else { &mut self.borrowed }
                .push(*lightpath);
        }
        let fitting = pass.with_room(&self.borrowed, turn.units, pass.with_own(&self.own, waiting));
        if !fitting.is_empty() {
            pass.take(turn, route, &self.borrowed, fitting);
        }
        waiting & !fitting
    }
}

impl Supply for RowSupply<'_> {
    #[inline(always)]
    fn serve<const ONE_DIGIT: bool>(
        &mut self,
        pass: &mut Pass<'_, ONE_DIGIT>,
        turn: Turn<'_>,
        mut waiting: Lanes,
    ) -> Lanes {
        for route in self.finds.of_pair(turn.group.pair) {
            let lightpaths = self.finds.get_fresh(route);
            if !waiting.is_empty() && self.is_short_enough(turn, lightpaths) {
                waiting = self.memory.offer(pass, turn, (route, lightpaths), waiting);
            }
        }
        let mut blocked = Lanes::NONE;
        while let Some(lane) = waiting.first() {
            let graph = InLane { lit: self.lit, pass, turn, lane };
            let found = self.memory.breadth_first.search(&graph, turn.group.terminals);
            self.searches += 1;
            self.labels += self.memory.breadth_first.visited() as u64;
            match found {
                Ok(lightpaths) if self.is_short_enough(turn, &lightpaths) => {
                    let route = self.finds.add_fresh(turn.group.pair, &lightpaths);
                    waiting = self.memory.offer(pass, turn, (route, &lightpaths), waiting);
                }
                Ok(_) => blocked.set(lane, true),
                Err(side) => blocked = blocked | (waiting & !self.ways_out(pass, turn, side)),
            }
            waiting = waiting & !blocked;
            assert!(!waiting.has(lane), "a search settles its own lane");
        }
        blocked
    }
}
