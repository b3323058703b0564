//! The table of arcs, as the arc-cost strategy fills it. Searches read the table and never call the strategy.

use std::sync::{Mutex, PoisonError};

use crate::network::{Instance, LinkId, NodeId};
use crate::strategy::arc_cost::{ArcCost, ArcKind, DEAREST_ARC};
use crate::strategy::{COST_UNIT, Context, Cost, Fault};
use crate::text::printable;

/// A cost in the paper's units, in fixed point.
pub fn fixed_point(cost: f64) -> Cost {
    (cost.min(DEAREST_ARC) * f64::from(COST_UNIT)) as Cost
}

#[derive(Default)]
pub struct ArcCosts {
    /// By node.
    pub transmitters: Vec<Cost>,
    pub receivers: Vec<Cost>,
    /// By link: the surcharge where it is shunned.
    pub shunned: Vec<Cost>,
    /// By the number of a link's wavelengths in use, in the paper's units. A full link has no arc. A link that costs the
    /// same as the one before it shares its table.
    tables: Vec<Vec<f64>>,
    /// By link.
    table_of: Vec<usize>,
    /// For lightpaths, which one thread lights.
    strategy: Option<Mutex<Box<dyn ArcCost>>>,
}

impl ArcCosts {
    /// Asks `strategy` for all arcs but the logical ones.
    pub fn new(context: Context<'_>, mut strategy: Box<dyn ArcCost>) -> Result<Self, Fault> {
        let Context { instance, settings, .. } = context;
        let (unit, wavelengths) = (f64::from(COST_UNIT), instance.wavelengths);
        let [alpha, gamma] = ["alpha", "gamma"].map(|key| (settings.real(key) * unit).round() / unit);
        let [beta, theta] = ["beta", "theta"].map(|key| settings.real(key));
        let by_load: Vec<f64> = (0..wavelengths)
            .map(|used| 1.0 + beta * (f64::from(used) / f64::from(wavelengths)).powf(theta))
            .collect();

        let mut costs = Self::default();
        let mut ask = |arc, paper| checked(&mut *strategy, context, arc, paper);
        for node in NodeId::all(instance.nodes.len()) {
            costs.transmitters.push(fixed_point(ask(ArcKind::Transmitter(node), alpha)?));
            costs.receivers.push(fixed_point(ask(ArcKind::Receiver(node), 0.0)?));
        }
        // Each new lightpath pays the least receiver for sure. Paid at its start, that steers the search sooner.
        let least = costs.receivers.iter().copied().min().unwrap_or(0);
        costs.transmitters.iter_mut().for_each(|cost| *cost += least);
        costs.receivers.iter_mut().for_each(|cost| *cost -= least);
        let mut table = by_load.clone();
        for link in LinkId::all(instance.links.len()) {
            costs.shunned.push(fixed_point(ask(ArcKind::Shunned(link), gamma)?));
            for ((used, &paper), cost) in (0..).zip(&by_load).zip(&mut table) {
                *cost = ask(ArcKind::Physical(link, used), paper)?;
            }
            if costs.tables.last() != Some(&table) {
                costs.tables.push(table.clone());
            }
            costs.table_of.push(costs.tables.len() - 1);
        }
        Ok(Self { strategy: Some(Mutex::new(strategy)), ..costs })
    }

    /// The costs of a link for a new lightpath, by the number of its wavelengths in use.
    pub fn physical(&self, link: LinkId) -> &[f64] {
        &self.tables[self.table_of(link)]
    }

    /// A number that links with the same costs may share.
    pub fn table_of(&self, link: LinkId) -> usize {
        self.table_of[link.index()]
    }

    /// Asks the strategy for the cost of a lightpath with these links.
    pub fn logical(&self, context: Context<'_>, links: &[LinkId]) -> Result<Cost, Fault> {
        let strategy = self.strategy.as_ref().expect("the table is filled before anything is lit");
        let mut strategy = strategy.lock().unwrap_or_else(PoisonError::into_inner);
        checked(&mut **strategy, context, ArcKind::Logical(links), links.len() as f64).map(fixed_point)
    }
}

#[inline(always)]
fn checked(
    strategy: &mut dyn ArcCost,
    context: Context<'_>,
    arc: ArcKind<'_>,
    paper: f64,
) -> Result<f64, Fault> {
    let cost = strategy.cost(context, arc, paper)?;
    if (0.0..=DEAREST_ARC).contains(&cost) {
        return Ok(cost);
    }
    Err(Fault(format!(
        "{} costs {cost}, where a cost lies from 0 to {DEAREST_ARC}",
        describe(context.instance, arc)
    )))
}

/// An arc by the user's names.
pub fn describe(instance: &Instance, arc: ArcKind<'_>) -> String {
    let node = |node: NodeId| printable(&instance.nodes[node.index()].name);
    let link = |link: &LinkId| printable(&instance.links[link.index()].name);
    match arc {
        ArcKind::Transmitter(at) => format!("the transmitter at {}", node(at)),
        ArcKind::Receiver(at) => format!("the receiver at {}", node(at)),
        ArcKind::Physical(over, used) => {
            format!("link {}, with {used} of its wavelengths in use,", link(&over))
        }
        ArcKind::Logical(links) => {
            format!("the lightpath over {}", links.iter().map(link).collect::<Vec<_>>().join(", "))
        }
        ArcKind::Shunned(over) => format!("the surcharge on link {}", link(&over)),
    }
}
