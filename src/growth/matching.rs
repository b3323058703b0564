//! Which links, risks and demands of an instance were also in an earlier one.

use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};
use std::hash::Hash;

use crate::formats::GivenIds;
use crate::network::{Demand, DemandId, EventId, Instance, Link, Node, NodeId};

/// By event and by demand of the new instance: the earlier one. No earlier one is named twice.
pub struct Matching {
    pub events: Vec<Option<EventId>>,
    pub demands: Vec<Option<DemandId>>,
}

impl Matching {
    /// Links match by id and ends, and demands by id, terminals and volume. Where names are made up, the rest decides
    /// without them: first all that the rows say, then less and less of it, and among equals the order.
    pub fn new(earlier: &Instance, new: &Instance, ids: GivenIds) -> Self {
        let mut risks = Pairing::new(&earlier.risks, &new.risks);
        risks.pair_by(|_, _, risk| Some(&risk.name));
        let risks = risks.earlier.into_iter().map(|risk| Some(earlier.links.len() + risk?));
        let events = match_links([earlier, new], ids.links).into_iter().chain(risks);
        let demands = match_demands([earlier, new], ids.demands).into_iter();
        Self {
            events: events.map(|event| event.map(EventId::new)).collect(),
            demands: demands.map(|demand| demand.map(DemandId::new)).collect(),
        }
    }
}

/// By side and node: its name, in small letters unless either side has two nodes that differ only in case.
fn node_names(instances: [&Instance; 2]) -> [Vec<String>; 2] {
    let mut ambiguous = HashSet::new();
    for instance in instances {
        let mut seen = HashSet::new();
        ambiguous.extend(
            instance
                .nodes
                .iter()
                .map(|node| node.name.to_lowercase())
                .filter(|name| !seen.insert(name.clone())),
        );
    }
    let name = |node: &Node| {
        Some(node.name.to_lowercase()).filter(|name| !ambiguous.contains(name)).unwrap_or(node.name.clone())
    };
    instances.map(|instance| instance.nodes.iter().map(name).collect())
}

fn names(by_node: &[String], ends: [NodeId; 2]) -> [&String; 2] {
    let [a, b] = ends.map(|end| &by_node[end.index()]);
    [a.min(b), a.max(b)]
}

/// `import` writes made-up names into its file as if they were ids. So they count only among links that are alike.
fn match_links(instances: [&Instance; 2], has_ids: bool) -> Vec<Option<usize>> {
    let risks = instances.map(|instance| {
        let mut by_link = vec![BTreeSet::new(); instance.links.len()];
        for risk in &instance.risks {
            risk.links.iter().for_each(|link| _ = by_link[link.index()].insert(&risk.name));
        }
        by_link
    });
    let nodes = node_names(instances);
    let ends = |side: usize, link: &Link| names(&nodes[side], link.ends);
    let is_named = |link: &Link| !is_made_up(&link.name, 'e');
    let unnamed = |side, link: &Link| (!has_ids || side == NEW || !is_named(link)).then(|| ends(side, link));
    let mut links = Pairing::new(&instances[EARLIER].links, &instances[NEW].links);
    links.pair_by(|side, _, link| is_named(link).then(|| (&link.name, ends(side, link))));
    links.pair_by(|side, at, link| {
        has_ids.then(|| (&link.name, ends(side, link), link.length, &risks[side][at]))
    });
    links.pair_by(|side, at, link| Some((unnamed(side, link)?, link.length, &risks[side][at], &link.taken)));
    links.pair_by(|side, at, link| Some((unnamed(side, link)?, link.length, &risks[side][at])));
    links.pair_by(|side, _, link| Some((unnamed(side, link)?, link.length)));
    links.pair_by(|side, _, link| has_ids.then(|| (&link.name, ends(side, link))));
    links.pair_by(|side, _, link| unnamed(side, link));
    links.earlier
}

fn match_demands(instances: [&Instance; 2], has_ids: bool) -> Vec<Option<usize>> {
    let nodes = node_names(instances);
    let traffic = |side: usize, demand: &Demand| (names(&nodes[side], demand.terminals), demand.volume);
    let is_named = |demand: &Demand| !is_made_up(&demand.name, 'd');
    let unnamed = |side, demand: &Demand| (!has_ids || !is_named(demand)).then(|| traffic(side, demand));
    let asked = |demand: &Demand| (demand.survive, demand.max_length, demand.name.contains('.'));
    let mut demands = Pairing::new(&instances[EARLIER].demands, &instances[NEW].demands);
    demands.pair_by(|side, _, demand| {
        (has_ids || is_named(demand)).then(|| (&demand.name, traffic(side, demand)))
    });
    demands
        .pair_by(|side, _, demand| Some((unnamed(side, demand)?, asked(demand), demand.max_working_length)));
    demands.pair_by(|side, _, demand| Some((unnamed(side, demand)?, asked(demand))));
    demands.pair_by(|side, _, demand| unnamed(side, demand));
    demands.earlier
}

/// Whether a name has the form of one that the readers make up, such as `d7`, or `d7.2` for a part of it.
fn is_made_up(name: &str, prefix: char) -> bool {
    let is_number = |part: &str| part.parse::<u32>().is_ok();
    name.strip_prefix(prefix).is_some_and(|numbers| numbers.split(['.', '#']).all(is_number))
}

/// The sides of a pairing.
const EARLIER: usize = 0;
const NEW: usize = 1;

/// Two lists whose items are paired, by one key after the other.
struct Pairing<'a, Item> {
    lists: [&'a [Item]; 2],
    /// By new item: the earlier one.
    earlier: Vec<Option<usize>>,
    /// By earlier item.
    is_paired: Vec<bool>,
}

impl<'a, Item> Pairing<'a, Item> {
    fn new(earlier: &'a [Item], new: &'a [Item]) -> Self {
        Self { lists: [earlier, new], earlier: vec![None; new.len()], is_paired: vec![false; earlier.len()] }
    }

    /// Pairs those that are left and have equal keys, in their order. `key` gets the side, the position and the item.
    fn pair_by<Key: Hash + Eq>(&mut self, key: impl Fn(usize, usize, &'a Item) -> Option<Key>) {
        let mut waiting: HashMap<Key, VecDeque<usize>> = HashMap::new();
        for (index, item) in
            self.lists[EARLIER].iter().enumerate().filter(|(index, _)| !self.is_paired[*index])
        {
            if let Some(key) = key(EARLIER, index, item) {
                waiting.entry(key).or_default().push_back(index);
            }
        }
        for (index, earlier) in self.earlier.iter_mut().enumerate().filter(|(_, earlier)| earlier.is_none()) {
            *earlier =
                key(NEW, index, &self.lists[NEW][index]).and_then(|key| waiting.get_mut(&key)?.pop_front());
            earlier.iter().for_each(|&index| self.is_paired[index] = true);
        }
    }
}
