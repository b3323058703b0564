//! GNPy's topologies: ROADMs are the nodes, and each chain of fibres and amplifiers between two is a directed link.

pub(super) mod ietf;

use std::collections::{BTreeSet, HashMap};

use serde_json::Value;

use super::FormatError;
use super::draft::{Connection, Directions, Draft, Frame};
use super::error::{Place, quoted};
use super::json::text_of;
use super::units::{Measure, plain_number};
use crate::network::NodeId;
use crate::text::{count, nearest};

struct Element<'a> {
    place: Place,
    uid: String,
    kind: String,
    location: &'a Value,
    /// A fibre's, with its unit.
    length: Option<String>,
    next: Vec<usize>,
    /// Whether it is connected straight to a ROADM.
    at_roadm: bool,
    node: Option<NodeId>,
    /// Whether a chain has run through it.
    walked: bool,
}

/// A connection from one element to the next, by their `uid`s.
struct Step {
    place: Place,
    ends: [String; 2],
}

impl Element<'_> {
    fn new(place: Place, uid: String, kind: &str) -> Self {
        let kind = kind.to_lowercase();
        Self {
            place,
            uid,
            kind,
            location: &Value::Null,
            length: None,
            next: Vec::new(),
            at_roadm: false,
            node: None,
            walked: false,
        }
    }

    fn is_fibre(&self) -> bool {
        self.kind.ends_with("fiber")
    }
}

pub(super) fn recognises(value: &Value) -> bool {
    value["elements"].is_array()
}

pub(super) fn read(topology: &Value, draft: &mut Draft) -> Result<(), FormatError> {
    let (Some(elements), Some(connections)) =
        (topology["elements"].as_array(), topology["connections"].as_array())
    else {
        return Err(FormatError::new("a GNPy topology needs the lists `elements` and `connections`"));
    };
    let keys = topology.as_object().into_iter().flatten().map(|(key, _)| key);
    let unused: Vec<&String> =
        keys.filter(|key| !["elements", "connections"].contains(&key.as_str())).collect();
    draft.note_unused("key", "file", &unused);
    draft.note_unused("key", "elements", &unused_keys(elements));
    let elements = elements.iter().enumerate().map(|(index, fields)| {
        let (uid, parameters) = (text_of(&fields["uid"]).unwrap_or_default(), &fields["params"]);
        let unit = parameters["length_units"].as_str().unwrap_or_default();
        Element {
            location: &fields["metadata"]["location"],
            length: text_of(&parameters["length"]).map(|length| format!("{length} {unit}")),
            ..Element::new(Place::Entry("elements", index), uid, fields["type"].as_str().unwrap_or_default())
        }
    });
    let steps = connections.iter().enumerate().map(|(index, connection)| Step {
        place: Place::Entry("connections", index),
        ends: ["from_node", "to_node"].map(|end| text_of(&connection[end]).unwrap_or_default()),
    });
    add_network(elements.collect(), &steps.collect::<Vec<_>>(), draft)
}

/// The keys of the elements and of their `params` that play no part.
fn unused_keys(elements: &[Value]) -> Vec<&String> {
    let used = ["uid", "type", "metadata", "params", "length", "length_units"];
    let objects =
        elements.iter().flat_map(|element| [element, &element["params"]]).filter_map(Value::as_object);
    let keys = objects.flat_map(|object| object.keys()).filter(|key| !used.contains(&key.as_str()));
    keys.collect::<BTreeSet<_>>().into_iter().collect()
}

fn add_network(mut elements: Vec<Element>, steps: &[Step], draft: &mut Draft) -> Result<(), FormatError> {
    connect(&mut elements, steps, draft)?;
    draft.frame = Frame::Degrees;
    draft.links.directions = Directions::Directed;
    add_nodes(&mut elements, draft)?;
    for start in 0..elements.len() {
        let Some(source) = elements[start].node else { continue };
        for first in elements[start].next.clone() {
            if let Some(link) = follow(source, first, &mut elements, draft) {
                draft.connect(Measure::Length, link)?;
            }
        }
    }
    let strays: Vec<&Element> =
        elements.iter().filter(|element| element.is_fibre() && !element.walked).collect();
    if let Some(first) = strays.first() {
        draft.note(format!(
            "{} on no way from one node to another dropped, as {}",
            count(strays.len(), "fibre"),
            quoted(&first.uid)
        ));
    }
    Ok(())
}

fn connect(elements: &mut [Element], steps: &[Step], draft: &mut Draft) -> Result<(), FormatError> {
    let mut positions = HashMap::new();
    for (index, Element { place, uid, .. }) in elements.iter().enumerate() {
        if uid.is_empty() || positions.insert(uid.clone(), index).is_some() {
            return Err(FormatError::at(
                place.clone(),
                format_args!("each element needs an id of its own, not {}", quoted(uid)),
            ));
        }
    }
    for step in steps {
        let ends = step.ends.each_ref().map(|uid| {
            positions.get(uid).copied().or_else(|| {
                draft.fault(&step.place, || {
                    let near = nearest(&quoted(uid), elements.iter().map(|element| &*element.uid));
                    let advice = near.map_or_else(
                        || "add it".to_owned(),
                        |near| format!("did you mean {}?", quoted(near)),
                    );
                    format!("there is no element {}; {advice}", quoted(uid))
                })
            })
        });
        if let [Some(from), Some(to)] = ends {
            elements[from].next.push(to);
            elements[from].at_roadm |= elements[to].kind == "roadm";
            elements[to].at_roadm |= elements[from].kind == "roadm";
        }
    }
    for element in elements {
        element.next.sort_unstable();
        element.next.dedup();
    }
    draft.faults.check()
}

/// A transceiver is a node only in a network without ROADMs, or where it ends a line by itself.
fn add_nodes(elements: &mut [Element], draft: &mut Draft) -> Result<(), FormatError> {
    let mut on_a_line = vec![false; elements.len()];
    for (index, element) in elements.iter().enumerate() {
        element.next.iter().for_each(|&next| on_a_line[next] = true);
        on_a_line[index] |= !element.next.is_empty();
    }
    let mut cities = Vec::new();
    for (index, element) in elements.iter_mut().enumerate() {
        if element.kind == "roadm" || (element.kind == "transceiver" && !element.at_roadm && on_a_line[index])
        {
            element.node = draft.add_node(&element.place, &element.uid)?;
        }
        let Some(node) = element.node else { continue };
        let location = element.location;
        if let [Some(east), Some(north)] =
            ["longitude", "latitude"].map(|axis| plain_number(&text_of(&location[axis])?))
        {
            draft.locate(node, [east, north]);
        }
        cities.extend(location["city"].as_str().map(|city| (city, node)));
    }
    draft.sites.add_other_names(cities);
    Ok(())
}

/// The link that leaves `source` through the element `first`, if its chain reaches a node.
fn follow(source: NodeId, first: usize, elements: &mut [Element], draft: &mut Draft) -> Option<Connection> {
    let (mut at, mut km, mut name, mut chain) = (first, 0.0, None, Vec::new());
    let target = loop {
        let element = &mut elements[at];
        if let Some(node) = element.node {
            break Some(node);
        } else if element.kind == "transceiver" || element.next.is_empty() {
            break None;
        } else if element.walked || element.next.len() > 1 {
            return draft.fault(&element.place, || {
                format!(
                    "lines meet or part at {}, which is no ROADM; give each direction its own elements",
                    quoted(&element.uid)
                )
            });
        }
        element.walked = true;
        chain.push(at);
        if element.is_fibre() {
            km += fibre_length(element, draft)?;
            name.get_or_insert_with(|| element.uid.clone());
        }
        at = element.next[0];
    };
    // A chain that leads nowhere is noted by its fibres. It is cut, so that no other walk runs down it again.
    if target.is_none() {
        for &element in &chain {
            elements[element].walked = false;
            elements[element].next.clear();
        }
    }
    Some(Connection { name, ..Connection::new(elements[first].place.clone(), [source, target?], Some(km)) })
}

fn fibre_length(fibre: &Element, draft: &mut Draft) -> Option<f64> {
    match &fibre.length {
        Some(length) => draft.parse_amount(&fibre.place, Measure::Length, length, None),
        None => {
            draft.fault(&fibre.place, || format!("the fibre {} has no `length`; add one", quoted(&fibre.uid)))
        }
    }
}
