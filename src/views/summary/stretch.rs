//! How much longer the routes are than the shortest paths of their scenarios.

use std::collections::BTreeMap;

use foldhash::HashMap;
use rayon::prelude::*;
use serde::Serialize;

use super::case::NamedCase;
use crate::network::{Cuts, DemandId, EventId, Events, Failure, Metres, NodeId, ShortestPaths, Topology};
use crate::plan::{Plan, RouteId};
use crate::views::itinerary::stretch;

#[derive(Serialize)]
pub struct Stretches {
    /// Over the groups with a working route.
    working_stretch: Stretch,
    /// Over the routes that are set in scenarios of one event.
    backup_stretch: Stretch,
    /// The share of those that pass a node twice.
    looping_backups_percent: Option<f64>,
}

/// All but `routes` are `None` where there are no routes.
#[derive(Serialize)]
struct Stretch {
    routes: usize,
    mean: Option<f64>,
    max: Option<f64>,
    worst: Option<Worst>,
}

#[derive(Serialize)]
struct Worst {
    #[serde(flatten)]
    case: NamedCase,
    shortest_km: f64,
}

/// A group's route in a scenario. The group's first demand stands for it.
#[derive(Clone, Copy)]
struct Case {
    demand: DemandId,
    failure: Failure,
    route: RouteId,
}

/// Some cases, measured.
#[derive(Clone, Copy, Default)]
struct Sum {
    routes: usize,
    looping: usize,
    stretch: f64,
    /// With its stretch, its length and that of the shortest path.
    worst: Option<(Case, f64, [Metres; 2])>,
}

impl Sum {
    fn add(&mut self, other: Self) {
        self.routes += other.routes;
        self.looping += other.looping;
        self.stretch += other.stretch;
        let [ours, theirs] = [self.worst, other.worst].map(|worst| worst.map(|(_, stretch, _)| stretch));
        if theirs > ours {
            self.worst = other.worst;
        }
    }

    fn named(self, plan: &Plan) -> Stretch {
        Stretch {
            routes: self.routes,
            mean: self.worst.map(|_| self.stretch / self.routes as f64),
            max: self.worst.map(|(_, stretch, _)| stretch),
            worst: self.worst.map(|(case, _, [length, shortest])| Worst {
                case: NamedCase::new(&plan.instance, case.demand, case.failure, length),
                shortest_km: shortest.km(),
            }),
        }
    }
}

impl Stretches {
    /// The figures are the same on any number of threads.
    pub fn of(plan: &Plan) -> Self {
        let instance = &plan.instance;
        let (paths, events) = (ShortestPaths::new(instance), Events::of(instance));
        let cuts = Cuts::new(instance, &Topology::new(instance));
        let measure = |(pair, cases): &([NodeId; 2], Vec<Case>)| {
            let (mut sums, mut distances, mut routes) =
                ([Sum::default(); 2], HashMap::default(), HashMap::default());
            for &case in cases {
                let down = case.failure.events().next().map_or(&[][..], |event| events.links(event));
                // Links in series leave the same paths, so one search answers for all of them.
                let question = match down {
                    &[link] => Ok(cuts.series(link, *pair)),
                    _ => Err(case.failure),
                };
                let Some(shortest) = *distances.entry(question).or_insert_with(|| paths.between(*pair, down))
                else {
                    continue;
                };
                let (length, loops) = *routes.entry(case.route).or_insert_with(|| shape(plan, case.route));
                let stretch = stretch(length, shortest);
                let worst = Some((case, stretch, [length, shortest]));
                sums[case.failure.events().count()].add(Sum {
                    routes: 1,
                    looping: loops.into(),
                    stretch,
                    worst,
                });
            }
            sums
        };
        let [mut working, mut backup] = [Sum::default(); 2];
        for sums in cases_by_pair(plan).par_iter().map(measure).collect::<Vec<_>>() {
            working.add(sums[0]);
            backup.add(sums[1]);
        }
        Self {
            working_stretch: working.named(plan),
            backup_stretch: backup.named(plan),
            looping_backups_percent: backup
                .worst
                .map(|_| 100.0 * backup.looping as f64 / backup.routes as f64),
        }
    }

    pub fn lines(&self) -> Vec<String> {
        let loops = self.looping_backups_percent.map(|share| format!("; {share:.0} % pass a node twice"));
        let mut lines = Vec::new();
        for (kind, stretch, loops) in
            [("working", &self.working_stretch, None), ("backup", &self.backup_stretch, loops)]
        {
            let Stretch { mean: Some(mean), max: Some(max), worst: Some(worst), .. } = stretch else {
                continue;
            };
            let loops = loops.unwrap_or_default();
            lines.push(format!(
                "{kind} routes: {mean:.2} times the shortest path on average, {max:.2} at most{loops}"
            ));
            if *max > 1.0 {
                lines.push(format!("  worst: {}, where {:.1} km would do", worst.case, worst.shortest_km));
            }
        }
        lines
    }
}

/// The working routes and those of one event, by their terminals.
fn cases_by_pair(plan: &Plan) -> Vec<([NodeId; 2], Vec<Case>)> {
    let mut by_group: Vec<Vec<(Failure, RouteId)>> =
        plan.working.iter().map(|&route| vec![(Failure::None, route)]).collect();
    for (event, moves) in EventId::all(plan.singles.len()).zip(&plan.singles) {
        moves
            .iter()
            .for_each(|entry| by_group[entry.group.index()].push((Failure::Single(event), entry.route)));
    }
    let mut by_pair: BTreeMap<_, Vec<Case>> = BTreeMap::new();
    for (group, routes) in plan.groups.iter().zip(by_group) {
        let demand = group.demands[0];
        let cases = routes
            .into_iter()
            .filter_map(|(failure, route)| Some(Case { demand, failure, route: route.if_routed()? }));
        by_pair.entry(plan.instance.demands[demand.index()].pair()).or_default().extend(cases);
    }
    by_pair.into_iter().collect()
}

/// The length of a route, and whether it passes a node twice.
fn shape(plan: &Plan, route: RouteId) -> (Metres, bool) {
    let mut nodes: Vec<NodeId> =
        plan.links_of(route).flat_map(|link| plan.instance.links[link.index()].ends).collect();
    let steps = nodes.len() / 2;
    nodes.sort_unstable();
    nodes.dedup();
    (plan.length_of(route), nodes.len() <= steps)
}
