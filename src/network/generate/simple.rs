//! The plain families: a ring with chords, and a grid.

use std::collections::HashSet;
use std::f64::consts::{PI, TAU};

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::layout::{Layout, Point, pairs_among};
use super::{GenerateError, Recipe};
use crate::network::limits;

/// Nodes on a circle. The first chords go to nodes that have none yet, and the rest to any two.
pub(super) fn ring(recipe: &Recipe, random: &mut ChaCha8Rng) -> Result<Layout, GenerateError> {
    let nodes = recipe.nodes;
    let links = recipe.links.unwrap_or(nodes + nodes.div_ceil(2));
    let most = pairs_among(nodes).min(limits::LINKS);
    if !(nodes..=most).contains(&links) {
        return Err(GenerateError(format!(
            "a ring of {nodes} nodes takes {nodes} to {most} links, not {links}"
        )));
    }
    let mut edges: Vec<[usize; 2]> =
        (1..nodes).map(|node| [node - 1, node]).chain([[0, nodes - 1]]).collect();
    let mut joined: HashSet<[usize; 2]> = edges.iter().copied().collect();
    let mut order: Vec<usize> = (0..nodes).collect();
    order.shuffle(random);
    while edges.len() < links {
        let first = order.pop().unwrap_or_else(|| random.random_range(0..nodes));
        let chord_to = |other: usize| [first.min(other), first.max(other)];
        let waiting = order.iter().rposition(|&other| !joined.contains(&chord_to(other)));
        let beyond_neighbours = || (first + random.random_range(2..nodes - 1)) % nodes;
        let second = waiting.map_or_else(beyond_neighbours, |place| order.remove(place));
        if joined.insert(chord_to(second)) {
            edges.push(chord_to(second));
        }
    }
    let radius = recipe.side_km() / 2.0;
    let place =
        |node: usize| on_unit_circle(TAU * node as f64 / nodes as f64 - PI).map(|at| radius * (1.0 + at));
    Ok(Layout { points: (0..nodes).map(place).collect(), edges, terminals: nodes })
}

/// The cosine and sine of an angle within a half turn of zero, by their series, which every platform sums alike.
fn on_unit_circle(angle: f64) -> Point {
    let (mut sum, mut term) = ([0.0, 0.0], [1.0, 0.0]);
    for power in 1..30 {
        sum = [sum[0] + term[0], sum[1] + term[1]];
        let factor = angle / f64::from(power);
        term = [-term[1] * factor, term[0] * factor];
    }
    sum
}

/// Rows and columns, as near to a square as can be; the last row may be short.
pub(super) fn grid(recipe: &Recipe) -> Result<Layout, GenerateError> {
    let nodes = recipe.nodes;
    let columns = (nodes - 1).isqrt() + 1;
    let spacing = recipe.side_km() / (columns - 1) as f64;
    let across = (1..nodes).filter(|node| node % columns != 0).map(|node| [node - 1, node]);
    let mut edges: Vec<[usize; 2]> =
        across.chain((columns..nodes).map(|node| [node - columns, node])).collect();
    edges.sort_unstable();
    if let Some(links) = recipe.links.filter(|&links| links != edges.len()) {
        return Err(GenerateError(format!(
            "a grid of {nodes} nodes has {} links, not {links}; leave the number of links out",
            edges.len()
        )));
    }
    let place = |node: usize| [(node % columns) as f64 * spacing, (node / columns) as f64 * spacing];
    Ok(Layout { points: (0..nodes).map(place).collect(), edges, terminals: nodes })
}
