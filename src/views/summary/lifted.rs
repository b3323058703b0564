//! The limits on length that do not hold, because a scenario leaves no path so short.
//!
//! A valid plan sets a route above a limit exactly where that limit is lifted, so no search is needed.

use rayon::prelude::*;
use serde::Serialize;

use super::case::NamedCase;
use crate::network::{DemandId, EventId, Failure, Metres};
use crate::plan::{GroupId, Move, Plan, RouteId};
use crate::text::count;
use crate::views::itinerary::length_limit;

#[derive(Serialize)]
pub struct LiftedLimits {
    /// The demands that have a limit, and those for which it is lifted in any scenario.
    limited_demands: usize,
    demands: usize,
    working: Lifted,
    one_event: Lifted,
    /// Leaves out the demands of `one_event`.
    two_events: Lifted,
}

/// The demands whose limit is lifted in scenarios of one size, and the route that is furthest above its limit.
#[derive(Serialize)]
struct Lifted {
    demands: usize,
    worst: Option<Worst>,
}

#[derive(Serialize)]
struct Worst {
    #[serde(flatten)]
    case: NamedCase,
    limit_km: f64,
}

/// By group: its longest route in some scenarios.
struct Longest(Vec<Option<(Metres, Failure)>>);

impl Longest {
    fn note(&mut self, lengths: &[Metres], failure: Failure, moves: &[Move]) {
        for Move { group, route } in moves {
            let longest = &mut self.0[group.index()];
            *longest = (*longest).max(lengths.get(route.index()).map(|&length| (length, failure)));
        }
    }

    /// Each demand that is above its limit, with that limit and the route's length and scenario.
    fn above(&self, plan: &Plan, limit: impl Fn(DemandId) -> Option<Metres>) -> Vec<Excess> {
        let demands = plan
            .groups
            .iter()
            .zip(&self.0)
            .flat_map(|(group, longest)| group.demands.iter().zip(std::iter::repeat(*longest)));
        let excess = |(&demand, longest): (&DemandId, Option<(Metres, Failure)>)| {
            let (length, failure) = longest?;
            limit(demand).filter(|&limit| length > limit).map(|limit| Excess {
                demand,
                failure,
                length,
                limit,
            })
        };
        demands.filter_map(excess).collect()
    }
}

struct Excess {
    demand: DemandId,
    failure: Failure,
    length: Metres,
    limit: Metres,
}

impl LiftedLimits {
    /// `None` where no demand has a limit.
    pub fn of(plan: &Plan) -> Option<Self> {
        let demands = &plan.instance.demands;
        let any_limit = |demand: DemandId| demands[demand.index()].max_length;
        let working_limit = |demand: DemandId| length_limit(&demands[demand.index()], Failure::None);
        let limited_demands = DemandId::all(demands.len()).filter_map(working_limit).count();
        if limited_demands == 0 {
            return None;
        }
        let [working, single, double] = longest_routes(plan);
        let (working, single) = (working.above(plan, working_limit), single.above(plan, any_limit));
        let mut is_lifted = vec![false; demands.len()];
        single.iter().for_each(|excess| is_lifted[excess.demand.index()] = true);
        let double = double.above(plan, |demand| any_limit(demand).filter(|_| !is_lifted[demand.index()]));
        working.iter().chain(&double).for_each(|excess| is_lifted[excess.demand.index()] = true);
        let [working, one_event, two_events] = [working, single, double].map(|all| Lifted {
            demands: all.len(),
            worst: all.iter().max_by_key(|excess| excess.length.0 - excess.limit.0).map(|excess| Worst {
                case: NamedCase::new(
                    &plan.instance,
                    excess.demand,
                    told_apart(plan, excess.failure),
                    excess.length,
                ),
                limit_km: excess.limit.km(),
            }),
        });
        let demands = is_lifted.iter().filter(|&&is_lifted| is_lifted).count();
        Some(Self { limited_demands, demands, working, one_event, two_events })
    }

    pub fn warning(&self) -> Option<String> {
        (self.demands > 0).then(|| {
            let demands = count(self.demands, "demand");
            format!(
                "the limit on length is lifted for {demands}, in the scenarios that leave no path so short"
            )
        })
    }

    pub fn lines(&self) -> Vec<String> {
        let (limited, kept) = (self.limited_demands, self.limited_demands - self.demands);
        let mut lines = vec![format!("{kept} of {limited} hold in every scenario")];
        for (Lifted { demands, worst }, when) in [
            (&self.working, "lifted with no failure"),
            (&self.one_event, "lifted after one failure"),
            (&self.two_events, "lifted after two failures, though not after one"),
        ] {
            if let Some(Worst { case, limit_km }) = worst {
                lines.extend([
                    format!("{demands} {when}"),
                    format!("  worst: {case}, for a limit of {limit_km} km"),
                ]);
            }
        }
        lines
    }
}

/// In the scenarios of no event, of one and of two. Failures are skipped where only working routes have limits.
fn longest_routes(plan: &Plan) -> [Longest; 3] {
    let routes = (0..plan.routes.len()).into_par_iter().map(RouteId::new);
    let lengths: Vec<Metres> = routes.map(|route| plan.length_of(route)).collect();
    let [mut working, mut single, mut double] = [(); 3].map(|()| Longest(vec![None; plan.groups.len()]));
    for (group, &route) in GroupId::all(plan.groups.len()).zip(&plan.working) {
        working.note(&lengths, Failure::None, &[Move { group, route }]);
    }
    if plan.instance.demands.iter().any(|demand| demand.max_length.is_some()) {
        for ((last, moves), row) in
            EventId::all(plan.singles.len()).zip(&plan.singles).zip(&plan.doubles.rows)
        {
            single.note(&lengths, Failure::Single(last), moves);
            row.iter().for_each(|(first, moves)| double.note(&lengths, Failure::Double(first, last), moves));
        }
    }
    [working, single, double]
}

/// Two twins that fail together are stored as their representative twice. This names two of them.
fn told_apart(plan: &Plan, failure: Failure) -> Failure {
    let twins = &plan.doubles.twin;
    match failure {
        Failure::Double(first, second) if first == second => {
            let other =
                EventId::all(twins.len()).find(|&event| event != first && twins[event.index()] == first);
            Failure::Double(first, other.unwrap_or(second))
        }
        _ => failure,
    }
}
