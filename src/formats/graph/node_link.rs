//! JSON with lists of nodes and links, as NetworkX, D3, Cytoscape, TopoHub and simulators write it.

use serde_json::{Map, Value};

use super::{Graph, Record, nested_name};
use crate::formats::draft::{Connection, Directions, Draft};
use crate::formats::error::{Place, quoted};
use crate::formats::header::{Fit, Header, Role};
use crate::formats::json::text_of;
use crate::formats::table::list::Ids;
use crate::formats::table::{self, Purpose};
use crate::formats::units::Measure;
use crate::formats::{FormatError, limits};

const NODES: [&str; 4] = ["nodes", "vertices", "sites", "node"];
const LINKS: [&str; 9] =
    ["edges", "links", "fibres", "fibers", "spans", "arcs", "edge", "link", "connections"];
/// The objects whose keys describe the graph as a whole.
const DESCRIPTIONS: [&str; 8] = ["graph", "data", "meta", "metadata", "units", "settings", "config", "info"];
const DEMANDS: [&str; 4] = ["demands", "services", "requests", "traffic"];
const RISKS: [&str; 3] = ["risks", "srlgs", "srgs"];

/// The first of `names` under which `file` has a list or an object, with that value.
fn find<'a>(file: &'a Value, names: &[&'static str]) -> Option<(&'static str, &'a Value)> {
    let fields =
        || file.as_object().into_iter().flatten().filter(|(_, value)| value.is_array() || value.is_object());
    names.iter().find_map(|&name| Some((name, fields().find(|(key, _)| key.eq_ignore_ascii_case(name))?.1)))
}

pub(in crate::formats) fn recognises(file: &Value) -> bool {
    [&NODES[..], &LINKS, &DEMANDS]
        .iter()
        .any(|names| find(file, names).is_some_and(|(_, list)| list.is_array()))
        || (find(file, &NODES).is_some() && find(file, &LINKS).is_some())
        || file["elements"][0]["data"].is_object()
}

pub(in crate::formats) fn read(file: &Value, draft: &mut Draft) -> Result<(), FormatError> {
    let mut graph = Graph::default();
    let [nodes, links, demands] = [&NODES[..], &LINKS, &DEMANDS].map(|names| find(file, names));
    // Cytoscape may keep nodes and edges in one list.
    let mixed = find(file, &["elements"]).filter(|_| nodes.is_none() && links.is_none());
    if links.is_none() && mixed.is_none() && !draft.for_demands {
        return Err(FormatError::new("node-link JSON needs a list `edges` or `links`"));
    }
    let (mut edges, loose_nodes): (Vec<_>, _) =
        records(mixed)?.into_iter().partition(|entry| entry.get("source").is_some());
    edges.extend(records(links)?);
    let mut listed = records(nodes)?;
    listed.extend(loose_nodes);
    give_ids(&mut listed, &edges)?;
    listed.into_iter().try_for_each(|node| graph.add_node(node))?;
    edges.into_iter().try_for_each(|edge| graph.add_edge(edge))?;
    let by_source = file["graph"]["demands"].as_object();
    let risks = find(file, &RISKS).or_else(|| find(&file["graph"], &RISKS));
    let used: Vec<&str> =
        [nodes, links, demands, mixed, risks].into_iter().flatten().map(|(name, _)| name).collect();
    for (key, value) in
        file.as_object().into_iter().flatten().filter(|(key, _)| !used.contains(&&*key.to_ascii_lowercase()))
    {
        match value.as_object().filter(|_| DESCRIPTIONS.contains(&&**key)) {
            Some(inner) => {
                for (name, value) in inner.iter().filter(|(name, _)| {
                    (by_source.is_none() || *name != "demands") && risks.is_none_or(|(list, _)| *name != list)
                }) {
                    let name = nested_name(if key == "units" { key } else { "" }, name);
                    graph.describe(&name, &text_of(value).unwrap_or_default());
                }
            }
            None => graph.describe(key, &text_of(value).filter(|_| !value.is_array()).unwrap_or_default()),
        }
    }
    let ids = graph.add_with_ids(draft)?;
    read_risks(risks.filter(|_| !draft.for_demands), draft)?;
    draft.faults.check()?;
    if let Some(sources) = by_source {
        draft.note_unused("key", "file", Vec::from_iter(demands.map(|(name, _)| name)).as_slice());
        return read_by_source(sources, &ids, draft);
    }
    let Some((name, _)) = demands else { return Ok(()) };
    draft.demands.directions = Directions::Unstated;
    let outcome = records(demands).and_then(|records| graph.read(&records, Measure::Volume, &ids, draft));
    match outcome.and(draft.faults.check()) {
        // Nothing is assumed where the user asked for this file's demands, and the list has that name.
        Ok(()) if draft.for_demands && name == "demands" => {}
        Ok(()) => draft.note(format!("the list `{name}` read as the demands")),
        Err(error) if draft.for_demands => return Err(error),
        // The network is of use without them, and the list may be meant as something else.
        Err(error) => {
            draft.clear_demands();
            draft.note(format!("`{name}` not used, as it does not read as demands: {}", error.first_fault()));
        }
    }
    Ok(())
}

/// Reads the file of `--risks`.
pub(in crate::formats) fn read_risks_alone(file: &Value, draft: &mut Draft) -> Result<(), FormatError> {
    let list = find(file, &RISKS).ok_or_else(|| FormatError::new("this JSON has no list `risks`"))?;
    read_risks(Some(list), draft)
}

/// Reads a list of risks as the rows of a table of them.
fn read_risks(list: Option<(&'static str, &Value)>, draft: &mut Draft) -> Result<(), FormatError> {
    match &records(list)?[..] {
        [] => Ok(()),
        risks => table::read(&super::table(risks, &[], draft)?, Purpose::Risks, draft),
    }
}

/// Nodes without an `id` go by the attribute that the edges use, or else by their position, as in D3's older files.
fn give_ids(nodes: &mut [Record], edges: &[Record]) -> Result<(), FormatError> {
    let headers = super::headers(nodes)?;
    let fits =
        |header: &&Header| header.fit(Role::Node).is_some() || ["uid", "index"].contains(&&*header.text);
    let is_used = |name: &&Header| {
        let ends = edges
            .iter()
            .take(1)
            .flat_map(|edge| &edge.attributes)
            .filter(|(key, _)| Header::new(key).fit(Role::Source).is_some());
        ends.take(1).any(|(_, end)| nodes.iter().any(|node| node.get(&name.text) == Some(end)))
    };
    let is_label = |header: &&Header| ["label", "name"].contains(&&*header.text.to_lowercase());
    let key = headers
        .iter()
        .filter(fits)
        .filter(|header| !is_label(header))
        .filter(is_used)
        .min_by_key(|header| header.fit(Role::Node).unwrap_or(Fit::Usual));
    for (index, node) in nodes.iter_mut().enumerate().filter(|(_, node)| node.get("id").is_none()) {
        let own = key.and_then(|key| node.attributes.iter_mut().find(|(name, _)| *name == key.text));
        match own {
            Some((name, _)) => "id".clone_into(name),
            None => node.set("id", index),
        }
    }
    Ok(())
}

/// The entries of a list, or of an object whose keys are their ids.
fn records(found: Option<(&'static str, &Value)>) -> Result<Vec<Record>, FormatError> {
    let Some((name, entries)) = found else { return Ok(Vec::new()) };
    let listed = entries.as_array().into_iter().flatten().map(|entry| (None, entry));
    let keyed = entries.as_object().into_iter().flatten().map(|(id, entry)| (Some(id), entry));
    let mut bytes = 0;
    let read = |(index, (id, entry)): (usize, (Option<&String>, &Value))| {
        let mut record = Record::new(Place::Entry(name, index));
        match entry {
            Value::Object(fields) => {
                flatten("", fields, &mut record)?;
                if !RISKS.contains(&name) {
                    part_ends(fields, &mut record);
                }
            }
            Value::String(_) | Value::Number(_) if id.is_none() => {
                record.set("id", text_of(entry).unwrap_or_default())
            }
            Value::Array(_) if NODES.contains(&name) => {
                record.set(if id.is_some() { "pos" } else { "id" }, entry)
            }
            Value::Array(_) if RISKS.contains(&name) => record.set("links", entry),
            Value::Array(items) if items.len() <= 3 => {
                let amount = if DEMANDS.contains(&name) { "volume" } else { "weight" };
                for (key, item) in ["source", "target", amount].into_iter().zip(items) {
                    match item {
                        Value::Object(fields) => flatten("", fields, &mut record)?,
                        _ => record.set(key, text_of(item).unwrap_or_default()),
                    }
                }
            }
            _ => return Err(FormatError::at(record.place, "expected an object in braces")),
        }
        record.attributes.extend(id.map(|id| ("id".to_owned(), id.clone())));
        // Inner attributes repeat the names of the outer ones.
        bytes += record.attributes.iter().map(|(name, _)| name.len()).sum::<usize>();
        limits::check(bytes, limits::JSON_BYTES, "bytes of attributes").map(|()| record)
    };
    listed.chain(keyed).enumerate().map(read).collect()
}

/// Reads a list of two, as `"endpoints": ["Mill", "Quay"]`, as the source and the target.
fn part_ends(fields: &Map<String, Value>, record: &mut Record) {
    for key in ["endpoints", "ends", "nodes"] {
        if let (Some([source, target]), None) =
            (fields.get(key).and_then(Value::as_array).map(Vec::as_slice), record.get("source"))
        {
            record.attributes.retain(|(name, _)| name != key);
            record.set("source", text_of(source).unwrap_or_default());
            record.set("target", text_of(target).unwrap_or_default());
        }
    }
}

/// Adds the plain fields, and after them those of inner objects.
pub(super) fn flatten(
    outer: &str,
    fields: &Map<String, Value>,
    record: &mut Record,
) -> Result<(), FormatError> {
    record
        .attributes
        .extend(fields.iter().filter_map(|(key, value)| Some((nested_name(outer, key), text_of(value)?))));
    record.check_size()?;
    let mut inner = fields.iter().filter_map(|(key, value)| Some((key, value.as_object()?)));
    inner.try_for_each(|(key, fields)| flatten(&nested_name(outer, key), fields, record))
}

/// TopoHub gives `{source: {target: volume}}`, by the nodes' ids.
fn read_by_source(sources: &Map<String, Value>, ids: &Ids, draft: &mut Draft) -> Result<(), FormatError> {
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
                draft.connect(Measure::Volume, Connection::new(place.clone(), [source, target], amount))?;
            }
        }
    }
    Ok(())
}
