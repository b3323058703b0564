//! All that stays fixed during a run: the instance, its groups, its cuts and the bound's table.

mod grouping;
mod refusals;
mod strategies;

use std::collections::BTreeMap;

use rayon::prelude::*;

pub(super) use self::strategies::make;
use super::SolveError;
use super::twins::Twins;
use crate::network::{Cuts, Instance, NodeId, Scenario, Topology};
use crate::plan::{Group, GroupId};
use crate::settings::Settings;
use crate::strategy::{COST_UNIT, Cost, Family, Registry};
use crate::text::printable;

/// A bandwidth in Mbps. The limit on a wavelength's capacity lets two of them be added.
pub type Bandwidth = i32;

/// What the solver needs of a group.
#[derive(Clone, Copy, Debug)]
pub struct Traffic {
    /// The source and the target of its searches.
    pub terminals: [NodeId; 2],
    pub volume: Bandwidth,
    /// The same number, from 0, for all groups with these terminals.
    pub pair: u32,
}

pub struct Problem<'a> {
    pub instance: &'a Instance,
    pub settings: Settings,
    pub registry: &'a Registry,
    pub topology: Topology,
    pub cuts: Cuts,
    /// The largest first, as they are planned.
    pub groups: Vec<Group>,
    pub traffic: Vec<Traffic>,
    pub pairs: usize,
    /// By target, the bound at each node. Empty for nodes that are no target.
    estimates: Vec<Vec<Cost>>,
}

impl<'a> Problem<'a> {
    /// Checks the input and aggregates the demands: lines 1 and 2 of Algorithm 1.
    pub fn new(
        instance: &'a Instance,
        settings: &Settings,
        registry: &'a Registry,
    ) -> Result<Self, SolveError> {
        let mut problem = Self::ungrouped(instance, settings, registry)?;
        let groups = problem.aggregate()?;
        problem.adopt(groups)?;
        Ok(problem)
    }

    /// As [`Problem::new`], with the groups of a valid plan.
    pub fn with_groups(
        instance: &'a Instance,
        settings: &Settings,
        registry: &'a Registry,
        groups: Vec<Group>,
    ) -> Result<Self, SolveError> {
        let mut problem = Self::ungrouped(instance, settings, registry)?;
        problem.adopt(groups)?;
        Ok(problem)
    }

    fn ungrouped(
        instance: &'a Instance,
        settings: &Settings,
        registry: &'a Registry,
    ) -> Result<Self, SolveError> {
        instance.validate()?;
        let settings = registry.resolve(settings)?;
        let topology = Topology::new(instance);
        let cuts = Cuts::new(instance, &topology);
        let (groups, traffic, estimates) = Default::default();
        Ok(Self { instance, settings, registry, topology, cuts, groups, traffic, pairs: 0, estimates })
    }

    /// A parameter that is a cost, in fixed point.
    pub fn cost(&self, key: &str) -> Cost {
        (self.settings.real(key) * f64::from(COST_UNIT)).round() as Cost
    }

    /// The links of each chain as twins, unless that is switched off.
    pub fn chains(&self) -> Twins {
        match self.settings.switch("twins") {
            true => Twins::chains(self.instance, &self.topology),
            false => Twins::none(self.instance.links.len()),
        }
    }

    /// Whether routes come from the quick search, which may start at either terminal.
    pub fn is_quick(&self) -> bool {
        self.settings.text("search") == "quick"
    }

    pub fn capacity(&self) -> Bandwidth {
        self.instance.capacity.0 as Bandwidth
    }

    /// The bound from each node to `target`, which is some group's target.
    pub fn estimates(&self, target: NodeId) -> &[Cost] {
        &self.estimates[target.index()]
    }

    #[inline]
    pub fn is_cut_off(&self, group: GroupId, scenario: Scenario) -> bool {
        self.cuts.parts(self.traffic[group.index()].terminals, scenario)
    }

    /// A group by the user's names: its first demand and its terminals.
    pub fn describe(&self, group: GroupId) -> String {
        let demand = &self.instance.demands[self.groups[group.index()].demands[0].index()];
        let [source, target] =
            demand.terminals.map(|node| printable(&self.instance.nodes[node.index()].name));
        format!("demand {} ({source} to {target})", printable(&demand.name))
    }

    fn adopt(&mut self, groups: Vec<Group>) -> Result<(), SolveError> {
        let mut pairs = BTreeMap::new();
        let mut is_target = vec![false; self.instance.nodes.len()];
        for group in &groups {
            let terminals = self.instance.demands[group.demands[0].index()].pair();
            let next = pairs.len() as u32;
            let pair = *pairs.entry(terminals).or_insert(next);
            is_target[terminals[1].index()] = true;
            is_target[terminals[0].index()] |= self.is_quick();
            self.traffic.push(Traffic { terminals, volume: self.volume(group).0 as Bandwidth, pair });
        }
        (self.groups, self.pairs) = (groups, pairs.len());
        self.check_size(is_target.iter().filter(|&&target| target).count())?;
        if self.settings.switch("strict") {
            self.refuse_exposed()?;
        }
        self.estimates = self.tabulate_bound(&is_target)?;
        Ok(())
    }

    fn tabulate_bound(&self, is_target: &[bool]) -> Result<Vec<Vec<Cost>>, SolveError> {
        // Fixed batches, so that a bound with a memory sees the same targets on any number of threads.
        const BATCH: usize = 64;
        let mut table = vec![Vec::new(); is_target.len()];
        table.par_chunks_mut(BATCH).enumerate().try_for_each(|(batch, rows)| {
            let mut bound = make!(self, Bound)?;
            for (target, row) in (batch * BATCH..).zip(rows).filter(|&(target, _)| is_target[target]) {
                row.resize(is_target.len(), 0);
                let estimated = bound.estimate(self.context(), NodeId::new(target), row);
                estimated.map_err(|fault| self.blame(Family::Bound, fault))?;
            }
            Ok::<(), SolveError>(())
        })?;
        Ok(table)
    }
}
