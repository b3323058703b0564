//! How much of the time each demand of a valid plan has a route, while events fail and are repaired independently.
//!
//! A *state* is the list of the events that are down, in the order in which they failed. The plan tells who is down in
//! the states that are its scenarios. It tells nothing of the others, so they make the figure an interval.

mod losses;
mod rates;
mod states;
mod text;

use serde::Serialize;

use crate::network::EventId;
use crate::plan::{GroupId, Plan};
use crate::verify::Verdict;
use losses::Losses;
pub use rates::{Rate, RateOptions, RatesError};
use states::States;

/// A year has 365 days.
const HOURS_A_YEAR: f64 = 8760.0;
const MINUTES_A_YEAR: f64 = 60.0 * HOURS_A_YEAR;

/// The availability of a plan's demands, and what takes most from it.
#[derive(Debug, Serialize)]
pub struct Availability<'a> {
    /// The probability of the states that were not planned for, which is the width of every interval.
    pub unplanned: f64,
    /// In the instance's order.
    pub demands: Vec<DemandAvailability<'a>>,
    /// The positions in `demands` of those that are down longest, the worst first.
    pub worst: Vec<usize>,
    /// The events that cost most, by the traffic that each takes down without another's help.
    pub events: Vec<Cost<'a>>,
    /// The pairs of events that cost most, by the traffic that neither of the two takes down alone.
    pub pairs: Vec<Cost<'a>>,
}

#[derive(Debug, Serialize)]
pub struct DemandAvailability<'a> {
    pub id: &'a str,
    pub source: &'a str,
    pub target: &'a str,
    pub gbps: f64,
    pub survive: u8,
    pub lower: f64,
    pub upper: f64,
    /// Minutes a year. These are not worked out from the two figures above, which lose digits near 1.
    pub least_downtime_minutes: f64,
    pub most_downtime_minutes: f64,
}

/// What one event or a pair takes down in the states that were planned for.
#[derive(Debug, Serialize)]
pub struct Cost<'a> {
    pub failed: Vec<&'a str>,
    /// For a pair, the mean over both orders by their probability.
    pub gbps: f64,
    /// A year.
    pub minutes: f64,
    pub gbps_minutes: f64,
}

impl<'a> Availability<'a> {
    /// `rates` are by event. Each ranking has at most `most` entries. The verdict shows that the plan is valid.
    pub fn new(plan: &'a Plan, _: &Verdict, rates: &[Rate], most: usize) -> Self {
        let instance = &plan.instance;
        let states = States::new(instance, rates);
        let losses = Losses::new(plan, &states);
        let downtime = |group: GroupId| losses.downtimes[group.index()].min(states.planned);
        let downtimes: Vec<f64> = plan.groups_by_demand().into_iter().map(downtime).collect();
        let demands = instance.demands.iter().zip(&downtimes).map(|(demand, &downtime)| DemandAvailability {
            id: &demand.name,
            source: &instance.nodes[demand.terminals[0].index()].name,
            target: &instance.nodes[demand.terminals[1].index()].name,
            gbps: demand.volume.gbps(),
            survive: demand.survive,
            lower: states.planned - downtime,
            upper: 1.0 - downtime,
            least_downtime_minutes: MINUTES_A_YEAR * downtime,
            most_downtime_minutes: MINUTES_A_YEAR * (downtime + states.unplanned).min(1.0),
        });
        let cost = |lost_mbps: f64, events: &[EventId], probability: f64| Cost {
            failed: events.iter().map(|&event| instance.event_name(event)).collect(),
            gbps: lost_mbps / probability / 1000.0,
            minutes: MINUTES_A_YEAR * probability,
            gbps_minutes: MINUTES_A_YEAR * lost_mbps / 1000.0,
        };
        let all = || EventId::all(instance.event_count());
        let events = all().map(|event| (losses.of_event(event) * states.with(event), event));
        let paired = || all().filter(|&event| !instance.is_alone(event));
        let pairs = paired()
            .flat_map(|one| paired().filter(move |&other| other > one).map(move |other| [one, other]));
        let lost = |first, second| losses.of_pair(first, second) * states.double(first, second);
        let pairs = pairs.map(|[one, other]| (lost(one, other) + lost(other, one), [one, other]));
        let both_orders = |[one, other]: [EventId; 2]| states.double(one, other) + states.double(other, one);
        Self {
            unplanned: states.unplanned,
            demands: demands.collect(),
            worst: highest(downtimes.iter().copied().zip(0..), most).map(|(_, position)| position).collect(),
            events: highest(events, most)
                .map(|(lost, event)| cost(lost, &[event], states.with(event)))
                .collect(),
            pairs: highest(pairs, most).map(|(lost, pair)| cost(lost, &pair, both_orders(pair))).collect(),
        }
    }
}

/// Up to `most` of the items whose figure is above 0: the highest first, and of equal ones the earliest.
fn highest<T>(items: impl Iterator<Item = (f64, T)>, most: usize) -> impl Iterator<Item = (f64, T)> {
    let prune = |kept: &mut Vec<(f64, T)>| {
        kept.sort_by(|one, other| other.0.total_cmp(&one.0));
        kept.truncate(most);
    };
    let mut kept = Vec::new();
    for item in items.filter(|item| item.0 > 0.0) {
        kept.push(item);
        if kept.len() / 2 > most {
            prune(&mut kept);
        }
    }
    prune(&mut kept);
    kept.into_iter()
}
