//! Which demands the network itself leaves open to failures, and through which cuts.
//!
//! A valid plan protects a demand wherever a path is left, so this follows from the instance alone.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;

use super::{Cuts, Instance, LinkId, Metres, NodeId, Topology};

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
    pub demands: usize,
}

/// The demands of an instance, counted by their terminals.
pub struct Exposures<'a> {
    instance: &'a Instance,
    pairs: BTreeMap<[NodeId; 2], usize>,
}

impl<'a> Exposures<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let mut pairs = BTreeMap::new();
        instance.demands.iter().for_each(|demand| *pairs.entry(demand.pair()).or_default() += 1);
        Self { instance, pairs }
    }

    /// How the demands fare, and the cuts that expose them, the worst first.
    pub fn survey(&self) -> (Survival, Vec<Cut>) {
        let mut sides: BTreeMap<[Vec<LinkId>; 2], usize> = BTreeMap::new();
        let survival =
            self.count(self.instance, |links, demands| *sides.entry(links).or_default() += demands);
        let mut cuts: Vec<Cut> =
            sides.into_iter().map(|([links, with], demands)| Cut { links, with, demands }).collect();
        cuts.sort_by_key(|cut| (!cut.with.is_empty(), Reverse(cut.demands)));
        (survival, cuts)
    }

    /// How the demands fare, and how many are exposed by the cuts that hold each link.
    pub fn by_link(&self) -> (Survival, Vec<usize>) {
        let mut exposed = vec![0; self.instance.links.len()];
        let survival = self.count(self.instance, |sides, demands| {
            sides.iter().flatten().for_each(|link| exposed[link.index()] += demands);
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
        let mut network =
            Instance { name, nodes: nodes.clone(), links: links.clone(), demands, ..*self.instance };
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

    fn count(&self, network: &Instance, mut note_cut: impl FnMut([Vec<LinkId>; 2], usize)) -> Survival {
        let cuts = Cuts::new(network, &Topology::new(network));
        let mut survival = Survival::default();
        for (&pair, &demands) in &self.pairs {
            let exposure = cuts.exposure(pair);
            *match exposure.failures_survived() {
                None => &mut survival.unserved,
                Some(0) => &mut survival.exposed_to_one,
                Some(1) => &mut survival.exposed_to_two,
                Some(_) => &mut survival.protected,
            } += demands;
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
