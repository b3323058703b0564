//! Links that fail alike, and with them the one place that says which links a scenario takes down.
//!
//! A chain runs through nodes that have two usable links and no demand. Wherever it is cut, the same groups must move
//! and the same routes are open to them, unless a route enters the chain and turns back. So links of a chain are twins
//! if the working and level-1 routes treat them alike, and one level-2 scenario, planned with all twins of its two
//! links down, stands for all that differ from it only by twins.

use std::collections::HashMap;

use crate::network::{Instance, LinkId, NodeId, Scenario, Topology};
use crate::plan::Move;

/// A partition of the links. The lowest link of each class represents it.
#[derive(Clone, Debug)]
pub struct Twins {
    representatives: Vec<LinkId>,
    /// By representative; empty for other links.
    members: Vec<Vec<LinkId>>,
}

impl Twins {
    /// Every link by itself.
    pub fn none(links: usize) -> Self {
        Self::by_key(links, |link| link)
    }

    /// Links are twins if their keys are equal.
    pub fn by_key<K: std::hash::Hash + Eq>(links: usize, key: impl Fn(LinkId) -> K) -> Self {
        let mut lowest = HashMap::new();
        let representatives: Vec<LinkId> =
            LinkId::all(links).map(|link| *lowest.entry(key(link)).or_insert(link)).collect();
        let mut members = vec![Vec::new(); links];
        LinkId::all(links).for_each(|link| members[representatives[link.index()].index()].push(link));
        Self { representatives, members }
    }

    /// The links of each chain.
    pub fn chains(instance: &Instance, topology: &Topology) -> Self {
        let mut is_inner: Vec<bool> =
            NodeId::all(instance.nodes.len()).map(|node| topology.neighbours(node).len() == 2).collect();
        instance
            .demands
            .iter()
            .flat_map(|demand| demand.terminals)
            .for_each(|node| is_inner[node.index()] = false);
        let mut chain = vec![None; instance.links.len()];
        for start in LinkId::all(chain.len()).filter(|&link| instance.is_usable(link)) {
            let mut stack = vec![start];
            while let Some(link) = stack.pop() {
                if chain[link.index()].is_none() {
                    chain[link.index()] = Some(start);
                    let inner_ends =
                        instance.links[link.index()].ends.into_iter().filter(|end| is_inner[end.index()]);
                    stack.extend(inner_ends.flat_map(|end| topology.neighbours(end)).map(|next| next.link));
                }
            }
        }
        Self::by_key(chain.len(), |link| chain[link.index()].unwrap_or(link))
    }

    /// Splits the classes so that twins have the same level-1 moves and are crossed by the same of `routes`.
    pub fn refined<R: Iterator<Item = LinkId>>(
        &self,
        singles: &[Vec<Move>],
        routes: impl Iterator<Item = R>,
    ) -> Self {
        let mut crossing = vec![Vec::new(); singles.len()];
        for (route, links) in routes.enumerate() {
            for link in links.filter(|&link| self.members(self.representative(link)).len() > 1) {
                if crossing[link.index()].last() != Some(&route) {
                    crossing[link.index()].push(route);
                }
            }
        }
        Self::by_key(singles.len(), |link| {
            (self.representative(link), &singles[link.index()], &crossing[link.index()])
        })
    }

    #[inline]
    pub fn representative(&self, link: LinkId) -> LinkId {
        self.representatives[link.index()]
    }

    /// By link, its representative.
    pub fn table(&self) -> &[LinkId] {
        &self.representatives
    }

    /// The links that represent a class, in order.
    pub fn representatives(&self) -> impl Iterator<Item = LinkId> + '_ {
        LinkId::all(self.members.len()).filter(|link| !self.members[link.index()].is_empty())
    }

    #[inline]
    pub fn members(&self, representative: LinkId) -> &[LinkId] {
        &self.members[representative.index()]
    }

    /// The links that routes must avoid in a scenario of representatives.
    pub fn down(&self, scenario: Scenario) -> impl Iterator<Item = LinkId> + Clone + '_ {
        scenario.failed().flat_map(|link| self.members(link).iter().copied())
    }

    /// Whether `links` hold all twins of each of them.
    pub fn are_crossed_alike(&self, links: impl Iterator<Item = LinkId>) -> bool {
        let mut twinned: Vec<LinkId> =
            links.filter(|&link| self.members(self.representative(link)).len() > 1).collect();
        twinned.sort_unstable();
        twinned.dedup();
        self.classes_of(twinned.iter().copied()).iter().map(|&link| self.members(link).len()).sum::<usize>()
            == twinned.len()
    }

    /// The representatives of `links`, in order and each once.
    pub fn classes_of(&self, links: impl Iterator<Item = LinkId>) -> Vec<LinkId> {
        let mut classes: Vec<LinkId> = links.map(|link| self.representative(link)).collect();
        classes.dedup();
        classes.sort_unstable();
        classes.dedup();
        classes
    }
}
