//! Finds the network in JSON that is no instance, at the top or within the objects that an API wraps it in.

use serde_json::Value;

use super::draft::Draft;
use super::graph::{geojson, node_link};
use super::{FormatError, gnpy};

/// How many objects may wrap a network.
const WRAPPERS: usize = 4;

type Reader = fn(&Value, &mut Draft) -> Result<(), FormatError>;

pub(super) fn read(file: &Value, draft: &mut Draft) -> Result<(), FormatError> {
    let mut unused = Vec::new();
    let (network, read) = find(file, WRAPPERS, &mut unused).ok_or_else(|| {
        FormatError::new(
            "this JSON holds no network: an instance has `format`, node-link data has `nodes` and `links`, \
             GeoJSON has `features`, and GNPy has `elements`",
        )
    })?;
    draft.note_unused("key", "file's outer objects", &unused);
    read(network, draft)
}

fn find<'a>(value: &'a Value, depth: usize, unused: &mut Vec<&'a str>) -> Option<(&'a Value, Reader)> {
    if gnpy::ietf::recognises(value) {
        return Some((value, gnpy::ietf::read));
    } else if geojson::recognises(value) {
        return Some((value, geojson::read));
    } else if node_link::recognises(value) && !(gnpy::recognises(value) && value["connections"].is_array()) {
        return Some((value, node_link::read));
    } else if gnpy::recognises(value) {
        return Some((value, gnpy::read));
    }
    let fields = value.as_object().filter(|_| depth > 0)?;
    // An API's message may hold its requests or equipment before its topology.
    let mut inner: Vec<_> = fields.iter().collect();
    inner.sort_by_key(|(key, _)| {
        !["topology", "network", "graph", "elements"].iter().any(|word| key.contains(word))
    });
    let (key, found) = inner.into_iter().find_map(|(key, inner)| {
        let only = inner.as_array().filter(|entries| entries.len() == 1).map(|entries| &entries[0]);
        Some((key, find(only.unwrap_or(inner), depth - 1, unused)?))
    })?;
    unused.extend(fields.keys().filter(|other| *other != key).map(String::as_str));
    Some(found)
}
