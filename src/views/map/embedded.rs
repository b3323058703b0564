//! The plan as the page's script reads it, cut down to a budget.

use std::cmp::Reverse;
use std::collections::HashMap;

use serde_json::{Value, json};

use crate::network::{EventId, Failure};
use crate::plan::{GroupId, LightpathId, Move, Plan, RouteId, Row};
use crate::text::printable;
use crate::views::changes::MoveIndex;
use crate::views::itinerary::Leg;

/// JSON for the script, and a sentence on what it lacks.
pub fn embed(plan: &Plan, cut_marks: &[Option<u8>], budget: usize) -> (String, Option<String>) {
    const REMEDY: &str = "`stg2-lab route` gives any scenario, and a larger --embed keeps more";
    let (network, routes) = (network(plan, cut_marks), routes(plan).to_string());
    let Some(budget) = budget.checked_sub(routes.len()) else {
        let lack = format!("the page leaves out all routes, and shows only loads and cuts; {REMEDY}");
        return (format!(r#"{{"network":{network}}}"#), Some(lack));
    };
    let rows = rows_within(plan, budget);
    let events = plan.doubles.twin.len();
    let kinds = if plan.instance.risks.is_empty() { "links" } else { "links and risks" };
    let lacking = plan.doubles.twin.iter().filter(|twin| rows[twin.index()].is_none()).count();
    let lack = format!(
        "the page has all single failures, but leaves out the new routes of double failures in which one of \
         {lacking} of the {events} {kinds} fails second; {REMEDY}"
    );
    let rows: Vec<&str> = rows.iter().map(|row| row.as_deref().unwrap_or("null")).collect();
    (
        format!(r#"{{"network":{network},"plan":{routes},"rows":[{}]}}"#, rows.join(",")),
        (lacking > 0).then_some(lack),
    )
}

fn network(plan: &Plan, cut_marks: &[Option<u8>]) -> Value {
    let instance = &plan.instance;
    let links = instance.links.iter().map(|link| {
        json!({ "name": printable(&link.name), "ends": link.ends, "usable": link.length <= instance.reach })
    });
    let events = EventId::all(instance.event_count()).skip(instance.links.len());
    let risks = events.zip(&instance.risks).map(|(event, risk)| {
        json!({
            "name": printable(&risk.name), "links": instance.links_down(event), "nodes": risk.nodes,
            "alone": risk.alone, "cut": cut_marks[event.index()],
        })
    });
    json!({
        "risks": Value::from_iter(risks),
        "nodes": Value::from_iter(instance.nodes.iter().map(|node| printable(&node.name))),
        "links": Value::from_iter(links),
    })
}

/// A route's position, with -1 for none.
fn route_number(route: RouteId) -> i64 {
    route.if_routed().map_or(-1, |route| route.0.into())
}

/// All but the exceptions of level 2.
fn routes(plan: &Plan) -> Value {
    let lightpaths = LightpathId::all(plan.lightpaths.len()).map(|id| {
        let Leg { nodes, links, .. } = Leg::new(plan, id);
        let (wavelength, installed) = (plan.lightpaths[id.index()].wavelength, plan.is_installed(id));
        json!({ "wavelength": wavelength, "nodes": nodes, "links": links, "installed": installed })
    });
    let groups = GroupId::all(plan.groups.len()).map(|id| {
        json!({
            "terminals": plan.first_demand(id).terminals,
            "survive": plan.survive(id),
            "pinned": plan.is_pinned(id),
            "demands": Value::from_iter(plan.demands_of(id).map(|demand| printable(&demand.name))),
            "mbps": plan.volume(id),
            "working": route_number(plan.working[id.index()]),
        })
    });
    let changes = MoveIndex::new(plan);
    let pairs = |event: EventId| {
        let moves = changes.last_moves(Failure::Single(event));
        Value::from_iter(moves.iter().map(|entry| json!([entry.group, route_number(entry.route)])))
    };
    json!({
        "lightpaths": Value::from_iter(lightpaths),
        "groups": Value::from_iter(groups),
        "routes": Value::from_iter(plan.routes.iter().map(|route| json!(route.lightpaths))),
        "singles": Value::from_iter(EventId::all(plan.singles.len()).map(pairs)),
        "twin": plan.doubles.twin,
    })
}

/// By second event: its row, if it fits. The events that move the most groups come first.
fn rows_within(plan: &Plan, mut budget: usize) -> Vec<Option<String>> {
    let mut events: Vec<EventId> = EventId::all(plan.singles.len()).collect();
    events.sort_by_key(|event| Reverse(plan.singles[event.index()].len()));
    let mut rows = vec![None; events.len()];
    for event in events {
        let row = &plan.doubles.rows[event.index()];
        // A move takes at least two bytes, which rules most rows out before they are made.
        if 2 * row.all_moves().len() <= budget {
            let text = row_text(row);
            if text.len() <= budget || row.all_moves().is_empty() {
                budget = budget.saturating_sub(text.len());
                rows[event.index()] = Some(text);
            }
        }
    }
    rows
}

/// The row's distinct moves, and then by first event the positions among them.
fn row_text(row: &Row) -> String {
    let (mut distinct, mut positions) = (Vec::new(), HashMap::new());
    let mut position = |entry: &Move| {
        *positions.entry(*entry).or_insert_with(|| {
            distinct.push((entry.group, route_number(entry.route)));
            distinct.len() - 1
        })
    };
    let lists = row
        .iter()
        .map(|(first, moves)| (first.to_string(), Value::from_iter(moves.iter().map(&mut position))));
    let lists = Value::from_iter(lists);
    json!([distinct, lists]).to_string()
}
