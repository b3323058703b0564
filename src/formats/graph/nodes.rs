//! The names and places of a graph's nodes.

use std::collections::HashMap;

use super::{Record, headers};
use crate::formats::FormatError;
use crate::formats::draft::{Draft, Frame};
use crate::formats::error::quoted;
use crate::formats::header::{Fit, Header, Role};
use crate::formats::table::coordinate;
use crate::formats::table::list::Ids;
use crate::formats::units::plain_number;
use crate::network::NodeId;
use crate::text::count;

/// Adds the nodes to `draft`, and gives the node of each id.
pub(super) fn add<'a>(nodes: &'a [Record], draft: &mut Draft) -> Result<Ids<'a>, FormatError> {
    if nodes.is_empty() {
        return Ok(Ids::new());
    }
    let headers = headers(nodes)?;
    let mut used = naming(&headers, draft);
    let (ids, added) = name(nodes, &used, draft)?;
    if !draft.for_demands {
        used.extend(locate(&added, &headers, draft));
        let unused = headers
            .iter()
            .map(|header| &*header.text)
            .filter(|name| !used.iter().any(|used| used.eq_ignore_ascii_case(name)));
        draft.note_unused("attribute", "nodes", &unused.collect::<Vec<_>>());
    }
    Ok(ids)
}

/// The attributes that name a node, the best first.
fn naming<'h>(headers: &'h [Header], draft: &Draft) -> Vec<&'h str> {
    let chosen = draft.choices.ranked(Role::Node, headers).into_iter().filter(|&(fit, _)| fit == Fit::Chosen);
    let chosen =
        chosen.map(|(_, at)| &headers[at]).inspect(|header| draft.choices.confirm(Role::Node, header));
    chosen.map(|header| &*header.text).chain(["label", "name", "id"]).collect()
}

type Added<'a> = Vec<(&'a Record, NodeId)>;

/// A node goes by its label, by `label#id` where the label is not its alone, and by its id where it has none.
fn name<'a>(
    nodes: &'a [Record],
    naming: &[&str],
    draft: &mut Draft,
) -> Result<(Ids<'a>, Added<'a>), FormatError> {
    let labels: Vec<_> = nodes.iter().map(|node| naming.iter().find_map(|name| node.get(name))).collect();
    let mut uses: HashMap<&str, usize> = HashMap::new();
    labels.iter().flatten().for_each(|label| *uses.entry(label).or_default() += 1);
    let (mut ids, mut added, mut shared) = (Ids::new(), Vec::new(), Vec::new());
    for (node, label) in nodes.iter().zip(labels) {
        let (Some(id), Some(label)) = (node.get("id").or(label), label) else {
            draft.faults.add(&node.place, || "the node has no `id`; add one".to_owned());
            continue;
        };
        let mut name = label.to_owned();
        if ids.contains_key(id) {
            draft
                .faults
                .add(&node.place, || format!("two nodes have the id {}; give each its own", quoted(id)));
            continue;
        } else if uses[label] > 1 && label != id {
            name = format!("{label}#{id}");
            shared.push(name.clone());
        }
        if let Some(number) = draft.add_node(&node.place, &name)? {
            ids.insert(id, number);
            added.push((node, number));
        }
    }
    draft.sites.add_other_names(ids.iter().map(|(&id, &node)| (id, node)).collect());
    if let Some(example) = shared.first() {
        draft.note(format!(
            "{} with a repeated label named by label and id, as {}",
            count(shared.len(), "node"),
            quoted(example)
        ));
    }
    Ok((ids, added))
}

/// Gives the attributes that were read.
fn locate<'h>(nodes: &Added, headers: &'h [Header], draft: &mut Draft) -> Vec<&'h str> {
    let best = |role| {
        let header = &headers[draft.choices.ranked(role, headers).first()?.1];
        draft.choices.confirm(role, header);
        Some(&*header.text)
    };
    let (frame, axes) = match [Role::Longitude, Role::Latitude, Role::X, Role::Y].map(best) {
        [Some(east), Some(north), ..] => (Frame::Degrees, Some([east, north])),
        [.., Some(x), Some(y)] => (Frame::Unstated, Some([x, y])),
        _ => (Frame::Unstated, None),
    };
    draft.frame = frame;
    // The ways in which programs write "no number".
    let is_stated =
        |value: &&str| !["nan", "none", "null"].iter().any(|blank| value.eq_ignore_ascii_case(blank));
    for &(node, id) in nodes {
        let position = match axes.map(|axes| axes.map(|axis| node.get(axis).filter(is_stated))) {
            Some([Some(x), Some(y)]) => coordinate(x).zip(coordinate(y)).map(Into::into).or_else(|| {
                draft.fault(&node.place, || {
                    format!("the coordinates {} and {} must be numbers", quoted(x), quoted(y))
                })
            }),
            Some(_) => None,
            None => pair(node),
        };
        if let Some(position) = position {
            draft.locate(id, position);
        }
    }
    axes.map_or(PAIRS.to_vec(), Vec::from)
}

/// The attributes that hold both coordinates.
const PAIRS: [&str; 3] = ["pos", "position", "coordinates"];

/// The first two numbers under such an attribute, whether it is a list, is repeated, or is text such as `(1.5, 2)`.
fn pair(node: &Record) -> Option<[f64; 2]> {
    PAIRS.iter().find_map(|name| {
        let values = node.attributes.iter().filter(|(key, _)| key.eq_ignore_ascii_case(name));
        let mut numbers = values
            .flat_map(|(_, value)| value.split([',', ' ', '(', ')', '[', ']', '!']))
            .filter_map(plain_number);
        Some([numbers.next()?, numbers.next()?])
    })
}
