//! Where each node is drawn.

use std::collections::HashMap;

use super::{Point, layout};
use crate::network::{Instance, Position};
use crate::text::{count, listed, printable};

pub const WIDTH: f64 = 1100.0;
const HEIGHTS: [f64; 2] = [360.0, 900.0];
const MARGIN: f64 = 50.0;
/// The distance at which nodes in the same place are set apart.
const NUDGE: f64 = 7.0;
/// Rounds in which nodes without coordinates drift towards their neighbours.
const SETTLING_ROUNDS: usize = 200;

/// The nodes on a drawing of [`WIDTH`] by `height` pixels.
pub struct Places {
    pub points: Vec<Point>,
    pub height: f64,
    /// Which places are made up, if any.
    pub note: Option<String>,
}

impl Places {
    pub fn new(instance: &Instance) -> Self {
        let given = projected(instance);
        let unplaced = instance.nodes.iter().zip(&given).filter(|(_, point)| point.is_none());
        let missing: Vec<String> = unplaced.map(|(node, _)| printable(&node.name).into_owned()).collect();
        let mut known = given.iter().flatten();
        let (points, note) = match known.next() {
            Some(first) if known.any(|other| other != first) => {
                let note = format!(
                    "the map places {} without coordinates among their neighbours: {}",
                    count(missing.len(), "node"),
                    listed(&missing, 4)
                );
                (among_neighbours(instance, &given, *first), (!missing.is_empty()).then_some(note))
            }
            _ => (
                layout::spread(instance),
                Some("the network has no coordinates, so the map is a schematic layout".into()),
            ),
        };
        let (mut points, height) = fitted(points);
        set_apart(&mut points);
        Self { points, height, note }
    }
}

/// The given coordinates on one plane, with y upwards. Where there are both kinds, the geographic ones count.
fn projected(instance: &Instance) -> Vec<Option<Point>> {
    let read = |pick: fn(Position) -> Option<Point>| -> Vec<Option<Point>> {
        let is_tame = |point: &Point| point.iter().all(|coordinate| coordinate.abs() < 1e100);
        instance.nodes.iter().map(|node| node.position.and_then(pick).filter(is_tame)).collect()
    };
    let mut points = read(|position| match position {
        Position::Geographic { longitude, latitude } => Some([longitude.rem_euclid(360.0), latitude]),
        Position::Planar { .. } => None,
    });
    let mut longitudes: Vec<f64> = points.iter().flatten().map(|point| point[0]).collect();
    if longitudes.is_empty() {
        return read(|position| if let Position::Planar { x, y } = position { Some([x, y]) } else { None });
    }
    // The globe is cut open in the widest gap between nodes, so that a network across the date line stays whole.
    longitudes.sort_by(f64::total_cmp);
    longitudes.insert(0, longitudes[longitudes.len() - 1] - 360.0);
    let widest = longitudes.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    let west = widest.map_or(0.0, |gap| gap[1]);
    let [south, north] = extent(points.iter().flatten().map(|point| point[1]));
    let squeeze = f64::midpoint(south, north).to_radians().cos().max(0.1);
    points.iter_mut().flatten().for_each(|point| point[0] = (point[0] - west).rem_euclid(360.0) * squeeze);
    points
}

fn among_neighbours(instance: &Instance, given: &[Option<Point>], fallback: Point) -> Vec<Point> {
    let mut points = given.to_vec();
    for _ in 0..if given.contains(&None) { SETTLING_ROUNDS } else { 0 } {
        let mut sums = vec![[0.0; 3]; points.len()];
        for [node, other] in instance.links.iter().flat_map(|link| [link.ends, [link.ends[1], link.ends[0]]])
        {
            if let Some([x, y]) = points[other.index()] {
                let sum = &mut sums[node.index()];
                *sum = [sum[0] + x, sum[1] + y, sum[2] + 1.0];
            }
        }
        for ((point, given), [x, y, placed]) in points.iter_mut().zip(given).zip(sums) {
            *point = given.or((placed > 0.0).then(|| [x / placed, y / placed]));
        }
    }
    points.into_iter().map(|point| point.unwrap_or(fallback)).collect()
}

fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::MAX, f64::MIN], |[least, most], value| [least.min(value), most.max(value)])
}

/// Scales the points into the drawing, and chooses its height.
fn fitted(points: Vec<Point>) -> (Vec<Point>, f64) {
    let [[left, right], [bottom, top]] = [0, 1].map(|axis| extent(points.iter().map(|point| point[axis])));
    let [across, up] = [right - left, top - bottom].map(|span| span.max(1e-100));
    let scale = ((WIDTH - 2.0 * MARGIN) / across).min((HEIGHTS[1] - 2.0 * MARGIN) / up);
    let height = (up * scale + 2.0 * MARGIN).round().max(HEIGHTS[0]);
    let (middle_x, middle_y) = (left.midpoint(right), bottom.midpoint(top));
    let place = |[x, y]: Point| [WIDTH / 2.0 + (x - middle_x) * scale, height / 2.0 - (y - middle_y) * scale];
    (points.into_iter().map(place).collect(), height)
}

/// Moves nodes that share a place on to a spiral around it, so that the links between them can be seen and clicked.
fn set_apart(points: &mut [Point]) {
    const GOLDEN_ANGLE: f64 = 2.399_963;
    let mut earlier: HashMap<[i64; 2], f64> = HashMap::new();
    for point in points {
        let turn = earlier.entry(point.map(|coordinate| (coordinate * 10.0).round() as i64)).or_default();
        let (radius, angle) = ((NUDGE * turn.sqrt()).min(MARGIN - NUDGE), *turn * GOLDEN_ANGLE);
        *point = [point[0] + radius * angle.cos(), point[1] + radius * angle.sin()];
        *turn += 1.0;
    }
}
