//! Where demands run in one scenario.

use std::fmt;

use serde::Serialize;

use super::changes::Status;
use super::itinerary::{NamedLeg, failed_names, legs, length_limit, names, stretch};
use crate::network::{Demand, DemandId, Failure, Instance, LinkId, Mbps, Metres, ShortestPaths};
use crate::plan::{GroupId, Move, Plan};
use crate::text::{count, printable};

/// The routes of chosen demands in a scenario, or of all that it moves, drops or cuts off.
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
    dropped: usize,
    dropped_gbps: f64,
}

#[derive(Serialize)]
struct DemandRoute<'a> {
    #[serde(skip)]
    group: GroupId,
    demand: &'a str,
    source: &'a str,
    target: &'a str,
    gbps: f64,
    survive: u8,
    pinned: bool,
    status: Status,
    /// Whether the site at one of its terminals has failed.
    own_site_down: bool,
    length_km: Option<f64>,
    /// Of the shortest path that the scenario leaves.
    shortest_km: Option<f64>,
    stretch: Option<f64>,
    /// The tightest limit that applies to this scenario, and whether no path is so short.
    limit_km: Option<f64>,
    limit_lifted: bool,
    lightpaths: Vec<NamedLeg<'a>>,
}

impl<'a> RouteReport<'a> {
    /// The report on `chosen` demands; with none, on all that are not on a working route, the lost ones first.
    pub fn new(plan: &'a Plan, failure: Failure, chosen: Option<&[DemandId]>) -> Self {
        let (instance, paths) = (&plan.instance, ShortestPaths::new(&plan.instance));
        let down: Vec<LinkId> = failure.events().flat_map(|event| instance.links_down(event)).collect();
        let (mut totals, mut lost, mut dropped, mut demands) =
            (Totals::default(), Mbps(0), Mbps(0), Vec::new());
        for (group, members) in GroupId::all(plan.groups.len()).zip(&plan.groups) {
            let route = plan.route_in(group, failure);
            let status = Status::of(plan, failure, Move { group, route });
            let mut distance = None;
            for id in &members.demands {
                let demand = &instance.demands[id.index()];
                match status {
                    Status::Working => totals.unchanged += 1,
                    Status::Moved => totals.moved += 1,
                    Status::Dropped => {
                        (totals.dropped, dropped) = (totals.dropped + 1, dropped + demand.volume)
                    }
                    Status::Lost | Status::Unserved => {
                        (totals.lost, lost) = (totals.lost + 1, lost + demand.volume)
                    }
                }
                if !chosen.map_or(status != Status::Working, |chosen| chosen.contains(id)) {
                    continue;
                }
                let [source, target] = names(instance, demand.terminals);
                let length = route.if_routed().map(|route| plan.length_of(route));
                let shortest = *distance.get_or_insert_with(|| paths.between(demand.pair(), &down));
                let limit = length_limit(demand, failure);
                demands.push(DemandRoute {
                    group,
                    demand: &demand.name,
                    source,
                    target,
                    gbps: demand.volume.gbps(),
                    survive: demand.survive,
                    pinned: demand.working.is_some(),
                    status,
                    own_site_down: is_own_site_down(instance, demand, failure),
                    length_km: length.map(Metres::km),
                    shortest_km: shortest.map(Metres::km),
                    stretch: length.zip(shortest).map(|(length, shortest)| stretch(length, shortest)),
                    limit_km: limit.map(Metres::km),
                    limit_lifted: limit.zip(shortest).is_some_and(|(limit, shortest)| shortest > limit),
                    lightpaths: legs(plan, route, demand.terminals[0]),
                });
            }
        }
        demands.sort_by_key(|demand| demand.status);
        let totals = Totals { lost_gbps: lost.gbps(), dropped_gbps: dropped.gbps(), ..totals };
        Self {
            when: failure.describe(instance),
            failed: failed_names(instance, failure),
            totals: chosen.is_none().then_some(totals),
            demands,
        }
    }
}

fn is_own_site_down(instance: &Instance, demand: &Demand, failure: Failure) -> bool {
    let mut sites = failure.events().filter_map(|event| instance.risk(event)).flat_map(|risk| &risk.nodes);
    sites.any(|site| demand.terminals.contains(site))
}

impl fmt::Display for RouteReport<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Routes {}", self.when)?;
        if let Some(Totals { unchanged, moved, lost, lost_gbps, dropped, dropped_gbps }) = self.totals {
            write!(out, ": {} moved, {lost} lost ({lost_gbps} Gbps), ", count(moved, "demand"))?;
            if dropped > 0 {
                write!(out, "{dropped} dropped ({dropped_gbps} Gbps), ")?;
            }
            write!(out, "{unchanged} unchanged")?;
        }
        // The demands of a group share a route, so it is spelled out once for each direction and limit.
        let key = |demand: &DemandRoute<'_>| (demand.group, demand.limit_km, demand.pinned);
        for sharing in self.demands.chunk_by(|a, b| a.source == b.source && key(a) == key(b)) {
            let first @ DemandRoute { source, target, lightpaths, .. } = &sharing[0];
            let named: Vec<_> =
                sharing.iter().map(|demand| format!("{} ({} Gbps)", demand.demand, demand.gbps)).collect();
            let heading = format!("{}, {source} to {target}: {}", named.join(", "), first.fate());
            write!(out, "\n\n{}", printable(&heading))?;
            let mut lines = lightpaths.iter().map(describe).chain(first.measures());
            lines.try_for_each(|line| write!(out, "\n  {}", printable(&line)))?;
        }
        Ok(())
    }
}

impl DemandRoute<'_> {
    fn fate(&self) -> &'static str {
        match self.status {
            Status::Lost if self.own_site_down => "LOST: the site at one of its ends is down",
            Status::Lost => "LOST: no usable path is left, so no plan could protect it",
            Status::Unserved => "LOST: no usable path joins these nodes even with no failure",
            Status::Dropped if self.survive == 0 => {
                "DROPPED: its route is hit, and it need not survive any failure"
            }
            Status::Dropped => "DROPPED: its route is hit, and it need not survive two failures",
            Status::Moved => "moved to",
            Status::Working if self.pinned => "on its working route, which is pinned",
            Status::Working => "on its working route",
        }
    }

    fn measures(&self) -> Option<String> {
        let (length, shortest, stretch) = (self.length_km?, self.shortest_km?, self.stretch?);
        let lifted = if self.limit_lifted { " is lifted, since no path is so short" } else { " holds" };
        let limit =
            self.limit_km.map(|limit| format!("; the limit of {limit} km{lifted}")).unwrap_or_default();
        Some(format!("{length} km in all, {stretch:.2} times the shortest path of {shortest} km{limit}"))
    }
}

fn describe(leg: &NamedLeg) -> String {
    let NamedLeg { lightpath, installed, wavelength, length_km, nodes, links } = leg;
    let steps: String =
        links.iter().zip(&nodes[1..]).map(|(link, node)| format!(" -[{link}]- {node}")).collect();
    let mark = if *installed { " (installed)" } else { "" };
    format!("lightpath {lightpath}{mark}, wavelength {wavelength}, {length_km} km: {}{steps}", nodes[0])
}
