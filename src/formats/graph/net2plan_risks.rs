//! Net2Plan's shared-risk groups.
//!
//! A group lists the ids of its nodes and links in two attributes or, in older files, in an element each.

use std::collections::HashMap;

use roxmltree::Node;

use crate::formats::FormatError;
use crate::formats::details::Member;
use crate::formats::draft::Draft;
use crate::formats::error::{quoted, some_of};
use crate::formats::table::list::Ids;
use crate::formats::xml::{children, locator};
use crate::text::count;

/// Adds the groups to a draft that has the nodes, and the links of the layer `fibres`.
pub(super) fn read(root: Node, fibres: Node, nodes: &Ids, draft: &mut Draft) -> Result<(), FormatError> {
    let links = positions(fibres, draft);
    let mut place_of = locator(root.document().input_text());
    let lists = [root].into_iter().chain(children(root, "srgInfo"));
    let (before, mut unused, mut foreign) = (draft.risks.list.len(), Vec::new(), 0);
    for (index, group) in lists.flat_map(|list| children(list, "srg")).enumerate() {
        let place = place_of(group);
        let listed = |attribute| {
            group.attribute(attribute).unwrap_or_default().split([' ', ',']).filter(|id| !id.is_empty())
        };
        let sites: Vec<&str> =
            listed("nodes").chain(children(group, "node").filter_map(|node| node.attribute("id"))).collect();
        let in_layer = |link: Node| {
            let id = link.attribute("linkId").filter(|_| link.attribute("layerId") == fibres.attribute("id"));
            links.get(id?)
        };
        let members: Vec<_> =
            listed("links").map(|id| links.get(id)).chain(children(group, "link").map(in_layer)).collect();
        let number = group.attribute("id").map_or_else(|| index.to_string(), str::to_owned);
        let name = match group.attribute("name").filter(|name| !name.trim().is_empty()) {
            Some(name) if draft.risks.find(name).is_none() => name.to_owned(),
            Some(name) => format!("{name}#{number}"),
            None => format!("srg {number}"),
        };
        if sites.is_empty() && members.iter().all(Option::is_none) {
            unused.push(name);
            continue;
        }
        foreign += members.iter().filter(|link| link.is_none()).count();
        let risk = draft.risks.named(&place, &name)?;
        for &link in members.into_iter().flatten() {
            draft.links.list[link].details.get_or_insert_default().risks.push(risk);
        }
        for id in sites {
            match nodes.get(id).map(|node| draft.sites.nodes[node.index()].name.clone()) {
                Some(site) => draft.risks.list[risk].members.push((place.clone(), Member::Node(site))),
                None => draft.faults.add(&place, || format!("there is no node with the id {}", quoted(id))),
            }
        }
    }
    let read = draft.risks.list.len() - before;
    let others = if foreign > 0 {
        format!(", without {} outside the layer of the fibres", count(foreign, "link"))
    } else {
        String::new()
    };
    if read > 0 {
        draft.note(format!("{} read as risks{others}", count(read, "shared-risk group")));
    }
    if !unused.is_empty() {
        let groups = count(unused.len(), "shared-risk group");
        draft.note(format!("{groups} that list no node and no fibre not used: {}", some_of(&unused)));
    }
    Ok(())
}

/// Each link's position in the draft, by its id. The first version has no ids, and counts the links instead.
fn positions(fibres: Node, draft: &Draft) -> HashMap<String, usize> {
    let id =
        |(at, link): (usize, Node)| (link.attribute("id").map_or_else(|| at.to_string(), str::to_owned), at);
    if children(fibres, "link").count() == draft.links.list.len() {
        return children(fibres, "link").enumerate().map(id).collect();
    }
    // Some were left out, as for their status.
    draft.links.list.iter().enumerate().filter_map(|(at, link)| Some((link.name.clone()?, at))).collect()
}
