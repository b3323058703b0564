//! Which demands the network itself leaves open to failures, and through which cuts.
//!
//! A valid plan protects a demand wherever a path is left, so this follows from the instance alone.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;

use super::{Cuts, Instance, LinkId, Metres, NodeId, Topology};
use crate::text::{count, listed};

/// Demands by the failures that can part their terminals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Survival {
    /// They survive every double failure.
    pub protected: usize,
    /// They survive every single failure, but not every double one.
    pub exposed_to_two: usize,
    /// One failure can cut them off.
    pub exposed_to_one: usize,
    /// No usable path joins their terminals even with no failure.
    pub unserved: usize,
}

impl Survival {
    pub fn exposed(self) -> usize {
        self.exposed_to_one + self.exposed_to_two
    }

    pub fn served(self) -> usize {
        self.protected + self.exposed()
    }

    pub fn total(self) -> usize {
        self.served() + self.unserved
    }
}

/// Failures that cut demands off: any of `links`, together with any of `with` unless that is empty.
pub struct Cut {
    pub links: Vec<LinkId>,
    pub with: Vec<LinkId>,
    pub demands: Exposed,
}

/// Some demands: how many, and the first few.
#[derive(Clone, Debug, Default)]
pub struct Exposed {
    pub count: usize,
    /// Positions in the instance, ascending.
    first: Vec<usize>,
}

impl Exposed {
    const NAMED: usize = 3;

    fn add(&mut self, other: &Self) {
        self.count += other.count;
        self.first.extend(&other.first);
        self.first.sort_unstable();
        self.first.truncate(Self::NAMED);
    }

    /// As "5 demands: d0 (A to B), d1 (A to C), d4 (B to C) and 2 more".
    pub fn describe(&self, instance: &Instance) -> String {
        let named = self.first.iter().map(|&demand| &instance.demands[demand]);
        let mut names: Vec<String> =
            named.map(|demand| with_ends(instance, &demand.name, demand.terminals)).collect();
        names.extend((self.count > names.len()).then(|| format!("{} more", self.count - names.len())));
        let colon = if names.is_empty() { "" } else { ": " };
        format!("{}{colon}{}", count(self.count, "demand"), listed(&names, Self::NAMED))
    }
}

/// As "e4 (A to B)".
pub fn link_with_ends(instance: &Instance, link: LinkId) -> String {
    let link = &instance.links[link.index()];
    with_ends(instance, &link.name, link.ends)
}

fn with_ends(instance: &Instance, name: &str, ends: [NodeId; 2]) -> String {
    let [one, other] = ends.map(|end| &instance.nodes[end.index()].name);
    format!("{name} ({one} to {other})")
}

/// The demands of an instance, counted by their terminals.
pub struct Exposures<'a> {
    instance: &'a Instance,
    pairs: BTreeMap<[NodeId; 2], Exposed>,
}

impl<'a> Exposures<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let mut pairs: BTreeMap<_, Exposed> = BTreeMap::new();
        for (index, demand) in instance.demands.iter().enumerate() {
            pairs.entry(demand.pair()).or_default().add(&Exposed { count: 1, first: vec![index] });
        }
        Self { instance, pairs }
    }

    /// How the demands fare, and the cuts that expose them, the worst first.
    pub fn survey(&self) -> (Survival, Vec<Cut>) {
        let mut sides: BTreeMap<[Vec<LinkId>; 2], Exposed> = BTreeMap::new();
        let survival =
            self.count(self.instance, |links, demands| sides.entry(links).or_default().add(demands));
        let mut cuts: Vec<Cut> =
            sides.into_iter().map(|([links, with], demands)| Cut { links, with, demands }).collect();
        cuts.sort_by_key(|cut| (!cut.with.is_empty(), Reverse(cut.demands.count)));
        (survival, cuts)
    }

    /// How the demands fare, and which are exposed by the cuts that hold each link.
    pub fn by_link(&self) -> (Survival, Vec<Exposed>) {
        let mut exposed = vec![Exposed::default(); self.instance.links.len()];
        let survival = self.count(self.instance, |sides, demands| {
            sides.iter().flatten().for_each(|link| exposed[link.index()].add(demands));
        });
        (survival, exposed)
    }

    /// By link: the size, 1 or 2, of the smallest cut that holds it and exposes a demand.
    pub fn marks(&self) -> Vec<Option<u8>> {
        let mut marks = vec![None; self.instance.links.len()];
        self.count(self.instance, |[links, with], _| {
            let size = if with.is_empty() { 1 } else { 2 };
            links.iter().chain(&with).for_each(|link| marks[link.index()] = Some(size));
        });
        marks
    }

    /// The shortest reach at which `gain` is as high as any reach makes it, with how the demands then fare.
    /// `None` where that is no better than `now`.
    pub fn better_reach(&self, now: Survival, gain: fn(Survival) -> usize) -> Option<(Metres, Survival)> {
        let Instance { nodes, links, reach, .. } = self.instance;
        let mut lengths: Vec<Metres> =
            links.iter().map(|link| link.length).filter(|length| length > reach).collect();
        lengths.sort_unstable();
        let longest = *lengths.last().filter(|_| gain(now) < now.total())?;
        let (name, demands) = Default::default();
        let mut network = Instance {
            name,
            nodes: nodes.clone(),
            links: links.clone(),
            demands,
            risks: Vec::new(),
            installed: Vec::new(),
            ..*self.instance
        };
        let mut at = |reach: Metres| {
            network.reach = reach;
            self.count(&network, |_, _| {})
        };
        let best = gain(at(longest));
        (best > gain(now)).then(|| {
            let reach = lengths[lengths.partition_point(|&length| gain(at(length)) < best)];
            (reach, at(reach))
        })
    }

    fn count(&self, network: &Instance, mut note_cut: impl FnMut([Vec<LinkId>; 2], &Exposed)) -> Survival {
        let cuts = Cuts::new(network, &Topology::new(network));
        let mut survival = Survival::default();
        for (&pair, demands) in &self.pairs {
            let exposure = cuts.exposure(pair);
            *match exposure.failures_survived() {
                None => &mut survival.unserved,
                Some(0) => &mut survival.exposed_to_one,
                Some(1) => &mut survival.exposed_to_two,
                Some(_) => &mut survival.protected,
            } += demands.count;
            exposure.bridges.iter().for_each(|&bridge| note_cut([vec![bridge], Vec::new()], demands));
            for cuts in exposure.pairs {
                let mut sides = [cuts.one_side, cuts.other_side];
                sides.sort_unstable();
                note_cut(sides, demands);
            }
        }
        survival
    }
}
