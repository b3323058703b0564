//! Node-link JSON, as NetworkX, D3 and TopoHub write it, with TopoHub's demands.

use std::collections::HashMap;

use serde_json::Value;

use super::{Graph, Record};
use crate::formats::FormatError;
use crate::formats::draft::{Connection, Directions, Draft};
use crate::formats::error::{Place, quoted};
use crate::formats::json::text_of;
use crate::formats::units::Measure;
use crate::network::NodeId;

pub(in crate::formats) fn read(file: &Value, draft: &mut Draft) -> Result<(), FormatError> {
    let mut graph = Graph { directed: file["directed"] == true, ..Graph::default() };
    for (index, node) in list(file, "nodes")?.iter().enumerate() {
        let mut node = record(Place::Entry("nodes", index), node)?;
        // D3's older files give no ids, and their links count the nodes.
        if node.get("id").is_none() {
            node.attributes.push(("id".to_owned(), index.to_string()));
        }
        graph.add_node(node)?;
    }
    let edges = if file.get("edges").is_some() { "edges" } else { "links" };
    for (index, edge) in list(file, edges)?.iter().enumerate() {
        graph.add_edge(record(Place::Entry(edges, index), edge)?)?;
    }
    let ids = graph.add_with_ids(draft)?;
    match (&file["graph"]["demands"], &file["demands"]) {
        (Value::Null, Value::Null) => Ok(()),
        (Value::Object(sources), _) => read_demands(sources, &ids, draft),
        _ => {
            draft.note("`demands` not used: only TopoHub's are read, or those of a file with \"format\": \"stg2-instance/1\"".to_owned());
            Ok(())
        }
    }
}

fn list<'a>(file: &'a Value, key: &str) -> Result<&'a Vec<Value>, FormatError> {
    file[key]
        .as_array()
        .ok_or_else(|| FormatError::new("node-link JSON needs a list `nodes`, and a list `edges` or `links`"))
}

fn record(place: Place, entry: &Value) -> Result<Record, FormatError> {
    let attributes = match entry {
        Value::Object(fields) => {
            fields.iter().filter_map(|(key, value)| Some((key.clone(), text_of(value)?))).collect()
        }
        Value::String(_) | Value::Number(_) => Vec::from_iter(text_of(entry).map(|id| ("id".to_owned(), id))),
        _ => return Err(FormatError::at(place, "expected an object in braces")),
    };
    Ok(Record { place, attributes })
}

/// TopoHub gives `{source: {target: volume}}`, by the nodes' ids.
fn read_demands(
    sources: &serde_json::Map<String, Value>,
    ids: &HashMap<&str, NodeId>,
    draft: &mut Draft,
) -> Result<(), FormatError> {
    draft.demands.directions = Directions::Directed;
    for (index, (source, targets)) in sources.iter().enumerate() {
        let place = Place::Entry("graph.demands", index);
        let Value::Object(targets) = targets else {
            draft.faults.add(&place, || {
                format!("the demands of {} must be an object of targets and volumes", quoted(source))
            });
            continue;
        };
        for (target, volume) in targets {
            let ends = [source, target]
                .map(|id| ids.get(id.as_str()).copied().or_else(|| draft.find_node(&place, id)));
            let amount =
                draft.parse_amount(&place, Measure::Volume, &text_of(volume).unwrap_or_default(), None);
            if let [Some(source), Some(target)] = ends {
                draft.connect(
                    Measure::Volume,
                    Connection { place: place.clone(), name: None, ends: [source, target], amount },
                )?;
            }
        }
    }
    Ok(())
}
