//! GNPy's topologies: ROADMs are the nodes, and each chain of fibres and amplifiers between two is a directed link.

use std::collections::HashMap;

use serde_json::Value;

use super::FormatError;
use super::draft::{Connection, Directions, Draft, Frame};
use super::error::{Place, quoted};
use super::json::{Outline, text_of};
use super::units::{Measure, plain_number};
use crate::network::NodeId;
use crate::text::{count, nearest};

/// The key under which GNPy's YANG form holds the same data.
const YANG_KEY: &str = "gnpy-network-topology:topology";

struct Element<'a> {
    uid: String,
    kind: String,
    fields: &'a Value,
    next: Vec<usize>,
    /// Whether it is connected straight to a ROADM.
    at_roadm: bool,
    node: Option<NodeId>,
    /// Whether a chain has run through it.
    walked: bool,
}

impl Element<'_> {
    fn is_fibre(&self) -> bool {
        self.kind.ends_with("fiber")
    }
}

pub(super) fn recognises(outline: &Outline) -> bool {
    outline.get("elements").is_some() || outline.get(YANG_KEY).is_some()
}

pub(super) fn read(file: &Value, draft: &mut Draft) -> Result<(), FormatError> {
    let mut elements = elements(file.get(YANG_KEY).unwrap_or(file), draft)?;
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

/// The elements, with their connections.
fn elements<'a>(topology: &'a Value, draft: &mut Draft) -> Result<Vec<Element<'a>>, FormatError> {
    let (Some(listed), Some(connections)) =
        (topology["elements"].as_array(), topology["connections"].as_array())
    else {
        return Err(FormatError::new("a GNPy topology needs the lists `elements` and `connections`"));
    };
    let mut elements = Vec::new();
    let mut positions = HashMap::new();
    for (index, fields) in listed.iter().enumerate() {
        let uid = text_of(&fields["uid"]).unwrap_or_default();
        if uid.is_empty() || positions.insert(uid.clone(), index).is_some() {
            return Err(FormatError::at(
                Place::Entry("elements", index),
                format_args!("each element needs a `uid` of its own, not {}", quoted(&uid)),
            ));
        }
        let kind = fields["type"].as_str().unwrap_or_default().to_lowercase();
        elements.push(Element {
            uid,
            kind,
            fields,
            next: Vec::new(),
            at_roadm: false,
            node: None,
            walked: false,
        });
    }
    for (index, connection) in connections.iter().enumerate() {
        let ends = ["from_node", "to_node"].map(|end| {
            let uid = text_of(&connection[end]).unwrap_or_default();
            positions.get(&uid).copied().or_else(|| {
                draft.fault(&Place::Entry("connections", index), || {
                    let near = nearest(&quoted(&uid), elements.iter().map(|element| &*element.uid));
                    let advice = near.map_or_else(
                        || "add it".to_owned(),
                        |near| format!("did you mean {}?", quoted(near)),
                    );
                    format!("there is no element {}; {advice}", quoted(&uid))
                })
            })
        });
        if let [Some(from), Some(to)] = ends {
            elements[from].next.push(to);
            elements[from].at_roadm |= elements[to].kind == "roadm";
            elements[to].at_roadm |= elements[from].kind == "roadm";
        }
    }
    for element in &mut elements {
        element.next.sort_unstable();
        element.next.dedup();
    }
    draft.faults.check().map(|()| elements)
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
            element.node = draft.add_node(&Place::Entry("elements", index), &element.uid)?;
        }
        let Some(node) = element.node else { continue };
        let location = &element.fields["metadata"]["location"];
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
        let (element, place) = (&mut elements[at], Place::Entry("elements", at));
        if let Some(node) = element.node {
            break Some(node);
        } else if element.kind == "transceiver" || element.next.is_empty() {
            break None;
        } else if element.walked || element.next.len() > 1 {
            return draft.fault(&place, || {
                format!(
                    "lines meet or part at {}, which is no ROADM; give each direction its own elements",
                    quoted(&element.uid)
                )
            });
        }
        element.walked = true;
        chain.push(at);
        if element.is_fibre() {
            km += fibre_length(element, &place, draft)?;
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
    Some(Connection {
        place: Place::Entry("elements", first),
        name,
        ends: [source, target?],
        amount: Some(km),
    })
}

fn fibre_length(fibre: &Element, place: &Place, draft: &mut Draft) -> Option<f64> {
    let parameters = &fibre.fields["params"];
    let Some(length) = text_of(&parameters["length"]) else {
        return draft.fault(place, || {
            format!("the fibre {} has no `length` in its `params`; add one", quoted(&fibre.uid))
        });
    };
    let unit = parameters["length_units"].as_str().unwrap_or_default();
    draft.parse_amount(place, Measure::Length, &format!("{length} {unit}"), None)
}
