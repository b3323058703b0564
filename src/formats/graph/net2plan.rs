//! Net2Plan's designs (`.n2p`): nodes, layers of one-way links and demands, and shared-risk groups.

use roxmltree::{Document, Node};

use super::{Graph, Record, net2plan_risks};
use crate::formats::FormatError;
use crate::formats::draft::{Directions, Draft};
use crate::formats::error::quoted;
use crate::formats::header::Header;
use crate::formats::units::Measure;
use crate::formats::xml::{children, locator};

const DEMANDS: [&str; 2] = ["demand", "demandEntry"];

/// SNDlib's root is also called `network`, but holds none of these.
pub(in crate::formats) fn recognises(root: Node) -> bool {
    ["node", "layer", "physicalTopology", "demandSet"]
        .iter()
        .any(|name| children(root, name).next().is_some())
}

pub(in crate::formats) fn read(document: &Document, draft: &mut Draft) -> Result<(), FormatError> {
    let root = document.root_element();
    // The first version has one topology and one set of demands in the place of layers.
    let layers: Vec<Node> =
        ["layer", "physicalTopology", "demandSet"].iter().flat_map(|name| children(root, name)).collect();
    let mut graph = Graph { directed: Some(true), ..Graph::default() };
    let topology = children(root, "physicalTopology").next().unwrap_or(root);
    for (index, mut node) in records(topology, &["node"]).into_iter().enumerate() {
        node.set("id", index);
        graph.add_node(node)?;
    }
    let fibres = pick(&layers, &["link"]);
    let traffic = fibres.filter(|&layer| holds(layer, &DEMANDS)).or_else(|| pick(&layers, &DEMANDS));
    for link in fibres.into_iter().flat_map(|layer| records(layer, &["link"])) {
        graph.add_edge(link)?;
    }
    let unit = traffic.and_then(|layer| layer.attribute("demandTrafficUnitsName")).unwrap_or_default();
    if Measure::Volume.unit(unit).is_some() {
        graph.describe("traffic unit", unit);
    } else if !unit.is_empty() {
        draft.note(format!("the unit of traffic {} is not known", quoted(unit)));
    }
    let others =
        root.children().chain([fibres, traffic].into_iter().flatten().flat_map(|layer| layer.children()));
    let used = [
        "",
        "node",
        "link",
        "demand",
        "demandEntry",
        "layer",
        "physicalTopology",
        "demandSet",
        "srg",
        "srgInfo",
    ];
    let others = others.filter(|element| element.has_children() || element.attributes().len() > 0);
    graph.unused = others
        .map(|element| element.tag_name().name())
        .filter(|name| !used.contains(name))
        .map(str::to_owned)
        .collect();
    graph.unused.sort_unstable();
    graph.unused.dedup();
    if children(root, "layer").nth(1).is_some() {
        let [links, demands] =
            [fibres, traffic].map(|layer| layer.map_or("none".to_owned(), |layer| quoted(name(layer))));
        draft.note(format!(
            "of the file's layers, {links} gives the links and {demands} the demands; the rest is not used"
        ));
    }
    let ids = graph.add_with_ids(draft)?;
    if let Some(fibres) = fibres.filter(|_| !draft.for_demands) {
        net2plan_risks::read(root, fibres, &ids, draft)?;
    }
    draft.demands.directions = Directions::Directed;
    graph.read(
        &traffic.map(|layer| records(layer, &DEMANDS)).unwrap_or_default(),
        Measure::Volume,
        &ids,
        draft,
    )
}

fn name<'a>(layer: Node<'a, 'a>) -> &'a str {
    layer.attribute("name").filter(|name| !name.is_empty()).or(layer.attribute("id")).unwrap_or_default()
}

fn holds(layer: Node, kinds: &[&str]) -> bool {
    layer.children().any(|child| kinds.contains(&child.tag_name().name()))
}

/// Of the layers that hold such elements: the one called optical, else the default one, else the first.
fn pick<'a>(layers: &[Node<'a, 'a>], kinds: &[&str]) -> Option<Node<'a, 'a>> {
    layers.iter().copied().filter(|&layer| holds(layer, kinds)).min_by_key(|&layer| {
        let name = Header::new(name(layer));
        let is_optical =
            name.mentions("wdm dwdm optical physical fiber fibre fibers fibres") && !name.mentions("over");
        (!is_optical, layer.attribute("isDefaultLayer") != Some("true"))
    })
}

/// The children of those kinds, with their own attributes and then those that the user added.
fn records(parent: Node, kinds: &[&str]) -> Vec<Record> {
    let mut place = locator(parent.document().input_text());
    let record = |element: Node| {
        let own =
            element.attributes().map(|attribute| (attribute.name().to_owned(), attribute.value().to_owned()));
        let added = element.children().filter_map(|child| {
            Some((format!("attribute.{}", child.attribute("key")?), child.attribute("value")?.to_owned()))
        });
        Record { place: place(element), attributes: own.chain(added).collect() }
    };
    parent.children().filter(|child| kinds.contains(&child.tag_name().name())).map(record).collect()
}
