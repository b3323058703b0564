//! SNDlib's XML format.

use roxmltree::Document;

use super::Network;
use crate::formats::FormatError;
use crate::formats::draft::{Draft, Frame};
use crate::formats::xml::{children, descendants, locator, text_of};

pub(in crate::formats) fn read(document: &Document, draft: &mut Draft) -> Result<(), FormatError> {
    let root = document.root_element();
    let mut place = locator(document.input_text());
    let mut network = Network::new(draft);
    for meta in children(root, "meta") {
        network.set_unit(&place(meta), text_of(meta, "unit").unwrap_or_default());
    }
    let structure = || children(root, "networkStructure");
    for nodes in structure().flat_map(|structure| children(structure, "nodes")) {
        if nodes.attribute("coordinatesType").is_some_and(|kind| kind.eq_ignore_ascii_case("pixel")) {
            network.draft.frame = Frame::Plane;
        }
        for node in children(nodes, "node") {
            let coordinates = children(node, "coordinates").next();
            let coordinates =
                coordinates.map(|pair| ["x", "y"].map(|axis| text_of(pair, axis).unwrap_or_default()));
            match node.attribute("id") {
                Some(name) => network.add_node(&place(node), name.trim(), coordinates)?,
                None => network.draft.faults.add(&place(node), || "the node has no `id`; add one".to_owned()),
            }
        }
    }
    let ends = |element| ["source", "target"].map(|end| text_of(element, end).unwrap_or_default());
    for link in structure()
        .flat_map(|structure| children(structure, "links"))
        .flat_map(|links| children(links, "link"))
    {
        network.connect(place(link), link.attribute("id"), ends(link), None)?;
    }
    for demand in descendants(root, "demand") {
        let volume = text_of(demand, "demandValue").unwrap_or_default();
        let name = demand.attribute("id").unwrap_or_default();
        network.limit_hops(name, text_of(demand, "maxPathLength").unwrap_or_default());
        network.connect(place(demand), demand.attribute("id"), ends(demand), Some(volume))?;
    }
    network.finish(descendants(root, "admissiblePath").next().is_some());
    Ok(())
}
