//! GNPy's networks in the form of RFC 8345, `ietf-network`, where a fibre is a link and not an element.

use serde_json::Value;

use super::{Element, Step, add_network};
use crate::formats::FormatError;
use crate::formats::draft::Draft;
use crate::formats::error::Place;
use crate::formats::json::text_of;

const LINKS: &str = "ietf-network-topology:link";

pub(in crate::formats) fn recognises(value: &Value) -> bool {
    value[LINKS].is_array()
        || value["network"]
            .as_array()
            .is_some_and(|networks| networks.iter().any(|network| network[LINKS].is_array()))
}

pub(in crate::formats) fn read(value: &Value, draft: &mut Draft) -> Result<(), FormatError> {
    let networks = value["network"].as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    let at = networks.iter().position(|network| network[LINKS].is_array()).unwrap_or_default();
    let others = networks.iter().enumerate().filter(|&(index, _)| index != at);
    let others: Vec<String> =
        others.map(|(_, other)| text_of(&other["network-id"]).unwrap_or_default()).collect();
    draft.note_unused("network", "file", &others);
    let entries = |list: &'static str| {
        networks.get(at).and_then(|network| network[list].as_array()).into_iter().flatten().enumerate()
    };
    let (mut elements, mut steps) = (Vec::new(), Vec::new());
    for (index, node) in entries("node") {
        let kind =
            ["transceiver", "amplifier", "attenuator"].into_iter().find(|kind| part(node, kind).is_some());
        let uid = text_of(&node["node-id"]).unwrap_or_default();
        let mut element = Element::new(Place::Entry("node", index), uid, kind.unwrap_or("roadm"));
        element.location = part(node, "geo-location").unwrap_or(element.location);
        elements.push(element);
    }
    for (index, link) in entries(LINKS) {
        let place = Place::Entry(LINKS, index);
        let [source, target] = [&link["source"]["source-node"], &link["destination"]["dest-node"]]
            .map(|end| text_of(end).unwrap_or_default());
        if part(link, "patch").is_some() {
            steps.push(Step { place, ends: [source, target] });
            continue;
        }
        let uid = text_of(&link["link-id"]).unwrap_or_default();
        steps.extend(
            [[source, uid.clone()], [uid.clone(), target]].map(|ends| Step { place: place.clone(), ends }),
        );
        let mut fibre = Element::new(place, uid, "fiber");
        fibre.length =
            part(link, "fiber").and_then(|fibre| text_of(&fibre["length"])).map(|km| format!("{km} km"));
        elements.push(fibre);
    }
    add_network(elements, &steps, draft)
}

/// The field of that name, whichever module it is from.
fn part<'a>(entry: &'a Value, name: &str) -> Option<&'a Value> {
    entry.as_object()?.iter().find(|(key, _)| key.rsplit(':').next() == Some(name)).map(|(_, value)| value)
}
