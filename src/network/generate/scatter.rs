//! Random points that keep their distance.

use std::collections::HashMap;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::layout::{Point, distance};

/// The least distance between two points, in mean spacings.
const CLOSEST: f64 = 0.55;
/// The share of each side that a cut corner takes. A point in a sharp corner would have only two neighbours.
const CORNER: f64 = 0.15;

/// `count` points on a square with cut corners. They fill well under half of the room, so free spots never run out.
pub(super) fn scatter(count: usize, side: f64, random: &mut ChaCha8Rng) -> Vec<Point> {
    let closest = CLOSEST * side / (count as f64).sqrt();
    let mut cells: HashMap<[i64; 2], Vec<Point>> = HashMap::new();
    let mut points = Vec::with_capacity(count);
    while points.len() < count {
        let point: Point = [random.random::<f64>() * side, random.random::<f64>() * side];
        let [from_side, from_base] = point.map(|along| along.min(side - along));
        let [column, row] = point.map(|along| (along / closest) as i64);
        let crowded = (column - 1..=column + 1)
            .flat_map(|column| (row - 1..=row + 1).map(move |row| [column, row]))
            .filter_map(|cell| cells.get(&cell))
            .flatten()
            .any(|&other| distance(point, other) < closest);
        if from_side + from_base >= CORNER * side && !crowded {
            cells.entry([column, row]).or_default().push(point);
            points.push(point);
        }
    }
    points
}
