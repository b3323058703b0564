//! A plan as one JSON object, `stg2-plan/1`. Things refer to each other by the user's names, or else by position.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::network::{EventId, Failure};
use crate::plan::{GroupId, LightpathId, Move, Plan, RouteId};
use crate::views::changes::{MoveIndex, Status, scenarios};
use crate::views::itinerary::{Leg, failed_names, names};
use crate::views::usage::{LightpathCount, Usage};
use crate::views::{Shown, Summary};

#[derive(Serialize)]
struct Document<'a> {
    format: &'static str,
    name: &'a str,
    verified: bool,
    settings: &'a crate::settings::Settings,
    summary: Summary,
    nodes: Vec<Value>,
    links: Vec<Value>,
    risks: Vec<Value>,
    lightpaths: Vec<Value>,
    groups: Vec<Value>,
    routes: Vec<&'a [LightpathId]>,
    /// The most events in `scenarios`.
    failures: u8,
    scenarios: Scenarios<'a>,
}

/// Writes the plan with its scenarios of up to `failures` events.
pub fn write(shown: &Shown, failures: u8, out: &mut dyn Write) -> io::Result<()> {
    let (plan, usage) = (shown.plan, Usage::new(shown.plan));
    let document = Document {
        format: "stg2-plan/1",
        name: &plan.instance.name,
        verified: shown.verified,
        settings: &plan.settings,
        summary: shown.summary(),
        nodes: nodes(plan, &usage),
        links: links(plan, &usage),
        risks: risks(plan),
        lightpaths: lightpaths(plan, &usage),
        groups: GroupId::all(plan.groups.len()).map(|id| group(plan, id)).collect(),
        routes: plan.routes.iter().map(|route| route.lightpaths.as_slice()).collect(),
        failures,
        scenarios: Scenarios { plan, failures },
    };
    serde_json::to_writer(&mut *out, &document)?;
    writeln!(out)
}

/// The lists `nodes`, `links` and `lightpaths` of that object. Unlike its routes, they are small for any plan.
pub fn equipment(shown: &Shown) -> Value {
    let (plan, usage) = (shown.plan, &Usage::new(shown.plan));
    json!({ "nodes": nodes(plan, usage), "links": links(plan, usage), "lightpaths": lightpaths(plan, usage) })
}

pub fn nodes(plan: &Plan, usage: &Usage) -> Vec<Value> {
    let nodes = plan.instance.nodes.iter().zip(usage.transponders(plan));
    let describe = |name: &str, ends: LightpathCount| {
        json!({
            "id": name, "transponders": ends.total(), "working": ends.working, "spare": ends.spare,
            "installed": ends.installed,
        })
    };
    nodes.map(|(node, ends)| describe(&node.name, ends)).collect()
}

pub fn links(plan: &Plan, usage: &Usage) -> Vec<Value> {
    let links = plan.instance.links.iter().zip(&usage.links).map(|(link, lit)| {
        let [source, target] = names(&plan.instance, link.ends);
        json!({
            "id": link.name, "source": source, "target": target, "length_km": link.length.km(),
            "within_reach": link.length <= plan.instance.reach,
            "lit": lit.total(), "working": lit.working, "spare": lit.spare,
            "installed": lit.installed, "taken": link.taken,
        })
    });
    links.collect()
}

/// `links` are all that a risk takes down, also those at its `nodes`.
fn risks(plan: &Plan) -> Vec<Value> {
    let instance = &plan.instance;
    let events = EventId::all(instance.event_count()).skip(instance.links.len());
    let risks = events.zip(&instance.risks).map(|(event, risk)| {
        let links = instance.links_down(event).into_iter().map(|link| &instance.links[link.index()].name);
        let nodes = risk.nodes.iter().map(|node| &instance.nodes[node.index()].name);
        json!({ "id": risk.name, "links": Vec::from_iter(links), "nodes": Vec::from_iter(nodes), "alone": risk.alone })
    });
    risks.collect()
}

pub fn lightpaths(plan: &Plan, usage: &Usage) -> Vec<Value> {
    let lightpaths = LightpathId::all(plan.lightpaths.len()).map(|id| {
        let leg = Leg::new(plan, id).named(plan);
        json!({
            "id": id, "role": usage.role(id), "wavelength": leg.wavelength, "length_km": leg.length_km,
            "working_gbps": usage.traffic[id.index()].gbps(), "nodes": leg.nodes, "links": leg.links,
            "installed": leg.installed,
        })
    });
    lightpaths.collect()
}

fn group(plan: &Plan, id: GroupId) -> Value {
    let [source, target] = names(&plan.instance, plan.first_demand(id).terminals);
    json!({
        "id": id, "source": source, "target": target, "gbps": plan.volume(id).gbps(),
        "survive": plan.survive(id), "pinned": plan.is_pinned(id),
        "demands": plan.demands_of(id).map(|demand| &demand.name).collect::<Vec<_>>(),
        "working_route": plan.working[id.index()].if_routed(),
    })
}

/// The failure scenarios that move a group. There can be millions, so each is made as it is written.
struct Scenarios<'a> {
    plan: &'a Plan,
    failures: u8,
}

#[derive(Serialize)]
struct ScenarioEntry<'a> {
    failed: Vec<&'a str>,
    moves: Vec<MoveEntry>,
}

#[derive(Serialize)]
struct MoveEntry {
    group: GroupId,
    route: Option<RouteId>,
    /// Tells a group that need not survive the scenario from one that is cut off.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    dropped: bool,
}

impl Serialize for Scenarios<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (plan, changes) = (self.plan, MoveIndex::new(self.plan));
        let entry = |failure: Failure| {
            let moves =
                changes.last_moves(failure).into_iter().map(|entry @ Move { group, route }| MoveEntry {
                    group,
                    route: route.if_routed(),
                    dropped: Status::of(plan, failure, entry) == Status::Dropped,
                });
            ScenarioEntry { failed: failed_names(&plan.instance, failure), moves: moves.collect() }
        };
        let all = (1..=self.failures).flat_map(|size| scenarios(&plan.instance, size));
        serializer.collect_seq(all.map(entry).filter(|entry| !entry.moves.is_empty()))
    }
}
