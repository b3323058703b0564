//! Finds requirements that the fractional plan breaks.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::Work;
use super::relaxation::Relaxation;
use super::requirement::{Charge, Cut, Place, Requirement, Row};
use super::sides::SideSearch;
use crate::network::{EventId, Failure, NodeId};

/// Smaller shortfalls, in wavelengths, are noise.
const TOLERANCE: f64 = 0.01;
/// Cuts with more links are not tried scenario by scenario.
const SCENARIO_CUT_LINKS: usize = 8;
/// The most events that are tried as the first failure of a cut. Its links come before the risks.
const FIRST_EVENTS: usize = 24;
/// The most local searches in a round.
const SEARCHES: usize = 200;
/// A round adds at most so many rows, and one for each node.
const NEW_ROWS: usize = 50;
/// The rows of one round may add this fraction of a unit of effort to each certificate.
const ALLOWANCE_PARTS: u64 = 50;

/// What the fractional plan has on a candidate, in wavelengths.
#[derive(Default)]
struct Load {
    candidate: u32,
    capacity: f64,
    working: Vec<(usize, f64)>,
}

/// A broken requirement. Urgency grows with the shortfall, and falls with the lightpaths that it is spread over.
struct Breach {
    urgency: f64,
    place: Place,
    requirement: Requirement,
}

struct Separation<'a> {
    relaxation: &'a Relaxation<'a>,
    loads: Vec<Load>,
    /// For each node, the positions of the loads that end there, each after its other end.
    loads_at: Vec<Vec<(NodeId, usize)>>,
    known: HashSet<(&'a Place, (u64, usize))>,
}

/// Tells the requirements of one place apart.
fn signature(requirement: &Requirement) -> (u64, usize) {
    let charge = match requirement.charge {
        Charge::Nothing => 0,
        Charge::AllBut { share, .. } => share as usize,
        Charge::Only { pair, .. } => usize::MAX - pair,
    };
    (requirement.need, charge)
}

/// The most urgent new rows: among single nodes, the sides that have a price, and others found by search.
pub(super) fn broken_rows(
    relaxation: &Relaxation,
    search: bool,
    random: &mut ChaCha8Rng,
    work: &mut Work,
) -> Vec<Row> {
    let separation = Separation::new(relaxation);
    let mut breaches = separation.hop_breaches();
    for side in sides(relaxation, search, random, work) {
        if work.is_spent() {
            return Vec::new();
        }
        breaches.extend(separation.cut_breaches(&side, work));
    }
    breaches.sort_by(|a, b| b.urgency.total_cmp(&a.urgency));
    let nodes = relaxation.candidates.at.len();
    // A row costs each certificate a pass over its members for each pair that it names.
    let mut allowance = work.base / ALLOWANCE_PARTS;
    let mut rows = Vec::new();
    for Breach { place, requirement, .. } in breaches.into_iter().take(NEW_ROWS + nodes) {
        let members = place.members(relaxation.traffic, relaxation.candidates);
        let named =
            if let Charge::AllBut { protected, .. } = &requirement.charge { protected.len() } else { 0 };
        work.spend(8 * members.len());
        allowance = allowance.saturating_sub((members.len() * (10 + named)) as u64);
        rows.push(Row { place, requirement, members, price: 0.0, idle: 0 });
        if allowance == 0 {
            break;
        }
    }
    rows
}

fn sides(
    relaxation: &Relaxation,
    search: bool,
    random: &mut ChaCha8Rng,
    work: &mut Work,
) -> BTreeSet<Vec<NodeId>> {
    let nodes = relaxation.candidates.at.len();
    let terminals = NodeId::all(nodes).filter(|node| !relaxation.traffic.pairs_at[node.index()].is_empty());
    let mut sides: BTreeSet<Vec<NodeId>> = terminals.map(|node| vec![node]).collect();
    for row in relaxation.rows.iter().filter(|row| row.price > 0.0) {
        if let Place::Across(side, _) = &row.place {
            sides.insert(side.clone());
        }
    }
    if search {
        let search = SideSearch::new(relaxation);
        let scales = nodes.ilog2();
        let mut found = Vec::new();
        let starts: Vec<&Vec<NodeId>> = sides.iter().collect();
        for _ in 0..SEARCHES.min(2 * nodes) {
            let start = starts[random.random_range(0..starts.len())];
            let scale = 1 << random.random_range(0..scales);
            let steps = random.random_range(scale..2 * scale).min(nodes / 2);
            found.push(search.improve(start, steps, random, work));
        }
        sides.extend(found);
    }
    sides
}

impl<'a> Separation<'a> {
    fn new(relaxation: &'a Relaxation<'a>) -> Self {
        let mut loads: BTreeMap<u32, Load> = BTreeMap::new();
        let mut place = |candidate: u32, pair: Option<usize>, amount: f64| {
            if amount > 1e-6 {
                let load = loads.entry(candidate).or_insert(Load { candidate, ..Load::default() });
                load.capacity += amount;
                load.working.extend(pair.map(|pair| (pair, amount)));
            }
        };
        relaxation.spare.iter().for_each(|(&candidate, amount)| place(candidate, None, amount.value));
        for (pair, routes) in relaxation.routes.iter().enumerate() {
            for (route, amount) in routes {
                route.iter().for_each(|&candidate| place(candidate, Some(pair), amount.value));
            }
        }
        let loads: Vec<Load> = loads.into_values().collect();
        let mut loads_at = vec![Vec::new(); relaxation.candidates.at.len()];
        for (position, load) in loads.iter().enumerate() {
            let [a, b] = relaxation.candidates.ends[load.candidate as usize];
            loads_at[a.index()].push((b, position));
            loads_at[b.index()].push((a, position));
        }
        let known = relaxation.rows.iter().map(|row| (&row.place, signature(&row.requirement))).collect();
        Self { relaxation, loads, loads_at, known }
    }

    /// The most urgent of the new requirements that `loads` break.
    fn worst(
        &self,
        place: Place,
        requirements: impl IntoIterator<Item = Requirement>,
        loads: &[&Load],
    ) -> Option<Breach> {
        let capacity = self.relaxation.traffic.capacity();
        let total: f64 = loads.iter().map(|load| load.capacity).sum();
        let shortfall = |requirement: &Requirement| {
            let working = loads.iter().flat_map(|load| &load.working);
            let charged: f64 =
                working.map(|&(pair, amount)| amount * requirement.charge.of(pair, capacity)).sum();
            requirement.need as f64 / capacity as f64 + charged - total
        };
        let broken = requirements.into_iter().map(|requirement| (shortfall(&requirement), requirement));
        let new = broken.filter(|(shortfall, one)| {
            *shortfall > TOLERANCE && !self.known.contains(&(&place, signature(one)))
        });
        let (shortfall, requirement) = new.max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Breach { urgency: shortfall / (1.0 + loads.len() as f64).sqrt(), place, requirement })
    }

    /// Small pairs that use a fraction of a lightpath.
    fn hop_breaches(&self) -> Vec<Breach> {
        let traffic = self.relaxation.traffic;
        let mut hops: BTreeMap<[NodeId; 2], Vec<&Load>> = BTreeMap::new();
        for load in &self.loads {
            hops.entry(self.relaxation.candidates.ends[load.candidate as usize]).or_default().push(load);
        }
        let breach = |(&ends, loads): (&[NodeId; 2], &Vec<&Load>)| {
            let pairs = loads.iter().flat_map(|load| &load.working).map(|&(pair, _)| pair);
            let small = pairs.filter(|&pair| traffic.pairs[pair].volume < traffic.capacity());
            let requirements = small.map(|pair| Requirement { need: 0, charge: Charge::only(traffic, pair) });
            self.worst(Place::Between(ends), requirements, loads)
        };
        hops.iter().filter_map(breach).collect()
    }

    /// The worst breach of the cut as a whole, and the worst in one scenario.
    fn cut_breaches(&self, side: &[NodeId], work: &mut Work) -> Vec<Breach> {
        let Relaxation { traffic, candidates, .. } = self.relaxation;
        let cut = Cut::new(traffic, side);
        let leaving = side.iter().flat_map(|node| &self.loads_at[node.index()]);
        let leaving = leaving.filter(|(other, _)| !cut.inside[other.index()]);
        let loads: Vec<&Load> = leaving.map(|&(_, position)| &self.loads[position]).collect();
        let pass =
            20 * cut.crossing.len() + loads.iter().map(|load| 20 + 10 * load.working.len()).sum::<usize>();
        work.spend(3 * pass + 60 * side.len() + cut.links.len().pow(2) + cut.inside.len() / 8 + 500);
        let whole =
            self.worst(Place::Across(side.to_vec(), Failure::None), cut.requirements(traffic), &loads);
        let in_scenario = |failure: Failure| {
            work.spend(2 * pass + traffic.events.count() + 200);
            let survives = |load: &&Load| candidates.survives(load.candidate, &traffic.events, failure);
            let intact: Vec<&Load> = loads.iter().copied().filter(survives).collect();
            self.worst(Place::Across(side.to_vec(), failure), cut.requirements_in(traffic, failure), &intact)
        };
        let by_scenario = self.hard_scenarios(&cut, &loads).into_iter().filter_map(in_scenario);
        whole.into_iter().chain(by_scenario.max_by(|a, b| a.urgency.total_cmp(&b.urgency))).collect()
    }

    /// Each event that hits the cut, with the second one that then takes away most: one that parts the network along
    /// with the first, and one that does not. Also by itself, where that asks for more.
    fn hard_scenarios(&self, cut: &Cut, loads: &[&Load]) -> BTreeSet<Failure> {
        let Relaxation { traffic, candidates, .. } = self.relaxation;
        let mut scenarios = BTreeSet::new();
        if !candidates.are_paths() || cut.links.len() > SCENARIO_CUT_LINKS {
            return scenarios;
        }
        let events = &traffic.events;
        let has_class_1 = cut.crossing.iter().any(|&pair| traffic.pairs[pair].survive == 1);
        for first in events.hitting_any(cut.links.iter().copied()).into_iter().take(FIRST_EVENTS) {
            scenarios.extend((has_class_1 || !events.is_paired(first)).then_some(Failure::Single(first)));
            if !events.is_paired(first) {
                continue;
            }
            let lost = self.lost_after(first, loads);
            let both = |second: EventId| Failure::Double(first.min(second), first.max(second));
            // For a risk, one pair across the cut stands for the network.
            let parts = |second: EventId| match traffic.instance.risk(first.max(second)) {
                None => traffic.may_add_a_cut(Some(first), second),
                Some(_) => cut.crossing.first().is_some_and(|&pair| traffic.parts(pair, both(second))),
            };
            for parting in [false, true] {
                let seconds = EventId::all(lost.len()).filter(|&event| {
                    lost[event.index()] > 0.0 && events.is_paired(event) && parts(event) == parting
                });
                let second = seconds.max_by(|a, b| lost[a.index()].total_cmp(&lost[b.index()]));
                scenarios.insert(second.map_or(Failure::Single(first), both));
            }
        }
        scenarios
    }

    /// By event: the capacity that it takes from those of `loads` that `first` has left.
    fn lost_after(&self, first: EventId, loads: &[&Load]) -> Vec<f64> {
        let Relaxation { traffic, candidates, .. } = self.relaxation;
        let events = &traffic.events;
        let (mut lost, mut last_hit) = (vec![0.0; events.count()], vec![None; events.count()]);
        for load in
            loads.iter().filter(|load| candidates.survives(load.candidate, events, Failure::Single(first)))
        {
            for event in candidates.links(load.candidate).iter().flat_map(|&link| events.hitting(link)) {
                if last_hit[event.index()].replace(load.candidate) != Some(load.candidate) {
                    lost[event.index()] += load.capacity;
                }
            }
        }
        lost
    }
}
