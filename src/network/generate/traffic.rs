//! Seeded demands, for generated networks and for users' own.

use std::collections::HashSet;

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::layout::pairs_among;
use super::{GenerateError, Mix, Order, Recipe, stream};
use crate::network::{Cuts, Demand, Instance, Metres, NodeId, Topology};

/// How the terminals of generated demands are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum TrafficModel {
    /// Every node is as likely as any other
    Uniform,
    /// A pair is as likely as the product of its nodes' numbers of links
    Gravity,
}

/// The demands of a recipe: a bundle for each of some distinct pairs among the first `terminals` nodes.
pub(super) fn in_bundles(
    recipe: &Recipe,
    terminals: usize,
    random: &mut ChaCha8Rng,
) -> Result<Vec<Demand>, GenerateError> {
    let (count, pairs) = (recipe.demand_count(), pairs_among(terminals));
    let least = count.div_ceil(pairs);
    let bundle = recipe.demands_per_pair.unwrap_or(least.max(if recipe.mix.has_one_size() { 10 } else { 3 }));
    if bundle < least {
        return Err(GenerateError(format!(
            "{count} demands at {bundle} a pair need more than the {pairs} pairs of terminals that this network has; \
             allow at least {least} demands per pair"
        )));
    }
    let mut drawn = HashSet::new();
    let mut demands = Vec::with_capacity(count);
    while demands.len() < count {
        let [a, b] = [(); 2].map(|()| NodeId::new(random.random_range(0..terminals)));
        if a < b && drawn.insert([a, b]) {
            for index in demands.len()..count.min(demands.len() + bundle) {
                demands.push(demand(index, [a, b], &recipe.mix, random));
            }
        }
    }
    if recipe.order == Order::Shuffled {
        demands.shuffle(random);
    }
    Ok(demands)
}

/// `count` demands, each between two nodes that links of any length join. None if the network has no links.
///
/// The demands do not depend on the reach, so runs at several reaches can be compared. Their volumes may exceed the
/// capacity.
pub fn for_network(
    network: &Instance,
    model: TrafficModel,
    count: usize,
    mix: &Mix,
    seed: u64,
) -> Vec<Demand> {
    let unlimited = Instance { reach: Metres::MAX, ..network.clone() };
    let topology = Topology::new(&unlimited);
    let cuts = Cuts::new(&unlimited, &topology);
    // A node has as many tickets as it has weight.
    let mut tickets = vec![Vec::new(); cuts.component_count()];
    for node in NodeId::all(network.nodes.len()) {
        let degree = topology.neighbours(node).len();
        let weight = if model == TrafficModel::Gravity { degree } else { degree.min(1) };
        tickets[cuts.component(node)].extend(std::iter::repeat_n(node, weight));
    }
    let all = tickets.concat();
    let mut random = stream(seed, 1);
    let mut demands = Vec::new();
    while demands.len() < count && !all.is_empty() {
        let source = all[random.random_range(0..all.len())];
        let joined = &tickets[cuts.component(source)];
        let target = joined[random.random_range(0..joined.len())];
        if source != target {
            demands.push(demand(demands.len(), [source, target], mix, &mut random));
        }
    }
    demands
}

fn demand(index: usize, terminals: [NodeId; 2], mix: &Mix, random: &mut ChaCha8Rng) -> Demand {
    Demand::new(format!("d{index}"), terminals, mix.draw(random))
}
