//! Risks and installed lightpaths, which name their links, once the links are final.

use std::collections::HashSet;

use super::link_index::LinkIndex;
use crate::formats::details::{Member, MemberKind};
use crate::formats::draft::Draft;
use crate::formats::error::{Place, quoted, some_of};
use crate::formats::items;
use crate::formats::table::JOINERS;
use crate::network::{Instance, Lightpath, LinkId, NodeId, Risk};
use crate::text::count;

/// Gives `instance`, which has its nodes and links, its risks and installed lightpaths.
pub(super) fn resolve(mut index: LinkIndex, draft: &mut Draft, instance: &mut Instance) {
    if draft.risks.list.is_empty() && draft.installed.is_empty() {
        return;
    }
    index.add_final(instance);
    let mut resolver = Resolver { index: &index, draft, dropped: Vec::new(), parallel: Vec::new() };
    instance.risks = resolver.risks();
    instance.installed = resolver.installed();
}

struct Resolver<'a, 'options> {
    index: &'a LinkIndex,
    draft: &'a mut Draft<'options>,
    /// For the notes: the names of links that were dropped, and the pairs of ends that fit several links.
    dropped: Vec<String>,
    parallel: Vec<String>,
}

impl Resolver<'_, '_> {
    fn risks(&mut self) -> Vec<Risk> {
        let mut risks = Vec::new();
        for named in &self.draft.risks.list {
            let alone = matches!(named.alone, Some((true, _)));
            risks.push(Risk { alone, ..Risk::new(&named.name, Vec::new(), Vec::new()) });
        }
        for (id, link) in LinkId::all(self.draft.links.list.len()).zip(&self.draft.links.list) {
            link.details
                .iter()
                .flat_map(|details| &details.risks)
                .for_each(|&risk| risks[risk].links.push(id));
        }
        for (position, risk) in risks.iter_mut().enumerate() {
            for (place, member) in std::mem::take(&mut self.draft.risks.list[position].members) {
                self.add(member, &place, risk);
            }
            let (mut links, mut nodes) = (HashSet::new(), HashSet::new());
            risk.links.retain(|&link| links.insert(link));
            risk.nodes.retain(|&node| nodes.insert(node));
        }
        let empty = risks.iter().filter(|risk| risk.links.is_empty() && risk.nodes.is_empty());
        for (names, noun, what) in [
            (&self.dropped, "dropped link", "left out of risks"),
            (&self.parallel, "pair", "of ends in risks read as all the parallel links between them"),
            (&empty.map(|risk| risk.name.clone()).collect(), "risk", "without links or nodes"),
        ] {
            self.draft.notes.extend(
                (!names.is_empty())
                    .then(|| format!("{} {what}: {}", count(names.len(), noun), some_of(names))),
            );
        }
        self.draft.notes.extend(self.draft.risks.notes());
        risks
    }

    fn add(&mut self, member: Member, place: &Place, risk: &mut Risk) {
        match member {
            Member::Link(name) => match self.index.exactly(&name) {
                Some(links) => self.add_links(&name, links, risk),
                None => self.draft.faults.add(place, || self.index.unknown(&name)),
            },
            Member::Node(name) => risk.nodes.extend(self.draft.find_node(place, &name)),
            Member::Between(names) => {
                let [Some(a), Some(b)] = names.map(|name| self.draft.find_typed_node(place, &name)) else {
                    return;
                };
                if !self.add_between([a, b], risk) {
                    let [a, b] = [a, b].map(|end| self.draft.name_of(end));
                    self.draft
                        .faults
                        .add(place, || format!("no link joins {a} and {b}; give a row for each link"));
                }
            }
            Member::Typed(kind, text) => {
                // A name may hold a comma or a space, so each way of parting is tried only after the whole.
                if self.add_typed(kind, &text, risk) {
                    return;
                }
                for item in items::parted(&text) {
                    let is_known = self.add_typed(kind, &item, risk)
                        || (item.contains(' ')
                            && item.split_whitespace().all(|word| self.add_typed(kind, word, risk)));
                    if !is_known {
                        self.draft.faults.add(place, || match kind {
                            MemberKind::Link => self.index.unknown(&item),
                            MemberKind::Node => self.draft.sites.unknown(&item),
                            MemberKind::Either => format!("there is no link and no node {}", quoted(&item)),
                        });
                    }
                }
            }
        }
    }

    /// Tells whether `text` is a link's id, a node, or a link's two ends.
    fn add_typed(&mut self, kind: MemberKind, text: &str, risk: &mut Risk) -> bool {
        if let Some(links) = self.index.loosely(text).filter(|_| kind != MemberKind::Node) {
            self.add_links(text, links, risk);
            return true;
        }
        if let Some(node) = (kind != MemberKind::Link).then(|| self.draft.sites.loosely(text)).flatten() {
            risk.nodes.push(node);
            return true;
        }
        let mut splits = JOINERS.iter().flat_map(|joiner| text.match_indices(joiner).take(8));
        kind != MemberKind::Node
            && splits.any(|(at, joiner)| {
                let ends =
                    [&text[..at], &text[at + joiner.len()..]].map(|end| self.draft.sites.loosely(end.trim()));
                matches!(ends, [Some(a), Some(b)] if self.add_between([a, b], risk))
            })
    }

    fn add_links(&mut self, name: &str, links: &[LinkId], risk: &mut Risk) {
        self.dropped.extend(links.is_empty().then(|| name.to_owned()));
        risk.links.extend(links);
    }

    fn add_between(&mut self, ends: [NodeId; 2], risk: &mut Risk) -> bool {
        let links = self.index.between(ends);
        if links.len() > 1 {
            self.parallel.push(ends.map(|end| &*self.draft.sites.nodes[end.index()].name).join(" - "));
        }
        risk.links.extend(links);
        !links.is_empty()
    }

    fn installed(&mut self) -> Vec<Lightpath> {
        let mut lightpaths = Vec::with_capacity(self.draft.installed.len());
        for named in &self.draft.installed {
            let mut links = Vec::new();
            for name in &named.links {
                match self.index.exactly(name) {
                    Some(&[link]) => links.push(link),
                    Some(_) => self.draft.faults.add(&named.place, || {
                        format!(
                            "link {} leads from a node to itself, and can carry no lightpath",
                            quoted(name)
                        )
                    }),
                    None => self.draft.faults.add(&named.place, || self.index.unknown(name)),
                }
            }
            lightpaths.push(Lightpath::new(named.wavelength, links));
        }
        lightpaths
    }
}
