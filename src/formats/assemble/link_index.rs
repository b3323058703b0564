//! Finds the links that a risk or an installed lightpath names.

use std::collections::{BTreeMap, HashMap};

use crate::formats::draft::Draft;
use crate::formats::error::{quoted, some_of};
use crate::formats::limits;
use crate::formats::spelling::loose;
use crate::network::{Instance, LinkId, NodeId, unordered};
use crate::text::nearest;

#[derive(Default)]
pub(super) struct LinkIndex {
    /// Several links may share an id, as the fibres of a cable do, and the id of a dropped link has none.
    by_id: BTreeMap<String, Vec<LinkId>>,
    /// The id of each [`loose`] form; `None` where several have it.
    by_form: HashMap<String, Option<String>>,
    by_ends: HashMap<[NodeId; 2], Vec<LinkId>>,
}

impl LinkIndex {
    /// The ids as the files give them. Empty if nothing refers to a link.
    pub fn given(draft: &Draft, dropped: Vec<String>) -> Self {
        if draft.risks.list.is_empty() && draft.installed.is_empty() {
            return Self::default();
        }
        let mut by_id: BTreeMap<_, _> = dropped.into_iter().map(|name| (name, Vec::new())).collect();
        for (id, link) in LinkId::all(draft.links.list.len()).zip(&draft.links.list) {
            for name in link.name.iter().chain(link.details.iter().flat_map(|details| &details.aliases)) {
                let links: &mut Vec<LinkId> = by_id.entry(name.clone()).or_default();
                links.extend((links.last() != Some(&id)).then_some(id));
            }
        }
        Self { by_id, ..Self::default() }
    }

    /// Adds the links' ends, and the names that the program gave.
    pub fn add_final(&mut self, instance: &Instance) {
        for (id, link) in LinkId::all(instance.links.len()).zip(&instance.links) {
            self.by_id.entry(link.name.clone()).or_insert_with(|| vec![id]);
            self.by_ends.entry(unordered(link.ends)).or_default().push(id);
        }
        for id in self.by_id.keys() {
            self.by_form.entry(loose(id)).and_modify(|only| *only = None).or_insert_with(|| Some(id.clone()));
        }
    }

    pub fn exactly(&self, id: &str) -> Option<&[LinkId]> {
        self.by_id.get(id).map(Vec::as_slice)
    }

    /// As [`LinkIndex::exactly`], for an id that a person may have typed.
    pub fn loosely(&self, id: &str) -> Option<&[LinkId]> {
        self.exactly(id).or_else(|| self.exactly(self.by_form.get(&loose(id))?.as_ref()?))
    }

    pub fn between(&self, ends: [NodeId; 2]) -> &[LinkId] {
        self.by_ends.get(&unordered(ends)).map_or(&[], Vec::as_slice)
    }

    /// The message for an id that no link has.
    pub fn unknown(&self, id: &str) -> String {
        let ids = || self.by_id.keys().map(String::as_str);
        match nearest(limits::clipped(id), ids()) {
            Some(near) => format!("there is no link {}; did you mean {}?", quoted(id), quoted(near)),
            None => format!("there is no link {}; the ids are {}", quoted(id), some_of(ids())),
        }
    }
}
