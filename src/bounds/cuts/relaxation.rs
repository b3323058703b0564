//! The linear relaxation, on the rows, spare lightpaths and working routes that have mattered lately.

use std::collections::{BTreeMap, HashMap};

use super::Work;
use super::candidates::Candidates;
use super::certificate::{self, UNIT};
use super::program::Program;
use super::requirement::{Place, Row};
use crate::bounds::traffic::Traffic;
use crate::network::Failure;

/// A row or a variable is forgotten after so many optimisations at 0.
const PATIENCE: u32 = 4;
/// A candidate is offered if it earns more than this.
const WORTHWHILE: i64 = UNIT + UNIT / 2000;
/// The most candidates that one step offers at a node.
const NEW_SPARE_AT_A_NODE: u32 = 3;

/// A variable of the relaxation, in wavelengths.
#[derive(Clone, Copy, Default)]
pub(super) struct Amount {
    pub value: f64,
    /// The optimisations since it was last above 0.
    idle: u32,
}

impl Amount {
    fn set(&mut self, value: f64) {
        *self = Self { value, idle: if value > 0.0 { 0 } else { self.idle + 1 } };
    }
}

/// A fractional plan: the capacity on a candidate is its spare capacity plus the working traffic on it.
pub(super) struct Relaxation<'a> {
    pub traffic: &'a Traffic<'a>,
    pub candidates: &'a Candidates,
    pub rows: Vec<Row>,
    pub spare: BTreeMap<u32, Amount>,
    /// For each pair, its working routes.
    pub routes: Vec<Vec<(Vec<u32>, Amount)>>,
    /// The candidates that are always on offer, so that every row can be met.
    standing: Vec<u32>,
}

impl<'a> Relaxation<'a> {
    pub fn new(traffic: &'a Traffic<'a>, candidates: &'a Candidates) -> Self {
        let (rows, mut standing) = (Row::of_installed(traffic, candidates), candidates.shortest(traffic));
        standing.extend(rows.iter().flat_map(|row| &row.members));
        let routes = vec![Vec::new(); traffic.pairs.len()];
        Self { traffic, candidates, rows, spare: BTreeMap::new(), routes, standing }
    }

    /// The lightpaths of the fractional plan.
    pub fn lightpaths(&self) -> f64 {
        let working = self.routes.iter().flatten().map(|(route, amount)| route.len() as f64 * amount.value);
        self.spare.values().map(|amount| amount.value).chain(working).sum()
    }

    /// Offers each pair one more route. Its first takes all its volume.
    pub fn add_routes(&mut self, routes: Vec<Vec<u32>>) {
        for ((known, route), pair) in self.routes.iter_mut().zip(routes).zip(&self.traffic.pairs) {
            let volume = pair.volume as f64 / self.traffic.capacity() as f64;
            match known.iter_mut().find(|(other, _)| *other == route) {
                Some((_, amount)) => amount.idle = 0,
                None => {
                    let value = if known.is_empty() { volume } else { 0.0 };
                    known.push((route, Amount { value, idle: 0 }));
                }
            }
        }
    }

    /// Offers spare capacity on the candidates that earn most above their cost, a few at each node.
    pub fn add_spare(&mut self, work: &mut Work) {
        let earnings =
            certificate::earnings(&self.rows, &certificate::prices(&self.rows), self.candidates, work);
        // Scrambled, so that ties do not all fall on the same nodes.
        let rank = |candidate: u32| (-earnings[candidate as usize], candidate.wrapping_mul(0x9E37_79B1));
        let mut paying: Vec<u32> =
            (0..earnings.len() as u32).filter(|&one| earnings[one as usize] > WORTHWHILE).collect();
        paying.sort_by_cached_key(|&candidate| rank(candidate));
        work.spend(50 * paying.len());
        let mut added = vec![0; self.candidates.at.len()];
        for candidate in paying {
            let ends = self.candidates.ends[candidate as usize].map(|end| end.index());
            let room = ends.iter().any(|&end| added[end] == 0)
                && ends.iter().all(|&end| added[end] < NEW_SPARE_AT_A_NODE);
            if room && !self.spare.contains_key(&candidate) {
                self.spare.insert(candidate, Amount::default());
                ends.iter().for_each(|&end| added[end] += 1);
            }
        }
        for &candidate in &self.standing {
            self.spare.entry(candidate).or_default();
        }
    }

    /// Forgets what has been of no use for a while, but for the rows of single nodes, which would soon come back, and
    /// those of installed lightpaths, which would not.
    pub fn prune(&mut self) {
        let stays = |row: &Row| match &row.place {
            Place::Across(side, failure) => side.len() == 1 && *failure == Failure::None,
            Place::Between(_) => false,
            Place::Installed(_) => true,
        };
        self.rows.retain(|row| row.idle < PATIENCE || stays(row));
        self.spare.retain(|_, amount| amount.idle < PATIENCE);
        self.routes.iter_mut().for_each(|routes| routes.retain(|(_, amount)| amount.idle < PATIENCE));
    }

    /// Moves the amounts and the rows' prices towards the optimum.
    pub fn optimise(&mut self, work: &mut Work) {
        for routes in &mut self.routes {
            routes.sort_by(|a, b| b.1.value.total_cmp(&a.1.value));
        }
        let mut program = self.program(work);
        program.iterate(work);
        for (row, &price) in self.rows.iter_mut().zip(&program.prices) {
            (row.price, row.idle) = (price, if price > 0.0 { 0 } else { row.idle + 1 });
        }
        self.spare.values_mut().zip(&program.amounts).for_each(|(amount, &value)| amount.set(value));
        for (routes, (block, volume)) in self.routes.iter_mut().zip(program.blocks) {
            let others = &program.amounts[block];
            let values = [volume - others.iter().sum::<f64>()].into_iter().chain(others.iter().copied());
            routes.iter_mut().zip(values).for_each(|((_, amount), value)| amount.set(value));
        }
    }

    /// Each pair's whole volume lies on its first route, and a column moves some to another. Routes of a pair cross
    /// much the same cuts, so such columns are short.
    fn program(&self, work: &mut Work) -> Program {
        let capacity = self.traffic.capacity() as f64;
        let rows_of = self.rows_of_used_candidates(work);
        let mut program = Program::default();
        program.needs = self.rows.iter().map(|row| row.requirement.need as f64 / capacity).collect();
        program.prices = self.rows.iter().map(|row| row.price).collect();
        for (candidate, amount) in &self.spare {
            program.add_column(1.0, amount.value, rows_of[candidate].iter().map(|&row| (row, 1.0)));
        }
        for (pair, routes) in self.routes.iter().enumerate() {
            let (start, volume) = (program.amounts.len(), self.traffic.pairs[pair].volume as f64 / capacity);
            let rows =
                |route: &[u32]| route.iter().flat_map(|hop| &rows_of[hop]).copied().collect::<Vec<u32>>();
            let worth =
                |row: u32| 1.0 - self.rows[row as usize].requirement.charge.of(pair, self.traffic.capacity());
            let first = rows(&routes[0].0);
            first.iter().for_each(|&row| program.needs[row as usize] -= volume * worth(row));
            for (route, amount) in &routes[1..] {
                let gained = rows(route).into_iter().map(|row| (row, 1));
                let mut moves: Vec<(u32, i32)> = gained.chain(first.iter().map(|&row| (row, -1))).collect();
                moves.sort_unstable();
                work.spend(40 * moves.len());
                let net = moves
                    .chunk_by(|a, b| a.0 == b.0)
                    .map(|same| (same[0].0, same.iter().map(|one| one.1).sum::<i32>()));
                let entries = net.map(|(row, times)| (row, (f64::from(times) * worth(row)) as f32));
                let cost = route.len() as f64 - routes[0].0.len() as f64;
                program.add_column(cost, amount.value, entries.filter(|&(_, entry)| entry != 0.0));
            }
            program.blocks.push((start..program.amounts.len(), volume));
        }
        program
    }

    fn rows_of_used_candidates(&self, work: &mut Work) -> HashMap<u32, Vec<u32>> {
        let on_routes = self.routes.iter().flatten().flat_map(|(route, _)| route);
        let mut rows_of: HashMap<u32, Vec<u32>> =
            self.spare.keys().chain(on_routes).map(|&used| (used, Vec::new())).collect();
        let mut is_used = vec![false; self.candidates.ends.len()];
        rows_of.keys().for_each(|&used| is_used[used as usize] = true);
        for (row, index) in self.rows.iter().zip(0..) {
            work.spend(row.members.len());
            for &member in row.members.iter().filter(|&&member| is_used[member as usize]) {
                work.spend(20);
                rows_of.entry(member).or_default().push(index);
            }
        }
        rows_of
    }
}
