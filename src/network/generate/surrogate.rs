//! Stand-ins for the paper's networks: a 3-edge-connected core, with the other nodes strung along its longest links.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use rand_chacha::ChaCha8Rng;

use super::layout::{Layout, Point, distance, pairs_among};
use super::scatter::scatter;
use super::thinning::thin;
use super::{GenerateError, Recipe};
use crate::network::limits;

/// Links for 1,000 core nodes, as in the paper's smallest network.
const LINKS_PER_THOUSAND: usize = 1928;
/// A core of a few nodes may need all the links of its triangulation; other points are then drawn.
const ATTEMPTS: usize = 100;

pub(super) fn lay_out(recipe: &Recipe, random: &mut ChaCha8Rng) -> Result<Layout, GenerateError> {
    let nodes = recipe.nodes;
    let (least, most) = (nodes + 2, pairs_among(nodes).min(limits::LINKS));
    let links = recipe.links.unwrap_or(((nodes * LINKS_PER_THOUSAND + 500) / 1000).min(pairs_among(nodes)));
    if !(least..=most).contains(&links) {
        return Err(GenerateError(format!(
            "a surrogate of {nodes} nodes needs at least {least} links and takes at most {most}, not {links}"
        )));
    }
    let surplus = links - nodes;
    let smallest = (surplus * 1000).div_ceil(LINKS_PER_THOUSAND - 1000).max(4);
    let core = (smallest..nodes).find(|&core| pairs_among(core) >= core + surplus).unwrap_or(nodes);
    for _ in 0..ATTEMPTS {
        let points = scatter(core, recipe.side_km(), random);
        if let Some(edges) = thin(core, &candidates(&points, core + surplus), core + surplus) {
            return Ok(subdivide(points, edges, nodes - core));
        }
    }
    Err(GenerateError(format!("found no surrogate with {nodes} nodes and {links} links; ask for more links")))
}

/// At least `wanted` edges that no two failures part, shortest first: the Delaunay triangulation and what it lacks.
fn candidates(points: &[Point], wanted: usize) -> Vec<[usize; 2]> {
    let corners: Vec<_> = points.iter().map(|&[x, y]| delaunator::Point { x, y }).collect();
    let mut neighbours = vec![BTreeSet::new(); points.len()];
    let join = |neighbours: &mut [BTreeSet<usize>], a: usize, b: usize| {
        neighbours[a].insert(b);
        neighbours[b].insert(a);
    };
    for triangle in delaunator::triangulate(&corners).triangles.chunks_exact(3) {
        (0..3).for_each(|corner| join(&mut neighbours, triangle[corner], triangle[(corner + 1) % 3]));
    }
    // The only 2-edge cuts of a triangulation are those around a node with two neighbours.
    for node in 0..points.len() {
        if neighbours[node].len() < 3 {
            let strangers =
                (0..points.len()).filter(|other| *other != node && !neighbours[node].contains(other));
            if let Some(other) = strangers.min_by_key(|&other| length_key(points, [node, other])) {
                join(&mut neighbours, node, other);
            }
        }
    }
    // A mesh denser than a triangulation also joins the neighbours of each node to one another.
    while neighbours.iter().map(BTreeSet::len).sum::<usize>() < 2 * wanted {
        for around in neighbours.clone() {
            for &a in &around {
                around.range(a + 1..).for_each(|&b| join(&mut neighbours, a, b));
            }
        }
    }
    let pairs = neighbours.iter().enumerate().flat_map(|(a, around)| around.range(a..).map(move |&b| [a, b]));
    let mut edges: Vec<[usize; 2]> = pairs.collect();
    edges.sort_by_cached_key(|&edge| length_key(points, edge));
    edges
}

/// Orders edges by length: the bits of a positive float rise with it.
fn length_key(points: &[Point], [a, b]: [usize; 2]) -> u64 {
    distance(points[a], points[b]).to_bits()
}

/// Adds `extra` nodes, each to the edge whose pieces are then the longest.
fn subdivide(mut points: Vec<Point>, mut core_edges: Vec<[usize; 2]>, extra: usize) -> Layout {
    core_edges.sort_unstable();
    let terminals = points.len();
    let mut pieces = vec![1; core_edges.len()];
    let piece = |edge: usize, pieces: u32| {
        let [a, b] = core_edges[edge];
        ((distance(points[a], points[b]) / f64::from(pieces)).to_bits(), Reverse(edge))
    };
    let mut longest: BinaryHeap<_> = (0..core_edges.len()).map(|edge| piece(edge, 1)).collect();
    for _ in 0..extra {
        if let Some(mut top) = longest.peek_mut() {
            let Reverse(edge) = top.1;
            pieces[edge] += 1;
            *top = piece(edge, pieces[edge]);
        }
    }
    let mut edges = Vec::new();
    for ([a, b], pieces) in core_edges.into_iter().zip(pieces) {
        let mut last = a;
        for step in 1..pieces {
            let share = f64::from(step) / f64::from(pieces);
            points.push([0, 1].map(|axis| points[a][axis] + (points[b][axis] - points[a][axis]) * share));
            edges.push([last, points.len() - 1]);
            last = points.len() - 1;
        }
        edges.push([last, b]);
    }
    Layout { points, edges, terminals }
}
