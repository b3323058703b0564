//! All that stays fixed during a run: the instance, its cuts, the chosen strategies, the costs and the bound.

use std::sync::{Mutex, OnceLock, PoisonError};

use foldhash::HashMap;
use rayon::prelude::*;

use super::costs::{self, ArcCosts, fixed_point};
use super::error::{Result, SolveError};
use crate::network::exposure::first_exposed;
use crate::network::{
    Cuts, DemandId, Events, Failure, Instance, LightpathId, LinkId, NodeId, ShortestPaths, Topology,
};
use crate::plan::Precedent;
use crate::settings::Settings;
use crate::strategy::arc_cost::ArcKind;
use crate::strategy::bound::Bound;
use crate::strategy::{COST_UNIT, Context, Cost, Factory, Family, Fault, Maker, Registry};
use crate::text::printable;

/// A bandwidth in Mbps. The limit on a wavelength's capacity lets two of them be added.
pub type Bandwidth = i32;

/// The most memory that the tables which grow with the square of an instance's size may take.
const TABLE_BYTES: usize = 16 << 30;

pub struct Problem<'a> {
    pub instance: &'a Instance,
    /// The plan that a construction starts from, if any.
    pub precedent: Option<&'a Precedent<'a>>,
    pub settings: Settings,
    pub topology: Topology,
    /// With no twins merged.
    pub events: Events,
    pub cuts: Cuts,
    pub shortest_paths: ShortestPaths<'a>,
    pub costs: ArcCosts,
    pub registry: &'a Registry,
    /// A number from 0 for each pair of terminals that has a demand.
    pairs: HashMap<[NodeId; 2], u32>,
    /// By target: the bound at each node. Those that the demands need are filled in at once, and others when asked for.
    estimates: Vec<OnceLock<Vec<Cost>>>,
    late_bound: Mutex<Option<Box<dyn Bound>>>,
    takes_shortcuts: bool,
}

impl<'a> Problem<'a> {
    /// Checks the input, and tabulates the bound and the costs.
    pub fn new(instance: &'a Instance, settings: &Settings, registry: &'a Registry) -> Result<Self> {
        instance.validate()?;
        let settings = registry.resolve(settings)?;
        if settings.switch("strict") {
            refuse_exposed(instance)?;
        }
        let topology = Topology::new(instance);
        let mut pairs = HashMap::default();
        for demand in &instance.demands {
            let next = pairs.len() as u32;
            pairs.entry(demand.pair()).or_insert(next);
        }
        let mut problem = Self {
            instance,
            precedent: None,
            takes_shortcuts: settings.switch("shortcuts"),
            settings,
            events: Events::of(instance),
            cuts: Cuts::new(instance, &topology),
            shortest_paths: ShortestPaths::new(instance),
            topology,
            costs: ArcCosts::default(),
            registry,
            pairs,
            estimates: vec![OnceLock::new(); instance.nodes.len()],
            late_bound: Mutex::new(None),
        };
        let mut is_target = vec![false; instance.nodes.len()];
        for [source, target] in problem.pairs.keys() {
            is_target[target.index()] = true;
            // The quick search may start at either terminal.
            is_target[source.index()] |= problem.is_quick();
        }
        problem.check_size(is_target.iter().filter(|&&target| target).count())?;
        let (costs, bound) = rayon::join(|| problem.tabulate_costs(), || problem.tabulate_bound(&is_target));
        problem.costs = bound.and(costs)?;
        problem.check_link_costs()?;
        Ok(problem)
    }

    pub fn with_settings(&self, settings: &Settings) -> Result<Self> {
        Ok(Self { precedent: self.precedent, ..Self::new(self.instance, settings, self.registry)? })
    }

    fn tabulate_costs(&self) -> Result<ArcCosts> {
        let costs = ArcCosts::new(self.context(), self.make_chosen(Family::ArcCost, Factory::arc_cost)?);
        costs.map_err(|fault| self.blame(Family::ArcCost, fault))
    }

    fn check_link_costs(&self) -> Result<()> {
        let mut least_by_table = HashMap::default();
        for link in LinkId::all(self.instance.links.len()).filter(|&link| self.instance.is_usable(link)) {
            let least = || self.costs.physical(link).iter().map(|&cost| fixed_point(cost)).zip(0..).min();
            if let Some((cost, used)) = *least_by_table.entry(self.costs.table_of(link)).or_insert_with(least)
            {
                self.check_bound(
                    self.instance.links[link.index()].ends,
                    1,
                    ArcKind::Physical(link, used),
                    cost,
                )?;
            }
        }
        Ok(())
    }

    /// The cost of riding a lightpath between `ends` over `links`.
    pub fn logical_cost(&self, ends: [NodeId; 2], links: &[LinkId]) -> Result<Cost> {
        let cost =
            self.costs.logical(self.context(), links).map_err(|fault| self.blame(Family::ArcCost, fault))?;
        self.check_bound(ends, links.len(), ArcKind::Logical(links), cost).map(|()| cost)
    }

    /// A bound may count on the paper's cost of 1 a link. An arc that costs less must still cost as much as the bound
    /// falls along it, towards each target.
    fn check_bound(&self, ends: [NodeId; 2], links: usize, arc: ArcKind<'_>, cost: Cost) -> Result<()> {
        if cost >= links as Cost * COST_UNIT {
            return Ok(());
        }
        let fall = |estimates: &Vec<Cost>| estimates[ends[0].index()].abs_diff(estimates[ends[1].index()]);
        let counted = self.estimates.iter().filter_map(OnceLock::get).map(fall).max().unwrap_or(0);
        if counted <= cost {
            return Ok(());
        }
        let [cost, counted] = [cost, counted].map(|cost| f64::from(cost) / f64::from(COST_UNIT));
        let (arc, bound) = (costs::describe(self.instance, arc), self.settings.text(Family::Bound.key()));
        let cause = format!(
            "{arc} costs {cost:.3}, but the bound `{bound}` counts {counted:.3} for it, and so would overestimate. \
             Let each link cost at least 1, or choose a bound that holds for these costs, such as bound=none"
        );
        Err(self.blame(Family::ArcCost, Fault(cause)))
    }

    fn check_size(&self, targets: usize) -> Result<()> {
        let (nodes, events) = (self.instance.nodes.len(), self.events.count());
        let bytes = 16 * self.events.paired().count().pow(2) + 4 * targets * nodes;
        if bytes > TABLE_BYTES {
            return Err(SolveError::TooLarge(format!(
                "{events} links and risks, and {targets} terminals need {} GB of tables; at most {} GB are supported",
                bytes >> 30,
                TABLE_BYTES >> 30
            )));
        }
        Ok(())
    }

    fn tabulate_bound(&self, is_target: &[bool]) -> Result<()> {
        // Fixed batches, so that a bound with a memory sees the same targets on any number of threads.
        let nodes: Vec<NodeId> = NodeId::all(is_target.len()).collect();
        nodes.par_chunks(64).with_max_len(1).try_for_each(|batch| {
            let mut bound = self.make_chosen(Family::Bound, Factory::bound)?;
            let mut targets = batch.iter().filter(|node| is_target[node.index()]);
            targets.try_for_each(|&target| self.estimate(&mut *bound, target).map(drop))
        })
    }

    fn estimate(&self, bound: &mut dyn Bound, target: NodeId) -> Result<&[Cost]> {
        let mut costs = vec![0; self.instance.nodes.len()];
        bound
            .estimate(self.context(), target, &mut costs)
            .map_err(|fault| self.blame(Family::Bound, fault))?;
        Ok(self.estimates[target.index()].get_or_init(|| costs))
    }

    /// By node: the chosen bound on the cost from there to `target`.
    pub fn estimates(&self, target: NodeId) -> Result<&[Cost]> {
        if let Some(costs) = self.estimates[target.index()].get() {
            return Ok(costs);
        }
        let mut late = self.late_bound.lock().unwrap_or_else(PoisonError::into_inner);
        let bound = late.take().map_or_else(|| self.make_chosen(Family::Bound, Factory::bound), Ok)?;
        self.estimate(&mut **late.insert(bound), target)
    }

    pub fn pair_count(&self) -> usize {
        self.pairs.len()
    }

    /// The number of a demand's pair of terminals.
    pub fn pair(&self, terminals: [NodeId; 2]) -> u32 {
        self.pairs[&terminals]
    }

    pub fn capacity(&self) -> Bandwidth {
        self.instance.capacity.0 as Bandwidth
    }

    /// Whether `failure` leaves no path of usable links between `terminals`.
    #[inline]
    pub fn is_cut_off(&self, terminals: [NodeId; 2], failure: Failure) -> bool {
        self.cuts.parts(terminals, self.events.down(failure))
    }

    /// Whether the lightpath is one of the instance's, which stay as they are.
    pub fn is_installed(&self, lightpath: LightpathId) -> bool {
        lightpath.index() < self.instance.installed.len()
    }

    pub fn threads(&self) -> usize {
        self.settings.integer("threads") as usize
    }

    pub fn is_quick(&self) -> bool {
        self.settings.text("search") == "quick"
    }

    pub fn wants_short_routes(&self) -> bool {
        self.settings.switch("short_routes")
    }

    #[inline]
    pub fn takes_shortcuts(&self) -> bool {
        self.takes_shortcuts
    }

    /// Whether a strategy is chosen that is not built in, and so may remember what it was asked before.
    pub fn has_added_strategy(&self) -> bool {
        self.registry
            .chosen(&self.settings)
            .any(|strategy| self.registry.is_added(strategy.family(), &strategy.name))
    }

    pub fn context(&self) -> Context<'_> {
        Context { instance: self.instance, topology: &self.topology, settings: &self.settings }
    }

    /// A new state of the strategy `name`. `maker` is its family's function of [`Factory`].
    pub fn make<T: ?Sized>(&self, name: &str, maker: fn(&Factory) -> Option<&Maker<T>>) -> Result<Box<T>> {
        let mut named = self.registry.strategies().iter().filter(|strategy| strategy.name == name);
        let make = named.find_map(|strategy| maker(&strategy.factory));
        let made = make.ok_or_else(|| Fault("it is not known".into())).and_then(|make| make(self.context()));
        made.map_err(|fault| SolveError::blame(name, fault))
    }

    /// A new state of the chosen strategy of a family that takes just one.
    pub fn make_chosen<T: ?Sized>(
        &self,
        family: Family,
        maker: fn(&Factory) -> Option<&Maker<T>>,
    ) -> Result<Box<T>> {
        self.make(self.settings.text(family.key()), maker)
    }

    /// The error for a fault of the family's chosen strategy.
    pub fn blame(&self, family: Family, fault: Fault) -> SolveError {
        SolveError::blame(self.settings.text(family.key()), fault)
    }
}

/// Fails if events that a demand must survive can cut it off.
fn refuse_exposed(instance: &Instance) -> Result<()> {
    let Some((demand, failure)) = first_exposed(instance) else { return Ok(()) };
    Err(SolveError::Exposed(format!(
        "no plan could protect {}: it is cut off {}. Add links or reach, or solve without --strict to protect the rest",
        describe(instance, demand),
        failure.describe(instance)
    )))
}

/// A demand by the user's names: its own, and its terminals'.
pub fn describe(instance: &Instance, demand: DemandId) -> String {
    let demand = &instance.demands[demand.index()];
    let [source, target] = demand.terminals.map(|node| printable(&instance.nodes[node.index()].name));
    format!("demand {} ({source} to {target})", printable(&demand.name))
}
