//! A *review* decides which cuts are watched for the next draws, and at what prices.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::cut::Cut;
use super::grains::WAVELENGTH;
use super::layout::WorkingLayout;
use super::priced::PricedLayout;
use super::separation::Separation;
use crate::network::{EventId, Failure, LinkId, NodeId};
use crate::strategy::improvement::Random;

/// The price of a new cut, and the least of one at a terminal or one that is short of room.
const FIRST_PRICE: f32 = 0.1;
const LEAST_PRICE: f32 = 0.05;
const HIGHEST_PRICE: f32 = 64.0;
/// A review multiplies a price by the first if the cut is short of room, and else by the second.
const RISE: f32 = 1.1;
const FALL: f32 = 0.99;
/// At the very end, the rise and the least price are so many times as high.
const LAST_RISE: f32 = 1.2;
const LAST_LEAST: f32 = 2.0;
/// So many cuts are watched for each node, within these limits, unless those at terminals are more.
const CUTS_A_NODE: usize = 60;
const CUTS: [usize; 2] = [2000, 1 << 17];
/// Failures at a terminal are watched from the start for so many of its links.
const LINKS_AT_TERMINAL: usize = 12;
/// A cut with more slack than this, or less than its negative, is let go before its count overflows.
const MOST_SLACK: i32 = 100 * WAVELENGTH as i32;

/// Each terminal alone, with the failures of two of its links; also of one, if it has no more than two.
pub fn cuts_at_terminals(layout: &WorkingLayout<'_>) -> Vec<Cut> {
    let (topology, mut separation, mut cuts) = (&layout.problem.topology, Separation::default(), Vec::new());
    for node in NodeId::all(topology.node_count()).filter(|&node| layout.groups.is_terminal(node)) {
        let links = topology.neighbours(node).iter().take(LINKS_AT_TERMINAL);
        let events: Vec<EventId> = links.map(|next| EventId::of_link(next.link)).collect();
        for (place, &event) in events.iter().enumerate() {
            let doubles = events[..place].iter().map(|&other| Failure::Double(other, event));
            for failure in doubles.chain((events.len() <= 2).then_some(Failure::Single(event))) {
                let of_grain = |grain| separation.cut_of(layout, &[node], failure, grain);
                cuts.extend((0..layout.grains.count()).map(of_grain));
            }
        }
    }
    review(layout, cuts, 0.0)
}

/// Cuts that are short of room, found with about so much `work` near the nodes of lightpaths, of watched cuts and of regions.
pub fn violated_cuts(priced: &PricedLayout<'_>, work: u64, random: &mut Random) -> Vec<Cut> {
    let PricedLayout { layout, table, .. } = priced;
    let (network, mut separation, mut cuts) = (&layout.network, Separation::default(), Vec::new());
    while separation.work < work
        && let Some(&lightpath) = network.lit().choose(random)
    {
        separation.work += 50;
        let ends = network.ends(lightpath);
        let nodes = match random.random_range(0..10) {
            0..5 => vec![ends[random.random_range(0..2)]],
            5..8 => table.any_nodes(random).unwrap_or(&ends).to_vec(),
            8 => ends.to_vec(),
            _ => {
                let size = (layout.problem.instance.nodes.len() as f64 / 2.0).powf(random.random());
                separation.region(layout, size as usize + 1, random)
            }
        };
        cuts.extend(separation.near(layout, &nodes, random));
    }
    cuts
}

/// Reprices the cuts, of which the new ones have no price and come last, and keeps those that matter most, in the order
/// for a table. `ending` is 0 for most of the annealing, and then rises to 1.
pub fn review(layout: &WorkingLayout<'_>, mut cuts: Vec<Cut>, ending: f32) -> Vec<Cut> {
    let instance = layout.problem.instance;
    let is_at_terminal = |cut: &Cut| {
        let is_own = |link: LinkId| instance.links[link.index()].ends.contains(&cut.nodes[0]);
        cut.nodes.len() == 1 && layout.problem.events.down(cut.failure).all(is_own)
    };
    cuts.retain(|cut| cut.slack.abs() < MOST_SLACK);
    cuts.sort_by(|one, other| one.key().cmp(&other.key()));
    cuts.dedup_by(|one, other| one.key() == other.key());
    let (rise, least) = (RISE * LAST_RISE.powf(ending), LEAST_PRICE * LAST_LEAST.powf(ending));
    for cut in &mut cuts {
        cut.price = match cut.price {
            0.0 => FIRST_PRICE,
            price if cut.slack < 0 => (price.max(least) * rise).min(HIGHEST_PRICE),
            price if ending > 0.0 => price.max(least),
            price if is_at_terminal(cut) => (price * FALL).max(least),
            price => (price * FALL).max(f32::MIN_POSITIVE),
        };
    }
    let most = (CUTS_A_NODE * instance.nodes.len()).clamp(CUTS[0], CUTS[1]);
    if cuts.len() > most {
        let worth = |cut: &Cut| match is_at_terminal(cut) {
            true => f32::MAX,
            false => cut.price / (1.0 + cut.slack.max(0) as f32 / f32::from(WAVELENGTH)),
        };
        let mut worths: Vec<f32> = cuts.iter().map(worth).collect();
        let least = *worths.select_nth_unstable_by(most, |one, other| other.total_cmp(one)).1;
        cuts.retain(|cut| worth(cut) >= least);
    }
    cuts
}
