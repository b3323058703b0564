//! The demands by terminal pair, and what the pairs that cross a cut need of it.

use std::collections::{BTreeMap, BTreeSet};

use super::bundles::Bundles;
use super::need::Need;
use super::walks::Walk;
use crate::network::{Cuts, EventId, Events, Failure, Instance, LinkId, NodeId, Topology};

/// The rules by which demands are weighed for bin packing; see [`packing_weight`].
const PACKING_RULES: usize = 4;

/// All demands of one protection class between two nodes. Volumes in this folder are plain Mbps, since they are scaled
/// and subtracted.
pub(super) struct Pair {
    pub terminals: [NodeId; 2],
    pub survive: u8,
    pub volume: u64,
    /// The part of the volume whose working route is given.
    pub pinned: u64,
    /// The greatest common divisor of the demands.
    grain: u64,
    packing_weights: [u64; PACKING_RULES],
}

/// An instance as the bounds see it. Pairs that no usable path joins need nothing, and are left out.
pub(super) struct Traffic<'a> {
    pub instance: &'a Instance,
    pub topology: Topology,
    pub cuts: Cuts,
    pub events: Events,
    pub pairs: Vec<Pair>,
    /// For each node, the positions in `pairs` of those that end there.
    pub pairs_at: Vec<Vec<usize>>,
    pub installed: Vec<Walk>,
    /// For each link, the positions in `installed` of those that use it.
    installed_on: Vec<Vec<usize>>,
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
            instance.demands.iter().filter(|demand| !cuts.parts(demand.terminals, std::iter::empty()))
        {
            let (terminals, survive, packing_weights) = (demand.pair(), demand.survive, [0; PACKING_RULES]);
            let empty = Pair { terminals, survive, volume: 0, pinned: 0, grain: 0, packing_weights };
            let pair = pairs.entry((terminals, survive)).or_insert(empty);
            pair.volume += demand.volume.0;
            pair.pinned += if demand.working.is_some() { demand.volume.0 } else { 0 };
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
        let (events, installed) = (Events::of(instance), Walk::installed(instance));
        let mut installed_on = vec![Vec::new(); instance.links.len()];
        for (index, walk) in installed.iter().enumerate() {
            walk.links.iter().for_each(|link| installed_on[link.index()].push(index));
        }
        Self { instance, topology, cuts, events, pairs, pairs_at, installed, installed_on, is_bridge, ring }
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

    /// Whether the pair must have a route in `failure`.
    pub fn is_served(&self, pair: usize, failure: Failure) -> bool {
        usize::from(self.pairs[pair].survive) >= failure.events().count() && !self.parts(pair, failure)
    }

    /// Whether `failure` leaves no path between the pair's terminals.
    pub fn parts(&self, pair: usize, failure: Failure) -> bool {
        self.cuts.parts(self.pairs[pair].terminals, self.events.down(failure))
    }

    /// The needs of the cut round the nodes that are `inside`, which these usable `links` and `crossing` pairs leave. They
    /// are for 0, 1 and 2 failed links in turn, as far as that leaves it a link, and then for failed bundles.
    pub fn needs(&self, inside: impl Fn(NodeId) -> bool, links: &[LinkId], crossing: &[usize]) -> Vec<Need> {
        let installed = self.installed_across(inside, links);
        let need = |bundles: &Bundles, failures: u8| {
            let mut protected = crossing.to_vec();
            protected.retain(|&pair| self.pairs[pair].survive >= failures);
            for failure in bundles.parting(self, failures) {
                protected.retain(|&pair| !self.parts(pair, failure));
            }
            let grains = protected.iter().map(|&pair| self.pairs[pair].grain);
            Need {
                installed: bundles.totals(&installed),
                failures: failures.into(),
                capacity: self.capacity(),
                volume: self.volume(&protected),
                grain: grains.reduce(greatest_common_divisor).unwrap_or(1),
                filled: self.wavelengths_filled(&protected),
                pairs: protected,
            }
        };
        let (singly, levels) = (Bundles::singly(links), 0..links.len().min(3) as u8);
        let by_risks = |failures| Some(need(&Bundles::by_risks(self, links, failures)?, failures));
        levels.clone().map(|failures| need(&singly, failures)).chain(levels.filter_map(by_risks)).collect()
    }

    /// For each of a cut's `links`, the installed lightpaths with just one end `inside` that use it and no earlier one.
    fn installed_across(&self, inside: impl Fn(NodeId) -> bool, links: &[LinkId]) -> Vec<u64> {
        let crosses = |&&lightpath: &&usize| {
            let [a, b] = self.installed[lightpath].ends();
            inside(a) != inside(b)
        };
        let mut counted = BTreeSet::new();
        let count = |link: &LinkId| {
            let crossing = self.installed_on[link.index()].iter().filter(crosses);
            crossing.filter(|&&lightpath| counted.insert(lightpath)).count() as u64
        };
        links.iter().map(count).collect()
    }

    /// Whether the link is one of two that part the network, though neither does alone.
    pub fn is_on_a_ring(&self, link: LinkId) -> bool {
        self.ring[link.index()].is_some()
    }

    /// Whether `second` may part nodes that `first`, if any, leaves joined. For links it then does; any risk may.
    pub fn may_add_a_cut(&self, first: Option<EventId>, second: EventId) -> bool {
        if first.into_iter().chain([second]).any(|event| self.instance.risk(event).is_some()) {
            return true;
        }
        let ring = self.ring[second.index()];
        self.is_bridge[second.index()]
            || (ring.is_some() && first.is_some_and(|first| ring == self.ring[first.index()]))
    }
}
