//! GraphML. Attributes are found by their declared names, since the ids of keys differ from file to file.

use std::collections::HashMap;

use roxmltree::{Document, Node};

use super::{Graph, Record};
use crate::formats::xml::{children, descendants, locator, text_of};
use crate::formats::{FormatError, limits};

/// The declarations of attributes.
struct Keys<'a> {
    names: HashMap<&'a str, &'a str>,
    /// The kind of element, the attribute, and its value where an element has none.
    defaults: Vec<[&'a str; 3]>,
}

pub(in crate::formats) fn parse(document: &Document) -> Result<Graph, FormatError> {
    let root = document.root_element();
    let mut place = locator(document.input_text());
    let top =
        children(root, "graph").next().ok_or_else(|| FormatError::new("this GraphML has no `graph`"))?;
    if let Some(second) = children(root, "graph").nth(1) {
        return Err(FormatError::at(place(second), "a second graph starts here; keep one graph a file"));
    }
    if let Some(hyperedge) = descendants(top, "hyperedge").next() {
        return Err(FormatError::at(place(hyperedge), "a hyperedge is no fibre; replace it with edges"));
    }
    let keys = Keys::of(root)?;
    let mut graph =
        Graph { directed: top.attribute("edgedefault").map(|kind| kind == "directed"), ..Graph::default() };
    for data in children(top, "data").take(limits::FIELDS) {
        let key = data.attribute("key").unwrap_or_default();
        graph.describe(keys.names.get(key).unwrap_or(&key), data.text().unwrap_or_default().trim());
    }
    // A short file can give long names and defaults to many elements.
    let (mut values, mut bytes) = (0, 0);
    for element in top.descendants().filter(|element| ["node", "edge"].contains(&element.tag_name().name())) {
        let attributes = keys.attributes(element);
        values += attributes.len();
        bytes += attributes.iter().map(|(name, value)| name.len() + value.len()).sum::<usize>();
        limits::check(values, limits::VALUES, "values")?;
        limits::check(bytes, limits::FILE_BYTES, "bytes of attributes")?;
        let attributes =
            attributes.into_iter().map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
        let record = Record { place: place(element), attributes };
        if element.tag_name().name() == "node" { graph.add_node(record)? } else { graph.add_edge(record)? }
    }
    Ok(graph)
}

impl<'a> Keys<'a> {
    fn of(root: Node<'a, 'a>) -> Result<Self, FormatError> {
        limits::check(children(root, "key").count(), limits::FIELDS, "different attributes")?;
        let mut keys = Self { names: HashMap::new(), defaults: Vec::new() };
        for key in children(root, "key") {
            let Some(id) = key.attribute("id") else { continue };
            let name = key.attribute("attr.name").unwrap_or(id);
            keys.names.insert(id, name);
            keys.defaults.extend(
                text_of(key, "default").map(|value| [key.attribute("for").unwrap_or("all"), name, value]),
            );
        }
        Ok(keys)
    }

    /// An element's attributes; of two with one name, the first counts.
    fn attributes(&self, element: Node<'a, 'a>) -> Vec<(&'a str, &'a str)> {
        let kind = element.tag_name().name();
        let own = |name: &'static str| Some((name, element.attribute(name)?));
        let structure: &[&'static str] = if kind == "node" { &["id"] } else { &["source", "target"] };
        let mut attributes: Vec<_> = structure.iter().copied().filter_map(own).collect();
        for data in children(element, "data") {
            let key = data.attribute("key").unwrap_or_default();
            let value = data.text().map(str::trim).filter(|value| !value.is_empty());
            attributes.extend(value.map(|value| (self.names.get(key).copied().unwrap_or(key), value)));
            // yEd keeps a node's label and place within its drawing.
            for drawing in data.children() {
                attributes.extend(text_of(drawing, "NodeLabel").map(|label| ("label", label)));
                for geometry in children(drawing, "Geometry") {
                    attributes.extend(
                        ["x", "y"].into_iter().filter_map(|axis| Some((axis, geometry.attribute(axis)?))),
                    );
                }
            }
        }
        attributes.extend(own("id"));
        let defaults = self.defaults.iter().filter(|[scope, ..]| [kind, "all"].contains(scope));
        attributes.extend(defaults.map(|&[_, name, value]| (name, value)));
        attributes
    }
}
