//! Graph formats. Each parser gives nodes, edges and demands as records; edges and demands are then read as tables are.

mod drawing;
pub(super) mod edge_list;
pub(super) mod geojson;
pub(super) mod gml;
pub(super) mod graphml;
pub(super) mod net2plan;
mod net2plan_risks;
pub(super) mod node_link;
mod nodes;

use std::collections::HashSet;

use super::draft::{Directions, Draft};
use super::error::Place;
use super::header::{Header, Role};
use super::table::Table;
use super::table::list::{Ids, read_records};
use super::units::Measure;
use super::{FormatError, limits};
use crate::network;

#[derive(Default)]
pub(super) struct Graph {
    /// `None` where the file does not say.
    directed: Option<bool>,
    /// Whether the file says that it has parallel edges.
    is_multigraph: Option<bool>,
    nodes: Vec<Record>,
    edges: Vec<Record>,
    /// Units that hold for the whole file, as `length_unit: m`.
    captions: Vec<String>,
    /// The file's own keys that play no part.
    unused: Vec<String>,
}

/// A node, an edge or a demand. The attributes of an inner list or object have names such as `fibre.length`.
pub(super) struct Record {
    pub place: Place,
    pub attributes: Vec<(String, String)>,
}

impl Record {
    fn new(place: Place) -> Self {
        Self { place, attributes: Vec::new() }
    }

    fn check_size(&self) -> Result<(), FormatError> {
        limits::check(self.attributes.len(), limits::FIELDS, "attributes of a node or link")
    }

    /// The first value of that name that is not blank.
    fn get(&self, name: &str) -> Option<&str> {
        let named = self.attributes.iter().filter(|(key, _)| key.eq_ignore_ascii_case(name));
        named.map(|(_, value)| value.trim()).find(|value| !value.is_empty())
    }

    fn set(&mut self, name: &str, value: impl ToString) {
        self.attributes.push((name.to_owned(), value.to_string()));
    }
}

/// The name of the attribute `key` within `outer`. What only wraps the attributes adds nothing to their names.
fn nested_name(outer: &str, key: &str) -> String {
    let wraps = ["", "data", "properties", "attributes", "attrs", "params"].contains(&outer);
    let outer = limits::clipped(outer);
    if wraps { key.to_owned() } else { format!("{outer}.{key}") }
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

    /// Takes in an attribute of the graph as a whole.
    fn describe(&mut self, key: &str, value: &str) {
        let is_true = ["1", "true"].contains(&value);
        match &*key.to_ascii_lowercase() {
            "directed" => self.directed = Some(is_true),
            "multigraph" => self.is_multigraph = Some(is_true),
            _ if Header::new(key).fit(Role::Unit).is_some() && self.captions.len() < limits::FIELDS => {
                self.captions.push(format!("{key}: {value}"));
            }
            _ => {
                let is_caption = Header::new(key).is_prose() && self.captions.len() < limits::FIELDS;
                self.captions.extend(is_caption.then(|| value.to_owned()));
                self.unused.push(key.to_owned());
            }
        }
    }

    pub fn add_to(&self, draft: &mut Draft) -> Result<(), FormatError> {
        self.add_with_ids(draft).map(drop)
    }

    /// Adds the graph to `draft`, and gives the node of each id.
    fn add_with_ids(&self, draft: &mut Draft) -> Result<Ids<'_>, FormatError> {
        let ids = nodes::add(&self.nodes, draft)?;
        if draft.for_demands {
            return Ok(ids);
        }
        // Two edges between two nodes of an undirected graph without parallel edges can only be one link.
        draft.links.directions = match (self.directed, self.is_multigraph) {
            (Some(true), _) => Directions::Directed,
            (Some(false), None) | (_, Some(true)) => Directions::Undirected,
            _ => Directions::Unstated,
        };
        self.read(&self.edges, Measure::Length, &ids, draft)?;
        draft.note_unused("key", "file", &self.unused);
        Ok(ids)
    }

    /// Adds `records` as links or as demands.
    fn read(
        &self,
        records: &[Record],
        measure: Measure,
        ids: &Ids,
        draft: &mut Draft,
    ) -> Result<(), FormatError> {
        if records.is_empty() {
            return Ok(());
        }
        read_records(&table(records, &self.captions, draft)?, measure, ids, draft)
    }
}

fn table(records: &[Record], captions: &[String], draft: &Draft) -> Result<Table, FormatError> {
    let headers = headers(records)?;
    let mut is_list = vec![false; headers.len()];
    for (_, at) in [Role::Risk, Role::Taken].into_iter().flat_map(|role| draft.choices.ranked(role, &headers))
    {
        is_list[at] = true;
    }
    Ok(Table::of_records(&names(records)?, records, captions, &is_list))
}

/// The names of the attributes that any of the records has, in the order met.
fn names(records: &[Record]) -> Result<Vec<&str>, FormatError> {
    let mut seen = HashSet::new();
    let all = records.iter().flat_map(|record| &record.attributes).map(|(name, _)| name.as_str());
    let names: Vec<&str> = all.filter(|name| seen.insert(*name)).take(limits::FIELDS + 1).collect();
    limits::check(names.len(), limits::FIELDS, "different attributes").map(|()| names)
}

fn headers(records: &[Record]) -> Result<Vec<Header>, FormatError> {
    Ok(names(records)?.into_iter().map(Header::new).collect())
}
