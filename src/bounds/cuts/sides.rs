//! A local search for sets of nodes whose cut has little spare capacity for its traffic and its number of links.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::Work;
use super::relaxation::Relaxation;
use crate::network::NodeId;

/// What crosses a cut: links, traffic, and spare capacity (both in wavelengths).
type Crossing = [f64; 3];
const LINKS: usize = 0;
const TRAFFIC: usize = 1;
const SPARE: usize = 2;

/// The most by which chance raises the score of a move.
const NOISE: f64 = 0.2;

pub(super) struct SideSearch {
    /// For each node: the other end, the kind and the size of all that can cross a cut.
    edges: Vec<Vec<(usize, usize, f64)>>,
    totals: Vec<Crossing>,
}

/// A set of nodes, and how moving each node in or out would change what crosses its cut.
struct Side<'a> {
    search: &'a SideSearch,
    inside: Vec<bool>,
    crossing: Crossing,
    changes: Vec<Crossing>,
    /// The nodes that have been at the cut, less those that a step has moved.
    border: Vec<usize>,
    seen: Vec<bool>,
}

/// The spare capacity that a cut needs, over what it has.
fn strain([links, traffic, spare]: Crossing) -> f64 {
    if links < 0.5 { 0.0 } else { 2.0 * traffic / (links - 2.0).max(1.0) / (spare + 0.1) }
}

impl SideSearch {
    pub fn new(relaxation: &Relaxation) -> Self {
        let traffic = relaxation.traffic;
        let nodes = traffic.topology.node_count();
        let mut search = Self { edges: vec![Vec::new(); nodes], totals: vec![[0.0; 3]; nodes] };
        let usable = traffic.instance.links.iter().filter(|link| link.length <= traffic.instance.reach);
        usable.for_each(|link| search.add_edge(link.ends, LINKS, 1.0));
        for pair in &traffic.pairs {
            search.add_edge(pair.terminals, TRAFFIC, pair.volume as f64 / traffic.capacity() as f64);
        }
        for (&candidate, amount) in relaxation.spare.iter().filter(|(_, amount)| amount.value > 0.0) {
            search.add_edge(relaxation.candidates.ends[candidate as usize], SPARE, amount.value);
        }
        search
    }

    fn add_edge(&mut self, [a, b]: [NodeId; 2], kind: usize, size: f64) {
        for (node, other) in [(a, b), (b, a)] {
            self.edges[node.index()].push((other.index(), kind, size));
            self.totals[node.index()][kind] += size;
        }
    }

    /// Moves up to `steps` nodes across the cut of `start`, each the best by a noisy measure, and gives the smaller
    /// side of the most strained cut in the second half of the way.
    pub fn improve(
        &self,
        start: &[NodeId],
        steps: usize,
        random: &mut ChaCha8Rng,
        work: &mut Work,
    ) -> Vec<NodeId> {
        let nodes = self.edges.len();
        let mut side = Side {
            search: self,
            inside: vec![false; nodes],
            crossing: [0.0; 3],
            changes: self.totals.clone(),
            border: Vec::new(),
            seen: vec![false; nodes],
        };
        work.spend(6 * nodes);
        start.iter().for_each(|node| side.flip(node.index(), work));
        let (mut moved, mut best) = (Vec::new(), (0.0, 0));
        let salt: u32 = random.random();
        while moved.len() < steps {
            let scores = side.border.iter().map(|&node| {
                let noise = f64::from((node as u32 ^ salt).wrapping_mul(0x9E37_79B1)) / f64::from(u32::MAX);
                strain(side.after_flip(node)) * (1.0 + NOISE * noise)
            });
            let Some((place, _)) = scores.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            work.spend(6 * side.border.len());
            let node = side.border.swap_remove(place);
            side.flip(node, work);
            moved.push(node);
            if strain(side.crossing) > best.0 || 2 * moved.len() <= steps {
                best = (strain(side.crossing), moved.len());
            }
        }
        moved[best.1..].iter().for_each(|&node| side.inside[node] ^= true);
        let count = side.inside.iter().filter(|&&inside| inside).count();
        let wanted = if 2 * count == nodes { side.inside[0] } else { 2 * count < nodes };
        NodeId::all(nodes).filter(|node| side.inside[node.index()] == wanted).collect()
    }
}

impl Side<'_> {
    fn after_flip(&self, node: usize) -> Crossing {
        [LINKS, TRAFFIC, SPARE].map(|kind| self.crossing[kind] + self.changes[node][kind])
    }

    fn flip(&mut self, node: usize, work: &mut Work) {
        self.crossing = self.after_flip(node);
        self.changes[node] = self.changes[node].map(|change| -change);
        self.inside[node] ^= true;
        work.spend(4 * self.search.edges[node].len());
        for &(other, kind, size) in &self.search.edges[node] {
            let together = self.inside[other] == self.inside[node];
            self.changes[other][kind] += if together { 2.0 * size } else { -2.0 * size };
            if kind == LINKS && !std::mem::replace(&mut self.seen[other], true) {
                self.border.push(other);
            }
        }
    }
}
