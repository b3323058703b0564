//! A layout for a network without coordinates, in which distances on the drawing follow those along the links.
//!
//! Distances are measured from a few far-apart pivot nodes only, so that the time grows with the size of the network
//! and not with its square. Classical scaling of those distances gives the outline, and stress descent the detail.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Point, distance};
use crate::network::Instance;

const PIVOTS: usize = 60;
const ROUNDS: i32 = 40;
/// The drawn length of the median link, and the range for all, which keeps short links from clumping.
const USUAL_SPAN: f64 = 100.0;
const SPANS: [f64; 2] = [50.0, 250.0];
/// Of a node's neighbours, each is kept apart from this many others.
const SIBLINGS: usize = 6;

/// By node: its neighbours, each with the span of the link.
type Graph = Vec<Vec<(usize, u64)>>;

/// The same instance always gets the same layout.
pub fn spread(instance: &Instance) -> Vec<Point> {
    let graph = joined_graph(instance);
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let pivots = pivots(&graph);
    let mut points = outline(&pivots, graph.len(), &mut random);
    relax(&mut points, springs(&graph, &pivots), &mut random);
    points
}

/// The links, and a made-up one from each separate part to the first node.
fn joined_graph(instance: &Instance) -> Graph {
    let mut lengths: Vec<u64> = instance.links.iter().map(|link| link.length.0).collect();
    lengths.sort_unstable();
    let median = lengths.get(lengths.len() / 2).map_or(0, |&median| median) as f64 + 1.0;
    let mut graph: Graph = vec![Vec::new(); instance.nodes.len()];
    let join = |graph: &mut Graph, [a, b]: [usize; 2], span: f64| {
        graph[a].push((b, span as u64));
        graph[b].push((a, span as u64));
    };
    for link in &instance.links {
        let span = USUAL_SPAN * (link.length.0 as f64 + 1.0) / median;
        join(&mut graph, link.ends.map(|end| end.index()), span.clamp(SPANS[0], SPANS[1]));
    }
    let mut reached = vec![u64::MAX; graph.len()];
    for node in 0..graph.len() {
        if reached[node] == u64::MAX {
            shorten_from(&graph, node, &mut reached);
            if node > 0 {
                join(&mut graph, [0, node], SPANS[1]);
            }
        }
    }
    graph
}

/// Dijkstra's search, which lowers `distances` to those from `origin`.
fn shorten_from(graph: &Graph, origin: usize, distances: &mut [u64]) {
    let mut queue = BinaryHeap::from([Reverse((0, origin))]);
    while let Some(Reverse((distance, node))) = queue.pop() {
        if distance < distances[node] {
            distances[node] = distance;
            queue.extend(graph[node].iter().map(|&(next, span)| Reverse((distance + span, next))));
        }
    }
}

/// Each pivot with its distances to all nodes. The next pivot is the node farthest from those so far.
fn pivots(graph: &Graph) -> Vec<(usize, Vec<f64>)> {
    let mut nearest = vec![u64::MAX; graph.len()];
    let next = || {
        let pivot = (0..graph.len()).max_by_key(|&node| nearest[node])?;
        let mut distances = vec![u64::MAX; graph.len()];
        shorten_from(graph, pivot, &mut distances);
        nearest.iter_mut().zip(&distances).for_each(|(nearest, &distance)| *nearest = distance.min(*nearest));
        Some((pivot, distances.into_iter().map(|distance| distance as f64).collect()))
    };
    std::iter::from_fn(next).take(PIVOTS.min(graph.len())).collect()
}

/// The two main axes of the doubly centred squared distances, by power iteration.
fn outline(pivots: &[(usize, Vec<f64>)], nodes: usize, random: &mut ChaCha8Rng) -> Vec<Point> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let add = |sum: &mut [f64], factor: f64, terms: &[f64]| {
        sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
    };
    let mut rows: Vec<Vec<f64>> = pivots.iter().map(|(_, row)| row.iter().map(|d| d * d).collect()).collect();
    let (ones, mut mean_row) = (vec![1.0; nodes], vec![0.0; nodes]);
    for row in &mut rows {
        let mean = dot(row, &ones) / nodes as f64;
        add(row, -mean, &ones);
        add(&mut mean_row, 1.0 / pivots.len() as f64, row);
    }
    rows.iter_mut().for_each(|row| add(row, -1.0, &mean_row));
    let mut axes: Vec<Vec<f64>> = Vec::new();
    for _ in 0..2 {
        let mut axis: Vec<f64> = (0..nodes).map(|_| random.random()).collect();
        for _ in 0..ROUNDS {
            let mut next = vec![0.0; nodes];
            rows.iter().for_each(|row| add(&mut next, dot(row, &axis), row));
            for earlier in &axes {
                let overlap = dot(earlier, &next);
                add(&mut next, -overlap, earlier);
            }
            let length = dot(&next, &next).sqrt().max(1e-100);
            axis = next.iter().map(|value| value / length).collect();
        }
        axes.push(axis);
    }
    // An axis has length 1, so this gives the nodes about the spread that their distances ask for.
    let farthest =
        pivots.iter().flat_map(|(_, row)| row).fold(0.0, |most: f64, &distance| most.max(distance));
    let scale = farthest * (nodes as f64).sqrt() / 4.0;
    (0..nodes).map(|node| [0, 1].map(|axis| axes[axis][node] * scale + random.random::<f64>())).collect()
}

/// Draws `node` towards a distance from `other`, with a weight.
struct Spring {
    node: usize,
    other: usize,
    length: f64,
    weight: f64,
}

fn springs(graph: &Graph, pivots: &[(usize, Vec<f64>)]) -> Vec<Spring> {
    let mut springs = Vec::new();
    let mut add = |node, other, length: f64, stands_for: f64| {
        if node != other {
            springs.push(Spring { node, other, length, weight: stands_for / (length * length) });
        }
    };
    // A pivot stands for the nodes around it, but not for those that are near themselves.
    let region = graph.len() as f64 / pivots.len() as f64;
    for (pivot, distances) in pivots {
        for (node, &length) in distances.iter().enumerate() {
            add(node, *pivot, length, region.min((length / USUAL_SPAN).max(1.0)));
        }
    }
    for (node, neighbours) in graph.iter().enumerate().filter(|_| graph.len() > pivots.len()) {
        for (position, &(one, span)) in neighbours.iter().enumerate() {
            add(node, one, span as f64, 2.0);
            for &(other, onward) in neighbours[position + 1..].iter().take(SIBLINGS) {
                add(one, other, (span + onward) as f64, 1.0);
                add(other, one, (span + onward) as f64, 1.0);
            }
        }
    }
    springs
}

/// Stochastic descent on the stress, in steps that shrink.
fn relax(points: &mut [Point], mut springs: Vec<Spring>, random: &mut ChaCha8Rng) {
    let [first_step, last_step] = [(4.0 * USUAL_SPAN).powi(2), (0.1 * USUAL_SPAN).powi(2)];
    for round in 0..ROUNDS {
        let step = first_step * (last_step / first_step).powf(f64::from(round) / f64::from(ROUNDS - 1));
        springs.shuffle(random);
        for &Spring { node, other, length, weight } in &springs {
            let (here, there) = (points[node], points[other]);
            let apart = distance(here, there).max(1e-6);
            let pull = (step * weight).min(1.0) * (apart - length) / apart / 2.0;
            points[node] = [0, 1].map(|axis| here[axis] + pull * (there[axis] - here[axis]));
        }
    }
}
