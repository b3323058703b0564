//! General graph formats. Each parser gives nodes and edges with attributes; what the attributes mean is decided here.

pub(super) mod gml;
pub(super) mod graphml;
pub(super) mod node_link;

use std::collections::{BTreeSet, HashMap, HashSet};

use super::draft::{Connection, Directions, Draft, Frame};
use super::error::{Place, quoted, some_of};
use super::header::{Fit, Header, Role};
use super::units::{Measure, plain_number};
use super::{FormatError, limits};
use crate::network::{self, NodeId};
use crate::text::count;

#[derive(Default)]
pub(super) struct Graph {
    directed: bool,
    nodes: Vec<Record>,
    edges: Vec<Record>,
}

/// A node, with its `id`, or an edge, with its `source` and `target`, among the attributes.
struct Record {
    place: Place,
    attributes: Vec<(String, String)>,
}

impl Record {
    /// The first value of that name that is not blank.
    fn get(&self, name: &str) -> Option<&str> {
        let named = self.attributes.iter().filter(|(key, _)| key.eq_ignore_ascii_case(name));
        named.map(|(_, value)| value.trim()).find(|value| !value.is_empty())
    }

    /// As [`Record::get`], passing over the ways in which programs write "no number".
    fn get_number(&self, name: &str) -> Option<&str> {
        self.get(name)
            .filter(|value| !["nan", "none", "null"].iter().any(|blank| value.eq_ignore_ascii_case(blank)))
    }

    /// The first two numbers under `pos`, whether it is a list, a repeated attribute or text such as `(1.5, 2)`.
    fn pos(&self) -> Option<[f64; 2]> {
        let values = self.attributes.iter().filter(|(key, _)| key.eq_ignore_ascii_case("pos"));
        let mut numbers = values
            .flat_map(|(_, value)| value.split([',', ' ', '(', ')', '[', ']', '!']))
            .filter_map(plain_number);
        Some([numbers.next()?, numbers.next()?])
    }
}

impl Graph {
    fn add_node(&mut self, node: Record) -> Result<(), FormatError> {
        self.nodes.push(node);
        limits::check(self.nodes.len(), network::limits::NODES, "nodes")
    }

    fn add_edge(&mut self, edge: Record) -> Result<(), FormatError> {
        self.edges.push(edge);
        limits::check(self.edges.len().div_ceil(2), network::limits::LINKS, "links")
    }

    pub fn add_to(&self, draft: &mut Draft) -> Result<(), FormatError> {
        self.add_with_ids(draft).map(drop)
    }

    /// Adds the graph to `draft`, and gives the node of each id.
    fn add_with_ids(&self, draft: &mut Draft) -> Result<HashMap<&str, NodeId>, FormatError> {
        let ids = self.name_nodes(draft)?;
        self.locate_nodes(&ids, draft)?;
        self.add_links(&ids, draft)?;
        Ok(ids)
    }

    /// A node goes by its label, by `label#id` where the label is not its alone, and by its id where it has none.
    fn name_nodes(&self, draft: &mut Draft) -> Result<HashMap<&str, NodeId>, FormatError> {
        let headers = headers(&self.nodes)?;
        let chosen =
            draft.columns.ranked(Role::Node, &headers).into_iter().filter(|&(fit, _)| fit == Fit::Chosen);
        let naming: Vec<&str> =
            chosen.map(|(_, at)| &*headers[at].text).chain(["label", "name", "id"]).collect();
        let labels: Vec<_> =
            self.nodes.iter().map(|node| naming.iter().find_map(|name| node.get(name))).collect();
        let mut uses: HashMap<&str, usize> = HashMap::new();
        labels.iter().flatten().for_each(|label| *uses.entry(label).or_default() += 1);
        let (mut ids, mut shared) = (HashMap::new(), Vec::new());
        for (node, label) in self.nodes.iter().zip(labels) {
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
            ids.extend(draft.add_node(&node.place, &name)?.map(|added| (id, added)));
        }
        draft.sites.add_other_names(ids.iter().map(|(&id, &node)| (id, node)).collect());
        if let Some(example) = shared.first() {
            draft.note(format!(
                "{} with a repeated label named by label and id, as {}",
                count(shared.len(), "node"),
                quoted(example)
            ));
        }
        Ok(ids)
    }

    fn locate_nodes(&self, ids: &HashMap<&str, NodeId>, draft: &mut Draft) -> Result<(), FormatError> {
        let headers = headers(&self.nodes)?;
        let best = |role| draft.columns.ranked(role, &headers).first().map(|&(_, at)| &*headers[at].text);
        let (frame, axes) = match [Role::Longitude, Role::Latitude, Role::X, Role::Y].map(best) {
            [Some(east), Some(north), ..] => (Frame::Degrees, Some([east, north])),
            [.., Some(x), Some(y)] => (Frame::Unstated, Some([x, y])),
            _ => (Frame::Unstated, None),
        };
        draft.frame = frame;
        for node in &self.nodes {
            let position = match axes.map(|axes| axes.map(|axis| node.get_number(axis))) {
                Some([Some(x), Some(y)]) => {
                    plain_number(x).zip(plain_number(y)).map(Into::into).or_else(|| {
                        draft.fault(&node.place, || {
                            format!("the coordinates {} and {} must be numbers", quoted(x), quoted(y))
                        })
                    })
                }
                Some(_) => None,
                None => node.pos(),
            };
            if let Some((&id, position)) = node.get("id").and_then(|id| ids.get(id)).zip(position) {
                draft.locate(id, position);
            }
        }
        Ok(())
    }

    fn add_links(&self, ids: &HashMap<&str, NodeId>, draft: &mut Draft) -> Result<(), FormatError> {
        draft.links.directions = if self.directed { Directions::Directed } else { Directions::Undirected };
        let headers = headers(&self.edges)?;
        let mut lengths = draft.columns.ranked(Role::Length, &headers);
        let best = lengths.first().copied();
        lengths.retain(|&(fit, _)| best.is_some_and(|(best, _)| fit == best));
        let naming = self.naming_attribute(&headers, draft);
        let mut used = BTreeSet::from_iter(naming.into_iter().chain(["source", "target", "id", "key"]));
        for edge in &self.edges {
            let ends = ["source", "target"].map(|end| match edge.get(end) {
                Some(id) => ids.get(id).copied().or_else(|| draft.find_node(&edge.place, id)),
                None => draft.fault(&edge.place, || format!("the edge has no `{end}`; add one")),
            });
            let length =
                lengths.iter().find_map(|&(_, at)| Some((&headers[at], edge.get_number(&headers[at].text)?)));
            let amount = length.and_then(|(header, text)| {
                used.insert(&header.text);
                draft.parse_amount(&edge.place, Measure::Length, text, header.unit(Measure::Length))
            });
            if let [Some(source), Some(target)] = ends {
                let name = naming.and_then(|naming| edge.get(naming)).map(str::to_owned);
                draft.connect(
                    Measure::Length,
                    Connection { place: edge.place.clone(), name, ends: [source, target], amount },
                )?;
            }
        }
        if let Some((_, at)) = best.filter(|&(fit, _)| fit > Fit::Usual || lengths.len() > 1) {
            draft.note(format!(
                "the attribute {} read as the length; --column length=NAME changes that",
                quoted(&headers[at].text)
            ));
        }
        let unused: Vec<String> = headers
            .iter()
            .filter(|header| !used.contains(&*header.text))
            .map(|header| header.text.clone())
            .collect();
        if !unused.is_empty() {
            draft.note(format!(
                "{} of links not used: {}",
                count(unused.len(), "attribute"),
                some_of(&unused)
            ));
        }
        draft.unused_link_columns = unused;
        Ok(())
    }

    /// The attribute that names links. NetworkX gives as `id` an edge's number among its parallels, which is no name.
    fn naming_attribute<'a>(&self, headers: &'a [Header], draft: &Draft) -> Option<&'a str> {
        let names_links = |&(fit, at): &(Fit, usize)| {
            let mut seen = HashSet::new();
            let mut values = self.edges.iter().filter_map(|edge| edge.get(&headers[at].text));
            match fit {
                Fit::Chosen => true,
                Fit::Usual => values.all(|value| seen.insert(value) || plain_number(value).is_none()),
                _ => headers[at].mentions("name") && values.all(|value| seen.insert(value)),
            }
        };
        draft
            .columns
            .ranked(Role::Id, headers)
            .into_iter()
            .find(names_links)
            .map(|(_, at)| &*headers[at].text)
    }
}

/// The names of the attributes that any of the records has, in the order met.
fn headers(records: &[Record]) -> Result<Vec<Header>, FormatError> {
    let mut seen = HashSet::new();
    let names = records.iter().flat_map(|record| &record.attributes).filter(|(name, _)| seen.insert(name));
    let headers: Vec<Header> = names.take(limits::FIELDS + 1).map(|(name, _)| Header::new(name, 0)).collect();
    limits::check(headers.len(), limits::FIELDS, "different attributes").map(|()| headers)
}
