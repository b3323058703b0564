//! Where demands run in one scenario.

use std::fmt;

use serde::Serialize;

use super::itinerary::{NamedLeg, legs, names};
use crate::network::{DemandId, Mbps, Scenario};
use crate::plan::{GroupId, Plan, RouteId};
use crate::text::{count, printable};

/// The routes of chosen demands in a scenario, or of all that it moves or cuts off.
#[derive(Serialize)]
pub struct RouteReport<'a> {
    #[serde(skip)]
    when: String,
    failed: Vec<&'a str>,
    /// Of all demands, where none was chosen.
    #[serde(skip_serializing_if = "Option::is_none")]
    totals: Option<Totals>,
    demands: Vec<DemandRoute<'a>>,
}

#[derive(Default, Serialize)]
struct Totals {
    unchanged: usize,
    moved: usize,
    lost: usize,
    lost_gbps: f64,
}

#[derive(Serialize)]
struct DemandRoute<'a> {
    #[serde(skip)]
    group: GroupId,
    demand: &'a str,
    source: &'a str,
    target: &'a str,
    gbps: f64,
    status: Status,
    lightpaths: Vec<NamedLeg<'a>>,
}

/// How a group fares in a scenario.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(into = "&str")]
pub enum Status {
    /// The failures cut it off.
    Lost,
    /// It has no route even with no failure.
    Unserved,
    Moved,
    /// It is on its working route.
    Working,
}

impl From<Status> for &str {
    fn from(status: Status) -> Self {
        match status {
            Status::Lost => "lost",
            Status::Unserved => "unserved",
            Status::Moved => "moved",
            Status::Working => "working",
        }
    }
}

impl Status {
    pub fn of(plan: &Plan, group: GroupId, route: RouteId) -> Self {
        match (route == plan.working[group.index()], route == RouteId::CUT_OFF) {
            (true, true) => Self::Unserved,
            (true, false) => Self::Working,
            (false, true) => Self::Lost,
            (false, false) => Self::Moved,
        }
    }
}

impl<'a> RouteReport<'a> {
    /// The report on `chosen` demands; with none, on all that are not on a working route, the lost ones first.
    pub fn new(plan: &'a Plan, scenario: Scenario, chosen: Option<&[DemandId]>) -> Self {
        let instance = &plan.instance;
        let (mut totals, mut lost, mut demands) = (Totals::default(), Mbps(0), Vec::new());
        for (group, members) in GroupId::all(plan.groups.len()).zip(&plan.groups) {
            let route = plan.route_of(group, scenario);
            let status = Status::of(plan, group, route);
            for id in &members.demands {
                let demand = &instance.demands[id.index()];
                match status {
                    Status::Working => totals.unchanged += 1,
                    Status::Moved => totals.moved += 1,
                    Status::Lost | Status::Unserved => {
                        (totals.lost, lost) = (totals.lost + 1, lost + demand.volume)
                    }
                }
                if chosen.map_or(status != Status::Working, |chosen| chosen.contains(id)) {
                    let [source, target] = names(instance, demand.terminals);
                    let (gbps, lightpaths) = (demand.volume.gbps(), legs(plan, route, demand.terminals[0]));
                    demands.push(DemandRoute {
                        group,
                        demand: &demand.name,
                        source,
                        target,
                        gbps,
                        status,
                        lightpaths,
                    });
                }
            }
        }
        demands.sort_by_key(|demand| demand.status);
        Self {
            when: scenario.describe(instance),
            failed: scenario.failed().map(|link| instance.links[link.index()].name.as_str()).collect(),
            totals: chosen.is_none().then_some(Totals { lost_gbps: lost.gbps(), ..totals }),
            demands,
        }
    }
}

impl fmt::Display for RouteReport<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Routes {}", self.when)?;
        if let Some(Totals { unchanged, moved, lost, lost_gbps }) = self.totals {
            write!(
                out,
                ": {} moved, {lost} lost ({lost_gbps} Gbps), {unchanged} unchanged",
                count(moved, "demand")
            )?;
        }
        // The demands of a group share a route, so it is spelled out once for each direction.
        for sharing in self.demands.chunk_by(|a, b| (a.group, a.source) == (b.group, b.source)) {
            let DemandRoute { source, target, status, lightpaths, .. } = &sharing[0];
            let named: Vec<_> =
                sharing.iter().map(|demand| format!("{} ({} Gbps)", demand.demand, demand.gbps)).collect();
            let fate = match status {
                Status::Lost => "LOST: no usable path is left, so no plan could protect it",
                Status::Unserved => "LOST: no usable path joins these nodes even with no failure",
                Status::Moved => "moved to",
                Status::Working => "on its working route",
            };
            write!(out, "\n\n{}", printable(&format!("{}, {source} to {target}: {fate}", named.join(", "))))?;
            lightpaths.iter().try_for_each(|leg| write!(out, "\n  {}", printable(&describe(leg))))?;
        }
        Ok(())
    }
}

fn describe(leg: &NamedLeg) -> String {
    let NamedLeg { lightpath, wavelength, length_km, nodes, links, .. } = leg;
    let steps: String =
        links.iter().zip(&nodes[1..]).map(|(link, node)| format!(" -[{link}]- {node}")).collect();
    format!("lightpath {lightpath}, wavelength {wavelength}, {length_km} km: {}{steps}", nodes[0])
}
