//! Which demands the network itself cuts off within the number of events that they must survive, and by which events.
//!
//! A valid plan protects a demand wherever a path is left, so this follows from the instance alone. The failure of the
//! site at one of a demand's own terminals is no exposure: no network could survive it.

mod coverage;
mod names;
mod risks;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;

pub use coverage::Coverage;
pub use names::{Exposed, NamedCut, describe_event};

use super::{Cuts, DemandId, EventId, Failure, Instance, LinkId, Metres, NodeId, Topology};

/// Demands by the failures that can part their terminals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Survival {
    /// A path is left in every scenario that they must survive.
    pub protected: usize,
    /// They must survive two events, and it takes two to cut them off.
    pub exposed_to_two: usize,
    /// They must survive an event, and one can cut them off.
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

    fn add(&mut self, smallest_cut: Option<Failure>, demands: usize) {
        *match smallest_cut {
            Some(Failure::None) => &mut self.unserved,
            Some(Failure::Single(_)) => &mut self.exposed_to_one,
            Some(Failure::Double(..)) => &mut self.exposed_to_two,
            None => &mut self.protected,
        } += demands;
    }
}

/// Failures that cut demands off: any of `events`, together with any of `with` unless that is empty.
pub struct Cut {
    pub events: Vec<EventId>,
    pub with: Vec<EventId>,
    pub demands: Exposed,
}

impl Cut {
    pub fn members(&self) -> impl Iterator<Item = EventId> + '_ {
        self.events.iter().chain(&self.with).copied()
    }

    pub fn has_risk(&self, instance: &Instance) -> bool {
        self.members().any(|event| instance.risk(event).is_some())
    }
}

/// How the demands of an instance fare.
pub struct Survey {
    pub survival: Survival,
    /// By the number of events that the demands must survive.
    pub classes: [Survival; 3],
    /// The served demands with a terminal whose site can fail.
    pub ending_at_sites: usize,
    /// The cuts that expose demands, the worst first.
    pub cuts: Vec<Cut>,
}

impl Survey {
    /// By event: the size, 1 or 2, of the smallest cut that holds it and exposes a demand.
    pub fn marks(&self, instance: &Instance) -> Vec<Option<u8>> {
        let mut marks = vec![None; instance.event_count()];
        for cut in self.cuts.iter().rev() {
            cut.members().for_each(|event| marks[event.index()] = Some(1 + u8::from(!cut.with.is_empty())));
        }
        marks
    }
}

/// The first demand that the network cuts off in a scenario that it must survive, with one such of the fewest events.
pub fn first_exposed(instance: &Instance) -> Option<(DemandId, Failure)> {
    let exposures = Exposures::new(instance);
    let smallest = exposures.bundles.iter().zip(exposures.smallest_cuts(instance, |_, _| {}));
    smallest.filter_map(|(bundle, cut)| Some((bundle.demands.first()?, cut?))).min()
}

/// The demands with the same terminals and protection class, which fare alike.
struct Bundle {
    terminals: [NodeId; 2],
    survive: u8,
    demands: Exposed,
}

/// The demands of an instance, ready to be surveyed.
pub struct Exposures<'a> {
    instance: &'a Instance,
    bundles: Vec<Bundle>,
}

impl<'a> Exposures<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let mut alike: BTreeMap<_, Exposed> = BTreeMap::new();
        for (id, demand) in DemandId::all(instance.demands.len()).zip(&instance.demands) {
            alike.entry((demand.pair(), demand.survive.min(2))).or_default().add(&Exposed::one(id));
        }
        let bundle = |((terminals, survive), demands)| Bundle { terminals, survive, demands };
        Self { instance, bundles: alike.into_iter().map(bundle).collect() }
    }

    pub fn survey(&self) -> Survey {
        let mut sides: BTreeMap<[Vec<EventId>; 2], Exposed> = BTreeMap::new();
        let smallest = self
            .smallest_cuts(self.instance, |events, demands| sides.entry(events).or_default().add(demands));
        let mut cuts: Vec<Cut> =
            sides.into_iter().map(|([events, with], demands)| Cut { events, with, demands }).collect();
        cuts.sort_by_key(|cut| (!cut.with.is_empty(), Reverse(cut.demands.count)));
        let mut can_fail = vec![false; self.instance.nodes.len()];
        self.instance
            .risks
            .iter()
            .flat_map(|risk| &risk.nodes)
            .for_each(|node| can_fail[node.index()] = true);
        let (mut classes, mut ending_at_sites) = ([Survival::default(); 3], 0);
        for (Bundle { terminals, survive, demands }, &cut) in self.bundles.iter().zip(&smallest) {
            classes[usize::from(*survive)].add(cut, demands.count);
            if cut != Some(Failure::None) && terminals.iter().any(|node| can_fail[node.index()]) {
                ending_at_sites += demands.count;
            }
        }
        Survey { survival: self.survival(smallest), classes, ending_at_sites, cuts }
    }

    /// The shortest reach at which `gain` is as high as any reach makes it, with how the demands then fare.
    /// `None` where that is no better than `now`.
    pub fn better_reach(&self, now: Survival, gain: fn(Survival) -> usize) -> Option<(Metres, Survival)> {
        let Instance { nodes, links, risks, reach, .. } = self.instance;
        let mut lengths: Vec<Metres> =
            links.iter().map(|link| link.length).filter(|length| length > reach).collect();
        lengths.sort_unstable();
        let longest = *lengths.last().filter(|_| gain(now) < now.total())?;
        let mut network = Instance::new("", nodes.clone(), links.clone(), Vec::new());
        network.risks.clone_from(risks);
        let mut at = |reach: Metres| {
            network.reach = reach;
            self.survival(self.smallest_cuts(&network, |_, _| {}))
        };
        let best = gain(at(longest));
        (best > gain(now)).then(|| {
            let reach = lengths[lengths.partition_point(|&length| gain(at(length)) < best)];
            (reach, at(reach))
        })
    }

    fn survival(&self, smallest_cuts: Vec<Option<Failure>>) -> Survival {
        let mut survival = Survival::default();
        self.bundles
            .iter()
            .zip(smallest_cuts)
            .for_each(|(bundle, cut)| survival.add(cut, bundle.demands.count));
        survival
    }

    /// By bundle: a failure of the fewest events that exposes it. Every cut goes to `note_cut`, as its two sides.
    fn smallest_cuts(
        &self,
        network: &Instance,
        mut note_cut: impl FnMut([Vec<EventId>; 2], &Exposed),
    ) -> Vec<Option<Failure>> {
        let cuts = Cuts::new(network, &Topology::new(network));
        let mut smallest = vec![None; self.bundles.len()];
        let mut expose = |bundles: &[usize], sides: [Vec<EventId>; 2]| {
            let first = sides[0][0];
            let failure =
                sides[1].first().map_or(Failure::Single(first), |&second| Failure::Double(first, second));
            let mut demands = Exposed::default();
            for &bundle in bundles {
                smallest[bundle] = Some(smallest[bundle].map_or(failure, |known| failure.min(known)));
                demands.add(&self.bundles[bundle].demands);
            }
            note_cut(sides, &demands);
        };
        let events = |links: Vec<LinkId>| Vec::from_iter(links.into_iter().map(EventId::of_link));
        let mut apart = Vec::new();
        for (index, bundle) in self.bundles.iter().enumerate() {
            let exposure = cuts.exposure(bundle.terminals);
            apart.extend(exposure.apart.then_some(index));
            for bridge in exposure.bridges.into_iter().filter(|_| bundle.survive >= 1) {
                expose(&[index], [events(vec![bridge]), Vec::new()]);
            }
            for pair in exposure.pairs.into_iter().filter(|_| bundle.survive >= 2) {
                let mut sides = [pair.one_side, pair.other_side].map(events);
                sides.sort_unstable();
                expose(&[index], sides);
            }
        }
        if !network.risks.is_empty() {
            risks::find_cuts(network, &cuts, &self.bundles, expose);
        }
        apart.into_iter().for_each(|bundle| smallest[bundle] = Some(Failure::None));
        smallest
    }
}
