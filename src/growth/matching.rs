//! Which links, risks and demands of an instance were also in an earlier one.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

use crate::formats::GivenIds;
use crate::network::{Demand, DemandId, EventId, Instance, Link, NodeId};

/// By event and by demand of the new instance: the earlier one. No earlier one is named twice.
pub struct Matching {
    pub events: Vec<Option<EventId>>,
    pub demands: Vec<Option<DemandId>>,
}

impl Matching {
    /// Links match by id and ends, and demands by id, terminals and volume. Where names are made up, the rest decides
    /// alone, and among equals the order.
    pub fn new(earlier: &Instance, new: &Instance, ids: GivenIds) -> Self {
        let instances = [earlier, new];
        let ends = |side: usize, ends: [NodeId; 2]| {
            let [a, b] = ends.map(|end| &instances[side].nodes[end.index()].name);
            [a.min(b), a.max(b)]
        };

        let mut links = Pairing::new(&earlier.links, &new.links);
        let is_named = |link: &Link| ids.links || !is_made_up(&link.name, 'e');
        let is_unnamed = |side, link: &Link| !ids.links || side == NEW || is_made_up(&link.name, 'e');
        links.pair_by(|side, link| is_named(link).then(|| (&link.name, ends(side, link.ends))));
        links.pair_by(|side, link| is_unnamed(side, link).then(|| (ends(side, link.ends), link.length)));
        links.pair_by(|side, link| is_unnamed(side, link).then(|| ends(side, link.ends)));

        let mut risks = Pairing::new(&earlier.risks, &new.risks);
        risks.pair_by(|_, risk| Some(&risk.name));

        let mut demands = Pairing::new(&earlier.demands, &new.demands);
        let traffic = |side, demand: &Demand| (ends(side, demand.terminals), demand.volume);
        let is_named = |demand: &Demand| ids.demands || !is_made_up(&demand.name, 'd');
        let is_unnamed = |demand: &Demand| !ids.demands || is_made_up(&demand.name, 'd');
        demands.pair_by(|side, demand| is_named(demand).then(|| (&demand.name, traffic(side, demand))));
        demands.pair_by(|side, demand| {
            is_unnamed(demand).then(|| (traffic(side, demand), demand.survive, demand.max_length))
        });
        demands.pair_by(|side, demand| is_unnamed(demand).then(|| traffic(side, demand)));

        let risks = risks.earlier.into_iter().map(|risk| Some(earlier.links.len() + risk?));
        Self {
            events: links.earlier.into_iter().chain(risks).map(|event| event.map(EventId::new)).collect(),
            demands: demands.earlier.into_iter().map(|demand| demand.map(DemandId::new)).collect(),
        }
    }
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

    /// Pairs those that are left and have equal keys, in their order. `key` gets the side and the item.
    fn pair_by<Key: Hash + Eq>(&mut self, key: impl Fn(usize, &'a Item) -> Option<Key>) {
        let mut waiting: HashMap<Key, VecDeque<usize>> = HashMap::new();
        for (index, item) in
            self.lists[EARLIER].iter().enumerate().filter(|(index, _)| !self.is_paired[*index])
        {
            if let Some(key) = key(EARLIER, item) {
                waiting.entry(key).or_default().push_back(index);
            }
        }
        for (item, earlier) in
            self.lists[NEW].iter().zip(&mut self.earlier).filter(|(_, earlier)| earlier.is_none())
        {
            *earlier = key(NEW, item).and_then(|key| waiting.get_mut(&key)?.pop_front());
            earlier.iter().for_each(|&index| self.is_paired[index] = true);
        }
    }
}
