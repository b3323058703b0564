//! The nodes met so far, and finding one by a name that people may have typed another way.

use std::collections::{BTreeMap, HashMap};

use super::error::{quoted, some_of};
use super::limits;
use super::spelling::{loose, respelled_note};
use crate::network::{Node, NodeId};
use crate::text::{nearest, printable, spreadsheet_cell};

#[derive(Default)]
pub(super) struct Sites {
    pub nodes: Vec<Node>,
    /// Names, and the ids that a file gives beside them.
    exact: HashMap<String, NodeId>,
    /// The same in [`loose`] form, made when first needed; `None` where several nodes share a form.
    loose: Option<HashMap<String, Option<NodeId>>>,
    respelled: BTreeMap<String, NodeId>,
}

impl Sites {
    /// Adds a node, unless its name is taken.
    pub fn add(&mut self, name: &str) -> Option<NodeId> {
        let node = NodeId::new(self.nodes.len());
        self.also_call(node, name).then(|| {
            self.nodes.push(Node::new(name));
            node
        })
    }

    /// Lets tables name nodes in a further way, such as by city, where that name is free and fits one node only.
    pub fn add_other_names(&mut self, mut names: Vec<(&str, NodeId)>) {
        names.sort_unstable();
        for alike in names.chunk_by(|a, b| a.0 == b.0) {
            if let [(name, node)] = *alike {
                self.also_call(node, name);
            }
        }
    }

    /// Tells whether the name was free.
    fn also_call(&mut self, node: NodeId, name: &str) -> bool {
        if self.exact.contains_key(name) {
            return false;
        }
        self.exact.insert(name.to_owned(), node);
        if let Some(forms) = &mut self.loose {
            add_form(forms, name, node);
        }
        true
    }

    /// Takes out the nodes that are `gone`, ascending. The later ones move up.
    pub fn remove(&mut self, gone: &[NodeId]) {
        let mut ids = (0..).map(NodeId::new);
        self.nodes.retain(|_| ids.next().is_some_and(|node| gone.binary_search(&node).is_err()));
        let stays =
            |node: &mut NodeId| gone.binary_search(node).map_err(|earlier| node.0 -= earlier as u32).is_err();
        self.exact.retain(|_, node| stays(node));
        self.respelled.retain(|_, node| stays(node));
        self.loose = None;
    }

    pub fn exactly(&self, name: &str) -> Option<NodeId> {
        self.exact.get(name).copied()
    }

    /// The node of that name, or else the only one that differs from it just in spelling.
    pub fn loosely(&mut self, name: &str) -> Option<NodeId> {
        self.exactly(name).or_else(|| {
            let forms = self.loose.get_or_insert_with(|| {
                let mut forms = HashMap::new();
                self.exact.iter().for_each(|(name, &node)| add_form(&mut forms, name, node));
                forms
            });
            let node = (*forms.get(&loose(name))?)?;
            self.respelled.insert(name.to_owned(), node);
            Some(node)
        })
    }

    /// The message for a name that no node has.
    pub fn unknown(&self, name: &str) -> String {
        let names = || self.nodes.iter().map(|node| node.name.as_str());
        let typed = limits::clipped(name);
        match nearest(typed, names()) {
            Some(near) => format!("there is no node {}; did you mean {}?", quoted(name), quoted(near)),
            None if self.nodes.is_empty() => format!("there is no node {}, nor any other", quoted(name)),
            None => format!("there is no node {}; the nodes are {}", quoted(name), some_of(names())),
        }
    }

    pub fn note(&self) -> Option<String> {
        let (spelling, node) = self.respelled.first_key_value()?;
        Some(respelled_note(self.respelled.len(), "node", spelling, &self.nodes[node.index()].name))
    }
}

fn add_form(forms: &mut HashMap<String, Option<NodeId>>, name: &str, node: NodeId) {
    // The program's own tables guard a name that a spreadsheet would run.
    for spelling in [name, &spreadsheet_cell(&printable(name))] {
        let known = forms.entry(loose(spelling)).or_insert(Some(node));
        *known = known.filter(|&known| known == node);
    }
}
