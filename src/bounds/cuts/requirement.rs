//! Inequalities that every valid plan obeys. With the certificate, this is all that the cut bound's truth rests on.

use std::collections::BTreeMap;

use super::candidates::Candidates;
use crate::bounds::need::{SHARES, Tradeoff};
use crate::bounds::traffic::Traffic;
use crate::network::{Failure, LinkId, NodeId};

/// A pair counts as filling at least this fraction of a wavelength, so that coefficients stay moderate.
const SMALLEST_SHARE: u64 = 64;

/// The capacity of some lightpaths is at least `need`, plus a charge for the working traffic on them.
pub(super) struct Requirement {
    pub need: u64,
    pub charge: Charge,
}

/// What each Mbps of a pair's working traffic adds to a requirement.
pub(super) enum Charge {
    Nothing,
    /// This share of a Mbps; but nothing for the protected pairs (in order), which can use their own reservation.
    AllBut {
        protected: Vec<usize>,
        share: u64,
    },
    /// A wavelength for each `volume` of this pair: if any of it goes directly between two nodes, a lightpath does.
    Only {
        pair: usize,
        volume: u64,
    },
}

impl Charge {
    pub fn only(traffic: &Traffic, pair: usize) -> Self {
        Self::Only { pair, volume: traffic.pairs[pair].volume.max(traffic.capacity() / SMALLEST_SHARE) }
    }

    pub fn of(&self, pair: usize, capacity: u64) -> f64 {
        match *self {
            Self::AllBut { ref protected, share } if protected.binary_search(&pair).is_err() => {
                share as f64 / SHARES as f64
            }
            Self::Only { pair: charged, volume } if charged == pair => capacity as f64 / volume as f64,
            _ => 0.0,
        }
    }
}

/// Where the lightpaths of a requirement are.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Place {
    /// With just one end among these nodes (in order), and intact in the scenario.
    Across(Vec<NodeId>, Failure),
    Between([NodeId; 2]),
    /// Along the installed lightpath with this position.
    Installed(usize),
}

impl Place {
    pub fn members(&self, traffic: &Traffic, candidates: &Candidates) -> Vec<u32> {
        match self {
            Self::Between(ends) => candidates.joining(*ends).collect(),
            Self::Installed(one) => candidates.within(&traffic.installed[*one]).collect(),
            Self::Across(side, failure) => {
                let inside = flags(side, candidates.at.len());
                let leaving = side.iter().flat_map(|node| &candidates.at[node.index()]);
                let leaving =
                    leaving.filter(|(other, _)| !inside[other.index()]).map(|&(_, candidate)| candidate);
                leaving
                    .filter(|&candidate| candidates.survives(candidate, &traffic.events, *failure))
                    .collect()
            }
        }
    }
}

fn flags(side: &[NodeId], nodes: usize) -> Vec<bool> {
    let mut inside = vec![false; nodes];
    side.iter().for_each(|node| inside[node.index()] = true);
    inside
}

/// A set of nodes, with the usable links and the pairs (in order) that leave it.
pub(super) struct Cut {
    pub inside: Vec<bool>,
    pub links: Vec<LinkId>,
    pub crossing: Vec<usize>,
}

impl Cut {
    pub fn new(traffic: &Traffic, side: &[NodeId]) -> Self {
        let inside = flags(side, traffic.topology.node_count());
        let neighbours = side.iter().flat_map(|&node| traffic.topology.neighbours(node));
        let links = neighbours.filter(|next| !inside[next.node.index()]).map(|next| next.link).collect();
        let leaves = |&pair: &usize| traffic.pairs[pair].terminals.iter().any(|node| !inside[node.index()]);
        let mut crossing: Vec<usize> =
            side.iter().flat_map(|node| &traffic.pairs_at[node.index()]).copied().filter(leaves).collect();
        crossing.sort_unstable();
        Self { inside, links, crossing }
    }

    /// What all lightpaths across the cut must hold, given that any of its bundles can fail.
    pub fn requirements(&self, traffic: &Traffic) -> Vec<Requirement> {
        let mut requirements = Vec::new();
        for need in traffic.needs(|node| self.inside[node.index()], &self.links, &self.crossing) {
            requirements.extend(need.tradeoffs().into_iter().map(|Tradeoff { need: least, share }| {
                Requirement { need: least, charge: Charge::AllBut { protected: need.pairs.clone(), share } }
            }));
            requirements.extend(both_ways(traffic, need.pairs.clone(), need.bandwidth(), need.lightpaths()));
        }
        requirements
    }

    /// What those of them that are intact in `failure` must hold.
    pub fn requirements_in(&self, traffic: &Traffic, failure: Failure) -> [Requirement; 2] {
        let is_served = |&pair: &usize| traffic.is_served(pair, failure);
        let protected: Vec<usize> = self.crossing.iter().copied().filter(is_served).collect();
        let (bandwidth, lightpaths) = (traffic.volume(&protected), traffic.wavelengths_filled(&protected));
        both_ways(traffic, protected, bandwidth, lightpaths)
    }
}

/// A need in bandwidth, on top of what others reserve; and in whole lightpaths, whoever else is on them.
fn both_ways(traffic: &Traffic, protected: Vec<usize>, bandwidth: u64, lightpaths: u64) -> [Requirement; 2] {
    [
        Requirement { need: bandwidth, charge: Charge::AllBut { protected, share: SHARES } },
        Requirement { need: lightpaths * traffic.capacity(), charge: Charge::Nothing },
    ]
}

/// A requirement in the relaxation.
pub(super) struct Row {
    pub place: Place,
    pub requirement: Requirement,
    /// The candidates in its place.
    pub members: Vec<u32>,
    /// Its dual value. Any value gives a valid bound.
    pub price: f64,
    /// The optimisations since it last had a price.
    pub idle: u32,
}

impl Row {
    /// For each way that installed lightpaths take: there are at least so many. At first each is priced at what it costs.
    pub fn of_installed(traffic: &Traffic, candidates: &Candidates) -> Vec<Self> {
        let mut ways: BTreeMap<&[LinkId], (usize, u64)> = BTreeMap::new();
        for (position, walk) in traffic.installed.iter().enumerate() {
            ways.entry(&walk.links).or_insert((position, 0)).1 += 1;
        }
        let row = |(first, count): (usize, u64)| {
            let place = Place::Installed(first);
            let requirement = Requirement { need: count * traffic.capacity(), charge: Charge::Nothing };
            Self { members: place.members(traffic, candidates), place, requirement, price: 1.0, idle: 0 }
        };
        ways.into_values().map(row).collect()
    }
}
