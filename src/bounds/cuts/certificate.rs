//! Turns prices on requirements into a proven bound. All in whole numbers, so no rounding error can enter it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Work;
use super::candidates::Candidates;
use super::requirement::{Charge, Row};
use crate::bounds::need::SHARES;
use crate::bounds::traffic::Traffic;
use crate::network::NodeId;

/// The price of one lightpath.
pub(super) const UNIT: i64 = 1 << 24;

/// What some prices prove.
pub(super) struct Certificate {
    /// A lower bound on lightpaths, times the capacity and [`UNIT`].
    pub value: u128,
    /// The cheapest working route of each pair, as candidates.
    pub routes: Vec<Vec<u32>>,
}

/// The rows' own prices, in whole numbers.
pub(super) fn prices(rows: &[Row]) -> Vec<i64> {
    rows.iter().map(|row| (row.price.clamp(0.0, 1.0) * UNIT as f64) as i64).collect()
}

/// For each candidate, the prices of the rows that it counts in.
pub(super) fn earnings(rows: &[Row], prices: &[i64], candidates: &Candidates, work: &mut Work) -> Vec<i64> {
    let mut earnings = vec![0; candidates.ends.len()];
    work.spend(earnings.len());
    for (row, &price) in rows.iter().zip(prices).filter(|&(_, &price)| price > 0) {
        add(&mut earnings, row, price, work);
    }
    earnings
}

fn add(values: &mut [i64], row: &Row, amount: i64, work: &mut Work) {
    row.members.iter().for_each(|&member| values[member as usize] += amount);
    work.spend(row.members.len());
}

/// Lowers each row's price until it is 0 or none of its candidates earns more than [`UNIT`]. Then no candidate does.
/// Rows that remove most excess for their need go first.
fn feasible_prices(traffic: &Traffic, candidates: &Candidates, rows: &[Row], work: &mut Work) -> Vec<i64> {
    let mut prices = prices(rows);
    let mut earnings = earnings(rows, &prices, candidates, work);
    let mut order: Vec<usize> = (0..rows.len()).filter(|&row| prices[row] > 0).collect();
    order.sort_by_cached_key(|&row| {
        let excess: u128 = excesses(&rows[row], &earnings).map(|excess| excess as u128).sum();
        Reverse(
            excess * u128::from(traffic.capacity())
                / u128::from(rows[row].requirement.need + traffic.capacity()),
        )
    });
    for row in order {
        let reduction = excesses(&rows[row], &earnings).fold(0, i64::max).min(prices[row]);
        prices[row] -= reduction;
        add(&mut earnings, &rows[row], -reduction, work);
        work.spend(2 * rows[row].members.len());
    }
    prices
}

fn excesses(row: &Row, earnings: &[i64]) -> impl Iterator<Item = i64> {
    row.members.iter().map(|&member| (earnings[member as usize] - UNIT).max(0))
}

/// The priced needs, plus each pair's volume along its cheapest route. For a pair, a candidate costs what it does
/// not earn, plus the priced charges of its rows. `None` if the work runs out first.
pub(super) fn certify(
    traffic: &Traffic,
    candidates: &Candidates,
    rows: &[Row],
    work: &mut Work,
) -> Option<Certificate> {
    let mut value = 0;
    let mut costs = vec![UNIT; candidates.ends.len()];
    // How each pair's costs differ from those of a pair that no row names, by row in order.
    let mut changes: Vec<Vec<(usize, i64)>> = vec![Vec::new(); traffic.pairs.len()];
    let prices = feasible_prices(traffic, candidates, rows, work);
    for (index, price) in prices.into_iter().enumerate().filter(|&(_, price)| price > 0) {
        let row = &rows[index];
        value += price as u128 * u128::from(row.requirement.need);
        match row.requirement.charge {
            Charge::AllBut { ref protected, share } => {
                let charge = price * share as i64 / SHARES as i64;
                add(&mut costs, row, charge - price, work);
                protected.iter().for_each(|&pair| changes[pair].push((index, -charge)));
            }
            Charge::Nothing => add(&mut costs, row, -price, work),
            Charge::Only { pair, volume } => {
                add(&mut costs, row, -price, work);
                changes[pair].push((index, price * traffic.capacity() as i64 / volume as i64));
            }
        }
    }
    let mut routes = Vec::new();
    let mut before: &[(usize, i64)] = &[];
    for (pair, now) in traffic.pairs.iter().zip(&changes) {
        for (these, others, sign) in [(before, &now[..], -1), (&now[..], before, 1)] {
            for &(row, change) in these.iter().filter(|change| others.binary_search(change).is_err()) {
                add(&mut costs, &rows[row], sign * change, work);
            }
        }
        before = now;
        let (cost, route) = cheapest_route(candidates, &costs, pair.terminals, work)?;
        value += u128::try_from(cost).ok()? * u128::from(pair.volume);
        routes.push(route);
        if work.is_spent() {
            return None;
        }
    }
    Some(Certificate { value, routes })
}

/// Half of a search from both terminals.
struct Front {
    costs: Vec<i64>,
    previous: Vec<Option<(NodeId, u32)>>,
    queue: BinaryHeap<Reverse<(i64, NodeId)>>,
}

/// Above every route's cost, and safe to add twice.
const UNREACHED: i64 = i64::MAX / 4;

impl Front {
    fn new(nodes: usize, origin: NodeId) -> Self {
        let mut costs = vec![UNREACHED; nodes];
        costs[origin.index()] = 0;
        Self { costs, previous: vec![None; nodes], queue: BinaryHeap::from([Reverse((0, origin))]) }
    }

    fn radius(&self) -> i64 {
        self.queue.peek().map_or(UNREACHED, |next| next.0.0)
    }

    fn way_back(&self, node: NodeId) -> impl Iterator<Item = u32> {
        let steps = std::iter::successors(self.previous[node.index()], |step| self.previous[step.0.index()]);
        steps.map(|(_, candidate)| candidate)
    }
}

/// Dijkstra's algorithm from both ends. The route's candidates are in the order of their numbers.
fn cheapest_route(
    candidates: &Candidates,
    costs: &[i64],
    terminals: [NodeId; 2],
    work: &mut Work,
) -> Option<(i64, Vec<u32>)> {
    let [mut near, mut far] = terminals.map(|terminal| Front::new(candidates.at.len(), terminal));
    let (mut best, mut meeting) = (UNREACHED, None);
    work.spend(2 * candidates.at.len());
    while near.radius() + far.radius() < best {
        std::mem::swap(&mut near, &mut far);
        let Reverse((reached, node)) = near.queue.pop()?;
        work.spend(30);
        if reached > near.costs[node.index()] {
            continue;
        }
        work.spend(3 * candidates.at[node.index()].len());
        for &(next, candidate) in &candidates.at[node.index()] {
            debug_assert!(costs[candidate as usize] >= 0);
            let cost = reached + costs[candidate as usize];
            if cost < near.costs[next.index()] {
                work.spend(15);
                near.costs[next.index()] = cost;
                near.previous[next.index()] = Some((node, candidate));
                near.queue.push(Reverse((cost, next)));
                if cost + far.costs[next.index()] < best {
                    (best, meeting) = (cost + far.costs[next.index()], Some(next));
                }
            }
        }
    }
    let mut route: Vec<u32> = near.way_back(meeting?).chain(far.way_back(meeting?)).collect();
    route.sort_unstable();
    Some((best, route))
}
