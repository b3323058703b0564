//! All that stays fixed during a run: the instance, its groups, its cuts and the bound's table.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rayon::prelude::*;

use super::SolveError;
use super::twins::Twins;
use crate::network::{Cuts, DemandId, Instance, Mbps, NodeId, Scenario, Topology};
use crate::plan::{Group, GroupId};
use crate::settings::Settings;
use crate::strategy::{COST_UNIT, Context, Cost, Factory, Family, Fault, Registry, Strategy};
use crate::text::printable;

/// The most memory that the tables which grow with the square of an instance's size may take.
const TABLE_BYTES: u64 = 16 << 30;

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

/// Makes the state of the chosen strategy of a family that takes just one.
macro_rules! make {
    ($problem:expr, $family:ident) => {
        $problem.chosen($crate::strategy::Family::$family).and_then(|strategy| match &strategy.factory {
            $crate::strategy::Factory::$family(make) => make($problem.context())
                .map_err(|fault| $crate::solver::SolveError::blame(&strategy.name, fault)),
            _ => unreachable!("a strategy's family is that of its factory"),
        })
    };
}
pub(super) use make;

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

    pub fn context(&self) -> Context<'_> {
        Context { instance: self.instance, topology: &self.topology, settings: &self.settings }
    }

    pub(super) fn chosen(&self, family: Family) -> Result<&Strategy, SolveError> {
        let strategy = self.registry.chosen(&self.settings).find(|strategy| strategy.family() == family);
        strategy.ok_or_else(|| SolveError::blame(family.key(), Fault("none is chosen".into())))
    }

    /// The error for a fault of the family's chosen strategy.
    pub(super) fn blame(&self, family: Family, fault: Fault) -> SolveError {
        SolveError::blame(self.settings.text(family.key()), fault)
    }

    /// The states of the named dominance rules.
    pub fn rules(&self, names: &[impl AsRef<str>]) -> Result<super::search::Rules, SolveError> {
        let mut rules = super::search::Rules::default();
        for name in names {
            for strategy in
                self.registry.strategies().iter().filter(|strategy| strategy.name == name.as_ref())
            {
                if let Factory::Dominance(make) = &strategy.factory {
                    let state =
                        make(self.context()).map_err(|fault| SolveError::blame(&strategy.name, fault))?;
                    rules.add(&strategy.name, state);
                }
            }
        }
        Ok(rules)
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

    fn volume(&self, group: &Group) -> Mbps {
        group.demands.iter().map(|demand| self.instance.demands[demand.index()].volume).sum()
    }

    fn aggregate(&self) -> Result<Vec<Group>, SolveError> {
        let demands = &self.instance.demands;
        let mut by_pair: BTreeMap<[NodeId; 2], Vec<DemandId>> = BTreeMap::new();
        for demand in DemandId::all(demands.len()) {
            by_pair.entry(demands[demand.index()].pair()).or_default().push(demand);
        }
        let refuse = |fault| self.blame(Family::Aggregation, fault);
        let mut aggregation = make!(self, Aggregation)?;
        let mut groups = Vec::new();
        for members in by_pair.values() {
            let volumes: Vec<Mbps> = members.iter().map(|demand| demands[demand.index()].volume).collect();
            let packing = aggregation.pack(&volumes, self.instance.capacity).map_err(refuse)?;
            if packing.len() != members.len() || packing.iter().any(|&group| group as usize >= members.len())
            {
                return Err(refuse(Fault(
                    "it must give each demand a group, numbered below the count of demands".into(),
                )));
            }
            let mut packed = vec![Group { demands: Vec::new() }; members.len()];
            packing
                .iter()
                .zip(members)
                .for_each(|(&group, &demand)| packed[group as usize].demands.push(demand));
            groups.extend(packed.into_iter().filter(|group| !group.demands.is_empty()));
        }
        let capacity = self.instance.capacity;
        if let Some(volume) = groups.iter().map(|group| self.volume(group)).find(|&volume| volume > capacity)
        {
            return Err(refuse(Fault(format!(
                "it made an overfull group: {volume} on a wavelength of {capacity}"
            ))));
        }
        groups.sort_by_cached_key(|group| (Reverse(self.volume(group)), group.demands[0]));
        Ok(groups)
    }

    fn adopt(&mut self, groups: Vec<Group>) -> Result<(), SolveError> {
        let mut pairs = BTreeMap::new();
        let mut is_target = vec![false; self.instance.nodes.len()];
        for group in &groups {
            let terminals = self.instance.demands[group.demands[0].index()].pair();
            let next = pairs.len() as u32;
            let pair = *pairs.entry(terminals).or_insert(next);
            is_target[terminals[1].index()] = true;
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

    fn check_size(&self, targets: usize) -> Result<(), SolveError> {
        let [nodes, links, pairs, targets] =
            [self.instance.nodes.len(), self.instance.links.len(), self.pairs, targets]
                .map(|count| count as u64);
        let bytes = 16 * links * links + 2 * pairs * links + 4 * targets * nodes;
        if bytes > TABLE_BYTES {
            return Err(SolveError::TooLarge(format!(
                "{links} links and {pairs} pairs of terminals need {} GB of tables; at most {} GB are supported",
                bytes >> 30,
                TABLE_BYTES >> 30
            )));
        }
        Ok(())
    }

    fn refuse_exposed(&self) -> Result<(), SolveError> {
        for group in GroupId::all(self.groups.len()) {
            let exposure = self.cuts.exposure(self.traffic[group.index()].terminals);
            let scenario = match (exposure.apart, exposure.bridges.first(), exposure.pairs.first()) {
                (true, ..) => Scenario::Working,
                (_, Some(&bridge), _) => Scenario::Single(bridge),
                (.., Some(cuts)) => Scenario::Double(cuts.one_side[0], cuts.other_side[0]),
                _ => continue,
            };
            return Err(SolveError::Exposed(format!(
                "no plan could protect {}: it is cut off {}. Add links or reach, or solve without --strict to protect the rest",
                self.describe(group),
                scenario.describe(self.instance)
            )));
        }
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
