//! The demands by terminal pair, and what the pairs that cross a cut need of it.

use std::collections::BTreeMap;

use super::need::Need;
use crate::network::{Cuts, Instance, LinkId, NodeId, Scenario, Topology};

/// The rules by which demands are weighed for bin packing; see [`packing_weight`].
const PACKING_RULES: usize = 4;

/// All demands between two nodes. Volumes in this folder are plain Mbps, since they are scaled and subtracted.
pub(super) struct Pair {
    pub terminals: [NodeId; 2],
    pub volume: u64,
    /// The greatest common divisor of the demands.
    grain: u64,
    packing_weights: [u64; PACKING_RULES],
}

/// An instance as the bounds see it. Pairs that no usable path joins need nothing, and are left out.
pub(super) struct Traffic<'a> {
    pub instance: &'a Instance,
    pub topology: Topology,
    pub cuts: Cuts,
    pub pairs: Vec<Pair>,
    /// For each node, the positions in `pairs` of those that end there.
    pub pairs_at: Vec<Vec<usize>>,
    is_bridge: Vec<bool>,
    ring: Vec<Option<usize>>,
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

/// A demand's weight under `rule`. The demands on one lightpath weigh at most `rule` in all, since they hold at most
/// `rule` whole shares of 1 / (`rule` + 1) of a wavelength with something left over in each demand.
fn packing_weight(volume: u64, capacity: u64, rule: u64) -> u64 {
    ((rule + 1) * volume).saturating_sub(1) / capacity
}

impl<'a> Traffic<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let topology = Topology::new(instance);
        let cuts = Cuts::new(instance, &topology);
        let mut pairs = BTreeMap::new();
        for demand in
            instance.demands.iter().filter(|demand| !cuts.parts(demand.terminals, Scenario::Working.failed()))
        {
            let terminals = demand.pair();
            let empty = Pair { terminals, volume: 0, grain: 0, packing_weights: [0; PACKING_RULES] };
            let pair = pairs.entry(terminals).or_insert(empty);
            pair.volume += demand.volume.0;
            pair.grain = greatest_common_divisor(pair.grain, demand.volume.0);
            for (weight, rule) in pair.packing_weights.iter_mut().zip(1..) {
                *weight += packing_weight(demand.volume.0, instance.capacity.0, rule);
            }
        }
        let pairs: Vec<Pair> = pairs.into_values().collect();
        let mut pairs_at = vec![Vec::new(); instance.nodes.len()];
        for (index, pair) in pairs.iter().enumerate() {
            pair.terminals.iter().for_each(|node| pairs_at[node.index()].push(index));
        }
        let mut is_bridge = vec![false; instance.links.len()];
        cuts.bridges().for_each(|link| is_bridge[link.index()] = true);
        let mut ring = vec![None; instance.links.len()];
        for (index, links) in cuts.rings().iter().enumerate() {
            links.iter().for_each(|link| ring[link.index()] = Some(index));
        }
        Self { instance, topology, cuts, pairs, pairs_at, is_bridge, ring }
    }

    pub fn capacity(&self) -> u64 {
        self.instance.capacity.0
    }

    pub fn volume(&self, pairs: &[usize]) -> u64 {
        pairs.iter().map(|&pair| self.pairs[pair].volume).sum()
    }

    /// A lower bound on the lightpaths that hold the pairs' demands, none of them split.
    pub fn wavelengths_filled(&self, pairs: &[usize]) -> u64 {
        let by_rule = (0..PACKING_RULES).map(|rule| {
            let weight: u64 = pairs.iter().map(|&pair| self.pairs[pair].packing_weights[rule]).sum();
            weight.div_ceil(rule as u64 + 1)
        });
        by_rule.fold(self.volume(pairs).div_ceil(self.capacity()), u64::max)
    }

    /// The needs of the cut with these usable `links` and `crossing` pairs, for 0, 1 and 2 failures in turn, as far
    /// as they leave it a link.
    pub fn needs(&self, links: &[LinkId], crossing: &[usize]) -> Vec<Need> {
        let degree = links.len() as u64;
        let mut protected = crossing.to_vec();
        let need = |failures: u64| {
            for scenario in self.parting_scenarios(links, failures) {
                protected.retain(|&pair| !self.cuts.parts(self.pairs[pair].terminals, scenario.failed()));
            }
            let grains = protected.iter().map(|&pair| self.pairs[pair].grain);
            Need {
                links: degree,
                failures,
                capacity: self.capacity(),
                pairs: protected.clone(),
                volume: self.volume(&protected),
                grain: grains.reduce(greatest_common_divisor).unwrap_or(1),
                filled: self.wavelengths_filled(&protected),
            }
        };
        (0..degree.min(3)).map(need).collect()
    }

    /// Whether the failure of `second` parts nodes that the failure of `first` leaves joined.
    pub fn adds_a_cut(&self, first: LinkId, second: LinkId) -> bool {
        let ring = self.ring[second.index()];
        self.is_bridge[second.index()] || (ring.is_some() && ring == self.ring[first.index()])
    }

    /// The minimal cuts of the network that consist of just so many of `links`.
    fn parting_scenarios(&self, links: &[LinkId], failures: u64) -> Vec<Scenario> {
        let mut scenarios = Vec::new();
        for (position, &first) in links.iter().enumerate() {
            let ring = self.ring[first.index()];
            if failures == 1 && self.is_bridge[first.index()] {
                scenarios.push(Scenario::Single(first));
            } else if failures == 2 && ring.is_some() {
                let partners = links[..position].iter().filter(|second| self.ring[second.index()] == ring);
                scenarios.extend(partners.map(|&second| Scenario::Double(first, second)));
            }
        }
        scenarios
    }
}
