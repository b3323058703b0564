//! Risks and installed lightpaths, which name their links, once the links are final.

use std::collections::{HashMap, HashSet};

use crate::formats::details::Member;
use crate::formats::draft::Draft;
use crate::formats::error::{Place, quoted, some_of};
use crate::network::{Instance, Lightpath, LinkId, Risk};
use crate::text::{count, nearest};

/// The links that go by each id. Several may share one, as the fibres of a cable do, and one that was dropped has none.
#[derive(Default)]
pub(super) struct LinkIds(HashMap<String, Vec<LinkId>>);

impl LinkIds {
    /// The ids as the files give them. Empty if nothing refers to a link.
    pub fn given(draft: &Draft, dropped: Vec<String>) -> Self {
        if draft.risks.list.is_empty() && draft.installed.is_empty() {
            return Self::default();
        }
        let mut ids: HashMap<_, _> = dropped.into_iter().map(|name| (name, Vec::new())).collect();
        for (id, link) in LinkId::all(draft.links.list.len()).zip(&draft.links.list) {
            for name in link.name.iter().chain(link.details.iter().flat_map(|details| &details.aliases)) {
                let links: &mut Vec<LinkId> = ids.entry(name.clone()).or_default();
                links.extend((links.last() != Some(&id)).then_some(id));
            }
        }
        Self(ids)
    }

    fn find(&self, place: &Place, name: &str, draft: &mut Draft) -> Option<&[LinkId]> {
        self.0.get(name).map(Vec::as_slice).or_else(|| {
            let mut known: Vec<&str> = Vec::new();
            draft.fault(place, || {
                known.extend(self.0.keys().map(String::as_str));
                known.sort_unstable();
                match nearest(name, known.iter().copied()) {
                    Some(near) => {
                        format!("there is no link {}; did you mean {}?", quoted(name), quoted(near))
                    }
                    None => format!("there is no link {}; the ids are {}", quoted(name), some_of(&known)),
                }
            })
        })
    }
}

/// Gives `instance`, which has its nodes and links, its risks and installed lightpaths.
pub(super) fn resolve(mut ids: LinkIds, draft: &mut Draft, instance: &mut Instance) {
    if draft.risks.list.is_empty() && draft.installed.is_empty() {
        return;
    }
    for (id, link) in LinkId::all(instance.links.len()).zip(&instance.links) {
        ids.0.entry(link.name.clone()).or_insert_with(|| vec![id]);
    }
    instance.risks = risks(&ids, draft);
    instance.installed = installed(&ids, draft);
}

fn risks(ids: &LinkIds, draft: &mut Draft) -> Vec<Risk> {
    let mut risks: Vec<Risk> = (draft.risks.list.iter())
        .map(|risk| Risk {
            alone: risk.alone.unwrap_or(false),
            ..Risk::new(&risk.name, Vec::new(), Vec::new())
        })
        .collect();
    for (id, link) in LinkId::all(draft.links.list.len()).zip(&draft.links.list) {
        link.details.iter().flat_map(|details| &details.risks).for_each(|&risk| risks[risk].links.push(id));
    }
    let mut loops = Vec::new();
    for (index, risk) in risks.iter_mut().enumerate() {
        for (place, member) in std::mem::take(&mut draft.risks.list[index].members) {
            match member {
                Member::Link(name) => match ids.find(&place, &name, draft) {
                    Some([]) => loops.push(name),
                    links => risk.links.extend(links.unwrap_or_default()),
                },
                Member::Node(name) => risk.nodes.extend(draft.find_node(&place, &name)),
            }
        }
        let (mut links, mut nodes) = (HashSet::new(), HashSet::new());
        risk.links.retain(|&link| links.insert(link));
        risk.nodes.retain(|&node| nodes.insert(node));
    }
    if !loops.is_empty() {
        draft.note(format!("{} left out of risks: {}", count(loops.len(), "dropped link"), some_of(&loops)));
    }
    risks
}

fn installed(ids: &LinkIds, draft: &mut Draft) -> Vec<Lightpath> {
    let named = std::mem::take(&mut draft.installed);
    let mut lightpaths = Vec::with_capacity(named.len());
    for lightpath in &named {
        let find = |name: &String| match ids.find(&lightpath.place, name, draft)? {
            &[link] => Some(link),
            _ => draft.fault(&lightpath.place, || {
                format!("link {} leads from a node to itself, and can carry no lightpath", quoted(name))
            }),
        };
        lightpaths
            .push(Lightpath::new(lightpath.wavelength, lightpath.links.iter().filter_map(find).collect()));
    }
    draft.installed = named;
    lightpaths
}
