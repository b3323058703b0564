//! The links for a new lightpath between two given nodes, at the prices of the cuts that it is to serve.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cut_table::LIGHTPATH;
use super::noise::noise;
use super::priced::PricedLayout;
use crate::network::{LinkId, Metres, NodeId};

/// The surcharge on a link for each of up to four lightpaths that cross it and have an end in common with the new one.
const SHARED: i64 = LIGHTPATH * 3 / 100;
/// Each link still to go is taken to cost this many times the least, which shortens the search.
const GREED: i64 = 3;

#[derive(Clone, Copy, Default)]
struct Arrival {
    search: u64,
    over: LinkId,
    /// It is below 0 once the node is settled.
    cost: i64,
    length: Metres,
}

/// An A* search with one label a node, so it may miss a path that is just within the reach.
#[derive(Default)]
pub struct Laying {
    arrivals: Vec<Arrival>,
    queue: BinaryHeap<Reverse<u64>>,
    search: u64,
    /// By link. It is 0 but for the `surcharged` ones.
    surcharges: Vec<i64>,
    surcharged: Vec<LinkId>,
}

impl Laying {
    fn set_surcharges(&mut self, priced: &mut PricedLayout<'_>, ends: [NodeId; 2]) {
        let (problem, network) = (priced.layout.problem, &priced.layout.network);
        self.surcharges.resize(problem.instance.links.len(), 0);
        self.surcharged.drain(..).for_each(|link| self.surcharges[link.index()] = 0);
        let mut surcharge = |link: LinkId, amount| {
            self.surcharges[link.index()] += amount;
            self.surcharged.push(link);
        };
        priced.table.worth_of_surviving(ends, |failure, worth| {
            problem.events.down(failure).for_each(|link| surcharge(link, worth));
        });
        // Lightpaths with a common end had better not fail together, whether or not a cut says so yet.
        for arcs in ends.map(|end| network.arcs(end)).into_iter().filter(|arcs| arcs.len() < 12) {
            let amount = 4 * SHARED / (arcs.len() as i64).max(4);
            arcs.iter()
                .flat_map(|arc| network.links(arc.lightpath))
                .for_each(|&link| surcharge(link, amount));
        }
    }

    /// The links from the first of `ends` to the second that pass no node which `is_barred`. `seed` blurs their costs.
    pub fn search(
        &mut self,
        priced: &mut PricedLayout<'_>,
        ends: [NodeId; 2],
        is_barred: impl Fn(NodeId) -> bool,
        seed: u64,
    ) -> Option<Vec<LinkId>> {
        self.set_surcharges(priced, ends);
        let ([source, target], problem) = (ends, priced.layout.problem);
        let (rest, hops, spans) =
            (problem.shortest_paths.to(target), priced.layout.hops_to(target), priced.layout.network.spans());
        let into_target = problem.topology.neighbours(target).iter();
        let entry =
            into_target.map(|next| self.surcharges[next.link.index()] + priced.link_cost(next.link)).min()?;
        let (reach, step) = (problem.instance.reach, GREED * priced.least_link_cost());
        self.arrivals.resize(rest.len(), Arrival::default());
        self.search += 1;
        self.queue.clear();
        self.queue.push(Reverse(source.0.into()));
        self.arrivals[source.index()] = Arrival { search: self.search, ..Arrival::default() };
        let mut steps_left = 64 + 16 * usize::from(hops[source.index()]);
        while let Some(Reverse(key)) = self.queue.pop() {
            let node = NodeId(key as u32 & 0xff_ffff);
            let here = self.arrivals[node.index()];
            if node == target {
                let (mut links, mut at) = (Vec::with_capacity(16), target);
                while at != source {
                    links.push(self.arrivals[at.index()].over);
                    at = problem.instance.links[links[links.len() - 1].index()].opposite(at);
                }
                links.reverse();
                return Some(links);
            }
            if here.cost < 0 {
                continue;
            }
            steps_left = steps_left.checked_sub(1)?;
            self.arrivals[node.index()].cost = -1;
            for next in problem.topology.neighbours(node) {
                let (length, there) =
                    (here.length + spans[next.link.index()], &mut self.arrivals[next.node.index()]);
                if length.0.saturating_add(rest[next.node.index()].0) > reach.0
                    || (next.node != target && is_barred(next.node))
                {
                    continue;
                }
                let blurred = priced.link_cost(next.link) * (128 + noise(seed, next.link.0)) / 256;
                let cost = here.cost + blurred + self.surcharges[next.link.index()];
                if there.search != self.search || cost < there.cost {
                    *there = Arrival { search: self.search, over: next.link, cost, length };
                    let to_go = i64::from(hops[next.node.index()]);
                    let estimate = cost + if to_go == 0 { 0 } else { entry + step * (to_go - 1) };
                    self.queue.push(Reverse((estimate as u64) << 24 | u64::from(next.node.0)));
                }
            }
        }
        None
    }
}
